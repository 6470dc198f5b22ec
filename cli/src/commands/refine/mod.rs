//! `bisectra refine`.

mod drivers;

use std::path::Path;

use bisectra::red_green::Diagonal;
use bisectra::{CellId, Error, Marking, Mesh, Real, Report};
use clap::ValueEnum;

use super::red_green;
use crate::adapt::{AdaptArgs, Adaptation, Settings};
use crate::failure::{Failure, Result};
use crate::files::{InputArgs, OutputArgs, one_of};
use crate::formats::Format;
use crate::model::{AnyMesh, MARKINGS, Memory, Model, Setup, Shape};
use crate::projection::ProjectArgs;
use crate::report::rounded;
use crate::select::{Direction, Selection};
use crate::sizing::Sizing;
use crate::threads::MAX_THREADS;
use crate::values::positive;
use crate::{console, with_mesh};

const EXAMPLES: &str = "\
Examples:
  bisectra refine part.msh --all --rounds 3 -o fine.msh
  bisectra refine part.msh --sphere 0.5,0.5,0.5,0.3 --rounds 9 --threads 2 -o fine.vtu
  bisectra refine part.msh --tag steel --frozen contact -o fine.bsx
  bisectra refine solved.vtu --error estimate --bulk 0.5 -o next.vtu --maps maps.json
  bisectra refine plate.msh --near 0,0:0,40 --max-edge 0.5 -o edge.msh
  bisectra refine disc.msh --all --rounds 4 --project 'rim=hypot(x, y) - 1' -o round.msh
  bisectra refine plate.mesh --size '0.01 + 0.2*hypot(x, y)' -o graded.mesh --json";

/// Bisect the selected cells, and as many others as keep the mesh conforming
///
/// Tags, names, periodic links and data follow. New vertices of a second-order mesh lie on its
/// curved geometry. Write a .bsx snapshot to go on with the same marks, or to coarsen later.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, override_usage = "bisectra refine <IN> <SELECT> [OPTIONS]")]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    output: OutputArgs,
    /// How cells are split [default: marked for tetrahedra, lepp for triangles]
    #[arg(long)]
    method: Option<Method>,
    /// The first marks of the marked method [default: longest]
    #[arg(long, value_parser = one_of(MARKINGS))]
    marking: Option<Marking>,
    /// Where red-green cuts the middle of a tetrahedron [default: stable]
    #[arg(long, value_parser = one_of(red_green::DIAGONALS))]
    diagonal: Option<Diagonal>,
    /// With --density: split this many edges, the worst first, whatever their length
    #[arg(long, value_name = "N")]
    steps: Option<u32>,
    /// With --near: the greatest length of an edge there
    #[arg(long, value_name = "L", value_parser = positive)]
    max_edge: Option<f64>,
    /// With --size: refine nothing, and estimate the cells and the memory that it would take
    #[arg(long, conflicts_with_all = ["output", "maps"])]
    estimate: bool,
    #[command(flatten)]
    project: ProjectArgs,
    /// The number of threads; the mesh is the same for any
    #[arg(long, value_name = "N", default_value_t = 1, help_heading = "Resources")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    threads: u32,
    #[command(flatten)]
    adapt: AdaptArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Method {
    /// By inherited marks, with a bounded number of shapes; newest vertex for triangles
    Marked,
    /// At the longest edge
    Lepp,
    /// At longest edges, into two, three or four at once; triangles only
    Templates,
    /// At all edges, with closures that are replaced and never split; keeps every level
    RedGreen,
}

impl Args {
    fn setup(&self) -> Result<Setup> {
        let select = &self.adapt.select;
        let by_density = select.density.is_some();
        if self.steps.is_some() && !by_density {
            return Err(Failure::usage("--steps goes with --density; otherwise give --rounds"));
        }
        if self.max_edge.is_some() != select.near.is_some() {
            return Err(Failure::usage("--near and --max-edge go together"));
        }
        if self.estimate && (select.size.is_none() || self.method == Some(Method::RedGreen)) {
            return Err(Failure::usage("--estimate goes with --size, and is for bisection"));
        }
        let method = match self.method {
            None | Some(Method::Lepp) if by_density => Some(bisectra::Method::LongestEdge),
            Some(_) if by_density => {
                return Err(Failure::usage("--density chooses its own edges; leave out --method"));
            }
            Some(Method::Marked) => Some(bisectra::Method::Marked),
            None | Some(Method::RedGreen) => None,
            Some(_) => Some(bisectra::Method::LongestEdge),
        };
        Ok(Setup {
            method,
            marking: self.marking,
            maps: select.is_list() && self.adapt.rounds > 1,
            queue: by_density,
            levels: method.is_none() && self.marking.is_none(),
            threads: self.threads.min(MAX_THREADS),
            ..self.input.arena.setup()
        })
    }
}

