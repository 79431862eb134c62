//! Changing a table's rules in `lvt.toml`. A rule is known by what it says, since others may edit the file too.

use std::path::Path;

use toml_edit::{DocumentMut, Value};

use super::opened::Opened;
use crate::error::{Error, ErrorKind, Result};
use crate::model::table::ZoneKeys;
use crate::model::table::zone_rules::ZoneRule;
use crate::project::config::Config;
use crate::project::config::toml_list::{EntryList, WrittenEntry, set};

/// A change to a table's rules, which are given by their places among those that the user sees.
#[derive(Debug, Clone)]
pub enum ZoneRuleEdit {
    Add(Vec<ZoneKeys>),
    Replace(usize, ZoneKeys),
    Rename(usize, String),
    Remove(usize),
    Swap(usize, usize),
}

fn gone() -> Error {
    Error::new("somebody has changed or removed that rule in lvt.toml, so the file is left as it is")
        .of_kind(ErrorKind::WouldLoseWork)
}

/// Where the rule that the user saw at `index` is now. Of equal rules, the first stays the first.
fn find(index: usize, seen: &[ZoneRule], present: &[ZoneRule]) -> Result<usize> {
    let rule = seen.get(index).ok_or_else(gone)?;
    let equal_before = seen[..index].iter().filter(|other| *other == rule).count();
    (0..present.len()).filter(|&index| present[index] == *rule).nth(equal_before).ok_or_else(gone)
}

fn values(keys: &ZoneKeys) -> impl Iterator<Item = (&str, Value)> {
    keys.iter().map(|(key, text)| (*key, Value::from(text)))
}

fn rules_of<'c>(config: &'c Config, table: &Path) -> &'c [ZoneRule] {
    config.entry(table).map_or(&[], |entry| &entry.zone_rules.written)
}

impl ZoneRuleEdit {
    /// `config` is what `document` says. Returns the text of a rule that goes with its comments.
    pub(super) fn apply(&self, table: &Opened, config: &Config, document: &mut DocumentMut) -> Result<String> {
        let path = &table.path;
        let now = |index: &usize| find(*index, rules_of(&table.config, path), rules_of(config, path));
        let mut tables = EntryList::named(document.as_table_mut(), "table", false)?;
        let known = config.tables.iter().position(|entry| config.same_file(&config.folder.join(&entry.path), path));
        let own = known.unwrap_or_else(|| tables.push(WrittenEntry::of([("path", config.name_of(path).into())])));
        let is_inline = tables.is_inline();
        let mut rules = EntryList::named(tables.get(own)?, "rule", is_inline)?;
        match self {
            Self::Add(added) => added.iter().for_each(|keys| _ = rules.push(WrittenEntry::of(values(keys)))),
            Self::Remove(index) => return Ok(rules.take(now(index)?).text()),
            Self::Rename(index, name) => set(rules.get(now(index)?)?, "name", name),
            Self::Replace(index, keys) => {
                let rule = rules.get(now(index)?)?;
                for former in Vec::from_iter(rule.iter().map(|(key, _)| key.to_owned())) {
                    if keys.iter().all(|(key, _)| *key != former) {
                        rule.remove(&former);
                    }
                }
                values(keys).for_each(|(key, value)| set(rule, key, value));
            }
            Self::Swap(one, other) => {
                let (first, second) = (now(one)?.min(now(other)?), now(one)?.max(now(other)?));
                if first < second {
                    let (later, earlier) = (rules.take(second), rules.take(first));
                    rules.insert(first, later);
                    rules.insert(second, earlier);
                }
            }
        }
        Ok(String::new())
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
