//! Printing what becomes of labels, for `preview` and `zone register`.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use rayon::prelude::*;
use serde::Serialize;
use serde_json::{Value, json};

use super::output::{BAD, BOLD, DIM, GOOD, Out, PLAIN, paint_line};
use crate::label::{Label, Refusal};
use crate::register::{Standing, Variant};
use crate::unicode::display::{counted, glyph, grouped};
use crate::zone::Registration;

/// A package with more candidates than this is printed as it is listed, without being sorted first.
const LARGEST_SORTED: usize = 1_000_000;

/// Labels that are judged one by one to make a count exact.
const JUDGED_FOR_COUNTS: usize = 5_000;

/// Labels of such a package that are printed at a time.
const BATCH: usize = 4096;

#[derive(Serialize)]
struct VariantJson<'a> {
    label: &'a str,
    a_label: Option<&'a str>,
    disposition: &'a str,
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
        let sorted = registration.package.sorted(JUDGED_FOR_COUNTS).ok()?;
        let mut by_disposition: Vec<(String, BigUint)> = Vec::new();
        for (ruling, labels) in &sorted.groups {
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

pub struct Printer {
    pub limit: usize,
    pub idna: crate::label::Idna,
    pub has_ruleset: bool,
    pub printed: usize,
}

impl Printer {
    pub fn new(procedure: &crate::register::Procedure, limit: usize, out: &mut Out) -> Self {
        if out.is_json() {
            out.open_list(&json!({}), "labels");
        }
        let has_ruleset = procedure.tables.iter().any(|table| table.model == crate::table::Model::Actions);
        Self { limit, idna: procedure.policy.idna, has_ruleset, printed: 0 }
    }

    pub fn finish(self, out: &mut Out) {
        out.raw(if out.is_json() { "]}\n" } else { "" });
    }

    pub fn print(&mut self, input: &str, outcome: &Result<Registration, Refusal>, out: &mut Out) {
        if out.is_json() {
            out.separate(self.printed);
        }
        self.printed += 1;
        match outcome {
            Ok(registration) => self.accepted(input, registration, out),
            Err(refusal) if out.is_json() => {
                let mut fields = label_json(input, self.idna.parse(input).ok().as_ref(), Some(refusal));
                (fields["candidates"], fields["complete"], fields["variants"]) = ("0".into(), true.into(), json!([]));
                if self.has_ruleset {
                    fields["disposition"] = "invalid".into();
                }
                out.value(&fields);
            }
            Err(refusal) => out.parts(&[(BOLD, &glyph(input)), (BAD, "  refused"), (PLAIN, &format!(": {refusal}"))]),
        }
    }

    fn accepted(&self, input: &str, registration: &Registration, out: &mut Out) {
        let package = &registration.package;
        let count = package.count();
        let is_streamed = self.limit > LARGEST_SORTED && count > LARGEST_SORTED.into();
        let (listed, is_complete) = if is_streamed {
            (Vec::new(), count <= self.limit.into() && package.is_exact())
        } else {
            package.list(self.limit)
        };
        let mut listed: Vec<Variant> = listed.into_iter().map(|variant| registration.settle(variant)).collect();
        listed.sort_by_key(|variant| variant.standing);
        let counts =
            if is_complete && !is_streamed { Some(Counts::of(&listed)) } else { Counts::unlisted(registration) };
        if out.is_json() {
            let mut fields = label_json(input, Some(&package.label), None);
            (fields["candidates"], fields["exact"], fields["complete"]) =
                (count.to_string().into(), package.is_exact().into(), is_complete.into());
            if let Some(disposition) = package.disposition() {
                fields["disposition"] = disposition.into();
            }
            fields["counts"] = json!(counts.as_ref().map(Counts::as_text));
            fields["counts_exact"] = counts.as_ref().is_some_and(|counts| counts.is_exact).into();
            out.open_list(&fields, "variants");
        } else {
            let tally = |standing: Standing| {
                format!(
                    "{} {}",
                    grouped(listed.iter().filter(|variant| variant.standing == standing).count()),
                    standing.name()
                )
            };
            let summary = match is_complete && !is_streamed {
                true => [Standing::Zone, Standing::Reserved, Standing::Dropped].map(tally).join(", "),
                false => {
                    let bound = if package.is_exact() { "" } else { "at most " };
                    let counts = counts.map_or(String::new(), |counts| format!(": {}", counts.summary()));
                    format!("{bound}{}{counts}", counted(&count, "candidate"))
                }
            };
            out.parts(&[
                (BOLD, &glyph(&package.label.unicode)),
                (DIM, &format!("  {}", package.label.ascii)),
                (PLAIN, &format!("  {summary}")),
            ]);
        }
        print_variants(0, listed, out);
        let mut streamed =
            is_streamed.then(|| package.variants_from(&BigUint::ZERO).take(self.limit)).into_iter().flatten();
        for first in (0..).step_by(BATCH) {
            let batch: Vec<Variant> =
                streamed.by_ref().take(BATCH).map(|variant| registration.settle(variant)).collect();
            if batch.is_empty() || out.is_closed() {
                break;
            }
            print_variants(first, batch, out);
        }
        if out.is_json() {
            out.raw("]}");
        } else if !is_complete {
            out.parts(&[(DIM, "  … there are more; --limit sets how many are listed")]);
        }
    }
}

/// `first` is how many of the package were printed before.
fn print_variants(first: usize, variants: Vec<Variant>, out: &mut Out) {
    let (is_json, is_coloured) = (out.is_json(), out.is_coloured);
    let add = |mut bytes: Vec<u8>, (index, variant): (usize, Variant)| {
        let (label, a_label, disposition) = (&variant.label, variant.a_label.as_deref(), &variant.disposition);
        let reason = variant.reason.as_ref().map(Refusal::to_string);
        if is_json {
            bytes.extend((first + index > 0).then_some(b','));
            // Writing to memory cannot fail.
            let _ = serde_json::to_writer(&mut bytes, &VariantJson { label, a_label, disposition, reason });
            return bytes;
        }
        let (paint, padding) =
            ([GOOD, PLAIN, DIM][variant.standing as usize], &"            "[disposition.len().min(11)..]);
        let remark = reason.as_deref().or(a_label).unwrap_or_default();
        let parts = [
            (PLAIN, "  "),
            (paint, disposition),
            (PLAIN, padding),
            (PLAIN, &glyph(label)),
            (PLAIN, "  "),
            (DIM, remark),
        ];
        paint_line(&parts, is_coloured, &mut bytes);
        bytes
    };
    let pieces: Vec<Vec<u8>> =
        variants.into_par_iter().enumerate().with_min_len(512).with_max_len(1024).fold(Vec::new, add).collect();
    pieces.into_iter().for_each(|piece| out.raw(piece));
}
