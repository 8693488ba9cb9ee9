//! The borders between named walls that lie on one smooth surface in 3D.
//!
//! Such walls share a patch, so the mesh slides over their border, and a point's wall follows from its
//! place. Beyond the part that was wet at first, a border goes on along its tangent.

use super::{Guides, NO_PATCH};
use crate::fem::Point;
use crate::fem::basis::edges;
use crate::mesh::{Facet, Mesh};
use std::collections::BTreeMap;

/// Two guides are one surface if the nodes of each are this near the other.
const SAME_SURFACE: f64 = 1e-6;

/// One edge of a border: a parabola, with the first of its walls on the left as seen from the solid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Seam {
    /// Its start, its end and its middle.
    pub nodes: [Point; 3],
    pub patch: u32,
    pub boundaries: [u32; 2],
    /// At each end, whether the border is known no further.
    pub is_open: [bool; 2],
}

/// Where a point of a wall lies beside the nearest border.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Beside {
    pub boundaries: [u32; 2],
    /// Positive on the second wall.
    pub distance: f64,
    /// Its gradient.
    pub direction: Point,
    /// How far along the border's tangent it lies from the part that is known.
    pub beyond: f64,
}

impl Beside {
    pub fn boundary(&self) -> usize {
        self.boundaries[usize::from(self.distance > 0.0)] as usize
    }
}

impl Guides {
    /// Gives one patch to neighbouring walls of one shape, if `joins` says so for their boundaries.
    /// Returns whether there were any.
    pub fn join_walls(&mut self, mesh: &mut Mesh, joins: impl Fn([u32; 2]) -> bool) -> bool {
        let mut by_edge: BTreeMap<u32, Vec<(usize, usize)>> = BTreeMap::new();
        for (index, facet) in
            mesh.facets.iter().enumerate().filter(|it| mesh.dim == 3 && it.1.patch != NO_PATCH)
        {
            (0..3).for_each(|edge| {
                by_edge.entry(facet.nodes[3 + edge]).or_default().push((index, edge))
            });
        }
        let (mut found, mut verdicts) = (Vec::new(), BTreeMap::new());
        for pair in by_edge.values() {
            let &[(index, edge), (other, _)] = &pair[..] else { continue };
            let [left, right] = [index, other].map(|it| mesh.facets[it]);
            let (patches, boundaries) =
                ([left.patch, right.patch], [left.boundary, right.boundary]);
            if left.boundary != right.boundary
                && left.patch != right.patch
                && joins(boundaries)
                && *verdicts.entry(patches).or_insert_with(|| self.are_one_surface(mesh, patches))
            {
                let nodes =
                    [edges(2)[edge][0], edges(2)[edge][1], 3 + edge].map(|it| left.nodes[it]);
                found.push((nodes, patches, boundaries));
            }
        }
        let count = |vertex: u32| found.iter().filter(|it| it.0[..2].contains(&vertex)).count();
        self.seams.extend(found.iter().map(|&(nodes, patches, boundaries)| Seam {
            nodes: nodes.map(|it| mesh.points[it as usize]),
            patch: patches[0],
            boundaries,
            is_open: [0, 1].map(|end| count(nodes[end]) == 1 && is_on_rim(mesh, nodes[end])),
        }));
        let links = found.iter().map(|it| it.1.map(|patch| patch as usize));
        let joined = crate::mesh::components(self.shapes.len(), links);
        let patches = mesh
            .facets
            .iter_mut()
            .map(|it| &mut it.patch)
            .chain(self.seams.iter_mut().map(|it| &mut it.patch));
        patches.filter(|it| **it != NO_PATCH).for_each(|it| *it = joined[*it as usize] as u32);
        !found.is_empty()
    }

    fn are_one_surface(&self, mesh: &Mesh, patches: [u32; 2]) -> bool {
        let mut nodes = mesh
            .facets
            .iter()
            .filter(|it| patches.contains(&it.patch))
            .flat_map(|it| &it.nodes[..3]);
        nodes.all(|&node| {
            let feet = patches.map(|patch| self.nearest(patch, &mesh.points[node as usize]));
            feet.iter().all(|it| it.is_some_and(|it| it.distance.abs() < SAME_SURFACE))
        })
    }

    pub fn seams(&self) -> &[Seam] {
        &self.seams
    }

    /// `None` if the patch has no border. `normal` is the wall's, out of the liquid.
    pub fn beside(&self, patch: u32, point: &Point, normal: &Point) -> Option<Beside> {
        let feet =
            self.seams.iter().filter(|it| it.patch == patch).map(|it| (it, it.nearest(point)));
        let across =
            |(foot, tangent, _): &(Point, Point, f64)| (point - foot).dot(&tangent.cross(normal));
        // At a corner of the border two edges are as near, and the one that faces the point knows its side.
        let rank = |it: &(Point, Point, f64)| (point - it.0).norm() - 1e-6 * across(it).abs();
        let (seam, foot) = feet.min_by(|a, b| rank(&a.1).total_cmp(&rank(&b.1)))?;
        let (arm, side) = (point - foot.0, across(&foot));
        let is_abreast = arm.dot(&foot.1).abs() < 0.1 * arm.norm() + f64::EPSILON.sqrt();
        let (distance, direction) = match is_abreast {
            true => (side, foot.1.cross(normal).normalize()),
            false => (arm.norm().copysign(side), arm.normalize() * side.signum()),
        };
        Some(Beside { boundaries: seam.boundaries, distance, direction, beyond: foot.2 })
    }

    /// The wall that a point of a facet lies on.
    pub fn wall_at(&self, facet: &Facet, point: &Point, normal: &Point) -> usize {
        self.beside(facet.patch, point, normal).map_or(facet.boundary as usize, |it| it.boundary())
    }

    /// Gives each facet the wall under its centre. Returns whether any has changed.
    pub fn name_facets(&self, mesh: &mut Mesh) -> bool {
        let mut has_changed = false;
        for index in (0..mesh.facets.len()).filter(|_| !self.seams.is_empty()) {
            let facet = mesh.facets[index];
            let centre =
                facet.nodes[3..].iter().map(|&it| mesh.points[it as usize]).sum::<Point>() / 3.0;
            let wall =
                self.wall_at(&facet, &centre, &mesh.facet_normal(&facet, 3).normalize()) as u32;
            has_changed |= std::mem::replace(&mut mesh.facets[index].boundary, wall) != wall;
        }
        has_changed
    }
}

fn is_on_rim(mesh: &Mesh, vertex: u32) -> bool {
    mesh.facets.iter().any(|it| it.patch == NO_PATCH && it.nodes[..3].contains(&vertex))
}

impl Seam {
    /// The nearest point, the unit tangent there, and how far that is beyond an open end.
    fn nearest(&self, point: &Point) -> (Point, Point, f64) {
        let [start, end, middle] = self.nodes;
        let (chord, bend) = (end - start, 2.0 * (start + end) - 4.0 * middle);
        let at = |t: f64| (middle + t * (chord + t * bend), chord + 2.0 * t * bend);
        let t = (0..4).fold(0.0, |t: f64, _| {
            let (foot, velocity) = at(t);
            (t + velocity.dot(&(point - foot)) / velocity.norm_squared()).clamp(-0.5, 0.5)
        });
        let (foot, tangent) = (at(t).0, at(t).1.normalize());
        let is_open = t.abs() == 0.5 && self.is_open[usize::from(t > 0.0)];
        let beyond = if is_open { tangent.dot(&(point - foot)) } else { 0.0 };
        (foot + beyond * tangent, tangent, beyond.abs())
    }
}
