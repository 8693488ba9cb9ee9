//! The names of the parts of the boundary.

use super::DROPPED;
use super::sides::side_key;
use crate::error::suggestion;
use crate::mesh::Mesh;
use crate::{Error, Result};

/// The boundary of the facets that have been given no name.
pub(crate) const UNNAMED: &str = "unnamed";

/// The longest name of a boundary, in bytes.
const MAX_NAME_LENGTH: usize = 255;

/// The most names that a message lists.
const MAX_LISTED: usize = 20;

/// Finds a facet by its corners.
pub(crate) struct FacetIndex(Vec<([u32; 3], usize)>);

impl FacetIndex {
    pub fn new(mesh: &Mesh) -> Self {
        let keys = mesh.facets.iter().map(|f| side_key(f.nodes[..mesh.dim].iter().copied()).0);
        let mut entries: Vec<_> = keys.zip(0..).collect();
        entries.sort_unstable();
        Self(entries)
    }

    /// The facet with these vertices, in any order.
    pub fn find(&self, corners: impl IntoIterator<Item = u32>) -> Option<usize> {
        let (key, _) = side_key(corners);
        self.0.binary_search_by_key(&key, |entry| entry.0).ok().map(|at| self.0[at].1)
    }
}

impl Mesh {
    /// Adds facets to a boundary. Each is given by its corners, in the numbers that `node_map`
    /// translates. After an error, the mesh is as it was.
    pub fn name_facets(&mut self, name: &str, corners: &[i64], node_map: &[u32]) -> Result<()> {
        check_name(name)?;
        if corners.is_empty() || !corners.len().is_multiple_of(self.dim) {
            return Err(Error::Argument(format!(
                "Boundary \"{name}\" needs one or more facets of {} corner nodes each, but was \
                 given {} node numbers.",
                self.dim,
                corners.len()
            )));
        }
        let known = self.boundary_names.iter().position(|known| known == name);
        let boundary = known.unwrap_or(self.boundary_names.len()) as u32;
        let mut boundaries: Vec<u32> = self.facets.iter().map(|facet| facet.boundary).collect();
        let index = FacetIndex::new(self);
        for (number, given) in corners.chunks_exact(self.dim).enumerate() {
            let refuse = |fault: &str| {
                Error::Mesh(format!("Facet {number} of \"{name}\", with nodes {given:?}, {fault}."))
            };
            let ours = |&node: &i64| usize::try_from(node).ok().and_then(|node| node_map.get(node));
            let nodes: Vec<u32> = given.iter().map(|n| *ours(n).unwrap_or(&DROPPED)).collect();
            let facet = index
                .find(nodes.iter().copied())
                .ok_or_else(|| refuse(self.why_no_facet(&nodes)))?;
            let old = &self.boundary_names[self.facets[facet].boundary as usize];
            if old != name && old != UNNAMED {
                return Err(refuse(&format!("is in \"{old}\" already. A facet has one name")));
            }
            boundaries[facet] = boundary;
        }
        let mut names = self.boundary_names.clone();
        names.push(name.to_owned());
        self.set_boundaries(&names, &boundaries);
        Ok(())
    }

    fn why_no_facet(&self, nodes: &[u32]) -> &'static str {
        let is_repeated = (1..nodes.len()).any(|k| nodes[..k].contains(&nodes[k]));
        if nodes.iter().any(|&node| node as usize >= self.vertex_count) {
            "has a node that is no corner of a cell. Give corners only, numbered from 0"
        } else if !is_repeated && self.cells().any(|cell| nodes.iter().all(|n| cell.contains(n))) {
            "lies between two cells. Only sides on the boundary can be named"
        } else {
            "is not a side of any cell. Nodes are numbered from 0"
        }
    }

    /// Gives each facet the name with its number in `boundaries`, and drops unused names.
    pub fn set_boundaries(&mut self, names: &[impl AsRef<str>], boundaries: &[u32]) {
        let mut used = boundaries.to_vec();
        used.sort_unstable();
        used.dedup();
        self.boundary_names = used.iter().map(|&k| names[k as usize].as_ref().to_owned()).collect();
        for (facet, boundary) in self.facets.iter_mut().zip(boundaries) {
            facet.boundary = used.partition_point(|other| other < boundary) as u32;
        }
    }

    /// The boundary with this name or else, if there is just one, with this name in another
    /// case or with other blanks around it.
    pub fn find_boundary(&self, name: &str) -> Result<usize> {
        let names = &self.boundary_names;
        if let Some(exact) = names.iter().position(|known| known == name) {
            return Ok(exact);
        }
        let folded = name.trim().to_lowercase();
        let mut alike = (0..names.len()).filter(|&k| names[k].trim().to_lowercase() == folded);
        if let (Some(only), None) = (alike.next(), alike.next()) {
            return Ok(only);
        }
        let listed: Vec<String> =
            names.iter().take(MAX_LISTED).map(|n| format!("\"{n}\"")).collect();
        Err(Error::Argument(format!(
            "The mesh has no boundary \"{name}\". It has {}{}.{}",
            listed.join(", "),
            if names.len() > MAX_LISTED { " and more" } else { "" },
            suggestion(name, names.iter().map(String::as_str))
        )))
    }
}

/// Refuses a name that could not be written on one line of a file.
pub(crate) fn check_name(name: &str) -> Result<()> {
    if name.trim().is_empty() || name.len() > MAX_NAME_LENGTH || name.contains(char::is_control) {
        let start: String = name.chars().take(40).collect();
        return Err(Error::Argument(format!(
            "{start:?} cannot name a boundary. A name has 1 to {MAX_NAME_LENGTH} bytes, is not \
             blank, and has no control characters."
        )));
    }
    Ok(())
}
