//! The files of ICANN's Registry System Testing: read as YAML or JSON, and written as JSON.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{Error as _, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use serde_saphyr::options::DuplicateKeyPolicy;
use serde_saphyr::{Spanned, UserMessageFormatter};

use super::expectation::{Claim, Expectation};
use super::labels::TestLabels;
use crate::engine::prove::examples::{ShortLabels, extended};
use crate::engine::register::{Package, Procedure};
use crate::error::{Error, Result};
use crate::model::label::unchecked_a_label;
use crate::model::table::Row;
use crate::model::unicode::display::hex;
use itertools::Itertools;
use serde::de::IgnoredAny;

const SAFE_TEXTS: usize = 3;

/// `L` is a label, which has its place when it is read.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Labels<L> {
    allocatable_labels: Vec<Allocatable<L>>,
    unallocatable_labels: Vec<L>,
}

#[derive(Serialize)]
struct Allocatable<L> {
    label: L,
    /// The tables of variant TLDs under which it is allocatable too, which one table cannot tell.
    #[serde(rename = "variantTLDAllocatability")]
    tags: Vec<String>,
    variants: Vec<Variant<L>>,
}

/// ICANN's file for the Arabic script repeats the key `variants` within one label. All of them count.
impl<'de, L: Deserialize<'de>> Deserialize<'de> for Allocatable<L> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_map(AllocatableVisitor(PhantomData))
    }
}

struct AllocatableVisitor<L>(PhantomData<L>);

