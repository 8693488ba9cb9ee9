//! Uniform refinement.

use crate::fem::Point;
use crate::fem::basis::{Basis, edges, node_count, node_position, sides};
use crate::mesh::{Facet, Mesh};

/// The corners of a triangle's children, as its own nodes.
const TRIANGLES: [&[usize]; 4] = [&[0, 3, 5], &[3, 1, 4], &[5, 4, 2], &[3, 4, 5]];

/// The children at a tetrahedron's corners.
const TIPS: [&[usize]; 4] = [&[0, 4, 6, 7], &[4, 1, 5, 8], &[6, 5, 2, 9], &[7, 8, 9, 3]];

/// The three ways to cut the octahedron between them, each around one diagonal.
const CORES: [[&[usize]; 4]; 3] = [
    [&[4, 9, 5, 6], &[4, 9, 6, 7], &[4, 9, 7, 8], &[4, 9, 8, 5]],
    [&[5, 7, 6, 4], &[5, 7, 4, 8], &[5, 7, 8, 9], &[5, 7, 9, 6]],
    [&[6, 8, 4, 5], &[6, 8, 5, 9], &[6, 8, 9, 7], &[6, 8, 7, 4]],
];

impl Mesh {
    /// The same shape with every edge halved. The children of cell `c` are the 2^dim cells from
    /// `c` × 2^dim on, and each node becomes the vertex of the same number.
    pub fn refined(&self) -> Self {
        let (dim, litter) = (self.dim, 1 << self.dim);
        let children: Vec<&[usize]> = self.cells().flat_map(|cell| self.children(cell)).collect();
        let mut fine = Self::without_cells(dim, self.points.len(), self.points.clone());
        fine.boundary_names.clone_from(&self.boundary_names);
        for (index, child) in children.iter().enumerate() {
            fine.connectivity.extend(child.iter().map(|&local| self.cell(index / litter)[local]));
            fine.connectivity.resize((index + 1) * node_count(dim), 0);
        }
        fine.add_middle_nodes();
        for (index, child) in children.iter().enumerate() {
            for (ends, local) in edges(dim).iter().zip(dim + 1..) {
                let node = fine.cell(index)[local] as usize;
                fine.points[node] = self.between(self.cell(index / litter), ends.map(|k| child[k]));
            }
        }
        for facet in &self.facets {
            for index in facet.cell as usize * litter..(facet.cell as usize + 1) * litter {
                for side in sides(dim) {
                    let nodes = fine.side_nodes(index, side);
                    if nodes[..dim].iter().all(|node| self.facet_nodes(facet).contains(node)) {
                        fine.facets.push(Facet { nodes, cell: index as u32, ..*facet });
                    }
                }
            }
        }
        fine
    }

    /// Cutting along the shortest diagonal keeps tetrahedra from flattening as they are refined.
    fn children(&self, cell: &[u32]) -> impl Iterator<Item = &'static [usize]> + use<> {
        let diagonal = |core: &[&[usize]; 4]| {
            (self.points[cell[core[0][0]] as usize] - self.points[cell[core[0][1]] as usize]).norm()
        };
        let (outer, core) = match self.dim {
            2 => (TRIANGLES, None),
            _ => (TIPS, CORES.into_iter().min_by(|a, b| diagonal(a).total_cmp(&diagonal(b)))),
        };
        outer.into_iter().chain(core.into_iter().flatten())
    }

    /// The image of the reference point midway between two of a cell's nodes. It is summed from
    /// one of them, so a coordinate that is constant on a side stays exact.
    fn between(&self, cell: &[u32], ends: [usize; 2]) -> Point {
        let [a, b] = ends.map(|local| Point::from(node_position(self.dim, local)));
        let basis = Basis::at(self.dim, (0.5 * (a + b)).into());
        let origin = self.points[cell[ends[0]] as usize];
        let term = |(&node, &value): (&u32, &f64)| (self.points[node as usize] - origin) * value;
        origin + cell.iter().zip(&basis.value).map(term).sum::<Point>()
    }
}
