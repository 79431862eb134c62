//! The arguments that several commands share, and opening what they name.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::Context;
use super::output::{complain, tell};
use crate::analysis::table::words::Words;
use crate::analysis::zone::impact::Registrations;
use crate::engine::register::{Activation, Conflicts, Policy, Procedure};
use crate::error::{Error, Result, bail};
use crate::format::{Columns, ProblemKind, ReadAs};
use crate::model::label::Idna;
use crate::model::label::list::{self, LabelList, ListKind, ListOptions, Picked};
use crate::model::text::date::{self, Date};
use crate::model::unicode::age::UnicodeVersion;
use crate::model::unicode::display::counted;
use crate::project::workspace::project::Project;
use crate::project::workspace::{Edit, FileId, Opened, Overrides};

/// Accepts the given names, as the values that `read` finds for them.
pub fn one_of<T: Clone + Send + Sync + 'static>(
    names: impl Into<PossibleValuesParser>,
    read: fn(&str) -> Option<T>,
) -> impl TypedValueParser<Value = T> {
    names.into().try_map(move |name| read(&name).ok_or("unknown value"))
}

pub fn iso_date(text: &str) -> Result<Date> {
    date::parse_iso(text).ok_or_else(|| Error::new("expected a calendar date as YYYY-MM-DD"))
}

/// `--limit`, where 0 means all.
pub fn limit(text: &str) -> Result<usize> {
    text.parse()
        .map(|limit| if limit == 0 { usize::MAX } else { limit })
        .map_err(|_| Error::new("expected a whole number"))
}

#[derive(clap::Args, Default)]
pub struct PolicyFlags {
    /// The edition of IDNA [default: 2008]
    #[arg(long, value_parser = one_of(["2008", "2003"], Idna::of_year), global = true, display_order = 80)]
    idna: Option<Idna>,
    /// Which labels of a package go into the zone [default: preferred]
    #[arg(long, value_parser = one_of(Activation::NAMES, Activation::named), global = true, display_order = 81)]
    activate: Option<Activation>,
    /// Follow variants of variants
    #[arg(long, global = true, display_order = 82)]
    transitive: bool,
    /// The registry's version of Unicode: younger characters are unassigned
    #[arg(long, value_name = "VERSION", value_parser = UnicodeVersion::parse_issued, global = true, display_order = 83)]
    unicode: Option<UnicodeVersion>,
    /// What the sandbox does when another holder has a variant of a new name [default: leave-out]
    #[arg(long, value_parser = one_of(Conflicts::NAMES, Conflicts::named), global = true, display_order = 84)]
    conflicts: Option<Conflicts>,
    /// The zone also takes plain ASCII names, under no table and without variants
    #[arg(long, global = true, display_order = 84)]
    ascii: bool,
    /// The sandbox activates at most this many labels of a package
    #[arg(long, value_name = "N", global = true, display_order = 84)]
    max_zone_labels: Option<NonZeroUsize>,
    /// What the second column of a text table holds [default: told from the header]
    #[arg(long, value_parser = one_of(Columns::NAMES, Columns::named), global = true, display_order = 85)]
    columns: Option<Columns>,
    /// Read a table as text or as a web page, or labels as a list or as a zone file [default: told from the file]
    #[arg(long, value_name = "KIND", value_parser = ["text", "page", "list", "zone"], global = true, display_order = 93)]
    read_as: Vec<String>,
    /// Which of a web page's tables of code points to read, from 1
    #[arg(long, value_name = "N,…", value_delimiter = ',', global = true, display_order = 94)]
    page_tables: Vec<usize>,
}

impl PolicyFlags {
    pub fn into_overrides(self, encoding: Option<&'static crate::model::text::encoding::Encoding>) -> Overrides {
        Overrides {
            encoding,
            idna: self.idna,
            activate: self.activate,
            transitive: self.transitive,
            unicode: self.unicode,
            conflicts: self.conflicts,
            takes_ascii: self.ascii,
            max_zone_labels: self.max_zone_labels,
            columns: self.columns,
            read_as: self.read_as.iter().find_map(|kind| ReadAs::named(kind)),
            list_kind: self.read_as.iter().find_map(|kind| ListKind::named(kind)),
            page_tables: self.page_tables,
        }
    }
}

#[derive(clap::Args)]
pub struct Tables {
    /// A table of the registration, by its path or its language in lvt.toml; repeat it for several languages
    #[arg(short, long = "table", value_name = "TABLE", required = true)]
    tables: Vec<PathBuf>,
}

