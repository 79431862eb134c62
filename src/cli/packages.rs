//! Printing what becomes of labels, for `preview` and `zone register`.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use rayon::prelude::*;
use serde::Serialize;
use serde_json::{Value, json};

use super::json::Lazy;
use super::output::{BAD, BOLD, DIM, GOOD, Out, PLAIN, paint_line};
use crate::engine::register::{Procedure, Standing, Variant};
use crate::model::label::{Idna, Label, Refusal, RefusalKind};
use crate::model::unicode::display::{counted, glyph, grouped};
use crate::project::sandbox::Registration;

/// A package with more candidates than this is printed as it is listed, without being sorted first.
const LARGEST_SORTED: usize = 1_000_000;

/// Labels that are judged one by one to make a count exact.
const JUDGED_FOR_COUNTS: usize = 5_000;

/// Labels of several packages that are held in memory together.
const LISTED_AT_ONCE: usize = 100_000;

/// Labels of such a package that are printed at a time.
const BATCH: usize = 4096;

#[derive(Serialize)]
struct VariantJson {
    label: String,
    a_label: Option<String>,
    disposition: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

/// How many labels of a package have each disposition. Dropped ones are left out.
struct Counts {
    by_disposition: Vec<(String, BigUint)>,
    is_exact: bool,
}

impl Counts {
    fn of(variants: &[Variant]) -> Self {
        let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
        for variant in variants.iter().filter(|variant| variant.standing != Standing::Dropped) {
            *counts.entry(&variant.disposition).or_default() += 1;
        }
        let by_disposition = counts.into_iter().map(|(word, count)| (word.into(), count.into())).collect();
        Self { by_disposition, is_exact: true }
    }

    /// `None` for a package past the limit on complexity.
    fn unlisted(registration: &Registration) -> Option<Self> {
        let package = &registration.package;
        if let Some(held) = registration.held.as_ref().filter(|held| held.is_exact && !package.has_dispositions()) {
            let sets = [(Standing::Zone, &held.zone), (Standing::Reserved, &held.reserved)];
            let counts = sets.map(|(standing, set)| (standing.name().into(), package.listed_of(set.clone()).count()));
            let by_disposition = counts.into_iter().filter(|(_, count)| *count != BigUint::ZERO).collect();
            return Some(Self { by_disposition, is_exact: registration.rivals.is_empty() });
        }
        let sorted = package.sorted(JUDGED_FOR_COUNTS).ok()?;
        let mut by_disposition: Vec<(String, BigUint)> = Vec::new();
        for (ruling, labels) in sorted.groups {
            let labels = registration.package.listed_of(labels);
            if labels.is_empty() {
                continue;
            }
            match by_disposition.iter_mut().find(|(word, _)| word == ruling.name()) {
                Some((_, count)) => *count += labels.count(),
                None => by_disposition.push((ruling.name().into(), labels.count())),
            }
        }
        // What rivals hold is taken out only as labels are listed.
        Some(Self { by_disposition, is_exact: sorted.is_exact && registration.rivals.is_empty() })
    }

    /// Counts can be too large for a JSON number.
    fn as_text(&self) -> BTreeMap<&str, String> {
        self.by_disposition.iter().map(|(word, count)| (word.as_str(), count.to_string())).collect()
    }

    fn summary(&self) -> String {
        let bound = if self.is_exact { "" } else { "at most " };
        let parts = self.by_disposition.iter().map(|(word, count)| format!("{bound}{} {word}", grouped(count)));
        parts.collect::<Vec<_>>().join(", ")
    }
}

/// The fields that `label`, `preview` and `zone register` have in common.
pub fn label_json(input: &str, label: Option<&Label>, refusal: Option<&Refusal>) -> Value {
    json!({
        "input": input,
        "status": if refusal.is_some() { "rejected" } else { "accepted" },
        "u_label": label.map(|label| &label.unicode),
        "a_label": label.map(|label| &label.ascii),
        "reason": refusal.map(Refusal::to_string),
    })
}

/// What the procedure made of one input.
pub struct Judged<'t> {
    pub input: String,
    pub outcome: Result<Registration<'t>, Refusal>,
}

