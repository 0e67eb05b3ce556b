//! Conversions to and from *records*, the types that define the file format of a checkpoint. Records are separate from
//! the types here, so that these can change without making saved files unreadable.

use std::io;
use std::time::Instant;

use borsh::{BorshDeserialize, BorshSerialize};
use escalier_runtime::checkpoint::packed::{List, Residues};
use escalier_runtime::checkpoint::records::{self, Operation, Polynomials, Problem};
use escalier_runtime::checkpoint::{Kind, ProblemCheckpoint, Sink};
use escalier_runtime::{Context, Stop};

use crate::{
    Coefficients, Comparison, Definition, Field, Fractions, GaloisField, IndexedPolynomial, Monoid, Monomials, Natural,
    Polynomial, Ratio, Rational, SymbolicField, System,
};

impl Field {
    pub(crate) fn record(&self) -> records::Field {
        match self {
            Self::Rationals => records::Field::Rationals,
            Self::Prime(field) => records::Field::Prime(field.p()),
            Self::Galois(field) => field.record().clone(),
            Self::Symbolic(field) => records::Field::Symbolic(field.to_string()),
        }
    }

    /// The field of a record. A symbolic one must have been made before, since its arithmetic is not in this crate.
    pub(crate) fn from_record(field: records::Field) -> Option<Self> {
        Some(match field {
            records::Field::Rationals => Self::Rationals,
            records::Field::Prime(p) => Self::of_prime(p),
            records::Field::Symbolic(spelling) => Self::Symbolic(SymbolicField::known(&spelling)?),
            other => Self::Galois(GaloisField::new(other)),
        })
    }
}

fn terms_record(f: &Polynomial<Rational>) -> Vec<records::Term> {
    let term = |(m, c): (&[u32], &Rational)| records::Term {
        exponents: m.into(),
        is_negative: *c < 0u32,
        numerator: c.numerator_ref().to_limbs_asc(),
        denominator: c.denominator_ref().to_limbs_asc(),
    };
    f.terms().map(term).collect()
}

fn terms_of_record(terms: Vec<records::Term>, width: usize) -> Polynomial<Rational> {
    let mut f = Polynomial::zero(width);
    for records::Term { exponents, is_negative, numerator, denominator } in terms {
        let [numerator, denominator] = [numerator, denominator].map(Natural::from_owned_limbs_asc);
        f.push(&exponents, Rational::from_sign_and_naturals(!is_negative, numerator, denominator));
    }
    f
}

impl Ratio {
    fn record(&self) -> [Vec<records::Term>; 2] {
        [&self.numerator, &*self.denominator].map(terms_record)
    }

    fn from_record([numerator, denominator]: [Vec<records::Term>; 2]) -> Self {
        let width = denominator.first().map_or(0, |term| term.exponents.len());
        Self { numerator: terms_of_record(numerator, width), denominator: terms_of_record(denominator, width).into() }
    }
}

impl BorshSerialize for Ratio {
    fn serialize<W: io::Write>(&self, out: &mut W) -> io::Result<()> {
        self.record().serialize(out)
    }
}

impl BorshDeserialize for Ratio {
    fn deserialize_reader<R: io::Read>(input: &mut R) -> io::Result<Self> {
        BorshDeserialize::deserialize_reader(input).map(Self::from_record)
    }
}

impl BorshSerialize for Definition {
    fn serialize<W: io::Write>(&self, out: &mut W) -> io::Result<()> {
        (&self.base, &self.names, self.modulus.as_ref().map(terms_record)).serialize(out)
    }
}

impl BorshDeserialize for Definition {
    fn deserialize_reader<R: io::Read>(input: &mut R) -> io::Result<Self> {
        let (base, names, modulus): (_, _, Option<_>) = BorshDeserialize::deserialize_reader(input)?;
        Ok(Self { base, names, modulus: modulus.map(|terms| terms_of_record(terms, 1)) })
    }
}

impl Monoid {
    /// The monoid as a checkpoint stores it.
    pub fn record(&self) -> records::Order {
        let comparison = |comparison: &Comparison| match comparison {
            Comparison::Weight(weights) => records::Comparison::Weight(weights.clone()),
            &Comparison::Exponent(slot) => records::Comparison::Larger(slot as u64),
            &Comparison::Reversed(slot) => records::Comparison::Smaller(slot as u64),
        };
        records::Order {
            grading: self.grading().into(),
            rank: self.rank().map(|rank| rank as u64),
            comparisons: self.comparisons().iter().map(comparison).collect(),
        }
    }

    /// The monoid that a record describes.
    pub fn from_record(records::Order { grading, rank, comparisons }: records::Order) -> Self {
        let own = |comparison| match comparison {
            records::Comparison::Weight(weights) => Comparison::Weight(weights),
            records::Comparison::Larger(slot) => Comparison::Exponent(slot as usize),
            records::Comparison::Smaller(slot) => Comparison::Reversed(slot as usize),
        };
        Self::from_comparisons(comparisons.into_iter().map(own).collect(), grading)
            .with_rank(rank.map(|rank| rank as usize))
    }
}

impl Monomials {
    /// The monomials as a checkpoint stores them.
    pub fn record(&self) -> records::Monomials<'_> {
        List::lazy(self.len(), |index| self[index].iter().copied().collect())
    }

    /// The monomials of a record, which belong to `monoid`.
    pub fn from_record(table: &records::Monomials, monoid: &Monoid) -> Self {
        let mut monomials = Self::with_capacity(monoid.width(), table.iter().len());
        table.iter().for_each(|m| monomials.push(m.iter()));
        monomials
    }
}

