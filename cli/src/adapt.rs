//! What refining and coarsening share: rounds, the work budget, frozen facets and threads.

use std::path::PathBuf;

use bisectra::{Error, Observer, Options, Projection, Real, Tag, Threads};
use clap::{Args, ValueHint};

use crate::failure::{Failure, Result, leaves_a_mesh};
use crate::files::OutputArgs;
use crate::formats::Staged;
use crate::model::{AnyMesh, Model, Stop, Task, Transfer};
use crate::projection::Projector;
use crate::report::Report;
use crate::select::{self, Criterion, Direction, SelectArgs, Selection};
use crate::side_files::stage_json;
use crate::sizing::{centroid, show_point};
use crate::threads::Pool;
use crate::{console, with_mesh};

/// Which cells to adapt, how often, and within which limits.
#[derive(Args, Debug)]
#[command(about = None, long_about = None)]
pub struct AdaptArgs {
    /// Select and adapt this many times, or until nothing changes
    #[arg(long, value_name = "N", default_value_t = 1, allow_negative_numbers = true)]
    pub rounds: u32,
    /// Leave the facets with this tag or in this group as they are; may be repeated
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    pub frozen: Vec<String>,
    /// This cell data holds amounts, such as masses, which children share; may be repeated
    #[arg(long, value_name = "NAME")]
    divide: Vec<String>,
    /// Write the coarse cell and facet of each fine one, and the prolongation matrix, as JSON
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub maps: Option<PathBuf>,
    /// Stop with status 3 once this many cells have been visited or changed
    #[arg(long, value_name = "CELLS", help_heading = "Resources")]
    #[arg(value_parser = clap::value_parser!(u64).range(1..))]
    pub budget: Option<u64>,
    /// Which cells.
    #[command(flatten)]
    pub select: SelectArgs,
    #[command(flatten)]
    criterion: Criterion,
}

/// What a call of the kernel is lent, for any type of mesh.
pub struct Settings {
    /// What is left of the work budget.
    pub budget: u64,
    /// The tags of the frozen facets.
    pub frozen: Vec<Tag>,
    /// Where new vertices go.
    pub projector: Option<Projector>,
    transfer: Option<Transfer>,
    threads: Option<Pool>,
}

impl Settings {
    /// The same as the kernel takes it.
    pub fn options<R: Real, const N: usize, const D: usize>(&mut self) -> Options<'_, R, N, D> {
        let mut options = Options::default();
        options.budget = self.budget;
        options.frozen = &self.frozen;
        options.projection = self.projector.as_mut().map(|it| it as &mut dyn Projection<R, D>);
        options.observer = self.transfer.as_mut().map(|it| it as &mut dyn Observer<N>);
        options.threads = self.threads.as_ref().map(|pool| pool as &dyn Threads);
        options
    }
}

/// A model on its way through the rounds.
pub struct Adaptation {
    /// The mesh so far.
    pub model: Model,
    /// The cells to adapt in each round.
    pub selection: Selection,
    /// What the next call is lent.
    pub settings: Settings,
    /// The rounds that have changed the mesh.
    pub rounds: u32,
    /// The new vertices that are not on the input's curves, or not where they were projected to.
    pub held_back: usize,
    task: Task,
    input_cells: u32,
    /// How many cells a list has selected at the start.
    listed: usize,
    refused: u32,
    work: u64,
}

