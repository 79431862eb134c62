//! Starting a table, from a reference or from the letters of a language.

use std::path::Path;

use crate::engine::register::Policy;
use crate::error::{Error, Result, bail};
use crate::format::convert::Target;
use crate::format::letters::Letters;
use crate::format::{Document, Format, adoption, starter};
use crate::model::text::date::Date;
use crate::model::text::file;
use crate::model::unicode::display::{counted, describe_char, glyphs};
use crate::model::unicode::language::Tag;
use crate::progress::Progress;
use crate::project::workspace::Workspace;

pub struct NewOptions<'a> {
    pub file: &'a Path,
    pub tag: Option<&'a str>,
    /// More characters, as any text that holds them.
    pub added: &'a str,
    /// `script`, or a table to take the letters from.
    pub letters: Option<&'a Path>,
    pub format: Option<Format>,
    pub date: Date,
    pub reference: Option<&'a Path>,
    /// Words of a placeholder's question, each with its answer.
    pub answers: &'a [(String, String)],
}

/// Answers a question of the reference that the options leave open.
pub type Ask<'a> = &'a dyn Fn(&str) -> Option<String>;

fn fill_in(workspace: &mut Workspace, document: &mut Document, answers: &[(String, String)], ask: Ask) -> Result<()> {
    let mut unused: Vec<&str> = answers.iter().map(|(words, _)| words.as_str()).collect();
    let open = adoption::fill_in(document, |question| {
        let fitting = answers.iter().filter(|(words, _)| question.to_lowercase().contains(words));
        let given = fitting.max_by_key(|(words, _)| words.len());
        unused.retain(|words| given.is_none_or(|(used, _)| used != words));
        given.map(|(_, text)| text.clone()).or_else(|| ask(question))
    });
    if let Some(words) = unused.first() {
        bail!("no question of the reference holds \"{words}\"");
    }
    open.iter().for_each(|question| workspace.note(format!("still to fill in: {question}")));
    Ok(())
}

fn from_reference(workspace: &mut Workspace, named: &Path, options: &NewOptions, ask: Ask) -> Result<Document> {
    let tag = options.tag.map(starter::parse_tag).transpose()?;
    let file = workspace.reference_file(named, options.file, tag.clone(), None)?;
    let reference = workspace.read_version(&file)?;
    let mut document = Document::clone(&reference.document);
    let added = starter::usable_characters(options.added);
    if let Some(c) = added.iter().find(|&&c| !document.table().repertoire().any(|row| row.entry().contains(c))) {
        bail!("{} is not in the reference, so the table would not conform to it", describe_char(*c));
    }
    let left_out = adoption::adopt(&mut document, tag.as_ref(), &added, options.date)?;
    if !left_out.is_empty() {
        let (count, entries) = (counted(left_out.len(), "row"), glyphs(&left_out));
        workspace.note(format!("the tag leaves out {count} of the reference: {entries}; --add keeps any of them"));
    }
    if let Some(tag) = &tag {
        let missing = adoption::missing_letters(document.table(), tag);
        if !missing.is_empty() {
            workspace.note(format!(
                "CLDR also lists {} for {}, which the reference lacks",
                glyphs(missing),
                tag.designator()
            ));
        }
    }
    fill_in(workspace, &mut document, options.answers, ask)?;
    let is_named_as_text = options.file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("txt"));
    let format = match options.format {
        Some(format) => format,
        None if Target::asks_for_xml(options.file)? => Format::Lgr,
        None if is_named_as_text && document.table().holds_rules() => Format::Rfc3743,
        None => document.format(),
    };
    if format == document.format() {
        return Ok(document);
    }
    let adopted = reference.under(Policy::default()).revised(document)?;
    let written = super::convert::run(&[adopted], Target::Table(format), &Progress::default())?;
    if let Some(loss) = written.losses.iter().find(|loss| loss.changes_meaning) {
        bail!("{} cannot hold {}; start a ruleset, with a name that ends in .xml", format.title(), loss.what);
    }
    Document::from_bytes(reference.name(), written.text, None)
}

fn letters(workspace: &mut Workspace, source: Option<&Path>, tag: &Tag) -> Result<Letters> {
    let letters = match source {
        Some(named) if named.as_os_str() == "script" => Letters::of_script(tag),
        Some(file) => Letters::of_table(workspace.read_version(file)?.table(), Some(tag)),
        None => Letters::usual(tag),
    };
    if letters.entries.is_empty() {
        workspace
            .note(format!("no letters are known for {}; name its script, or add them with --add", tag.designator()));
    } else if source.is_none() && Letters::of_language(tag).is_none() {
        let note = "the table has all of the script that IDNA2008 allows; remove what the language does not use";
        workspace.note(format!("lvt has no list of letters for {}, so {note}", tag.designator()));
    }
    Ok(letters)
}

fn from_nothing(workspace: &mut Workspace, options: &NewOptions) -> Result<Document> {
    let path = options.file;
    let tag = match options.tag {
        Some(tag) => starter::parse_tag(tag)?,
        None => starter::parse_tag(&path.file_stem().unwrap_or_default().to_string_lossy())
            .map_err(|_| Error::new("say which language or script the table is for, as in --tag de"))?,
    };
    let (letters, more) = (letters(workspace, options.letters, &tag)?, starter::usable_characters(options.added));
    let is_xml = Target::asks_for_xml(path)?;
    let format = options.format.unwrap_or(if is_xml { Format::Lgr } else { Format::Rfc4290 });
    Document::from_text(&path.display().to_string(), starter::start(&tag, &letters, &more, format, options.date)?)
}

pub fn run(workspace: &mut Workspace, options: &NewOptions, ask: Ask) -> Result<Document> {
    file::refuse_existing(options.file)?;
    Target::asks_for_xml(options.file)?;
    match options.reference {
        Some(named) => from_reference(workspace, named, options, ask),
        None => from_nothing(workspace, options),
    }
}
