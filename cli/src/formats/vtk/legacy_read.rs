//! Reads `.vtk`: unstructured grids and polygonal data, in the layouts of 4.2 and 5.1.

use super::grid::{Grid, POLY_LINE, POLY_VERTEX, POLYGON, TRIANGLE_STRIP};
use super::legacy_skip::{self, at_end_of_values, reaches_array};
use super::scalar::{Kind, Scalar, Value, unpack_bits};
use crate::formats::builder::Builder;
use crate::formats::document::Field;
use crate::formats::error::{Error, Result};
use crate::formats::limits::{Allowance, MAX_ITEMS, at_most};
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
    /// The name and the number of components of the array read last. Coordinates have no name.
    last: (String, usize),
    /// The cells came in the sections of polygonal data.
    polydata: bool,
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
        last: Default::default(),
        polydata: false,
        grid: Grid::default(),
        builder: Builder::default(),
    };
    while reader.scanner.peek().is_some() {
        reader.section().map_err(|error| error.at(reader.scanner.place()))?;
    }
    if reader.polydata {
        reader.grid.sort_sections()?;
    }
    reader.grid.finish(reader.builder, Allowance::for_file(bytes.len()), options)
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

impl<'a> Reader<'a> {
    fn section(&mut self) -> Result<()> {
        let start = self.scanner.clone();
        match self.scanner.keyword().as_str() {
            "points" => {
                let (count, scalar) = (self.scanner.count("points")?, self.scalar()?);
                self.last = (String::new(), 3);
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
                let (name, width) = (self.name(), self.scanner.count("components")?);
                let kind = Kind::named(self.scanner.word())?;
                self.array(name, width, self.rows(), kind)?;
            }
            "color_scalars" => self.colours()?,
            "lookup_table" => {
                let (name, count) = (self.name(), self.scanner.count("colours")?);
                self.last = (name.clone(), 4);
                self.values(count, Scalar::UInt8)?;
                self.builder.warnings.push(format!("the colour table {name:?} was left out"));
            }
            "field" => self.field()?,
            "metadata" => self.metadata()?,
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

    /// The next `count` bytes after the header's line, or as many as the file has.
    fn raw(&mut self, count: usize) -> Result<&'a [u8]> {
        self.scanner.line();
        self.scanner.take(count.min(self.scanner.rest().len()))
    }

    /// Insists that the `found` values of the last array make `rows` rows.
    fn check_length(&self, found: usize, rows: usize) -> Result<()> {
        let (name, width) = &self.last;
        let needed = rows.saturating_mul(*width);
        if found == needed {
            return Ok(());
        }
        let ended = found < needed && self.scanner.rest().is_empty();
        Err(self.scanner.error(format!(
            "the array {name:?} has {found} values, not {needed} ({width} for each of {rows} rows){}",
            if ended { "; is the file cut short?" } else { "" }
        )))
    }

    /// Exactly `rows` rows of the last array.
    fn values(&mut self, rows: usize, scalar: Scalar) -> Result<Vec<f64>> {
        let count = rows.saturating_mul(self.last.1);
        if self.binary {
            let bytes = self.raw(count.saturating_mul(scalar.bytes()))?;
            self.check_length(bytes.len() / scalar.bytes(), rows)?;
            return scalar.decode(bytes, true);
        }
        let mut values = Vec::new();
        while values.len() < count {
            match self.scanner.real() {
                Ok(value) => values.push(value),
                Err(_) if at_end_of_values(&mut self.scanner) => break,
                Err(error) => return Err(error),
            }
        }
        let (mut ahead, mut found) = (self.scanner.clone(), values.len());
        while !reaches_array(&mut ahead) && ahead.at_number() && ahead.real().is_ok() {
            found += 1;
        }
        self.check_length(found, rows)?;
        Ok(values)
    }

    /// In text, the values up to the next keyword, even if the header has miscounted them.
    fn numbers<T: Value>(
        &mut self,
        declared: usize,
        scalar: Scalar,
        items: &str,
    ) -> Result<Vec<T>> {
        if self.binary {
            self.scanner.line();
            return scalar
                .decode(self.scanner.take(declared.saturating_mul(scalar.bytes()))?, true);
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
            self.skip_metadata()?;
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
            self.polydata = true;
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
        let (name, kind) = (self.name(), Kind::named(self.scanner.word())?);
        let stated = width.is_none() && !self.scanner.at_line_end() && self.scanner.at_number();
        let components =
            if stated { self.scanner.count("components")? } else { width.unwrap_or(1) };
        if width.is_none() && self.scanner.clone().accept("LOOKUP_TABLE") {
            let _keyword_and_table = (self.scanner.word(), self.scanner.word());
        }
        self.array(name, components, self.rows(), kind)
    }

    fn array(&mut self, name: String, width: usize, rows: usize, kind: Kind) -> Result<()> {
        self.last = (name.clone(), width);
        let count = rows.saturating_mul(width);
        let content = match kind {
            Kind::Numbers(scalar) => Ok((scalar.is_integer(), self.values(rows, scalar)?)),
            Kind::Bits => {
                self.bits(rows)?.map(|bits| (true, bits)).ok_or("has only some of its bits")
            }
            Kind::Strings => {
                let found = legacy_skip::strings(&mut self.scanner, count, self.binary, &name)?;
                self.check_length(found, rows)?;
                Err("holds text")
            }
            Kind::Variants => {
                let found = legacy_skip::variants(&mut self.scanner, count);
                self.check_length(found, rows)?;
                Err("holds variants")
            }
        };
        match content {
            Ok((integer, values)) => {
                self.fields().push(Field { integer, ..Field::real(name, width, values) });
            }
            Err(cause) => {
                self.builder.warnings.push(format!("the array {name:?} {cause} and was left out"));
            }
        }
        Ok(())
    }

    /// The last array's bits, unless its writer has left some out.
    fn bits(&mut self, rows: usize) -> Result<Option<Vec<f64>>> {
        if !self.binary {
            return self.values(rows, Scalar::UInt8).map(Some);
        }
        let (count, start) = (rows.saturating_mul(self.last.1), self.scanner.clone());
        // VTK 9.7 writes one bit for each row, however many components there are.
        if self.raw(rows.div_ceil(8))?.len() < count.div_ceil(8)
            && self.scanner.rest().starts_with(b"\n")
            && at_end_of_values(&mut self.scanner.clone())
        {
            return Ok(None);
        }
        self.scanner = start;
        let bits = unpack_bits(self.raw(count.div_ceil(8))?, count);
        self.check_length(bits.len(), rows)?;
        Ok(Some(bits))
    }

    /// VTK writes any active array of bytes so, and in text as fractions of 255.
    fn colours(&mut self) -> Result<()> {
        let (name, width) = (self.name(), self.scanner.count("components")?);
        self.last = (name.clone(), width);
        let mut values = self.values(self.rows(), Scalar::UInt8)?;
        let fractions = !self.binary && values.iter().all(|value| (0.0..=1.0).contains(value));
        if fractions {
            // VTK reads them in single precision, which decides a half such as 0.7 of 255.
            values.iter_mut().for_each(|value| *value = (f64::from(*value as f32) * 255.0).round());
        }
        let integer = self.binary || fractions;
        self.fields().push(Field { integer, ..Field::real(name, width, values) });
        Ok(())
    }

    fn field(&mut self) -> Result<()> {
        self.scanner.raw_word();
        for _ in 0..self.scanner.count("arrays")? {
            if !reaches_array(&mut self.scanner) && self.scanner.accept("NULL_ARRAY") {
                continue;
            }
            let (name, width, rows) = (
                self.name(),
                self.scanner.count("components")?,
                self.scanner.count("rows of data")?,
            );
            let kind = Kind::named(self.scanner.word())?;
            self.array(name, width, rows, kind)?;
            if !reaches_array(&mut self.scanner) {
                self.skip_metadata()?;
            }
        }
        Ok(())
    }

    fn skip_metadata(&mut self) -> Result<()> {
        if self.scanner.accept("METADATA") { self.metadata() } else { Ok(()) }
    }

    fn metadata(&mut self) -> Result<()> {
        let (name, width) = std::mem::take(&mut self.last);
        legacy_skip::metadata(&mut self.scanner, &name, width, &mut self.builder.warnings)
    }
}
