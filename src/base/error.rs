//! The one error type, and the place in a document that it points to.
//!
//! A message is made safe to print when the error is made, so whoever shows it need not think of users' text.

use super::{Printable, shorten};
use std::sync::Arc;
use std::{fmt, io};

/// The result of anything in rdfrog that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, broadly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file, pipe or server could not be read or written.
    Io,
    /// An input is not what its format, encoding or compression requires.
    Syntax,
    /// A rule is outside plain Datalog.
    Rule,
    /// The options are invalid, or do not fit each other or the data.
    Unsupported,
    /// A documented limit was reached, such as the one on memory.
    Limit,
    /// The work was stopped through a [`CancellationToken`](crate::CancellationToken).
    Cancelled,
    /// A group of blank nodes was too symmetric to label within the [timeout](crate::ReasonerBuilder::with_timeout).
    Timeout,
}

/// A place in an input: as much of it as is known.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    file: Arc<str>,
    line: Option<u64>,
    column: Option<u64>,
}

impl Place {
    pub(crate) fn new(file: impl Into<Arc<str>>) -> Self {
        Self {
            file: file.into(),
            line: None,
            column: None,
        }
    }

    pub(crate) fn at_line(self, line: u64) -> Self {
        Self {
            line: Some(line),
            ..self
        }
    }

    pub(crate) fn at_column(self, column: u64) -> Self {
        Self {
            column: Some(column),
            ..self
        }
    }

    /// The path, IRI or name that the input was given by.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line, counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> Option<u64> {
        self.column
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Printable(&self.file).fmt(f)?;
        for number in self.line.iter().chain(&self.column) {
            write!(f, ":{number}")?;
        }
        Ok(())
    }
}

/// The text on either side of a fault, within its line.
#[derive(Clone, Debug)]
pub(crate) struct Excerpt {
    pub before: String,
    pub after: String,
}

/// An error, with its place in the input where it has one.
///
/// It displays as `file:line:column: cause`. The alternate form, `{:#}`, adds the line itself and a suggested fix.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    message: String,
    place: Option<Place>,
    excerpt: Option<Excerpt>,
    hint: Option<String>,
    io: Option<Arc<io::Error>>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl AsRef<str>) -> Self {
        // Parsers quote the offending token, which can be any length.
        let message = Printable(&shorten(message.as_ref(), 400)).to_string();
        Self(Box::new(Details {
            kind,
            message,
            place: None,
            excerpt: None,
            hint: None,
            io: None,
        }))
    }

    pub(crate) fn syntax(message: impl AsRef<str>) -> Self {
        Self::new(ErrorKind::Syntax, message)
    }

    pub(crate) fn unsupported(message: impl AsRef<str>) -> Self {
        Self::new(ErrorKind::Unsupported, message)
    }

    pub(crate) fn limit(message: impl AsRef<str>) -> Self {
        Self::new(ErrorKind::Limit, message)
    }

    /// An I/O failure while `doing` something, unless it only carries one of our own errors through a reader.
    pub(crate) fn io(doing: &str, error: io::Error) -> Self {
        error.downcast::<Self>().unwrap_or_else(|error| {
            let mut wrapped = Self::new(ErrorKind::Io, format!("{doing}: {error}"));
            wrapped.0.io = Some(Arc::new(error));
            wrapped
        })
    }

    /// Gives the error a place, unless it has one.
    pub(crate) fn at(mut self, place: Place) -> Self {
        self.0.place.get_or_insert(place);
        self
    }

    pub(crate) fn with_excerpt(mut self, excerpt: Excerpt) -> Self {
        self.0.excerpt = Some(excerpt);
        self
    }

    pub(crate) fn with_hint(mut self, hint: impl AsRef<str>) -> Self {
        self.0.hint = Some(Printable(hint.as_ref()).to_string());
        self
    }

    /// What went wrong, broadly.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Where it went wrong.
    pub fn place(&self) -> Option<&Place> {
        self.0.place.as_ref()
    }

    /// A suggested fix.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    /// The failure behind an error of kind [`ErrorKind::Io`].
    pub fn io_error(&self) -> Option<&io::Error> {
        self.0.io.as_deref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = self.place() {
            write!(f, "{place}: ")?;
        }
        f.write_str(self.message())?;
        if !f.alternate() {
            return Ok(());
        }
        if let Some(Excerpt { before, after }) = &self.0.excerpt {
            let shown = |text: &str| Printable(&text.replace('\t', " ")).to_string();
            let before = shown(before);
            let indent = " ".repeat(before.chars().count());
            write!(f, "\n  | {before}{}\n  | {indent}^", shown(after))?;
        }
        if let Some(hint) = self.hint() {
            write!(f, "\n  hint: {hint}")?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = error.io_error().map(io::Error::kind);
        Self::new(kind.unwrap_or(io::ErrorKind::InvalidData), error)
    }
}
