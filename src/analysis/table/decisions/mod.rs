//! The changes of a comparison, grouped by what one person meant by them.

mod reverting;
mod sentences;

use std::collections::{BTreeMap, BTreeSet};

use super::diff::comments_of_variants;
use super::diff::{Comparison, HeaderChange, HeaderPart, RulePart, quoted};
use crate::model::table::{Entry, Row, Table};
use crate::model::text::file::digest;
use crate::model::unicode::display::differing_parts;
use crate::model::unicode::display::{counted, glyphs, hex};

pub use sentences::Sentences;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Subject {
    /// A variant set, a character that came or went, or a row's citations and comment.
    Rows,
    /// Another text under the same number, with the rows that cite it.
    Source(Entry),
    /// By its index in the comparison.
    Rule(usize),
    Header,
}

#[derive(Debug, Clone)]
pub struct Decision {
    /// It depends on the entries or the rule concerned, and never on lines.
    pub id: String,
    pub subject: Subject,
    /// All members of a set, in order.
    pub entries: Vec<Entry>,
    /// Those whose rows differ.
    pub changed: Vec<Entry>,
    /// The indices of its changes of meaning among the comparison's rows.
    pub rows: Vec<usize>,
    pub sentences: Sentences,
    /// The old and the new words of citations, comments, rules and the header.
    pub details: Vec<String>,
    /// What its new variants, rows and citations cite.
    pub sources: Vec<String>,
    /// Equal for two decisions that change the same in the same way.
    pub fingerprint: String,
}

/// Sentences in a summary. The rest is counted.
const SUMMED_UP: usize = 4;

/// All that a table says of `entry`, whatever its spelling and its numbers for sources.
pub fn statement(table: &Table, entry: &str) -> String {
    let of_row = |row: &Row| {
        let mentions = row.mentions().map(|mention| {
            let (context, tags) = (mention.context().map(ToString::to_string), BTreeSet::from_iter(mention.tags()));
            let column = format!("{:?}", mention.column);
            serde_json::json!([
                column,
                mention.text.as_str(),
                mention.kind(),
                context,
                glyphs(tags),
                table.meta.sources_of(mention)
            ])
            .to_string()
        });
        Vec::from_iter(BTreeSet::from_iter(mentions)).concat() + row.comment()
    };
    table.row(entry).map(of_row).unwrap_or_default()
}

/// Review files keep it, so what goes into it is part of their format.
fn fingerprint(texts: impl IntoIterator<Item = String>) -> String {
    digest(Vec::from_iter(texts).join("\n").as_bytes())[..16].into()
}

impl Decision {
    fn new(id: String, subject: Subject, sentence: String, details: Vec<String>, fingerprint: String) -> Self {
        let (entries, changed, rows, sources) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let sentences = Sentences { others: vec![sentence], ..Sentences::default() };
        Self { id, subject, entries, changed, rows, sentences, details, sources, fingerprint }
    }

    pub fn summary(&self) -> String {
        let mut sentences = self.sentences.all();
        if sentences.len() > SUMMED_UP {
            let rest = sentences.split_off(SUMMED_UP - 1);
            sentences.push(format!("and {}", counted(rest.len(), "more change")));
        }
        sentences.join("; ")
    }

    /// Whether it changes what becomes of a name that the old version accepts.
    pub fn breaks(&self, comparison: &Comparison) -> bool {
        match self.subject {
            Subject::Rule(index) => comparison.rules[index].evidence.breaks(),
            _ => self.rows.iter().any(|&index| comparison.rows[index].evidence.breaks()),
        }
    }

    /// A name that shows it, and if there is one, a name that it breaks.
    pub fn example<'c>(&self, comparison: &'c Comparison) -> Option<&'c str> {
        let mut evidence = Vec::from_iter(self.rows.iter().map(|&index| &comparison.rows[index].evidence));
        if let Subject::Rule(index) = self.subject {
            evidence.push(&comparison.rules[index].evidence);
        }
        evidence.sort_by_key(|evidence| !evidence.breaks());
        evidence.into_iter().find_map(|evidence| evidence.label())
    }
}

/// The rows that make one decision.
#[derive(Default)]
struct Group<'c> {
    members: BTreeSet<&'c Entry>,
    rows: Vec<usize>,
    annotations: Vec<usize>,
    source: Option<&'c str>,
}

