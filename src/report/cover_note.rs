//! The letter that goes with a submission.

use crate::analysis::table::audit::Audit;
use crate::analysis::table::diff::{Comparison, Verdict};
use crate::model::text::one_line;
use crate::model::text::without_controls;
use crate::model::unicode::display::counted;
use crate::ops::submit::Enclosures;
use crate::ops::submit::forms::activation;

/// Mail is read at this width.
const WIDTH: usize = 72;

pub struct CoverNote {
    subject: String,
    paragraphs: Vec<String>,
    enclosures: String,
    signature: Vec<String>,
}

fn wrapped(paragraph: &str, indent: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in paragraph.split_whitespace() {
        match lines.last_mut().filter(|line| line.chars().count() + word.chars().count() < WIDTH) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(format!("{indent}{word}")),
        }
    }
    lines.join("\n") + "\n"
}

impl CoverNote {
    pub fn new(enclosures: &Enclosures) -> Self {
        let Enclosures { source, details, number: version, effective, tlds, .. } = enclosures;
        let (tag, subject) = (enclosures.tag.designator(), enclosures.tag.in_words());
        let domains = if tlds.is_empty() { String::new() } else { format!(" for .{}", tlds.join(", .")) };
        let size = counted(source.table().repertoire().count(), "code point");
        let sequences = if source.table().has_sequences() { " or sequences" } else { "" };
        let opening = format!(
            "Please publish the enclosed table of {}{domains} in the Repository of IDN Practices. It is version \
             {version} of our table for {subject}, allows {size}{sequences}, and takes effect on {effective}. {}",
            details.registry,
            activation(source).unwrap_or_default()
        );
        let name = if details.contact == details.email { "" } else { &details.contact };
        let signature = [name, &details.registry, &details.email, &details.phone, &details.url];
        Self {
            subject: format!("Subject: IDN table {tag} version {version}{domains}\n"),
            paragraphs: vec![
                opening,
                format!(
                    "We apply it under this policy: {}; {}.",
                    source.policy.in_words(),
                    source.policy.zone.in_prose()
                ),
            ],
            enclosures: String::new(),
            signature: signature.into_iter().map(one_line).filter(|line| !line.is_empty()).collect(),
        }
    }

    pub fn enclose(&mut self, name: &str, about: &str) {
        self.enclosures += &format!("  {name}\n{}", wrapped(about, "      "));
    }

    /// The checklist has let only a table through that conforms.
    pub fn tell_of_audit(&mut self, audit: &Audit, reference: &str) {
        let mut paragraph = format!("The table is no looser than the reference {reference}");
        paragraph += &match audit.deviations.len() {
            0 => ".".into(),
            count => format!(", but for {} that we stand by:", counted(count, "deviation")),
        };
        self.paragraphs.push(paragraph);
        for alike in audit.deviations.chunk_by(|one, next| one.1 == next.1) {
            let (finding, reason) = &alike[0];
            let others = if alike.len() > 1 { format!(" (and {} like it)", alike.len() - 1) } else { String::new() };
            self.paragraphs.push(format!("- {}{others}. Our reason: {reason}", finding.message()));
        }
    }

    pub fn tell_of_changes(&mut self, comparison: &Comparison, previous: Option<&str>) {
        let replaced = previous.map_or("our previous table".into(), |version| format!("version {version}"));
        let effect = match comparison.verdict {
            Verdict::Compatible => "Every label that the earlier table accepts keeps its variants.",
            Verdict::Incompatible(_) => {
                "Some labels that the earlier table accepts are now refused, or have other variants."
            }
            Verdict::Undecided(_) => "We could not establish whether every label keeps its variants.",
        };
        self.paragraphs.push(format!("It replaces {replaced}, with {}. {effect}", comparison.tally()));
    }

    pub fn text(&self) -> String {
        let body = self.paragraphs.iter().map(|paragraph| wrapped(paragraph, ""));
        let closing =
            [format!("We enclose:\n\n{}", self.enclosures), format!("Kind regards,\n{}\n", self.signature.join("\n"))];
        let parts = [self.subject.clone(), "Dear IANA,\n".into()].into_iter().chain(body).chain(closing);
        without_controls(&Vec::from_iter(parts).join("\n"))
    }
}
