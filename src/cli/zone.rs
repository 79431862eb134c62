use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::inputs::{self, Labels};
use super::json::{Pushed, keyed};
use super::output::{self, BOLD, PLAIN};
use super::packages::{Judged, Printer};
use super::{Context, Found};
use crate::engine::register::Procedure;
use crate::error::{Result, bail};
use crate::model::unicode::display::{counted, glyph, glyphs, grouped};
use crate::ops;
use crate::project::sandbox::{Applicant, Holding, Operation, Sandbox, ZoneFile};

/// Try tables in a sandbox registry, kept in one SQLite file
#[derive(clap::Args)]
pub struct Arguments {
    /// The zone's database; registering creates it
    #[arg(long, value_name = "FILE", global = true)]
    db: Option<PathBuf>,
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Register labels in order, first come, first served
    Register {
        /// A table of the registration, by its path or its language in lvt.toml; repeat it for several languages
        #[arg(short, long = "table", value_name = "TABLE")]
        tables: Vec<PathBuf>,
        /// Delete the holder's package with each label, and register the label anew
        #[arg(long)]
        replace: bool,
        /// Who will hold the packages
        #[arg(long, value_name = "NAME")]
        holder: String,
        #[command(flatten)]
        labels: Labels,
        /// Labels listed of each package; 0 means all
        #[arg(long, value_name = "N", default_value = "1000", value_parser = inputs::limit)]
        limit: usize,
    },
    /// Load a registry's export with its holders; conflicts that exist already are kept, and marked
    Load {
        /// A spreadsheet with the headings Name, Table and Holder; - is standard input
        #[arg(long, value_name = "FILE")]
        registrations: PathBuf,
        /// One of the zone's tables, by its path or its language in lvt.toml [default: those in lvt.toml]
        #[arg(short, long = "table", value_name = "TABLE")]
        tables: Vec<PathBuf>,
        /// Names in each list; 0 means all
        #[arg(long, value_name = "N", default_value = "20", value_parser = inputs::limit)]
        limit: usize,
    },
    /// Say who holds labels, and why
    Show(Labels),
    /// Put a reserved or allocatable label into the zone
    Activate { label: String },
    /// Take a label out of the zone, and keep it reserved
    Deactivate { label: String },
    /// Give the whole package that holds a label to another holder
    Transfer {
        label: String,
        #[arg(long, value_name = "NAME")]
        holder: String,
        /// Also transfer the holder's other names that are its variants
        #[arg(long)]
        with_variants: bool,
    },
    /// Delete the whole package that holds a label
    Delete { label: String },
    /// List the packages in the order of their registration
    List,
    /// Print the active labels as a zone file; without --origin it suits any zone
    Export {
        /// The name server that every label is delegated to
        #[arg(long, value_name = "HOST", default_value = crate::project::sandbox::EXAMPLE_NAME_SERVER)]
        ns: String,
        /// Leave out the SOA and NS records at the top
        #[arg(long)]
        no_header: bool,
    },
}

/// With more labels than this, text output lists only the conflicts.
const BULK: usize = 20;

fn holding_json(holding: &Holding) -> Value {
    json!({
        "package": holding.label, "holder": holding.holder, "created": holding.created, "tables": holding.tables,
        "zone": holding.sets.zone.count().to_string(), "reserved": holding.sets.reserved.count().to_string(), "exact": holding.sets.is_exact,
        "conflicts": holding.conflicts,
    })
}

