//! A pinned line gives way when the surface beside it lies down on the wall, and the liquid rolls on.

use crate::analysis::rigid;
use crate::physics::problem::BoundaryKind::{Inflow, Outflow};
use crate::physics::problem::{Boundary, Model, Wetting};
use crate::space::Solution;

/// The line then advances at this angle. Its force cannot tell one much nearer to 180°, since the
/// cosine is then within the mesh's error of −1.
const ROLLING_DEGREES: f64 = 176.0;
/// A search that ends at an angle above this has ended at the wall.
const LYING_DEGREES: f64 = 160.0;

fn can_roll(model: &Model, wall: usize) -> bool {
    let Boundary { wetting, is_sharp, is_driven, .. } = model.boundaries[wall];
    model.is_wall(wall) && wetting.is_none() && !is_sharp && !is_driven
}

/// Whether the surface of a closed liquid lies down beside a line that could roll. With an opening,
/// the wall is far more likely a nozzle.
pub(super) fn lies_down(model: &Model, solution: &Solution) -> bool {
    if model.volume.is_none() || model.has(Inflow) || model.has(Outflow) {
        return false;
    }
    let is_guided = |index: usize| model.guides.is_known(solution.space.mesh.facets[index].patch);
    let [surface, walls] = [
        solution.area_normals(|it| model.free[it]),
        solution.area_normals(|it| can_roll(model, it)),
    ];
    solution.facets(|it| can_roll(model, it)).all(is_guided)
        && surface
            .iter()
            .zip(&walls)
            .any(|(surface, wall)| surface.angle(&-wall).to_degrees() > LYING_DEGREES)
}

/// `origin` is where the search began.
pub(super) fn unpin(model: &mut Model, origin: &Solution) {
    let cosines = [Wetting::PINNED[0], ROLLING_DEGREES.to_radians().cos()];
    for wall in 0..model.boundaries.len() {
        if can_roll(model, wall) {
            model.boundaries[wall].wetting =
                Some(Wetting { cosines, has_hysteresis: true, ..Wetting::default() });
        }
    }
    model.rigid = rigid::unopposed(model, origin);
}
