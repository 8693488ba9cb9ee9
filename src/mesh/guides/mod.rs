//! The shapes of the fixed boundaries, along which contact lines and mesh nodes slide.
//!
//! A mesh shows only the wetted part of a wall. Its guide continues it beyond that part.

mod joints;
mod numbers;
mod patches;
mod quadric;
mod relief;
mod seams;
mod shape;
mod sheet;
#[cfg(test)]
mod tests;

use super::{Border, Mesh, cell_quality};
use crate::fem::Point;
pub(crate) use joints::{Ahead, Joint};
use nalgebra::Matrix3;
pub(super) use patches::SHARP_ANGLE;
pub(crate) use relief::Relief;
pub(crate) use seams::Seam;
use shape::Shape;
use sheet::Sheet;
use std::sync::Arc;

/// The `patch` of a free facet.
pub(super) const NO_PATCH: u32 = u32::MAX;

/// Guides whose normals differ by less than this angle constrain a node in one direction only.
const LEAST_CREASE_ANGLE: f64 = 1e-6;

/// Newton's method finds a crease in a few steps; this only bounds the work where there is none.
const MAX_CREASE_STEPS: usize = 30;

/// The shape of each smooth patch of the boundaries that are not free.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Guides {
    shapes: Vec<Shape>,
    joints: Vec<Joint>,
    seams: Vec<Seam>,
}

/// Where a point lies with respect to a guide.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Foot {
    /// Signed: positive outside the liquid.
    pub distance: f64,
    /// The unit normal out of the liquid, which is the gradient of the distance.
    pub normal: Point,
    /// ∂normal/∂point.
    pub curvature: Matrix3<f64>,
}

impl Guides {
    /// Splits the boundaries that are not `free` into smooth patches, numbers the facets by
    /// them, and fits a shape to each. One that is no plane or quadric takes the curves of `border`,
    /// if it lies on them.
    pub fn fit(mesh: &mut Mesh, free: &[bool], border: &Border) -> Self {
        let patches = patches::fit_patches(mesh, free, border);
        mesh.facets.iter_mut().for_each(|facet| facet.patch = NO_PATCH);
        let mut shapes = Vec::with_capacity(patches.len());
        for (facets, shape) in patches {
            for facet in facets {
                mesh.facets[facet].patch = shapes.len() as u32;
            }
            shapes.push(shape);
        }
        Self { shapes, ..Self::default() }
    }

    /// With the facets of a solid `mesh` as the guides of what has none: each free boundary, which
    /// gets a patch, and each patch of unknown shape.
    pub(super) fn completed(&self, mesh: &mut Mesh, free: &[bool]) -> Self {
        let mut all = self.clone();
        for boundary in (0..free.len() as u32).filter(|&it| free[it as usize]) {
            let facets = mesh.facets.iter_mut().filter(|it| it.boundary == boundary);
            facets.for_each(|it| it.patch = all.shapes.len() as u32);
            all.shapes.push(Shape::Unknown);
        }
        for (patch, shape) in (0..).zip(&mut all.shapes).filter(|it| *it.1 == Shape::Unknown) {
            let facets = mesh.facets.iter().filter(|it| it.patch == patch);
            *shape = Shape::Sheet(Arc::new(Sheet::new(mesh, facets)));
        }
        all
    }

    pub fn patch_count(&self) -> usize {
        self.shapes.len()
    }

    pub fn relief(&self, patch: u32) -> Option<&Relief> {
        if let Some(Shape::Relief(relief)) = self.shapes.get(patch as usize) {
            Some(relief)
        } else {
            None
        }
    }

    pub fn set_relief(&mut self, patch: u32, relief: Relief) {
        self.shapes[patch as usize] = Shape::Relief(relief);
    }

    /// How far a point is past the end of a guide that is known only from the nodes of a mesh.
    pub fn guessed_length(&self, patch: u32, point: &Point) -> f64 {
        match self.shapes.get(patch as usize) {
            Some(Shape::Spline(spline)) => spline.nearest(point).distance,
            _ => 0.0,
        }
    }

    pub fn is_known(&self, patch: u32) -> bool {
        self.shapes.get(patch as usize).is_some_and(|it| !matches!(it, Shape::Unknown))
    }

    pub fn is_plane(&self, patch: u32) -> bool {
        matches!(self.shapes.get(patch as usize), Some(Shape::Plane { .. }))
    }

    /// Whether a patch's guide is a plane or a quadric, and so holds far from the liquid too.
    pub fn is_exact(&self, patch: u32) -> bool {
        matches!(self.shapes.get(patch as usize), Some(Shape::Plane { .. } | Shape::Quadric(_)))
    }

    /// The nearest place on a patch's guide, if it has one.
    pub fn nearest(&self, patch: u32, point: &Point) -> Option<Foot> {
        self.shapes.get(patch as usize)?.nearest(point)
    }

