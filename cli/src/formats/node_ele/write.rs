//! Writes the files of a Triangle or TetGen mesh.

use std::io::Write;
use std::path::Path;

use super::{FORM_FEED, PARTS, Part, attribute_name, segments, sibling};
use crate::formats::atomic::Staged;
use crate::formats::document::{Document, Field};
use crate::formats::error::{Result, Warnings};
use crate::formats::losses::Losses;
use crate::formats::polygons::Polygons;
use crate::formats::sink::{Mode, Sink};

/// The further files in which Triangle and TetGen have a row for each cell.
const BY_CELL: [&str; 3] = ["neigh", "area", "vol"];

/// Writes all files before it replaces any.
pub(in crate::formats) fn write_files(path: &Path, document: &Document) -> Result<Warnings> {
    let mut writer = Writer::new(document);
    let poly = segments::beside(path).map(|(poly, _)| poly);
    let mut staged = Vec::new();
    for (part, extension) in PARTS {
        let path = sibling(path, extension);
        // A list left over from another mesh would be read as part of this one.
        if writer.has(part) || path.exists() || (part == Part::Edge && poly.is_some()) {
            staged.push(Staged::new(&path, |output| writer.part(part, output))?.0);
        }
    }
    staged.into_iter().try_for_each(Staged::commit)?;
    let by_cell = BY_CELL.map(|extension| sibling(path, extension));
    for old in by_cell.iter().filter(|old| old.exists()).chain(&poly) {
        writer.warnings.push(format!("{} is unchanged, and may not fit this mesh", old.display()));
    }
    Ok(writer.warnings)
}

pub(in crate::formats) fn write(output: &mut dyn Write, document: &Document) -> Result<Warnings> {
    let writer = Writer::new(document);
    for (part, _) in PARTS {
        writer.part(part, output)?;
        output.write_all(&[FORM_FEED])?;
    }
    Ok(writer.warnings)
}

struct Writer<'a> {
    document: &'a Document,
    vertex_tags: Vec<i32>,
    warnings: Warnings,
}

fn total_width(fields: &[Field]) -> usize {
    fields.iter().map(|field| field.width).sum()
}

impl<'a> Writer<'a> {
    fn new(document: &'a Document) -> Self {
        let mut losses = Losses::new(document, "the .node/.ele format");
        losses.names().further_groups().entities().periodic().second_order();
        losses.times(&Polygons::default());
        losses.element_data(|dimension, _| dimension == document.dimension());
        for fields in [&document.point_data, &document.cells().data] {
            if fields
                .iter()
                .enumerate()
                .any(|(index, field)| field.width > 1 || field.name != attribute_name(index))
            {
                let names: Vec<_> =
                    fields.iter().map(|field| format!("{:?}", field.name)).collect();
                losses.note(format!(
                    "the names of fields; {} became attributes, in that order",
                    names.join(", ")
                ));
            }
        }
        let vertex_tags = losses.vertex_tags();
        if document.tags(0).any(|tag| tag == 0) {
            losses.note("listed vertices with the tag 0; they became ordinary ones");
        }
        if document.dimension() == 2 && !document.is_planar() {
            losses.warnings.push(
                "the triangles have three coordinates, which Triangle itself does not read".into(),
            );
        }
        Self { document, vertex_tags, warnings: losses.warnings }
    }

    fn has(&self, part: Part) -> bool {
        match part {
            Part::Node | Part::Ele => true,
            Part::Face => self.document.dimension() == 3 && !self.document.facets().is_empty(),
            Part::Edge => !self.document.elements[1].is_empty(),
        }
    }

    fn part(&self, part: Part, output: &mut dyn Write) -> Result<()> {
        let mut sink = Sink::new(output, Mode::Text);
        let Document { elements, .. } = self.document;
        match part {
            _ if !self.has(part) => sink.line("0 0"),
            Part::Node => self.nodes(&mut sink),
            Part::Ele => {
                let (dimension, cells) = (self.document.dimension(), self.document.cells());
                sink.line(format!(
                    "{} {} {}",
                    cells.len(),
                    dimension + 1,
                    1 + total_width(&cells.data)
                ));
                self.elements(&mut sink, dimension, &cells.data);
            }
            Part::Face | Part::Edge => {
                let dimension = if part == Part::Face { 2 } else { 1 };
                sink.line(format!("{} 1", elements[dimension].len()));
                self.elements(&mut sink, dimension, &[]);
            }
        }
        Ok(sink.finish()?)
    }

    fn nodes(&self, sink: &mut Sink<'_>) {
        let Document { points, point_data, elements, .. } = self.document;
        let width = if self.document.is_planar() { 2 } else { 3 };
        let marked = !elements[0].is_empty();
        sink.line(format!(
            "{} {width} {} {}",
            points.len(),
            total_width(point_data),
            u8::from(marked)
        ));
        for (index, point) in points.iter().enumerate() {
            sink.size(index + 1);
            sink.reals(&point[..width]);
            point_data.iter().for_each(|field| sink.reals(field.row(index)));
            if marked {
                sink.int(self.vertex_tags[index]);
            }
            sink.end_row();
        }
    }

    fn elements(&self, sink: &mut Sink<'_>, dimension: usize, fields: &[Field]) {
        let rows = self.document.elements[dimension].vertices.chunks_exact(dimension + 1);
        for (index, (corners, tag)) in rows.zip(self.document.tags(dimension)).enumerate() {
            sink.size(index + 1);
            corners.iter().for_each(|&corner| sink.size(corner as usize + 1));
            sink.int(tag);
            fields.iter().for_each(|field| sink.reals(field.row(index)));
            sink.end_row();
        }
    }
}
