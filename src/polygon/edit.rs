//! The few changes that all methods are made of. Room for each must have been reserved.

use bytemuck::Pod;

use super::PolygonMesh;
use super::mesh::{NONE, Side};
use super::refine::Job;
use crate::arena::Column;
use crate::delaunay::predicates::{Point, dot, minus, plan, rounding};
use crate::{CellId, Error, Real, Tag, VertexId};

impl<R: Real> PolygonMesh<'_, R> {
    /// Succeeds if these many more fit.
    pub(super) fn reserve(&self, vertices: u32, cells: u32, sides: u32) -> Result<(), Error> {
        let counts =
            [(self.vertex_count, vertices), (self.cell_count, cells), (self.side_count, sides)];
        self.limits.hold(counts.map(|(old, new)| old.saturating_add(new) as usize))
    }

    pub(super) fn add_vertex(&mut self, point: [R; 2]) -> VertexId {
        let vertex = VertexId(self.vertex_count);
        self.vertex_count += 1;
        self.points[vertex] = point;
        self.rounding = self.rounding.max(rounding::<R>(plan(&point)));
        vertex
    }

    /// Adds a side that is linked to nothing.
    pub(super) fn add_side(&mut self, corner: VertexId, tag: Option<Tag>) -> Side {
        let side = self.side_count;
        self.side_count += 1;
        (self.corners[side], self.twins[side]) = (corner, NONE);
        self.set_side_tag(side, tag);
        side
    }

    pub(super) fn add_cell(&mut self, first: Side, tag: Tag, origin: u32) -> CellId {
        let cell = CellId(self.cell_count);
        self.cell_count += 1;
        (self.offsets[cell], self.cell_tags[cell], self.origins[cell]) = (first, tag, origin);
        self.jobs[cell] = Job::NONE;
        cell
    }

    pub(super) fn set_side_tag(&mut self, side: Side, tag: Option<Tag>) {
        (self.is_tagged[side], self.side_tags[side]) = (tag.is_some().into(), tag.unwrap_or(0));
    }

    fn chain(&mut self, side: Side, next: Side) {
        (self.next[side], self.previous[next]) = (next, side);
    }

    pub(super) fn pair(&mut self, side: Side, twin: Side) {
        (self.twins[side], self.twins[twin]) = (twin, side);
    }

    /// The sides that [`Self::split_edge`] adds.
    pub(super) fn sides_of_edge(&self, side: Side) -> u32 {
        1 + u32::from(self.twins[side] != NONE)
    }

    /// Whether the cells on both sides of an edge stay simple if it is split at a point that was
    /// rounded onto it. They may not where one is no thicker than that rounding.
    pub(super) fn bears_split(&self, side: Side, point: [R; 2]) -> bool {
        let (edge @ [tail, head], point) = (self.segment(side), plan(&point));
        let is_on = |[from, to]: [Point; 2], point| {
            dot(minus(from, point), minus(to, point)) < 0.0 && self.turn([from, to, point]).is_eq()
        };
        let sides = [side, self.twins[side]].into_iter().filter(|&own| own != NONE);
        let mut others = sides.flat_map(|own| self.ring_from(own).skip(1));
        (0..2).any(|axis| tail[axis] == point[axis] && head[axis] == point[axis])
            || !others.any(|other| is_on(self.segment(other), point) || is_on(edge, self.at(other)))
    }

    /// Puts a new vertex on an edge, for the cells on both sides. Gives the side that starts there.
    pub(super) fn split_edge(&mut self, side: Side, point: [R; 2]) -> Side {
        let (vertex, twin) = (self.add_vertex(point), self.twins[side]);
        let rest = self.split_side(side, vertex);
        if twin != NONE {
            let twin_rest = self.split_side(twin, vertex);
            self.pair(side, twin_rest);
            self.pair(twin, rest);
        }
        rest
    }

    fn split_side(&mut self, side: Side, vertex: VertexId) -> Side {
        let rest = self.add_side(vertex, self.side_tag(side));
        self.owners[rest] = self.owners[side];
        self.chain(rest, self.next[side]);
        self.chain(side, rest);
        rest
    }

    /// Adds an edge from a corner to a new vertex inside its cell, which is not simple until that
    /// vertex is joined to another corner. Gives the side that starts at the vertex.
    pub(super) fn add_spur(&mut self, from: Side, point: [R; 2]) -> Side {
        let vertex = self.add_vertex(point);
        let [out, back] = self.add_edge([self.corners[from], vertex], self.owners[from]);
        self.chain(self.previous[from], out);
        self.chain(out, back);
        self.chain(back, from);
        back
    }

    fn add_edge(&mut self, ends: [VertexId; 2], cell: CellId) -> [Side; 2] {
        let [out, back] = ends.map(|end| self.add_side(end, None));
        (self.owners[out], self.owners[back]) = (cell, cell);
        self.pair(out, back);
        [out, back]
    }

    /// Splits a cell by an edge between two corners. Gives its sides: the one from `from`, which
    /// leads to `to`, and the one back. The part with fewer corners is the new cell, and only
    /// those are visited. It inherits everything.
    pub(super) fn join(&mut self, from: Side, to: Side) -> [Side; 2] {
        let cell = self.owners[from];
        let [out, back] = self.add_edge([self.corners[from], self.corners[to]], cell);
        self.chain(self.previous[from], out);
        self.chain(self.previous[to], back);
        self.chain(out, to);
        self.chain(back, from);

        let shared = self.ring_from(out).zip(self.ring_from(back)).count();
        let [small, large] =
            if self.ring_from(back).nth(shared).is_none() { [back, out] } else { [out, back] };
        self.offsets[cell] = large;
        let part = self.add_cell(small, self.cell_tags[cell], self.origins[cell]);
        self.jobs[part] = self.jobs[cell];
        if self.has_tree {
            (self.boxes[part], self.nodes[part]) = (self.boxes[cell], self.nodes[cell]);
        }
        let mut side = small;
        for _ in 0..shared {
            self.owners[side] = part;
            side = self.next[side];
        }
        [out, back]
    }

    /// Puts the sides in the order of the cells, and drops those that no ring holds. Reads only
    /// `offsets` and `next` of the links.
    pub(super) fn pack(&mut self) {
        let mut count = 0;
        for cell in self.cell_ids() {
            let first = core::mem::replace(&mut self.offsets[cell], count);
            let mut side = first;
            loop {
                (self.scratch[count], self.previous[side]) = (side, count);
                (count, side) = (count + 1, self.next[side]);
                if side == first {
                    break;
                }
            }
        }
        self.side_count = count;

        let (new_to_old, old_to_new) = (self.scratch.range(0..count as usize), &self.previous);
        let spare = self.next.as_mut_slice();
        gather(&mut self.corners, new_to_old, spare, |corner| corner);
        gather(&mut self.side_tags, new_to_old, spare, |tag| tag);
        gather(&mut self.is_tagged, new_to_old, spare, |flag| flag);
        gather(&mut self.twins, new_to_old, spare, |twin| *old_to_new.get(twin).unwrap_or(&NONE));
        self.close_rings();
    }

    /// Links sides that are in the order of the cells.
    pub(super) fn close_rings(&mut self) {
        self.offsets[CellId(self.cell_count)] = self.side_count;
        for cell in self.cell_ids() {
            let (first, end) = (self.offsets[cell], self.offsets[CellId(cell.0 + 1)]);
            for side in first..end {
                self.owners[side] = cell;
                self.chain(side, if side + 1 < end { side + 1 } else { first });
            }
        }
    }
}

/// Reorders a column whose items are no larger than a word.
fn gather<T: Pod>(
    column: &mut Column<'_, Side, T>,
    new_to_old: &[Side],
    spare: &mut [u32],
    convert: impl Fn(T) -> T,
) {
    let spare = &mut bytemuck::cast_slice_mut(spare)[..new_to_old.len()];
    for (place, &old) in spare.iter_mut().zip(new_to_old) {
        *place = convert(column[old]);
    }
    column.range_mut(0..spare.len()).copy_from_slice(spare);
}
