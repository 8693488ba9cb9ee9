//! Reading the triangles of an STL file, text or binary.
//!
//! CAD programs start binary files with "solid" too, write any case, line ends and normals, and put
//! several solids in one file. So only the corners are read, and the size tells the two forms apart.

use super::input::{self, without_byte_order_mark};
use crate::fem::Point;
use crate::{Error, Result};
use std::path::Path;

/// The most triangles in a wall.
const MAX_TRIANGLES: usize = 2_000_000;
/// The bytes of a binary file's header with its count, and of each triangle.
const HEADER: usize = 84;
const RECORD: usize = 50;
const ADVICE: &str =
    "Export the wall with a coarser tolerance, or only the part that the liquid can reach.";

/// The corners, or what is wrong with the file.
type Corners = std::result::Result<Vec<Point>, String>;

/// Three corners for each triangle.
pub(crate) fn read(path: &Path) -> Result<Vec<Point>> {
    let (bytes, label) = input::read(path, ADVICE)?;
    parse(&bytes, &label)
}

/// Messages call the file `label`.
pub(crate) fn parse(bytes: &[u8], label: &str) -> Result<Vec<Point>> {
    let fault = |cause: String| Error::Mesh(format!("{label}: {cause}."));
    let count = bytes
        .get(HEADER - 4..HEADER)
        .map(|it| u32::from_le_bytes([it[0], it[1], it[2], it[3]]) as usize);
    let text = without_byte_order_mark(bytes);
    let is_text =
        text.trim_ascii_start().get(..5).is_some_and(|it| it.eq_ignore_ascii_case(b"solid"))
            && !text.trim_ascii_end().iter().rev().skip_while(|&&it| it == 0).any(|&it| it == 0)
            && count.is_none_or(|it| HEADER + RECORD * it != bytes.len());
    let corners =
        if is_text { from_text(&text) } else { from_binary(bytes, count) }.map_err(fault)?;
    if corners.len() > 3 * MAX_TRIANGLES {
        return Err(Error::Limit(format!(
            "{label} has more than the limit of {MAX_TRIANGLES} triangles. {ADVICE}"
        )));
    }
    if let Some(at) = corners.iter().position(|it| !it.iter().all(|x| x.abs() < 1e100)) {
        return Err(fault(format!("triangle {} has a coordinate that is not finite", at / 3 + 1)));
    }
    match corners.as_chunks().0.iter().any(|[a, b, c]| (b - a).cross(&(c - a)) != Point::zeros()) {
        true => Ok(corners),
        false => Err(fault("it has no triangle with an area".to_owned())),
    }
}

fn from_binary(bytes: &[u8], count: Option<usize>) -> Corners {
    let count = count.ok_or("this is no STL file: it is shorter than the header of one")?;
    let (records, rest) = bytes[HEADER..].as_chunks::<RECORD>();
    // A program that writes to a stream cannot go back to fill in the count.
    let count = if count == 0 && rest.is_empty() { records.len() } else { count };
    if records.len() < count {
        return Err(format!(
            "it is cut short, or is no STL file: it counts {count} triangles, and has room for {}",
            records.len()
        ));
    }
    let numbers = records[..count.min(MAX_TRIANGLES + 1)]
        .iter()
        .flat_map(|it| it[12..48].as_chunks::<12>().0);
    Ok(numbers
        .map(|it| {
            Point::from_iterator(it.as_chunks().0.iter().map(|&x| f64::from(f32::from_le_bytes(x))))
        })
        .collect())
}

fn from_text(text: &[u8]) -> Corners {
    let (mut corners, mut in_facet, mut is_open) = (Vec::new(), 0, false);
    // A solid's name may be any words, so these lines are known by their first.
    let lines = text.split(|&it| it == b'\n' || it == b'\r');
    let mut words = lines.flat_map(|line| {
        let mut words = line
            .split(|it| it.is_ascii_whitespace() || *it == 0)
            .filter(|it| !it.is_empty())
            .peekable();
        let is = |word: &[u8]| words.clone().any(|it| it.eq_ignore_ascii_case(word));
        let is_whole = is(b"endfacet");
        let is_name = words.peek().is_some_and(|it| it.to_ascii_lowercase().ends_with(b"solid"));
        words.take(if is_name && !is_whole { 1 } else { usize::MAX })
    });
    while let Some(word) = words.next().filter(|_| corners.len() <= 3 * MAX_TRIANGLES) {
        let triangle = (corners.len() - in_facet) / 3 + 1;
        match &word.to_ascii_lowercase()[..] {
            b"vertex" => {
                let mut number = || {
                    let word = words.next().ok_or("it is cut short")?;
                    // Some write a decimal comma, or Fortran's exponent.
                    let plain =
                        String::from_utf8_lossy(word).replace(',', ".").replace(['d', 'D'], "e");
                    plain.parse::<f64>().map_err(|_| {
                        format!(
                            "triangle {triangle} has {:?} for a coordinate",
                            plain.chars().take(20).collect::<String>()
                        )
                    })
                };
                corners.push(Point::new(number()?, number()?, number()?));
                (in_facet, is_open) = (in_facet + 1, true);
            }
            b"endfacet" | b"endsolid" if in_facet != 0 && in_facet != 3 => {
                return Err(format!("triangle {triangle} has {in_facet} corners"));
            }
            b"endfacet" => in_facet = 0,
            b"endsolid" => (in_facet, is_open) = (0, false),
            b"solid" => is_open = true,
            _ => {}
        }
    }
    if is_open && corners.len() <= 3 * MAX_TRIANGLES {
        Err("it is cut short: it has no \"endsolid\"".to_owned())
    } else {
        Ok(corners)
    }
}
