//! Passes what a document cannot hold of a `.vtk` file: strings, variants and `METADATA`.
//!
//! VTK counts lines here, and a blank one is an empty string or the end of a block. A file that was
//! saved again may have more of them or none, so the next header marks the end instead. No string
//! of VTK's own looks like a header, because it writes a space as `%20`.

use super::component_names_left_out;
use super::scalar::Kind;
use crate::formats::error::{Result, Warnings};
use crate::formats::scanner::Scanner;
use crate::formats::text::quote;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Line {
    /// Nothing, or a comment, or a string that starts as one.
    Blank,
    /// The start of a section or of an array.
    Header,
    /// An entry of `METADATA`.
    Key,
    NullArray,
    Word,
    Words,
}

fn is_count(word: &[u8]) -> bool {
    !word.is_empty() && word.iter().all(u8::is_ascii_digit)
}

/// Whether the header of a field's array is next. Its name may start as a comment, a keyword or a
/// number does, so the words after the name decide.
fn at_array(mut ahead: Scanner<'_>) -> bool {
    ahead.raw_word();
    is_count(ahead.raw_word()) && is_count(ahead.raw_word()) && Kind::named(ahead.word()).is_ok()
}

/// Passes comments, and tells whether the header of a field's array follows.
pub(super) fn reaches_array(scanner: &mut Scanner<'_>) -> bool {
    while !at_array(scanner.clone()) {
        if !matches!(scanner.clone().raw_word(), [b'#', ..] | [b'/', b'/', ..]) {
            return false;
        }
        scanner.raw_word();
        scanner.line();
    }
    true
}

/// What the rest of the current line is.
fn classify(scanner: &Scanner<'_>) -> Line {
    let mut below = scanner.clone();
    let mut line = Scanner::new(below.line());
    if at_array(line.clone()) {
        return Line::Header;
    }
    let keyword = line.keyword();
    let mut after_name = line.clone();
    after_name.raw_word();
    let (second, third) = (line.word(), after_name.word());
    match keyword.as_str() {
        "" => Line::Blank,
        "points" if is_count(second) && Kind::named(third).is_ok() => Line::Header,
        "cells" | "vertices" | "lines" | "polygons" | "triangle_strips"
            if is_count(second) && is_count(third) =>
        {
            Line::Header
        }
        "cell_types" | "point_data" | "cell_data" if is_count(second) => Line::Header,
        "connectivity" if Kind::named(second).is_ok() => Line::Header,
        "scalars" | "global_ids" | "pedigree_ids" | "edge_flags" | "vectors" | "normals"
        | "tensors6" | "tensors"
            if Kind::named(third).is_ok() =>
        {
            Line::Header
        }
        "texture_coordinates" | "color_scalars" | "lookup_table" | "field" if is_count(third) => {
            Line::Header
        }
        "metadata" if below.accept("COMPONENT_NAMES") || below.accept("INFORMATION") => {
            Line::Header
        }
        "information" if is_count(second) && third.is_empty() => Line::Key,
        "name" if third.eq_ignore_ascii_case(b"LOCATION") => Line::Key,
        "null_array" => Line::NullArray,
        _ if second.is_empty() => Line::Word,
        _ => Line::Words,
    }
}

/// Whether the values of an array have ended before the next word.
pub(super) fn at_end_of_values(scanner: &mut Scanner<'_>) -> bool {
    scanner.peek().is_none() || matches!(classify(scanner), Line::Header | Line::NullArray)
}

/// Passes the current line and up to `count` strings below it. Returns the number of those lines.
fn lines(scanner: &mut Scanner<'_>, count: usize, name: &str) -> Result<usize> {
    scanner.line();
    let (mut passed, mut found, mut doubtful) = (0, 0, None);
    while found < count && !scanner.rest().is_empty() {
        match classify(scanner) {
            Line::Header | Line::Key => break,
            Line::NullArray if passed >= count => break,
            Line::Blank => {}
            line => {
                // The blank lines above were either added, or strings that make this one too many.
                if line == Line::Words && passed >= count {
                    doubtful.get_or_insert_with(|| scanner.clone());
                }
                found += 1;
            }
        }
        scanner.line();
        passed += 1;
    }
    match doubtful {
        Some(line) if found < count => Err(line.error(format!(
            "{} is no header, and the blank lines above leave open whether it is text of the array {name:?}; in text, write each space as %20",
            quote(line.clone().line().trim_ascii())
        ))),
        _ => Ok(passed),
    }
}

/// Passes an array of strings. Returns `count`, or as many as there are before the file ends.
pub(super) fn strings(
    scanner: &mut Scanner<'_>,
    count: usize,
    binary: bool,
    name: &str,
) -> Result<usize> {
    if !binary {
        let passed = lines(scanner, count, name)?;
        return Ok(if scanner.rest().is_empty() { passed.min(count) } else { count });
    }
    scanner.line();
    for found in 0..count {
        if scanner.rest().is_empty() {
            return Ok(found);
        }
        // The top two bits tell whether the length takes 8, 4, 2 or 1 bytes.
        let first = scanner.take(1)?[0];
        let rest = scanner.take((8 >> (first >> 6)) - 1)?;
        let length = rest
            .iter()
            .fold(u64::from(first & 0x3F), |length, &byte| length << 8 | u64::from(byte));
        scanner.take(usize::try_from(length).unwrap_or(usize::MAX))?;
    }
    Ok(count)
}

/// Passes up to `count` variants, and returns how many. Even in a binary file, each is a line with
/// the number of its type and its value.
pub(super) fn variants(scanner: &mut Scanner<'_>, count: usize) -> usize {
    let mut found = 0;
    while found < count && !at_end_of_values(scanner) && scanner.at_number() {
        scanner.line();
        found += 1;
    }
    found
}

/// Passes what follows `METADATA`: the names of an array's components, and keys such as its range.
pub(super) fn metadata(
    scanner: &mut Scanner<'_>,
    name: &str,
    width: usize,
    warnings: &mut Warnings,
) -> Result<()> {
    scanner.line();
    let (mut after_blank, mut in_data, mut named, mut unknown) = (false, false, false, None);
    while !scanner.rest().is_empty() {
        let (line, text) = (classify(scanner), scanner.clone().line());
        match (line, Scanner::new(text).keyword().as_str()) {
            (Line::Header | Line::NullArray, _) => break,
            (Line::Blank, _) => {}
            (Line::Key, _) => in_data = false,
            // A key that holds a list of strings has each on a line.
            (Line::Word, _) if in_data => {}
            (_, "data") => in_data = true,
            (_, "component_names") => {
                named = !name.is_empty();
                lines(scanner, width, name)?;
                after_blank = false;
                continue;
            }
            _ if after_blank => break,
            _ => unknown = unknown.or(Some(text)),
        }
        after_blank = line == Line::Blank;
        scanner.line();
    }
    warnings.extend(named.then(|| component_names_left_out(name)));
    warnings.extend(unknown.map(|text| {
        format!(
            "unknown lines in METADATA were left out; the first is {}",
            quote(text.trim_ascii())
        )
    }));
    Ok(())
}
