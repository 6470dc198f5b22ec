//! Writes MSH 2.2 and 4.1.

use std::collections::BTreeMap;
use std::io::Write;

use super::owners::node_to_entity;
use super::plan::{Block, Entity, Plan};
use super::{SIMPLEX_TYPES, SWAPPED_NODES};
use crate::formats::columns::Column;
use crate::formats::document::{Document, Field};
use crate::formats::error::{Result, Warnings};
use crate::formats::limits::{MAX_ITEMS, at_most};
use crate::formats::losses::Losses;
use crate::formats::second_order::Nodal;
use crate::formats::sink::{Mode, Sink};
use crate::formats::{GmshVersion, WriteOptions};

struct Writer<'a> {
    sink: Sink<'a>,
    document: &'a Document,
    nodal: &'a Nodal<'a>,
    plan: &'a Plan,
    version: GmshVersion,
    losses: Losses<'a>,
}

pub(in crate::formats) fn write(
    output: &mut dyn Write,
    document: &Document,
    options: &WriteOptions,
) -> Result<Warnings> {
    let mut losses = Losses::new(document, "Gmsh's format");
    let mut writer = Writer {
        sink: Sink::new(output, if options.binary { Mode::LittleEndian } else { Mode::Text }),
        document,
        nodal: &Nodal::new(document),
        plan: &Plan::new(document, &mut losses),
        version: options.gmsh_version,
        losses,
    };
    at_most(writer.element_count(), MAX_ITEMS, "elements")?;
    writer.mesh_format();
    writer.physical_names();
    if writer.version == GmshVersion::V2_2 {
        writer.section("Nodes", Writer::nodes_2);
        writer.section("Elements", Writer::elements_2);
    } else {
        writer.section("Entities", Writer::entities);
        writer.section("Nodes", Writer::nodes_4);
        writer.section("Elements", Writer::elements_4);
    }
    writer.periodic();
    writer.data();
    writer.sink.finish()?;
    Ok(writer.losses.warnings)
}

impl<'a> Writer<'a> {
    fn section(&mut self, name: &str, body: impl FnOnce(&mut Self)) {
        self.sink.line(format!("${name}"));
        body(self);
        self.sink.end_block();
        self.sink.line(format!("$End{name}"));
    }

    /// A section that is text even in a binary file.
    fn text_section(&mut self, name: &str, body: impl FnOnce(&mut Self)) {
        let mode = std::mem::replace(&mut self.sink.mode, Mode::Text);
        self.section(name, body);
        self.sink.mode = mode;
    }

    fn sizes(&mut self, row: &[usize]) {
        row.iter().for_each(|&size| self.sink.size(size));
        self.sink.end_row();
    }

    fn mesh_format(&mut self) {
        let binary = self.sink.mode != Mode::Text;
        let version = if self.version == GmshVersion::V2_2 { "2.2" } else { "4.1" };
        self.section("MeshFormat", |writer| {
            writer.sink.line(format!("{version} {} 8", u8::from(binary)));
            if binary {
                writer.sink.int(1);
            }
        });
    }

    fn physical_names(&mut self) {
        let names = &self.document.catalog.names;
        if names.is_empty() {
            return;
        }
        self.text_section("PhysicalNames", |writer| {
            writer.sizes(&[names.len()]);
            for name in names {
                let quoted = writer.losses.quotable(&name.name);
                writer.sink.line(format!(
                    "{} {} \"{quoted}\"",
                    name.dimension,
                    writer.plan.group(name.group)
                ));
            }
        });
    }

    /// How many times each element of a block is listed.
    fn copies(&self, block: &Block) -> usize {
        if self.version == GmshVersion::V2_2 { block.groups.len().max(1) } else { 1 }
    }

    fn element_count(&self) -> usize {
        self.plan.blocks.iter().map(|block| block.elements.len() * self.copies(block)).sum()
    }

    fn element_type(&self, block: &Block) -> i32 {
        SIMPLEX_TYPES[usize::from(self.nodal.second_order)][block.dimension]
    }

