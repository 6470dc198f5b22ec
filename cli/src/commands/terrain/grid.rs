//! Where a grid lies, in which unit, and the lines on it that the mesh must contain.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use bisectra::{Error, Real, SurfaceMesh, Tag};
use clap::ValueHint;

use crate::console;
use crate::failure::{Failure, Result};
use crate::formats::HeightGrid;
use crate::meshing::read_lines;
use crate::values::{numbers, positive};

/// The length of a degree on a sphere with the Earth's mean radius.
const METRES_PER_DEGREE: f64 = 111_195.08;

/// Headers round their numbers, so a tile may lie off its neighbours' grid by this share of a cell.
const MAX_MISFIT: f64 = 0.01;

/// The options that only a grid can take.
#[derive(clap::Args)]
#[command(about = None, long_about = None, next_help_heading = "Grid")]
pub struct GridArgs {
    /// Multiply x and y by a factor, or by two; `degrees` gives metres at the grid's latitude
    #[arg(long, value_name = "S|SX,SY|degrees", value_parser = parse_scale)]
    scale: Option<Scale>,
    /// Keep the segments of a .poly file as edges; their ends move to the nearest samples
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    break_lines: Option<PathBuf>,
    /// Choose each side's vertices from its own samples, so that tiles meet without cracks
    #[arg(long)]
    pub tile_borders: bool,
    /// The north-western sample of all tiles together, which makes their seams equal bit for bit
    #[arg(long, value_name = "X,Y", requires = "tile_borders", allow_hyphen_values = true)]
    #[arg(value_parser = numbers::<f64, 2>)]
    tile_origin: Option<[f64; 2]>,
}

#[derive(Clone, Copy)]
enum Scale {
    Factors([f64; 2]),
    Degrees,
}

fn parse_scale(text: &str) -> std::result::Result<Scale, String> {
    let (x, y) = text.split_once(',').unwrap_or((text, text));
    match [x, y].map(positive) {
        [Ok(x), Ok(y)] => Ok(Scale::Factors([x, y])),
        _ if text == "degrees" => Ok(Scale::Degrees),
        _ => Err("expected one or two positive numbers, or `degrees`".into()),
    }
}

/// A grid in the terms of [`bisectra::delaunay::Terrain`].
pub struct PlacedGrid {
    pub grid: HeightGrid,
    pub offset: [u32; 2],
    pub break_lines: BreakLines,
}

#[derive(Default)]
pub struct BreakLines {
    /// The column and row of both ends of each.
    pub ends: Vec<[u32; 4]>,
    markers: Vec<Tag>,
}

impl GridArgs {
    pub fn are_given(&self) -> bool {
        self.scale.is_some() || self.break_lines.is_some() || self.tile_borders
    }

    pub fn read(&self, path: &Path, needs_angles: bool) -> Result<PlacedGrid> {
        console::progress(format_args!("reading {}", path.display()));
        let mut grid = HeightGrid::read(path)?;
        let break_lines = match &self.break_lines {
            Some(path) => BreakLines::read(path, &grid)?,
            None => BreakLines::default(),
        };
        let in_file = |failure: Failure| failure.in_file(path);
        let factors = self.factors(&grid, needs_angles).map_err(in_file)?;
        let origin = self.tile_origin.unwrap_or(grid.origin);
        let offset = offset(&grid, origin).map_err(in_file)?;
        grid.origin = [0, 1].map(|axis| origin[axis] * factors[axis]);
        grid.spacing = [0, 1].map(|axis| grid.spacing[axis] * factors[axis]);
        Ok(PlacedGrid { grid, offset, break_lines })
    }

