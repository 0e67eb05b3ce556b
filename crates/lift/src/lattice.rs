//! The reduction of a small lattice in floating point, by the method of Lenstra, Lenstra and Lovász as Schnorr and
//! Euchner arrange it ("Lattice basis reduction: improved practical algorithms and solving subset sum problems", 1994).

/// The parameter δ of Lovász's condition.
const LOVASZ: f64 = 0.75;

/// Rounding errors could make the reduction cycle, so it gives up after this many steps.
const MOST_STEPS: usize = 5000;

fn dot<const N: usize>(a: &[f64; N], b: &[f64; N]) -> f64 {
    (0..N).map(|i| a[i] * b[i]).sum()
}

/// Reduces the lattice spanned by `rows`, which are integer combinations of the nearly orthogonal vectors of `frame`.
/// The operations on the rows are exact. Returns `None` if they overflow or do not end.
pub(crate) fn reduced<const N: usize>(mut rows: [[i64; N]; N], frame: &[[f64; N]; N]) -> Option<[[i64; N]; N]> {
    let mut orthogonal = [[0.0; N]; N];
    let mut squares = [0.0; N];
    // The Gram-Schmidt coefficients.
    let mut mu = [[0.0; N]; N];
    let mut k = 0;
    for _ in 0..MOST_STEPS {
        let mut rest: [f64; N] = std::array::from_fn(|j| (0..N).map(|i| rows[k][i] as f64 * frame[i][j]).sum());
        for i in 0..k {
            mu[k][i] = dot(&rest, &orthogonal[i]) / squares[i];
            (0..N).for_each(|j| rest[j] -= mu[k][i] * orthogonal[i][j]);
        }
        let mut has_lost_bits = false;
        for i in (0..k).rev() {
            if mu[k][i].abs() > 0.51 {
                let multiple = mu[k][i].round();
                has_lost_bits |= multiple.abs() > 1e3;
                for (other, entry) in rows[i].into_iter().zip(&mut rows[k]) {
                    *entry = entry.checked_sub(other.checked_mul(multiple as i64)?)?;
                }
                (0..i).for_each(|j| mu[k][j] -= multiple * mu[i][j]);
                mu[k][i] -= multiple;
            }
        }
        if has_lost_bits {
            continue;
        }
        (orthogonal[k], squares[k]) = (rest, dot(&rest, &rest));
        if k > 0 && squares[k] < (LOVASZ - mu[k][k - 1].powi(2)) * squares[k - 1] {
            rows.swap(k - 1, k);
            k -= 1;
        } else if k + 1 == N {
            return Some(rows);
        } else {
            k += 1;
        }
    }
    None
}
