use std::collections::BTreeMap;

use crate::automata::{Condition, Letters, Place, Terms};
use crate::check::{Logic, Rule, Scope, Severity, Violation, Work};
use crate::progress::Progress;
use crate::table::pattern::Pattern;
use crate::table::rules::Context;
use crate::table::{Row, Table};
use crate::unicode::display::{counted, glyphs};

pub static RULE: Rule = Rule {
    name: "constant-context",
    severity: Severity::Warning,
    summary: "a context holds in every label, or in none",
    why: "Then it does not do what its author meant: it forbids nothing, or it forbids the entry altogether. A rule \
          that holds only `<start/>` and `<end/>` is a known way to switch entries off, and gets a note.",
    example: r#"<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0">
  <data>
    <char cp="0061"/>
    <char cp="0062" when="after-q"/>
  </data>
  <rules>
    <rule name="after-q"><look-behind><char cp="0071"/></look-behind><anchor/></rule>
  </rules>
</lgr>
"#,
    fix: None,
    logic: Logic::Proof { work: |scope| Work::search_if(!scope.table.rules.patterns.is_empty()), check },
};

/// A context with the same answer wherever the table uses it.
pub(super) struct Constant<'t> {
    pub context: &'t Context,
    pub holds: bool,
    /// The rows that name it.
    entries: Vec<&'t str>,
}

pub(super) fn constants(table: &Table) -> Vec<Constant<'_>> {
    let mut uses: BTreeMap<&Context, (Vec<&str>, Vec<&str>)> = BTreeMap::new();
    for row in table.entries() {
        for (mention, context) in row.mentions().filter_map(|mention| Some((mention, mention.context()?))) {
            let (anchors, entries) = uses.entry(context).or_default();
            anchors.push(&mention.text);
            entries.push(row.entry());
        }
    }
    uses.retain(|context, _| table.rules.patterns.contains_key(&context.rule));
    if uses.is_empty() {
        return Vec::new();
    }
    let anchors = uses.values().flat_map(|(anchors, _)| anchors).copied();
    let letters: Letters = table.entries().map(Row::entry).chain(anchors).flat_map(str::chars).collect();
    let mut terms = Terms::default();
    let mut constants = Vec::new();
    for (context, (anchors, mut entries)) in uses {
        let condition = Condition::of(context, &table.rules, &mut terms);
        let mut is = |constant| terms.agree([condition, constant], Place::Around(&anchors), &letters) == Ok(true);
        let holds = is(Condition::ALWAYS);
        if holds || is(Condition::NEVER) {
            entries.dedup();
            constants.push(Constant { context, holds, entries });
        }
    }
    constants
}

fn is_switch(pattern: &Pattern) -> bool {
    matches!(pattern.parts(), [Pattern::Start, Pattern::End])
}

fn check(scope: &Scope, _: &Progress, found: &mut Vec<Violation>) {
    for Constant { context, holds, entries } in constants(scope.table) {
        let rule = &scope.table.rules.patterns[&context.rule];
        let answer = if holds { "holds in every label" } else { "holds in no label" };
        let violation =
            Violation::new(rule.span, format!("the context \"{context}\" {answer} that the entries can spell"))
                .note(format!("it stands in {}: {}", counted(entries.len(), "row"), glyphs(&entries)))
                .related(entries[0]);
        found.push(violation.milder_if(is_switch(&rule.value), Severity::Info));
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::check::testing::messages;

    #[test]
    fn only_the_table_s_own_letters_count() {
        assert!(messages(&RULE, RULE.example)[0].contains("\"when after-q\" holds in no label"));
        assert!(messages(&RULE, &RULE.example.replace("when=", "not-when="))[0].contains("holds in every label"));
        assert_eq!(messages(&RULE, &RULE.example.replace("0061", "0071")), [""; 0]);
    }
}
