//! Why a command ends early, and with which exit status.

use std::fmt;
use std::path::Path;

use bisectra::Error;

use crate::formats;

/// The result of a command, or of a step of one.
pub type Result<T> = std::result::Result<T, Failure>;

/// An exit status other than 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// A file cannot be read or written, or what it holds cannot be used.
    BadInput = 1,
    /// The arguments make no sense.
    BadUsage = 2,
    /// Memory, precision or a budget ran out. The mesh so far is valid, and is written.
    Stopped = 3,
}

/// A message for the user, and the exit status that goes with it.
#[derive(Debug)]
pub struct Failure {
    status: Status,
    message: String,
    kernel_error: Option<Error>,
    names_a_file: bool,
}

impl Failure {
    /// See [`Status::BadInput`].
    pub fn input(message: impl Into<String>) -> Self {
        Self {
            status: Status::BadInput,
            message: message.into(),
            kernel_error: None,
            names_a_file: false,
        }
    }

    /// See [`Status::BadUsage`].
    pub fn usage(message: impl Into<String>) -> Self {
        Self { status: Status::BadUsage, ..Self::input(message) }
    }

    /// See [`Status::Stopped`].
    pub fn stopped(message: impl Into<String>) -> Self {
        Self { status: Status::Stopped, ..Self::input(message) }
    }

    /// The exit status.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Whether the mesh so far is valid, and is to be written.
    pub fn is_stop(&self) -> bool {
        self.status == Status::Stopped
    }

    /// Names the file that is at fault.
    #[must_use]
    pub fn in_file(self, path: &Path) -> Self {
        Self {
            message: format!("{}: {}", path.display(), self.message),
            names_a_file: true,
            ..self
        }
    }

    /// Names this file if the kernel has refused some input, and no file is named yet.
    #[must_use]
    pub fn or_in_file(self, path: &Path) -> Self {
        let is_refusal = self.kernel_error.is_some() && self.status == Status::BadInput;
        if is_refusal && !self.names_a_file { self.in_file(path) } else { self }
    }

    /// Puts an error of the kernel in the user's terms, if this is one and `words` has any for it.
    #[must_use]
    pub fn reworded(self, words: impl FnOnce(Error) -> Option<String>) -> Self {
        match self.kernel_error.and_then(words) {
            Some(message) => Self { message, ..self },
            None => self,
        }
    }
}

/// Whether work has ended with a mesh to write, as it has unless its input or usage was bad.
pub fn leaves_a_mesh<T>(outcome: &Result<T>) -> bool {
    outcome.as_ref().err().is_none_or(Failure::is_stop)
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error {
            Error::Full { .. }
            | Error::LimitTooLarge(_)
            | Error::BudgetSpent
            | Error::OutOfPrecision(_) => Status::Stopped,
            _ => Status::BadInput,
        };
        let message = match error {
            // The kernel's words for this name its calls.
            Error::BudgetSpent => "the work budget is spent".to_owned(),
            _ => error.to_string(),
        };
        Self { status, kernel_error: Some(error), ..Self::input(message) }
    }
}

impl From<formats::Error> for Failure {
    fn from(error: formats::Error) -> Self {
        Self::input(error.to_string())
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message)
    }
}

impl std::error::Error for Failure {}
