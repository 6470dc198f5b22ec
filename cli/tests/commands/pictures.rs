//! `bisectra plot`.

use std::collections::BTreeMap;

use bisectra_cli::formats::{self, Document, Field, GroupName, ReadOptions};
use bisectra_cli::plot::{Colour, Drawing, Medium, Style, View};
use quick_xml::events::Event;
use tiny_skia::Pixmap;

use crate::meshes::{add, cube, square};
use crate::shell::Shell;

/// What an XML parser finds in an SVG file.
#[derive(Default)]
struct Picture {
    /// The corners and the fill of each polygon that has an outline.
    faces: Vec<(Vec<[f64; 2]>, String)>,
    texts: Vec<String>,
    lines: usize,
}

fn plot(shell: &Shell, arguments: &str) -> Picture {
    shell.expect(&format!("plot {arguments} -o a.svg"), 0, &[]);
    let svg = String::from_utf8(shell.bytes("a.svg")).unwrap();
    let (mut reader, mut picture) = (quick_xml::Reader::from_str(&svg), Picture::default());
    loop {
        match reader.read_event().unwrap() {
            Event::Eof => return picture,
            Event::Start(tag) if tag.name().0 == b"text" => {
                let raw = reader.read_text(tag.name()).unwrap();
                let raw = std::str::from_utf8(raw.as_ref()).unwrap();
                assert!(!raw.contains('<'), "{raw}");
                picture.texts.push(quick_xml::escape::unescape(raw).unwrap().into());
            }
            Event::Empty(tag) if tag.name().0 == b"polyline" => picture.lines += 1,
            Event::Empty(tag) if tag.try_get_attribute("stroke").unwrap().is_some() => {
                let [points, fill] = ["points", "fill"].map(|name| {
                    String::from_utf8(tag.try_get_attribute(name).unwrap().unwrap().value.into())
                        .unwrap()
                });
                let numbers: Vec<f64> =
                    points.split([' ', ',']).map(|n| n.parse().unwrap()).collect();
                assert!(numbers.iter().all(|number| (0.0..1200.0).contains(number)), "{points}");
                picture.faces.push((numbers.chunks(2).map(|xy| [xy[0], xy[1]]).collect(), fill));
            }
            _ => {}
        }
    }
}

fn area(corners: &[[f64; 2]]) -> f64 {
    let sides = corners.iter().zip(corners.iter().cycle().skip(1));
    sides.map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum::<f64>().abs() / 2.0
}

fn pixel(png: &[u8], x: u32, y: u32) -> Colour {
    let pixel = Pixmap::decode_png(png).unwrap().pixel(x, y).unwrap();
    Colour([pixel.red(), pixel.green(), pixel.blue()])
}

#[test]
fn each_tag_has_a_colour_over_its_share_of_the_area() {
    let shell = Shell::new();
    let picture = plot(&shell, "plate.msh");
    assert_eq!(picture.faces.len() as u64, shell.cells("info plate.msh"));
    assert_eq!(picture.texts, ["steel (1)", "aluminium (2)"]);
    let mut areas = BTreeMap::<_, f64>::new();
    picture
        .faces
        .iter()
        .for_each(|(corners, fill)| *areas.entry(fill).or_default() += area(corners));
    // The aluminium is 40 by 40, and the plate's 100 fill 1140 pixels.
    let aluminium = areas.values().copied().fold(f64::INFINITY, f64::min);
    assert!(areas.len() == 2 && (aluminium / (40.0_f64 * 11.4).powi(2) - 1.0).abs() < 1e-3);
}

#[test]
fn png_shows_what_svg_does() {
    let shell = Shell::new();
    let picture = plot(&shell, "plate.msh --colour quality");
    shell.expect("plot plate.msh --colour quality -o a.PNG", 0, &[]);
    let png = Pixmap::decode_png(&shell.bytes("a.PNG")).unwrap();
    for (corners, fill) in picture.faces {
        let [x, y] = [0, 1].map(|axis| corners.iter().map(|at| at[axis] / 3.0).sum::<f64>() as u32);
        let shown = png.pixel(x, y).unwrap();
        assert_eq!(Colour([shown.red(), shown.green(), shown.blue()]).to_string(), fill);
    }
}

#[test]
fn names_stay_text() {
    let (shell, name) = (Shell::new(), "</text><script>&amp; 'é' ]]>");
    let mut document = square(1, [0.0, 1.0]);
    document.catalog.labels[0] = formats::Label::from_tag(1);
    document.catalog.names.push(GroupName {
        dimension: 2,
        group: 1,
        name: format!("{name}\u{1}."),
    });
    document.point_data.push(Field::real("<b>&", 1, vec![1.0; 4]));
    shell.write("a.msh", &document);
    assert_eq!(plot(&shell, "a.msh").texts, [format!("{name} . (1)")]);
    assert_eq!(plot(&shell, "a.msh --field <b>&").texts, ["<b>&", "1"]);
}