/// How labels and their packages are printed.
#[derive(Clone, Copy)]
pub struct Printer {
    limit: usize,
    idna: Idna,
    has_dispositions: bool,
}

/// The labels of a package that are printed, and what is known of all of them.
struct Listing<'r> {
    /// In batches, since there may be more than memory holds.
    batches: Box<dyn Iterator<Item = Vec<Variant>> + Send + 'r>,
    is_complete: bool,
    /// How many are in the zone, reserved and dropped, if all are at hand.
    standings: Option<[usize; 3]>,
    counts: Option<Counts>,
}

const STANDINGS: [Standing; 3] = [Standing::Zone, Standing::Reserved, Standing::Dropped];

impl<'r> Listing<'r> {
    fn of(registration: &'r Registration, limit: usize) -> Self {
        let package = &registration.package;
        if limit > LARGEST_SORTED && package.count() > LARGEST_SORTED.into() {
            let mut variants =
                package.variants_from(&BigUint::ZERO).take(limit).map(|variant| registration.settle(variant));
            let batches = std::iter::repeat_with(move || Vec::from_iter(variants.by_ref().take(BATCH)));
            let is_complete = package.count() <= limit.into() && package.is_exact();
            let batches = Box::new(batches.take_while(|batch| !batch.is_empty()));
            return Self { batches, is_complete, standings: None, counts: Counts::unlisted(registration) };
        }
        let (listed, is_complete) = package.list(limit);
        let mut listed: Vec<Variant> = listed.into_iter().map(|variant| registration.settle(variant)).collect();
        listed.sort_by_key(|variant| variant.standing);
        let count = |standing| listed.iter().filter(|variant| variant.standing == standing).count();
        let standings = is_complete.then(|| STANDINGS.map(count));
        let counts = if is_complete { Some(Counts::of(&listed)) } else { Counts::unlisted(registration) };
        Self { batches: Box::new([listed].into_iter()), is_complete, standings, counts }
    }
}

#[derive(Serialize)]
struct PackageJson<'a, Variants> {
    #[serde(flatten)]
    label: Value,
    candidates: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    disposition: Option<&'a str>,
    exact: bool,
    complete: bool,
    counts: Option<BTreeMap<&'a str, String>>,
    counts_exact: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    mixed_script: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    activated_in: Option<&'a str>,
    variants: Variants,
}

pub struct JudgedJson<'t>(Printer, Judged<'t>);

impl Serialize for JudgedJson<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(printer, Judged { input, outcome }) = self;
        let registration = match outcome {
            Ok(registration) => registration,
            Err(refusal) => {
                let mut fields = label_json(input, printer.idna.parse(input).ok().as_ref(), Some(refusal));
                (fields["candidates"], fields["complete"], fields["variants"]) = ("0".into(), true.into(), json!([]));
                if printer.has_dispositions {
                    fields["disposition"] =
                        if refusal.kind() == RefusalKind::Disposition { "blocked" } else { "invalid" }.into();
                }
                return fields.serialize(serializer);
            }
        };
        let (package, listing) = (&registration.package, Listing::of(registration, printer.limit));
        let variant_json = |Variant { label, a_label, disposition, reason, .. }| VariantJson {
            label,
            a_label,
            disposition,
            reason: reason.map(|reason| reason.to_string()),
        };
        let fields = PackageJson {
            label: label_json(input, Some(&package.label), None),
            candidates: package.count().to_string(),
            disposition: package.disposition(),
            exact: package.is_exact(),
            complete: listing.is_complete,
            counts: listing.counts.as_ref().map(Counts::as_text),
            counts_exact: listing.counts.as_ref().is_some_and(|counts| counts.is_exact),
            mixed_script: package.mixed_count().map(|count| count.to_string()),
            activated_in: registration.activated_in.as_deref(),
            variants: Lazy::new(listing.batches.flatten().map(variant_json)),
        };
        fields.serialize(serializer)
    }
}

