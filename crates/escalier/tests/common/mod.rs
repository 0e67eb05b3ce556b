//! Seeded random polynomials.

use escalier::{Field, Ideal, ModuleOrder, Options, Ring};
use rand::prelude::*;

const FIELDS: [Field; 5] =
    [Field::Rationals, Field::Prime(2), Field::Prime(7), Field::Prime(32003), Field::Prime(u64::MAX - 58)];
const ORDERS: [&str; 6] = ["grevlex", "lex", "grlex", "elim:1", "weights:3,1,2", "matrix:1,2,0;-3,1,1;0,-1,5"];

/// A ring in x, y and z, and a source of its polynomials.
pub struct Case {
    pub ring: Ring,
    pub rng: SmallRng,
    options: Options,
}

/// Runs a test on every field and order, with and without a proof.
pub fn cases(count: usize, test: impl Fn(&mut Case)) {
    for index in 0..count {
        let mut rng = SmallRng::seed_from_u64(index as u64);
        let ring =
            Ring::new(["x", "y", "z"], FIELDS[index % 5]).unwrap().with_order(ORDERS[index % 6].parse().unwrap());
        let ring = ring.unwrap().with_module_order(*[ModuleOrder::Top, ModuleOrder::Pot].choose(&mut rng).unwrap());
        let options = Options::new().seed(index as u64).proof(rng.random());
        println!("case {index}: {ring}, {options:?}");
        test(&mut Case { ring, rng, options });
    }
}

impl Case {
    /// The text of a polynomial with at most so many terms, of at most this degree.
    pub fn text(&mut self, terms: usize, degree: usize) -> String {
        let rng = &mut self.rng;
        let mut term = |_| {
            let factors: String =
                (0..rng.random_range(0..=degree)).map(|_| *["*x", "*y", "*z"].choose(rng).unwrap()).collect();
            format!("{:+}{factors}", rng.random_range(-9..=9))
        };
        (0..terms).map(&mut term).collect()
    }

    pub fn parse(&self, text: &str) -> Ideal {
        self.ring.ideal(text).unwrap().with_options(self.options.clone())
    }

    pub fn ideal(&mut self, count: usize, terms: usize, degree: usize) -> Ideal {
        let generators: Vec<_> = (0..count).map(|_| self.text(terms, degree)).collect();
        self.parse(&generators.join(","))
    }
}
