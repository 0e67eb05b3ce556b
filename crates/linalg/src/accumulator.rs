//! Dense sums over the columns of a matrix, with one row in each lane.

use bytemuck::zeroed_vec;

use crate::frontier::Frontier;
use crate::kernel::{Arithmetic, Kernel, Multiple};
use crate::panel::Panel;

/// A sum that is not in the frontier is zero. Between uses, all are.
pub(crate) struct Accumulator<A: Arithmetic> {
    pub kernel: Kernel<A>,
    pub sums: Vec<A::Sum>,
    pub frontier: Frontier,
    /// The columns that panels have.
    free: usize,
}

impl<A: Arithmetic> Accumulator<A> {
    pub fn new(kernel: Kernel<A>, columns: usize, free: usize) -> Self {
        Self { kernel, sums: zeroed_vec(columns), frontier: Frontier::new(columns), free }
    }

    /// Clears the pivot columns of a panel.
    #[inline]
    pub fn reduce_by(&mut self, panel: &Panel<A>) {
        // One pivot needs no list.
        if let [pivot] = panel.pivots[..] {
            if self.frontier.contains(pivot.column)
                && let Some(lanes) = self.kernel.take(&mut self.sums[pivot.column as usize])
            {
                self.subtract(panel, &[self.kernel.multiple(&lanes, panel.lane(pivot.lane))]);
            }
            return;
        }
        let mut multiples = Vec::new();
        for pivot in panel.pivots.iter().filter(|pivot| self.frontier.contains(pivot.column)) {
            let lanes = self.kernel.take(&mut self.sums[pivot.column as usize]);
            multiples.extend(lanes.map(|lanes| self.kernel.multiple(&lanes, panel.lane(pivot.lane))));
        }
        if !multiples.is_empty() {
            self.subtract(panel, &multiples);
        }
    }

    #[inline(always)]
    fn subtract(&mut self, panel: &Panel<A>, multiples: &[Multiple<A>]) {
        self.frontier.mark_all(&panel.columns);
        self.kernel.subtract(&mut self.sums, &panel.columns, multiples, 0, A::LANES);
    }

    /// Sets the sums to a panel without its pivots.
    pub fn load(&mut self, panel: &Panel<A>) {
        self.frontier.mark_all(&panel.columns);
        for (&column, lanes) in panel.columns.iter().zip(&panel.values) {
            self.sums[column as usize] = self.kernel.widen(lanes);
        }
    }

    /// Whether no free column is marked. No other may be.
    pub fn is_empty(&mut self) -> bool {
        let top = self.frontier.pop(0, self.free);
        top.inspect(|&column| self.frontier.mark(column as u32)).is_none()
    }

    /// Takes the free columns, as a panel with no pivots. No other may be marked.
    pub fn unload(&mut self) -> Panel<A> {
        let mut columns = Vec::new();
        self.frontier.drain(self.free, &mut columns);
        let mut values = Vec::with_capacity(columns.len());
        self.kernel.take_all(&mut self.sums, &mut columns, &mut values);
        Panel { pivots: Vec::new(), columns, values }
    }
}
