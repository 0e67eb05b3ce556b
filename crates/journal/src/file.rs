//! One saved state.
//!
//! A file has `escalier`, the version as a `u32`, the header as a list of bytes, and the digest of all that. Every
//! version starts so. Then comes the state, and the digest of all before it. Values are in Borsh.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::Path;

use borsh::{BorshDeserialize, BorshSerialize};

use crate::{Digesting, Subject, digest};

/// The version of the format.
pub const VERSION: u32 = 1;

const MAGIC: [u8; 8] = *b"escalier";
const DIGEST_BYTES: u64 = 16;
const BUFFER_BYTES: usize = 1 << 18;

/// Where a state is written.
pub type Sink = BufWriter<Digesting<File>>;

/// Where a state is read from.
pub type Source = BufReader<File>;

#[derive(BorshSerialize, BorshDeserialize)]
pub(crate) struct Header {
    pub subject: Subject,
    pub seed: u64,
    pub key: u128,
    pub label: String,
}

pub(crate) enum Fault {
    /// The bytes are not those that were written.
    Damaged,
    Version(u32),
    Io(io::Error),
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::InvalidData | io::ErrorKind::UnexpectedEof => Self::Damaged,
            _ => Self::Io(error),
        }
    }
}

/// Writes a file, and waits until it is on the disk.
pub(crate) fn write(
    path: &Path,
    version: u32,
    header: &Header,
    state: &dyn Fn(&mut Sink) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, Digesting::new(File::create(path)?));
    let start = (MAGIC, version, borsh::to_vec(header)?);
    (&start, digest(&start)).serialize(&mut out)?;
    state(&mut out)?;
    out.flush()?;
    let checksum = out.get_ref().digest();
    let file = &mut out.get_mut().inner;
    checksum.serialize(file)?;
    file.sync_all()
}

/// The header, which has been checked, and the state, which has not.
pub(crate) fn open(path: &Path) -> Result<(Header, Source), Fault> {
    let mut input = BufReader::with_capacity(BUFFER_BYTES, File::open(path)?);
    // A damaged length must not fill the memory.
    let (start, checksum) = <(([u8; 8], u32, Vec<u8>), u128)>::deserialize_reader(&mut (&mut input).take(1 << 26))?;
    match start {
        _ if start.0 != MAGIC || digest(&start) != checksum => Err(Fault::Damaged),
        (_, VERSION, header) => Ok((borsh::from_slice(&header)?, input)),
        (_, version, _) => Err(Fault::Version(version)),
    }
}

/// The same, after all the file has been checked.
pub(crate) fn open_checked(path: &Path) -> Result<(Header, Source), Fault> {
    let (header, mut input) = open(path)?;
    let (position, length) = (input.stream_position()?, input.get_ref().metadata()?.len());
    input.rewind()?;
    let mut sum = Digesting::new(io::sink());
    io::copy(&mut (&mut input).take(length - DIGEST_BYTES), &mut sum)?;
    if u128::deserialize_reader(&mut input)? != sum.digest() || length < position + DIGEST_BYTES {
        return Err(Fault::Damaged);
    }
    input.seek(SeekFrom::Start(position))?;
    Ok((header, input))
}
