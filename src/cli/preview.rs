use std::collections::BTreeSet;
use std::path::PathBuf;

use itertools::Itertools;

use super::inputs::Labels;
use super::json::{Lazy, keyed};
use super::output::{BOLD, complain};
use super::packages::{Judged, Printer};
use super::{Context, Found, inputs};
use crate::engine::register::trace;
use crate::error::Result;
use crate::ops;

/// Run the registration procedure on labels
#[derive(clap::Args)]
pub struct Arguments {
    /// A table of the registration, by its path or its language in lvt.toml; repeat it for several languages
    #[arg(short, long = "table", value_name = "TABLE", required = true)]
    tables: Vec<PathBuf>,
    #[command(flatten)]
    labels: Labels,
    /// Labels listed of each package; 0 means all
    #[arg(long, value_name = "N", default_value = "1000", value_parser = inputs::limit)]
    limit: usize,
    /// A sandbox zone, to show what others already hold
    #[arg(long, value_name = "DB")]
    zone: Option<PathBuf>,
    /// Show each step of the procedure
    #[arg(long)]
    steps: bool,
    /// Leave out the variant labels that mix scripts (UTS 39), and say how many
    #[arg(long)]
    single_script: bool,
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let project = context.run("Reading", |workspace, _| ops::preview::project(workspace, &arguments.tables))?;
    let zone = arguments.zone.as_deref().map(|path| ops::sandbox::open(&context.workspace, path, false)).transpose()?;
    let stated = project.zone.policy();
    let tables = project.zone.under(zone.as_ref().map_or(Ok(stated), |zone| zone.policy(stated))?);
    let procedure = tables.procedure();
    let preview = |labels: &[&str], context: &mut Context| {
        let (out, printer) = (&mut context.out, Printer::new(&procedure, arguments.limit));
        let (mut has_refusals, mut failure) = (false, None);
        let mut warned = BTreeSet::new();
        let judge = |input: &&str| {
            let outcome = match procedure.run(input) {
                Ok(package) => {
                    let package = package.in_single_script(arguments.single_script);
                    let tried = ops::sandbox::try_out(package, zone.as_ref(), arguments.limit);
                    tried.map_err(|error| failure = Some(error)).ok()?
                }
                Err(refusal) => Err(refusal),
            };
            has_refusals |= outcome.is_err();
            for warning in outcome.iter().flat_map(|registration| ops::preview::warnings(&registration.package)) {
                if warned.insert(warning.clone()) {
                    complain("warning", &warning);
                }
            }
            Some(Judged { input: (*input).into(), outcome })
        };
        let mut all_judged = labels.iter().map_while(judge);
        if out.is_json() {
            out.json(&keyed("labels", Lazy::new(all_judged.by_ref().map(|judged| printer.json(judged)))));
        }
        // After a closed pipe, the labels that are left still decide the status.
        for batch in &all_judged.chunks(if arguments.steps { 1 } else { printer.most_at_once() }) {
            let batch = Vec::from_iter(batch);
            for (heading, lines) in
                arguments.steps.then(|| trace::steps(&procedure, &batch[0].input)).into_iter().flatten()
            {
                out.parts(&[(BOLD, &heading)]);
                lines.iter().for_each(|line| out.line(&format!("   {line}")));
            }
            if !out.is_json() {
                printer.print_all(&batch, out);
            }
        }
        failure.map_or(Ok(has_refusals), Err)
    };
    let samples = ops::preview::samples(&project);
    if arguments.labels.is_empty() && !samples.is_empty() {
        preview(&samples, context)
    } else {
        arguments.labels.with(context, preview)
    }
}
