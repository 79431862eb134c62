//! The sample labels of an open table, besides those in `lvt.toml`.

use rustc_hash::FxHashSet;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct OwnSamples {
    /// On the command line.
    pub given: Vec<String>,
    pub typed: Vec<String>,
    /// Those of an example that the user has removed.
    pub hidden: Vec<String>,
}

impl OwnSamples {
    /// These and the `configured` ones, each once.
    pub fn with<'s>(&'s self, configured: impl Iterator<Item = &'s String>) -> Vec<String> {
        let mut seen = FxHashSet::default();
        let labels =
            self.given.iter().chain(configured.filter(|label| !self.hidden.contains(label))).chain(&self.typed);
        labels.filter(|label| seen.insert(label.as_str())).cloned().collect()
    }
}
