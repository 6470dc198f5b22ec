//! Files that are unusual or slightly wrong, and what they must give.

use bisectra_cli::formats::{self, ErrorKind, Format, Label, Loaded, ReadOptions, WriteOptions};

use crate::fixtures::{label, parse, tagged};

const SQUARE: [[f64; 3]; 4] = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]];

#[test]
fn gmsh_2_with_scattered_ids_repeats_and_strange_sections() {
    let loaded = parse(
        Format::Gmsh,
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Solver\n$Nodes are next\n$EndSolver
        $Nodes\n3\n70 0 0 0\n71 1 0 0\n9000000000 1 1 0\n5 0 1.0-000 0\n$EndNodes
        $Elements\n9\n1 2 2 7 1 70 71 9000000000\n2 2 4 0 2 1 3 70 9000000000 5
        8 2 2 3 1 71 70 9000000000\n4 1 0 70 71\n$EndElements
        $ElementData\n1\n\"load\"\n1\n0\n3\n0\n1\n1\n8 2.5\n$EndElementData",
    )
    .unwrap();
    let document = loaded.document;
    assert_eq!(document.points, SQUARE);
    assert_eq!(tagged(&document, 2), [(vec![0, 1, 2], 7), (vec![0, 2, 3], 0)]);
    assert_eq!(label(&document, 2, 0), &Label::new(1, vec![7, 3]));
    assert_eq!(format!("{:?}", document.cells().data[0].values), "[2.5, NaN]");
    assert!(document.facets().data.is_empty());
    assert_eq!(loaded.warnings.len(), 3, "{:?}", loaded.warnings);
}

#[test]
fn gmsh_4_takes_signed_groups_and_without_groups_takes_entities() {
    for (groups, tag) in [("2 -6 4", 6), ("0", 3)] {
        let text = format!(
            "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Entities\n0 0 1 0\n3 0 0 0 1 1 0 {groups} 0\n$EndEntities
            $Nodes\n2 7 1 1\n2 3 1 3\n3\n2\n1\n0 0 0 .5 .5\n1 0 0 .5 .5\n1 1 0 .5 .5\n$EndNodes
            $Elements\n1 1 1 1\n2 3 2 1\n1 3 2 1\n$EndElements"
        );
        assert_eq!(tagged(&parse(Format::Gmsh, text).unwrap().document, 2), [(vec![0, 1, 2], tag)]);
    }
}

#[test]
fn gmsh_binary_may_be_big_endian() {
    let ints =
        |values: &[i32]| values.iter().flat_map(|value| value.to_be_bytes()).collect::<Vec<_>>();
    let mut bytes =
        [b"$MeshFormat\n2.2 1 8\n", &ints(&[1])[..], b"\n$EndMeshFormat\n$Nodes\n4\n"].concat();
    for (id, point) in (1..).zip(SQUARE) {
        bytes.extend(ints(&[id]).into_iter().chain(point.into_iter().flat_map(f64::to_be_bytes)));
    }
    bytes.extend(
        [
            b"\n$EndNodes\n$Elements\n1\n",
            &ints(&[2, 1, 2, 1, 6, 1, 1, 2, 4])[..],
            b"\n$EndElements\n",
        ]
        .concat(),
    );
    let document = parse(Format::Gmsh, bytes).unwrap().document;
    assert_eq!((tagged(&document, 2), document.points), (vec![(vec![0, 1, 3], 6)], SQUARE.into()));
}

