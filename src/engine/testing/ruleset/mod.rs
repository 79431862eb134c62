//! Small random rulesets, with a procedure of their own that shares no code with the engine.

mod enumeration;
mod random;

use std::collections::{BTreeMap, BTreeSet};

pub use enumeration::{Outcome, labels};
pub use random::text;

use super::alphabet::{Alphabet, LETTERS};
use crate::format::Document;
use crate::model::label::Idna;

#[derive(Debug, Clone)]
pub enum Piece {
    Any,
    Start,
    End,
    Text(String),
    Listed(Vec<char>),
    Tagged(String),
    NotTagged(String),
    Either(Box<[Piece; 2]>),
    Repeated(Box<Piece>, usize, Option<usize>),
}

#[derive(Debug, Clone)]
pub enum Rule {
    Whole(Vec<Piece>),
    Around(Vec<Piece>, Vec<Piece>),
}

/// A rule by its index, and whether it must not match.
pub type Condition = Option<(usize, bool)>;

#[derive(Debug, Clone)]
pub struct Mapping {
    pub text: String,
    pub kind: Option<&'static str>,
    pub condition: Condition,
}

#[derive(Debug, Clone, Default)]
pub struct Char {
    pub condition: Condition,
    pub tags: BTreeSet<String>,
    pub mappings: Vec<Mapping>,
}

#[derive(Debug, Clone)]
pub struct Action {
    pub disposition: &'static str,
    pub condition: Condition,
    pub trigger: Option<(&'static str, Vec<&'static str>)>,
}

#[derive(Debug, Clone, Default)]
pub struct Ruleset {
    pub chars: BTreeMap<String, Char>,
    pub rules: Vec<Rule>,
    pub actions: Vec<Action>,
    /// What the names of rules and tags end in.
    pub suffix: &'static str,
    /// What the letters stand for, in the XML and for IDNA.
    pub alphabet: Alphabet,
    pub idna: Idna,
}

impl Ruleset {
    fn hex(&self, text: &str) -> String {
        self.alphabet.spell(text).chars().map(|c| format!("{:04X}", c as u32)).collect::<Vec<_>>().join(" ")
    }

    fn condition_xml(&self, condition: Condition, attribute: &str) -> String {
        let written =
            |(rule, negated)| format!(r#" {}{attribute}="r{rule}{}""#, if negated { "not-" } else { "" }, self.suffix);
        condition.map(written).unwrap_or_default()
    }

    fn piece_xml(&self, piece: &Piece, count: &str) -> String {
        match piece {
            Piece::Any => format!("<any{count}/>"),
            Piece::Start => "<start/>".into(),
            Piece::End => "<end/>".into(),
            Piece::Text(text) => format!(r#"<char cp="{}"{count}/>"#, self.hex(text)),
            Piece::Listed(chars) => format!("<class{count}>{}</class>", self.hex(&String::from_iter(chars))),
            Piece::Tagged(tag) => format!(r#"<class from-tag="{tag}{}"{count}/>"#, self.suffix),
            Piece::NotTagged(tag) => {
                format!(r#"<complement{count}><class from-tag="{tag}{}"/></complement>"#, self.suffix)
            }
            Piece::Either(options) => format!("<choice{count}>{}</choice>", self.pieces_xml(&options[..])),
            Piece::Repeated(piece, min, None) => self.piece_xml(piece, &format!(r#" count="{min}+""#)),
            Piece::Repeated(piece, min, Some(max)) => self.piece_xml(piece, &format!(r#" count="{min}:{max}""#)),
        }
    }

    fn pieces_xml(&self, pieces: &[Piece]) -> String {
        pieces.iter().map(|piece| self.piece_xml(piece, "")).collect()
    }

    pub fn xml(&self) -> String {
        let mut xml = String::from("<lgr xmlns=\"urn:ietf:params:xml:ns:lgr-1.0\"><data>\n");
        for (entry, char) in &self.chars {
            let tags: Vec<String> = char.tags.iter().map(|tag| format!("{tag}{}", self.suffix)).collect();
            let tags = if tags.is_empty() { String::new() } else { format!(r#" tag="{}""#, tags.join(" ")) };
            xml += &format!(r#"<char cp="{}"{tags}{}>"#, self.hex(entry), self.condition_xml(char.condition, "when"));
            for mapping in &char.mappings {
                let kind = mapping.kind.map(|kind| format!(r#" type="{kind}""#)).unwrap_or_default();
                xml += &format!(
                    r#"<var cp="{}"{kind}{}/>"#,
                    self.hex(&mapping.text),
                    self.condition_xml(mapping.condition, "when")
                );
            }
            xml += "</char>\n";
        }
        xml += "</data><rules>\n";
        for (index, rule) in self.rules.iter().enumerate() {
            let look = |name: &str, pieces: &[Piece]| match pieces {
                [] => String::new(),
                _ => format!("<{name}>{}</{name}>", self.pieces_xml(pieces)),
            };
            let body = match rule {
                Rule::Whole(pieces) => self.pieces_xml(pieces),
                Rule::Around(behind, ahead) => look("look-behind", behind) + "<anchor/>" + &look("look-ahead", ahead),
            };
            xml += &format!("<rule name=\"r{index}{}\">{body}</rule>\n", self.suffix);
        }
        for action in &self.actions {
            let trigger = action.trigger.as_ref().map(|(name, kinds)| format!(r#" {name}="{}""#, kinds.join(" ")));
            let condition = self.condition_xml(action.condition, "match");
            xml += &format!("<action disp=\"{}\"{condition}{}/>\n", action.disposition, trigger.unwrap_or_default());
        }
        xml + "</rules></lgr>\n"
    }

    pub fn document(&self) -> Document {
        super::document(&self.xml())
    }
}
