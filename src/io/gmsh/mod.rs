//! Reading Gmsh's MSH files: versions 2.2 and 4.1, text and binary.
//!
//! Lists grow only as their entries are read, so a false count allocates nothing.

mod assemble;
mod contents;
mod cursor;
mod dry;
#[cfg(test)]
mod tests;
mod version2;
mod version4;

use super::input::{self, without_byte_order_mark};
use crate::mesh::{DryPart, Mesh};
use crate::{Error, Result};
use contents::Contents;
use cursor::Cursor;
use std::path::Path;

pub(crate) fn read(path: &Path) -> Result<(Mesh, Vec<DryPart>)> {
    let (bytes, label) = input::read(path, "Save a coarser mesh, in binary and without views.")?;
    parse(&bytes, &label)
}

/// The mesh in a file's bytes, and the dry parts of its walls. Messages call the file `label`.
pub(crate) fn parse(bytes: &[u8], label: &str) -> Result<(Mesh, Vec<DryPart>)> {
    let mesh = read_sections(&without_byte_order_mark(bytes)).and_then(assemble::assemble);
    mesh.map_err(|error| match error {
        Error::Limit(cause) => Error::Limit(format!("{label}: {cause}")),
        Error::Internal(cause) => Error::Internal(format!("{label}: {cause}")),
        cause => Error::Mesh(format!("{label}: {cause}")),
    })
}

#[derive(Clone, Copy)]
enum Version {
    Two,
    Four,
}

fn read_sections(bytes: &[u8]) -> Result<Contents> {
    if bytes.trim_ascii().is_empty() {
        return Err(Error::Mesh("The file is empty. Save the mesh again.".into()));
    }
    let mut cursor = Cursor::new(bytes);
    let (mut contents, mut version) = (Contents::default(), None);
    while let Some(section) = cursor.open_section() {
        let (cursor, contents) = (&mut cursor, &mut contents);
        match (section, version) {
            (b"MeshFormat", _) => version = Some(read_format(cursor)?),
            (b"PhysicalNames", _) => read_names(cursor, contents)?,
            (b"Nodes", Some(Version::Two)) => version2::nodes(cursor, contents, false)?,
            (b"ParametricNodes", Some(Version::Two)) => version2::nodes(cursor, contents, true)?,
            (b"Elements", Some(Version::Two)) => version2::elements(cursor, contents)?,
            (b"Entities", Some(Version::Four)) => version4::entities(cursor, contents, false)?,
            (b"PartitionedEntities", Some(Version::Four)) => {
                version4::entities(cursor, contents, true)?
            }
            (b"Nodes", Some(Version::Four)) => version4::nodes(cursor, contents)?,
            (b"Elements", Some(Version::Four)) => version4::elements(cursor, contents)?,
            (b"Nodes" | b"Elements" | b"NOD" | b"EndMeshFormat", None) => break,
            _ => cursor.skip_section()?,
        }
        cursor.close_section()?;
    }
    if version.is_none() {
        return Err(Error::Mesh(
            "This is not a Gmsh mesh of version 2.2 or 4.1: it does not start with $MeshFormat. \
             Mesh a .geo file first, as with `gmsh -2 drop.geo -format msh41`."
                .into(),
        ));
    }
    Ok(contents)
}

fn read_format(cursor: &mut Cursor) -> Result<Version> {
    let number: f64 = cursor.text("the format's version")?;
    let version = match number {
        2.0..=2.2 => Version::Two,
        4.1 => Version::Four,
        _ => {
            return Err(cursor.error(&format!(
                "MSH version {number:?} is not supported. Save with Mesh.MshFileVersion = 4.1"
            )));
        }
    };
    let is_binary = cursor.text::<u8>("0 for text or 1 for binary")? != 0;
    let data_size = cursor.text("the data size")?;
    if is_binary {
        cursor.start_binary(data_size)?;
    }
    Ok(version)
}

/// This section is text even in a binary file.
fn read_names(cursor: &mut Cursor, contents: &mut Contents) -> Result<()> {
    for _ in 0..cursor.text::<u64>("the number of names")? {
        let dim = cursor.text("a group's dimension")?;
        let group = cursor.text::<i64>("a group's number")?.unsigned_abs();
        let line = cursor.line();
        // Bytes that are not UTF-8 are taken for Latin-1, as older Windows programs write.
        let line = str::from_utf8(line)
            .map_or_else(|_| line.iter().copied().map(char::from).collect(), str::to_owned);
        let quoted = line.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        let name = quoted.unwrap_or(&line).trim();
        if !name.is_empty() {
            contents.names.insert((dim, group), name.to_owned());
        }
    }
    Ok(())
}
