//! Whether to run F4 on a system as it is, or on its homogenization.
//!
//! Where the order is not graded, a reduction can raise the degree, and the matrices of even a tiny system can grow
//! beyond all measure. Those of a homogeneous one cannot, but it may have a much larger basis.

use std::borrow::Cow;

use escalier_algebra::{Space, System};
use escalier_watch::Stop;

#[derive(Clone, Copy)]
pub(crate) enum Route<'a> {
    Direct,
    /// Direct, but it stops with [`Stop::MatrixSize`] once it is no longer small.
    Trial,
    /// The system is the homogenization of one in this space, whose basis is wanted.
    Homogenized(&'a Space),
}

pub(crate) fn by_best_route<'a, T>(
    system: &'a System,
    run: impl Fn(Cow<'a, System>, Route) -> Result<T, Stop>,
) -> Result<T, Stop> {
    if system.space.is_graded() || system.is_homogeneous() {
        return run(Cow::Borrowed(system), Route::Direct);
    }
    match run(Cow::Borrowed(system), Route::Trial) {
        Err(Stop::MatrixSize) => match system.homogenized() {
            Ok(homogenized) => run(Cow::Owned(homogenized), Route::Homogenized(&system.space)),
            Err(_) => run(Cow::Borrowed(system), Route::Direct),
        },
        result => result,
    }
}
