//! Gmsh's MSH 2.2 and 4.1, as in the chapter "Gmsh file formats" of its reference manual.

mod data;
mod owners;
mod plan;
mod read;
mod repeats;
mod source;
mod version2;
mod version4;
mod write;

pub(super) use read::read;
pub(super) use write::write;

use super::builder::Shape;

/// The element types of linear and of second-order simplices, by dimension.
const SIMPLEX_TYPES: [[i32; 4]; 2] = [[15, 1, 2, 4], [15, 8, 9, 11]];

fn shape_of(element_type: i32) -> Option<Shape> {
    const QUADRILATERALS: [(i32, usize); 5] = [(10, 9), (16, 8), (36, 16), (37, 25), (38, 36)];
    const HEXAHEDRA: [(i32, usize); 5] = [(5, 8), (12, 27), (17, 20), (92, 64), (93, 125)];
    const WEDGES: [(i32, usize); 5] = [(6, 6), (13, 18), (18, 15), (90, 40), (91, 75)];
    const PYRAMIDS: [(i32, usize); 5] = [(7, 5), (14, 14), (19, 13), (118, 30), (119, 55)];
    const SIMPLICES: [&[(i32, usize)]; 4] = [
        &[(15, 1)],
        &[(1, 2), (8, 3), (26, 4), (27, 5), (28, 6)],
        &[(2, 3), (9, 6), (20, 9), (21, 10), (22, 12), (23, 15), (24, 15), (25, 21)],
        &[(4, 4), (11, 10), (29, 20), (30, 35), (31, 56)],
    ];
    const OTHERS: [(&str, &[(i32, usize)]); 4] = [
        ("quadrilaterals", &QUADRILATERALS),
        ("hexahedra", &HEXAHEDRA),
        ("wedges", &WEDGES),
        ("pyramids", &PYRAMIDS),
    ];
    if element_type == 3 {
        return Some(Shape::Polygon(4));
    }
    let nodes = |types: &[(i32, usize)]| {
        types.iter().find(|entry| entry.0 == element_type).map(|entry| entry.1)
    };
    let simplex = (0..4)
        .rev()
        .find_map(|dimension| Some(Shape::Simplex(dimension, nodes(SIMPLICES[dimension])?)));
    simplex.or_else(|| {
        OTHERS.iter().find_map(|&(name, types)| Some(Shape::Other(name, nodes(types)?)))
    })
}

/// Gmsh and VTK order the last two nodes of a ten-node tetrahedron the other way round.
const SWAPPED_NODES: [usize; 2] = [8, 9];
