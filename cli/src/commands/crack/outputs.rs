//! The table, the series of meshes, the picture and the last mesh.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use bisectra::elasticity::NodeState;
use quick_xml::escape::escape;

use super::Case;
use super::history::{History, Row};
use super::meshing::triangles;
use super::solution::Nodes;
use crate::console;
use crate::failure::Result;
use crate::files::is_snapshot;
use crate::formats::{self, Format, WriteOptions, write_atomically};
use crate::model::Model;
use crate::plot::{Colour, Drawing, Medium, Style};

const GROWN: Colour = Colour([214, 39, 40]);

/// A file to write.
#[derive(Clone)]
pub struct Output(Kind, PathBuf);

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Table,
    Series,
    Picture,
    Snapshot,
    Mesh,
}

impl Output {
    pub fn new(path: PathBuf) -> std::result::Result<Self, String> {
        let kind = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("csv") => Kind::Table,
            Some("pvd") => Kind::Series,
            _ if Medium::from_path(&path).is_ok() => Kind::Picture,
            _ if is_snapshot(&path) => Kind::Snapshot,
            _ => match Format::from_path(&path) {
                Ok(_) => Kind::Mesh,
                Err(error) => return Err(format!("{error}; or .csv, .pvd, .svg, .png or .bsx")),
            },
        };
        Ok(Self(kind, path))
    }

    /// Writes what is known once the run has ended.
    pub fn write(&self, case: &Case, model: &Model, history: &History) -> Result<()> {
        let Self(kind, path) = self;
        match kind {
            Kind::Table => write_text(path, &table(&history.rows)),
            Kind::Series => Ok(()),
            Kind::Picture => Ok(picture(case, model, history)?.save(path, &Style::default())?),
            Kind::Snapshot => Ok(write_atomically(path, |output| model.save(output))?),
            Kind::Mesh => write_mesh(
                path,
                &Nodes::new(case, triangles(model), &history.tips())?,
                &history.states,
            ),
        }
    }
}

fn write_text(path: &Path, text: &str) -> Result<()> {
    Ok(write_atomically(path, |output| Ok(output.write_all(text.as_bytes())?))?)
}

fn write_mesh(path: &Path, nodes: &Nodes, states: &[NodeState]) -> Result<()> {
    let document = nodes.to_document(states);
    console::warn_of(path, formats::write(path, &document, &WriteOptions::default())?);
    Ok(())
}

/// ParaView collections, each with a VTU file beside it for every step so far.
pub struct Series(Vec<PathBuf>);

impl Series {
    pub fn among(outputs: &[Output]) -> Self {
        let series = outputs.iter().filter(|output| output.0 == Kind::Series);
        Self(series.map(|output| output.1.clone()).collect())
    }

    pub fn add(&self, step: u32, nodes: &Nodes, states: &[NodeState]) -> Result<()> {
        for path in &self.0 {
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            let name = |step| format!("{stem}-{step:03}.vtu");
            write_mesh(&path.with_file_name(name(step)), nodes, states)?;
            let mut text = String::from(
                "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n",
            );
            for step in 0..=step {
                let _ = writeln!(
                    text,
                    "<DataSet timestep=\"{step}\" file=\"{}\"/>",
                    escape(name(step))
                );
            }
            write_text(path, &(text + "</Collection>\n</VTKFile>\n"))?;
        }
        Ok(())
    }
}

fn table(rows: &[Row]) -> String {
    let mut text = String::from("step,tip,x,y,length,ki,kii,angle,radius,cycles,nodes\n");
    for &Row { step, tip, x, y, length, ki, kii, angle, radius, cycles, nodes } in rows {
        let [angle, cycles] =
            [angle, cycles].map(|value| value.map_or(String::new(), |value| value.to_string()));
        let _ = writeln!(
            text,
            "{step},{tip},{x},{y},{length},{ki},{kii},{angle},{radius},{cycles},{nodes}"
        );
    }
    text
}

fn picture(case: &Case, model: &Model, history: &History) -> Result<Drawing> {
    let (mesh, mut drawing) = (triangles(model), Drawing::default());
    let in_space = |line: &[[f64; 2]]| Vec::from_iter(line.iter().map(|&[x, y]| [x, y, 0.0]));
    for cell in mesh.cell_ids() {
        drawing.add_face(&in_space(&mesh.cell_points(cell)?), Colour::BLANK);
    }
    for crack in case.problem.crack.get_ref() {
        drawing.add_line(&in_space(&crack.get_ref().line), Colour::INK);
    }
    drawing.legend.add(Colour::INK, "given crack");
    history.fronts.iter().for_each(|front| drawing.add_line(&in_space(&front.path), GROWN));
    drawing.legend.add(GROWN, "growth");
    Ok(drawing)
}
