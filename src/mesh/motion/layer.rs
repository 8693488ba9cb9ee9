//! The vertices that move in a given number of dimensions: on creases, on walls or inside.

use super::laplacian::Laplacian;
use crate::Result;
use crate::fem::Point;
use crate::mesh::Guides;
use nalgebra::Matrix3;

/// Sliding has converged when a step is this share of the displacement: far below what
/// differences of the motion resolve.
const SLIDE_TOLERANCE: f64 = 1e-12;

/// Sliding takes about ten steps; this bounds the work for positions that make no sense.
const MAX_SLIDE_STEPS: usize = 200;

/// The largest angle by which one step may go round a guide, so that projection stays monotone.
const MAX_STEP_ANGLE: f64 = 0.5;

/// The range of step lengths, about the 1 that is exact on a plane.
const RELAXATION_RANGE: (f64, f64) = (0.1, 10.0);

pub(super) struct Layer {
    laplacian: Laplacian,
    /// One for each unknown; none in the interior.
    sliders: Vec<Slider>,
    /// The greatest curvature of the guides, or `None` if all are planes.
    curvature: Option<f64>,
}

/// A vertex on guides, and its state in the reference.
struct Slider {
    patches: Vec<u32>,
    foot: Point,
    /// Kx, and its part along the guides.
    pull: Point,
    pull_along: Point,
}

impl Layer {
    /// The layer of the vertices that `move`, over simplices of dimension `dim`, if there are any.
    pub fn new(
        reference: &[Point],
        dim: usize,
        simplices: &[u32],
        moves: Vec<bool>,
        node_patches: &[(usize, Vec<u32>)],
        guides: &Guides,
    ) -> Result<Option<Self>> {
        let Some(laplacian) = Laplacian::new(reference, dim, simplices, moves)? else {
            return Ok(None);
        };
        let patches_of = |vertex: usize| {
            let found = node_patches.binary_search_by_key(&vertex, |entry| entry.0).ok()?;
            Some(node_patches[found].1.clone())
        };
        let (mut sliders, mut curvature) = (Vec::new(), None);
        for (&vertex, pull) in laplacian.unknowns().iter().zip(laplacian.apply(reference)) {
            let Some(patches) = patches_of(vertex) else { break };
            let point = &reference[vertex];
            for &patch in patches.iter().filter(|&&patch| !guides.is_plane(patch)) {
                let here = guides.nearest(patch, point).map_or(0.0, |foot| foot.curvature.norm());
                curvature = Some(here.max(curvature.unwrap_or(0.0)));
            }
            let pull_along = guides.sliding_directions(&patches, point) * pull;
            let foot = guides.project_on_all(&patches, point);
            sliders.push(Slider { patches, foot, pull, pull_along });
        }
        Ok(Some(Self { laplacian, sliders, curvature }))
    }

    /// Sets this layer's displacements, which are zero on entry, from those of the layers below.
    pub fn follow(&mut self, reference: &[Point], guides: &Guides, shifts: &mut [Point]) {
        if !self.sliders.is_empty() {
            return self.slide(reference, guides, shifts);
        }
        let mut steps = self.laplacian.apply_to_rim(shifts);
        self.laplacian.solve(&mut steps);
        for (&vertex, step) in self.laplacian.unknowns().iter().zip(steps) {
            shifts[vertex] = -step;
        }
    }

    /// The harmonic map into the guides: P(x) Kx keeps its reference value, where P projects
    /// along them. Descent preconditioned by K, with Barzilai and Borwein's step lengths.
    fn slide(&mut self, reference: &[Point], guides: &Guides, shifts: &mut [Point]) {
        let unknowns = self.laplacian.unknowns().to_vec();
        let largest = |vectors: &[Point]| vectors.iter().map(Point::amax).fold(0.0, f64::max);
        let reach = self.sliders.iter().map(|slider| slider.foot.amax()).fold(0.0, f64::max);
        let tolerance = SLIDE_TOLERANCE * largest(shifts) + 4.0 * f64::EPSILON * reach;
        let mut last: Option<(Vec<Point>, Vec<Point>, f64)> = None;
        for _ in 0..self.curvature.map_or(1, |_| MAX_SLIDE_STEPS) {
            let along: Vec<Matrix3<f64>> = (self.sliders.iter().zip(&unknowns))
                .map(|(s, &v)| guides.sliding_directions(&s.patches, &(reference[v] + shifts[v])))
                .collect();
            let mut gradient = self.laplacian.apply(shifts);
            for ((force, slider), along) in gradient.iter_mut().zip(&self.sliders).zip(&along) {
                *force = along * *force + along * (along * slider.pull - slider.pull_along);
            }
            let mut ascent = gradient.clone();
            self.laplacian.solve(&mut ascent);
            ascent.iter_mut().zip(&along).for_each(|(step, along)| *step = along * *step);
            let size = largest(&ascent);
            if size <= tolerance {
                break;
            }
            let length = last.as_ref().map_or(1.0, |(old_gradient, old_ascent, old_length)| {
                let (mut stretch, mut response) = (0.0, 0.0);
                for k in 0..ascent.len() {
                    let change = gradient[k] - old_gradient[k];
                    stretch -= old_length * old_ascent[k].dot(&change);
                    response += (ascent[k] - old_ascent[k]).dot(&change);
                }
                let (least, most) = RELAXATION_RANGE;
                if stretch * response > 0.0 { (stretch / response).clamp(least, most) } else { 1.0 }
            });
            let length = length.min(MAX_STEP_ANGLE / (size * self.curvature.unwrap_or(0.0)));
            for ((slider, &vertex), step) in self.sliders.iter().zip(&unknowns).zip(&ascent) {
                let moved = reference[vertex] + shifts[vertex] - length * step;
                shifts[vertex] = guides.project_on_all(&slider.patches, &moved) - slider.foot;
            }
            last = Some((gradient, ascent, length));
        }
    }
}
