//! The markers that git and `lvt update` leave around a conflict.

use super::{Problem, ProblemKind};
use crate::model::text::Source;

pub(super) fn problem(source: &Source) -> Option<Problem> {
    let text = source.text();
    let places = memchr::memmem::find_iter(text.as_bytes(), "<<<<<<< ");
    let start = places.into_iter().find(|&at| at == 0 || text[..at].ends_with(['\n', '\r']))?;
    let message = "a merge is unfinished; keep one side of the conflict, and delete its markers";
    Some(Problem::new(ProblemKind::Syntax, source.line_span(source.line_at(start)), message).skipping())
}
