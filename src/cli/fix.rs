use std::collections::BTreeMap;
use std::path::PathBuf;

use serde_json::json;

use super::inputs::each_file;
use super::{Context, Found};
use crate::analysis::check::{self, Rule, Selection, Severity};
use crate::error::{Error, Result};
use crate::model::unicode::display::counted;
use crate::project::workspace::Edit;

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
    let result = each_file(&context.files_or_configured(arguments.files)?, |path| {
        let id = context.open_for_change(path)?;
        let opened = context.workspace[id].opened().clone();
        let mut options = check::Options { strict: arguments.strict, ..context.workspace.check_options(&opened)? };
        options.levels.retain(|name, _| selection.rules.iter().all(|rule| rule.name != *name));
        let mut document = opened.document;
        if let Some(id) = selection.reference.as_ref().filter(|id| document.table().meta.reference(id).is_none()) {
            return Err(Error::at(path.display(), format!("the table has no reference {id}")));
        }
        let before = document.text().to_owned();
        let fixed = check::fix_all(&mut document, &options, &selection, &Default::default())
            .map_err(|error| error.within(path.display()))?;
        if !arguments.diff {
            context.change_in_place(id, Edit::Text(document.text().into()))?;
        }
        let remaining = check::check(&document, &options);
        let errors = check::count(&remaining, Severity::Error);
        found |= errors > 0 || arguments.diff && !fixed.is_empty();
        let mut left: BTreeMap<&str, usize> = BTreeMap::new();
        for diagnostic in remaining.iter().filter(|diagnostic| diagnostic.violation.fix.is_some()) {
            *left.entry(diagnostic.rule.name).or_default() += 1;
        }
        let out = &mut context.out;
        if out.is_json() {
            let diff = arguments.diff.then(|| crate::model::text::diff::unified(&before, document.text()));
            reports
                .push(json!({ "path": document.name(), "fixed": fixed, "left": left, "errors": errors, "diff": diff }));
        } else if arguments.diff && !fixed.is_empty() {
            out.diff(document.name(), &before, document.text());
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
    });
    if !reports.is_empty() {
        context.out.json(&json!({ "files": reports }));
    }
    result.map(|()| found)
}
