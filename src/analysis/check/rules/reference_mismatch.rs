use crate::analysis::check::Diagnostic;
use crate::analysis::check::{Logic, Rule, Scope, Severity, Violation};
use crate::model::table::{Column, Entry, Mention, Row};
use crate::model::unicode::charset::Charset;
use crate::model::unicode::display::counted;
use crate::model::unicode::display::{describe, glyphs};

pub static RULE: Rule = Rule {
    name: "reference-mismatch",
    severity: Severity::Warning,
    summary: "a reference names a character set or a Unicode version that does not hold the code point",
    why: "The citation or the code point is wrong. GB2312, GBK, Big5 (as CP950), JIS X 0208, KS X 1001 and their \
          code pages are known; where a reference names several, any will do. On a variant this is only an info, \
          since the citation may justify the link. A reference that lacks a tenth or more of what cites it, in at \
          least 20 rows, gets one info: it probably means something other than the set that it names.",
    example: "Reference 5 GB2312\n5718(5);;\n",
    fix: None,
    logic: Logic::CondensedRow { check, condense },
};

fn check(scope: &Scope, _: usize, row: &Row, found: &mut Vec<Violation>) {
    if scope.facts.charsets.is_empty() {
        return;
    }
    let mismatch = |mention: &Mention| {
        let lacks =
            |(_, sets): &&(Entry, Vec<Charset>)| !mention.text.chars().all(|c| sets.iter().any(|set| set.holds(c)));
        scope.cited_charsets(&mention.citations).iter().copied().find(lacks)
    };
    let mut mismatches: Vec<_> = row.mentions().filter_map(|mention| Some((mismatch(mention)?, mention))).collect();
    // One reference that is wrong for several code points of a row is one cause.
    mismatches.sort_by_key(|((id, _), _)| id);
    for group in mismatches.chunk_by(|(one, _), (other, _)| one.0 == other.0) {
        let ((id, sets), first) = group[0];
        let names: Vec<String> = sets.iter().map(|set| set.name()).collect();
        let others = glyphs(group.iter().map(|(_, mention)| &mention.text).filter(|text| **text != first.text));
        let likewise = if others.is_empty() { others } else { format!("; likewise {others}") };
        let message =
            format!("{} cites reference {id}, but is not in {}{likewise}", describe(&first.text), names.join(" or "));
        let violation = Violation::new(first.span, message).milder_if(first.column != Column::Valid, Severity::Info);
        found.push(Violation { cause: Some(id.clone()), ..violation });
    }
}

fn condense(scope: &Scope, id: &str, alike: &[&Diagnostic]) -> Option<Violation> {
    let citations = *scope.table.citation_counts().get(id)?;
    if alike.len() < 20 || alike.len() * 10 < citations {
        return None;
    }
    let message = format!(
        "reference {id} names a set that lacks the code points of {} that cite it",
        counted(alike.len(), "row")
    );
    let note =
        format!("it probably means something other than that set; the first is this: {}", alike[0].violation.message);
    Some(Violation::new(scope.table.meta.reference(id)?.span, message).note(note).milder_if(true, Severity::Info))
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::{expect, messages};

    #[test]
    fn a_reference_that_fits_few_of_its_rows_is_one_cause_and_hides_no_other() {
        let rows: String = (0xAC00..0xAC80).map(|code| format!("{code:04X}(1);;\n")).collect();
        let found = messages(&RULE, &format!("Reference 1 KS X 1001\nReference 2 GB2312\n5718(2);;\n{rows}"));
        assert_eq!(found.len(), 2);
        assert!(found[0].starts_with("reference 1 names a set") && found[1].starts_with("團"));
    }

    #[test]
    fn sets_and_versions_are_held_against_the_code_point() {
        expect(
            &RULE,
            "
Reference 1 GB2312
Reference 2 GB2312 or Big5
Reference 3 Unicode 3.2
5718(2,3);;56E2(1)
5718(1);;56E3(1)
^^^^^^^
1E9E(3);;
^^^^^^^",
        );
    }
}
