//! Output through a temporary file, so that a failure never harms what was there.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::error::{Error, Result};

/// Writes a file that appears at `path` only once `fill` has succeeded.
///
/// A file that is replaced keeps its permissions, and a symbolic link keeps pointing to it.
///
/// # Errors
/// Those of `fill` and of the file system, with the path named.
pub fn write_atomically<T>(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> Result<T>,
) -> Result<T> {
    let (staged, value) = Staged::new(path, fill)?;
    staged.commit()?;
    Ok(value)
}

/// The file that writing to `path` replaces or creates, past any symbolic links.
pub(crate) fn destination(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    // For a cycle of links, `try_exists` fails.
    while path.is_symlink() && !path.try_exists()? {
        path = path.with_file_name(fs::read_link(&path)?);
    }
    Ok(fs::canonicalize(&path).unwrap_or(path))
}

/// A complete file that waits beside its target. Dropping it removes it.
pub(crate) struct Staged {
    /// `None` when the target is a pipe or a device, which is written directly.
    file: Option<NamedTempFile>,
    target: PathBuf,
}

impl Staged {
    pub fn new<T>(
        path: &Path,
        fill: impl FnOnce(&mut dyn Write) -> Result<T>,
    ) -> Result<(Self, T)> {
        Self::fill(path, fill).map_err(|error| error.in_file(path))
    }

    fn fill<T>(path: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<(Self, T)> {
        let target = destination(path)?;
        let existing = fs::metadata(&target).ok();
        if let Some(metadata) = &existing {
            // A rename would replace even a file that is protected against writing.
            let mut direct = File::options().write(true).open(&target)?;
            if !metadata.is_file() {
                return Ok((Self { file: None, target }, fill(&mut direct)?));
            }
        }
        let folder = target.parent().unwrap_or(Path::new(""));
        let create = |name: &Path| File::create_new(name);
        let made = tempfile::Builder::new().prefix(".bisectra-").make_in(folder, create);
        let mut file = made.map_err(|error| {
            let cause = match error.kind() {
                io::ErrorKind::NotFound => "its folder does not exist".into(),
                kind => format!("cannot write in its folder: {kind}"),
            };
            io::Error::new(error.kind(), cause)
        })?;
        if let Some(metadata) = &existing {
            file.as_file().set_permissions(metadata.permissions())?;
        }
        let value = fill(file.as_file_mut())?;
        if existing.is_some() {
            // Otherwise a power cut after the rename could lose both the old and the new content.
            file.as_file().sync_data()?;
        }
        Ok((Self { file: Some(file), target }, value))
    }

    pub fn commit(self) -> Result<()> {
        let persisted = self.file.map(|file| file.persist(&self.target)).transpose();
        persisted.map(drop).map_err(|failure| Error::from(failure.error).in_file(&self.target))
    }
}
