//! Isolation of the roots above the real axis: a proof for the guesses of Aberth's iteration.

use escalier_watch::{Stop, Watch, parallel};

use crate::aberth::{self, Node};
use crate::ball::{Ball, log};
use crate::evaluation::value;
use crate::newton::{Equation, MIN_BITS, Root};

/// The roots with a positive imaginary part, of an equation with `real` real roots and no rational one.
pub fn isolate(equation: &Equation, real: usize, watch: &Watch) -> Result<Vec<Root>, Stop> {
    let degree = equation.derivative.len();
    if real == degree {
        return Ok(Vec::new());
    }
    let (mut nodes, log_degree) = (aberth::start(&equation.f), i64::from(degree.ilog2()) + 1);
    let mut bits = 2 * log_degree + 24;
    loop {
        aberth::settle(&equation.f, &mut nodes, bits, watch)?;
        let upper: Vec<_> = nodes.iter().filter(|node| node.point.im > 0).collect();
        let discs = parallel::map(degree * degree * 200, upper, |node| disc(equation, node, log_degree, bits, watch));
        let discs: Vec<_> = discs.into_iter().filter_map(Result::transpose).collect::<Result<_, _>>()?;
        // Disjoint discs above the axis, with their mirror images and the real roots, then account for every root.
        if 2 * discs.len() + real == degree {
            let check = |i| watch.check().map(|()| isolated(&discs, i, log_degree));
            let roots = parallel::map(degree * degree * 50, 0..discs.len(), check);
            if let Some(roots) = roots.into_iter().collect::<Result<_, _>>()? {
                return Ok(roots);
            }
        }
        bits *= 2;
    }
}

/// A disc that holds a root and lies above the real axis.
struct Disc {
    ball: Ball,
    log_slope: i64,
    /// Its points are at least 2 to this power above the axis.
    log_height: i64,
}

/// Some root is within `degree |f / f'|` of any point.
fn disc(equation: &Equation, node: &Node, log_degree: i64, bits: i64, watch: &Watch) -> Result<Option<Disc>, Stop> {
    let at_node = |f| value(f, &node.point, 2, &mut node.precision.clone(), watch);
    let Some(log_slope) = at_node(&equation.derivative)?.log_lower() else { return Ok(None) };
    let value = at_node(&equation.f)?;
    // If the node is itself a root, any disc will do, and it shrinks with each attempt.
    let log_step = value.log_lower().map_or(node.point.exponent - bits, |_| value.log_upper() - log_slope);
    let ball = node.point.clone().widened(log_step + log_degree);
    let log_height = log(&node.point.im) + node.point.exponent - 2;
    Ok((ball.log_radius() <= log_height).then_some(Disc { ball, log_slope, log_height }))
}

/// The root in a disc, if the other discs and the axis are far enough for Newton's method.
fn isolated(discs: &[Disc], i: usize, log_degree: i64) -> Option<Root> {
    let Disc { ball, log_slope, log_height } = &discs[i];
    let mut log_gap = *log_height;
    for other in discs[..i].iter().chain(&discs[i + 1..]) {
        log_gap = log_gap.min(ball.clone().sub(other.ball.clone()).log_lower()?);
    }
    // At an error e, f'/f = 1/e + s with |s| <= 2 degree / gap, so the next error is e^2 s / (1 + e s).
    let reach = log_gap - log_degree - 2;
    let bits = reach - ball.log_radius();
    (bits >= MIN_BITS).then(|| Root {
        centre: ball.clone().centre(),
        reach,
        bits,
        log_slope: *log_slope,
        interval: None,
    })
}
