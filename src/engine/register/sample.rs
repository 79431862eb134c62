//! Sample labels, and the outcomes that they are expected to keep.

use serde::Deserialize;

use super::Procedure;
use crate::limits;
use crate::model::label::{LabelSet, Refusal};
use crate::model::unicode::display::{glyphs, grouped};

#[derive(Debug, Clone, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Sample {
    pub label: String,
    /// The tables of the registration, by path or language. None means each table on its own.
    #[serde(default)]
    pub tables: Vec<String>,
    pub status: Option<Status>,
    pub zone: Option<Expected>,
    pub reserved: Option<Expected>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Accepted,
    Rejected,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(untagged, expecting = "a count or a list of labels")]
pub enum Expected {
    Count(u64),
    Labels(Vec<String>),
}

impl Expected {
    fn breach(&self, name: &str, actual: &LabelSet) -> Option<String> {
        match self {
            Self::Count(count) => (actual.count() != (*count).into())
                .then(|| format!("should have {} {name} labels, but has {}", grouped(count), grouped(actual.count()))),
            Self::Labels(labels) => {
                let expected = LabelSet::of(labels.clone());
                let sides = [("lacks", expected.minus(actual)), ("gained", actual.minus(&expected))];
                let told = sides
                    .iter()
                    .filter(|(_, set)| !set.is_empty())
                    .map(|(verb, set)| format!("{verb} the {name} labels {}", glyphs(set.iter().take(1000))));
                told.reduce(|one, other| format!("{one}, and {other}"))
            }
        }
    }
}

impl Sample {
    pub fn expects_something(&self) -> bool {
        self.status.is_some() || self.zone.is_some() || self.reserved.is_some()
    }

    /// How the outcome departs from what is expected, completing "the sample …".
    pub fn breach(&self, procedure: &Procedure) -> Option<String> {
        match (procedure.run(&self.label), self.status) {
            (Err(_), Some(Status::Rejected)) => None,
            (Err(refusal), _) => {
                self.expects_something().then(|| format!("should be accepted, but is refused: {refusal}"))
            }
            (Ok(_), Some(Status::Rejected)) => Some("should be refused, but is accepted".into()),
            (Ok(package), _) => {
                let sets = match package.sets(limits::ENUMERATION) {
                    Ok(sets) => sets,
                    Err(too_complex) => return Some(format!("cannot be judged: {}", Refusal::from(too_complex))),
                };
                let expectations = [(&self.zone, "zone", &sets.zone), (&self.reserved, "reserved", &sets.reserved)];
                expectations.into_iter().find_map(|(expected, name, actual)| expected.as_ref()?.breach(name, actual))
            }
        }
    }
}
