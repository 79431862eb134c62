use std::path::Path;

use serde_json::json;

use super::inputs::Labels;
use super::output::{BAD, BOLD, GOOD, PLAIN};
use super::packages::label_json;
use super::{Context, Found};
use crate::error::{Result, bail};
use crate::label::Idna;
use crate::label::inspect::inspect;
use crate::unicode::display::glyph;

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

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let config = context.workspace.config(Path::new("."))?;
    let idna = context.workspace.overrides.policy(&config).idna;
    arguments.labels.with(context, |labels, context| {
        if arguments.pair.is_some() && labels.len() != 1 {
            bail!("--pair goes with exactly one label");
        }
        let out = &mut context.out;
        let (mut has_refusals, mut reports) = (false, Vec::new());
        for input in labels {
            let inspection = inspect(input, arguments.pair.as_deref(), arguments.lookup);
            let verdict = if idna == Idna::V2003 { &inspection.idna2003 } else { &inspection.idna2008 };
            has_refusals |= verdict.is_err();
            if out.is_json() {
                let describe = |result: &Result<_, _>| label_json(input, result.as_ref().ok(), result.as_ref().err());
                let step = |step: &crate::label::inspect::Step| {
                    let refusal = step.refusal.as_ref();
                    json!({ "name": step.name, "section": step.section, "reason": refusal.map(ToString::to_string), "position": refusal.and_then(|refusal| refusal.position()) })
                };
                let mut report = describe(verdict);
                report["steps"] = inspection.steps.iter().map(step).collect();
                (report["idna2003"], report["queries"]) = (describe(&inspection.idna2003), json!(inspection.queries()));
                reports.push(report);
                continue;
            }
            out.parts(&[(BOLD, &glyph(input)), if verdict.is_ok() { (GOOD, "  accepted") } else { (BAD, "  refused") }]);
            for (is_failure, line) in inspection.account() {
                out.parts(&[(if is_failure { BAD } else { PLAIN }, &format!("  {line}"))]);
            }
        }
        if out.is_json() {
            out.json(&json!({ "labels": reports }));
        }
        Ok(has_refusals)
    })
}
