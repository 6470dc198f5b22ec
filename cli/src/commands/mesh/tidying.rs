//! Collapses and smoothing. They come first, since they could undo what refinement promises.

use bisectra::Real;
use bisectra::crack::Growth;

use super::with_plane;
use crate::failure::{Failure, Result};
use crate::formats::Numbers;
use crate::model::{Model, Setup};
use crate::values::between;

/// Which vertices are to be merged or moved.
#[derive(clap::Args)]
#[command(about = None, long_about = None, next_help_heading = "Tidy the input")]
pub struct TidyArgs {
    /// Merge the ends of edges that are shorter than this
    #[arg(long, value_name = "LENGTH", default_value_t = 0.0, value_parser = between(0.0, f64::MAX))]
    collapse: f64,
    /// Merge the ends of edges that are shorter than this share of their cell's longest
    #[arg(long, value_name = "SHARE", default_value_t = 0.0, value_parser = between(0.0, 1.0))]
    collapse_ratio: f64,
    /// Move each free vertex to the mean of its neighbours, this many times
    #[arg(long, value_name = "N", default_value_t = 0)]
    smooth: u16,
}

impl TidyArgs {
    /// Collapses keep `min_angle`, or else the angle that they keep around a crack.
    pub fn apply(&self, model: &mut Model, min_angle: Option<f64>, setup: &Setup) -> Result<()> {
        let collapses = self.collapse > 0.0 || self.collapse_ratio > 0.0;
        if !collapses && self.smooth == 0 {
            return Ok(());
        } else if model.has_loose_elements() {
            return Err(Failure::input(
                "edges that are part of no cell cannot follow a collapse or smoothing; remove them",
            ));
        }
        let min_angle = min_angle.unwrap_or(Growth::<f64>::new(0.0).min_angle);
        model.workspace.run(|mesh, _| {
            with_plane!(mesh, |mesh| {
                let [length, ratio, angle] =
                    [self.collapse, self.collapse_ratio, min_angle].map(Real::from_f64);
                while collapses && mesh.collapse_short_edges(length, ratio, angle)? > 0 {}
                (0..self.smooth).try_for_each(|_| mesh.smooth().map(drop))
            })
        })?;
        // A model knows its input by the ids and the places of the first vertices.
        let time = model.workspace.kernel_time();
        *model = Model::build(model.to_document(), &Numbers::default(), setup)?;
        model.workspace.add_kernel_time(time);
        Ok(())
    }
}
