//! The map of unknowns: which components of which fields are solved for, and where each lies.
//!
//! The unknowns of one entity lie side by side, and form one block of the matrix. Global ones
//! come last, and form its border.

use super::field::FieldId;
use super::solution::Solution;
use crate::Result;
use crate::fem::Point;
use crate::linalg::{Elements, Pattern};
use std::sync::Arc;

const NONE: u32 = u32::MAX;

/// Where a field is unknown.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Extent {
    /// At every node. Those marked, if any, have the equation "this value is zero".
    Bulk { held: Vec<bool> },
    /// At the marked nodes of the boundary.
    Surface(Vec<bool>),
    /// So many components of a global field.
    Global(usize),
}

/// The unknowns of one field.
#[derive(Debug)]
pub(crate) struct Block {
    pub field: FieldId,
    /// The components at each node.
    pub width: usize,
    pub is_bulk: bool,
    pub is_on_surface: bool,
    pub count: usize,
    /// By node: its first unknown, and how far that lies from the first of its entity.
    firsts: Vec<u32>,
    places: Vec<u8>,
}

impl Block {
    #[inline]
    pub fn first(&self, node: usize) -> Option<usize> {
        let first = self.firsts[node];
        (first != NONE).then_some(first as usize)
    }

    #[inline]
    pub fn place(&self, node: usize) -> usize {
        self.places[node].into()
    }

    /// Each node that has unknowns, with the first of them.
    pub fn nodes(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.firsts.len()).filter_map(|node| Some((node, self.first(node)?)))
    }
}

pub(crate) struct Unknowns {
    pub pattern: Arc<Pattern>,
    pub blocks: Vec<Block>,
    /// By unknown: its place in `blocks`.
    pub kinds: Arc<[u8]>,
}

impl Unknowns {
    /// With no field in the bulk, only the nodes of one of the `surface` facets couple.
    pub fn new(
        solution: &Solution,
        fields: &[(FieldId, Extent)],
        surface: &[usize],
    ) -> Result<Self> {
        let (space, entities) = (&solution.space, solution.space.entities());
        let (mut sizes, mut is_held) = (vec![0_u8; entities.count], vec![true; entities.count]);
        let (mut blocks, mut border) = (Vec::new(), 0);
        for (field, extent) in fields {
            let spec = solution.spec(*field);
            let width =
                if let Extent::Global(count) = extent { *count } else { spec.width(space.dim()) };
            let (mut firsts, mut places) = (vec![0], vec![border as u8]);
            if let Some(numbering) = space.numbering(spec.degree) {
                (firsts, places) = (vec![NONE; numbering.count], vec![0; numbering.count]);
                for node in (0..numbering.count)
                    .filter(|&it| !matches!(extent, Extent::Surface(at) if !at[it]))
                {
                    let entity = numbering.entity(node);
                    (firsts[node], places[node]) = (entity as u32, sizes[entity]);
                    sizes[entity] += width as u8;
                    is_held[entity] &=
                        matches!(extent, Extent::Bulk { held } if held.get(node) == Some(&true));
                }
            } else {
                border += width;
            }
            let is_bulk = matches!(extent, Extent::Bulk { .. });
            let count = width * firsts.iter().filter(|&&it| it != NONE).count();
            blocks.push(Block {
                field: *field,
                width,
                is_bulk,
                is_on_surface: matches!(extent, Extent::Surface(_)),
                count,
                firsts,
                places,
            });
        }
        let pattern =
            Self::analyse(solution, blocks.iter().any(|it| it.is_bulk), surface, |elements| {
                Pattern::analyse_without(elements, &sizes, border, |entity| is_held[entity])
            })?;
        let mut kinds = vec![0; pattern.len()];
        for (kind, (block, (_, extent))) in blocks.iter_mut().zip(fields).enumerate() {
            for (first, &place) in
                block.firsts.iter_mut().zip(&block.places).filter(|it| *it.0 != NONE)
            {
                let start = match extent {
                    Extent::Global(_) => pattern.sparse_len(),
                    _ => pattern.first_unknown(*first as usize),
                };
                *first = (start + usize::from(place)) as u32;
                kinds[*first as usize..][..block.width].fill(kind as u8);
            }
        }
        Ok(Self { pattern: Arc::new(pattern), blocks, kinds: kinds.into() })
    }

    fn analyse(
        solution: &Solution,
        has_bulk: bool,
        surface: &[usize],
        analyse: impl FnOnce(&Elements) -> Result<Pattern>,
    ) -> Result<Pattern> {
        let (space, entities) = (&solution.space, solution.space.entities());
        let mut points = space.mesh.points.clone();
        points.resize(entities.count, Point::zeros());
        for node in space.nodes().between(space.mesh.points.len() - space.mesh.vertex_count).start
            ..space.nodes().count
        {
            points[space.nodes().entity(node)] = space.reference[node];
        }
        let of_facet =
            |&index: &usize| &entities.facets[index * entities.per_facet..][..entities.per_facet];
        let facets: Vec<u32> = surface.iter().flat_map(of_facet).copied().collect();
        let (dim, nodes_per_element, connectivity) = match has_bulk {
            true => (space.dim(), entities.per_cell, &entities.cells),
            false => (space.dim() - 1, entities.per_facet, &facets),
        };
        analyse(&Elements { dim, nodes_per_element, connectivity, points: &points })
    }

    pub fn len(&self) -> usize {
        self.kinds.len()
    }

    pub fn block(&self, field: FieldId) -> Option<&Block> {
        self.blocks.iter().find(|block| block.field == field)
    }

    /// A field's part of a vector of all unknowns at one node. It is zero where the field is given.
    pub fn part(&self, vector: &[f64], field: FieldId, node: usize) -> Point {
        let mut part = Point::zeros();
        if let Some((block, first)) = self.block(field).and_then(|it| Some((it, it.first(node)?))) {
            part.as_mut_slice()[..block.width].copy_from_slice(&vector[first..][..block.width]);
        }
        part
    }

    /// Adds a multiple of a vector of all unknowns to a solution. `factor` is by field.
    pub fn add(&self, vector: &[f64], factor: impl Fn(FieldId) -> f64, to: &mut Solution) {
        for block in &self.blocks {
            let (factor, stride) = (factor(block.field), to.spec(block.field).stride());
            let values = to.values_mut(block.field);
            for (node, first) in block.nodes() {
                (0..block.width)
                    .for_each(|k| values[node * stride + k] += factor * vector[first + k]);
            }
        }
    }

    /// By block, the largest magnitude in a vector of all unknowns.
    pub fn peaks(&self, vector: &[f64]) -> Vec<f64> {
        let mut peaks = vec![0.0; self.blocks.len()];
        for (&kind, value) in self.kinds.iter().zip(vector) {
            if value.abs() > peaks[usize::from(kind)] {
                peaks[usize::from(kind)] = value.abs();
            }
        }
        peaks
    }
}
