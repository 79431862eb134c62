//! Standard output and standard error: colour only on a terminal, and no error for a closed pipe.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use anstream::{AutoStream, ColorChoice};
use clap::builder::styling::{AnsiColor, Style as Paint};
use indicatif::{ProgressBar, ProgressStyle};

use crate::engine::prove::{Cause, Effort};
use crate::error::{Error, Result};
use crate::model::table::Table;
use crate::model::unicode::display::{grouped, isolated, visible};
use crate::progress::Progress;
use crate::report::section::Page;
use crate::report::{page_html, page_markdown};

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Style {
    Text,
    Json,
    Github,
    Markdown,
    Html,
    Csv,
    Rst,
}

pub const PLAIN: Paint = Paint::new();
pub const BOLD: Paint = Paint::new().bold();
pub const DIM: Paint = Paint::new().dimmed();
pub const GOOD: Paint = AnsiColor::Green.on_default();
pub const WARY: Paint = AnsiColor::Yellow.on_default();
pub const BAD: Paint = AnsiColor::Red.on_default().bold();

pub struct Out {
    pub style: Style,
    pub is_coloured: bool,
    writer: BufWriter<Box<dyn Write + Send>>,
    /// The first failure. Nothing is written after it, and a command still ends with its own status.
    failure: Option<io::Error>,
    /// What the answer has left unread or unjudged. With any, the status is not 0.
    unchecked: Vec<String>,
    /// Those of them that are errors. They are shown at the end.
    errors: Vec<Error>,
    has_printed_json: bool,
}

/// Hands bytes to the thread that prints them.
struct Queue(mpsc::Sender<Vec<u8>>);

impl Write for Queue {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.send(bytes.into()).map(|()| bytes.len()).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Adds one line for people, in which users' text cannot act on the terminal.
pub fn paint_line(parts: &[(Paint, &str)], is_coloured: bool, bytes: &mut Vec<u8>) {
    for (paint, text) in parts {
        if is_coloured {
            bytes.extend_from_slice(format!("{paint}{}{paint:#}", isolated(&visible(text))).as_bytes())
        } else {
            bytes.extend_from_slice(visible(text).as_bytes())
        }
    }
    bytes.push(b'\n');
}

impl Out {
    pub fn new(style: Style) -> Self {
        let is_coloured = style == Style::Text && AutoStream::choice(&io::stdout()) != ColorChoice::Never;
        let stream: Box<dyn Write + Send> =
            if is_coloured { Box::new(anstream::stdout()) } else { Box::new(io::stdout()) };
        Self {
            style,
            is_coloured,
            writer: BufWriter::with_capacity(64 << 10, stream),
            failure: None,
            unchecked: Vec::new(),
            errors: Vec::new(),
            has_printed_json: false,
        }
    }

    pub fn warn_of_unchecked(&mut self, text: String) {
        complain("warning", &text);
        self.unchecked.push(text);
    }

    /// Notes the tables or rows that the answer goes on without.
    pub fn leave_unchecked(&mut self, errors: impl IntoIterator<Item = Error>) {
        for error in errors {
            if !self.errors.contains(&error) {
                self.unchecked.push(error.to_string());
                self.errors.push(error);
            }
        }
    }

    /// Ends the output of a command, shows its errors, and gives its exit status.
    pub fn conclude(mut self, result: Result<bool>) -> u8 {
        let is_found = result.as_ref().is_ok_and(|is_found| *is_found);
        self.leave_unchecked(result.err());
        if self.is_json() && !self.has_printed_json && self.errors.iter().any(Error::is_of_unread_part) {
            self.json(&serde_json::json!({}));
        }
        let (mut errors, is_whole) = (std::mem::take(&mut self.errors), self.unchecked.is_empty());
        errors.extend(self.finish().err());
        errors.iter().for_each(|error| complain("error", &error.to_string()));
        if errors.is_empty() { u8::from(is_found || !is_whole) } else { 2 }
    }

