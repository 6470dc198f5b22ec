//! The first mesh of a problem, with its cracks cut.

use bisectra::delaunay::{Domain, Goal};
use bisectra::{Carrier, Error, TriMesh, VertexId};

use super::Case;
use super::shape::{self, distance};
use crate::failure::{Failure, Result};
use crate::model::{AnyMesh, Kind, Memory, Model, Precision, Shape, Workspace};
use crate::problem::Spanned;
use crate::report::rounded;
use crate::triangulate::EXTREME;

/// The smallest angle of the first mesh.
const MIN_ANGLE: f64 = 28.0;

/// The edges at a notch are this share of the spacing. Stress is singular there, so large cells
/// would make the body too stiff on that side, and shift load to or from the cracks.
const NOTCH_SHARE: f64 = 1.0 / 32.0;

/// Moving vertices onto their arcs can spoil a few cells, and mending those can split a chord again.
const ROUNDS: usize = 8;

/// The one kind of mesh that this command makes.
pub fn triangles(model: &Model) -> &TriMesh<'_, f64> {
    let AnyMesh::Tri64(mesh) = model.mesh() else { unreachable!("made by `first_mesh`") };
    mesh
}

/// Makes a call of the kernel, again and again in a larger arena for as long as a pool is full.
pub fn edit<T>(
    model: &mut Model,
    mut call: impl FnMut(&mut TriMesh<'_, f64>) -> std::result::Result<T, Error>,
) -> Result<T> {
    model.workspace.run(|mesh, _| {
        let AnyMesh::Tri64(mesh) = mesh else { unreachable!("made by `first_mesh`") };
        call(mesh)
    })
}

impl Case {
    pub fn first_mesh(&self, memory: Memory) -> Result<Model> {
        let outline = &self.outline;
        let mut domain = Domain::new(&outline.points[..], &outline.segments[..]);
        domain.segment_tags = &outline.tags;
        domain.directed_segments = outline.tags.iter().filter(|&&tag| tag > 0).count();
        let (kind, mut fault) = (Kind { shape: Shape::Planar, precision: Precision::F64 }, None);
        let workspace = Workspace::create(kind, domain.limits(), memory, |arena, limits| {
            let mesh = TriMesh::<f64>::triangulate(arena, limits, &domain);
            fault = mesh.as_ref().err().and_then(|&error| self.explain(error));
            mesh.map(AnyMesh::from)
        });
        Ok(Model::new(workspace.map_err(|failure| fault.unwrap_or(failure))?, Vec::new()))
    }

    /// Refines the first mesh to the spacing, and cuts it.
    pub fn refine_and_cut(&self, model: &mut Model) -> Result<()> {
        let (outline, spacing) = (&self.outline, self.problem.spacing.get_ref().0);
        if triangles(model).measure() / spacing / spacing > f64::from(model.workspace.most_cells())
        {
            return Err(self
                .file
                .fault(&self.problem.spacing, "this gives more cells than there is room for"));
        }
        for &anchor in &outline.anchors {
            edit(model, |mesh| mesh.set_vertex_tag(VertexId(anchor), Some(0)))?;
        }
        for notch in outline.notches() {
            edit(model, |mesh| mesh.refine_tip(VertexId(notch), NOTCH_SHARE * spacing))?;
        }
        // An edge of exactly the spacing must not be split because of rounding.
        let (mut goal, size) = (Goal::default(), |_| spacing * (1.0 + 1e-6));
        goal.max_edge = Some(&size);
        goal.min_angle = MIN_ANGLE;
        goal.rule = self.problem.growth.get_ref().for_kernel().rule;
        for _ in 0..ROUNDS {
            edit(model, |mesh| mesh.improve(&mut goal))?;
            if !edit(model, |mesh| Ok(self.snap_to_arcs(mesh)))? {
                break;
            }
        }
        for crack in 0..self.problem.crack.get_ref().len() {
            edit(model, |mesh| mesh.cut_tagged(!(crack as i32)))?;
        }
        Ok(())
    }

    /// Moves the vertices that refinement has put on chords. Tells whether there were any.
    fn snap_to_arcs(&self, mesh: &mut TriMesh<'_, f64>) -> bool {
        let mut has_moved = false;
        for facet in mesh.tagged_facets().collect::<Vec<_>>() {
            let [start, other] = [0, 1].map(|end| mesh.points()[facet.vertices[end].index()]);
            let (vertex, mut point) = (facet.vertices[0], start);
            self.outline.project(Carrier::Facet(facet.tag), &mut point);
            if vertex.index() >= self.outline.points.len()
                && distance(point, start) > 1e-9 * distance(start, other)
            {
                has_moved |= mesh.move_vertex(vertex, point).is_ok();
            }
        }
        has_moved
    }

    /// Tells of a free end of a crack that is so near to the outline that it may be meant as a mouth.
    pub fn near_miss(&self, end: u32) -> Option<String> {
        let (outline, point) = (&self.outline, self.outline.points[end as usize]);
        let gap =
            outline.pieces.iter().map(|piece| piece.shape.gap(point)).fold(f64::MAX, f64::min);
        let radius = self.problem.growth.get_ref().for_kernel().radius;
        (outline.tolerance < gap && gap < radius).then(|| {
            let [gap, tolerance] = [gap, outline.tolerance].map(|length| rounded(length, 2));
            format!("the end at {point:?} misses the outline by {gap}; a mouth must be within {tolerance} of it")
        })
    }

    fn explain(&self, error: Error) -> Option<Failure> {
        let (row, cause) = match error {
            Error::CrossingSegments([first, second]) => {
                let [a, b] = [first, second].map(|row| self.outline.shape_of(row));
                let has_arc = [a, b].iter().any(|own| matches!(own, shape::Shape::Arc { .. }));
                let cause = if has_arc && a.crossing(&b, self.outline.tolerance).is_none() {
                    "this is so near to a curve that an arc's chords cross it; take a finer `spacing`"
                } else if self.outline.tags[first] > 0 {
                    "this crosses the outline; give both a common point"
                } else {
                    "this crosses a crack; give both a common point"
                };
                (second, cause)
            }
            Error::OpenOutline { row } => (row, "this lies outside the body"),
            Error::BadCoordinate(vertex) | Error::ExtremeCoordinate(vertex) => {
                let cause =
                    format!("the point {:?} {EXTREME}", self.outline.points[vertex.index()]);
                return Some(self.file.in_it(Failure::input(cause)));
            }
            _ => return None,
        };
        let is_tip = |end: &u32| self.outline.tips.iter().any(|tip| tip.0 == *end);
        let mut tips = self.outline.segments[row].into_iter().filter(is_tip);
        let cause = tips.find_map(|tip| self.near_miss(tip)).unwrap_or_else(|| cause.into());
        let span = match self.outline.tags[row] {
            tag @ 1.. => self.outline.pieces[tag as usize - 1].source.span(),
            tag => self.problem.crack.get_ref()[!tag as usize].span(),
        };
        Some(self.file.fault(&Spanned::new(span, ()), cause))
    }
}
