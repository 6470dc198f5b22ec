//! The files that go with a mesh never harm one, and lists are read as they were meant.

use crate::shell::Shell;

fn file_count(shell: &Shell) -> usize {
    std::fs::read_dir(shell.path("")).unwrap().count()
}

#[test]
fn a_side_file_cannot_take_the_place_of_another_file() {
    let shell = Shell::new();
    shell.put("list.txt", "0");
    shell.put("p.toml", "");
    std::fs::create_dir(shell.path("sub")).unwrap();
    let before = (shell.bytes("plate.msh"), file_count(&shell));
    for (line, cause) in [
        ("refine plate.msh --all --maps plate.msh -o y.msh", "--maps plate.msh is also the input"),
        ("refine plate.msh --all --maps sub/../x.msh -o x.msh", "the file of --output"),
        ("refine plate.msh --cells list.txt --maps ./list.txt", "the file of --cells"),
        ("coarsen a.bsx --all --maps a.bsx", "the input"),
        ("convert plate.msh --renumber -o a.node --maps a.edge", "extension of a mesh"),
        ("info plate.msh --topology plate.msh", "--topology plate.msh is also the input"),
        ("octree p.toml --edges p.toml", "the input"),
        ("solve p.toml --displacements plate.msh", "extension of a mesh"),
        ("solve p.toml --history p.toml", "the input"),
        ("solve p.toml --displacements u.txt --history u.txt", "the file of --history"),
    ] {
        shell.expect(line, 2, &[cause]);
    }
    assert!(before == (shell.bytes("plate.msh"), file_count(&shell)));
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("plate.msh", shell.path("link.json")).unwrap();
        shell.expect("info plate.msh --topology link.json", 2, &["the input"]);
        std::os::unix::fs::symlink("new.msh", shell.path("ahead.json")).unwrap();
        shell.expect("refine plate.msh --all -o new.msh --maps ahead.json", 2, &["--output"]);
    }
}

#[test]
fn a_mesh_and_its_maps_are_written_together_or_not_at_all() {
    let shell = Shell::new();
    shell.json("refine plate.msh --all -o fine.bsx");
    let before = (shell.bytes("fine.bsx"), file_count(&shell));
    for start in ["refine fine.bsx --all", "coarsen fine.bsx --all", "convert fine.bsx --renumber"]
    {
        for end in ["--maps m.json -o nowhere/p.bsx", "--maps nowhere/m.json -o fine.bsx"] {
            shell.expect(&format!("{start} {end}"), 1, &["nowhere", "folder does not exist"]);
            assert!(before == (shell.bytes("fine.bsx"), file_count(&shell)), "{start} {end}");
        }
        shell.expect(&format!("{start} --maps m.json -o p.bsx"), 0, &[]);
        ["m.json", "p.bsx"].iter().for_each(|name| std::fs::remove_file(shell.path(name)).unwrap());
    }
}

#[test]
fn points_may_have_a_header_but_no_decimal_comma() {
    let shell = Shell::new();
    let expected = shell.expect("probe plate.msh --at 10,5 --at 70,2.5", 0, &[]).stdout;
    for text in [
        "x,y\n10,5\n70,2.5\n",
        "# sensors\r\n\"X\",\"Y\"\r\n10, 5\r\n70 ,2.5",
        "east (mm)\tnorth (mm)\n10\t5\n70 2.5\n",
        "10,5 # near the edge; left\n70,2.5\n",
    ] {
        shell.put("p.csv", text);
        assert_eq!(shell.expect("probe plate.msh --points p.csv", 0, &[]).stdout, expected);
    }
    for (text, line, cause) in [
        ("1,2,3\n10,5\t2\n", "line 2", "decimal comma"),
        ("10 2,5\n", "line 1", "decimal comma"),
        ("10,5;2;1\n", "line 1", "decimal comma"),
        ("y,x,z\n1,2,3\n", "line 1", "in that order"),
        ("l,2,3\n", "line 1", "expected a number"),
        ("x,y,z\nx,y,z\n", "line 2", "expected a number"),
    ] {
        shell.put("p.csv", text);
        shell.expect("probe bracket.msh --points p.csv", 1, &["p.csv", line, cause]);
    }
}
