//! Choosing a label for each entry, context, type of variant, action and rule.
//!
//! The same table always gives the same labels, and an edit to one row changes few of them.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::labels::{TestLabel, TestLabels};
use super::{combinations, idna_refusals};
use crate::engine::prove::examples::{ShortLabels, entry_of_each_kind, one_edit_from, texts_matching};
use crate::engine::prove::{Among, Answer, Budget, Example, Judgement, Prover, Question};
use crate::engine::register::{Procedure, RefusalCause};
use crate::engine::version::{Version, VersionRef};
use crate::model::label::Idna;
use crate::model::label::class::class;
use crate::model::table::rules::INVALID;
use crate::model::table::{Mention, Row, Table};
use crate::model::unicode::display::{describe, describe_char, glyph, glyphs};
use crate::model::unicode::single;
use crate::progress::Progress;

/// Up to this many entries, each has a label of its own.
const FEW_ENTRIES: usize = 100;
/// Candidates that the package of a label with several entries may have.
const LARGEST_PACKAGE: usize = 32;
const WORDS: usize = 4;
/// How many code points from an entry a character counts as just outside.
const NEAR: usize = 2;
/// Letters of unlike scripts, for a table that has nothing just outside it.
const FOREIGN: [char; 4] = ['é', 'ж', '字', 'ب'];
const MOST_NEAR_MISSES: usize = 24;
/// Combinations of the kinds of character are added until there are this many labels.
const SMALL_SET: usize = 200;

struct Maker<'t> {
    table: &'t Table,
    version: VersionRef<'t>,
    procedure: Procedure<'t>,
    progress: &'t Progress,
    hosts: ShortLabels<'t>,
    /// Accepted labels, in which a character is tried.
    words: Vec<String>,
    prover: Prover<'t>,
    places: FxHashMap<String, usize>,
    made: TestLabels,
}

impl<'t> Maker<'t> {
    fn add(&mut self, label: &str, test: String) {
        let labels = &mut self.made.labels;
        let place = *self.places.entry(label.into()).or_insert(labels.len());
        if place == labels.len() {
            labels.push(TestLabel { label: label.into(), tests: Vec::new() });
        }
        labels[place].tests.push(test);
    }

    /// Adds the label that a search found, or notes that there is none.
    fn add_answer(&mut self, answer: Answer, test: String) -> Option<String> {
        let reason = match answer {
            Answer::Found(example) => {
                self.add(&example.label, test);
                return Some(example.label);
            }
            Answer::None => "it is proved that there is no such label",
            Answer::Undecided(undecided) => undecided.cause.text(),
        };
        self.made.untested.push(format!("{test}: {reason}"));
        None
    }

    fn is_valid(&self, label: &str) -> bool {
        self.procedure.policy.idna.parse(label).is_ok_and(|parsed| parsed.unicode == label)
    }

    /// What `test` makes of the first short label with `entry` that it takes. A system holds only IDNs to its tables.
    fn find<T>(&self, entry: &str, mut test: impl FnMut(&str) -> Option<T>) -> Option<T> {
        let words = self.words.iter().filter(|word| entry.is_ascii() && !word.is_ascii());
        let mut idns =
            words.flat_map(|word| [format!("{word}{entry}"), format!("{word}{entry}{word}"), format!("{entry}{word}")]);
        idns.find_map(|label| test(&label)).or_else(|| self.hosts.find(entry, test))
    }

    /// A label that the table accepts, and that holds `entry`.
    fn host(&mut self, entry: &str) -> Answer {
        let policy = self.procedure.policy;
        if !policy.has_characters_of(entry)
            || policy.idna == Idna::V2008 && !entry.chars().all(|c| class(c).is_usable())
        {
            return Answer::None;
        }
        let found = self.find(entry, |label| self.procedure.admits(label).then(|| label.to_owned()));
        if let Some(label) = found {
            return Answer::Found(Example::of_label(&label));
        }
        self.prover.ask_among(Question::Accepted, Among::Holding(&[entry]), Budget::ONE_OF_MANY)
    }