#[test]
fn wrong_counts_give_a_warning_and_the_whole_mesh() {
    for (format, template) in [
        (
            Format::Medit,
            "MeshVersionFormatted 2 Dimension 2 Vertices {V}\n0 0 0\n1 0 0\n1 1 0\n0 1 0\nTriangles {T}\n1 2 3 0\n1 3 4 0\nEnd",
        ),
        (Format::Off, "OFF\n{V} {T} 0\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n3 0 1 2\n3 0 2 3\n"),
        (Format::NodeEle, "{V} 2 0 0\n0 0 0\n1 1 0\n2 1 1\n3 0 1\n\x0C{T} 3 0\n0 0 1 2\n1 0 2 3\n"),
        (
            Format::Mfem,
            "MFEM mesh v1.0\ndimension 2\nelements {T}\n1 2 0 1 2\n1 2 0 2 3\nboundary 0\nvertices {V} 2\n0 0\n1 0\n1 1\n0 1\n",
        ),
        (
            Format::Vtk,
            "# vtk\n\nASCII\nDATASET POLYDATA\nPOINTS {V} float\n0 0 0 1 0 0 1 1 0 0 1 0\nPOLYGONS {T} 8\n3 0 1 2 3 0 2 3\n",
        ),
    ] {
        for (vertices, cells, warnings) in [("4", "2", 0), ("3", "1", 2)] {
            let loaded =
                parse(format, template.replace("{V}", vertices).replace("{T}", cells)).unwrap();
            assert_eq!(loaded.document.points, SQUARE, "{format:?}");
            assert_eq!(loaded.document.cells().vertices, [0, 1, 2, 0, 2, 3], "{format:?}");
            assert_eq!(loaded.warnings.len(), warnings, "{format:?}");
        }
    }
}

#[test]
fn medit_keeps_vertex_tags_and_lists() {
    let text = "MeshVersionFormatted 2\nDimension 2\n\nVertices\n3\n0 0 0\n1 0 5\n1 1 0\n\nEdges\n2\n1 2 1\n2 3 1\n\nTriangles\n1\n1 2 3 4\n\nCorners\n1\n3\n\nRidges\n1\n2\n\nEnd\n";
    let loaded = parse(Format::Medit, text.replace("End", "Normals\n1\n0 1\nEnd")).unwrap();
    assert_eq!(loaded.warnings, ["the section \"Normals\" was left out"]);
    assert_eq!(tagged(&loaded.document, 0), [(vec![1], 5), (vec![2], 0)]);
    let mut bytes = Vec::new();
    let warnings =
        formats::write_to(&mut bytes, &loaded.document, Format::Medit, &WriteOptions::default())
            .unwrap();
    assert_eq!((String::from_utf8(bytes).unwrap(), warnings), (text.into(), vec![]));
}

#[test]
fn mfem_sets_become_groups_and_a_mesh_extension_is_told_by_content() {
    let text = "MFEM mesh v1.3\ndimension 2\nelements 2\n1 2 0 1 2\n2 2 0 2 3\nattribute_sets 2\n\"all of it\" 2 1 2\n\"core\" 1 2
        boundary 0\nbdr_attribute_sets 0\nvertices 4 2\n0 0\n1 0\n1 1\n0 1\nmfem_mesh_end";
    let document = parse(Format::Medit, text).unwrap().document;
    assert_eq!(
        [document.catalog.name(2, 2), document.catalog.name(2, 3)],
        [Some("core"), Some("all of it")]
    );
    assert_eq!(
        [&label(&document, 2, 0).groups[..], &label(&document, 2, 1).groups],
        [[1, 3], [2, 3]]
    );
}

#[test]
fn triangle_lists_mid_edge_nodes_opposite_the_corners() {
    let text =
        "6 2 1 0\n1 0 0\n2 2 0\n3 0 2\n4 1.1 1.1\n5 0 1\n6 1 0\n\x0C1 6 2\n1 1 2 3 4 5 6 8 0.5\n";
    let loaded = parse(Format::NodeEle, text).unwrap();
    let document = loaded.document;
    assert_eq!(
        [[0, 1], [1, 2], [0, 2]].map(|[a, b]| document.edge_node(a, b)),
        [[1.0, 0.0, 0.0], [1.1, 1.1, 0.0], [0.0, 1.0, 0.0]]
    );
    assert_eq!(
        (document.points.len(), label(&document, 2, 0).tag, document.cells().data[0].values[0]),
        (3, 8, 0.5)
    );
    assert!(loaded.warnings[0].starts_with("6 nodes do not have the 1 attributes"));
}

#[test]
fn tetgen_has_its_own_order_of_mid_edge_nodes_and_puts_them_before_markers() {
    let text = "10 3 0 0\n1 0 0 0\n2 2 0 0\n3 0 2 0\n4 0 0 2\n5 0 1 1\n6 0 0 1\n7 1 0 0\n8 1 1 0\n9 1 0 1\n10 0 1 0
        \x0C1 10 0\n1 1 2 3 4 5 6 7 8 9 10\n\x0C1 1\n1 1 2 3 8 10 7 -4 1 -1\n";
    let document = parse(Format::NodeEle, text).unwrap().document;
    assert_eq!(
        document.mid_edges.points,
        [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0], [1, 0, 1], [0, 1, 1]]
            .map(|point| point.map(f64::from))
    );
    assert_eq!(tagged(&document, 2), [(vec![0, 1, 2], -4)]);
}

