//! Fields on the free surface.
//!
//! Curvature and normal stress are the projections of their weak forms, which need one
//! derivative fewer than their values at a point. Shear stress is taken at the point.

use super::{interleave, unknown_field};
use crate::Result;
use crate::fem::Point;
use crate::fem::basis::Basis;
use crate::fem::mapping::{jacobian, tangents};
use crate::linalg::Gmres;
use crate::mesh::Facet;
use crate::physics::surface::{FacetResidual, FacetValues, load, tension};
use crate::solver::setup::BoundaryKind::FreeSurface;
use crate::solver::snapshot::SurfaceFields;
use crate::solver::state::State;
use crate::solver::system::facet_values;
use nalgebra::Matrix3;
use sprs::{CsMat, TriMat};

const FIELDS: [&str; 7] =
    ["position", "normal", "curvature", "velocity", "pressure", "normal_stress", "shear_stress"];

impl State {
    /// A field at the free surface's nodes, in 2D in order along it with the liquid on the left.
    pub fn query_surface(&self, field: &str) -> Result<Vec<f64>> {
        let (body, units, dim) = (&self.body, &self.units, self.dim());
        let nodes = self.surface_nodes().0.into_iter().map(|node| node as usize);
        Ok(match field {
            "position" => {
                interleave(nodes.map(|node| units.point_to_host(&body.mesh.points[node])), dim)
            }
            "velocity" => interleave(nodes.map(|node| body.velocity[node] * units.speed()), dim),
            "pressure" => {
                nodes.map(|node| self.readings.pressure[node] * units.pressure()).collect()
            }
            "normal" => {
                let normals = self.surface_normals();
                interleave(nodes.map(|node| normals[node]), dim)
            }
            "curvature" => self.surface_fields().curvature,
            "normal_stress" => self.surface_fields().normal_stress,
            "shear_stress" => self.surface_fields().shear_stress,
            _ => return Err(unknown_field("The surface", field, &FIELDS)),
        })
    }

    /// The three or six nodes of each free facet, as places among those of [`Self::query_surface`].
    pub fn query_surface_facets(&self) -> Vec<i64> {
        let (mesh, places) = (&self.body.mesh, self.surface_places(&self.surface_nodes().0));
        let nodes = self.free_facets().into_iter().flat_map(|facet| mesh.facet_nodes(facet));
        nodes.map(|&node| places[node as usize] as i64).collect()
    }

    /// The surface's nodes, and which connected surface each is on.
    pub(super) fn surface_nodes(&self) -> (Vec<u32>, Vec<u32>) {
        let mesh = &self.body.mesh;
        if mesh.dim == 2 {
            let chains = mesh.surface_chains(&self.boundaries_of(FreeSurface));
            return chains
                .iter()
                .zip(0..)
                .flat_map(|(chain, k)| chain.nodes.iter().map(move |&it| (it, k)))
                .unzip();
        }
        let facets = self.free_facets();
        let mut nodes: Vec<u32> = facets.iter().flat_map(|facet| facet.nodes).collect();
        nodes.sort_unstable();
        nodes.dedup();
        let places = self.surface_places(&nodes);
        let links = facets.iter().flat_map(|it| {
            it.nodes.map(|node| [it.nodes[0], node].map(|end| places[end as usize]))
        });
        let pieces = crate::mesh::components(nodes.len(), links);
        (nodes, pieces.into_iter().map(|piece| piece as u32).collect())
    }

    /// By node; zero off the surface.
    pub(super) fn surface_normals(&self) -> Vec<Point> {
        let free = self.boundaries_of(FreeSurface);
        let sums = self.body.mesh.area_normals(|facet| free[facet.boundary as usize]);
        sums.iter().map(|sum| sum.try_normalize(0.0).unwrap_or_default()).collect()
    }

    /// By node, ∫ φ (−2 ∇ₛ·u) n dA: the viscous normal stress without that of any other boundary.
    pub(super) fn stretching_stress(&self) -> Vec<Point> {
        let mut forces = vec![Point::zeros(); self.body.mesh.points.len()];
        for facet in self.free_facets() {
            let values = self.facet_values(facet);
            for point in values.quadrature() {
                let stress = load::viscous_normal_stress(&values, &point);
                point.distribute(&stress, |a, force| forces[facet.nodes[a] as usize] += force);
            }
        }
        forces
    }

    /// 2D(u) at a reference point of a facet's cell.
    pub(super) fn viscous_stress(&self, facet: &Facet, basis: &Basis) -> Matrix3<f64> {
        let (mesh, cell) = (&self.body.mesh, self.body.mesh.cell(facet.cell as usize));
        let corners = [0, 1, 2].map(|k| {
            cell.iter().position(|&it| it == facet.nodes[k.min(mesh.dim - 1)]).unwrap_or(0)
        });
        let xi = [1, 2, 3].map(|axis| {
            (0..mesh.dim).filter(|&k| corners[k] == axis).map(|k| basis.linear[k]).sum()
        });
        let basis = Basis::at(mesh.dim, xi);
        let inverse = jacobian(&mesh.points, cell, &basis).try_inverse().unwrap_or_default();
        let gradient = tangents(&self.body.velocity, cell, &basis) * inverse;
        gradient + gradient.transpose()
    }

