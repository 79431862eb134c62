use std::path::PathBuf;

use super::inputs::{self, Labels, Tables};
use super::output::BOLD;
use super::packages::Printer;
use super::{Context, Found};
use crate::error::Result;
use crate::register::trace;
use crate::zone::{Registration, Zone};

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
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let tables = arguments.tables.open(context)?;
    let procedure = context.procedure(tables);
    let zone = arguments.zone.as_deref().map(|path| Zone::open(path, false)).transpose()?;
    let preview = |labels: &[&str], context: &mut Context| {
        let out = &mut context.out;
        let mut printer = Printer::new(&procedure, arguments.limit, out);
        let mut has_refusals = false;
        for input in labels {
            let outcome = match (procedure.run(input), &zone) {
                (Ok(package), Some(zone)) => {
                    let (listed, _) = package.list(arguments.limit.min(crate::limits::ENUMERATION));
                    zone.try_out(package, &listed)?
                }
                (outcome, _) => outcome.map(|package| Registration { package, rivals: Vec::new() }),
            };
            has_refusals |= outcome.is_err();
            for (heading, lines) in
                if arguments.steps && !out.is_json() { trace::steps(&procedure, input) } else { Vec::new() }
            {
                out.parts(&[(BOLD, &heading)]);
                lines.iter().for_each(|line| out.line(&format!("   {line}")));
            }
            printer.print(input, &outcome, out);
        }
        printer.finish(out);
        Ok(has_refusals)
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
