//! `mesh` and `terrain`, and the files that only they read.

use bisectra_cli::formats::{HeightGrid, Plan};
use serde_json::{Value, json};

use crate::common::{close, measures_by_tag, public_meshes, sample};
use crate::shell::Shell;

const SQUARE: &str = "4 2\n1 0 0\n2 4 0\n3 4 4\n4 0 4\n";

fn shell() -> Shell {
    let shell = Shell::new();
    for name in ["dam.poly", "frame.lepp", "hills.asc"] {
        shell.copy(&sample(name));
    }
    shell
}

fn number(figures: &Value, name: &str) -> f64 {
    figures[name].as_f64().unwrap()
}

#[test]
fn a_polygon_keeps_its_regions_and_markers_and_can_be_bisected() {
    let shell = shell();
    let figures = shell.json("mesh dam.poly --min-angle 30 -o dam.msh");
    let measures = measures_by_tag(&shell.read("dam.msh"));
    for (key, measure) in [((2, 1), 1440.0), ((2, 2), 811.0), ((2, 3), 200.0), ((1, 5), 12.0)] {
        assert!(close(measures[&key].1, measure), "{key:?}");
    }
    assert!(measures[&(2, 3)].0 >= 50, "the clay's bound on the area");
    let flaws = figures["unimproved"].as_array().unwrap();
    assert!(flaws.len() >= 2 && flaws.iter().all(|flaw| flaw["reason"] == "sharp corner"));

    assert_eq!(shell.json("mesh dam.poly --min-angle 30 -o dam.bsx")["cells"], figures["cells"]);
    assert!(close(number(&shell.json("refine dam.bsx --tag 3"), "measure"), 2451.0));
    for options in ["--precision f32", "--rule centroid", "--divide-and-conquer", "--size 1+x/9"] {
        let figures = shell.json(&format!("mesh dam.poly --min-angle 20 {options}"));
        assert!(number(&figures, "min_angle") > 19.999 && figures["conforming"] == true);
    }
}

#[test]
fn control_volumes_are_written_and_sum_to_the_area() {
    let shell = shell();
    assert_eq!(shell.json("mesh dam.poly --nonobtuse -o dam.vtu")["obtuse_facets"], 0);
    let volumes = shell.read("dam.vtu").point_data.remove(0).values;
    assert!(volumes.iter().all(|&volume| volume > 0.0) && close(volumes.iter().sum(), 2451.0));
}

#[test]
fn points_commands_and_meshes_are_meshed() {
    let shell = shell();
    shell.put("square.node", format!("{}5 4 4\n", SQUARE.replacen('4', "5", 1)));
    shell.expect("mesh square.node -o out.ele", 0, &["5 into 3"]);
    assert_eq!(shell.cells("mesh out.ele"), 2);
    assert!(shell.cells("mesh out.ele --max-area 1 -o out.off") >= 16);
    shell.put("square.poly", "0 2 0 0\n3 0\n1 1 2\n2 2 3\n3 3 1\n0\n");
    assert_eq!(shell.json("mesh square.poly")["measure"], 8.0);

    let figures = shell.json("mesh frame.lepp");
    assert!(close(number(&figures, "measure"), 36.0) && number(&figures, "min_angle") > 29.999);
    let again = "Reset\nouter 4 4 5 6 7\nTriangulate INC\n";
    shell.put("again.txt", [shell.bytes("frame.lepp"), again.into()].concat());
    assert_eq!(shell.json("mesh again.txt")["measure"], 24.0);
}

#[test]
fn points_and_segments_are_inserted_into_a_mesh() {
    let shell = shell();
    shell.put("square.node", SQUARE);
    shell.json("mesh square.node -o square.msh");
    let figures = shell.json("mesh square.msh --insert-point 2,2 --insert-point 4,4");
    assert_eq!([&figures["vertices"], &figures["cells"]], [5, 4]);
    assert!(close(number(&figures, "mean_min_angle"), 45.0));
    assert!(close(number(&figures, "mean_max_angle"), 90.0));

    shell.put("lines.poly", "2 2 0 1\n1 1 0.5 9\n2 1 3.5 0\n1 1\n1 1 2 8\n0\n");
    let line = "mesh square.msh --insert lines.poly --insert-segment 0,1,4,1,7 -o cut.msh";
    shell.expect(line, 1, &["crosses the constrained edge", "--split-crossings"]);
    shell.put("far.poly", "1 2 0 0\n1 9 9\n0 0\n0\n");
    shell.expect("mesh square.msh --insert far.poly", 1, &["far.poly: the point (9, 9"]);
    let figures = shell.json(&format!("{line} --split-crossings --min-angle 30"));
    assert!(number(&figures, "min_angle") > 29.999 && close(number(&figures, "measure"), 16.0));
    let cut = shell.read("cut.msh");
    let measures = measures_by_tag(&cut);
    assert!(close(measures[&(1, 7)].1, 4.0) && close(measures[&(1, 8)].1, 3.0));
    assert!(cut.tags(0).eq([9]));

    shell.expect("mesh square.msh --insert-point -1,2", 1, &["-1", "outside the mesh"]);
    shell.expect("mesh square.msh --insert-point 1,nan", 2, &["2 numbers"]);
    shell.expect("mesh square.msh --insert-segment 0,0,1,1,0.5", 2, &["whole number"]);
    shell.expect("mesh square.msh --insert square.msh", 1, &["square.msh", ".poly"]);
}

