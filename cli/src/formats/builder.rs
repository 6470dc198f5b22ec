//! Gathers what a reader finds, in the file's order, and makes a [`Document`] of it.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::iter::repeat_n;

use super::document::{Document, Field, Label};
use super::error::{Error, ErrorKind, Result, Warnings};
use super::limits::{MAX_FIELDS, MAX_ITEMS, at_most};
use super::numbers::{Numbers, Runs};
use super::polygons::Polygons;
use super::second_order::{self, HigherNodes};
use super::text::quote;
use super::{Loaded, ReadOptions};

/// What an element of a file is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// A dimension and a number of nodes: the corners, then any others.
    Simplex(usize, usize),
    /// A number of corners, more than three, that are joined by straight sides.
    Polygon(usize),
    /// A plural name and a number of nodes.
    Other(&'static str, usize),
}

impl Shape {
    pub const fn linear(dimension: usize) -> Self {
        Self::Simplex(dimension, dimension + 1)
    }

    pub fn polygon(corners: usize) -> Self {
        match corners {
            0 => Self::Other("faces without corners", 0),
            1..=3 => Self::linear(corners - 1),
            _ => Self::Polygon(corners),
        }
    }

    pub fn nodes(self) -> usize {
        let (Self::Simplex(_, nodes) | Self::Polygon(nodes) | Self::Other(_, nodes)) = self;
        nodes
    }
}

/// What the simplices of each dimension are called.
pub(super) const SIMPLEX_NAMES: [&str; 4] = ["vertices", "edges", "triangles", "tetrahedra"];

const POLYGON: u8 = 4;
const LEFT_OUT: u8 = u8::MAX;

#[derive(Default)]
pub(super) struct Builder {
    pub document: Document,
    pub warnings: Warnings,
    /// Fields with a row for every element of the file, of whatever shape.
    pub element_data: Vec<Field>,
    /// The number of every node, in a format that does not count them from 0.
    pub node_numbers: Runs,
    /// The same for every element of the file, of whatever shape.
    pub element_numbers: Runs,
    /// The dimension of every element of the file, or [`POLYGON`] or [`LEFT_OUT`].
    dimensions: Vec<u8>,
    polygons: Polygons,
    others: BTreeMap<&'static str, usize>,
    higher_nodes: HigherNodes,
    label_indices: HashMap<Label, u32>,
    pair_indices: HashMap<[i32; 2], u32>,
    last_pair: Option<([i32; 2], u32)>,
}

impl Builder {
    pub fn label(&mut self, label: Label) -> u32 {
        let labels = &mut self.document.catalog.labels;
        *self.label_indices.entry(label).or_insert_with_key(|label| {
            labels.push(label.clone());
            labels.len() as u32 - 1
        })
    }

    /// The label of an entity that is in one group, or with group 0 in none.
    #[inline]
    pub fn entity_label(&mut self, entity: i32, group: i32) -> u32 {
        let pair = [entity, group];
        if let Some((_, index)) = self.last_pair.filter(|last| last.0 == pair) {
            return index;
        }
        let known = self.pair_indices.get(&pair).copied();
        let index = known.unwrap_or_else(|| self.label(Label::new(entity, vec![group])));
        self.pair_indices.insert(pair, index);
        self.last_pair = Some((pair, index));
        index
    }

    pub fn tag_label(&mut self, tag: i32) -> u32 {
        self.entity_label(tag, tag)
    }

    /// Adds an element. `nodes` has the shape's length, with mid-edge nodes in VTK's order.
    #[inline]
    pub fn push(&mut self, shape: Shape, nodes: &[u32], label: u32) {
        match shape {
            Shape::Simplex(dimension, _) => {
                let (corners, higher) = nodes.split_at(dimension + 1);
                let elements = &mut self.document.elements[dimension];
                elements.vertices.extend_from_slice(corners);
                elements.labels.push(label);
                self.dimensions.push(dimension as u8);
                if !higher.is_empty() {
                    self.higher_nodes.add(corners, higher);
                }
            }
            Shape::Polygon(corners) => {
                let name = if corners == 4 { "quadrilaterals" } else { "polygons" };
                *self.others.entry(name).or_default() += 1;
                self.polygons.push(nodes, label);
                self.dimensions.push(POLYGON);
            }
            Shape::Other(name, _) => {
                *self.others.entry(name).or_default() += 1;
                self.pass_over();
            }
        }
    }

    /// Adds linear simplices that share a label.
    pub fn extend(&mut self, dimension: usize, corners: &[u32], label: u32) {
        let count = corners.len() / (dimension + 1);
        let elements = &mut self.document.elements[dimension];
        elements.vertices.extend_from_slice(corners);
        elements.labels.extend(repeat_n(label, count));
        self.dimensions.extend(repeat_n(dimension as u8, count));
    }

    /// Warns of a wrong count in a header, for readers that can tell where the rows really end.
    pub fn compare_count(&mut self, declared: usize, found: usize, items: &str) {
        if declared != found {
            self.warnings.push(format!(
                "the header announces {declared} {items}, but {found} follow; those were read"
            ));
        }
    }

    /// Counts an element that is no part of the mesh.
    pub fn pass_over(&mut self) {
        self.dimensions.push(LEFT_OUT);
    }

    /// The number of elements so far, of whatever shape.
    pub fn element_count(&self) -> usize {
        self.dimensions.len()
    }

