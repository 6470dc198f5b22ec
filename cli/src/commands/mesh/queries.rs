//! Questions about the finished mesh. Cells and vertices go by their positions in it, from 0.

use bisectra::{CellId, Error, Facet, Real, TriMesh, VertexId};
use serde_json::{Value, json};

use super::edits::{explain_line, explain_point};
use super::with_plane;
use crate::failure::{Failure, Result};
use crate::model::{Model, narrow};
use crate::report::Report;
use crate::sizing::show_point;
use crate::values::numbers;

/// What is asked.
#[derive(clap::Args)]
#[command(about = None, long_about = None, next_help_heading = "Inspect the result")]
pub struct QueryArgs {
    /// Show the cell at a point, and its path of longest edges; may be repeated
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = numbers::<f64, 2>)]
    locate: Vec<[f64; 2]>,
    /// Show the edges between two vertices, which are counted from 0; may be repeated
    #[arg(long, value_name = "A,B", value_parser = numbers::<u32, 2>)]
    crossed_edges: Vec<[u32; 2]>,
}

/// An answer for the JSON, and the same for people.
type Answer = (Value, String);

/// The answers to each option, under their name in the report.
pub struct Answers([(&'static str, Vec<Answer>); 2]);

impl QueryArgs {
    pub fn answer(&self, model: &Model) -> Result<Answers> {
        let places = self.locate.iter().map(|&[x, y]| {
            with_plane!(model.mesh(), |mesh| locate(mesh, [x, y, 0.0])).map_err(|error| {
                Failure::from(error).reworded(|error| explain_point([x, y, 0.0], error))
            })
        });
        let lines = self.crossed_edges.iter().map(|ends| {
            let ends = ends.map(VertexId);
            with_plane!(model.mesh(), |mesh| cross(mesh, ends))
                .map_err(|error| explain_line(model, ends, error.into()))
        });
        let (places, lines) = (places.collect::<Result<_>>()?, lines.collect::<Result<_>>()?);
        Ok(Answers([("located", places), ("crossed_edges", lines)]))
    }
}

impl Answers {
    pub fn add_to(self, report: &mut Report) {
        for (name, answers) in self.0.into_iter().filter(|(_, answers)| !answers.is_empty()) {
            let (items, lines): (_, Vec<_>) = answers.into_iter().unzip();
            report.list(name, items, &lines);
        }
    }
}

fn locate<R: Real>(mesh: &TriMesh<'_, R>, point: [f64; 3]) -> std::result::Result<Answer, Error> {
    let place = mesh.locate(narrow(&point), CellId::NONE).ok_or(Error::OutsideMesh)?;
    let (cell, corners) = (place.cell.0, mesh.cells()[place.cell.index()].map(|corner| corner.0));
    let path = edges(mesh, mesh.terminal_path(place.cell)?)?;
    let line = format!(
        "{} is in cell {cell}, with vertices {corners:?}; longest edges to the terminal one: {}",
        show_point(point),
        show_edges(&path)
    );
    let item = json!({
        "point": point[..2],
        "cell": cell,
        "vertices": corners,
        "weights": place.weights.map(R::to_f64),
        "path": path,
    });
    Ok((item, line))
}

fn cross<R: Real>(
    mesh: &TriMesh<'_, R>,
    ends: [VertexId; 2],
) -> std::result::Result<Answer, Error> {
    let (edges, [from, to]) = (edges(mesh, mesh.crossed_edges(ends)?)?, ends.map(|end| end.0));
    let line = format!("from vertex {from} to {to}: {}", show_edges(&edges));
    Ok((json!({"ends": [from, to], "edges": edges}), line))
}

/// The ends of each facet, the lower first.
fn edges<R: Real>(
    mesh: &TriMesh<'_, R>,
    facets: impl Iterator<Item = Facet>,
) -> std::result::Result<Vec<[u32; 2]>, Error> {
    let sorted = |a: VertexId, b: VertexId| [a.0.min(b.0), a.0.max(b.0)];
    facets
        .map(|facet| {
            mesh.facet_vertices(facet.cell, facet.corner).map(|ends| sorted(ends[0], ends[1]))
        })
        .collect()
}

fn show_edges(edges: &[[u32; 2]]) -> String {
    let edges: Vec<_> = edges.iter().map(|[a, b]| format!("{a}-{b}")).collect();
    if edges.is_empty() { "none".into() } else { edges.join(", ") }
}
