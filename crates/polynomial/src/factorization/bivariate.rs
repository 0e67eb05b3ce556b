//! Hensel lifting in two variables over a large finite field: from factors of `f(x, a)` to factors of `f(x, y)`.
//!
//! With `z = y - a`, the monic factors are lifted as power series in `z`, one power at a time. Their products are kept as
//! values at fixed points `x`, which makes the cost cubic in the degrees (Bernardin, "On bivariate Hensel lifting and its
//! parallelization", 1998). Series whose product is a polynomial are found by linear algebra on their logarithmic derivatives
//! (Lecerf, "Sharp precision in Hensel lifting for bivariate polynomial factorization", 2006).

use escalier_algebra::Finite;
use escalier_runtime::Context;
use rand::rngs::SmallRng;

use super::equal_columns;
use crate::interpolation::{Attempt, Failure, random_units, require};
use crate::{Dense, Nodes, Univariate};

/// A polynomial or a series in two variables: for each power of the second, the coefficients in `x`. All are equally many.
pub(super) type Rows<F> = Vec<Dense<F>>;

/// Lifts the factors of polynomials that have one degree in `x`.
pub(super) struct Lifting<'a, F: Finite> {
    field: F,
    nodes: Nodes<F>,
    /// The value `a` of `y` at which the factors are known.
    anchor: F::Element,
    /// The coefficients of a random combination of the powers of `x`.
    weights: Dense<F>,
    context: &'a Context,
}

impl<'a, F: Finite> Lifting<'a, F> {
    pub fn new(field: F, degree: usize, anchor: F::Element, rng: &mut SmallRng, context: &'a Context) -> Option<Self> {
        let ring = Univariate(field);
        let nodes = Nodes::new(ring, &ring.element_of_order(degree, rng)?, degree)?;
        Some(Self { field, nodes, anchor, weights: random_units(field, degree + 1, rng), context })
    }

    /// The factors of `f` whose values at the anchor are these. It is unlucky if there are none.
    pub fn factors(&self, f: Rows<F>, known: &[Dense<F>]) -> Attempt<Vec<Rows<F>>> {
        let f = self.shifted(f, &self.anchor)?;
        let series = self.series(&f, known, f.len())?;
        self.polynomials(&f, &series, known)
            .ok_or(Failure::Unlucky)?
            .into_iter()
            .map(|own| self.shifted_back(own))
            .collect()
    }

    /// The irreducible factors of `f`, each with the indices of the known factors whose product is its value at the anchor.
    pub fn combined_factors(
        &self,
        f: Rows<F>,
        known: &[Dense<F>],
        rng: &mut SmallRng,
    ) -> Attempt<Vec<(Vec<usize>, Rows<F>)>> {
        let ring = Univariate(self.field);
        let f = self.shifted(f, &self.anchor)?;
        let mut precision = f.len() + 2;
        loop {
            let series = self.series(&f, known, precision)?;
            let groups = self.groups(&f, &series, rng).ok_or(Failure::Unlucky)?;
            let product =
                |group: &Vec<usize>| group.iter().fold(ring.one(), |all, &index| ring.mul(&all, &known[index]));
            let products: Vec<_> = groups.iter().map(product).collect();
            let series = if groups.len() == known.len() { series } else { self.series(&f, &products, f.len())? };
            if let Some(factors) = self.polynomials(&f, &series, &products) {
                return groups
                    .into_iter()
                    .zip(factors)
                    .map(|(group, own)| Ok((group, self.shifted_back(own)?)))
                    .collect();
            }
            // Past this precision the equations are known to be enough.
            require(precision <= 2 * f.len() * f[0].len())?;
            precision *= 2;
        }
    }

    /// `f(x, y + step)`.
    fn shifted(&self, mut f: Rows<F>, step: &F::Element) -> Attempt<Rows<F>> {
        for start in 0..f.len() {
            self.context.check()?;
            for power in (start + 1..f.len()).rev() {
                let (low, high) = f.split_at_mut(power);
                self.field.add_multiple(&mut low[power - 1], &high[0], step);
            }
        }
        Ok(f)
    }

    fn shifted_back(&self, f: Rows<F>) -> Attempt<Rows<F>> {
        self.shifted(f, &self.field.neg(&self.anchor))
    }

