use std::path::PathBuf;

use serde_json::{Value, json};

use super::output::{Style, tell};
use super::{Context, Found, inputs};
use crate::analysis::table::decisions::{self, Decision};
use crate::analysis::table::diff::Comparison;
use crate::engine::prove::Effort;
use crate::error::Result;
use crate::ops::review::{ReviewState, ReviewStatus};
use crate::project::review_file::{self, Answer};
use crate::{ops, report};

/// List what a new version decides, and accept or object to each decision
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("answer").multiple(true))]
pub struct Arguments {
    /// A file, REV:PATH in git, or the folder of a submission
    old: PathBuf,
    /// A file, or REV:PATH in git
    new: PathBuf,
    /// Where the answers are kept [default: NEW's name with .review.toml added]
    #[arg(long, value_name = "FILE")]
    file: Option<PathBuf>,
    /// Accept these decisions, each by its id or by one of its characters
    #[arg(long, value_name = "ID", num_args = 1.., group = "answer")]
    accept: Vec<String>,
    /// Object to this decision
    #[arg(long, value_name = "ID", group = "answer")]
    object: Option<String>,
    /// What goes with the objection, or else with the acceptance
    #[arg(long, value_name = "TEXT", requires = "answer", allow_hyphen_values = true)]
    comment: Option<String>,
    /// Who answers [default: your name in git]
    #[arg(long, value_name = "NAME", requires = "answer")]
    by: Option<String>,
    /// Decisions in each list; 0 means all [default: 50 for text, else 1000]
    #[arg(long, value_name = "N", value_parser = inputs::limit)]
    limit: Option<usize>,
}

fn decision_json(decision: &Decision, status: &ReviewStatus, comparison: &Comparison) -> Value {
    let commented = status.verdicts.iter().filter(|verdict| !verdict.comment.is_empty());
    json!({
        "id": decision.id,
        "entries": Vec::from_iter(decision.entries.iter().map(|entry| entry.as_str())),
        "summary": decision.summary(),
        "details": report::review::details(decision),
    "example": decision.example(comparison),
        "sources": decision.sources,
        "breaks": decision.breaks(comparison),
        "state": status.state.name(),
        "by": status.verdicts.last().map(|verdict| &verdict.by),
        "comments": Vec::from_iter(commented.map(|verdict| json!({ "by": verdict.by, "text": verdict.comment }))),
    })
}

fn record(arguments: &Arguments, decisions: &[Decision], file: &std::path::Path) -> Result<()> {
    let answer = |names: &[String], answer| -> Result<Vec<_>> {
        names.iter().map(|name| Ok((ops::review::find(decisions, name)?, answer))).collect()
    };
    let (accepted, objected) =
        (answer(&arguments.accept, Answer::Accepted)?, answer(arguments.object.as_slice(), Answer::Objected)?);
    if accepted.is_empty() && objected.is_empty() {
        return Ok(());
    }
    let comment = arguments.comment.as_deref().unwrap_or_default();
    let with_comment = |(decision, answer)| {
        (decision, answer, if answer == Answer::Objected || objected.is_empty() { comment } else { "" })
    };
    let by = arguments.by.clone().unwrap_or_else(|| ops::review::usual_reviewer(file));
    ops::review::record(file, &Vec::from_iter(accepted.iter().chain(&objected).copied().map(with_comment)), &by)
        .map(tell)
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let versions =
        context.run("Reading", |workspace, _| ops::compare::versions(workspace, &arguments.old, &arguments.new))?;
    let comparison = context.run("Comparing", |_, progress| ops::compare::run(&versions, Effort::default(), progress));
    let decisions = decisions::of(&comparison);
    let file = arguments.file.clone().unwrap_or_else(|| review_file::path_for(&arguments.new));
    record(&arguments, &decisions, &file)?;
    let statuses = ops::review::statuses(&decisions, &review_file::read(&file)?);
    let out = &mut context.out;
    if out.is_json() {
        let listed =
            decisions.iter().zip(&statuses).map(|(decision, status)| decision_json(decision, status, &comparison));
        out.json(&json!({ "file": file.display().to_string(), "verdict": comparison.verdict.name(), "decisions": Vec::from_iter(listed) }));
    } else {
        let limit = arguments.limit.unwrap_or(if out.style == Style::Text { 50 } else { 1000 });
        out.page(&report::review::page(&comparison, &decisions, &statuses, limit), &[versions[1].table()])?;
    }
    Ok(statuses.iter().any(|status| status.state != ReviewState::Accepted))
}
