//! Splits a system into blocks that share no variable. Its solutions are all the combinations of theirs.

use escalier_algebra::{Monoid, System};

use crate::Solution;

/// The variables of each block, and its equations in those alone. No equation may be a nonzero constant.
pub(crate) fn split(system: &System) -> Vec<(Vec<usize>, System)> {
    let n = system.monoid.variables();
    let variables_of = |f| {
        let mut occurs = vec![false; n];
        system.support(f).for_each(|m| occurs.iter_mut().zip(m).for_each(|(occurs, &e)| *occurs |= e > 0));
        (0..n).filter(|&slot| occurs[slot]).collect::<Vec<_>>()
    };
    let used: Vec<_> = system.polynomials.iter().map(variables_of).collect();
    // Each variable is labelled by one of its block.
    let mut labels: Vec<_> = (0..n).collect();
    for pair in used.iter().flat_map(|slots| slots.windows(2)) {
        let (kept, merged) = (labels[pair[0]], labels[pair[1]]);
        if kept != merged {
            labels.iter_mut().filter(|label| **label == merged).for_each(|label| *label = kept);
        }
    }
    let block = |label: usize| {
        let slots: Vec<_> = (0..n).filter(|&slot| labels[slot] == label).collect();
        if slots.len() == n {
            return (slots, system.clone());
        }
        let members = (0..used.len()).filter(|&index| used[index].first().is_some_and(|&slot| labels[slot] == label));
        let monoid = Monoid::grevlex(slots.len());
        let own = system.select(members).mapped(&monoid, |m| Some(slots.iter().map(|&slot| m[slot]).collect()));
        (slots, own)
    };
    (0..n).filter(|&slot| labels[slot] == slot).map(block).collect()
}

/// All the combinations of the solutions of some blocks, each given with its variables.
pub(crate) fn combined(blocks: &[(Vec<usize>, Vec<Solution>)]) -> Vec<Solution> {
    let mut places: Vec<_> = (blocks.iter().enumerate())
        .flat_map(|(block, (slots, _))| slots.iter().enumerate().map(move |(index, &slot)| (slot, block, index)))
        .collect();
    places.sort_unstable();
    let combination = |mut number: usize| {
        let mut choose = |solutions: &[Solution]| {
            let choice = number % solutions.len();
            number /= solutions.len();
            choice
        };
        let parts: Vec<_> = blocks.iter().map(|(_, solutions)| &solutions[choose(solutions)]).collect();
        Solution {
            multiplicity: parts.iter().map(|part| part.multiplicity).product(),
            is_real: parts.iter().all(|part| part.is_real),
            coordinates: places.iter().map(|&(_, block, index)| parts[block].coordinates[index].clone()).collect(),
        }
    };
    (0..blocks.iter().map(|block| block.1.len()).product()).map(combination).collect()
}
