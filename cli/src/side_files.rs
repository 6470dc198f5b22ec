//! The files that go with a mesh: lists of numbers that are read, and tables that are written.

use std::fs;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use clap::{Arg, ArgMatches, Command, ValueHint};
use serde::Serialize;

use crate::console;
use crate::failure::{Failure, Result};
use crate::files::is_snapshot;
use crate::formats::scanner::Scanner;
use crate::formats::{self, Format, Staged, text};

/// The options, of any command, that name a side file to write.
const WRITTEN: [&str; 5] = ["maps", "topology", "edges", "displacements", "history"];

/// Refuses a side file that would take the place of a mesh, or of another file of the command.
///
/// # Errors
/// Bad usage, with the option and the file named.
pub fn check_names(command: &Command, matches: &ArgMatches) -> Result<()> {
    let mut files: Vec<(&Arg, &Path)> = Vec::new();
    for argument in command.get_arguments() {
        if argument.get_value_hint() == ValueHint::FilePath {
            let names = matches.get_raw(argument.get_id().as_str()).into_iter().flatten();
            files.extend(names.map(|name| (argument, Path::new(name))));
        }
    }
    for &(side, path) in &files {
        let Some(option) = side.get_long().filter(|long| WRITTEN.contains(long)) else { continue };
        if fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
            // A pipe or a device is not replaced.
            continue;
        }
        let target = resolved(path);
        let rival = files
            .iter()
            .find(|(other, name)| other.get_id() != side.get_id() && resolved(name) == target);
        let cause = match rival.map(|(other, _)| other.get_long()) {
            Some(Some(long)) => format!("is also the file of --{long}"),
            Some(None) => "is also the input".into(),
            // This also protects the meshes that a problem file names.
            None if is_named_as_mesh(&target) => "has the extension of a mesh".into(),
            None => continue,
        };
        let path = path.display();
        return Err(Failure::usage(format!("--{option} {path} {cause}; give it another name")));
    }
    Ok(())
}

/// One spelling for all the paths to a file, which need not exist yet.
fn resolved(path: &Path) -> PathBuf {
    let path = formats::destination(path).unwrap_or_else(|_| path.to_owned());
    let in_folder = || {
        let folder = fs::canonicalize(Path::new(".").join(path.parent()?)).ok()?;
        Some(folder.join(path.file_name()?))
    };
    in_folder().unwrap_or(path)
}

fn is_named_as_mesh(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    Format::from_path(path).is_ok()
        || is_snapshot(path)
        || ["face", "edge", "poly", "lepp"].iter().any(|own| extension.eq_ignore_ascii_case(own))
}

/// Calls `item` for as long as a text file has words. Commas may part them.
///
/// # Errors
/// Those of `item` and of reading, with the file named.
pub fn read_numbers(
    path: &Path,
    mut item: impl FnMut(&mut Scanner<'_>) -> formats::Result<()>,
) -> formats::Result<()> {
    formats::parse_file(path, |bytes| {
        let bytes = without_separating_commas(&text::decode(bytes));
        let mut scanner = Scanner::new(&bytes);
        while scanner.peek().is_some() {
            item(&mut scanner)?;
        }
        Ok(())
    })
}

/// Turns commas into spaces. A line that parts some numbers without a comma keeps the commas
/// between its digits, so that the scanner refuses them as decimal commas.
fn without_separating_commas(bytes: &[u8]) -> Vec<u8> {
    let mut spaced = bytes.to_vec();
    for line in spaced.split_mut(|byte| matches!(byte, b'\n' | b'\r')) {
        if !line.contains(&b',') {
            continue;
        }
        let has_other_separator = {
            let mut scanner = Scanner::new(line);
            let words = std::iter::from_fn(|| Some(scanner.word()).filter(|word| !word.is_empty()));
            let words: Vec<_> = words.collect();
            words.iter().any(|word| word.contains(&b';'))
                || words
                    .windows(2)
                    .any(|pair| !pair[0].ends_with(b",") && !pair[1].starts_with(b","))
        };
        for at in 0..line.len() {
            let around = line.get(at.saturating_sub(1)..at + 2);
            let is_in_number = matches!(around, Some([b'0'..=b'9', b',', b'0'..=b'9']));
            if line[at] == b',' && !(is_in_number && has_other_separator) {
                line[at] = b' ';
            }
        }
    }
    spaced
}

/// Writes a value as one line of JSON, in a file that gets its name only when it is committed. So
/// a table that cannot be written spares the old mesh, and the other way round.
///
/// # Errors
/// Name the file and the cause.
pub(crate) fn stage_json(path: &Path, value: &impl Serialize) -> Result<Staged> {
    console::progress(format_args!("writing {}", path.display()));
    let (staged, ()) = Staged::new(path, |output| {
        let mut output = BufWriter::new(output);
        serde_json::to_writer(&mut output, value).map_err(std::io::Error::from)?;
        Ok(writeln!(output).and_then(|()| output.flush())?)
    })?;
    Ok(staged)
}
