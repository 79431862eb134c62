//! Changing a table's rules in `lvt.toml`. A rule is known by what it says, since others may edit the file too.

use std::path::{Path, PathBuf};

use toml_edit::{DocumentMut, InlineTable, TableLike, Value};

use super::config::Config;
use super::locked_config::LockedConfig;
use super::opened::Opened;
use super::toml_list::{EntryList, WrittenEntry, set};
use crate::error::{Error, ErrorKind, Result};
use crate::model::table::ZoneKeys;
use crate::model::table::zone_rules::ZoneRule;
use crate::model::text::transaction::{Notes, Transaction};

/// A change to a table's rules, which are given by their places among those that the user sees.
#[derive(Debug, Clone)]
pub enum ZoneRuleEdit {
    Add(Vec<ZoneKeys>),
    Replace(usize, ZoneKeys),
    Rename(usize, String),
    Remove(usize),
    Swap(usize, usize),
}

/// A rule, and how many equal ones stand before it.
#[derive(Debug, Clone)]
pub struct Identity(ZoneRule, usize);

#[derive(Debug, Clone)]
pub enum RuleOperation {
    /// Before a rule. Without one, or once that is gone, at the end.
    Insert(WrittenEntry, Option<Identity>),
    Remove(Identity),
    SetKeys(Identity, InlineTable),
    Rename(Identity, String),
    Swap(Identity, Identity),
}

fn gone() -> Error {
    Error::new("somebody has changed or removed that rule in lvt.toml, so the file is left as it is")
        .of_kind(ErrorKind::WouldLoseWork)
}

impl Identity {
    fn at(rules: &[ZoneRule], place: usize) -> Result<Self> {
        let rule = rules.get(place).ok_or_else(gone)?;
        Ok(Self(rule.clone(), rules[..place].iter().filter(|other| *other == rule).count()))
    }

    fn place_in(&self, rules: &[ZoneRule]) -> Result<usize> {
        (0..rules.len()).filter(|&place| rules[place] == self.0).nth(self.1).ok_or_else(gone)
    }
}

fn values(keys: &ZoneKeys) -> impl Iterator<Item = (&str, Value)> {
    keys.iter().map(|(key, text)| (*key, Value::from(text)))
}

impl ZoneRuleEdit {
    /// The edit in terms of the rules that `table` was last given.
    pub(super) fn identified(&self, table: &Opened) -> Result<Vec<RuleOperation>> {
        let seen = table.config.entry(&table.path).map_or(&[][..], |entry| &entry.zone_rules.written);
        let rule = |place: &usize| Identity::at(seen, *place);
        Ok(match self {
            Self::Add(added) => {
                added.iter().map(|keys| RuleOperation::Insert(WrittenEntry::of(values(keys)), None)).collect()
            }
            Self::Replace(place, keys) => vec![RuleOperation::SetKeys(rule(place)?, values(keys).collect())],
            Self::Rename(place, name) => vec![RuleOperation::Rename(rule(place)?, name.clone())],
            Self::Remove(place) => vec![RuleOperation::Remove(rule(place)?)],
            Self::Swap(one, other) => vec![RuleOperation::Swap(rule(one)?, rule(other)?)],
        })
    }
}

fn keys_of(entry: &dyn TableLike) -> InlineTable {
    entry.iter().filter_map(|(key, item)| Some((key, item.as_value()?.clone().decorated(" ", "")))).collect()
}

fn rules_in(list: &mut EntryList) -> Result<Vec<ZoneRule>> {
    let mut rules = Vec::new();
    for place in 0..list.count() {
        rules.push(toml::from_str(&keys_of(list.get(place)?).into_table().to_string()).map_err(Error::new)?);
    }
    Ok(rules)
}

