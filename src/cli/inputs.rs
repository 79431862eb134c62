//! The arguments that several commands share, and opening what they name.

use std::io::IsTerminal;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::Context;
use super::output::{complain, tell, watched};
use crate::engine::register::{Activation, Conflicts};
use crate::error::{Error, Result, bail};
use crate::format::{Columns, ReadAs};
use crate::model::label::list::{LabelList, ListKind};
use crate::model::label::{Idna, list};
use crate::model::text::date::{self, Date};
use crate::model::unicode::age::UnicodeVersion;
use crate::model::unicode::display::visible;
use crate::progress::Progress;
use crate::project::workspace::{Opened, Overrides, Remark, RemarkKind, Workspace, Writes};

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
    /// A version that no lvt.toml names had the rules of the one that it is compared with
    #[arg(long, global = true, display_order = 86)]
    same_rules: bool,
    /// The heading of the names in an export or a list [default: a usual one, such as Name or Domain]
    #[arg(long, value_name = "HEADING", global = true, display_order = 95)]
    name_column: Option<String>,
    /// The heading of the tables in an export; "" means none [default: a usual one, such as Table or IDN tag]
    #[arg(long, value_name = "HEADING", global = true, display_order = 95)]
    table_column: Option<String>,
    /// The heading of the holders in an export [default: a usual one, such as Holder or Registrant]
    #[arg(long, value_name = "HEADING", global = true, display_order = 95)]
    holder_column: Option<String>,
    /// TLDs whose names belong together, in either form
    #[arg(long, value_name = "A,B", value_delimiter = ',', global = true, display_order = 95)]
    variant_tlds: Vec<String>,
    /// Let -o replace a table of the project, an lvt.toml, a database, or a submitted version
    #[arg(long, global = true, display_order = 96)]
    force: bool,
}

impl PolicyFlags {
    pub fn into_overrides(
        self,
        encoding: Option<&'static crate::model::text::encoding::Encoding>,
        origin: Option<String>,
    ) -> Overrides {
        Overrides {
            encoding,
            origin,
            has_same_rules: self.same_rules,
            name_column: self.name_column,
            table_column: self.table_column,
            holder_column: self.holder_column,
            variant_tlds: self.variant_tlds.iter().map(|tld| tld.trim().to_lowercase()).collect(),
            is_forced: self.force,
            is_for_others: false,
            idna: self.idna,
            activate: self.activate,
            transitive: self.transitive.then_some(true),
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
pub struct Labels {
    /// U-labels, A-labels or full names; put -- before one that starts with a hyphen
    #[arg(value_name = "LABEL")]
    given: Vec<String>,
    /// A file of names, one a line, a zone file or an escrow deposit; - is standard input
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
        let given =
            list::pick(self.given.iter().map(String::as_str).collect(), context.workspace.overrides.origin.as_deref())?;
        let mut labels = context.workspace.take_labels(given);
        if let Some(list) = &list {
            labels.extend(context.labels_of(list)?);
        }
        context.tell_remarks();
        work(&labels, context)
    }

    /// Like [`Self::with`], but without an origin each name stays whole.
    pub fn with_names<T>(
        &self,
        context: &mut Context,
        work: impl FnOnce(&[&str], &mut Context) -> Result<T>,
    ) -> Result<T> {
        if context.workspace.overrides.origin.is_some() {
            return self.with(context, work);
        }
        let list = self.list(context)?;
        let listed = match &list {
            Some(list) => list.full_names().map_or_else(|| context.labels_of(list), Ok)?,
            None => Vec::new(),
        };
        work(&Vec::from_iter(self.given.iter().map(String::as_str).chain(listed)), context)
    }

    fn list(&self, context: &mut Context) -> Result<Option<LabelList>> {
        if self.is_empty() {
            bail!("give at least one label, or --labels FILE");
        }
        let is_file_name = |name: &&String| name.contains(['.', '/']) && Path::new(name).is_file();
        if let Some(name) = self.given.iter().find(is_file_name) {
            bail!("{name} is a file; give a file of names with --labels, or end a domain name with a dot");
        }
        self.file.as_deref().map(|path| context.workspace.read_labels(path)).transpose()
    }
}

/// The user's answer. `None` without a terminal to ask on.
pub fn ask(question: &str) -> Option<String> {
    if !std::io::stdin().is_terminal() || !std::io::stderr().is_terminal() {
        return None;
    }
    eprint!("{}\n> ", visible(question));
    std::io::stdin().lines().next()?.ok()
}

impl Context {
    /// Runs an operation, shows its progress, and then prints its remarks.
    pub fn run<T>(&mut self, doing: &'static str, operation: impl FnOnce(&mut Workspace, &Progress) -> T) -> T {
        let result = watched(doing, |progress| operation(&mut self.workspace, progress));
        self.tell_remarks();
        result
    }

    pub fn tell_remarks(&mut self) {
        for Remark { kind, text } in self.workspace.take_remarks() {
            match kind {
                RemarkKind::Note => complain("note", &text),
                RemarkKind::Warning => complain("warning", &text),
                RemarkKind::Unchecked => self.out.warn_of_unchecked(text),
            }
        }
    }

    pub fn labels_of<'l>(&mut self, list: &'l LabelList) -> Result<Vec<&'l str>> {
        let labels = self.workspace.take_labels(list.labels()?);
        self.tell_remarks();
        Ok(labels)
    }

    /// Runs `work` on every file even if some fail. The command then fails at its end.
    pub fn each_file(&mut self, files: &[PathBuf], mut work: impl FnMut(&Path, &mut Self) -> Result<()>) {
        self.each_result(files.iter().map(Ok), |path, context| work(path, context));
    }

    /// Likewise, on what has been worked out of each file.
    pub fn each_result<T>(
        &mut self,
        results: impl IntoIterator<Item = Result<T>>,
        mut work: impl FnMut(T, &mut Self) -> Result<()>,
    ) {
        for result in results {
            let failure = result.and_then(|value| work(value, self)).err();
            self.out.leave_unchecked(failure);
        }
    }

    /// Reads a table. Several commands of one run read it only once.
    pub fn read(&mut self, spec: &Path) -> Result<Opened> {
        self.run("Reading", |workspace, _| workspace.read_files(&[spec.into()]).swap_remove(0))
    }

    /// Writes all the files, or none.
    pub fn write(&mut self, writes: Writes) -> Result<()> {
        self.workspace.write_together(writes).map(tell)
    }

    pub fn write_output(&mut self, path: &Path, bytes: Vec<u8>) -> Result<()> {
        self.workspace.write(path, bytes).map(tell)
    }
}
