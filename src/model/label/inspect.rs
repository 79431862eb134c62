//! A label's way through IDNA, step by step.

use super::{DOTS, Idna, Label, Refusal, RefusalKind, decode, encode, fake, idna2003, idna2008, prepare};
use crate::model::unicode::display::{glyph, visible};
use crate::model::unicode::properties::is_right_to_left;

pub struct TestResult {
    pub name: &'static str,
    pub rfc: u16,
    pub section: &'static str,
    pub refusal: Option<Refusal>,
}

pub struct Inspection {
    /// The Unicode form that the steps judged.
    subject: String,
    /// The edition whose steps these are.
    idna: Idna,
    pub steps: Vec<TestResult>,
    pub idna2008: Result<Label, Refusal>,
    pub idna2003: Result<Label, Refusal>,
}

/// Runs every step of registration, or of lookup. `pair` is the label's other form, if both were given.
pub fn inspect(input: &str, pair: Option<&str>, lookup: bool, idna: Idna) -> Inspection {
    let mut steps = Vec::new();
    let mut record = |name, section, lookup_section, outcome: Result<(), Refusal>| {
        steps.push(TestResult {
            name,
            rfc: 5891,
            section: if lookup { lookup_section } else { section },
            refusal: outcome.err(),
        });
    };
    // Lookup may map what was typed (section 5.2); registration may not.
    let typed = prepare(input).map(|typed| if lookup { idna2008::map_for_lookup(&typed) } else { typed });
    let decoded = typed.clone().and_then(|typed| Ok(decode(&typed)?.unwrap_or(typed)));
    let typed = typed.unwrap_or_default();
    let is_ace = decoded.as_ref() != Ok(&typed);
    if is_ace {
        record("Decoding", "4.2.1", "5.3", decoded.clone().map(drop));
    }
    let subject = decoded.as_ref().unwrap_or(&typed).clone();
    let ascii = encode(&subject);
    if decoded.is_ok() {
        for test in &idna2008::TESTS {
            record(
                test.name,
                test.section,
                "5.4",
                if lookup { (test.look_up)(&subject) } else { (test.register)(&subject) },
            );
        }
        record("Punycode, at most 63 octets", "4.4", "5.5", ascii.clone().map(drop));
    }
    if let (Ok(ascii), Ok(_)) = (&ascii, &decoded) {
        if is_ace {
            let outcome = if *ascii == typed { Ok(()) } else { Err(fake(&format!("it encodes back to {ascii}"))) };
            record("Encodes back to itself", "4.2.1", "5.3", outcome);
        }
        if let Some(pair) = pair.map(|pair| pair.trim().to_ascii_lowercase()) {
            let expected = if is_ace { &subject } else { ascii };
            let reason =
                format!("the pair does not match: the other form is {}, not {}", visible(expected), visible(&pair));
            record(
                "The pair matches",
                "4.2.1",
                "5.3",
                if *expected == pair { Ok(()) } else { Err(Refusal::new(RefusalKind::Decoding, reason)) },
            );
        }
    }
    let stepwise = match steps.iter().find_map(|step| step.refusal.clone()) {
        Some(refusal) => Err(refusal),
        None => ascii.map(|ascii| Label { unicode: subject.clone(), ascii }),
    };
    let idna2008 = if lookup { stepwise } else { Idna::V2008.parse(input).and(stepwise) };
    let idna2003 = Idna::V2003.parse(input);
    let (subject, steps) = if idna == Idna::V2003 { steps_of_2003(input, &idna2003) } else { (subject, steps) };
    Inspection { subject, idna, steps, idna2008, idna2003 }
}

