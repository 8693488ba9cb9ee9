//! Quadratic simplex meshes: topology, generators, quality, motion, remeshing and point location.

mod border;
mod build;
mod chains;
mod clearance;
mod components;
mod drape;
mod dry;
mod generate;
mod guides;
mod improve;
mod locate;
mod measures;
mod motion;
mod quality;
mod relay;
mod remesh;
mod rolling;
#[cfg(test)]
pub(crate) mod samples;
mod spline;
mod topology;
mod tree;
mod triangle_wall;

pub(crate) use border::Border;
pub(crate) use build::{
    FacetIndex, MAX_CELLS, MAX_POINTS, UNNAMED, check_cell_count, check_growing_count, check_name,
};
pub(crate) use clearance::{Gap, find_crossing, find_wall_breach, narrowest_gap};
pub(crate) use components::components;
pub(crate) use dry::{DryForm, DryPart};
pub(crate) use generate::Outline;
pub(crate) use guides::{Ahead, Foot, Guides, Joint, Relief};
pub(crate) use improve::{Sides, remesh_solid};
pub(crate) use locate::{Location, Locator, element};
pub(crate) use measures::bounds_of;
pub(crate) use motion::MeshMotion;
pub(crate) use quality::cell_quality;
pub(crate) use relay::MOST_SPAN;
pub(crate) use remesh::{SurfaceNodes, remesh_planar, vertex_sizes};
pub(crate) use topology::{Facet, Mesh};
pub(crate) use triangle_wall::TriangleWall;
