//! Compares a result over Q with one modulo a prime.

use escalier_algebra::{Entry, System};
use escalier_watch::parallel;

use crate::limbs::Remainders;

/// Whether `image` is the image of `lifted`. A denominator that vanishes counts against it.
pub fn has_image(lifted: &System, image: &System) -> bool {
    let numerators =
        |entry: &Entry| (0..entry.terms.len()).map(|i| entry.coefficients.fractions().parts(i).1.len()).max();
    let denominators =
        |entry: &Entry| entry.coefficients.fractions().denominators().iter().map(|d| d.limb_count() as usize).max();
    let longest =
        lifted.entries.iter().filter_map(|entry| numerators(entry).max(denominators(entry))).max().unwrap_or(0);
    let table = Remainders::new(image.characteristic, longest);
    // The two lists of monomials descend, so one merge matches them.
    let mut theirs = image.monomials.iter().zip(0..).peekable();
    let index = |m| {
        while theirs.next_if(|other| lifted.space.compare(other.0, m).is_gt()).is_some() {}
        theirs.next_if(|other| other.0 == m).map(|other| other.1)
    };
    let indices: Vec<Option<u32>> = lifted.monomials.iter().map(index).collect();
    let agrees = |(entry, other): (&Entry, &Entry)| {
        let (fractions, modulus) = (entry.coefficients.fractions(), table.modulus);
        let denominators: Vec<_> = fractions.denominators().iter().map(|d| table.of(d.as_limbs_asc())).collect();
        let mut others = other.terms.iter().zip(other.coefficients.residues()).peekable();
        let term_agrees = |(i, &term): (usize, &u32)| {
            let residue = others.next_if(|other| Some(*other.0) == indices[term as usize]).map_or(0, |other| *other.1);
            let (is_negative, numerator, denominator) = fractions.parts(i);
            modulus.mul(if is_negative { modulus.neg(residue) } else { residue }, denominators[denominator])
                == table.of(numerator)
        };
        !denominators.contains(&0) && entry.terms.iter().enumerate().all(term_agrees) && others.next().is_none()
    };
    let steps = lifted.entries.iter().map(|entry| entry.terms.len() * (10 + longest)).sum();
    lifted.entries.len() == image.entries.len()
        && !parallel::map(steps, lifted.entries.iter().zip(&image.entries), agrees).contains(&false)
}
