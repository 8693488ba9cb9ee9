//! Signs in a solution that its cells do not resolve it, or that its set-up has no bound.

use crate::assembly::{Equations, Evaluation};
use crate::fem::{Point, Rule};
use crate::physics::boundaries::Passage;
use crate::physics::problem::BoundaryKind::Outflow;
use crate::physics::problem::{Model, SOURCE, VELOCITY};
use crate::space::Solution;

/// Tension and viscosity keep a surface smooth, and wetting sets its angle. The equations impose these
/// as forces, so a slope that misses by more than this, in radians, shows that the cells are too large.
const NOTABLE_ANGLE: f64 = 0.15;
/// A low meniscus is lost sooner: with a miss of this angle...
const LEAST_ANGLE: f64 = 0.02;
/// ...if that is more than this share of the angle by which its facet turns.
const SHARE_OF_TURN: f64 = 0.3;
/// The norm of ∇·u, over that of ∇u, is the part of the flow's error that needs no finer mesh to be
/// seen. Beyond this share, results are wrong by per cents.
const NOTABLE_DIVERGENCE: f64 = 0.06;
/// No gradient counts as less than this times the greatest speed, or a plug flow would have no scale.
const LEAST_GRADIENT: f64 = 0.3;
/// Of the cells that touch no boundary, about this many are looked at.
const INNER_SAMPLES: usize = 200;
/// Round-off and the tolerance leave a slower flow than this, in the solver's unit, with no shape.
const LEAST_SPEED: f64 = 1e-6;

pub(super) const ROLLED: &str = "The surface lay down on a wall beside its pinned line, and has rolled onto it. \
    If the wall ends at that line, set its \"sharp_edge\".";

/// A vertex at which the surface's slope is wrong.
pub(super) struct Flaw {
    pub vertex: usize,
    angle: f64,
    is_at_line: bool,
}

pub(super) fn surface_flaws(equations: &Equations, evaluation: &Evaluation) -> Vec<Flaw> {
    let Equations { model, solution, layout, loads } = *equations;
    let (numbering, dim, mut flaws) = (solution.space.nodes(), solution.dim(), Vec::new());
    for nodes in layout.skin.surface().iter().map(|&index| numbering.facet_nodes(index)) {
        let normal = |a: usize| {
            numbering.facet.at(Rule::Nodes)[a].area_normal(dim, solution.points(), nodes)
        };
        for (a, slot) in layout.skin.slots(&nodes[..dim]).enumerate() {
            let (it, mean) = (&layout.skin.nodes[slot], evaluation.sums[slot].normal);
            let mut note = |angle: f64, least: f64, is_at_line: bool| {
                flaws.extend((angle > least).then_some(Flaw {
                    vertex: it.node,
                    angle,
                    is_at_line,
                }));
            };
            note(2.0 * normal(a).angle(&mean), NOTABLE_ANGLE, false);
            for (patch, law) in
                loads.laws(slot).filter(|_| layout.skin.moves[it.node] && model.tension > 0.0)
            {
                let is_on_wall =
                    it.touches.iter().any(|on| on.patch == patch && model.is_wall(on.boundary));
                if law.is_dynamic() || law.is_near_border() || !is_on_wall {
                    continue;
                }
                // A moving line bends the surface on all scales, by about its capillary number.
                let viscous_turn = law.wall_velocity.norm() / law.tension.value;
                let angle = mean.angle(&-law.foot.normal);
                let nearest = angle.cos().clamp(law.cosines[1].value, law.cosines[0].value).acos();
                let turn = (0..dim).map(|b| normal(b).angle(&mean)).fold(0.0, f64::max);
                note(
                    (angle - nearest).abs(),
                    (SHARE_OF_TURN * turn).max(viscous_turn).clamp(LEAST_ANGLE, NOTABLE_ANGLE),
                    true,
                );
            }
        }
    }
    flaws
}

/// The warning for the worst flaw.
pub(super) fn unresolved_surface(equations: &Equations, evaluation: &Evaluation) -> Option<String> {
    let order =
        |a: &Flaw, b: &Flaw| a.is_at_line.cmp(&b.is_at_line).then(a.angle.total_cmp(&b.angle));
    let worst = surface_flaws(equations, evaluation).into_iter().max_by(order)?;
    Some(format!(
        "The surface {} {:.0}° near {}, since the cells there are too large for its shape. Make them \
         smaller, or set \"accuracy\".",
        if worst.is_at_line { "misses its contact angle by" } else { "has a kink of" },
        worst.angle.to_degrees(),
        equations
            .model
            .units
            .place(&equations.solution.points()[worst.vertex], equations.model.dim())
    ))
}

