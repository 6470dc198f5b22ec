//! Reads `.vtk`: unstructured grids and polygonal data, in the layouts of 4.2 and 5.1.

use super::grid::{Grid, POLY_LINE, POLY_VERTEX, POLYGON, TRIANGLE_STRIP};
use super::scalar::{Scalar, Value};
use crate::formats::builder::Builder;
use crate::formats::document::Field;
use crate::formats::error::{Error, Result};
use crate::formats::limits::{MAX_ITEMS, at_most};
use crate::formats::scanner::Scanner;
use crate::formats::text::{decode_name, quote};
use crate::formats::{Loaded, ReadOptions};

/// What the arrays that come next belong to.
#[derive(Clone, Copy)]
enum Owner {
    Dataset,
    Points,
    Cells,
}

struct Reader<'a> {
    scanner: Scanner<'a>,
    binary: bool,
    owner: Owner,
    /// The number of components of the array read last.
    last_width: usize,
    grid: Grid,
    builder: Builder,
}

pub(in crate::formats) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Loaded> {
    let mut scanner = Scanner::new(bytes);
    let binary = header(&mut scanner)?;
    let mut reader = Reader {
        scanner,
        binary,
        owner: Owner::Dataset,
        last_width: 0,
        grid: Grid::default(),
        builder: Builder::default(),
    };
    while reader.scanner.peek().is_some() {
        reader.section().map_err(|error| error.at(reader.scanner.place()))?;
    }
    reader.grid.finish(reader.builder, options)
}

/// Passes the version and the title, which may be blank, and returns whether the data is binary.
fn header(scanner: &mut Scanner<'_>) -> Result<bool> {
    let start = scanner.clone();
    while scanner.peek().is_some() {
        let mut ahead = scanner.clone();
        let binary = ahead.accept("BINARY");
        if (binary || ahead.accept("ASCII")) && ahead.accept("DATASET") {
            *scanner = ahead;
            if scanner.accept("UNSTRUCTURED_GRID") || scanner.accept("POLYDATA") {
                return Ok(binary);
            }
            let cause = format!(
                "the dataset is {}; only UNSTRUCTURED_GRID and POLYDATA are supported",
                quote(scanner.word())
            );
            return Err(Error::unsupported(cause).at(scanner.place()));
        }
        scanner.line();
    }
    Err(start
        .error("there is no ASCII or BINARY followed by DATASET, so this is not a legacy VTK file"))
}

