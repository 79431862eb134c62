//! A reference as it holds for one table.

use super::automata::constant_contexts;
use super::deviation::Deviation;
use super::version::Version;
use crate::format::Document;
use crate::format::starter::DIGITS_AND_HYPHEN;
use crate::model::table::{Change, Column, Mention, Row, Table};
use crate::model::unicode::display::{counted, glyph};

/// What a table is audited against, and where the registry lets it be looser all the same.
#[derive(Debug, Clone)]
pub struct ReferenceTable {
    pub version: Version,
    pub deviations: Vec<Deviation>,
    /// How it differs from its file, and what the registry can choose.
    pub remarks: Vec<String>,
}

/// Takes out the variants that the reference marks as optional, by a context that always holds, unless they count.
fn leave_out_optional(reference: &Table, table: &Table, counts: Option<bool>) -> (Vec<Change>, Option<String>) {
    let is_of_whole_label = |link: &Mention| {
        let rule = link.context().and_then(|context| reference.rules.patterns.get(&context.rule));
        rule.is_some_and(|rule| !rule.value.has_anchor())
    };
    if !reference.holds_rules() || !reference.entries().flat_map(Row::links).any(is_of_whole_label) {
        return (Vec::new(), None);
    }
    let constants = constant_contexts(reference);
    let always_holds =
        |link: &Mention| constants.iter().any(|constant| constant.holds && link.context() == Some(constant.context));
    let is_optional = |link: &Mention| is_of_whole_label(link) && always_holds(link);
    let mut pairs = Vec::new();
    for row in reference.entries() {
        let others = row.links().filter(|link| is_optional(link) && link.text != row.valid.text);
        pairs.extend(others.map(|link| [row.entry(), link.text.as_str()]));
    }
    let do_count = counts.unwrap_or_else(|| pairs.iter().any(|[entry, variant]| table.links(entry, variant)));
    pairs.retain(|pair| pair.iter().all(|text| table.spells(text)));
    let remark = pairs.first().map(|[entry, variant]| {
        let (state, key) = if do_count { ("count", "false") } else { ("do not count", "true") };
        format!(
            "The reference marks {} as optional, such as {} for {}. They {state}; optional-variants = {key} in lvt.toml changes that",
            counted(pairs.len(), "variant"),
            glyph(variant),
            glyph(entry)
        )
    });
    let without = |row: &Row| {
        let kept = row.links().filter(|link| !is_optional(link)).cloned();
        Change::SetCell(row.entry().into(), Column::Variants, kept.collect())
    };
    let rows = reference.entries().filter(|row| !do_count && row.links().any(is_optional));
    (rows.map(without).collect(), remark)
}

/// The root zone has neither digits nor hyphens, so a reference for it says nothing against them.
fn add_digits_and_hyphen(reference: &Table, table: &Table) -> (Vec<Change>, Option<String>) {
    let is_missing = |c: &char| table.index_of_char(*c).is_some() && reference.index_of_char(*c).is_none();
    let missing = DIGITS_AND_HYPHEN.chars().filter(is_missing).filter(|_| reference.is_for_root_zone());
    let changes = Vec::from_iter(missing.map(|c| Change::AddRow(Row::of(&c.to_string()))));
    let remark = "The reference is for the root zone, which has no digits and no hyphen. The table may keep them";
    let remark = (!changes.is_empty()).then(|| remark.into());
    (changes, remark)
}

impl ReferenceTable {
    /// Without a word on `optional_variants`, they count if the table has one of them.
    pub fn for_table(reference: Version, table: &Table, optional_variants: Option<bool>) -> Self {
        let (of_variants, on_variants) = leave_out_optional(reference.table(), table, optional_variants);
        let (of_digits, on_digits) = add_digits_and_hyphen(reference.table(), table);
        let (changes, remarks) =
            ([of_variants, of_digits].concat(), on_variants.into_iter().chain(on_digits).collect());
        if changes.is_empty() {
            return Self { version: reference, deviations: Vec::new(), remarks };
        }
        let mut document = Document::clone(&reference.document);
        match document.change(&changes).and_then(|_| reference.revised(document)) {
            Ok(version) => Self { version, deviations: Vec::new(), remarks },
            Err(error) => {
                let remarks =
                    vec![format!("The reference counts as it is written, since it cannot be adapted: {error}")];
                Self { version: reference, deviations: Vec::new(), remarks }
            }
        }
    }

    /// Whether it only lists the characters that rulesets for the root zone may choose from.
    pub fn is_only_a_repertoire(&self) -> bool {
        let table = self.version.table();
        table.is_for_root_zone() && !table.entries().any(Row::is_linked)
    }
}
