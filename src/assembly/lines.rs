//! The law of each node of the contact lines, from the wall that it has come to.

use super::wall_fields::WallFields;
use crate::failure::Attempt;
use crate::fem::{Point, Rule};
use crate::mesh::Ahead;
use crate::physics::number::Sample;
use crate::physics::problem::WallField::SlipLength;
use crate::physics::problem::{LineBorder, LineLaw, Loads, ON_BORDER, Skin, Touch};
use crate::space::Solution;
use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};

/// A joint that turns by less than this is left to the forces, which are more exact than the angle.
const LEAST_EDGE: f64 = 0.1;
/// A cosine that stops a node in the shortest step.
const BARRIER: f64 = 1e9;

/// A node of a line, before the host has been asked about it.
struct Site {
    key: (usize, u32),
    point: Point,
    wall: usize,
    law: LineLaw,
    neighbour: Option<Neighbour>,
}

/// The wall beyond the nearest joint or seam.
struct Neighbour {
    wall: usize,
    border: LineBorder,
    /// What an angle on it gains when it is measured from the node's own wall.
    turn: f64,
    /// Whether the line's angle shows that it cannot go there yet, whatever the node's inertia.
    is_barred: bool,
}

impl WallFields<'_> {
    /// `loads` have the tension and the walls' velocities already.
    pub fn line_laws(
        &mut self,
        skin: &Skin,
        solution: &Solution,
        loads: &Loads,
    ) -> Attempt<BTreeMap<(usize, u32), LineLaw>> {
        let (model, mut sites) = (self.model, Vec::new());
        for (slot, (size, normal)) in line_nodes(skin, solution) {
            let (it, point) = (&skin.nodes[slot], solution.points()[skin.nodes[slot].node]);
            for touch in
                it.touches.iter().filter(|on| model.boundaries[on.boundary].wetting.is_some())
            {
                let (tension, foot) = (
                    loads.tension.get(slot).copied().unwrap_or(Sample::constant(model.tension)),
                    touch.support(model, &point).foot,
                );
                let wall_velocity = loads.given_velocity(touch.boundary, slot);
                let law = LineLaw { foot, size, tension, wall_velocity, ..LineLaw::default() };
                let mut site = Site {
                    key: (slot, touch.patch),
                    point,
                    wall: touch.boundary,
                    law,
                    neighbour: None,
                };
                self.locate(&mut site, touch, &normal)?;
                let wall = site.law.foot.normal;
                site.law.outward =
                    (normal - wall * wall.dot(&normal)).try_normalize(0.0).unwrap_or_default();
                sites.push(site);
            }
        }
        sites.sort_by_key(|it| it.wall);
        for run in sites.chunk_by_mut(|a, b| a.wall == b.wall) {
            let (points, mut laws): (Vec<Point>, Vec<LineLaw>) =
                run.iter().map(|it| (it.point, it.law)).unzip();
            self.fill(run[0].wall, &points, &mut laws)?;
            run.iter_mut().zip(laws).for_each(|(site, law)| site.law = law);
        }
        for site in &mut sites {
            self.add_neighbour(site)?;
        }
        Ok(sites.into_iter().map(|it| (it.key, it.law)).collect())
    }

    /// Finds a site's wall, and the one next to it. `normal` is that of the surface.
    fn locate(&mut self, site: &mut Site, touch: &Touch, normal: &Point) -> Attempt<()> {
        let guides = &self.model.guides;
        if let Some(it) = guides.beside(touch.patch, &site.point, &site.law.foot.normal) {
            let border = LineBorder {
                distance: it.distance,
                direction: it.direction,
                side: if it.distance > 0.0 { 1.0 } else { -1.0 },
                ..LineBorder::default()
            };
            site.wall = it.boundary();
            site.neighbour = Some(Neighbour {
                wall: it.boundaries[usize::from(it.distance <= 0.0)] as usize,
                border,
                turn: 0.0,
                is_barred: false,
            });
        } else if let Some(ahead) = touch.ahead(self.model) {
            let mut distance = ahead.distance(guides, &site.point);
            let (mut side, mut is_barred) = (usize::from(distance > 0.0), false);
            if distance.abs() < ON_BORDER * site.law.size {
                let by_angle = self.side_by_angle(&ahead, normal)?;
                (side, is_barred) =
                    (by_angle.unwrap_or(side), by_angle.is_some() && ahead.turn.abs() > LEAST_EDGE);
                distance = (site.point - ahead.joint.point).dot(&ahead.tangents[side]);
            }
            let [own, other] = [side, 1 - side].map(|it| ahead.joint.boundaries[it] as usize);
            site.law.foot =
                guides.nearest(ahead.joint.patches[side], &site.point).unwrap_or(site.law.foot);
            let direction =
                Point::z().cross(&site.law.foot.normal) * if touch.is_end { 1.0 } else { -1.0 };
            let border = LineBorder {
                distance,
                direction,
                side: 2.0 * side as f64 - 1.0,
                is_joint: true,
                ..LineBorder::default()
            };
            site.wall = own;
            site.neighbour = Some(Neighbour {
                wall: other,
                border,
                turn: if side == 1 { -ahead.turn } else { ahead.turn },
                is_barred,
            });
        }
        Ok(())
    }

    /// On a joint that can hold it, a line belongs to the side that its angle is nearer to letting it
    /// onto. Its forces along that side then decide whether it goes.
    fn side_by_angle(&mut self, ahead: &Ahead, normal: &Point) -> Attempt<Option<usize>> {
        let mut limits = [0.0; 2];
        for (side, limit) in limits.iter_mut().enumerate() {
            let cosines =
                self.cosines(ahead.joint.boundaries[side] as usize, &[ahead.joint.point], false)?;
            *limit = cosines[0][side].clamp(-1.0, 1.0).acos() + ahead.turn * side as f64;
        }
        let Some(wet) = self.model.guides.nearest(ahead.joint.patches[0], &ahead.joint.point)
        else {
            return Ok(None);
        };
        let angle = (normal.dot(&ahead.tangents[0]).atan2(-normal.dot(&wet.normal)) + 0.5)
            .rem_euclid(TAU)
            - 0.5;
        Ok((limits[0] < limits[1]).then_some(usize::from(angle > 0.5 * (limits[0] + limits[1]))))
    }

    /// Makes the border with the next wall that of the law, unless a step in a field is nearer.
    fn add_neighbour(&mut self, site: &mut Site) -> Attempt<()> {
        let Some(Neighbour { wall, mut border, turn, is_barred }) = site.neighbour.take() else {
            return Ok(());
        };
        let step = &site.law.border;
        if step.direction != Point::zeros()
            && step.distance.abs() < border.distance.abs() - ON_BORDER * site.law.size
        {
            return Ok(());
        }
        let theirs =
            self.cosines(wall, &[site.point - border.distance * border.direction], false)?[0];
        for ((half, own), cosine) in border.half_falls.iter_mut().zip(site.law.cosines).zip(theirs)
        {
            let other = match cosine.acos() + turn {
                _ if is_barred => BARRIER * border.side,
                _ if cosine.abs() > 1.0 || turn == 0.0 => cosine,
                angle if (0.0..PI).contains(&angle) => angle.cos(),
                angle => -2.0 * angle.signum(),
            };
            *half = 0.5 * (other - own.value) * border.side;
        }
        site.law.border = border;
        Ok(())
    }

    /// For the facets on which it is not their wall's constant.
    pub fn slip_lengths(&mut self, solution: &Solution) -> Attempt<BTreeMap<usize, Vec<f64>>> {
        let (model, mut lengths) = (self.model, BTreeMap::new());
        let mut by_wall: BTreeMap<usize, Vec<(usize, usize, Point)>> = BTreeMap::new();
        let varies = |it: usize| model.boundaries[it].varies || !model.guides.seams().is_empty();
        for index in solution.facets(|it| {
            model.has_flow && model.is_wall(it) && !model.boundaries[it].sticks() && varies(it)
        }) {
            let facet = &solution.space.mesh.facets[index];
            for (q, at) in solution.facet_points(index, model.geometry).enumerate() {
                let wall = model.guides.wall_at(facet, &at.position, &at.area.normalize());
                // Where the mesh slips, it cannot stick for a part of a facet.
                let wall =
                    if model.boundaries[wall].sticks() { facet.boundary as usize } else { wall };
                lengths
                    .entry(index)
                    .or_insert_with(Vec::new)
                    .push(model.boundaries[wall].slip_length);
                by_wall.entry(wall).or_default().push((index, q, at.position));
            }
        }
        for (wall, places) in by_wall {
            let points: Vec<Point> = places.iter().map(|it| it.2).collect();
            for ((index, q, _), value) in places
                .into_iter()
                .zip(self.checked(wall, SlipLength, &points)?.into_iter().flatten())
            {
                lengths.entry(index).and_modify(|it| it[q] = value);
            }
        }
        Ok(lengths)
    }
}

/// By slot of each node on a rim: the length of the surface's side there, and its unit normal.
fn line_nodes(skin: &Skin, solution: &Solution) -> BTreeMap<usize, (f64, Point)> {
    let (numbering, points, mut found) =
        (solution.space.nodes(), solution.points(), BTreeMap::new());
    for &index in skin.surface() {
        let nodes = numbering.facet_nodes(index);
        for own in skin.rims[index].iter().map(|rim| rim.nodes(numbering, solution.dim())) {
            let ends = if let [start, end, ..] = own[..] { [start, end] } else { [0, 1] };
            let size = (points[nodes[ends[0]] as usize] - points[nodes[ends[1]] as usize]).norm();
            for (a, slot) in own.into_iter().filter_map(|a| Some((a, skin.slot(nodes[a])?))) {
                let normal =
                    numbering.facet.at(Rule::Nodes)[a].area_normal(solution.dim(), points, nodes);
                found.entry(slot).or_insert((size, Point::zeros())).1 += normal;
            }
        }
    }
    found.values_mut().for_each(|it| it.1 = it.1.normalize());
    found
}
