//! Keeping the contact lines on their walls: past joints, up to borders, and on shapes that are sampled.

use super::discrete::Discrete;
use crate::Error;
use crate::assembly::Host;
use crate::failure::{Attempt, Failure};
use crate::fem::Point;
use crate::mesh::{Guides, MOST_SPAN};
use crate::physics::problem::{LineBorder, LineLaw, Model, ON_BORDER, SkinNode, Source, WallField};
use crate::space::Solution;
use std::collections::BTreeMap;
use std::sync::Arc;

/// A step may take a node this many of its sides past a border, from where it is then put back on it.
const MOST_OVERSHOOT: f64 = 0.3;
/// A line runs along a border if their normals have at least this cosine.
const ALONG_BORDER: f64 = 0.7;
/// Within so many sides of a joint, a wall's guide does not say where the solid is.
const NEAR_JOINT: f64 = 3.0;
/// No step that can be trusted moves a line this far.
const MOST_RADIUS: f64 = 4.0;
/// A host is asked for about so many points at once.
const POINTS_A_CALL: usize = 1 << 16;

impl LineLaw {
    /// How far a shift takes the node toward a border that it has yet to reach, and that could stop it.
    fn approach(&self, shift: &Point) -> Option<f64> {
        let LineBorder { distance, direction, .. } = self.border;
        let can_stop = distance.abs() > ON_BORDER * self.size
            && direction.dot(&self.outward).abs() > ALONG_BORDER;
        can_stop.then(|| -direction.dot(shift) * distance.signum())
    }
}

