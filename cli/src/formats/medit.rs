//! Medit's `.mesh`, as in P. Frey, "MEDIT: an interactive mesh visualization software", with the
//! second-order keywords of libMeshb.

use std::collections::BTreeMap;
use std::io::Write;

use super::builder::{Builder, Shape};
use super::document::{Document, Field};
use super::error::{Error, Result, Warnings};
use super::limits::MAX_ITEMS;
use super::losses::Losses;
use super::numbers::Runs;
use super::scanner::Scanner;
use super::second_order::Nodal;
use super::sink::{Mode, Sink};
use super::text::quote;
use super::{Loaded, ReadOptions};

const SHAPES: [(&str, Shape); 18] = [
    ("Edges", Shape::linear(1)),
    ("Triangles", Shape::linear(2)),
    ("Tetrahedra", Shape::linear(3)),
    ("EdgesP2", Shape::Simplex(1, 3)),
    ("TrianglesP2", Shape::Simplex(2, 6)),
    ("TetrahedraP2", Shape::Simplex(3, 10)),
    ("Tetrahedrons", Shape::linear(3)),
    ("Quadrilaterals", Shape::Polygon(4)),
    ("Quadrangles", Shape::Polygon(4)),
    ("QuadrilateralsQ2", Shape::Other("quadrilaterals", 9)),
    ("Prisms", Shape::Other("wedges", 6)),
    ("Pentahedra", Shape::Other("wedges", 6)),
    ("PrismsP2", Shape::Other("wedges", 18)),
    ("Pyramids", Shape::Other("pyramids", 5)),
    ("PyramidsP2", Shape::Other("pyramids", 14)),
    ("Hexahedra", Shape::Other("hexahedra", 8)),
    ("Hexaedra", Shape::Other("hexahedra", 8)),
    ("HexahedraQ2", Shape::Other("hexahedra", 27)),
];

/// Lists of elements of one dimension. Each is kept as a field, `medit:Ridges` and so on, that is
/// 1 on its members, so that their descendants stay in the list.
const LISTS: [(&str, usize); 6] = [
    ("Corners", 0),
    ("RequiredVertices", 0),
    ("Ridges", 1),
    ("RequiredEdges", 1),
    ("RequiredTriangles", 2),
    ("RequiredTetrahedra", 3),
];

fn list_of(dimension: usize, field: &Field) -> Option<&str> {
    field
        .name
        .strip_prefix("medit:")
        .filter(|&keyword| field.width == 1 && LISTS.contains(&(keyword, dimension)))
}

#[derive(Default)]
struct Reader {
    builder: Builder,
    width: Option<usize>,
    /// The tag of each vertex that has one or is in a list.
    vertex_tags: BTreeMap<u32, i32>,
    lists: [Vec<u32>; LISTS.len()],
}

pub(super) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Loaded> {
    let mut scanner = Scanner::new(bytes);
    let mut reader = Reader::default();
    scanner.expect("MeshVersionFormatted")?;
    scanner.integer::<u8>()?;
    while scanner.peek().is_some() && !scanner.accept("End") {
        reader.section(&mut scanner).map_err(|error| error.at(scanner.place()))?;
    }
    reader.finish(options)
}

impl Reader {
    fn section(&mut self, scanner: &mut Scanner<'_>) -> Result<()> {
        if !scanner.peek().is_some_and(|first| first.is_ascii_alphabetic()) {
            return Err(scanner.expected("a keyword"));
        }
        if scanner.accept("Dimension") {
            self.width = Some(scanner.integer()?);
        } else if scanner.accept("Vertices") {
            self.vertices(scanner)?;
        } else if let Some(&(keyword, shape)) = SHAPES.iter().find(|entry| scanner.accept(entry.0))
        {
            self.elements(scanner, keyword, shape)?;
        } else if let Some(list) = LISTS.iter().position(|entry| scanner.accept(entry.0)) {
            let keyword = LISTS[list].0;
            let declared = scanner.count(keyword)?;
            scanner.rows(declared, keyword, &mut self.builder.warnings, |scanner| {
                self.lists[list].push(scanner.index(1, MAX_ITEMS)?);
                Ok(())
            })?;
        } else {
            let keyword = scanner.word();
            if matches!(keyword, [.., b'P' | b'Q', b'3' | b'4']) {
                return Err(Error::unsupported(format!(
                    "{} are above second order, which is not supported",
                    quote(keyword)
                )));
            }
            self.builder.warnings.push(format!("the section {} was left out", quote(keyword)));
            while scanner.peek().is_some_and(|first| !first.is_ascii_alphabetic()) {
                scanner.line();
            }
        }
        Ok(())
    }

    fn vertices(&mut self, scanner: &mut Scanner<'_>) -> Result<()> {
        let Some(width @ (2 | 3)) = self.width else {
            return Err(Error::malformed(
                "\"Dimension 2\" or \"Dimension 3\" must come before the vertices",
            ));
        };
        let declared = scanner.count("vertices")?;
        let points = &mut self.builder.document.points;
        scanner.rows(declared, "vertices", &mut self.builder.warnings, |scanner| {
            points.push(scanner.point(width)?);
            let tag = scanner.integer()?;
            if tag != 0 {
                self.vertex_tags.insert(points.len() as u32 - 1, tag);
            }
            Ok(())
        })
    }