impl Reader<'_> {
    fn section(&mut self) -> Result<()> {
        let start = self.scanner.clone();
        match self.scanner.keyword().as_str() {
            "points" => {
                let (count, scalar) = (self.scanner.count("points")?, self.scalar()?);
                self.last_width = 3;
                self.grid.coordinates =
                    self.numbers(count.saturating_mul(3), scalar, "coordinates")?;
            }
            "cells" => self.cells(None)?,
            "vertices" => self.cells(Some(POLY_VERTEX))?,
            "lines" => self.cells(Some(POLY_LINE))?,
            "polygons" => self.cells(Some(POLYGON))?,
            "triangle_strips" => self.cells(Some(TRIANGLE_STRIP))?,
            "cell_types" => {
                let count = self.scanner.count("cell types")?;
                self.grid.types = self.numbers(count, Scalar::Int32, "cell types")?;
            }
            "point_data" => self.begin_data(Owner::Points)?,
            "cell_data" => self.begin_data(Owner::Cells)?,
            "scalars" => self.attribute(None)?,
            "global_ids" | "pedigree_ids" | "edge_flags" => self.attribute(Some(1))?,
            "vectors" | "normals" => self.attribute(Some(3))?,
            "tensors6" => self.attribute(Some(6))?,
            "tensors" => self.attribute(Some(9))?,
            "texture_coordinates" => {
                let (name, width, scalar) =
                    (self.name(), self.scanner.count("components")?, self.scalar()?);
                self.array(name, width, scalar)?;
            }
            "color_scalars" => {
                let (name, width) = (self.name(), self.scanner.count("components")?);
                let values = self.colours(self.rows().saturating_mul(width))?;
                self.fields().push(Field::real(name, width, values));
            }
            "lookup_table" => {
                let (name, count) = (self.name(), self.scanner.count("colours")?);
                self.colours(count.saturating_mul(4))?;
                self.builder.warnings.push(format!("the colour table {name:?} was left out"));
            }
            "field" => self.field()?,
            "metadata" => self.metadata(),
            _ => return Err(start.expected("a keyword of legacy VTK")),
        }
        Ok(())
    }

    fn scalar(&mut self) -> Result<Scalar> {
        if !self.binary && self.scanner.accept("bit") {
            Ok(Scalar::UInt8)
        } else {
            Scalar::named(self.scanner.word())
        }
    }

    /// A name, in which `%20` stands for a space. VTK does not escape `#` or `/`.
    fn name(&mut self) -> String {
        let bytes: Vec<u8> = percent_encoding::percent_decode(self.scanner.raw_word()).collect();
        decode_name(&bytes, &mut self.builder.warnings)
    }

    /// Exactly `count` values.
    fn values<T: Value>(&mut self, count: usize, scalar: Scalar) -> Result<Vec<T>> {
        if self.binary {
            self.scanner.line();
            scalar.decode(self.scanner.take(count.saturating_mul(scalar.bytes()))?, true)
        } else {
            (0..count).map(|_| T::parse(&mut self.scanner)).collect()
        }
    }

    /// In text, the values up to the next keyword, even if the header has miscounted them.
    fn numbers<T: Value>(
        &mut self,
        declared: usize,
        scalar: Scalar,
        items: &str,
    ) -> Result<Vec<T>> {
        if self.binary {
            return self.values(declared, scalar);
        }
        let mut values = Vec::new();
        while self.scanner.at_number() {
            values.push(T::parse(&mut self.scanner)?);
        }
        if values.len() < declared && self.scanner.peek().is_none() {
            return Err(self.scanner.expected(&format!("more {items}")));
        }
        self.builder.compare_count(declared, values.len(), items);
        Ok(values)
    }

    /// Reads a list of cells, all of `cell_type` if the keyword gives one.
    fn cells(&mut self, cell_type: Option<u32>) -> Result<()> {
        let (count, size) = (self.scanner.count("cells")?, self.scanner.count("indices")?);
        let start = self.grid.connectivity.len();
        at_most(start + size, MAX_ITEMS, "indices")?;
        if self.scanner.clone().accept("OFFSETS") {
            self.scanner.word();
            let scalar = self.scalar()?;
            let offsets: Vec<u32> = self.numbers(count, scalar, "offsets")?;
            if offsets.first().is_some_and(|&first| first != 0) {
                return Err(Error::malformed("the first offset must be 0"));
            }
            self.grid
                .ends
                .extend(offsets.iter().skip(1).map(|&end| end.saturating_add(start as u32)));
            self.skip_metadata();
            self.scanner.expect("CONNECTIVITY")?;
            let scalar = self.scalar()?;
            let nodes: Vec<u32> = self.numbers(size, scalar, "indices")?;
            self.grid.connectivity.extend(nodes);
        } else {
            let list: Vec<u32> = self.numbers(size, Scalar::Int32, "indices")?;
            let (mut rest, before) = (&list[..], self.grid.ends.len());
            while let [length, tail @ ..] = rest {
                let nodes;
                (nodes, rest) = tail.split_at_checked(*length as usize).ok_or_else(|| {
                    Error::malformed("the list of cells above ends inside a cell")
                })?;
                self.grid.connectivity.extend_from_slice(nodes);
                self.grid.ends.push(self.grid.connectivity.len() as u32);
            }
            self.builder.compare_count(count, self.grid.ends.len() - before, "cells");
        }
        if let Some(cell_type) = cell_type {
            self.grid.types.resize(self.grid.ends.len(), cell_type);
        }
        Ok(())
    }

    fn begin_data(&mut self, owner: Owner) -> Result<()> {
        self.owner = owner;
        let (declared, rows) = (self.scanner.count("rows of data")?, self.rows());
        self.builder.compare_count(declared, rows, "rows of data");
        Ok(())
    }

    fn rows(&self) -> usize {
        match self.owner {
            Owner::Dataset => 0,
            Owner::Points => self.grid.coordinates.len() / 3,
            Owner::Cells => self.grid.ends.len(),
        }
    }

    fn fields(&mut self) -> &mut Vec<Field> {
        match self.owner {
            Owner::Dataset => &mut self.grid.field_data,
            Owner::Points => &mut self.grid.point_data,
            Owner::Cells => &mut self.grid.cell_data,
        }
    }

    /// An array whose keyword gives its width; only `SCALARS` may state its own.
    fn attribute(&mut self, width: Option<usize>) -> Result<()> {
        let (name, scalar) = (self.name(), self.scalar()?);
        let stated = width.is_none() && !self.scanner.at_line_end() && self.scanner.at_number();
        let components =
            if stated { self.scanner.count("components")? } else { width.unwrap_or(1) };
        if width.is_none() && self.scanner.clone().accept("LOOKUP_TABLE") {
            let _keyword_and_table = (self.scanner.word(), self.scanner.word());
        }
        self.array(name, components, scalar)
    }

    fn array(&mut self, name: String, width: usize, scalar: Scalar) -> Result<()> {
        self.array_of(name, width, self.rows(), scalar)
    }

    fn array_of(&mut self, name: String, width: usize, rows: usize, scalar: Scalar) -> Result<()> {
        self.last_width = width;
        let values = self.values(rows.saturating_mul(width), scalar)?;
        self.fields()
            .push(Field { integer: scalar.is_integer(), ..Field::real(name, width, values) });
        Ok(())
    }

    /// Colours are fractions in text and bytes in binary.
    fn colours(&mut self, count: usize) -> Result<Vec<f64>> {
        let full = if self.binary { 255.0 } else { 1.0 };
        Ok(self
            .values::<f64>(count, Scalar::UInt8)?
            .into_iter()
            .map(|value| value / full)
            .collect())
    }

    fn field(&mut self) -> Result<()> {
        self.scanner.raw_word();
        for _ in 0..self.scanner.count("arrays")? {
            if !self.reaches_array() && self.scanner.accept("NULL_ARRAY") {
                continue;
            }
            let (name, width, rows) = (
                self.name(),
                self.scanner.count("components")?,
                self.scanner.count("rows of data")?,
            );
            if self.scanner.accept("string") || self.scanner.accept("utf8_string") {
                self.skip_strings(rows.saturating_mul(width))?;
                self.builder
                    .warnings
                    .push(format!("the array {name:?} holds text and was left out"));
            } else {
                let scalar = self.scalar()?;
                self.array_of(name, width, rows, scalar)?;
            }
            if !self.reaches_array() {
                self.skip_metadata();
            }
        }
        Ok(())
    }

    /// Passes comments, and tells whether the header of a field's array follows. Its name may
    /// start as a comment or a keyword does, so the words after the name decide.
    fn reaches_array(&mut self) -> bool {
        loop {
            let mut ahead = self.scanner.clone();
            let [name, width, rows, kind] = [(); 4].map(|()| ahead.raw_word());
            if width.iter().chain(rows).all(u8::is_ascii_digit)
                && (Scalar::named(kind).is_ok() || kind.ends_with(b"string"))
            {
                return true;
            }
            if !name.starts_with(b"#") && !name.starts_with(b"//") {
                return false;
            }
            self.scanner.raw_word();
            self.scanner.line();
        }
    }

    fn skip_strings(&mut self, count: usize) -> Result<()> {
        self.scanner.line();
        for _ in 0..self.scanner.plausible(count as u64, "strings")? {
            if self.scanner.rest().is_empty() {
                return Err(self.scanner.expected("a string"));
            }
            if self.binary {
                // The top two bits tell whether the length takes 8, 4, 2 or 1 bytes.
                let first = self.scanner.take(1)?[0];
                let rest = self.scanner.take((8 >> (first >> 6)) - 1)?;
                let length = rest
                    .iter()
                    .fold(u64::from(first & 0x3F), |length, &byte| length << 8 | u64::from(byte));
                self.scanner.take(usize::try_from(length).unwrap_or(usize::MAX))?;
            } else {
                self.scanner.line();
            }
        }
        Ok(())
    }

    fn skip_metadata(&mut self) {
        if self.scanner.accept("METADATA") {
            self.metadata();
        }
    }

    /// The cached ranges and component names of the last array, up to a blank line.
    fn metadata(&mut self) {
        self.scanner.line();
        if self.scanner.accept("COMPONENT_NAMES") {
            // A component without a name has a blank line of its own.
            for _ in 0..=std::mem::take(&mut self.last_width).min(self.scanner.rest().len()) {
                self.scanner.line();
            }
        }
        while !self.scanner.line().trim_ascii().is_empty() {}
    }
}
