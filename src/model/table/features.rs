//! What a table can say, and how it is run. Later layers ask these questions, and never look at the [`Model`].

use super::{Model, Row, Table};

impl Table {
    pub fn preferred_columns(&self) -> u8 {
        match self.model {
            Model::Columns(count) => count,
            Model::Actions => 0,
        }
    }

    /// Whether variants have types, from which actions give dispositions (RFC 7940 section 7).
    /// If not, the column of a variant decides.
    pub fn has_variant_types(&self) -> bool {
        self.model == Model::Actions
    }

    /// Whether the table itself holds contexts, tags and rules. If not, `lvt.toml` holds the rules on its labels.
    pub fn holds_rules(&self) -> bool {
        self.model == Model::Actions
    }

    /// Whether a label is split into the longest entries that fit (RFC 7940 section 8.1). If not, every split counts.
    pub fn prefers_longest_entry(&self) -> bool {
        self.model == Model::Actions
    }

    /// Whether a variant label is dropped unless the entries spell it (RFC 7940 section 8.3, step 1).
    pub fn drops_unspelled_variants(&self) -> bool {
        self.model == Model::Actions
    }

    /// Whether the policy closes the variants transitively and maps them with Nameprep. If not, they count as written.
    pub fn lets_policy_map_variants(&self) -> bool {
        self.model != Model::Actions
    }

    /// Whether a variant can be empty, and so leave its entry out of a label.
    pub fn allows_empty_variants(&self) -> bool {
        self.model == Model::Actions
    }

    /// Whether a schema says how the header and the variants must be written, so that other software refuses a breach.
    pub fn has_schema(&self) -> bool {
        self.model == Model::Actions
    }

    /// Whether a row means the same in both tables.
    pub fn reads_rows_like(&self, other: &Self) -> bool {
        self.model == other.model
    }

    /// An empty table in which the rows of both keep their meaning, if there can be one.
    pub fn for_rows_of_both(&self, other: &Self) -> Option<Self> {
        let model = match [self.model, other.model] {
            [one, another] if one == another => one,
            [Model::Columns(..=1), Model::Columns(..=1)] => Model::Columns(1),
            _ => return None,
        };
        Some(Self::new(&other.name, model, Vec::new()))
    }

    /// A table without a source or rules, which reads `rows` as this one would.
    pub fn holding_only<R: Into<std::sync::Arc<Row>>>(&self, rows: impl IntoIterator<Item = R>) -> Self {
        Self::new(&self.name, self.model, rows.into_iter().map(|row| (0, row.into())).collect())
    }
}
