//! Where a result goes. A file is written whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::ending;
use crate::failure::Failure;

pub struct Output {
    name: String,
    target: Target,
}

enum Target {
    Stdout,
    /// A device, a pipe or an open descriptor, which a new file must not replace.
    Stream(File),
    File(PathBuf),
}

impl Output {
    /// Checks that the result can be written, before the time is spent to compute it.
    pub fn open(path: Option<&Path>) -> Result<Self, Failure> {
        let Some(path) = path.filter(|&path| path != "-") else {
            return Ok(Self { name: "standard output".into(), target: Target::Stdout });
        };
        let name = path.display().to_string();
        match Target::at(path) {
            Ok(target) => Ok(Self { name, target }),
            Err(error) => Err(Failure::Output { name, error }),
        }
    }

    pub fn write(self, write: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>) -> Result<(), Failure> {
        let result = match self.target {
            Target::Stdout => write(&mut io::stdout()),
            Target::Stream(mut file) => write(&mut file),
            Target::File(path) => temporary_beside(&path).and_then(|mut temporary| {
                write(temporary.as_file_mut())?;
                if let Ok(earlier) = fs::metadata(&path) {
                    temporary.as_file().set_permissions(earlier.permissions())?;
                }
                temporary.persist(&path).map(drop).map_err(io::Error::from)
            }),
        };
        result.map_err(|error| Failure::Output { name: self.name, error })
    }
}

impl Target {
    fn at(path: &Path) -> io::Result<Self> {
        // These lead to a plain file when the shell has redirected to one.
        let is_descriptor =
            ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|root| path.starts_with(root));
        if is_descriptor || fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
            return OpenOptions::new().append(true).open(path).map(Self::Stream);
        }
        // A link stays, and the file that it names is replaced.
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        temporary_beside(&path)?;
        Ok(Self::File(path))
    }
}

/// It is made as any new file is, since the default for a temporary one is to be private.
fn temporary_beside(path: &Path) -> io::Result<NamedTempFile> {
    let folder = path.parent().unwrap_or(Path::new("."));
    tempfile::Builder::new().prefix(".escalier-").make_in(folder, ending::create_temporary)
}
