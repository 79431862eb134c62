//! The order of the problems. What the user's own edits caused comes first, however much the table had before.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::Cursor;
use crate::analysis::check::{Diagnostic, Severity};
use crate::model::text::Span;
use crate::tui::scroll::Scroll;

#[derive(Default)]
pub struct ProblemOrder {
    /// Indices of the file's diagnostics.
    pub order: Vec<usize>,
    /// How many of the first are new.
    pub new: usize,
    at_opening: FxHashSet<u64>,
    pub list: Scroll,
}

fn concerns(diagnostic: &Diagnostic, cursor: Cursor) -> bool {
    (cursor.span.start()..=cursor.span.end()).contains(&diagnostic.span.start())
        || cursor.row.is_some_and(|row| diagnostic.violation.related.as_deref() == Some(row.entry()))
}

impl ProblemOrder {
    /// Notes diagnostics that the table had before any edit.
    pub fn count_as_old(&mut self, diagnostics: &[Diagnostic]) {
        self.at_opening.extend(diagnostics.iter().map(|diagnostic| diagnostic.identity));
    }

    pub fn sort(&mut self, diagnostics: &[Diagnostic], cursor: Cursor) {
        let is_old =
            |diagnostic: &Diagnostic| diagnostic.is_bump_due() || self.at_opening.contains(&diagnostic.identity);
        let keys: Vec<_> =
            diagnostics.iter().map(|diagnostic| (is_old(diagnostic), Reverse(diagnostic.severity))).collect();
        self.order = (0..diagnostics.len()).collect();
        self.order.sort_by_key(|&index| keys[index]);
        self.new = keys.iter().filter(|(is_old, _)| !is_old).count();
        self.follow(diagnostics, cursor);
        if self.list.position >= self.new && self.new > 0 {
            self.list.position = 0;
        }
    }

    pub fn listed<'d>(&self, diagnostics: &'d [Diagnostic]) -> impl Iterator<Item = &'d Diagnostic> + Clone {
        self.order.iter().map(move |&index| &diagnostics[index])
    }

    pub fn current<'d>(&self, diagnostics: &'d [Diagnostic]) -> Option<&'d Diagnostic> {
        self.listed(diagnostics).nth(self.list.position)
    }

    /// Points at the first problem that concerns the cursor's row, or else at the first of all.
    pub fn follow(&mut self, diagnostics: &[Diagnostic], cursor: Cursor) {
        let is_here = |diagnostic: &Diagnostic| concerns(diagnostic, cursor) && !diagnostic.is_about_whole_file();
        let position = self.listed(diagnostics).position(is_here);
        self.list.position = position.unwrap_or(0);
    }

    /// The position of the next or previous problem in the text. Infos count only when there is nothing worse.
    pub fn neighbour(&self, diagnostics: &[Diagnostic], from: Span, is_forward: bool) -> Option<usize> {
        let listed = self.listed(diagnostics).enumerate().filter(|(_, diagnostic)| !diagnostic.is_bump_due());
        let least = listed.clone().map(|(_, diagnostic)| diagnostic.severity.min(Severity::Warning)).max();
        let candidates = listed.filter(|(_, diagnostic)| Some(diagnostic.severity) >= least);
        let starts = candidates.map(|(position, diagnostic)| (diagnostic.span.start(), position));
        let found = if is_forward {
            starts.min_by_key(|&(start, _)| (start <= from.end(), start))
        } else {
            starts.min_by_key(|&(start, _)| (start >= from.start(), Reverse(start)))
        };
        found.map(|(_, position)| position)
    }
}
