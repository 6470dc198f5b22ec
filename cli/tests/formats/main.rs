//! The readers and writers of mesh files.

mod bad_input;
#[path = "../common/mod.rs"]
mod common;
mod fixtures;
mod output;
mod peers;
mod public_files;
mod quirks;
mod round_trips;
mod variants;
mod vtk_quirks;
