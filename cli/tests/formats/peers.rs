//! Gmsh, meshio, MFEM and Triangle read what we write, and we read what they write.

use bisectra_cli::formats::{self, Document, Field, Format, Label, WriteOptions};

use crate::common::peers::{assert_agree, run, summarize};
use crate::common::{load, python_with, sample};
use crate::fixtures::{Form, forms, square};

/// A sample with fields and, if `curved`, with a different bulge on each edge.
fn dressed(name: &str, curved: bool) -> Document {
    let mut document = load(&sample(name));
    let dimension = document.dimension();
    document.point_data.push(Field::real("position", 3, document.points.as_flattened().to_vec()));
    let numbers = (0..document.cells().len()).map(|cell| cell as f64).collect();
    document.elements[dimension].data.push(Field::integer("cell number", 1, numbers));
    if curved {
        let cells = document.cells().vertices.chunks(dimension + 1);
        let mut edges: Vec<_> = cells
            .flat_map(|cell| cell.iter().flat_map(|&a| cell.iter().map(move |&b| [a, b])))
            .filter(|[a, b]| a < b)
            .collect();
        edges.sort_unstable();
        edges.dedup();
        let bent = |&[a, b]: &[u32; 2]| {
            let [x, y, z] = document.edge_node(a, b);
            [x + 0.01 * f64::from(a * b).sin(), y, z]
        };
        document.mid_edges.points = edges.iter().map(bent).collect();
        document.mid_edges.edges = edges;
    }
    document
}

fn assert_reads_ours(
    program: &str,
    documents: &[Document],
    takes: impl Fn(&Form, &Document) -> bool,
) {
    let folder = tempfile::tempdir().unwrap();
    let (mut paths, mut expected) = (Vec::new(), Vec::new());
    for (index, document) in documents.iter().enumerate() {
        for form in forms(document).iter().filter(|form| takes(form, document)) {
            let name = format!("{index}-{}", form.name);
            paths.push(folder.path().join(&name));
            formats::write(&folder.path().join(&name), document, &form.options).unwrap();
            let mut summary = summarize(document);
            // meshio opens no `.face` or `.edge` file, and neither it nor Gmsh makes an element
            // of a vertex with a tag. Triangle's package does not read the markers of edges.
            summary.retain(|&(dimension, _), _| match form.format {
                Format::NodeEle => dimension == document.dimension(),
                Format::Medit => dimension > 0,
                _ => true,
            });
            expected.push((name, summary));
        }
    }
    let Some(summaries) = run(program, "read", &paths) else { return };
    expected.iter().for_each(|(name, ours)| assert_agree(ours, &summaries[name], name));
}

fn assert_we_read(program: &str, files: usize) {
    let folder = tempfile::tempdir().unwrap();
    let Some(summaries) = run(program, "write", &[folder.path().into(), sample("")]) else {
        return;
    };
    assert_eq!(summaries.len(), files);
    for (name, theirs) in &summaries {
        let mut ours = summarize(&load(&folder.path().join(name)));
        // In Medit's format, Gmsh tags every vertex with its entity.
        ours.retain(|key, _| key.0 > 0 || !name.ends_with(".mesh"));
        assert_agree(&ours, theirs, name);
    }
}

/// The samples, a curved one, one without tags, and one with links and a cell in no group.
fn documents() -> Vec<Document> {
    let plate = dressed("plate.msh", false);
    let untagged = Document::from_cells(plate.points.clone(), 2, plate.cells().vertices.clone());
    let mut square = square();
    square.catalog.labels[0] = Label::new(4, vec![7]);
    vec![
        dressed("bracket.msh", false),
        plate,
        dressed("bracket.msh", true),
        dressed("plate.msh", true),
        untagged,
        square,
        load(&sample("bracket.msh")),
    ]
}

#[test]
fn gmsh_reads_what_we_write() {
    assert_reads_ours("gmsh", &documents(), |form, _| {
        matches!(form.format, Format::Gmsh | Format::Medit)
    });
}

