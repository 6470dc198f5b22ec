//! `bisectra crack`, on its samples and on slips in them.

use std::f64::consts::PI;

use serde_json::Value;

use crate::common::{has_calculix, sample};
use crate::shell::{Run, Shell};

fn shell_with(names: &[&str]) -> Shell {
    let shell = Shell::new();
    names.iter().for_each(|name| _ = shell.copy(&sample("crack").join(name)));
    shell
}

fn text(shell: &Shell, name: &str) -> String {
    String::from_utf8(shell.bytes(name)).unwrap()
}

fn last(figures: &Value, key: &str) -> f64 {
    figures["steps"].as_array().unwrap().last().unwrap()[key].as_f64().unwrap()
}

/// The figure of each tip at a step.
fn at_step(figures: &Value, step: u32, key: &str) -> Vec<f64> {
    let rows = figures["steps"].as_array().unwrap().iter().filter(|row| row["step"] == step);
    rows.map(|row| row[key].as_f64().unwrap()).collect()
}

/// A folder with a sample in which some texts are replaced.
fn shell_with_altered(name: &str, changes: &[(&str, &str)]) -> Shell {
    let shell = shell_with(&[name]);
    let changed = changes.iter().fold(text(&shell, name), |text, (old, new)| {
        assert!(text.contains(old), "{name} has no {old}");
        text.replace(old, new)
    });
    shell.put(name, changed);
    shell
}

fn altered(name: &str, changes: &[(&str, &str)], options: &str) -> Value {
    shell_with_altered(name, changes).json(&format!("crack {name} {options}"))
}

/// A run of an altered edge.toml, which must end with `status` and say all of `parts`.
#[track_caller]
fn edge_says(changes: &[(&str, &str)], status: i32, parts: &[&str]) -> Run {
    shell_with_altered("edge.toml", changes).expect("crack edge.toml --json", status, parts)
}

#[track_caller]
fn assert_near(found: f64, due: f64, share: f64) {
    assert!((found / due - 1.0).abs() < share, "{found} is not {due}");
}

#[test]
fn the_samples_give_the_published_factors() {
    for (name, key, due, share) in [
        ("edge.toml", "ki", 157.95, 0.02),
        ("centre.toml", "ki", 210.255, 0.02),
        ("quarter.toml", "ki", 210.255, 0.02),
        ("notch.toml", "ki", 1085.95, 0.03),
        ("slanted.toml", "ki", 168.38, 0.05),
        ("slanted.toml", "kii", 358.92, 0.05),
    ] {
        let found = &shell_with(&[name]).json(&format!("crack {name}"))["steps"][0][key];
        assert!((found.as_f64().unwrap() / due - 1.0).abs() < share, "{name}: {found}");
    }
}

/// The J-integral in Azócar's thesis gives KI = 2.795 K0.
#[test]
fn the_notch_does_not_depend_on_the_spacing() {
    for spacing in ["spacing = 250", "spacing = 100"] {
        assert_near(
            last(&altered("notch.toml", &[("spacing = 50", spacing)], ""), "ki"),
            1107.7,
            0.005,
        );
    }
}

#[test]
fn each_rule_gives_its_own_mesh_and_the_same_factor() {
    let mut meshes = ["off-centre", "midpoint", "centroid", "encroachment"].map(|rule| {
        let figures = altered("edge.toml", &[("steps = 0", &format!("rule = '{rule}'"))], "");
        assert_near(last(&figures, "ki"), 157.95, 0.02);
        figures["fingerprint"].to_string()
    });
    meshes.sort();
    assert!(meshes.windows(2).all(|pair| pair[0] != pair[1]));
}

#[test]
fn both_tips_of_an_embedded_crack_follow_the_secant_formula() {
    let figures = altered("centre.toml", &[], "--steps 4");
    let (half, share) = (1.25, 0.625_f64);
    let secant = (PI * half / (PI / 2.0 * share).cos()).sqrt();
    let due = 100.0 * secant * (1.0 - 0.025 * share.powi(2) + 0.06 * share.powi(4));
    for (tip, side) in [-half, half].into_iter().enumerate() {
        assert_near(at_step(&figures, 4, "x")[tip], side, 1e-4);
        assert_near(at_step(&figures, 4, "length")[tip], 2.0 * half, 1e-12);
        assert_near(at_step(&figures, 4, "ki")[tip], due, 0.02);
    }
}

