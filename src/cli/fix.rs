use std::path::PathBuf;

use serde_json::json;

use super::{Context, Found};
use crate::analysis::check;
use crate::analysis::check::{Rule, Selection};
use crate::error::Result;
use crate::model::unicode::display::counted;
use crate::ops;
use crate::ops::fix::FixedTable;
use crate::project::workspace::{TableEdit, Writes};

/// Apply fixes in place
///
/// Only fixes that cannot be wrong and lose no word apply unasked. The others apply when --rule names them.
#[derive(clap::Args)]
pub struct Arguments {
    /// Tables to fix [default: those in lvt.toml]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Apply this rule's fixes and no others; repeat it for several
    #[arg(long = "rule", value_name = "RULE", value_delimiter = ',')]
    rules: Vec<String>,
    /// Show the edits instead of making them
    #[arg(long)]
    diff: bool,
    /// The reference that the fix for missing-reference cites
    #[arg(long, value_name = "NUMBER")]
    reference: Option<String>,
    /// Also rewrite text tables to their RFC's grammar
    #[arg(long)]
    strict: bool,
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let rules = arguments.rules.iter().map(|name| Rule::named(name)).collect::<Result<_>>()?;
    let selection = Selection { rules, reference: arguments.reference };
    let (mut found, mut reports) = (false, Vec::new());
    let paths = context.workspace.table_paths(&arguments.files)?;
    let mut conclude = |(table, FixedTable { document, fixed, left, errors }), context: &mut Context| {
        if let (false, Some(edit)) = (arguments.diff, TableEdit::of(&table, document.clone())) {
            context.write(Writes::of_edits([edit]))?;
        }
        found |= errors > 0 || arguments.diff && !fixed.is_empty();
        let before = table.document.text();
        let out = &mut context.out;
        if out.is_json() {
            let diff = arguments.diff.then(|| crate::model::text::diff::unified(before, document.text()));
            reports
                .push(json!({ "path": document.name(), "fixed": fixed, "left": left, "errors": errors, "diff": diff }));
        } else if arguments.diff && !fixed.is_empty() {
            out.diff(document.name(), before, document.text());
        } else {
            let done =
                fixed.iter().map(|(rule, count)| format!("{count} {rule}")).reduce(|all, next| all + ", " + &next);
            out.line(&format!(
                "{}: fixed {}; {} left",
                document.name(),
                done.unwrap_or("nothing".into()),
                counted(errors, "error")
            ));
            for (rule, count) in left {
                let reference =
                    if rule == check::rules::missing_reference::RULE.name { " --reference NUMBER" } else { "" };
                out.line(&format!("  {count} more with --rule {rule}{reference}"));
            }
        }
        Ok(())
    };
    // A fix that changes one table's meaning can change what the next one needs.
    let side_by_side = if arguments.diff || selection.rules.is_empty() { paths.len().max(1) } else { 1 };
    for paths in paths.chunks(side_by_side) {
        let results = context.run("Fixing", |workspace, progress| {
            ops::fix::run(workspace, paths, &selection, arguments.strict, progress)
        });
        context.each_result(results, &mut conclude);
    }
    if !reports.is_empty() {
        context.out.json(&json!({ "files": reports }));
    }
    Ok(found)
}