impl Tables {
    pub fn open(&self, context: &mut Context) -> Result<&'static [Opened]> {
        context.open_tables(&self.tables)
    }
}

#[derive(clap::Args)]
pub struct Labels {
    /// U-labels, A-labels or full names; put -- before one that starts with a hyphen
    #[arg(value_name = "LABEL")]
    given: Vec<String>,
    /// A file of names, one a line, or a zone file; - is standard input
    #[arg(long = "labels", value_name = "FILE")]
    file: Option<PathBuf>,
}

impl Labels {
    pub fn is_empty(&self) -> bool {
        self.given.is_empty() && self.file.is_none()
    }

    /// Runs `work` on the labels, which a zone's worth of would be costly to copy.
    pub fn with<T>(&self, context: &mut Context, work: impl FnOnce(&[&str], &mut Context) -> Result<T>) -> Result<T> {
        let list = self.list(context)?;
        let mut labels = told(list::pick(self.given.iter().map(String::as_str).collect(), context.origin.as_deref()));
        labels.extend(list.iter().flat_map(|list| context.labels_of(list)));
        work(&labels, context)
    }

    /// Like [`Self::with`], but without an origin each name stays whole.
    pub fn with_names<T>(
        &self,
        context: &mut Context,
        work: impl FnOnce(&[&str], &mut Context) -> Result<T>,
    ) -> Result<T> {
        if context.origin.is_some() {
            return self.with(context, work);
        }
        let list = self.list(context)?;
        let listed = list.iter().flat_map(|list| list.full_names().unwrap_or_else(|| context.labels_of(list)));
        work(&Vec::from_iter(self.given.iter().map(String::as_str).chain(listed)), context)
    }

    fn list(&self, context: &Context) -> Result<Option<LabelList>> {
        if self.is_empty() {
            bail!("give at least one label, or --labels FILE");
        }
        self.file.as_deref().map(|path| context.read_labels(path)).transpose()
    }
}

fn told(picked: Picked<'_>) -> Vec<&str> {
    tell(picked.warnings);
    picked.labels
}

impl Context {
    pub fn open(&mut self, spec: &Path) -> Result<Opened> {
        let opened = self.workspace.read(spec)?;
        opened.doubts().for_each(|doubt| complain("note", &doubt));
        Ok(opened)
    }

    /// Opens a table to run labels against.
    pub fn open_usable(&mut self, spec: &Path) -> Result<Opened> {
        let opened = self.open(spec)?;
        require_usable(&opened.document)?;
        Ok(opened)
    }

