//! The arrays of an unstructured grid, from either of VTK's formats, made into a document.

use super::{ENTITY_ARRAY, TAG_ARRAY};
use crate::formats::builder::{Builder, Shape};
use crate::formats::document::{Field, GroupName};
use crate::formats::error::{Error, Result};
use crate::formats::limits::Allowance;
use crate::formats::scanner::{EXACT_INTEGERS, exact_tag};
use crate::formats::{Loaded, ReadOptions};

/// The cell arrays that programs keep tags in, most telling first.
const TAG_ARRAYS: [&str; 13] = [
    TAG_ARRAY,
    "gmsh:physical",
    "medit:ref",
    "tetgen:ref",
    "CellEntityIds",
    "mat_id",
    "material",
    "attribute",
    "MaterialIDs",
    "MaterialID",
    "material_id",
    "region",
    "RegionId",
];

/// The shapes of the Bezier cells, which are VTK's types from 75 on.
const BEZIER_SHAPES: [&str; 7] =
    ["curves", "triangles", "quadrilaterals", "tetrahedra", "hexahedra", "wedges", "pyramids"];

/// Cell types of VTK that need a name here.
pub(super) const POLY_VERTEX: u32 = 2;
pub(super) const POLY_LINE: u32 = 4;
pub(super) const TRIANGLE_STRIP: u32 = 6;
pub(super) const POLYGON: u32 = 7;
const EMPTY: u32 = 0;

#[derive(Default)]
pub(super) struct Grid {
    pub coordinates: Vec<f64>,
    pub connectivity: Vec<u32>,
    /// Where each cell's nodes end in `connectivity`.
    pub ends: Vec<u32>,
    pub types: Vec<u32>,
    pub point_data: Vec<Field>,
    pub cell_data: Vec<Field>,
    pub field_data: Vec<Field>,
}

fn shape_of(cell_type: u32, nodes: usize) -> Result<Shape> {
    let other = |name| Shape::Other(name, nodes);
    Ok(match (cell_type, nodes) {
        (1 | POLY_VERTEX, 1) => Shape::linear(0),
        (3 | POLY_LINE, 2) | (21, 3) | (35, 4) | (68, 2..) => Shape::Simplex(1, nodes),
        (5 | TRIANGLE_STRIP | POLYGON, 3) | (22, 6) | (34, 7) | (69, 3..) => {
            Shape::Simplex(2, nodes)
        }
        (10, 4) | (24, 10) | (71, 4..) => Shape::Simplex(3, nodes),
        (POLY_VERTEX, _) => other("poly-vertices"),
        (POLY_LINE, _) => other("polylines"),
        (TRIANGLE_STRIP, _) => other("triangle strips"),
        (POLYGON, 4..) | (9, 4) => Shape::Polygon(nodes),
        (8 | 9 | 23 | 28 | 30 | 70, _) => other("quadrilaterals"),
        (POLYGON | 36, _) => other("polygons"),
        (11 | 12 | 25 | 29 | 33 | 72, _) => other("hexahedra"),
        (13 | 26 | 31 | 32 | 73, _) => other("wedges"),
        (14 | 27 | 37 | 74, _) => other("pyramids"),
        (15 | 16 | 41 | 42, _) => other("polyhedra"),
        (75..=81, _) => {
            return Err(Error::unsupported(format!(
                "Bezier {} (VTK's type {cell_type}) are not supported; save the mesh with linear, quadratic or Lagrange cells",
                BEZIER_SHAPES[cell_type as usize - 75]
            )));
        }
        _ => {
            return Err(Error::unsupported(format!(
                "a cell of VTK's type {cell_type} with {nodes} nodes is not supported"
            )));
        }
    })
}

/// Takes the first array with one of these names that holds a tag for each cell.
fn take_tags(fields: &mut Vec<Field>, names: &[&str]) -> Option<(String, Vec<i32>)> {
    names.iter().find_map(|name| {
        let position = fields
            .iter()
            .position(|field| field.name.eq_ignore_ascii_case(name) && field.width == 1)?;
        let tags =
            fields[position].values.iter().map(|&value| exact_tag(value)).collect::<Option<_>>()?;
        Some((fields.remove(position).name, tags))
    })
}

