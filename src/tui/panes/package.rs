//! The current sample's package, a page at a time: first what differs from the baseline, then every label.

use num_bigint::BigUint;
use ratatui::layout::Rect;

use super::Pane;
use super::samples::BUDGET;
use crate::compare::outcome::Outcome;
use crate::error::Result;
use crate::register::{Package, Variant};
use crate::tui::action::Action;
use crate::tui::app::App;
use crate::tui::canvas::{Canvas, Hit, after};
use crate::tui::text::Text;
use crate::tui::theme::Role;
use crate::unicode::display::{counted, glyph, grouped};
use crate::zone::Registration;

/// Labels listed of each way in which the package changed.
const MOST_DIFFERENCES: usize = 500;

#[derive(Default)]
pub struct Listing {
    /// A package can have more labels than a machine integer counts.
    position: BigUint,
    page: Option<Page>,
}

#[derive(Default)]
struct Page {
    sample: String,
    first: BigUint,
    height: usize,
    total: BigUint,
    title: Text,
    note: Text,
    /// Each line with its label.
    lines: Vec<(Text, String)>,
    refusal: Option<String>,
}

impl Listing {
    pub fn forget(&mut self) {
        self.page.iter_mut().for_each(|page| page.height = 0);
    }

    fn row(&self) -> Option<usize> {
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

fn variant_line(variant: Variant, width: usize) -> (Text, String) {
    let role = [Role::Good, Role::Text, Role::Dim][variant.standing as usize];
    let remark = variant.reason.map(|reason| reason.to_string()).or(variant.a_label).unwrap_or_default();
    let text = Text::of(role, &variant.disposition).padded(width).and(Role::Text, glyph(&variant.label));
    (text.and(Role::Text, "  ").and(Role::Dim, remark), variant.label)
}

impl App {
    /// The line of a changed row that took part in making `label`.
    fn blame(&self, packages: &[&Package], label: &str) -> String {
        let tab = self.tab();
        let origins = packages.iter().flat_map(|package| package.origins(label)).map(|origin| origin.entry);
        let mut rows = origins.filter_map(|entry| tab.table().index_of(entry));
        let changed = rows.find(|&index| tab.difference(index).is_some());
        changed.map_or(String::new(), |index| format!("  line {}", tab.document().line_of_row(index)))
    }

    fn page(&self, sample: &str, first: BigUint, height: usize) -> Result<Page> {
        let (old, new) = (self.baseline_procedure().run(sample), self.procedure().run(sample));
        let mut page = Page {
            sample: sample.into(),
            title: Text::of(Role::Strong, glyph(sample)),
            first,
            height,
            ..Page::default()
        };
        let package = match &new {
            Ok(package) => package,
            Err(refusal) => return Ok(Page { refusal: Some(refusal.to_string()), ..page }),
        };
        let parts = old.as_ref().map_or(Vec::new(), |_| Outcome::between(&old, &new, BUDGET).parts());
        let differences: usize = parts.iter().map(|part| part.labels.size().min(MOST_DIFFERENCES)).sum();
        let moved = parts.iter().flat_map(|crate::compare::outcome::Part { sign, name, labels }| {
            labels.iter().take(MOST_DIFFERENCES).map(move |label| (sign, name, label))
        });
        let skipped = usize::try_from(&page.first).unwrap_or(usize::MAX).min(differences);
        let sides: Vec<&Package> = [&old, &new].into_iter().flatten().collect();
        for (&sign, name, label) in moved.skip(skipped).take(height) {
            let role = [("+", Role::Added), ("−", Role::Removed)]
                .into_iter()
                .find(|own| own.0 == sign)
                .map_or(Role::Changed, |own| own.1);
            let text = Text::of(role, format!("{sign} {name}")).padded(11).and(role, glyph(&label));
            page.lines.push((text.and(Role::Dim, self.blame(&sides, &label)), label));
        }
        let listed: Vec<Variant> =
            package.variants_from(&(&page.first - skipped)).take(height - page.lines.len()).collect();
        let registration = match &self.zone {
            Some((_, zone)) => zone.try_out(package.clone(), &listed)?,
            None => Ok(Registration { package: package.clone(), rivals: Vec::new() }),
        };
        let registration = match registration {
            Ok(registration) => registration,
            Err(refusal) => return Ok(Page { refusal: Some(refusal.to_string()), lines: Vec::new(), ..page }),
        };
        let width = listed.iter().map(|variant| variant.disposition.len() + 1).fold(11, usize::max);
        page.lines.extend(listed.into_iter().map(|variant| variant_line(registration.settle(variant), width)));
        let count = package.count();
        page.title =
            Text::of(Role::Strong, glyph(&package.label.unicode)).and(Role::Dim, format!("  {}", package.label.ascii));
        page.note =
            Text::dim(format!("{}{}", if package.is_exact() { "" } else { "at most " }, counted(&count, "label")));
        page.total = count + differences;
        Ok(page)
    }

    /// Makes sure that the page around the cursor is worked out.
    pub fn turn_to_page(&mut self, height: u16) {
        let Some(sample) = self.sample().map(String::from) else { return self.package.page = None };
        let (listing, height) = (&mut self.package, usize::from(height).max(1));
        if self.pane != Pane::Package || listing.page.as_ref().is_none_or(|page| page.sample != sample) {
            listing.position = BigUint::ZERO;
        }
        let first = &listing.position / height * height;
        if listing
            .page
            .as_ref()
            .is_some_and(|page| (&page.sample, &page.first, page.height) == (&sample, &first, height))
        {
            return;
        }
        let failed = |error: crate::Error| Page {
            sample: sample.clone(),
            refusal: Some(error.to_string()),
            height,
            ..Page::default()
        };
        let page = self.page(&sample, first, height).unwrap_or_else(failed);
        let is_past_end = page.first > BigUint::ZERO && page.first >= page.total;
        self.package.page = Some(page).filter(|_| !is_past_end);
        if is_past_end {
            self.turn_to_page(height as u16);
        }
    }
}

pub fn draw(canvas: &mut Canvas, area: Rect, app: &App) {
    let (listing, has_focus) = (&app.package, app.pane == Pane::Package);
    canvas.on_click(area, Hit::Pane(Pane::Package));
    let Some(page) = &listing.page else {
        canvas.frame(area, Text::of(Role::Strong, "Package"), Text::default(), has_focus);
        return;
    };
    let pages =
        (page.total > page.height.into()).then(|| format!(", page {}", grouped(&page.first / page.height + 1u8)));
    let note = page.note.clone().and(Role::Dim, pages.unwrap_or_default());
    let inside = canvas.frame(area, page.title.clone(), note, has_focus);
    if let Some(refusal) = &page.refusal {
        let text = match app.tab().samples.is_empty() {
            true => Text::dim(format!("Not a label on its own: {refusal}")),
            false => Text::of(Role::Error, "✖ refused: ").and(Role::Text, refusal),
        };
        canvas.paragraph(after(inside, 1), &[text]);
    }
    for (number, (row, (text, _))) in inside.rows().zip(&page.lines).enumerate() {
        canvas.item(row, text.clone(), has_focus && listing.row() == Some(number), Hit::Item(Pane::Package, number));
    }
}