#[test]
fn gmsh_and_meshio_read_legacy_vtk_with_group_names() {
    let (folder, document) = (tempfile::tempdir().unwrap(), dressed("plate.msh", false));
    let mut paths = Vec::new();
    for form in forms(&document).iter().filter(|form| form.format == Format::Vtk) {
        paths.push(folder.path().join(&form.name));
        std::fs::write(folder.path().join(&form.name), form.write(&document).0).unwrap();
    }
    // Gmsh 4.15 reads neither 5.1 nor binary files, not even its own.
    if let Some(summaries) = run("gmsh", "read", &[folder.path().join("ascii-V4_2.vtk")]) {
        let count: usize = summaries["ascii-V4_2.vtk"].values().map(|figures| figures.0).sum();
        assert_eq!(count, document.cells().len() + document.facets().len());
    }
    let Some(mut python) = python_with(&["meshio"]) else { return };
    let script = "import meshio, sys\nfor path in sys.argv[1:]: print(*meshio.read(path).field_data['steel'])";
    let output = python.args(["-c", script]).args(&paths).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout), "1 2\n".repeat(4));
}

#[test]
fn meshio_reads_what_we_write() {
    assert_reads_ours("meshio", &documents(), |form, document| match form.format {
        // meshio 5.3 cannot split the element data of MSH 2.2 among several element types.
        Format::Gmsh => !form.name.contains("V2_2") || document.cells().data.is_empty(),
        Format::Vtk | Format::Vtu => true,
        // It knows no second-order keywords, such as `TrianglesP2`. Gmsh reads those files.
        Format::Medit => document.mid_edges.is_empty(),
        // It knows only TetGen's files. Triangle's own package reads the others.
        Format::NodeEle => document.mid_edges.is_empty() && document.dimension() == 3,
        Format::Off => document.used_tags().len() == 1,
        _ => false,
    });
}

#[test]
fn triangle_reads_what_we_write() {
    assert_reads_ours("triangle", &documents(), |form, document| {
        form.format == Format::NodeEle && document.mid_edges.is_empty() && document.dimension() == 2
    });
}

#[test]
fn mfem_reads_what_we_write() {
    assert_reads_ours("mfem", &documents()[..4], |form, _| {
        form.format == Format::Mfem || form.name.ends_with("V2_2.msh")
    });
}

#[test]
fn mfem_reads_a_mesh_that_had_unused_vertices_and_loose_facets() {
    let folder = tempfile::tempdir().unwrap();
    let (mut paths, mut expected) = (Vec::new(), Vec::new());
    for (index, clean) in documents()[..4].iter().enumerate() {
        let mut document = clean.clone();
        document.points.insert(0, [-9.0, -9.0, 0.0]);
        document.point_data.clear();
        let corners = document.elements.iter_mut().flat_map(|elements| &mut elements.vertices);
        corners.chain(document.mid_edges.edges.as_flattened_mut()).for_each(|vertex| *vertex += 1);
        // One facet has a vertex of its own, and the other joins vertices of distant cells.
        let (dimension, last) = (clean.dimension(), clean.points.len() as u32);
        let facets = &mut document.elements[dimension - 1];
        facets.vertices.extend([[0, 1, 2], [1, last, 2]].iter().flat_map(|fin| &fin[..dimension]));
        facets.labels.extend([facets.labels[0]; 2]);

        let name = format!("{index}.mfem");
        let path = folder.path().join(&name);
        let warnings = formats::write(&path, &document, &WriteOptions::default()).unwrap().concat();
        let curved = !clean.mid_edges.is_empty();
        assert!(warnings.contains("part of no cell; left out 2"), "{warnings}");
        assert_eq!(warnings.contains("second-order mesh; left out 1"), curved, "{warnings}");
        assert_eq!(load(&path).points, if curved { &clean.points[..] } else { &document.points });
        paths.push(path);
        expected.push((name, summarize(clean)));
    }
    let Some(summaries) = run("mfem", "read", &paths) else { return };
    expected.iter().for_each(|(name, ours)| assert_agree(ours, &summaries[name], name));
}

#[test]
fn we_read_what_gmsh_writes() {
    assert_we_read("gmsh", 60);
}

#[test]
fn we_read_what_meshio_writes() {
    assert_we_read("meshio", 26);
}

#[test]
fn we_read_what_mfem_writes() {
    assert_we_read("mfem", 6);
}
