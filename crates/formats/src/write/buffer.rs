//! A byte buffer with fast appends of short texts and decimal numbers.

use std::ops::Range;

/// A short text is appended by copying a whole block of this size. A copy of fixed size needs no call to `memcpy` and
/// no branch on the length.
pub(super) const BLOCK: usize = 64;

/// The text is `bytes[..len]`. The rest of `bytes` is spare room, so a block copy may run past the end of the text.
#[derive(Default)]
pub(super) struct Buffer {
    bytes: Vec<u8>,
    len: usize,
}

const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);
const EIGHT_DIGITS: u64 = 100_000_000;

impl Buffer {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes[..self.len]
    }

    pub fn clear(&mut self) {
        self.len = 0;
    }

    /// The next `size` bytes after the text.
    #[inline(always)]
    fn room(&mut self, size: usize) -> &mut [u8] {
        if self.bytes.len() < self.len + size {
            self.bytes = grown(std::mem::take(&mut self.bytes), self.len + size);
        }
        &mut self.bytes[self.len..self.len + size]
    }

    #[inline(always)]
    pub fn push(&mut self, text: &[u8]) {
        self.room(text.len()).copy_from_slice(text);
        self.len += text.len();
    }

    /// Appends the first `len` bytes of a block.
    #[inline(always)]
    pub fn push_prefix<const N: usize>(&mut self, block: &[u8; N], len: usize) {
        self.room(N).copy_from_slice(block);
        self.len += len;
    }

    /// Appends a part of `source`, by one block copy if it fits in a block and a whole block of `source` can be read.
    #[inline(always)]
    pub fn push_part(&mut self, source: &[u8], part: Range<usize>) {
        match source[part.start..].first_chunk::<BLOCK>() {
            Some(block) if part.len() <= BLOCK => self.push_prefix(block, part.len()),
            _ => self.push(&source[part]),
        }
    }

    /// Appends a part of the text again.
    pub fn repeat(&mut self, part: Range<usize>) {
        self.room(part.len());
        self.bytes.copy_within(part.clone(), self.len);
        self.len += part.len();
    }

    /// Appends a number in decimal.
    #[inline(always)]
    pub fn push_word(&mut self, n: u64) {
        if n < EIGHT_DIGITS {
            self.push_short(n);
        } else if n < EIGHT_DIGITS * EIGHT_DIGITS {
            self.push_short(n / EIGHT_DIGITS);
            self.push_eight(n % EIGHT_DIGITS);
        } else {
            self.push_short(n / (EIGHT_DIGITS * EIGHT_DIGITS));
            self.push_eight(n / EIGHT_DIGITS % EIGHT_DIGITS);
            self.push_eight(n % EIGHT_DIGITS);
        }
    }

    /// Appends a number below 10^15 as exactly 15 digits, with leading zeros.
    #[inline(always)]
    pub fn push_fifteen(&mut self, n: u64) {
        self.push_prefix(&((digits(n / EIGHT_DIGITS) | ZEROS) >> 8).to_le_bytes(), 7);
        self.push_eight(n % EIGHT_DIGITS);
    }

    /// Likewise for 19 digits.
    #[inline(always)]
    pub fn push_nineteen(&mut self, n: u64) {
        self.push_prefix(&((digits(n / (EIGHT_DIGITS * EIGHT_DIGITS)) | ZEROS) >> 40).to_le_bytes(), 3);
        self.push_eight(n / EIGHT_DIGITS % EIGHT_DIGITS);
        self.push_eight(n % EIGHT_DIGITS);
    }

    #[inline(always)]
    fn push_eight(&mut self, n: u64) {
        self.push(&(digits(n) | ZEROS).to_le_bytes());
    }

    #[inline(always)]
    fn push_short(&mut self, n: u64) {
        let digits = digits(n);
        let zeros = (digits | 1 << 56).trailing_zeros() as usize / 8;
        self.push_prefix(&((digits | ZEROS) >> (8 * zeros)).to_le_bytes(), 8 - zeros);
    }
}

/// Grows `bytes` to at least `needed`. The vector is passed by value, because a reference into a [`Buffer`] would stop
/// the compiler from keeping the buffer's fields in registers.
#[cold]
fn grown(mut bytes: Vec<u8>, needed: usize) -> Vec<u8> {
    bytes.resize(needed * 5 / 4 + 4 * BLOCK, 0);
    bytes
}

/// The eight decimal digits of a number below 10^8, one in each byte, with the most significant in the lowest byte.
#[inline(always)]
fn digits(n: u64) -> u64 {
    static FOURS: [u32; 10_000] = {
        let mut table = [0; 10_000];
        let mut n = 0;
        while n < table.len() {
            table[n] =
                u32::from_le_bytes([(n / 1000) as u8, (n / 100 % 10) as u8, (n / 10 % 10) as u8, (n % 10) as u8]);
            n += 1;
        }
        table
    };
    let n = n as u32;
    u64::from(FOURS[(n / 10_000) as usize]) | u64::from(FOURS[(n % 10_000) as usize]) << 32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_print_as_the_standard_library_prints_them() {
        let edges = (0..20).map(|k| 10u64.pow(k)).flat_map(|power| [power - 1, power, power + 1]);
        let mut buffer = Buffer::default();
        for n in (0..10_000).map(|n| n * 10_001).chain(edges).chain([u64::MAX]) {
            buffer.clear();
            buffer.push_word(n);
            assert_eq!(buffer.as_bytes(), n.to_string().as_bytes());
        }
    }
}
