//! What VTK and other programs write in its formats. The values are those that VTK 9.7 reads.

use bisectra_cli::formats::{self, Document, ErrorKind, Format, Loaded, Place};

use crate::common::resaved::{encodings, layouts};
use crate::fixtures::{parse, tagged};

const POINTS: &str = "# vtk DataFile Version 4.2\nsample\nASCII\nDATASET POLYDATA
POINTS 5 float\n0 0 0 0 1 0 1 0 0 1 1 0 2 0 0\n";
const TRIANGLES: &str = "POLYGONS 2 8\n3 0 1 2\n3 2 1 3\n";

fn polydata(sections: &str) -> formats::Result<Loaded> {
    parse(Format::Vtk, format!("{POINTS}{sections}"))
}

/// Two triangles on five points, and then `data`.
fn text(data: &str) -> formats::Result<Loaded> {
    polydata(&format!("{TRIANGLES}{data}"))
}

/// The same in binary.
fn binary(data: &[u8]) -> formats::Result<Loaded> {
    let points = [0_u8, 0, 0, 0, 1, 0, 1, 0, 0, 1, 1, 0, 2, 0, 0];
    let cells = [3, 0, 1, 2, 3, 2, 1, 3].map(i32::to_be_bytes).concat();
    let start = b"# vtk DataFile Version 4.2\n\nBINARY\nDATASET POLYDATA\nPOINTS 5 char\n";
    parse(Format::Vtk, [start, &points[..], b"\nPOLYGONS 2 8\n", &cells, b"\n", data].concat())
}

/// One cell on all five points, and then `data`.
fn xml(cell_type: u8, data: &str) -> formats::Result<Loaded> {
    let text = format!(
        r#"<VTKFile><UnstructuredGrid><Piece>
        <Points><DataArray type="Float32">0 0 0 0 1 0 1 0 0 1 1 0 2 0 0</DataArray></Points>
        <Cells><DataArray type="Int32" Name="connectivity">0 1 2 3 4</DataArray>
        <DataArray type="Int32" Name="offsets">5</DataArray>
        <DataArray type="UInt8" Name="types">{cell_type}</DataArray></Cells>
        {data}</Piece></UnstructuredGrid></VTKFile>"#
    );
    parse(Format::Vtu, text)
}

fn tags(document: &Document) -> Vec<i32> {
    document.tags(2).collect()
}

fn point_fields(document: &Document) -> Vec<&str> {
    document.point_data.iter().map(|field| &*field.name).collect()
}

#[test]
fn cell_data_follows_vtks_order_whatever_that_of_the_sections() {
    let mut sections =
        ["VERTICES 1 2\n1 4\n", "LINES 1 3\n2 0 1\n", TRIANGLES, "TRIANGLE_STRIPS 1 4\n3 2 3 4\n"];
    for turn in 0..8 {
        let data = "CELL_DATA 5\nSCALARS material int\n1 2 3 4 5";
        let document = polydata(&(sections.concat() + data)).unwrap().document;
        assert_eq!(tagged(&document, 0), [(vec![4], 1)]);
        assert_eq!(tagged(&document, 1), [(vec![0, 1], 2)]);
        assert_eq!(document.cells().vertices, [0, 1, 2, 2, 1, 3, 2, 3, 4]);
        assert_eq!(tags(&document), [3, 4, 5]);
        if turn == 3 { sections.reverse() } else { sections.rotate_left(1) }
    }
}

#[test]
fn strips_become_triangles_with_their_data_and_numbers() {
    let loaded = polydata(
        "TRIANGLE_STRIPS 2 12\n4 0 1 2 3\n6 3 3 3 2 4 4
        CELL_DATA 2\nSCALARS material int\n7 8\nSCALARS u float 2\n1 2 3 4",
    )
    .unwrap();
    let cells = loaded.document.cells();
    assert_eq!(cells.vertices, [0, 1, 2, 2, 1, 3, 3, 2, 4]);
    assert_eq!(tags(&loaded.document), [7, 7, 8]);
    assert_eq!(cells.data[0].values, [1.0, 2.0, 1.0, 2.0, 3.0, 4.0]);
    assert_eq!([0, 1, 2].map(|cell| loaded.numbers.element(cell)), [0, 0, 1]);
    assert!(loaded.warnings[0].starts_with("left out 3 triangles without area"));
    assert_eq!(xml(6, "").unwrap().document.cells().vertices, [0, 1, 2, 2, 1, 3, 2, 3, 4]);
}

