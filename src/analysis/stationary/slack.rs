//! How freely tension may place the nodes within the sides of a plane surface.
//!
//! A side whose inner nodes may slide follows a curve with one more order of accuracy than one
//! whose nodes are evenly spread. Tension finds those places, as in the paper, but only where it
//! dwarfs the errors of the other stresses. The slack is its weight against the rubber band.

use crate::analysis::problem::Problem;
use crate::physics::problem::VELOCITY;

/// Without any spring, a node could slide freely along a straight side.
const MOST_SLACK: f64 = 2048.0;
/// Less than this changes too little to repay its steps.
const LEAST_SLACK: f64 = 32.0;

/// A power of two, so that the way to a state does not change it.
pub(super) fn wanted_slack(problem: &Problem) -> f64 {
    let (model, [_, size]) = (problem.model(), problem.layout().skin.size_range());
    let side_bond = size * size / model.tension;
    let capillary = problem.solution().peak(VELOCITY) / model.tension;
    let slack = (MOST_SLACK / side_bond.max(1.0)).min(capillary.recip()).log2().floor().exp2();
    // Only a curve has that gain.
    if model.dim() == 2 && size > 0.0 && slack >= LEAST_SLACK { slack } else { 0.0 }
}
