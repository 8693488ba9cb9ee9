//! The boundary of one mesh as the terms see it: what each node touches, and where lines lie.

use super::boundary::BoundaryKind::{FreeSurface, Outflow};
use super::model::Model;
use crate::fem::{Point, Rule};
use crate::mesh::{Ahead, Facet, Foot};
use crate::physics::number::{Real, Vector};
use crate::space::{Degree, Numbering, Space};
use nalgebra::Matrix3;
use std::collections::BTreeMap;

const INTERIOR: u32 = u32::MAX;
/// A line that has stopped on a joint may be this far past it, by the tolerance of a step.
const NEAR_BORDER: f64 = 1e-4;

/// It depends on the undeformed shape alone, so a loaded checkpoint gets the very same one.
pub(crate) struct Skin {
    /// The nodes on the boundary. A place in this list is a *slot*.
    pub nodes: Vec<SkinNode>,
    slots: Vec<u32>,
    /// By node of the mesh: whether its position is unknown.
    pub moves: Vec<bool>,
    /// By node of the pressure: whether it is on an outlet that follows the surface. Empty if none does.
    pub is_on_following: Vec<bool>,
    /// The free facets, then those of outlets.
    pub loaded: Vec<usize>,
    surface_count: usize,
    /// By facet: its place in `loaded`, if it has one.
    pub load_places: Vec<usize>,
    /// By facet: where it ends on a fixed boundary, if it is free.
    pub rims: Vec<Vec<Rim>>,
    /// Whether the surface's nodes could circle around it.
    pub can_drift: bool,
    /// The degree of the geometry.
    pub order: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct SkinNode {
    pub node: usize,
    pub is_on_surface: bool,
    /// The smooth pieces of fixed boundary that it lies on.
    pub touches: Vec<Touch>,
    /// The length of the sides around it.
    pub size: f64,
    /// sin⁴ of half the angle by which the surface turns here, which is next to zero if it is smooth.
    pub kink: f64,
    /// 2πr about an axis, but not zero on it; else 1.
    pub ring: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Touch {
    pub boundary: usize,
    pub patch: u32,
    /// The mesh's own normal, for a patch that has no guide.
    pub normal: Point,
    /// In 2D, whether the patch ends at this node, in the boundary's order.
    pub is_end: bool,
}

/// An end of a free side, or an edge of a free triangle, that lies on a fixed boundary.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rim {
    pub number: usize,
    pub boundary: usize,
    pub patch: u32,
}

impl Rim {
    /// Those of its facet, with its vertices first.
    pub fn nodes(&self, numbering: &Numbering, dim: usize) -> Vec<usize> {
        match dim {
            2 => vec![self.number],
            _ => numbering.facet.element.edge_nodes(self.number).collect(),
        }
    }
}

/// A fixed boundary that a node lies on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Support {
    pub foot: Foot,
    pub is_outlet: bool,
}

impl Support {
    /// The boundary's normal after the node has shifted.
    pub fn normal<S: Real>(&self, shift: &Vector<S>) -> Vector<S> {
        let turn = |i: usize| (0..3).map(|j| shift[j] * self.foot.curvature[(i, j)]).sum::<S>();
        Vector::from_fn(|i, _| turn(i) + self.foot.normal[i])
    }
}

impl Touch {
    /// For a contact point: the joint that it would advance to.
    pub fn ahead(&self, model: &Model) -> Option<Ahead> {
        model.guides.ahead(self.patch, self.is_end, |it| model.is_wall(it))
    }

    /// A line on the border of a wall that pins it belongs to the other wall, over which it can leave.
    fn free_at_border(&mut self, model: &Model, point: &Point) {
        let slides = |it: &u32| model.boundaries[*it as usize].wetting.is_some();
        if model.boundaries[self.boundary].wetting.is_some() {
            return;
        }
        let near = self.ahead(model).filter(|it| it.distance(&model.guides, point) > -NEAR_BORDER);
        let beside = model.guides.beside(self.patch, point, &self.normal.normalize());
        let walls = near.map(|it| it.joint.boundaries).or(beside.map(|it| it.boundaries));
        self.boundary =
            walls.into_iter().flatten().find(slides).map_or(self.boundary, |it| it as usize);
    }

    pub fn support(&self, model: &Model, point: &Point) -> Support {
        let unguided =
            || Foot { distance: 0.0, normal: self.normal.normalize(), curvature: Matrix3::zeros() };
        let foot = model.guides.nearest(self.patch, point).unwrap_or_else(unguided);
        Support { foot, is_outlet: model.boundaries[self.boundary].kind == Outflow }
    }
}

impl SkinNode {
    /// Whether a wall holds the liquid here at rest.
    pub fn is_still(&self, model: &Model) -> bool {
        self.touches.iter().any(|on| model.boundaries[on.boundary].holds_still())
    }

    /// Whether the momentum residual here holds no unknown shear of a boundary, and so gives the
    /// viscous stress on the free surface.
    pub fn reads_stress(&self, model: &Model) -> bool {
        let mut boundaries = self.touches.iter().map(|on| &model.boundaries[on.boundary]);
        !boundaries.any(|it| it.sticks() || it.kind == Outflow)
    }
}