#[test]
fn rounding_is_not_drawn_as_a_pattern() {
    let shell = Shell::new();
    let mut document = square(1, [0.0, 1.0]);
    for (difference, colours) in [(1e-13, 1), (1e-6, 2)] {
        document.elements[2].data = vec![Field::real("T", 1, vec![293.15, 293.15 + difference])];
        shell.write("a.vtu", &document);
        let mut fills =
            Vec::from_iter(plot(&shell, "a.vtu --field T").faces.into_iter().map(|it| it.1));
        fills.dedup();
        assert_eq!(fills.len(), colours);
    }
}

#[test]
fn a_solid_shows_the_sides_that_face_the_viewer() {
    let shell = Shell::new();
    shell.write("cube.vtu", &cube(4));
    for (options, squares) in [
        ("--no-cut", 3 * 16),
        ("--no-cut --view 140,-30", 3 * 16),
        ("", 16 + 2 * 8),
        ("--cut 'x > 0.25'", 16 + 2 * 4),
        ("--cut 'x > 0.5 && y < 0.5 && z > 0.5'", 3 * 16),
    ] {
        assert_eq!(
            plot(&shell, &format!("cube.vtu {options}")).faces.len(),
            2 * squares,
            "{options}"
        );
    }
    assert!(
        plot(&shell, "bracket.msh --colour facet-tag").texts.contains(&"bolt holes (12)".into())
    );
}

#[test]
fn a_small_face_covers_the_far_end_of_a_large_one() {
    let style = Style { width: 200, view: Some(View::PLAN), edges: false };
    for (height, is_seen) in [(2.0, true), (-1.0, false)] {
        let mut drawing = Drawing::default();
        let small =
            [[0.0, 9.0, height], [1.0, 9.0, height], [1.0, 10.0, height], [0.0, 10.0, height]];
        drawing.add_face(&small, Colour([255, 0, 0]));
        drawing.add_face(
            &[[0.0, 10.0, 0.0], [0.0, 0.0, 0.0], [20.0, 10.0, 20.0]],
            Colour([0, 0, 255]),
        );
        let Colour([red, _, blue]) = pixel(&drawing.render(Medium::Png, &style).unwrap(), 9, 9);
        assert_eq!(red > blue, is_seen);
    }
}

const HOUSE: &str = "OFF\n7 3 0\n0 0 0\n2 0 0\n2 2 0\n1 3 0\n0 2 0\n4 0 0\n4 2 0\n\
                     5 0 1 2 3 4 7\n3 2 6 3 8\n4 1 5 6 2 9\n";

#[test]
fn polygons_are_drawn_whole_with_their_tags_and_data() {
    let shell = Shell::new();
    shell.put("a.off", HOUSE);
    shell.put(
        "a.vtk",
        "# vtk DataFile Version 4.2\nhouse\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 7 float\n\
         0 0 0 2 0 0 2 2 0 1 3 0 0 2 0 4 0 0 4 2 0\nCELLS 3 15\n5 0 1 2 3 4\n3 2 6 3\n4 1 5 6 2\n\
         CELL_TYPES 3\n7 5 9\nCELL_DATA 3\nFIELD data 2\ntag 1 3 int\n7 8 9\nu 1 3 float\n1 2 3\n",
    );
    for name in ["a.off", "a.vtk"] {
        let picture = plot(&shell, name);
        assert_eq!(picture.texts, ["tag 7", "tag 8", "tag 9"]);
        assert_eq!(Vec::from_iter(picture.faces.iter().map(|face| face.0.len())), [3, 5, 4]);
        shell.expect(&format!("refine {name} --all"), 1, &["1 polygons and 1 quadrilaterals"]);
        assert_eq!(plot(&shell, &format!("{name} --only-simplices")).faces.len(), 1);
    }
    let options = ReadOptions { polygons: true, ..ReadOptions::default() };
    let loaded = formats::read(&shell.path("a.vtk"), &options).unwrap();
    assert_eq!(loaded.polygons.elements.data[0].values, [1.0, 3.0]);
    assert_eq!(loaded.document.cells().data[0].values, [2.0]);
}

