//! The verdict on a claimed basis.

use std::fmt;

use escalier_toolbox::check::{Flaw, Mistake};

use crate::{Ideal, Polynomial, Result, Ring};

/// How a list of polynomials, the *claim*, relates to an ideal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// Its reduced Gröbner basis, up to the scale and the sequence of the elements.
    ReducedBasis,
    /// Another Gröbner basis of it.
    Basis,
    /// Generators of it that are no Gröbner basis.
    NotBasis,
    /// Generators of another ideal.
    WrongIdeal,
}

/// Why a claim is not the reduced basis. Polynomials are numbered from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Witness {
    /// This polynomial of the claim is not in the ideal.
    NotInIdeal(usize),
    /// This generator is not in the ideal of the claim.
    NotGenerated(usize),
    /// The S-polynomial of these two of the claim leaves a remainder, which has this leading monomial.
    Pair(usize, usize, Polynomial),
    /// The first of these polynomials of the claim has a term that the leading monomial of the second divides.
    Reducible(usize, usize),
    /// This polynomial of the claim is zero.
    Zero(usize),
}

/// An interpretation under which a claim that failed the check is right.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hint {
    /// It is a Gröbner basis in this ring, which has another order, or the variables reversed.
    Ring(Ring),
    /// It generates the ideal if its first variable stands for the last, and so on.
    SwappedNames,
}

/// The result of [`Ideal::check`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Check {
    witness: Option<Witness>,
    hint: Option<Hint>,
    proved: bool,
}

impl Ideal {
    /// Whether a claim is a Gröbner basis of this ideal or module.
    ///
    /// ```
    /// use escalier::{Field, Hint, Order, Ring, Verdict};
    ///
    /// let ring = Ring::new(["x", "y"], Field::Rationals)?;
    /// let ideal = ring.ideal("x^2 - y, y^2 - x")?;
    /// assert_eq!(ideal.check(&ideal)?.verdict(), Verdict::ReducedBasis);
    ///
    /// let check = ideal.check(&ring.ideal("x - y^2, y^4 - y")?)?;
    /// assert_eq!(check.verdict(), Verdict::NotBasis);
    /// assert_eq!(check.hint(), Some(&Hint::Ring(ring.with_order(Order::Lex)?)));
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn check(&self, claim: &impl AsRef<Self>) -> Result<Check> {
        let (ideal, claim) = self.align_ranks(claim.as_ref())?;
        let basis = ideal.unbounded().cached_basis(Some(&ideal.system.monoid)).map(|cached| cached.0);
        let (flaw, mistake) = self
            .options
            .run(|engine| escalier_toolbox::check::check(engine, &ideal.system, basis.as_deref(), &claim))?
            .unzip();
        let witness = flaw.map(|flaw| match flaw {
            Flaw::NotInIdeal(index) => Witness::NotInIdeal(index),
            Flaw::NotGenerated(index) => Witness::NotGenerated(index),
            Flaw::Reducible(index, by) => by.map_or(Witness::Zero(index), |by| Witness::Reducible(index, by)),
            Flaw::Pair(i, j, lead) => Witness::Pair(i, j, ideal.monomial(&lead)),
        });
        let hint = match mistake.flatten() {
            Some(Mistake::Order { order, module_order, is_reversed }) => {
                let mut names = self.ring().variables().to_vec();
                if is_reversed {
                    names.reverse();
                }
                Some(Hint::Ring(
                    Ring::new(names, self.ring().field())?.with_order(order)?.with_module_order(module_order),
                ))
            }
            Some(Mistake::Names) => Some(Hint::SwappedNames),
            None => None,
        };
        Ok(Check { witness, hint, proved: self.options.give_proved_results() })
    }
}

impl Check {
    /// The verdict.
    pub fn verdict(&self) -> Verdict {
        match self.witness {
            None => Verdict::ReducedBasis,
            Some(Witness::Reducible(..) | Witness::Zero(_)) => Verdict::Basis,
            Some(Witness::Pair(..)) => Verdict::NotBasis,
            Some(Witness::NotInIdeal(_) | Witness::NotGenerated(_)) => Verdict::WrongIdeal,
        }
    }

    /// Whether the claim is a Gröbner basis of the ideal, reduced or not.
    pub fn is_basis(&self) -> bool {
        matches!(self.verdict(), Verdict::ReducedBasis | Verdict::Basis)
    }

    /// The evidence for the verdict, unless that is [`Verdict::ReducedBasis`].
    pub fn witness(&self) -> Option<&Witness> {
        self.witness.as_ref()
    }

    /// A common mistake that explains a claim which is no basis. It is not proved.
    pub fn hint(&self) -> Option<&Hint> {
        self.hint.as_ref()
    }

    /// Whether the verdict is proved, rather than right with high probability.
    pub fn is_proved(&self) -> bool {
        self.proved
    }
}

impl Witness {
    /// Its kind, in a few words: `not in ideal`, `not generated`, `pair`, `reducible` or `zero`.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::NotInIdeal(_) => "not in ideal",
            Self::NotGenerated(_) => "not generated",
            Self::Pair(..) => "pair",
            Self::Reducible(..) => "reducible",
            Self::Zero(_) => "zero",
        }
    }

    /// The polynomials that it names.
    pub fn indices(&self) -> Vec<usize> {
        match *self {
            Self::NotInIdeal(i) | Self::NotGenerated(i) | Self::Zero(i) => vec![i],
            Self::Pair(i, j, _) | Self::Reducible(i, j) => vec![i, j],
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::ReducedBasis => "reduced basis",
            Self::Basis => "basis, not reduced",
            Self::NotBasis => "not a basis",
            Self::WrongIdeal => "wrong ideal",
        })
    }
}
