//! `bisectra terrain`.

mod grid;

use std::time::Instant;

use bisectra::delaunay::{Flaw, Placement, Terrain, TerrainGoal};
use bisectra::{Error, Limits, Real, Rows, SurfaceMesh};

use self::grid::{GridArgs, PlacedGrid};
use crate::console;
use crate::failure::{Failure, Result};
use crate::files::{InputArgs, OutputArgs, one_of};
use crate::meshing::{list_flaws, load_for_flips, note_if_stopped, set_mean_angles};
use crate::model::{AnyMesh, Kind, Model, Precision, Shape, Workspace};
use crate::values::{between, positive};

const EXAMPLES: &str = "\
Examples:
  bisectra terrain hills.asc --tolerance 2 -o hills.off
  bisectra terrain srtm.asc --tolerance 10 --min-angle 20 --scale degrees -o srtm.vtu
  bisectra terrain tile.asc --tolerance 1 --tile-borders --tile-origin 5,995 -o tile.off
  bisectra terrain hills.asc --tolerance 2 --break-lines roads.poly -o hills.msh
  bisectra terrain hills.off --min-angle 25 --min-edge 5 --crease-angle 30 -o better.off";

const PLACEMENTS: &[(&str, Placement)] =
    &[("worst-sample", Placement::WorstSample), ("terminal-edge", Placement::TerminalEdge)];

/// Approximate a grid of heights by few triangles, or widen the angles of a terrain's mesh
///
/// Heights lie at the centres of the grid's cells. The mesh covers each square between four of
/// them, and half of each that lacks one. Its `error` is the largest vertical distance to any.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("input", |input| input.help("An ESRI ASCII grid (.asc), or a mesh of a terrain")))]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    output: OutputArgs,
    /// The largest vertical error
    #[arg(long, value_name = "T", value_parser = between(0.0, f64::MAX))]
    tolerance: Option<f64>,
    /// Stop at this many vertices, whatever the error
    #[arg(long, value_name = "N")]
    max_vertices: Option<u32>,
    /// The smallest angle in space, up to 30
    #[arg(long, value_name = "DEG", default_value_t = 0.0, value_parser = between(0.0, 30.0))]
    min_angle: f64,
    /// Never flip an edge at which the surface turns by this much
    #[arg(long, value_name = "DEG", default_value_t = 180.0, value_parser = between(0.0, 180.0))]
    crease_angle: f64,
    /// Put no midpoint nearer than this to its neighbours [default: half a grid cell]
    #[arg(long, value_name = "LENGTH", value_parser = positive)]
    min_edge: Option<f64>,
    /// Where new vertices go; the first gives the fewest
    #[arg(long, default_value = "worst-sample", value_parser = one_of(PLACEMENTS))]
    placement: Placement,
    /// Stop with status 3 once this many cells have been changed
    #[arg(long, value_name = "CELLS", help_heading = "Resources")]
    budget: Option<u64>,
    #[command(flatten)]
    grid: GridArgs,
}

