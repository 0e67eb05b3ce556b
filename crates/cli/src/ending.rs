//! Ending the process from any thread, without leaving a half-written file.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// The temporary files that have been made. Those that are done have another name by now.
static TEMPORARIES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Makes a new file, which [`exit`] removes.
pub fn create_temporary(path: &Path) -> io::Result<File> {
    let (mut temporaries, owned) = (TEMPORARIES.lock().unwrap_or_else(PoisonError::into_inner), path.to_owned());
    File::create_new(path).inspect(|_| temporaries.push(owned))
}

/// Ends the process at once.
pub fn exit(status: u8) -> ! {
    let temporaries = TEMPORARIES.lock().unwrap_or_else(PoisonError::into_inner);
    temporaries.iter().for_each(|path| drop(fs::remove_file(path)));
    signal_hook::low_level::exit(status.into())
}