    /// A label that holds one of `entries`, and that fares otherwise under `changed`. A `replacement` for the first entry makes a likely variant.
    fn difference(&self, changed: &Table, entries: &[&str], replacement: Option<&str>) -> Answer {
        let policy = self.procedure.policy;
        let shows = |entry: &str, label: &str| {
            let example =
                Example { label: label.into(), variant: label.replacen(entry, replacement.unwrap_or(entry), 1) };
            Judgement::of(self.table, policy, &example)
                .differs_from(&Judgement::of(changed, policy, &example))
                .then_some(example)
        };
        if let Some(example) = entries.first().and_then(|entry| self.find(entry, |label| shows(entry, label))) {
            return Answer::Found(example);
        }
        let among = if entries.is_empty() { Among::All } else { Among::Holding(entries) };
        // Without a replacement, `changed` only lacks a rule on labels.
        let (question, tables) = match replacement {
            Some(_) => (Question::Difference, [self.table, changed]),
            None => (Question::RefusedBySecond, [changed, self.table]),
        };
        Prover::new(&tables.map(|table| self.version.derived(table)), self.progress).ask_among(
            question,
            among,
            Budget::FURTHER_FINDING,
        )
    }

    /// Like [`Self::add_answer`]. A rule that only repeats IDNA gets one of `refused`, which a system must refuse all the same.
    fn add_refusal(&mut self, answer: Answer, refused: Option<String>, test: String) -> Option<String> {
        match refused.filter(|label| !matches!(answer, Answer::Found(_)) && !self.is_valid(label)) {
            Some(label) => {
                self.add(&label, format!("{test}, and IDNA refuses the label too"));
                None
            }
            None => self.add_answer(answer, test),
        }
    }

    /// In a large table, the entries of each block of sixteen code points share labels.
    fn entries(&mut self) {
        let mut rows: Vec<&Row> = self.table.repertoire().collect();
        rows.sort_by_key(|row| row.entry());
        let is_large = rows.len() > FEW_ENTRIES;
        let block = |row: &Row| {
            single(row.entry())
                .filter(|c| is_large && !c.is_ascii() && row.valid.context().is_none())
                .map(|c| c as u32 / 16)
        };
        for mut rest in rows.chunk_by(|one, next| block(one).is_some() && block(one) == block(next)) {
            while !rest.is_empty() {
                let sizes = rest.iter().scan(1, |size, row| {
                    *size *= self.table.other_variants(row).count() + 1;
                    Some(*size)
                });
                let (group, later) = rest.split_at(sizes.take_while(|size| *size <= LARGEST_PACKAGE).count().max(1));
                rest = later;
                let label: String = group.iter().map(|row| row.entry()).collect();
                if group.len() > 1 && self.procedure.admits(&label) {
                    self.add(
                        &label,
                        format!(
                            "the entries from {} to {}",
                            describe(group[0].entry()),
                            describe(group[group.len() - 1].entry())
                        ),
                    );
                    continue;
                }
                for row in group {
                    let answer = self.host(row.entry());
                    self.add_answer(answer, format!("the entry {}", describe(row.entry())));
                }
            }
        }
    }

    fn contexts(&mut self) {
        let mut seen = FxHashSet::default();
        for row in self.table.repertoire() {
            let Some(context) = row.valid.context().filter(|context| seen.insert(*context)) else { continue };
            let others = self.table.repertoire().filter(|other| other.valid.context() == Some(context));
            let entries: Vec<&str> = others.map(Row::entry).collect();
            let holding = self.host(row.entry());
            self.add_answer(holding, format!("the context {context} holds"));
            let relaxed = self.table.without(&RefusalCause::Context(0, row.valid.text.clone(), context.clone()));
            let is_barred = |label: &str| {
                matches!(self.table.bar(label), Some(RefusalCause::Context(_, _, failed)) if failed == *context)
                    .then(|| label.to_owned())
            };
            let refused = self.find(row.entry(), is_barred);
            // Where a sequence starts with an entry that has another context, a refusal would name that one.
            let without_it = Procedure::new([&relaxed], self.procedure.policy);
            let is_plain = |label: &str| is_barred(label).filter(|label| without_it.admits(label));
            let answer = match entries.iter().find_map(|entry| self.find(entry, is_plain)) {
                Some(label) => Answer::Found(Example::of_label(&label)),
                None => self.difference(&relaxed, &entries, None),
            };
            self.add_refusal(answer, refused, format!("the context {context} fails"));
        }
    }

