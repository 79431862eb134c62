//! The registry's choices, written into a table so that whoever reads it gets the same packages.

use crate::model::label::{Idna, idna2003};
use crate::model::table::rules::Standing;
use crate::model::table::{Column, Mention, Model, Row, Table};

#[derive(Debug, Clone, Copy, Default)]
pub struct WrittenPolicy {
    pub idna: Idna,
    pub is_transitive: bool,
    /// What becomes of every variant, where that does not depend on which are preferred.
    pub variants: Option<Standing>,
}

impl WrittenPolicy {
    /// A text table whose rows say what `table` does under this policy.
    pub(super) fn applied(self, table: &Table) -> Table {
        if table.model == Model::Actions || !self.is_transitive && self.idna == Idna::V2008 {
            return table.clone();
        }
        let mapped = |mention: &Mention| match self.idna {
            Idna::V2003 => mention.copied(mention.column, &idna2003::nameprep(&mention.text)),
            Idna::V2008 => mention.clone(),
        };
        let row = |old: &Row| {
            let mut row = Row { others: Vec::new(), ..old.clone() };
            row.add_all(old.links().map(mapped));
            if self.is_transitive {
                let further = table.closure(old.entry()).into_iter().filter(|text| *text != old.entry());
                row.add_all(further.map(|text| mapped(&Mention::new(Column::Variants, text))));
            }
            row
        };
        let mut result = Table::of_rows(&table.name, table.model, table.entries().map(row));
        (result.meta, result.zone_rules) = (table.meta.clone(), table.zone_rules.clone());
        result
    }
}
