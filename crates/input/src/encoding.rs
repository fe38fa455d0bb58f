//! Bytes to text.

use crate::{ErrorKind, Limit, ReadError};
use std::borrow::Cow;

/// The text of a file, decoded as the readers do it: UTF-8, UTF-16 or UTF-32, with or without a
/// byte-order mark, or else Latin-1. It must be within [`Limit::FileSize`].
///
/// ```
/// assert_eq!(infimum_input::decode_text(b"\xFF\xFE4\x002\x00")?, "42");
/// # Ok::<(), infimum_input::ReadError>(())
/// ```
pub fn decode_text(bytes: &[u8]) -> Result<Cow<'_, str>, ReadError> {
    Limit::FileSize.check(bytes.len()).and_then(|()| decode(bytes)).map_err(ReadError::whole)
}

/// Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.
///
/// Bytes that are not UTF-8 are taken as Latin-1, so that comments in any 8-bit code page pass.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, ErrorKind> {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [_, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes)?,
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, ..] => utf32(bytes, u32::from_be_bytes)?,
        [0xFF, 0xFE, ..] | [_, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xFE, 0xFF, ..] | [0, ..] => utf16(bytes, u16::from_be_bytes)?,
        [0x1F, 0x8B, ..] | [b'P', b'K', 3, 4, ..] => {
            return Err(ErrorKind::Encoding("the file is compressed: unpack it first"));
        }
        _ => return Ok(eight_bit(bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes))),
    };
    Ok(text.trim_start_matches('\u{FEFF}').to_owned().into())
}

pub fn eight_bit(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(char::from));
    }
    text.into()
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, ErrorKind> {
    let (units, rest) = bytes.as_chunks();
    let text: Result<String, _> = char::decode_utf16(units.iter().copied().map(unit)).collect();
    let invalid = ErrorKind::Encoding("the file is neither UTF-8 nor valid UTF-16 text");
    text.ok().filter(|_| rest.is_empty()).ok_or(invalid)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, ErrorKind> {
    let (units, rest) = bytes.as_chunks();
    let text: Option<String> = units.iter().copied().map(unit).map(char::from_u32).collect();
    let invalid = ErrorKind::Encoding("the file is neither UTF-8 nor valid UTF-32 text");
    text.filter(|_| rest.is_empty()).ok_or(invalid)
}
