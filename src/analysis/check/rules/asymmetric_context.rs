use std::collections::BTreeSet;
use std::sync::Arc;

use crate::analysis::check::{Applicability, Logic, Rule, Scope, Severity, Violation, Work};
use crate::engine::prove::{Answer, Budget, Cause, Example, Judgement, Prover, Question};
use crate::model::table::rules::Context;
use crate::model::table::{Change, Column, Entry, Extras, Mention, Row, Table};
use crate::model::unicode::display::{describe, glyph};
use crate::progress::Progress;

pub static RULE: Rule = Rule {
    name: "asymmetric-context",
    severity: Severity::Warning,
    summary: "A lists B in places where B does not list A back",
    why: "A name with B then leaves the same name with A free for someone else (RFC 8228 section 16). Contexts are \
          compared by what they do, whatever their names.",
    example: r#"<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0">
  <data>
    <char cp="0061"><var cp="0062" type="blocked"/></char>
    <char cp="0062"><var cp="0061" type="blocked" when="final"/></char>
  </data>
  <rules>
    <rule name="final"><anchor/><look-ahead><end/></look-ahead></rule>
  </rules>
</lgr>
"#,
    fix: Some("list A back wherever A lists B; changes the meaning"),
    logic: Logic::Proof { work: |scope| Work::search_if(!scope.table.rules.patterns.is_empty()), check },
};

/// Pairs past this many are reported by the names of their contexts alone.
const MOST_SEARCHES: usize = 100;

fn contexts<'t>(row: &'t Row, target: &str) -> BTreeSet<Option<&'t Context>> {
    row.links().filter(|link| link.is(target)).map(Mention::context).collect()
}

/// The table with no variant but `link` in the row of `entry`, once under each of `contexts`.
fn with_only(table: &Table, entry: &str, link: &Mention, contexts: &BTreeSet<Option<&Context>>) -> Table {
    let stripped = |row: &Row| {
        let mut others: Vec<Mention> = row.links().filter(|link| link.is(row.entry())).cloned().collect();
        for context in contexts.iter().filter(|_| row.entry() == entry) {
            let extras = Extras { kind: link.kind().map(Entry::from), context: context.cloned(), tags: Vec::new() };
            others.push(link.clone().with_extras(extras));
        }
        Row { others, ..Row::new(row.valid.clone()) }
    };
    let mut excerpt = table.holding_only(table.entries().map(stripped));
    (excerpt.rules, excerpt.zone_rules) = (Arc::clone(&table.rules), Arc::clone(&table.zone_rules));
    excerpt
}

/// Makes `row`, which lists `entry` in the contexts `back`, list it in those of `there` too.
fn listing_back(
    row: &Row,
    entry: &str,
    there: &BTreeSet<Option<&Context>>,
    back: &BTreeSet<Option<&Context>>,
) -> Change {
    let mut cell: Vec<Mention> = row.cell(Column::Variants).cloned().collect();
    if let Some(place) = cell.iter().position(|link| link.text == entry) {
        let present = cell[place].clone();
        if there.contains(&None) {
            // RFC 8228 section 16: a mapping is not given both with and without a context.
            cell.retain(|link| link.text != entry);
            cell.insert(place, present.with_context(None));
        } else {
            let added = there
                .difference(back)
                .map(|context| present.copied(Column::Variants, entry).with_context(context.cloned()));
            cell.splice(place + 1..place + 1, added);
        }
    }
    Change::SetCell(row.entry().into(), Column::Variants, cell)
}

fn check(scope: &Scope, progress: &Progress, found: &mut Vec<Violation>) {
    let (table, policy) = (scope.table, scope.options.policy);
    let mut searches = 0;
    for other in table.entries() {
        let conditional = table.other_variants(other).filter(|back| back.context().is_some());
        for row in
            BTreeSet::from_iter(conditional.map(|back| &back.text)).into_iter().filter_map(|entry| table.row(entry))
        {
            let Some(link) = row.links().find(|link| link.text == other.valid.text) else { continue };
            let (there, back) = (contexts(row, other.entry()), contexts(other, row.entry()));
            if there.is_subset(&back) || back.contains(&None) {
                continue;
            }
            searches += 1;
            let tables = [&there, &back].map(|contexts| with_only(table, row.entry(), link, contexts));
            let answer = match searches {
                ..=MOST_SEARCHES => {
                    Prover::new(&tables.each_ref().map(|table| scope.version().derived(table)), progress)
                        .ask(Question::VariantOnlyInFirst, Budget::ONE_OF_MANY)
                }
                _ => Answer::Undecided(Cause::Budget.into()),
            };
            if answer == Answer::None {
                continue;
            }
            let reversed = answer.found().map(|example| Example { label: example.variant, variant: example.label });
            let shown = reversed.filter(|example| Judgement::of(table, policy, example).ruling.is_none());
            let message = format!(
                "{} lists {} as a variant, but {} lists it back only in another context",
                describe(row.entry()),
                describe(other.entry()),
                glyph(other.entry())
            );
            let note = shown.map(|Example { label, variant }| {
                format!(
                    "whoever registers {0} holds {1}, but whoever registers {1} does not hold {0}",
                    glyph(&variant),
                    glyph(&label)
                )
            });
            let violation = Violation::new(scope.span_of(row.entry(), |_| link.span), message).related(other.entry());
            let title = format!("list {} back there too", glyph(row.entry()));
            let change = listing_back(other, row.entry(), &there, &back);
            found.push(Violation { note, ..violation }.fix(Applicability::ChangesMeaning, title, [change]));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::messages;
    use crate::analysis::check::{Options, check};
    use crate::engine::testing::document;

    #[test]
    fn the_wider_direction_is_reported_with_a_label() {
        let diagnostics = check(&document(RULE.example), &Options::default());
        let notes: Vec<_> = diagnostics
            .iter()
            .filter(|found| found.rule.name == RULE.name)
            .map(|found| found.violation.note.as_deref())
            .collect();
        assert_eq!(notes, [Some("whoever registers aa holds ba, but whoever registers ba does not hold aa")]);
    }

    #[test]
    fn one_context_under_two_names_is_matched() {
        let last = r#"<rules><rule name="last"><anchor/><look-ahead><end/></look-ahead></rule>"#;
        let text = RULE.example.replace("\"0062\" type", "\"0062\" when=\"last\" type").replace("<rules>", last);
        assert_eq!(messages(&RULE, &text), [""; 0]);
    }
}
