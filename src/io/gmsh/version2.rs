//! The sections of MSH 2.2.

use super::contents::{Contents, Simplex};
use super::cursor::Cursor;
use crate::Result;

pub(super) fn nodes(
    cursor: &mut Cursor,
    contents: &mut Contents,
    is_parametric: bool,
) -> Result<()> {
    for _ in 0..count(cursor)? {
        let number = node_number(cursor)?;
        contents.read_node(cursor, number)?;
        if is_parametric {
            let dim = cursor.int("an entity's dimension")?;
            cursor.int("an entity's number")?;
            cursor.skip_reals(if dim < 3 { dim } else { 0 })?;
        }
    }
    Ok(())
}

pub(super) fn elements(cursor: &mut Cursor, contents: &mut Contents) -> Result<()> {
    let mut remaining = count(cursor)?;
    while remaining > 0 {
        // Binary elements come in runs that share a header. In text, each has its own.
        let is_binary = cursor.is_binary();
        if !is_binary {
            cursor.int("an element's number")?;
        }
        let kind = cursor.int("an element's type")?;
        let simplex = Simplex::of_type(cursor, kind)?;
        let run = if is_binary { cursor.int("a number of elements")? } else { 1 };
        let tag_count = cursor.int("a number of tags")?;
        remaining = (u64::try_from(run).ok().and_then(|run| remaining.checked_sub(run)))
            .ok_or_else(|| cursor.error("there are more elements than the section's count"))?;
        for _ in 0..run {
            if is_binary {
                cursor.int("an element's number")?;
            }
            let group = if tag_count > 0 { cursor.int("a physical group")? } else { 0 };
            (1..tag_count).try_for_each(|_| cursor.int("an element's tag").map(drop))?;
            if group != 0 {
                let groups = contents.groups.entry((simplex.dim, group));
                groups.or_insert_with(|| vec![group.unsigned_abs()]);
            }
            contents.read_element(cursor, simplex, group, node_number)?;
        }
    }
    Ok(())
}

/// A section's count is a line of text even in a binary file.
fn count(cursor: &mut Cursor) -> Result<u64> {
    let count = cursor.text("the section's count")?;
    if cursor.is_binary() {
        cursor.line();
    }
    Ok(count)
}

fn node_number(cursor: &mut Cursor) -> Result<u64> {
    let number = cursor.int("a node's number")?;
    u64::try_from(number).map_err(|_| cursor.error(&format!("node number {number} is negative")))
}
