//! The labels that a text table makes: products of its preferred variants and of its character variants.

use super::Policy;
use super::split::Segment;
use crate::limits;
use crate::model::label::{Idna, LabelSet, Lattice, TooComplex, idna2003};
use crate::model::table::{Row, Table};
use crate::model::unicode::single;
use rustc_hash::FxHashSet;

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
    if idna == Idna::V2003 && labels.alphabet().any(idna2003::joins_previous) {
        normalized(&labels)
    } else {
        Ok(labels)
    }
}

/// `labels` after Nameprep. It acts on each run of one character and those that can join it, and never across two runs.
fn normalized(labels: &LabelSet) -> Result<LabelSet, TooComplex> {
    let Some(start) = labels.start() else { return Ok(LabelSet::default()) };
    // The point 0 is the start, where a run may begin with any character. Each other point is the state after a run.
    let (mut runs, mut pending, mut seen) = (Vec::new(), vec![(0, start)], FxHashSet::default());
    while let Some((point, state)) = pending.pop() {
        let firsts = labels.edges(state).iter().filter(|(c, _)| point == 0 || !idna2003::joins_previous(*c));
        let mut open = Vec::from_iter(firsts.map(|&(c, next)| (c.to_string(), next)));
        while let Some((run, end)) = open.pop() {
            if runs.len() > limits::PACKAGE_STATES * 10 {
                return Err(TooComplex);
            }
            let joining = labels.edges(end).iter().filter(|(c, _)| idna2003::joins_previous(*c));
            open.extend(joining.map(|&(c, next)| (format!("{run}{c}"), next)));
            runs.push((point, end as usize + 1, idna2003::nameprep(&run)));
            pending.extend(seen.insert(end).then_some((end as usize + 1, end)));
        }
    }
    let mut lattice = Lattice::default();
    runs.iter().for_each(|(from, to, text)| lattice.link(*from, *to, text));
    lattice.labels(|point| labels.accepts(point.checked_sub(1).map_or(start, |state| state as u32)))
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
