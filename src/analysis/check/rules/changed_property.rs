use std::collections::{BTreeMap, BTreeSet};

use crate::analysis::check::{Logic, Rule, Scope, Severity, Violation};
use crate::model::table::pattern::{Class, Origin, Pattern, SetOperator};
use crate::model::table::rules::Rules;
use crate::model::table::{FieldKind, Table};
use crate::model::unicode::age::UnicodeVersion;
use crate::model::unicode::display::{describe_char, glyphs};
use crate::model::unicode::former::{FormerValue, former_values};

pub static RULE: Rule = Rule {
    name: "changed-property",
    severity: Severity::Warning,
    summary: "a rule's class has other members of the table in today's Unicode than in the ruleset's own",
    why: "A ruleset means the properties of its `unicode-version` (RFC 7940 section 4.3.7), and lvt runs it with \
        those. Software that knows only today's judges some labels differently. List the characters in the class, or \
        state a version in which they have today's values. The history is known for `gc`, `sc`, `bc`, `ccc`, `jt` and \
        `InSC`, and any other property gets a note.",
    example: r#"<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0">
  <meta><unicode-version>6.3.0</unicode-version></meta>
  <data><char cp="1980"/><char cp="19B1"/></data>
  <rules>
    <rule name="leading-mark"><start/><class property="gc:Mc"/></rule>
    <action disp="invalid" match="leading-mark"/>
  </rules>
</lgr>
"#,
    fix: None,
    logic: Logic::Table(check),
};

/// The former values of each property that the rules use. `None` where they are not known.
type History<'t> = BTreeMap<&'t str, Option<Vec<&'static FormerValue>>>;

/// The classes that a rule has itself. Those of the rules that it names are looked at with those rules.
fn classes_in<'p>(pattern: &'p Pattern, classes: &mut Vec<&'p Class>) {
    match pattern {
        Pattern::Class(class) => classes.push(class),
        Pattern::Named(..) => {}
        _ => pattern.parts().iter().for_each(|part| classes_in(part, classes)),
    }
}

fn properties_in<'t>(class: &'t Class, properties: &mut BTreeSet<&'t str>) {
    match &class.origin {
        Origin::Property(expression) => properties.extend(expression.split(':').next()),
        Origin::Combined(_, operands) => operands.iter().for_each(|operand| properties_in(operand, properties)),
        Origin::Listed | Origin::Tag(_) | Origin::Named(_) => {}
    }
}

/// Whether one character would be in a class, by today's values.
struct Membership<'a> {
    c: char,
    rules: &'a Rules,

    /// Classes can name each other many times over.
    of_named: BTreeMap<&'a str, bool>,
}

impl<'a> Membership<'a> {
    fn of(&mut self, class: &'a Class) -> bool {
        let as_stated = class.members.contains(self.c);
        match &class.origin {
            Origin::Listed | Origin::Tag(_) => as_stated,
            Origin::Property(expression) => {
                Class::with_property(expression).map_or(as_stated, |class| class.members.contains(self.c))
            }
            Origin::Named(name) => {
                if let Some(&known) = self.of_named.get(name.as_str()) {
                    return known;
                }
                self.of_named.insert(name, as_stated);
                let is_member = self.rules.classes.get(name).map_or(as_stated, |named| self.of(&named.value));
                self.of_named.insert(name, is_member);
                is_member
            }
            Origin::Combined(operator, operands) => {
                let members: Vec<bool> = operands.iter().map(|operand| self.of(operand)).collect();
                let count = members.iter().filter(|&&is_member| is_member).count();
                match operator {
                    SetOperator::Complement => count == 0,
                    SetOperator::Union => count > 0,
                    SetOperator::Intersection => count == members.len(),
                    SetOperator::Difference => count == 1 && members[0],
                    SetOperator::SymmetricDifference => count % 2 == 1,
                }
            }
        }
    }
}

