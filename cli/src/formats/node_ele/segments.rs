//! The `.poly` file that Triangle writes beside a mesh. It has no vertices of its own, and holds the
//! markers of the mesh's segments.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::sibling;
use crate::formats::error::{Error, Result};
use crate::formats::scanner::Scanner;
use crate::formats::text::decode;
use crate::formats::{Elements, Label, Loaded, Plan};

/// The name and the content of such a file, if a mesh has one.
pub(super) fn beside(mesh: &Path) -> Option<(PathBuf, Vec<u8>)> {
    let path = sibling(mesh, "poly");
    let bytes = std::fs::read(&path).ok()?;
    matches!(Scanner::new(&decode(&bytes)).integer(), Ok(0_u8)).then_some((path, bytes))
}

/// Lists the segments as edges of a mesh that has none. After an error it still has none.
pub(super) fn add(bytes: &[u8], Loaded { document, numbers, .. }: &mut Loaded) -> Result<()> {
    let points = document.points.iter().map(|&[x, y, _]| [x, y]).collect();
    let point_numbers = (0..document.points.len() as u32).map(|it| numbers.node(it)).collect();
    let plan = Plan::from_poly(bytes, || Ok(Plan { points, point_numbers, ..Plan::default() }))?;
    document.elements[1].vertices = plan.segments.into_flattened();
    if !document.loose(1).is_empty() {
        document.elements[1] = Elements::default();
        return Err(Error::malformed("some are not edges of this mesh"));
    }
    let labels = &mut document.catalog.labels;
    let mut tag_to_label: HashMap<_, _> = labels.iter().map(|label| label.tag).zip(0..).collect();
    for tag in plan.segment_markers {
        document.elements[1].labels.push(*tag_to_label.entry(tag).or_insert_with(|| {
            labels.push(Label::from_tag(tag));
            labels.len() as u32 - 1
        }));
    }
    Ok(())
}