    #[inline]
    fn element_nodes(
        &mut self,
        block: &Block,
        element: u32,
        mut put: impl FnMut(&mut Sink<'a>, usize),
    ) {
        let nodes = self.nodal.element(block.dimension, element as usize);
        let (same, swapped) = nodes.split_at(nodes.len().min(SWAPPED_NODES[0]));
        same.iter()
            .chain(swapped.iter().rev())
            .for_each(|&node| put(&mut self.sink, node as usize + 1));
        self.sink.end_row();
    }

    fn nodes_2(&mut self) {
        self.sink.line(self.nodal.points.len().to_string());
        for (id, point) in (1..).zip(self.nodal.points.iter()) {
            self.sink.int(id);
            self.sink.reals(point);
            self.sink.end_row();
        }
    }

    fn elements_2(&mut self) {
        const TAGS: i32 = 2;
        self.sink.line(self.element_count().to_string());
        let text = self.sink.mode == Mode::Text;
        let mut id = 0;
        for block in &self.plan.blocks {
            let (element_type, copies) = (self.element_type(block), self.copies(block));
            if !text {
                [element_type, (block.elements.len() * copies) as i32, TAGS]
                    .into_iter()
                    .for_each(|value| self.sink.int(value));
            }
            for &element in &block.elements {
                for copy in 0..copies {
                    id += 1;
                    self.sink.int(id);
                    if text {
                        self.sink.int(element_type);
                        self.sink.int(TAGS);
                    }
                    self.sink.int(block.groups.get(copy).copied().unwrap_or(0));
                    self.sink.int(block.entity);
                    self.element_nodes(block, element, |sink, node| sink.int(node as i32));
                }
            }
        }
    }

    fn entities(&mut self) {
        // Periodic links may name entities that have no elements.
        let mut entities: [BTreeMap<i32, (Bounds, &[i32])>; 4] = Default::default();
        let points = &self.document.points;
        for link in &self.document.catalog.periodic {
            for (side, entity) in [link.entity, link.master].into_iter().enumerate() {
                let bounds = Bounds::of(link.pairs.iter().map(|pair| points[pair[side] as usize]));
                entities[link.dimension].insert(entity, (bounds, &[]));
            }
        }
        for block in &self.plan.blocks {
            let nodes = block
                .elements
                .iter()
                .flat_map(|&element| self.nodal.element(block.dimension, element as usize));
            let bounds = Bounds::of(nodes.map(|&node| self.nodal.points[node as usize]));
            entities[block.dimension].insert(block.entity, (bounds, &block.groups));
        }
        self.sizes(&entities.each_ref().map(BTreeMap::len));
        for (dimension, entities) in entities.iter().enumerate() {
            for (&entity, (bounds, groups)) in entities {
                self.sink.int(entity);
                self.sink.reals(&bounds.low);
                if dimension > 0 {
                    self.sink.reals(&bounds.high);
                }
                self.sink.size(groups.len());
                groups.iter().for_each(|&group| self.sink.int(group));
                let no_bounding_entities: &[usize] = if dimension > 0 { &[0] } else { &[] };
                self.sizes(no_bounding_entities);
            }
        }
    }

    fn block_header(&mut self, (dimension, entity): Entity, kind: i32, count: usize) {
        [dimension as i32, entity, kind].into_iter().for_each(|value| self.sink.int(value));
        self.sizes(&[count]);
    }

    /// A block is a run of consecutive nodes on one entity, which may thus have many blocks.
    /// Sorting the nodes by entity would mislead meshio: it matches point data and periodic
    /// pairs to nodes by their order in the file, not by their ids.
    fn nodes_4(&mut self) {
        let points = &self.nodal.points;
        let node_to_entity =
            node_to_entity(&self.plan.blocks, &self.document.catalog.periodic, self.nodal);
        let runs = || node_to_entity.chunk_by(PartialEq::eq);
        self.sizes(&[runs().count(), points.len(), 1, points.len()]);
        let mut end = 0;
        for run in runs() {
            let nodes = end..end + run.len();
            end = nodes.end;
            self.block_header(run[0], 0, run.len());
            nodes.clone().for_each(|node| self.sizes(&[node + 1]));
            for point in &points[nodes] {
                self.sink.reals(point);
                self.sink.end_row();
            }
        }
    }

    fn elements_4(&mut self) {
        let count = self.element_count();
        self.sizes(&[self.plan.blocks.len(), count, 1, count]);
        let mut id = 0;
        for block in &self.plan.blocks {
            self.block_header(block.key(), self.element_type(block), block.elements.len());
            for &element in &block.elements {
                id += 1;
                self.sink.size(id);
                self.element_nodes(block, element, Sink::size);
            }
        }
    }

    fn periodic(&mut self) {
        match self.version {
            _ if self.document.catalog.periodic.is_empty() => {}
            GmshVersion::V2_2 => self.text_section("Periodic", Self::links),
            GmshVersion::V4_1 => self.section("Periodic", Self::links),
        }
    }

    fn links(&mut self) {
        let links = &self.document.catalog.periodic;
        self.sizes(&[links.len()]);
        for link in links {
            [link.dimension as i32, link.entity, link.master]
                .into_iter()
                .for_each(|value| self.sink.int(value));
            self.sink.end_row();
            let affine = link.affine.as_ref().map_or(&[][..], |matrix| matrix);
            if self.version == GmshVersion::V4_1 {
                self.sink.size(affine.len());
            } else if !affine.is_empty() {
                self.sink.bytes(b"Affine ");
            }
            if self.version == GmshVersion::V4_1 || !affine.is_empty() {
                self.sink.reals(affine);
                self.sink.end_row();
            }
            self.sizes(&[link.pairs.len()]);
            link.pairs.iter().for_each(|pair| self.sizes(&pair.map(|vertex| vertex as usize + 1)));
        }
    }

    /// Every element gets a row, in the file's order, since meshio disregards the ids.
    fn data(&mut self) {
        let (nodal, plan) = (self.nodal, self.plan);
        for field in nodal.point_data.iter() {
            self.field(
                "NodeData",
                field,
                nodal.points.len(),
                field.values.chunks_exact(field.width),
            );
        }
        let copies: Vec<_> = plan.blocks.iter().map(|block| self.copies(block)).collect();
        for column in &Column::all(self.document) {
            let rows = plan.blocks.iter().zip(&copies).flat_map(|(block, &copies)| {
                block.elements.iter().flat_map(move |&element| {
                    std::iter::repeat_n(column.row(block.dimension, element as usize), copies)
                })
            });
            self.field("ElementData", column.field, self.element_count(), rows);
        }
    }

    fn field<'v>(
        &mut self,
        section: &str,
        field: &Field,
        count: usize,
        rows: impl Iterator<Item = &'v [f64]>,
    ) {
        let Field { name, width, step, time, .. } = field;
        let name = self.losses.quotable(
            name.strip_suffix(&format!("#{step}")).filter(|_| *step != 0).unwrap_or(name),
        );
        self.section(section, |writer| {
            writer.sink.line(format!("1\n\"{name}\"\n1\n{time:?}\n3\n{step}\n{width}\n{count}"));
            for (id, row) in (1..).zip(rows) {
                writer.sink.int(id);
                writer.sink.reals(row);
                writer.sink.end_row();
            }
        });
    }
}

struct Bounds {
    low: [f64; 3],
    high: [f64; 3],
}

impl Bounds {
    fn of(mut points: impl Iterator<Item = [f64; 3]>) -> Self {
        let first = points.next().unwrap_or_default();
        points.fold(Self { low: first, high: first }, |Self { low, high }, point| Self {
            low: [0, 1, 2].map(|axis| low[axis].min(point[axis])),
            high: [0, 1, 2].map(|axis| high[axis].max(point[axis])),
        })
    }
}