    /// The leading coefficient in `x`, as a polynomial in `z`.
    fn leading(&self, f: &Rows<F>) -> Dense<F> {
        Univariate(self.field).trimmed(f.iter().map(|row| row[row.len() - 1].clone()).collect())
    }

    /// The monic series that multiply to `f` over its leading coefficient, and start with multiples of the known factors.
    fn series(&self, f: &Rows<F>, known: &[Dense<F>], precision: usize) -> Attempt<Vec<Rows<F>>> {
        let (field, ring, degree) = (self.field, Univariate(self.field), f[0].len() - 1);
        self.context.reserve((2 * known.len() + 2) * degree * precision * size_of::<F::Element>())?;
        let target = self.made_monic(f, precision)?;
        if known.len() == 1 {
            return Ok(vec![target]);
        }
        let mut series: Vec<Rows<F>> = known.iter().map(|factor| vec![ring.monic(factor)]).collect();
        let inverse =
            |own: &Rows<F>| ring.inverse(ring.rem(ring.div_rem(target[0].clone(), &own[0]).0, &own[0]), &own[0]);
        let inverses = series.iter().map(inverse).collect::<Option<Vec<_>>>().ok_or(Failure::Unlucky)?;
        // At each node: each factor with its powers of z descending, and the product of the factors so far, ascending.
        let zeros = vec![vec![field.zero(); precision]; known.len()];
        let mut at_nodes = vec![(zeros.clone(), zeros); degree];
        let mut inner = vec![vec![field.zero(); known.len()]; degree];
        let last = precision - 1;
        for (power, target) in target.iter().enumerate() {
            self.context.check()?;
            if power > 0 {
                // This is the coefficient of the product, as long as that of each factor is taken to be zero.
                let product = |((factors, products), inner): (&(Rows<F>, Rows<F>), &mut Dense<F>)| {
                    (1..known.len()).fold(field.zero(), |before, i| {
                        inner[i] = field.dot(&products[i - 1][1..power], &factors[i][precision - power..]);
                        field.add(&inner[i], &field.mul(&before, &factors[i][last]))
                    })
                };
                let values: Vec<_> = at_nodes.iter().zip(&mut inner).map(product).collect();
                let error = ring.sub(target.clone(), &self.nodes.interpolate(values.iter()));
                for (own, inverse) in series.iter_mut().zip(&inverses) {
                    let mut correction = ring.rem(ring.mul(&ring.rem(error.clone(), &own[0]), inverse), &own[0]);
                    correction.resize(own[0].len(), field.zero());
                    own.push(correction);
                }
            }
            for (i, own) in series.iter().enumerate() {
                for ((value, (factors, products)), inner) in
                    self.nodes.values(&own[power]).into_iter().zip(&mut at_nodes).zip(&inner)
                {
                    products[i][power] = match (i, power) {
                        (0, _) => value.clone(),
                        (_, 0) => field.mul(&products[i - 1][0], &value),
                        _ => {
                            let ends = [(&products[i - 1][0], &value), (&products[i - 1][power], &factors[i][last])];
                            ends.iter().fold(inner[i].clone(), |sum, (a, b)| field.add(&sum, &field.mul(a, b)))
                        }
                    };
                    factors[i][last - power] = value;
                }
            }
        }
        Ok(series)
    }

    /// The series of `f` over its leading coefficient.
    fn made_monic(&self, f: &Rows<F>, precision: usize) -> Attempt<Rows<F>> {
        let field = self.field;
        let leading = self.leading(f);
        let inverse = field.inv(leading.first().filter(|c| !field.is_zero(c)).ok_or(Failure::Unlucky)?);
        let mut rows = Rows::<F>::with_capacity(precision);
        for power in 0..precision {
            self.context.check()?;
            let mut row = vec![field.zero(); f[0].len()];
            f.get(power).inspect(|own| field.add_multiple(&mut row, own, &inverse));
            for (c, earlier) in leading[1..].iter().zip(rows.iter().rev()) {
                field.add_multiple(&mut row, earlier, &field.neg(&field.mul(c, &inverse)));
            }
            rows.push(row);
        }
        Ok(rows)
    }

