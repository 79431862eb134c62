//! The command line. Each command is one file, with the JSON that it prints.

mod apply;
mod audit;
mod audit_json;
mod bump;
mod check;
mod collisions;
mod combine;
mod convert;
mod diff;
mod diff_folders;
mod examples;
mod explain;
mod fix;
mod fmt;
mod git_setup;
mod harmonize;
mod help;
mod history;
mod impact;
mod index;
mod init;
mod inputs;
mod json;
mod label;
mod manual;
mod merge;
mod new;
mod output;
mod packages;
mod preview;
mod review;
mod serve;
mod shapes;
mod status;
mod submission;
mod test;
mod test_labels;
mod update;
mod which;
mod words;
mod workbench;
mod zone;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use output::{Out, Style};

use crate::error::Result;
use crate::model::text::encoding::{self, Encoding};
use crate::model::text::transaction;
use crate::project::workspace::Overrides;
use crate::project::workspace::Workspace;

/// A workbench for IDN variant tables: RFC 3743, RFC 4290 and RFC 7940.
///
/// Without a command, lvt opens its files in the workbench. Without files, it shows the project in this folder, or offers examples.
#[derive(Parser)]
#[command(name = "lvt", version, after_help = "Exit status: 0 fine, 1 a finding, 2 could not run.")]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    workbench: workbench::Arguments,
    #[command(flatten)]
    policy: inputs::PolicyFlags,
    /// How to print results
    #[arg(long, global = true, value_enum, default_value = "text", display_order = 90)]
    format: Style,
    /// Read files in this encoding where they are not UTF-8: Big5, GBK, Shift_JIS, EUC-KR, Windows-1252, UTF-16, …
    #[arg(long, global = true, value_name = "NAME", value_parser = encoding::named, display_order = 91)]
    encoding: Option<&'static Encoding>,
    /// The zone's name: of each full name, take the label directly under it. `zone export` writes it
    #[arg(long, global = true, value_name = "NAME", display_order = 92)]
    origin: Option<String>,
}

#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    Init(init::Arguments),
    Status(status::Arguments),
    Check(check::Arguments),
    Preview(preview::Arguments),
    Diff(diff::Arguments),
    Audit(audit::Arguments),
    Harmonize(harmonize::Arguments),
    Impact(impact::Arguments),
    TestLabels(test_labels::Arguments),
    Test(test::Arguments),
    Index(index::Arguments),
    Collisions(collisions::Arguments),
    Which(which::Arguments),
    Serve(serve::Arguments),
    Words(words::Arguments),
    LookAlikes(shapes::LookAlikes),
    Draw(shapes::Draw),
    Label(label::Arguments),
    Fix(fix::Arguments),
    Fmt(fmt::Arguments),
    Bump(bump::Arguments),
    New(new::Arguments),
    Convert(convert::Arguments),
    Combine(combine::Arguments),
    Update(update::Arguments),
    Review(review::Arguments),
    Merge(merge::Arguments),
    History(history::Arguments),
    Apply(apply::Arguments),
    GitSetup(git_setup::Arguments),
    Submission(submission::Arguments),
    Zone(zone::Arguments),
    Explain(explain::Arguments),
    Examples(examples::Arguments),
    /// Print completions for a shell
    Completions {
        #[arg(value_enum)]
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    Man,
}

const MOST_THREADS: usize = 4;

/// What every command gets besides its own arguments.
struct Context {
    out: Out,
    workspace: Workspace,
}

/// Whether a command that ran found something: an error in a table, a refused label, a difference.
type Found = bool;

