//! `bisectra grid`.

use bisectra::{Error, Grid, Limits};
use clap::ArgGroup;

use crate::failure::{Failure, Result};
use crate::files::{ArenaArgs, OutputArgs};
use crate::formats::{Document, Numbers};
use crate::formula::Formula;
use crate::model::{Kind, Model, Shape, narrow, widen};
use crate::select::Point;
use crate::sizing::show_point;
use crate::values::positive;

const EXAMPLES: &str = "\
Examples:
  bisectra grid --to 1,1,1 --divisions 4 -o cube.msh
  bisectra grid --from -10,-10 --to 10,10 --spacing 1 -o square.vtu
  bisectra grid --from -1,-1 --to 1,1 --divisions 8,8 --inside 'x <= 0 || y <= 0' -o l-shape.msh";

/// Mesh a rectangle or a box, or the part of it that a formula keeps
///
/// Each small box is cut into two triangles or six tetrahedra around its rising diagonal. Tag the
/// sides with `bisectra edit`.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(group = ArgGroup::new("fineness").args(["divisions", "spacing"]).required(true))]
pub struct Args {
    /// The lower corner [default: the origin]
    #[arg(long, value_name = "X,Y[,Z]", allow_hyphen_values = true)]
    from: Option<Point>,
    /// The upper corner; with a Z the cells are tetrahedra
    #[arg(long, value_name = "X,Y[,Z]", allow_hyphen_values = true)]
    to: Point,
    /// The number of boxes along every axis, or along each
    #[arg(long, value_name = "N[,N[,N]]", value_delimiter = ',')]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    divisions: Vec<u32>,
    /// Take the fewest boxes that are no wider than this
    #[arg(long, value_name = "H", value_parser = positive)]
    spacing: Option<f64>,
    /// Keep the cells at whose corners this formula holds
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    inside: Option<Formula>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    arena: ArenaArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let axes = args.to.axes;
    if args.from.is_some_and(|from| from.axes != axes) {
        return Err(Failure::usage("--from and --to must have as many coordinates"));
    } else if ![0, 1, axes].contains(&args.divisions.len()) {
        return Err(Failure::usage(format!("--divisions takes 1 or {axes} numbers")));
    }
    let mut document =
        if axes == 2 { triangulate::<3, 2>(args) } else { triangulate::<4, 3>(args) }?;
    if document.cells().is_empty() {
        return Err(Failure::input("--inside holds at all the corners of no cell"));
    }
    drop_unused_points(&mut document);
    let model = Model::build(document, &Numbers::default(), &args.arena.setup())?;
    args.output.finish(&model, Ok(()), |_| {})
}

fn triangulate<const N: usize, const D: usize>(args: &Args) -> Result<Document> {
    let [lower, upper] =
        [args.from.map_or([0.0; 3], |from| from.at), args.to.at].map(|at| narrow(&at));
    let along = |axis: usize| args.divisions[axis % args.divisions.len()];
    let grid = match args.spacing {
        Some(spacing) => Grid::<f64, D>::with_spacing(lower, upper, spacing),
        None => Grid::new(lower, upper, std::array::from_fn(along)),
    };
    let grid = grid.map_err(|error| match error {
        Error::BadArgument("corners") => Failure::usage("--to must be above --from on every axis"),
        Error::BadArgument(_) => Failure::usage("the boxes are too narrow for their coordinates"),
        _ => Failure::stopped(format!("a mesh can have at most {} cells", Limits::MAX)),
    })?;
    let (setup, shape) =
        (args.arena.setup(), if D == 2 { Shape::Planar } else { Shape::Tetrahedra });
    let kind = Kind { shape, precision: setup.precision.unwrap_or_default() };
    if kind.arena_size(&Limits::new(grid.vertex_count(), grid.cell_count()))
        > setup.memory.ceiling()
    {
        return Err(Failure::stopped(format!(
            "the whole box has {} cells, and the arena is limited to {}",
            grid.cell_count(),
            setup.memory.describe()
        )));
    }

    let mut points = vec![[0.0; D]; grid.vertex_count() as usize];
    let mut cells = vec![[0; N]; grid.cell_count() as usize];
    let mut undefined = None;
    let inside = |point: [f64; D]| {
        let value = args.inside.as_ref().map_or(1.0, |formula| formula.at(widen(&point)));
        undefined = undefined.or(value.is_nan().then(|| widen(&point)));
        value != 0.0
    };
    let (points, cells) = grid.triangulate(inside, &mut points, &mut cells)?;
    match undefined {
        Some(at) => Err(Failure::input(format!("--inside is undefined at {}", show_point(at)))),
        None => Ok(Document::from_cells(points.iter().map(widen).collect(), D, cells.concat())),
    }
}

/// A vertex can be inside when none of its cells is.
fn drop_unused_points(document: &mut Document) {
    let (dimension, all) = (document.dimension(), std::mem::take(&mut document.points));
    let corners = &mut document.elements[dimension].vertices;
    let mut old_to_new = vec![None; all.len()];
    corners.iter().for_each(|&vertex| old_to_new[vertex as usize] = Some(0));
    for (new, point) in old_to_new.iter_mut().zip(all).filter(|(new, _)| new.is_some()) {
        *new = Some(document.points.len() as u32);
        document.points.push(point);
    }
    corners
        .iter_mut()
        .for_each(|vertex| *vertex = old_to_new[*vertex as usize].unwrap_or_default());
}
