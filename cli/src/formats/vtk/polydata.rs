//! Brings the cells of polygonal data into the order and the shapes of an unstructured grid.

use super::grid::{Grid, POLY_LINE, POLY_VERTEX, POLYGON, TRIANGLE_STRIP};
use crate::formats::builder::Builder;
use crate::formats::error::Result;
use crate::formats::limits::{Allowance, MAX_ITEMS, at_most};

/// How VTK numbers the cells, and so the rows of their data, whatever the order of the sections.
const SECTION_ORDER: [u32; 4] = [POLY_VERTEX, POLY_LINE, POLYGON, TRIANGLE_STRIP];

/// The memory of an unrolled triangle: its nodes, its end, its type and its strip.
const TRIANGLE_BYTES: usize = 6 * size_of::<u32>();

impl Grid {
    fn nodes(&self, cell: usize) -> &[u32] {
        let start = cell.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.connectivity[start as usize..self.ends[cell] as usize]
    }

    fn push(&mut self, cell_type: u32, nodes: &[u32]) {
        self.connectivity.extend_from_slice(nodes);
        self.ends.push(self.connectivity.len() as u32);
        self.types.push(cell_type);
    }

    fn replace_cells(&mut self, cells: Self) {
        (self.connectivity, self.ends, self.types) = (cells.connectivity, cells.ends, cells.types);
    }

    /// Puts the cells in the order that their data has already.
    pub fn sort_sections(&mut self) -> Result<()> {
        let rank = |cell_type: &u32| SECTION_ORDER.iter().position(|other| other == cell_type);
        if self.types.is_sorted_by_key(rank) {
            return Ok(());
        }
        self.check()?;
        let mut order: Vec<usize> = (0..self.types.len()).collect();
        order.sort_by_key(|&cell| rank(&self.types[cell]));
        let mut sorted = Self::default();
        order.into_iter().for_each(|cell| sorted.push(self.types[cell], self.nodes(cell)));
        self.replace_cells(sorted);
        Ok(())
    }

    /// Makes triangles of each strip, with its data and its number. The grid has been checked.
    pub fn unroll_strips(&mut self, builder: &mut Builder, mut allowance: Allowance) -> Result<()> {
        if !self.types.contains(&TRIANGLE_STRIP) {
            return Ok(());
        }
        let width: usize = self.cell_data.iter().map(|field| field.width).sum();
        let bytes_each = width.saturating_mul(size_of::<f64>()).saturating_add(TRIANGLE_BYTES);
        let (mut unrolled, mut new_to_old, mut joints) = (Self::default(), Vec::new(), 0);
        for (cell, &cell_type) in self.types.iter().enumerate() {
            let nodes = self.nodes(cell);
            if cell_type == TRIANGLE_STRIP && nodes.len() > 3 {
                allowance.spend(nodes.len() - 3, bytes_each)?;
                for (position, corners) in nodes.windows(3).enumerate() {
                    // Every other triangle is turned over, so that all face the same way.
                    let odd = position % 2;
                    let [a, b, c] = [corners[odd], corners[1 - odd], corners[2]];
                    if a == b || b == c || c == a {
                        joints += 1;
                    } else {
                        unrolled.push(cell_type, &[a, b, c]);
                    }
                }
            } else {
                unrolled.push(cell_type, nodes);
            }
            at_most(unrolled.connectivity.len(), MAX_ITEMS, "indices")?;
            new_to_old.resize(unrolled.types.len(), cell as u32);
        }
        if joints > 0 {
            builder.warnings.push(format!(
                "left out {joints} triangles without area, where a strip repeats a point"
            ));
        }
        new_to_old.iter().for_each(|&cell| builder.element_numbers.push(cell.into()));
        self.cell_data.iter_mut().for_each(|field| *field = field.gather(&new_to_old));
        self.replace_cells(unrolled);
        Ok(())
    }
}
