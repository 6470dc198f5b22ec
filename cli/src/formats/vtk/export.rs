//! A document as the arrays of an unstructured grid, for both of VTK's formats.

use std::collections::BTreeMap;

use super::grid::POLYGON;
use super::scalar::Scalar;
use super::{ENTITY_ARRAY, SIMPLEX_TYPES, TAG_ARRAY};
use crate::formats::columns::Column;
use crate::formats::document::{Document, Elements, GroupName, Label};
use crate::formats::losses::Losses;
use crate::formats::polygons::Polygons;
use crate::formats::scanner::{exact_integer, exact_tag};
use crate::formats::second_order::Nodal;
use crate::formats::sink::Sink;

/// The place of the polygons among the tables of elements, after those of each dimension.
const POLYGONS: usize = 4;

/// Cells come first, so that they keep their numbers.
const TABLE_ORDER: [usize; 5] = [3, 2, POLYGONS, 1, 0];

/// An array that is made as it is written, so that a large mesh is never copied.
pub(super) struct Array<'a> {
    pub name: String,
    pub scalar: Scalar,
    pub width: usize,
    pub rows: usize,
    pub write: Box<dyn Fn(&mut Sink<'_>) + 'a>,
}

impl<'a> Array<'a> {
    pub fn new(
        name: &str,
        scalar: Scalar,
        width: usize,
        rows: usize,
        write: impl Fn(&mut Sink<'_>) + 'a,
    ) -> Self {
        Self { name: name.into(), scalar, width, rows, write: Box::new(write) }
    }
}

#[inline]
fn put(sink: &mut Sink<'_>, scalar: Scalar, value: f64) {
    match scalar {
        Scalar::UInt8 => sink.byte(value as u8),
        Scalar::Int32 => sink.int(value as i32),
        Scalar::Int64 => sink.long(value as i64),
        _ => sink.real(value),
    }
}

pub(super) struct Export<'a> {
    /// The type of whole numbers that fit 32 bits.
    integer: Scalar,
    document: &'a Document,
    polygons: &'a Polygons,
    tables: [&'a Elements; 5],
    nodal: Nodal<'a>,
    columns: Vec<Column<'a>>,
    names: Vec<&'a GroupName>,
}

impl<'a> Export<'a> {
    pub fn new(
        document: &'a Document,
        polygons: &'a Polygons,
        integer: Scalar,
        losses: &mut Losses<'_>,
    ) -> Self {
        losses.further_groups().periodic().times(polygons);
        let [vertices, edges, triangles, tetrahedra] = &document.elements;
        let tables = [vertices, edges, triangles, tetrahedra, &polygons.elements];
        let mut tags = document.used_tags();
        let tag = |&label: &u32| (2, document.catalog.labels[label as usize].tag);
        tags.extend(polygons.elements.labels.iter().map(tag));
        let in_use = |name: &&GroupName| {
            tags.contains(&(name.dimension, name.group)) && !name.name.is_empty()
        };
        let (names, unused): (Vec<_>, Vec<_>) = document.catalog.names.iter().partition(in_use);
        losses.note_names(
            "the names of groups that are no element's tag",
            unused.iter().map(|name| &name.name),
        );
        Self {
            integer,
            document,
            polygons,
            tables,
            nodal: Nodal::new(document),
            columns: Column::of(&tables),
            names,
        }
    }

