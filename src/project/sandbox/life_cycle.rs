//! What follows a registration. Activating, transferring and deleting each keep a holder's variants together.

use super::holding::Holding;
use super::store::Store;
use crate::engine::register::{Conflicts, Standing, ZonePolicy};
use crate::error::Result;
use crate::model::label::LabelSet;
use crate::model::unicode::display::{glyph, glyphs};

/// What a holder can do with a package.
#[derive(Debug, Clone)]
pub enum Operation {
    Activate,
    Deactivate,
    Transfer(String),
    /// Also the holder's other packages that are its variants.
    TransferWithVariants(String),
    Delete,
}

/// Done, or the reason why not.
type Outcome = Result<Result<(), String>>;

impl Operation {
    /// What was done, for the user.
    pub fn report(&self, label: &str, holding: &Holding) -> String {
        let (label, package) = (glyph(label), glyph(&holding.label));
        match self {
            Self::Activate => format!("{label} is now in the zone"),
            Self::Deactivate => format!("{label} is now reserved"),
            Self::Transfer(holder) => format!("the package of {package} now belongs to {holder}"),
            Self::TransferWithVariants(holder) => {
                format!("the package of {package}, and those of its variants, now belong to {holder}")
            }
            Self::Delete => {
                format!("the package of {package} is deleted, and the labels that no other name needs are free")
            }
        }
    }
}

/// Whether two packages could not be in two hands.
fn belong_together(one: &Holding, other: &Holding, conflicts: Conflicts) -> bool {
    match conflicts {
        Conflicts::Refuse => one.conflict_with(&other.claim()).is_some(),
        Conflicts::LeaveOut => one.claim().contains(&other.label) || other.claim().contains(&one.label),
    }
}

impl Store<'_> {
    fn others_near(&self, holding: &Holding) -> Result<Vec<Holding>> {
        Ok(self.near(&holding.label)?.into_iter().filter(|other| other.id != holding.id).collect())
    }

    pub(super) fn operate(
        &self,
        holding: &mut Holding,
        label: &str,
        operation: &Operation,
        policy: ZonePolicy,
    ) -> Outcome {
        match operation {
            Operation::Activate => self.activate(holding, label, policy),
            Operation::Deactivate => match holding.deactivate(label) {
                Ok(()) => self.update(holding).map(Ok),
                refused => Ok(refused),
            },
            Operation::Transfer(holder) => self.transfer(holding, holder, false, policy.conflicts),
            Operation::TransferWithVariants(holder) => self.transfer(holding, holder, true, policy.conflicts),
            Operation::Delete => {
                self.delete(holding)?;
                self.hand_down(holding, &holding.sets.all(), policy.conflicts).map(Ok)
            }
        }
    }

    /// A ruleset's label that goes into the zone reserves its own package.
    pub(super) fn activate(&self, holding: &mut Holding, label: &str, policy: ZonePolicy) -> Outcome {
        if let Err(reason) = holding.activate(label, policy) {
            return Ok(Err(reason));
        }
        if let Some(labels) = self.onward(holding, label)? {
            let mut gained = labels.minus(&holding.sets.all());
            for other in self.others_near(holding)? {
                let is_name = |variant: &String| *variant == other.label || other.standing(variant) == Standing::Zone;
                let conflict = match policy.conflicts {
                    _ if other.holder == holding.holder => None,
                    Conflicts::Refuse => other.conflict_with(&labels),
                    Conflicts::LeaveOut => {
                        let names = other.sets.zone.union(&LabelSet::single(&other.label)).intersection(&labels);
                        let name = names.iter().find(is_name);
                        name.map(|name| format!("its variant {} is {}", glyph(&name), other.reason(&name)))
                    }
                };
                if let Some(conflict) = conflict {
                    return Ok(Err(format!("{} is not activated: {conflict}", glyph(label))));
                }
                holding.unheld = holding.unheld.union(&gained.intersection(&other.sets.all()));
                gained = gained.minus(&other.sets.all());
            }
            holding.sets.reserved = holding.sets.reserved.union(&gained);
            let beyond_package = labels.minus(&holding.dispositions.allocatable);
            holding.dispositions.blocked = holding.dispositions.blocked.union(&beyond_package);
        }
        self.update(holding).map(Ok)
    }

    fn transfer(&self, holding: &mut Holding, holder: &str, takes_variants: bool, conflicts: Conflicts) -> Outcome {
        let mut staying = self.others_near(holding)?;
        staying.retain(|other| other.holder == holding.holder && other.holder != holder);
        let mut moving = vec![holding.clone()];
        while let Some(index) =
            staying.iter().position(|other| moving.iter().any(|one| belong_together(one, other, conflicts)))
        {
            moving.push(staying.swap_remove(index));
        }
        if moving.len() > 1 && !takes_variants {
            let (name, others) = (glyph(&holding.label), glyphs(moving[1..].iter().map(|other| &other.label)));
            return Ok(Err(format!(
                "{name} would be parted from {others}, which {} also holds; --with-variants transfers them all",
                holding.holder
            )));
        }
        holding.holder = holder.into();
        moving.into_iter().try_for_each(|moved| self.update(&Holding { holder: holder.into(), ..moved })).map(Ok)
    }

    /// Where conflicts are refused, gives the labels that a deletion has `freed` to the holder's packages that lacked them.
    pub(super) fn hand_down(&self, deleted: &Holding, freed: &LabelSet, conflicts: Conflicts) -> Result<()> {
        if conflicts != Conflicts::Refuse {
            return Ok(());
        }
        let mut freed = freed.clone();
        for mut heir in self.near(&deleted.label)?.into_iter().filter(|other| other.holder == deleted.holder) {
            let inherited = heir.unheld.intersection(&freed);
            if !inherited.is_empty() {
                (heir.sets.reserved, heir.unheld) =
                    (heir.sets.reserved.union(&inherited), heir.unheld.minus(&inherited));
                freed = freed.minus(&inherited);
                self.update(&heir)?;
            }
        }
        Ok(())
    }
}
