//! Prints polynomials in pieces that threads can render independently.
//!
//! A [`Piece`] is a range of terms of one entry. A *chunk* is a list of consecutive pieces that one thread renders.

use std::ops::Range;

use escalier_algebra::{Coefficients, Field, Fractions, IndexedPolynomial, Monomials, Ratio, System};

use super::buffer::Buffer;
use super::decimal::{Decimal, Digits};
use super::monomials::MonomialTexts;
use super::words::WordsPrinter;

/// The target size of a chunk's text. It is small enough to stay in the second-level cache until it is written.
const CHUNK_BYTES: usize = 256 << 10;

/// Each piece converts its denominators to decimal afresh. To spread that cost, entries are cut into pieces of at least
/// this many terms for each distinct denominator.
const TERMS_PER_DENOMINATOR: usize = 32;

/// Some consecutive terms of one entry.
pub(super) struct Piece {
    polynomial: usize,
    terms: Range<usize>,
}

pub(super) struct Printer<'a> {
    system: &'a System,
    separator: &'a str,
    monomials: MonomialTexts,
    decimal: Decimal,
    words: Option<WordsPrinter>,
    field_names: Vec<String>,
    /// The powers of the generator of a number field, from the highest down.
    powers: MonomialTexts,
    /// For each entry, about how many bytes a term takes.
    term_bytes: Vec<usize>,
}

/// The state that is reused from term to term while the fractions of one piece are printed.
struct Scratch {
    digits: Digits,
    /// For each denominator that was already printed, its place in the output, slash included, to copy it from.
    denominators: Vec<Option<Range<usize>>>,
}

impl<'a> Printer<'a> {
    /// `names` are those of the variables, and may be followed by others for the names of the field.
    pub fn new(system: &'a System, names: &[String], separator: &'a str) -> Self {
        let (variables, field_names) = names.split_at(system.monoid.variables());
        let field_names = if field_names.is_empty() { system.field.names() } else { field_names }.to_vec();
        let generator = field_names.first().map_or("", String::as_str);
        let words =
            if let Field::Galois(field) = system.field { Some(WordsPrinter::new(field, generator)) } else { None };
        let monomials = MonomialTexts::new(&system.monomials, variables);
        let mut longest = if field_names.is_empty() { system.field.width() } else { 1 };
        let term_bytes = |polynomial: &IndexedPolynomial| {
            let mut limbs = 0;
            if let Coefficients::Fractions(fractions) | Coefficients::Coordinates { fractions, .. } =
                &polynomial.coefficients
            {
                for (_, numerator, denominator) in (0..fractions.count()).map(|i| fractions.parts(i)) {
                    let denominator = fractions.denominator(denominator);
                    longest = longest.max(numerator.len()).max(denominator.len());
                    limbs += numerator.len() + denominator.len();
                }
            } else if let Coefficients::Ratios(ratios) = &polynomial.coefficients {
                limbs = ratios.iter().map(|ratio| ratio.numerator.len() + ratio.denominator.len()).sum();
            }
            monomials.mean_len() + 12 + 19 * (system.field.width() - 1) + 19 * limbs / polynomial.terms.len().max(1)
        };
        let term_bytes = system.polynomials.iter().map(term_bytes).collect();
        let mut powers = Monomials::new(1);
        if let Field::Symbolic(field) = system.field {
            (0..field.definition().degree().unwrap_or(0) as u32).rev().for_each(|power| powers.push([power]));
        }
        let powers = MonomialTexts::new(&powers, &[generator.into()]);
        Self { system, separator, monomials, words, powers, field_names, decimal: Decimal::new(longest), term_bytes }
    }

    /// Cuts the entries into chunks of about [`CHUNK_BYTES`].
    pub fn chunks(&self) -> Vec<Vec<Piece>> {
        let mut chunks = Vec::<Vec<Piece>>::new();
        let mut filled = CHUNK_BYTES;
        for (index, (polynomial, &term_bytes)) in self.system.polynomials.iter().zip(&self.term_bytes).enumerate() {
            let len = polynomial.terms.len();
            let least = match &polynomial.coefficients {
                _ if self.system.monoid.rank().is_some() => len,
                Coefficients::Fractions(fractions) | Coefficients::Coordinates { fractions, .. } => {
                    fractions.denominators().len() * TERMS_PER_DENOMINATOR
                }
                Coefficients::Residues(_) | Coefficients::Words { .. } | Coefficients::Ratios(_) => 1,
            };
            let step = (CHUNK_BYTES / term_bytes).max(least).max(1);
            for start in (0..len.max(1)).step_by(step) {
                let piece = Piece { polynomial: index, terms: start..len.min(start + step) };
                let bytes = piece.terms.len().max(1) * term_bytes;
                filled += bytes;
                match chunks.last_mut() {
                    Some(chunk) if filled <= CHUNK_BYTES => chunk.push(piece),
                    _ => {
                        chunks.push(vec![piece]);
                        filled = bytes;
                    }
                }
            }
        }
        chunks
    }

