//! The one error type: what could not be done, to which file, and why.

use std::fmt;
use std::path::Path;

/// A failure that stops a command, worded for the person who ran it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    place: Option<String>,
    cause: String,
    open_choice: Option<OpenChoice>,
    is_of_unread_part: bool,
}

/// What a user must say before a file can be read. The command line names a flag, and the workbench asks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum OpenChoice {
    Encoding,
    /// Which of so many tables of a web page are meant.
    PageTables(usize),
}

/// What sort of failure an [`Error`] is, for a program to act on. The wording of its message may change.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// There is no such file, or no such version of it.
    NotFound,
    /// The system could not read or write a file.
    Io,
    /// The input is past one of the limits on size.
    Limit,
    /// `lvt.toml` or another settings file has a mistake.
    Configuration,
    /// Going on would have destroyed somebody's work, so nothing was written.
    WouldLoseWork,
    /// The input, or what was asked, cannot be used.
    Invalid,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn new(cause: impl fmt::Display) -> Self {
        Self {
            kind: ErrorKind::Invalid,
            place: None,
            cause: cause.to_string(),
            open_choice: None,
            is_of_unread_part: false,
        }
    }

    pub(crate) fn leaving_open(self, choice: OpenChoice) -> Self {
        Self { open_choice: Some(choice), ..self }
    }

    pub(crate) fn open_choice(&self) -> Option<OpenChoice> {
        self.open_choice
    }

    /// Marks a failure that comes of a part of a table which could not be read.
    pub(crate) fn of_unread_part(self) -> Self {
        Self { is_of_unread_part: true, ..self }
    }

    pub(crate) fn is_of_unread_part(&self) -> bool {
        self.is_of_unread_part
    }

    /// What sort of failure this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn of_kind(self, kind: ErrorKind) -> Self {
        Self { kind, ..self }
    }

    pub(crate) fn past_limit(cause: impl fmt::Display) -> Self {
        Self::new(cause).of_kind(ErrorKind::Limit)
    }

    /// Names the file, unless a more exact place is already known.
    pub(crate) fn within(mut self, place: impl fmt::Display) -> Self {
        self.place.get_or_insert_with(|| place.to_string());
        self
    }

    pub(crate) fn at(place: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self::new(cause).within(place)
    }

    pub(crate) fn io(path: &Path, doing: &str, error: &std::io::Error) -> Self {
        let cause = error.to_string();
        let cause = cause.split(" (os error").next().unwrap_or(&cause);
        let kind = if error.kind() == std::io::ErrorKind::NotFound { ErrorKind::NotFound } else { ErrorKind::Io };
        Self::at(path.display(), format!("cannot {doing}: {cause}")).of_kind(kind)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.place {
            Some(place) => write!(f, "{place}: {}", self.cause),
            None => f.write_str(&self.cause),
        }
    }
}

impl std::error::Error for Error {}

/// Returns early with an [`Error`] made from a format string.
macro_rules! bail {
    ($($message:tt)*) => { return Err($crate::error::Error::new(format!($($message)*))) };
}
pub(crate) use bail;
