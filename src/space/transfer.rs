//! Carrying all fields to another mesh, or to another degree.

use super::field::{Degree, FieldId, POSITION};
use super::placing::Walls;
use super::search::Finder;
use super::solution::Solution;
use super::spaces::Space;
use crate::fem::{MAX_ELEMENT_NODES, Point};
use crate::linalg::Workers;
use crate::mesh::{Location, Mesh};
use std::sync::Arc;

/// The fewest nodes whose search repays starting a thread.
const NODES_PER_THREAD: usize = 2000;

impl Solution {
    /// The same shape and fields on another quadratic mesh of this shape. `sizes` are the wanted
    /// edge lengths at the present vertices.
    pub fn transferred(&self, mesh: Mesh, sizes: &[f64], walls: Walls, workers: &Workers) -> Self {
        let finder = Finder::new(self);
        // In logarithms, so that a size stays positive a little outside the old mesh.
        let size = |point: &Point| {
            let Location { cell, xi } = finder.nearest(self, point);
            let corners = &self.space.mesh.cell(cell)[..=self.dim()];
            let shares = [1.0 - xi[0] - xi[1] - xi[2], xi[0], xi[1], xi[2]];
            corners
                .iter()
                .zip(shares)
                .map(|(&v, it)| it * sizes[v as usize].ln())
                .sum::<f64>()
                .exp()
        };
        let sizes = mesh.points[..mesh.vertex_count].iter().map(size).collect();
        let mut space = Space::new(mesh, self.space.order, sizes);
        if space.order > 2 {
            let mut points = space.reference.clone();
            self.lay_on_surface(&finder, &space, walls, &mut points);
            space.follow_quadratic(&space.to_quadratic(&points), walls, &mut points);
            if !space.has_folded_cell(&points) {
                space = space.rebased(points);
            }
        }
        let mut next = Self::new(Arc::new(space), self.fields.clone());
        next.interpolate(self, &finder, self.ids().skip(1), workers);
        next
    }

    /// The same cells and fields with another degree. Raising it changes no value.
    pub fn with_order(&self, order: usize) -> Self {
        let space = Space::new(self.mesh(), order, self.space.sizes.clone());
        let mut next = Self::new(Arc::new(space), self.fields.clone());
        next.is_split = self.is_split;
        for degree in [Degree::Order, Degree::Lower, Degree::Global] {
            let places = next.own_places(degree);
            next.evaluate_from(self, degree, &places, self.ids());
        }
        let points = next.points().to_vec();
        if order < self.space.order || next.space.has_folded_cell(&points) {
            let reference = next.space.reference.clone();
            next.vectors_mut(POSITION).copy_from_slice(&reference);
        } else {
            // Only an edge's own nodes keep a flat wall or an axis exact.
            let mut points = points;
            let (mesh, reference) = (&next.space.mesh, &next.space.reference);
            let noise =
                16.0 * f64::EPSILON * mesh.points.iter().map(Point::amax).fold(0.0, f64::max);
            for (point, flat) in points.iter_mut().zip(reference) {
                *point = point
                    .zip_map(flat, |own, flat| if (own - flat).abs() < noise { flat } else { own });
            }
            next.vectors_mut(POSITION).copy_from_slice(&points);
            next.space = Arc::new(next.space.rebased(points));
        }
        next
    }

    /// Takes some fields from a solution on another mesh, by their values at the nodes.
    pub fn interpolate(
        &mut self,
        from: &Self,
        finder: &Finder,
        fields: impl Iterator<Item = FieldId>,
        workers: &Workers,
    ) {
        let (vertices, nodes, points) =
            (self.space.mesh.vertex_count, self.space.nodes(), self.points());
        let limited = |count: usize| workers.limited(count, NODES_PER_THREAD);
        let of_vertices =
            limited(vertices).map(vertices, |node| finder.nearest(from, &points[node]));
        // Another node is likely to share a cell with a vertex of its own.
        let [places, lower] = [Degree::Order, Degree::Lower].map(|degree| {
            let own = self.own_places(degree);
            limited(own.len() - vertices).map(own.len(), |node| {
                let cell = nodes.cell_nodes(own[node].cell);
                let point = match degree {
                    _ if node < vertices => return of_vertices[node],
                    Degree::Order => points[node],
                    _ => nodes.cell.element.shape(own[node].xi).vector(points, cell),
                };
                let corner =
                    own[node].xi.iter().position(|&it| it > 0.0).map_or(0, |axis| axis + 1);
                finder.nearest_after(from, &point, Some(&of_vertices[cell[corner] as usize]))
            })
        });
        let fields: Vec<FieldId> = fields.collect();
        for (degree, places) in
            [(Degree::Order, places), (Degree::Lower, lower), (Degree::Global, Vec::new())]
        {
            self.evaluate_from(from, degree, &places, fields.iter().copied());
        }
        self.is_split = from.is_split;
    }