impl Adaptation {
    /// Resolves the arguments against a model, which has room for this many `threads`.
    ///
    /// # Errors
    /// They name what the mesh lacks.
    pub fn new(
        mut model: Model,
        args: &AdaptArgs,
        direction: Direction,
        threads: u32,
    ) -> Result<Self> {
        args.divide.iter().try_for_each(|name| model.divide(name))?;
        let selection = args.select.resolve(&model, &args.criterion, direction)?;
        let task = match (direction, &selection) {
            (Direction::Coarsen, _) => Task::Coarsen,
            (_, Selection::Sized(_) | Selection::Near(_)) => Task::Test,
            _ => Task::Refine,
        };
        let mut frozen = select::facet_tags(&model, &args.frozen)?;
        if !args.select.resume {
            drop_marks(&mut model, task);
        } else if let Some(stop) = model.stop() {
            check_resumption(stop, task)?;
            frozen.extend(&stop.frozen);
            frozen.sort_unstable();
            frozen.dedup();
        }
        let settings = Settings {
            budget: args.budget.unwrap_or(u64::MAX),
            frozen,
            projector: None,
            transfer: args.maps.as_ref().map(|_| Transfer::starting_at(model.mesh())),
            threads: Pool::start(threads)?,
        };
        let input_cells = model.mesh().cell_count();
        let listed = match &selection {
            Selection::Listed(listed) => listed.iter().filter(|&&is_listed| is_listed).count(),
            _ => 0,
        };
        Ok(Self {
            model,
            selection,
            settings,
            task,
            rounds: 0,
            held_back: 0,
            input_cells,
            listed,
            refused: 0,
            work: 0,
        })
    }

    /// Does `round` up to `limit` times, and ends early when one changes nothing.
    ///
    /// # Errors
    /// The first of `round`.
    pub fn repeat(
        &mut self,
        limit: u32,
        mut round: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        while self.rounds < limit {
            let before = self.model.mesh().cell_count();
            console::progress(format_args!("round {}: {before} cells", self.rounds + 1));
            round(self)?;
            if self.model.mesh().cell_count() == before {
                break;
            }
            self.rounds += 1;
        }
        Ok(())
    }

    /// Makes one call of the kernel within the budget. After the arena has grown, `call` is made
    /// again with `true`, and goes on where it stopped.
    ///
    /// # Errors
    /// Those of `call`, or a stop.
    pub fn call(
        &mut self,
        mut call: impl FnMut(
            &mut AnyMesh<'_>,
            &mut Settings,
            bool,
        ) -> std::result::Result<bisectra::Report, Error>,
    ) -> Result<()> {
        let report = |mesh: &AnyMesh<'_>| with_mesh!(mesh, |mesh| mesh.report());
        let outcome = self.model.workspace.run(|mesh, again| {
            // A report includes the part of the call before an interruption.
            let counts = |report: bisectra::Report| (report.work, report.held_back);
            let earlier = if mesh.is_interrupted() { counts(report(mesh)) } else { (0, 0) };
            let outcome = call(mesh, &mut self.settings, again);
            if outcome.is_ok() || mesh.is_interrupted() {
                let (work, held_back) = counts(report(mesh));
                let work = work.saturating_sub(earlier.0);
                self.work += work;
                self.settings.budget = self.settings.budget.saturating_sub(work);
                self.held_back += held_back.saturating_sub(earlier.1) as usize;
            }
            outcome
        });
        self.model.note_call(Stop {
            task: self.task,
            frozen: self.settings.frozen.clone(),
            projected: self.settings.projector.is_some(),
        });
        let mesh = self.model.mesh();
        self.refused = report(mesh).refused;
        outcome.map(drop).map_err(|failure| failure.reworded(|error| explain(error, mesh)))
    }

    /// Goes on with the call that a snapshot holds.
    ///
    /// # Errors
    /// Those of [`Self::call`], or the call had a projection and this run has none.
    pub fn resume(&mut self) -> Result<()> {
        if self.model.stop().is_some_and(|stop| stop.projected) && self.settings.projector.is_none()
        {
            return Err(Failure::usage(
                "the stopped run projected its vertices; give its --project options again",
            ));
        }
        self.call(|mesh, settings, _| with_mesh!(mesh, |mesh| mesh.resume(&mut settings.options())))
    }

    /// Ends a round that is not to begin, because the budget is spent.
    ///
    /// # Errors
    /// It is.
    pub fn check_budget(&self) -> Result<()> {
        if self.settings.budget == 0 { Err(Error::BudgetSpent.into()) } else { Ok(()) }
    }

    /// Warns if the mesh has as many cells as it began with.
    pub fn warn_if_unchanged(&self) {
        if self.model.mesh().cell_count() == self.input_cells {
            console::warn(match (&self.selection, self.task) {
                (Selection::Pending, _) => {
                    "no round is left to finish; select cells for the next one"
                }
                (_, Task::Coarsen) => "no selected cells could be merged",
                _ => "no cell was split",
            });
        }
    }