#[test]
fn off_may_have_colours_and_no_space_after_its_keyword() {
    let loaded = parse(
        Format::Off,
        "COFF3 2 0\n0 0 0 9 9 9 1\n1 0 0 9 9 9 1\n1 1 0 9 9 9 1\n3 0 1 2 6\n3 2 1 0 .5 .5 .5\n",
    )
    .unwrap();
    assert_eq!(loaded.document.points, SQUARE[..3]);
    assert_eq!(tagged(&loaded.document, 2), [(vec![0, 1, 2], 6), (vec![2, 1, 0], 0)]);
    assert!(loaded.warnings[0].contains("colours"));
}

#[test]
fn legacy_vtk_attributes_become_fields() {
    let text = "# vtk DataFile Version 3.0\nASCII is my title\nASCII\nDATASET UNSTRUCTURED_GRID\nFIELD f 2\nTIME 1 1 double\n3\nby 1 1 string\nme
        POINTS 3 float\n0 0 0 1 0 0 1 1 0\nMETADATA\nCOMPONENT_NAMES\nx\n\n\nINFORMATION 0\n\nCELLS 1 4\n3 0 1 2\nCELL_TYPES 1\n5
        CELL_DATA 1\nSCALARS material int\nLOOKUP_TABLE default\n12\nTENSORS s float\n1 2 3 4 5 6 7 8 9
        POINT_DATA 3\nSCALARS wall%20heat double 2\n1 2 3 4 5 nan\nVECTORS u float\n1 0 0 1 0 0 1 0 0";
    let loaded = parse(Format::Vtk, text).unwrap();
    let document = loaded.document;
    let fields: Vec<_> = document
        .point_data
        .iter()
        .chain(&document.cells().data)
        .map(|field| (&*field.name, field.width))
        .collect();
    assert_eq!(fields, [("wall heat", 2), ("u", 3), ("s", 9)]);
    assert_eq!(
        (label(&document, 2, 0).tag, document.catalog.tag_array.as_deref()),
        (12, Some("material"))
    );
    assert_eq!(loaded.warnings.len(), 2);
}

#[test]
fn vtu_pieces_are_joined() {
    let piece = r#"<Piece NumberOfPoints="3" NumberOfCells="1"><Points><DataArray type="Float32" NumberOfComponents="3">0 0 0 1 0 0 1 1 0</DataArray></Points>
        <Cells><DataArray type="Int32" Name="connectivity">0 1 2</DataArray><DataArray type="Int32" Name="offsets"><![CDATA[3]]></DataArray>
        <DataArray type="UInt8" Name="types">5<InformationKey>7</InformationKey></DataArray></Cells></Piece>"#;
    let loaded = parse(
        Format::Vtu,
        format!("<VTKFile><UnstructuredGrid>{piece}{piece}</UnstructuredGrid></VTKFile>"),
    )
    .unwrap();
    assert_eq!(loaded.document.cells().vertices, [0, 1, 2, 3, 4, 5]);
    assert!(loaded.warnings[0].contains("2 pieces"));
}

#[test]
fn keeping_only_simplices_keeps_only_their_faces() {
    let text = "MeshVersionFormatted 2 Dimension 2 Vertices 5\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n2 0 0
        Edges 2\n1 2 1\n2 5 2\nQuadrilaterals 1\n1 2 3 4 1\nTriangles 1\n2 5 3 1\nEnd";
    assert_eq!(parse(Format::Medit, text).unwrap_err().kind(), ErrorKind::MixedCells);
    let kept = formats::read_bytes(
        text.as_bytes(),
        Format::Medit,
        &ReadOptions { only_simplices: true, ..Default::default() },
    )
    .unwrap();
    assert_eq!((kept.document.points.len(), tagged(&kept.document, 1)), (5, vec![(vec![1, 4], 2)]));
    assert_eq!(kept.warnings.len(), 2);
}

