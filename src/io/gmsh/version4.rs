//! The sections of MSH 4.1.

use super::contents::{Contents, Simplex};
use super::cursor::Cursor;
use crate::Result;

/// Notes the physical groups of each point, curve, surface and volume.
pub(super) fn entities(
    cursor: &mut Cursor,
    contents: &mut Contents,
    is_partitioned: bool,
) -> Result<()> {
    if is_partitioned {
        cursor.size("the number of partitions")?;
        for _ in 0..cursor.size("the number of ghost entities")? {
            cursor.int("a ghost entity")?;
            cursor.int("a partition")?;
        }
    }
    for (dim, count) in header(cursor)?.into_iter().enumerate() {
        for _ in 0..count {
            let entity = cursor.int("an entity's number")?;
            if is_partitioned {
                cursor.int("a parent's dimension")?;
                cursor.int("a parent's number")?;
                list(cursor)?;
            }
            cursor.skip_reals(if dim == 0 { 3 } else { 6 })?;
            contents.groups.insert((dim, entity), list(cursor)?);
            if dim > 0 {
                list(cursor)?;
            }
        }
    }
    Ok(())
}

pub(super) fn nodes(cursor: &mut Cursor, contents: &mut Contents) -> Result<()> {
    for _ in 0..header(cursor)?[0] {
        let dim = cursor.int("an entity's dimension")?;
        cursor.int("an entity's number")?;
        let is_parametric = cursor.int("0, or 1 for parametric nodes")? != 0;
        let numbers = (0..cursor.size("a number of nodes")?).map(|_| node_number(cursor));
        for number in numbers.collect::<Result<Vec<_>>>()? {
            contents.read_node(cursor, number)?;
            cursor.skip_reals(if is_parametric { dim } else { 0 })?;
        }
    }
    Ok(())
}

pub(super) fn elements(cursor: &mut Cursor, contents: &mut Contents) -> Result<()> {
    for _ in 0..header(cursor)?[0] {
        cursor.int("an entity's dimension")?;
        let entity = cursor.int("an entity's number")?;
        let kind = cursor.int("an element's type")?;
        let simplex = Simplex::of_type(cursor, kind)?;
        for _ in 0..cursor.size("a number of elements")? {
            cursor.size("an element's number")?;
            contents.read_element(cursor, simplex, entity, node_number)?;
        }
    }
    Ok(())
}

fn header(cursor: &mut Cursor) -> Result<[u64; 4]> {
    let mut count = || cursor.size("one of the section's four counts");
    Ok([count()?, count()?, count()?, count()?])
}

/// A counted list of numbers, without the signs that give their orientation.
fn list(cursor: &mut Cursor) -> Result<Vec<u64>> {
    let count = cursor.size("the length of a list")?;
    (0..count).map(|_| cursor.int("a whole number").map(i64::unsigned_abs)).collect()
}

fn node_number(cursor: &mut Cursor) -> Result<u64> {
    cursor.size("a node's number")
}