fn steps_of_2003(input: &str, verdict: &Result<Label, Refusal>) -> (String, Vec<TestResult>) {
    let mapped = idna2003::nameprep(&prepare(input).unwrap_or_default());
    let subject = decode(&mapped).ok().flatten().unwrap_or(mapped);
    let tests = idna2003::TESTS.iter();
    let mut steps: Vec<TestResult> = tests
        .map(|test| TestResult {
            name: test.name,
            rfc: test.rfc,
            section: test.section,
            refusal: (test.run)(&subject).err(),
        })
        .collect();
    let refusal = verdict.clone().err().filter(|_| steps.iter().all(|step| step.refusal.is_none()));
    steps.push(TestResult { name: "Punycode, at most 63 octets", rfc: 3490, section: "4.1", refusal });
    (subject, steps)
}

/// Each label of a full name. Under IDNA2008, one right-to-left label puts them all under RFC 5893's rule.
pub fn inspect_name<'n>(name: &'n str, pair: Option<&str>, lookup: bool, idna: Idna) -> Vec<(&'n str, Inspection)> {
    let labels = name.strip_suffix(DOTS).filter(|rest| !rest.is_empty()).unwrap_or(name).split(DOTS);
    let mut pairs = pair.into_iter().flat_map(|pair| pair.split(DOTS));
    let mut inspections: Vec<_> = labels.map(|label| (label, inspect(label, pairs.next(), lookup, idna))).collect();
    let has_right_to_left = |inspection: &Inspection| inspection.subject.chars().any(is_right_to_left);
    if idna == Idna::V2008 && inspections.iter().any(|(_, inspection)| has_right_to_left(inspection)) {
        for (_, inspection) in inspections.iter_mut().filter(|(_, inspection)| !has_right_to_left(inspection)) {
            let refusal = idna2008::beside_right_to_left(&inspection.subject).err();
            if let Some(refusal) = refusal.clone().filter(|_| inspection.idna2008.is_ok()) {
                inspection.idna2008 = Err(refusal);
            }
            inspection.steps.push(TestResult {
                name: "Beside a right-to-left label",
                rfc: 5893,
                section: "2",
                refusal,
            });
        }
    }
    let octets =
        |(_, inspection): &(&str, Inspection)| inspection.verdict().as_ref().ok().map(|label| label.ascii.len() + 1);
    let length = inspections.iter().map(octets).sum::<Option<usize>>().map_or(0, |with_dots| with_dots - 1);
    if let (true, Some((_, last))) = (length > NAME_OCTETS, inspections.last_mut()) {
        let reason = format!("the name has {length} octets in its ASCII form, and may have at most {NAME_OCTETS}");
        let refusal = Refusal::new(RefusalKind::Length, reason);
        (last.idna2008, last.idna2003) = (Err(refusal.clone()), Err(refusal.clone()));
        last.steps.push(TestResult {
            name: "Length of the whole name",
            rfc: 1035,
            section: "2.3.4",
            refusal: Some(refusal),
        });
    }
    inspections
}

/// The 255 octets of RFC 1035 hold a length before each label, and the root.
const NAME_OCTETS: usize = 253;

impl Inspection {
    /// Takes in one more step, which `test` makes on the Unicode form.
    pub fn add_step(&mut self, name: &'static str, test: impl Fn(&str) -> Result<(), Refusal>) {
        let refusal = test(&self.subject).err();
        for verdict in [&mut self.idna2008, &mut self.idna2003].into_iter().filter(|verdict| verdict.is_ok()) {
            if let Some(refusal) = &refusal {
                *verdict = Err(refusal.clone());
            }
        }
        self.steps.push(TestResult { name, rfc: 5892, section: "2.10", refusal });
    }

    pub fn verdict(&self) -> &Result<Label, Refusal> {
        if self.idna == Idna::V2003 { &self.idna2003 } else { &self.idna2008 }
    }