fn register<'t>(
    zone: &mut Sandbox,
    procedure: &Procedure<'t>,
    applicant: Applicant,
    labels: &[&str],
    limit: usize,
    context: &mut Context,
) -> Result<Found> {
    let out = &mut context.out;
    let (bar, printer) = (output::progress(labels.len(), "Registering"), Printer::new(procedure, limit));
    let (mut refused, mut overlapping, mut result) = (0, 0, Ok(()));
    let mut register_all = |report: &mut dyn FnMut(Judged<'t>)| {
        result = zone.register(procedure, applicant, labels, |input, outcome| {
            bar.inc(1);
            refused += usize::from(outcome.is_err());
            report(Judged { input: input.into(), outcome });
        });
        bar.finish_and_clear();
    };
    if out.is_json() {
        out.json(&keyed("labels", Pushed::new(|emit| register_all(&mut |judged| _ = emit(printer.json(judged))))));
        return result.map(|()| refused > 0);
    }
    register_all(&mut |judged| match &judged.outcome {
        Ok(registration) if labels.len() > BULK => {
            let rivals: Vec<&str> = registration.overlapping().iter().map(|rival| rival.label.as_str()).collect();
            if !rivals.is_empty() {
                overlapping += 1;
                let remark = format!("  registered without the variants in the package of {}", glyphs(rivals));
                out.parts(&[(BOLD, &glyph(&judged.input)), (PLAIN, &remark)]);
            }
        }
        _ => printer.print(&judged, out),
    });
    result?;
    let partial =
        if overlapping > 0 { format!(" ({} without some variants)", grouped(overlapping)) } else { String::new() };
    out.line(&format!("{} registered{partial}, {} refused", counted(labels.len() - refused, "name"), grouped(refused)));
    Ok(refused > 0)
}

fn load(database: &Path, list: &Path, tables: &[PathBuf], limit: usize, context: &mut Context) -> Result<Found> {
    let outcome = context
        .run("Loading", |workspace, progress| ops::sandbox::load(workspace, database, tables, list, progress))?;
    let (loaded, registrations) = match outcome {
        Ok(outcome) => outcome,
        Err(troubles) => {
            context.out.leave_unchecked(troubles);
            return Ok(true);
        }
    };
    let page = crate::report::impact::of_loading(&loaded, &registrations, limit);
    if context.out.is_json() {
        let name = |index: usize| json!({ "name": registrations.name(index), "holder": registrations.holder(index), "row": registrations.row(index) });
        let with = |key: &'static str| {
            move |(index, text): &(usize, String)| {
                let mut json = name(*index);
                json[key] = text.as_str().into();
                json
            }
        };
        context.out.json(&json!({
            "loaded": loaded.count, "known": loaded.known,
            "conflicts": Vec::from_iter(loaded.conflicts.iter().map(with("variant"))),
            "without_table": Vec::from_iter(loaded.without_table.iter().copied().map(name)),
            "left_out": Vec::from_iter(loaded.left_out.iter().map(with("reason"))),
        }));
    } else {
        context.out.page(&page, &[])?;
    }
    Ok(!page.is_good)
}

fn show(zone: &Sandbox, inputs: &[&str], context: &mut Context) -> Result<Found> {
    let parsed: Vec<_> = inputs.iter().map(|input| Sandbox::parse(input, context.workspace.overrides.idna)).collect();
    let labels: Vec<&str> = parsed.iter().map(|label| label.as_ref().map_or("", |label| &label.unicode)).collect();
    let mut reports = Vec::new();
    for (((input, parsed), label), holding) in inputs.iter().zip(&parsed).zip(&labels).zip(zone.look_up(&labels)?) {
        let mut report = holding.as_ref().map_or(json!({ "package": null, "holder": null }), holding_json);
        let state = holding.as_ref().map_or("free", |holding| holding.standing(label).name());
        report["disposition"] = holding.as_ref().and_then(|holding| holding.disposition(label)).into();
        let reason = holding
            .as_ref()
            .map(|holding| holding.reason(label))
            .or(parsed.as_ref().err().map(|refusal| format!("it is no valid label: {refusal}")));
        if !context.out.is_json() {
            let since = holding.map_or(String::new(), |holding| {
                let conflict = holding.conflict().map_or(String::new(), |conflict| format!("; {conflict}"));
                format!(" since {}, under {}{conflict}", holding.created, holding.provenance())
            });
            context.out.parts(&[
                (BOLD, &glyph(input)),
                (
                    PLAIN,
                    &format!(
                        "  {state}{}{since}",
                        reason.as_ref().map_or(String::new(), |reason| format!(": {reason}"))
                    ),
                ),
            ]);
        }
        (report["input"], report["state"], report["reason"]) = (json!(input), state.into(), reason.into());
        reports.push(report);
    }
    if context.out.is_json() {
        context.out.json(&json!({ "labels": reports }));
    }
    Ok(parsed.iter().any(Result::is_err))
}