fn dispatch(command: Option<Command>, workbench: workbench::Arguments, context: &mut Context) -> Result<Found> {
    match command {
        None => workbench::run(workbench, context),
        Some(_) if !workbench.files.is_empty() => crate::error::bail!("the command comes before its files"),
        Some(Command::Init(arguments)) => init::run(arguments, context),
        Some(Command::Status(arguments)) => status::run(arguments, context),
        Some(Command::Impact(arguments)) => impact::run(arguments, context),
        Some(Command::Check(arguments)) => check::run(arguments, context),
        Some(Command::Preview(arguments)) => preview::run(arguments, context),
        Some(Command::Diff(arguments)) => diff::run(arguments, context),
        Some(Command::Audit(arguments)) => audit::run(arguments, context),
        Some(Command::Harmonize(arguments)) => harmonize::run(arguments, context),
        Some(Command::TestLabels(arguments)) => test_labels::run(arguments, context),
        Some(Command::Test(arguments)) => test::run(arguments, context),
        Some(Command::Index(arguments)) => index::run(arguments, context),
        Some(Command::Update(arguments)) => update::run(arguments, context),
        Some(Command::Review(arguments)) => review::run(arguments, context),
        Some(Command::Merge(arguments)) => merge::run(arguments, context),
        Some(Command::History(arguments)) => history::run(arguments, context),
        Some(Command::Apply(arguments)) => apply::run(arguments, context),
        Some(Command::GitSetup(arguments)) => git_setup::run(arguments, context),
        Some(Command::Combine(arguments)) => combine::run(arguments, context),
        Some(Command::Collisions(arguments)) => collisions::run(arguments, context),
        Some(Command::Serve(arguments)) => serve::run(arguments, context),
        Some(Command::Which(arguments)) => which::run(arguments, context),
        Some(Command::Words(arguments)) => words::run(arguments, context),
        Some(Command::LookAlikes(arguments)) => shapes::look_alikes(arguments, context),
        Some(Command::Draw(arguments)) => shapes::draw(arguments, context),
        Some(Command::Label(arguments)) => label::run(arguments, context),
        Some(Command::Fix(arguments)) => fix::run(arguments, context),
        Some(Command::Fmt(arguments)) => fmt::run(arguments, context),
        Some(Command::Bump(arguments)) => bump::run(arguments, context),
        Some(Command::New(arguments)) => new::run(arguments, context),
        Some(Command::Convert(arguments)) => convert::run(arguments, context),
        Some(Command::Submission(arguments)) => submission::run(arguments, context),
        Some(Command::Zone(arguments)) => zone::run(arguments, context),
        Some(Command::Explain(arguments)) => explain::run(arguments, context),
        Some(Command::Examples(arguments)) => examples::run(arguments, context),
        Some(Command::Completions { shell }) => manual::completions(shell, context),
        Some(Command::Man) => manual::page(context),
    }
}

/// Runs the `lvt` program on the process's arguments.
pub fn run() -> ExitCode {
    let mut program = Cli::command();
    if std::env::args_os().any(|word| ["-h", "--help", "help"].iter().any(|asking| word == *asking)) {
        program = help::with_groups(help::without_idle_flags(program));
    }
    let matches = program.get_matches();
    let Cli { command, workbench, policy, format, encoding, origin } =
        Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    // More threads would cost memory and gain little. Without its own pool, rayon makes the usual one.
    let threads = std::thread::available_parallelism().map_or(1, |cores| cores.get().min(MOST_THREADS));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
    // A command's own thread would only wait for the others. The workbench's has keys to answer.
    let _ = if command.is_some() { pool.use_current_thread() } else { pool }.build_global();
    let is_for_others = command.is_none() || matches!(format, Style::Markdown | Style::Html | Style::Csv);
    let overrides = Overrides { is_for_others, ..policy.into_overrides(encoding, origin) };
    let mut context = Context { out: Out::new(format), workspace: Workspace::new(overrides) };
    // The workbench has its own way to stop.
    #[cfg(unix)]
    if command.is_some() {
        stop_only_between_transactions();
    }
    let result = help::refuse_other_style(matches.subcommand_name(), format)
        .and_then(|()| dispatch(command, workbench, &mut context));
    context.tell_remarks();
    // The end of the process frees the tables faster than dropping each row would.
    std::mem::forget(context.workspace);
    ExitCode::from(context.out.conclude(result))
}

/// Lets Ctrl-C end the program as usual, but not before a step has written all its files or none.
#[cfg(unix)]
fn stop_only_between_transactions() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGHUP]) else { return };
    std::thread::spawn(move || {
        for signal in &mut signals {
            transaction::between_transactions(|| _ = signal_hook::low_level::emulate_default_handler(signal));
        }
    });
}