/// A precision, with the way to its surface in a mesh of any kind.
trait Precise: Real {
    const PRECISION: Precision;
    fn surface<'m, 'a>(mesh: &'m mut AnyMesh<'a>) -> Option<&'m mut SurfaceMesh<'a, Self>>;
    fn wrap(mesh: SurfaceMesh<'_, Self>) -> AnyMesh<'_>;
}

macro_rules! precise {
    ($real:ty, $precision:ident, $variant:ident) => {
        impl Precise for $real {
            const PRECISION: Precision = Precision::$precision;

            fn surface<'m, 'a>(mesh: &'m mut AnyMesh<'a>) -> Option<&'m mut SurfaceMesh<'a, Self>> {
                if let AnyMesh::$variant(mesh) = mesh { Some(mesh) } else { None }
            }

            fn wrap(mesh: SurfaceMesh<'_, Self>) -> AnyMesh<'_> {
                mesh.into()
            }
        }
    };
}

precise!(f32, F32, Surface32);
precise!(f64, F64, Surface64);

impl Args {
    fn goal<R: Real>(&self) -> TerrainGoal<R> {
        let mut goal = TerrainGoal::new(R::from_f64(self.tolerance.unwrap_or(0.0)));
        goal.max_vertices = self.max_vertices.unwrap_or(u32::MAX);
        goal.min_angle = R::from_f64(self.min_angle);
        goal.crease_angle = R::from_f64(self.crease_angle);
        goal.min_edge = R::from_f64(self.min_edge.unwrap_or(0.0));
        (goal.placement, goal.tile_borders) = (self.placement, self.grid.tile_borders);
        goal
    }

    fn run_on_grid<R: Precise>(&self) -> Result<()> {
        if self.tolerance.is_none() && (self.max_vertices.is_none() || self.grid.tile_borders) {
            return Err(Failure::usage("give --tolerance; --max-vertices alone does for one tile"));
        }
        let needs_angles = self.min_angle > 0.0 || self.crease_angle < 180.0;
        let PlacedGrid { grid, offset, break_lines } =
            self.grid.read(&self.input.input, needs_angles)?;
        let heights: Vec<R> = grid.heights.into_iter().map(R::from_f64).collect();
        let mut terrain = Terrain::new(Rows::flat(&heights, grid.columns)?, grid.spacing);
        (terrain.origin, terrain.offset) = (grid.origin, offset);
        terrain.break_lines = break_lines.ends[..].into();
        let (kind, start) =
            (Kind { shape: Shape::Surface, precision: R::PRECISION }, Instant::now());
        let memory = self.input.arena.setup().memory;
        let workspace = Workspace::create(kind, Limits::for_terrain(4), memory, |arena, limits| {
            let mut mesh = SurfaceMesh::cover_terrain(arena, limits, &terrain)?;
            break_lines.mark(&mut mesh).map(|()| R::wrap(mesh))
        });
        let mut workspace =
            workspace.map_err(|failure| failure.reworded(explain).in_file(&self.input.input))?;
        workspace.add_kernel_time(start.elapsed());
        self.finish(Model::new(workspace, Vec::new()), Some(&terrain))
    }

    fn run_on_mesh<R: Precise>(&self) -> Result<()> {
        if self.tolerance.is_some() || self.grid.are_given() {
            return Err(Failure::usage(
                "--tolerance, --scale, --break-lines and --tile-borders need a .asc grid",
            ));
        } else if self.min_edge.is_none() {
            return Err(Failure::usage("for a mesh, give --min-angle and --min-edge"));
        }
        let model = load_for_flips(&self.input)?;
        if model.mesh().kind().shape != Shape::Surface {
            let failure =
                Failure::input("this is no surface; for a plane mesh, use `bisectra mesh`");
            return Err(failure.in_file(&self.input.input));
        }
        self.finish::<R>(model, None)
    }

    fn finish<R: Precise>(&self, mut model: Model, terrain: Option<&Terrain<'_, R>>) -> Result<()> {
        console::progress("refining");
        let goal = self.goal::<R>();
        let outcome = model.workspace.run(|mesh, again| {
            let Some(mesh) = R::surface(mesh) else { return Ok(()) };
            let (mut goal, spent) = (goal, if again { mesh.report().work } else { 0 });
            goal.budget = self.budget.unwrap_or(u64::MAX).saturating_sub(spent);
            match terrain {
                Some(terrain) => mesh.fit_terrain(terrain, &goal).map(drop),
                None => mesh.improve_surface(&goal).map(drop),
            }
        });
        let (mut error, mut flaws) = (None, Vec::<Flaw>::new());
        model.workspace.change(|mesh| -> std::result::Result<(), Error> {
            let Some(mesh) = R::surface(mesh) else { return Ok(()) };
            mesh.cancel();
            error = terrain.map(|terrain| mesh.terrain_error(terrain)).transpose()?;
            if mesh.report().refused > 0 {
                flaws.extend(mesh.surface_flaws(terrain, &goal)?);
            }
            Ok(())
        })?;
        let vertices = model.mesh().vertex_count();
        if vertices > goal.max_vertices {
            console::warn(format_args!(
                "the outline, gaps and break lines alone take {vertices} vertices, over --max-vertices"
            ));
        }
        self.output.finish(&model, outcome.inspect_err(note_if_stopped), |report| {
            if let Some(error) = error {
                report.set("error", error.to_f64());
            }
            set_mean_angles(report, &model);
            list_flaws(report, &model, &flaws);
        })
    }
}

fn explain(error: Error) -> Option<String> {
    let words = match error {
        Error::NoArea => "no three neighbouring cells have data",
        Error::BadArgument("origin") => {
            "the grid lies too far from zero for its cell size at this precision; use --precision f64"
        }
        _ => return None,
    };
    Some(words.into())
}

pub fn run(args: &Args) -> Result<()> {
    let extension = args.input.input.extension().unwrap_or_default();
    let is_grid = ["asc", "grd", "txt"].iter().any(|known| extension.eq_ignore_ascii_case(known));
    match (is_grid, args.input.arena.precision.unwrap_or_default()) {
        (true, Precision::F32) => args.run_on_grid::<f32>(),
        (true, Precision::F64) => args.run_on_grid::<f64>(),
        (false, Precision::F32) => args.run_on_mesh::<f32>(),
        (false, Precision::F64) => args.run_on_mesh::<f64>(),
    }
}
