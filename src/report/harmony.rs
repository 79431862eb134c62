//! What the report on the tables of one zone says, whatever its format.

use std::collections::BTreeMap;

use super::section::zone_policy_line;
use super::section::{Page, Section};
use crate::analysis::zone::harmony::{Gap, Harmony, LookAlikes};
use crate::engine::zone::Zone;
use crate::model::unicode::display::{counted, describe_char, glyph, grouped};

/// How many of the tables that make a gap are named.
const NAMED_SOURCES: usize = 4;

/// The line of the entry's row, or for a sequence without a row, that of its first character.
pub fn line_of(gap: &Gap, zone: &Zone) -> Option<usize> {
    zone.members()[gap.table?].version.document.line_near(&gap.entry)
}

/// Why the gap matters, where its variants come from, and what keeps it open.
pub fn details(harmony: &Harmony, gap: &Gap) -> Vec<String> {
    let sources = Vec::from_iter(gap.because().into_iter().map(|place| harmony.sources[place].as_str()));
    let (named, others) = sources.split_at(sources.len().min(NAMED_SOURCES));
    let others = if others.is_empty() { String::new() } else { format!(" and {} more", grouped(others.len())) };
    let obstacle = gap.obstacle().map(|obstacle| format!("variants cannot close it, because {}", obstacle.text()));
    let because = format!("because of the variants in {}{others}", named.join(", "));
    [harmony.consequence(gap), because].into_iter().chain(obstacle).collect()
}

/// What a proof of harmony leaves open, if the zone has letters that look alike and are no variants.
pub fn advice(harmony: &Harmony) -> Option<String> {
    let [first, second] = harmony.look_alikes.first()?.pairs[0].map(|(letter, _)| describe_char(letter));
    Some(format!(
        "Two holders can still get look-alikes such as {first} and {second}, which no table or reference makes variants. \
         To keep them together, give the whole zone a reference that links the scripts, such as ICANN's Common LGR"
    ))
}

fn tell_look_alikes(
    harmony: &Harmony,
    LookAlikes { scripts: [one, other], pairs }: &LookAlikes,
) -> (String, Vec<String>) {
    let listed = pairs.iter().map(|pair| pair.map(|(letter, _)| glyph(&letter.to_string())).join(" "));
    let [first, second] = pairs[0].map(|(letter, _)| letter.to_string());
    let example = harmony.two_holders([&first, &second], pairs[0].map(|(_, table)| table));
    (format!("{one} and {other}: {}", Vec::from_iter(listed).join(", ")), vec![example])
}

/// How many gaps can be closed, and what stands in the way of the others.
pub fn summary(harmony: &Harmony) -> Vec<String> {
    let mut by_obstacle: BTreeMap<Option<String>, usize> = BTreeMap::new();
    for gap in &harmony.gaps {
        *by_obstacle.entry(gap.obstacle().map(|obstacle| obstacle.kind_text())).or_default() += 1;
    }
    let line = |(obstacle, count): (Option<String>, usize)| match obstacle {
        None => format!("Reserved variants close {}", counted(count, "gap")),
        Some(text) => format!("Variants cannot close {}, because {text}", counted(count, "gap")),
    };
    let undecided = harmony.undecided.iter().filter(|_| !harmony.gaps.is_empty());
    let incomplete =
        undecided.map(|undecided| format!("There may be gaps that are not listed, because {}", undecided.text()));
    let reservations = harmony.reservations.iter().map(|text| text.to_string());
    by_obstacle.into_iter().map(line).chain(incomplete).chain(reservations).chain(advice(harmony)).collect()
}

/// What a zone that leaves conflicting variants out would have if it refused such names.
pub fn if_refused(harmony: &Harmony) -> String {
    let open = harmony.gaps.iter().filter(|gap| gap.obstacle().is_some()).count();
    let outcome = match (harmony.is_in_harmony(), harmony.gaps.len()) {
        (Some(true), _) => "the zone would be in harmony".into(),
        (None, _) => "no gap would be found, but neither would a proof".into(),
        (Some(false), count) if open == count => format!("{} would be left", counted(count, "gap")),
        (Some(false), count) => {
            format!(
                "{} would be left, and variants could be tried for {}",
                counted(count, "gap"),
                grouped(count - open)
            )
        }
    };
    format!("With conflicts = \"refuse\", {outcome}")
}

/// What a zone in harmony would have if it took plain ASCII names too.
pub fn if_ascii(harmony: &Harmony) -> String {
    match harmony.gaps.len() {
        0 => "With ascii = true, for a zone that takes plain ASCII names too, there would be no proof".into(),
        count => format!(
            "With ascii = true, for a zone that takes plain ASCII names too, there would be {}",
            counted(count, "gap")
        ),
    }
}

/// `limit` is for the gaps of each table.
pub fn page(harmony: &Harmony, zone: &Zone, limit: usize) -> Page {
    let tell = |gap: &Gap| {
        let place = line_of(gap, zone).map_or(String::new(), |line| format!("line {line}: "));
        (place + &gap.message(), details(harmony, gap))
    };
    let groups = harmony.gaps.chunk_by(|one, next| one.table == next.table);
    let section =
        |group: &[Gap]| Section::of(&format!("Gaps in {}", harmony.table_name(&group[0])), group, limit, tell);
    let references = match harmony.sources.len() - zone.members().len() {
        0 => String::new(),
        count => format!(", with the variants of {}", counted(count, "reference")),
    };
    let look_alikes = Section::of("Scripts with look-alikes, by UTS 39", &harmony.look_alikes, limit, |look_alikes| {
        tell_look_alikes(harmony, look_alikes)
    });
    Page {
        title: format!("{} in one zone{references}", counted(zone.members().len(), "table")),
        verdict: harmony.headline(),
        is_good: harmony.is_in_harmony() == Some(true),
        summary: [summary(harmony), vec![zone_policy_line(zone.policy())]].concat(),
        sections: groups.filter_map(section).chain(look_alikes).collect(),
    }
}
