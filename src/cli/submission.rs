use std::path::PathBuf;

use serde_json::{Value, json};

use super::output::{BAD, BOLD, DIM, GOOD, Out, PLAIN, WARY};
use super::{Context, Found, inputs};
use crate::error::Result;
use crate::format::ReferenceStyle;
use crate::ops;
use crate::ops::submit::checklist::{ChecklistItem, ItemStatus};
use crate::ops::submit::{PROCEDURE, PreparedSubmission, SubmitOptions};
use crate::project::config::details::Details;
use crate::project::workspace::config_edit::ConfigChange;
use crate::project::workspace::project::ZoneTables;
use crate::project::workspace::submitted::Files;
use crate::project::workspace::{Opened, Writes};
use crate::report::submission::files;

/// Check a table for IANA's repository, and write the files to send
///
/// Details default to lvt.toml and then to the table's header. Nothing is sent anywhere.
#[derive(clap::Args)]
pub struct Arguments {
    /// [default: each table in lvt.toml]
    file: Option<PathBuf>,
    /// The folder to write; for a whole project, it gets a folder for each table
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// A TLD that uses the table; repeat it for several
    #[arg(long = "tld", value_name = "TLD", value_delimiter = ',')]
    tlds: Vec<String>,
    /// The registry's name
    #[arg(long, value_name = "NAME")]
    registry: Option<String>,
    /// A BCP 47 language or script tag
    #[arg(long, requires = "file")]
    tag: Option<String>,
    /// When the table takes effect
    #[arg(long, value_name = "YYYY-MM-DD")]
    effective: Option<String>,
    /// Who answers for the table
    #[arg(long, value_name = "NAME")]
    contact: Option<String>,
    /// The contact's email address
    #[arg(long, value_name = "ADDRESS")]
    email: Option<String>,
    /// The contact's telephone number
    #[arg(long, value_name = "NUMBER")]
    phone: Option<String>,
    /// The registry's web address
    #[arg(long)]
    url: Option<String>,
    /// The table as last submitted: a file, REV:PATH or that submission's folder; for a whole project, a folder or a revision
    #[arg(long, value_name = "FILE")]
    previous: Option<PathBuf>,
    /// How the text file writes its references
    #[arg(long, value_name = "STYLE", default_value = "keep", value_parser = inputs::one_of(ReferenceStyle::NAMES, ReferenceStyle::named))]
    references: ReferenceStyle,
    /// Keep the registry's details in lvt.toml
    #[arg(long)]
    remember: bool,
}

fn item_json(item: &ChecklistItem) -> Value {
    let status = match item.status {
        ItemStatus::Passed => "passed",
        ItemStatus::Failed => "failed",
        ItemStatus::Advice => "advice",
    };
    json!({ "name": item.name, "source": item.source, "status": status, "detail": item.detail() })
}

impl Arguments {
    fn details(&self) -> Details {
        let [registry, tag, effective, contact, email, phone, url] =
            [&self.registry, &self.tag, &self.effective, &self.contact, &self.email, &self.phone, &self.url]
                .map(|value| value.clone().unwrap_or_default());
        Details { registry, tlds: self.tlds.clone(), tag, effective, contact, email, phone, url }
    }
}

/// One table's submission with its files, of which there are none if its checklist has a failure.
struct Prepared {
    table: Opened,
    folder: PathBuf,
    details: Details,
    checklist: Vec<ChecklistItem>,
    files: Files,
}

impl Prepared {
    fn of(PreparedSubmission { table, folder, details, checklist, enclosures }: PreparedSubmission) -> Result<Self> {
        let files = enclosures.as_ref().map(files).transpose()?.unwrap_or_default();
        Ok(Self { table, folder, details, checklist, files })
    }

    fn has_passed(&self) -> bool {
        !self.files.is_empty()
    }

    fn json(&self) -> Value {
        let checklist = Vec::from_iter(self.checklist.iter().map(item_json));
        let files = Vec::from_iter(self.files.keys());
        json!({ "path": self.table.document.name(), "passed": self.has_passed(), "checklist": checklist, "files": files })
    }

    fn print(&self, out: &mut Out) {
        self.checklist.iter().for_each(|item| print_item(item, "", out));
        out.line("");
        if !self.has_passed() {
            return out.line("Nothing was written.");
        }
        out.line(&format!(
            "Wrote {}. Read back without lvt.toml, its complete table is proved to mean the same as the source:",
            self.folder.display()
        ));
        self.files.keys().for_each(|name| out.line(&format!("  {name}")));
    }

    /// Leaves out what has passed.
    fn print_briefly(&self, out: &mut Out) {
        let (paint, outcome) = if self.has_passed() {
            (GOOD, format!(": wrote {}", self.folder.display()))
        } else {
            (BAD, ": nothing was written".into())
        };
        out.parts(&[(BOLD, self.table.document.name()), (paint, &outcome)]);
        self.checklist
            .iter()
            .filter(|item| item.status != ItemStatus::Passed)
            .for_each(|item| print_item(item, "  ", out));
    }
}

fn print_item(item: &ChecklistItem, indent: &str, out: &mut Out) {
    let paint = match item.status {
        ItemStatus::Passed => GOOD,
        ItemStatus::Failed => BAD,
        ItemStatus::Advice => WARY,
    };
    out.parts(&[
        (paint, &format!("{indent}{} {}", item.mark(), item.name)),
        (DIM, &format!(" [{}]", item.source)),
        (PLAIN, &format!(": {}", item.detail())),
    ]);
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let options = SubmitOptions {
        details: arguments.details(),
        previous: arguments.previous.clone(),
        references: arguments.references,
        folder: arguments.output.clone(),
    };
    let table = arguments.file.as_deref().map(|path| context.read(path)).transpose()?;
    let (prepared, errors) = context.run("Checking the submission", |workspace, progress| match &table {
        Some(table) => Ok((vec![ops::submit::one(workspace, table, &options, progress)?], Vec::new())),
        None => ops::submit::project(workspace, &ZoneTables::Named(Vec::new()), &options, progress),
    })?;
    let prepared = prepared.into_iter().map(Prepared::of).collect::<Result<Vec<_>>>()?;
    let passed = Vec::from_iter(prepared.iter().filter(|one| one.has_passed()));
    if let Some(first) = passed.first() {
        // What one table's header says does not hold for a whole project.
        let details = match arguments.file {
            Some(_) => first.details.clone(),
            None => arguments.details().or(&first.table.config.submission),
        };
        let folders = passed.iter().map(|one| (one.folder.clone(), one.files.clone())).collect();
        let config = arguments.remember.then(|| (first.table.clone(), ConfigChange::Submission(details)));
        context.write(Writes { folders, config: Vec::from_iter(config), ..Writes::default() })?;
    }
    let out = &mut context.out;
    out.leave_unchecked(errors);
    match (out.is_json(), &arguments.file) {
        (true, Some(_)) => out.json(&prepared[0].json()),
        (true, None) => out.json(&json!({ "tables": Vec::from_iter(prepared.iter().map(Prepared::json)) })),
        (false, Some(_)) => prepared[0].print(out),
        (false, None) => prepared.iter().for_each(|one| one.print_briefly(out)),
    }
    if !out.is_json() && !passed.is_empty() {
        out.line(&format!("Nothing was sent. IANA's procedure has the final word: {PROCEDURE}"));
    }
    Ok(passed.len() < prepared.len())
}