    fn elements(&mut self, scanner: &mut Scanner<'_>, keyword: &str, shape: Shape) -> Result<()> {
        let declared = scanner.count(keyword)?;
        if declared > 0 && self.builder.document.points.is_empty() {
            return Err(Error::malformed(format!("\"Vertices\" must come before {keyword:?}")));
        }
        let mut nodes = vec![0; shape.nodes()];
        let mut warnings = Vec::new();
        scanner.rows(declared, keyword, &mut warnings, |scanner| {
            for node in &mut nodes {
                *node = scanner.index(1, self.builder.document.points.len())?;
            }
            let label = self.builder.tag_label(scanner.integer()?);
            self.builder.push(shape, &nodes, label);
            Ok(())
        })?;
        self.builder.warnings.append(&mut warnings);
        Ok(())
    }

    fn finish(mut self, options: &ReadOptions) -> Result<Loaded> {
        for (&(keyword, dimension), members) in LISTS.iter().zip(&self.lists) {
            let document = &self.builder.document;
            let count = if dimension == 0 {
                document.points.len()
            } else {
                document.elements[dimension].len()
            };
            if let Some(member) = members.iter().find(|&&member| member as usize >= count) {
                return Err(Error::malformed(format!(
                    "{keyword} lists number {}, but there are only {count}",
                    member + 1
                )));
            }
            for &vertex in members.iter().filter(|_| dimension == 0) {
                self.vertex_tags.entry(vertex).or_insert(0);
            }
        }
        for (&vertex, &tag) in &self.vertex_tags {
            let label = self.builder.tag_label(tag);
            self.builder.push(Shape::linear(0), &[vertex], label);
        }
        for (&(keyword, dimension), members) in
            LISTS.iter().zip(&self.lists).filter(|(_, members)| !members.is_empty())
        {
            let elements = &mut self.builder.document.elements[dimension];
            let mut flags = vec![0.0; elements.len()];
            for &member in members {
                let index = if dimension == 0 {
                    elements.vertices.partition_point(|&vertex| vertex < member)
                } else {
                    member as usize
                };
                flags[index] = 1.0;
            }
            elements.data.push(Field::integer(format!("medit:{keyword}"), 1, flags));
        }
        // Each section counts from 1.
        self.builder.node_numbers = Runs::counting_from(1);
        let mut loaded = self.builder.finish(options)?;
        loaded.numbers.cells = Runs::counting_from(1);
        Ok(loaded)
    }
}

pub(super) fn write(output: &mut dyn Write, document: &Document) -> Result<Warnings> {
    let mut losses = Losses::new(document, "Medit's format");
    losses.names().further_groups().entities().periodic().point_data();
    losses.element_data(|dimension, field| list_of(dimension, field).is_some());
    let vertex_tags = losses.vertex_tags();
    let nodal = Nodal::new(document);
    let width = if document.is_planar() { 2 } else { 3 };

    let mut sink = Sink::new(output, Mode::Text);
    sink.line(format!(
        "MeshVersionFormatted 2\nDimension {width}\n\nVertices\n{}",
        nodal.points.len()
    ));
    for (index, point) in nodal.points.iter().enumerate() {
        sink.reals(&point[..width]);
        sink.int(vertex_tags.get(index).copied().unwrap_or(0));
        sink.end_row();
    }
    for dimension in (1..4).filter(|&dimension| !document.elements[dimension].is_empty()) {
        let keyword = SHAPES[dimension - 1 + 3 * usize::from(nodal.second_order)].0;
        sink.line(format!("\n{keyword}\n{}", document.elements[dimension].len()));
        for (nodes, tag) in nodal.elements(dimension).zip(document.tags(dimension)) {
            nodes.iter().for_each(|&node| sink.size(node as usize + 1));
            sink.int(tag);
            sink.end_row();
        }
    }
    let lists = lists(document, &vertex_tags, &mut losses);
    for (keyword, members) in lists.iter().filter(|(_, members)| !members.is_empty()) {
        sink.line(format!("\n{keyword}\n{}", members.len()));
        members.iter().for_each(|member| sink.line((member + 1).to_string()));
    }
    sink.line("\nEnd");
    sink.finish()?;
    Ok(losses.warnings)
}

fn lists<'a>(
    document: &'a Document,
    vertex_tags: &[i32],
    losses: &mut Losses<'_>,
) -> BTreeMap<&'a str, Vec<u32>> {
    let mut lists = BTreeMap::new();
    for (dimension, elements) in document.elements.iter().enumerate() {
        for field in &elements.data {
            let members = (0..).zip(&field.values).filter(|&(_, &flag)| flag == 1.0);
            let members =
                members.map(
                    |(index, _)| {
                        if dimension == 0 { elements.vertices[index as usize] } else { index }
                    },
                );
            lists.extend(list_of(dimension, field).map(|keyword| (keyword, members.collect())));
        }
    }
    // The tag column cannot tell a listed vertex with tag 0 from any other.
    let listed = document.elements[0].vertices.iter().copied();
    let untagged = Vec::from_iter(listed.filter(|&vertex| vertex_tags[vertex as usize] == 0));
    if !(untagged.is_empty()
        || lists.contains_key("RequiredVertices")
        || lists.contains_key("Corners"))
    {
        losses.warnings.push(format!(
            "{} listed vertices with the tag 0 became Corners, which mmg keeps sharp; \
             `bisectra edit --on vertices --where tag==0 --set-tag none` unlists them",
            untagged.len()
        ));
        lists.insert("Corners", untagged);
    }
    lists
}