    /// Appends a piece, after the separator if it starts an entry. A vector is one piece.
    pub fn push(&self, piece: &Piece, out: &mut Buffer) {
        let polynomial = &self.system.polynomials[piece.polynomial];
        let monoid = &self.system.monoid;
        let starts = piece.terms.start == 0;
        if starts && piece.polynomial > 0 {
            out.push(self.separator.as_bytes());
        }
        let mut scratch = Scratch { digits: Digits::default(), denominators: Vec::new() };
        let Some(rank) = monoid.rank() else {
            return self.push_sum(polynomial, piece.terms.clone(), starts, &mut scratch, out);
        };
        let mut components = vec![Vec::new(); rank];
        for (term, monomial) in self.system.support(polynomial).enumerate() {
            components[monomial[monoid.variables()] as usize].push(term);
        }
        for (position, terms) in components.into_iter().enumerate() {
            out.push(if position == 0 { b"[" } else { b"," });
            self.push_sum(polynomial, terms.into_iter(), true, &mut scratch, out);
        }
        out.push(b"]");
    }

    /// Appends some terms of an entry. If `first` is set they start a polynomial, so a leading `+` is omitted.
    fn push_sum(
        &self,
        polynomial: &IndexedPolynomial,
        terms: impl ExactSizeIterator<Item = usize>,
        mut first: bool,
        scratch: &mut Scratch,
        out: &mut Buffer,
    ) {
        if terms.len() == 0 {
            return out.push(b"0");
        }
        match &polynomial.coefficients {
            Coefficients::Residues(residues) => {
                // Moving the buffer into a local variable lets the compiler keep its length in a register.
                let mut local = std::mem::take(out);
                for term in terms {
                    local.push_prefix(b"+", usize::from(!std::mem::take(&mut first)));
                    if residues[term] == 1 {
                        self.monomials.push_alone(polynomial.terms[term], &mut local);
                    } else {
                        local.push_word(residues[term]);
                        self.monomials.push_factor(polynomial.terms[term], &mut local);
                    }
                }
                *out = local;
            }
            Coefficients::Words { width, words } => {
                let printer = self.words.as_ref().expect("the field has such coefficients");
                for term in terms {
                    let element = &words[term * *width as usize..][..*width as usize];
                    out.push_prefix(b"+", usize::from(!std::mem::take(&mut first)));
                    if element[0] == 1 && element[1..].iter().all(|&word| word == 0) {
                        self.monomials.push_alone(polynomial.terms[term], out);
                    } else {
                        printer.push(element, (&self.decimal, &mut scratch.digits), out);
                        self.monomials.push_factor(polynomial.terms[term], out);
                    }
                }
            }
            Coefficients::Ratios(ratios) => {
                terms.for_each(|term| {
                    self.push_ratio_term(&ratios[term], polynomial.terms[term], std::mem::take(&mut first), out)
                });
            }
            Coefficients::Fractions(fractions) => {
                scratch.denominators.resize(fractions.denominators().len(), None);
                for term in terms {
                    let monomial = (&self.monomials, polynomial.terms[term]);
                    self.push_fraction_term(fractions, term, monomial, std::mem::take(&mut first), scratch, out);
                }
            }
            &Coefficients::Coordinates { degree, ref fractions } => {
                scratch.denominators.resize(fractions.denominators().len(), None);
                for term in terms {
                    let start = term * degree as usize;
                    let nonzero = (0..degree).filter(|&own| !fractions.parts(start + own as usize).1.is_empty());
                    let (monomial, first) = (polynomial.terms[term], std::mem::take(&mut first));
                    if nonzero.clone().next() == Some(degree - 1) {
                        self.push_fraction_term(
                            fractions,
                            start + degree as usize - 1,
                            (&self.monomials, monomial),
                            first,
                            scratch,
                            out,
                        );
                        continue;
                    }
                    out.push(if first { b"(" } else { b"+(" });
                    for (count, own) in nonzero.enumerate() {
                        self.push_fraction_term(
                            fractions,
                            start + own as usize,
                            (&self.powers, own),
                            count == 0,
                            scratch,
                            out,
                        );
                    }
                    out.push(b")");
                    self.monomials.push_factor(monomial, out);
                }
            }
        }
    }

    fn push_ratio_term(&self, ratio: &Ratio, monomial: u32, first: bool, out: &mut Buffer) {
        let is_number = ratio.numerator.is_constant() && ratio.denominator.is_constant();
        let text = if is_number { ratio.numerator.coefficients[0].to_string() } else { ratio.text(&self.field_names) };
        let size = text.trim_start_matches('-');
        let negative = size.len() < text.len();
        out.push_prefix(if negative { b"-" } else { b"+" }, usize::from(negative || !first));
        if size == "1" {
            return self.monomials.push_alone(monomial, out);
        }
        out.push(size.as_bytes());
        self.monomials.push_factor(monomial, out);
    }

    #[inline]
    fn push_fraction_term(
        &self,
        fractions: &Fractions,
        term: usize,
        (texts, monomial): (&MonomialTexts, u32),
        first: bool,
        scratch: &mut Scratch,
        out: &mut Buffer,
    ) {
        let (negative, numerator, index) = fractions.parts(term);
        let denominator = fractions.denominator(index);
        out.push_prefix(if negative { b"-" } else { b"+" }, usize::from(negative || !first));
        if numerator == [1] && denominator == [1] {
            return texts.push_alone(monomial, out);
        }
        self.decimal.push(numerator, &mut scratch.digits, out);
        if let Some(printed) = &scratch.denominators[index] {
            out.repeat(printed.clone());
        } else if denominator != [1] {
            let start = out.len();
            out.push(b"/");
            self.decimal.push(denominator, &mut scratch.digits, out);
            scratch.denominators[index] = Some(start..out.len());
        }
        texts.push_factor(monomial, out);
    }
}