    /// The table with `revised` in the place of one variant of one row.
    fn with_link(&self, row: &Row, link: &Mention, revised: Option<Mention>) -> Table {
        let others = row.others.iter().filter(|other| !other.repeats(link)).cloned().chain(revised).collect();
        let new = Arc::new(Row { others, ..row.clone() });
        self.table.with_rows(|old| Some(if old.entry() == row.entry() { new.clone() } else { old }))
    }

    fn variants(&mut self) {
        let (mut kinds, mut contexts) = (FxHashSet::default(), FxHashSet::default());
        for row in self.table.repertoire() {
            for link in row.links() {
                if let Some(kind) = link.kind().filter(|kind| kinds.insert(*kind)) {
                    let answer = self.host(row.entry());
                    self.add_answer(answer, format!("the variant type {kind}"));
                }
                let Some(context) = link.context().filter(|context| contexts.insert(*context)) else { continue };
                let subject = format!("the context {context} of the variant {}", glyph(&link.text));
                for (side, revised) in [("holds", None), ("fails", Some(link.clone().with_context(None)))] {
                    self.add_answer(
                        self.difference(&self.with_link(row, link, revised), &[row.entry()], Some(&link.text)),
                        format!("{subject} {side}"),
                    );
                }
            }
        }
    }

    /// An accepted label that differs from `label` in one character.
    fn just_passing(&self, label: &str, letters: &[&str], passes: impl Fn(&str) -> bool) -> Option<String> {
        one_edit_from(label, letters).find(|near| self.procedure.admits(near) && passes(near))
    }

    /// A label that no other rule refuses, if one is found, and otherwise `example`.
    fn refused_only_by(&self, action: usize, example: Example) -> Answer {
        let relaxed = self.table.without(&RefusalCause::Action(action));
        let alone = relaxed.bar(&example.label).and_then(|_| self.difference(&relaxed, &[], None).found());
        Answer::Found(alone.unwrap_or(example))
    }

    fn actions(&mut self, letters: &[&str]) {
        let table = self.table;
        for (index, action) in table.rules.actions.iter().enumerate() {
            // A label that only this action refuses tests it best.
            let refuses = action.disposition == INVALID && action.trigger.is_none();
            let answer = match self.prover.ask(Question::DecidedBy(index), Budget::ONE_OF_MANY) {
                Answer::Found(example) if refuses => self.refused_only_by(index, example),
                answer => answer,
            };
            let name = table.name_of_bar(&RefusalCause::Action(index));
            let rule = action
                .condition
                .as_ref()
                .filter(|condition| !condition.negated && action.disposition == INVALID)
                .and_then(|condition| table.rules.patterns.get(&condition.rule));
            let chars: Vec<char> = letters.iter().flat_map(|letter| letter.chars()).collect();
            let refused = rule.and_then(|rule| {
                texts_matching(&rule.value, &chars, "")
                    .into_iter()
                    .find(|label| !label.is_empty() && rule.value.matches(&Vec::from_iter(label.chars()), None))
            });
            let label = self.add_refusal(answer, refused, format!("{name} decides"));
            let Some((label, condition)) = label.zip(action.condition.as_ref()) else { continue };
            let passes = |near: &str| !table.rules.holds(condition, &Vec::from_iter(near.chars()), None);
            if let Some(near) = self.just_passing(&label, letters, passes) {
                self.add(&near, format!("{name} just does not apply"));
            }
        }
        for index in 0..table.zone_rules.actions.len() {
            let name = table.name_of_bar(&RefusalCause::ZoneRule(index));
            let label = self.add_answer(
                self.difference(&table.without(&RefusalCause::ZoneRule(index)), &[], None),
                format!("{name} is broken"),
            );
            if let Some(near) = label.and_then(|label| self.just_passing(&label, letters, |_| true)) {
                self.add(&near, format!("{name} is just kept"));
            }
        }
    }

