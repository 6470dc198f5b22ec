//! The arguments that name a command's input and output, and the reading and writing behind them.

use std::path::{Path, PathBuf};

use clap::builder::{PathBufValueParser, PossibleValuesParser, TypedValueParser};
use clap::parser::ValueSource;
use clap::{ArgMatches, Args, ValueHint};

use crate::console;
use crate::failure::{Result, leaves_a_mesh};
use crate::formats::{
    self, Document, Format, GmshVersion, Loaded, ReadOptions, VtkVersion, VtuEncoding, WriteOptions,
};
use crate::model::{Memory, Model, Precision, Setup};
use crate::report::Report;

/// Whether the extension is that of a snapshot.
pub fn is_snapshot(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("bsx"))
}

/// A mesh file to read.
#[derive(Args, Debug)]
#[command(about = None, long_about = None)]
pub struct InputArgs {
    /// The mesh: .msh, .mesh, .vtu, .vtk, .node, .ele, .mfem, .off or .bsx
    #[arg(value_name = "IN", value_hint = ValueHint::FilePath)]
    pub input: PathBuf,
    /// Keep the triangles or tetrahedra of a mixed mesh, and leave out its other cells
    #[arg(long, help_heading = "Input")]
    pub only_simplices: bool,
    /// Leave out the file's periodic links
    #[arg(long, help_heading = "Input")]
    pub no_periodic: bool,
    /// How the kernel holds the mesh.
    #[command(flatten)]
    pub arena: ArenaArgs,
}

/// The precision and the memory of the kernel.
#[derive(Args, Clone, Copy, Debug)]
#[command(about = None, long_about = None)]
pub struct ArenaArgs {
    /// The type of the coordinates [default: f64, or that of a snapshot]
    #[arg(long, help_heading = "Resources")]
    pub precision: Option<Precision>,
    /// Fix the size of the arena, such as 512M [default: it grows as needed]
    #[arg(long, value_name = "BYTES", help_heading = "Resources")]
    pub memory: Option<Memory>,
}

impl ArenaArgs {
    /// The default setup with this precision and memory.
    pub fn setup(&self) -> Setup {
        let memory = self.memory.unwrap_or_default();
        Setup { precision: self.precision, memory, ..Setup::default() }
    }
}

impl InputArgs {
    /// Reads a file other than a snapshot, without the kernel, and prints its warnings.
    ///
    /// # Errors
    /// Name the file, the place and the cause.
    pub fn read(&self) -> Result<Loaded> {
        self.read_with(ReadOptions::default())
    }

    /// Like [`Self::read`], but accepts a mesh of polygons, unless only simplices are wanted.
    ///
    /// # Errors
    /// Name the file, the place and the cause.
    pub fn read_polygons(&self) -> Result<Loaded> {
        self.read_with(ReadOptions { polygons: !self.only_simplices, ..ReadOptions::default() })
    }

    fn read_with(&self, options: ReadOptions) -> Result<Loaded> {
        console::progress(format_args!("reading {}", self.input.display()));
        let options = ReadOptions { only_simplices: self.only_simplices, ..options };
        let mut loaded = formats::read(&self.input, &options)?;
        console::warn_of(&self.input, &loaded.warnings);
        if self.no_periodic {
            loaded.document.catalog.periodic.clear();
        }
        Ok(loaded)
    }

    /// Reads any file into the kernel. `setup` starts from [`ArenaArgs::setup`].
    ///
    /// # Errors
    /// Name the file, the place and the cause.
    pub fn load(&self, setup: &Setup) -> Result<Model> {
        let model = if is_snapshot(&self.input) {
            console::progress(format_args!("reading {}", self.input.display()));
            let bytes = std::fs::read(&self.input)
                .map_err(|error| formats::Error::from(error).in_file(&self.input))?;
            Model::open(&bytes, setup).and_then(|model| model.conformed(setup, self.no_periodic))
        } else {
            let Loaded { document, numbers, .. } = self.read()?;
            Model::build(document, &numbers, setup)
        };
        model.map_err(|failure| failure.in_file(&self.input))
    }
}

/// Where a mesh and its figures go.
#[derive(Args, Debug)]
#[command(about = None, long_about = None)]
pub struct OutputArgs {
    /// Write the mesh; the extension picks the format
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    #[arg(value_parser = PathBufValueParser::new().try_map(known_extension))]
    pub output: Option<PathBuf>,
    /// Print the figures as one JSON object
    #[arg(long)]
    pub json: bool,
    /// Write .msh and .vtk files in binary
    #[arg(long, help_heading = "Output")]
    binary: bool,
    /// The version of a .msh file
    #[arg(long, value_name = "VERSION", default_value = "4.1", help_heading = "Output")]
    #[arg(value_parser = one_of(&[("4.1", GmshVersion::V4_1), ("2.2", GmshVersion::V2_2)]))]
    msh_version: GmshVersion,
    /// The version of a .vtk file
    #[arg(long, value_name = "VERSION", default_value = "4.2", help_heading = "Output")]
    #[arg(value_parser = one_of(&[("4.2", VtkVersion::V4_2), ("5.1", VtkVersion::V5_1)]))]
    vtk_version: VtkVersion,
    /// How a .vtu file stores its arrays
    #[arg(long, value_name = "FORM", default_value = "base64", help_heading = "Output")]
    #[arg(value_parser = one_of(&[
        ("base64", VtuEncoding::Base64),
        ("ascii", VtuEncoding::Ascii),
        ("appended-raw", VtuEncoding::AppendedRaw),
        ("appended-base64", VtuEncoding::AppendedBase64),
    ]))]
    vtu_encoding: VtuEncoding,
    /// Do not compress the arrays of a .vtu file
    #[arg(long, help_heading = "Output")]
    no_compress: bool,
}

