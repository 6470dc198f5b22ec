//! The three splits of a convex cell. Each checks its room and its precision before any change.

use super::PolygonMesh;
use super::plane::sort_key;
use crate::delaunay::predicates::{Point, cross, minus, plan, rounded};
use crate::geometry::{edge_precedes, midpoint, squared_distance};
use crate::{CellId, Error, Real};

/// Under a bound on edges, a cut must be this much shorter than the edge that it halves, in
/// squares, or else leave this share of its own square on both sides. Either can happen only
/// finitely often. Without them, slivers are cut lengthwise for ever.
const SHRINKAGE: f64 = 0.8;
const PLUMPNESS: f64 = 0.125;

impl<R: Real> PolygonMesh<'_, R> {
    pub(super) fn split_at_longest_edge(
        &mut self,
        cell: CellId,
        max_edge: f64,
    ) -> Result<(), Error> {
        let ends = |side| self.ends(side).map(|end| &self.points[end]);
        let longest = self.ring(cell).fold(self.offsets[cell], |best, side| {
            if edge_precedes(ends(side), ends(best)) { side } else { best }
        });
        let middle = midpoint(ends(longest)[0], ends(longest)[1]);
        if !self.bears_split(longest, middle) {
            return Err(Error::OutOfPrecision(cell));
        }
        let ([tail, head], pivot) = (self.segment(longest), plan(&middle));
        let short = (max_edge * max_edge).max(SHRINKAGE * squared_distance(&tail, &head));

        let (area, mut swept) = (self.area_and_centroid(cell).0, 0.0);
        let candidates = self.ring_from(longest).skip(2).filter_map(|side| {
            let [before, at, _] = self.wedge(side);
            swept += cross(minus(before, pivot), minus(at, pivot)) / 2.0;
            let (smaller, square) = (swept.min(area - swept), squared_distance(&pivot, &at));
            let is_lengthwise = square > short && smaller < PLUMPNESS * square;
            self.all_turn_left(&[[tail, pivot, at], [pivot, head, at]])
                .then(|| (is_lengthwise, sort_key(-smaller), at.map(sort_key), side))
        });
        let (is_lengthwise, .., target) = candidates.min().ok_or(Error::OutOfPrecision(cell))?;
        let cuts = u32::from(!is_lengthwise);
        self.reserve(1, cuts, 2 * cuts + self.sides_of_edge(longest))?;
        let corner = self.split_edge(longest, middle);
        if !is_lengthwise {
            self.join(corner, target);
        }
        Ok(())
    }

    pub(super) fn split_at_centroid(&mut self, cell: CellId) -> Result<(), Error> {
        let centroid: [R; 2] = rounded(self.area_and_centroid(cell).1);
        let corners = self.checked_corners(cell, |[tail, head]| {
            self.all_turn_left(&[[tail, head, plan(&centroid)]])
        })?;
        self.reserve(1, corners - 1, 2 * corners)?;
        let mut side = self.offsets[cell];
        let mut hub = self.add_spur(side, centroid);
        for _ in 1..corners {
            side = self.next[side];
            [hub, _] = self.join(hub, side);
        }
        Ok(())
    }

    pub(super) fn split_around_replica(&mut self, cell: CellId) -> Result<(), Error> {
        let centroid = self.area_and_centroid(cell).1;
        let replica = |corner: Point| -> [R; 2] { rounded(midpoint(&corner, &centroid)) };
        let corners = self.checked_corners(cell, |segment @ [tail, head]| {
            let [from, to] = segment.map(|end| plan(&replica(end)));
            self.all_turn_left(&[[tail, head, to], [tail, to, from], [from, to, centroid]])
        })?;
        self.reserve(corners, corners, 4 * corners)?;
        let mut side = self.offsets[cell];
        let mut following = self.next[side];
        let mut last = self.add_spur(side, replica(self.at(side)));
        let mut first = None;
        for _ in 1..corners {
            (side, following) = (following, self.next[following]);
            let tip = self.add_spur(side, replica(self.at(side)));
            let [inner, _] = self.join(last, tip);
            (first, last) = (first.or(Some(inner)), tip);
        }
        self.join(last, first.unwrap_or(last));
        Ok(())
    }

    /// The number of a cell's corners, if each of its edges passes the test.
    fn checked_corners(
        &self,
        cell: CellId,
        test: impl Fn([Point; 2]) -> bool,
    ) -> Result<u32, Error> {
        let counted = self
            .ring(cell)
            .try_fold(0, |count, side| test(self.segment(side)).then_some(count + 1));
        counted.ok_or(Error::OutOfPrecision(cell))
    }

    fn all_turn_left(&self, triangles: &[[Point; 3]]) -> bool {
        triangles.iter().all(|&triangle| self.turn(triangle).is_gt())
    }
}
