//! Tests of the shortcuts by which F4 skips rows, on systems large enough to fill SIMD vectors and to use threads.
//!
//! Some are built to defeat the shortcuts by a *fall* in degree: a row that reduces to an element of lower degree.

use std::num::NonZeroUsize;

use escalier::{Family, Ideal};
use escalier_algebra::{Strategy, System};
use escalier_engine::{Engine, InstructionSet, Options, Request};
use escalier_runtime::{Context, Shortcut, Stop, parallel};

use crate::reference::PRIMES;
use crate::{engine, family, plain, proof, reference_basis, ring};

fn f4(input: &System, options: &Options, context: &Context) -> Result<System, Stop> {
    Engine::new(options.clone(), context).f4(input, &Request::default())
}

fn in_ring_of(ideal: &Ideal, text: &str) -> System {
    plain(&ideal.ring().ideal(text).unwrap(), "grevlex")
}

fn quadrics(count: usize, seed: u64) -> Family {
    Family::Random { count, degree: 2, seed }
}

/// Asserts that every instruction set, number of threads and strategy gives the same basis, and that all its pairs
/// reduce to zero in a matrix that takes no shortcut.
fn check(input: &System) -> System {
    let context = Context::default();
    let exact = Options { proof: true, ..Options::default() };
    let basis = f4(input, &exact, &context).unwrap();
    assert!(engine(&exact).is_basis_over(&basis, input).unwrap());
    for (index, instructions) in InstructionSet::available().into_iter().cycle().take(4).enumerate() {
        let options = Options {
            instructions,
            seed: index as u64,
            strategy: (index == 3).then_some(Strategy::Sugar),
            ..Options::default()
        };
        let run = || f4(input, &options, &context).unwrap();
        let result = parallel::with_threads(NonZeroUsize::new([1, 2, 5, 1][index]), run);
        assert!(result == basis, "{}, {}", input.field, instructions.name());
    }
    basis
}

/// Asserts that a run takes one shortcut and none of some others, and that its result is right.
#[track_caller]
fn takes(shortcut: Shortcut, not: &[Shortcut], input: &System) {
    let context = Context::observed(|_| {});
    let options = Options { instructions: InstructionSet::chosen().unwrap(), ..Options::default() };
    assert!(f4(input, &options, &context).unwrap() == check(input));
    assert!(context.progress.has_taken(shortcut), "{}", input.field);
    assert!(!not.iter().any(|&other| context.progress.has_taken(other)), "{}", input.field);
}

#[test]
fn the_hilbert_bound_settles_a_regular_sequence() {
    for p in [3, 32003, u64::MAX - 58] {
        takes(Shortcut::HilbertBound, &[], &family(quadrics(8, 2), 8, p));
    }
    takes(Shortcut::HilbertBound, &[Shortcut::TopDegree], &family(quadrics(7, 1), 7, 251).homogenized().unwrap());
}

#[test]
fn the_top_degree_selects_the_rows_that_give_new_leads() {
    for p in [7, (1 << 31) - 1] {
        takes(Shortcut::TopDegree, &[], &family(Family::Eco, 10, p));
    }
}

#[test]
fn rows_that_were_not_selected_wait_while_matrices_grow_slowly() {
    takes(Shortcut::Postponement, &[], &family(Family::Reimer, 6, 32003));
}

#[test]
fn a_few_rows_are_reduced_with_no_matrix() {
    for p in [7, 32003, (1 << 31) - 1, u64::MAX - 58] {
        takes(Shortcut::NoMatrix, &[], &family(Family::Reimer, 7, p));
    }
}

#[test]
fn linear_forms_show_that_the_other_rows_vanish() {
    for p in [32003, (1 << 31) - 1, u64::MAX - 58] {
        takes(Shortcut::LinearForms, &[], &family(Family::Eco, 10, p));
    }
}

