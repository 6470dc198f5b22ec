//! The one place where the bytes of a text file become characters.

use std::borrow::Cow;
use std::str;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The DOS end-of-file mark, which old editors append.
pub(super) const CONTROL_Z: u8 = 0x1A;

/// Removes a byte-order mark and turns UTF-16 or UTF-32 into UTF-8. Other bytes pass unchanged,
/// because binary files and legacy code pages agree with ASCII on keywords and numbers.
pub fn decode(bytes: &[u8]) -> Cow<'_, [u8]> {
    let utf16 = |encoding: &'static encoding_rs::Encoding| {
        encoding.decode_with_bom_removal(bytes).0.into_owned()
    };
    let utf32 = |unit: fn([u8; 4]) -> u32| {
        let units = bytes.chunks_exact(4).skip(1).map(|b| unit([b[0], b[1], b[2], b[3]]));
        units.map(|unit| char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
    };
    let text: String = match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => return Cow::Borrowed(rest),
        [0xFF, 0xFE, 0, 0, ..] => utf32(u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] => utf32(u32::from_be_bytes),
        [0xFF, 0xFE, ..] | [1..=127, 0, 1..=127, 0, ..] => utf16(UTF_16LE),
        [0xFE, 0xFF, ..] | [0, 1..=127, 0, 1..=127, ..] => utf16(UTF_16BE),
        _ => return Cow::Borrowed(bytes),
    };
    Cow::Owned(text.into_bytes())
}

/// A name as UTF-8 or, with a warning, as Windows-1252, since no mesh format marks its code page.
pub fn decode_name(bytes: &[u8], warnings: &mut Vec<String>) -> String {
    if let Ok(name) = str::from_utf8(bytes) {
        return name.to_owned();
    }
    let name = WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned();
    warnings.push(format!(
        "the name {} is not UTF-8 and was read as Windows-1252; if it looks wrong, save the file as UTF-8",
        quote(name.as_bytes())
    ));
    name
}

/// A whole file as a string with LF at the end of its lines, for a parser that takes no other.
/// What is not Unicode is read as Windows-1252, with a warning.
pub fn decode_plain(bytes: &[u8], warnings: &mut Vec<String>) -> String {
    let bytes = decode(bytes);
    let text = str::from_utf8(&bytes).map(Cow::Borrowed).unwrap_or_else(|_| {
        let warning = "the file is not UTF-8 and was read as Windows-1252; if names look wrong, save it as UTF-8";
        warnings.push(warning.into());
        WINDOWS_1252.decode_without_bom_handling(&bytes).0
    });
    let text = text.trim_end_matches(char::from(CONTROL_Z));
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

/// Whether bytes are text in no encoding, unlike a word with a few letters from a code page.
pub(super) fn is_binary(bytes: &[u8]) -> bool {
    let is_foreign = || 2 * bytes.iter().filter(|byte| !byte.is_ascii()).count() >= bytes.len();
    bytes.contains(&0)
        || str::from_utf8(bytes).is_err()
            && (bytes.iter().any(u8::is_ascii_control) || is_foreign())
}

/// Bytes from a file, made short and safe to show in a message.
pub fn quote(bytes: &[u8]) -> String {
    const SHOWN: usize = 60;
    if is_binary(bytes) {
        return "binary data".into();
    }
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(SHOWN)]);
    format!("\"{}{}\"", start.escape_debug(), if bytes.len() > SHOWN { "..." } else { "" })
}