const LEGACY_TRIANGLE: &str = "# vtk DataFile Version 4.2\n\nASCII\nDATASET POLYDATA
    POINTS 3 float\n0 0 0 1 0 0 1 1 0\nPOLYGONS 1 4\n3 0 1 2\n";

#[test]
fn names_in_legacy_vtk_may_look_like_comments() {
    for name in ["u#1", "#u", "#", "a//b", "//a", "METADATA#1", "NULL_ARRAY#1"] {
        let text = format!(
            "{LEGACY_TRIANGLE}POINT_DATA 3\nSCALARS {name} float # a remark\n1 2 3
            CELL_DATA 1\nFIELD {name} 2 # a remark\n# 1 more\n{name} 1 1 int\n4 // 2 more
            {name}2 1 1 int\n5\n# the end"
        );
        let document = parse(Format::Vtk, text).unwrap().document;
        let fields = document.point_data.iter().chain(&document.cells().data);
        let fields: Vec<_> = fields.map(|field| (field.name.clone(), field.values[0])).collect();
        assert_eq!(fields, [(name.into(), 1.0), (name.into(), 4.0), (format!("{name}2"), 5.0)]);
    }
}

#[test]
fn messages_do_not_show_binary_data() {
    for junk in [&b"?\xF0\0\0"[..], b"ab,1\x01\x99", b"?\xC9\x99\x9A"] {
        for start in ["", "POINT_DATA ", "POINT_DATA 3 SCALARS u "] {
            let bytes = [LEGACY_TRIANGLE.as_bytes(), start.as_bytes(), junk].concat();
            let message = parse(Format::Vtk, bytes).unwrap_err().to_string();
            assert!(message.contains("binary data") && !message.contains('"'), "{message}");
        }
    }
}

#[test]
fn legacy_vtk_may_have_group_names_before_its_points() {
    let text = LEGACY_TRIANGLE.replace("POINTS", "FIELD FieldData 1\nsteel 1 2 int\n7 2\nPOINTS");
    let loaded = parse(Format::Vtk, text + "CELL_DATA 1\nFIELD FieldData 1\ntag 1 1 int\n7");
    assert_eq!(loaded.unwrap().document.catalog.name(2, 7), Some("steel"));
}

#[test]
fn cells_that_touch_but_share_no_point_give_a_warning() {
    for (points, cell, warns) in [
        ("0 0 0\n1 1 0\n0 1 0", "3 4 5", true),
        // A slit from the common corner, and two islands.
        ("0 0 0\n1 1 0\n0 1 0", "0 4 5", false),
        ("5 0 0\n6 1 0\n5 1 0", "3 4 5", false),
    ] {
        let text = format!("OFF\n6 2 0\n0 0 0\n1 0 0\n1 1 0\n{points}\n3 0 1 2\n3 {cell}\n");
        let warnings = parse(Format::Off, text).unwrap().warnings;
        assert_eq!(warnings.concat().contains("its own copies"), warns, "{points} {cell}");
    }
}

#[test]
fn a_name_in_vtu_may_have_a_bare_ampersand() {
    let with = |name: &str| {
        let text = format!(
            r#"<VTKFile><UnstructuredGrid><Piece><Points><DataArray type="Float32">0 0 0 1 0 0 1 1 0</DataArray></Points>
            <Cells><DataArray type="Int32" Name="connectivity">0 1 2</DataArray><DataArray type="Int32" Name="offsets">3</DataArray>
            <DataArray type="UInt8" Name="types">5</DataArray></Cells>
            <CellData><DataArray type="Float32" Name="{name}">1</DataArray></CellData></Piece></UnstructuredGrid></VTKFile>"#
        );
        parse(Format::Vtu, text)
    };
    for (written, name, warnings) in
        [("a <&> b", "a <&> b", 1), ("R&D; x", "R&D; x", 1), ("R&amp;D", "R&D", 0)]
    {
        let Loaded { document, warnings: given, .. } = with(written).unwrap();
        assert_eq!((&*document.cells().data[0].name, given.len()), (name, warnings));
    }
    assert!(with(r#"the "hot" end"#).unwrap_err().to_string().ends_with("for a quotation mark"));
}
