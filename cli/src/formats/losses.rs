//! Warnings that name what a format cannot hold.

use std::collections::BTreeSet;

use super::builder::SIMPLEX_NAMES;
use super::document::{Document, Elements, Field};
use super::error::Warnings;
use super::polygons::Polygons;
use super::text::quote;

/// A writer calls one method for each thing that it leaves out. Each is silent if there is none.
pub(super) struct Losses<'a> {
    document: &'a Document,
    format: &'static str,
    pub warnings: Warnings,
}

impl<'a> Losses<'a> {
    pub fn new(document: &'a Document, format: &'static str) -> Self {
        Self { document, format, warnings: Vec::new() }
    }

    pub fn note(&mut self, what: impl AsRef<str>) -> &mut Self {
        self.warnings.push(format!("{} cannot hold {}", self.format, what.as_ref()));
        self
    }

    fn note_if(&mut self, lost: bool, what: &str) -> &mut Self {
        if lost { self.note(what) } else { self }
    }

    pub fn note_names<'n>(
        &mut self,
        what: &str,
        names: impl Iterator<Item = &'n String>,
    ) -> &mut Self {
        let mut names: Vec<_> = names.map(|name| quote(name.as_bytes())).collect();
        names.sort();
        names.dedup();
        self.note_if(!names.is_empty(), &format!("{what}; left out {}", names.join(", ")))
    }

    /// A name that can stand between quotation marks in a format that escapes nothing.
    pub fn quotable(&mut self, name: &str) -> String {
        self.renamed(name, name.replace('"', "'").replace(char::is_control, " "))
    }

    /// Passes on the `plain` form of a name, and notes if it differs.
    pub fn renamed(&mut self, name: &str, plain: String) -> String {
        self.note_if(plain != name, &format!("the name {name:?}; it became {plain:?}"));
        plain
    }

    pub fn names(&mut self) -> &mut Self {
        self.note_names("group names", self.document.catalog.names.iter().map(|name| &name.name))
    }

    pub fn further_groups(&mut self) -> &mut Self {
        let lost = self.document.catalog.labels.iter().any(|label| label.groups.len() > 1);
        self.note_if(lost, "several groups on one element; each keeps its first")
    }

    pub fn entities(&mut self) -> &mut Self {
        let lost = self.document.catalog.labels.iter().any(|label| label.entity != label.tag);
        self.note_if(lost, "elementary entities; they were left out")
    }

    pub fn periodic(&mut self) -> &mut Self {
        let count = self.document.catalog.periodic.len();
        self.note_if(count > 0, &format!("periodic links; left out {count}"))
    }

    pub fn point_data(&mut self) -> &mut Self {
        self.note_names("point data", self.document.point_data.iter().map(|field| &field.name))
    }

    /// Element data other than the fields for which `kept` holds, given their dimension.
    pub fn element_data(&mut self, kept: impl Fn(usize, &Field) -> bool) -> &mut Self {
        let document = self.document;
        let fields = (0..4).flat_map(|dimension| {
            document.elements[dimension].data.iter().map(move |field| (dimension, field))
        });
        self.note_names(
            "this element data",
            fields
                .filter(|&(dimension, field)| !kept(dimension, field))
                .map(|(_, field)| &field.name),
        )
    }

    /// For formats that hold the values of fields, but not the time that they are for.
    pub fn times(&mut self, polygons: &Polygons) -> &mut Self {
        let document = self.document;
        let elements = document.elements.iter().chain([&polygons.elements]);
        let fields = elements.flat_map(|elements| &elements.data).chain(&document.point_data);
        let timed: BTreeSet<_> =
            fields.filter(|field| field.time != 0.0).map(|field| &field.name).collect();
        let Some(first) = timed.first().map(|name| quote(name.as_bytes())) else { return self };
        let more =
            if timed.len() > 1 { format!(" and {} more", timed.len() - 1) } else { String::new() };
        self.note(format!("the times of fields; left out that of {first}{more}"))
    }

    pub fn second_order(&mut self) -> &mut Self {
        self.note_if(
            !self.document.mid_edges.is_empty(),
            "second-order cells; straight cells through their corners were written",
        )
    }

    pub fn listed(&mut self, dimension: usize) -> &mut Self {
        let count = self.document.elements[dimension].len();
        self.note_if(
            count > 0,
            &format!("listed {} and their tags; left out {count}", SIMPLEX_NAMES[dimension]),
        )
    }

    /// For formats that hold only points and faces.
    pub fn all_but_faces(&mut self, polygons: &Polygons) -> &mut Self {
        let (document, Elements { labels, data, .. }) = (self.document, &polygons.elements);
        let tags = labels.iter().map(|&label| document.catalog.labels[label as usize].tag);
        self.note_if(document.tags(2).chain(tags).any(|tag| tag != 0), "tags; they were left out");
        self.listed(0).listed(1).names().further_groups().entities().periodic().second_order();
        self.point_data().element_data(|_, _| false);
        self.note_names("this element data", data.iter().map(|field| &field.name))
    }

    /// The one tag of each vertex, 0 if it is not listed, for formats with a column for it.
    pub fn vertex_tags(&mut self) -> Vec<i32> {
        let mut tags = vec![0; self.document.points.len()];
        let mut lost = false;
        for (&vertex, tag) in self.document.elements[0].vertices.iter().zip(self.document.tags(0)) {
            match &mut tags[vertex as usize] {
                slot @ 0 => *slot = tag,
                first => lost |= *first != tag,
            }
        }
        self.note_if(lost, "several tags on one vertex; each keeps its first");
        tags
    }
}
