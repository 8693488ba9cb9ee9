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
use crate::physics::surface::contact_line::{integrate_rim, rim_nodes};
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
        let free = self.boundaries_of(FreeSurface);
        let on_rim = mesh.area_normals(|facet| !free[facet.boundary as usize]);
        let is_on_rim = |node: u32| on_rim[node as usize] != Point::zeros();
        let mut mass = TriMat::new((nodes.len(), nodes.len()));
        let mut bending = vec![Point::zeros(); nodes.len()];
        let mut stresses = vec![(Matrix3::zeros(), 0.0); nodes.len()];
        for facet in self.free_facets() {
            let (values, local) = (self.facet_values(facet), mesh.facet_nodes(facet));
            let place = |a: usize| places[local[a] as usize];
            let mut residual = FacetResidual::default();
            for point in values.quadrature() {
                tension::add(&values, &point, &mut residual);
                for (a, b) in (0..local.len()).flat_map(|a| (0..local.len()).map(move |b| (a, b))) {
                    mass.add_triplet(
                        place(a),
                        place(b),
                        point.area * point.basis.value[a] * point.basis.value[b],
                    );
                }
            }
            for (a, basis) in Basis::at_nodes(mesh.dim - 1).iter().enumerate() {
                bending[place(a)] += residual.sums[a].shape;
                stresses[place(a)].0 += self.viscous_stress(facet, basis);
                stresses[place(a)].1 += 1.0;
            }
            // The weak form holds the pull of the line too: ∮ φ m ds.
            for rim in (0..mesh.dim)
                .filter(|&rim| rim_nodes(mesh.dim, rim).iter().all(|&a| is_on_rim(local[a])))
            {
                let rim_nodes = rim_nodes(mesh.dim, rim);
                integrate_rim(&values, rim, |shares, element| {
                    let normal: Point = rim_nodes
                        .iter()
                        .zip(shares)
                        .map(|(&a, share)| mesh.facet_normal(facet, a) * *share)
                        .sum();
                    let conormal = element.cross(&normal.normalize());
                    rim_nodes
                        .iter()
                        .zip(shares)
                        .for_each(|(&a, share)| bending[place(a)] -= conormal * *share);
                });
            }
        }
        let stretching = self.stretching_stress();
        let viscous = nodes.iter().map(
            |&it| if is_on_rim(it) { &stretching } else { &self.readings.viscous }[it as usize],
        );
        let mass = mass.to_csr();
        let (bending, viscous) =
            (project(&mass, &bending), project(&mass, &viscous.collect::<Vec<_>>()));

        let mut fields = SurfaceFields { piece, ..SurfaceFields::default() };
        for (place, &node) in nodes.iter().enumerate() {
            let (normal, (stress, count)) = (normals[node as usize], stresses[place]);
            let turning = normal.cross(&(stress * normal)) / count;
            fields.normal.push(normal);
            fields.curvature.push(normal.dot(&bending[place]) / units.length);
            fields.normal_stress.push(
                (self.readings.pressure[node as usize] - normal.dot(&viscous[place]))
                    * units.pressure(),
            );
            fields
                .shear_stress
                .push(if mesh.dim == 2 { turning.z } else { turning.norm() } * units.pressure());
        }
        SurfaceFields { nodes, ..fields }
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

/// The nodal values of the field with these integrals against the basis.
fn project(mass: &CsMat<f64>, moments: &[Point]) -> Vec<Point> {
    let (diagonal, ones) = (mass.diag().to_dense(), vec![1.0; moments.len()]);
    let (mut gmres, mut values) = (Gmres::default(), vec![Point::zeros(); moments.len()]);
    for axis in (0..3).filter(|_| !moments.is_empty()) {
        let right: Vec<f64> =
            moments.iter().zip(&diagonal).map(|(moment, mass)| moment[axis] / mass).collect();
        let apply = |x: &[f64], y: &mut [f64]| {
            y.fill(0.0);
            sprs::prod::mul_acc_mat_vec_csr(mass.view(), x, &mut *y);
            y.iter_mut().zip(&diagonal).for_each(|(y, mass)| *y /= mass);
        };
        let mut component = vec![0.0; right.len()];
        gmres.solve(apply, &right, &ones, 1e-13, 80, &mut component);
        values.iter_mut().zip(component).for_each(|(value, component)| value[axis] = component);
    }
    values
}
