//! Work on a thread of its own, while the caller waits without the GIL and answers signals.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::errors::raised;

const POLL: Duration = Duration::from_millis(20);

/// As much as a main thread has, since the parser and the engine recurse.
const STACK_BYTES: usize = 8 << 20;

/// The result of `work`, unless `poll` fails first. The work is then left to end by itself.
pub fn supervised<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> T + Send + 'static,
    mut poll: impl FnMut() -> PyResult<()>,
) -> PyResult<T> {
    let (sender, mut receiver) = mpsc::channel();
    thread::Builder::new().stack_size(STACK_BYTES).spawn(move || drop(sender.send(work())))?;
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(POLL)) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) => poll()?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("escalier has panicked, which is a bug"));
            }
        }
    }
}

/// Work that has no options. Only if it may be long is it worth a thread.
pub fn interruptible<T: Send + 'static>(
    py: Python,
    may_be_long: bool,
    work: impl FnOnce() -> escalier::Result<T> + Send + 'static,
) -> PyResult<T> {
    if may_be_long { supervised(py, work, || py.check_signals())? } else { work() }.map_err(raised)
}