#[test]
fn quality_has_the_colour_of_the_kernels_figure() {
    let shell = Shell::new();
    let points = vec![[0.0; 3], [3.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 0.5]];
    for dimension in [2, 3] {
        shell.write(
            "a.vtu",
            &Document::from_cells(points.clone(), dimension, (0..=dimension as u32).collect()),
        );
        let quality = shell.json("info a.vtu")["min_quality"].as_f64().unwrap();
        let expected = colorous::YELLOW_GREEN_BLUE.eval_continuous(0.04 + 0.76 * (1.0 - quality));
        // The facet in the plane z = 0 faces the lamp alike in both pictures.
        let mut drawing = Drawing::default();
        drawing.add_face(&points[..3], expected.into());
        let style = Style { view: Some("0,-90".parse().unwrap()), ..Style::default() };
        shell.expect("plot a.vtu --colour quality --view 0,-90 -o a.png", 0, &[]);
        let expected = pixel(&drawing.render(Medium::Png, &style).unwrap(), 600, 900);
        assert_eq!(pixel(&shell.bytes("a.png"), 600, 900), expected);
        assert_ne!(expected, Colour::PAPER);
    }
}

#[test]
fn scales_name_round_numbers_in_their_range() {
    let shell = Shell::new();
    shell.write("a.vtu", &square(1, [0.0, 1.0]));
    shell.json("refine a.vtu --ball 0,0,0 --rounds 3 -o a.bsx");
    assert_eq!(plot(&shell, "a.bsx --colour generation").texts, ["generation", "1", "2", "3"]);
    for (values, texts) in [
        ([0.07, 0.52], &["u", "0.1", "0.2", "0.3", "0.4", "0.5"][..]),
        ([f64::NAN, 3.0], &["u", "3", "no value"]),
        ([-1e308, 1e308], &["u", "-1e308", "-5e307", "0", "5e307", "1e308"]),
    ] {
        let mut document = square(1, [0.0, 1.0]);
        document.elements[2].data.push(Field::real("u", 1, values.into()));
        shell.write("a.vtu", &document);
        assert_eq!(plot(&shell, "a.vtu --field u").texts, texts);
    }
}

#[test]
fn tagged_edges_are_lines() {
    let shell = Shell::new();
    let picture = plot(&shell, "plate.msh --colour facet-tag");
    assert_eq!((picture.lines, picture.texts.len()), (shell.read("plate.msh").facets().len(), 5));
}

#[test]
fn untagged_faces_have_a_legend_and_look_unlike_the_first_tag_in_any_light() {
    let (shell, mut document) = (Shell::new(), cube(1));
    add(&mut document, &[4, 5, 7], formats::Label::from_tag(1));
    shell.write("a.vtu", &document);
    let picture = plot(&shell, "a.vtu --colour facet-tag --no-cut");
    assert_eq!(picture.texts, ["no tag", "tag 1"]);
    let red = |face: &(_, String)| u8::from_str_radix(&face.1[1..3], 16).unwrap();
    let mut reds: Vec<_> = picture.faces.iter().map(red).collect();
    reds.sort_unstable();
    assert!(reds[1] - reds[0] > 60, "{reds:?}");
}

#[test]
fn facets_of_no_cell_are_counted_in_a_warning() {
    let shell = Shell::new();
    for (mut document, corners, name) in
        [(cube(1), &[1, 2, 4][..], "triangles"), (square(1, [0.0, 1.0]), &[0, 3], "edges")]
    {
        add(&mut document, corners, formats::Label::from_tag(1));
        shell.write("a.vtu", &document);
        let warning = format!("1 listed {name} are part of no cell, and are not drawn");
        shell.expect("plot a.vtu --colour facet-tag -o a.svg", 0, &[&warning]);
    }
    shell.put("a.off", "OFF\n4 2 0\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n4 0 1 2 3\n2 3 0 5\n");
    for name in ["a.off", "bracket.msh"] {
        let run = shell.expect(&format!("plot {name} --colour facet-tag -o a.svg"), 0, &[]);
        assert_eq!(run.stderr, "");
    }
}

#[test]
fn any_scale_fills_the_picture() {
    let shell = Shell::new();
    for range in [[0.0, 1e-200], [-8e307, 8e307], [1e9, 1e9 + 1.0]] {
        shell.write("a.vtu", &square(1, range));
        let total: f64 = plot(&shell, "a.vtu").faces.iter().map(|face| area(&face.0)).sum();
        assert_eq!(total.sqrt().round(), 1020.0, "{range:?}");
    }
    shell.write("a.vtu", &square(1, [2.0, 2.0]));
    shell.expect("plot a.vtu --colour quality -o a.png", 0, &[]);
}

#[test]
fn what_cannot_be_drawn_is_explained() {
    let shell = Shell::new();
    shell.expect("plot plate.msh -o a.jpg", 2, &["use .svg or .png"]);
    shell.expect("plot plate.msh -o a.svg --colour generation", 2, &["only a snapshot"]);
    shell.expect("plot plate.msh -o a.svg --field u", 2, &["\"u\"; it has none"]);
    shell.expect("plot plate.msh -o a.svg --cut 1", 2, &["leaves no cell"]);
    shell.expect("plot plate.msh -o no/a.svg", 1, &["its folder does not exist"]);
    assert!(!shell.path("a.svg").exists());
}