fn operate(zone: &mut Sandbox, input: &str, operation: &Operation, context: &mut Context) -> Result<Found> {
    let label = crate::model::label::list::label_of(input, context.workspace.overrides.origin.as_deref())?;
    let outcome = match Sandbox::parse(label, context.workspace.overrides.idna) {
        Ok(label) => zone
            .operate(&label.unicode, operation, context.workspace.policy_here()?.zone)?
            .map(|holding| (operation.report(&label.unicode, &holding), holding)),
        Err(refusal) => Err(format!("{} is no valid label: {refusal}", glyph(input))),
    };
    let (Ok((message, _)) | Err(message)) = &outcome;
    let package = outcome.as_ref().ok().map(|(_, holding)| holding_json(holding));
    context
        .out
        .report(&json!({ "input": input, "done": outcome.is_ok(), "message": message, "package": package }), message);
    Ok(outcome.is_err())
}

fn list(zone: &Sandbox, out: &mut output::Out) -> Result<Found> {
    if out.is_json() {
        let mut result = Ok(());
        out.json(&keyed("packages", Pushed::new(|emit| result = zone.each(0, |holding| emit(holding_json(&holding))))));
        return result.map(|()| false);
    }
    let mut count = 0;
    zone.each(0, |holding| {
        out.parts(&[(BOLD, &glyph(&holding.label)), (PLAIN, &format!("  {}", holding.summary()))]);
        count += 1;
        !out.is_closed()
    })?;
    out.line(&counted(count, "package"));
    Ok(false)
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let Some(path) = &arguments.db else { bail!("name the zone's database with --db FILE") };
    let overrides = context.workspace.overrides.clone();
    let open = || Ok::<_, crate::error::Error>(Sandbox::open(path, false)?.overruled_by(overrides.clone()));
    match arguments.command {
        Command::Register { holder, .. } | Command::Transfer { holder, .. } if holder.trim().is_empty() => {
            bail!("the holder needs a name")
        }
        Command::Register { tables, replace, holder, labels, limit } => {
            let zone =
                context.run("Reading", |workspace, _| ops::sandbox::registration_zone(workspace, path, &tables))?;
            let procedure = zone.procedure();
            let applicant = Applicant { holder: &holder, replaces: replace };
            let has_refused = labels.with(context, |labels, context| {
                register(
                    &mut ops::sandbox::open(&context.workspace, path, true)?,
                    &procedure,
                    applicant,
                    labels,
                    limit,
                    context,
                )
            })?;
            if has_refused && tables.is_empty() {
                output::complain("note", "without --table, only plain ASCII names are registered");
            }
            Ok(has_refused)
        }
        Command::Load { registrations, tables, limit } => load(path, &registrations, &tables, limit, context),
        Command::Show(labels) => labels.with(context, |labels, context| show(&open()?, labels, context)),
        Command::Activate { label } => operate(&mut open()?, &label, &Operation::Activate, context),
        Command::Deactivate { label } => operate(&mut open()?, &label, &Operation::Deactivate, context),
        Command::Transfer { label, holder, with_variants } => {
            let operation =
                if with_variants { Operation::TransferWithVariants(holder) } else { Operation::Transfer(holder) };
            operate(&mut open()?, &label, &operation, context)
        }
        Command::Delete { label } => operate(&mut open()?, &label, &Operation::Delete, context),
        Command::List => context.out.without_waiting(|out| list(&open()?, out)),
        Command::Export { .. } if context.out.is_json() => bail!("export prints a zone file; `list` has JSON"),
        Command::Export { ns, no_header } => {
            let file = ZoneFile {
                origin: context.workspace.overrides.origin.as_deref(),
                name_server: &ns,
                has_header: !no_header,
            };
            context.out.without_waiting(|out| open()?.export(&file, out))?;
            output::tell(Vec::from_iter(file.want_of_glue()));
            Ok(false)
        }
    }
}