#[test]
fn two_cracks_that_meet_head_on_stop_short_of_each_other() {
    let pair = "[[-0.5, 0], [-0.1, 0]]\n[[crack]]\nline = [[0.1, 0], [0.5, 0]]";
    let changes =
        [("[[-1, 0], [1, 0]]", pair), ("radius = 0.0625", "radius = 0.025\nhalvings = 1")];
    let figures = altered("centre.toml", &changes, "--steps 50");
    let tips = at_step(&figures, last(&figures, "step") as u32, "x");
    assert!(figures["ended_by"] == "obstacle" && (0.0..0.06).contains(&(tips[2] - tips[1])));
}

#[test]
fn in_fatigue_each_of_several_tips_goes_at_its_own_rate() {
    let three = "[[-1.2, 0], [0, 0]]\n[[crack]]\nline = [[0.5, 2], [1.3, 2]]\n\
                 [[crack]]\nline = [[-0.6, 0.5], [-0.6, 1.2]]\n\
                 [fatigue]\ncoefficient = 1e-11\nexponent = 3";
    let changes = [("[[-1, 0], [1, 0]]", three), ("radius = 0.0625", "radius = 0.025")];
    let figures = altered("centre.toml", &changes, "--steps 8");
    let gain = |tip: usize| (at_step(&figures, 8, "x")[tip] - at_step(&figures, 0, "x")[tip]).abs();
    for tip in 0..4 {
        let due = (0..8).map(|step| {
            let [before, after] = [step, step + 1].map(|step| at_step(&figures, step, "cycles")[0]);
            1e-11 * at_step(&figures, step, "ki")[tip].powi(3) * (after - before)
        });
        assert!((gain(tip) - due.sum::<f64>()).abs() < 0.02, "tip {tip}");
    }
    assert!(gain(2) < 0.7 * gain(0));
    // The third crack lies along the load, and the first one presses it shut.
    assert_eq!(at_step(&figures, 8, "length")[4], 0.7);
}

#[test]
fn the_hole_in_the_bent_bar_draws_the_crack_in() {
    let figures = shell_with(&["bend.toml", "bend.iges"]).json("crack bend.toml");
    assert_eq!(figures["ended_by"], "obstacle");
    assert!((last(&figures, "x") - 53.2).hypot(last(&figures, "y") - 14.8) < 5.3);
}

/// The command checks the mesh at every step.
#[test]
fn both_cracks_in_the_plate_with_three_holes_run_to_their_end() {
    let shell = shell_with(&["holes-1.toml", "holes-2.toml"]);
    let [first, second] = [1, 2].map(|case| shell.json(&format!("crack holes-{case}.toml")));
    assert!(first["ended_by"] == "obstacle" && second["ended_by"] == "obstacle");
    // Azócar's 110 steps add up to 3.63 in, which is where this tip is beside the middle hole.
    let rows = first["steps"].as_array().unwrap();
    let row = rows.iter().find(|row| row["length"].as_f64() > Some(1.5 + 3.63)).unwrap();
    let [x, y] = ["x", "y"].map(|key| row[key].as_f64().unwrap());
    assert!((x - 6.0).hypot(y - 4.75) < 0.25 + 0.15 && last(&first, "y") > 7.9);
    assert!((last(&second, "x") - 6.0).hypot(last(&second, "y") - 4.75) < 0.3);
}

#[test]
fn a_twentieth_of_an_inch_sends_the_first_crack_into_the_middle_hole() {
    let figures =
        altered("holes-1.toml", &[("[[5, 0], [5, 1.5]]", "[[4.95, 0], [4.95, 1.5]]")], "");
    assert_eq!(figures["ended_by"], "obstacle");
    assert!((last(&figures, "x") - 6.0).hypot(last(&figures, "y") - 4.75) < 0.3);
}

#[test]
fn a_run_writes_its_table_its_series_and_its_picture() {
    let shell = shell_with(&["straight.toml"]);
    let figures = shell.json("crack straight.toml --steps 2 -o a.csv -o a.pvd -o a.svg");
    assert!((last(&figures, "length") - 0.021_562_5).abs() < 1e-12);
    assert!(last(&figures, "cycles") > 0.0);
    assert_eq!(text(&shell, "a.csv").lines().count(), 4);
    assert!(text(&shell, "a.pvd").contains("a-002.vtu") && text(&shell, "a.svg").contains("<svg"));
    let mesh = shell.read("a-002.vtu");
    assert_eq!((mesh.points.len() + mesh.mid_edges.points.len()) as f64, last(&figures, "nodes"));
}