    /// The nearest point of a patch's guide, or `point` itself if it has none.
    pub fn project(&self, patch: u32, point: &Point) -> Point {
        let Some(foot) = self.nearest(patch, point) else { return *point };
        let projected = point - foot.distance * foot.normal;
        match &self.shapes[patch as usize] {
            // An axis stays at exactly r = 0, and a floor at exactly its height.
            Shape::Plane { origin, normal } => {
                Point::from_fn(|k, _| if normal[k].abs() == 1.0 { origin[k] } else { projected[k] })
            }
            _ => projected,
        }
    }

    /// A point near `point` that lies on the guides of all these patches.
    pub fn project_on_all(&self, patches: &[u32], point: &Point) -> Point {
        let (mut point, mut last_length) = (*point, f64::INFINITY);
        for _ in 0..if patches.len() > 1 { MAX_CREASE_STEPS } else { 0 } {
            let (step, _) = self.linearise(patches, &point);
            if step.norm() >= last_length || step.norm() <= f64::EPSILON * point.amax() {
                break;
            }
            point += step;
            last_length = step.norm();
        }
        patches.iter().fold(point, |point, &patch| self.project(patch, &point))
    }

    /// The projector on the directions in which a node of all these patches may slide.
    ///
    /// It is zero at a corner, and where a patch has no guide.
    pub fn sliding_directions(&self, patches: &[u32], point: &Point) -> Matrix3<f64> {
        self.linearise(patches, point).1
    }

    /// The shortest step to the guides' tangent planes, and the projector along all of them.
    fn linearise(&self, patches: &[u32], point: &Point) -> (Point, Matrix3<f64>) {
        let (mut step, mut along) = (Point::zeros(), Matrix3::identity());
        for &patch in patches {
            let Some(foot) = self.nearest(patch, point) else {
                return (Point::zeros(), Matrix3::zeros());
            };
            let direction = along * foot.normal;
            let square = direction.norm_squared();
            if square > LEAST_CREASE_ANGLE.powi(2) {
                step -= direction * ((foot.distance + foot.normal.dot(&step)) / square);
                along -= direction * direction.transpose() / square;
            }
        }
        (step, along)
    }

    /// Puts mid-edge nodes on their curved guides, except where that would spoil a cell.
    pub fn snap(&self, mesh: &mut Mesh) {
        let original = mesh.points.clone();
        for (node, patches) in mesh.node_patches() {
            if node >= mesh.vertex_count && !patches.iter().all(|&patch| self.is_plane(patch)) {
                mesh.points[node] = self.project_on_all(&patches, &original[node]);
            }
        }
        let mut has_undone = true;
        while std::mem::take(&mut has_undone) {
            for index in 0..mesh.cell_count() {
                let cell = mesh.cell(index);
                let has_moved = |&node: &u32| mesh.points[node as usize] != original[node as usize];
                if cell.iter().any(has_moved) && cell_quality(&mesh.points, cell) <= 0.0 {
                    for local in 0..cell.len() {
                        let node = mesh.cell(index)[local] as usize;
                        mesh.points[node] = original[node];
                    }
                    has_undone = true;
                }
            }
        }
    }
}

impl Mesh {
    /// By node, whether it belongs to a facet of a `free` boundary.
    pub fn free_nodes(&self, free: &[bool]) -> Vec<bool> {
        let mut is_free = vec![false; self.points.len()];
        for facet in self.facets.iter().filter(|facet| free[facet.boundary as usize]) {
            self.facet_nodes(facet).iter().for_each(|&node| is_free[node as usize] = true);
        }
        is_free
    }

    /// By node, in how many dimensions it may move under a fixed free surface: none on that
    /// surface and at corners, one along a crease, and so on.
    ///
    /// Where two patches meet without a crease, their guides do not say where the seam runs, so
    /// it stays.
    pub fn freedoms(&self, free: &[bool], guides: &Guides) -> Vec<usize> {
        let is_free = self.free_nodes(free);
        let mut freedoms: Vec<_> =
            is_free.iter().map(|&is| if is { 0 } else { self.dim }).collect();
        for (node, patches) in self.node_patches() {
            let rank = guides.sliding_directions(&patches, &self.points[node]).trace().round();
            let slides = !is_free[node] && rank as usize + patches.len() == 3;
            freedoms[node] = if slides { self.dim.saturating_sub(patches.len()) } else { 0 };
        }
        freedoms
    }

    /// Each node of the boundaries that are not free, in order, with the patches that meet there.
    pub fn node_patches(&self) -> Vec<(usize, Vec<u32>)> {
        let mut pairs = Vec::new();
        for facet in self.facets.iter().filter(|facet| facet.patch != NO_PATCH) {
            pairs.extend(self.facet_nodes(facet).iter().map(|&node| (node as usize, facet.patch)));
        }
        pairs.sort_unstable();
        pairs.dedup();
        let runs = pairs.chunk_by(|a, b| a.0 == b.0);
        runs.map(|run| (run[0].0, run.iter().map(|pair| pair.1).collect())).collect()
    }
}
