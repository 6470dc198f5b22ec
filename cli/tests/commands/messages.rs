//! Bad input gives status 1 and bad usage status 2, with the place and the cause.

use crate::shell::Shell;

/// Nodes 10 to 60, of which 10, 20 and 50 are in line, and the given elements.
fn gmsh(elements: &[&str]) -> String {
    let nodes = "6\n10 0 0 0\n20 1 0 0\n30 0 1 0\n40 0 -1 0\n50 2 0 0\n60 1 1 0";
    let (count, elements) = (elements.len(), elements.join("\n"));
    format!(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{nodes}\n$EndNodes\n\
         $Elements\n{count}\n{elements}\n$EndElements\n"
    )
}

#[test]
fn faulty_cells_are_named_by_the_numbers_in_their_file() {
    // The triangle is in two groups, so its two rows are one element.
    let start = ["3 1 2 9 9 10 20", "7 2 2 1 1 10 20 30", "8 2 2 2 1 10 20 30"];
    let with = |more: &[&str]| gmsh(&[&start, more].concat());
    let medit = "MeshVersionFormatted 2\nDimension 2\nVertices 4\n0 0 0\n1 0 0\n0 1 0\n2 0 0\n\
                 Edges 1\n1 2 1\nTriangles 2\n1 2 3 1\n1 2 4 1\nEnd\n";
    let vtk = "# vtk DataFile Version 4.2\nflat\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 3 double\n\
               0 0 0 1 0 0 2 0 0\nCELLS 2 7\n2 0 1\n3 0 1 2\nCELL_TYPES 2\n3 5\n";
    let shell = Shell::new();
    shell.put("a.node", "3 2\n5 0 0\n6 1 0\n9 2 0\n");
    for (name, text, expected) in [
        ("a.msh", with(&["71 2 2 1 1 10 20 50"]), "element 71 (nodes 10, 20, 50) is flat"),
        ("a.msh", with(&["72 2 2 3 3 30 20 10"]), "element 72 (nodes 30, 20, 10)"),
        (
            "a.msh",
            with(&["73 2 2 1 1 10 20 40", "74 2 2 1 1 10 20 60"]),
            "element 74 (nodes 10, 20, 60)",
        ),
        ("a.msh", with(&[]).replace("60 1 1", "60 1e200 1"), "node 60 has a coordinate"),
        ("a.mesh", medit.into(), "element 2 (nodes 1, 2, 4) is flat"),
        ("a.vtk", vtk.into(), "element 1 (nodes 0, 1, 2) is flat"),
        ("a.ele", "1 3\n44 5 6 9\n".into(), "element 44 (nodes 5, 6, 9) is flat"),
    ] {
        shell.put(name, text);
        let run =
            shell.expect(&format!("refine {name} --all -o out.vtu --json"), 1, &[name, expected]);
        assert!(run.stdout.is_empty() && !shell.path("out.vtu").exists());
    }
}

#[test]
fn bad_input_gives_status_1_and_harms_no_file() {
    let shell = Shell::new();
    shell.put("commas.msh", gmsh(&["1 2 2 1 1 10 20 30"]).replace("50 2 0", "50 2,5 0"));
    shell.put("far.txt", "0\n99999\n");
    shell.put("words.txt", "0\n\nseven\n");
    let before = shell.bytes("plate.msh");
    for (line, expected) in [
        ("info absent.msh", &["absent.msh"][..]),
        ("info absent.bsx", &["absent.bsx"]),
        ("info plate.stl", &["plate.stl", ".msh"]),
        ("convert commas.msh -o plate.msh", &["commas.msh: line 10", "decimal comma"]),
        ("convert plate.msh -o absent/out.msh", &["absent/out.msh"]),
        ("convert bracket.msh -o out.off", &["out.off"]),
        ("coarsen plate.msh --all", &["plate.msh", ".bsx"]),
        ("refine plate.msh --tag brass", &["\"brass\"", "1 \"steel\", 2 \"aluminium\""]),
        ("refine plate.msh --all --frozen 1", &["no facet", "13 \"hole\""]),
        ("refine plate.msh --cells far.txt", &["far.txt: line 2", "no cell 99999"]),
        ("refine plate.msh --cells words.txt", &["words.txt: line 3", "seven"]),
        ("refine plate.msh --size -1 -o plate.msh", &["--size is -1 at ("]),
        ("refine plate.msh --density sqrt(-1)", &["--density is NaN at ("]),
    ] {
        shell.expect(line, 1, expected);
    }
    assert_eq!(shell.bytes("plate.msh"), before);
}

#[test]
fn bad_usage_gives_status_2() {
    let shell = Shell::new();
    for (line, expected) in [
        ("", "Usage"),
        ("convert plate.msh", "--output"),
        ("refine plate.msh", "--sphere"),
        ("refine plate.msh --all --tag 1", "cannot be used with"),
        ("refine plate.msh --all -o out.stl", ".bsx"),
        ("refine plate.msh --ball 1,2", "X,Y,R"),
        ("refine plate.msh --ball 1,2,nan", "finite"),
        ("refine plate.msh --ball 1,2,-3", "negative"),
        ("refine bracket.msh --sphere 1,2,3", "X,Y,Z,R"),
        ("refine plate.msh --size 2x", "at character 2"),
        ("refine plate.msh --all --memory lots", "512M"),
        ("refine plate.msh --all --threads 0", "--threads"),
        ("refine plate.msh --all --rounds -1", "--rounds"),
        ("refine plate.msh --all --steps 5", "--density"),
        ("refine plate.msh --density 1 --method marked", "--method"),
        ("refine bracket.msh --all --method templates", "triangles"),
    ] {
        assert_eq!(shell.expect(line, 2, &[expected]).stdout, "");
    }
}

#[test]
fn an_option_for_another_format_gives_a_warning() {
    let shell = Shell::new();
    for (option, heeded) in [
        ("--binary", &["msh", "vtk"][..]),
        ("--msh-version 4.1", &["msh"]),
        ("--vtk-version 5.1", &["vtk"]),
        ("--vtu-encoding ascii", &["vtu"]),
        ("--no-compress", &["vtu"]),
    ] {
        let warning = format!("{} is ignored", option.split(' ').next().unwrap());
        for extension in ["msh", "vtk", "vtu", "mesh", "bsx"] {
            let run = shell.expect(&format!("convert plate.msh -o a.{extension} {option}"), 0, &[]);
            let expected = usize::from(!heeded.contains(&extension));
            let counts = [&*warning, "is ignored"].map(|part| run.stderr.matches(part).count());
            assert_eq!(counts, [expected; 2], "{option} {extension}");
        }
        shell.expect(&format!("refine plate.msh --all {option}"), 0, &[&warning]);
    }
}
