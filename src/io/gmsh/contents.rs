//! What a file holds, whatever its version.

use super::cursor::Cursor;
use crate::fem::Point;
use crate::linalg::ensure_memory;
use crate::mesh::{MAX_POINTS, check_growing_count};
use crate::{Error, Result};
use std::collections::BTreeMap;

#[derive(Default)]
pub(super) struct Contents {
    /// By a physical group's dimension and number.
    pub names: BTreeMap<(usize, u64), String>,
    /// The physical groups of each owner of elements, by its dimension and number.
    pub groups: BTreeMap<(usize, i64), Vec<u64>>,
    /// Each node's number and position.
    pub nodes: Vec<(u64, Point)>,
    /// By dimension.
    pub elements: [Elements; 4],
}

/// Simplices of one dimension and one order.
#[derive(Default)]
pub(super) struct Elements {
    pub nodes_each: usize,
    /// In Gmsh's numbers and VTK's order.
    pub nodes: Vec<u64>,
    /// The entity of each, or in version 2 its physical group.
    pub owners: Vec<i64>,
}

#[derive(Clone, Copy)]
pub(super) struct Simplex {
    pub dim: usize,
    node_count: usize,
}

impl Simplex {
    /// From Gmsh's number for a type of element.
    pub fn of_type(cursor: &Cursor, number: i64) -> Result<Self> {
        let refuse = |what: &str, cure: &str| {
            Err(cursor.error(&format!("{what} (element type {number}) are not supported. {cure}")))
        };
        let (dim, node_count) = match number {
            15 => (0, 1),
            1 => (1, 2),
            8 => (1, 3),
            2 => (2, 3),
            9 => (2, 6),
            4 => (3, 4),
            11 => (3, 10),
            3 | 5..=7 | 10 | 12..=14 | 16..=19 => {
                return refuse(
                    "quadrilaterals, hexahedra, prisms and pyramids",
                    "Remove Recombine, and set Mesh.RecombineAll = 0",
                );
            }
            20..=140 => return refuse("elements above second order", "Set Mesh.ElementOrder = 2"),
            _ => return refuse("unknown elements", "Save triangles or tetrahedra"),
        };
        Ok(Self { dim, node_count })
    }
}

impl Contents {
    /// The place of a node in the list, which must be sorted.
    pub fn find_node(&self, number: u64) -> Result<usize> {
        let without_gaps = number.wrapping_sub(1) as usize;
        if self.nodes.get(without_gaps).is_some_and(|node| node.0 == number) {
            return Ok(without_gaps);
        }
        self.nodes.binary_search_by_key(&number, |node| node.0).map_err(|_| {
            Error::Mesh(format!("An element uses node {number}, which is not in $Nodes."))
        })
    }

    /// Reads the position of a node.
    pub fn read_node(&mut self, cursor: &mut Cursor, number: u64) -> Result<()> {
        let point = Point::new(cursor.real()?, cursor.real()?, cursor.real()?);
        if !point.iter().all(|x| x.is_finite()) {
            return Err(cursor.error(&format!("node {number} has a coordinate that is not finite")));
        }
        if self.nodes.len() == MAX_POINTS {
            return Err(Error::Limit(format!("It has more than the limit of {MAX_POINTS} nodes.")));
        }
        if self.nodes.len() == self.nodes.capacity() {
            ensure_memory(2 * size_of_val(&self.nodes[..]), "the file's nodes")?;
        }
        self.nodes.push((number, point));
        Ok(())
    }

    /// Reads the nodes of an element, each by `read`.
    pub fn read_element(
        &mut self,
        cursor: &mut Cursor,
        simplex: Simplex,
        owner: i64,
        read: fn(&mut Cursor) -> Result<u64>,
    ) -> Result<()> {
        let elements = &mut self.elements[simplex.dim];
        if !elements.owners.is_empty() && elements.nodes_each != simplex.node_count {
            return Err(cursor.error(
                "elements of first and second order are mixed. Set Mesh.ElementOrder = 2 and mesh \
                 again",
            ));
        }
        elements.nodes_each = simplex.node_count;
        let start = elements.nodes.len();
        for _ in 0..simplex.node_count {
            elements.nodes.push(read(cursor)?);
        }
        if simplex.node_count == 10 {
            // Gmsh lists the edge from corner 2 to 3 before that from 1 to 3.
            elements.nodes.swap(start + 8, start + 9);
        }
        elements.owners.push(owner);
        check_growing_count(elements.owners.len())
    }
}
