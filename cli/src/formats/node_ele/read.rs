//! Reads the files of a Triangle or TetGen mesh.

use std::io::{self};
use std::path::Path;

use super::{FORM_FEED, PARTS, Part, attribute_name, segments, sibling};
use crate::formats::builder::{Builder, Shape};
use crate::formats::document::Field;
use crate::formats::error::{Error, Result, Warnings};
use crate::formats::ids::IdMap;
use crate::formats::limits::{Allowance, MAX_FIELDS, at_most};
use crate::formats::numbers::Runs;
use crate::formats::scanner::{Scanner, exact_tag};
use crate::formats::text::decode;
use crate::formats::{Loaded, ReadOptions};

/// For each mid-edge node in VTK's order, its place in a row of Triangle and of TetGen.
const TRIANGLE_MID_NODES: [usize; 3] = [5, 3, 4];
const TETGEN_MID_NODES: [usize; 6] = [6, 7, 9, 5, 8, 4];

pub(in crate::formats) fn read_files(path: &Path, options: &ReadOptions) -> Result<Loaded> {
    let mut reader = Reader::new();
    for (part, extension) in PARTS {
        let path = sibling(path, extension);
        match std::fs::read(&path) {
            Err(error)
                if error.kind() == io::ErrorKind::NotFound
                    && matches!(part, Part::Face | Part::Edge) =>
            {
                Ok(())
            }
            Err(error) => Err(error.into()),
            Ok(bytes) => reader.part(part, &decode(&bytes)),
        }
        .map_err(|error| error.in_file(&path))?;
    }
    let mut loaded = reader.finish(options)?;
    let wants_segments = loaded.document.dimension() == 2 && !sibling(path, "edge").exists();
    if let Some((path, bytes)) = wants_segments.then(|| segments::beside(path)).flatten() {
        if let Err(error) = segments::add(&bytes, &mut loaded) {
            loaded.warnings.push(format!("left out the segments of {}", error.in_file(&path)));
        }
    }
    Ok(loaded)
}

pub(in crate::formats) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Loaded> {
    let mut reader = Reader::new();
    for ((part, _), bytes) in
        PARTS.into_iter().zip(bytes.splitn(PARTS.len(), |&byte| byte == FORM_FEED))
    {
        reader.part(part, bytes)?;
    }
    reader.finish(options)
}

struct Reader {
    builder: Builder,
    ids: IdMap,
    cell_numbers: Runs,
    second_order: bool,
}

/// A number of a header that may be left off its end.
pub(in crate::formats) fn optional(scanner: &mut Scanner<'_>, default: usize) -> Result<usize> {
    if scanner.at_line_end() { Ok(default) } else { scanner.integer() }
}

/// The attributes and markers that end the rows of a file.
pub(in crate::formats) struct Columns {
    values: Vec<Vec<f64>>,
    row: Vec<f64>,
    uneven_rows: usize,
    allowance: Allowance,
}

impl Columns {
    pub fn new(count: usize, scanner: &Scanner<'_>) -> Result<Self> {
        at_most(count, MAX_FIELDS, "attributes")?;
        let allowance = Allowance::for_file(scanner.rest().len());
        Ok(Self { values: vec![Vec::new(); count], row: Vec::new(), uneven_rows: 0, allowance })
    }

    /// As in Triangle, a missing value is 0 and a surplus one is ignored.
    pub fn read_row(&mut self, scanner: &mut Scanner<'_>) -> Result<()> {
        scanner.rest_of_row(&mut self.row)?;
        if self.row.len() != self.values.len() {
            self.uneven_rows += 1;
            self.allowance.spend(self.values.len(), size_of::<f64>())?;
            self.row.resize(self.values.len(), 0.0);
        }
        self.values.iter_mut().zip(&self.row).for_each(|(column, &value)| column.push(value));
        Ok(())
    }

    pub fn finish(self, items: &str, warnings: &mut Warnings) -> Vec<Vec<f64>> {
        if self.uneven_rows > 0 {
            warnings.push(format!(
                "{} {items} do not have the {} attributes and markers that the header announces; missing ones are 0, and further ones were left out",
                self.uneven_rows,
                self.values.len()
            ));
        }
        self.values
    }
}

fn attributes(columns: Vec<Vec<f64>>) -> Vec<Field> {
    columns
        .into_iter()
        .enumerate()
        .map(|(index, values)| Field::real(attribute_name(index), 1, values))
        .collect()
}

fn tags_in(column: &[f64]) -> Option<Vec<i32>> {
    column.iter().map(|&value| exact_tag(value)).collect()
}

impl Reader {
    fn new() -> Self {
        Self {
            builder: Builder::default(),
            ids: IdMap::for_file(0),
            cell_numbers: Runs::default(),
            second_order: false,
        }
    }

    fn finish(self, options: &ReadOptions) -> Result<Loaded> {
        let mut loaded = self.builder.finish(options)?;
        loaded.numbers.cells = self.cell_numbers;
        Ok(loaded)
    }

    fn part(&mut self, part: Part, bytes: &[u8]) -> Result<()> {
        let scanner = &mut Scanner::new(bytes);
        let result = match part {
            Part::Node => self.nodes(scanner),
            Part::Ele => self.cells(scanner),
            Part::Face if self.builder.document.dimension() == 2 => return Ok(()),
            Part::Face => self.listed(scanner, 2, "faces"),
            Part::Edge => self.listed(scanner, 1, "edges"),
        };
        result.and_then(|()| scanner.end_file()).map_err(|error| error.at(scanner.place()))
    }

