//! What a report of a comparison says, whatever its format.

use std::path::Path;

use super::overview::overview;
use super::section::policy_line;
use super::section::{Page, Section};
use crate::analysis::table::diff::{ChangedNames, Comparison, Evidence, Fate, RowChange};
use crate::engine::prove::Cause;
use crate::model::unicode::display::{counted, describe, glyph, grouped};
use crate::model::unicode::lookalike::told_apart;

pub struct Report<'a> {
    pub comparison: &'a Comparison,
    pub impact: Option<&'a ChangedNames<'a>>,
    /// Items in each list.
    pub limit: usize,
}

/// Labels shown of each way in which a package changed.
const SHOWN_LABELS: usize = 8;

impl Report<'_> {
    pub fn title(&self) -> String {
        let [old, new] = self.comparison.documents().map(|document| Path::new(document.name()));
        let shared =
            old.parent().into_iter().flat_map(Path::ancestors).find(|folder| new.starts_with(folder) && new != *folder);
        // The folders of the writer's machine tell a reader nothing.
        let [old, new] = [old, new].map(|path| match path.file_name() {
            Some(name) if path.is_absolute() && old.file_name() != new.file_name() => Path::new(name),
            _ => {
                shared.filter(|_| path.is_absolute()).and_then(|folder| path.strip_prefix(folder).ok()).unwrap_or(path)
            }
        });
        format!("{} → {}", old.display(), new.display())
    }

    /// The lines under the verdict.
    pub fn summary(&self) -> Vec<String> {
        let comparison = self.comparison;
        let mut lines = comparison.verdict.reasons();
        lines.extend([comparison.tally(), comparison.version_note()]);
        lines.extend(comparison.remarks());
        let evidence =
            comparison.rows.iter().map(|row| &row.evidence).chain(comparison.rules.iter().map(|rule| &rule.evidence));
        let untraced: Vec<&Evidence> = evidence.filter(|evidence| evidence.is_undecided()).collect();
        if !untraced.is_empty() {
            let may_decide = untraced.contains(&&Evidence::Undecided(Cause::Budget));
            let advice = if may_decide { "; a thorough comparison searches longer" } else { "" };
            lines.push(format!("{} without an example or a proof{advice}", counted(untraced.len(), "change")));
        }
        if let Some(impact) = self.impact {
            let fates = Fate::ALL
                .into_iter()
                .filter(|&fate| impact.count(fate) > 0)
                .map(|fate| format!("{} {}", grouped(impact.count(fate)), fate.name()));
            lines.push(format!("{}: {}", counted(impact.total(), "name"), fates.collect::<Vec<_>>().join(", ")));
            lines.push(format!("{} of names newly colliding", counted(impact.collisions.len(), "pair")));
        }
        lines.push(policy_line(comparison.versions[1].policy));
        lines
    }

    fn section<T>(&self, title: &str, items: &[T], tell: impl Fn(&T) -> (String, Vec<String>)) -> Option<Section> {
        Section::of(title, items, self.limit, tell)
    }

    /// `line 2766`, in the new version if the row is there.
    pub fn place(&self, row: &RowChange) -> String {
        let [old, new] = self.comparison.documents().map(|document| document.line_of(&row.entry));
        new.map(|line| format!("line {line}")).or(old.map(|line| format!("old line {line}"))).unwrap_or_default()
    }

    /// The names that are affected, and the pairs that newly collide.
    fn impact_sections(&self) -> Vec<Section> {
        let Some(impact) = self.impact else { return Vec::new() };
        let outcome = |name: &&str| {
            let outcome = impact.outcome(name);
            let causes = outcome
                .causes(name, &self.comparison.rows)
                .into_iter()
                .map(|row| format!("{} ({})", glyph(&row.entry), self.place(row)));
            let cause = causes.reduce(|all, next| all + ", " + &next).unwrap_or("the rules".into());
            (
                format!("{}: {}", glyph(name), outcome.headline()),
                [outcome.lines(SHOWN_LABELS), vec![format!("because of {cause}")]].concat(),
            )
        };
        let collisions = self.section("Names that newly collide", &impact.collisions, |[one, other]| {
            (told_apart([one, other]).join(" "), Vec::new())
        });
        [collisions, self.section("Names whose outcome differs", &impact.affected(), outcome)]
            .into_iter()
            .flatten()
            .collect()
    }

    /// What comes before the rows: the overview, the impact on names, and the rules, those that break labels first.
    pub fn opening_sections(&self) -> Vec<Section> {
        let mut rules = Vec::from_iter(&self.comparison.rules);
        rules.sort_by_key(|rule| !rule.evidence.breaks());
        let rules = self.section("Rules and actions", &rules, |rule| {
            (format!("{}  ·  {}", rule.name, rule.evidence.note()), rule.lines())
        });
        overview(&self.comparison.rows).into_iter().chain(self.impact_sections()).chain(rules).collect()
    }

    /// The changed rows, those that break labels first.
    pub fn rows(&self) -> Vec<&RowChange> {
        let mut rows = Vec::from_iter(&self.comparison.rows);
        rows.sort_by_key(|row| !row.evidence.breaks());
        rows
    }

    pub fn cosmetic_section(&self) -> Option<Section> {
        let Comparison { header, cosmetic, annotations, .. } = self.comparison;
        let lines = self.comparison.lines_without_meaning().map(|line| (line, Vec::new()));
        Section::of_first(
            "Changes without meaning",
            header.len() + cosmetic.len() + annotations.len(),
            self.limit,
            lines,
        )
    }

    pub fn page(&self) -> Page {
        let (verdict, is_good) = (self.comparison.verdict.headline().into(), self.comparison.is_compatible());
        Page { title: self.title(), verdict, is_good, summary: self.summary(), sections: self.sections() }
    }

    fn sections(&self) -> Vec<Section> {
        let sets = self.section("Variant sets", &self.comparison.sets, |set| {
            (format!("{}: {}", set.title(), set.picture()), Vec::new())
        });
        let rows = self.section("Rows", &self.rows(), |row| {
            let parts = [
                format!("{} {}", row.kind.sign(), describe(&row.entry)),
                self.place(row),
                row.detail.clone(),
                row.evidence.note(),
            ];
            (parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("  ·  "), Vec::new())
        });
        self.opening_sections().into_iter().chain(sets).chain(rows).chain(self.cosmetic_section()).collect()
    }
}