impl Skin {
    pub fn new(model: &Model, space: &Space) -> Self {
        let (mesh, (slots, mut nodes)) = (&space.mesh, boundary_nodes(model, space));
        let mut moves = vec![false; slots.len()];
        for it in nodes.iter_mut().filter(|it| it.is_on_surface) {
            it.touches
                .iter_mut()
                .for_each(|on| on.free_at_border(model, &space.reference[it.node]));
            moves[it.node] =
                it.touches.iter().all(|on| model.boundaries[on.boundary].wetting.is_some());
        }
        let of_kind = |kind| {
            let has_kind = move |&index: &usize| {
                model.boundaries[mesh.facets[index].boundary as usize].kind == kind
            };
            (0..mesh.facets.len()).filter(has_kind)
        };
        let loaded: Vec<usize> = of_kind(FreeSurface).chain(of_kind(Outflow)).collect();
        let mut load_places = vec![0; mesh.facets.len()];
        loaded.iter().enumerate().for_each(|(place, &index)| load_places[index] = place);
        Self {
            nodes,
            slots,
            moves,
            is_on_following: following_nodes(model, space),
            loaded,
            surface_count: of_kind(FreeSurface).count(),
            load_places,
            rims: rims(model, space),
            order: space.order,
            can_drift: mesh.dim == 3
                || mesh.surface_chains(&model.free).iter().any(|it| it.is_closed),
        }
    }

    #[inline]
    pub fn slot(&self, node: u32) -> Option<usize> {
        let slot = self.slots[node as usize];
        (slot != INTERIOR).then_some(slot as usize)
    }

    /// The slots of a facet's nodes.
    pub fn slots(&self, nodes: &[u32]) -> impl Iterator<Item = usize> {
        nodes.iter().map(|&node| self.slots[node as usize] as usize)
    }

    /// The free facets.
    pub fn surface(&self) -> &[usize] {
        &self.loaded[..self.surface_count]
    }

    /// The nodes whose position is unknown, with their slots.
    pub fn moving(&self) -> impl Iterator<Item = (usize, &SkinNode)> {
        self.nodes.iter().enumerate().filter(|(_, it)| self.moves[it.node])
    }

    /// The shortest and the longest side at a node that moves.
    pub fn size_range(&self) -> [f64; 2] {
        let sizes = self.moving().map(|(_, it)| it.size);
        sizes.fold([1.0, 0.0], |[least, most], size| [size.min(least), size.max(most)])
    }
}

fn boundary_nodes(model: &Model, space: &Space) -> (Vec<u32>, Vec<SkinNode>) {
    let (points, numbering) = (&space.reference, space.nodes());
    let (mut slots, mut nodes) = (vec![INTERIOR; points.len()], Vec::<SkinNode>::new());
    let mut first_normals = BTreeMap::new();
    for (index, facet) in space.mesh.facets.iter().enumerate() {
        let (boundary, own) = (facet.boundary as usize, numbering.facet_nodes(index));
        let size = (points[own[0] as usize] - points[own[1] as usize]).norm();
        for (&node, shape) in own.iter().zip(numbering.facet.at(Rule::Nodes)) {
            let node = node as usize;
            if slots[node] == INTERIOR {
                slots[node] = nodes.len() as u32;
                let ring = model.geometry.ring(&Point::repeat(points[node].x.max(0.5 * size)));
                nodes.push(SkinNode { node, size, ring, ..SkinNode::default() });
            }
            let it = &mut nodes[slots[node] as usize];
            let normal = shape.area_normal(space.dim(), points, own);
            if model.free[boundary] {
                it.is_on_surface = true;
                let first = *first_normals.entry(node).or_insert(normal.normalize());
                it.kink = it.kink.max((0.5 - 0.5 * first.dot(&normal.normalize())).powi(2));
                continue;
            }
            match it
                .touches
                .iter_mut()
                .find(|on| (on.patch, on.boundary) == (facet.patch, boundary))
            {
                Some(touch) => touch.normal += normal,
                None => it.touches.push(Touch {
                    boundary,
                    patch: facet.patch,
                    normal,
                    is_end: node == own[1] as usize,
                }),
            }
        }
    }
    (slots, nodes)
}

fn following_nodes(model: &Model, space: &Space) -> Vec<bool> {
    let (numbering, mut marks) =
        (space.numbering(Degree::Lower).expect("a nodal degree"), Vec::new());
    for (index, facet) in space.mesh.facets.iter().enumerate() {
        if model.boundaries[facet.boundary as usize].follows_surface {
            marks.resize(numbering.count, false);
            numbering.facet_nodes(index).iter().for_each(|&node| marks[node as usize] = true);
        }
    }
    marks
}

fn rims(model: &Model, space: &Space) -> Vec<Vec<Rim>> {
    let (facets, dim) = (&space.mesh.facets, space.dim());
    // An end in 2D, and the middle of an edge in 3D, belongs to no other rim.
    let key = |facet: &Facet, number: usize| facet.nodes[number + 3 * (dim - 2)];
    let is_free = |facet: &&Facet| model.free[facet.boundary as usize];
    let keys = |facet| (0..dim).map(move |number| (key(facet, number), facet));
    let neighbours: BTreeMap<u32, &Facet> =
        facets.iter().filter(|it| !is_free(it)).flat_map(keys).collect();
    let of_facet = |facet: &Facet| {
        let rim = |number| {
            let other = neighbours.get(&key(facet, number))?;
            Some(Rim { number, boundary: other.boundary as usize, patch: other.patch })
        };
        if is_free(&facet) { (0..dim).filter_map(rim).collect() } else { Vec::new() }
    };
    facets.iter().map(of_facet).collect()
}
