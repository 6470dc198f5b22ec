//! Reads `.vtu`.

use std::collections::HashSet;

use super::component_names_left_out;
use super::grid::Grid;
use super::scalar::Kind;
use super::xml_data::Decoder;
use super::xml_tree::{self, Element, place_of};
use crate::formats::builder::Builder;
use crate::formats::document::Field;
use crate::formats::error::{Error, Result};
use crate::formats::limits::{MAX_ITEMS, at_most};
use crate::formats::{Loaded, ReadOptions};

struct Reader<'a> {
    decoder: Decoder<'a>,
    builder: Builder,
}

pub(in crate::formats) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Loaded> {
    let mut builder = Builder::default();
    let root = xml_tree::parse(bytes, &mut builder.warnings)?;
    let Some(dataset) = root.all("unstructuredgrid").next() else {
        let kind = root.attribute("type").unwrap_or(&root.name);
        return Err(Error::unsupported(format!(
            "the file holds {kind:?}, not an <UnstructuredGrid>"
        ))
        .at(place_of(bytes, root.position)));
    };
    let mut reader = Reader { decoder: Decoder::new(bytes, &root)?, builder };
    let mut whole: Option<Grid> = None;
    let mut pieces = 0;
    for element in dataset.all("piece") {
        let locate = |error: Error| error.at(place_of(bytes, element.position));
        let piece = reader.piece(element).map_err(locate)?;
        if piece.coordinates.is_empty() {
            continue;
        }
        pieces += 1;
        match &mut whole {
            Some(whole) => whole.append(piece).map_err(locate)?,
            None => whole = Some(piece),
        }
    }
    if pieces > 1 {
        reader
            .builder
            .warnings
            .push(format!("the file has {pieces} pieces; points that they share stay separate"));
    }
    let field_data = reader.fields(dataset, "fielddata", None)?;
    // Each piece gives the same warnings about its arrays.
    let mut seen = HashSet::new();
    reader.builder.warnings.retain(|warning| seen.insert(warning.clone()));
    let grid = Grid { field_data, ..whole.unwrap_or_default() };
    grid.finish(reader.builder, reader.decoder.allowance, options)
}

fn arrays<'a>(parent: &'a Element, group: &'a str) -> impl Iterator<Item = &'a Element> {
    parent
        .all(group)
        .flat_map(|group| &group.children)
        .filter(|child| matches!(child.name.as_str(), "dataarray" | "array"))
}

impl Reader<'_> {
    fn piece(&mut self, piece: &Element) -> Result<Grid> {
        let mut grid = Grid::default();
        if let Some(array) = arrays(piece, "points").next() {
            grid.coordinates = self.decoder.values(array)?;
            // VTK asks for three components, but some programs write two for a planar mesh.
            if array.number("numberofcomponents")? == Some(2) {
                grid.coordinates = grid
                    .coordinates
                    .chunks(2)
                    .flat_map(|point| point.iter().copied().chain([0.0]))
                    .collect();
            }
        }
        for (name, values) in [
            ("connectivity", &mut grid.connectivity),
            ("offsets", &mut grid.ends),
            ("types", &mut grid.types),
        ] {
            if let Some(array) =
                arrays(piece, "cells").find(|array| array.attribute_is("name", name))
            {
                *values = self.decoder.values(array)?;
            }
        }
        grid.point_data = self.fields(piece, "pointdata", Some(grid.coordinates.len() / 3))?;
        grid.cell_data = self.fields(piece, "celldata", Some(grid.ends.len()))?;
        for (attribute, found, items) in [
            ("numberofpoints", grid.coordinates.len() / 3, "points"),
            ("numberofcells", grid.ends.len(), "cells"),
        ] {
            let declared = piece.number(attribute)?.unwrap_or(found);
            at_most(declared, MAX_ITEMS, items)?;
            self.builder.compare_count(declared, found, items);
        }
        grid.check()?;
        Ok(grid)
    }

    /// The arrays of a group. Without `rows`, each states its own number.
    fn fields(&mut self, parent: &Element, group: &str, rows: Option<usize>) -> Result<Vec<Field>> {
        let mut fields = Vec::new();
        for array in arrays(parent, group) {
            let name = array.attribute("name").unwrap_or("unnamed");
            let width = || array.number("numberofcomponents").map(|width| width.unwrap_or(1));
            let kind = Kind::named(array.attribute("type").unwrap_or_default().as_bytes());
            let content = match kind {
                Ok(Kind::Numbers(scalar)) => Ok((scalar.is_integer(), self.decoder.values(array)?)),
                Ok(Kind::Bits) => {
                    let rows = rows.or(array.number("numberoftuples")?).unwrap_or(0);
                    let bits = self.decoder.bits(array, rows.saturating_mul(width()?));
                    bits.map(|bits| (true, bits)).ok_or("holds bits that cannot be read")
                }
                Ok(Kind::Strings | Kind::Variants) => Err("holds text"),
                Err(_) => Err("has an unknown type"),
            };
            match content {
                Ok((integer, values)) => {
                    if array.has_attribute_starting("componentname") {
                        self.builder.warnings.push(component_names_left_out(name));
                    }
                    fields.push(Field { integer, ..Field::real(name, width()?, values) });
                }
                Err(cause) => {
                    self.builder
                        .warnings
                        .push(format!("the array {name:?} {cause} and was left out"));
                }
            }
        }
        Ok(fields)
    }
}
