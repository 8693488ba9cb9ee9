//! The residual and the Jacobian of all terms on one mesh, and the host's loads that they read.
//!
//! Interior nodes are no unknowns: they stand still in the Jacobian, which is thus as sparse as
//! the flow's own matrix.

mod batch;
mod cell_jacobian;
mod cell_residual;
mod closure;
mod dependence;
mod derivatives;
mod equations;
mod facet_jacobian;
mod host;
mod jacobian;
mod jumps;
mod layout;
mod lines;
mod probe;
mod residual;
mod sampler;
mod scatter;
mod slope_fit;
mod split;
mod wall_fields;

pub(crate) use equations::{Equations, Evaluation};
pub(crate) use host::Host;
pub(crate) use jacobian::Coupling;
pub(crate) use layout::Layout;
pub(crate) use sampler::Sampler;
