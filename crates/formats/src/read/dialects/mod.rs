//! Scripts and printed results of other systems.
//!
//! Nothing is executed. A [`Script`] follows the declarations of a text, and respells each polynomial for the one
//! grammar. A [`Dialect`] holds what is particular to a system.

mod call;
mod choice;
mod field;
mod finish;
mod integers;
mod layout;
mod macaulay2;
mod macaulay2_ring;
mod magma;
mod maple;
mod mathematica;
pub(super) mod msolve;
mod names;
mod order;
mod oscar;
mod piece;
mod polynomial;
mod printed;
mod queries;
mod raised;
mod recognise;
mod sage;
mod script;
mod short;
mod singular;
mod singular_ring;
mod source;
mod statements;
mod sympy;
mod transcript;
mod value;

use self::piece::Piece;
pub(super) use self::recognise::{may_be_short_form, recognise};
use self::script::Script;
use self::value::Value;
use super::{Outline, Overrides, ReadError};
use crate::Format;

type Result<T> = std::result::Result<T, ReadError>;

/// Gives the value of a piece, or `None` if the piece is not of a form that it knows.
type Reader = fn(&mut Script, Piece) -> Result<Option<Value>>;

/// The language of one system. Lists of words are separated by spaces.
struct Dialect {
    format: Format,
    line_comments: &'static [&'static str],
    block_comments: &'static [(&'static str, &'static str)],
    /// What ends a statement.
    terminators: &'static str,
    /// What stands before the input in a transcript. `#` stands for a number.
    prompts: &'static [&'static str],
    /// The position of the first item of a list.
    first_index: i64,
    default_order: &'static str,
    /// The functions that compute a Gröbner basis.
    groebner: &'static str,
    /// Names that look like variables, and are numbers outside our fields.
    constants: &'static str,
    /// Follows a statement that is no plain assignment or expression, and says if it was one.
    statement: fn(&mut Script, Piece) -> Result<bool>,
    /// Reads rings, ideals, orders and calls.
    value: Reader,
    /// Reads a printed result that is not an expression of the language.
    printed: Reader,
}

/// The outline of a text in the language of a system.
pub(super) fn outline<'a>(text: &'a str, format: Format, overrides: &Overrides) -> Result<Outline<'a>> {
    let dialect = match format {
        Format::Singular => &singular::SINGULAR,
        Format::Magma => &magma::MAGMA,
        Format::Macaulay2 => &macaulay2::MACAULAY2,
        Format::Sage => &sage::SAGE,
        Format::Oscar => &oscar::OSCAR,
        Format::Maple => &maple::MAPLE,
        Format::Mathematica => &mathematica::MATHEMATICA,
        Format::Sympy => &sympy::SYMPY,
        _ => return Err(ReadError::new(format!("{format:?} is written, and cannot be read")).at(0..0)),
    };
    let mut script = Script::new(dialect, text, overrides);
    let ideal = transcript::read(&mut script, text)?;
    script.outline(text, ideal)
}

fn among(words: &str, word: &str) -> bool {
    words.split(' ').any(|known| known == word) && !word.is_empty()
}

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit())
}