    /// Moves the new vertices of a second-order mesh onto its geometry, and counts those that stay.
    pub fn follow_curves(&mut self) {
        if self.model.is_curved() {
            self.held_back = self.model.follow_curves();
        }
    }

    /// Prepares the file of `--maps`, for [`Self::finish`].
    ///
    /// # Errors
    /// Name the file and the cause.
    pub(crate) fn stage_maps(
        &self,
        args: &AdaptArgs,
        outcome: &Result<()>,
    ) -> Result<Option<Staged>> {
        let wanted = args.maps.as_ref().zip(self.settings.transfer.as_ref());
        let wanted = wanted.filter(|_| leaves_a_mesh(outcome));
        wanted
            .map(|(path, transfer)| stage_json(path, &transfer.maps(self.model.mesh())))
            .transpose()
    }

    /// Writes the mesh and its figures, and then puts the `maps` in their place.
    ///
    /// # Errors
    /// Those of `outcome` and of writing.
    pub(crate) fn finish(
        &self,
        output: &OutputArgs,
        maps: Option<Staged>,
        outcome: Result<()>,
    ) -> Result<()> {
        let outcome = output.finish(&self.model, outcome, |report| self.describe(report));
        maps.filter(|_| leaves_a_mesh(&outcome)).map_or(Ok(()), Staged::commit)?;
        outcome
    }

    /// Adds the figures of the run to a report, and warns of what was not done as asked.
    pub fn describe(&self, report: &mut Report) {
        report
            .set("input_cells", self.input_cells)
            .set("rounds", self.rounds)
            .set("work", self.work);
        report.set("arena_bytes", self.model.workspace.bytes());
        if !self.settings.frozen.is_empty() {
            report.set("refused", self.refused);
        }
        if self.refused > 0 {
            console::warn(format_args!(
                "frozen facets kept {} selected cells of the last round from being split",
                self.refused
            ));
        }
        if let Selection::Listed(_) = self.selection {
            report.set("selected", self.listed);
        }
        if self.model.is_curved() || self.settings.projector.is_some() {
            report.set("held_back", self.held_back);
        }
        if self.held_back > 0 {
            console::warn(format_args!(
                "{} new vertices are not on the curved geometry, where they would turn a cell over{}",
                self.held_back,
                if self.model.is_curved() { "" } else { " or the formula has no zero" }
            ));
        }
    }
}

const NEEDS_ITS_TEST: &str =
    "the stopped run refined to a formula or near a place; give that again instead of --resume";

/// A new test of every cell takes up a stopped one, so nothing is lost then.
fn drop_marks(model: &mut Model, task: Task) {
    match model.stop().map(|stop| stop.task) {
        _ if !model.mesh().is_interrupted() => return,
        Some(Task::Test) if task == Task::Test => {}
        Some(Task::Test) => console::warn("dropped the marks that a stopped run left"),
        _ => console::warn("dropped the marks that a stopped run left; --resume would serve them"),
    }
    model.cancel();
}

fn check_resumption(stop: &Stop, task: Task) -> Result<()> {
    match stop.task {
        stopped if stopped == task => Ok(()),
        Task::Refine => {
            Err(Failure::usage("the stopped run refined; use `bisectra refine --resume`"))
        }
        Task::Coarsen => {
            Err(Failure::usage("the stopped run coarsened; use `bisectra coarsen --resume`"))
        }
        Task::Test => Err(Failure::usage(NEEDS_ITS_TEST)),
    }
}

/// No file has the ids of new cells, so this names a place instead.
fn explain(error: Error, mesh: &AnyMesh<'_>) -> Option<String> {
    match error {
        Error::OutOfPrecision(cell) => Some(format!(
            "the cells at {} are too small to be halved in {}",
            show_point(centroid(&mesh.cell_points(cell))),
            mesh.kind().precision.name()
        )),
        Error::Unfinished => Some(NEEDS_ITS_TEST.into()),
        _ => None,
    }
}