    /// Opens tables by their paths or their languages. They last as long as the process, which frees them faster.
    pub fn open_tables(&mut self, specs: &[PathBuf]) -> Result<&'static [Opened]> {
        let open = |spec: &PathBuf| {
            let by_language = match spec.exists() {
                true => None,
                false => self.workspace.config(Path::new("."))?.path_of_language(&spec.to_string_lossy()),
            };
            self.open_usable(by_language.as_ref().unwrap_or(spec))
        };
        Ok(specs.iter().map(open).collect::<Result<Vec<_>>>()?.leak())
    }

    /// Says what the user should know of how a project's tables were read, and gives the errors of those that were not.
    pub fn introduce(&self, project: &Project) -> Vec<Error> {
        let mut doubts = Vec::from_iter(project.usable().flat_map(|(_, opened)| opened.doubts()));
        doubts.dedup();
        doubts.iter().for_each(|doubt| complain("note", doubt));
        project.usable().for_each(|(_, opened)| explain_skipping(&opened.document));
        project.troubles()
    }

    /// The tables that are named, by their paths or their languages, or else those of `lvt.toml`.
    pub fn project(&mut self, specs: &[PathBuf]) -> Result<Project> {
        let config = self.workspace.config(Path::new("."))?;
        let by_language = |spec: &PathBuf| config.path_of_language(&spec.to_string_lossy()).filter(|_| !spec.exists());
        let paths =
            self.files_or_configured(specs.iter().map(|spec| by_language(spec).unwrap_or(spec.clone())).collect())?;
        Project::read(&mut self.workspace, &paths, &[])
    }

    /// Reads the two side by side, since each can take a second.
    pub fn project_with_registrations(&mut self, specs: &[PathBuf], list: &Path) -> Result<(Project, Registrations)> {
        let (encoding, origin) = (self.workspace.overrides.encoding, self.origin.clone());
        let (project, registrations) = std::thread::scope(|scope| {
            let reading = scope.spawn(|| Registrations::read(list, encoding, origin.as_deref()));
            (self.project(specs), reading.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        });
        let registrations = registrations?;
        if let Some(doubt) = registrations.doubt() {
            complain("warning", &format!("{doubt}; if its names look wrong, give --encoding"));
        }
        Ok((project?, registrations))
    }

    /// The policy of the current folder, for a command that names no table.
    pub fn policy_here(&mut self) -> Result<Policy> {
        let config = self.workspace.config(Path::new("."))?;
        Ok(self.workspace.overrides.policy(&config))
    }

    /// Opens a table that is going to be changed.
    pub fn open_for_change(&mut self, spec: &Path) -> Result<FileId> {
        let id = self.workspace.open(spec)?;
        self.workspace[id].opened().doubts().for_each(|doubt| complain("note", &doubt));
        Ok(id)
    }

    /// Makes `edit`, and saves the table if that changed it.
    pub fn change_in_place(&mut self, id: FileId, edit: Edit) -> Result<()> {
        let name = self.workspace[id].document().name().to_owned();
        if self.workspace.edit(id, edit).map_err(|error| error.within(name))? {
            tell(self.workspace.save(id)?);
        }
        Ok(())
    }

    pub fn read_labels(&self, path: &Path) -> Result<LabelList> {
        let options = ListOptions { origin: self.origin.as_deref(), ..self.workspace.overrides.for_lists() };
        let list = LabelList::read(path, options)?;
        if let Some(doubt) = &list.doubt {
            complain("warning", &format!("{doubt}; if its labels look wrong, give --encoding"));
        }
        Ok(list)
    }

    pub fn read_words(&mut self, paths: &[PathBuf], policy: Policy) -> Result<Words> {
        paths.iter().for_each(|path| self.workspace.protect(path));
        let words = Words::read(paths, self.workspace.overrides.encoding, policy.idna)?;
        words.remarks.iter().for_each(|remark| super::output::complain("note", remark));
        Ok(words)
    }

    pub fn labels_of<'l>(&self, list: &'l LabelList) -> Vec<&'l str> {
        told(list.labels())
    }

    /// The first table's `lvt.toml` sets the policy.
    pub fn procedure<'t>(&self, tables: &'t [Opened]) -> Procedure<'t> {
        let policy = tables.first().map(|first| self.workspace.overrides.policy(&first.config)).unwrap_or_default();
        Procedure::new(tables.iter().map(|opened| opened.document.table()), policy)
    }

    /// The given files or, with none, the tables that `lvt.toml` names.
    pub fn files_or_configured(&mut self, files: Vec<PathBuf>) -> Result<Vec<PathBuf>> {
        let files = if files.is_empty() { self.workspace.config(Path::new("."))?.table_paths() } else { files };
        if files.is_empty() {
            bail!("name a table, or list your tables in lvt.toml");
        }
        Ok(files)
    }
}

/// Fails unless labels can be run against the table, and says if part of it could not be read.
pub fn require_usable(document: &crate::format::Document) -> Result<()> {
    document.refuse_unusable().map(|()| explain_skipping(document))
}

fn explain_skipping(document: &crate::format::Document) {
    explain_reading(document);
    let skipped = document.skipped_lines();
    if let Some(first) = skipped.first() {
        let count = counted(skipped.len(), "line");
        complain(
            "warning",
            &format!(
                "{}: skipped {count} that could not be read, from line {first}; `lvt check` says why",
                document.name()
            ),
        );
    }
}

/// Says where a table was read in one of two possible ways.
pub fn explain_reading(document: &crate::format::Document) {
    for problem in document.reading_problems().iter().filter(|problem| !problem.skips).take(5) {
        match problem.kind {
            ProblemKind::Shape => complain("note", &format!("{}: {}", document.name(), problem.message)),
            ProblemKind::Doubt => complain("warning", &format!("{}: {}", document.name(), problem.message)),
            _ => {}
        }
    }
}

/// Runs `work` on every file even if some fail, and then fails if any did.
pub fn each_file(files: &[PathBuf], mut work: impl FnMut(&Path) -> Result<()>) -> Result<()> {
    fail_with(files.iter().filter_map(|path| work(path).err()).collect())
}

/// Fails if there are any errors, and shows them all.
pub fn fail_with(mut errors: Vec<Error>) -> Result<()> {
    let last = errors.pop();
    errors.iter().for_each(|error| complain("error", &error.to_string()));
    last.map_or(Ok(()), Err)
}
