//! The true shape of a generated mesh's boundaries, of which its quadratic facets are samples.

mod cap;
mod numbers;
mod strands;
#[cfg(test)]
mod tests;

use super::spline::Spline;
use super::{Facet, Mesh};
use crate::fem::{Geometry, Point};
use cap::Cap;
pub(super) use strands::Strand;
use strands::Strands;

/// A vertex this near a shape, relative to the largest coordinate of that shape, lies on it.
/// Generating a mesh and changing its units lose a few digits, and this allows for three.
const ROUND_OFF: f64 = 1e3 * f64::EPSILON;

/// The true shape of a generated mesh's boundaries. It is empty for a host's or a file's mesh.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Border {
    form: Form,
    /// The distance within which a vertex lies on the shape. It is kept, because moving the
    /// origin closer does not bring lost digits back.
    blur: f64,
}

#[derive(Clone, Debug, Default, PartialEq)]
enum Form {
    #[default]
    Unknown,
    Cap(Cap),
    Outline(Strands),
}

impl Border {
    /// The border of [`Mesh::drop_cap`].
    pub fn of_cap(geometry: Geometry, base_radius: f64, angle: f64) -> Self {
        Self::new(Form::Cap(Cap { geometry, origin: Point::zeros(), base_radius, angle }), 0.0)
    }

    pub(super) fn of_strands(strands: Vec<Strand>) -> Self {
        Self::new(Form::Outline(Strands::new(strands)), 0.0)
    }

    fn new(form: Form, least_blur: f64) -> Self {
        let reach = match &form {
            Form::Unknown => return Self::default(),
            Form::Cap(cap) => cap.reach(),
            Form::Outline(strands) => strands.reach(),
        };
        Self { form, blur: least_blur.max(ROUND_OFF * reach) }
    }

    /// The nearest point, to round-off, of the part of the shape that `facet` lies on. `point` is
    /// near the facet. `None` if the shape is unknown, or the facet's corners are not on it.
    pub fn project(&self, mesh: &Mesh, facet: &Facet, point: &Point) -> Option<Point> {
        let foot = match &self.form {
            Form::Unknown => None,
            Form::Cap(cap) => cap.project(mesh, facet, point, self.blur),
            Form::Outline(strands) => {
                strands.stretch_under(mesh, facet, self.blur).map(|stretch| stretch.project(point))
            }
        };
        foot.filter(is_finite)
    }

    /// Puts the mid-side nodes of the boundaries that are not `free` on the shape, where it is known.
    pub fn snap_walls(&self, mesh: &mut Mesh, free: &[bool]) {
        for index in (0..mesh.facets.len()).filter(|_| matches!(self.form, Form::Outline(_))) {
            let facet = &mesh.facets[index];
            let middle = facet.nodes[2] as usize;
            if let Some(foot) = self
                .project(mesh, facet, &mesh.points[middle])
                .filter(|_| !free[facet.boundary as usize])
            {
                mesh.points[middle] = foot;
            }
        }
    }

    /// For a point near an edge along which two boundaries of a 3D mesh meet, the nearest point
    /// of that crease. `None` unless both `ends` of the edge are on it.
    pub fn project_on_crease(&self, ends: [&Point; 2], point: &Point) -> Option<Point> {
        let Form::Cap(cap) = &self.form else { return None };
        let is_on_it = |end: &Point| {
            cap.on_contact_circle(end).is_some_and(|foot| (foot - end).norm() <= self.blur)
        };
        cap.on_contact_circle(point)
            .filter(|foot| is_finite(foot) && ends.into_iter().all(is_on_it))
    }

    /// The same shape in the coordinates (x − origin) / length.
    pub fn in_units(&self, origin: &Point, length: f64) -> Self {
        let map = |point: &Point| (point - origin) / length;
        let form = match &self.form {
            Form::Unknown => Form::Unknown,
            Form::Cap(cap) => Form::Cap(Cap {
                origin: map(&cap.origin),
                base_radius: cap.base_radius / length,
                ..*cap
            }),
            Form::Outline(strands) => strands.mapped(map).map_or(Form::Unknown, Form::Outline),
        };
        Self::new(form, self.blur / length)
    }

    /// The outline's own curves under consecutive facets, as one spline that runs their way.
    pub(super) fn spline_along(&self, mesh: &Mesh, facets: &[&Facet]) -> Option<Spline> {
        let Form::Outline(strands) = &self.form else { return None };
        strands.spline_along(mesh, facets, self.blur)
    }
}

fn is_finite(point: &Point) -> bool {
    point.iter().all(|x| x.is_finite())
}
