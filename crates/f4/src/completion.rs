//! The F4 loop.

use escalier_linalg::Store;
use escalier_runtime::Phase;

use crate::basis::Basis;
use crate::criteria;
use crate::few_rows::Reduced;
use crate::hilbert_bound::MonomialsByDegree;
use crate::monomial::{Monomial, Packing};
use crate::policy::Policy;
use crate::preprocessing::{MacaulayMatrix, Preprocessor, Terms, Workspace};
use crate::state::State;
use crate::widening::Halt;

/// Completes `basis` to a Gröbner basis, with one matrix in each round.
///
/// If it returns a [`Halt`], [`Policy::abandon_round`] puts the pairs of the round back, and another call can continue
/// from there.
pub(crate) fn complete<M: Monomial>(
    packing: &Packing<M>,
    basis: &mut Basis<M>,
    state: &mut State,
    store: &mut dyn Store,
    policy: &mut Policy,
) -> Result<(), Halt> {
    let context = policy.context;
    let timers = &context.timers;
    let workspace = Workspace::new();
    let mut standard_monomials = MonomialsByDegree::new(packing.one.clone());

    loop {
        // Some elements may still need their pairs, after a round that was skipped or a call that halted.
        timers.time(Phase::Pairs, || state.update(packing, basis, policy.strategy, context))?;

        // 1. Select some pairs, and with them the rows to reduce.
        let Some(selection) = policy.select(packing, basis, state, store.lanes()) else { return Ok(()) };
        let preprocessor = timers.time(Phase::Preprocessing, || {
            Preprocessor::new(packing, basis, &workspace, policy.budget(state), context)
        });
        let most_rank = timers.time(Phase::Pairs, || {
            state.shortcuts.most_rank(&preprocessor, &mut standard_monomials, selection.degree)
        })?;
        if most_rank == Some(0) {
            continue;
        }
        let (products, pairs) = timers.time(Phase::Pairs, || criteria::rows(&preprocessor, &selection.batch))?;
        if products.is_empty() {
            continue;
        }
        let mut rows = state.shortcuts.thin_out(
            &preprocessor,
            store,
            products,
            policy.row_options(state, &selection, most_rank),
        )?;

        // For a few rows, a shortcut takes the next two steps at once.
        let Reduced { blocks, free, size } = match state.shortcuts.without_matrix(&preprocessor, store, &mut rows)? {
            Some(reduced) => reduced,
            None => {
                // 2. Preprocess: add a reducer for each monomial that a lead of the basis divides.
                let MacaulayMatrix { matrix, free } =
                    timers.time(Phase::Preprocessing, || preprocessor.matrix(Terms::All, &rows.products))?;
                let size = policy.report_matrix(&selection, state, &matrix);

                // 3. Reduce. Each row that does not vanish has a new leading monomial, and joins the basis.
                let (blocks, _) =
                    timers.time(Phase::Elimination, || store.echelon(&matrix, rows.echelon_options, context))?;
                preprocessor.recycle(matrix);
                Reduced { blocks, free, size }
            }
        };
        let new = basis.extend(
            blocks,
            |column| free[column as usize].clone(),
            |m| packing.first_comparison(m),
            selection.degree,
        );
        let round = policy.end_round(selection.degree, pairs, size, new.len());
        state.end_round(packing, basis, selection, &rows, size, new);

        // 4. Update: pair the new elements with the others, except where Buchberger's criteria discard the pair.
        timers.time(Phase::Pairs, || state.update(packing, basis, policy.strategy, context))?;
        policy.after_update(round, packing, basis, state, store);
    }
}
