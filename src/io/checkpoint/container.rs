//! Named arrays between a header and a checksum, all little-endian.

use super::Parsed;
use crate::fem::{Point, point_from};
use std::collections::BTreeMap;

const MAGIC: &[u8; 8] = b"MENISCUS";
const VERSION: u32 = 2;
/// The magic, the version and the file's length.
pub(super) const HEADER: usize = 20;
const CHECKSUM: usize = 4;

pub(super) struct Writer(Vec<u8>);

impl Writer {
    pub fn new() -> Self {
        Self([&MAGIC[..], &VERSION.to_le_bytes(), &[0; 8]].concat())
    }

    pub fn bytes(&mut self, name: &str, bytes: &[u8]) {
        for part in [name.as_bytes(), bytes] {
            self.0.extend((part.len() as u64).to_le_bytes());
            self.0.extend(part);
        }
    }

    pub fn numbers(&mut self, name: &str, values: impl IntoIterator<Item = f64>) {
        self.bytes(name, &values.into_iter().flat_map(f64::to_le_bytes).collect::<Vec<_>>());
    }

    pub fn number(&mut self, name: &str, value: impl Into<f64>) {
        self.numbers(name, [value.into()]);
    }

    pub fn indices(&mut self, name: &str, values: impl IntoIterator<Item = u32>) {
        self.bytes(name, &values.into_iter().flat_map(u32::to_le_bytes).collect::<Vec<_>>());
    }

    /// With three components each, whatever the dimension.
    pub fn points(&mut self, name: &str, points: &[Point]) {
        self.numbers(name, points.iter().flatten().copied());
    }

    pub fn finish(mut self) -> Vec<u8> {
        let length = (self.0.len() + CHECKSUM) as u64;
        self.0[HEADER - 8..HEADER].copy_from_slice(&length.to_le_bytes());
        self.0.extend(crc32fast::hash(&self.0).to_le_bytes());
        self.0
    }
}

/// The version of a file that has this start and this size.
pub(super) fn check_header(start: &[u8], size: u64) -> Parsed<u32> {
    if start.iter().zip(MAGIC).any(|(found, expected)| found != expected) {
        return Err("it is not a checkpoint".to_owned());
    }
    let fields = || {
        let (version, rest) = start.get(MAGIC.len()..)?.split_first_chunk()?;
        Some((u32::from_le_bytes(*version), u64::from_le_bytes(*rest.first_chunk()?)))
    };
    match fields().filter(|_| size >= (HEADER + CHECKSUM) as u64) {
        Some((version, length)) if length == size => Ok(version),
        Some((_, length)) => {
            Err(format!("it is cut short or damaged, with {size} bytes for {length}"))
        }
        None => Err("it is empty or cut short".to_owned()),
    }
}

pub(super) struct Reader<'a> {
    pub version: u32,
    entries: BTreeMap<&'a [u8], &'a [u8]>,
}

impl<'a> Reader<'a> {
    pub fn open(bytes: &'a [u8]) -> Parsed<Self> {
        let version = check_header(bytes, bytes.len() as u64)?;
        let (checked, checksum) = bytes.split_at(bytes.len() - CHECKSUM);
        if crc32fast::hash(checked).to_le_bytes() != checksum {
            return Err("it is damaged, since its checksum is wrong".to_owned());
        }
        if !(1..=VERSION).contains(&version) {
            return Err(format!(
                "its format is version {version}, and this release reads up to {VERSION}. Use a \
                 newer meniscus"
            ));
        }
        let (mut rest, mut entries) = (&checked[HEADER..], BTreeMap::new());
        while !rest.is_empty() {
            let mut part = || {
                let (length, after) = rest.split_first_chunk()?;
                let (part, after) =
                    after.split_at_checked(usize::try_from(u64::from_le_bytes(*length)).ok()?)?;
                rest = after;
                Some(part)
            };
            let (name, value) =
                part().zip(part()).ok_or("it is damaged, since an entry runs past its end")?;
            entries.insert(name, value);
        }
        Ok(Self { version, entries })
    }

    pub fn has(&self, name: &str) -> bool {
        self.entries.contains_key(name.as_bytes())
    }

    /// `None` if there is no such entry.
    pub fn optional<T>(
        &self,
        name: &str,
        read: impl FnOnce(&str) -> Parsed<T>,
    ) -> Parsed<Option<T>> {
        self.has(name).then(|| read(name)).transpose()
    }

    pub fn fixed<const COUNT: usize>(&self, name: &str) -> Parsed<[f64; COUNT]> {
        self.numbers(name)?.try_into().map_err(|_| damaged(name))
    }

    pub fn text(&self, name: &str) -> Parsed<String> {
        String::from_utf8(self.array::<1>(name)?.as_flattened().to_vec()).map_err(|_| damaged(name))
    }

    /// All are finite.
    pub fn numbers(&self, name: &str) -> Parsed<Vec<f64>> {
        let values: Vec<f64> =
            self.array(name)?.iter().map(|bytes| f64::from_le_bytes(*bytes)).collect();
        require(name, values.iter().all(|value| value.is_finite())).map(|()| values)
    }

    pub fn counted_numbers(&self, name: &str, count: usize) -> Parsed<Vec<f64>> {
        self.numbers(name).and_then(|values| require(name, values.len() == count).map(|()| values))
    }

    pub fn number(&self, name: &str) -> Parsed<f64> {
        Ok(self.counted_numbers(name, 1)?[0])
    }

    pub fn number_within(&self, name: &str, low: f64, high: f64) -> Parsed<f64> {
        self.number(name)
            .and_then(|value| require(name, (low..=high).contains(&value)).map(|()| value))
    }

    pub fn count(&self, name: &str) -> Parsed<u32> {
        Ok(self.number_within(name, 0.0, f64::from(u32::MAX))? as u32)
    }

    pub fn flag(&self, name: &str) -> Parsed<bool> {
        Ok(self.number(name)? != 0.0)
    }

    pub fn indices(&self, name: &str) -> Parsed<Vec<u32>> {
        Ok(self.array(name)?.iter().map(|bytes| u32::from_le_bytes(*bytes)).collect())
    }

    pub fn points(&self, name: &str) -> Parsed<Vec<Point>> {
        let values = self.numbers(name)?;
        require(name, values.len().is_multiple_of(3))?;
        Ok(values.chunks_exact(3).map(point_from).collect())
    }

    pub fn counted_points(&self, name: &str, count: usize) -> Parsed<Vec<Point>> {
        self.points(name).and_then(|points| require(name, points.len() == count).map(|()| points))
    }

    pub fn point(&self, name: &str) -> Parsed<Point> {
        Ok(self.counted_points(name, 1)?[0])
    }

    fn array<const SIZE: usize>(&self, name: &str) -> Parsed<&'a [[u8; SIZE]]> {
        match self.entries.get(name.as_bytes()).map(|bytes| bytes.as_chunks()) {
            Some((items, [])) => Ok(items),
            _ => Err(damaged(name)),
        }
    }
}

pub(super) fn damaged(name: &str) -> String {
    format!("it is damaged, since \"{name}\" is missing or impossible")
}

pub(super) fn require(name: &str, holds: bool) -> Parsed<()> {
    if holds { Ok(()) } else { Err(damaged(name)) }
}
