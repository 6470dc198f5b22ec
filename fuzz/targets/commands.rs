//! Whole commands, which reach the lists of numbers, the problem files and what is made of a file
//! after it is read. The input's first line is `NAME CHOICE`, and the rest is that file.
//!
//! The command lines are fixed, so that no input can name a file to write or a program to run.

#![no_main]

mod text;

use std::fs;
use std::path::PathBuf;
use std::sync::LazyLock;

use bisectra_cli::commands::CommandLine;
use bisectra_cli::failure::Status;
use bisectra_cli::formats::{self, ReadOptions};
use clap::Parser;
use libfuzzer_sys::Corpus;

/// The file that an input may stand for, and a command that reads it. `@` is the folder.
const RUNS: &[(&str, &str)] = &[
    ("list.txt", "refine @square.msh --cells @list.txt --rounds 2 -o @out.vtu"),
    ("list.txt", "refine @square.msh --error-file @list.txt --bulk 0.5 -o @out.vtu"),
    ("list.txt", "refine @wedge.mesh --error-file @list.txt --threshold 1 --precision f32"),
    ("list.txt", "probe @square.msh --points @list.txt"),
    ("list.txt", "probe @wedge.mesh --points @list.txt --json"),
    ("solve.toml", "solve @solve.toml -o @out.vtu"),
    ("crack.toml", "crack @crack.toml --steps 1 -o @out.vtu"),
    ("octree.toml", "octree @octree.toml --budget 200"),
    ("polymesher.txt", "solve @polymesher.toml -o @out.vtu"),
    ("plan.poly", "mesh @plan.poly --min-angle 20 -o @out.vtu"),
    ("plan.poly", "mesh @square.msh --no-periodic --insert @plan.poly -o @out.vtu"),
    ("plan.poly", "polygons @plan.poly --method voronoi --lattice 3,2 -o @out.vtu"),
    ("plan.poly", "polygons @square.msh --clip @plan.poly --metrics -o @out.vtu"),
    ("square.poly", "refine @square.ele --all -o @out.vtu"),
    ("plan.lepp", "mesh @plan.lepp -o @out.vtu"),
    ("grid.asc", "terrain @grid.asc --tolerance 0.1 -o @out.vtu"),
    ("mesh.off", "polygons @mesh.off --refine centroid --metrics -o @out.vtu"),
    ("mesh.mesh", "info @mesh.mesh"),
    ("mesh.mesh", "plot @mesh.mesh --colour quality -o @out.svg"),
    ("mesh.mesh", "plot @mesh.mesh --width 200 -o @out.png"),
];

/// Keeps each run short.
const MEMORY: [&str; 2] = ["--memory", "128K"];

/// The sound files that those commands read, or that a problem may name.
const COMPANIONS: &[(&str, &[u8])] = &[
    ("square.msh", include_bytes!("../seeds/square.msh")),
    ("square.node", b"4\n1 0 0\n2 1 0\n3 1 1\n4 0 1\n"),
    ("square.ele", b"2\n1 1 2 3\n2 1 3 4\n"),
    ("wedge.mesh", include_bytes!("../seeds/wedge.mesh")),
    ("polymesher.toml", include_bytes!("../seeds/polymesher.toml")),
    ("bend.iges", include_bytes!("../../samples/crack/bend.iges")),
];

static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap().keep();
    COMPANIONS.iter().for_each(|(name, bytes)| fs::write(folder.join(name), bytes).unwrap());
    folder
});

static COMMANDS: LazyLock<Vec<(&str, CommandLine)>> = LazyLock::new(|| {
    let parse = |line: &str| {
        let words = ["bisectra"].into_iter().chain(line.split(' ')).chain(MEMORY);
        CommandLine::parse_from(
            words.map(|word| word.strip_prefix('@').map_or(word.into(), |name| FOLDER.join(name))),
        )
    };
    RUNS.iter().map(|&(name, line)| (name, parse(line))).collect()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| -> Corpus {
    let Some(space) = bytes.iter().position(|&byte| byte == b' ') else { return Corpus::Reject };
    let (name, [_, choice, _, file @ ..]) = bytes.split_at(space) else { return Corpus::Reject };
    let readers: Vec<_> = COMMANDS.iter().filter(|run| run.0.as_bytes() == name).collect();
    if readers.is_empty() || asks_for_many_steps(file) {
        return Corpus::Reject;
    }
    let (name, command) = readers[usize::from(*choice) % readers.len()];
    fs::write(FOLDER.join(name), file).unwrap();
    check(command);
    Corpus::Keep
});

/// A motion takes as many steps as it is told to, and that is no hang.
fn asks_for_many_steps(file: &[u8]) -> bool {
    let text = String::from_utf8_lossy(file);
    text.lines().filter_map(|line| line.split_once("steps")).any(|(_, rest)| rest.len() > 4)
}

/// Bad input is blamed on a file, and whatever is written can be read.
fn check(command: &CommandLine) {
    if let Err(failure) = command.run() {
        let names_a_file = failure.to_string().contains(FOLDER.to_str().unwrap());
        assert!(names_a_file || failure.status() != Status::BadInput, "{failure}");
    }
    let output = FOLDER.join("out.vtu");
    if output.exists() {
        formats::read(&output, &ReadOptions { polygons: true, ..ReadOptions::default() }).unwrap();
        fs::remove_file(output).unwrap();
    }
}
