//! `bisectra polygons`.

use bisectra_cli::formats::{self, Loaded, ReadOptions};
use serde_json::Value;

use crate::common::{close, public_meshes, python_with, sample};
use crate::shell::Shell;

const ELL: &str = "6\n0 0\n4 0\n4 1\n1 1\n1 3\n0 3\n";

fn shell() -> Shell {
    let shell = Shell::new();
    shell.copy(&sample("dam.poly"));
    shell.copy(&sample("hook.off"));
    shell.put("ell.off", ELL);
    shell
}

fn measure(figures: &Value) -> f64 {
    figures["measure"].as_f64().unwrap()
}

fn read(shell: &Shell, name: &str) -> Loaded {
    let options = ReadOptions { polygons: true, ..ReadOptions::default() };
    formats::read(&shell.path(name), &options).unwrap()
}

#[test]
fn every_method_fills_an_outline_and_its_file_reads_back() {
    let shell = shell();
    for input in ["dam.poly", "hook.off"] {
        let area = measure(&shell.json(&format!("polygons {input}")));
        for method in [
            "polylla --min-angle 25",
            "cavity --max-area 20 --seeds angle-above=10",
            "voronoi",
            "voronoi --lattice 30,20 --pattern random --random-seed 4",
            "centroid-dual --lattice 20,20",
            "quadtree --capacity 2 --refine tree --edge-over 5 --level-gap 1",
            "point-quadtree --refine replication --disc 0,0,15",
            "random-quadtree --refine centroid --area-over 40",
            "kd-tree --refine longest-edge --edge-over 6",
        ] {
            let made = shell.json(&format!("polygons {input} --method {method} -o out.vtu"));
            assert!(close(measure(&made), area), "{input} {method}: {made}");
            assert!(made["selected"].is_null() || made["selected"] == 0, "{made}");
            assert_eq!(made["fingerprint"], shell.json("polygons out.vtu")["fingerprint"]);
        }
    }
}

#[test]
fn the_public_triangle_meshes_keep_their_area() {
    let (Some(folder), shell) = (public_meshes(), Shell::new()) else { return };
    for name in [
        "ex28.msh",
        "gridap_periodic.msh",
        "hybrid_triquad.msh",
        "internal.msh",
        "la.1.ele",
        "osteonT1_11.mesh",
        "smooth_2d.vtu",
    ] {
        let input = format!("'{}' --only-simplices", folder.join("tri").join(name).display());
        let triangles = shell.json(&format!("info {input}"));
        for method in ["polylla", "cavity", "centroid-dual", "voronoi"] {
            let made = shell.json(&format!("polygons {input} --method {method}"));
            assert!(close(measure(&made), measure(&triangles)), "{name} {method}: {made}");
            if matches!(method, "polylla" | "cavity") {
                let count = |figures: &Value, name: &str| figures[name].as_u64().unwrap();
                let cells = count(&made, "cells");
                assert_eq!(count(&made, "corners"), count(&triangles, "cells") + 2 * cells);
                assert!(cells < count(&triangles, "cells"), "{name} {method}");
            }
        }
    }
}

#[test]
fn a_veamy_file_has_nodes_edges_and_polygons_with_centroids() {
    let shell = shell();
    shell.put("two.off", "OFF\n5\n0 0\n2 0\n2 3\n0 3\n5 0\n2\n4 0 3 2 1\n3 1 4 2\n");
    shell.json("polygons two.off -o two.veamy");
    let expected = "5\n0 0\n2 0\n2 3\n0 3\n5 0\n6\n1 4\n4 2\n2 1\n0 1\n2 3\n3 0\n\
                    2\n3 1 4 2 3 1\n4 0 1 2 3 1 1.5\n";
    assert_eq!(String::from_utf8(shell.bytes("two.veamy")).unwrap(), expected);
    shell.json("polygons two.veamy -o again.off");
    assert_eq!(shell.fingerprint("polygons again.off"), shell.fingerprint("polygons two.off"));
    shell.put("cut.veamy", &expected[..expected.len() - 14]);
    shell.expect("polygons cut.veamy", 1, &["cut.veamy", "16"]);
}

#[test]
fn tags_names_and_metrics_reach_other_programs() {
    let shell = shell();
    let made = shell.json("polygons plate.msh --method polylla --metrics -o out.vtu");
    shell.json("polygons plate.msh --method polylla --metrics -o out.vtk --binary");
    let (input, output) = (shell.read("plate.msh"), read(&shell, "out.vtu").document);
    assert_eq!(output.elements[1].len(), input.elements[1].len());
    assert!(!input.catalog.names.is_empty());
    assert!(input.catalog.names.iter().all(|name| output.catalog.names.contains(name)));

    let script = "\
import sys, meshio, numpy
mesh = meshio.read(sys.argv[1])
faces = [(b.data, r) for b, r in zip(mesh.cells, mesh.cell_data['edge_ratio']) if b.dim == 2]
area = sum(numpy.cross(mesh.points[c], mesh.points[numpy.roll(c, -1, 1)]).sum() for c, _ in faces)
print(sum(len(c) for c, _ in faces), area / 2, min(r.min() for _, r in faces))";
    let Some(mut python) = python_with(&["meshio"]) else { return };
    let run = python.args(["-c", script]).arg(shell.path("out.vtu")).output().unwrap();
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));
    let found = String::from_utf8(run.stdout).unwrap();
    let found: Vec<f64> = found.split_whitespace().map(|word| word.parse().unwrap()).collect();
    let expected = ["cells", "measure", "min_edge_ratio"].map(|key| made[key].as_f64().unwrap());
    assert!(found.len() == 3 && found.iter().zip(expected).all(|(&a, b)| close(a, b)), "{found:?}");
    assert_eq!(made["fingerprint"], shell.json("polygons out.vtk")["fingerprint"]);
}