#[test]
fn an_iges_outline_has_its_nodes_on_its_circle() {
    let shell = shell_with(&["bend.toml", "bend.iges"]);
    shell.put("bend.iges", format!("\u{FEFF}{}", text(&shell, "bend.iges")));
    shell.json("crack bend.toml --steps 0 -o bend.vtu");
    let mesh = shell.read("bend.vtu");
    let nodes = mesh.points.iter().chain(&mesh.mid_edges.points);
    let gaps = Vec::from_iter(nodes.map(|[x, y, _]| (x - 53.2).hypot(y - 14.8) - 5.2));
    assert!(gaps.iter().all(|&gap| gap > -1e-9));
    assert!(gaps.iter().filter(|&&gap| gap < 1e-9).count() >= 66);
    shell.put("bend.iges", text(&shell, "bend.iges").replace("125.,30.,0.;", "125.,3x.,0.;"));
    shell.expect("crack bend.toml", 1, &["bend.iges", "line 22", "3x"]);
}

#[test]
fn displacements_from_another_solver_give_the_same_factors() {
    let shell = shell_with(&["edge.toml"]);
    let own = shell.json("crack edge.toml -o own.vtu");
    assert_eq!(shell.json("crack edge.toml --abaqus jobs")["ended_by"], "solver");
    let (mesh, deck) = (shell.read("own.vtu"), text(&shell, "jobs/step-000.inp"));
    let mut table = String::from("1, 2, 3\n NODE FOOT-  U1  U2\n");
    let elements = deck.lines().skip_while(|line| !line.starts_with("*ELEMENT, TYPE=CPE6")).skip(1);
    for line in elements.take_while(|line| !line.starts_with('*')) {
        let row = Vec::from_iter(line.split(", ").skip(1).map(|n| n.parse::<u32>().unwrap() - 1));
        for side in 0..3 {
            let edge = mesh.mid_edges.find(row[side], row[(side + 1) % 3]).unwrap();
            let corner = &mesh.point_data[0].values[3 * row[side] as usize..];
            let middle = &mesh.mid_edges.data[0].values[3 * edge..];
            for (node, value) in [(row[side], corner), (row[3 + side], middle)] {
                table += &format!("{} {:e} {:e}\n", node + 1, value[0], value[1]);
            }
        }
    }
    shell.put("jobs/step-000.dat", table);
    assert_eq!(shell.json("crack edge.toml --abaqus jobs")["steps"], own["steps"]);
    shell.put("other.toml", text(&shell, "edge.toml").replace("= 200", "= 100"));
    shell.expect("crack other.toml --abaqus jobs", 1, &["step-000.dat", "another problem"]);
    shell.put("jobs/step-000.dat", "1 0 0\n");
    shell.expect("crack edge.toml --abaqus jobs", 1, &["has no displacement"]);
}

/// Stands in for a solver of edge.toml. It parts the faces as the near-tip field does, with a KI of
/// 100 more than the step, and takes the tip and each node's side from the input file.
#[cfg(unix)]
const MOCK_SOLVER: &str = r#"
BEGIN { FS = ", "; print "displacements (vx,vy,vz) for set NODES" }
/^\*/ { section = $1; next }
section == "*NODE" { x[$1] = $2; y[$1] = $3 }
section == "*ELEMENT" {
    for (i = 2; i <= 7; i++) side[$i] = y[$2] + y[$3] + y[$4] > 0 ? 1 : -1
    for (i = 2; i <= 4; i++) if ((x[$i] - x[$(i + 3)]) ^ 2 + (y[$i] - y[$(i + 3)]) ^ 2 < 0.0004 ^ 2 &&
        ++quarters[$i] == 8) tip = x[$i]
}
END {
    for (node in x) {
        opening = x[node] < tip ? 4 * 0.91 / 210e3 * sqrt((tip - x[node]) / 6.283185307179586) : 0
        printf "%d 0 %.12e 0\n", node, side[node] * (100 + substr(FILENAME, 6, 3)) * opening
    }
}"#;