    /// The characters that are only variants, and the valid ones just before and after each run of the repertoire.
    fn near_misses(&mut self) {
        let inside: BTreeSet<char> = self.table.repertoire().filter_map(|row| single(row.entry())).collect();
        // Capitals stand between the letters of many scripts.
        let is_usable = |c: &char| class(*c).is_usable();
        let nearest = |&c: &char| {
            [('\0'..c).rev().take(NEAR).find(is_usable), (c..=char::MAX).skip(1).take(NEAR).find(is_usable)]
        };
        let beside = inside.iter().flat_map(nearest).flatten();
        let mentioned = self.table.entries().flat_map(Row::mentions).flat_map(|mention| mention.text.chars());
        let is_outside = |c: &char| !inside.contains(c) && class(*c).is_usable();
        let mut misses = BTreeSet::new();
        for group in
            [beside.filter(is_outside).collect::<BTreeSet<char>>(), mentioned.chain(['-']).filter(is_outside).collect()]
        {
            misses.extend(group.iter().step_by(group.len().div_ceil(MOST_NEAR_MISSES / 2).max(1)));
        }
        if !misses.iter().copied().any(char::is_alphabetic) {
            misses.extend(FOREIGN.into_iter().find(is_outside));
        }
        for &c in &misses {
            let is_miss =
                |label: &str| (self.is_valid(label) && !self.procedure.admits(label)).then(|| label.to_owned());
            if let Some(label) = self.find(&String::from(c), is_miss) {
                self.add(&label, format!("{} is outside the repertoire", describe_char(c)));
            }
        }
    }

    /// Each way in which IDNA refuses a label of the table's characters.
    fn idna_refusals(&mut self) {
        for (label, test) in idna_refusals::misplacements(&self.procedure, &self.words) {
            self.add(&label, test);
        }
        for (label, test) in
            self.words.first().map(|word| idna_refusals::malformed(&self.procedure, word)).unwrap_or_default()
        {
            self.add(&label, test.into());
        }
        let at_limit = self.words.iter().find_map(|word| idna_refusals::at_the_length_limit(&self.procedure, word));
        if let Some([longest, too_long]) = at_limit {
            self.add(&longest, "just short enough for the DNS".into());
            self.add(&too_long, "just too long for the DNS".into());
        }
    }

    fn combinations(&mut self, kinds: &[&'t str]) {
        let room = SMALL_SET.saturating_sub(self.made.labels.len());
        let can_stand = |kind: &&str| self.hosts.any(kind, |label| self.procedure.admits(label));
        let kinds = Vec::from_iter(kinds.iter().copied().filter(can_stand));
        for label in combinations::covering(&self.procedure, &kinds, room) {
            if !self.places.contains_key(&label) {
                self.add(&label, format!("{} in a row", glyphs(label.chars().map(String::from))));
            }
        }
    }
}

/// A few short labels that the table accepts, beyond ASCII and without variants as far as it has such.
fn plain_words<'t>(procedure: &Procedure<'t>, hosts: &ShortLabels<'t>) -> Vec<String> {
    let table = procedure.tables[0];
    let mut rows = Vec::from_iter(table.repertoire().filter(|row| row.entry().starts_with(char::is_alphabetic)));
    rows.sort_by_cached_key(|row| {
        (row.valid.context().is_some(), row.entry().is_ascii(), table.other_variants(row).count(), row.entry())
    });
    let word = |row: &&Row| hosts.find(row.entry(), |label| procedure.registered(label).map(|_| label.to_owned()));
    let mut words = Vec::from_iter(rows.iter().take(WORDS * 8).filter_map(word).take(WORDS));
    let has_idn = words.iter().any(|word| !word.is_ascii());
    words.retain(|word| word.is_ascii() != has_idn);
    words
}

impl TestLabels {
    pub fn of(version: &Version, progress: &Progress) -> Self {
        let (table, version) = (version.table(), version.by_ref());
        let (procedure, prover) = (version.procedure(), Prover::new(&[version], progress));
        let (places, made) = Default::default();
        let hosts = ShortLabels::new(table);
        let words = plain_words(&procedure, &hosts);
        let mut maker = Maker { table, version, procedure, progress, hosts, words, prover, places, made };
        let kinds = entry_of_each_kind(table);
        maker.entries();
        maker.contexts();
        maker.variants();
        maker.actions(&kinds);
        maker.near_misses();
        maker.idna_refusals();
        maker.combinations(&kinds);
        super::separating::separate(maker.made, &maker.procedure, &maker.words)
    }
}