/// The number under which a row that is written as before cites another text.
fn reworded_source<'t>([old, new]: [&'t Table; 2], entry: &str) -> Option<&'t str> {
    let (former, present) = (old.row(entry)?, new.row(entry)?);
    let mut cited = present.mentions().flat_map(|mention| mention.cited());
    let is_defined = |id: &str| old.meta.reference(id).is_some() && new.meta.reference(id).is_some();
    cited.find(|id| is_defined(id) && old.meta.source_of(id) != new.meta.source_of(id) && former.same_as(present))
}

fn groups(comparison: &Comparison) -> Vec<Group<'_>> {
    let tables = comparison.versions.each_ref().map(|version| version.table());
    let mut groups = Vec::new();
    let mut group_of: BTreeMap<&Entry, usize> = BTreeMap::new();
    for set in &comparison.sets {
        let members = BTreeSet::from_iter(set.before.iter().chain(&set.after).flatten());
        group_of.extend(members.iter().map(|member| (*member, groups.len())));
        groups.push(Group { members, ..Group::default() });
    }
    for (index, row) in comparison.rows.iter().enumerate() {
        let group = *group_of.entry(&row.entry).or_insert(groups.len());
        groups.resize_with(groups.len().max(group + 1), Group::default);
        groups[group].members.insert(&row.entry);
        groups[group].rows.push(index);
    }
    let mut group_of_source: BTreeMap<&str, usize> = BTreeMap::new();
    for (index, annotation) in comparison.annotations.iter().enumerate() {
        let source = reworded_source(tables, &annotation.entry);
        let group = match source {
            Some(id) => *group_of_source.entry(id).or_insert(groups.len()),
            None => *group_of.entry(&annotation.entry).or_insert(groups.len()),
        };
        groups.resize_with(groups.len().max(group + 1), || Group { source, ..Group::default() });
        groups[group].members.insert(&annotation.entry);
        groups[group].annotations.push(index);
    }
    groups
}

/// The sources that a mention of these rows cites and did not cite before.
fn new_sources([old, new]: [&Table; 2], entries: &[Entry], has_meaning: bool) -> Vec<String> {
    let mut sources = BTreeSet::new();
    for row in entries.iter().filter_map(|entry| new.row(entry)) {
        for mention in row.mentions() {
            let twin = old.row(row.entry()).and_then(|former| former.mentions().find(|twin| twin.repeats(mention)));
            let mut before = twin.map(|twin| old.meta.sources_of(twin)).unwrap_or_default();
            // Beside a change of meaning, a source that was only reworded is not what stands behind it.
            before.extend(
                twin.into_iter().flat_map(|twin| twin.cited()).filter(|_| has_meaning).map(|id| new.meta.source_of(id)),
            );
            sources.extend(new.meta.sources_of(mention).difference(&before).map(|text| text.to_string()));
        }
    }
    sources.into_iter().collect()
}

fn of_group(comparison: &Comparison, group: Group) -> Decision {
    let tables = comparison.versions.each_ref().map(|version| version.table());
    let annotations = Vec::from_iter(group.annotations.iter().map(|&index| &comparison.annotations[index]));
    let rows = Vec::from_iter(group.rows.iter().map(|&index| &comparison.rows[index]));
    let changed = rows.iter().map(|row| &row.entry).chain(annotations.iter().map(|annotation| &annotation.entry));
    let changed = Vec::from_iter(BTreeSet::from_iter(changed).into_iter().cloned());
    let entries = Vec::from_iter(group.members.into_iter().cloned());
    let mut details = Vec::from_iter(annotations.iter().map(|annotation| annotation.line()));
    let said = |entry: &Entry| {
        comparison
            .documents()
            .map(|document| statement(document.table(), entry) + &comments_of_variants(document, entry).concat())
    };
    let fingerprint = fingerprint(changed.iter().flat_map(said));
    let mut sentences = Sentences::of_rows(tables, &rows);
    let (id, subject) = match group.source {
        Some(id) => {
            let [old, new] = tables.map(|table| table.meta.source_of(id));
            let [before, after] = differing_parts(old, new);
            sentences.others.push(format!("{} cited \"{before}\", and now \"{after}\"", counted(entries.len(), "row")));
            details = vec![format!("It said {}", quoted([old])), format!("It now says {}", quoted([new]))];
            (format!("source-{}", &digest(old.as_bytes())[..6]), Subject::Source(id.into()))
        }
        None => {
            if rows.is_empty() {
                let others = annotations.iter().skip(1).map(|annotation| annotation.text());
                sentences.others = details.drain(..).take(1).chain(others).collect();
            }
            let first =
                entries.iter().find(|entry| !entry.is_empty()).map_or("empty".into(), |entry| hex(entry, "", "-"));
            (first, Subject::Rows)
        }
    };
    let sources = new_sources(tables, &changed, !rows.is_empty());
    Decision { id, subject, entries, changed, rows: group.rows, sentences, details, sources, fingerprint }
}

