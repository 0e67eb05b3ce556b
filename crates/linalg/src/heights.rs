//! Bounds the size over Q of the remainders of a matrix, from the sizes of its entries.
//!
//! The caller has numbers `b_0, b_1, ...` such that each denominator divides the product of the first few. A remainder
//! is a sum over chains of reducers, of products of their entries. So its denominator divides the product of the
//! `b_i^e_i`, where `e_i` is the most entries on one chain that need `b_i`.

use crate::matrix::{Matrix, Row};

/// How many numbers `b_i` there may be.
pub const FACTORS: usize = 32;

/// A bound on a rational number that is not zero.
#[derive(Clone, Copy, Debug)]
pub struct Height {
    /// Its denominator divides the product of so many of the `b_i`.
    pub factors: u8,
    /// Its magnitude is at most 2 to this power.
    pub bits: u64,
}

impl Height {
    /// A word that is not zero.
    pub fn packed(self) -> u64 {
        self.bits << 8 | u64::from(self.factors + 1)
    }

    fn unpacked(word: u64) -> Option<Self> {
        Some(Self { factors: (word as u8).checked_sub(1)?, bits: word >> 8 })
    }
}

/// A bound on a polynomial: the exponents `e_i`, and the bits of the sum of the magnitudes of its coefficients.
#[derive(Clone, Copy, Default)]
struct Bound {
    exponents: [u32; FACTORS],
    bits: u64,
}

/// For each row, a bound on the bits of the coefficients of its remainder, once their denominators are cleared. The
/// `tails` hold [packed](Height::packed) heights, or 0 for a zero. `factor_bits` has the bits of each `b_i`.
pub(crate) fn of_remainders(matrix: &Matrix, tails: &[Box<[u64]>], factor_bits: &[u64]) -> Vec<u64> {
    // For each column that has a reducer, a bound on its normal form.
    let mut forms = Vec::with_capacity(matrix.reducers.len());
    let of_row = |row: &Row, lead: Option<u32>, forms: &[Bound]| {
        let coefficients = &tails[row.tail.index as usize][row.tail.start as usize..];
        let terms = matrix.tail_columns(row).iter().zip(coefficients);
        let terms = terms.filter_map(|(&column, &word)| Some((column, Height::unpacked(word)?)));
        let mut bound = Bound::default();
        for (column, height) in terms.chain(lead.map(|lead| (lead, Height { factors: 0, bits: 0 }))) {
            let form = (column as usize).checked_sub(matrix.free).map_or(Bound::default(), |index| forms[index]);
            for ((most, exponent), i) in bound.exponents.iter_mut().zip(form.exponents).zip(0u32..) {
                *most = (*most).max(exponent + u32::from(i < u32::from(height.factors)));
            }
            bound.bits = bound.bits.max(form.bits + height.bits);
        }
        Bound { bits: bound.bits + u64::from((row.tail.len + 1).next_power_of_two().ilog2()), ..bound }
    };
    matrix.reducers.iter().for_each(|row| forms.push(of_row(row, None, &forms)));
    let bits = |row: &Row| {
        let bound = of_row(row, Some(row.lead).filter(|&lead| lead != Row::NO_LEAD), &forms);
        bound.bits + bound.exponents.iter().zip(factor_bits).map(|(&e, bits)| u64::from(e) * bits).sum::<u64>()
    };
    matrix.rows.iter().map(bits).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::Tail;

    #[test]
    fn a_denominator_counts_once_for_each_step_of_the_chain_that_needs_it_most() {
        // Column 0 is free. Each other column has a reducer whose tail is the column before it.
        let row = |lead, index| Row { lead, map: index, tail: Tail { index, start: 0, len: 1 } };
        let matrix = Matrix {
            free: 1,
            reducers: (0..3).map(|index| row(index + 1, index)).collect(),
            rows: vec![row(Row::NO_LEAD, 1), row(3, 0)],
            segments: vec![vec![0, 1, 2]],
            map_starts: (0..3).map(|start| (0, start)).collect(),
            ..Matrix::default()
        };
        let tails = [(1, 5), (2, 0), (1, 0)].map(|(factors, bits)| [Height { factors, bits }.packed()].into());
        assert_eq!(of_remainders(&matrix, &tails, &[1000, 100]), [2100 + 5 + 2, 3100 + 5 + 4]);
    }
}