impl<'de, L: Deserialize<'de>> Visitor<'de> for AllocatableVisitor<L> {
    type Value = Allocatable<L>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a label with its variants")
    }

    fn visit_map<M: MapAccess<'de>>(self, mut map: M) -> Result<Self::Value, M::Error> {
        const KEYS: [&str; 4] = ["label", "variantTLDAllocatability", "variants", "remark"];
        let (mut label, mut tags, mut variants) = (None, Vec::new(), Vec::new());
        while let Some(key) = map.next_key::<String>()? {
            match key.as_str() {
                "label" if label.is_some() => return Err(M::Error::duplicate_field("label")),
                "label" => label = Some(map.next_value()?),
                "variantTLDAllocatability" => tags = map.next_value()?,
                "variants" => variants.extend(map.next_value::<Vec<Variant<L>>>()?),
                "remark" => _ = map.next_value::<IgnoredAny>()?,
                other => return Err(M::Error::unknown_field(other, &KEYS)),
            }
        }
        Ok(Allocatable { label: label.ok_or(M::Error::missing_field("label"))?, tags, variants })
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Variant<L> {
    label: L,
    /// Empty for a blocked variant.
    #[serde(rename = "variantTLDAllocatability")]
    tags: Vec<String>,
    #[serde(default, skip_serializing, rename = "remark")]
    _remark: IgnoredAny,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct RstFile {
    tag: String,
    version: String,
    #[serde(rename = "isReferenceLGR")]
    is_reference: bool,
    permitted_variant_policies: Vec<&'static str>,
    epp_safe_code_points: Vec<String>,
    test_labels: Labels<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Given {
    tag: Option<String>,
    test_labels: Labels<Spanned<String>>,
}

/// JSON is YAML too.
pub fn read(name: &str, text: &str) -> Result<Vec<Expectation>> {
    // What lvt writes for Chinese is past the parser's usual limits. Without aliases, a byte makes at most one node.
    let most = text.len().max(1_000) * 2;
    let budget = serde_saphyr::budget! { max_events: most, max_nodes: most };
    let options = serde_saphyr::options! { duplicate_keys: DuplicateKeyPolicy::PassThrough, budget: budget };
    let Given { tag, test_labels } = serde_saphyr::from_str_with_options(text, options).map_err(|error| {
        let place = error.location().map_or(name.into(), |at| format!("{name}:{}:{}", at.line(), at.column()));
        let message = error.without_snippet().render_with_formatter(&UserMessageFormatter);
        Error::at(place, message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause))
    })?;
    let expect = |label: &Spanned<String>, claim| Expectation {
        line: label.referenced.line() as usize,
        label: label.value.clone(),
        claims: vec![claim],
    };
    let mut expectations = Vec::new();
    for Allocatable { label, variants, .. } in &test_labels.allocatable_labels {
        expectations.push(expect(label, Claim::Allocatable));
        for Variant { label: variant, tags, .. } in variants {
            let is_allocatable = tags.iter().any(|own| tag.as_ref().is_none_or(|tag| tag.eq_ignore_ascii_case(own)));
            expectations.push(expect(variant, Claim::Variant { of: label.value.clone(), is_allocatable }));
        }
    }
    expectations.extend(test_labels.unallocatable_labels.iter().map(|label| expect(label, Claim::Unallocatable)));
    Ok(expectations)
}

/// Texts from which a tester can put names together: up to three of them in any order are accepted.
///
/// Those without variants and beyond ASCII come first. Where a letter cannot stand alone, it is a syllable.
fn safe_texts(procedure: &Procedure) -> Vec<String> {
    let (table, mut texts) = (procedure.tables[0], Vec::<String>::new());
    let mut rows = Vec::from_iter(table.repertoire().filter(|row| row.entry().starts_with(char::is_alphabetic)));
    let rank =
        |row: &&Row| (row.valid.context().is_some(), table.other_variants(row).count() > 0, row.entry().is_ascii());
    rows.sort_by_cached_key(rank);
    let hosts = ShortLabels::new(table);
    let is_safe = |texts: &[String]| {
        let letters = Vec::from_iter(texts.iter().map(String::as_str));
        let pairs = extended(texts, &letters);
        texts.iter().chain(&pairs).chain(&extended(&pairs, &letters)).all(|label| procedure.registered(label).is_some())
    };
    for row in rows {
        let joins = |text: &str| {
            let all = Vec::from_iter(texts.iter().cloned().chain([text.to_owned()]));
            (!texts.iter().any(|known| known == text) && is_safe(&all)).then_some(all)
        };
        texts = hosts.find(row.entry(), joins).unwrap_or(texts);
        if texts.len() == SAFE_TEXTS {
            break;
        }
    }
    // A table of one or two letters has only sequences left.
    for sequence in (2..=SAFE_TEXTS)
        .flat_map(|count| Vec::from_iter(texts.iter().map(|text| text.repeat(count))))
        .collect::<Vec<_>>()
    {
        let all = [&texts[..], &[sequence]].concat();
        if texts.len() < SAFE_TEXTS && all.iter().all_unique() && is_safe(&all) {
            texts = all;
        }
    }
    texts
}

fn allocatable(package: &Package, tag: &str, limit: usize) -> Allocatable<String> {
    let listed = package.list(limit).0.into_iter().filter(|variant| variant.label != package.label.unicode);
    let variants = listed.filter_map(|variant| {
        let tags = Vec::from_iter(package.ruling(&variant.label)?.is_zone_label().then(|| tag.to_owned()));
        Some(Variant { label: variant.a_label?, tags, _remark: IgnoredAny })
    });
    Allocatable { label: package.label.ascii.clone(), tags: vec![tag.into()], variants: variants.collect() }
}

impl RstFile {
    pub fn warning(&self) -> Option<String> {
        let count = self.epp_safe_code_points.len();
        (count < SAFE_TEXTS).then(|| {
            format!("ICANN's schema asks for {SAFE_TEXTS} eppSafeCodePoints, and the table gives only {count}")
        })
    }
    /// `procedure` has one table. Up to `limit` labels of each package are listed.
    pub fn of(made: &TestLabels, procedure: &Procedure, tag: &str, limit: usize) -> Self {
        let mut labels = Labels { allocatable_labels: Vec::new(), unallocatable_labels: Vec::new() };
        for test in &made.labels {
            match procedure.run(&test.label).ok().filter(|package| package.bar_to_registration().is_none()) {
                Some(package) => labels.allocatable_labels.push(allocatable(&package, tag, limit)),
                // A system holds no plain ASCII name to a table, so it may well register one.
                None if procedure.policy.idna.parse(&test.label).is_ok_and(|label| label.unicode.is_ascii()) => {}
                None => labels.unallocatable_labels.push(unchecked_a_label(&test.label)),
            }
        }
        let mut variants = labels.allocatable_labels.iter().flat_map(|label| &label.variants);
        let may_allocate = variants.any(|variant| !variant.tags.is_empty()).then_some("mayallocatevar");
        Self {
            tag: tag.into(),
            version: procedure.tables[0].meta.version().unwrap_or("1").into(),
            is_reference: false,
            permitted_variant_policies: may_allocate.into_iter().chain(["allblockvar"]).collect(),
            epp_safe_code_points: safe_texts(procedure).iter().map(|text| hex(text, "U+", " ")).collect(),
            test_labels: labels,
        }
    }
}
