use serde_json::{Value, json};

use super::inputs::Labels;
use super::output::{BAD, BOLD, GOOD, PLAIN};
use super::packages::label_json;
use super::{Context, Found};
use crate::error::{Result, bail};
use crate::model::label::inspect::{Inspection, TestResult};
use crate::model::label::{Label, Refusal};
use crate::model::unicode::display::glyph;
use crate::ops;

/// Judge labels by IDNA alone, step by step
#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    labels: Labels,
    /// Apply the looser rules of lookup (RFC 5891 section 5)
    #[arg(long)]
    lookup: bool,
    /// The label's other form, U-label or A-label, to check that the two match
    #[arg(long, value_name = "LABEL")]
    pair: Option<String>,
}

fn verdict_json(input: &str, verdict: &Result<Label, Refusal>) -> Value {
    label_json(input, verdict.as_ref().ok(), verdict.as_ref().err())
}

fn inspection_json(input: &str, inspection: &Inspection) -> Value {
    let step = |step: &TestResult| {
        let (reason, position) =
            (step.refusal.as_ref().map(ToString::to_string), step.refusal.as_ref().and_then(Refusal::position));
        json!({ "name": step.name, "rfc": step.rfc, "section": step.section, "reason": reason, "position": position })
    };
    let mut report = verdict_json(input, inspection.verdict());
    report["steps"] = inspection.steps.iter().map(step).collect();
    report["idna2003"] = verdict_json(input, &inspection.idna2003);
    report["queries"] = json!(inspection.queries());
    report
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let policy = context.workspace.policy_here()?;
    arguments.labels.with_names(context, |names, context| {
        if arguments.pair.is_some() && names.len() != 1 {
            bail!("--pair goes with exactly one label");
        }
        let out = &mut context.out;
        let (mut has_refusals, mut reports) = (false, Vec::new());
        for name in names {
            let labels = ops::label::run(name, arguments.pair.as_deref(), arguments.lookup, policy);
            let refused = labels.iter().find(|(_, inspection)| inspection.verdict().is_err());
            has_refusals |= refused.is_some();
            if out.is_json() {
                // The name's own fields are those of the label that decides it.
                let (input, deciding) = refused.unwrap_or(&labels[0]);
                let mut report = inspection_json(input, deciding);
                report["name"] = json!(name);
                report["parts"] =
                    labels.iter().map(|(input, inspection)| verdict_json(input, inspection.verdict())).collect();
                reports.push(report);
                continue;
            }
            let mut headline = |text: &str, is_accepted: bool, lines: Vec<(bool, String)>| {
                out.parts(&[(BOLD, &glyph(text)), if is_accepted { (GOOD, "  accepted") } else { (BAD, "  refused") }]);
                for (is_failure, line) in lines {
                    out.parts(&[(if is_failure { BAD } else { PLAIN }, &format!("  {line}"))]);
                }
            };
            for (input, inspection) in &labels {
                headline(input, inspection.verdict().is_ok(), inspection.account());
            }
            if labels.len() > 1 {
                headline(name, refused.is_none(), Vec::new());
            }
        }
        if out.is_json() {
            out.json(&json!({ "labels": reports }));
        }
        Ok(has_refusals)
    })
}