    pub fn finish(mut self, options: &ReadOptions) -> Result<Loaded> {
        at_most(self.document.points.len(), MAX_ITEMS, "points")?;
        at_most(self.element_count(), MAX_ITEMS, "elements")?;
        self.share_out_element_data()?;
        let top = self.document.dimension() as u8;
        let cells = (0..).zip(&self.dimensions).filter(|&(_, &dimension)| dimension == top);
        let cells = self.element_numbers.select(cells.map(|(element, _)| element));
        let mut numbers = Numbers { nodes: self.node_numbers, cells };
        let Self { mut document, mut warnings, others, higher_nodes, polygons, .. } = self;
        at_most(document.point_data.len(), MAX_FIELDS, "point fields")?;
        for fields in document
            .elements
            .iter_mut()
            .map(|elements| &mut elements.data)
            .chain([&mut document.point_data])
        {
            at_most(fields.len(), MAX_FIELDS, "element fields")?;
            make_names_unique(fields, &mut warnings);
        }
        document.validate()?;
        if let Some(index) =
            document.points.iter().position(|point| !point.iter().all(|x| x.is_finite()))
        {
            return Err(Error::malformed(format!(
                "node {} has a coordinate that is not finite",
                numbers.node(index as u32)
            )));
        }
        if options.polygons && top == 2 && !polygons.is_empty() {
            if !polygons.fit(&document) {
                return Err(Error::malformed("the mesh has inconsistent vertex indices"));
            }
            if others.values().sum::<usize>() == polygons.elements.len() {
                return Ok(Loaded { document, polygons, warnings, numbers });
            }
        }
        if !others.is_empty() {
            keep_simplices(&mut document, &others, options, &mut warnings)?;
        }
        if document.cells().is_empty() {
            return Err(Error::unsupported(
                "the file has no triangles or tetrahedra (Gmsh, for one, saves only the elements of physical groups once there is a group)",
            ));
        }
        second_order::set_apart(&mut document, higher_nodes, &mut numbers, &mut warnings);
        if document.cells_are_unjoined() {
            warnings.push(
                "every cell has its own copies of its corners, so none has a neighbour and each is refined alone; if they are to be joined, merge equal points first".into(),
            );
        }
        Ok(Loaded { document, polygons: Polygons::default(), warnings, numbers })
    }

    /// Gives each dimension, and the polygons, their rows of each field, unless they are all missing.
    /// A field that has no value at all stays on the cells.
    fn share_out_element_data(&mut self) -> Result<()> {
        let has_value = |values: &[f64]| values.iter().any(|value| !value.is_nan());
        let top = self.document.dimension();
        for field in std::mem::take(&mut self.element_data) {
            if field.values.len() != self.dimensions.len() * field.width {
                return Err(Error::malformed(format!(
                    "the field {} does not have a row for each element",
                    quote(field.name.as_bytes())
                )));
            }
            let mut shares: [Vec<f64>; 5] = Default::default();
            for (row, &dimension) in field.values.chunks_exact(field.width).zip(&self.dimensions) {
                if dimension != LEFT_OUT {
                    shares[usize::from(dimension)].extend_from_slice(row);
                }
            }
            let owners = self.document.elements.iter_mut().chain([&mut self.polygons.elements]);
            for (dimension, (elements, share)) in owners.zip(shares).enumerate() {
                let are_cells = dimension >= top && !share.is_empty();
                if has_value(&share) || (are_cells && !has_value(&field.values)) {
                    elements.data.push(field.with_values(share));
                }
            }
        }
        Ok(())
    }
}

/// The same for every order of a simplex's corners.
pub(crate) fn simplex_key(corners: impl Iterator<Item = u32>) -> [u32; 4] {
    let mut key = [u32::MAX; 4];
    key.iter_mut().zip(corners).for_each(|(slot, corner)| *slot = corner);
    key.sort_unstable();
    key
}

fn make_names_unique(fields: &mut [Field], warnings: &mut Warnings) {
    let mut seen = HashSet::new();
    for (position, field) in fields.iter_mut().enumerate() {
        while !seen.insert(field.name.clone()) {
            field.name = format!("{}_{}", field.name, position + 1);
            warnings.push(format!(
                "two fields have the same name; the later one is now {}",
                quote(field.name.as_bytes())
            ));
        }
    }
}

/// Refuses a mixed mesh or, on request, cuts it down to its simplices and their faces.
fn keep_simplices(
    document: &mut Document,
    others: &BTreeMap<&str, usize>,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    let others: Vec<_> = others.iter().map(|(name, count)| format!("{count} {name}")).collect();
    let others = others.join(" and ");
    let top = document.dimension();
    let kept = format!("{} {}", document.cells().len(), SIMPLEX_NAMES[top]);
    if document.cells().is_empty() || !options.only_simplices {
        let mut cause = format!(
            "the mesh has {others}, and only triangles and tetrahedra are supported; mesh it again without recombination or split these cells first"
        );
        if !document.cells().is_empty() {
            cause += &format!(", or pass --only-simplices to keep just its {kept}");
        }
        return Err(Error::new(ErrorKind::MixedCells, cause));
    }
    warnings.push(format!("left out {others} and kept {kept}"));

    for (dimension, name) in SIMPLEX_NAMES[..top].iter().enumerate() {
        if let Some(faces) = document.without_loose(dimension) {
            let count = document.elements[dimension].len() - faces.len();
            warnings.push(format!(
                "left out {count} listed {name} that belong to no cell that was kept"
            ));
            document.elements[dimension] = faces;
        }
    }
    Ok(())
}
