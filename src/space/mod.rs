//! Fields on a mesh: their nodes, their values, their unknowns, and their transfer to another mesh.

mod convection;
mod field;
mod measures;
mod numbering;
mod placing;
mod search;
mod solution;
mod spaces;
mod transfer;
mod unknowns;

pub(crate) use field::{Degree, FieldId, FieldSpec, POSITION, POSITION_SPEC, Unit};
pub(crate) use numbering::Numbering;
pub(crate) use placing::Walls;
pub(crate) use search::Finder;
pub(crate) use solution::Solution;
pub(crate) use spaces::{Space, highest_order};
pub(crate) use unknowns::{Block, Extent, Unknowns};