impl RuleOperation {
    /// Returns the operation that takes this one back.
    fn apply(&self, list: &mut EntryList) -> Result<Self> {
        let rules = rules_in(list)?;
        let now_at = |list: &mut EntryList, place| Identity::at(&rules_in(list)?, place);
        Ok(match self {
            Self::Insert(entry, next) => {
                let place = next.as_ref().and_then(|next| next.place_in(&rules).ok()).unwrap_or(rules.len());
                list.insert(place, entry.clone());
                Self::Remove(now_at(list, place)?)
            }
            Self::Remove(rule) => {
                let place = rule.place_in(&rules)?;
                Self::Insert(list.take(place), now_at(list, place).ok())
            }
            Self::SetKeys(rule, keys) => {
                let place = rule.place_in(&rules)?;
                let entry = list.get(place)?;
                let before = keys_of(entry);
                before.iter().filter(|(key, _)| !keys.contains_key(key)).for_each(|(key, _)| _ = entry.remove(key));
                keys.iter().for_each(|(key, value)| set(entry, key, value.clone()));
                Self::SetKeys(now_at(list, place)?, before)
            }
            Self::Rename(rule, name) => {
                let mut keys = keys_of(list.get(rule.place_in(&rules)?)?);
                set(&mut keys, "name", name);
                Self::SetKeys(rule.clone(), keys).apply(list)?
            }
            Self::Swap(one, other) => {
                let (one, other) = (one.place_in(&rules)?, other.place_in(&rules)?);
                let (first, second) = (one.min(other), one.max(other));
                if first < second {
                    let (later, earlier) = (list.take(second), list.take(first));
                    list.insert(first, later);
                    list.insert(second, earlier);
                }
                Self::Swap(now_at(list, first)?, now_at(list, second)?)
            }
        })
    }
}

/// Applies `operations` to the rules of the table at `path`. Returns those that take them back.
pub(super) fn apply(
    operations: &[RuleOperation],
    config: &Config,
    path: &Path,
    document: &mut DocumentMut,
) -> Result<Vec<RuleOperation>> {
    let mut tables = EntryList::named(document.as_table_mut(), "table", false)?;
    let known = config.tables.iter().position(|entry| config.same_file(&config.folder.join(&entry.path), path));
    let place = known.unwrap_or_else(|| tables.push(WrittenEntry::of([("path", config.name_of(path).into())])));
    let is_inline = tables.is_inline();
    let mut rules = EntryList::named(tables.get(place)?, "rule", is_inline)?;
    let mut inverse = operations.iter().map(|operation| operation.apply(&mut rules)).collect::<Result<Vec<_>>>()?;
    inverse.reverse();
    Ok(inverse)
}

/// The text of the rules that `inverse` would bring back.
pub(super) fn removed_text(inverse: &[RuleOperation]) -> String {
    let text = |operation: &RuleOperation| match operation {
        RuleOperation::Insert(entry, _) => entry.text(),
        _ => String::new(),
    };
    inverse.iter().map(text).collect()
}

/// What takes a change of a table's rules back.
pub struct RulesUndo {
    table: PathBuf,
    operations: Vec<RuleOperation>,
    /// The file before and after the change. While nobody else changes it, its very layout can be restored.
    before: Vec<u8>,
    after: Vec<u8>,
}

impl RulesUndo {
    /// Carries `operations` out in the `lvt.toml` that governs `table`. They may be those of `undone`.
    pub(super) fn write(table: &Path, operations: &[RuleOperation], undone: Option<&Self>) -> Result<(Self, Notes)> {
        let locked = LockedConfig::governing(table)?;
        let (before, mut inverse) = (locked.content()?, Vec::new());
        let changed = locked.changed(|config, document| {
            inverse = apply(operations, config, table, document)?;
            Ok(removed_text(&inverse))
        })?;
        let after = undone.filter(|undone| undone.after == before).map_or(changed, |undone| undone.before.clone());
        let mut transaction = Transaction::default();
        locked.stage(&after, &mut transaction)?;
        Ok((Self { table: table.into(), operations: inverse, before, after }, transaction.commit()?))
    }

