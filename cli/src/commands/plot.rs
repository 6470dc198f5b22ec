//! `bisectra plot`.

use std::path::PathBuf;

use clap::ValueHint;
use clap::builder::{PathBufValueParser, TypedValueParser};

use crate::console;
use crate::failure::Result;
use crate::files::{InputArgs, is_snapshot};
use crate::formats::Loaded;
use crate::formula::Formula;
use crate::plot::{Colouring, Cut, Medium, Style, Subject, View};

const EXAMPLES: &str = "\
Examples:
  bisectra plot plate.msh -o plate.svg
  bisectra plot fine.bsx --colour generation --cut 'y < 0.5 && x < 0.5' -o fine.png
  bisectra plot part.msh --colour facet-tag --no-cut --view 120,-30 -o part.png
  bisectra plot result.vtu --field temperature --no-edges -o result.png";

/// Draw a mesh as SVG or PNG
///
/// Triangles and polygons in the plane z = 0 are seen from above. Surfaces are shaded. Tetrahedra
/// are shaded and cut open.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The picture: .svg or .png
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    #[arg(value_parser = PathBufValueParser::new().try_map(|path| Medium::from_path(&path).map(|_| path)))]
    output: PathBuf,
    /// What the colours stand for
    #[arg(long, visible_alias = "color", value_name = "BY", default_value = "tag")]
    colour: By,
    /// Colour by point or cell data; of several components, by the magnitude
    #[arg(long, value_name = "NAME", conflicts_with = "colour")]
    field: Option<String>,
    /// Leave out the cells at whose centre a formula holds [default: the near half of tetrahedra]
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    cut: Option<Formula>,
    /// Show tetrahedra from outside
    #[arg(long, conflicts_with = "cut")]
    no_cut: bool,
    /// Look from this direction, in degrees from the x axis and above z = 0 [default: -58,24]
    #[arg(long, value_name = "AZIMUTH,ELEVATION", allow_hyphen_values = true)]
    view: Option<View>,
    /// Do not outline the cells
    #[arg(long)]
    no_edges: bool,
    /// The width in pixels; the height follows from the mesh
    #[arg(long, value_name = "PIXELS", default_value_t = Style::default().width)]
    #[arg(value_parser = clap::value_parser!(u32).range(100..=4000))]
    width: u32,
    #[command(flatten)]
    input: InputArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum By {
    /// The tags of the cells
    Tag,
    /// The tags of the listed facets
    FacetTag,
    /// The number of bisections, which only a snapshot keeps
    Generation,
    /// The mean ratio: 1 for a regular cell, 0 for a flat one
    Quality,
}

pub fn run(args: &Args) -> Result<()> {
    let Args { input, output, .. } = args;
    let subject = if is_snapshot(&input.input) {
        Subject::of(&input.load(&input.arena.setup())?)
    } else {
        let Loaded { document, polygons, .. } = input.read_polygons()?;
        Subject::new(document, polygons)
    };
    let colouring = match (&args.field, args.colour) {
        (Some(name), _) => Colouring::Field(name.clone()),
        (None, By::Tag) => Colouring::Tag,
        (None, By::FacetTag) => Colouring::FacetTag,
        (None, By::Generation) => Colouring::Generation,
        (None, By::Quality) => Colouring::Quality,
    };
    let cut = match &args.cut {
        Some(formula) => Cut::Where(formula.clone()),
        None if args.no_cut => Cut::Nothing,
        None => Cut::NearHalf(args.view.unwrap_or(View::OBLIQUE)),
    };
    console::progress(format_args!("drawing {}", output.display()));
    let drawing =
        subject.drawing(&colouring, &cut).map_err(|failure| failure.in_file(&input.input))?;
    console::warn_of(&input.input, subject.undrawn(&colouring));
    let style = Style { width: args.width, view: args.view, edges: !args.no_edges };
    Ok(drawing.save(output, &style)?)
}
