//! The rational univariate representation over a finite field, for a system whose last variable is the linear form `t`.
//!
//! The engine lifts only systems, so a representation is *packed* as a system in two variables: see [`Image::packed`].

use std::collections::btree_map::{BTreeMap, Entry};
use std::sync::{Arc, OnceLock};

use escalier_algebra::{Finite, Monoid, System, SystemBuilder, with_finite};
use escalier_engine::{Engine, Options, Part, Plan, Run, decode, encode};
use escalier_fglm::{Krylov, Quotient, StandardMonomials};
use escalier_polynomial::{Dense, Univariate};
use escalier_runtime::checkpoint::records::Operation;
use escalier_runtime::{Context, Phase, Stop};

/// A representation over a finite field. Each polynomial lists its coefficients from the constant term up.
pub(crate) struct Image<F: Finite> {
    ring: Univariate<F>,
    /// The factor of `W` for each multiplicity.
    parts: Vec<(usize, Dense<F>)>,
    numerators: Vec<Dense<F>>,
}

/// The plan that replaces a system by its packed representation, or by nothing if the form does not separate.
pub struct RepresentationPlan {
    /// Whether the powers of the form are expected to span the quotient.
    pub(crate) is_cyclic: bool,
}

impl RepresentationPlan {
    const NAME: &str = "representation";

    /// The [`Decoder`](escalier_engine::Decoder) of this plan.
    pub fn decode(bytes: &[u8]) -> Option<Box<dyn Plan>> {
        Some(Box::new(Self { is_cyclic: decode(Self::NAME, bytes)? }))
    }
}

impl Plan for RepresentationPlan {
    fn operation(&self, _: &Options) -> Operation {
        Operation::Representation
    }

    fn run(&self, run: &mut Run) -> Result<(), Stop> {
        let generators = run.mark();
        run.complete(Part::default())?;
        let standard = StandardMonomials::new(run.system());
        let is_cyclic = self.is_cyclic;
        let n = run.system().monoid.variables() - 1;
        let is_simple = Arc::new(OnceLock::new());
        let shared = is_simple.clone();
        if let Some(standard) = standard.as_ref().filter(|_| is_cyclic)
            && run.map_by_border(generators, standard, (n, (0..n).collect()), move |krylov| {
                Ok(Image::of_cyclic(krylov, &shared)?.packed())
            })?
        {
            return Ok(());
        }
        run.map_and_save(Operation::Representation, move |basis, engine| {
            let packed = |standard| {
                with_finite!(&basis.field, |field| {
                    let image = Image::new(&Quotient::over(field, basis, standard, engine), is_cyclic, &is_simple)?;
                    Ok::<_, Stop>(image.map(|image| image.packed()))
                })
            };
            let packed = engine.context.timers.time(Phase::Conversion, || standard.as_ref().map(packed).transpose())?;
            Ok(packed.flatten().unwrap_or_else(|| System::empty(&basis.field, &Monoid::lex(2))))
        })
    }

    /// Simple solutions need no second run. The caller substitutes them into the system, and the leading monomials of
    /// the trace leave room for no others.
    fn check(&self, result: &System, _: &System, _: &Engine) -> Result<Option<bool>, Stop> {
        Ok((unpack(result).0 == [1]).then_some(true))
    }

    fn encoded(&self) -> Option<Vec<u8>> {
        encode(Self::NAME, self.is_cyclic)
    }
}

/// The multiplicities in a packed representation, and its polynomials.
pub(crate) fn unpack(packed: &System) -> (Vec<usize>, System) {
    let multiplicities = packed.leading_monomials().map(|lead| lead[0] as usize).take_while(|&count| count > 0);
    (multiplicities.collect(), packed.mapped(&Monoid::lex(1), |m| Some(vec![m[1]])))
}

/// Whether the points of a packed representation over a finite field solve a system.
pub(crate) fn solves(packed: &System, system: &System, context: &Context) -> Result<bool, Stop> {
    with_finite!(&packed.field, |field| Image::of(field, packed).solves(system, context))
}

