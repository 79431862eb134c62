//! Judging every registration under the tables, and against their earlier versions.

use std::borrow::Cow;

use rayon::prelude::*;

use super::groups::{SplitSet, groups};
use super::registrations::Registrations;
use super::tables::{Assigned, TableFinder, TableVersions};
use crate::analysis::table::diff::NameJudge;
use crate::engine::prove::Effect;
use crate::engine::register::Procedure;
use crate::engine::version::Version;
use crate::engine::zone::{Zone, ZoneTable};
use crate::error::{Error, Result};
use crate::model::label::{Idna, Label, TooComplex};
use crate::progress::Progress;

/// Registrations between two reports of progress.
const BATCH: usize = 4096;

/// A registration that is refused, or that fares differently than under the baseline.
#[derive(Debug, Clone)]
pub struct Affected {
    /// Its place among the registrations.
    pub index: usize,
    /// The place of the table that it was judged under, if there is one.
    pub table: Option<usize>,
    /// The worst first, each with a label that shows it. Empty if its package is too complex to compare.
    pub effects: Vec<(Effect, String)>,
    /// Why it is refused, if it is.
    pub refusal: Option<String>,
    /// Whether it fared otherwise under the baseline.
    pub is_new: bool,
}

pub struct Impact<'a> {
    pub registrations: &'a Registrations,
    /// The name of each table.
    pub tables: Vec<String>,
    pub has_baseline: bool,
    /// The U-label of each registration, unless it is no valid label.
    pub labels: Vec<Option<Cow<'a, str>>>,
    pub affected: Vec<Affected>,
    pub groups: Vec<SplitSet>,
    /// How many names are under tables that were not asked about.
    pub elsewhere: usize,
    /// Set if some names are under tables that the zone does not have.
    pub unknown: Option<Error>,
}

/// The procedures of one table's versions.
struct Procedures<'a> {
    old: Option<Procedure<'a>>,
    new: Option<Procedure<'a>>,
    /// Set if there are both.
    judge: Option<NameJudge<'a>>,
}

struct RegistrationJudge<'a> {
    versions: Vec<Procedures<'a>>,
    ascii: Option<Procedure<'a>>,
    /// Set if the baseline took plain ASCII names.
    former_ascii: Option<Procedure<'a>>,
    has_baseline: bool,
}

/// Under its own edition of IDNA, which need not be the one that `label` was read by.
fn takes(version: &Option<Procedure>, label: &Label, read_by: Idna) -> bool {
    version.as_ref().is_some_and(|procedure| {
        procedure.registers(label) && (procedure.policy.idna == read_by || procedure.admits(&label.unicode))
    })
}

impl<'a> Procedures<'a> {
    fn of(TableVersions { old, new, .. }: &'a TableVersions) -> Self {
        let judge = old.as_ref().zip(new.as_ref()).map(|(old, new)| NameJudge::new(old.by_ref(), new.by_ref()));
        let [old, new] = [old, new].map(|version| version.as_ref().map(|version| version.procedure()));
        Self { old, new, judge }
    }

    fn may_differ_on(&self, label: &Label) -> bool {
        self.judge.as_ref().is_none_or(|judge| judge.may_differ_on(label))
    }
}

impl Affected {
    pub fn effect_name(&self) -> &'static str {
        self.effects.first().map_or("undecided", |(effect, _)| effect.name())
    }

    fn refused(index: usize, table: Option<usize>, name: &str, reason: String, is_new: bool) -> Self {
        Self { index, table, effects: vec![(Effect::Refused, name.into())], refusal: Some(reason), is_new }
    }
}

impl RegistrationJudge<'_> {
    fn refusal(&self, label: &Label, places: &[usize]) -> String {
        let [place] = places else { return "no table accepts it".into() };
        let Some(procedure) = &self.versions[*place].new else { return "its table is no longer in the zone".into() };
        let refusal = procedure.package_of(label.clone()).map_or_else(Some, |package| package.bar_to_registration());
        refusal.map(|refusal| refusal.to_string()).unwrap_or_default()
    }

    /// Whether the baseline registered a name that today's edition of IDNA refuses.
    fn took(&self, given: &str, places: &[usize]) -> bool {
        let mut former = places.iter().filter_map(|&place| self.versions[place].old.as_ref());
        former.any(|old| old.policy.idna.parse(given).is_ok_and(|label| old.registers(&label)))
    }

    /// Where several tables may be the name's, the one that affects it most counts.
    fn judge(&self, index: usize, label: &Label, places: &[usize], idna: Idna) -> Option<Affected> {
        let as_ascii = self.ascii.as_ref().filter(|ascii| ascii.registers(label));
        let now = places
            .iter()
            .find_map(|&place| Some((place, self.versions[place].new.as_ref().filter(|new| new.registers(label))?)));
        let mut former =
            places.iter().copied().filter(|&place| self.has_baseline && takes(&self.versions[place].old, label, idna));
        let Some(fallback) = now.map(|(_, procedure)| procedure).or(as_ascii) else {
            let earlier = former.next();
            let places = earlier.as_ref().map_or(places, std::slice::from_ref);
            let table = places.first().copied().filter(|_| places.len() == 1);
            return Some(Affected::refused(
                index,
                table,
                &label.unicode,
                self.refusal(label, places),
                earlier.is_some() || takes(&self.former_ascii, label, idna),
            ));
        };
        if !self.has_baseline || !places.iter().any(|&place| self.versions[place].may_differ_on(label)) {
            return None;
        }
        let affected = |table, versions| match NameJudge::effects(label, versions) {
            Ok(effects) if effects.is_empty() => None,
            result => Some(Affected {
                index,
                table,
                effects: result.unwrap_or_else(|TooComplex| Vec::new()),
                refusal: None,
                is_new: true,
            }),
        };
        let mut former = former.peekable();
        if former.peek().is_none() {
            // It was a plain ASCII name, and only one that is named for a table moves under that.
            return affected(
                Some(now?.0),
                [self.former_ascii.as_ref().filter(|ascii| places.len() == 1 && ascii.registers(label))?, fallback],
            );
        }
        let under = |place: usize| {
            let Procedures { old, new, .. } = &self.versions[place];
            affected(Some(place), [old.as_ref()?, new.as_ref().filter(|new| new.registers(label)).unwrap_or(fallback)])
        };
        former.filter_map(under).min_by_key(|affected| affected.effects.first().map(|(effect, _)| *effect))
    }
}

