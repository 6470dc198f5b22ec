//! How the elements of a document hang together.

use std::collections::HashSet;
use std::mem::replace;

use super::builder::simplex_key;
use super::document::{Document, Elements};

impl Document {
    /// For each point, whether an element of this dimension has it.
    pub(super) fn used_points(&self, dimension: usize) -> Vec<bool> {
        let mut used = vec![false; self.points.len()];
        self.elements[dimension].vertices.iter().for_each(|&vertex| used[vertex as usize] = true);
        used
    }

    fn keys(&self, dimension: usize) -> impl Iterator<Item = [u32; 4]> {
        let simplices = self.elements[dimension].vertices.chunks_exact(dimension + 1);
        simplices.map(|corners| simplex_key(corners.iter().copied()))
    }

    /// The keys of the listed elements of a dimension that are part of no cell.
    pub(crate) fn loose(&self, dimension: usize) -> HashSet<[u32; 4]> {
        let mut loose: HashSet<_> = self.keys(dimension).collect();
        let listed = self.used_points(dimension);
        for cell in self.cells().vertices.chunks_exact(self.dimension() + 1) {
            let corners = |subset: u32| {
                (0..cell.len()).filter(move |at| subset >> at & 1 == 1).map(|at| cell[at])
            };
            // This spares nearly all cells of a large mesh the hashing.
            if cell.iter().filter(|&&corner| listed[corner as usize]).count() <= dimension {
                continue;
            }
            for subset in 0_u32..1 << cell.len() {
                if subset.count_ones() as usize == dimension + 1 {
                    loose.remove(&simplex_key(corners(subset)));
                }
            }
        }
        loose
    }

    /// The listed elements of a dimension without the [loose](Self::loose) ones, if there are any.
    pub(super) fn without_loose(&self, dimension: usize) -> Option<Elements> {
        let loose = self.loose(dimension);
        (!loose.is_empty()).then(|| {
            let kept = (0..).zip(self.keys(dimension)).filter(|(_, key)| !loose.contains(key));
            let kept: Vec<u32> = kept.map(|(index, _)| index).collect();
            self.elements[dimension].select(dimension, &kept)
        })
    }

    /// Whether cells meet at a corner, although no two of them have a vertex in common.
    pub(super) fn cells_are_unjoined(&self) -> bool {
        let corners = &self.cells().vertices;
        // This settles it for an ordinary mesh, at no cost.
        if self.cells().len() < 2 || corners.len() > self.points.len() {
            return false;
        }
        let (mut used, mut places) = (vec![false; self.points.len()], HashSet::new());
        // Adding zero turns -0 into 0.
        let place = |corner: u32| self.points[corner as usize].map(|x| (x + 0.0).to_bits());
        corners.iter().all(|&corner| !replace(&mut used[corner as usize], true))
            && corners.iter().any(|&corner| !places.insert(place(corner)))
    }
}
