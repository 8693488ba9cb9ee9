//! Values at the vertices of a graph that best match given differences along its links.

use crate::Result;
use crate::linalg::Poll;
use crate::mesh::components;

/// The share of the first misfit at which to stop. That misfit is only the flow's own error.
const TOLERANCE: f64 = 1e-5;
/// The visits to links between polls, which take some milliseconds.
const LINKS_PER_POLL: usize = 1 << 20;

/// The wish that `values[ends[1]] − values[ends[0]] = value`.
pub(super) struct Difference {
    pub ends: [usize; 2],
    pub value: f64,
    pub weight: f64,
}

/// Weighted least squares, by conjugate gradients from the sums along a spanning tree.
pub(super) fn fit_differences(
    count: usize,
    differences: &[Difference],
    poll: Poll,
) -> Result<Vec<f64>> {
    let roots = components(count, differences.iter().map(|link| link.ends));
    let mut values = sum_along_tree(&roots, differences);
    let (mut residual, mut diagonal) = (vec![0.0; count], vec![0.0; count]);
    for &Difference { ends: [a, b], value, weight } in differences {
        let misfit = weight * (value - (values[b] - values[a]));
        residual[a] -= misfit;
        residual[b] += misfit;
        diagonal[a] += weight;
        diagonal[b] += weight;
    }
    // Each root keeps its value.
    let gain: Vec<_> =
        (0..count).map(|k| if roots[k] == k { 0.0 } else { diagonal[k].recip() }).collect();
    let size = |residual: &[f64]| residual.iter().zip(&gain).map(|(r, g)| r * r * g).sum::<f64>();
    let (mut direction, mut product) = (vec![0.0; count], vec![0.0; count]);
    let (mut square, mut memory) = (size(&residual), 0.0);
    let goal = TOLERANCE * TOLERANCE * square;
    let stride = LINKS_PER_POLL.div_ceil(differences.len().max(1));
    for iteration in 0..count {
        if iteration % stride == 0 {
            poll()?;
        }
        if square <= goal || !square.is_finite() {
            break;
        }
        (0..count).for_each(|k| direction[k] = gain[k] * residual[k] + memory * direction[k]);
        product.fill(0.0);
        let mut curvature = 0.0;
        for &Difference { ends: [a, b], weight, .. } in differences {
            let change = direction[b] - direction[a];
            product[a] -= weight * change;
            product[b] += weight * change;
            curvature += weight * change * change;
        }
        for k in 0..count {
            values[k] += square / curvature * direction[k];
            residual[k] -= square / curvature * product[k];
        }
        memory = size(&residual) / square;
        square *= memory;
    }
    Ok(values)
}

fn sum_along_tree(roots: &[usize], differences: &[Difference]) -> Vec<f64> {
    let mut links = vec![Vec::new(); roots.len()];
    for &Difference { ends: [a, b], value, .. } in differences {
        links[a].push((b, value));
        links[b].push((a, -value));
    }
    let mut is_reached: Vec<_> = (0..roots.len()).map(|k| roots[k] == k).collect();
    let mut pending: std::collections::VecDeque<_> =
        (0..roots.len()).filter(|&k| is_reached[k]).collect();
    let mut values = vec![0.0; roots.len()];
    while let Some(from) = pending.pop_front() {
        for &(to, value) in &links[from] {
            if !std::mem::replace(&mut is_reached[to], true) {
                values[to] = values[from] + value;
                pending.push_back(to);
            }
        }
    }
    values
}
