//! VTK's legacy and XML formats, as in the chapter "VTK File Formats" of its documentation.

mod export;
mod grid;
pub(super) mod legacy_read;
mod legacy_skip;
pub(super) mod legacy_write;
pub(super) mod mixed;
mod polydata;
mod scalar;
mod xml_data;
pub(super) mod xml_read;
mod xml_tree;
pub(super) mod xml_write;

/// The cell types of linear and of second-order simplices, by dimension.
const SIMPLEX_TYPES: [[u8; 4]; 2] = [[1, 3, 5, 10], [1, 21, 22, 24]];

/// The cell array that holds tags, unless the input gave it another name.
const TAG_ARRAY: &str = "tag";
/// The cell array that holds elementary entities, named as meshio names it.
const ENTITY_ARRAY: &str = "gmsh:geometrical";

fn component_names_left_out(array: &str) -> String {
    format!("the names of the components of {array:?} were left out")
}
