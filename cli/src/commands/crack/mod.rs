//! `bisectra crack`.

mod abaqus;
mod history;
mod meshing;
mod outline;
mod outputs;
mod problem;
mod shape;
mod solution;
mod warnings;

use std::path::PathBuf;

use clap::ValueHint;
use clap::builder::{PathBufValueParser, TypedValueParser};

use self::abaqus::Exchange;
use self::history::{History, Row};
use self::outline::Outline;
use self::outputs::{Output, Series};
use self::problem::Problem;
use crate::failure::{Result, leaves_a_mesh};
use crate::model::Memory;
use crate::problem::ProblemFile;
use crate::report::{Report, rounded};

const EXAMPLES: &str = "\
Examples:
  bisectra crack edge.toml
  bisectra crack holes-1.toml -o steps.csv -o path.svg -o steps.pvd
  bisectra crack edge.toml --steps 5 --abaqus jobs --solver 'ccx {}'";

/// Find the stress intensity at crack tips, and grow the cracks by local remeshing
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The outline, cracks, material, supports, loads and steps
    #[arg(value_name = "PROBLEM.toml", value_hint = ValueHint::FilePath)]
    problem: PathBuf,
    /// Write the steps (.csv), a mesh for each (.pvd), the path (.svg, .png) or the last mesh;
    /// may be repeated
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    #[arg(value_parser = PathBufValueParser::new().try_map(Output::new))]
    output: Vec<Output>,
    /// Print the figures as one JSON object
    #[arg(long)]
    json: bool,
    /// The most steps of growth, in place of the file's
    #[arg(long, value_name = "N")]
    steps: Option<u32>,
    /// Write each step as step-NNN.inp in this folder, and read its displacements from step-NNN.dat
    #[arg(long, value_name = "FOLDER", value_hint = ValueHint::DirPath, help_heading = "Own solver")]
    abaqus: Option<PathBuf>,
    /// Run this shell command in that folder for each step without results; {} stands for step-NNN
    #[arg(long, value_name = "COMMAND", requires = "abaqus", help_heading = "Own solver")]
    solver: Option<String>,
    /// Fix the size of the mesh's arena, such as 512M [default: it grows as needed]
    #[arg(long, value_name = "BYTES", help_heading = "Resources")]
    memory: Option<Memory>,
}

/// A problem, with the file in which to point at its faults.
struct Case {
    file: ProblemFile,
    problem: Problem,
    outline: Outline,
}

pub fn run(args: &Args) -> Result<()> {
    grow(args).map_err(|failure| failure.or_in_file(&args.problem))
}

fn grow(args: &Args) -> Result<()> {
    let file = ProblemFile::read(&args.problem)?;
    let problem: Problem = file.parse()?;
    let steps = args.steps.unwrap_or(problem.growth.get_ref().steps);
    if let Some(half) =
        problem.crack.get_ref().iter().find(|crack| crack.get_ref().half && steps > 0)
    {
        return Err(file.fault(half, "a half crack cannot grow; model both of its sides"));
    } else if let Some(fatigue) =
        problem.fatigue.as_ref().filter(|own| !(0.0..1.0).contains(&own.get_ref().ratio))
    {
        return Err(file.fault(fatigue, "`ratio` must be at least 0, and below 1"));
    }
    let case = Case { outline: Outline::new(&file, &problem)?, file, problem };
    if steps > 0 {
        case.warn_of_loads_on_cracks();
    }
    let host = args.abaqus.clone().map(|folder| Exchange { folder, solver: args.solver.clone() });

    let (mut model, mut history) =
        (case.first_mesh(args.memory.unwrap_or_default())?, History::default());
    let outcome = case.refine_and_cut(&mut model).and_then(|()| {
        history.run(&case, &mut model, steps, host.as_ref(), &Series::among(&args.output))
    });
    // The steps that were done are kept, whatever has ended them.
    if !leaves_a_mesh(&outcome) && history.rows.is_empty() {
        return outcome.map(drop);
    }
    args.output.iter().try_for_each(|output| output.write(&case, &model, &history))?;

    let mut report = Report::of(&model);
    match &outcome {
        Ok(reason) => report.set("ended_by", *reason),
        Err(failure) => report.set("stopped", failure.to_string()),
    };
    report.set("cycles", history.cycles);
    let items = history.rows.iter().map(|row| serde_json::json!(row)).collect();
    report.list("steps", items, &lines(&history.rows));
    report.print(args.json)?;
    outcome.map(drop)
}

fn lines(rows: &[Row]) -> Vec<String> {
    let line = |[step, tip, length, ki, kii, angle]: [String; 6]| {
        format!("{step:>4} {tip:>3} {length:>11} {ki:>11} {kii:>11} {angle:>7}")
    };
    let rows = rows.iter().map(|row| {
        let [length, ki, kii] = [row.length, row.ki, row.kii].map(|value| rounded(value, 5));
        let angle = row.angle.map_or("closed".into(), |angle| format!("{angle:.2}"));
        [row.step.to_string(), row.tip.to_string(), length, ki, kii, angle]
    });
    let heading = ["step", "tip", "length", "KI", "KII", "angle"].map(String::from);
    std::iter::once(heading).chain(rows).map(line).collect()
}
