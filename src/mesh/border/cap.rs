//! The true shape of the built-in drop.

use crate::fem::{Geometry, Point};
use crate::mesh::{Facet, Mesh};

/// A circular or spherical cap on a wall across the last coordinate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Cap {
    pub geometry: Geometry,
    /// The centre of the base.
    pub origin: Point,
    pub base_radius: f64,
    pub angle: f64,
}

#[derive(Clone, Copy)]
enum Part {
    Surface,
    /// The wall or the axis, by the coordinate that is constant on it.
    Flat(usize),
}

impl Cap {
    /// A bound on the coordinates of the whole circle or sphere.
    pub fn reach(&self) -> f64 {
        self.origin.amax() + 2.0 * self.radius()
    }

    /// On a coarse mesh a facet's corners can all lie on two parts, so its other nodes decide.
    pub fn project(&self, mesh: &Mesh, facet: &Facet, point: &Point, blur: f64) -> Option<Point> {
        if mesh.dim != self.geometry.dim() {
            return None;
        }
        let (corners, middles) = mesh.facet_nodes(facet).split_at(mesh.dim);
        let distance = |part: Part, node: u32| {
            let at = &mesh.points[node as usize];
            (self.foot(part, at) - at).norm()
        };
        let misfit = |part: Part| middles.iter().map(|&node| distance(part, node)).sum::<f64>();
        let axis = (self.geometry == Geometry::Axisymmetric).then_some(Part::Flat(0));
        let parts = [Part::Flat(mesh.dim - 1), Part::Surface].into_iter().chain(axis);
        let part = parts
            .filter(|&part| corners.iter().all(|&node| distance(part, node) <= blur))
            .min_by(|&a, &b| misfit(a).total_cmp(&misfit(b)))?;
        Some(self.foot(part, point))
    }

    /// The nearest point of the contact line of a 3D cap.
    pub fn on_contact_circle(&self, point: &Point) -> Option<Point> {
        let outward = (point - self.origin).xy().try_normalize(0.0)?.push(0.0);
        (self.geometry == Geometry::ThreeD).then(|| self.origin + self.base_radius * outward)
    }

    fn radius(&self) -> f64 {
        self.base_radius / self.angle.sin()
    }

    fn foot(&self, part: Part, point: &Point) -> Point {
        match part {
            Part::Flat(axis) => {
                Point::from_fn(|k, _| if k == axis { self.origin[k] } else { point[k] })
            }
            // Measured from the base, since the centre of a flat cap is far away.
            Part::Surface => {
                let centre = Point::ith(self.geometry.dim() - 1, -self.radius() * self.angle.cos());
                let offset = point - self.origin;
                let power = offset.dot(&(offset - 2.0 * centre)) - self.base_radius.powi(2);
                let ray = offset - centre;
                point - ray * (power / (ray.norm() * (ray.norm() + self.radius())))
            }
        }
    }
}
