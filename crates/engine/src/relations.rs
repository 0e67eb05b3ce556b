//! Syzygies, intersections and quotients. Each is the tags of those vectors of a module whose heads cancel.

use escalier_algebra::{Field, Space, System, with_field};
use escalier_watch::Stop;

use crate::Engine;
use crate::stack::Stack;

fn rank(system: &System) -> usize {
    system.space.rank().unwrap_or(1)
}

impl Engine {
    fn headless(&self, stack: &Stack, rows: &System) -> Result<System, Stop> {
        Ok(stack.tags(&self.part_of_basis(rows, &[stack.marker()], false)?))
    }

    /// The basis of the relations among some generators, in a module with a position for each.
    pub fn syzygies(&self, system: &System, module: &Space) -> Result<System, Stop> {
        let stack = Stack::new(module, vec![0; rank(system)].into_iter().chain(system.degrees()));
        self.headless(&stack, &tagged(&stack, system))
    }

    /// The basis of `a ∩ b`.
    pub fn intersection(&self, a: &System, b: &System) -> Result<System, Stop> {
        let stack = Stack::new(&a.space, vec![0; 2 * rank(a)]);
        let rows = with_field!(a.characteristic, |field| {
            let [a, b] = [a, b].map(|system| system.polynomials(&system.ring(field)));
            let doubled = a.iter().map(|f| vec![(f, 0), (f, stack.heads())]);
            stack.system(field, doubled.chain(b.iter().map(|g| vec![(g, 0)])))
        });
        self.headless(&stack, &rows)
    }

    /// The basis of `a : b`. That is an ideal if both are modules, and a module if only `a` is.
    ///
    /// The heads have a block for each generator of `b`, which counts modulo `a`.
    pub fn quotient(&self, a: &System, b: &System) -> Result<System, Stop> {
        let result = if b.space.rank().is_some() { a.space.scalars() } else { a.space.clone() };
        let (degrees, block, tags) = (b.degrees(), rank(a), result.rank().unwrap_or(1));
        let top = degrees.iter().copied().max().unwrap_or(0);
        let shifts = degrees.iter().flat_map(|degree| vec![top - degree; block]).chain(vec![top; tags]);
        let stack = Stack::new(&result, shifts);
        let rows = with_field!(a.characteristic, |field| {
            let one = result.scalars().ring(field).constant(field.one());
            let [a, b] = [a, b].map(|system| system.polynomials(&system.ring(field)));
            let starts = || (0..stack.heads()).step_by(block);
            let multiple =
                |i| b.iter().zip(starts().map(|start| start + i)).chain([(&one, stack.heads() + i)]).collect();
            let copies = starts().flat_map(|start| a.iter().map(move |f| vec![(f, start)]));
            stack.system(field, (0..tags).map(multiple).chain(copies))
        });
        self.headless(&stack, &rows)
    }
}

/// Each generator as a head, with -1 at a position of its own.
pub(crate) fn tagged(stack: &Stack, system: &System) -> System {
    with_field!(system.characteristic, |field| {
        let minus_one = system.space.scalars().ring(field).constant(field.neg(&field.one()));
        let generators = system.polynomials(&system.ring(field));
        stack.system(field, generators.iter().zip(stack.heads()..).map(|(f, tag)| vec![(f, 0), (&minus_one, tag)]))
    })
}
