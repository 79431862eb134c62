//! Text tables to a ruleset in which every label keeps its package (after RFC 7940 appendix B).
//!
//! The procedure makes labels from several products: one for each column of preferred variants, and one for
//! each table's character variants. A variant's type names the products that it is in, and an action for each
//! product accepts the labels whose variants are all in it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::idna_rules;
use super::loss::Loss;
use super::policy::WrittenPolicy;
use crate::error::{Result, bail};
use crate::format::lines::write::header_lines;
use crate::model::label::Idna;
use crate::model::label::class::class;
use crate::model::table::rules::{Action, Context, INVALID, OUT_OF_REPERTOIRE, Quantifier, Rules, Standing};
use crate::model::table::{Column, Entry, Extras, Field, FieldKind, Mention, Meta, Model, Row, Table};
use crate::model::text::{Span, date};
use crate::model::unicode::age::{UnicodeVersion, age};
use crate::model::unicode::single;

/// One product of the procedure: a table's character variants, or one column of its preferred variants.
#[derive(Clone, Copy)]
struct Product<'t> {
    table: &'t Table,
    preferred: Option<u8>,
}

impl<'t> Product<'t> {
    fn choices(self, entry: &'t str) -> BTreeSet<&'t str> {
        match (self.table.row(entry), self.preferred) {
            (None, _) => BTreeSet::new(),
            (Some(row), Some(column)) => row.preferred(column).collect(),
            (Some(row), None) => self.table.variants(row).map(|mention| mention.text.as_str()).chain([entry]).collect(),
        }
    }
}

/// The products that say something, each once. Preferred ones come first.
fn products<'t>(tables: &'t [Table], entries: &[&'t str]) -> Vec<Product<'t>> {
    let preferred = tables
        .iter()
        .flat_map(|table| (0..table.preferred_columns()).map(move |column| Product { table, preferred: Some(column) }));
    let mut products: Vec<Product> = Vec::new();
    for product in preferred.chain(tables.iter().map(|table| Product { table, preferred: None })) {
        let is_idle = product.preferred.is_some()
            && entries.iter().all(|entry| product.choices(entry) == BTreeSet::from([*entry]));
        let is_twin = |other: &Product| {
            other.preferred.is_some() == product.preferred.is_some()
                && entries.iter().all(|entry| other.choices(entry) == product.choices(entry))
        };
        if !is_idle && !products.iter().any(is_twin) {
            products.push(product);
        }
    }
    products
}

/// Such as `preferred`, `blocked`, `r-blocked` for a reflexive one, or `preferred-2` where there are several columns.
fn type_name(products: &[Product], members: &[bool], is_reflexive: bool) -> Entry {
    let numbers = |is_preferred: bool| {
        let own: Vec<bool> = products
            .iter()
            .zip(members)
            .filter(|(product, _)| product.preferred.is_some() == is_preferred)
            .map(|(_, is_in)| *is_in)
            .collect();
        let listed: String =
            (1..).zip(&own).filter(|(_, is_in)| **is_in).map(|(number, _)| format!("-{number}")).collect();
        (!listed.is_empty()).then(|| if own.iter().all(|is_in| *is_in) { String::new() } else { listed })
    };
    let name = match (numbers(true), numbers(false)) {
        (Some(columns), Some(tables)) if tables.is_empty() => format!("preferred{columns}"),
        (Some(columns), Some(tables)) => format!("preferred{columns}-variant{tables}"),
        (Some(columns), None) => format!("preferred{columns}-only"),
        (None, tables) => format!("blocked{}", tables.unwrap_or_default()),
    };
    format!("{}{name}", if is_reflexive { "r-" } else { "" }).into()
}

pub fn raise(tables: &[Table], comments: &[String], policy: WrittenPolicy, losses: &mut Vec<Loss>) -> Result<Table> {
    let Some(first) = tables.first() else { bail!("there is no table to convert") };
    let is_shared = |row: &&Row| tables.iter().all(|table| table.row(row.entry()).is_some());
    let entries: Vec<&str> = first.entries().filter(is_shared).map(Row::entry).collect();
    if entries.is_empty() {
        bail!("the tables have no entry in common");
    }
    let unshared = tables.iter().flat_map(Table::entries).filter(|row| !is_shared(row));
    losses.extend(Loss::in_rows("the entries that only some of the tables have", unshared));
    let products = products(tables, &entries);
    let (mut meta, ids) = Meta::with_references_of(tables.iter().map(|table| &table.meta));
    let mut types: BTreeMap<Entry, Vec<bool>> = BTreeMap::new();
    let mut rules = Rules::default();
    let mut rows: BTreeMap<Entry, Row> = BTreeMap::new();
    for &entry in &entries {
        // What the tables cite for the entry itself, and for each variant.
        let mut cited: BTreeMap<(bool, Entry), Vec<&Entry>> = BTreeMap::new();
        for (table, ids) in tables.iter().zip(&ids) {
            for mention in
                table.row(entry).into_iter().flat_map(Row::mentions).filter(|mention| !mention.citations.is_empty())
            {
                cited
                    .entry((mention.column == Column::Valid, mention.text.clone()))
                    .or_default()
                    .extend(mention.cited().filter_map(|id| ids.get(id)));
            }
        }
        let cite = |mention: &mut Mention| {
            cited
                .get(&(mention.column == Column::Valid, mention.text.clone()))
                .into_iter()
                .flatten()
                .for_each(|id| mention.cite(id));
        };
        let mut row = Row::of(entry);
        row.set_comment(
            tables
                .iter()
                .filter_map(|table| table.row(entry))
                .map(Row::comment)
                .find(|text| !text.is_empty())
                .unwrap_or(""),
        );
        let choices: Vec<BTreeSet<&str>> = products.iter().map(|product| product.choices(entry)).collect();
        for target in choices.iter().flatten().collect::<BTreeSet<_>>() {
            let members: Vec<bool> = choices.iter().map(|choices| choices.contains(target)).collect();
            // An entry that is in every product constrains nothing, so it needs no reflexive variant.
            if *target != entry || members.contains(&false) {
                let kind = type_name(&products, &members, *target == entry);
                row.others.push(
                    Mention::new(Column::Variants, target)
                        .with_extras(Extras { kind: Some(kind.clone()), ..Extras::default() }),
                );
                types.insert(kind, members);
            }
        }
        row.mentions_mut().for_each(cite);
        // Without a variant of itself, the entry takes what was cited for that.
        if !row.links_to(entry) {
            cited.get(&(false, entry.into())).into_iter().flatten().for_each(|id| row.valid.cite(id));
        }
        rows.insert(entry.into(), row);
    }
    let what = "overlapping sequences: a ruleset takes the longest first and never goes back";
    losses.extend(Loss::in_rows(what, overlapping(&rows)));
    let has_outsiders = add_outsiders(&mut rows, policy.idna);
    let letters: BTreeSet<char> = rows.keys().flat_map(|entry| entry.chars()).collect();
    for row in rows.values_mut().filter(|_| policy.idna == Idna::V2008) {
        if let Some((context, pattern, comment)) =
            idna_rules::context_of(row.entry()).filter(|_| idna_rules::can_fail(row.entry(), &letters))
        {
            rules.define(&context.rule, pattern, &comment);
            row.valid.extras = Some(Arc::new(Extras { context: Some(context), ..Extras::default() }));
        }
    }
    for (name, pattern, comment) in idna_rules::of_labels(&letters).into_iter().filter(|_| policy.idna == Idna::V2008) {
        rules.define(name, pattern, "RFC 5891 section 4.2.3");
        let condition = Some(Context { rule: name.into(), negated: false });
        rules.actions.push(Action { condition, ..Action::new(INVALID, None, comment) });
    }
    for (index, table) in tables.iter().enumerate().filter(|(index, table)| {
        !tables[..*index].iter().any(|other| other.zone_rules.outline() == table.zone_rules.outline())
    }) {
        let renamed =
            |name: &Entry| if index == 0 { name.clone() } else { format!("{name}-table-{}", index + 1).into() };
        rules.patterns.extend(table.zone_rules.patterns.iter().map(|(name, rule)| (renamed(name), rule.clone())));
        let condition = |action: &Action| {
            action.condition.as_ref().map(|condition| Context { rule: renamed(&condition.rule), ..condition.clone() })
        };
        rules.actions.extend(
            table.zone_rules.actions.iter().map(|action| Action { condition: condition(action), ..action.clone() }),
        );
    }
    rules.actions.extend(actions(&products, &types, has_outsiders, policy));
    describe(&mut meta, tables, comments, rows.keys(), losses);
    let mut table = Table::of_rows(&first.name, Model::Actions, rows.into_values());
    (table.meta, table.rules) = (meta, Arc::new(rules));
    Ok(table)
}

/// The sequences that can end inside another one (RFC 7940 section 8.1).
fn overlapping(rows: &BTreeMap<Entry, Row>) -> impl Iterator<Item = &Row> {
    let cuts = |entry: &str| entry.char_indices().skip(1).map(|(at, _)| at).collect::<Vec<_>>();
    let is_unspelled = |rest: &str| rest.chars().any(|c| !rows.contains_key(c.to_string().as_str()));
    let prefixes: BTreeSet<&str> = rows
        .keys()
        .flat_map(|entry| cuts(entry).into_iter().filter(|&at| is_unspelled(&entry[at..])).map(|at| &entry[..at]))
        .collect();
    rows.values().filter(move |row| cuts(row.entry()).into_iter().any(|at| prefixes.contains(&row.entry()[at..])))
}

/// A variant label must be in the repertoire (RFC 7940 section 8.3), so characters that are only ever variants
/// get entries that no registered label may use. Returns whether there are any.
fn add_outsiders(rows: &mut BTreeMap<Entry, Row>, idna: Idna) -> bool {
    let typed = |text: &str, kind: &str| {
        Mention::new(Column::Variants, text).with_extras(Extras { kind: Some(kind.into()), ..Extras::default() })
    };
    let is_usable = |text: &str| match idna {
        Idna::V2008 => text.chars().all(|c| class(c).is_usable()),
        Idna::V2003 => text.chars().all(|c| crate::model::label::idna2003::prohibition(c).is_none()),
    };
    let sequences: Vec<&Entry> = rows.keys().filter(|entry| single(entry).is_none()).collect();
    let mut outsiders: BTreeMap<Entry, Vec<Mention>> = BTreeMap::new();
    for row in rows.values() {
        for link in row.links().filter(|link| !rows.contains_key(&link.text) && is_usable(&link.text)) {
            let missing: Vec<Entry> =
                link.text.chars().map(|c| c.to_string().into()).filter(|c| !rows.contains_key(c)).collect();
            // RFC 8228 section 14 asks for the way back. It would act on labels if a sequence held the character.
            if missing.iter().any(|c| !sequences.iter().any(|sequence| sequence.contains(c.as_str()))) {
                outsiders.entry(link.text.clone()).or_default().push(typed(row.entry(), "blocked"));
            }
            missing.into_iter().for_each(|c| _ = outsiders.entry(c).or_default());
        }
    }
    let has_outsiders = !outsiders.is_empty();
    for (outsider, mut links) in outsiders {
        links.push(typed(&outsider, OUT_OF_REPERTOIRE));
        links.sort_by(|one, other| one.text.cmp(&other.text));
        let mut row = Row { others: links, ..Row::of(&outsider) };
        row.set_comment("not in the repertoire: only a variant");
        rows.insert(outsider, row);
    }
    has_outsiders
}

fn actions(
    products: &[Product],
    types: &BTreeMap<Entry, Vec<bool>>,
    has_outsiders: bool,
    policy: WrittenPolicy,
) -> Vec<Action> {
    let mut actions = Vec::new();
    let mut add = |disposition: &str, quantifier: Quantifier, kinds: Vec<&Entry>, comment: &str| {
        let trigger = (!kinds.is_empty()).then(|| (quantifier, kinds.into_iter().cloned().collect()));
        actions.extend(trigger.map(|trigger| Action::new(disposition, Some(trigger), comment)));
    };
    let outsider = Entry::from(OUT_OF_REPERTOIRE);
    add(
        INVALID,
        Quantifier::Any,
        Vec::from_iter(has_outsiders.then_some(&outsider)),
        "the label holds a character that is only a variant",
    );
    add("valid", Quantifier::All, types.keys().filter(|kind| kind.starts_with("r-")).collect(), "the label itself");
    for (index, product) in products.iter().enumerate() {
        let kinds = types.iter().filter(|(_, members)| members[index]).map(|(kind, _)| kind).collect();
        let (standing, source) = match product.preferred {
            Some(_) => (Standing::Zone, "preferred variants throughout"),
            None => (Standing::Reserved, "character variants throughout"),
        };
        match policy.variants.unwrap_or(standing) {
            Standing::Zone => add("allocatable", Quantifier::All, kinds, &format!("a zone label: {source}")),
            _ => add("blocked", Quantifier::All, kinds, &format!("a reserved label: {source}")),
        }
    }
    let is_always_reserved =
        |index: usize| products[index].preferred.is_none() && types.values().all(|members| members[index]);
    if !(0..products.len()).any(is_always_reserved) {
        add(INVALID, Quantifier::Any, types.keys().collect(), "variants that the procedure never combines");
    }
    // No action for all other labels follows: it would come before the defaults, which give a later type its meaning.
    actions
}

fn describe<'a>(
    meta: &mut Meta,
    tables: &[Table],
    comments: &[String],
    entries: impl Iterator<Item = &'a Entry>,
    losses: &mut Vec<Loss>,
) {
    let first = &tables[0].meta;
    meta.versions.extend(first.versions.first().cloned());
    let mut add = |key: &str, value: String| {
        if !meta.fields.iter().any(|field| field.key == key && field.value == value) {
            meta.fields.push(Field { key: key.into(), value, span: Span::default() });
        }
    };
    let readable = |text: Option<&str>| date::read(text?).date().map(|date| date.to_string());
    readable(first.date()).into_iter().for_each(|date| add("Date", date));
    readable(first.effective_date()).into_iter().for_each(|date| add("Effective Date", date));
    readable(first.value(FieldKind::ValidUntil)).into_iter().for_each(|date| add("Valid Until", date));
    tables.iter().flat_map(|table| table.meta.tags()).for_each(|tag| add("Language", tag.bcp47()));
    first.tlds().for_each(|tld| add("TLD", tld.trim_matches('.').into()));
    let mut version =
        first.value(FieldKind::UnicodeVersion).and_then(UnicodeVersion::parse).unwrap_or(UnicodeVersion(6, 3));
    for c in entries.flat_map(|entry| entry.chars()) {
        if !version.holds(c) {
            version = age(c).unwrap_or(version);
        }
    }
    add("Unicode Version", format!("{version}.0"));
    if let Some(written) = first.date().filter(|written| readable(Some(written)).is_none()) {
        losses.push(Loss::of_detail(format!("the date {written}, which is unclear and stays in the description only")));
    }
    for (index, table) in tables.iter().enumerate() {
        meta.prose.extend((tables.len() > 1).then(|| format!("From table {}:", index + 1)));
        let is_restated = |line: &String| {
            let kind = crate::format::lines::field_in(line).and_then(|field| FieldKind::of(&field.key));
            tables.len() == 1 && matches!(kind, Some(FieldKind::Version | FieldKind::UnicodeVersion))
        };
        meta.prose.extend(
            header_lines(table, if index == 0 { comments } else { &[] }).into_iter().filter(|line| !is_restated(line)),
        );
        let undefined = table.citation_counts().into_keys().any(|id| table.meta.reference(id).is_none());
        losses.extend(
            undefined.then(|| Loss::of_detail(format!("citations of references that {} does not define", table.name))),
        );
    }
}
