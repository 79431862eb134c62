//! The procedure told step by step, and the rows behind each variant.

use super::split::Segment;
use super::{Package, Procedure};
use crate::format::typed::show_extras;
use crate::model::label::{Idna, Refusal, idna2003};
use crate::model::table::{Mention, Table};
use crate::model::unicode::display::{counted, describe, glyph, glyphs};

/// One substitution on the way from a label to a variant.
pub struct Origin<'t> {
    pub table: &'t Table,
    pub entry: &'t str,
    pub replacement: &'t str,
}

/// Headings, each with the lines under it.
pub type Account = Vec<(String, Vec<String>)>;

/// What each step of the procedure does with `input`.
pub fn steps(procedure: &Procedure, input: &str) -> Account {
    let idna = procedure.policy.idna;
    let label = match idna.parse(input) {
        Ok(label) => label,
        Err(refusal) => return vec![(format!("1. {}", idna.name()), vec![format!("refused: {refusal}")])],
    };
    let mut account =
        vec![(format!("1. {}", idna.name()), vec![format!("{} is valid: {}", glyph(&label.unicode), label.ascii)])];
    let verdict = |table: &&Table| match Procedure::new([*table], procedure.policy).package_of(label.clone()) {
        Ok(_) => format!("valid in {}", table.name),
        Err(refusal) => format!("refused: {refusal}"),
    };
    account.push(("2. Validity in each table".into(), procedure.tables.iter().map(verdict).collect()));
    let Ok(package) = procedure.package_of(label) else { return account };
    let (mut preferred, mut variants) = (Vec::new(), Vec::new());
    for source in &package.sources {
        let table = source.table;
        let line = |segment: &Segment, choices: String| format!("  {} → {choices}", describe(segment.row.entry()));
        for (column, set) in (0..).zip(&source.preferred) {
            preferred.push(format!("{}: {}", table.name, counted(set.count(), "label")));
            preferred
                .extend(source.segments.iter().map(|segment| line(segment, glyphs(segment.row.preferred(column)))));
        }
        let shown = |link: &Mention| {
            if table.has_variant_types() {
                format!("{}[{}]", glyph(&link.text), show_extras(link))
            } else {
                glyph(&link.text)
            }
        };
        variants.push(format!("{}: {}", table.name, counted(source.variants.count(), "label")));
        let listed = |segment: &Segment| {
            table.variants(segment.row).map(shown).reduce(|all, next| all + " " + &next).unwrap_or("no variants".into())
        };
        variants.extend(source.segments.iter().map(|segment| line(segment, listed(segment))));
    }
    if preferred.is_empty() {
        preferred.push(
            if package.has_dispositions() {
                "the ruleset's actions decide, by the types below"
            } else {
                "none: the label alone"
            }
            .into(),
        );
    }
    account.push(("3. Zone labels: the label, and its preferred variants combined".into(), preferred));
    account.push(("4. Reserved labels: its character variants combined, less the zone labels".into(), variants));
    let outcome = match package.sets(5_000) {
        Ok(sets) => {
            let (zone, reserved, dropped) =
                (sets.zone.count(), sets.reserved.count(), package.count() - sets.all().count());
            let doubt = if sets.is_exact { "" } else { ", and perhaps more for their length or their normalization" };
            format!("{zone} in the zone, {reserved} reserved; dropped: {dropped}{doubt}")
        }
        Err(too_complex) => format!("not counted: {}", Refusal::from(too_complex)),
    };
    account.push(("5. Variants that IDNA or a rule refuses are dropped".into(), vec![outcome]));
    account
}

impl<'t> Package<'t> {
    /// The substitutions that make `variant`, in the first table that makes it.
    pub fn origins(&self, variant: &str) -> Vec<Origin<'t>> {
        let in_table = |source: &super::package::TableVariants<'t>| {
            let table = source.table;
            let is_mapped = self.policy.idna == Idna::V2003 && table.lets_policy_map_variants();
            // For each number of characters used up and bytes made, one way to get there.
            let mut ways = std::collections::BTreeMap::from([((0, 0), Vec::new())]);
            for segment in &source.segments {
                let entry = segment.row.entry();
                let linked = segment.row.links().map(|link| link.text.as_str());
                let choices: Vec<&str> =
                    linked.chain(self.policy.transitive.then(|| table.closure(entry)).into_iter().flatten()).collect();
                let reached: Vec<_> = ways
                    .range((segment.from, 0)..(segment.from + 1, 0))
                    .map(|(&(_, made), way)| (made, Vec::clone(way)))
                    .collect();
                for (made, way) in reached {
                    for replacement in [entry].into_iter().chain(choices.iter().copied()) {
                        let text = if is_mapped { idna2003::nameprep(replacement) } else { replacement.to_owned() };
                        if variant[made..].starts_with(&text) {
                            let own = (replacement != entry).then_some((entry, replacement));
                            ways.entry((segment.to, made + text.len()))
                                .or_insert_with(|| way.iter().copied().chain(own).collect());
                        }
                    }
                }
            }
            let way = ways.remove(&(self.label.unicode.chars().count(), variant.len()))?;
            Some(way.into_iter().map(|(entry, replacement)| Origin { table, entry, replacement }).collect())
        };
        self.sources.iter().find_map(in_table).unwrap_or_default()
    }
}
