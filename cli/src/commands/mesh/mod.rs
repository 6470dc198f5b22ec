//! `bisectra mesh`.

mod edits;
mod queries;
mod refinement;
mod tidying;

use bisectra::delaunay::{Construction, Crossings, Rule};

use self::edits::EditArgs;
use self::queries::QueryArgs;
use self::refinement::{Findings, Pass};
use self::tidying::TidyArgs;
use crate::failure::{Failure, Result};
use crate::files::{InputArgs, OutputArgs, one_of};
use crate::formats::{Field, Plan};
use crate::formula::Formula;
use crate::meshing::{list_flaws, load_for_flips, note_if_stopped, set_mean_angles};
use crate::model::{Memory, Model, Shape};
use crate::report::rounded;
use crate::triangulate::{restore_tags, triangulate};
use crate::values::{between, numbers, positive};
use crate::{console, select};

/// Like [`crate::with_mesh`] for a call that only plane meshes have, and that can fail.
macro_rules! with_plane {
    ($any:expr, |$mesh:ident| $body:expr) => {
        match $any {
            $crate::model::AnyMesh::Tri32($mesh) => $body,
            $crate::model::AnyMesh::Tri64($mesh) => $body,
            _ => Err(bisectra::Error::BadArgument("mesh")),
        }
    };
}
use with_plane;

const EXAMPLES: &str = "\
Examples:
  bisectra mesh dam.poly --min-angle 30 -o dam.msh
  bisectra mesh dam.poly --min-angle 30 --max-area 0.5 --nonobtuse -o dam.vtu
  bisectra mesh points.node -o points.ele
  bisectra mesh plate.msh --min-angle 33 --size '0.5 + 0.1*x' -o better.msh
  bisectra mesh dam.msh --insert-segment 10,-5,30,-5,7 --frozen 7 --min-angle 25 -o drain.msh
  bisectra mesh dam.msh --collapse 0.5 --smooth 3 -o tidy.msh
  bisectra mesh dam.msh --locate 20,-5 --json";

pub(super) const RULES: &[(&str, Rule)] = &[
    ("off-centre", Rule::OffCentre),
    ("midpoint", Rule::Midpoint),
    ("centroid", Rule::Centroid),
    ("encroachment", Rule::Encroachment),
];

/// Mesh a polygon or a set of points, or improve a mesh of triangles
///
/// The result is constrained Delaunay. Markers of segments and attributes of regions become tags.
/// Triangles that cannot be improved, such as those in a sharper corner, are listed.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("input", |input| input.help("A .poly, .node or .lepp file, or a plane mesh")))]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    output: OutputArgs,
    /// The smallest angle, up to 35 [default: none, or 30 with --nonobtuse]
    #[arg(long, value_name = "DEG", value_parser = between(0.0, 35.0))]
    min_angle: Option<f64>,
    /// The largest area of a triangle
    #[arg(long, value_name = "A", value_parser = positive)]
    max_area: Option<f64>,
    /// The longest edge of a triangle, as a formula in x and y of its centroid
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    size: Option<Formula>,
    /// Let no obtuse angle face a boundary or an interface, and write the control volumes
    #[arg(long)]
    nonobtuse: bool,
    /// Put no vertex nearer than this to its neighbours
    #[arg(long, value_name = "LENGTH", default_value_t = 0.0, value_parser = between(0.0, f64::MAX))]
    min_edge: f64,
    /// Where new vertices go; the first gives the fewest triangles
    #[arg(long, default_value = "off-centre", value_parser = one_of(RULES))]
    rule: Rule,
    /// Never split the edges with this tag or in this group to refine; may be repeated
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    frozen: Vec<String>,
    /// Refine by one vertex only, for the cell at this point; may be repeated
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = numbers::<f64, 2>)]
    step_at: Vec<[f64; 2]>,
    /// Mesh all of the convex hull, and not only what the segments enclose
    #[arg(long, help_heading = "Input")]
    convex_hull: bool,
    /// Split segments that cross at a new vertex
    #[arg(long, help_heading = "Input")]
    split_crossings: bool,
    /// Take a region's only number as its largest area
    #[arg(long, help_heading = "Input")]
    region_areas: bool,
    /// Triangulate the points by halves, and not one after the other
    #[arg(long, help_heading = "Input")]
    divide_and_conquer: bool,
    /// Stop with status 3 once this many cells have been changed
    #[arg(long, value_name = "CELLS", help_heading = "Resources")]
    budget: Option<u64>,
    #[command(flatten)]
    tidying: TidyArgs,
    #[command(flatten)]
    edits: EditArgs,
    #[command(flatten)]
    queries: QueryArgs,
}

