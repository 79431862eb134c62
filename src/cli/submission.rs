use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::output::{BAD, BOLD, DIM, GOOD, Out, PLAIN, WARY, tell};
use super::{Context, Found, inputs};
use crate::error::{Error, Result};
use crate::format::ReferenceStyle;
use crate::progress::Progress;
use crate::project::workspace::baseline::Baseline;
use crate::project::workspace::config_edit::ConfigChange;
use crate::project::workspace::{Opened, Writes};
use crate::report::checklist::{Item, Status};
use crate::report::details::Details;
use crate::report::folder::Files;
use crate::report::submission::{PROCEDURE, Submission};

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
    /// The table as last submitted, a file or REV:PATH; for a whole project, a folder or a revision
    #[arg(long, value_name = "FILE")]
    previous: Option<PathBuf>,
    /// How the text file writes its references
    #[arg(long, value_name = "STYLE", default_value = "keep", value_parser = inputs::one_of(ReferenceStyle::NAMES, ReferenceStyle::named))]
    references: ReferenceStyle,
    /// Keep the registry's details in lvt.toml
    #[arg(long)]
    remember: bool,
}

fn item_json(item: &Item) -> Value {
    let status = match item.status {
        Status::Passed => "passed",
        Status::Failed => "failed",
        Status::Advice => "advice",
    };
    json!({ "name": item.name, "source": item.source, "status": status, "detail": item.detail })
}

impl Arguments {
    fn details(&self) -> Details {
        let [registry, tag, effective, contact, email, phone, url] =
            [&self.registry, &self.tag, &self.effective, &self.contact, &self.email, &self.phone, &self.url]
                .map(|value| value.clone().unwrap_or_default());
        Details { registry, tlds: self.tlds.clone(), tag, effective, contact, email, phone, url }
    }
}

/// One table's submission. It has no files if its checklist has a failure.
struct Prepared {
    table: Opened,
    folder: PathBuf,
    details: Details,
    checklist: Vec<Item>,
    files: Files,
}

impl Prepared {
    fn of(
        table: &Opened,
        previous: Option<&Opened>,
        folder: PathBuf,
        arguments: &Arguments,
        context: &mut Context,
    ) -> Result<Self> {
        let submission = Submission {
            document: &table.document,
            previous: previous.map(|previous| &previous.document),
            details: arguments.details().or(&table.submission_details()),
            options: &context.workspace.check_options(table)?,
            references: arguments.references,
            progress: &Progress::default(),
        };
        let checklist = submission.checklist();
        let has_failed = checklist.iter().any(|item| item.status == Status::Failed);
        let files = if has_failed { Files::new() } else { submission.files()? };
        Ok(Self { table: table.clone(), folder, details: submission.details, checklist, files })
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
        let (paint, outcome) = match self.has_passed() {
            true => (GOOD, format!(": wrote {}", self.folder.display())),
            false => (BAD, ": nothing was written".into()),
        };
        out.parts(&[(BOLD, self.table.document.name()), (paint, &outcome)]);
        self.checklist.iter().filter(|item| item.status != Status::Passed).for_each(|item| print_item(item, "  ", out));
    }
}

fn print_item(item: &Item, indent: &str, out: &mut Out) {
    let paint = match item.status {
        Status::Passed => GOOD,
        Status::Failed => BAD,
        Status::Advice => WARY,
    };
    out.parts(&[
        (paint, &format!("{indent}{} {}", item.mark(), item.name)),
        (DIM, &format!(" [{}]", item.source)),
        (PLAIN, &format!(": {}", item.detail)),
    ]);
}

fn prepare_one(path: &Path, arguments: &Arguments, context: &mut Context) -> Result<Prepared> {
    let table = context.open(path)?;
    let mut previous = arguments.previous.as_deref().map(|path| context.open_usable(path)).transpose()?;
    previous.iter_mut().for_each(|previous| previous.share_zone_rules(&table));
    Prepared::of(&table, previous.as_ref(), arguments.output.clone(), arguments, context)
}

/// With the errors of the tables that could not be prepared.
fn prepare_project(arguments: &Arguments, context: &mut Context) -> Result<(Vec<Prepared>, Vec<Error>)> {
    let project = context.project(&[])?;
    let (mut prepared, mut errors) = (Vec::new(), context.introduce(&project));
    let tables = Vec::from_iter(project.usable().map(|(_, opened)| opened));
    let mut previous = vec![None; tables.len()];
    if let Some(named) = &arguments.previous {
        let baseline = Baseline::read(&mut context.workspace, named, &tables)?;
        // A table whose last submission cannot be read would pass for a new one.
        inputs::fail_with(baseline.troubles)?;
        previous = baseline.versions;
    }
    let stem_of = |table: &Opened| table.path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    for (table, previous) in tables.iter().zip(&previous) {
        let is_alone = tables.iter().filter(|other| stem_of(other).eq_ignore_ascii_case(&stem_of(table))).count() == 1;
        let name = if is_alone { stem_of(table) } else { table.config.name_of(&table.path).replace(['/', ':'], "_") };
        match Prepared::of(table, previous.as_ref(), arguments.output.join(name), arguments, context) {
            Ok(one) => prepared.push(one),
            Err(error) => errors.push(error.within(table.document.name())),
        }
    }
    Ok((prepared, errors))
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let (prepared, errors) = match &arguments.file {
        Some(path) => (vec![prepare_one(path, &arguments, context)?], Vec::new()),
        None => prepare_project(&arguments, context)?,
    };
    let passed = Vec::from_iter(prepared.iter().filter(|one| one.has_passed()));
    if let Some(first) = passed.first() {
        // What one table's header says does not hold for a whole project.
        let details = match arguments.file {
            Some(_) => first.details.clone(),
            None => arguments.details().or(&first.table.config.submission),
        };
        let remembered = ConfigChange::Submission(details);
        let folders = Vec::from_iter(passed.iter().map(|one| (one.folder.as_path(), &one.files)));
        let config = arguments.remember.then_some((&first.table, &remembered));
        tell(context.workspace.write_together(Writes { folders: &folders, config, ..Writes::default() })?);
    }
    let out = &mut context.out;
    match (out.is_json(), &arguments.file) {
        (true, Some(_)) => out.json(&prepared[0].json()),
        (true, None) => out.json(&json!({ "tables": Vec::from_iter(prepared.iter().map(Prepared::json)) })),
        (false, Some(_)) => prepared[0].print(out),
        (false, None) => prepared.iter().for_each(|one| one.print_briefly(out)),
    }
    if !out.is_json() && !passed.is_empty() {
        out.line(&format!("Nothing was sent. IANA's procedure has the final word: {PROCEDURE}"));
    }
    inputs::fail_with(errors).map(|()| passed.len() < prepared.len())
}
