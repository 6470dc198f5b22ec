//! What `mesh` and `terrain` share: their further inputs, and their figures on angles.

use std::collections::BTreeMap;
use std::path::Path;

use bisectra::delaunay::{Flaw, Reason};
use bisectra::{CellId, Real};
use serde_json::json;

use crate::console;
use crate::failure::{Failure, Result};
use crate::files::{InputArgs, is_snapshot};
use crate::formats::{Loaded, Numbers, Plan};
use crate::model::{AnyMesh, Model};
use crate::report::{Report, rounded, table};
use crate::sizing::{centroid, show_point};

/// People are shown this many flaws. The JSON has all.
const SHOWN: usize = 20;

/// Reads a file of which only the vertices and segments count.
///
/// # Errors
/// Name the file, the line and the cause.
pub fn read_lines(path: &Path) -> Result<Plan> {
    let other = || Failure::input("expected a .poly file, or a .node file with no .ele beside it");
    let plan = Plan::read(path)?.ok_or_else(|| other().in_file(path))?;
    warn_of_all_but_lines(path, &plan);
    Ok(plan)
}

/// Gives the warnings of a plan of which only the vertices and segments count.
pub fn warn_of_all_but_lines(path: &Path, plan: &Plan) {
    console::warn_of(path, &plan.warnings);
    if !(plan.holes.is_empty() && plan.regions.is_empty() && plan.values.is_empty()) {
        console::warn_of(path, ["its holes, regions and attributes are left out"]);
    }
}

/// Reads a mesh whose edges are to be flipped. What follows only bisection is left out.
///
/// # Errors
/// Name the file, the place and the cause.
pub fn load_for_flips(input: &InputArgs) -> Result<Model> {
    let setup = input.arena.setup();
    let (mut document, numbers) = if is_snapshot(&input.input) {
        (input.load(&setup)?.to_document(), Numbers::default())
    } else {
        input.read().map(|Loaded { document, numbers, .. }| (document, numbers))?
    };
    for field in std::mem::take(&mut document.point_data) {
        console::warn(format_args!("the point data `{}` is left out", field.name));
    }
    if !std::mem::take(&mut document.mid_edges).is_empty() {
        console::warn("the mid-edge nodes are left out, so the cells become straight");
    }
    Model::build(document, &numbers, &setup).map_err(|failure| failure.in_file(&input.input))
}

/// These commands start from their input's cells, and keep no goal in a snapshot.
pub fn note_if_stopped(failure: &Failure) {
    if failure.is_stop() {
        console::note(
            "the mesh so far does not keep its goal; to finish, start again from the input",
        );
    }
}

/// The smallest and the largest angle of a cell.
fn angles(mesh: &AnyMesh<'_>, cell: CellId) -> [f64; 2] {
    crate::with_mesh!(mesh, |mesh| {
        let quality = mesh.cell_quality(cell);
        quality.map_or([f64::NAN; 2], |its| [its.min_angle, its.max_angle].map(Real::to_f64))
    })
}

/// Adds the means of the cells' smallest and largest angles.
pub fn set_mean_angles(report: &mut Report, model: &Model) {
    let mesh = model.mesh();
    let angles = mesh.cells().map(|(cell, _)| angles(mesh, cell));
    let sums = angles.fold([0.0; 2], |sums, own| [sums[0] + own[0], sums[1] + own[1]]);
    let [smallest, largest] = sums.map(|sum| sum / f64::from(mesh.cell_count()));
    report.set("mean_min_angle", smallest).set("mean_max_angle", largest);
}

fn reason_name(reason: Reason) -> &'static str {
    match reason {
        Reason::SharpCorner => "sharp corner",
        Reason::Frozen => "frozen edge",
        Reason::MinEdge => "shortest edge",
        Reason::Precision => "precision",
        _ => "unfinished",
    }
}

/// Lists the cells that could not be improved, and warns of them.
pub fn list_flaws(report: &mut Report, model: &Model, flaws: &[Flaw]) {
    let flaws: Vec<_> = flaws.iter().filter(|flaw| flaw.reason != Reason::Unfinished).collect();
    let mut counts = BTreeMap::<_, usize>::new();
    flaws.iter().for_each(|flaw| *counts.entry(reason_name(flaw.reason)).or_default() += 1);
    for (reason, count) in counts {
        console::note(format_args!("triangles that cannot be improved ({reason}): {count}"));
    }
    let mesh = model.mesh();
    let facts = |flaw: &&Flaw| {
        let [angle, _] = angles(mesh, flaw.cell);
        (flaw.cell.0, reason_name(flaw.reason), angle, centroid(&mesh.cell_points(flaw.cell)))
    };
    let items = flaws.iter().map(facts).map(|(cell, reason, angle, centre)| {
        json!({"cell": cell, "reason": reason, "min_angle": angle, "centre": centre})
    });
    let rows = flaws.iter().take(SHOWN).map(facts).map(|(cell, reason, angle, centre)| {
        [
            format!("cell {cell}"),
            format!("{}°", rounded(angle, 4)),
            reason.into(),
            show_point(centre),
        ]
    });
    let mut lines = table([true, false, true, true], rows);
    if flaws.len() > SHOWN {
        lines.push(format!("and {} more; --json lists all", flaws.len() - SHOWN));
    }
    report.list("unimproved", items.collect(), &lines);
}
