use crate::analysis::check::{Logic, Rule, Scope, Severity, Violation, Work};
use crate::engine::automata::{ConstantContext, constant_contexts};
use crate::model::table::pattern::Pattern;
use crate::model::unicode::display::{counted, glyphs};
use crate::progress::Progress;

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

fn is_switch(pattern: &Pattern) -> bool {
    matches!(pattern.parts(), [Pattern::Start, Pattern::End])
}

fn check(scope: &Scope, _: &Progress, found: &mut Vec<Violation>) {
    for ConstantContext { context, holds, entries } in constant_contexts(scope.table) {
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
    use crate::analysis::check::testing::messages;

    #[test]
    fn only_the_table_s_own_letters_count() {
        assert!(messages(&RULE, RULE.example)[0].contains("\"when after-q\" holds in no label"));
        assert!(messages(&RULE, &RULE.example.replace("when=", "not-when="))[0].contains("holds in every label"));
        assert_eq!(messages(&RULE, &RULE.example.replace("0061", "0071")), [""; 0]);
    }
}