    /// Runs `work` at its own speed, however slowly the output is read, so that it holds no lock for long.
    pub fn without_waiting<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (sender, receiver) = mpsc::channel();
        let queue: Box<dyn Write + Send> = Box::new(Queue(sender));
        let writer = BufWriter::with_capacity(self.writer.capacity(), queue);
        let mut queued = Self { writer, failure: None, unchecked: self.unchecked.clone(), errors: Vec::new(), ..*self };
        std::thread::scope(|scope| {
            scope.spawn(move || {
                for bytes in receiver {
                    self.raw(bytes);
                    if self.is_closed() {
                        break;
                    }
                }
            });
            let result = work(&mut queued);
            // This sends the rest, and ends the thread.
            drop(queued);
            result
        })
    }

    pub fn is_json(&self) -> bool {
        self.style == Style::Json
    }

    /// Whether there is no point in producing more.
    pub fn is_closed(&self) -> bool {
        self.failure.is_some()
    }

    /// Writes bytes that are already safe: a rendered report, a converted table, JSON.
    pub fn raw(&mut self, bytes: impl AsRef<[u8]>) {
        if self.failure.is_none() {
            self.failure = self.writer.write_all(bytes.as_ref()).err();
        }
    }

    pub fn parts(&mut self, parts: &[(Paint, &str)]) {
        let mut line = Vec::new();
        paint_line(parts, self.is_coloured, &mut line);
        self.raw(line);
    }

    pub fn line(&mut self, text: &str) {
        self.parts(&[(PLAIN, text)]);
    }

    /// Rows whose cells stand under each other.
    pub fn columns(&mut self, mut rows: Vec<Vec<(Paint, String)>>) {
        let width_of = |text: &str| unicode_width::UnicodeWidthStr::width(&*visible(text));
        for column in 0..rows.iter().map(Vec::len).max().unwrap_or(0) {
            let widest =
                rows.iter().filter_map(|row| row.get(column)).map(|(_, text)| width_of(text)).max().unwrap_or(0);
            for row in rows.iter_mut().filter(|row| column + 1 < row.len()) {
                let padding = " ".repeat(widest + 2 - width_of(&row[column].1));
                row[column].1 += &padding;
            }
        }
        for row in &rows {
            self.parts(&Vec::from_iter(row.iter().map(|(paint, text)| (*paint, text.as_str()))));
        }
    }

    /// `answer` is an object, which gains the field `unchecked`.
    pub fn json(&mut self, answer: &impl serde::Serialize) {
        #[derive(serde::Serialize)]
        struct Whole<Answer> {
            #[serde(flatten)]
            answer: Answer,
            unchecked: Vec<String>,
        }
        let value = &Whole { answer, unchecked: self.unchecked.clone() };
        self.has_printed_json = true;
        // A failure to write is kept for the end, and the wire types have only strings for keys.
        let _ = serde_json::to_writer(&mut *self, value);
        self.raw("\n");
    }

    /// A result in JSON, or else as a line for people.
    pub fn report(&mut self, json: &serde_json::Value, line: &str) {
        if self.is_json() { self.json(json) } else { self.line(line) }
    }

    /// A report about `tables`, in the style that was asked for.
    pub fn page(&mut self, page: &Page, tables: &[&Table]) -> Result<()> {
        match self.style {
            Style::Markdown => self.raw(page_markdown(page)),
            Style::Html => self.raw(page_html(page, tables)?),
            Style::Text | Style::Json | Style::Github | Style::Csv | Style::Rst => self.page_as_text(page),
        }
        Ok(())
    }

    fn page_as_text(&mut self, page: &Page) {
        self.parts(&[(BOLD, &page.title)]);
        self.parts(&[(if page.is_good { GOOD } else { BAD }, &page.verdict)]);
        page.summary.iter().for_each(|line| self.line(&format!("  {line}")));
        for section in &page.sections {
            self.line("");
            self.parts(&[(BOLD, &section.title)]);
            for (line, details) in &section.items {
                self.line(&format!("  {line}"));
                details.iter().for_each(|detail| self.line(&format!("      {detail}")));
            }
            if !section.omitted.is_empty() {
                self.parts(&[(DIM, &format!("  {}", section.omitted))]);
            }
        }
    }

