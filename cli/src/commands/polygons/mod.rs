//! `bisectra polygons`.

mod export;
mod options;
mod source;

use std::path::{Path, PathBuf};
use std::time::Instant;

use bisectra::polygon::{Conversion, Limits, PolygonMesh};
use bisectra::{CellId, Error, Real, TriMesh};

use self::export::Export;
use self::options::{MethodArgs, RefineArgs};
use self::source::{Arrays, Source};
use crate::console;
use crate::failure::{Failure, Result};
use crate::files::{InputArgs, OutputArgs};
use crate::formats::{self, Document};
use crate::model::{AnyMesh, Memory, Precision, allocate};

const EXAMPLES: &str = "\
Examples:
  bisectra polygons plate.msh --method polylla -o plate.vtu
  bisectra polygons dam.poly --method voronoi --lattice 90,28 --pattern staggered -o dam.vtu
  bisectra polygons hook.off --method quadtree --refine tree --area-over 4 -o hook.veamy
  bisectra polygons dam.vtu --clip window.off -o part.vtu
  bisectra polygons hook.veamy --metrics --angle-under 20 -o judged.vtu";

/// Make, refine and inspect meshes of polygons
///
/// Cells are simple polygons with any number of corners, as virtual elements need them. Tags of
/// cells and edges are kept. The output is .vtu, .vtk, .off or .veamy.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("input", |input| input.help("An outline (.poly, .off), or a plane mesh")))]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    output: OutputArgs,
    /// Keep only what lies inside the one polygon of this file, before any refinement
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    clip: Option<PathBuf>,
    /// Judge the shape of each cell, in the figures and as cell data
    #[arg(long)]
    metrics: bool,
    #[command(flatten)]
    method: MethodArgs,
    #[command(flatten)]
    refine: RefineArgs,
}

pub fn run(args: &Args) -> Result<()> {
    args.method.check()?;
    args.refine.check(&args.method)?;
    if let Some(path) = &args.output.output {
        formats::check_holds_polygons(path).map_err(|error| Failure::usage(error.to_string()))?;
    }
    let (source, document) = Source::load(&args.input, &args.method)?;
    let job = Job { args, document: &document };
    match &source {
        Source::Triangles(model) => {
            let seconds = model.workspace.kernel_time().as_secs_f64();
            match model.mesh() {
                AnyMesh::Tri32(triangles) => job.convert(triangles, seconds),
                AnyMesh::Tri64(triangles) => job.convert(triangles, seconds),
                _ => Err(source::not_plane().in_file(&args.input.input)),
            }
        }
        Source::Polygons(arrays) => match args.input.arena.precision.unwrap_or_default() {
            Precision::F32 => job.build::<f32>(arrays),
            Precision::F64 => job.build::<f64>(arrays),
        },
    }
}

struct Job<'j> {
    args: &'j Args,
    /// The input, for its labels and its data.
    document: &'j Document,
}

