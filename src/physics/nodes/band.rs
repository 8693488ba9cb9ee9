//! The rubber band, which places the nodes along the surface, where physics leaves them free.
//!
//! Each facet pulls on its corners in proportion to its size over its reference size, and its
//! other nodes are spread evenly. Only the tangential part is used, so the band cannot bend.

use crate::fem::basis::edges;
use crate::fem::{Point, Rule};
use crate::physics::number::{Real, Vector, length, scaled, unit};
use crate::physics::problem::BoundaryKind::FreeSurface;
use crate::physics::problem::REST;
use crate::physics::term::{FacetResidual, FacetTerm, FacetValues, Row, Subject, Terms};
use crate::space::Solution;
use std::collections::HashMap;
use std::sync::OnceLock;

pub(crate) struct RubberBand;

impl Subject for RubberBand {
    fn add_terms(&self, to: &mut Terms) {
        for (_, terms) in to.of_kind(FreeSurface) {
            terms.nodal.extend([Box::new(NodalNormals) as _, Box::new(Corners) as _]);
            terms.nodal.push(Box::new(Spacing::default()));
        }
    }
}

/// The area normal at each node. On a curve, their sum there is ∫ φ n ds up to a factor.
struct NodalNormals;

impl<S: Real> FacetTerm<S> for NodalNormals {
    fn add(&self, facet: &FacetValues<S>, to: &mut FacetResidual<S>) {
        for (a, sum) in to.row(facet, Row::Normal).iter_mut().enumerate() {
            let [first, second] = facet.tangents(Rule::Nodes, a);
            *sum += first.cross(&second);
        }
    }
}

fn side_length(solution: &Solution, points: &[Point], nodes: &[u32]) -> f64 {
    let rule = solution.space.nodes().facet.at(Rule::Energy);
    rule.iter().map(|at| at.weight * at.area_normal(2, points, nodes).norm()).sum()
}

fn reference_length<S: Real>(side: &FacetValues<S>) -> f64 {
    side_length(side.solution, &side.solution.space.reference, side.nodes())
}

fn rest_length<S: Real>(side: &FacetValues<S>) -> f64 {
    reference_length(side) * side.solution.values(REST)[side.nodes()[2] as usize].exp()
}

/// Gives the sides of `new`, a mesh with the surface nodes of `old`, the proportions that they had
/// at rest there. So where the nodes end up does not depend on when the mesh was renewed.
pub(crate) fn keep_proportions(old: &Solution, new: &mut Solution, free: &[bool]) {
    let ends = |it: &Solution, nodes: &[u32]| {
        [0, 1].map(|a| it.points()[nodes[a] as usize].map(f64::to_bits))
    };
    let at_rest: HashMap<_, f64> = old
        .facets(|it| free[it])
        .map(|index| {
            let side = FacetValues::<f64>::new(old, index, false, &[]);
            (ends(old, side.nodes()), rest_length(&side))
        })
        .collect();
    let (space, mut sides) = (new.space.clone(), Vec::new());
    for nodes in new.facets(|it| free[it]).map(|index| space.nodes().facet_nodes(index)) {
        let Some(&rest) = at_rest.get(&ends(new, nodes)) else { return };
        sides.push((nodes[2] as usize, rest, side_length(new, &space.reference, nodes)));
    }
    let growth =
        sides.iter().map(|it| it.2).sum::<f64>() / sides.iter().map(|it| it.1).sum::<f64>();
    for (node, rest, length) in sides {
        new.values_mut(REST)[node] = (growth * rest / length).ln();
    }
}

/// A side pulls by its length over its first length. A triangle's springs are those of the
/// Dirichlet energy of its first shape, and pull by that energy over its first value.
struct Corners;