    pub(super) fn surface_fields(&self) -> SurfaceFields {
        let (mesh, units, (nodes, piece)) = (&self.body.mesh, &self.units, self.surface_nodes());
        let (normals, places) = (self.surface_normals(), self.surface_places(&nodes));
        let mut bending = vec![Point::zeros(); mesh.points.len()];
        let mut stresses = vec![(Matrix3::zeros(), 0.0); nodes.len()];
        for facet in self.free_facets() {
            let (values, mut residual) = (self.facet_values(facet), FacetResidual::default());
            tension::add(&values, &mut residual);
            for (a, basis) in Basis::at_nodes(mesh.dim - 1).iter().enumerate() {
                let node = facet.nodes[a] as usize;
                bending[node] += residual.sums[a].shape;
                stresses[places[node]].0 += self.viscous_stress(facet, basis);
                stresses[places[node]].1 += 1.0;
            }
        }
        let [bending, viscous] = self.normal_densities(&nodes, [&bending, &self.readings.viscous]);

        let mut fields = SurfaceFields { piece, ..SurfaceFields::default() };
        for (place, &node) in nodes.iter().enumerate() {
            let (normal, (stress, count)) = (normals[node as usize], stresses[place]);
            let turning = normal.cross(&(stress * normal)) / count;
            fields.normal.push(normal);
            fields.curvature.push(bending[place] / units.length);
            fields
                .normal_stress
                .push((self.readings.pressure[node as usize] - viscous[place]) * units.pressure());
            fields
                .shear_stress
                .push(if mesh.dim == 2 { turning.z } else { turning.norm() } * units.pressure());
        }
        if mesh.dim == 2 {
            remove_ripple(&mut fields.curvature, &fields.piece);
            remove_ripple(&mut fields.normal_stress, &fields.piece);
        }
        SurfaceFields { nodes, ..fields }
    }

    /// At the surface's `nodes`, the fields g for which ∫ φ g n dA has the normal part of some
    /// nodal forces. On the rim those hold the line's pull and the wall's stress too, so there
    /// g is extrapolated.
    fn normal_densities(&self, nodes: &[u32], forces: [&[Point]; 2]) -> [Vec<f64>; 2] {
        let (mesh, free) = (&self.body.mesh, self.boundaries_of(FreeSurface));
        let (normals, places) = (self.surface_normals(), self.surface_places(nodes));
        let on_rim = mesh.area_normals(|facet| !free[facet.boundary as usize]);
        let is_inner = |node: u32| on_rim[node as usize] == Point::zeros();
        let mut matrix = TriMat::new((nodes.len(), nodes.len()));
        for facet in self.free_facets() {
            let (values, local) = (self.facet_values(facet), mesh.facet_nodes(facet));
            let points: Vec<_> = values.quadrature().collect();
            for (a, &node) in local.iter().enumerate() {
                let mut add = |b: usize, value: f64| {
                    matrix.add_triplet(places[node as usize], places[local[b] as usize], value);
                };
                for b in 0..local.len() {
                    if is_inner(node) {
                        let parts = points.iter().map(|it| {
                            let tilt = it.normal.dot(&normals[node as usize]);
                            it.area * tilt * it.basis.value[a] * it.basis.value[b]
                        });
                        add(b, parts.sum());
                    } else if is_inner(local[b]) {
                        // Linear along a side, and the mean of the inner nodes on triangles.
                        let share = if mesh.dim == 3 { 1.0 } else { [-1.0, -1.0, 2.0][b] };
                        add(a, share);
                        add(b, -share);
                    }
                }
            }
        }
        let matrix = matrix.to_csr();
        forces.map(|forces| {
            let part = |&node: &u32| match is_inner(node) {
                true => normals[node as usize].dot(&forces[node as usize]),
                false => 0.0,
            };
            solve_by_diagonal(&matrix, nodes.iter().map(part).collect())
        })
    }

    fn free_facets(&self) -> Vec<&Facet> {
        let free = self.boundaries_of(FreeSurface);
        self.body.mesh.facets.iter().filter(|facet| free[facet.boundary as usize]).collect()
    }

    /// By node of the mesh, its place among these.
    fn surface_places(&self, nodes: &[u32]) -> Vec<usize> {
        let mut places = vec![0; self.body.mesh.points.len()];
        nodes.iter().enumerate().for_each(|(place, &node)| places[node as usize] = place);
        places
    }

    pub(super) fn facet_values(&self, facet: &Facet) -> FacetValues<f64> {
        let (mesh, velocity) = (&self.body.mesh, &self.body.velocity);
        let mut values = facet_values(mesh, facet, self.geometry);
        values
            .velocity
            .iter_mut()
            .zip(mesh.facet_nodes(facet))
            .for_each(|(to, &node)| *to = velocity[node as usize]);
        values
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
        let differences: Vec<f64> = chain.windows(5).map(fourth).collect();
        for (node, difference) in (2..).zip(differences) {
            chain[node] -= difference / if node % 2 == 0 { 12.0 } else { 24.0 };
        }
    }
}

/// Solves with a matrix that its diagonal preconditions well. An empty row gives zero.
fn solve_by_diagonal(matrix: &CsMat<f64>, mut right: Vec<f64>) -> Vec<f64> {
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
        Gmres::default().solve(apply, &right, &ones, 1e-13, 80, &mut solution);
    }
    solution
}
