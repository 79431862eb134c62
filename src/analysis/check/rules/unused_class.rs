use std::collections::BTreeSet;

use crate::analysis::check::{Logic, Rule, Scope, Severity, Violation};
use crate::model::table::rules::NameKind;
use crate::model::unicode::display::excerpt;
use crate::model::unicode::display::glyphs;

pub static RULE: Rule = Rule {
    name: "unused-class",
    severity: Severity::Info,
    summary: "nothing uses a class",
    why: "It may be left over, or a rule may be missing.",
    example: "<lgr xmlns=\"urn:ietf:params:xml:ns:lgr-1.0\">\n  <data><char cp=\"0061\"/></data>\n  <rules><class name=\"vowel\">0061</class></rules>\n</lgr>\n",
    fix: None,
    logic: Logic::Table(check),
};

fn check(scope: &Scope, found: &mut Vec<Violation>) {
    let rules = &scope.table.rules;
    let used: BTreeSet<_> = rules.uses_of(NameKind::Class).map(|name_use| &name_use.name).collect();
    let unused: Vec<_> = rules.classes.iter().filter(|(name, _)| !used.contains(name)).collect();
    if let Some(span) = unused.iter().map(|(_, class)| class.span).min() {
        let (noun, names) = (
            if unused.len() == 1 { "class" } else { "classes" },
            glyphs(unused.iter().map(|(name, _)| excerpt(name, 60))),
        );
        found.push(Violation::new(span, format!("nothing uses the {noun} {names}")));
    }
}
