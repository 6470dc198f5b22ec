//! Writes `.vtk`.

use std::io::Write;

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use super::export::{Array, Export};
use super::scalar::Scalar;
use crate::formats::document::Document;
use crate::formats::error::{Result, Warnings};
use crate::formats::limits::{MAX_ITEMS, at_most};
use crate::formats::losses::Losses;
use crate::formats::sink::{Mode, Sink};
use crate::formats::{Polygons, VtkVersion, WriteOptions};

/// What would end a name or start a comment.
const ESCAPED: &AsciiSet = &CONTROLS.add(b' ').add(b'%').add(b'"').add(b'#').add(b'/');

pub(in crate::formats) fn write(
    output: &mut dyn Write,
    document: &Document,
    polygons: &Polygons,
    options: &WriteOptions,
) -> Result<Warnings> {
    let mut losses = Losses::new(document, "legacy VTK");
    // In 5.1, meshio takes `int` for eight bytes and VTK refuses `vtktypeint32`.
    let (version, integer) = match options.vtk_version {
        VtkVersion::V4_2 => ("4.2", Scalar::Int32),
        VtkVersion::V5_1 => ("5.1", Scalar::Int64),
    };
    let export = Export::new(document, polygons, integer, &mut losses);
    let (points, connectivity, cells) =
        (export.points(), export.connectivity(), export.cell_count());
    at_most(cells + connectivity.rows, MAX_ITEMS, "indices")?;

    let (mode, encoding) =
        if options.binary { (Mode::BigEndian, "BINARY") } else { (Mode::Text, "ASCII") };

    let mut sink = Sink::new(output, mode);
    sink.line(format!("# vtk DataFile Version {version}\nWritten by Bisectra\n{encoding}\nDATASET UNSTRUCTURED_GRID"));
    block(&mut sink, format!("POINTS {} double", points.rows), &points.write);
    if options.vtk_version == VtkVersion::V4_2 {
        block(&mut sink, format!("CELLS {cells} {}", cells + connectivity.rows), |sink| {
            for nodes in export.cells() {
                sink.int(nodes.len() as i32);
                nodes.iter().for_each(|&node| sink.int(node as i32));
                sink.end_row();
            }
        });
    } else {
        block(
            &mut sink,
            format!("CELLS {} {}\nOFFSETS vtktypeint64", cells + 1, connectivity.rows),
            |sink| {
                sink.size(0);
                (export.offsets().write)(sink);
            },
        );
        block(&mut sink, "CONNECTIVITY vtktypeint64".into(), &connectivity.write);
    }
    block(&mut sink, format!("CELL_TYPES {cells}"), export.types(Scalar::Int32).write);
    // Gmsh refuses a field before the points, and meshio passes over it.
    field(&mut sink, &export.group_names());
    if !document.point_data.is_empty() {
        sink.line(format!("POINT_DATA {}", points.rows));
        field(&mut sink, &export.point_data());
    }
    sink.line(format!("CELL_DATA {cells}"));
    field(&mut sink, &export.cell_data(&mut losses));
    sink.finish()?;
    Ok(losses.warnings)
}

fn block(sink: &mut Sink<'_>, header: String, body: impl Fn(&mut Sink<'_>)) {
    sink.line(header);
    body(sink);
    sink.end_block();
}

fn field(sink: &mut Sink<'_>, arrays: &[Array<'_>]) {
    if !arrays.is_empty() {
        sink.line(format!("FIELD FieldData {}", arrays.len()));
    }
    for Array { name, scalar, width, rows, write } in arrays {
        let name = match name.as_bytes() {
            [] => "unnamed".into(),
            // Readers would take these names for keywords.
            [first, rest @ ..]
                if ["METADATA", "NULL_ARRAY"]
                    .iter()
                    .any(|keyword| name.eq_ignore_ascii_case(keyword)) =>
            {
                format!("%{first:02X}{}", rest.escape_ascii())
            }
            _ => utf8_percent_encode(name, ESCAPED).to_string(),
        };
        block(sink, format!("{name} {width} {rows} {}", scalar.legacy_name()), write);
    }
}
