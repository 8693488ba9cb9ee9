//! A border as a flat list of numbers, for checkpoints.

use super::cap::Cap;
use super::strands::{Strand, Strands};
use super::{Border, Form};
use crate::fem::{Geometry, Point};
use crate::mesh::spline::Spline;
use std::f64::consts::PI;

/// In the order of their numbers in a record.
const GEOMETRIES: [Geometry; 3] = [Geometry::Planar, Geometry::Axisymmetric, Geometry::ThreeD];

impl Border {
    /// Nothing for an empty border. Otherwise the distance within which a vertex lies on it, then
    /// one cap or any sides and curves, each as its kind, a count and that many numbers.
    ///
    /// | Kind | Shape | Numbers |
    /// |---|---|---|
    /// | 0, 1, 2 | planar, axisymmetric or 3D cap | the base's centre (3), its radius, the angle |
    /// | 3 | straight side | x and y of each end |
    /// | 4 | cubic Hermite curve in chord length | for each knot x, y, dx/ds, dy/ds |
    ///
    /// Checkpoints hold this format, so kinds may be added but never changed.
    pub fn to_numbers(&self) -> Vec<f64> {
        let mut numbers = vec![self.blur];
        let mut record = |kind: usize, body: &[f64]| {
            numbers.extend([kind as f64, body.len() as f64]);
            numbers.extend(body);
        };
        match &self.form {
            Form::Unknown => return Vec::new(),
            Form::Cap(Cap { geometry, origin, base_radius, angle }) => {
                let kind = GEOMETRIES.iter().take_while(|&other| other != geometry).count();
                record(kind, &[origin.x, origin.y, origin.z, *base_radius, *angle]);
            }
            Form::Outline(strands) => strands.iter().for_each(|strand| match strand {
                Strand::Side([from, to]) => record(3, &[from.x, from.y, to.x, to.y]),
                Strand::Curve(spline) => record(4, &spline.knot_numbers()),
            }),
        }
        numbers
    }

    /// The exact inverse of [`Self::to_numbers`]; `None` if the numbers are not such a list.
    pub fn from_numbers(numbers: &[f64]) -> Option<Self> {
        let Some((&blur, mut rest)) = numbers.split_first() else { return Some(Self::default()) };
        if !numbers.iter().all(|number| number.is_finite()) || blur <= 0.0 {
            return None;
        }
        let whole =
            |number: f64| (number >= 0.0 && number.fract() == 0.0).then_some(number as usize);
        let mut records = Vec::new();
        while let [kind, count, more @ ..] = rest {
            let (body, more) = more.split_at_checked(whole(*count)?)?;
            records.push((whole(*kind)?, body));
            rest = more;
        }
        let form = match records[..] {
            [] => return None,
            [(kind @ 0..3, &[x, y, z, base_radius, angle])] => {
                let (geometry, origin) = (GEOMETRIES[kind], Point::new(x, y, z));
                let is_cap = base_radius > 0.0 && angle > 0.0 && angle < PI;
                Form::Cap(is_cap.then_some(Cap { geometry, origin, base_radius, angle })?)
            }
            _ => {
                Form::Outline(Strands::new(records.iter().map(read_strand).collect::<Option<_>>()?))
            }
        };
        rest.is_empty().then_some(Self { form, blur })
    }
}

fn read_strand(record: &(usize, &[f64])) -> Option<Strand> {
    match *record {
        (3, &[a, b, c, d]) => {
            let ends = [Point::new(a, b, 0.0), Point::new(c, d, 0.0)];
            (ends[0] != ends[1]).then_some(Strand::Side(ends))
        }
        (4, body) => Spline::from_knot_numbers(body).map(Strand::Curve),
        _ => None,
    }
}
