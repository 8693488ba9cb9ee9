//! The parts of walls that the first mesh does not wet.

use crate::fem::Point;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum DryForm {
    /// Straight sides, or a spline, through the points of a plane wall.
    Polygon,
    Curve,
    /// Three points for each. They may cover the wetted part too.
    Triangles,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct DryPart {
    pub boundary: u32,
    pub form: DryForm,
    pub points: Vec<Point>,
}

impl DryForm {
    /// In the order of their numbers in a checkpoint.
    pub const ALL: [Self; 3] = [Self::Polygon, Self::Curve, Self::Triangles];
}

impl DryPart {
    pub fn is_valid(&self, dim: usize, boundaries: usize) -> bool {
        let is_whole = match self.form {
            DryForm::Triangles => dim == 3 && self.points.len().is_multiple_of(3),
            _ => dim == 2 && self.points.windows(2).all(|it| it[0] != it[1]),
        };
        is_whole && self.points.len() > 1 && (self.boundary as usize) < boundaries
    }
}
