//! The one place that decides, from the field, how a computation is carried out.
//!
//! F4 runs over finite fields only, each with its own arithmetic kernel. Any other field needs a way to map the input
//! to finite fields, and a way to lift the results back.
//!
//! | field | images | kernel or lift |
//! |---|---|---|
//! | a finite one | itself | the kernel of `escalier-linalg` for its kind and its size |
//! | Q | modulo primes | Chinese remaindering and rational reconstruction |
//! | a number field | modulo primes, at the roots of its polynomial | interpolation in the generator, and then as Q |
//! | rational functions | at points, and over Q modulo primes | rational interpolation, and then as Q |

use escalier_algebra::{Field, System};
use escalier_f4::Request;
use escalier_fglm::Backend;
use escalier_linalg::{Operator, Span, SparseMatrix, Store, new_operator, new_span, new_store};
use escalier_runtime::{Context, Stop};

use crate::lifting::RationalProblem;
use crate::{Engine, Plan, Run};

/// Whether results over a field are lifted from images, and so need a check or a proof of their own.
pub fn is_lifted(field: &Field) -> bool {
    !field.is_finite()
}

/// Whether all the images of a result over a field follow one trace, as a plan needs whose result is not unique.
pub fn keeps_choices(field: &Field) -> bool {
    match field {
        Field::Symbolic(_) => field.with_parameters().is_some() && field.characteristic() == 0u32,
        _ => true,
    }
}

impl Engine {
    /// The result of a plan on a system. If it is lifted, it has been confirmed at a fresh prime, but is not proved.
    pub fn compute(&self, system: &System, plan: &dyn Plan) -> Result<System, Stop> {
        match system.field {
            Field::Prime(_) | Field::Galois(_) => {
                let mut run = Run::new(system, self);
                plan.run(&mut run).map(|()| run.into_result())
            }
            Field::Rationals => self.lift_from_primes(system, plan, &|| {
                Ok(Box::new(RationalProblem { system, plan, options: &self.options }))
            }),
            Field::Symbolic(_) if system.field.is_number_field() => self.lift_from_roots(system, plan),
            Field::Symbolic(field) => self.lift_from_points(field, system, plan),
        }
    }

    /// An empty store for the coefficients of F4 over a finite field.
    pub(crate) fn store(&self, field: &Field) -> Box<dyn Store> {
        new_store(field, self.options.instructions)
    }
}

impl Backend for Engine {
    fn context(&self) -> &Context {
        &self.context
    }

    fn seed(&self) -> u64 {
        self.options.seed
    }

    fn inner_basis(&self, system: &System) -> Result<System, Stop> {
        self.limits_only().f4(system, &Request::default())
    }

    fn inner_normal_forms(&self, basis: &System, targets: &System) -> Result<System, Stop> {
        self.limits_only().f4(&basis.followed_by(targets), &Request::normal_forms(targets.polynomials.len()))
    }

    fn span(&self, field: &Field, length: usize) -> Box<dyn Span> {
        new_span(field, self.options.instructions, length)
    }

    fn operator(&self, field: &Field, matrix: SparseMatrix) -> Result<Box<dyn Operator>, Stop> {
        new_operator(field, self.options.instructions, matrix, &self.context)
    }
}
