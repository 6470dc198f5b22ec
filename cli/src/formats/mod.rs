//! Mesh files. Every reader makes a [`Document`], and every writer takes one.
//!
//! Readers get their words and numbers from a [`scanner::Scanner`] over [`text::decode`]d bytes
//! and hand elements to one builder, which deals with mixed and second-order cells. Writers put
//! numbers into one sink and name whatever they leave out. No input makes a reader panic.

pub mod abaqus;
mod atomic;
mod builder;
mod columns;
mod document;
mod error;
mod esri;
mod gmsh;
mod ids;
pub mod iges;
mod incidence;
pub mod limits;
mod losses;
mod medit;
mod mfem;
mod node_ele;
mod numbers;
mod off;
mod options;
mod plan;
mod polygons;
mod polymesher;
pub mod scanner;
mod second_order;
mod sink;
pub mod text;
mod veamy;
mod vtk;

use std::io::Write;
use std::path::Path;

pub use atomic::write_atomically;
pub(crate) use atomic::{Staged, destination};
pub(crate) use builder::simplex_key;
pub use document::{Catalog, Document, Elements, Field, GroupName, Label, MidEdges, PeriodicLink};
pub use error::{Error, ErrorKind, Place, Result, Warnings};
pub use esri::HeightGrid;
pub use numbers::Numbers;
pub use options::{Format, GmshVersion, ReadOptions, VtkVersion, VtuEncoding, WriteOptions};
pub use plan::Plan;
pub use polygons::Polygons;
pub use polymesher::{NodalConditions, read_polymesher};
pub use vtk::mixed::MixedMesh;

/// What a reader made of a file.
#[derive(Clone, Debug)]
pub struct Loaded {
    /// The mesh. It passes [`Document::validate`], and has a cell unless there are `polygons`.
    pub document: Document,
    /// Empty without [`ReadOptions::polygons`].
    pub polygons: Polygons,
    /// What was repaired, guessed or left out.
    pub warnings: Warnings,
    /// What the file calls the vertices and cells.
    pub numbers: Numbers,
}

/// Reads a mesh file in the format that its extension names.
///
/// # Errors
/// Name the file, the line or offset, and the cause.
pub fn read(path: &Path, options: &ReadOptions) -> Result<Loaded> {
    let format = options.format.map_or_else(|| Format::from_path(path), Ok)?;
    match format {
        Format::NodeEle => node_ele::read_files(path, options).map_err(|error| error.in_file(path)),
        _ => parse_file(path, |bytes| read_bytes(bytes, format, options)),
    }
}

/// Hands the content of a file to a parser.
///
/// # Errors
/// Those of the system and of the parser, with the name of the file.
pub fn parse_file<T>(path: &Path, parse: impl FnOnce(&[u8]) -> Result<T>) -> Result<T> {
    let load = || parse(&std::fs::read(path)?);
    load().map_err(|error| error.in_file(path))
}

/// Reads a mesh from the content of a file.
///
/// For [`Format::NodeEle`], form feeds part the `.node`, `.ele`, `.face` and `.edge` files.
///
/// # Errors
/// Name the line or offset, and the cause.
pub fn read_bytes(bytes: &[u8], format: Format, options: &ReadOptions) -> Result<Loaded> {
    let bytes = text::decode(bytes);
    if bytes.trim_ascii().is_empty() {
        return Err(Error::malformed("the file is empty").at(Place::Line(1)));
    }
    match format {
        Format::Gmsh => gmsh::read(&bytes, options),
        Format::Medit if mfem::starts(&bytes) => mfem::read(&bytes, options),
        Format::Medit => medit::read(&bytes, options),
        Format::Off => off::read(&bytes, options),
        Format::Mfem => mfem::read(&bytes, options),
        Format::NodeEle => node_ele::read(&bytes, options),
        Format::Veamy => veamy::read(&bytes, options),
        Format::Vtk => vtk::legacy_read::read(&bytes, options),
        Format::Vtu => vtk::xml_read::read(&bytes, options),
    }
}

/// Writes a mesh file in the format that its extension names, and says what it cannot hold.
/// `.mesh` names MFEM's format for a document that came from it.
///
/// # Errors
/// Name the file and the cause. A file that was at `path` is then unchanged.
pub fn write(path: &Path, document: &Document, options: &WriteOptions) -> Result<Warnings> {
    let format = match options.format {
        Some(format) => format,
        None => match Format::from_path(path)? {
            Format::Medit if document.catalog.from_mfem => Format::Mfem,
            format => format,
        },
    };
    if format == Format::NodeEle {
        check_writable(document).map_err(|error| error.in_file(path))?;
        return node_ele::write_files(path, document);
    }
    write_atomically(path, |output| write_to(output, document, format, options))
}

/// Writes to a stream what [`read_bytes`] reads, and says what the format cannot hold.
///
/// # Errors
/// The document is inconsistent, the format cannot hold its cells, or the stream fails.
pub fn write_to(
    output: &mut dyn Write,
    document: &Document,
    format: Format,
    options: &WriteOptions,
) -> Result<Warnings> {
    check_writable(document)?;
    match format {
        Format::Gmsh => gmsh::write(output, document, options),
        Format::Medit => medit::write(output, document),
        Format::Mfem => mfem::write(output, document),
        Format::NodeEle => node_ele::write(output, document),
        _ => polygon_writer(format)?(output, document, &Polygons::default(), options),
    }
}

/// [`write()`] for a document and polygons, which come after any triangles that it has.
///
/// # Errors
/// Name the file and the cause, which may be that of [`check_holds_polygons`].
pub fn write_polygons(
    path: &Path,
    document: &Document,
    polygons: &Polygons,
    options: &WriteOptions,
) -> Result<Warnings> {
    let format = options.format.map_or_else(|| Format::from_path(path), Ok)?;
    write_atomically(path, |output| {
        document.validate()?;
        if document.dimension() == 3 || !polygons.fit(document) {
            return Err(Error::malformed("the polygons do not fit the mesh"));
        }
        polygon_writer(format)?(output, document, polygons, options)
    })
}

/// Checks that a file's extension names a format that can hold polygons.
///
/// # Errors
/// Lists those that can.
pub fn check_holds_polygons(path: &Path) -> Result<()> {
    let format = Format::from_path(path).map_err(|_| no_polygons());
    format.and_then(polygon_writer).map(drop).map_err(|error| error.in_file(path))
}

type PolygonWriter = fn(&mut dyn Write, &Document, &Polygons, &WriteOptions) -> Result<Warnings>;

fn polygon_writer(format: Format) -> Result<PolygonWriter> {
    Ok(match format {
        Format::Off => |output, document, polygons, _| off::write(output, document, polygons),
        Format::Veamy => |output, document, polygons, _| veamy::write(output, document, polygons),
        Format::Vtu => vtk::xml_write::write,
        Format::Vtk => vtk::legacy_write::write,
        _ => return Err(no_polygons()),
    })
}

fn no_polygons() -> Error {
    Error::unsupported("this format cannot hold polygons; use .vtu, .vtk, .off or .veamy")
}

fn check_writable(document: &Document) -> Result<()> {
    if document.cells().is_empty() {
        return Err(Error::unsupported("the mesh has no triangles or tetrahedra to write"));
    }
    limits::at_most(
        document.points.len() + document.mid_edges.points.len(),
        limits::MAX_ITEMS,
        "points",
    )?;
    document.validate()
}
