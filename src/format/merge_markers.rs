//! The markers that git and lvt leave around a conflict.

use super::{Problem, ProblemKind};
use crate::model::text::{Source, Span};

/// The lines of one conflict, from 0.
#[derive(Debug, Clone)]
pub struct MarkedConflict {
    /// With the markers.
    pub span: Span,
    /// What stands after the first and the last marker.
    pub names: [String; 2],
    pub sides: [Span; 2],
}

const OPENING: &str = "<<<<<<< ";

fn openings(text: &str) -> impl Iterator<Item = usize> {
    memchr::memmem::find_iter(text.as_bytes(), OPENING).filter(|&at| at == 0 || text[..at].ends_with(['\n', '\r']))
}

pub(super) fn problem(source: &Source) -> Option<Problem> {
    let start = openings(source.text()).next()?;
    let message = "a merge is unfinished; keep one side of the conflict, and delete its markers";
    Some(Problem::new(ProblemKind::Syntax, source.line_span(source.line_at(start)), message).skipping())
}

pub fn has_markers(source: &Source) -> bool {
    openings(source.text()).next().is_some()
}

/// Those whose markers are all there. The common ancestor, which git can add as a third part, is passed over.
pub fn conflicts(source: &Source) -> Vec<MarkedConflict> {
    let conflict = |start: usize| {
        let first = source.line_at(start);
        let find = |from: usize, markers: &[&str]| {
            let mut lines = (from..source.line_count()).take_while(|&line| !source.line(line).starts_with(OPENING));
            lines.find(|&line| markers.iter().any(|marker| source.line(line).starts_with(marker)))
        };
        let end_of_ours = find(first + 1, &["|||||||", "======="])?;
        let middle = find(end_of_ours, &["======="])?;
        let last = find(middle + 1, &[">>>>>>>"])?;
        let between = |from: usize, to: usize| Span::new(source.line_start(from + 1), source.line_start(to));
        Some(MarkedConflict {
            span: Span::new(start, source.whole_line(last).end()),
            names: [first, last].map(|line| source.line(line).trim_start_matches(['<', '>']).trim().to_owned()),
            sides: [between(first, end_of_ours), between(middle, last)],
        })
    };
    openings(source.text()).filter_map(conflict).collect()
}
