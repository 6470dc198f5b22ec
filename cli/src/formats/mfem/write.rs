//! Writes MFEM's format.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::io::Write;

use crate::formats::builder::{SIMPLEX_NAMES, Shape};
use crate::formats::document::{Document, GroupName, Label};
use crate::formats::error::{Result, Warnings};

use super::{GEOMETRIES, edges_in_order};
use crate::formats::losses::Losses;
use crate::formats::sink::{Mode, Sink};

pub(in crate::formats) fn write(output: &mut dyn Write, document: &Document) -> Result<Warnings> {
    let dimension = document.dimension();
    let mut losses = Losses::new(document, "MFEM's format");
    losses.entities().periodic().point_data().element_data(|_, _| false);
    for lower in 0..dimension - 1 {
        losses.listed(lower);
    }
    let document = &*acceptable(document, &mut losses);
    if document.tags(dimension).chain(document.tags(dimension - 1)).any(|tag| tag < 1) {
        losses.warnings.push(
            "some tags are below 1; they were kept, but MFEM's solvers need positive attributes"
                .into(),
        );
    }
    let sets = attribute_sets(document, &mut losses);

    let mut sink = Sink::new(output, Mode::Text);
    sink.line(format!(
        "MFEM mesh v1.{}\n\ndimension\n{dimension}",
        if sets.is_empty() { 0 } else { 3 }
    ));
    for (dimension, keyword, sets_keyword) in [
        (dimension, "elements", "attribute_sets"),
        (dimension - 1, "boundary", "bdr_attribute_sets"),
    ] {
        let elements = &document.elements[dimension];
        let geometry =
            GEOMETRIES.iter().take_while(|&&shape| shape != Shape::linear(dimension)).count();
        sink.line(format!("\n{keyword}\n{}", elements.len()));
        for (corners, tag) in
            elements.vertices.chunks_exact(dimension + 1).zip(document.tags(dimension))
        {
            sink.int(tag);
            sink.size(geometry);
            corners.iter().for_each(|&corner| sink.size(corner as usize));
            sink.end_row();
        }
        if !sets.is_empty() {
            let own = sets.iter().filter(|(key, _)| key.0 == dimension);
            sink.line(format!("\n{sets_keyword}\n{}", own.clone().count()));
            for ((_, name), tags) in own {
                sink.bytes(format!("\"{name}\" {} ", tags.len()).as_bytes());
                tags.iter().for_each(|&tag| sink.int(tag));
                sink.end_row();
            }
        }
    }
    write_nodes(&mut sink, document);
    if !sets.is_empty() {
        sink.line("\nmfem_mesh_end");
    }
    sink.finish()?;
    Ok(losses.warnings)
}

/// The mesh without what MFEM would abort on or misread.
fn acceptable<'a>(document: &'a Document, losses: &mut Losses<'_>) -> Cow<'a, Document> {
    let dimension = document.dimension();
    let mut document = Cow::Borrowed(document);
    if let Some(facets) = document.without_loose(dimension - 1) {
        let (name, count) = (SIMPLEX_NAMES[dimension - 1], document.facets().len() - facets.len());
        losses.note(format!("listed {name} that are part of no cell; left out {count}"));
        document.to_mut().elements[dimension - 1] = facets;
    }
    // MFEM drops unused vertices before it reads `nodes`, and then expects no values for them.
    if !document.mid_edges.is_empty() {
        let used = document.used_points(dimension);
        let count = used.iter().filter(|&&used| !used).count();
        if count > 0 {
            losses.note(format!(
                "unused vertices in a second-order mesh; left out {count}, so later ones have lower numbers than in the input or in a file of --maps"
            ));
            document = Cow::Owned(with_only(&document, &used));
        }
    }
    document
}

/// The cells, facets and geometry over the `used` vertices alone.
fn with_only(document: &Document, used: &[bool]) -> Document {
    let mut kept = Document { catalog: document.catalog.clone(), ..Document::default() };
    let mut old_to_new = Vec::with_capacity(used.len());
    for (&point, &used) in document.points.iter().zip(used) {
        old_to_new.push(kept.points.len() as u32);
        kept.points.extend(used.then_some(point));
    }
    let renumber = |vertex: u32| old_to_new[vertex as usize];
    for dimension in [document.dimension() - 1, document.dimension()] {
        let (old, new) = (&document.elements[dimension], &mut kept.elements[dimension]);
        new.vertices = old.vertices.iter().copied().map(renumber).collect();
        new.labels.clone_from(&old.labels);
    }
    let mid_edges = document.mid_edges.edges.iter().zip(&document.mid_edges.points);
    (kept.mid_edges.edges, kept.mid_edges.points) = mid_edges
        .filter(|(ends, _)| ends.iter().all(|&end| used[end as usize]))
        .map(|(ends, &node)| (ends.map(renumber), node))
        .unzip();
    kept
}

/// The tags that make up each named group, by dimension and name, if whole tags do.
fn attribute_sets(
    document: &Document,
    losses: &mut Losses<'_>,
) -> BTreeMap<(usize, String), BTreeSet<i32>> {
    let catalog = &document.catalog;
    let used = [0, 1, 2, 3].map(|dimension| document.used_labels(dimension));
    let labels =
        |dimension: usize| used[dimension].iter().map(|&label| &catalog.labels[label as usize]);
    let mut sets = BTreeMap::<_, BTreeSet<i32>>::new();
    let mut written = HashSet::new();
    for GroupName { dimension, group, name } in &catalog.names {
        let is_member = |label: &Label| label.tag == *group || label.groups.contains(group);
        let tags: BTreeSet<_> =
            labels(*dimension).filter(|label| is_member(label)).map(|label| label.tag).collect();
        let whole = labels(*dimension).all(|label| is_member(label) == tags.contains(&label.tag));
        if whole && !tags.is_empty() && dimension + 1 >= document.dimension() {
            sets.entry((*dimension, losses.quotable(name))).or_default().extend(tags);
            written.insert((*dimension, *group));
        } else {
            losses.note(format!("the group {name:?}; it was left out"));
        }
    }
    if (0..4).any(|dimension| {
        labels(dimension)
            .flat_map(|label| label.groups.iter().skip(1))
            .any(|&group| !written.contains(&(dimension, group)))
    }) {
        losses.further_groups();
    }
    sets
}

fn write_nodes(sink: &mut Sink<'_>, document: &Document) {
    let width = if document.is_planar() { 2 } else { 3 };
    sink.line(format!("\nvertices\n{}", document.points.len()));
    let mut edges = Vec::new();
    if document.mid_edges.is_empty() {
        sink.line(width.to_string());
    } else {
        let collection = format!("H1_{}D_P2", document.dimension());
        sink.line(format!("\nnodes\nFiniteElementSpace\nFiniteElementCollection: {collection}\nVDim: {width}\nOrdering: 1\n"));
        edges = edges_in_order(document);
    }
    for point in
        document.points.iter().copied().chain(edges.iter().map(|&[a, b]| document.edge_node(a, b)))
    {
        sink.reals(&point[..width]);
        sink.end_row();
    }
}
