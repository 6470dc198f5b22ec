//! Cells that are chosen once: from a list of their positions, or by their errors.

use std::path::Path;

use bisectra::{CellId, Mesh, Real, Selection};
use clap::Args;

use super::Direction;
use crate::failure::{Failure, Result};
use crate::formats;
use crate::model::{AnyMesh, Model};
use crate::report::rounded;
use crate::side_files::read_numbers;
use crate::values::between;
use crate::with_mesh;

/// Which cells their errors select.
#[derive(Args, Debug)]
#[command(about = None, long_about = None, next_help_heading = "With --error or --error-file (one of)")]
#[group(id = "criterion", multiple = false)]
pub struct Criterion {
    /// Refine the cells whose error is over this, or coarsen those under it
    #[arg(long, value_name = "E", value_parser = between(0.0, f64::MAX))]
    threshold: Option<f64>,
    /// This share of the cells: to refine the largest errors, to coarsen the smallest
    #[arg(long, value_name = "SHARE", value_parser = between(0.0, 1.0))]
    fraction: Option<f64>,
    /// Dörfler's marking: refine the fewest cells that hold this share of the sum of the errors,
    /// or coarsen the most that hold no more
    #[arg(long, value_name = "SHARE", value_parser = between(0.0, 1.0))]
    bulk: Option<f64>,
}

/// Where the errors of the cells are.
pub(super) enum Errors<'a> {
    Field(&'a str),
    File(&'a Path),
}

impl Criterion {
    pub(super) fn is_given(&self) -> bool {
        self.threshold.or(self.fraction).or(self.bulk).is_some()
    }

    /// Whether each cell id is selected.
    pub(super) fn apply(
        &self,
        model: &Model,
        source: &Errors<'_>,
        direction: Direction,
    ) -> Result<Vec<bool>> {
        let mesh = model.mesh();
        let (values, origin) = match source {
            Errors::Field(name) => (field_values(model, name)?, format!("the cell data {name:?}")),
            Errors::File(path) => (read_errors(path, mesh)?, path.display().to_string()),
        };
        if let Some(cell) = values.iter().position(|error| !(0.0..f64::INFINITY).contains(error)) {
            return Err(Failure::input(format!(
                "{origin}: cell {cell}, counted from 0, has the error {}; \
                 each must be a finite number that is not negative",
                rounded(values[cell], 6)
            )));
        }
        // Errors may lie beyond the range of f32, and a power of two scales them exactly.
        let largest = values.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let unit = libm::ldexp(1.0, libm::ilogb(largest));
        let mut errors = vec![0.0; mesh.cell_ids_end()];
        mesh.cells().zip(values).for_each(|((cell, _), value)| errors[cell.index()] = value / unit);
        let marks = with_mesh!(mesh, |mesh| self.select(mesh, &errors, unit, direction))?;
        let mut listed = vec![false; errors.len()];
        marks.iter().for_each(|cell| listed[cell.index()] = true);
        Ok(listed)
    }

    fn select<R: Real, const N: usize, const D: usize>(
        &self,
        mesh: &Mesh<'_, R, N, D>,
        errors: &[f64],
        unit: f64,
        direction: Direction,
    ) -> Result<Vec<CellId>> {
        let threshold = self.threshold.map(|threshold| threshold / unit);
        let value = R::from_f64(threshold.or(self.fraction).or(self.bulk).unwrap_or_default());
        let [to_refine, to_coarsen] = match self {
            Self { threshold: Some(_), .. } => [Selection::Above, Selection::Below],
            Self { fraction: Some(_), .. } => {
                [Selection::LargestFraction, Selection::SmallestFraction]
            }
            _ => [Selection::LargestBulk, Selection::SmallestBulk],
        };
        let selection = if direction == Direction::Refine { to_refine } else { to_coarsen };
        let errors: Vec<R> = errors.iter().copied().map(R::from_f64).collect();
        let mut marks = vec![CellId::NONE; errors.len()];
        let count = mesh.select_by_error(&errors, selection(value), &mut marks)?;
        marks.truncate(count);
        Ok(marks)
    }
}

fn field_values(model: &Model, name: &str) -> Result<Vec<f64>> {
    match model.cell_field(name)? {
        field if field.width == 1 => Ok(field.values),
        field => Err(Failure::input(format!(
            "the cell data {name:?} has {} components, and an error has one",
            field.width
        ))),
    }
}

fn read_errors(path: &Path, mesh: &AnyMesh<'_>) -> Result<Vec<f64>> {
    let mut errors = Vec::new();
    read_numbers(path, |scanner| scanner.real().map(|error| errors.push(error)))?;
    match (errors.len(), mesh.cell_count() as usize) {
        (given, cells) if given == cells => Ok(errors),
        (given, cells) => {
            let cause = format!("there are {given} errors, and the mesh has {cells} cells");
            Err(Failure::input(cause).in_file(path))
        }
    }
}

/// Whether the file lists each cell id. It counts the live cells, as a written mesh does.
pub(super) fn read_cells(path: &Path, mesh: &AnyMesh<'_>) -> formats::Result<Vec<bool>> {
    let ids: Vec<CellId> = mesh.cells().map(|(cell, _)| cell).collect();
    let mut listed = vec![false; mesh.cell_ids_end()];
    read_numbers(path, |scanner| {
        let position: i64 = scanner.integer()?;
        let cell = usize::try_from(position).ok().and_then(|position| ids.get(position));
        let cell = cell.ok_or_else(|| {
            let count = ids.len();
            scanner
                .error(format!("there is no cell {position}: the mesh has {count}, counted from 0"))
        })?;
        listed[cell.index()] = true;
        Ok(())
    })?;
    Ok(listed)
}
