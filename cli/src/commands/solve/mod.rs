//! `bisectra solve`.

mod conditions;
mod figures;
mod mesh;
mod outline;
mod schema;
mod scope;
mod study;

use std::path::{Path, PathBuf};
use std::time::Instant;

use bisectra::Error;
use bisectra::elasticity::{Body, Cells, Element, Input};
use clap::ValueHint;

use self::conditions::{Conditions, places};
use self::mesh::{Arrays, Sheet};
use self::schema::Problem;
use self::scope::Scope;
use self::study::{Findings, Study};
use crate::console;
use crate::failure::{Failure, Result};
use crate::files::{OutputArgs, is_snapshot};
use crate::formats::{check_holds_polygons, write_atomically};
use crate::model::Memory;
use crate::problem::ProblemFile;
use crate::report::Report;

/// Above this share of the shear modulus, the floor of nvem stiffens a body noticeably.
const HARMLESS_FLOOR: f64 = 0.1;

const NIVED_ADVICE: &str = "use triangles (cells = \"triangles\" in [mesh]), or the method vem";

const EXAMPLES: &str = "\
Examples:
  bisectra solve cantilever-vem.toml -o beam.vtu
  bisectra solve cantilever-motion.toml --history tip.csv

A problem file:
  [mesh]
  grid = [32, 16]     # or outline = [[0, 0], ...], or file = \"plate.msh\"
  to = [8, 4]
  [material]
  young = 1e7
  poisson = 0.3
  plane = \"stress\"
  [[support]]
  on = \"left\"
  x = 0
  y = 0
  [[traction]]
  on = \"right\"
  y = -250";

/// Solve a problem of elasticity in the plane
///
/// Finds the rest state, the modes or the motion of a body, by virtual elements (vem), their nodal
/// average (nvem), or a meshfree basis with nodal integration (nived) or Gauss points (mem). The
/// output has the displacement, strain, stress, pressure and von Mises stress of each node.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The problem, in TOML
    #[arg(value_name = "PROBLEM.toml", value_hint = ValueHint::FilePath)]
    problem: PathBuf,
    #[command(flatten)]
    output: OutputArgs,
    /// Write a line `index ux uy` for each node, as Veamy does
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Output")]
    displacements: Option<PathBuf>,
    /// Write the probes' displacements at each step of a motion, as CSV
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Output")]
    history: Option<PathBuf>,
    /// The most memory for the mesh, and for the solver, such as 4G [default: a quarter of what is free]
    #[arg(long, value_name = "BYTES", help_heading = "Resources")]
    memory: Option<Memory>,
}

pub fn run(args: &Args) -> Result<()> {
    let file = ProblemFile::read(&args.problem)?;
    let problem: Problem = file.parse()?;
    if args.history.is_some() && (problem.motion.is_none() || problem.probe.is_empty()) {
        return Err(Failure::usage("--history needs a problem with [motion] and a [[probe]]"));
    }
    if args.output.output.as_deref().is_some_and(is_snapshot) {
        return Err(Failure::usage("a snapshot cannot hold a solution; use .vtu"));
    }
    let (scope, memory) = (Scope::new(&file, &problem)?, args.memory.unwrap_or_default());
    let mut sheet = Sheet::new(&scope, &problem.mesh, memory)?;
    if let Some(path) = args.output.output.as_ref().filter(|_| !sheet.polygons.is_empty()) {
        check_holds_polygons(path).map_err(|error| Failure::usage(error.to_string()))?;
    }
    let mut report =
        figures::of(&sheet.arrays()).map_err(|failure| file.blame(&problem.mesh, failure))?;
    let findings = solve(&scope, &problem, &sheet, memory, &mut report)
        .map_err(|failure| failure.or_in_file(&args.problem))?;

    sheet.document.point_data = findings.fields;
    if sheet.polygons.is_empty() {
        args.output.write(&sheet.document)?;
    } else {
        args.output.write_polygons(&sheet.document, &sheet.polygons)?;
    }
    if let Some(path) = &args.displacements {
        let lines = findings.displacements.iter().enumerate();
        write_text(
            path,
            &lines.map(|(node, [x, y])| format!("{node} {x:e} {y:e}\n")).collect::<String>(),
        )?;
    }
    if let Some(path) = &args.history {
        write_text(path, &findings.history)?;
    }
    report.print(args.output.json)
}

