//! The sections of an MSH file, and what both versions share.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::source::Source;
use super::{SWAPPED_NODES, repeats, shape_of};
use crate::formats::builder::{Builder, Shape};
use crate::formats::document::{Catalog, Document, GroupName, PeriodicLink};
use crate::formats::error::{Error, Result};
use crate::formats::ids::IdMap;
use crate::formats::limits::Allowance;
use crate::formats::scanner::Scanner;
use crate::formats::text::{decode_name, quote};
use crate::formats::{GmshVersion, Loaded, ReadOptions};

const NAMES_WITHOUT_GROUPS: &str = "no element is in a group, so the groups' names are left out, and \
    the tags are the elementary entities; in MSH 2.2, Mesh.SaveAll drops the groups";

pub(super) struct Reader<'a> {
    pub source: Source<'a>,
    pub builder: Builder,
    pub node_ids: IdMap,
    pub element_ids: IdMap,
    pub element_ids_repeat: bool,
    /// The label of each entity by dimension and number; `None` for a cut between partitions.
    pub entities: HashMap<(usize, i32), Option<u32>>,
    pub allowance: Allowance,
    version: GmshVersion,
    /// MSH 2.0 gives a name no dimension.
    names_of_any_dimension: HashMap<i32, String>,
    nodes: Vec<u32>,
}

pub(in crate::formats) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Loaded> {
    let mut reader = Reader {
        source: Source {
            scanner: Scanner::new(bytes),
            binary: false,
            big_endian: false,
            wide: false,
        },
        builder: Builder::default(),
        node_ids: IdMap::for_file(bytes.len()),
        element_ids: IdMap::for_file(bytes.len()),
        element_ids_repeat: false,
        entities: HashMap::new(),
        allowance: Allowance::for_file(bytes.len()),
        version: GmshVersion::V4_1,
        names_of_any_dimension: HashMap::new(),
        nodes: Vec::new(),
    };
    reader.sections().map_err(|error| error.at(reader.source.scanner.place()))?;
    let mut loaded = reader.builder.finish(options)?;
    // Merging renumbers the labels, which polygons point to as well.
    if reader.version == GmshVersion::V2_2 && loaded.polygons.is_empty() {
        repeats::merge(&mut loaded.document, &mut loaded.numbers)?;
    }
    name_used_groups(&mut loaded.document, &reader.names_of_any_dimension);
    let Catalog { labels, names, .. } = &mut loaded.document.catalog;
    if labels.iter().all(|label| label.groups.is_empty()) {
        labels.iter_mut().for_each(|label| label.tag = label.entity);
        // They name groups, and would now be taken to name the entities with the same numbers.
        if !std::mem::take(names).is_empty() {
            loaded.warnings.push(NAMES_WITHOUT_GROUPS.into());
        }
    }
    Ok(loaded)
}

/// Gives a group its name in each dimension in which an element has it.
fn name_used_groups(document: &mut Document, names: &HashMap<i32, String>) {
    for dimension in (0..4).filter(|_| !names.is_empty()) {
        let (used, catalog) = (document.used_labels(dimension), &mut document.catalog);
        let groups = used.iter().flat_map(|&label| &catalog.labels[label as usize].groups);
        for &group in BTreeSet::from_iter(groups) {
            let name = names.get(&group).cloned();
            catalog.names.extend(name.map(|name| GroupName { dimension, group, name }));
        }
    }
}

