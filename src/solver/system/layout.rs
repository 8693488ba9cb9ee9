//! Which unknowns each node has, and which terms each facet has.

use super::elements::facet_values;
use crate::fem::basis::node_count;
use crate::fem::{Geometry, Point, point_from};
use crate::linalg::{Elements, Pattern};
use crate::mesh::{Facet, Mesh};
use crate::physics::surface::band::Band;
use crate::physics::surface::contact_line::rim_nodes;
use crate::solver::body::{Body, Reference};
use crate::solver::model::Model;
use crate::solver::setup::BoundaryKind::{self, FreeSurface, Inflow, Outflow, Wall};
use std::collections::BTreeMap;
use std::sync::Arc;

const INTERIOR: u32 = u32::MAX;

/// It depends on the reference shape alone, so a loaded checkpoint gets the very same one.
pub(crate) struct Layout {
    blueprint: Blueprint,
    reference: Arc<Reference>,
    pub pattern: Pattern,
    /// By node: its place in `nodes`.
    slots: Vec<u32>,
    /// By node: its first unknown.
    firsts: Vec<u32>,
    /// By node: its number of unknowns, which are velocity, pressure and position in that order.
    pub sizes: Vec<u8>,
    /// By node: whether its position is unknown.
    pub moves: Vec<bool>,
    /// By unknown, up to the border.
    pub kinds: Vec<Unknown>,
    /// The cells in the order of their rows, which keeps those in the cache.
    pub cell_order: Vec<u32>,
    /// The cells that have a moving node.
    pub moving_cells: Vec<u32>,
    pub nodes: Vec<BoundaryNode>,
    /// Free facets first, then outlets, then the others that have a term.
    pub facets: Vec<ActiveFacet>,
    pub surface_count: usize,
    pub outlet_count: usize,
    /// Whether the surface's nodes could circle around it.
    pub can_drift: bool,
}

