//! Cuts a cell along a line on which one coordinate is constant.
//!
//! The line meets the outline at *stops*: corners on it, and edges that cross it. The stretch from
//! one stop to the next becomes an edge if it lies inside, which the first stop alone decides. So
//! touching corners and edges along the line need no cases of their own, and nothing is perturbed.

use core::cmp::Ordering;
use core::ops::Range;

use super::PolygonMesh;
use super::line::Line;
use super::mesh::Side;
use super::plane::{bounds, sort_key};
use crate::arena::sort_by_key;
use crate::delaunay::predicates::{Point, rounded};
use crate::{CellId, Error, Real};

/// A corner within this many roundings of the line lies on it, so that no sliver is cut off.
const SNAP: f64 = 8.0;

#[derive(Clone, Copy)]
struct AxisLine {
    axis: usize,
    value: f64,
    blur: f64,
}

impl Line for AxisLine {
    fn side_of(&self, point: Point) -> Ordering {
        let offset = point[self.axis] - self.value;
        if offset.abs() <= self.blur { Ordering::Equal } else { offset.total_cmp(&0.0) }
    }

    /// Grows along the line, in the direction that has the greater coordinates to its left.
    fn progress(&self, point: Point) -> f64 {
        if self.axis == 0 { -point[1] } else { point[0] }
    }
}

impl AxisLine {
    /// The stop on a side that starts on the line or crosses it.
    fn stop(&self, segment @ [tail, head]: [Point; 2]) -> Point {
        if !self.is_crossed_by(segment) {
            return tail;
        }
        let [a, b] = if tail < head { [tail, head] } else { [head, tail] };
        let (across, along) = (self.axis, 1 - self.axis);
        let mut point = [self.value; 2];
        point[along] =
            a[along] + (b[along] - a[along]) * (self.value - a[across]) / (b[across] - a[across]);
        point
    }
}

impl<R: Real> PolygonMesh<'_, R> {
    /// Cuts a cell, and narrows each part's box to its side of the line. The parts are the cell
    /// itself and the new cells, whose ids it gives.
    ///
    /// # Errors
    /// [`Error::Full`], or [`Error::OutOfPrecision`] if two stops cannot be told apart or a cell is
    /// too thin for one. Nothing changes.
    pub(super) fn cut(&mut self, cell: CellId, axis: usize, value: R) -> Result<Range<u32>, Error> {
        let [low, high] = bounds(self.ring(cell).map(|side| self.at(side)));
        let blur = SNAP * self.rounding;
        if (0..2).all(|axis| high[axis] - low[axis] <= 4.0 * blur) {
            return Err(Error::OutOfPrecision(cell));
        }
        let line = AxisLine { axis, value: value.to_f64(), blur };
        let stops = self.list_stops(cell, &line);
        self.reserve_cut(cell, &line, stops)?;

        let first_part = self.cell_count;
        let mut entry = None;
        for place in 0..stops {
            let mut corner = self.scratch[place];
            let segment = self.segment(corner);
            if line.is_crossed_by(segment) {
                corner = self.split_edge(corner, rounded(line.stop(segment)));
            }
            let back = entry.map(|entry| self.join(entry, corner)[1]);
            entry =
                [Some(corner), back].into_iter().flatten().find(|&it| line.enters(self.wedge(it)));
        }

        for part in (first_part..self.cell_count).map(CellId).chain([cell]) {
            let sides = self.ring(part).map(|side| line.side_of(self.at(side)));
            let is_above = sides.max() == Some(Ordering::Greater);
            self.boxes[part][usize::from(!is_above)][axis] = value;
        }
        Ok(first_part..self.cell_count)
    }

    /// Puts the sides with a stop in the scratch, in order along the line, and gives their number.
    fn list_stops(&mut self, cell: CellId, line: &AxisLine) -> u32 {
        let (mut count, mut side) = (0, self.offsets[cell]);
        for _ in 0..self.ring(cell).count() {
            let segment = self.segment(side);
            if line.side_of(segment[0]).is_eq() || line.is_crossed_by(segment) {
                self.scratch[count] = side;
                count += 1;
            }
            side = self.next[side];
        }
        let at = |side: Side| self.points[self.corners[side]].map(R::to_f64);
        sort_by_key(self.scratch.range_mut(0..count as usize), |&side| {
            sort_key(line.progress(line.stop([at(side), at(self.next[side])])))
        });
        count
    }

    fn reserve_cut(&self, cell: CellId, line: &AxisLine, stops: u32) -> Result<(), Error> {
        let (mut vertices, mut cells, mut sides) = (0, 0, 0);
        let (mut reached, mut is_inside) = (f64::NEG_INFINITY, false);
        for &side in self.scratch.range(0..stops as usize) {
            let segment @ [tail, head] = self.segment(side);
            let stop = line.stop(segment);
            if line.progress(stop) - reached <= line.blur / 2.0 {
                return Err(Error::OutOfPrecision(cell));
            }
            let mut wedge = self.wedge(side);
            if line.is_crossed_by(segment) {
                if !self.bears_split(side, rounded(stop)) {
                    return Err(Error::OutOfPrecision(cell));
                }
                wedge = [tail, stop, head];
                (vertices, sides) = (vertices + 1, sides + self.sides_of_edge(side));
            }
            (reached, is_inside) = (line.progress(stop), line.enters(wedge));
            cells += u32::from(is_inside);
        }
        if is_inside {
            return Err(Error::OutOfPrecision(cell));
        }
        self.reserve(vertices, cells, sides + 2 * cells)
    }
}