impl Fractions {
    fn record(&self) -> records::Coefficients {
        let mut numerators = Vec::new();
        let fraction = |index| {
            let (is_negative, numerator, denominator) = self.parts(index);
            numerators.extend_from_slice(numerator);
            records::Fraction { is_negative, limbs: numerator.len() as u32, denominator: denominator as u32 }
        };
        let fractions = (0..self.count()).map(fraction).collect();
        let denominators = self.denominators().map(Vec::from).collect();
        records::Coefficients::Fractions { fractions, numerators, denominators }
    }
}

impl Coefficients {
    fn from_record(coefficients: records::Coefficients) -> Self {
        match coefficients {
            records::Coefficients::Residues(residues) => Self::Residues(residues.iter().collect()),
            records::Coefficients::Words { width, words } => Self::Words { width, words },
            records::Coefficients::Ratios(ratios) => {
                Self::Ratios(ratios.into_iter().map(|parts| Ratio::from_record(parts).into()).collect())
            }
            records::Coefficients::Coordinates(degree, fractions) => {
                Self::Coordinates { degree, fractions: Self::from_record(*fractions).fractions().clone().into() }
            }
            records::Coefficients::Fractions { fractions, numerators, denominators } => {
                let mut own = Fractions::default();
                denominators.iter().for_each(|limbs| _ = own.add_denominator(limbs));
                let mut rest = &numerators[..];
                for records::Fraction { is_negative, limbs, denominator } in fractions {
                    own.push(is_negative, rest.split_off(..limbs as usize).unwrap_or_default(), denominator);
                }
                own.shrink_to_fit();
                Self::Fractions(own.into())
            }
        }
    }
}

impl IndexedPolynomial {
    /// The polynomial as a checkpoint stores it.
    pub fn record(&self, field: &Field) -> records::Polynomial {
        let coefficients = match &self.coefficients {
            Coefficients::Residues(residues) => {
                records::Coefficients::Residues(Residues::new(field.as_prime().p(), residues.iter().copied()))
            }
            Coefficients::Words { width, words } => {
                records::Coefficients::Words { width: *width, words: words.clone() }
            }
            Coefficients::Ratios(ratios) => {
                records::Coefficients::Ratios(ratios.iter().map(|ratio| ratio.record()).collect())
            }
            Coefficients::Coordinates { degree, fractions } => {
                records::Coefficients::Coordinates(*degree, fractions.record().into())
            }
            Coefficients::Fractions(fractions) => fractions.record(),
        };
        records::Polynomial { terms: self.terms.iter().copied().collect(), coefficients }
    }

    /// The polynomial of a record.
    pub fn from_record(records::Polynomial { terms, coefficients }: records::Polynomial) -> Self {
        Self { terms: terms.iter().collect(), coefficients: Coefficients::from_record(coefficients) }
    }
}

impl System {
    /// The system as a checkpoint stores it. Each polynomial is converted only when it is written, to save memory.
    pub fn record(&self) -> Polynomials<'_> {
        Polynomials {
            field: self.field.record(),
            order: self.monoid.record(),
            monomials: self.monomials.record(),
            list: List::lazy(self.polynomials.len(), |index| self.polynomials[index].record(&self.field)),
        }
    }

    /// The system of a record.
    pub fn from_record(Polynomials { field, order, monomials, list }: Polynomials) -> Self {
        let monoid = Monoid::from_record(order);
        Self {
            field: Field::from_record(field).expect("a record has the field of its problem"),
            monomials: Monomials::from_record(&monomials, &monoid),
            monoid,
            polynomials: list.into_vec().into_iter().map(IndexedPolynomial::from_record).collect(),
        }
    }

    /// The record that identifies, in a checkpoint, the first attempt at an operation on this system.
    pub fn problem(&self, operation: Operation, is_proved: bool) -> Problem<'_> {
        Problem { operation, inputs: vec![self.record()], is_proved, attempt: 0 }
    }

    /// A label for a saved result, which gives the number of polynomials and the field.
    pub fn summary(&self) -> String {
        match &self.field {
            Field::Rationals => format!("a result of {} polynomials over Q", self.polynomials.len()),
            Field::Prime(field) => format!("a result of {} polynomials modulo {}", self.polynomials.len(), field.p()),
            field => format!("a result of {} polynomials over {field}", self.polynomials.len()),
        }
    }
}

/// Returns the result that the checkpoint has for a problem, or else computes it with `work`.
///
/// A new result is saved if it took long enough to be worth a file. If there is memory for a copy, that copy is written
/// with the next periodic save. Otherwise the result is written at once.
pub fn remembered(
    checkpoint: &ProblemCheckpoint,
    seed: u64,
    context: &Context,
    work: impl FnOnce() -> Result<System, Stop>,
) -> Result<System, Stop> {
    if let Some(saved) = checkpoint.result(seed)? {
        return Ok(System::from_record(saved));
    }
    let start = Instant::now();
    let result = work()?;
    if !checkpoint.is_worth_keeping(start) {
        return Ok(result);
    }
    let write = |result: &System, out: &mut Sink| result.record().serialize(out);
    checkpoint.hold_or_save(Kind::Result, result.summary(), &result, result.bytes(), write, context);
    Ok(result)
}