#[test]
fn a_long_strip_cannot_multiply_wide_data() {
    let (nodes, values) = ("0 1 2 ".repeat(2000), "1 ".repeat(6000));
    let sections =
        format!("TRIANGLE_STRIPS 1 6001\n6000 {nodes}\nCELL_DATA 1\nSCALARS u int 6000\n{values}");
    assert_eq!(polydata(&sections).unwrap_err().kind(), ErrorKind::TooLarge);
}

#[test]
fn bezier_cells_are_named() {
    for (cell_type, name) in
        [(75, "curves"), (76, "triangles"), (78, "tetrahedra"), (81, "pyramids")]
    {
        let error = xml(cell_type, "").unwrap_err();
        assert!(error.to_string().starts_with(&format!("Bezier {name}")), "{error}");
    }
}

#[test]
fn colour_scalars_are_bytes() {
    for loaded in [
        text("CELL_DATA 2\nCOLOR_SCALARS material 1\n0.00392157 0.996078"),
        binary(b"CELL_DATA 2\nCOLOR_SCALARS material 1\n\x01\xFE\n"),
    ] {
        assert_eq!(tags(&loaded.unwrap().document), [1, 254]);
    }
    for (written, values, integer) in [
        ("0 .5 1 .1 .999 .3", [0.0, 128.0, 255.0, 26.0, 255.0, 77.0], true),
        // These are no fractions, and VTK would wrap them around.
        ("0 .5 1 2 255 -1", [0.0, 0.5, 1.0, 2.0, 255.0, -1.0], false),
    ] {
        let document =
            text(&format!("CELL_DATA 2\nCOLOR_SCALARS c 3\n{written}")).unwrap().document;
        let field = &document.cells().data[0];
        assert_eq!((&field.values[..], field.integer), (&values[..], integer));
    }
}

#[test]
fn arrays_with_names_of_many_meanings_are_no_tags() {
    for name in ["Label", "cell_scalars"] {
        let document = text(&format!("CELL_DATA 2\nScalars {name} int 1\n3 4")).unwrap().document;
        assert_eq!((tags(&document), &*document.cells().data[0].name), (vec![0, 0], name));
    }
}

#[test]
fn a_field_without_any_value_stays_on_the_cells() {
    let document = text("CELL_DATA 2\nSCALARS error double\nnan nan").unwrap().document;
    assert_eq!(document.cells().data[0].name, "error");
    assert!(document.facets().data.is_empty());
}