#[test]
fn frozen_edges_are_not_split() {
    let shell = shell();
    shell.put("square.node", SQUARE);
    let line = "mesh square.node --insert-segment 0,1,4,1,7 --max-area 0.1 -o cut.msh";
    let pieces = || measures_by_tag(&shell.read("cut.msh"))[&(1, 7)].0;
    assert!(shell.json(line)["unimproved"] == json!([]) && pieces() > 4);
    let figures = shell.json(&format!("{line} --frozen 7"));
    assert!(figures["unimproved"][0]["reason"] == "frozen edge" && pieces() == 1);
    shell.expect(&format!("{line} --frozen 8"), 1, &["no facet has the tag"]);
}

/// The five points of Valenzuela's example make the triangles 3 0 2, 1 4 0 and 1 0 3.
#[test]
fn a_mesh_is_inspected() {
    let shell = shell();
    shell.put("five.node", "5 2\n0 61 17\n1 -23 -95\n2 55 60\n3 -77 4\n4 57 -114\n");
    let figures = shell.json("mesh five.node --locate 13,27 --locate 30,-60 --crossed-edges 2,4");
    assert!((number(&figures, "mean_min_angle") - (17.607 + 35.121 + 47.749) / 3.0).abs() < 1e-3);
    let places = &figures["located"];
    assert_eq!(places[0]["path"], json!([[2, 3]]));
    assert_eq!(places[1]["path"], json!([[0, 1]]));
    let weights = places[0]["weights"].as_array().unwrap();
    assert!(weights.iter().all(|weight| close(weight.as_f64().unwrap(), 1.0 / 3.0)));
    assert_eq!(figures["crossed_edges"][0]["edges"], json!([[0, 3], [0, 1]]));
    shell.expect("mesh five.node --locate 99,0", 1, &["outside the mesh"]);
    shell.expect("mesh five.node --crossed-edges 0,5", 1, &["vertex 5"]);

    shell.json("mesh five.node --min-angle 30 --rule midpoint --step-at 13,27 -o step.off");
    // The corner at vertex 2 is acute, so 2-3 is split at twice the length of 2-0.
    let [[x, y, _]] = shell.read("step.off").points[5..] else { panic!("not one new vertex") };
    let share = 2.0 * f64::hypot(6.0, 43.0) / f64::hypot(132.0, 56.0);
    assert!(close(x, 55.0 - 132.0 * share) && close(y, 60.0 - 56.0 * share));
    assert_eq!(shell.json("mesh five.node --min-angle 30 --step-at 30,-60")["vertices"], 5);

    shell.put("kite.off", "OFF\n4 2 0\n0 0 0\n4 -1 0\n8 0 0\n4 1 0\n3 0 1 2\n3 0 2 3\n");
    assert_eq!(shell.json("mesh kite.off -o flipped.off")["flips"], 1);
    assert_eq!(shell.json("mesh flipped.off")["flips"], 0);
}

#[test]
fn faults_are_told_in_the_files_own_numbers() {
    let shell = shell();
    shell.put("open.poly", format!("{SQUARE}2 0\n7 1 2\n8 2 3\n0\n"));
    shell.expect("mesh open.poly", 1, &["open.poly", "segment 7", "--convex-hull"]);
    assert_eq!(shell.cells("mesh open.poly --convex-hull"), 2);
    shell.put("cross.poly", format!("{SQUARE}2 0\n1 1 3\n2 2 4\n0\n"));
    let words = ["segment 2 (from vertex 2 to 4) crosses segment 1", "--split-crossings"];
    shell.expect("mesh cross.poly --convex-hull", 1, &words);
    assert_eq!(shell.cells("mesh cross.poly --convex-hull --split-crossings"), 4);
    shell.put("stray.poly", format!("{SQUARE}1 0\n1 1 9\n"));
    shell.expect("mesh stray.poly", 1, &["stray.poly", "7", "no vertex 9"]);
    shell.expect("mesh dam.poly --min-angle 40", 2, &["0 to 35"]);
    shell.expect("mesh dam.poly --size x-50", 1, &["--size is"]);
    shell.expect("mesh bracket.msh", 1, &["no mesh of triangles"]);
    shell.expect("terrain hills.asc", 2, &["--tolerance"]);
}

