//! Handing a contact point from one patch of a plane wall to the next.
//!
//! Near a joint, the wall's last side spans it. Once the point is well past, the joint becomes a vertex;
//! once it is nearly back, that vertex goes. The gap between the two keeps them from taking turns.

use super::{Ahead, Facet, Guides, Mesh};

/// These are in sides of the surface at the contact point. No step may go past the first.
pub(crate) const MOST_SPAN: f64 = 0.8;
const TO_ADVANCE: f64 = 0.5;
const TO_RECEDE: f64 = 0.3;
/// A state that is to stand gets its vertex this soon, and cells that are as small.
const TO_SETTLE: f64 = 1e-3;

impl Mesh {
    /// Changes the boundary, and the `sizes` at the vertices, for a new mesh. Returns whether one is due.
    pub fn relay(
        &mut self,
        sizes: &mut [f64],
        guides: &Guides,
        free: &[bool],
        walls: &dyn Fn(usize) -> bool,
        is_settled: bool,
    ) -> bool {
        let sides: Vec<Facet> =
            self.facets.iter().filter(|it| free[it.boundary as usize]).copied().collect();
        let mut is_due = false;
        for (side, end) in sides.iter().flat_map(|it| [(it, 0), (it, 1)]) {
            // The wall that ends where the surface starts has its dry part after it.
            let (contact, is_end) = (side.nodes[end] as usize, end == 0);
            let chain = self.wall_from(contact, is_end, free);
            let Some(patch) = chain.first().map(|&it| self.facets[it].patch) else { continue };
            let (point, size) = (
                self.points[contact],
                (self.points[side.nodes[0] as usize] - self.points[side.nodes[1] as usize]).norm(),
            );
            let ahead =
                guides.ahead(patch, is_end, walls).map(|it| (it, it.distance(guides, &point)));
            let behind = guides.ahead(patch, !is_end, walls).map(|it| it.joint);
            if let Some((ahead, past)) =
                ahead.filter(|it| it.1 > size * if is_settled { TO_SETTLE } else { TO_ADVANCE })
            {
                sizes[contact] =
                    sizes[contact].min(if past < TO_ADVANCE * size { past } else { f64::MAX });
                self.advance_past(&chain, is_end, &ahead, guides, sizes);
                is_due = true;
            } else if let Some(joint) =
                behind.filter(|it| (it.point - point).norm() < TO_RECEDE * size && chain.len() < 4)
            {
                for &index in &chain {
                    (self.facets[index].patch, self.facets[index].boundary) =
                        (joint.patches[1], joint.boundaries[1]);
                }
                is_due = true;
            }
        }
        is_due
    }

    /// The facets of the patch that ends or starts at a vertex, from there on.
    fn wall_from(&self, vertex: usize, is_end: bool, free: &[bool]) -> Vec<usize> {
        let (near, mut chain, mut at) = (usize::from(is_end), Vec::<usize>::new(), vertex as u32);
        while let Some(index) =
            self.facets.iter().position(|it| it.nodes[near] == at && !free[it.boundary as usize])
        {
            if chain
                .first()
                .is_some_and(|&first| self.facets[first].patch != self.facets[index].patch)
            {
                break;
            }
            chain.push(index);
            at = self.facets[index].nodes[1 - near];
        }
        chain
    }

    /// Makes the chain's first sides the stretch past the joint. A chain of one side is only divided.
    fn advance_past(
        &mut self,
        chain: &[usize],
        is_end: bool,
        ahead: &Ahead,
        guides: &Guides,
        sizes: &mut [f64],
    ) {
        let (joint, [contact, inner]) = (
            ahead.joint,
            [is_end, !is_end].map(|it| self.facets[chain[0]].nodes[usize::from(it)] as usize),
        );
        if chain.len() == 1 {
            let half = 0.4 * (self.points[contact] - self.points[inner]).norm();
            return [contact, inner].into_iter().for_each(|it| sizes[it] = sizes[it].min(half));
        }
        // The wall's nodes slide with the contact point, so several may have passed.
        let inner_of = |&index: &usize| self.facets[index].nodes[usize::from(!is_end)] as usize;
        let inners: Vec<usize> = chain[..chain.len() - 1].iter().map(inner_of).collect();
        let has_passed = |&&it: &&usize| ahead.distance(guides, &self.points[it]) > 0.0;
        let count = inners.iter().take_while(has_passed).count().max(1);
        for (k, (&vertex, &index)) in inners.iter().zip(chain).take(count).enumerate() {
            let place = self.points[contact].lerp(&joint.point, (k + 1) as f64 / count as f64);
            self.points[vertex] =
                if k + 1 == count { joint.point } else { guides.project(joint.patches[1], &place) };
            sizes[vertex] = sizes[contact];
            (self.facets[index].patch, self.facets[index].boundary) =
                (joint.patches[1], joint.boundaries[1]);
        }
        for &index in &chain[..=count] {
            let Facet { nodes, patch, .. } = self.facets[index];
            let middle = 0.5 * (self.points[nodes[0] as usize] + self.points[nodes[1] as usize]);
            self.points[nodes[2] as usize] = guides.project(patch, &middle);
        }
    }
}
