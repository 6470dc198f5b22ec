//! The commands. Each has a file with its `Args`, whose comment is its help, and its `run`.

mod coarsen;
mod completions;
mod convert;
mod crack;
mod edit;
mod grid;
mod info;
mod mesh;
mod octree;
mod plot;
mod polygons;
mod probe;
mod red_green;
mod refine;
mod solve;
mod terrain;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::failure::Result;
use crate::side_files;

macro_rules! commands {
    ($($name:ident => $module:ident,)*) => {
        #[derive(Subcommand)]
        enum Command {
            $($name(Box<$module::Args>),)*
        }

        impl CommandLine {
            /// Carries out the command.
            ///
            /// # Errors
            /// Give the message and the exit status.
            pub fn run(&self) -> Result<()> {
                match &self.command {
                    $(Command::$name(args) => $module::run(args),)*
                }
            }
        }
    };
}

commands! {
    Info => info,
    Convert => convert,
    Refine => refine,
    Coarsen => coarsen,
    Edit => edit,
    Probe => probe,
    Grid => grid,
    Mesh => mesh,
    Terrain => terrain,
    Polygons => polygons,
    Octree => octree,
    Solve => solve,
    Crack => crack,
    Plot => plot,
    Completions => completions,
}

const AFTER_HELP: &str = "\
Examples:
  bisectra info part.msh
  bisectra refine part.msh --ball 0,0,0,5 --rounds 4 -o fine.vtu
  bisectra refine --help

Exit status: 0 done; 1 bad input; 2 bad usage; 3 stopped by memory or a budget,
with the valid mesh so far written.";

/// Refines, coarsens and converts tetrahedral and triangle meshes
#[derive(Parser)]
#[command(name = "bisectra", version, max_term_width = 100, after_help = AFTER_HELP)]
pub struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

/// Carries out the command that the arguments of the process give.
///
/// # Errors
/// Give the message and the exit status.
pub fn run() -> Result<()> {
    let mut parser = CommandLine::command();
    let matches = parser.get_matches_mut();
    let line = CommandLine::from_arg_matches(&matches)
        .unwrap_or_else(|error| error.format(&mut parser).exit());
    if let Some((name, matches)) = matches.subcommand() {
        let command = parser.find_subcommand(name);
        command.iter().try_for_each(|command| side_files::check_names(command, matches))?;
        crate::files::warn_of_ignored_options(matches);
    }
    line.run()
}