#[test]
fn a_stopped_run_writes_a_valid_mesh() {
    let shell = shell();
    for limit in ["0.01 --memory 200K", "0.01 --budget 500", "1e-12"] {
        shell.expect(&format!("mesh dam.poly -o part.msh --max-area {limit}"), 3, &["stopped"]);
        assert!(close(number(&shell.json("info part.msh"), "measure"), 2451.0));
    }
    shell.expect("terrain hills.asc --tolerance 0 --budget 100 -o part.off", 3, &["stopped"]);
    assert!(shell.cells("info part.off") < 200);
}

#[test]
fn no_part_of_a_file_makes_a_reader_panic() {
    let shell = shell();
    let (poly, commands) = (shell.bytes("dam.poly"), shell.bytes("frame.lepp"));
    let no_nodes = || Ok(Plan::default());
    let whole = (0..poly.len()).filter_map(|end| Plan::from_poly(&poly[..end], no_nodes).ok());
    assert!(whole.map(|plan| plan.segments.len()).all(|count| count == 19));
    assert!((0..commands.len()).any(|end| Plan::from_commands(&commands[..end]).is_err()));
    let grid = shell.bytes("hills.asc");
    assert!((0..400).all(|end| HeightGrid::from_text(&grid[..end]).is_err()));
}

#[test]
fn a_terrain_lies_where_its_header_says_and_meets_its_goal() {
    let shell = shell();
    shell.put("tiny.asc", "NCOLS 2\nNROWS 2\nXLLCORNER 10\nYLLCENTER 20\nDX 2\nDY 4\nnan 2\n3 4\n");
    shell.json("terrain tiny.asc --tolerance 0 -o tiny.off");
    assert_eq!(
        shell.read("tiny.off").points,
        [[11.0, 20.0, 3.0], [13.0, 20.0, 4.0], [13.0, 24.0, 2.0]]
    );

    for options in ["", "--precision f32", "--tile-borders", "--placement terminal-edge"] {
        let figures =
            shell.json(&format!("terrain hills.asc --tolerance 2 {options} -o hills.off"));
        assert!(number(&figures, "error") <= 2.0 && number(&figures, "vertices") < 400.0);
    }
    assert_eq!(shell.json("terrain hills.asc --max-vertices 60")["vertices"], 60);
    for line in ["hills.asc --tolerance 2", "hills.off --min-edge 2"] {
        assert!(
            number(&shell.json(&format!("terrain {line} --min-angle 20")), "min_angle") > 19.999
        );
    }
}

/// Nine by nine rough samples in degrees, from this column and row of a larger grid.
fn tile([east, south]: [u32; 2]) -> String {
    let height = |place: u32| ((east + place % 9).pow(2) * 7 + (south + place / 9).pow(3)) % 23;
    let heights: Vec<_> = (0..81).map(|place| height(place).to_string()).collect();
    let (x, y) = (7.1 + 0.1 * f64::from(east), 46.3 - 0.1 * f64::from(south + 8));
    format!("ncols 9\nnrows 9\nxllcenter {x:.1}\nyllcenter {y:.1}\ncellsize 0.1\n")
        + &heights.join(" ")
}

#[test]
fn tiles_with_one_origin_meet_bit_for_bit() {
    let shell = shell();
    let line = "terrain tile.asc --tolerance 6 --scale degrees --tile-borders -o tile.off";
    let side = |offset, axis: usize, outermost: fn(f64, f64) -> f64| {
        shell.put("tile.asc", tile(offset));
        shell.json(&format!("{line} --tile-origin 7.1,46.3"));
        let mut points = shell.read("tile.off").points;
        let edge = points.iter().map(|point| point[axis]).reduce(outermost);
        points.retain(|point| Some(point[axis]) == edge);
        points.sort_by(|a, b| a.partial_cmp(b).unwrap());
        assert!(points.len() > 2);
        points
    };
    assert_eq!(side([3, 5], 0, f64::max), side([11, 5], 0, f64::min));
    assert_eq!(side([3, 5], 1, f64::min), side([3, 13], 1, f64::max));
    for origin in ["7.15,46.3", "7.5,46.3", "7.1,40"] {
        shell.expect(&format!("{line} --tile-origin {origin}"), 1, &["whole number of cells"]);
    }
    shell.expect(line, 0, &["--tile-origin"]);
}

