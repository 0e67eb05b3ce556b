//! Long primes and odd extensions: 8 lanes in each channel of an [`Rns`].

use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};
use escalier_algebra::Finite;
use escalier_simd::{Backends, InstructionSet, Line, Simd, vectorized};
use rand::{Rng, RngExt};
use smallvec::SmallVec;

use super::channel_products::{Row, Shape};
use super::{Form, Prepared, Rns};
use crate::kernel::bits31::centred;
use crate::kernel::subtract::Positions;
use crate::kernel::{LaneArithmetic, ScaledRow, WordKernel, add_as};

const LANES: usize = 8;

/// The centred residue in each of up to `M` channels. `H` is half of `M`.
#[derive(Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Residues<const M: usize, const H: usize>([i32; M]);

impl<const M: usize, const H: usize> Form for Residues<M, H> {
    type Tables = Rns;
    type Arithmetic = Channels<M, H>;
    const NOUGHT: Self = Self([0; M]);
    const UNIT: Self = Self([1; M]);

    fn of_words(words: &[u64], prepared: &Prepared<Rns>) -> Self {
        let mut residues = Self::NOUGHT;
        prepared.tables.import(words, &mut residues.0);
        residues
    }

    fn write_words(&self, words: &mut [u64], prepared: &Prepared<Rns>) {
        prepared.tables.export(&self.0, words);
    }

    fn draw(prepared: &Prepared<Rns>, rng: &mut impl Rng) -> Self {
        let Ok(p) = u64::try_from(&prepared.tables.basis.p) else { return Self::of_words(&[rng.next_u64()], prepared) };
        let count = prepared.field.degree().min(64usize.div_ceil(p.ilog2() as usize));
        Self::of_words(&(0..count).map(|_| rng.random_range(0..p)).collect::<SmallVec<[_; 16]>>(), prepared)
    }

    fn capacity(rns: &Rns) -> usize {
        rns.basis.most_products
    }

    fn negated(self, _: &Prepared<Rns>) -> Self {
        Self(self.0.map(|c| -c))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Channels<const M: usize, const H: usize>(Prepared<Rns>);

impl<const M: usize, const H: usize> Channels<M, H> {
    fn shape(&self) -> Shape<'static> {
        const { assert!(M == 2 * H) };
        Shape { channels: &self.0.tables.channels, room: M, set: self.0.set }
    }
}

/// Reduces sums, and writes the residues of each lane to a list with room for so many.
fn narrow(
    Prepared { tables: rns, set, .. }: &Prepared<Rns>,
    sums: &mut [Line],
    scratch: &mut [Line],
    lanes: &mut [i32],
) {
    let room = lanes.len() / LANES;
    vectorized!(*set, Backends::WITHOUT_IFMA, |simd| {
        rns.conversion.reduce(simd, &mut sums[..rns.channels.len()], scratch);
        for (channel, (q, sum)) in rns.channels.iter().zip(sums).enumerate() {
            let residues: [i32; LANES] = escalier_simd::map_lanes(&sum.0, |word| centred((word << 32) as i64, q.p));
            for (lane, residue) in residues.into_iter().enumerate() {
                lanes[lane * room + channel] = residue;
            }
        }
    });
}

impl<const M: usize, const H: usize> LaneArithmetic for Channels<M, H> {
    type Residue = Residues<M, H>;
    type Lanes = [Residues<M, H>; LANES];
    type Sum = [Line; M];
    type Factor = [Line; H];

    /// The loops choose their instructions themselves.
    const BACKENDS: Backends = Backends::NONE;

    fn new(prepared: Prepared<Rns>) -> Self {
        Self(prepared)
    }

    /// Every addition of products folds.
    fn capacity(&self) -> usize {
        usize::MAX
    }

    fn widen<S: Simd>(&self, _: S, lanes: &Self::Lanes) -> [Line; M] {
        let mut sum = [Line::zeroed(); M];
        for (channel, line) in sum.iter_mut().enumerate().take(self.shape().channels.len()) {
            line.0 = std::array::from_fn(|lane| i64::from(lanes[lane].0[channel]) as u64);
        }
        sum
    }

    fn narrow<S: Simd>(&self, _: S, sum: &[Line; M]) -> Self::Lanes {
        let mut lanes = Self::Lanes::zeroed();
        narrow(&self.0, &mut { *sum }, [[Line::zeroed(); H]; 4].as_flattened_mut(), cast_slice_mut(&mut lanes));
        lanes
    }

    fn factor(&self, lanes: &Self::Lanes) -> [Line; H] {
        let pair = |pair: &[i32]| u64::from(-pair[0] as u32) | u64::from(-pair[1] as u32) << 32;
        std::array::from_fn(|line| Line(std::array::from_fn(|lane| pair(&lanes[lane].0[2 * line..]))))
    }

    fn mul_add<S: Simd>(&self, _: S, sum: &mut [Line; M], factor: &[Line; H], c: Residues<M, H>) {
        self.shape().subtract(sum, &[0], &[(factor, &c.0)], 1);
    }

    fn add(&self, sum: &mut [Line; M], other: &[Line; M]) {
        add_as::<i64, _>(sum, other);
    }

    fn fold<S: Simd>(&self, _: S, sum: &mut [Line; M]) {
        self.shape().fold(sum);
    }

    #[inline(always)]
    fn own_subtract(
        &self,
        _: InstructionSet,
        sums: &mut [[Line; M]],
        columns: &[u32],
        rows: &[ScaledRow<WordKernel<Self>>],
        Positions { start, stride }: Positions,
    ) -> bool {
        if !columns.is_empty() {
            let rows: SmallVec<[Row; 32]> =
                rows.iter().map(|row| (&row.factor[..], cast_slice(&row.coefficients[start..]))).collect();
            self.shape().subtract(sums.as_flattened_mut(), columns, &rows, stride);
        }
        true
    }

    #[inline(always)]
    fn own_dots(
        &self,
        factors: &[[Line; H]],
        columns: &[u32],
        rows: &[&[Self::Residue]],
        start: usize,
        sums: &mut [[Line; M]],
    ) -> bool {
        let rows: SmallVec<[&[i32]; 32]> = rows.iter().map(|row| cast_slice(&row[start..])).collect();
        self.shape().dots(factors.as_flattened(), columns, &rows, sums.as_flattened_mut());
        true
    }

    fn own_dense_dots(&self, factors: &[[Line; H]], coefficients: &[Self::Residue], sums: &mut [[Line; M]]) -> bool {
        self.shape().dense_dots(factors.as_flattened(), cast_slice(coefficients), sums.as_flattened_mut());
        true
    }
}
