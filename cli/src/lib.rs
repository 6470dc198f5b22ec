//! The inside of the `bisectra` command, as a library for its tests and fuzz targets.
//!
//! [`formats`] turns files into documents and back. A [`model::Model`] is a kernel mesh in a
//! growing arena, with all that its document held beyond that. Each of the [`commands`] loads a
//! model through [`files`], works on it, and ends with a [`report::Report`] or a
//! [`failure::Failure`].

pub mod adapt;
pub mod commands;
pub mod console;
pub mod failure;
pub mod files;
pub mod formats;
pub mod formula;
pub mod meshing;
pub mod model;
pub mod plot;
pub mod problem;
pub mod projection;
pub mod report;
pub mod select;
pub mod side_files;
pub mod sizing;
pub mod threads;
pub mod triangulate;
mod values;
