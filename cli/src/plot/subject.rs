//! A mesh as it is drawn, and which of its faces show.

use super::colouring::Colouring;
use super::skin::skin;
use super::{Drawing, Point, View, bounds, centre};
use crate::failure::{Failure, Result};
use crate::formats::{Document, Elements, Polygons, simplex_key};
use crate::formula::Formula;
use crate::model::Model;
use crate::with_mesh;

/// A mesh with all that can colour it. Its cells are the document's, and then the polygons.
pub struct Subject {
    pub(super) document: Document,
    pub(super) polygons: Polygons,
    /// Of each cell, if the mesh has a history.
    pub(super) generations: Option<Vec<u32>>,
}

/// The cells to leave out. Each stays or goes whole, as the mean of its corners does.
#[derive(Clone, Debug)]
pub enum Cut {
    /// None.
    Nothing,
    /// Of tetrahedra, the near half, along the axis that points most nearly
    /// to this viewer. Of other cells, none.
    NearHalf(View),
    /// Those where the formula is not 0.
    Where(Formula),
}

/// A cell or, of a tetrahedron, a facet.
pub(super) struct Face {
    pub cell: usize,
    facet: Option<[u32; 3]>,
}

impl Subject {
    /// The mesh of a file, which need not be valid. The indices must be, as a reader leaves them.
    pub fn new(document: Document, polygons: Polygons) -> Self {
        Self { document, polygons, generations: None }
    }

    /// The mesh as it is now.
    pub fn of(model: &Model) -> Self {
        let mesh = model.mesh();
        let generation = |(cell, _)| with_mesh!(mesh, |mesh| mesh.generation(cell).unwrap_or(0));
        let generations = Some(mesh.cells().map(generation).collect());
        Self { generations, ..Self::new(model.to_document(), Polygons::default()) }
    }

    /// What is left by `cut`, in colours and with their legend.
    ///
    /// # Errors
    /// No cell is left, or the mesh lacks what is to colour it.
    pub fn drawing(&self, colouring: &Colouring, cut: &Cut) -> Result<Drawing> {
        let cells = self.cells_left_by(cut);
        if cells.is_empty() {
            return Err(Failure::usage("the cut leaves no cell; it removes those where it holds"));
        }
        let mut drawing = Drawing::default();
        drawing.solid = self.is_solid();
        let faces: Vec<Face> = if drawing.solid {
            let facets = skin(&self.document.points, &self.document.cells().vertices, &cells);
            facets.into_iter().map(|(facet, cell)| Face { cell, facet: Some(facet) }).collect()
        } else {
            cells.into_iter().map(|cell| Face { cell, facet: None }).collect()
        };
        let colours = colouring.apply(self, &faces, &mut drawing)?;
        for (face, colour) in faces.iter().zip(colours) {
            drawing.add_face(&self.points(self.face_corners(face)), colour);
        }
        Ok(drawing)
    }

    /// A warning of the listed facets that a viewer would miss, since only cells are drawn.
    pub fn undrawn(&self, colouring: &Colouring) -> Option<String> {
        if !self.is_solid() && *colouring != Colouring::FacetTag {
            return None;
        }
        let mut loose = self.document.loose(self.document.dimension() - 1);
        for corners in self.polygons.iter() {
            for (&a, &b) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                loose.remove(&simplex_key([a, b].into_iter()));
            }
        }
        let (count, name) = (loose.len(), if self.is_solid() { "triangles" } else { "edges" });
        (count > 0).then(|| format!("{count} listed {name} are part of no cell, and are not drawn"))
    }

    fn cells_left_by(&self, cut: &Cut) -> Vec<usize> {
        let cells = 0..self.document.cells().len() + self.polygons.elements.len();
        let centre_of = |cell| centre(&self.points(self.corners(cell)));
        match cut {
            Cut::Where(formula) => {
                cells.filter(|&cell| formula.at(centre_of(cell)) == 0.0).collect()
            }
            Cut::NearHalf(view) if self.is_solid() => {
                let to_viewer = view.axes()[2];
                let nearer = |a: usize, b: usize| {
                    if to_viewer[b].abs() > to_viewer[a].abs() { b } else { a }
                };
                let axis = nearer(nearer(0, 1), 2);
                let [low, high] = bounds(cells.clone().map(centre_of));
                let middle = low[axis].midpoint(high[axis]);
                cells
                    .filter(|&cell| (centre_of(cell)[axis] - middle) * to_viewer[axis] <= 0.0)
                    .collect()
            }
            _ => cells.collect(),
        }
    }

    pub(super) fn is_solid(&self) -> bool {
        self.document.dimension() == 3
    }

    /// The table that has a cell's label and data, and its row there.
    pub(super) fn row(&self, cell: usize) -> (&Elements, usize) {
        match cell.checked_sub(self.document.cells().len()) {
            Some(polygon) => (&self.polygons.elements, polygon),
            None => (self.document.cells(), cell),
        }
    }

    pub(super) fn corners(&self, cell: usize) -> &[u32] {
        let (simplices, width) = (self.document.cells(), self.document.dimension() + 1);
        match cell.checked_sub(simplices.len()) {
            Some(polygon) => self.polygons.corners(polygon),
            None => &simplices.vertices[cell * width..][..width],
        }
    }

    pub(super) fn face_corners<'a>(&'a self, face: &'a Face) -> &'a [u32] {
        match &face.facet {
            Some(facet) => facet,
            None => self.corners(face.cell),
        }
    }

    pub(super) fn points(&self, vertices: &[u32]) -> Vec<Point> {
        vertices.iter().map(|&vertex| self.document.points[vertex as usize]).collect()
    }
}