impl Reader<'_> {
    fn sections(&mut self) -> Result<()> {
        let start = self.source.scanner.clone();
        if !self.skip_to("$MeshFormat") {
            return Err(start.error(
                "there is no $MeshFormat section, so this is not a Gmsh file of version 2 or 4.1; \
                 convert one of version 1 with `gmsh IN -save -format msh41 -o OUT`, and from \
                 FreeFEM save a .mesh",
            ));
        }
        self.mesh_format()?;
        let mut told = HashSet::new();
        while let Some(first) = self.source.scanner.peek() {
            // Gmsh itself passes over any text between sections.
            if first != b'$' {
                self.source.scanner.line();
                continue;
            }
            let name = &self.source.scanner.word()[1..];
            let end = format!("$End{}", String::from_utf8_lossy(name));
            if self.section(&name.to_ascii_lowercase())? {
                self.source.scanner.expect(&end)?;
                continue;
            }
            let mut warning = format!("the section {} was left out", quote(name));
            if name.eq_ignore_ascii_case(b"ElementNodeData") {
                let mut header = self.source.scanner.clone();
                if header.integer::<u32>().is_ok_and(|strings| strings > 0)
                    && header.peek().is_some()
                {
                    warning += &format!(", with the field {}", quote(string(&mut header)));
                }
            }
            if !self.skip_to(&end) {
                return Err(Error::malformed(format!("the section {} never ends", quote(name))));
            } else if !end.to_ascii_lowercase().starts_with("$endcomment")
                && told.insert(warning.clone())
            {
                self.builder.warnings.push(warning);
            }
        }
        Ok(())
    }

    /// Reads the body of a section, or returns false if it is unknown.
    fn section(&mut self, name: &[u8]) -> Result<bool> {
        match (name, self.version) {
            (b"physicalnames", _) => self.physical_names(),
            (b"nodes", GmshVersion::V2_2) => self.nodes_2(false),
            (b"parametricnodes", GmshVersion::V2_2) => self.nodes_2(true),
            (b"elements", GmshVersion::V2_2) => self.elements_2(),
            (b"entities", GmshVersion::V4_1) => self.entities(false),
            (b"partitionedentities", GmshVersion::V4_1) => self.entities(true),
            (b"nodes", GmshVersion::V4_1) => self.nodes_4(),
            (b"elements", GmshVersion::V4_1) => self.elements_4(),
            (b"periodic", _) => self.periodic(),
            (b"nodedata", _) => self.data(true),
            (b"elementdata", _) => self.data(false),
            _ => return Ok(false),
        }?;
        Ok(true)
    }

    /// Moves past the next line that starts with `keyword`, or stays and returns false.
    fn skip_to(&mut self, keyword: &str) -> bool {
        let mut ahead = self.source.scanner.clone();
        while ahead.peek().is_some() {
            if ahead.accept(keyword) {
                self.source.scanner = ahead;
                return true;
            }
            ahead.line();
        }
        false
    }

    fn mesh_format(&mut self) -> Result<()> {
        let source = &mut self.source;
        self.version = match source.scanner.real()? {
            2.0..3.0 => GmshVersion::V2_2,
            4.1 => GmshVersion::V4_1,
            other => {
                return Err(Error::unsupported(format!(
                    "MSH version {other} is not supported; save it as 4.1 or 2.2, for example with `gmsh IN -save -format msh41 -o OUT`"
                )));
            }
        };
        source.binary = source.scanner.integer::<u8>()? != 0;
        let data_size: u8 = source.scanner.integer()?;
        if source.binary {
            source.wide = match (self.version, data_size) {
                (GmshVersion::V4_1, 8) => true,
                (GmshVersion::V4_1, 4) | (GmshVersion::V2_2, 8) => false,
                _ => {
                    return Err(Error::unsupported(format!(
                        "a data size of {data_size} is not supported"
                    )));
                }
            };
            source.begin_data();
            source.big_endian = match source.scanner.take(4)? {
                [1, 0, 0, 0] => false,
                [0, 0, 0, 1] => true,
                _ => {
                    return Err(Error::malformed(
                        "the header says binary, but the binary 1 that must follow it is missing",
                    ));
                }
            };
        }
        source.scanner.expect("$EndMeshFormat")
    }

    fn physical_names(&mut self) -> Result<()> {
        let declared = self.source.scanner.count("names")?;
        let mut rows = Vec::new();
        self.source.scanner.rows(declared, "names", &mut self.builder.warnings, |scanner| {
            let first = scanner.integer()?;
            let (dimension, group) = match first {
                _ if !scanner.at_number() => (None, first),
                0..=3 => (Some(first as usize), scanner.integer()?),
                _ => {
                    let cause = format!("expected a dimension from 0 to 3, found {first}");
                    return Err(scanner.error(cause));
                }
            };
            rows.push((dimension, group, string(scanner)));
            Ok(())
        })?;
        for (dimension, group, name) in rows {
            let name = decode_name(name, &mut self.builder.warnings);
            match dimension {
                Some(dimension) => {
                    self.builder.document.catalog.names.push(GroupName { dimension, group, name });
                }
                None => self.names_of_any_dimension.extend([(group, name)]),
            }
        }
        Ok(())
    }

    fn periodic(&mut self) -> Result<()> {
        // Version 2 keeps this section as text even in a binary file.
        let binary = self.source.binary;
        self.source.binary &= self.version == GmshVersion::V4_1;
        self.source.begin_data();
        let mut absent = 0_usize;
        for _ in 0..self.source.count("periodic links")? {
            let (dimension, entity, master) =
                (self.source.dimension()?, self.source.int()?, self.source.int()?);
            let affine = self.affine()?;
            let count = self.source.count("periodic nodes")?;
            let mut pairs = Vec::new();
            for _ in 0..count {
                // Gmsh also lists the links of the entities that it does not save.
                match [self.source.size()?, self.source.size()?].map(|id| self.node_ids.get(id)) {
                    [Some(copy), Some(original)] => pairs.push([copy, original]),
                    _ => absent += 1,
                }
            }
            if count == 0 || !pairs.is_empty() {
                let link = PeriodicLink { dimension, entity, master, affine, pairs };
                self.builder.document.catalog.periodic.push(link);
            }
        }
        if absent > 0 {
            self.builder.warnings.push(format!(
                "left out {absent} periodic pairs with a node that no $Nodes section above defines"
            ));
        }
        self.source.binary = binary;
        Ok(())
    }

    fn affine(&mut self) -> Result<Option<[f64; 16]>> {
        let count = match self.version {
            GmshVersion::V2_2 => 16 * u64::from(self.source.scanner.accept("Affine")),
            GmshVersion::V4_1 => self.source.size()?,
        };
        let mut matrix = [0.0; 16];
        match count {
            0 => return Ok(None),
            16 => {}
            _ => return Err(Error::malformed(format!("an affine map has 16 values, not {count}"))),
        }
        for entry in &mut matrix {
            *entry = self.source.real()?;
        }
        Ok(Some(matrix))
    }

    pub fn node_id(&mut self) -> Result<()> {
        let id = self.source.size()?;
        self.builder.node_numbers.push(id);
        if self.node_ids.push(id) {
            Ok(())
        } else {
            Err(Error::malformed(format!("node {id} is defined twice")))
        }
    }

    /// Reads the id of a node and gives its position.
    #[inline]
    fn node(&mut self) -> Result<u32> {
        let id = self.source.size()?;
        self.node_ids.get(id).ok_or_else(|| {
            Error::malformed(format!("node {id} is used, but no $Nodes section above defines it"))
        })
    }

    pub fn shape(&mut self) -> Result<Shape> {
        let element_type = self.source.int()?;
        shape_of(element_type).ok_or_else(|| {
            Error::unsupported(format!("Gmsh's element type {element_type} is not supported"))
        })
    }

    /// Reads the nodes that end an element's row.
    #[inline]
    pub fn element(&mut self, id: u64, shape: Shape, label: Option<u32>) -> Result<()> {
        self.nodes.clear();
        for _ in 0..shape.nodes() {
            let node = self.node()?;
            self.nodes.push(node);
        }
        self.source.end_row()?;
        if shape == Shape::Simplex(3, 10) {
            self.nodes.swap(SWAPPED_NODES[0], SWAPPED_NODES[1]);
        }
        self.builder.element_numbers.push(id);
        self.element_ids_repeat |= !self.element_ids.push(id);
        match label {
            Some(label) => self.builder.push(shape, &self.nodes, label),
            None => self.builder.pass_over(),
        }
        Ok(())
    }
}

/// The rest of a line, or what stands between its outer quotation marks.
pub(super) fn string<'a>(scanner: &mut Scanner<'a>) -> &'a [u8] {
    let line = scanner.clone().line();
    scanner.advance(line.len());
    match line.trim_ascii() {
        [b'"', rest @ ..] => {
            &rest[..rest.iter().rposition(|&byte| byte == b'"').unwrap_or(rest.len())]
        }
        bare => bare,
    }
}