    /// Whole numbers stay whole unless a value is missing, which only a real can show.
    fn array<'s>(
        &self,
        name: &str,
        integer: bool,
        width: usize,
        rows: impl Iterator<Item = &'s [f64]> + Clone + 's,
    ) -> Array<'s> {
        let values = || rows.clone().flatten().copied();
        let scalar = if integer && values().all(|value| exact_tag(value).is_some()) {
            self.integer
        } else if integer && values().all(|value| exact_integer(value).is_some()) {
            Scalar::Int64
        } else {
            Scalar::Float64
        };
        Array::new(name, scalar, width, rows.clone().count(), move |sink| {
            for row in rows.clone() {
                row.iter().for_each(|&value| put(sink, scalar, value));
                sink.end_row();
            }
        })
    }

    /// Each element as its table and index.
    fn order(&self) -> impl Iterator<Item = (usize, usize)> + Clone + '_ {
        let rows = |table: usize| (0..self.tables[table].len()).map(move |index| (table, index));
        TABLE_ORDER.into_iter().flat_map(rows)
    }

    pub fn cell_count(&self) -> usize {
        self.tables.iter().map(|elements| elements.len()).sum()
    }

    /// The nodes of each element.
    pub fn cells(&self) -> impl Iterator<Item = &[u32]> {
        let simplices = |dimensions: [usize; 2]| {
            dimensions.into_iter().flat_map(|dimension| self.nodal.elements(dimension))
        };
        simplices([3, 2]).chain(self.polygons.iter()).chain(simplices([1, 0]))
    }

    pub fn points(&self) -> Array<'_> {
        self.array("Points", false, 3, self.nodal.points.iter().map(|point| &point[..]))
    }

    pub fn connectivity(&self) -> Array<'_> {
        Array::new("connectivity", Scalar::Int64, 1, self.cells().map(<[u32]>::len).sum(), |sink| {
            self.cells().for_each(|nodes| {
                nodes.iter().for_each(|&node| sink.size(node as usize));
                sink.end_row();
            });
        })
    }

    /// Where each cell's nodes end.
    pub fn offsets(&self) -> Array<'_> {
        Array::new("offsets", Scalar::Int64, 1, self.cell_count(), |sink| {
            let mut end = 0;
            self.cells().for_each(|nodes| {
                end += nodes.len();
                sink.size(end);
                sink.end_row();
            });
        })
    }

    pub fn types(&self, scalar: Scalar) -> Array<'_> {
        let types = SIMPLEX_TYPES[usize::from(self.nodal.second_order)];
        Array::new("types", scalar, 1, self.cell_count(), move |sink| {
            self.order().for_each(|(table, index)| {
                let kind = match table {
                    POLYGONS if self.polygons.corners(index).len() > 3 => POLYGON,
                    POLYGONS => SIMPLEX_TYPES[0][2].into(),
                    dimension => types[dimension].into(),
                };
                put(sink, scalar, kind.into());
                sink.end_row();
            });
        })
    }

    pub fn point_data(&self) -> Vec<Array<'_>> {
        let fields = self.nodal.point_data.iter();
        fields
            .map(|field| {
                self.array(
                    &field.name,
                    field.integer,
                    field.width,
                    field.values.chunks_exact(field.width),
                )
            })
            .collect()
    }

    /// The tags, the entities if they say more, and the fields.
    pub fn cell_data(&self, losses: &mut Losses<'_>) -> Vec<Array<'_>> {
        let catalog = &self.document.catalog;
        let mut arrays =
            vec![self.labels(catalog.tag_array.as_deref().unwrap_or(TAG_ARRAY), |label| label.tag)];
        if catalog.labels.iter().any(|label| label.entity != label.tag) {
            arrays.push(self.labels(ENTITY_ARRAY, |label| label.entity));
        }
        for column in &self.columns {
            let field = column.field;
            let mut name = field.name.clone();
            while arrays.iter().any(|array| array.name == name) {
                losses.note(format!(
                    "two cell arrays called {name:?}; the later one became \"{name}_\""
                ));
                name.push('_');
            }
            let rows = self.order().map(|(table, index)| column.row(table, index));
            arrays.push(self.array(&name, field.integer, field.width, rows));
        }
        arrays
    }

    fn labels(&self, name: &str, number: fn(&Label) -> i32) -> Array<'_> {
        let catalog = &self.document.catalog;
        Array::new(name, self.integer, 1, self.cell_count(), move |sink| {
            TABLE_ORDER.iter().flat_map(|&table| &self.tables[table].labels).for_each(|&label| {
                put(sink, self.integer, number(&catalog.labels[label as usize]).into());
                sink.end_row();
            });
        })
    }

    /// Each name as an array of group and dimension, which is how meshio holds names.
    pub fn group_names(&self) -> Vec<Array<'_>> {
        let mut groups_by_name = BTreeMap::<&str, Vec<i32>>::new();
        for name in &self.names {
            groups_by_name
                .entry(&name.name)
                .or_default()
                .extend([name.group, name.dimension as i32]);
        }
        let arrays = groups_by_name.into_iter().map(|(name, values)| {
            Array::new(name, self.integer, 1, values.len(), move |sink| {
                values.iter().for_each(|&value| put(sink, self.integer, value.into()));
                sink.end_row();
            })
        });
        arrays.collect()
    }
}
