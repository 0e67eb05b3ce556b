//! The polynomials of a computation: their monomials. The coefficients are in a [`Store`].

use escalier_algebra::System;
use escalier_linalg::{Block, SparseRow, Store, Tail};
use escalier_modular::Modulus;

/// A polynomial of a [`Basis`]. Later ones have larger numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct PolynomialId(pub u32);

/// What there is to know of a monic polynomial, besides its leading monomial.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Polynomial {
    /// Its tail has a coefficient for each of the first monomials of this support.
    pub support: u32,
    pub tail: Tail,
    /// In a graded order, how many of those have a lower degree than the lead.
    pub lower: u32,
    /// Whether another polynomial has the same support.
    pub shares_support: bool,
    /// The degree that it would have in the homogenized system.
    pub sugar: u64,
}

/// The generators and all that has been derived from them.
#[derive(Clone, Debug)]
pub(crate) struct Basis<M> {
    pub leads: Vec<M>,
    pub polynomials: Vec<Polynomial>,
    /// Lists of monomials, each ascending.
    pub supports: Vec<Vec<M>>,
    /// The basis proper, ascending: no leading monomial here divides another.
    pub minimal: Vec<PolynomialId>,
}

impl<M> Basis<M> {
    pub fn new() -> Self {
        Self { leads: Vec::new(), polynomials: Vec::new(), supports: Vec::new(), minimal: Vec::new() }
    }

    #[inline(always)]
    pub fn lead(&self, id: PolynomialId) -> &M {
        &self.leads[id.0 as usize]
    }

    #[inline(always)]
    pub fn polynomial(&self, id: PolynomialId) -> &Polynomial {
        &self.polynomials[id.0 as usize]
    }

    /// Adds the rows of some blocks, and returns them with the leads descending, as they are numbered.
    pub fn extend(
        &mut self,
        blocks: Vec<Block>,
        monomial: impl Fn(u32) -> M,
        degree: impl Fn(&M) -> u64,
        sugar: u64,
    ) -> Vec<PolynomialId> {
        let mut rows = Vec::new();
        for block in blocks {
            let (support, shares_support) = (self.supports.len() as u32, block.rows.len() > 1);
            let monomials: Vec<_> = block.columns.into_iter().map(&monomial).collect();
            for (lead, tail) in block.rows {
                let top = degree(&monomial(lead));
                let lower = monomials[..tail.len as usize].partition_point(|m| degree(m) < top) as u32;
                rows.push((lead, Polynomial { support, tail, lower, shares_support, sugar }));
            }
            self.supports.push(monomials);
        }
        rows.sort_unstable_by_key(|row| std::cmp::Reverse(row.1.tail.index));
        let first = self.leads.len() as u32;
        self.leads.extend(rows.iter().map(|row| monomial(row.0)));
        self.polynomials.extend(rows.iter().map(|row| row.1));
        (first..self.leads.len() as u32).map(PolynomialId).collect()
    }

    /// The same basis with its monomials in another form.
    pub fn map<N>(&self, mut f: impl FnMut(&M) -> N) -> Basis<N> {
        let mut map = |monomials: &Vec<M>| monomials.iter().map(&mut f).collect();
        let (leads, supports) = (map(&self.leads), self.supports.iter().map(map).collect());
        Basis { leads, supports, polynomials: self.polynomials.clone(), minimal: self.minimal.clone() }
    }
}

impl Basis<u32> {
    /// Adds the nonzero polynomials of a system, made monic, and returns them with the leads descending, each with
    /// its index. The monomials are numbered from `offset`.
    pub fn load(&mut self, system: &System, offset: u32, store: &mut dyn Store) -> Vec<(PolynomialId, usize)> {
        let modulus = Modulus::new(system.characteristic);
        let entries = by_ascending_lead(system);
        let mut rows = entries.iter().map(|&index| {
            let residues = system.entries[index].coefficients.residues();
            let inverse = modulus.inv(residues[0]);
            row(system, index, residues[1..].iter().map(|&c| modulus.mul(c, inverse)).collect())
        });
        let degrees: Vec<_> = system.monomials.iter().map(|m| system.space.degree(m)).collect();
        let monomial = |column| offset + system.monomials.len() as u32 - 1 - column;
        let ids = self.extend(store.push(&mut rows), monomial, |&m| degrees[(m - offset) as usize], 0);
        let loaded: Vec<_> = ids.into_iter().zip(entries.into_iter().rev()).collect();
        for &(id, index) in &loaded {
            let degree = system.entries[index].terms.iter().map(|&term| degrees[term as usize]).max();
            self.polynomials[id.0 as usize].sugar = degree.unwrap_or(0);
        }
        loaded
    }
}

/// The indices of the nonzero polynomials, in the order in which a store takes them.
pub(crate) fn by_ascending_lead(system: &System) -> Vec<usize> {
    let mut indices: Vec<_> = (0..system.entries.len()).filter(|&i| !system.entries[i].terms.is_empty()).collect();
    indices.sort_by_key(|&index| std::cmp::Reverse(system.entries[index].terms[0]));
    indices
}

/// A polynomial as a leading column and a tail with these values.
pub(crate) fn row<R>(system: &System, index: usize, values: Vec<R>) -> (u32, SparseRow<R>) {
    let mut columns = system.entries[index].terms.iter().map(|term| system.monomials.len() as u32 - 1 - term);
    (columns.next().expect("the polynomial is not zero"), SparseRow { columns: columns.collect(), values })
}