fn solve(
    scope: &Scope<'_>,
    problem: &Problem,
    sheet: &Sheet,
    memory: Memory,
    report: &mut Report,
) -> Result<Findings> {
    let (file, arrays) = (scope.file, sheet.arrays());
    let conditions = Conditions::new(scope, problem, sheet)?;
    let cells = Cells::Polygons { offsets: &arrays.offsets, corners: &arrays.corners };
    let mut input = Input::new(arrays.points.as_slice(), cells, problem.material.get_ref().get());
    input.edges = arrays.edges();
    if let Some(method) = &problem.method {
        let misplaced = |key| file.fault(method, format_args!("`{key}` belongs to another method"));
        input.element = method.get_ref().get().map_err(misplaced)?;
        if matches!(input.element, Element::Mem { .. }) && !sheet.polygons.is_empty() {
            return Err(file
                .fault(method, "mem needs triangles; a grid has them with cells = \"triangles\""));
        }
    }
    if problem.material.get_ref().density.is_none()
        && (problem.modes.is_some() || problem.motion.is_some())
    {
        return Err(file.fault(&problem.material, "modes and motion need a `density`"));
    }

    console::progress("assembling");
    let (start, mut limits) = (Instant::now(), input.limits());
    loop {
        let mut arena = zeroed(Body::arena_size(&limits), memory)?;
        let body = match (Body::build(&mut arena, &limits, &input), &problem.method) {
            (Ok(body), _) => body,
            (Err(Error::Full { pool, .. }), _) => {
                limits.grow(pool)?;
                continue;
            }
            (Err(error @ Error::BadMaterial(_)), _) => {
                return Err(file.fault(&problem.material, error));
            }
            (Err(error @ Error::BadArgument(_)), Some(method)) => {
                return Err(file.fault(method, error));
            }
            (Err(Error::NoBasis(vertex)), _) if !sheet.polygons.is_empty() => {
                let cause = format_args!(
                    "the cells round vertex {vertex} at {:?} are too distorted for nived; \
                     {NIVED_ADVICE}",
                    arrays.points[vertex.index()]
                );
                return Err(file.fault(&problem.mesh, cause));
            }
            (Err(error), _) => return Err(file.blame(&problem.mesh, error.into())),
        };
        warn_of_method(problem, input.element, sheet, &arrays);
        let mut probes = Vec::new();
        for probe in &problem.probe {
            for place in places(file, &probe.on, &sheet.document)? {
                probes.push(body.node_at(place).map_err(|error| file.fault(&probe.on, error))?);
            }
        }
        report.set("unknowns", 2 * body.node_count());
        let findings =
            Study { scope, conditions, body, points: &arrays.points, probes, memory, report }
                .run(problem)?;
        report.set("seconds", start.elapsed().as_secs_f64());
        return Ok(findings);
    }
}

/// Tells where a method does not suit the mesh or the units.
fn warn_of_method(problem: &Problem, element: Element, sheet: &Sheet, arrays: &Arrays) {
    let is_floor_given = problem.method.as_ref().is_some_and(|it| it.get_ref().floor.is_some());
    let [.., shear] = problem.material.get_ref().get().stress([0.0, 0.0, 1.0]);
    match element {
        Element::Nvem { .. } if sheet.polygons.is_empty() => {
            console::warn("triangles give nvem no stabilisation; add cells = \"dual\" to [mesh]");
        }
        Element::Nvem { floor, .. } if !is_floor_given && floor > HARMLESS_FLOOR * shear => {
            console::warn(format_args!(
                "nvem's default `floor` of {floor} is large against the shear modulus {shear:.2e}, \
                 so the result depends on the units; add floor = 0 to [method]"
            ));
        }
        Element::Nived { .. } => {
            if let Some(corner) = arrays.reflex_corner() {
                console::warn(format_args!(
                    "a cell is not convex at {corner:?}, so nived's stresses may be several times \
                     too high; {NIVED_ADVICE}"
                ));
            }
        }
        _ => {}
    }
}

fn zeroed(bytes: usize, memory: Memory) -> Result<Vec<u8>> {
    if bytes > memory.ceiling() {
        let megabytes = bytes.div_ceil(1 << 20);
        return Err(Failure::stopped(format!(
            "this needs {megabytes}M, and may take {}",
            memory.describe()
        )));
    }
    Ok(vec![0; bytes])
}

fn write_text(path: &Path, text: &str) -> Result<()> {
    Ok(write_atomically(path, |output| Ok(output.write_all(text.as_bytes())?))?)
}