impl Job<'_> {
    fn convert<R: Real>(&self, triangles: &TriMesh<'_, R>, earlier: f64) -> Result<()> {
        console::progress("making polygons");
        let (method, start) = (&self.args.method, Instant::now());
        let conversion: Conversion<'_, R> = method.conversion();
        let limits = self.limits::<R>(conversion.limits(triangles), false)?;
        let mut arena = allocate(PolygonMesh::<R>::arena_size(&limits))?;
        let mesh = PolygonMesh::from_triangles(&mut arena, &limits, triangles, &conversion)?;
        let Some(tree) = method.tree() else {
            return self.finish(mesh, earlier + start.elapsed().as_secs_f64());
        };
        let limits = self.limits::<R>(limits, true)?;
        let mut arena = allocate(PolygonMesh::<R>::arena_size(&limits))?;
        let mesh = mesh.cut_by_tree(&mut arena, &limits, &tree).map_err(|error| match error {
            Error::BadArgument("root") => Failure::usage("--root must hold the whole outline"),
            error => self.failure(error),
        })?;
        self.finish(mesh, earlier + start.elapsed().as_secs_f64())
    }

    fn build<R: Real>(&self, arrays: &Arrays) -> Result<()> {
        let points: Vec<[R; 2]> = self.document.points.iter().map(crate::model::narrow).collect();
        let input = arrays.input(&points);
        let limits = self.limits::<R>(input.limits(), false)?;
        let mut arena = allocate(PolygonMesh::<R>::arena_size(&limits))?;
        let mesh = PolygonMesh::build(&mut arena, &limits, &input)
            .map_err(|error| arrays.failure(error).in_file(&self.args.input.input))?;
        self.finish(mesh, 0.0)
    }

    fn memory(&self) -> Memory {
        self.args.input.arena.memory.unwrap_or_default()
    }

    fn limits<R: Real>(&self, least: Limits, is_tree: bool) -> Result<Limits> {
        let is_last = self.args.method.tree::<R>().is_none() && self.args.clip.is_none();
        self.room::<R>(least, is_tree, is_tree || (is_last && self.args.refine.refine.is_some()))
    }

    /// A mesh that will grow gets all the memory at once: pages that it never touches cost nothing.
    fn room<R: Real>(&self, least: Limits, is_tree: bool, grows: bool) -> Result<Limits> {
        let with_spare = |spare: u32| {
            let mut limits =
                Limits::new(least.vertices + spare, least.cells + spare, least.corners + 4 * spare);
            limits.tree = is_tree;
            limits
        };
        let fits =
            |limits: &Limits| PolygonMesh::<R>::arena_size(limits) <= self.memory().ceiling();
        let most = if grows {
            bisectra::Limits::MAX.saturating_sub(least.corners.max(least.vertices)) / 4
        } else {
            0
        };
        let spare = (0..u32::BITS).rev().fold(0, |spare, bit| {
            let more = spare | 1 << bit;
            if more <= most && fits(&with_spare(more)) { more } else { spare }
        });
        Some(with_spare(spare)).filter(fits).ok_or_else(|| self.no_room("the polygons"))
    }

    fn no_room(&self, what: impl std::fmt::Display) -> Failure {
        Failure::stopped(format!(
            "no room for {what}: the arena is limited to {}",
            self.memory().describe()
        ))
    }

    fn failure(&self, error: Error) -> Failure {
        match error {
            Error::Full { pool, .. } => self.no_room(format_args!("more {pool}")),
            error => error.into(),
        }
    }

    fn finish<R: Real>(&self, mesh: PolygonMesh<'_, R>, earlier: f64) -> Result<()> {
        match &self.args.clip {
            Some(path) => self.clip(&mesh, path, earlier),
            None => self.refine(mesh, earlier),
        }
    }

    fn clip<R: Real>(&self, mesh: &PolygonMesh<'_, R>, path: &Path, earlier: f64) -> Result<()> {
        let (arrays, document) = source::window(path)?;
        let points: Vec<[R; 2]> = document.points.iter().map(crate::model::narrow).collect();
        let (input, start) = (arrays.input(&points), Instant::now());
        let mut arena = allocate(PolygonMesh::<R>::arena_size(&input.limits()))?;
        let window = PolygonMesh::build(&mut arena, &input.limits(), &input)
            .map_err(|error| arrays.failure(error).in_file(path))?;

        let least =
            Limits::new(mesh.vertex_count(), mesh.cell_count(), mesh.corners().len() as u32);
        let limits = self.room::<R>(least, mesh.limits().tree, true)?;
        let mut arena = allocate(PolygonMesh::<R>::arena_size(&limits))?;
        let clipped = mesh.clip(&mut arena, &limits, &window).map_err(|error| match error {
            Error::OutOfPrecision(_) => {
                Failure::input("this polygon cuts off a piece that is too thin for the precision")
                    .in_file(path)
            }
            error => self.failure(error),
        })?;
        if clipped.cell_count() == 0 {
            return Err(
                Failure::input("no part of the mesh lies inside this polygon").in_file(path)
            );
        }
        self.refine(clipped, earlier + start.elapsed().as_secs_f64())
    }

    /// Refines the mesh, writes it and prints its figures.
    fn refine<R: Real>(&self, mut mesh: PolygonMesh<'_, R>, earlier: f64) -> Result<()> {
        let Args { refine, output, metrics, .. } = self.args;
        let (selection, start) = (refine.selection(), Instant::now());
        let outcome = refine.operator().map(|operator| {
            console::progress("refining");
            let listed: Vec<_> = refine.cell.iter().copied().map(CellId).collect();
            if listed.is_empty() {
                mesh.refine_where(&selection, operator, refine.levels())
            } else {
                mesh.refine(&listed, operator)
            }
        });
        let seconds = earlier + start.elapsed().as_secs_f64();
        let outcome = match outcome.transpose().map_err(|error| self.failure(error)) {
            Err(failure) if !failure.is_stop() => return Err(failure),
            outcome => outcome,
        };

        let mut export = Export::new(&mut mesh, *metrics)?;
        export.report.set("seconds", seconds);
        if refine.has_limit() || (refine.has_region() && refine.refine.is_none()) {
            let selected: Vec<_> = mesh.select(&selection)?.collect();
            if refine.refine.is_some() && outcome.is_ok() && !selected.is_empty() {
                console::warn(format_args!("{} cells still break a limit", selected.len()));
            }
            export.flag(&selected, mesh.cell_count(), refine.refine.is_none());
        }
        if let Ok(Some(report)) = &outcome {
            export.report.set("levels", report.levels).set("refused", report.refused);
        } else if let Err(failure) = &outcome {
            export.report.set("stopped", failure.to_string());
        }
        export.write(&mesh, self.document, output)?;
        outcome.map(drop)
    }
}
