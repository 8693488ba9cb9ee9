//! The values of all fields on one mesh, in the solver's units.

use super::field::{FieldId, FieldSpec, POSITION, Unit};
use super::spaces::Space;
use crate::fem::Point;
use crate::mesh::Mesh;
use pulp::bytemuck::{cast_slice, cast_slice_mut};
use std::sync::Arc;

/// Copies share each field until one of them changes it.
#[derive(Clone, Debug)]
pub(crate) struct Solution {
    pub space: Arc<Space>,
    pub fields: Arc<[FieldSpec]>,
    values: Vec<Arc<Vec<f64>>>,
    /// How far, in cells, the surface has moved since the interior last followed it.
    pub lag: f64,
    /// How freely tension may move the nodes within a side, against the rubber band.
    pub slack: f64,
    /// Whether the gradient part of the force is moved into the potential.
    pub is_split: bool,
}

impl Solution {
    /// On the undeformed mesh, with all other fields zero.
    pub fn new(space: Arc<Space>, fields: Arc<[FieldSpec]>) -> Self {
        let zeros = |spec: &FieldSpec| {
            let nodes = space.numbering(spec.degree).map_or(1, |it| it.count);
            Arc::new(vec![0.0; nodes * spec.stride()])
        };
        let mut values: Vec<_> = fields.iter().map(zeros).collect();
        values[POSITION.0] = Arc::new(cast_slice(&space.reference).to_vec());
        Self { space, fields, values, lag: 0.0, slack: 0.0, is_split: false }
    }

    pub fn dim(&self) -> usize {
        self.space.dim()
    }

    pub fn ids(&self) -> impl Iterator<Item = FieldId> + use<> {
        (0..self.fields.len()).map(FieldId)
    }

    #[inline]
    pub fn spec(&self, field: FieldId) -> &FieldSpec {
        &self.fields[field.0]
    }

    /// Node by node, with three numbers for a vector.
    #[inline]
    pub fn values(&self, field: FieldId) -> &[f64] {
        &self.values[field.0]
    }

    pub fn values_mut(&mut self, field: FieldId) -> &mut [f64] {
        Arc::make_mut(&mut self.values[field.0]).as_mut_slice()
    }

    #[inline]
    pub fn vectors(&self, field: FieldId) -> &[Point] {
        cast_slice(self.values(field))
    }

    pub fn vectors_mut(&mut self, field: FieldId) -> &mut [Point] {
        cast_slice_mut(self.values_mut(field))
    }

    #[inline]
    pub fn points(&self) -> &[Point] {
        self.vectors(POSITION)
    }

    /// The value of a global scalar.
    pub fn global(&self, field: FieldId) -> f64 {
        self.values(field)[0]
    }

    pub fn set_global(&mut self, field: FieldId, value: f64) {
        self.values_mut(field)[0] = value;
    }

    pub fn clear(&mut self, field: FieldId) {
        if self.values(field).iter().any(|&value| value != 0.0) {
            self.values[field.0] = Arc::new(vec![0.0; self.values(field).len()]);
        }
    }

    pub fn copy_field(&mut self, field: FieldId, from: &Self) {
        self.values[field.0] = from.values[field.0].clone();
    }

    /// The largest magnitude at a node.
    pub fn peak(&self, field: FieldId) -> f64 {
        match self.spec(field).is_vector {
            true => self.vectors(field).iter().map(Point::norm_squared).fold(0.0, f64::max).sqrt(),
            false => crate::linalg::largest(self.values(field)),
        }
    }

    /// The present shape as quadratic cells.
    pub fn mesh(&self) -> Mesh {
        self.space.mesh_at(self.points())
    }

    /// Whether both are deformations of one mesh.
    pub fn has_mesh_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.space, &other.space)
    }

    /// Sets a field to `from` + `factor` · (`to` − `from`).
    pub fn extrapolate(&mut self, field: FieldId, [from, to]: [&Self; 2], factor: f64) {
        let pairs = from.values(field).iter().zip(to.values(field));
        self.values[field.0] =
            Arc::new(pairs.map(|(from, to)| from + factor * (to - from)).collect());
    }

    /// Restates the fields after the units of speed and stress have been divided by these.
    pub fn rescale(&mut self, speed: f64, stress: f64) {
        for field in self.ids() {
            let factor = match self.spec(field).unit {
                Unit::Speed => speed,
                Unit::Stress => stress,
                Unit::Length | Unit::Size | Unit::Own => continue,
            };
            self.values_mut(field).iter_mut().for_each(|value| *value *= factor);
        }
    }
}
