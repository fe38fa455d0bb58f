//! Reads the fields of a `.nl` file, which are the same in its text and binary forms.

use crate::ErrorKind;
use crate::encoding::eight_bit;
use crate::error::Fault;
use crate::text::quoted;

pub(super) type Read<T> = Result<T, Fault>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    Text,
    LittleEndian,
    BigEndian,
}

/// The widths of the integers in a binary file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Widths {
    /// Form `b`: 4 bytes.
    Plain,
    /// Form `z`: 2 bytes for an operator.
    ShortOperators,
    /// Form `h`: as `z`, but 8 bytes for counts, indices and the values of suffixes.
    LongIndices,
}

impl Widths {
    /// Those of the binary form that starts with `letter`, if there is one.
    pub fn of(letter: u8) -> Option<Self> {
        match letter.to_ascii_lowercase() {
            b'b' => Some(Self::Plain),
            b'z' => Some(Self::ShortOperators),
            b'h' => Some(Self::LongIndices),
            _ => None,
        }
    }
}

/// A real number as the file gives it.
#[derive(Clone, Copy)]
pub(super) struct Real<'b> {
    /// The nearest binary64 number, or an infinity. Never NaN.
    pub nearest: f64,
    /// The exact value, if it may not be `nearest`.
    pub decimal: Option<&'b str>,
}

pub(super) struct Cursor<'b> {
    bytes: &'b [u8],
    next: usize,
    /// Where the last field starts.
    pub at: usize,
    pub format: Format,
    pub widths: Widths,
}

