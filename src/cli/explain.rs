use serde_json::json;

use super::output::{BOLD, DIM, PLAIN};
use super::{Context, Found};
use crate::analysis::check::{Rule, rules};
use crate::error::Result;

/// Say why a rule matters, with an example; without a rule, list them all
#[derive(clap::Args)]
pub struct Arguments {
    rule: Option<String>,
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let out = &mut context.out;
    let describe = |rule: &Rule| json!({ "rule": rule.name, "severity": rule.severity.name(), "summary": rule.summary, "why": rule.why, "example": rule.example, "fix": rule.fix });
    match arguments.rule.as_deref().map(Rule::named).transpose()? {
        Some(rule) if out.is_json() => out.json(&describe(rule)),
        None if out.is_json() => {
            out.json(&json!({ "rules": rules::ALL.iter().map(|rule| describe(rule)).collect::<Vec<_>>() }))
        }
        Some(rule) => {
            out.parts(&[(BOLD, rule.name)]);
            out.raw(format!("\n{}", rule.explanation()));
        }
        None => {
            for rule in rules::ALL {
                out.parts(&[
                    (BOLD, &format!("{:<24}", rule.name)),
                    (DIM, &format!("{:<9}", rule.severity.name())),
                    (PLAIN, rule.summary),
                ]);
            }
        }
    }
    Ok(false)
}
