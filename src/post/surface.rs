//! Fields on the free surface.
//!
//! Curvature and normal stress are the projections of their weak forms, which need one
//! derivative fewer than their values at a point. Shear stress is taken at the point.

use super::fields::unknown_field;
use super::snapshot::SurfaceFields;
use super::view::{View, interleave};
use crate::Result;
use crate::fem::{Point, Rule};
use crate::linalg::Gmres;
use crate::mesh::Facet;
use crate::physics::capillarity::Tension;
use crate::physics::nodes::NormalTilt;
use nalgebra::Matrix3;
use sprs::{CsMat, TriMat};

const FIELDS: [&str; 7] =
    ["position", "normal", "curvature", "velocity", "pressure", "normal_stress", "shear_stress"];

impl View<'_> {
    /// A field at the free surface's nodes, in 2D in order along it with the liquid on the left.
    pub fn on_surface(&self, field: &str) -> Result<Vec<f64>> {
        let nodes = self.surface_nodes().0.into_iter().map(|node| node as usize);
        Ok(match field {
            "position" | "velocity" | "pressure" => self.at_nodes(field, nodes)?,
            "normal" => {
                let normals = self.quadratic_normals();
                interleave(nodes.map(|node| normals[node]), self.solution.dim())
            }
            "curvature" => self.surface_fields()?.curvature,
            "normal_stress" => self.surface_fields()?.normal_stress,
            "shear_stress" => self.surface_fields()?.shear_stress,
            _ => return Err(unknown_field("The surface", field, &FIELDS)),
        })
    }

    /// The three or six nodes of each free facet, as places among the surface's nodes.
    pub fn surface_facets(&self) -> Vec<i64> {
        let (mesh, places) = (&self.solution.space.mesh, self.places_of(&self.surface_nodes().0));
        let nodes = self.free_facets().flat_map(|facet| mesh.facet_nodes(facet));
        nodes.map(|&node| places[node as usize] as i64).collect()
    }

    /// The surface's nodes in the quadratic mesh, and which connected surface each is on.
    pub fn surface_nodes(&self) -> (Vec<u32>, Vec<u32>) {
        let mesh = &self.solution.space.mesh;
        if mesh.dim == 2 {
            let chains = mesh.surface_chains(&self.free());
            return chains
                .iter()
                .zip(0..)
                .flat_map(|(chain, k)| chain.nodes.iter().map(move |&it| (it, k)))
                .unzip();
        }
        let mut nodes: Vec<u32> = self.free_facets().flat_map(|facet| facet.nodes).collect();
        nodes.sort_unstable();
        nodes.dedup();
        let (places, facets) = (self.places_of(&nodes), self.free_facets().collect::<Vec<_>>());
        let links = facets.iter().flat_map(|it| {
            it.nodes.map(|node| [it.nodes[0], node].map(|end| places[end as usize]))
        });
        let pieces = crate::mesh::components(nodes.len(), links);
        (nodes, pieces.into_iter().map(|piece| piece as u32).collect())
    }

    /// By node; zero off the surface.
    pub(super) fn normals(&self) -> Vec<Point> {
        let sums = self.solution.area_normals(|it| self.is_free(it));
        sums.iter().map(|sum| sum.try_normalize(0.0).unwrap_or_default()).collect()
    }

    fn quadratic_normals(&self) -> Vec<Point> {
        let normals = NormalTilt::area_normals(self.solution, &self.free());
        let unit: Vec<Point> =
            normals.iter().map(|it| it.try_normalize(0.0).unwrap_or_default()).collect();
        let normals = self.solution.space.to_quadratic(&unit);
        normals.iter().map(|it| it.try_normalize(0.0).unwrap_or_default()).collect()
    }

    pub(super) fn surface_fields(&self) -> Result<SurfaceFields> {
        let (space, units, (nodes, piece)) =
            (&self.solution.space, self.units, self.surface_nodes());
        let (normals, bending) =
            (self.normals(), self.surface_forces(&Tension::Uniform(1.0), Rule::Energy));
        let [bending, viscous] =
            self.normal_densities(&normals, [&bending, &self.readings.viscous])?;
        let mut stresses = vec![(Matrix3::zeros(), 0.0); normals.len()];
        for index in self.solution.facets(|it| self.is_free(it)) {
            for (&node, &xi) in
                space.nodes().facet_nodes(index).iter().zip(&space.nodes().facet.element.nodes)
            {
                stresses[node as usize].0 += self.viscous_stress(index, xi);
                stresses[node as usize].1 += 1.0;
            }
        }
        let shear = |node: usize| {
            let (normal, (stress, count)) = (normals[node], stresses[node]);
            let turning = normal.cross(&(stress * normal)) / f64::max(count, 1.0);
            units.pressure() * if space.dim() == 2 { turning.z } else { turning.norm() }
        };
        let listed = |value: &dyn Fn(usize) -> f64| {
            let values = space.to_quadratic(&(0..normals.len()).map(value).collect::<Vec<_>>());
            nodes.iter().map(|&node| values[node as usize]).collect::<Vec<f64>>()
        };
        let mut curvature = listed(&|node| bending[node] / units.length);
        let mut normal_stress =
            listed(&|node| (self.readings.pressure[node] - viscous[node]) * units.pressure());
        if space.dim() == 2 && space.order == 2 {
            remove_ripple(&mut curvature, &piece);
            remove_ripple(&mut normal_stress, &piece);
        }
        let (shear_stress, normals) = (listed(&shear), self.quadratic_normals());
        let normal = nodes.iter().map(|&node| normals[node as usize]).collect();
        Ok(SurfaceFields { nodes, piece, normal, curvature, normal_stress, shear_stress })
    }

    /// By node, the fields g for which ∫ φ g n dA has the normal part of some nodal forces. On the
    /// rim those hold the line's pull and the wall's stress too, so there g is extrapolated.
    fn normal_densities(&self, normals: &[Point], forces: [&[Point]; 2]) -> Result<[Vec<f64>; 2]> {
        let (solution, numbering) = (self.solution, self.solution.space.nodes());
        let nodes: Vec<u32> =
            (0..).zip(normals).filter(|it| *it.1 != Point::zeros()).map(|it| it.0).collect();
        let (places, on_rim) =
            (self.places_of(&nodes), solution.area_normals(|it| !self.is_free(it)));
        let is_inner = |node: u32| on_rim[node as usize] == Point::zeros();
        // Along a side, by the polynomial through its other nodes; on triangles, by their mean.
        let extrapolation = |a: usize, b: usize| {
            let along: Vec<f64> = numbering.facet.element.nodes.iter().map(|xi| xi[0]).collect();
            let others = (0..along.len()).filter(|&c| c != a && c != b && solution.dim() == 2);
            others.map(|c| (along[a] - along[c]) / (along[b] - along[c])).product::<f64>()
        };
        let mut matrix = TriMat::new((nodes.len(), nodes.len()));
        for index in solution.facets(|it| self.is_free(it)) {
            let (local, points) = (
                numbering.facet_nodes(index),
                solution.facet_points(index, self.geometry).collect::<Vec<_>>(),
            );
            for (a, &node) in local.iter().enumerate() {
                let mut add = |b: usize, value: f64| {
                    matrix.add_triplet(places[node as usize], places[local[b] as usize], value)
                };
                for b in 0..local.len() {
                    if is_inner(node) {
                        let parts = points.iter().map(|it| {
                            it.area.dot(&normals[node as usize])
                                * it.shape.value[a]
                                * it.shape.value[b]
                        });
                        add(b, parts.sum());
                    } else if is_inner(local[b]) {
                        add(a, extrapolation(a, b));
                        add(b, -extrapolation(a, b));
                    }
                }
            }
        }
        let matrix = matrix.to_csr();
        let density = |forces: &[Point]| -> Result<Vec<f64>> {
            let part = |&node: &u32| {
                if is_inner(node) {
                    normals[node as usize].dot(&forces[node as usize])
                } else {
                    0.0
                }
            };
            let mut values = vec![0.0; normals.len()];
            let solved = solve_by_diagonal(&matrix, nodes.iter().map(part).collect())?;
            nodes.iter().zip(solved).for_each(|(&node, value)| values[node as usize] = value);
            Ok(values)
        };
        Ok([density(forces[0])?, density(forces[1])?])
    }

    fn free_facets(&self) -> impl Iterator<Item = &Facet> {
        self.solution.space.mesh.facets.iter().filter(|facet| self.is_free(facet.boundary as usize))
    }

    /// By node, its place among these.
    fn places_of(&self, nodes: &[u32]) -> Vec<usize> {
        let mut places = vec![0; self.solution.points().len()];
        nodes.iter().enumerate().for_each(|(place, &node)| places[node as usize] = place);
        places
    }
}