#[cfg(unix)]
#[test]
fn a_solver_is_run_for_each_step_that_has_no_results() {
    let shell = shell_with(&["edge.toml"]);
    shell.put("mock solver.awk", MOCK_SOLVER);
    let line =
        |solver: &str| format!("crack edge.toml --steps 2 --abaqus jobs --solver '{solver}'");
    let mock = r#"echo {} | tee -a calls; awk -f "../mock solver.awk" {}.inp > {}.dat"#;
    shell.expect(&line("true"), 1, &["has not written", "step-000.dat"]);

    let breaks = format!("{mock}; test {{}} != step-001");
    shell.expect(&(line(&breaks) + " -o kept.csv"), 1, &["has failed", "step-001.out"]);
    assert_eq!(text(&shell, "kept.csv").lines().count(), 2);
    assert_eq!(text(&shell, "jobs/step-001.out"), "step-001\n");

    let figures = shell.json(&line(mock));
    assert_eq!(text(&shell, "jobs/calls"), "step-000\nstep-001\nstep-001\nstep-002\n");
    for step in 0..=2 {
        assert_near(at_step(&figures, step, "ki")[0], 100.0 + f64::from(step), 1e-8);
    }
}

#[test]
fn a_slip_is_told_by_its_line() {
    let shell = shell_with(&["edge.toml"]);
    for (right, wrong, parts) in [
        ("poisson = 0.3", "poisson = 0.7", ["line 5", "Poisson"]),
        (", [0, -0.05]]\n\n[[crack", "]\n\n[[crack", ["line 10", "open"]),
        ("[0.025, 0]]", "[0.06, 0.001]]", ["line 13", "crosses the outline"]),
        ("[0.025, 0]]", "[0.0499, 0]]", ["line 13", "too near"]),
        ("steps = 0", "grading = 0", ["line 33", "`grading` must be at least 0.1"]),
        ("steps = 0", "clearance = 1", ["line 33", "`clearance` must be from 2 to 64"]),
        ("steps = 0", "min_angle = 31", ["line 33", "`min_angle` must be from 0 to 30"]),
        ("steps = 0", "halvings = 31", ["line 33", "`halvings` must be from 0 to 30"]),
        ("steps = 0", "collapse = 1.1", ["line 33", "`collapse` must be from 0 to 1"]),
        ("[[0, 0], [0.025", "[[1e-5, 0], [0.025", ["line 13", "misses the outline by"]),
        ("[[0, 0], [0.025", "[[-0.001, 0], [0.025", ["line 13", "misses the outline by 0.001"]),
        ("at = [0.05, 0.05]", "at = [0, 0]", ["line 29", "ambiguous"]),
        ("steps = 0", "rule = 'middle'", ["line 35", "midpoint"]),
        ("steps = 0", "stpes = 0", ["line 35", "stpes"]),
    ] {
        shell.put("slip.toml", text(&shell, "edge.toml").replace(right, wrong));
        shell.expect("crack slip.toml", 1, &parts);
    }
    shell.put("shut.toml", text(&shell, "edge.toml").replace("= 200", "= -200"));
    assert_eq!(shell.json("crack shut.toml --steps 3")["ended_by"], "closed");
}

#[test]
fn a_fault_of_no_one_line_names_the_file() {
    let shell = Shell::new();
    let flat = "spacing = 4e9\nmaterial = { young = 1, poisson = 0.3 }\ngrowth.radius = 0.25
        curve = [{ line = [[0, 0], [4, 0], [0, 0]] }]\ncrack = [{ line = [[5, 0], [6, 0]] }]";
    shell.put("flat.toml", flat);
    shell.expect("crack flat.toml", 1, &["flat.toml: ", "no area"]);
    edge_says(&[("y = 0\n", "")], 1, &["edge.toml: a support is missing"]);
    edge_says(&[("[0.025, 0]]", "[0.025, 1e-160]]")], 1, &["edge.toml: the point [0.025, 1e-160]"]);
}

#[test]
fn plane_stress_goes_to_another_solver_as_its_equivalent_in_plane_strain() {
    let shell = shell_with_altered("edge.toml", &[("\"strain\"", "'stress'\nthickness = 2")]);
    shell.json("crack edge.toml --abaqus jobs");
    let deck = text(&shell, "jobs/step-000.inp");
    assert!(deck.contains("TYPE=CPE6") && deck.contains("** Plane stress with E = 2.1"));
    assert!(deck.contains("*ELASTIC\n1.988165680473e5, 2.307692307692e-1\n"));
    if has_calculix() {
        let other = shell.json("crack edge.toml --abaqus jobs --solver 'ccx {}'");
        assert_near(last(&other, "ki"), last(&shell.json("crack edge.toml"), "ki"), 1e-5);
    }
    shell.put("edge.toml", text(&shell, "edge.toml").replace("= 0.3", "= -0.5"));
    shell.expect("crack edge.toml --abaqus more", 1, &["above -0.5"]);
}