    /// A workflow command, which GitHub Actions shows on the pull request.
    pub fn annotation(
        &mut self,
        command: &str,
        file: &Path,
        (line, column): (usize, usize),
        title: &str,
        message: &str,
    ) {
        let data = |text: &str| visible(text).replace('%', "%25");
        let property = |text: &str| data(text).replace(':', "%3A").replace(',', "%2C");
        let (path, title) = (property(&crate::project::git::path_from_top(file)), property(title));
        self.raw(format!("::{command} file={path},line={line},col={column},title={title}::{}\n", data(message)));
    }

    /// The items of each list in a report, unless `--limit` says otherwise.
    pub fn list_length(&self, limit: Option<usize>) -> usize {
        limit.unwrap_or(if self.style == Style::Text { 10 } else { 1000 })
    }

    /// The changed lines, as `diff -u` shows them.
    pub fn diff(&mut self, name: &str, old: &str, new: &str) {
        self.parts(&[(BOLD, &format!("--- {name}"))]);
        self.parts(&[(BOLD, &format!("+++ {name}"))]);
        for line in crate::model::text::diff::unified(old, new) {
            let paint = [('+', GOOD), ('-', BAD), ('@', DIM)]
                .into_iter()
                .find(|(sign, _)| line.starts_with(*sign))
                .map_or(PLAIN, |(_, paint)| paint);
            let pieces: Vec<_> = line.split('\t').map(visible).collect();
            self.raw(if self.is_coloured {
                format!("{paint}{}{paint:#}\n", pieces.join("\t"))
            } else {
                pieces.join("\t") + "\n"
            });
        }
    }

    fn finish(mut self) -> Result<()> {
        match self.failure.take().or_else(|| self.writer.flush().err()) {
            Some(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Error::io("standard output".as_ref(), "write", &error))
            }
            _ => Ok(()),
        }
    }
}

impl Write for Out {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.raw(bytes);
        if self.is_closed() { Err(io::ErrorKind::BrokenPipe.into()) } else { Ok(bytes.len()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// Prints an error, a warning or a note on standard error.
pub fn complain(kind: &str, message: &str) {
    let paint = if kind == "error" { BAD } else { WARY };
    let lines: Vec<_> = message.split("\n  ").map(visible).collect();
    // With standard error closed too, there is nobody left to tell.
    let _ = writeln!(anstream::stderr(), "{paint}{kind}:{paint:#} {}", lines.join("\n  "));
}

/// Prints what the user should know of a file that was written.
pub fn tell(notes: crate::model::text::transaction::Notes) {
    notes.iter().for_each(|note| complain("warning", note));
}

/// A progress bar on standard error, for a long job on a terminal.
pub fn progress(total: usize, doing: &'static str) -> ProgressBar {
    if total < 20_000 {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{msg} {wide_bar} {human_pos}/{human_len}")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(total as u64)
        .with_style(style)
        .with_message(doing)
        .with_finish(indicatif::ProgressFinish::AndClear)
}

/// Runs `work`, and once that has taken a second, shows its progress on a terminal's standard error.
pub fn watched<T>(doing: &'static str, work: impl FnOnce(&Progress) -> T) -> T {
    let progress = &Progress::default();
    if !io::stderr().is_terminal() {
        return work(progress);
    }
    let (running, ended) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let started = Instant::now();
            let spinner = ProgressBar::new_spinner().with_finish(indicatif::ProgressFinish::AndClear);
            while ended.recv_timeout(Duration::from_millis(100)) == Err(mpsc::RecvTimeoutError::Timeout) {
                let seconds = started.elapsed().as_secs();
                if seconds > 0 {
                    let (done, total) = progress.state();
                    let share =
                        if total > 0 { format!(" {} of {},", grouped(done), grouped(total)) } else { String::new() };
                    spinner.set_message(format!("{doing}:{share} {seconds} s. Ctrl-C cancels"));
                    spinner.tick();
                }
            }
        });
        let result = work(progress);
        drop(running);
        result
    })
}

/// Says that a longer search may decide an answer, where that is so.
pub fn suggest_thorough(cause: Option<Cause>, effort: Effort) {
    if cause == Some(Cause::Budget) && !effort.is_thorough {
        complain("note", "--thorough searches much longer, and may decide it");
    }
}