pub fn run(args: &Args) -> Result<()> {
    let setup = args.setup()?;
    if args.method == Some(Method::RedGreen) && args.marking.is_some() {
        return Err(Failure::usage("--marking goes with --method marked"));
    }
    let model = args.input.load(&setup)?;
    if let Some(size) = args.adapt.select.size.as_ref().filter(|_| args.estimate) {
        return drivers::estimate(&model, size, args.output.json);
    }
    note_unmarked_vertices(args, &model);
    let projector = args.project.resolve(&model)?;
    if args.method == Some(Method::RedGreen) || model.levels().is_some() {
        return red_green::refine(model, args.diagonal, projector, &args.adapt, &args.output);
    } else if args.diagonal.is_some() {
        return Err(Failure::usage("--diagonal goes with --method red-green"));
    }
    if args.marking.is_some() && model.mesh().method() != bisectra::Method::Marked {
        console::warn("--marking has an effect only with --method marked");
    }
    if args.method == Some(Method::Templates) && model.mesh().kind().shape == Shape::Tetrahedra {
        return Err(Failure::usage("templates are for triangles; use --method marked or lepp"));
    }
    let mut run = Adaptation::new(model, &args.adapt, Direction::Refine, setup.threads)?;
    run.settings.projector = projector;
    let outcome = match (&run.selection, args.max_edge) {
        _ if args.adapt.rounds == 0 => Ok(()),
        (Selection::Pending, _) => run.repeat(1, Adaptation::resume),
        (Selection::Sized(sizing), _) => to_formula(args, &sizing.clone(), &mut run),
        (Selection::Near(locus), Some(length)) if args.method != Some(Method::Templates) => {
            drivers::near(&locus.clone(), length, &mut run)
        }
        _ => run.repeat(args.adapt.rounds, |run| round(args, args.adapt.rounds - run.rounds, run)),
    };
    run.follow_curves();
    if outcome.is_ok() && args.adapt.rounds > 0 {
        run.warn_if_unchanged();
    }
    if run.model.is_curved() && args.output.output.is_some() {
        console::note(
            "the cells are of second order: new vertices and mid-edge nodes lie on the input's \
             curved geometry, and the figures are those of straight cells through the corners",
        );
    }
    let maps = run.stage_maps(&args.adapt, &outcome)?;
    run.finish(&args.output, maps, outcome)
}

/// Triangle and TetGen mark every vertex of the boundary, and a solver may rely on that.
fn note_unmarked_vertices(args: &Args, model: &Model) {
    let is_theirs = |path: &Path| matches!(Format::from_path(path), Ok(Format::NodeEle));
    if is_theirs(&args.input.input)
        && args.output.output.as_deref().is_some_and(is_theirs)
        && with_mesh!(model.mesh(), |mesh| mesh.tagged_vertices().next().is_some())
    {
        console::note(
            "new vertices get the marker 0, on the boundary too; the markers of listed edges and \
             faces follow refinement, in .edge and .face",
        );
    }
}

/// Splits the selected cells, if there is hope for the `rounds` that are left.
fn round(args: &Args, rounds: u32, run: &mut Adaptation) -> Result<()> {
    if run.rounds > 0 {
        run.selection.follow_refinement(run.model.mesh())?;
        run.model.follow_curves();
    }
    let marks = run.selection.marks(&run.model, Direction::Refine)?;
    if marks.is_empty() {
        return Ok(());
    }
    run.check_budget()?;
    refuse_the_hopeless(args, run, || {
        run.selection.fewest_cells(run.model.mesh(), &marks, rounds)
    })?;
    split(args, &marks, run)
}

fn split(args: &Args, marks: &[CellId], run: &mut Adaptation) -> Result<()> {
    run.call(|mesh, settings, again| match (args.method, mesh) {
        (Some(Method::Templates), AnyMesh::Tri32(mesh)) => by_templates(mesh, marks, settings),
        (Some(Method::Templates), AnyMesh::Tri64(mesh)) => by_templates(mesh, marks, settings),
        (Some(Method::Templates), AnyMesh::Surface32(mesh)) => by_templates(mesh, marks, settings),
        (Some(Method::Templates), AnyMesh::Surface64(mesh)) => by_templates(mesh, marks, settings),
        (_, mesh) if again => with_mesh!(mesh, |mesh| mesh.resume(&mut settings.options())),
        (_, mesh) => with_mesh!(mesh, |mesh| mesh.refine_with(marks, &mut settings.options())),
    })
}

fn by_templates<R: Real, const D: usize>(
    mesh: &mut Mesh<'_, R, 3, D>,
    marks: &[CellId],
    settings: &mut Settings,
) -> std::result::Result<Report, Error> {
    let mut scratch = vec![0; mesh.template_scratch_size()];
    mesh.refine_by_templates(marks, &mut scratch, &mut settings.options())
}

/// Refines until the formula is met. The kernel does that in one call, unless the vertices move
/// onto curves afterwards or the method works in rounds.
fn to_formula(args: &Args, sizing: &Sizing, run: &mut Adaptation) -> Result<()> {
    if args.steps.is_none() {
        refuse_the_hopeless(args, run, || sizing.fewest_cells(run.model.mesh()))?;
    }
    let by_templates = args.method == Some(Method::Templates);
    let rounds = match args.steps {
        Some(_) => args.adapt.rounds,
        None if by_templates || run.model.is_curved() => u32::MAX,
        None => 1,
    };
    run.repeat(rounds, |run| {
        run.model.follow_curves();
        if !by_templates {
            return drivers::to_sizing(sizing, args.steps, run);
        }
        let marks = sizing.marks(run.model.mesh(), Direction::Refine)?;
        if marks.is_empty() {
            Ok(())
        } else {
            run.check_budget().and_then(|()| split(args, &marks, run))
        }
    })
}

/// Stops at once where a growing arena would only fill the machine's memory and then stop. With a
/// fixed arena or a budget, the user has asked for as much as fits.
fn refuse_the_hopeless(args: &Args, run: &Adaptation, cells: impl FnOnce() -> f64) -> Result<()> {
    let workspace = &run.model.workspace;
    if workspace.memory() != Memory::Growing || args.adapt.budget.is_some() {
        return Ok(());
    }
    let (cells, most) = (cells(), workspace.most_cells());
    // Frozen facets may keep most of the cells from being split, or all of them.
    let is_unsure = !run.settings.frozen.is_empty() && run.model.mesh().cell_count() < 1 << 20;
    if cells <= most.into() || is_unsure {
        return Ok(());
    }
    Err(Failure::stopped(format!(
        "this would take {} cells or more, and there is room for {most}: the arena is limited to {}",
        rounded(cells, 2),
        workspace.memory().describe()
    )))
}