fn of_rule(comparison: &Comparison, index: usize) -> Decision {
    let rule = &comparison.rules[index];
    let text = rule.new.as_ref().or(rule.old.as_ref()).cloned().unwrap_or_default();
    let id = match &rule.part {
        RulePart::Pattern([_, name]) => format!("rule-{name}"),
        // An action has no name, and its number changes with those before it.
        RulePart::Action { .. } => format!("action-{}", &digest(rule.old.as_ref().unwrap_or(&text).as_bytes())[..6]),
        RulePart::Outside => format!("zone-{}", &digest(rule.name.as_bytes())[..6]),
    };
    let id = id.replace(|c: char| !c.is_alphanumeric() && !"-_.".contains(c), "-");
    let (sentence, mut stated) = (sentences::of_rule(comparison, rule), rule.details.clone());
    stated.extend([&rule.old, &rule.new].map(|text| text.clone().unwrap_or_default()));
    Decision::new(id, Subject::Rule(index), sentence, rule.lines(), fingerprint(stated))
}

/// The header's changes that no other decision stands for. A source that rows cite comes and goes with those.
pub fn header_changes(comparison: &Comparison) -> Vec<HeaderChange> {
    let tables = comparison.versions.each_ref().map(|version| version.table());
    let uncited = tables.map(|table| table.uncited_references());
    let is_own = |change: &&HeaderChange| match &change.part {
        HeaderPart::Reference(id) => {
            (0..2).any(|side| !change.texts[side].is_empty() && uncited[side].iter().any(|one| one.id == id))
        }
        HeaderPart::Comments => comparison.documents().iter().all(|document| document.is_line_based()),
        HeaderPart::Field(_) | HeaderPart::Prose => true,
    };
    let mut changes = Vec::from_iter(comparison.header.iter().filter(is_own).cloned());
    let numbers = comparison.numbers().map(|number| number.unwrap_or_default().to_owned());
    if numbers[0] != numbers[1] && changes.iter().all(|change| change.texts != numbers) {
        changes.insert(0, HeaderChange { part: HeaderPart::Field("Version".into()), texts: numbers });
    }
    changes
}

fn of_header(comparison: &Comparison) -> Option<Decision> {
    let changes = header_changes(comparison);
    let part = |change: &HeaderChange| match &change.part {
        HeaderPart::Field(key) => key.to_lowercase(),
        HeaderPart::Prose => "text".into(),
        HeaderPart::Reference(_) => "sources".into(),
        HeaderPart::Comments => "comments between the rows".into(),
    };
    let mut parts = Vec::from_iter(changes.iter().map(part));
    parts.dedup();
    let stated = changes.iter().flat_map(|change| [part(change)].into_iter().chain(change.texts.clone()));
    let (sentence, details) =
        (format!("The header changes: {}", parts.join(", ")), changes.iter().map(HeaderChange::line).collect());
    (!changes.is_empty())
        .then(|| Decision::new("header".into(), Subject::Header, sentence, details, fingerprint(stated)))
}

/// The rows' decisions in the order of their entries, then the rules, and last the header.
pub fn of(comparison: &Comparison) -> Vec<Decision> {
    let mut decisions = Vec::from_iter(groups(comparison).into_iter().map(|group| of_group(comparison, group)));
    decisions.retain(|decision| !decision.changed.is_empty());
    decisions.sort_by(|one, other| one.entries.first().cmp(&other.entries.first()));
    decisions.extend((0..comparison.rules.len()).map(|index| of_rule(comparison, index)));
    decisions.extend(of_header(comparison));
    let mut counts: BTreeMap<String, usize> = BTreeMap::new();
    for decision in &mut decisions {
        let count = counts.entry(decision.id.clone()).and_modify(|count| *count += 1).or_insert(1);
        if *count > 1 {
            decision.id += &format!(".{count}");
        }
    }
    decisions
}

#[cfg(test)]
mod tests;
