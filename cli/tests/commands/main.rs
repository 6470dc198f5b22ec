//! The commands, through the binary.

mod carried;
mod comfort;
#[path = "../common/mod.rs"]
mod common;
mod crack_edits;
mod cracks;
mod edits;
mod gmsh_models;
mod limits;
mod marking;
mod meshes;
mod meshing;
mod messages;
mod octree;
mod other_programs;
mod periodic;
mod pictures;
mod polygons;
mod problem_files;
mod projecting;
mod public_files;
mod published;
mod queries;
mod red_green;
mod selections;
mod shell;
mod side_files;
mod snapshots;
mod solving;
