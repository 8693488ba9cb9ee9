//! Signs in a solution that its cells do not resolve it, or that its set-up has no bound.

use crate::assembly::{Equations, Evaluation};
use crate::fem::{Point, Rule};
use crate::physics::problem::BoundaryKind::{Outflow, Wall};
use crate::physics::problem::{VELOCITY, Wetting};

/// Tension makes a surface smooth, and gives it its contact angle. The equations impose both only
/// as forces, so a slope that misses by more than this, in radians, shows that the cells are too large.
const NOTABLE_ANGLE: f64 = 0.15;

/// The largest of some angles, and where it is.
type Miss = (f64, Point);

fn worst(misses: impl Iterator<Item = Miss>) -> Option<Miss> {
    misses.filter(|it| it.0 > NOTABLE_ANGLE).max_by(|a, b| a.0.total_cmp(&b.0))
}

/// Of a surface that its cells do not resolve.
pub(super) fn unresolved_surface(equations: &Equations, evaluation: &Evaluation) -> Option<String> {
    let model = equations.model;
    let describe = |what: &str, (angle, place): Miss| {
        format!(
            "The surface {what} {:.0}° near {}, since the cells there are too large for its shape. \
             Make them smaller, or set \"accuracy\".",
            angle.to_degrees(),
            model.units.place(&place, model.dim())
        )
    };
    let of_line = angle_miss(equations, evaluation).filter(|_| model.tension > 0.0);
    (of_line.map(|it| describe("misses its contact angle by", it)))
        .or_else(|| sharpest_kink(equations, evaluation).map(|it| describe("has a kink of", it)))
}

fn angle_miss(equations: &Equations, evaluation: &Evaluation) -> Option<Miss> {
    let Equations { model, solution, layout, .. } = *equations;
    let touches = layout
        .skin
        .moving()
        .flat_map(|(slot, it)| it.touches.iter().map(move |on| (slot, it.node, on)));
    worst(touches.filter_map(|(slot, node, touch)| {
        let (boundary, point) = (&model.boundaries[touch.boundary], solution.points()[node]);
        let Wetting { middle, half_range } = boundary.wetting.filter(|_| boundary.kind == Wall)?;
        let angle = evaluation.sums[slot].normal.angle(&-touch.support(model, &point).foot.normal);
        let nearest = angle.cos().clamp(middle - half_range, middle + half_range).acos();
        Some(((angle - nearest).abs(), point))
    }))
}

/// Twice the angle between a facet's normal at a vertex and the mean of all there.
fn sharpest_kink(equations: &Equations, evaluation: &Evaluation) -> Option<Miss> {
    let Equations { solution, layout, .. } = *equations;
    let (numbering, dim) = (solution.space.nodes(), solution.dim());
    worst(layout.skin.surface().iter().flat_map(|&index| {
        let nodes = numbering.facet_nodes(index);
        let vertices = layout.skin.slots(&nodes[..dim]).zip(numbering.facet.at(Rule::Nodes));
        vertices.map(move |(slot, shape)| {
            let own = shape.area_normal(dim, solution.points(), nodes);
            let point = solution.points()[layout.skin.nodes[slot].node];
            (2.0 * own.angle(&evaluation.sums[slot].normal), point)
        })
    }))
}

/// Of liquid that enters so fast that it has not been given the pressure that was set.
pub(super) fn throttled_entrance(equations: &Equations) -> Option<String> {
    let Equations { model, solution, layout, loads } = *equations;
    let mut touches =
        layout.skin.nodes.iter().flat_map(|it| it.touches.iter().map(|on| (it.node, on)));
    let (_, touch) = touches.find(|(node, on)| {
        let boundary = &model.boundaries[on.boundary];
        let allowance = loads.entrance_allowance.get(on.boundary);
        allowance.filter(|_| boundary.kind == Outflow && !boundary.is_reservoir).is_some_and(
            |&it| {
                let inward = solution.vectors(VELOCITY)[*node].dot(&on.normal.normalize()).min(0.0);
                0.5 * model.density * inward * inward > it
            },
        )
    })?;
    Some(format!(
        "Liquid entered through the outflow \"{}\" faster than the problem's stresses could drive it \
         from rest, so its pressure there was lowered. If it comes from rest, set \"reservoir\" to 1.",
        solution.space.mesh.boundary_names[touch.boundary]
    ))
}
