//! The labels that a text table makes: products of its preferred variants and of its character variants.

use super::Policy;
use super::split::Segment;
use crate::limits;
use crate::model::label::{Idna, LabelSet, Lattice, TooComplex, idna2003};
use crate::model::table::{Row, Table};
use crate::model::unicode::single;

/// Every label that replaces each step's entry by one of its `choices` (RFC 3743 step 3.2A).
pub fn product<'t, I>(
    segments: &[Segment<'t>],
    idna: Idna,
    choices: impl Fn(&'t Row) -> I,
) -> Result<LabelSet, TooComplex>
where
    I: Iterator<Item = &'t str>,
{
    let is_chain = segments
        .iter()
        .all(|segment| segment.to == segment.from + 1 && choices(segment.row).all(|text| single(text).is_some()));
    if is_chain && idna == Idna::V2008 {
        return Ok(LabelSet::product(segments.iter().map(|segment| choices(segment.row).filter_map(single))));
    }
    let mapped = |text: &str| if idna == Idna::V2003 { idna2003::nameprep(text) } else { text.to_owned() };
    let links: Vec<(&Segment, String)> =
        segments.iter().flat_map(|segment| choices(segment.row).map(move |text| (segment, mapped(text)))).collect();
    let mut lattice = Lattice::default();
    links.iter().for_each(|(segment, text)| lattice.link(segment.from, segment.to, text));
    let end = segments.iter().map(|segment| segment.to).max();
    let labels = lattice.labels(|point| Some(point) == end)?;
    // Normalization can also join one variant to the next, which only whole labels show.
    if idna == Idna::V2003 && labels.alphabet().any(idna2003::joins_previous) && labels.size() <= limits::ENUMERATION {
        return Ok(LabelSet::of(labels.iter().map(|label| idna2003::nameprep(&label)).collect()));
    }
    Ok(labels)
}

/// One set for each column of preferred variants (step 3.2).
pub fn preferred(table: &Table, segments: &[Segment], policy: Policy) -> Result<Vec<LabelSet>, TooComplex> {
    (0..table.preferred_columns()).map(|column| product(segments, policy.idna, |row| row.preferred(column))).collect()
}

/// The product of each entry with its character variants (step 3.3).
pub fn variants<'t>(table: &'t Table, segments: &[Segment<'t>], policy: Policy) -> Result<LabelSet, TooComplex> {
    if policy.transitive {
        return product(segments, policy.idna, |row| table.closure(row.entry()).into_iter());
    }
    product(segments, policy.idna, |row| table.variants(row).map(|mention| mention.text.as_str()).chain([row.entry()]))
}