/// All that a layout takes from the model.
#[derive(PartialEq)]
struct Blueprint {
    has_flow: bool,
    border: usize,
    /// By boundary: its kind, whether the liquid sticks or even rests on it, and whether a contact
    /// line slides.
    roles: Vec<(BoundaryKind, [bool; 3])>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unknown {
    Velocity,
    Pressure,
    Position,
}

/// One unknown of a node.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Column {
    pub node: usize,
    pub kind: Unknown,
    pub component: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct BoundaryNode {
    pub node: usize,
    pub is_on_surface: bool,
    /// The smooth pieces of fixed boundary that it lies on.
    pub touches: Vec<Touch>,
    /// The length of the sides around it.
    pub size: f64,
    /// 2πr about an axis, but not zero on it; else 1.
    pub ring: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Touch {
    pub boundary: usize,
    pub patch: u32,
    /// The mesh's own normal, for a patch that has no guide.
    pub normal: Point,
}

pub(crate) struct ActiveFacet {
    pub facet: Facet,
    /// Of a free facet.
    pub band: Option<Band>,
    /// Where a free facet ends on a fixed boundary: the rim's number, the boundary and the patch.
    pub rims: Vec<(usize, usize, u32)>,
}

impl BoundaryNode {
    /// Whether a wall holds the liquid here at rest.
    pub fn is_still(&self, model: &Model) -> bool {
        self.touches.iter().any(|on| model.boundaries[on.boundary].holds_still())
    }
}

impl Blueprint {
    fn of(model: &Model) -> Self {
        let roles = model
            .boundaries
            .iter()
            .map(|it| (it.kind, [it.sticks(), it.holds_still(), it.wetting.is_some()]));
        Self { has_flow: model.has_flow, border: model.globals().len(), roles: roles.collect() }
    }
}

impl Layout {
    pub fn new(model: &Model, body: &Body) -> crate::Result<Self> {
        let mesh = body.reference_mesh();
        let (slots, nodes) = boundary_nodes(model, &mesh);
        let mut moves = vec![false; mesh.points.len()];
        for it in nodes.iter().filter(|it| it.is_on_surface) {
            moves[it.node] =
                it.touches.iter().all(|on| model.boundaries[on.boundary].wetting.is_some());
        }
        let unknowns = |node: usize| {
            let flow = if model.has_flow { mesh.dim } else { 0 };
            let pressure = usize::from(model.has_flow && node < mesh.vertex_count);
            let position = if moves[node] { mesh.dim } else { 0 };
            [
                (Unknown::Velocity, flow),
                (Unknown::Pressure, pressure),
                (Unknown::Position, position),
            ]
        };
        let size = |node| unknowns(node).iter().map(|&(_, count)| count as u8).sum();
        let sizes: Vec<u8> = (0..mesh.points.len()).map(size).collect();
        let facets = active_facets(model, &mesh);
        let count = |kind| {
            facets
                .iter()
                .filter(|it| model.boundaries[it.facet.boundary as usize].kind == kind)
                .count()
        };
        let (surface_count, outlet_count) = (count(FreeSurface), count(Outflow));

        let blueprint = Blueprint::of(model);
        let surface = facets[..surface_count].iter().flat_map(|it| mesh.facet_nodes(&it.facet));
        let surface: Vec<u32> = surface.copied().collect();
        let (dim, connectivity) =
            if model.has_flow { (mesh.dim, &mesh.connectivity) } else { (mesh.dim - 1, &surface) };
        let elements = Elements {
            dim,
            nodes_per_element: node_count(dim),
            connectivity,
            points: &mesh.points,
        };
        let is_held = |node: usize| {
            let is_still = |it: &BoundaryNode| it.is_still(model);
            model.has_flow
                && node >= mesh.vertex_count
                && !moves[node]
                && nodes.get(slots[node] as usize).is_some_and(is_still)
        };
        let pattern = Pattern::analyse_without(&elements, &sizes, blueprint.border, is_held)?;
        let mut kinds = vec![Unknown::Velocity; pattern.sparse_len()];
        for node in (0..mesh.points.len()).filter(|&node| sizes[node] > 0) {
            let own = unknowns(node)
                .into_iter()
                .flat_map(|(kind, count)| std::iter::repeat_n(kind, count));
            kinds[pattern.first_unknown(node)..]
                .iter_mut()
                .zip(own)
                .for_each(|(to, kind)| *to = kind);
        }
        let firsts: Vec<u32> =
            (0..sizes.len()).map(|node| pattern.first_unknown(node) as u32).collect();
        let cell_order = order_cells(&mesh, &pattern, &firsts);
        let has_moving =
            |&index: &u32| mesh.cell(index as usize).iter().any(|&it| moves[it as usize]);
        let moving_cells = cell_order.iter().copied().filter(has_moving).collect();
        let can_drift =
            mesh.dim == 3 || mesh.surface_chains(&model.free).iter().any(|chain| chain.is_closed);
        let reference = body.reference.clone();
        Ok(Self {
            blueprint,
            reference,
            pattern,
            slots,
            firsts,
            cell_order,
            moving_cells,
            sizes,
            moves,
            kinds,
            nodes,
            facets,
            surface_count,
            outlet_count,
            can_drift,
        })
    }

    pub fn serves(&self, model: &Model, body: &Body) -> bool {
        Arc::ptr_eq(&self.reference, &body.reference) && self.blueprint == Blueprint::of(model)
    }

    /// A boundary node's place in `nodes`.
    #[inline]
    pub fn slot(&self, node: u32) -> Option<usize> {
        let slot = self.slots[node as usize];
        (slot != INTERIOR).then_some(slot as usize)
    }

    /// The places in `nodes` of a facet's nodes.
    pub fn facet_slots(&self, nodes: &[u32]) -> impl Iterator<Item = usize> {
        nodes.iter().map(|&node| self.slots[node as usize] as usize)
    }

    pub fn surface(&self) -> &[ActiveFacet] {
        &self.facets[..self.surface_count]
    }

    /// The boundary nodes whose position is unknown, with their places in `nodes`.
    pub fn moving_nodes(&self) -> impl Iterator<Item = (usize, &BoundaryNode)> {
        self.nodes.iter().enumerate().filter(|(_, it)| self.moves[it.node])
    }

    /// A node's unknowns are contiguous from here.
    #[inline]
    pub fn first_unknown(&self, node: usize) -> usize {
        self.firsts[node] as usize
    }

    /// The unknowns of a node, in their order.
    pub fn columns(&self, node: usize) -> impl Iterator<Item = Column> {
        let own = &self.kinds[self.first_unknown(node)..][..self.sizes[node].into()];
        let components = own.chunk_by(Unknown::eq).flat_map(|alike| alike.iter().enumerate());
        components.map(move |(component, &kind)| Column { node, kind, component })
    }

    /// How far an unknown lies from the first of its node.
    pub fn place_in_node(&self, column: &Column) -> usize {
        let from_first = &self.kinds[self.first_unknown(column.node)..];
        from_first.iter().take_while(|&&kind| kind != column.kind).count() + column.component
    }

    /// The first unknown of a moving node's position.
    #[inline]
    pub fn position_unknown(&self, node: usize, dim: usize) -> usize {
        self.first_unknown(node) + self.sizes[node] as usize - dim
    }

    /// A moving node's part of a vector of all unknowns.
    pub fn displacement(&self, unknowns: &[f64], node: usize, dim: usize) -> Point {
        point_from(&unknowns[self.position_unknown(node, dim)..][..dim])
    }

    /// A node's velocity in a vector of all unknowns.
    #[inline]
    pub fn velocity(&self, unknowns: &[f64], node: usize, dim: usize) -> Point {
        let values = &unknowns[self.first_unknown(node)..];
        Point::new(values[0], values[1], if dim == 3 { values[2] } else { 0.0 })
    }
}

/// By the last front that a cell's rows are in, and then by its first row. The cells along a
/// separator, which two threads may both need, then spoil few batches.
fn order_cells(mesh: &Mesh, pattern: &Pattern, firsts: &[u32]) -> Vec<u32> {
    let key = |cell: &[u32]| {
        let rows = || cell.iter().map(|&node| firsts[node as usize]);
        (rows().max().map(|last| pattern.front_of(last as usize) as u32), rows().min())
    };
    let mut cells: Vec<_> = mesh.cells().map(key).zip(0..).collect();
    cells.sort_unstable();
    cells.into_iter().map(|(_, index)| index).collect()
}

fn boundary_nodes(model: &Model, mesh: &Mesh) -> (Vec<u32>, Vec<BoundaryNode>) {
    let (mut slots, mut nodes) = (vec![INTERIOR; mesh.points.len()], Vec::<BoundaryNode>::new());
    for facet in &mesh.facets {
        let boundary = facet.boundary as usize;
        let size =
            (mesh.points[facet.nodes[0] as usize] - mesh.points[facet.nodes[1] as usize]).norm();
        for (local, &node) in mesh.facet_nodes(facet).iter().enumerate() {
            let node = node as usize;
            if slots[node] == INTERIOR {
                slots[node] = nodes.len() as u32;
                let radius = mesh.points[node].x.max(0.5 * size);
                let ring = model.geometry.ring(&Point::repeat(radius));
                nodes.push(BoundaryNode { node, size, ring, ..BoundaryNode::default() });
            }
            let it = &mut nodes[slots[node] as usize];
            let normal = mesh.facet_normal(facet, local);
            if model.free[boundary] {
                it.is_on_surface = true;
            } else if let Some(touch) = it.touches.iter_mut().find(|on| on.patch == facet.patch) {
                touch.normal += normal;
            } else {
                it.touches.push(Touch { boundary, patch: facet.patch, normal });
            }
        }
    }
    (slots, nodes)
}

fn active_facets(model: &Model, mesh: &Mesh) -> Vec<ActiveFacet> {
    // The last node of a rim, an end in 2D and the middle of an edge in 3D, belongs to no other.
    let key = |facet: &Facet, rim| facet.nodes[rim_nodes(mesh.dim, rim)[2 * mesh.dim - 4]];
    let fixed = mesh.facets.iter().filter(|facet| !model.free[facet.boundary as usize]);
    let neighbours: BTreeMap<u32, &Facet> =
        fixed.flat_map(|facet| (0..mesh.dim).map(move |rim| (key(facet, rim), facet))).collect();
    let mut facets = Vec::new();
    for kind in [FreeSurface, Outflow, Inflow, Wall] {
        for facet in &mesh.facets {
            let boundary = &model.boundaries[facet.boundary as usize];
            let is_idle =
                kind != FreeSurface && (!model.has_flow || (kind == Wall && boundary.sticks()));
            if boundary.kind != kind || is_idle {
                continue;
            }
            let mut active = ActiveFacet { facet: *facet, band: None, rims: Vec::new() };
            if kind == FreeSurface {
                active.band = Some(Band::new(&facet_values(mesh, facet, Geometry::Planar)));
                let rim = |rim| {
                    neighbours.get(&key(facet, rim)).map(|it| (rim, it.boundary as usize, it.patch))
                };
                active.rims.extend((0..mesh.dim).filter_map(rim));
            }
            facets.push(active);
        }
    }
    facets
}
