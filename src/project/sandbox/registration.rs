//! Registering labels: first come, first served.

use rayon::prelude::*;

use super::store::Store;
use super::{Holding, Sandbox, TableUsed};
use crate::engine::register::Allocation;
use crate::engine::register::{Conflicts, Package, Policy, Procedure, Sets, Standing, Variant};
use crate::error::Result;
use crate::model::label::{Refusal, RefusalKind};
use crate::model::table::rules::ALLOCATABLE;
use crate::model::unicode::display::glyph;

/// A label's package in a zone: registered, or as it would be.
pub struct Registration<'t> {
    pub package: Package<'t>,
    /// The earlier packages that may hold some of its variants.
    pub rivals: Vec<Holding>,
    /// What the holder has. `None` where there is no zone.
    pub held: Option<Sets>,
    /// The holder's earlier package, if the label was an allocatable variant in it and has only been activated.
    pub activated_in: Option<String>,
}

/// Who registers.
#[derive(Clone, Copy)]
pub struct Applicant<'a> {
    pub holder: &'a str,
    /// Whether each label's package takes the place of the holder's present one (RFC 3743 section 3.5).
    pub replaces: bool,
}

impl<'a> Applicant<'a> {
    pub fn new(holder: &'a str) -> Self {
        Self { holder, replaces: false }
    }
}

/// A label that the tables accept, with all that it would get in an empty zone.
struct Application<'t> {
    package: Package<'t>,
    allocation: Allocation,
    is_plain_ascii: bool,
}

/// Labels in one transaction. A bulk load that is killed keeps whole batches.
pub(super) const BATCH: usize = 25_000;

pub(super) fn now() -> String {
    jiff::Timestamp::now().strftime("%Y-%m-%dT%H:%M:%SZ").to_string()
}

fn refusal(reason: String) -> Refusal {
    Refusal::new(RefusalKind::Taken, reason)
}

impl<'t> Registration<'t> {
    pub fn outside_any_zone(package: Package<'t>) -> Self {
        Self { package, rivals: Vec::new(), held: None, activated_in: None }
    }

    /// `variant` as it stands in the zone, once other packages have kept what is theirs.
    pub fn settle(&self, variant: Variant) -> Variant {
        let Some(held) = self.held.as_ref().filter(|_| variant.standing != Standing::Dropped) else { return variant };
        let rival = self.rivals.iter().find(|rival| rival.standing(&variant.label) != Standing::Dropped);
        let (standing, reason) = match (rival, &self.activated_in) {
            (Some(rival), _) => (Standing::Dropped, Some(format!("it is {}", rival.reason(&variant.label)))),
            _ if held.zone.contains(&variant.label) => (Standing::Zone, None),
            (None, Some(earlier)) if !held.reserved.contains(&variant.label) => {
                (Standing::Dropped, Some(format!("the package of {} stays as it was made", glyph(earlier))))
            }
            (None, _) => (Standing::Reserved, None),
        };
        let has_own_word = variant.disposition != variant.standing.name() && standing != Standing::Dropped;
        let disposition = if has_own_word { variant.disposition } else { standing.name().into() };
        Variant { standing, disposition, reason: reason.map(refusal), ..variant }
    }

    /// The packages that hold some of the variants.
    pub fn overlapping(&self) -> Vec<&Holding> {
        self.rivals
            .iter()
            .filter(|rival| !rival.sets.all().intersection(&self.package.candidates()).is_empty())
            .collect()
    }
}

impl<'t> Application<'t> {
    fn new(package: Package<'t>, policy: Policy) -> Result<Self, Refusal> {
        if let Some(refusal) = package.bar_to_registration() {
            return Err(refusal);
        }
        Ok(Self { allocation: Allocation::for_life(&package, policy)?, package, is_plain_ascii: false })
    }

    /// Under the tables, or if they refuse a plain ASCII name that the zone takes, under none.
    fn for_input(input: &str, procedure: &Procedure<'t>) -> Result<Self, Refusal> {
        let under = |procedure: &Procedure<'t>| Self::new(procedure.run(input)?, procedure.policy);
        let as_ascii = || {
            procedure.for_plain_ascii().map(|ascii| under(&ascii).map(|plain| Self { is_plain_ascii: true, ..plain }))
        };
        if procedure.tables.is_empty() {
            return as_ascii().unwrap_or_else(|| Err(refusal("no table was named".into())));
        }
        under(procedure).or_else(|of_tables| as_ascii().and_then(Result::ok).ok_or(of_tables))
    }

    /// Takes out what `rivals` hold, unless that refuses the label. Without a `holder`, all of them are others.
    fn admit(&mut self, rivals: &[Holding], holder: Option<&str>, policy: Policy) -> Result<(), Refusal> {
        let label = &self.package.label.unicode;
        if let Some(rival) = rivals.iter().find(|rival| rival.standing(label) != Standing::Dropped) {
            return Err(refusal(format!("it is {}", rival.reason(label))));
        }
        if policy.zone.conflicts == Conflicts::Refuse {
            let mut others = rivals.iter().filter(|rival| holder != Some(&rival.holder));
            others
                .find_map(|rival| rival.conflict_with(&self.allocation.claim()))
                .map_or(Ok(()), |reason| Err(refusal(reason)))?;
        }
        rivals.iter().for_each(|rival| self.allocation.leave_out(&rival.sets.all()));
        if let Some(most) = policy.zone.max_zone_labels {
            self.allocation.limit_zone(label, most.get());
        }
        Ok(())
    }