    /// The primitive polynomials that are multiples of the series and start with the known factors, if they multiply to `f`.
    ///
    /// A factor times the leading coefficient of its cofactor is a series times that of `f`. If the leading coefficients
    /// multiply to that of `f`, and the degrees add up to its own, then the congruence of the product is an equation.
    fn polynomials(&self, f: &Rows<F>, series: &[Rows<F>], known: &[Dense<F>]) -> Option<Vec<Rows<F>>> {
        let (field, ring) = (self.field, Univariate(self.field));
        let leading = self.leading(f);
        let mut product = ring.one();
        let polynomial = |(series, known): (&Rows<F>, &Dense<F>)| {
            let mut own = leading.clone();
            if own.len() > 1 {
                let combination: Vec<_> = series[..f.len()].iter().map(|row| field.dot(row, &self.weights)).collect();
                let mut multiple = ring.mul(&combination, &leading);
                multiple.truncate(f.len());
                own = ring.div_rem(own, &ring.gcd(leading.clone(), ring.trimmed(multiple))).0;
            }
            own = ring.scale(&own, &field.mul(&known[known.len() - 1], &field.inv(&own[0])));
            product = ring.mul(&product, &own);
            let row = |power: usize| {
                let mut row = vec![field.zero(); known.len()];
                own.iter()
                    .zip(series[..=power].iter().rev())
                    .for_each(|(c, earlier)| field.add_multiple(&mut row, earlier, c));
                row
            };
            let mut rows: Vec<_> = (0..f.len()).map(row).collect();
            rows.truncate(rows.iter().rposition(|row| row.iter().any(|c| !field.is_zero(c))).map_or(1, |top| top + 1));
            rows
        };
        let factors: Vec<_> = series.iter().zip(known).map(polynomial).collect();
        let degree: usize = factors.iter().map(|own| own.len() - 1).sum();
        (degree < f.len() && ring.monic(&product) == ring.monic(&leading)).then_some(factors)
    }

    /// Groups of the series, such that each factor of `f` is made of whole groups.
    ///
    /// For a factor `g`, the polynomial `f g' / g` has no higher degree in `z` than `f`, and is the sum of those of its
    /// series. So each higher coefficient at a random `x` is a linear equation for the sets of series that make a factor.
    fn groups(&self, f: &Rows<F>, series: &[Rows<F>], rng: &mut SmallRng) -> Option<Vec<Vec<usize>>> {
        let (field, ring, precision) = (self.field, Univariate(self.field), series[0].len());
        let mut solutions: Vec<Dense<F>> = (0..series.len())
            .map(|i| (0..series.len()).map(|j| field.of_integer(u8::from(i == j))).collect())
            .collect();
        let mut is_useful = series.len() > 1;
        while std::mem::take(&mut is_useful) {
            let powers = ring.powers(&field.random(rng), f[0].len());
            let slopes: Vec<_> = [field.zero()]
                .into_iter()
                .chain(powers.iter().zip(1u32..).map(|(x, e)| field.mul(x, &field.of_integer(e))))
                .collect();
            let at =
                |rows: &Rows<F>, powers: &Dense<F>| rows.iter().map(|row| field.dot(row, powers)).collect::<Vec<_>>();
            let whole = at(f, &powers);
            let logarithmic_derivative = |own: &Rows<F>| {
                let value = Some(at(own, &powers)).filter(|value| !field.is_zero(&value[0]))?;
                let mut quotient = ring.mul(&at(own, &slopes), &ring.inverse_series(&value, precision));
                quotient.truncate(precision);
                Some(ring.mul(&quotient, &whole))
            };
            let derivatives = series.iter().map(logarithmic_derivative).collect::<Option<Vec<_>>>()?;
            for power in f.len()..precision {
                let equation: Vec<_> =
                    derivatives.iter().map(|own| own.get(power).cloned().unwrap_or(field.zero())).collect();
                let Some(index) = solutions.iter().position(|own| !field.is_zero(&field.dot(own, &equation))) else {
                    continue;
                };
                let pivot = solutions.swap_remove(index);
                let inverse = field.neg(&field.inv(&field.dot(&pivot, &equation)));
                for own in &mut solutions {
                    let factor = field.mul(&field.dot(own, &equation), &inverse);
                    field.add_multiple(own, &pivot, &factor);
                }
                is_useful = solutions.len() > 1;
            }
        }
        let mut groups = equal_columns(series.len(), |index| solutions.iter().map(|own| &own[index]).collect());
        groups.sort_unstable();
        Some(groups)
    }
}