#[test]
fn fingerprints_find_the_useful_rows_of_a_sparse_matrix() {
    takes(Shortcut::Fingerprints, &[], &family(Family::Chandra, 11, (1 << 31) - 1));
}

#[test]
fn combinations_stand_in_for_rows_in_a_field_too_small_for_linear_forms() {
    for p in [3, 7] {
        takes(Shortcut::Combinations, &[Shortcut::LinearForms], &family(Family::Eco, 10, p));
    }
}

#[test]
fn a_proof_takes_no_random_shortcut() {
    let context = Context::observed(|_| {});
    for input in [family(Family::Noon, 7, 32003), family(Family::Eco, 10, 7)] {
        f4(&input, &proof(), &context).unwrap();
    }
    assert!(context.progress.has_taken(Shortcut::TopDegree));
    assert!(!context.progress.has_taken(Shortcut::LinearForms) && !context.progress.has_taken(Shortcut::Combinations));
}

#[test]
fn every_kernel_agrees_with_the_reference_on_full_lanes() {
    for p in PRIMES {
        let input = family(quadrics(6, p), 6, p);
        assert!(check(&input) == reference_basis(&input), "p = {p}");
    }
}

#[test]
fn regular_sequences() {
    for p in [2, 3, 32003, (1 << 31) - 1, u64::MAX - 58] {
        check(&family(quadrics(8, 1), 8, p));
    }
    check(&family(Family::Katsura, 9, (1 << 31) - 1));
    check(&family(quadrics(6, 1), 8, 251).homogenized().unwrap());
}

#[test]
fn falls_in_degree() {
    for p in [2, 7, 65537] {
        check(&family(Family::Eco, 9, p));
        check(&family(Family::Cyclic, 6, p));
        check(&family(Family::Noon, 6, p));
    }
    check(&family(Family::Reimer, 5, 32003));
    check(&family(Family::Cyclic, 7, (1 << 31) - 1));
}

#[test]
fn a_fall_that_hides_behind_regular_top_degrees() {
    // The last generator has the same terms of top degree as a multiple of the first, so only its lower terms are new.
    for (p, power) in [(2, 3), (32003, 4), ((1 << 31) - 1, 5), ((1 << 31) - 1, 7)] {
        let ideal = quadrics(8, 5).ideal(&ring(9, p)).unwrap();
        let first = ideal.generators().next().unwrap();
        check(&in_ring_of(&ideal, &format!("{ideal}, ({first})*x9^{power} + x1*x9 - x2")));
    }
}

#[test]
fn late_falls_from_a_few_solutions_at_infinity() {
    for (p, points) in [(2, 1), (3, 2), (32003, 1), (32003, 3), ((1 << 31) - 1, 5)] {
        // If no equation has the square of a variable, the point at infinity on its axis is a solution.
        let ideal = quadrics(8, p).ideal(&ring(8, p)).unwrap();
        let is_kept = |term: &&str| !(1..=points).any(|i| term.ends_with(&format!("x{i}^2")));
        let without_squares =
            |f: escalier::Polynomial| f.to_string().split('+').filter(is_kept).collect::<Vec<_>>().join("+");
        check(&in_ring_of(&ideal, &ideal.generators().map(without_squares).collect::<Vec<_>>().join(",")));
    }
    check(&family(Family::Noon, 7, 32003));
}

#[test]
fn overdetermined_systems_with_a_solution() {
    for (p, n, count) in [(2, 11, 14), (3, 10, 15), (31, 10, 20), ((1 << 31) - 1, 9, 11)] {
        let ideal = quadrics(count, 7).ideal(&ring(n, p)).unwrap();
        // With no constant terms the origin is a solution.
        let without_constant = |f: escalier::Polynomial| {
            f.to_string().split('+').filter(|term| term.contains('x')).collect::<Vec<_>>().join("+")
        };
        let mut text: Vec<_> = ideal.generators().map(without_constant).collect();
        text.extend((1..=n).filter(|_| p == 2).map(|i| format!("x{i}^2+x{i}")));
        assert!(check(&in_ring_of(&ideal, &text.join(","))).polynomials.len() > 1);
    }
}