#[test]
fn bits_are_whole_numbers() {
    let array = |format: &str, content: &str| {
        let array = format!(r#"type="Bit" Name="b" NumberOfComponents="2" format="{format}""#);
        xml(6, &format!("<PointData><DataArray {array}>{content}</DataArray></PointData>"))
    };
    for loaded in [
        text("POINT_DATA 5\nFIELD f 1\nb 2 5 bit\n1 0 1 1 0 0 0 1\n1 0"),
        binary(b"POINT_DATA 5\nSCALARS b bit 2\nLOOKUP_TABLE default\n\xB1\x80\n"),
        array("ascii", "1 0 1 1 0 0 0 1 1 0"),
        array("binary", "AgAAALGA"),
    ] {
        let field = loaded.unwrap().document.point_data.remove(0);
        assert_eq!(field.values, [1, 0, 1, 1, 0, 0, 0, 1, 1, 0].map(f64::from));
        assert!(field.integer);
    }
    let warnings = array("binary", "AQAAALE=").unwrap().warnings;
    assert_eq!(warnings, ["the array \"b\" holds bits that cannot be read and was left out"]);
}

#[test]
fn an_array_that_cannot_be_kept_is_named_and_the_next_is_read() {
    for array in [
        &b"PEDIGREE_IDS s string\n\xC2#a\xC0\xC6POINTS\xC2//\xC3x y\nFIELD f 1\n"[..],
        b"FIELD f 2\ns 1 5 variant\n6 1\n13 5\n13 int\n0 \n13 a%20b#c\n",
        b"FIELD f 2\ns 2 5 bit\n\xB1\n",
    ] {
        let loaded = binary(&[b"POINT_DATA 5\n", array, b"u 1 5 bit\n\xB0\n"].concat()).unwrap();
        assert_eq!(point_fields(&loaded.document), ["u"]);
        assert_eq!(loaded.document.point_data[0].values, [1.0, 0.0, 1.0, 1.0, 0.0]);
        assert!(matches!(&loaded.warnings[..], [only] if only.starts_with("the array \"s\"")));
    }
}

const SIDE_DATA: &str = "CELL_DATA 2
COLOR_SCALARS material 1\n0.027451 0.0313725
METADATA\nCOMPONENT_NAMES\nDATA\n
FIELD FieldData 2
d 3 2 double\n1 2 3 4 5 6
METADATA\nCOMPONENT_NAMES\n\na%20b#\n\nINFORMATION 3
NAME LIST LOCATION me\nDATA 3\np%20q\n\nPOINTS
NAME EMPTY LOCATION me\nDATA \nNAME NUMBER LOCATION me\nDATA 300\n
NAME 1 2 int\n7 8
POINT_DATA 5
PEDIGREE_IDS s string\n#a\n\nMETADATA\n\n\n
VECTORS u float\n1 2 3 1 2 3 1 2 3 1 2 3 1 2 3
METADATA\nINFORMATION 0\n
FIELD FieldData 6
spaced 1 5 string\npoints of view\nb\nc\nd\ne f
empty 1 5 string\n\n\n\n\n\n
#1 1 5 bit\n1 0 1 0 1
v 1 5 variant\n6 1\n13 a%20b\n13 \n0 \n11 2.5
NULL_ARRAY
2 1 5 int\n1 2 3 4 5
";

#[test]
fn saved_again_strings_and_metadata_give_the_same_document() {
    let clean = format!("{POINTS}{TRIANGLES}{SIDE_DATA}");
    let Loaded { document, warnings, .. } = parse(Format::Vtk, &clean).unwrap();
    assert_eq!((tags(&document), document.cells().data.len()), (vec![7, 8], 2));
    assert_eq!(point_fields(&document), ["u", "#1", "2"]);
    let named: Vec<_> = warnings.iter().filter_map(|warning| warning.split('"').nth(1)).collect();
    assert_eq!(named, ["material", "d", "s", "spaced", "empty", "v"]);

    let dense: Vec<_> = clean.lines().filter(|line| !line.is_empty()).collect();
    let dense = vec![("no blank lines", dense.join("\n").into())];
    for (change, bytes) in [encodings(&clean), layouts(&clean), dense].concat() {
        let copy = parse(Format::Vtk, bytes).unwrap_or_else(|error| panic!("{change}: {error}"));
        assert_eq!((&copy.document, &copy.warnings), (&document, &warnings), "{change}");
    }
}

#[test]
fn a_damaged_header_after_strings_or_metadata_is_never_passed_in_silence() {
    let damaged = "SCALAR u float\n1 2 3 4 5\n";
    for (before, said) in [
        ("METADATA\nINFORMATION 0\n\n", "expected a keyword"),
        ("METADATA\nINFORMATION 0\n", "unknown lines"),
        ("PEDIGREE_IDS s string\na\n\n\n\n\n", "write each space as %20"),
    ] {
        let message = match text(&format!("POINT_DATA 5\n{before}{damaged}")) {
            Ok(loaded) => loaded.warnings.concat(),
            Err(error) => error.to_string(),
        };
        assert!(message.contains(said) && message.contains("\"SCALAR"), "{message}");
    }
}

#[test]
fn component_names_in_vtu_give_a_warning() {
    let data = r#"<CellData><DataArray type="Float64" Name="s" NumberOfComponents="2"
        ComponentName1="S22">1 2</DataArray></CellData>"#;
    let warnings = xml(6, data).unwrap().warnings;
    assert_eq!(warnings, ["the names of the components of \"s\" were left out"]);
}

#[test]
fn an_array_of_the_wrong_length_is_named_with_its_counts() {
    for (arrays, found) in [
        ("SCALARS u float 2\n1 2 3\nSCALARS v float\n1 2", 3),
        ("SCALARS u float 2\n1 2 3 4 5\nSCALARS v float\n1 2", 5),
        ("FIELD f 2\nu 2 2 int\n1 2 3\nv 1 2 int\n1 2", 3),
        ("FIELD f 2\nu 2 2 variant\n6 1\nv 1 2 int\n1 2", 1),
        ("FIELD f 1\nu 2 2 string\na\nb\n", 2),
        ("COLOR_SCALARS u 2\n1 0 1", 3),
    ] {
        let error = text(&format!("CELL_DATA 2\n{arrays}")).unwrap_err();
        let cause = format!("the array \"u\" has {found} values, not 4 (2 for each of 2 rows)");
        assert!(error.to_string().contains(&cause), "{error}");
        assert!(matches!(error.place(), Some(Place::Line(12..))), "{error}");
    }
    let error = binary(b"CELL_DATA 2\nSCALARS u short\n\0\x01\0").unwrap_err().to_string();
    assert!(
        error.contains("\"u\" has 1 values, not 2") && error.ends_with("cut short?"),
        "{error}"
    );
}