#[test]
fn limits_flag_cells_unless_they_are_refined() {
    let shell = shell();
    let flagged = shell.json("polygons ell.off --method quadtree --area-over 0.5 -o out.vtu");
    let data = read(&shell, "out.vtu").polygons.elements.data;
    assert_eq!(data[0].name, "selected");
    assert_eq!(flagged["selected"], data[0].values.iter().sum::<f64>() as u64);
    assert_ne!(flagged["selected"], 0);
    assert_eq!(
        shell.cells("polygons ell.off --method quadtree --refine tree --area-over 0.25"),
        24
    );
    assert_eq!(shell.cells("polygons ell.off --refine centroid --cell 0 --precision f32"), 2);
    shell.expect("polygons ell.off --refine centroid --angle-under 99", 0, &["still break"]);
}

#[test]
fn a_full_arena_stops_with_the_mesh_so_far() {
    let shell = shell();
    let line = "polygons ell.off --method kd-tree --refine tree --area-over 1e-9 --memory 200K";
    let stopped = shell.expect(&format!("{line} -o out.vtu --json"), 3, &["--memory"]).figures();
    assert!(close(measure(&stopped), 6.0) && stopped["cells"].as_u64().unwrap() > 500);
    assert_eq!(stopped["fingerprint"], shell.json("polygons out.vtu")["fingerprint"]);
}

#[test]
fn mistakes_are_named() {
    let shell = shell();
    shell.put("bow.off", "4\n0 0\n1 1\n1 0\n0 1\n");
    shell.json("polygons plate.msh --method polylla -o cells.vtu");
    for (line, status, words) in [
        ("bow.off", 1, "nodes 0, 1, 2, 3 crosses"),
        ("bow.off --method quadtree", 1, "crosses segment"),
        ("bracket.msh --method polylla", 1, "plane"),
        ("plate.msh --method quadtree", 1, "needs an outline"),
        ("cells.vtu --method cavity", 1, "polygons already"),
        ("ell.off --refine centroid --cell 1", 1, "cell 1 does not exist"),
        ("ell.off -o out.msh", 2, ".veamy"),
        ("ell.off --method quadtree --root 0,0,3,3", 2, "--root must hold"),
        ("ell.off --method quadtree --max-area 1", 2, "--area-over"),
        ("ell.off --refine tree", 2, "needs a tree"),
        ("ell.off --refine centroid --edge-over 1", 2, "shortens no edge"),
        ("ell.off --method polylla --seeds all", 2, "--method cavity"),
        ("ell.off --method voronoi --lattice 0,4", 2, "positive counts"),
    ] {
        shell.expect(&format!("polygons {line}"), status, &[words]);
    }
}

#[test]
fn a_window_keeps_its_part_of_any_mesh() {
    let shell = shell();
    shell.put("window.off", "3\n3 0\n9 9\n0 3\n");
    assert_eq!(shell.cells("polygons ell.off --clip window.off"), 2);
    shell.put("window.poly", "3 2 0 0\n1 3 0\n2 9 9\n3 0 3\n3 0\n1 2 1\n2 2 3\n3 1 3\n0\n");
    assert_eq!(
        shell.fingerprint("polygons ell.off --clip window.poly"),
        shell.fingerprint("polygons ell.off --clip window.off")
    );
    shell.put("window.poly", "3 2 0 0\n1 3 0\n2 9 9\n3 0 3\n3 0\n1 2 1\n2 2 3\n3 1 3\n1\n1 3 3\n");
    shell.expect("polygons ell.off --clip window.poly", 0, &["window.poly: its holes"]);
    shell.put("window.poly", "3 2 0 0\n1 3 0\n2 9 9\n3 0 3\n2 0\n1 2 1\n2 2 3\n0\n");
    shell.expect("polygons ell.off --clip window.poly", 1, &["window.poly", "closed loop"]);
    for method in ["voronoi --lattice 8,6", "quadtree --refine tree --area-over 0.01"] {
        let made =
            shell.json(&format!("polygons ell.off --method {method} --clip window.off -o out.vtu"));
        assert!(close(measure(&made), 4.0 / 3.0), "{made}");
        assert_eq!(made["fingerprint"], shell.json("polygons out.vtu")["fingerprint"]);
    }
    shell.expect("polygons ell.off --clip out.vtu", 1, &["out.vtu", "needs one polygon"]);
    shell.put("window.off", "3\n5 5\n6 5\n5 6\n");
    shell.expect("polygons ell.off --clip window.off", 1, &["window.off", "no part"]);
    shell.put("window.off", "4\n0 0\n2 2\n2 0\n0 2\n");
    shell.expect("polygons ell.off --clip window.off", 1, &["window.off", "crosses"]);
}