/// The characters of the table that have a former value.
fn changed_chars(table: &Table, history: &History) -> BTreeSet<char> {
    let values = history.values().flatten().flatten();
    let mut chars: BTreeSet<char> = values.flat_map(|former| former.chars.iter_chars()).collect();
    let in_sequences = table.slots().iter().zip(table.rows()).filter(|(slot, _)| slot.single.is_none());
    let in_sequences: BTreeSet<char> = in_sequences.flat_map(|(_, row)| row.entry().chars()).collect();
    chars.retain(|&c| table.index_of_char(c).is_some() || in_sequences.contains(&c));
    chars
}

fn check(scope: &Scope, found: &mut Vec<Violation>) {
    let rules = &*scope.table.rules;
    let Some(field) = scope.table.meta.fields_of(FieldKind::UnicodeVersion).next() else { return };
    let Some(version) = UnicodeVersion::parse(&field.value).filter(|version| *version < UnicodeVersion::CURRENT) else {
        return;
    };
    let mut classes = Vec::from_iter(rules.classes.values().map(|class| &class.value));
    rules.patterns.values().for_each(|rule| classes_in(&rule.value, &mut classes));
    let mut properties = BTreeSet::new();
    classes.iter().for_each(|class| properties_in(class, &mut properties));
    let history: History =
        properties.into_iter().map(|property| (property, former_values(property, version))).collect();
    for (property, _) in history.iter().filter(|(_, values)| values.is_none()) {
        let message =
            format!("the property {property} is taken from Unicode {}, not {version}", UnicodeVersion::CURRENT);
        let note = "it is not known whether a character of this table had another value then".to_owned();
        found.push(Violation::new(field.span, message).note(note).milder_if(true, Severity::Info));
    }
    if history.is_empty() {
        return;
    }
    let changed = changed_chars(scope.table, &history);
    for (name, rule) in &rules.patterns {
        let mut classes = Vec::new();
        classes_in(&rule.value, &mut classes);
        let has_moved = |c: &char| {
            let mut membership = Membership { c: *c, rules, of_named: BTreeMap::new() };
            classes.iter().any(|class| membership.of(class) != class.members.contains(*c))
        };
        let moved: Vec<char> = changed.iter().copied().filter(has_moved).collect();
        let Some((&first, others)) = moved.split_first() else { continue };
        let message = format!(
            "the rule {name} treats {} otherwise in Unicode {version} than in Unicode {}",
            describe_char(first),
            UnicodeVersion::CURRENT
        );
        let values =
            history.iter().flat_map(|(property, values)| values.iter().flatten().map(move |one| (property, one)));
        let had = values.filter(|(_, former)| former.chars.contains(first));
        let had = Vec::from_iter(had.map(|(property, former)| format!("{property}:{}", former.value)));
        let mut note = format!("it had {} then", had.join(" and "));
        if !others.is_empty() {
            note += &format!("; likewise {}", glyphs(others.iter().map(char::to_string)));
        }
        found.push(Violation::new(rule.span, message).note(note));
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::messages;

    #[test]
    fn only_a_character_of_the_table_that_moved_is_reported() {
        assert!(messages(&RULE, RULE.example)[0].contains("U+19B1 otherwise in Unicode 6.3"));
        for (from, to) in [("6.3.0", "8.0.0"), ("19B1", "1981"), ("gc:Mc", "gc:Nd")] {
            assert_eq!(messages(&RULE, &RULE.example.replace(from, to)), [""; 0], "{to}");
        }
    }

    #[test]
    fn a_move_within_a_union_does_not_matter() {
        let union = r#"<union><class property="gc:Mc"/><class property="gc:Lo"/></union>"#;
        assert_eq!(messages(&RULE, &RULE.example.replace(r#"<class property="gc:Mc"/>"#, union)), [""; 0]);
    }

    #[test]
    fn a_property_without_a_history_gets_a_note() {
        assert!(messages(&RULE, &RULE.example.replace("gc:Mc", "ea:W"))[0].contains("the property ea is taken from"));
    }
}