    /// The inspection in lines for people, each with whether it tells of a failure.
    pub fn account(&self) -> Vec<(bool, String)> {
        let mut lines = Vec::new();
        for TestResult { name, rfc, section, refusal } in &self.steps {
            lines.push((
                refusal.is_some(),
                format!("{} {name} (RFC {rfc} section {section})", if refusal.is_some() { "✖" } else { "✔" }),
            ));
            let Some(refusal) = refusal else { continue };
            let mark = |(index, c): (usize, char)| {
                let shown = glyph(&c.to_string());
                if refusal.position() == Some(index + 1) { format!("[{shown}]") } else { shown }
            };
            lines.extend(refusal.position().map(|_| {
                (true, format!("    {}", self.subject.chars().enumerate().map(mark).collect::<Vec<_>>().join(" ")))
            }));
            lines.push((true, format!("    {refusal}")));
        }
        let mut editions = [(Idna::V2008, &self.idna2008), (Idna::V2003, &self.idna2003)];
        editions.sort_by_key(|(idna, _)| *idna != self.idna);
        let differ = self.idna2008.as_ref().ok() != self.idna2003.as_ref().ok();
        for (idna, result) in editions.into_iter().take(1 + usize::from(differ)) {
            lines.push(match result {
                Ok(label) => (false, format!("{}: {}  {}", idna.name(), glyph(&label.unicode), label.ascii)),
                Err(refusal) => (true, format!("{}: refused: {refusal}", idna.name())),
            });
        }
        lines.extend(
            self.two_step_lookup()
                .map(|outcome| (false, format!("A two-step lookup, which tries both editions, {outcome}"))),
        );
        lines
    }

    /// The names that a two-step lookup queries: each edition's result, once.
    pub fn queries(&self) -> Vec<&str> {
        let mut queries: Vec<&str> =
            [&self.idna2008, &self.idna2003].into_iter().flatten().map(|label| &*label.ascii).collect();
        queries.dedup();
        queries
    }

    /// What an application that honours both editions does, where they disagree.
    fn two_step_lookup(&self) -> Option<String> {
        match (&self.idna2008, &self.idna2003) {
            (Ok(new), Ok(old)) if new != old => Some(format!(
                "queries both {} and {}; if both exist they may have different owners, and the user must choose",
                new.ascii, old.ascii
            )),
            (Ok(only), Err(_)) | (Err(_), Ok(only)) => Some(format!("queries {} alone", only.ascii)),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn inspect(input: &str, pair: Option<&str>, lookup: bool) -> Inspection {
        super::inspect(input, pair, lookup, Idna::V2008)
    }

    #[test]
    fn a_right_to_left_label_binds_the_others() {
        let passes =
            |name, idna| inspect_name(name, None, false, idna).iter().all(|(_, label)| label.verdict().is_ok());
        assert!(passes("1a.example.", Idna::V2008) && passes("a1.שלום", Idna::V2008) && passes("1a.שלום", Idna::V2003));
        assert!(!passes("1a.שלום", Idna::V2008) && !passes("a..b", Idna::V2008));
    }

    #[test]
    fn idna2003_has_the_directions_of_unicode_3_2() {
        // The first was neutral then and is left-to-right now; the second went the other way.
        assert!(Idna::V2003.parse("א\u{2800}א").is_ok() && Idna::V2003.parse("א\u{1885}א").is_err());
    }

    #[test]
    fn lookup_is_looser_than_registration() {
        for label in ["a·b", "-a", "Ａb"] {
            assert!(
                inspect(label, None, false).idna2008.is_err() && inspect(label, None, true).idna2008.is_ok(),
                "{label}"
            );
        }
        for label in ["a\u{200D}b", "☃", "ab--c", "xn--a"] {
            assert!(inspect(label, None, true).idna2008.is_err(), "{label}");
        }
    }

    #[test]
    fn a_pair_must_match() {
        assert!(inspect("faß", Some("XN--FA-HIA"), false).idna2008.is_ok());
        assert!(inspect("xn--fa-hia", Some("faß"), false).idna2008.is_ok());
        assert!(inspect("faß", Some("xn--bcher-kva"), false).idna2008.is_err());
    }

    #[test]
    fn the_editions_can_lead_to_two_names() {
        assert_eq!(inspect("faß", None, true).queries(), ["xn--fa-hia", "fass"]);
        assert_eq!(inspect("bücher", None, true).two_step_lookup(), None);
    }
}