impl Grid {
    /// Checks that the arrays agree with each other.
    pub fn check(&self) -> Result<()> {
        let fault = |cause| Err(Error::malformed(cause));
        let (points, cells) = (self.coordinates.len() / 3, self.ends.len());
        if self.coordinates.len() % 3 != 0 {
            return fault(format!(
                "{} coordinates do not make points of three",
                self.coordinates.len()
            ));
        }
        if self.types.len() != cells {
            return fault(format!("there are {cells} cells, but {} cell types", self.types.len()));
        }
        if !self.ends.is_sorted()
            || self.ends.last().map_or(0, |&end| end as usize) != self.connectivity.len()
        {
            return fault(format!(
                "the cells' offsets do not rise to {}, the length of their connectivity",
                self.connectivity.len()
            ));
        }
        if let Some(position) = self.connectivity.iter().position(|&node| node as usize >= points) {
            let cell = self.ends.partition_point(|&end| end as usize <= position);
            return fault(format!(
                "cell {cell} uses point {}, but there are {points}, counted from 0",
                self.connectivity[position]
            ));
        }
        for (fields, rows, items) in
            [(&self.point_data, points, "points"), (&self.cell_data, cells, "cells")]
        {
            if let Some(field) = fields.iter().find(|field| {
                field.width == 0 || rows.checked_mul(field.width) != Some(field.values.len())
            }) {
                let Field { name, width, values, .. } = field;
                return fault(format!(
                    "the array {name:?} has {} values, not {width} for each of {rows} {items}",
                    values.len()
                ));
            }
        }
        Ok(())
    }

    /// Adds a further piece of the same file. Both have been checked.
    pub fn append(&mut self, piece: Self) -> Result<()> {
        let shifted = |values: Vec<u32>, shift: usize| {
            let too_many =
                || Error::unsupported("the pieces together have too many points or cells");
            values
                .into_iter()
                .map(move |value| u32::try_from(value as usize + shift).map_err(|_| too_many()))
                .collect::<Result<Vec<_>>>()
        };
        self.ends.extend(shifted(piece.ends, self.connectivity.len())?);
        self.connectivity.extend(shifted(piece.connectivity, self.coordinates.len() / 3)?);
        self.coordinates.extend(piece.coordinates);
        self.types.extend(piece.types);
        for (fields, more) in
            [(&mut self.point_data, piece.point_data), (&mut self.cell_data, piece.cell_data)]
        {
            if !fields
                .iter()
                .map(|field| (&field.name, field.width))
                .eq(more.iter().map(|field| (&field.name, field.width)))
            {
                return Err(Error::malformed("the pieces do not have the same data arrays"));
            }
            fields.iter_mut().zip(more).for_each(|(field, more)| field.values.extend(more.values));
        }
        Ok(())
    }

    pub fn finish(
        mut self,
        mut builder: Builder,
        allowance: Allowance,
        options: &ReadOptions,
    ) -> Result<Loaded> {
        self.check()?;
        self.unroll_strips(&mut builder, allowance)?;
        let tags = take_tags(&mut self.cell_data, &TAG_ARRAYS);
        let entities = take_tags(&mut self.cell_data, &[ENTITY_ARRAY]);
        let mut start = 0;
        for (cell, (&end, &cell_type)) in self.ends.iter().zip(&self.types).enumerate() {
            let nodes = &self.connectivity[start..end as usize];
            start = end as usize;
            if cell_type == EMPTY {
                builder.pass_over();
                continue;
            }
            let [tag, entity] =
                [&tags, &entities].map(|array| array.as_ref().map(|(_, numbers)| numbers[cell]));
            let label =
                builder.entity_label(entity.or(tag).unwrap_or(0), tag.or(entity).unwrap_or(0));
            builder.push(shape_of(cell_type, nodes.len())?, nodes, label);
        }
        for field in self.point_data.iter().chain(&self.cell_data).filter(|field| field.integer) {
            if field.values.iter().any(|&value| value.abs() >= EXACT_INTEGERS) {
                builder.warnings.push(format!(
                    "the array {:?} has whole numbers from 2^53 up, which may have been rounded",
                    field.name
                ));
            }
        }
        group_names(&mut builder, self.field_data);
        builder.document.catalog.tag_array =
            tags.map(|(name, _)| name).filter(|name| name != TAG_ARRAY);
        builder.document.points =
            self.coordinates.chunks_exact(3).map(|point| [point[0], point[1], point[2]]).collect();
        builder.document.point_data = self.point_data;
        builder.element_data = self.cell_data;
        builder.finish(options)
    }
}

/// Takes arrays of (group, dimension) pairs for names, if elements are in one of those groups.
fn group_names(builder: &mut Builder, fields: Vec<Field>) {
    let document = &mut builder.document;
    let mut groups = document.used_tags();
    for Field { name, integer, values, .. } in fields {
        let pairs = values.chunks(2).map(|pair| match *pair {
            [group, dimension @ 0.0..=3.0] if integer => {
                Some((dimension as usize, exact_tag(group)?))
            }
            _ => None,
        });
        match pairs
            .collect::<Option<Vec<_>>>()
            .filter(|pairs| pairs.iter().any(|pair| groups.contains(pair)))
        {
            Some(pairs) => {
                let named = pairs.into_iter().filter(|pair| groups.remove(pair));
                document.catalog.names.extend(named.map(|(dimension, group)| GroupName {
                    dimension,
                    group,
                    name: name.clone(),
                }));
            }
            None => builder.warnings.push(format!(
                "the array {name:?} belongs to neither points nor cells and was left out"
            )),
        }
    }
    document.catalog.names.sort_by_key(|name| (name.dimension, name.group));
}