fn is_break(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

impl<'b> Cursor<'b> {
    pub fn new(bytes: &'b [u8]) -> Self {
        Self { bytes, next: 0, at: 0, format: Format::Text, widths: Widths::Plain }
    }

    /// An error at the last field.
    pub fn fault(&self, kind: impl Into<ErrorKind>) -> Fault {
        kind.into().at(self.at)
    }

    pub fn truncated(&self, expected: &str) -> Fault {
        let is_text = self.format == Format::Text;
        let read = if is_text { self.bytes.trim_ascii_end() } else { self.bytes };
        ErrorKind::Truncated(expected.into()).at(read.len())
    }

    /// The error for a last field that is not what was `expected`.
    pub fn unexpected(&self, expected: &str) -> Fault {
        let found = match &self.bytes[self.at..self.next] {
            [] if self.next == self.bytes.len() => return self.truncated(expected),
            [] => "the end of the line".into(),
            field if self.format == Format::Text => quoted(&eight_bit(field)),
            field => format!("the bytes {field:02X?}"),
        };
        self.fault(ErrorKind::Syntax(format!("expected {expected}, found {found}")))
    }

    fn skip_while(&mut self, skip: impl Fn(u8) -> bool) {
        self.next += self.bytes[self.next..].iter().take_while(|&&byte| skip(byte)).count();
    }

    fn take(&mut self, count: usize, expected: &str) -> Read<&'b [u8]> {
        let field = self.bytes[self.next..].get(..count).ok_or_else(|| self.truncated(expected))?;
        (self.at, self.next) = (self.next, self.next + count);
        Ok(field)
    }

    /// The next binary field, least significant byte first.
    fn little_endian<const N: usize>(&mut self, expected: &str) -> Read<[u8; N]> {
        let mut field = [0; N];
        field.copy_from_slice(self.take(N, expected)?);
        if self.format == Format::BigEndian {
            field.reverse();
        }
        Ok(field)
    }

    /// The next field of this line of text, which is empty at its end.
    pub fn word(&mut self) -> &'b str {
        self.skip_while(|byte| byte == b' ' || byte == b'\t');
        self.at = self.next;
        self.skip_while(|byte| !byte.is_ascii_whitespace() && byte != b'#');
        str::from_utf8(&self.bytes[self.at..self.next]).unwrap_or("\u{FFFD}")
    }

    /// Passes blank lines and comments, and says whether anything is left.
    pub fn start_line(&mut self) -> bool {
        while self.format == Format::Text {
            self.skip_while(|byte| byte.is_ascii_whitespace() || byte == 0x1A);
            if self.bytes.get(self.next) != Some(&b'#') {
                break;
            }
            self.skip_while(|byte| !is_break(byte));
        }
        self.next < self.bytes.len()
    }

    /// Passes the end of this line, and any blank lines after it.
    pub fn end_line(&mut self) -> Read<()> {
        self.end_this_line()?;
        self.start_line();
        Ok(())
    }

    /// Passes a comment and the line end. Without one, the last number might be cut short.
    pub fn end_this_line(&mut self) -> Read<()> {
        if self.format != Format::Text {
            return Ok(());
        }
        let at = self.at;
        if !self.word().is_empty() {
            return Err(self.unexpected("the end of the line"));
        }
        self.skip_while(|byte| !is_break(byte));
        let length = 1 + usize::from(self.bytes[self.next..].starts_with(b"\r\n"));
        self.take(length, "a line end, to show that the last line is whole")?;
        self.at = at;
        Ok(())
    }

    /// The character that starts the next line.
    pub fn letter(&mut self, expected: &str) -> Read<u8> {
        self.start_line();
        Ok(self.take(1, expected)?[0])
    }

    pub fn integer(&mut self, expected: &str) -> Read<i32> {
        match (self.format, self.widths) {
            (Format::Text, _) => self.word().parse().map_err(|_| self.unexpected(expected)),
            (_, Widths::LongIndices) => {
                let long = i64::from_le_bytes(self.little_endian(expected)?);
                long.try_into().map_err(|_| self.unexpected(expected))
            }
            _ => self.little_endian(expected).map(i32::from_le_bytes),
        }
    }

    pub fn opcode(&mut self) -> Read<i32> {
        let expected = "an operator's number";
        match self.widths {
            Widths::Plain => self.integer(expected),
            _ => Ok(i16::from_le_bytes(self.little_endian(expected)?).into()),
        }
    }

    pub fn suffix_value(&mut self, is_real: bool) -> Read<f64> {
        match is_real || self.format == Format::Text {
            true => Ok(self.real()?.nearest),
            false => Ok(self.integer("a number")?.into()),
        }
    }

    pub fn count(&mut self, expected: &str) -> Read<usize> {
        usize::try_from(self.integer(expected)?).map_err(|_| self.unexpected(expected))
    }

    /// An index below `count`.
    pub fn index(&mut self, count: usize, expected: &str) -> Read<usize> {
        let (index, last) = (self.integer(expected)?.into(), count as i64 - 1);
        match (0..=last).contains(&index) {
            true => Ok(index as usize),
            false if count == 0 => Err(self.fault(ErrorKind::Syntax(format!(
                "found {expected}, but the header declares no such items"
            )))),
            false => Err(self.fault(ErrorKind::IndexOutOfRange { index, first: 0, last })),
        }
    }

    /// A number after its `letter`: `n` for a real, `l` or `s` for a long or short integer.
    pub fn number(&mut self, letter: u8) -> Read<Real<'b>> {
        let expected = "a number";
        let nearest = match (self.format, letter) {
            (Format::Text, _) => return self.decimal(),
            (_, b's') => i16::from_le_bytes(self.little_endian(expected)?).into(),
            (_, b'l') => i32::from_le_bytes(self.little_endian(expected)?).into(),
            _ => f64::from_le_bytes(self.little_endian(expected)?),
        };
        if nearest.is_nan() {
            return Err(self.unexpected(expected));
        }
        Ok(Real { nearest, decimal: None })
    }

    pub fn real(&mut self) -> Read<Real<'b>> {
        self.number(b'n')
    }

    fn decimal(&mut self) -> Read<Real<'b>> {
        let word = self.word();
        let nearest = word.parse().ok().filter(|x: &f64| !x.is_nan());
        let nearest = nearest.ok_or_else(|| self.unexpected("a number"))?;
        let is_exact = word.parse::<i32>().is_ok() || word.contains(['i', 'I']);
        Ok(Real { nearest, decimal: (!is_exact).then_some(word) })
    }

    pub fn name(&mut self) -> Read<String> {
        if self.format == Format::Text {
            return Ok(self.word().into());
        }
        let length = u32::from_le_bytes(self.little_endian("the length of a name")?);
        Ok(eight_bit(self.take(length as usize, "a name")?).into())
    }
}
