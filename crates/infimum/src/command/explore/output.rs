//! What an external program prints.

use std::io::{BufRead, BufReader, Read};

/// No number is this long, and a program that never ends its line must not fill the memory.
const MAX_LINE: usize = 4096;
/// How many characters of an output a message shows.
const SHOWN: usize = 80;

/// One line, with whatever arrived together with it.
pub struct Output(Vec<u8>);

impl Output {
    /// Nothing at the end of the stream.
    pub fn read(reader: &mut BufReader<impl Read>) -> Option<Self> {
        let mut bytes = Vec::new();
        let length = reader.take(MAX_LINE as u64).read_until(b'\n', &mut bytes).ok()?;
        bytes.extend(reader.buffer());
        reader.consume(reader.buffer().len());
        (length > 0).then_some(Self(bytes))
    }

    /// The value, if the output is one number and no more.
    pub fn number(&self) -> Option<f64> {
        parse(&self.0)
    }

    /// How many of its lines could pass for an answer.
    pub fn answers(&self) -> usize {
        self.0.split(|&byte| byte == b'\n').filter_map(parse).count()
    }

    /// Whether a line end follows the last character that is not blank.
    pub fn is_whole(&self) -> bool {
        self.0[self.0.trim_ascii_end().len()..].contains(&b'\n')
    }

    pub fn is_blank(&self) -> bool {
        self.0.trim_ascii().is_empty()
    }

    /// Its start, with control characters escaped.
    pub fn quoted(&self) -> String {
        let text = String::from_utf8_lossy(&self.0);
        let start: String = text.trim_end().chars().take(SHOWN).collect();
        format!("{start:?}{}", if start.len() < text.trim_end().len() { "..." } else { "" })
    }
}

fn parse(bytes: &[u8]) -> Option<f64> {
    str::from_utf8(bytes).ok().filter(|text| text.len() < MAX_LINE)?.trim().parse().ok()
}
