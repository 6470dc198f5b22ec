//! Problem files in TOML, with every fault told by its line.
//!
//! Describe a file with structs that have `#[serde(deny_unknown_fields)]`, so that a misspelt key
//! is named and not ignored. Wrap in [`Spanned`] what can only be judged later.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::ops::Range;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
pub use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::console;
use crate::failure::{Failure, Result, Status};
use crate::formats::{self, text};

/// Valid syntax, but too large for any type.
const UNREADABLE: &str = "1000000000000000000000000000000000000000000";

const TOO_MANY: &str =
    "the list has too many items; if one has a decimal comma, use a decimal point";

/// The text of a problem file.
#[derive(Debug)]
pub struct ProblemFile {
    path: PathBuf,
    text: String,
}

impl ProblemFile {
    /// Reads a file in any encoding of Unicode, or else in Windows-1252.
    ///
    /// # Errors
    /// Name the file and the cause.
    pub fn read(path: &Path) -> Result<Self> {
        let mut warnings = Vec::new();
        let text = formats::parse_file(path, |bytes| Ok(text::decode_plain(bytes, &mut warnings)))?;
        console::warn_of(path, warnings);
        Ok(Self { path: path.into(), text })
    }

    /// What the file describes.
    ///
    /// # Errors
    /// Name the file, the line, and the key or value at fault.
    pub fn parse<T: DeserializeOwned>(&self) -> Result<T> {
        let problem = toml::from_str(&self.text).map_err(|error| {
            let message = error.message().replace("unknown field", "unknown key");
            let message = message.replace("missing field", "missing key");
            let message = message.replace("unknown variant", "unknown choice");
            let span = error.span().unwrap_or_default();
            self.fault_at(span.start, message + self.hint(span.start))
        })?;
        match self.surplus::<T>() {
            Some(offset) => Err(self.fault_at(offset, TOO_MANY)),
            None => Ok(problem),
        }
    }

    /// Advice on a number at `offset` that is spelled as TOML does not allow.
    fn hint(&self, offset: usize) -> &'static str {
        let rest = self.text.get(offset..).unwrap_or_default();
        match rest.trim_start_matches(|c: char| c.is_ascii_digit() || "+-.".contains(c)).as_bytes()
        {
            [b',', b'0'..=b'9', ..] => "; if this is a decimal comma, use a decimal point",
            [b'd' | b'D', b'+' | b'-' | b'0'..=b'9', ..] => "; write an exponent with `e`",
            _ => "",
        }
    }

    /// The offset of an item that `T` does not read. The parser stops without a word when an array
    /// of fixed length is full, so the last item of each kind of array is spoilt in turn: if the
    /// file can still be read, nothing has looked at that item.
    fn surplus<T: DeserializeOwned>(&self) -> Option<usize> {
        let is_unread = |span: &Range<usize>| {
            let (before, after) = (&self.text[..span.start], &self.text[span.end..]);
            toml::from_str::<T>(&[before, UNREADABLE, after].concat()).is_ok()
        };
        let root = DeValue::Table(DeTable::parse(&self.text).ok()?.into_inner());
        let (mut pending, mut kinds, mut lasts) =
            (vec![(String::new(), &root)], BTreeSet::new(), Vec::new());
        while let Some((path, value)) = pending.pop() {
            if let DeValue::Table(table) = value {
                pending.extend(
                    table.iter().map(|(key, own)| (format!("{path}.{key}"), own.get_ref())),
                );
            } else if let DeValue::Array(items) = value {
                pending
                    .extend(items.iter().rev().map(|item| (format!("{path}[]"), item.get_ref())));
                let last = items.last().filter(|_| kinds.insert((path, items.len())));
                lasts.extend(last.filter(|last| !last.get_ref().is_table()).map(Spanned::span));
            }
        }
        lasts.into_iter().filter(is_unread).map(|span| span.start).min()
    }

    /// A failure that names the line on which `culprit` starts.
    pub fn fault<T>(&self, culprit: &Spanned<T>, cause: impl Display) -> Failure {
        self.fault_at(culprit.span().start, cause)
    }

    /// Adds the line of `culprit` to a fault of the input, and keeps any other failure as it is.
    pub fn blame<T>(&self, culprit: &Spanned<T>, failure: Failure) -> Failure {
        if failure.status() == Status::BadInput { self.fault(culprit, failure) } else { failure }
    }

    /// Names the file in a failure that no one line has caused.
    pub fn in_it(&self, failure: Failure) -> Failure {
        failure.in_file(&self.path)
    }

    fn fault_at(&self, offset: usize, cause: impl Display) -> Failure {
        let line = 1 + self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        Failure::input(format!("line {line}: {cause}")).in_file(&self.path)
    }

    /// A path that the file names, which is relative to the file's own folder.
    pub fn resolve(&self, path: &Path) -> PathBuf {
        self.path.parent().unwrap_or(Path::new("")).join(path)
    }
}
