use crate::check::{Finding, Logic, Rule, Scope, Severity};
use crate::table::{Column, Entry, Row};
use crate::unicode::charset::Charset;
use crate::unicode::display::describe;

pub static RULE: Rule = Rule {
    name: "reference-mismatch",
    severity: Severity::Warning,
    summary: "a reference names a character set or a Unicode version that does not hold the code point",
    why: "The citation or the code point is wrong. GB2312, GBK, Big5 (as CP950), JIS X 0208, KS X 1001 and their \
          code pages are known; where a reference names several, any will do. On a variant this is only an info, \
          since the citation may justify the link.",
    example: "Reference 5 GB2312\n5718(5);;\n",
    fix: None,
    logic: Logic::Row(check),
};

fn check(scope: &Scope, _: usize, row: &Row, found: &mut Vec<Finding>) {
    if scope.facts.charsets.is_empty() {
        return;
    }
    for mention in row.mentions() {
        let lacks =
            |(_, sets): &&&(Entry, Vec<Charset>)| !mention.text.chars().all(|c| sets.iter().any(|set| set.holds(c)));
        if let Some((id, sets)) = scope.cited_charsets.get(&mention.citations).into_iter().flatten().find(lacks) {
            let names: Vec<String> = sets.iter().map(|set| set.name()).collect();
            let message =
                format!("{} cites reference {id}, but is not in {}", describe(&mention.text), names.join(" or "));
            found.push(Finding::new(mention.span, message).milder_if(mention.column != Column::Valid, Severity::Info));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::check::testing::expect;

    #[test]
    fn sets_and_versions_are_held_against_the_code_point() {
        expect(
            &RULE,
            "
Reference 1 GB2312
Reference 2 GB2312 or Big5
Reference 3 Unicode 3.2
5718(2,3);;56E2(1)
5718(1);;
^^^^^^^
1E9E(3);;
^^^^^^^",
        );
    }
}
