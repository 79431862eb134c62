use proptest::prelude::*;

use super::*;
use crate::format::Document;
use crate::register::Procedure;
use crate::testing::model::{self, Labels};
use crate::testing::{document, seeded};

fn empty_zone() -> (tempfile::TempDir, Zone) {
    let folder = tempfile::tempdir().unwrap();
    let zone = Zone::open(&folder.path().join("zone.db"), true).unwrap();
    zone.connection.pragma_update(None, "synchronous", "off").unwrap();
    (folder, zone)
}

fn register(zone: &Zone, table: &Document, holder: &str, label: &str) -> bool {
    let mut is_registered = false;
    let procedure = Procedure::new([table.table()], Default::default());
    zone.register(&procedure, holder, &[label], |_, outcome| is_registered = outcome.is_ok()).unwrap();
    is_registered
}

#[test]
fn a_package_of_10_to_the_20_labels_is_held_whole() {
    let (_folder, zone) = empty_zone();
    assert!(register(&zone, &document("81FA;;53F0,6AAF,7C49,98B1\n"), "'; DROP TABLE packages; --", &"臺".repeat(30)));
    let variant = "台颱".repeat(15);
    let holding = zone.look_up(&[&variant]).unwrap().remove(0).unwrap();
    assert_eq!((holding.standing(&variant), &*holding.holder), (Standing::Reserved, "'; DROP TABLE packages; --"));
}

#[test]
fn another_file_is_refused_and_left_alone() {
    let (folder, zone) = empty_zone();
    let refusal = |name: &str| Zone::open(&folder.path().join(name), true).err().unwrap().to_string();
    zone.connection.pragma_update(None, "user_version", 99).unwrap();
    assert!(refusal("zone.db").contains("from a newer lvt"));
    Connection::open(folder.path().join("other.db")).unwrap().execute("CREATE TABLE t (c)", []).unwrap();
    assert!(refusal("other.db").contains("another program's database"));
    std::fs::write(folder.path().join("table.txt"), "U+0061\n".repeat(100)).unwrap();
    assert!(refusal("table.txt").contains("not a zone database"));
    assert_eq!(std::fs::read_to_string(folder.path().join("table.txt")).unwrap(), "U+0061\n".repeat(100));
}

struct Listed {
    label: String,
    holder: String,
    sets: [Labels; 2],
}

proptest! {
    #![proptest_config(seeded(60))]

    /// Registrations are under either of two versions, so earlier packages must stay frozen.
    #[test]
    fn operations_equal_a_model_that_lists_every_label(
        models in model::versions(),
        steps in prop::collection::vec((0..8usize, prop::sample::select(model::labels(2)), "[xyz]"), 1..40),
    ) {
        let ((_folder, zone), labels) = (empty_zone(), model::labels(3));
        let mut packages: Vec<Listed> = Vec::new();
        for (kind, label, holder) in steps {
            let place = |packages: &[Listed], label: &str| {
                (0..packages.len()).flat_map(|index| [(index, 0), (index, 1)]).find(|&(index, set)| packages[index].sets[set].contains(label))
            };
            let held = place(&packages, &label);
            let operation = [Operation::Activate, Operation::Deactivate, Operation::Transfer(holder.clone()), Operation::Delete].get(kind).cloned();
            let is_done = match &operation {
                Some(operation) => zone.operate(&label, operation).unwrap().is_ok(),
                None => register(&zone, &models[kind % 2].document(), &holder, &label),
            };
            let expected = match (operation, held) {
                (None, None) => models[kind % 2].package(&label).map(|mut sets| {
                    sets.iter_mut().for_each(|set| set.retain(|variant| place(&packages, variant).is_none()));
                    packages.push(Listed { label, holder, sets });
                }),
                (Some(Operation::Activate), Some((index, from @ 1))) | (Some(Operation::Deactivate), Some((index, from @ 0))) => {
                    packages[index].sets[from].take(&label).map(|moved| _ = packages[index].sets[1 - from].insert(moved))
                }
                (Some(Operation::Transfer(_)), Some(_)) => held.map(|(index, _)| packages[index].holder = holder),
                (Some(Operation::Delete), Some(_)) => held.map(|(index, _)| drop(packages.remove(index))),
                _ => None,
            };
            prop_assert_eq!(is_done, expected.is_some());
            let holdings = zone.look_up(&Vec::from_iter(labels.iter().map(String::as_str))).unwrap();
            for (label, holding) in labels.iter().zip(holdings) {
                let expected = place(&packages, label).map(|(index, set)| (&packages[index].label, &packages[index].holder, set));
                prop_assert_eq!(holding.as_ref().map(|held| (&held.label, &held.holder, held.standing(label) as usize)), expected, "{}", label);
            }
        }
    }
}
