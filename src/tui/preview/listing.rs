//! The current sample's package, a page at a time: first what differs from the baseline, then every label.

use num_bigint::BigUint;

use super::sources::Sources;
use super::summaries::BUDGET;
use crate::analysis::table::diff::outcome::{Outcome, Part};
use crate::engine::register::{Package, Standing, Variant};
use crate::error::Result;
use crate::model::unicode::display::{counted, glyph, grouped};
use crate::project::sandbox::Registration;
use crate::tui::action::Action;
use crate::tui::text::{Text, kind_role};
use crate::tui::theme::Role;
use crate::tui::wording::with_differences;

/// Labels listed of each way in which the package changed.
const MOST_DIFFERENCES: usize = 500;

#[derive(Default)]
pub struct Listing {
    /// A package can have more labels than a machine integer counts.
    position: BigUint,
    pub page: Option<Page>,
    /// Whether variants that mix scripts are left out.
    pub is_single_script: bool,
}

#[derive(Default)]
pub struct Page {
    pub sample: String,
    /// The sample as a U-label, if it is one.
    pub label: String,
    pub first: BigUint,
    pub height: usize,
    pub total: BigUint,
    pub title: Text,
    pub note: Text,
    /// Each line with its label.
    pub lines: Vec<(Text, String)>,
    pub refusal: Option<String>,
    /// The plain sentence of the rule that refuses the sample.
    pub rule: Option<String>,
}

impl Listing {
    pub fn forget(&mut self) {
        self.page.iter_mut().for_each(|page| page.height = 0);
    }

    pub fn row(&self) -> Option<usize> {
        let page = self.page.as_ref().filter(|page| self.position >= page.first)?;
        usize::try_from(&self.position - &page.first).ok()
    }

    pub fn label(&self) -> Option<&str> {
        self.page.as_ref()?.lines.get(self.row()?).map(|(_, label)| label.as_str())
    }

    pub fn point_at(&mut self, row: usize) {
        self.position = self.page.as_ref().map_or(BigUint::ZERO, |page| &page.first + row);
    }

    pub fn step(&mut self, action: Action) {
        let Some(page) = self.page.as_ref().filter(|page| page.total > BigUint::ZERO) else { return };
        let back = |steps: usize| &self.position - self.position.clone().min(steps.into());
        let position = match action {
            Action::Up => back(1),
            Action::PageUp | Action::Left => back(page.height),
            Action::Down => &self.position + 1u8,
            Action::PageDown | Action::Right => &self.position + page.height,
            Action::First => BigUint::ZERO,
            Action::Last => page.total.clone(),
            _ => return,
        };
        self.position = position.min(&page.total - 1u8);
    }
}

fn variant_line(label: &str, variant: Variant, width: usize) -> (Text, String) {
    let role = match variant.standing {
        Standing::Zone => Role::Good,
        Standing::Reserved => Role::Text,
        Standing::Dropped => Role::Dim,
    };
    let remark = variant.reason.map(|reason| reason.to_string()).or(variant.a_label).unwrap_or_default();
    let text =
        Text::of(role, &variant.disposition).padded(width).then(with_differences(label, &variant.label, Role::Text));
    (text.and(Role::Text, "  ").and(Role::Dim, remark), variant.label)
}