impl Args {
    fn crossings(&self) -> Crossings {
        if self.split_crossings { Crossings::Split } else { Crossings::Refuse }
    }

    /// The plan is empty if the input is a mesh.
    fn load(&self) -> Result<(Plan, Model, usize)> {
        let path = &self.input.input;
        let Some(mut plan) = Plan::read(path)? else {
            let model = load_for_flips(&self.input)?;
            if model.mesh().kind().shape != Shape::Planar {
                return Err(
                    Failure::input("this is no mesh of triangles in the plane").in_file(path)
                );
            }
            return Ok((Plan::default(), model, 0));
        };
        console::warn_of(path, &plan.warnings);
        if plan.areas_are_unsure && !self.region_areas {
            console::note("a region has one number, not two; --region-areas takes it as an area");
            plan.regions.iter_mut().for_each(|region| region.max_area = f64::INFINITY);
        }
        plan.convex_hull |= self.convex_hull;
        if self.divide_and_conquer {
            plan.construction = Construction::DivideAndConquer;
        }
        let built = triangulate(&plan, self.crossings(), &self.input.arena.setup());
        let (model, merged) = built.map_err(|failure| failure.in_file(path))?;
        Ok((plan, model, merged))
    }

    /// Stops at once where a growing arena would only fill the machine's memory and then stop.
    fn refuse_the_hopeless(&self, model: &Model) -> Result<()> {
        let (Some(area), None, Memory::Growing) =
            (self.max_area, self.budget, model.workspace.memory())
        else {
            return Ok(());
        };
        let (mesh, most) = (model.mesh(), model.workspace.most_cells());
        let cells = mesh.cells().map(|(cell, _)| mesh.cell_measure(cell) / area).sum::<f64>();
        if cells <= most.into() || self.min_edge > 0.0 || !self.step_at.is_empty() {
            return Ok(());
        }
        let cells = rounded(cells, 2);
        Err(Failure::stopped(format!(
            "this would take {cells} cells or more, and there is room for {most}"
        )))
    }
}

pub fn run(args: &Args) -> Result<()> {
    let (plan, mut model, merged) = args.load()?;
    // A first triangulation is Delaunay already.
    let flips = plan
        .points
        .is_empty()
        .then(|| model.workspace.run(|mesh, _| with_plane!(mesh, |mesh| mesh.make_delaunay())));
    let flips = flips.transpose()?;
    args.tidying.apply(&mut model, args.min_angle, &args.input.arena.setup())?;
    args.edits.apply(&mut model, args.crossings())?;
    let frozen = select::facet_tags(&model, &args.frozen)?;
    let own_angle = args.min_angle.or(args.nonobtuse.then_some(30.0));
    let own = (own_angle.is_some() || plan.passes.is_empty())
        .then(|| (own_angle.unwrap_or(0.0), args.rule));
    let passes: Vec<_> = (plan.passes.iter().copied().chain(own))
        .map(|(min_angle, rule)| Pass { args, plan: &plan, frozen: &frozen, min_angle, rule })
        .collect();
    let has_work = passes.iter().any(|pass| pass.min_angle > 0.0)
        || (args.max_area.is_some() || args.size.is_some() || args.nonobtuse)
        || plan.regions.iter().any(|region| region.max_area.is_finite());
    let outcome = args.refuse_the_hopeless(&model).and_then(|()| {
        passes.iter().filter(|_| has_work).try_for_each(|pass| pass.run(&mut model))
    });
    let findings = match passes.last() {
        Some(pass) => with_plane!(model.mesh(), |mesh| pass.findings(mesh))?,
        None => Findings::default(),
    };
    model.workspace.change(|mesh| crate::with_mesh!(mesh, |mesh| mesh.cancel()));
    restore_tags(&plan, &mut model);
    let answers = args.queries.answer(&model)?;
    let data = args.nonobtuse.then(|| Field::real("control_volume", 1, findings.control_volumes));
    args.output.finish_with_data(
        &model,
        data.into_iter().collect(),
        outcome.inspect_err(note_if_stopped),
        |report| {
            report.set("merged_vertices", merged).set("obtuse_facets", findings.obtuse_facets);
            if let Some(flips) = flips {
                report.set("flips", flips);
            }
            set_mean_angles(report, &model);
            list_flaws(report, &model, &findings.flaws);
            answers.add_to(report);
        },
    )
}
