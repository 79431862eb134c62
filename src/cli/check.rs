use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use annotate_snippets::{AnnotationKind, Level as Kind, Renderer, Snippet};
use serde::Serialize;

use super::output::{BOLD, DIM, Out, PLAIN, Style};
use super::{Context, Found};
use crate::analysis::check::{self, Applicability, Diagnostic, Level, Rule, Severity};
use crate::error::Result;
use crate::format::Document;
use crate::model::unicode::display::{counted, grouped, visible};
use crate::ops;
use crate::ops::check::CheckOptions;

/// Check tables for mistakes
#[derive(clap::Args)]
pub struct Arguments {
    /// Tables to check [default: those in lvt.toml]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Hold text tables to their RFC's grammar
    #[arg(long)]
    strict: bool,
    /// The previous version, to see whether a bump is due: a revision in git, a file or REV:PATH
    #[arg(long, value_name = "REV|FILE")]
    baseline: Option<PathBuf>,
    /// Make a rule, or all warnings, an error
    #[arg(long, value_name = "RULE|warnings", value_delimiter = ',')]
    deny: Vec<String>,
    /// Turn a rule off
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    allow: Vec<String>,
    /// Show every diagnostic, not only the first ten of each rule
    #[arg(long)]
    all: bool,
}

const SHOWN_OF_EACH_RULE: usize = 10;
/// Characters of the source line shown on each side of a span.
const MARGIN: usize = 100;

#[derive(Serialize)]
struct FileJson {
    path: String,
    format: &'static str,
    encoding: &'static str,
    rows: usize,
    version: Option<String>,
    diagnostics: Vec<DiagnosticJson>,
}

#[derive(Serialize)]
struct DiagnosticJson {
    rule: &'static str,
    severity: &'static str,
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
    message: String,
    fixable: bool,
}

fn file_json(document: &Document, diagnostics: &[Diagnostic]) -> FileJson {
    let mut positions = document.source().positions();
    let mut one = |found: &Diagnostic| {
        let ((line, column), (end_line, end_column)) = (positions(found.span.start()), positions(found.span.end()));
        let (message, fixable) = (found.violation.message.clone(), found.violation.fix.is_some());
        DiagnosticJson {
            rule: found.rule.name,
            severity: found.severity.name(),
            line,
            column,
            end_line,
            end_column,
            message,
            fixable,
        }
    };
    FileJson {
        path: document.name().into(),
        format: document.format().name(),
        encoding: document.storage.name(),
        rows: document.table().entry_count(),
        version: document.table().meta.version().map(String::from),
        diagnostics: diagnostics.iter().map(&mut one).collect(),
    }
}

/// A workflow command for each diagnostic, which GitHub Actions shows on the pull request.
fn annotate(file: &FileJson, out: &mut Out) {
    for DiagnosticJson { rule, severity, line, column, message, .. } in &file.diagnostics {
        let command = if *severity == "info" { "notice" } else { severity };
        out.annotation(command, Path::new(&file.path), (*line, *column), rule, message);
    }
}

