//! The rules that say which pairs come next.

/// Which S-pairs are reduced first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// The pairs whose lcm is least.
    Normal,
    /// The pairs whose degree would be least if the input were homogenized.
    Sugar,
}