/// The earlier versions as a zone, under the policy of their time.
fn baseline_zone(tables: &[TableVersions]) -> Option<Zone> {
    let member =
        |version: &Version| ZoneTable { path: version.name().into(), version: version.clone(), reference: None };
    let members = Vec::from_iter(tables.iter().filter_map(|table| table.old.as_ref()).map(member));
    let policy = members.first()?.version.policy;
    Some(Zone::new(members, Vec::new(), policy, Vec::new()))
}

impl<'a> Impact<'a> {
    /// `elsewhere` names the zone's tables that are not asked about. Their names count only in groups.
    pub fn of(
        registrations: &'a Registrations,
        zone: &Zone,
        tables: &[TableVersions],
        elsewhere: &[String],
        progress: &Progress,
    ) -> Result<Self> {
        let (finder, policy) = (TableFinder::new(registrations, tables, elsewhere), zone.policy());
        let baseline = baseline_zone(tables);
        let judge = RegistrationJudge {
            versions: tables.par_iter().map(Procedures::of).collect(),
            ascii: zone.procedure().for_plain_ascii(),
            former_ascii: baseline.as_ref().and_then(|zone| zone.procedure().for_plain_ascii()),
            has_baseline: baseline.is_some(),
        };
        let mut labels: Vec<Option<Cow<str>>> = vec![None; registrations.count()];
        progress.reach(0, labels.len());
        let judge_batch = |(batch, labels): (usize, &mut [Option<Cow<'a, str>>])| {
            let mut affected = Vec::new();
            for (index, slot) in (batch * BATCH..).zip(labels.iter_mut()).take_while(|_| !progress.is_cancelled()) {
                let given = registrations.label(index);
                match (policy.idna.parse(given), finder.of(index)) {
                    (Ok(label), assigned) => {
                        if let Assigned::Among(places) = assigned {
                            affected.extend(judge.judge(index, &label, places, policy.idna));
                        }
                        *slot = Some(if label.unicode == given { given.into() } else { label.unicode.into() });
                    }
                    (Err(refusal), Assigned::Among(places)) => affected.push(Affected::refused(
                        index,
                        None,
                        given,
                        refusal.to_string(),
                        judge.took(given, places),
                    )),
                    (Err(_), _) => {}
                }
            }
            progress.advance(labels.len());
            affected
        };
        let affected = labels.par_chunks_mut(BATCH).enumerate().flat_map_iter(judge_batch).collect();
        let groups = groups(registrations, &labels, zone, baseline.as_ref())?;
        let name_of = |table: &TableVersions| Some(table.new.as_ref().or(table.old.as_ref())?.name().to_owned());
        Ok(Self {
            registrations,
            tables: tables.iter().filter_map(name_of).collect(),
            has_baseline: judge.has_baseline,
            labels,
            affected,
            groups,
            elsewhere: finder.having(Assigned::Elsewhere).count(),
            unknown: finder.unknown(),
        })
    }

    /// The U-label of a registration, or what is written if that is none.
    pub fn label(&self, index: usize) -> &str {
        self.labels[index].as_deref().unwrap_or(self.registrations.label(index))
    }

    /// The label, with its TLD where the names are under several.
    pub fn name(&self, index: usize) -> String {
        let label = self.label(index);
        self.registrations.tld(index).map_or_else(|| label.into(), |tld| format!("{label}.{tld}"))
    }

    /// The table that a name was judged under, or else the one that the list gives.
    pub fn table_of<'s>(&'s self, affected: &Affected) -> &'s str {
        affected.table.map_or(self.registrations.table(affected.index), |place| &self.tables[place])
    }

    pub fn is_clear(&self) -> bool {
        self.affected.is_empty() && self.groups.is_empty() && self.unknown.is_none()
    }
}
