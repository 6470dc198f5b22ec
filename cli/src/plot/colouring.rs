//! What the colour of a face stands for.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::f64::consts::PI;

use super::legend::Scale;
use super::subject::{Face, Subject};
use super::{Colour, Drawing, Point, area_vector, difference, dot, norm, sides};
use crate::failure::{Failure, Result};
use crate::formats::{Field, simplex_key};

/// What the colour of a face stands for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Colouring {
    /// The tag of its cell.
    #[default]
    Tag,
    /// Its own tag as a facet of a tetrahedron. In other meshes, the listed edges are coloured.
    FacetTag,
    /// The number of bisections that made its cell.
    Generation,
    /// The mean ratio of its cell.
    Quality,
    /// The cell data of this name, or else the mean of the point data at its corners. Of several
    /// components, the magnitude.
    Field(String),
}

/// Values that differ by no more than this share get one colour. The legend has 12 digits.
const ROUNDING: f64 = 1e-11;

/// How much paler than a line a face is, so that its edges show.
const WASH: f64 = 0.5;
/// The same for tagged facets, which must stand out from untagged ones that lie in shadow.
const FACET_WASH: f64 = 0.1;
/// Untagged facets. Shadows are blue, and turn this to grey.
const IVORY: Colour = Colour([250, 245, 230]);

impl Colouring {
    /// The colour of each face. The legend and any lines go into `drawing`.
    pub(super) fn apply(
        &self,
        subject: &Subject,
        faces: &[Face],
        drawing: &mut Drawing,
    ) -> Result<Vec<Colour>> {
        let of_cells =
            |value: &dyn Fn(usize) -> f64| faces.iter().map(|face| value(face.cell)).collect();
        let (title, (values, whole)): (&str, (Vec<f64>, bool)) = match self {
            Self::Tag => return Ok(by_tag(subject, faces, drawing)),
            Self::FacetTag => return by_facet_tag(subject, faces, drawing),
            Self::Generation => {
                let generations = subject.generations.as_ref().ok_or_else(|| {
                    Failure::usage(
                        "only a snapshot keeps generations; refine with -o OUT.bsx, and plot that",
                    )
                })?;
                ("generation", (of_cells(&|cell| generations[cell].into()), true))
            }
            Self::Quality => {
                let ratio = if subject.is_solid() { tetrahedron_ratio } else { polygon_ratio };
                (
                    "mean ratio",
                    (of_cells(&|cell| ratio(&subject.points(subject.corners(cell)))), false),
                )
            }
            Self::Field(name) => (name, field_values(subject, faces, name)?),
        };
        let finite = values.iter().copied().filter(|value| value.is_finite());
        let range = finite.clone().reduce(f64::min).zip(finite.reduce(f64::max));
        let reversed = *self == Self::Quality;
        let range = match range.unwrap_or_default() {
            _ if reversed => [0.0, 1.0],
            (low, high) if !whole && high - low <= ROUNDING * low.abs() => [low; 2],
            ends => ends.into(),
        };
        let scale =
            drawing.legend.scale.insert(Scale { title: title.into(), range, whole, reversed });
        let colours = values.iter().map(|&value| scale.colour(value)).collect();
        if values.iter().any(|value| value.is_nan()) {
            drawing.legend.add(Colour::BLANK, "no value");
        }
        Ok(colours)
    }
}

/// A colour for each of the tags that are shown, which it has however the mesh is cut or turned.
fn palette(
    subject: &Subject,
    (dimension, all): (usize, BTreeSet<i32>),
    shown: impl Iterator<Item = i32>,
    wash: f64,
    drawing: &mut Drawing,
) -> BTreeMap<i32, Colour> {
    let shown: BTreeSet<i32> = shown.collect();
    let numbered = all.into_iter().enumerate().filter(|(_, tag)| shown.contains(tag));
    let entry = |(index, tag)| {
        let colour = Colour::distinct(index).towards(Colour::PAPER, wash);
        let name = subject.document.catalog.name(dimension, tag);
        drawing
            .legend
            .add(colour, name.map_or(format!("tag {tag}"), |name| format!("{name} ({tag})")));
        (tag, colour)
    };
    numbered.map(entry).collect()
}

fn by_tag(subject: &Subject, faces: &[Face], drawing: &mut Drawing) -> Vec<Colour> {
    let document = &subject.document;
    let tag_of = |&label: &u32| document.catalog.labels[label as usize].tag;
    let tags = faces.iter().map(|face| {
        let (elements, row) = subject.row(face.cell);
        tag_of(&elements.labels[row])
    });
    let all = document.cells().labels.iter().chain(&subject.polygons.elements.labels).map(tag_of);
    let palette =
        palette(subject, (document.dimension(), all.collect()), tags.clone(), WASH, drawing);
    tags.map(|tag| palette[&tag]).collect()
}