impl OutputArgs {
    /// Writes a document, if there is an output, and prints what its format cannot hold.
    ///
    /// # Errors
    /// Name the file and the cause. A snapshot needs [`Self::save`].
    pub fn write(&self, document: &Document) -> Result<()> {
        self.write_with(|path, options| formats::write(path, document, options))
    }

    /// [`Self::write`] for a document and polygons.
    ///
    /// # Errors
    /// Name the file and the cause.
    pub fn write_polygons(&self, document: &Document, polygons: &formats::Polygons) -> Result<()> {
        self.write_with(|path, options| formats::write_polygons(path, document, polygons, options))
    }

    /// Calls `write` if there is an output, and prints its warnings.
    pub(crate) fn write_with(
        &self,
        write: impl FnOnce(&Path, &WriteOptions) -> formats::Result<formats::Warnings>,
    ) -> Result<()> {
        let Some(path) = &self.output else { return Ok(()) };
        console::progress(format_args!("writing {}", path.display()));
        let options = WriteOptions {
            binary: self.binary,
            gmsh_version: self.msh_version,
            vtk_version: self.vtk_version,
            vtu_encoding: self.vtu_encoding,
            vtu_compress: !self.no_compress,
            ..WriteOptions::default()
        };
        console::warn_of(path, write(path, &options)?);
        Ok(())
    }

    /// Writes a model in any format, if there is an output.
    ///
    /// # Errors
    /// Name the file and the cause.
    pub fn save(&self, model: &Model) -> Result<()> {
        match &self.output {
            Some(path) if is_snapshot(path) => {
                console::progress(format_args!("writing {}", path.display()));
                Ok(formats::write_atomically(path, |output| model.save(output))?)
            }
            Some(_) => self.write(&model.to_document()),
            None => Ok(()),
        }
    }

    /// Ends a command whose work came to `outcome`: if that is done or merely stopped, writes the
    /// mesh and prints its figures, with those that `describe` adds.
    ///
    /// # Errors
    /// Those of `outcome` and of writing.
    pub fn finish(
        &self,
        model: &Model,
        outcome: Result<()>,
        describe: impl FnOnce(&mut Report),
    ) -> Result<()> {
        self.finish_with_data(model, Vec::new(), outcome, describe)
    }

    /// [`Self::finish`] with further fields on the live vertices, which a snapshot leaves out.
    ///
    /// # Errors
    /// Those of `outcome` and of writing.
    pub fn finish_with_data(
        &self,
        model: &Model,
        point_data: Vec<formats::Field>,
        outcome: Result<()>,
        describe: impl FnOnce(&mut Report),
    ) -> Result<()> {
        if !leaves_a_mesh(&outcome) {
            return outcome;
        }
        if self.output.as_deref().is_some_and(|path| !is_snapshot(path)) {
            let mut document = model.to_document();
            document.point_data.extend(point_data);
            self.write(&document)?;
        } else {
            self.save(model)?;
        }
        let mut report = Report::of(model);
        describe(&mut report);
        if let Err(failure) = &outcome {
            report.set("stopped", failure.to_string());
        }
        report.print(self.json)?;
        outcome
    }
}

/// The options of [`OutputArgs`] that choose a form, and the formats that heed them.
const FORM_OPTIONS: [(&str, &[Format], &str); 5] = [
    ("binary", &[Format::Gmsh, Format::Vtk], ".msh or .vtk"),
    ("msh_version", &[Format::Gmsh], ".msh"),
    ("vtk_version", &[Format::Vtk], ".vtk"),
    ("vtu_encoding", &[Format::Vtu], ".vtu"),
    ("no_compress", &[Format::Vtu], ".vtu"),
];

/// Warns of each option that was given for another format than the output's.
pub fn warn_of_ignored_options(matches: &ArgMatches) {
    let output = matches.try_get_one::<PathBuf>("output").ok().flatten();
    let format = output.and_then(|path| Format::from_path(path).ok());
    for (id, formats, extensions) in FORM_OPTIONS {
        let given = matches.ids().any(|known| known == id)
            && matches.value_source(id) == Some(ValueSource::CommandLine);
        if given && !format.is_some_and(|format| formats.contains(&format)) {
            let option = id.replace('_', "-");
            console::warn(format_args!("--{option} is ignored, as -o names no {extensions} file"));
        }
    }
}

fn known_extension(path: PathBuf) -> std::result::Result<PathBuf, String> {
    match Format::from_path(&path) {
        Err(error) if !is_snapshot(&path) => Err(format!("{error}, or .bsx for a snapshot")),
        _ => Ok(path),
    }
}

/// Parses an argument that is one of a few words.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0)).try_map(move |word| {
        choices.iter().find(|choice| choice.0 == word).map(|choice| choice.1).ok_or("no choice")
    })
}
