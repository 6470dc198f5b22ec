//! Checks that cells are simple polygons, and that the links agree.

use super::PolygonMesh;
use super::mesh::{NONE, Side};
use super::plane::{exact_turn, segments_meet, sort_key};
use crate::arena::sort_by_key;
use crate::delaunay::predicates::{dot, minus};
use crate::geometry::is_usable;
use crate::{CellId, Error, Real};

impl<R: Real> PolygonMesh<'_, R> {
    /// Checks that every cell is simple and anticlockwise, and that neighbours agree on their
    /// edges and tags. Uses the mesh's scratch, and costs as much as [`Self::build`].
    ///
    /// # Errors
    /// [`Error::Corrupt`].
    pub fn validate(&mut self) -> Result<(), Error> {
        let corrupt = |cell, invariant| Err(Error::Corrupt { cell, invariant });
        let offsets = self.offsets();
        if offsets[0] != 0
            || offsets[offsets.len() - 1] != self.side_count
            || offsets.windows(2).any(|span| span[1] < span[0].saturating_add(3))
        {
            return corrupt(CellId::NONE, "offsets must rise by at least 3, through all corners");
        } else if !self.points().iter().all(is_usable) {
            return corrupt(CellId::NONE, "coordinates must be finite");
        }
        for cell in self.cell_ids() {
            let (first, end) = (self.offsets[cell], self.offsets[CellId(cell.0 + 1)]);
            for side in first..end {
                let next = if side + 1 < end { side + 1 } else { first };
                if (self.next[side], self.previous[next], self.owners[side]) != (next, side, cell) {
                    return corrupt(cell, "sides must form a ring");
                } else if self.corners[side].0 >= self.vertex_count {
                    return corrupt(cell, "corners must be vertices");
                }
            }
        }
        if let Some(side) = (0..self.side_count).find(|&side| !self.agrees_with_twin(side)) {
            return corrupt(self.owners[side], "both sides of an edge must agree");
        }
        match self.first_unsound_cell() {
            Some(cell) => corrupt(cell, "cells must be simple and anticlockwise"),
            None => Ok(()),
        }
    }

    fn agrees_with_twin(&self, side: Side) -> bool {
        let (twin, [tail, head]) = (self.twins[side], self.ends(side));
        twin == NONE
            || (twin < self.side_count
                && self.twins[twin] == side
                && self.ends(twin) == [head, tail]
                && self.side_tag(twin) == self.side_tag(side))
    }

    pub(super) fn first_unsound_cell(&mut self) -> Option<CellId> {
        self.cell_ids().find(|&cell| self.runs_anticlockwise(cell) != Ok(true))
    }

    /// The direction of a cell, exactly, or why it has none.
    pub(super) fn runs_anticlockwise(&mut self, cell: CellId) -> Result<bool, Error> {
        let (first, end) = (self.offsets[cell], self.offsets[CellId(cell.0 + 1)]);
        let folds_back = |side| {
            let [before, at, after] = self.wedge(side);
            dot(minus(before, at), minus(after, at)) >= 0.0
                && exact_turn([before, at, after]).is_eq()
        };
        if (first..end).any(folds_back) {
            return Err(if end - first == 3 { Error::FlatCell } else { Error::TangledCell }(cell));
        }
        // The extreme corner of a simple polygon is convex.
        let extreme = (first..end).min_by_key(|&side| self.at(side).map(sort_key)).unwrap_or(first);
        if self.has_meeting_sides(first, end) {
            return Err(Error::TangledCell(cell));
        }
        // If its turn underflows, the outline runs along y there, and downwards if anticlockwise.
        let wedge @ [before, _, after] = self.wedge(extreme);
        Ok(exact_turn(wedge).then(before[1].total_cmp(&after[1])).is_gt())
    }

    /// Compares the sides whose spans of x overlap, unless one follows the other.
    fn has_meeting_sides(&mut self, first: Side, end: Side) -> bool {
        let order = self.scratch.range_mut(first as usize..end as usize);
        order.iter_mut().zip(first..).for_each(|(place, side)| *place = side);
        let span = |side: Side| {
            let [a, b] = [side, self.next[side]].map(|end| self.points[self.corners[end]][0]);
            [a.smaller(b).to_f64(), a.larger(b).to_f64()]
        };
        sort_by_key(order, |&side| sort_key(span(side)[0]));

        let order = self.scratch.range(first as usize..end as usize);
        order.iter().enumerate().any(|(place, &side)| {
            let (segment, reach) = (self.segment(side), span(side)[1]);
            (order[place + 1..].iter())
                .take_while(|&&other| span(other)[0] <= reach)
                .filter(|&&other| other != self.next[side] && other != self.previous[side])
                .any(|&other| segments_meet(segment, self.segment(other), exact_turn))
        })
    }
}