/// The basis of the radical. By Seidenberg's lemma, it is enough to add the squarefree part of each variable's minimal
/// polynomial to the ideal.
pub(crate) fn radical<F: Finite>(quotient: &Quotient<F>) -> Result<System, Stop> {
    quotient.basis_with(&values_of_variables(quotient)?.repeated)
}

/// The squarefree parts of the minimal polynomials of the variables.
pub(crate) struct Values<F: Finite> {
    pub all: Vec<Dense<F>>,
    /// Those that are not the whole minimal polynomial, each with its variable.
    pub repeated: Vec<(usize, Dense<F>)>,
}

pub(crate) fn values_of_variables<F: Finite>(quotient: &Quotient<F>) -> Result<Values<F>, Stop> {
    let ring = quotient.polynomials();
    let mut values = Values { all: Vec::new(), repeated: Vec::new() };
    for variable in 0..quotient.variables() {
        let minimal = quotient.minimal_polynomial(variable)?;
        let squarefree = product(ring, &ring.squarefree_parts(&minimal));
        values.repeated.extend((squarefree != minimal).then(|| (variable, squarefree.clone())));
        values.all.push(squarefree);
    }
    Ok(values)
}

fn product<F: Finite>(ring: Univariate<F>, parts: &[(usize, Dense<F>)]) -> Dense<F> {
    parts.iter().fold(ring.one(), |product, part| ring.mul(&product, &part.1))
}

/// The coefficients of the powers of the last variable in a polynomial, without its terms in the first `skipped` places.
fn dense_tail<F: Finite>(field: F, system: &System, index: usize, skipped: usize) -> Dense<F> {
    let polynomial = &system.polynomials[index];
    let mut f = Vec::new();
    for (term, m) in system.support(polynomial).enumerate().skip(skipped) {
        let exponent = m[m.len() - 1] as usize;
        f.resize(f.len().max(exponent + 1), field.zero());
        f[exponent] = field.load(&polynomial.coefficients, term);
    }
    f
}

/// The coefficients of the powers of the last variable in a polynomial.
pub(crate) fn dense<F: Finite>(field: F, system: &System, index: usize) -> Dense<F> {
    dense_tail(field, system, index, 0)
}

impl<F: Finite> Image<F> {
    /// Computes the representation, or returns `None` if the last variable does not separate the solutions.
    fn new(quotient: &Quotient<F>, is_cyclic: bool, is_simple: &OnceLock<bool>) -> Result<Option<Self>, Stop> {
        let ring = quotient.polynomials();
        let n = quotient.variables() - 1;
        if is_cyclic && let Some(krylov) = Krylov::new(quotient, n, &(0..n).collect::<Vec<_>>())? {
            return Self::of_cyclic(&krylov, is_simple).map(Some);
        }
        let radical = radical(quotient)?;
        let shape = quotient.beside(&radical, &StandardMonomials::of(&radical)?).basis_in(&Monoid::lex(n + 1), &[])?;
        if shape.leading_monomials().skip(1).any(|lead| lead.iter().sum::<u32>() > 1) {
            return Ok(None);
        }
        let parts = ring.squarefree_parts(&quotient.characteristic_polynomial(n)?);
        let whole = product(ring, &parts);
        let factor = ring.neg(&ring.derivative(&whole));
        let tails = (1..shape.polynomials.len()).rev().map(|index| dense_tail(ring.0, &shape, index, 1));
        Ok(Some(Self {
            ring,
            parts,
            numerators: tails.map(|tail| ring.rem(ring.mul(&tail, &factor), &whole)).collect(),
        }))
    }

