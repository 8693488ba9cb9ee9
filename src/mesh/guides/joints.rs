//! Where two patches of a plane boundary meet: a bend, or the border between two walls.
//!
//! A joint outlasts the facets beside it, so a contact point that has receded past one finds it again.

use super::shape::Shape;
use super::{Guides, NO_PATCH};
use crate::fem::Point;
use crate::mesh::{DryForm, DryPart, Mesh};

/// A point this near a joint is on it.
const ROUND_OFF: f64 = 1e-12;
/// A dry part joins what it starts this near, which allows for single precision.
const WIDEST_GAP: f64 = 1e-4;
/// A point is past a joint only while its chord from there has at least this cosine with the tangent.
/// Otherwise it may have come round a closed wall from behind.
const LEAST_ALIGNMENT: f64 = 0.9;

/// Its two sides come in the boundary's order, with the liquid on the left.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Joint {
    pub point: Point,
    pub patches: [u32; 2],
    pub boundaries: [u32; 2],
}

/// A joint as a contact point sees it: with the side that the mesh wets first.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ahead {
    pub joint: Joint,
    /// Of each side at the joint, pointing away from the liquid.
    pub tangents: [Point; 2],
    /// The angle by which the wall falls away: positive at an edge, and negative in a corner.
    pub turn: f64,
}

impl Guides {
    /// Takes the joints from a plane mesh, unless they are known already.
    pub fn note_joints(&mut self, mesh: &Mesh) {
        if mesh.dim != 2 || !self.joints.is_empty() {
            return;
        }
        let (fixed, mut leaving) = (
            || mesh.facets.iter().filter(|it| it.patch != NO_PATCH),
            vec![None; mesh.vertex_count],
        );
        fixed().for_each(|it| leaving[it.nodes[0] as usize] = Some(it));
        self.joints.extend(fixed().filter_map(|before| {
            let after = leaving[before.nodes[1] as usize].filter(|it| it.patch != before.patch)?;
            Some(Joint {
                point: mesh.points[before.nodes[1] as usize],
                patches: [before.patch, after.patch],
                boundaries: [before.boundary, after.boundary],
            })
        }));
    }

    /// Continues the walls of a plane mesh past its contact points, by the `parts` that join there.
    /// Returns the boundary of one that does not.
    pub fn add_dry_parts(&mut self, mesh: &Mesh, parts: &[DryPart]) -> Option<u32> {
        let (mut left, is_free): (Vec<&DryPart>, _) = (parts.iter().collect(), |vertex: u32| {
            mesh.facets.iter().any(|it| it.patch == NO_PATCH && it.nodes[..2].contains(&vertex))
        });
        let fixed = mesh
            .facets
            .iter()
            .filter(|it| it.patch != NO_PATCH && mesh.dim == 2 && !parts.is_empty());
        for (facet, end) in
            fixed.flat_map(|it| [(it, 0), (it, 1)]).filter(|(it, end)| is_free(it.nodes[*end]))
        {
            let mut last = (mesh.points[facet.nodes[end] as usize], facet.patch, facet.boundary);
            let joins = |part: &DryPart, at: &Point| {
                [0, part.points.len() - 1]
                    .into_iter()
                    .find(|&end| (part.points[end] - at).norm() < WIDEST_GAP)
            };
            while let Some((index, first)) =
                left.iter().enumerate().find_map(|(k, it)| Some((k, joins(it, &last.0)?)))
            {
                let (part, mut points) = (left[index], left[index].points.clone());
                left.remove(index);
                if first > 0 {
                    points.reverse();
                }
                points[0] = last.0;
                let step = if part.form == DryForm::Curve { points.len() - 1 } else { 1 };
                for run in points.windows(step + 1).step_by(step) {
                    let (mut sides, patch) = ([(last.1, last.2); 2], self.shapes.len() as u32);
                    sides[end] = (patch, part.boundary);
                    self.joints.push(Joint {
                        point: run[0],
                        patches: sides.map(|it| it.0),
                        boundaries: sides.map(|it| it.1),
                    });
                    self.shapes.push(Shape::through(if end == 1 {
                        run.to_vec()
                    } else {
                        run.iter().rev().copied().collect()
                    }));
                    last = (run[step], patch, part.boundary);
                }
            }
        }
        left.first().filter(|_| mesh.dim == 2).map(|it| it.boundary)
    }

    pub fn joints(&self) -> &[Joint] {
        &self.joints
    }

    /// The joint at the end of a patch, or else at its start, if both of its sides are `walls`.
    pub fn ahead(&self, patch: u32, is_end: bool, walls: impl Fn(usize) -> bool) -> Option<Ahead> {
        let mut joint = *self.joints.iter().find(|it| it.patches[usize::from(!is_end)] == patch)?;
        if !joint.boundaries.iter().all(|&it| walls(it as usize)) {
            return None;
        }
        if !is_end {
            joint.patches.reverse();
            joint.boundaries.reverse();
        }
        let [wet, dry] = joint.patches.map(|it| self.nearest(it, &joint.point));
        let normals = [wet?.normal, dry?.normal];
        let tangents = normals.map(|it| Point::z().cross(&it) * if is_end { 1.0 } else { -1.0 });
        let turn = tangents[1].dot(&normals[0]).atan2(tangents[1].dot(&tangents[0]));
        Some(Ahead { joint, tangents, turn })
    }
}

impl Ahead {
    /// The side whose guide is nearer to a point; the first, if they are alike.
    fn nearer_side(&self, guides: &Guides, point: &Point) -> usize {
        let [wet, dry] = self
            .joint
            .patches
            .map(|it| guides.nearest(it, point).map_or(f64::MAX, |it| it.distance.abs()));
        usize::from(dry < wet - ROUND_OFF)
    }

    /// How far a point of the wall is past the joint; negative before it.
    pub fn distance(&self, guides: &Guides, point: &Point) -> f64 {
        let chord = point - self.joint.point;
        let is_along =
            |side: usize| chord.dot(&self.tangents[side]) > LEAST_ALIGNMENT * chord.norm();
        let is_past = is_along(1) && (is_along(0) || self.nearer_side(guides, point) == 1);
        if is_past { chord.norm() } else { -chord.norm() }
    }

    /// Where a contact point gets to by a step along either side, which goes on round the joint.
    pub fn slide(&self, guides: &Guides, from: &Point, to: &Point) -> Point {
        let Joint { point: corner, patches, .. } = self.joint;
        if self.distance(guides, from) < -2.0 * (to - from).norm() {
            return guides.project(patches[0], to);
        }
        let side = self.nearer_side(guides, to);
        let along = (to - corner).dot(&self.tangents[side]);
        match usize::from(along > 0.0) {
            _ if along.abs() < ROUND_OFF => corner,
            own if own == side => guides.project(patches[own], to),
            own => guides.project(patches[own], &(corner + along * self.tangents[own])),
        }
    }
}