#[test]
fn break_lines_become_edges_with_their_markers() {
    let shell = shell();
    let header = "ncols 5\nnrows 5\nxllcenter 10\nyllcenter 20\ncellsize 1\n";
    let road = |x: f64| {
        let points = format!("4 2\n1 {x} 21\n2 13.8 24.1\n3 10 20\n4 12 20\n");
        shell.put("road.poly", points + "2 1\n1 1 2 7\n2 3 4 3\n0\n");
    };
    let line = "terrain flat.asc --tolerance 0 --scale 2 --break-lines road.poly -o flat.msh";
    road(10.2);
    for first in ["0", "nan"] {
        shell.put("flat.asc", format!("{header}{first}{}", " 0".repeat(24)));
        shell.json(line);
        let measures = measures_by_tag(&shell.read("flat.msh"));
        assert!(close(measures[&(1, 7)].1, 10.0) && close(measures[&(1, 3)].1, 4.0));
    }
    road(9.0);
    shell.expect(line, 1, &["road.poly", "vertex 1 lies outside the grid"]);
    road(10.0);
    shell.put("flat.asc", format!("{header}{} nan{}", " 0".repeat(15), " 0".repeat(9)));
    shell.expect(line, 1, &["vertex 1 lies in a cell with no data"]);
    shell.put("flat.asc", format!("{header}{} nan{}", " 0".repeat(7), " 0".repeat(17)));
    shell.json(line);
    assert!((2.0..9.0).contains(&measures_by_tag(&shell.read("flat.msh"))[&(1, 7)].1));
}

#[test]
fn public_files_are_meshed() {
    let (Some(folder), shell) = (public_meshes(), Shell::new()) else { return };
    for (name, area, most) in [("airfoil", 1.197_771_53, 842.0), ("la", 479.326_693_1, 1654.0)] {
        let name = shell.copy(&folder.join(format!("poly/{name}.poly")));
        let figures = shell.json(&format!("mesh {name} --min-angle 30"));
        assert!((number(&figures, "measure") / area - 1.0).abs() < 1e-7);
        assert!(number(&figures, "cells") < most);
    }
    shell.copy(&folder.join("poly/box.poly"));
    shell.expect("mesh box.poly", 1, &["--convex-hull"]);
    assert_eq!(shell.json("mesh box.poly --convex-hull --min-angle 30")["measure"], 8.0);

    shell.copy(&folder.join("terrain/srtm_colorado.asc"));
    let figures = shell.json("terrain srtm_colorado.asc --tolerance 10");
    assert!(number(&figures, "vertices") <= 7032.0 && number(&figures, "error") <= 10.0);
    let line = "terrain srtm_colorado.asc --max-vertices 99 --min-angle 9";
    shell.expect(line, 0, &["--scale degrees"]);
    let scaled = shell.json(&format!("{line} --scale degrees"));
    assert!((2.2e8..2.5e8).contains(&number(&scaled, "measure")), "17 km by 13 km");
}

#[test]
fn a_folded_mesh_is_refused() {
    let shell = Shell::new();
    shell.put("fold.off", "OFF\n4 2 0\n0 1.125 0\n1 0 0\n0 1 0\n1 1 0\n3 0 1 3\n3 0 3 2\n");
    for line in ["mesh --min-angle 30", "polygons --method polylla", "polygons --method cavity"] {
        shell.expect(&format!("{line} fold.off"), 1, &["cell 0", "over its neighbour"]);
    }
    assert_eq!(shell.json("refine fold.off --all")["conforming"], true);
}

#[test]
fn what_cannot_be_done_as_asked_is_said() {
    let shell = Shell::new();
    let outline = "3 2 0 0\n1 0 0\n2 1 0\n3 0 1\n3 0\n1 1 2\n2 2 3\n3 3 1\n0\n";
    shell.put("in.poly", format!("{outline}2\n1 0.2 0.2 5 0.1\n2 7 8 6 0.1\n"));
    let run = shell.expect("mesh in.poly", 0, &["the region at (7, 8) has no cells"]);
    assert!(!run.stderr.contains("0.2"));
    shell.expect("mesh in.poly --max-area 0.001 --budget 9", 3, &["start again from the input"]);

    // The missing height is the header's, printed with fewer digits.
    let header = "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n";
    let heights = "NODATA_value -3.4028234663852886e+38\n1 1 1\n1 1 -3.4028235e+38\n";
    shell.put("in.asc", format!("{header}{heights}"));
    assert_eq!(shell.json("terrain in.asc --tolerance 1")["measure"], 1.5);
    shell.expect("terrain in.asc --max-vertices 3", 0, &["over --max-vertices"]);
}
