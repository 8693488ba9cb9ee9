//! Reading numbers and sections from text or binary data, and saying where that fails.

use crate::{Error, Result};
use std::str::FromStr;

/// The most bytes of the file that a message quotes.
const MAX_QUOTED: usize = 32;

#[derive(Clone, Copy)]
struct Binary {
    /// The width of a `size_t`.
    size_width: usize,
    is_big_endian: bool,
}

pub(super) struct Cursor<'a> {
    bytes: &'a [u8],
    position: usize,
    section: &'a [u8],
    binary: Option<Binary>,
}

impl<'a> Cursor<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0, section: b"", binary: None }
    }

    pub fn is_binary(&self) -> bool {
        self.binary.is_some()
    }

    /// Reads the integer 1 that shows the byte order of all binary data after it.
    pub fn start_binary(&mut self, size_width: usize) -> Result<()> {
        self.line();
        let one = self.unsigned(4, false)?;
        if !matches!((one, size_width), (1 | 0x0100_0000, 4 | 8)) {
            return Err(self.error("the binary header is damaged. Save the mesh again"));
        }
        self.binary = Some(Binary { size_width, is_big_endian: one != 1 });
        Ok(())
    }

    /// Moves past the next line that starts with `$`, and gives the name after it.
    pub fn open_section(&mut self) -> Option<&'a [u8]> {
        while !self.rest().is_empty() {
            if let Some(name) = self.line().trim_ascii().strip_prefix(b"$") {
                self.section = name;
                return Some(name);
            }
        }
        None
    }

    /// Moves to the line that ends the section.
    pub fn skip_section(&mut self) -> Result<()> {
        let opening = self.position.saturating_sub(1);
        while !self.rest().is_empty() {
            let start = self.position;
            if self.line().trim_ascii().strip_prefix(b"$End") == Some(self.section) {
                self.position = start;
                return Ok(());
            }
        }
        self.position = opening;
        Err(self.error("this section never ends. The file may have been cut short"))
    }

    pub fn close_section(&mut self) -> Result<()> {
        let word = self.word();
        if word.strip_prefix(b"$End") == Some(self.section) {
            return Ok(());
        }
        Err(self.unexpected(word, "the section's end"))
    }

    /// The rest of the line, without its end.
    pub fn line(&mut self) -> &'a [u8] {
        let rest = self.rest();
        let length = rest.iter().position(|byte| b"\r\n".contains(byte)).unwrap_or(rest.len());
        let ending = if rest[length..].starts_with(b"\r\n") { 2 } else { 1 };
        self.position += (length + ending).min(rest.len());
        &rest[..length]
    }

    /// A value that is text in every file.
    pub fn text<T: FromStr>(&mut self, what: &str) -> Result<T> {
        let word = self.word();
        let value = str::from_utf8(word).ok().and_then(|word| word.parse().ok());
        value.ok_or_else(|| self.unexpected(word, what))
    }

    /// A C `int`.
    pub fn int(&mut self, what: &str) -> Result<i64> {
        let Some(binary) = self.binary else { return self.text(what) };
        Ok(i64::from(self.unsigned(4, binary.is_big_endian)? as i32))
    }

    /// A C `size_t`.
    pub fn size(&mut self, what: &str) -> Result<u64> {
        let Some(binary) = self.binary else { return self.text(what) };
        self.unsigned(binary.size_width, binary.is_big_endian)
    }

    pub fn real(&mut self) -> Result<f64> {
        let Some(binary) = self.binary else { return self.text("a coordinate, such as 1.5e-3") };
        self.unsigned(8, binary.is_big_endian).map(f64::from_bits)
    }

    pub fn skip_reals(&mut self, count: i64) -> Result<()> {
        (0..count).try_for_each(|_| self.real().map(drop))
    }

    /// An error at the present place.
    pub fn error(&self, fault: &str) -> Error {
        let place = if self.is_binary() {
            format!("byte {}", self.position)
        } else {
            let before = &self.bytes[..self.position];
            let count = |end: u8| before.iter().filter(|&&byte| byte == end).count();
            format!("line {}", 1 + count(b'\n').max(count(b'\r')))
        };
        Error::Mesh(format!("In ${}, at {place}: {fault}.", quote(self.section)))
    }

    fn unexpected(&self, word: &[u8], what: &str) -> Error {
        if self.rest().is_empty() {
            return self.cut_short();
        }
        self.error(&format!(
            "expected {what}, but found \"{}\". Check this place and the section's counts, or \
             save the mesh again",
            quote(word)
        ))
    }

    fn cut_short(&self) -> Error {
        self.error("the file ends too soon. It was cut short, or a count is too large")
    }

    fn rest(&self) -> &'a [u8] {
        &self.bytes[self.position..]
    }

    fn word(&mut self) -> &'a [u8] {
        let rest = self.rest().trim_ascii_start();
        let length = rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len());
        self.position = self.bytes.len() - rest.len() + length;
        &rest[..length]
    }

    fn unsigned(&mut self, width: usize, is_big_endian: bool) -> Result<u64> {
        let bytes = self.rest().get(..width).ok_or_else(|| self.cut_short())?.iter();
        self.position += width;
        let push = |value: u64, &byte: &u8| value << 8 | u64::from(byte);
        Ok(if is_big_endian { bytes.fold(0, push) } else { bytes.rfold(0, push) })
    }
}

fn quote(bytes: &[u8]) -> String {
    bytes[..bytes.len().min(MAX_QUOTED)].escape_ascii().to_string()
}
