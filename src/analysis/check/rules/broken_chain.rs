use crate::analysis::check::{Applicability, Logic, Rule, Scope, Severity, Violation, Work};
use crate::engine::prove::examples::ShortLabels;
use crate::engine::register::Procedure;
use crate::engine::variants::Chains;
use crate::model::table::{Change, Entry, Table};
use crate::model::unicode::display::counted;
use crate::model::unicode::display::glyph;
use crate::model::unicode::single;
use crate::progress::Progress;

pub static RULE: Rule = Rule {
    name: "broken-chain",
    severity: Severity::Warning,
    summary: "a variant of a letter in a sequence makes a name that the sequence's other variants do not reserve",
    why: "If mc is a variant of nc, and n of ñ, then mc and ñc are both variants of nc. Unless they reserve each other, \
        two holders can get them.",
    example: "U+0063\nU+006D\nU+006E|U+00F1\nU+00F1|U+006E\nU+006D-U+0063|U+006E-U+0063\nU+006E-U+0063|U+006D-U+0063\n",
    fix: Some("reserve the variant; changes the meaning"),
    logic: Logic::Proof { work: |scope| Work::search_if(scope.table.has_sequences()), check },
};

fn check(scope: &Scope, progress: &Progress, found: &mut Vec<Violation>) {
    let (table, policy) = (scope.table, scope.options.policy);
    if !table.has_sequences() || table.repertoire().all(|row| single(row.entry()).is_some()) {
        return;
    }
    let Ok(chains) = Chains::of(&[table], policy) else { return };
    let (procedure, hosts) = (Procedure::new([table], policy), ShortLabels::new(table));
    // The other checks speak of the texts that the table lists.
    let is_listed =
        |text: &&Entry| single(text).is_some() || table.row(text).is_some() || table.rows_naming(text).next().is_some();
    let (mut examples, mut changes) = (Vec::new(), Vec::new());
    for set in chains.sets.iter().take_while(|_| !progress.is_cancelled()) {
        let (listed, made): (Vec<&Entry>, Vec<&Entry>) = set.members.iter().partition(is_listed);
        let pairs = listed.iter().flat_map(|entry| made.iter().map(move |text| (*entry, *text)));
        let names_of = |(entry, text): (&Entry, &Entry)| {
            hosts.find(entry, |label| {
                let other = label.replacen(entry.as_str(), text, 1);
                procedure.registered(&other)?;
                Some((!procedure.registered(label)?.holds(&other)).then(|| [label.to_owned(), other]))
            })?
        };
        let broken = Vec::from_iter(pairs.filter_map(|pair| Some((pair, names_of(pair)?))));
        changes.extend(broken.iter().flat_map(|((entry, text), _)| reserving(table, entry, text)));
        examples.extend(broken.into_iter().next());
    }
    let Some(((entry, _), [one, other])) = examples.first() else { return };
    let others = if examples.len() > 1 {
        format!(", as in {}", counted(examples.len() - 1, "other set"))
    } else {
        String::new()
    };
    let [one, other] = [one, other].map(|name| glyph(name));
    let message =
        format!("{one} and {other} are variants through a chain, but the first does not reserve the second{others}");
    let violation = Violation::new(scope.span_of(entry, |row| row.valid.span), message);
    found.push(violation.fix(Applicability::ChangesMeaning, "make them reserve each other", changes));
}

fn reserving(table: &Table, one: &Entry, other: &Entry) -> Vec<Change> {
    let both_ways = [[one, other], [other, one]].into_iter().filter(|[entry, _]| table.can_have_row(entry));
    both_ways.map(|[entry, text]| Change::Reserve(entry.clone(), text.clone())).collect()
}
