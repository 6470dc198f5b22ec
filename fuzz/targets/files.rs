//! Every parser. The input's first line is `EXTENSION CHOICES`, and the rest is the file.
//!
//! A mesh that was read must survive being written and read again, and must either be refused by
//! the kernel or refine to a valid mesh.

#![no_main]

mod text;

use std::path::Path;

use bisectra_cli::commands::CommandLine;
use bisectra_cli::formats::iges::{self, Curve};
use bisectra_cli::formats::{
    self, Document, Format, GmshVersion, HeightGrid, Loaded, Plan, ReadOptions, VtkVersion,
    VtuEncoding, WriteOptions, abaqus,
};
use bisectra_cli::formula::Formula;
use bisectra_cli::model::{Memory, Model, Setup};
use bisectra_cli::with_mesh;
use clap::Parser;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(space) = bytes.iter().position(|&byte| byte == b' ') else { return };
    let (extension, [_, choices, target, _, file @ ..]) = bytes.split_at(space) else { return };
    match &*String::from_utf8_lossy(extension) {
        "formula" => formula(file),
        "arguments" => arguments(file),
        "iges" => outline(file),
        "dat" => displacements(file),
        "asc" => grid(file),
        "lepp" => plan(Plan::from_commands(file)),
        "poly" => {
            // The points may be in a `.node` file, which follows a form feed.
            let (poly, node) =
                file.split_at(file.iter().position(|&b| b == 12).unwrap_or(file.len()));
            plan(Plan::from_poly(poly, || Plan::from_node(node.get(1..).unwrap_or_default())));
        }
        extension => {
            if let Ok(format) = Format::from_path(Path::new(&format!("mesh.{extension}"))) {
                mesh(file, format, *choices, *target);
            }
        }
    }
});

fn formula(text: &[u8]) {
    if let Ok(formula) = String::from_utf8_lossy(text).parse::<Formula>() {
        std::hint::black_box(formula.at([0.25, -3.0, 0.0]));
    }
}

/// The values of options have parsers of their own. The command is not run.
fn arguments(text: &[u8]) {
    std::hint::black_box(
        CommandLine::try_parse_from(String::from_utf8_lossy(text).split(' ')).ok(),
    );
}

fn outline(text: &[u8]) {
    for curve in iges::curves(text).unwrap_or_default() {
        let points = match &curve {
            Curve::Line(points) => &points[..],
            Curve::Arc(points) => points,
        };
        assert!(points.as_flattened().iter().all(|value| value.is_finite()));
    }
}

fn displacements(text: &[u8]) {
    if let Ok(rows) = abaqus::displacements(text, 9) {
        assert_eq!(rows.len(), 9);
        assert!(rows.iter().flatten().flatten().all(|value| value.is_finite()));
    }
}

fn grid(text: &[u8]) {
    if let Ok(grid) = HeightGrid::from_text(text) {
        assert_eq!(grid.heights.len() % grid.columns, 0);
        std::hint::black_box(grid.latitude());
    }
}

fn plan(read: formats::Result<Plan>) {
    let Ok(plan) = read else { return };
    let (points, segments) = (plan.points.len(), plan.segments.len());
    assert!(plan.segments.as_flattened().iter().all(|&end| (end as usize) < points));
    assert_eq!(plan.point_numbers.len(), points);
    assert!([0, points].contains(&plan.point_markers.len()));
    assert_eq!([plan.segment_numbers.len(), plan.segment_markers.len()], [segments; 2]);
}

fn mesh(file: &[u8], format: Format, choices: u8, target: u8) {
    let options =
        ReadOptions { only_simplices: choices & 1 != 0, polygons: choices & 4 != 0, format: None };
    let loaded = match formats::read_bytes(file, format, &options) {
        Ok(loaded) => loaded,
        Err(error) => return assert!(!error.to_string().is_empty()),
    };
    loaded.document.validate().unwrap();
    if !loaded.polygons.is_empty() {
        let Loaded { document, polygons, .. } = loaded;
        assert!(polygons.elements.vertices.iter().all(|&v| (v as usize) < document.points.len()));
    } else if choices & 2 == 0 {
        round_trip(&loaded.document, target);
    } else {
        refine(loaded);
    }
}

fn round_trip(document: &Document, target: u8) {
    use Format::{Gmsh, Medit, Mfem, NodeEle, Off, Veamy, Vtk, Vtu};
    let format = [Gmsh, Veamy, Medit, Mfem, NodeEle, Off, Vtk, Vtu][usize::from(target % 8)];
    let (binary, other_version) = (target & 8 != 0, target & 16 != 0);
    let options = WriteOptions {
        binary,
        gmsh_version: if other_version { GmshVersion::V2_2 } else { GmshVersion::V4_1 },
        vtk_version: if other_version { VtkVersion::V5_1 } else { VtkVersion::V4_2 },
        vtu_encoding: if binary { VtuEncoding::AppendedRaw } else { VtuEncoding::Ascii },
        vtu_compress: other_version,
        ..WriteOptions::default()
    };
    let mut written = Vec::new();
    if formats::write_to(&mut written, document, format, &options).is_err() {
        return;
    }
    let again = formats::read_bytes(&written, format, &ReadOptions::default()).unwrap().document;
    if document.mid_edges.is_empty() {
        assert_eq!(again.points, document.points);
    }
    // MSH 2.2 cannot tell a repeated cell from one that is in two groups.
    if !(format == Gmsh && other_version) {
        assert_eq!(again.cells().len(), document.cells().len());
    }
}

fn refine(Loaded { document, numbers, .. }: Loaded) {
    let setup = Setup { memory: Memory::Fixed(1 << 18), ..Setup::default() };
    let Ok(mut model) = Model::build(document, &numbers, &setup) else { return };
    let all: Vec<_> = model.mesh().cells().map(|(cell, _)| cell).collect();
    model.workspace.change(|mesh| with_mesh!(mesh, |mesh| mesh.refine(&all).ok()));
    model.follow_curves();
    with_mesh!(model.mesh(), |mesh| mesh.validate()).unwrap();
    model.to_document().validate().unwrap();
}
