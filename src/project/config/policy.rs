//! A policy with the keys and the values of `lvt.toml`.

use std::num::NonZeroUsize;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer};

use crate::engine::register::{Activation, Conflicts, Policy, ZonePolicy};
use crate::model::label::Idna;
use crate::model::unicode::age::UnicodeVersion;

fn idna<'de, D: Deserializer<'de>>(input: D) -> Result<Idna, D::Error> {
    let year = toml::Value::deserialize(input)?.to_string();
    Idna::of_year(year.trim_matches('"')).ok_or(D::Error::custom(format!("idna is 2008 or 2003, not {year}")))
}

fn activation<'de, D: Deserializer<'de>>(input: D) -> Result<Activation, D::Error> {
    let name = String::deserialize(input)?;
    Activation::named(&name).ok_or(D::Error::custom(format!("activate is preferred, all or base, not \"{name}\"")))
}

fn unicode_version<'de, D: Deserializer<'de>>(input: D) -> Result<Option<UnicodeVersion>, D::Error> {
    let written = toml::Value::deserialize(input)?.to_string();
    UnicodeVersion::parse_issued(written.trim_matches(['"', '\''])).map(Some).map_err(D::Error::custom)
}

pub fn deserialize<'de, D: Deserializer<'de>>(input: D) -> Result<Policy, D::Error> {
    #[derive(Default, Deserialize)]
    #[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
    struct Written {
        #[serde(deserialize_with = "idna")]
        idna: Idna,
        #[serde(deserialize_with = "activation")]
        activate: Activation,
        transitive: bool,
        #[serde(deserialize_with = "unicode_version")]
        unicode: Option<UnicodeVersion>,
        conflicts: Conflicts,
        ascii: bool,
        max_zone_labels: Option<NonZeroUsize>,
        #[serde(rename = "variant-tlds")]
        _read_apart: serde::de::IgnoredAny,
    }
    let Written { idna, activate, transitive, unicode, conflicts, ascii, max_zone_labels, .. } =
        Written::deserialize(input)?;
    let zone = ZonePolicy { conflicts, takes_ascii: ascii, max_zone_labels };
    Ok(Policy { idna, activate, transitive, unicode, zone })
}

/// The one key under `[policy]` that is no part of a [`Policy`].
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct WithVariantTlds {
    pub policy: VariantTlds,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
pub struct VariantTlds {
    pub variant_tlds: Vec<String>,
}

pub fn to_json(policy: Policy) -> serde_json::Value {
    let mut json = serde_json::json!({
        "idna": if policy.idna == Idna::V2003 { 2003 } else { 2008 },
        "activate": Activation::NAMES[policy.activate as usize],
        "transitive": policy.transitive,
        "conflicts": policy.zone.conflicts.name(),
        "ascii": policy.zone.takes_ascii,
    });
    if let Some(version) = policy.unicode {
        json["unicode"] = version.to_string().into();
    }
    if let Some(most) = policy.zone.max_zone_labels {
        json["max-zone-labels"] = most.get().into();
    }
    json
}