    /// Returns what makes the change again.
    pub(super) fn take_back(self) -> Result<Self> {
        Ok(Self::write(&self.table, &self.operations, Some(&self))?.0)
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::ZoneRuleEdit::{Add, Remove, Rename, Swap};
    use crate::project::workspace::{Direction, FileId, Workspace};

    const SECTIONS: &str = "# ours\n\n[[table]]\npath = 't.txt'\n\n# of a\n[[table.rule]] # beside a\nforbid = ['aa'] # in a\n\n\
                            # of b\n[[table.rule]]\nforbid = ['bb']\n\n[[table]]\npath = 'u.txt'\n";
    const INLINE: &str = "[[table]]\npath = 't.txt'\nrule = [ # ours\n  # of a\n  { forbid = ['aa'] }, # beside a\n  \
                          { forbid = ['bb'] } # beside b\n]\n";

    struct Desk(tempfile::TempDir, Workspace, FileId);

    impl Desk {
        fn with(config: &str) -> Self {
            let (folder, mut workspace) = (tempfile::tempdir().unwrap(), Workspace::default());
            fs::write(folder.path().join("t.txt"), "U+0061\n").unwrap();
            fs::write(folder.path().join("lvt.toml"), config).unwrap();
            let id = workspace.open(&folder.path().join("t.txt")).unwrap();
            Self(folder, workspace, id)
        }

        fn config(&self) -> String {
            fs::read_to_string(self.0.path().join("lvt.toml")).unwrap()
        }

        fn edit_by_hand(&self, from: &str, to: &str) {
            fs::write(self.0.path().join("lvt.toml"), self.config().replacen(from, to, 1)).unwrap();
        }

        fn edit(&mut self, edit: super::ZoneRuleEdit) -> String {
            self.1.edit_zone_rules(self.2, edit, None).map_or_else(|error| error.to_string(), |_| self.config())
        }

        fn undo(&mut self) -> String {
            self.1.undo_or_redo(self.2, Direction::Undo).unwrap();
            self.config()
        }
    }

    #[test]
    fn a_rule_is_found_wherever_it_has_moved() {
        let theirs = "[[table.rule]]\nforbid = ['cc']\n\n# of a";
        let mut desk = Desk::with(SECTIONS);
        desk.edit_by_hand("# of a", theirs);
        let removed = desk.edit(Remove(0));
        assert!(removed.contains("'cc'") && removed.contains("# of b") && !removed.contains(" a\n"), "{removed}");
        desk.edit_by_hand("# ours\n", "# ours\n[[table]]\npath = 'v.txt'\n");
        assert_eq!(
            desk.undo(),
            SECTIONS.replace("# of a", theirs).replace("# ours\n", "# ours\n[[table]]\npath = 'v.txt'\n")
        );
    }

    #[test]
    fn a_rule_that_somebody_has_changed_is_left_alone() {
        let mut desk = Desk::with(SECTIONS);
        desk.edit_by_hand("'aa'", "'aaa'");
        assert!(desk.edit(Rename(0, "x".into())).contains("somebody has changed"));
        assert!(desk.edit(Rename(0, "x".into())).contains("forbid = ['aaa'] # in a\nname = \"x\"\n"));
    }

    #[test]
    fn comments_move_with_their_rules() {
        let swapped = Desk::with(SECTIONS).edit(Swap(0, 1));
        assert!(
            swapped.contains("# of b\n[[table.rule]]\nforbid = ['bb']\n\n# of a\n[[table.rule]] # beside a\n"),
            "{swapped}"
        );
        let mut desk = Desk::with(INLINE);
        let swapped = desk.edit(Swap(0, 1));
        assert!(
            swapped.ends_with(
                "# ours\n  { forbid = ['bb'] }, # beside b\n  # of a\n  { forbid = ['aa'] } # beside a\n]\n"
            ),
            "{swapped}"
        );
        assert_eq!(desk.undo(), INLINE);
        assert!(desk.edit(Remove(0)).ends_with("[ # ours\n  { forbid = ['bb'] } # beside b\n]\n"));
        let added = desk.edit(Add(vec![vec![("refuse", "any".into())]]));
        assert!(added.ends_with("{ forbid = ['bb'] }, # beside b\n  { refuse = \"any\" }\n]\n"), "{added}");
    }
}