    fn nodes(&mut self, scanner: &mut Scanner<'_>) -> Result<()> {
        self.ids = IdMap::for_file(scanner.rest().len());
        let declared = scanner.count("nodes")?;
        let (width, attribute_count, marked) =
            (optional(scanner, 2)?, optional(scanner, 0)?, optional(scanner, 0)? > 0);
        if !matches!(width, 2 | 3) {
            return Err(Error::malformed(format!("expected a dimension of 2 or 3, found {width}")));
        }
        let mut columns = Columns::new(attribute_count.saturating_add(marked.into()), scanner)?;
        scanner.end_line()?;
        scanner.rows(declared, "nodes", &mut self.builder.warnings, |scanner| {
            let id = scanner.integer()?;
            if !self.ids.push(id) {
                return Err(Error::malformed(format!("node {id} is defined twice")));
            }
            self.builder.node_numbers.push(id);
            self.builder.document.points.push(scanner.point_on_line(width)?);
            columns.read_row(scanner)
        })?;
        let mut columns = columns.finish("nodes", &mut self.builder.warnings);
        let markers = tags_in(&columns.split_off(attribute_count).concat());
        let markers = markers
            .ok_or_else(|| Error::malformed("the boundary markers are not all whole numbers"))?;
        for (vertex, marker) in (0..).zip(markers).filter(|&(_, marker)| marker != 0) {
            let label = self.builder.tag_label(marker);
            self.builder.push(Shape::linear(0), &[vertex], label);
        }
        self.builder.document.point_data = attributes(columns);
        Ok(())
    }

    /// Adds the nodes of an element to `nodes`, and gives its number.
    fn element(
        ids: &IdMap,
        scanner: &mut Scanner<'_>,
        count: usize,
        nodes: &mut Vec<u32>,
    ) -> Result<u64> {
        let number = scanner.integer()?;
        for _ in 0..count {
            scanner.continue_line("a node")?;
            let id = scanner.integer()?;
            nodes.push(
                ids.get(id).ok_or_else(|| {
                    Error::malformed(format!("node {id} is not in the .node file"))
                })?,
            );
        }
        Ok(number)
    }

    fn cells(&mut self, scanner: &mut Scanner<'_>) -> Result<()> {
        let (declared, width, attribute_count) =
            (scanner.count("cells")?, optional(scanner, 3)?, optional(scanner, 0)?);
        let (dimension, mid_nodes): (usize, &[usize]) = match width {
            3 | 4 => (width - 1, &[]),
            6 => (2, &TRIANGLE_MID_NODES),
            10 => (3, &TETGEN_MID_NODES),
            _ => {
                return Err(Error::unsupported(format!(
                    "a cell has 3, 4, 6 or 10 nodes, not {width}"
                )));
            }
        };
        self.second_order = !mid_nodes.is_empty();
        let mut columns = Columns::new(attribute_count, scanner)?;
        let mut nodes = Vec::new();
        scanner.end_line()?;
        scanner.rows(declared, "cells", &mut self.builder.warnings, |scanner| {
            self.cell_numbers.push(Self::element(&self.ids, scanner, width, &mut nodes)?);
            columns.read_row(scanner)
        })?;
        let mut columns = columns.finish("cells", &mut self.builder.warnings);
        let tags = columns.first().and_then(|column| tags_in(column));
        let mut ordered = Vec::new();
        for (cell, row) in nodes.chunks_exact(width).enumerate() {
            ordered.clear();
            ordered
                .extend((0..=dimension).chain(mid_nodes.iter().copied()).map(|place| row[place]));
            let label = self.builder.tag_label(tags.as_ref().map_or(0, |tags| tags[cell]));
            self.builder.push(Shape::Simplex(dimension, width), &ordered, label);
        }
        self.builder.document.elements[dimension].data =
            attributes(columns.split_off(tags.is_some().into()));
        Ok(())
    }

    fn listed(&mut self, scanner: &mut Scanner<'_>, dimension: usize, items: &str) -> Result<()> {
        let (declared, marked) = (scanner.count(items)?, optional(scanner, 0)? > 0);
        // TetGen, unlike Triangle, puts mid-edge nodes before the marker. Neighbours may follow it.
        let has_mid_nodes = self.second_order && self.builder.document.dimension() == 3;
        let mid_nodes = if has_mid_nodes { dimension * (dimension + 1) / 2 } else { 0 };
        let (mut nodes, mut row, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
        scanner.end_line()?;
        scanner.rows(declared, items, &mut warnings, |scanner| {
            nodes.clear();
            Self::element(&self.ids, scanner, dimension + 1, &mut nodes)?;
            scanner.rest_of_row(&mut row)?;
            let marker = row.get(mid_nodes).or(row.first()).and_then(|&marker| exact_tag(marker));
            let tag = if marked {
                marker.ok_or_else(|| {
                    Error::malformed("expected a whole number as the boundary marker")
                })?
            } else {
                0
            };
            let label = self.builder.tag_label(tag);
            self.builder.push(Shape::linear(dimension), &nodes, label);
            Ok(())
        })?;
        self.builder.warnings.append(&mut warnings);
        Ok(())
    }
}
