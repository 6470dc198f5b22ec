//! What the user sees. Results go to standard output; warnings, errors and progress to standard
//! error.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::sync::LazyLock;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::failure::{Failure, Result};

/// The one line of progress. It draws nothing unless standard error is a terminal.
static PROGRESS: LazyLock<ProgressBar> = LazyLock::new(ProgressBar::new_spinner);

/// Shows what is being done, with the time so far, until the next result or error.
pub fn progress(activity: impl Display) {
    if PROGRESS.is_hidden() {
        return;
    }
    if PROGRESS.message().is_empty() {
        let style = ProgressStyle::with_template("{spinner} {elapsed:>4} {wide_msg}");
        PROGRESS.set_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()));
        PROGRESS.enable_steady_tick(Duration::from_millis(100));
    }
    PROGRESS.set_message(activity.to_string());
}

/// Tells of something that was repaired, guessed or left out.
pub fn warn(message: impl Display) {
    PROGRESS.suspend(|| remark("warning", &message));
}

/// Gives each warning with the name of the file that it is about.
pub fn warn_of(path: &Path, warnings: impl IntoIterator<Item = impl Display>) {
    for warning in warnings {
        warn(format_args!("{}: {warning}", path.display()));
    }
}

/// Tells of something that is as it should be, but may not be expected.
pub fn note(message: impl Display) {
    PROGRESS.suspend(|| remark("note", &message));
}

/// Tells why the command ends.
pub fn fail(failure: &Failure) {
    PROGRESS.finish_and_clear();
    remark(if failure.is_stop() { "stopped" } else { "error" }, failure);
}

/// Prints a command's result.
///
/// # Errors
/// Standard output cannot be written. A reader that has gone, such as `head`, is no error.
pub fn print(text: impl AsRef<[u8]>) -> Result<()> {
    PROGRESS.finish_and_clear();
    let mut output = io::stdout().lock();
    match output.write_all(text.as_ref()).and_then(|()| output.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::input(format!("standard output: {error}")))
        }
        _ => Ok(()),
    }
}

fn remark(kind: &str, message: &dyn Display) {
    // If this fails, there is nowhere left to say so.
    let _ = writeln!(io::stderr(), "{kind}: {message}");
}