impl Discrete<'_> {
    fn laws(&self, slot: usize) -> impl Iterator<Item = &LineLaw> {
        self.evaluated.iter().flat_map(move |it| it.loads.laws(slot).map(|it| it.1))
    }

    /// By what factor a node's shift goes too far past a border or a joint.
    pub(super) fn overshoot(&self, slot: usize, shift: &Point) -> f64 {
        let of_law = |law: &LineLaw| {
            let LineBorder { distance, direction, is_joint, .. } = law.border;
            let span =
                direction.dot(shift) / (MOST_SPAN * law.size - distance).max(ON_BORDER * law.size);
            let reach =
                law.approach(shift).unwrap_or(0.0) / (distance.abs() + MOST_OVERSHOOT * law.size);
            reach.max(if is_joint { span } else { 0.0 })
        };
        self.laws(slot).map(of_law).fold(0.0, f64::max)
    }

    /// Where a node of a line gets to on its walls. It stops on a border, where its law decides anew.
    pub(super) fn slide(&self, slot: usize, node: &SkinNode, from: &Point, mut to: Point) -> Point {
        for law in self.laws(slot) {
            let LineBorder { distance, direction, .. } = law.border;
            let excess = law.approach(&(to - from)).map_or(0.0, |it| it - distance.abs());
            to += direction * (excess.max(0.0) * distance.signum());
        }
        match node.touches[0].ahead(&self.model) {
            Some(ahead) => ahead.slide(&self.model.guides, from, &to),
            None => {
                let patches: Vec<u32> = node.touches.iter().map(|on| on.patch).collect();
                self.model.guides.project_on_all(&patches, &to)
            }
        }
    }

    /// By boundary, whether the surface must keep out of its guide.
    pub(super) fn impassable_walls(&self, solution: &Solution) -> Vec<bool> {
        let model = &self.model;
        let mut walls: Vec<bool> = (0..model.boundaries.len())
            .map(|it| model.is_wall(it) && !model.boundaries[it].is_sharp)
            .collect();
        for it in self.layout.skin.nodes.iter().filter(|it| it.is_on_surface) {
            let ahead = it.touches.iter().filter_map(|on| on.ahead(model));
            for ahead in ahead.filter(|at| {
                at.turn != 0.0
                    && at.distance(&model.guides, &solution.points()[it.node])
                        > -NEAR_JOINT * it.size
            }) {
                ahead.joint.boundaries.iter().for_each(|&wall| walls[wall as usize] = false);
            }
        }
        walls
    }

    /// Samples the walls' shapes along the ways of the lines' nodes, from the present solution to `next`.
    pub(super) fn sample_shapes_toward(&mut self, next: &Solution) -> Attempt<()> {
        let mut balls: BTreeMap<(usize, u32), Vec<(Point, f64)>> = BTreeMap::new();
        for (_, it) in self
            .layout
            .skin
            .moving()
            .filter(|_| self.model.boundaries.iter().any(|it| it.has_shape))
        {
            let [from, to] = [&self.solution, next].map(|at| at.points()[it.node]);
            for on in it.touches.iter().filter(|on| self.model.guides.relief(on.patch).is_some()) {
                balls
                    .entry((on.boundary, on.patch))
                    .or_default()
                    .push((to, (to - from).norm() + 0.5 * it.size));
            }
        }
        balls.into_iter().try_for_each(|((boundary, patch), balls)| {
            cover(self.host, &mut self.model, boundary, patch, balls)
        })
    }

    /// A node of the surface that is inside a wall whose shape is given.
    pub(super) fn find_buried_node(&mut self, solution: &Solution) -> Attempt<Option<Point>> {
        let (model, skin) = (&self.model, &self.layout.skin);
        for wall in (0..model.boundaries.len())
            .filter(|&it| model.boundaries[it].has_shape && !model.boundaries[it].is_sharp)
        {
            let mut touches =
                skin.nodes.iter().flat_map(|it| it.touches.iter().map(|on| (it.node, on)));
            let depth = touches.find_map(|(node, on)| {
                let relief = model.guides.relief(on.patch).filter(|_| on.boundary == wall)?;
                Some(relief.steepness(&solution.points()[node])? * relief.spacing())
            });
            let points: Vec<Point> =
                skin.moving().map(|(_, it)| solution.points()[it.node]).collect();
            let values =
                self.host.evaluate(Source::Wall(wall, WallField::Shape), model.time, &points)?;
            if let Some(at) = values.iter().position(|&it| it < -depth.unwrap_or(f64::MAX)) {
                let on_wall = |it: &SkinNode| it.touches.iter().any(|on| on.boundary == wall);
                if skin.moving().zip(&values).any(|((_, it), &value)| {
                    on_wall(it) && value < -3.0 * depth.unwrap_or(f64::MAX)
                }) {
                    let name = &solution.space.mesh.boundary_names[wall];
                    return Err(Error::Argument(format!("The \"shape\" of wall \"{name}\" has changed during the call, and it may not move.")).into());
                }
                return Ok(Some(points[at]));
            }
        }
        Ok(None)
    }
}

/// Samples a wall's shape for its patch, within a radius of each centre.
pub(crate) fn cover(
    host: &mut dyn Host,
    model: &mut Model,
    boundary: usize,
    patch: u32,
    balls: Vec<(Point, f64)>,
) -> Attempt<()> {
    let Some(relief) = model.guides.relief(patch) else { return Ok(()) };
    if !balls.iter().all(|it| it.1 < MOST_RADIUS) {
        return Err(Failure::stalled());
    }
    let missing = relief.missing(balls.into_iter());
    let Some(count) = missing.first().map(|&it| relief.points_of(it).count()) else {
        return Ok(());
    };
    crate::linalg::ensure_memory(16 * count * missing.len(), "a wall's shape")?;
    let mut relief = relief.clone();
    for tiles in missing.chunks(POINTS_A_CALL / count) {
        let points: Vec<Point> = tiles.iter().flat_map(|&it| relief.points_of(it)).collect();
        let values =
            host.evaluate(Source::Wall(boundary, WallField::Shape), model.time, &points)?;
        tiles
            .iter()
            .zip(values.chunks_exact(count))
            .for_each(|(&tile, values)| relief.add(tile, values));
    }
    Guides::set_relief(Arc::make_mut(&mut model.guides), patch, relief);
    Ok(())
}