    /// A field's components at a place in a cell.
    pub fn evaluate(&self, field: FieldId, place: &Location) -> Point {
        match self.space.numbering(self.spec(field).degree) {
            Some(it) => {
                self.combine(field, it.cell_nodes(place.cell), &it.cell.element.values(place.xi))
            }
            None => self.combine(field, &[0], &[1.0; MAX_ELEMENT_NODES]),
        }
    }

    #[inline]
    fn combine(&self, field: FieldId, nodes: &[u32], shares: &[f64; MAX_ELEMENT_NODES]) -> Point {
        let parts = nodes.iter().map(|&node| node as usize).zip(shares);
        match self.spec(field).is_vector {
            true => parts.map(|(node, &it)| self.vectors(field)[node] * it).sum(),
            false => {
                Point::x() * parts.map(|(node, it)| self.values(field)[node] * it).sum::<f64>()
            }
        }
    }

    /// By node of a degree, its place in one of its cells.
    fn own_places(&self, degree: Degree) -> Vec<Location> {
        let Some(numbering) = self.space.numbering(degree) else { return Vec::new() };
        let mut places = vec![Location { cell: 0, xi: [0.0; 3] }; numbering.count];
        for cell in 0..self.space.mesh.cell_count() {
            for (&node, &xi) in numbering.cell_nodes(cell).iter().zip(&numbering.cell.element.nodes)
            {
                places[node as usize] = Location { cell, xi };
            }
        }
        places
    }

    /// Sets those of the `fields` that have this degree to their values at `places` in `from`.
    fn evaluate_from(
        &mut self,
        from: &Self,
        degree: Degree,
        places: &[Location],
        fields: impl Iterator<Item = FieldId>,
    ) {
        let fields: Vec<FieldId> = fields.filter(|&it| from.spec(it).degree == degree).collect();
        let Some(numbering) = from.space.numbering(degree) else {
            return fields.into_iter().for_each(|field| self.copy_field(field, from));
        };
        for field in fields {
            if from.values(field).iter().all(|&value| value == 0.0) {
                self.clear(field);
                continue;
            }
            let stride = from.spec(field).stride();
            for (values, place) in self.values_mut(field).chunks_exact_mut(stride).zip(places) {
                let shares = numbering.cell.element.values(place.xi);
                let value = from.combine(field, numbering.cell_nodes(place.cell), &shares);
                values.copy_from_slice(&value.as_slice()[..stride]);
            }
        }
    }

    /// Moves the `points` of another space's free facets onto this surface. Its ends stay.
    fn lay_on_surface(&self, finder: &Finder, space: &Space, walls: Walls, points: &mut [Point]) {
        let mut around = vec![Vec::new(); self.space.mesh.vertex_count];
        for index in self.facets(|boundary| walls.free[boundary]) {
            let corners = &self.space.mesh.facets[index].nodes[..self.dim()];
            corners.iter().for_each(|&corner| around[corner as usize].push(index));
        }
        let (mut is_free, mut rim) = (vec![false; points.len()], vec![Vec::new(); points.len()]);
        for (index, facet) in space.mesh.facets.iter().enumerate() {
            for node in space.nodes().facet_nodes(index).iter().map(|&it| it as usize) {
                match walls.free[facet.boundary as usize] {
                    true => is_free[node] = true,
                    false => rim[node].push(facet.patch),
                }
            }
        }
        for (node, point) in points.iter_mut().enumerate().filter(|(node, _)| is_free[*node]) {
            if self.dim() == 2 && !rim[node].is_empty() {
                continue;
            }
            let corners = &self.space.mesh.cell(finder.nearest(self, point).cell)[..=self.dim()];
            let mut facets: Vec<usize> =
                corners.iter().flat_map(|&it| &around[it as usize]).copied().collect();
            facets.sort_unstable();
            facets.dedup();
            let feet = facets.into_iter().map(|index| self.nearest_on_facet(index, point));
            let nearest = feet.min_by(|a, b| (a - *point).norm().total_cmp(&(b - *point).norm()));
            *point = walls.guides.project_on_all(&rim[node], &nearest.unwrap_or(*point));
        }
    }
}