impl Sources<'_> {
    /// The line of a changed row that took part in making `label`.
    fn blame(&self, packages: &[&Package], label: &str) -> String {
        let file = self.file;
        let origins = packages.iter().flat_map(|package| package.origins(label)).map(|origin| origin.entry);
        let mut rows = origins.filter_map(|entry| file.table().index_of(entry));
        let changed = rows.find(|&index| file.difference(index).is_some());
        changed.map_or(String::new(), |index| format!("  line {}", file.document().line_of_row(index)))
    }

    fn page(&self, sample: &str, first: BigUint, height: usize, is_single_script: bool) -> Result<Page> {
        let old = self.baseline_procedure().run(sample);
        let new = self.procedure().run(sample).map(|package| package.in_single_script(is_single_script));
        let mut page = Page {
            sample: sample.into(),
            label: self.file.policy().idna.parse(sample).map_or(sample.into(), |label| label.unicode),
            title: Text::of(Role::Strong, glyph(sample)),
            first,
            height,
            ..Page::default()
        };
        let package = match &new {
            Ok(package) => package,
            Err(refusal) => {
                return Ok(Page {
                    refusal: Some(refusal.to_string()),
                    rule: self.procedure().rule_against(sample),
                    ..page
                });
            }
        };
        let parts = old.as_ref().map_or(Vec::new(), |_| Outcome::between(&old, &new, BUDGET).parts());
        let differences: usize = parts.iter().map(|part| part.labels.size().min(MOST_DIFFERENCES)).sum();
        let moved = parts.iter().flat_map(|Part { kind, name, labels }| {
            labels.iter().take(MOST_DIFFERENCES).map(move |label| (kind, name, label))
        });
        let skipped = usize::try_from(&page.first).unwrap_or(usize::MAX).min(differences);
        let sides: Vec<&Package> = [&old, &new].into_iter().flatten().collect();
        for (&kind, name, label) in moved.skip(skipped).take(height) {
            let (sign, role) = (kind.sign(), kind_role(kind));
            let text = Text::of(role, format!("{sign} {name}")).padded(11).then(with_differences(
                &package.label.unicode,
                &label,
                role,
            ));
            page.lines.push((text.and(Role::Dim, self.blame(&sides, &label)), label));
        }
        let listed: Vec<Variant> =
            package.variants_from(&(&page.first - skipped)).take(height - page.lines.len()).collect();
        let registration = match self.zone {
            Some(zone) => zone.try_out(package.clone(), &listed)?,
            None => Ok(Registration::outside_any_zone(package.clone())),
        };
        let registration = match registration {
            Ok(registration) => registration,
            Err(refusal) => return Ok(Page { refusal: Some(refusal.to_string()), lines: Vec::new(), ..page }),
        };
        let width = listed.iter().map(|variant| variant.disposition.len() + 1).fold(11, usize::max);
        page.lines.extend(
            listed.into_iter().map(|variant| variant_line(&package.label.unicode, registration.settle(variant), width)),
        );
        let mixed = package.mixed_count();
        let count = package.count() - mixed.clone().unwrap_or_default();
        page.title =
            Text::of(Role::Strong, glyph(&package.label.unicode)).and(Role::Dim, format!("  {}", package.label.ascii));
        page.note =
            Text::dim(format!("{}{}", if package.is_exact() { "" } else { "at most " }, counted(&count, "label")));
        if let Some(mixed) = mixed {
            page.note = page.note.and(Role::Changed, format!(", {} mixed left out", grouped(mixed)));
        }
        page.total = count + differences;
        Ok(page)
    }
}

impl Listing {
    /// Makes sure that the page around the cursor is worked out. Without the focus, that is the first.
    pub fn turn_to(&mut self, sources: &Sources, sample: &str, height: usize, has_focus: bool) {
        if !has_focus || self.page.as_ref().is_none_or(|page| page.sample != sample) {
            self.position = BigUint::ZERO;
        }
        let first = &self.position / height * height;
        if self
            .page
            .as_ref()
            .is_some_and(|page| (page.sample.as_str(), &page.first, page.height) == (sample, &first, height))
        {
            return;
        }
        let failed = |error: crate::Error| Page {
            sample: sample.into(),
            refusal: Some(error.to_string()),
            height,
            ..Page::default()
        };
        let page = sources.page(sample, first, height, self.is_single_script).unwrap_or_else(failed);
        let is_past_end = page.first > BigUint::ZERO && page.first >= page.total;
        self.page = Some(page).filter(|_| !is_past_end);
        if is_past_end {
            self.turn_to(sources, sample, height, has_focus);
        }
    }
}
