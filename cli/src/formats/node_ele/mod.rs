//! The `.node`, `.ele`, `.face` and `.edge` files of Triangle and TetGen, as in their manuals.

mod read;
mod segments;
mod write;

use std::path::{Path, PathBuf};

pub(super) use read::{Columns, optional, read, read_files};
pub(super) use write::{write, write_files};

/// The files of one mesh, in the order in which they are read. The last two are optional.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Node,
    Ele,
    Face,
    Edge,
}

const PARTS: [(Part, &str); 4] =
    [(Part::Node, "node"), (Part::Ele, "ele"), (Part::Face, "face"), (Part::Edge, "edge")];

/// Stands between the parts when they share one stream.
const FORM_FEED: u8 = 0x0C;

/// The file beside `path` that has another extension, in capitals if that of `path` is.
pub(super) fn sibling(path: &Path, extension: &str) -> PathBuf {
    let own = path.extension().unwrap_or_default();
    if own.eq_ignore_ascii_case(extension) {
        return path.to_owned();
    }
    let mut spellings = [extension.to_owned(), extension.to_uppercase()]
        .map(|extension| path.with_extension(extension));
    if own == "NODE" || own == "ELE" {
        spellings.reverse();
    }
    spellings.iter().find(|path| path.exists()).unwrap_or(&spellings[0]).clone()
}

fn attribute_name(index: usize) -> String {
    format!("attribute{}", index + 1)
}
