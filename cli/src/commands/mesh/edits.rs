//! Points, segments and cuts that are added to a mesh, before it is refined.

use std::path::PathBuf;

use bisectra::delaunay::Crossings;
use bisectra::{CellId, Error, Tag, VertexId};
use clap::ValueHint;

use super::with_plane;
use crate::failure::{Failure, Result};
use crate::meshing::read_lines;
use crate::model::{Model, narrow};
use crate::select;
use crate::sizing::show_point;
use crate::values::numbers;

/// What is to be inserted.
#[derive(clap::Args)]
#[command(about = None, long_about = None, next_help_heading = "Insert")]
pub struct EditArgs {
    /// Add the vertices and segments of a .poly or .node file
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    insert: Option<PathBuf>,
    /// Add a vertex; may be repeated
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = numbers::<f64, 2>)]
    insert_point: Vec<[f64; 2]>,
    /// Add a segment and its ends, with the tag 0 or T; may be repeated
    #[arg(long, value_name = "X,Y,X,Y[,T]", allow_hyphen_values = true, value_parser = parse_segment)]
    insert_segment: Vec<Segment>,
    /// Open the edges with this tag or in this group into a crack's two faces; may be repeated
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    cut: Vec<String>,
    /// Add a vertex, and refine until no cell at it has an edge above SIZE; may be repeated
    #[arg(long, value_name = "X,Y,SIZE", allow_hyphen_values = true, value_parser = parse_tip)]
    refine_at: Vec<[f64; 3]>,
}

#[derive(Clone, Copy)]
struct Segment {
    ends: [[f64; 2]; 2],
    tag: Tag,
}

fn parse_segment(text: &str) -> std::result::Result<Segment, &'static str> {
    let tagged = text.rsplit_once(',').filter(|_| text.split(',').count() == 5);
    let (ends, tag) = tagged.unwrap_or((text, "0"));
    match (numbers(ends), tag.trim().parse()) {
        (Ok([x, y, u, v]), Ok(tag)) => Ok(Segment { ends: [[x, y], [u, v]], tag }),
        _ => Err("expected the coordinates of both ends, and perhaps a whole number, with commas"),
    }
}

fn parse_tip(text: &str) -> std::result::Result<[f64; 3], String> {
    let tip: [f64; 3] = numbers(text)?;
    if tip[2] > 0.0 { Ok(tip) } else { Err("the size must be positive".into()) }
}

impl EditArgs {
    /// Inserts all points and then all segments, refines at the tips, and cuts.
    pub fn apply(&self, model: &mut Model, crossings: Crossings) -> Result<()> {
        let mut editor = Editor { model, crossings, hint: CellId::NONE };
        let plan = self.insert.as_deref().map(read_lines).transpose()?.unwrap_or_default();
        let in_file = |failure| self.insert.as_deref().into_iter().fold(failure, Failure::in_file);
        for (place, &point) in plan.points.iter().enumerate() {
            let vertex = editor.point(point).map_err(in_file)?;
            if let Some(&marker) = plan.point_markers.get(place).filter(|&&marker| marker != 0) {
                editor.model.workspace.run(|mesh, _| {
                    with_plane!(mesh, |mesh| mesh.set_vertex_tag(vertex, Some(marker)))
                })?;
            }
        }
        self.insert_point.iter().try_for_each(|&point| editor.point(point).map(drop))?;
        for (ends, &tag) in plan.segments.iter().zip(&plan.segment_markers) {
            let ends = ends.map(|end| plan.points[end as usize]);
            editor.segment(Segment { ends, tag }).map_err(in_file)?;
        }
        self.insert_segment.iter().try_for_each(|&segment| editor.segment(segment))?;
        for &[x, y, size] in &self.refine_at {
            let tip = editor.point([x, y])?;
            (editor.model.workspace)
                .run(|mesh, _| with_plane!(mesh, |mesh| mesh.refine_tip(tip, size)))?;
        }
        select::facet_tags(model, &self.cut)?.into_iter().try_for_each(|tag| {
            model.workspace.run(|mesh, _| with_plane!(mesh, |mesh| mesh.cut_tagged(tag)))
        })
    }
}

struct Editor<'m> {
    model: &'m mut Model,
    crossings: Crossings,
    /// Where the last point lay. The next is often near it.
    hint: CellId,
}

impl Editor<'_> {
    fn point(&mut self, [x, y]: [f64; 2]) -> Result<VertexId> {
        let (point, hint) = ([x, y, 0.0], &mut self.hint);
        let vertex = self.model.workspace.run(|mesh, _| {
            with_plane!(mesh, |mesh| {
                *hint = mesh.locate(narrow(&point), *hint).ok_or(Error::OutsideMesh)?.cell;
                mesh.insert_point(narrow(&point), *hint)
            })
        });
        vertex.map_err(|failure| failure.reworded(|error| explain_point(point, error)))
    }

    fn segment(&mut self, Segment { ends: [from, to], tag }: Segment) -> Result<()> {
        let (ends, crossings) = ([self.point(from)?, self.point(to)?], self.crossings);
        let outcome = (self.model.workspace)
            .run(|mesh, _| with_plane!(mesh, |mesh| mesh.insert_segment(ends, tag, crossings)));
        outcome.map_err(|failure| explain_line(self.model, ends, failure))
    }
}

/// Words for a point that cannot be found or inserted.
pub fn explain_point(point: [f64; 3], error: Error) -> Option<String> {
    let fault = match error {
        Error::OutsideMesh => "lies outside the mesh",
        Error::OutOfPrecision(_) => "is too near a vertex or an edge for this precision",
        _ => return None,
    };
    Some(format!("the point {} {fault}", show_point(point)))
}

/// Tells by coordinates why two vertices cannot be joined.
pub fn explain_line(model: &Model, ends: [VertexId; 2], failure: Failure) -> Failure {
    let line = |ends: [VertexId; 2]| {
        let [from, to] = ends.map(|end| show_point(model.mesh().point(end.0)));
        format!("from {from} to {to}")
    };
    failure.reworded(|error| match error {
        Error::OutsideMesh => Some(format!("the segment {} leaves the mesh", line(ends))),
        Error::CrossesEdge(edge) => Some(format!(
            "the segment {} crosses the constrained edge {}; to insert it, use --split-crossings",
            line(ends),
            line(edge)
        )),
        _ => None,
    })
}