    fn granted(self, rivals: Vec<Holding>) -> Registration<'t> {
        Registration { package: self.package, rivals, held: Some(self.allocation.sets), activated_in: None }
    }
}

/// What the registrations of one transaction share.
struct Batch<'a> {
    store: &'a Store<'a>,
    applicant: Applicant<'a>,
    policy: Policy,
    created: String,
    /// The ids of the terms of a name under the tables, and of a plain ASCII name.
    terms: [i64; 2],
}

impl Batch<'_> {
    fn register<'t>(&self, mut application: Application<'t>) -> Result<Result<Registration<'t>, Refusal>> {
        let (Applicant { holder, replaces }, label) = (self.applicant, application.package.label.unicode.clone());
        let mut rivals = self.store.near(&label)?;
        let own = rivals.iter().position(|rival| rival.holder == holder && rival.standing(&label) != Standing::Dropped);
        let mut replaced = None;
        match own {
            Some(place) if replaces => replaced = Some(rivals.remove(place)),
            None if replaces => {
                return Ok(Err(refusal(format!("{holder} has no package with it that could be replaced"))));
            }
            Some(place) if rivals[place].disposition(&label) == Some(ALLOCATABLE) => {
                let mut holding = rivals.remove(place);
                if let Err(reason) = self.store.activate(&mut holding, &label, self.policy.zone)? {
                    return Ok(Err(refusal(reason)));
                }
                let (held, activated_in) = (Some(holding.sets), Some(holding.label));
                return Ok(Ok(Registration { package: application.package, rivals, held, activated_in }));
            }
            _ => {}
        }
        if let Err(refusal) = application.admit(&rivals, Some(holder), self.policy) {
            return Ok(Err(refusal));
        }
        replaced.iter().try_for_each(|holding| self.store.delete(holding))?;
        let terms = self.terms[usize::from(application.is_plain_ascii)];
        self.store.insert(&label, holder, &self.created, terms, &application.allocation)?;
        if let Some(replaced) = replaced {
            let freed = replaced.sets.all().minus(&application.allocation.sets.all());
            self.store.hand_down(&replaced, &freed, self.policy.zone.conflicts)?;
        }
        Ok(Ok(application.granted(rivals)))
    }
}

impl Sandbox {
    /// Registers `inputs` in order. `report` hears of each once it is safely stored.
    pub fn register<'t>(
        &mut self,
        procedure: &Procedure<'t>,
        applicant: Applicant,
        inputs: &[&str],
        mut report: impl FnMut(&str, Result<Registration<'t>, Refusal>),
    ) -> Result<()> {
        let procedure = &Procedure::new(procedure.tables.iter().copied(), self.policy(procedure.policy)?);
        let tables = Vec::from_iter(procedure.tables.iter().map(|table| TableUsed::of(table)));
        for inputs in inputs.chunks(BATCH) {
            let apply = |input: &&str| Application::for_input(input, procedure);
            let applications: Vec<_> = inputs.par_iter().with_min_len(64).map(apply).collect();
            let outcomes = self.write(|store| {
                store.prepare_for(procedure)?;
                let idna = procedure.policy.idna;
                let terms = [store.terms(idna, &tables)?, store.terms(idna, &[])?];
                let batch = Batch { store, applicant, policy: procedure.policy, created: now(), terms };
                let register = |application| match application {
                    Ok(application) => batch.register(application),
                    Err(refusal) => Ok(Err(refusal)),
                };
                applications.into_iter().map(register).collect::<Result<Vec<_>>>()
            })?;
            inputs.iter().zip(outcomes).for_each(|(input, outcome)| report(input, outcome));
        }
        Ok(())
    }

    /// What registering `package` would give a new holder, with the rivals that hold any of its `listed` labels.
    /// Its tables may link characters that the zone's keys keep apart, so each label is looked up.
    pub fn try_out<'t>(&self, package: Package<'t>, listed: &[Variant]) -> Result<Result<Registration<'t>, Refusal>> {
        let labels = Vec::from_iter(listed.iter().map(|variant| variant.label.as_str()));
        let mut rivals = self.read(|store| store.near(&package.label.unicode))?;
        rivals.retain(|rival| !rival.sets.all().intersection(&package.candidates()).is_empty());
        rivals.extend(self.look_up(&labels)?.into_iter().flatten());
        rivals.sort_by_key(|rival| rival.id);
        rivals.dedup_by_key(|rival| rival.id);
        let policy = Policy { zone: self.policy(package.policy())?.zone, ..package.policy() };
        Ok(Application::new(package, policy).and_then(|mut application| {
            application.admit(&rivals, None, policy)?;
            Ok(application.granted(rivals))
        }))
    }
}