impl Printer {
    pub fn new(procedure: &Procedure, limit: usize) -> Self {
        let has_dispositions = procedure.tables.iter().any(|table| table.has_variant_types());
        Self { limit, idna: procedure.policy.idna, has_dispositions }
    }

    pub fn json(self, judged: Judged) -> JudgedJson {
        JudgedJson(self, judged)
    }

    /// How many labels [`Self::print_all`] may be given at a time, for their listings to fit in memory.
    pub fn most_at_once(self) -> usize {
        (LISTED_AT_ONCE / self.limit.max(1)).max(1)
    }

    pub fn print(self, judged: &Judged, out: &mut Out) {
        self.print_all(std::slice::from_ref(judged), out);
    }

    /// The packages are listed side by side.
    pub fn print_all(self, all: &[Judged], out: &mut Out) {
        let listings: Vec<_> = all
            .par_iter()
            .map(|judged| {
                judged.outcome.as_ref().map(|registration| (registration, Listing::of(registration, self.limit)))
            })
            .collect();
        all.iter().zip(listings).for_each(|(judged, outcome)| Self::print_listed(&judged.input, outcome, out));
    }

    fn print_listed(input: &str, outcome: Result<(&Registration, Listing), &Refusal>, out: &mut Out) {
        let (registration, listing) = match outcome {
            Ok(listed) => listed,
            Err(refusal) => {
                return out.parts(&[(BOLD, &glyph(input)), (BAD, "  refused"), (PLAIN, &format!(": {refusal}"))]);
            }
        };
        let package = &registration.package;
        let summary = match listing.standings {
            Some(counts) => {
                let tallies = counts
                    .iter()
                    .zip(STANDINGS)
                    .map(|(count, standing)| format!("{} {}", grouped(count), standing.name()));
                tallies.collect::<Vec<_>>().join(", ")
            }
            None => {
                let bound = if package.is_exact() { "" } else { "at most " };
                let counts = listing.counts.map_or(String::new(), |counts| format!(": {}", counts.summary()));
                format!("{bound}{}{counts}", counted(package.count(), "candidate"))
            }
        };
        out.parts(&[
            (BOLD, &glyph(&package.label.unicode)),
            (DIM, &format!("  {}", package.label.ascii)),
            (PLAIN, &format!("  {summary}")),
        ]);
        if let Some(earlier) = &registration.activated_in {
            out.line(&format!("  activated as an allocatable variant in the package of {}", glyph(earlier)));
        }
        for batch in listing.batches {
            print_variants(batch, out);
            if out.is_closed() {
                break;
            }
        }
        if let Some(count) = package.mixed_count() {
            out.parts(&[(DIM, &format!("  left out for mixing scripts: {}", counted(count, "candidate")))]);
        }
        if !listing.is_complete {
            out.parts(&[(DIM, "  … there are more; --limit sets how many are listed")]);
        }
    }
}

fn print_variants(variants: Vec<Variant>, out: &mut Out) {
    let is_coloured = out.is_coloured;
    let add = |mut bytes: Vec<u8>, variant: Variant| {
        let paint = match variant.standing {
            Standing::Zone => GOOD,
            Standing::Reserved => PLAIN,
            Standing::Dropped => DIM,
        };
        let padding = &"            "[variant.disposition.len().min(11)..];
        let remark = variant.reason.map(|reason| reason.to_string()).or(variant.a_label).unwrap_or_default();
        let label = glyph(&variant.label);
        let parts = [
            (PLAIN, "  "),
            (paint, &variant.disposition),
            (PLAIN, padding),
            (PLAIN, &label),
            (PLAIN, "  "),
            (DIM, &remark),
        ];
        paint_line(&parts, is_coloured, &mut bytes);
        bytes
    };
    let pieces: Vec<Vec<u8>> =
        variants.into_par_iter().with_min_len(512).with_max_len(1024).fold(Vec::new, add).collect();
    pieces.into_iter().for_each(|piece| out.raw(piece));
}
