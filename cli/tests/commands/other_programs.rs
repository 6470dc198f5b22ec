//! Files with the habits of Triangle, mmg and older programs.

use crate::common::measures_by_tag;
use crate::shell::Shell;

/// A square as `triangle -p` leaves it, counted from 0.
fn triangle_square() -> Shell {
    let shell = Shell::new();
    shell.put("a.node", "4 2 0 1\n0 0 0 5\n1 2 0 5\n2 2 2 6\n3 0 2 1\n");
    shell.put("a.ele", "2 3 0\n0 0 1 2\n1 0 2 3\n");
    shell.put("a.poly", "0 2 0 1\n4 1\n0 0 1 5\n1 1 2 6\n2 2 3 1\n3 3 0 1\n0\n");
    shell
}

#[test]
fn the_segments_beside_a_mesh_are_its_tagged_edges() {
    let shell = triangle_square();
    shell.expect("refine a.ele --all --rounds 2 -o b.node", 0, &["marker 0", ".edge"]);
    let measures = measures_by_tag(&shell.read("b.node"));
    assert_eq!([1, 5, 6].map(|tag| measures[&(1, tag)]), [(4, 4.0), (2, 2.0), (2, 2.0)]);
}

#[test]
fn segments_of_another_mesh_are_left_out() {
    let shell = triangle_square();
    for (segment, cause) in [("1 3", "not edges of this mesh"), ("1 9", "no vertex 9")] {
        shell.put("a.poly", format!("0 2 0 1\n1 1\n0 {segment} 5\n0\n"));
        shell.expect("convert a.node -o b.msh", 0, &["a.poly", cause]);
        assert!(shell.read("b.msh").facets().is_empty());
    }
    // With vertices of its own it is the domain, and not a part of the mesh.
    shell.put("a.poly", "2 2 0 0\n0 0 0\n1 2 0\n1 0\n0 0 1\n0\n");
    assert_eq!(shell.expect("convert a.node -o a.node", 0, &[]).stderr, "");
}

#[test]
fn what_is_left_of_a_replaced_mesh_is_named_and_not_read() {
    let shell = triangle_square();
    shell.put("a.neigh", "2 3\n0 -1 1 -1\n1 -1 -1 0\n");
    shell.put("b.off", "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n");
    shell.expect("convert b.off -o a.node", 0, &["a.neigh", "a.poly", "may not fit"]);
    assert_eq!(shell.expect("info a.node", 0, &[]).stderr, "");
}

#[test]
fn listed_vertices_without_a_tag_are_not_changed_silently() {
    let shell = Shell::new();
    let nodes =
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n$EndNodes";
    let elements = "$Elements\n2\n1 15 2 0 0 1\n2 2 2 0 0 1 2 3\n$EndElements\n";
    shell.put("a.msh", format!("{nodes}\n{elements}"));
    shell.expect("convert a.msh -o a.mesh", 0, &["1 listed vertices with the tag 0", "Corners"]);
    shell.expect("convert a.msh -o a.node", 0, &["listed vertices with the tag 0"]);
    shell.expect("edit a.msh --on vertices --where tag==0 --set-tag none -o b.mesh", 0, &[]);
    assert!(!String::from_utf8(shell.bytes("b.mesh")).unwrap().contains("Corners"));
}

#[test]
fn names_of_msh_2_0_go_with_the_dimensions_that_use_them() {
    let shell = Shell::new();
    let text = "$MeshFormat\n2 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n7 \"2nd wall\"\n8 air
        $EndPhysicalNames\n$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n$EndNodes
        $Elements\n2\n1 1 3 7 1 0 1 2\n2 2 3 8 1 0 1 2 3\n$EndElements\n";
    shell.put("a.msh", text);
    let catalog = shell.read("a.msh").catalog;
    assert_eq!([catalog.name(1, 7), catalog.name(2, 8)], [Some("2nd wall"), Some("air")]);
    assert_eq!(catalog.names.len(), 2);
}

#[test]
fn a_file_of_another_layout_gets_a_way_forward() {
    let shell = Shell::new();
    shell.put("a.mesh", "MeshVersionFormatted 2\nDimension 2\nTriangles 1\n1 2 3 0\nVertices 3\n");
    shell.expect("info a.mesh", 1, &["line 3", "\"Vertices\" must come before"]);
    shell.put("a.msh", "3 1 3\n0 0 1\n1 0 1\n0 1 1\n");
    shell.expect("info a.msh", 1, &["no $MeshFormat", "FreeFEM", "gmsh IN -save"]);
}
