//! Guides as a flat list of numbers, for checkpoints.

use super::quadric::Quadric;
use super::shape::Shape;
use super::{Guides, Joint, Seam};
use crate::fem::Point;
use crate::mesh::spline::Spline;
use nalgebra::Matrix3;

impl Guides {
    /// One record a patch, in order: its kind, the count of numbers that follow, and those numbers.
    ///
    /// | Kind | Shape | Numbers |
    /// |---|---|---|
    /// | 0 | no guide | none |
    /// | 1 | plane | a point (3), the unit normal (3) |
    /// | 2 | c + g·r + ½ r·Hr = 0 with r = x − o | o (3), c, g (3), H (9) |
    /// | 3 | cubic Hermite curve in chord length | for each knot x, y, dx/ds, dy/ds |
    /// | 4 | the same with kinks | for each segment, those four at its start and at its end |
    ///
    /// Checkpoints hold this format, so kinds may be added but never changed.
    pub fn to_numbers(&self) -> Vec<f64> {
        let mut numbers = Vec::new();
        for shape in &self.shapes {
            let (kind, body): (f64, Vec<f64>) = match shape {
                Shape::Unknown | Shape::Relief(_) | Shape::Sheet(_) => (0.0, Vec::new()),
                Shape::Plane { origin, normal } => {
                    (1.0, origin.iter().chain(normal).copied().collect())
                }
                Shape::Quadric(Quadric { origin, constant, slope, hessian }) => (
                    2.0,
                    origin.iter().chain([constant]).chain(slope).chain(hessian).copied().collect(),
                ),
                Shape::Spline(spline) if spline.has_kink() => (4.0, segment_numbers(spline)),
                Shape::Spline(spline) => (3.0, spline.knot_numbers()),
            };
            numbers.extend([kind, body.len() as f64]);
            numbers.extend(body);
        }
        numbers
    }

    /// For each joint its point, patches and boundaries; for each seam its nodes, patch, boundaries
    /// and open ends.
    pub fn border_numbers(&self) -> [Vec<f64>; 2] {
        let joint = |it: &Joint| {
            it.point
                .iter()
                .copied()
                .chain(it.patches.into_iter().chain(it.boundaries).map(f64::from))
                .collect::<Vec<_>>()
        };
        let seam = |it: &Seam| {
            let labels =
                [it.patch].into_iter().chain(it.boundaries).chain(it.is_open.map(u32::from));
            it.nodes.iter().flatten().copied().chain(labels.map(f64::from)).collect::<Vec<_>>()
        };
        [self.joints.iter().flat_map(joint).collect(), self.seams.iter().flat_map(seam).collect()]
    }

    /// The reverse; `None` if the numbers are no such lists, for so many boundaries.
    pub fn with_borders(
        mut self,
        [joints, seams]: [&[f64]; 2],
        dim: usize,
        boundaries: usize,
    ) -> Option<Self> {
        if !if dim == 2 { seams } else { joints }.is_empty() {
            return None;
        }
        let ((joints, []), (seams, [])) = (joints.as_chunks::<7>(), seams.as_chunks::<14>()) else {
            return None;
        };
        let below = |number: f64, count: usize| {
            (number.fract() == 0.0 && (0.0..count as f64).contains(&number))
                .then_some(number as u32)
        };
        let pair = |numbers: &[f64], count: usize| {
            Some([below(numbers[0], count)?, below(numbers[1], count)?])
        };
        let (point, patches) =
            (|numbers: &[f64]| Point::from_column_slice(&numbers[..3]), self.shapes.len());
        for it in joints {
            self.joints.push(Joint {
                point: point(it),
                patches: pair(&it[3..], patches)?,
                boundaries: pair(&it[5..], boundaries)?,
            });
        }
        for it in seams {
            self.seams.push(Seam {
                nodes: [0, 3, 6].map(|first| point(&it[first..])),
                patch: below(it[9], patches)?,
                boundaries: pair(&it[10..], boundaries)?,
                is_open: pair(&it[12..], 2)?.map(|it| it == 1),
            });
        }
        self.seams.iter().all(|it| it.nodes[0] != it.nodes[1]).then_some(self)
    }

    /// The exact inverse of [`Self::to_numbers`]; `None` if the numbers are not such a list.
    pub fn from_numbers(mut numbers: &[f64]) -> Option<Self> {
        if !numbers.iter().all(|number| number.is_finite()) {
            return None;
        }
        let whole =
            |number: f64| (number >= 0.0 && number.fract() == 0.0).then_some(number as usize);
        let mut shapes = Vec::new();
        while let [kind, count, rest @ ..] = numbers {
            let (body, rest) = rest.split_at_checked(whole(*count)?)?;
            shapes.push(read_shape(whole(*kind)?, body)?);
            numbers = rest;
        }
        numbers.is_empty().then_some(Self { shapes, ..Self::default() })
    }
}

fn read_shape(kind: usize, body: &[f64]) -> Option<Shape> {
    let point = |start: usize| Point::from_column_slice(&body[start..start + 3]);
    match (kind, body.len()) {
        (0, 0) => Some(Shape::Unknown),
        (1, 6) => {
            let (origin, normal) = (point(0), point(3));
            ((normal.norm() - 1.0).abs() < 1e-12).then_some(Shape::Plane { origin, normal })
        }
        (2, 16) => {
            let (slope, hessian) = (point(4), Matrix3::from_column_slice(&body[7..]));
            let is_valid = hessian == hessian.transpose() && slope.amax() + hessian.amax() > 0.0;
            is_valid.then_some(Shape::Quadric(Quadric {
                origin: point(0),
                constant: body[3],
                slope,
                hessian,
            }))
        }
        (3, _) => Spline::from_knot_numbers(body).map(Shape::Spline),
        (4, _) => read_segments(body).map(Shape::Spline),
        _ => None,
    }
}

fn segment_numbers(spline: &Spline) -> Vec<f64> {
    let segments = spline.points().windows(2).zip(spline.slopes());
    let ends = segments.flat_map(|(points, slopes)| points.iter().zip(slopes));
    ends.flat_map(|(at, slope)| [at.x, at.y, slope.x, slope.y]).collect()
}

fn read_segments(body: &[f64]) -> Option<Spline> {
    let (segments, []) = body.as_chunks::<8>() else { return None };
    let pair = |segment: &[f64; 8], k: usize| Point::new(segment[k], segment[k + 1], 0.0);
    if !segments.windows(2).all(|both| pair(&both[0], 4) == pair(&both[1], 0)) {
        return None;
    }
    let points = segments.iter().map(|it| pair(it, 0)).chain([pair(segments.last()?, 4)]);
    let slopes = segments.iter().map(|it| [pair(it, 2), pair(it, 6)]);
    Spline::of_segments(points.collect(), slopes.collect())
}
