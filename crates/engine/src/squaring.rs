//! Normal forms of high powers by repeated squaring. One matrix would need nearly every monomial below them.

use std::collections::{BTreeMap, BTreeSet};

use escalier_algebra::{Field, PolynomialRing, System};
use escalier_watch::Stop;

use crate::{Element, Engine};

impl Engine {
    /// The normal forms modulo the basis of an ideal. Terms up to the degree `near` are reduced as they are.
    pub(crate) fn forms_by_squaring<F: Field>(
        &self,
        ring: &PolynomialRing<F>,
        basis: &System,
        targets: &System,
        near: u64,
    ) -> Result<System, Stop> {
        let half = |m: &[u32]| m.iter().map(|e| e / 2).collect::<Vec<_>>();
        let is_far = |m: &[u32]| ring.space.degree(m) > near;
        let far: BTreeSet<_> =
            targets.entries.iter().flat_map(|f| targets.support(f)).filter(|m| is_far(m)).map(Vec::from).collect();
        let halves = |level: &BTreeSet<Vec<u32>>| Some(level.iter().filter(|m| is_far(m)).map(|m| half(m)).collect());
        let levels: Vec<_> = std::iter::successors(Some(far), halves).take_while(|level| !level.is_empty()).collect();
        let mut forms = BTreeMap::<&[u32], Element<F>>::new();
        for level in levels.iter().rev() {
            let product = |m: &Vec<u32>| {
                self.watch.check()?;
                let Some(root) = is_far(m).then(|| &forms[&half(m)[..]]) else {
                    return Ok(ring.term(m, ring.field.one()));
                };
                let odd: Vec<_> = m.iter().map(|e| e % 2).collect();
                Ok(ring.mul_term(&ring.mul(root, root)?, &odd, &ring.field.one())?)
            };
            let products = System::new(ring, &level.iter().map(product).collect::<Result<Vec<_>, Stop>>()?);
            forms = level
                .iter()
                .map(Vec::as_slice)
                .zip(self.forms_in_one_matrix(basis, &products, u64::MAX)?.polynomials(ring))
                .collect();
        }
        let low = self.forms_in_one_matrix(
            basis,
            &targets.mapped(&ring.space, |m| (!is_far(m)).then(|| m.into())),
            u64::MAX,
        )?;
        let whole = |(f, low): (Element<F>, Element<F>)| {
            f.terms().filter(|(m, _)| is_far(m)).fold(low, |sum, (m, c)| ring.add(&sum, &ring.scale(&forms[m], c)))
        };
        Ok(System::new(
            ring,
            &targets.polynomials(ring).into_iter().zip(low.polynomials(ring)).map(whole).collect::<Vec<_>>(),
        ))
    }
}