fn by_facet_tag(subject: &Subject, faces: &[Face], drawing: &mut Drawing) -> Result<Vec<Colour>> {
    let (document, dimension) = (&subject.document, subject.document.dimension() - 1);
    if document.facets().is_empty() {
        return Err(Failure::usage("the mesh lists no facets, so none has a tag"));
    }
    let keys = document.facets().vertices.chunks_exact(dimension + 1);
    let keys = keys.map(|corners| simplex_key(corners.iter().copied()));
    // Backwards, so that a facet that is listed twice has its first tag.
    let mut listed: Vec<_> = keys.zip(document.tags(dimension)).collect();
    listed.reverse();
    let listed: HashMap<[u32; 4], i32> = listed.into_iter().collect();
    let tag_of = |corners: &[u32]| listed.get(&simplex_key(corners.iter().copied())).copied();
    let all = (dimension, document.tags(dimension).collect());

    if subject.is_solid() {
        let tags = faces.iter().map(|face| tag_of(subject.face_corners(face)));
        if tags.clone().any(|tag| tag.is_none()) {
            drawing.legend.add(IVORY, "no tag");
        }
        let palette = palette(subject, all, tags.clone().flatten(), FACET_WASH, drawing);
        return Ok(tags.map(|tag| tag.map_or(IVORY, |tag| palette[&tag])).collect());
    }
    let mut edges = BTreeMap::new();
    for corners in faces.iter().map(|face| subject.face_corners(face)) {
        for (&a, &b) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            edges.extend(tag_of(&[a, b]).map(|tag| ([a.min(b), a.max(b)], tag)));
        }
    }
    let palette = palette(subject, all, edges.values().copied(), 0.0, drawing);
    for (ends, tag) in edges {
        drawing.add_line(&subject.points(&ends), palette[&tag]);
    }
    Ok(vec![Colour::BLANK; faces.len()])
}

/// The value on each face, and whether all are whole numbers.
fn field_values(subject: &Subject, faces: &[Face], name: &str) -> Result<(Vec<f64>, bool)> {
    let is_named = |field: &&Field| field.name == name;
    let value = |field: &Field, row| match field.row(row) {
        &[scalar] => scalar,
        components => components.iter().copied().fold(0.0, libm::hypot),
    };
    let (document, polygons) = (&subject.document, &subject.polygons);
    let cell_data = document.cells().data.iter().chain(&polygons.elements.data);
    if let Some(field) = cell_data.clone().find(is_named) {
        let values = faces.iter().map(|face| {
            let (elements, row) = subject.row(face.cell);
            elements.data.iter().find(is_named).map_or(f64::NAN, |field| value(field, row))
        });
        return Ok((values.collect(), field.integer && field.width == 1));
    }
    if let Some(field) = document.point_data.iter().find(is_named) {
        let mean = |corners: &[u32]| {
            corners.iter().map(|&corner| value(field, corner as usize) / corners.len() as f64).sum()
        };
        return Ok((faces.iter().map(|face| mean(subject.face_corners(face))).collect(), false));
    }
    let names: BTreeSet<_> =
        cell_data.chain(&document.point_data).map(|field| format!("{:?}", field.name)).collect();
    let names = if names.is_empty() { "none".into() } else { Vec::from_iter(names).join(", ") };
    Err(Failure::usage(format!("the mesh has no point or cell data {name:?}; it has {names}")))
}

fn squared_length(from: Point, to: Point) -> f64 {
    dot(difference(to, from), difference(to, from))
}

/// The area over the sum of the squared sides, scaled to be 1 for a regular polygon. For a
/// triangle this is the kernel's mean ratio, which needs a valid mesh.
fn polygon_ratio(corners: &[Point]) -> f64 {
    let squares: f64 = sides(corners).map(|(from, to)| squared_length(from, to)).sum();
    2.0 * libm::tan(PI / corners.len() as f64) * norm(area_vector(corners)) / squares
}

fn tetrahedron_ratio(corners: &[Point]) -> f64 {
    let edges = [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]];
    let squares: f64 = edges.iter().map(|&[a, b]| squared_length(corners[a], corners[b])).sum();
    let determinant = dot(area_vector(&corners[..3]), difference(corners[3], corners[0]));
    12.0 * libm::cbrt(determinant / 2.0).powi(2) / squares
}