fn show(document: &Document, diagnostic: &Diagnostic, out: &mut Out) {
    let (source, finding) = (document.source(), &diagnostic.violation);
    let (number, column) = source.position(diagnostic.span.start());
    let line = source.line_span(number - 1);
    let (start, end) = (diagnostic.span.start().min(line.end()), diagnostic.span.end().min(line.end()));
    let text = source.text();
    let shown = |part: &str| part.split('\t').map(visible).collect::<Vec<_>>().join("\t");
    let before = shown(&text[text.ceil_char_boundary(start.saturating_sub(MARGIN).max(line.start()))..start]);
    let end = text.floor_char_boundary(end.min(start + 4 * MARGIN));
    let (marked, after) =
        (shown(&text[start..end]), shown(&text[end..text.floor_char_boundary((end + MARGIN).min(line.end()))]));
    let excerpt = format!("{before}{marked}{after}");
    let kind = match diagnostic.severity {
        Severity::Error => Kind::ERROR,
        Severity::Warning => Kind::WARNING,
        Severity::Info => Kind::INFO,
    };
    let (title, path) = (visible(&finding.message), visible(document.name()));
    let snippet = Snippet::source(&excerpt)
        .path(&*path)
        .line_start(number)
        .annotation(AnnotationKind::Primary.span(before.len()..before.len() + marked.len()));
    let related = finding.related.as_ref().and_then(|entry| {
        Some(format!(
            "the row of {} is line {}",
            crate::model::unicode::display::glyph(entry),
            document.line_of(entry)?
        ))
    });
    let fix = finding.fix.as_ref().map(|fix| match fix.applicability {
        Applicability::Harmless => format!("fix: {} (lvt fix)", fix.title),
        _ => format!("fix: {} (lvt fix --rule {})", fix.title, diagnostic.rule.name),
    });
    let alternative = finding.alternative.as_ref().map(|fix| format!("or: {} (in the workbench)", fix.title));
    let notes = finding
        .note
        .iter()
        .chain(&related)
        .chain(&fix)
        .chain(&alternative)
        .map(|note| Kind::NOTE.no_name().message(visible(note).into_owned()));
    let report = [kind.primary_title(title).id(diagnostic.rule.name).element(snippet).elements(notes)];
    let rendered = if out.is_coloured { Renderer::styled() } else { Renderer::plain() }.render(&report);
    // The renderer counts columns in the excerpt, which is shortened and has its invisible characters spelled out.
    let [counted, real] = [before.chars().count() + 1, column].map(|column| format!("{path}:{number}:{column}"));
    out.raw(rendered.replacen(&counted, &real, 1) + "\n\n");
}

fn show_all(document: &Document, diagnostics: &[Diagnostic], most: usize, out: &mut Out) {
    let mut counts: BTreeMap<(&str, Severity), usize> = BTreeMap::new();
    for diagnostic in diagnostics {
        let count = counts.entry((diagnostic.rule.name, diagnostic.severity)).or_default();
        *count += 1;
        if *count <= most && !out.is_closed() {
            show(document, diagnostic, out);
        }
    }
    for ((rule, severity), count) in counts.into_iter().filter(|(_, count)| *count > most) {
        out.parts(&[(
            DIM,
            &format!("… and {} more of {}[{rule}]; --all shows them", grouped(count - most), severity.name()),
        )]);
    }
    let [errors, warnings, infos] =
        [Severity::Error, Severity::Warning, Severity::Info].map(|severity| check::count(diagnostics, severity));
    let (table, tally) =
        (document.table(), [counted(errors, "error"), counted(warnings, "warning"), counted(infos, "info")].join(", "));
    let version = table.meta.version().map_or("no version".into(), |version| format!("version {version}"));
    out.parts(&[
        (BOLD, document.name()),
        (
            PLAIN,
            &format!(": {}, {}, {version}: {tally}", document.format().title(), counted(table.entry_count(), "row")),
        ),
    ]);
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let denied = arguments.deny.iter().filter(|name| *name != "warnings").map(|name| (name, Level::Error));
    let levels = denied.chain(arguments.allow.iter().map(|name| (name, Level::Allow)));
    let levels: Vec<_> = levels.map(|(name, level)| Ok((Rule::named(name)?.name, level))).collect::<Result<_>>()?;
    let denies_warnings = arguments.deny.iter().any(|name| name == "warnings");
    let options =
        CheckOptions { is_strict: arguments.strict, denies_warnings, levels, baseline: arguments.baseline.as_deref() };
    let paths = context.workspace.table_paths(&arguments.files)?;
    let checked = context.run("Checking", |workspace, progress| ops::check::run(workspace, &paths, &options, progress));
    let (mut has_errors, mut files) = (false, Vec::new());
    context.each_result(checked, |(opened, diagnostics), context| {
        has_errors |= check::count(&diagnostics, Severity::Error) > 0;
        match context.out.style {
            Style::Json => files.push(file_json(&opened.document, &diagnostics)),
            Style::Github => annotate(&file_json(&opened.document, &diagnostics), &mut context.out),
            _ => show_all(
                &opened.document,
                &diagnostics,
                if arguments.all { usize::MAX } else { SHOWN_OF_EACH_RULE },
                &mut context.out,
            ),
        }
        Ok(())
    });
    if context.out.is_json() && !files.is_empty() {
        context.out.json(&BTreeMap::from([("files", files)]));
    }
    Ok(has_errors)
}
