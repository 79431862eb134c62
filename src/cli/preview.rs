use std::collections::BTreeSet;
use std::path::PathBuf;

use super::inputs::{self, Labels, Tables};
use super::json::{Lazy, keyed};
use super::output::{BOLD, complain};
use super::packages::{Judged, Printer};
use super::{Context, Found};
use crate::engine::register::trace;
use crate::error::Result;
use crate::model::unicode::display::{describe, glyph};
use crate::project::sandbox::{Registration, Sandbox};

/// Run the registration procedure on labels
#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    tables: Tables,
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
    let tables = arguments.tables.open(context)?;
    let procedure = context.procedure(tables);
    let zone = arguments.zone.as_deref().map(|path| Sandbox::open(path, false)).transpose()?;
    let preview = |labels: &[&str], context: &mut Context| {
        let (out, printer) = (&mut context.out, Printer::new(&procedure, arguments.limit));
        let (mut has_refusals, mut failure) = (false, None);
        let mut warned = BTreeSet::new();
        let judge = |input: &&str| {
            let outcome =
                match (procedure.run(input).map(|package| package.in_single_script(arguments.single_script)), &zone) {
                    (Ok(package), Some(zone)) => {
                        let (listed, _) = package.list(arguments.limit.min(crate::limits::ENUMERATION));
                        zone.try_out(package, &listed).map_err(|error| failure = Some(error)).ok()?
                    }
                    (outcome, _) => outcome.map(Registration::outside_any_zone),
                };
            has_refusals |= outcome.is_err();
            for (table, entry, text) in
                outcome.iter().flat_map(|registration| registration.package.unspelled_preferred())
            {
                if warned.insert((&table.name, entry, text)) {
                    let (name, entry, text) = (&table.name, glyph(entry), describe(text));
                    let consequence = "so the zone gets a label that nobody could register (RFC 3743 section 5.2)";
                    complain(
                        "warning",
                        &format!("{name}: {entry} prefers {text}, which is not valid in this table, {consequence}"),
                    );
                }
            }
            Some(Judged { input: (*input).into(), outcome })
        };
        let mut all_judged = labels.iter().map_while(judge);
        if out.is_json() {
            out.json(&keyed("labels", Lazy::new(all_judged.by_ref().map(|judged| printer.json(judged)))));
        }
        // After a closed pipe, the labels that are left still decide the status.
        for judged in all_judged {
            for (heading, lines) in
                arguments.steps.then(|| trace::steps(&procedure, &judged.input)).into_iter().flatten()
            {
                out.parts(&[(BOLD, &heading)]);
                lines.iter().for_each(|line| out.line(&format!("   {line}")));
            }
            if !out.is_json() {
                printer.print(&judged, out);
            }
        }
        failure.map_or(Ok(has_refusals), Err)
    };
    let mut samples: Vec<&str> =
        tables.iter().take(1).flat_map(|opened| opened.samples()).map(|sample| sample.label.as_str()).collect();
    samples.dedup();
    if arguments.labels.is_empty() && !samples.is_empty() {
        preview(&samples, context)
    } else {
        arguments.labels.with(context, preview)
    }
}
