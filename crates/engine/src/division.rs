//! Division with quotients, and greatest common divisors.

use escalier_algebra::{Field, PolynomialRing, Space, System, SystemBuilder, with_field};
use escalier_buchberger::{Division, divide};
use escalier_watch::Stop;

use crate::{Element, Engine};

impl Engine {
    /// For each target, a vector of `module`: its quotients by the textbook's algorithm, and then its remainder.
    pub fn divide(&self, divisors: &System, targets: &System, module: &Space) -> Result<System, Stop> {
        let n = module.variables();
        with_field!(divisors.characteristic, |field| {
            let (ring, mut builder) = (divisors.ring(field), SystemBuilder::new(module.ring(field)));
            let divisors = divisors.polynomials(&ring);
            for f in targets.polynomials(&ring) {
                let Division { quotients, remainder } = divide(&ring, &f, &divisors, &self.watch)?;
                builder.push(quotients.iter().chain([&remainder]).zip(0..).flat_map(|(part, start)| {
                    part.terms()
                        .map(move |(m, c)| ([&m[..n], &[start + m.get(n).unwrap_or(&0)]].concat(), c.to_owned()))
                }));
            }
            Ok(builder.finish())
        })
    }

    /// The monic greatest common divisor of some polynomials.
    pub fn gcd(&self, system: &System) -> Result<System, Stop> {
        with_field!(system.characteristic, |field| {
            let ring = system.ring(field);
            let mut gcd = ring.zero();
            for f in system.polynomials(&ring).into_iter().filter(|f| !f.is_empty()) {
                gcd = if gcd.is_empty() {
                    f
                } else {
                    self.divide_exactly(&ring, &gcd, &self.own_factor(&ring, &gcd, &f)?)?
                };
            }
            Ok(System::new(&ring, [&ring.monic(&gcd)]))
        })
    }

    /// The monic least common multiple of some polynomials.
    pub fn lcm(&self, system: &System) -> Result<System, Stop> {
        with_field!(system.characteristic, |field| {
            let ring = system.ring(field);
            let mut lcm = ring.constant(field.one());
            for f in system.polynomials(&ring) {
                lcm = ring.mul(&lcm, &self.own_factor(&ring, &f, &lcm)?)?;
            }
            Ok(System::new(&ring, [&ring.monic(&lcm)]))
        })
    }

    /// `f` over its gcd with `g`, up to a constant. It generates `(f) : (g)`.
    fn own_factor<F: Field>(
        &self,
        ring: &PolynomialRing<F>,
        f: &Element<F>,
        g: &Element<F>,
    ) -> Result<Element<F>, Stop> {
        let [a, b] = [f, g].map(|f| System::new(ring, [f]).reordered(&ring.space.graded()));
        if a.has_unit() || b.has_unit() {
            return Ok(f.clone());
        }
        Ok(self.quotient(&a, &b)?.reordered(&ring.space).polynomials(ring).pop().unwrap_or_else(|| ring.zero()))
    }

    /// The quotient by a divisor.
    pub(crate) fn divide_exactly<F: Field>(
        &self,
        ring: &PolynomialRing<F>,
        f: &Element<F>,
        divisor: &Element<F>,
    ) -> Result<Element<F>, Stop> {
        let Division { mut quotients, remainder } = divide(ring, f, std::slice::from_ref(divisor), &self.watch)?;
        debug_assert!(remainder.is_empty());
        Ok(quotients.remove(0))
    }
}
