//! Elimination, and what follows from it with a new variable for an inverse.

use escalier_algebra::{Field, Space, System, SystemBuilder, with_field};
use escalier_watch::Stop;

use crate::Engine;

impl Engine {
    /// The basis of the part of an ideal that lacks some variables. `rest` is the space of the others.
    pub fn eliminate(&self, system: &System, is_dropped: &[bool], rest: &Space) -> Result<System, Stop> {
        let space = rest.eliminating(is_dropped, system.space.grading().into());
        let without: Vec<_> = (0..is_dropped.len()).filter(|&slot| is_dropped[slot]).collect();
        let kept =
            |m: &[u32]| (0..m.len()).filter(|&slot| is_dropped.get(slot) != Some(&true)).map(|slot| m[slot]).collect();
        Ok(self.part_of_basis(&system.reordered(&space), &without, false)?.mapped(rest, |m| Some(kept(m))))
    }

    /// The basis of `a : b^∞`, where `b` is an ideal.
    pub fn saturation(&self, a: &System, b: &System) -> Result<System, Stop> {
        let is_new: Vec<_> = (0..b.entries.len() + a.space.variables()).map(|slot| slot < b.entries.len()).collect();
        self.eliminate(&with_unit(a, b), &is_new, &a.space)
    }

    /// Whether some power of a polynomial is in an ideal.
    pub fn is_in_radical(&self, ideal: &System, f: &System) -> Result<bool, Stop> {
        self.is_whole_ring(&with_unit(ideal, f))
    }

    fn is_whole_ring(&self, ideal: &System) -> Result<bool, Stop> {
        Ok(self.leads(&ideal.reordered(&ideal.space.graded()))?.has_unit())
    }

    /// The inverse of a polynomial modulo an ideal, in normal form.
    pub fn inverse(&self, ideal: &System, f: &System) -> Result<Option<System>, Stop> {
        if !self.is_whole_ring(&ideal.followed_by(f))? {
            return Ok(None);
        }
        // The last element is the new variable less the inverse, or else the ideal is the whole ring.
        let basis = self.basis(&with_unit(ideal, f))?;
        let tail = basis.select([basis.entries.len() - 1]).mapped(&ideal.space, |m| (m[0] == 0).then(|| m[1..].into()));
        Ok(Some(with_field!(ideal.characteristic, |field| {
            let ring = ideal.ring(field);
            System::new(&ring, [&if basis.has_unit() { ring.zero() } else { ring.neg(&tail.polynomials(&ring)[0]) }])
        })))
    }
}

/// An ideal or a module in which the generators of `b` give 1, with a new first variable as the multiplier of each.
fn with_unit(a: &System, b: &System) -> System {
    let (count, n) = (b.entries.len(), a.space.variables());
    let is_new: Vec<_> = (0..count + n).map(|slot| slot < count).collect();
    let space = a.space.eliminating(&is_new, [&vec![1; count], a.space.grading()].concat());
    let relations = with_field!(a.characteristic, |field| {
        let (mut builder, generators) = (SystemBuilder::new(space.ring(field)), b.polynomials(&b.ring(field)));
        for position in 0..a.space.rank().unwrap_or(1) as u32 {
            let monomial = |index: usize, m: &[u32]| {
                let new = (0..count).map(|slot| u32::from(slot == index));
                new.chain(m.iter().copied()).chain(a.space.rank().map(|_| position)).collect::<Vec<_>>()
            };
            let products = generators
                .iter()
                .enumerate()
                .flat_map(|(i, g)| g.terms().map(move |(m, c)| (monomial(i, m), c.to_owned())));
            builder.push(products.chain([(monomial(count, &vec![0; n]), field.neg(&field.one()))]));
        }
        builder.finish()
    });
    a.mapped(&space, |m| Some([&vec![0; count], m].concat())).followed_by(&relations)
}