#[test]
fn a_replay_on_any_kernel_and_threads_gives_the_proved_basis() {
    for input in [
        family(Family::Katsura, 8, 0),
        family(Family::Eco, 8, 0),
        family(Family::Cyclic, 6, 0),
        family(quadrics(5, 1), 5, 0),
    ] {
        let proved =
            engine(&Options { instructions: InstructionSet::chosen().unwrap(), ..proof() }).basis(&input).unwrap();
        for (threads, instructions) in (1..).zip(InstructionSet::available()) {
            let run = || engine(&Options { instructions, seed: threads as u64, ..Options::default() }).basis(&input);
            assert!(parallel::with_threads(NonZeroUsize::new(threads), run).unwrap() == proved);
        }
    }
}

#[test]
fn a_boolean_system_has_the_solutions_that_enumeration_finds() {
    let n = 17;
    let ideal = quadrics(n - 2, 3).ideal(&ring(n, 2)).unwrap();
    let squares: String = (1..=n).map(|i| format!(", x{i}^2+x{i}")).collect();
    let input = in_ring_of(&ideal, &format!("{ideal}{squares}"));
    let solutions = |system: &System| {
        let mask = |m: &[u32]| m.iter().rfold(0u32, |mask, &e| 2 * mask + e.min(1));
        let masks: Vec<Vec<_>> = system.polynomials.iter().map(|f| system.support(f).map(mask).collect()).collect();
        let is_root = |point: &u32| masks.iter().all(|f| f.iter().filter(|&&m| m & !point == 0).count() % 2 == 0);
        (0..1 << n).filter(is_root).collect::<Vec<_>>()
    };
    takes(Shortcut::Combinations, &[], &input);
    let basis = engine(&Options::default()).basis(&input).unwrap();
    let expected = solutions(&input);
    assert!(!expected.is_empty());
    assert_eq!(solutions(&basis), expected);
    assert_eq!(basis.leading_ideal().standard_monomials(100).unwrap().len(), expected.len());
}

/// The permanents of all submatrices of size 2 of a square matrix. One has a term more, which breaks the symmetry.
fn permanents(size: usize, p: u64) -> System {
    let ring = ring(size * size, p);
    let pairs = || (0..size).flat_map(|a| (0..a).map(move |b| (a, b)));
    let entry = |i: usize, j: usize| format!("x{}", size * i + j + 1);
    let permanent = |(i, k), (j, l)| format!("{}*{} + {}*{}", entry(i, j), entry(k, l), entry(i, l), entry(k, j));
    let text: Vec<_> = pairs().flat_map(|rows| pairs().map(move |columns| permanent(rows, columns))).collect();
    plain(&ring.ideal(&format!("{} + x1*x2", text.join(","))).unwrap(), "grevlex")
}

#[test]
fn short_rows_vanish_with_no_matrix() {
    for p in [2, 32003, u64::MAX - 58] {
        takes(Shortcut::DirectReduction, &[], &permanents(6, p));
    }
    let input = permanents(4, 32003);
    assert!(check(&input) == reference_basis(&input));
}

/// Nearly every pair of these sparse quadrics gives a new element, until all collapses to a few.
pub(crate) fn collapsing_quadrics() -> System {
    let x = |k: usize| format!("x{}", 7 * k * k % 1009 % 30 + 1);
    let quadric = |k: usize| format!("{}*{} + {}*{}*{} + {}", x(k), x(k + 1), k / 5 + 2, x(k + 2), x(k + 3), x(k + 4));
    let text: Vec<_> = (0..400).step_by(5).map(quadric).collect();
    plain(&ring(30, 32003).ideal(&text.join(",")).unwrap(), "grevlex")
}

#[test]
fn batches_are_taken_in_parts_near_a_fall() {
    takes(Shortcut::PartialBatch, &[], &collapsing_quadrics());
}