    /// The representation, where the powers of the last variable span the quotient.
    ///
    /// `is_simple` keeps whether the first image had only simple solutions. Then so has the system that it came from,
    /// and no later image needs to be split by multiplicity.
    fn of_cyclic(krylov: &Krylov<F>, is_simple: &OnceLock<bool>) -> Result<Self, Stop> {
        let (ring, minimal) = (krylov.quotient.polynomials(), krylov.minimal_polynomial());
        let parts =
            if is_simple.get() == Some(&true) { vec![(1, minimal.into())] } else { ring.squarefree_parts(minimal) };
        is_simple.get_or_init(|| matches!(parts[..], [(1, _)]));
        let whole = product(ring, &parts);
        let numerators = krylov.variables_times(&ring.derivative(&whole))?;
        Ok(Self { ring, parts, numerators: numerators.into_iter().map(|g| ring.rem(g, &whole)).collect() })
    }

    /// Packs the representation as a system in two variables, which the engine can lift. The second variable is `t`.
    /// The exponent of the first is the multiplicity in a factor of `W`, and 0 in a numerator.
    fn packed(&self) -> System {
        let mut builder = SystemBuilder::new(self.ring.0, Monoid::lex(2));
        let mut handles = BTreeMap::<usize, Vec<u32>>::new();
        let parts = self.parts.iter().map(|part| (part.0, &part.1));
        for (multiplicity, polynomial) in parts.chain(self.numerators.iter().map(|g| (0, g))) {
            let handles = handles.entry(multiplicity).or_default();
            handles.extend((handles.len()..polynomial.len()).map(|i| builder.intern(&[multiplicity as u32, i as u32])));
            builder.push_interned(handles.iter().copied().zip(polynomial.iter().cloned()).rev().collect());
        }
        builder.finish()
    }

    /// The inverse of [`packed`](Self::packed).
    pub fn of(field: F, packed: &System) -> Self {
        let mut image = Self { ring: Univariate(field), parts: Vec::new(), numerators: Vec::new() };
        for (index, polynomial) in packed.polynomials.iter().enumerate() {
            let coefficients = dense(field, packed, index);
            match packed.support(polynomial).next().map_or(0, |lead| lead[0] as usize) {
                0 => image.numerators.push(coefficients),
                multiplicity => image.parts.push((multiplicity, coefficients)),
            }
        }
        image
    }

    /// Whether `W` is squarefree, and each polynomial of the system vanishes at the points.
    pub fn solves(&self, system: &System, context: &Context) -> Result<bool, Stop> {
        let ring = self.ring;
        let whole = product(self.ring, &self.parts);
        let Some(inverse) = ring.inverse(ring.derivative(&whole), &whole) else { return Ok(false) };
        let divisor = ring.divisor(&whole);
        let point: Vec<_> =
            self.numerators.iter().map(|g| divisor.mul(g, &inverse)).chain([ring.x_plus(ring.0.zero())]).collect();
        // The value of each monomial is that of a shorter one, times a power of its last variable.
        let mut values = BTreeMap::from([(vec![0; point.len()], ring.one())]);
        let mut powers = BTreeMap::new();
        for m in system.monomials.iter() {
            let mut prefix = vec![0; m.len()];
            for slot in (0..m.len()).filter(|&slot| m[slot] > 0) {
                context.check()?;
                let shorter = prefix.clone();
                prefix[slot] = m[slot];
                if !values.contains_key(&prefix) {
                    let power = match powers.entry((slot, m[slot])) {
                        Entry::Occupied(known) => known.into_mut(),
                        Entry::Vacant(new) => new.insert(ring.pow(&point[slot], &m[slot].into(), &divisor, context)?),
                    };
                    values.insert(prefix.clone(), divisor.mul(&values[&shorter], power));
                }
            }
        }
        Ok(system.polynomials.iter().all(|polynomial| {
            let add = |sum, (term, m): (usize, &[u32])| {
                ring.add_multiple(sum, &values[m], &ring.0.load(&polynomial.coefficients, term))
            };
            system.support(polynomial).enumerate().fold(Vec::new(), add).is_empty()
        }))
    }
}