/// Of a flow that its cells do not resolve.
///
/// In time, thin vortex sheets leave noise that is large in the gradient and small in the velocity.
/// It counts there by the velocity that it makes across a cell, against the run's `usual` speed.
pub(super) fn unresolved_flow(model: &Model, solution: &Solution, usual: f64) -> Option<String> {
    let (mesh, speed) = (&solution.space.mesh, solution.peak(VELOCITY));
    if speed < LEAST_SPEED * model.response_time().recip() {
        return None;
    }
    let mut is_outer = vec![false; mesh.vertex_count];
    mesh.facets
        .iter()
        .flat_map(|it| &it.nodes[..mesh.dim])
        .for_each(|&it| is_outer[it as usize] = true);
    let (stride, velocity) = (1 + mesh.cell_count() / INNER_SAMPLES, solution.vectors(VELOCITY));
    let (mut divergence, mut whole, mut worst) = (0.0, 0.0, (0.0, Point::zeros()));
    for (index, cell) in mesh.cells().enumerate() {
        let weight = match cell[..=mesh.dim].iter().any(|&it| is_outer[it as usize]) {
            true => 1.0,
            false if index % stride == 0 => stride as f64,
            false => continue,
        };
        let nodes = solution.space.nodes().cell_nodes(index);
        let size = (mesh.points[cell[0] as usize] - mesh.points[cell[1] as usize]).norm();
        let least = (LEAST_GRADIENT * speed).max(usual / size);
        for (shape, point, volume) in solution.cell_points(index, model.geometry) {
            let inverse = shape
                .jacobian(mesh.dim, solution.points(), nodes)
                .try_inverse()
                .unwrap_or_default();
            let mut gradient = shape.tangents(velocity, nodes) * inverse;
            if model.is_axisymmetric() {
                gradient[(2, 2)] = shape.vector(velocity, nodes).x / point.x;
            }
            // A volume that is made to change has a uniform source.
            let part = volume * (gradient.trace().abs() - solution.global(SOURCE).abs()).powi(2);
            divergence += weight * part;
            whole += weight * volume * gradient.norm_squared().max(least * least);
            if part > worst.0 {
                worst = (part, point);
            }
        }
    }
    let share = (divergence / whole).sqrt();
    (share > NOTABLE_DIVERGENCE).then(|| {
        format!(
            "The cells do not resolve the flow: its divergence shows an error of {:.0} %, most of all \
             near {}. Make the cells smaller there.",
            100.0 * share,
            model.units.place(&worst.1, mesh.dim)
        )
    })
}

/// Of liquid that enters so fast that it has not been given the pressure that was set.
pub(super) fn throttled_entrance(equations: &Equations) -> Option<String> {
    let Equations { model, solution, loads, .. } = *equations;
    let (boundary, _) =
        loads.entrance_allowance.iter().enumerate().find(|&(index, &allowance)| {
            let it = &model.boundaries[index];
            it.kind == Outflow
                && !it.is_reservoir
                && 0.5 * model.density * Passage::through(index, model, solution).inward.powi(2)
                    > allowance
        })?;
    Some(format!(
        "Liquid entered through the outflow \"{}\" faster than the problem's stresses could drive it \
         from rest, so its pressure there was lowered. If it comes from rest, set \"reservoir\" to 1.",
        solution.space.mesh.boundary_names[boundary]
    ))
}

/// Of an outflow that liquid enters along the surface, though it leaves below or has no pressure to enter by.
/// What lies beyond the opening then decides the state, as it does for a film too thick to be drawn.
pub(super) fn reversed_outlet(equations: &Equations) -> Option<String> {
    let Equations { model, solution, layout, .. } = *equations;
    let (velocity, least) = (solution.vectors(VELOCITY), LEAST_SPEED / model.response_time());
    let mut rim =
        layout.skin.moving().flat_map(|(_, it)| it.touches.iter().map(|on| (it.node, on)));
    let (_, touch) = rim.find(|(node, on)| {
        model.boundaries[on.boundary].kind == Outflow
            && velocity[*node].dot(&on.normal.normalize()) < -least
            && (model.boundaries[on.boundary].follows_surface
                || Passage::through(on.boundary, model, solution).rate > 0.0)
    })?;
    Some(format!(
        "Liquid flows back in through the outflow \"{}\", along the surface. Such a state depends on \
         what lies beyond, and may be unstable. Move the opening, or start from a thinner layer.",
        solution.space.mesh.boundary_names[touch.boundary]
    ))
}

/// A line may go this far on a guess, which moves its results by far less.
const LEAST_GUESS: f64 = 0.01;

/// Of a line that has left the part of a curved wall, or of a border between walls, that is known.
pub(super) fn guessed_wall(equations: &Equations) -> Option<String> {
    let Equations { model, solution, layout, loads } = *equations;
    loads.lines.iter().find_map(|(&(slot, patch), law)| {
        let (it, guides) = (&layout.skin.nodes[slot], &model.guides);
        let point = solution.points()[it.node];
        let beside = guides.beside(patch, &point, &law.foot.normal).filter(|_| law.is_near_border());
        let (what, advice) = match beside {
            Some(it) if it.beyond > LEAST_GUESS => ("the border of wall", "one wall an angle field"),
            _ if guides.guessed_length(patch, &point) > LEAST_GUESS && law.border.side <= 0.0 => ("the shape of wall", "the wall its \"shape\""),
            _ => return None,
        };
        Some(format!(
            "The contact line has left the part where {what} \"{}\" is known, and follows a guess near {}. Give {advice}.",
            solution.space.mesh.boundary_names[it.touches.iter().find(|on| on.patch == patch)?.boundary],
            model.units.place(&point, model.dim())
        ))
    })
}
