//! Registering labels: first come, first served.

use rayon::prelude::*;

use super::{Holding, TableUsed, Zone};
use crate::error::Result;
use crate::label::{Refusal, Stage};
use crate::register::{Package, Procedure, Sets, Standing, Variant};

/// A label's package in a zone: registered, or as it would be.
pub struct Registration<'t> {
    pub package: Package<'t>,
    /// The earlier packages that may hold some of its variants.
    pub rivals: Vec<Holding>,
}

/// Labels in one transaction. A bulk load that is killed keeps whole batches.
const BATCH: usize = 25_000;
/// IDNA is applied again at each look-up, so judging each label's length only makes the counts exact.
const BUDGET: usize = 256;

impl Registration<'_> {
    /// `variant` as it stands once other packages have kept what is theirs.
    pub fn settle(&self, variant: Variant) -> Variant {
        let rival = self.rivals.iter().find(|rival| rival.standing(&variant.label) != Standing::Dropped);
        let Some(rival) = rival.filter(|_| variant.standing != Standing::Dropped) else { return variant };
        let reason = Some(Refusal::new(Stage::Zone, format!("it is {}", rival.reason(&variant.label))));
        Variant { standing: Standing::Dropped, disposition: Standing::Dropped.name().into(), reason, ..variant }
    }

    /// The packages that hold some of the variants.
    pub fn overlapping(&self) -> Vec<&Holding> {
        self.rivals
            .iter()
            .filter(|rival| !rival.sets.all().intersection(&self.package.candidates()).is_empty())
            .collect()
    }
}

fn admit<'t>(package: Package<'t>, rivals: Vec<Holding>) -> Result<Registration<'t>, Refusal> {
    if let Some(refusal) = package.bar_to_registration() {
        return Err(refusal);
    }
    let label = &package.label.unicode;
    match rivals.iter().find(|rival| rival.standing(label) != Standing::Dropped) {
        Some(rival) => Err(Refusal::new(Stage::Zone, format!("it is {}", rival.reason(label)))),
        None => Ok(Registration { package, rivals }),
    }
}

impl Zone {
    /// Registers `inputs` in order. `report` hears of each once it is safely stored.
    pub fn register<'t>(
        &self,
        procedure: &Procedure<'t>,
        holder: &str,
        inputs: &[&str],
        mut report: impl FnMut(&str, Result<Registration<'t>, Refusal>),
    ) -> Result<()> {
        let used = |table: &&crate::table::Table| TableUsed {
            table: table.name.clone(),
            language: table.meta.tags().first().map(|tag| tag.designator()),
            version: table.meta.version().map(String::from),
        };
        let tables: Vec<TableUsed> = procedure.tables.iter().map(used).collect();
        let prepare = |input: &&str| {
            let package = procedure.run(input)?;
            Ok((package.sets(BUDGET)?, package))
        };
        for batch in inputs.chunks(BATCH) {
            let prepared: Vec<_> = if batch.len() < 64 {
                batch.iter().map(prepare).collect()
            } else {
                batch.par_iter().map(prepare).collect()
            };
            let outcomes = self.write(|store| {
                let terms = store.adopt(procedure, &tables)?;
                let created = jiff::Timestamp::now().strftime("%Y-%m-%dT%H:%M:%SZ").to_string();
                let register = |prepared: Result<(Sets, Package<'t>), Refusal>| {
                    let (mut sets, package) = match prepared {
                        Ok(prepared) => prepared,
                        Err(refusal) => return Ok(Err(refusal)),
                    };
                    let rivals = store.near(&package.label.unicode)?;
                    let outcome = admit(package, rivals);
                    if let Ok(Registration { package, rivals }) = &outcome {
                        for taken in rivals.iter().map(|rival| rival.sets.all()) {
                            (sets.zone, sets.reserved) = (sets.zone.minus(&taken), sets.reserved.minus(&taken));
                        }
                        store.insert(&package.label.unicode, holder, &created, terms, &sets)?;
                    }
                    Ok(outcome)
                };
                prepared.into_iter().map(register).collect::<Result<Vec<_>>>()
            })?;
            batch.iter().zip(outcomes).for_each(|(input, outcome)| report(input, outcome));
        }
        Ok(())
    }

    /// What registering `package` would give, with the rivals that hold any of its `listed` labels.
    /// Its tables may link characters that the zone's keys keep apart, so each label is looked up.
    pub fn try_out<'t>(&self, package: Package<'t>, listed: &[Variant]) -> Result<Result<Registration<'t>, Refusal>> {
        let labels: Vec<&str> = [&package.label.unicode]
            .into_iter()
            .chain(listed.iter().map(|variant| &variant.label))
            .map(String::as_str)
            .collect();
        let mut rivals: Vec<Holding> = self.look_up(&labels)?.into_iter().flatten().collect();
        rivals.sort_by_key(|rival| rival.id);
        rivals.dedup_by_key(|rival| rival.id);
        Ok(admit(package, rivals))
    }
}