/// The curvature of a chain of parabolas has a ripple of first order: −2 at the vertices for 1
/// between them. The fourth difference finds it, and is blind to a cubic.
fn remove_ripple(values: &mut [f64], pieces: &[u32]) {
    let mut rest = values;
    for piece in pieces.chunk_by(|a, b| a == b) {
        let chain;
        (chain, rest) = rest.split_at_mut(piece.len());
        let fourth = |it: &[f64]| it[0] - 4.0 * it[1] + 6.0 * it[2] - 4.0 * it[3] + it[4];
        // A closed chain has as many vertices as sides, and its differences go all round.
        let (len, margin) = (chain.len(), if chain.len() % 2 == 0 { 4 } else { 0 });
        let round: Vec<f64> = chain.iter().cycle().take(len + margin).copied().collect();
        for (node, difference) in (2..).zip(round.windows(5).map(fourth)) {
            chain[node % len] -= difference / if node % 2 == 0 { 12.0 } else { 24.0 };
        }
    }
}

/// Solves with a matrix that its diagonal preconditions well. An empty row gives zero.
fn solve_by_diagonal(matrix: &CsMat<f64>, mut right: Vec<f64>) -> Result<Vec<f64>> {
    let scale = |values: &mut [f64]| {
        matrix.diag_iter().zip(values).for_each(|(entry, value)| *value /= entry.unwrap_or(&1.0));
    };
    let apply = |x: &[f64], y: &mut [f64]| {
        y.fill(0.0);
        sprs::prod::mul_acc_mat_vec_csr(matrix.view(), x, &mut *y);
        scale(y);
    };
    scale(&mut right);
    let (ones, mut solution) = (vec![1.0; right.len()], vec![0.0; right.len()]);
    if !right.is_empty() {
        let mut gmres = Gmres::default();
        gmres.solve(apply, &right, &ones, 1e-13, 80, &mut solution);
        gmres.check_memory()?;
    }
    Ok(solution)
}