    fn factors(&self, grid: &HeightGrid, needs_angles: bool) -> Result<[f64; 2]> {
        match (self.scale, grid.latitude()) {
            (Some(Scale::Factors(factors)), _) => Ok(factors),
            (Some(Scale::Degrees), Some(middle)) => {
                if self.tile_borders && self.tile_origin.is_none() {
                    console::warn(
                        "--scale degrees depends on the tile's latitude, so tiles to the north \
                         and south will not meet this one; give all of them one --tile-origin",
                    );
                }
                let latitude = self.tile_origin.map_or(middle, |[_, north]| north);
                Ok([METRES_PER_DEGREE * libm::cos(latitude.to_radians()), METRES_PER_DEGREE])
            }
            (Some(Scale::Degrees), None) => Err(Failure::input("the grid is not in degrees")),
            (None, latitude) => {
                if latitude.is_some() && needs_angles {
                    console::warn(
                        "the grid seems to be in degrees, and angles need the unit of the \
                         heights; for metres, use --scale degrees",
                    );
                }
                Ok([1.0; 2])
            }
        }
    }
}

/// The columns and rows from one point to another.
fn steps(grid: &HeightGrid, from: [f64; 2], to: [f64; 2]) -> [f64; 2] {
    [0, 1].map(|axis| (to[axis] - from[axis]) / grid.spacing[axis])
}

/// The column and row at which a tile starts, in the whole that starts at `origin`.
fn offset(grid: &HeightGrid, origin: [f64; 2]) -> Result<[u32; 2]> {
    let steps = steps(grid, origin, grid.origin);
    let offset = steps.map(|step| step.round() as u32);
    if (0..2).all(|axis| (steps[axis] - f64::from(offset[axis])).abs() <= MAX_MISFIT) {
        return Ok(offset);
    }
    let [x, y] = grid.origin;
    Err(Failure::input(format!(
        "the first sample is at {x},{y}, and --tile-origin must lie a whole number of cells to \
         the west and the north of it"
    )))
}

impl BreakLines {
    fn read(path: &Path, grid: &HeightGrid) -> Result<Self> {
        let plan = read_lines(path)?;
        let counts = [grid.columns, grid.heights.len() / grid.columns];
        let sample = |end: u32| {
            let steps = steps(grid, grid.origin, plan.points[end as usize]);
            let fits = |axis: usize| (-0.5..=counts[axis] as f64 - 0.5).contains(&steps[axis]);
            let [column, row] =
                [0, 1].map(|axis| (steps[axis].round() as usize).min(counts[axis] - 1));
            let fault = if !(fits(0) && fits(1)) {
                "outside the grid"
            } else if !grid.heights[row * grid.columns + column].is_finite() {
                "in a cell with no data"
            } else {
                return Ok([column as u32, row as u32]);
            };
            let number = plan.point_numbers[end as usize];
            Err(Failure::input(format!("vertex {number} lies {fault}")).in_file(path))
        };
        let line = |&[from, to]: &[u32; 2]| {
            let (from, to) = (sample(from)?, sample(to)?);
            Ok([from[0], from[1], to[0], to[1]])
        };
        let ends = plan.segments.iter().map(line).collect::<Result<Vec<_>>>()?;
        if ends.is_empty() {
            return Err(Failure::input("there are no segments").in_file(path));
        }
        Ok(Self { ends, markers: plan.segment_markers })
    }

    /// Gives the edges of a new mesh their lines' markers as tags.
    pub fn mark<R: Real>(&self, mesh: &mut SurfaceMesh<'_, R>) -> std::result::Result<(), Error> {
        let ends_to_marker: BTreeMap<_, _> = (mesh.tagged_facets())
            .filter_map(|edge| Some((edge.vertices, self.markers[edge.origin? as usize])))
            .map(|(ends, marker)| ([ends[0], ends[1]], marker))
            .collect();
        for cell in mesh.cell_ids().collect::<Vec<_>>() {
            let [a, b, c] = mesh.cells()[cell.index()];
            for (facet, [from, to]) in [[b, c], [c, a], [a, b]].into_iter().enumerate() {
                let marker = ends_to_marker.get(&[from, to]).or(ends_to_marker.get(&[to, from]));
                if let Some(&marker) = marker {
                    mesh.set_facet_tag(cell, facet, Some(marker))?;
                }
            }
        }
        Ok(())
    }
}