#[test]
fn a_nearly_incompressible_body_in_plane_strain_gets_a_warning() {
    let rubber = ("= 0.3", "= 0.49");
    edge_says(&[rubber], 0, &["warning", "line 5", "lock"]);
    assert_eq!(edge_says(&[rubber, ("\"strain\"", "'stress'")], 0, &[]).stderr, "");
    assert!(!edge_says(&[("= 0.3", "= 0.5")], 1, &["below 0.5"]).stderr.contains("0.499"));
}

#[test]
fn pressure_on_a_crack_that_is_to_grow_gets_a_warning() {
    let pressure = ("[growth]", "[[load]]\nalong = [[0, 0], [0.01, 0]]\nnormal = -1\n[growth]");
    let grows = ("steps = 0", "steps = 1");
    edge_says(&[pressure, grows], 0, &["warning", "line 33", "does not follow"]);
    for change in [pressure, grows] {
        assert_eq!(edge_says(&[change], 0, &[]).stderr, "");
    }
}

#[test]
fn a_force_on_both_faces_of_a_crack_is_refused() {
    for point in ["[0, 0]", "[0.011, 0]"] {
        let force = format!("[[load]]\nat = {point}\nforce = [0, 1]\n[growth]");
        edge_says(&[("[growth]", &force)], 1, &["line 33", "ambiguous"]);
    }
}

#[test]
fn a_load_on_part_of_a_side_is_applied_in_full_or_gets_a_warning() {
    let top = "[[0, 0.05], [0.05, 0.05]]";
    let parts = "[[0, 0.05], [0.0137, 0.05]]\nnormal = 200\n\
                 [[load]]\nalong = [[0.0137, 0.05], [0.05, 0.05]]";
    // A force of zero gives the whole side the same mesh.
    let marked = format!("{top}\nnormal = 200\n[[load]]\nat = [0.0137, 0.05]\nforce = [0, 0]");
    let whole = edge_says(&[(&format!("{top}\nnormal = 200"), &marked)], 0, &[]);
    let parted = edge_says(&[(top, parts)], 0, &[]);
    assert_near(last(&parted.figures(), "ki"), last(&whole.figures(), "ki"), 1e-9);
    assert_eq!(parted.stderr, "");
    edge_says(&[(top, "[[0, 0.05], [0.07, 0.05]]")], 0, &["line 16", "only 0.05", "of 0.07"]);
}

#[test]
fn a_crack_that_ends_on_another_is_a_branch_of_it() {
    let [plain, jointed] = ["", "[0.011, 0], "].map(|joint| {
        let cracks = format!("{joint}[0.025, 0]]\n[[crack]]\nline = [[0.011, 0], [0.02, 0.02]]");
        altered("edge.toml", &[("[0.025, 0]]", &cracks)], "")
    });
    assert_eq!(at_step(&plain, 0, "x"), [0.025, 0.02]);
    assert_near(last(&plain, "ki"), last(&jointed, "ki"), 1e-9);
}

#[test]
fn a_misplaced_hole_or_mouth_is_told_as_such() {
    let hole = |centre, radius| {
        format!("[[curve]]\ncircle = {{ centre = {centre}, radius = {radius} }}\n")
    };
    let inner = hole("[0.025, 0.025]", 0.01);
    for (tables, parts) in [
        (hole("[0.05, 0.02]", 0.01), ["line 33", "crosses the outline at [0.05"]),
        (
            inner.clone() + &hole("[0.035, 0.025]", 0.01),
            ["line 35", "crosses the outline at [0.03"],
        ),
        (hole("[0.08, 0]", 0.01), ["the part at [0.0", "free to shift"]),
        (
            inner.clone() + &hole("[0.025, 0.025]", 0.00999) + "spacing = 0.002\n",
            ["line 35", "finer `spacing`"],
        ),
        (
            inner.clone() + "[[crack]]\nline = [[0.0338, 0.0298], [0.042, 0.03]]\n",
            ["line 35", "misses the outline by"],
        ),
    ] {
        edge_says(&[("[growth]", &(tables + "[growth]"))], 1, &parts);
    }
}

#[test]
fn a_run_without_room_keeps_its_steps_and_a_valid_mesh() {
    let shell = shell_with(&["edge.toml"]);
    let run = shell.expect("crack edge.toml --steps 30 --memory 24K --json", 3, &["no room"]);
    assert!(last(&run.figures(), "step") > 0.0);
}
