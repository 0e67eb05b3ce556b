//! Calls that leave the ring and the ideal as they are, and so are passed over.

use super::call::Call;
use super::piece::Piece;
use super::script::Script;
use super::value::Value;
use super::{Result, among, is_word};
use crate::Format;

/// Functions that print, measure or set how a result is computed.
const QUERIES: &str = "print println printf Print pprint lprint show display latex tex toString toExternalString \
    string str repr net netList InputForm FullForm TableForm Column TraditionalForm Short write dim dimension Dimension \
    krull_dim codim vdim degree Degree deg mult size len length Length nops numgens ngens ncols numcols hilb \
    hilbertSeries hilbertPolynomial hilbertFunction hilbert_series hilbert_polynomial HilbertSeries HilbertDimension \
    IsZeroDimensional is_zero_dimensional vector_space_dimension QuotientDimension VarietySizeOverAlgebraicClosure \
    isHomogeneous IsHomogeneous is_homogeneous IsGroebner is_groebner isPrime IsPrime is_prime betti describe \
    variety Variety solve Solve NSolve fsolve contains time timer rtimer cputime Cputime Realtime walltime cpuTime \
    perf_counter Timing AbsoluteTiming option SetVerbose SetNthreads SetSeed set_verbose init_printing interface \
    infolevel exprs polys true false True False basering and or not in";

/// Functions whose result could be taken for the ideal of the script.
const DERIVED: &str = "lead leadTerm leadMonomial leading_ideal LeadingMonomial LeadingTerm LeadingMonomialIdeal lm lt \
    kbase basis normal_basis reduce NF NormalForm normal_form PolynomialReduce radical Radical eliminate \
    elimination_ideal EliminationIdeal saturate saturation Saturation sat intersect quotient syz res resolution fglm \
    primdecGTZ primaryDecomposition primary_decomposition PrimaryDecomposition minAssGTZ minimalPrimes decompose \
    mingens trim interred simplify factor Factor factorize jacob jacobian homog Basis matrix";

impl Script<'_> {
    /// The result of a call that changes nothing. A Gröbner call inside it still counts.
    pub fn query(script: &mut Script, piece: Piece) -> Result<Option<Value>> {
        let is_known = |script: &Script, name: &str| {
            (among(QUERIES, name) || among(DERIVED, name))
                && !script.names.contains_key(name)
                && !script.variables.contains(name)
        };
        let (word, rest) = piece.word();
        let open = if script.is(Format::Mathematica) { b'[' } else { b'(' };
        let attribute = piece.cut(".").filter(|(_, name)| among("exprs polys is_zero_dimensional", name));
        let (name, parts) = match (Call::parse(piece, open, "="), attribute) {
            (Some(call), _) if is_known(script, call.name) => (
                call.name,
                call.receiver
                    .into_iter()
                    .chain(piece.last_group().map_or(Vec::new(), |group| group.2.items()))
                    .collect(),
            ),
            (_, Some((receiver, name))) => (name.text, vec![receiver]),
            _ if is_known(script, word) && script.applies_without_brackets(word, rest) => (word, rest.items()),
            _ => return Ok(None),
        };
        for part in parts {
            if script.has_groebner_call(part) || !script.is_inert(part) {
                script.value(part)?;
            }
        }
        script.candidates.has_derived |= among(DERIVED, name);
        Ok(Some(Value::Computed))
    }

    fn applies_without_brackets(&self, word: &str, rest: Piece) -> bool {
        match self.dialect.format {
            Format::Macaulay2 => rest.starts_with(|c| is_word(c) || c == '"' || c == '('),
            Format::Singular => among("timer rtimer basering", word),
            _ => among("print printf", word) && !rest.is_empty(),
        }
    }

    fn has_groebner_call(&self, piece: Piece) -> bool {
        words(piece).any(|word| among(self.dialect.groebner, word))
    }

    /// Whether a piece only has names that are defined or harmless, and assigns nothing.
    pub fn is_inert(&self, piece: Piece) -> bool {
        let is_harmless = |word: &str| {
            word.starts_with(|c: char| c.is_numeric())
                || self.names.contains_key(word)
                || self.variables.contains(word)
                || self.symbols.contains(word)
                || [QUERIES, DERIVED, "gens f redSB redTail prot sep end"].iter().any(|known| among(known, word))
        };

        let assigns = outside_strings(piece)
            .any(|part| part.replace("==", "").contains('=') && !self.is_python() || part.contains(":="));
        !assigns && words(piece).all(is_harmless)
    }
}

fn outside_strings<'a>(piece: Piece<'a>) -> impl Iterator<Item = &'a str> {
    let mut rest = Some(piece.text);
    std::iter::from_fn(move || {
        let text = rest?;
        let end = text.find(['"', '\'']).unwrap_or(text.len());
        rest = text[end..].chars().next().and_then(|quote| text[end + 1..].split_once(quote)).map(|parts| parts.1);
        Some(&text[..end])
    })
}

fn words<'a>(piece: Piece<'a>) -> impl Iterator<Item = &'a str> {
    outside_strings(piece).flat_map(|part| part.split(|c| !is_word(c))).filter(|word| !word.is_empty())
}
