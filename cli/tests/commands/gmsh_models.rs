//! Files with the habits of Gmsh, and what Gmsh makes of them after us.

use std::path::{Path, PathBuf};

use crate::common::python_with;
use crate::shell::Shell;

/// Gives `None` if Gmsh or meshio is not installed.
fn gmsh(action: &str, paths: &[PathBuf]) -> Option<()> {
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/commands/gmsh_models.py");
    let mut python = python_with(&["gmsh", "meshio"])?;
    let output = python.arg(script).arg(action).args(paths).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Some(())
}

#[test]
fn gmsh_moves_no_node_of_a_periodic_mesh() {
    let (shell, folder) = (Shell::new(), tempfile::tempdir().unwrap());
    let Some(()) = gmsh("write", &[folder.path().into()]) else { return };
    let mut written = Vec::new();
    for entry in folder.path().read_dir().unwrap() {
        let name = shell.copy(&entry.unwrap().path());
        for (command, options) in [("convert", ""), ("refine", "--ball 0,0,0,0.3 --rounds 3")] {
            shell.expect(&format!("{command} {name} {options} -o {command}-{name}"), 0, &[]);
            written.push(shell.path(&format!("{command}-{name}")));
        }
    }
    assert_eq!(written.len(), 64);
    gmsh("check", &written);
    shell.expect("info half-2-1-4.1.msh", 0, &["periodic pairs with a node that no $Nodes"]);
}

/// One triangle with an edge, in no group, as `Mesh.SaveAll` writes them.
const SAVED_ALL: &str = "$MeshFormat\n2.2 0 8\n$EndMeshFormat
$PhysicalNames\n1\n1 1 \"left\"\n$EndPhysicalNames
$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n$EndNodes
$Elements\n2\n1 1 2 0 1 1 2\n2 2 2 0 1 1 2 3\n$EndElements\n";

#[test]
fn names_of_groups_do_not_pass_to_entities() {
    let shell = Shell::new();
    shell.put("all.msh", SAVED_ALL);
    shell.expect("convert all.msh -o out.msh", 0, &["names are left out", "Mesh.SaveAll"]);
    assert_eq!(shell.read("out.msh").catalog.names, []);
    assert_ne!(shell.run("refine all.msh --facet-tag left").status, 0);
}

#[test]
fn what_is_left_out_is_named_once() {
    let shell = Shell::new();
    let step = "$ElementNodeData\n1\n\"stress\"\n0\n0\n$EndElementNodeData\n";
    shell.put("steps.msh", [SAVED_ALL, step, step].concat());
    assert_eq!(shell.expect("info steps.msh", 0, &[]).stderr.matches("\"stress\"").count(), 1);
}