impl<S: Real> FacetTerm<S> for Corners {
    fn add(&self, facet: &FacetValues<S>, to: &mut FacetResidual<S>) {
        let pulls = to.row(facet, Row::Band);
        if facet.dim() == 2 {
            let points = facet.numbering().facet.at(Rule::Energy).iter().enumerate();
            let parts =
                points.map(|(q, at)| length(&facet.tangents(Rule::Energy, q)[0]) * at.weight);
            let stretch = parts.sum::<S>() * rest_length(facet).recip();
            pulls[0] -= unit(&facet.tangents(Rule::Nodes, 0)[0]) * stretch;
            pulls[1] += unit(&facet.tangents(Rule::Nodes, 1)[0]) * stretch;
            return;
        }
        let first =
            |a: usize| -> Point { facet.solution.space.reference[facet.nodes()[a % 3] as usize] };
        // The cotangent of the opposite angle balances a flat reference.
        let stiffness = [0, 1, 2].map(|edge| {
            let arms = [edge, edge + 1].map(|a| first(a) - first(edge + 2));
            (arms[0].dot(&arms[1]) / arms[0].cross(&arms[1]).norm()).max(0.0)
        });
        let chords = [0, 1, 2].map(|edge| facet.position(edge) - facet.position((edge + 1) % 3));
        let energy: S = (0..3).map(|edge| chords[edge].dot(&chords[edge]) * stiffness[edge]).sum();
        let at_first: f64 = (0..3)
            .map(|edge| (first(edge) - first(edge + 1)).norm_squared() * stiffness[edge])
            .sum();
        for (edge, &[a, b]) in edges(2).iter().enumerate() {
            let pull = chords[edge] * (energy * (stiffness[edge] / at_first));
            pulls[a] += pull;
            pulls[b] -= pull;
        }
    }
}

/// The spring ∫ x′·v′ dξ on the nodes within an edge, which gives it a constant speed. Nodes inside
/// a triangle are drawn to where its edges would put them.
#[derive(Default)]
struct Spacing {
    /// By inner node of an edge, then of a triangle: the share of each node in its pull.
    springs: OnceLock<[Vec<Vec<f64>>; 2]>,
}

impl Spacing {
    fn springs<S: Real>(facet: &FacetValues<S>) -> [Vec<Vec<f64>>; 2] {
        let (line, count) =
            (facet.numbering().edge.at(Rule::Full), facet.numbering().edge.element.len());
        let entry = |a: usize, b: usize| {
            line.iter().map(|at| at.weight * at.slope[a][0] * at.slope[b][0]).sum()
        };
        let on_edge: Vec<Vec<f64>> =
            (2..count).map(|a| (0..count).map(|b| entry(a, b)).collect()).collect();
        let element = &facet.numbering().facet.element;
        let blending = if facet.dim() == 3 { element.blending() } else { Vec::new() };
        let inside = blending.into_iter().enumerate().map(|(k, mut shares)| {
            shares.resize(element.len(), 0.0);
            shares[element.first_inner() + k] = -1.0;
            shares.into_iter().map(|share| -share * on_edge[0][2]).collect()
        });
        let inside = inside.collect();
        [on_edge, inside]
    }
}

impl<S: Real> FacetTerm<S> for Spacing {
    fn add(&self, facet: &FacetValues<S>, to: &mut FacetResidual<S>) {
        let [on_edge, inside] = self.springs.get_or_init(|| Self::springs(facet));
        let (element, pulls) = (&facet.numbering().facet.element, to.row(facet, Row::Band));
        let strength = if facet.dim() == 2 { reference_length(facet).recip() } else { 1.0 };
        let pull = |a: usize, others: &mut dyn Iterator<Item = usize>, shares: &[f64]| {
            let part = |(b, share): (usize, &f64)| {
                scaled(&(facet.position(b) - facet.position(a)), strength * share)
            };
            others.zip(shares).filter(|it| it.0 != a).map(part).sum::<Vector<S>>()
        };
        for nodes in (0..edges(element.dim).len()).map(|edge| element.edge_nodes(edge)) {
            for (a, shares) in nodes.clone().skip(2).zip(on_edge) {
                pulls[a] += pull(a, &mut nodes.clone(), shares);
            }
        }
        for (a, shares) in (element.first_inner()..).zip(inside) {
            pulls[a] += pull(a, &mut (0..element.len()), shares);
        }
    }
}
