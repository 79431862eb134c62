use std::path::PathBuf;

use serde_json::json;

use super::output::{BAD, DIM, GOOD, PLAIN, WARY, tell};
use super::{Context, Found, inputs};
use crate::error::Result;
use crate::format::ReferenceStyle;
use crate::report::checklist::{Item, Status};
use crate::report::details::Details;
use crate::report::submission::{PROCEDURE, Submission};
use crate::workspace::Writes;
use crate::workspace::config_edit::ConfigChange;

/// Check a table for IANA's repository, and write the files to send
///
/// Details default to lvt.toml and then to the table's header. Nothing is sent anywhere.
#[derive(clap::Args)]
pub struct Arguments {
    file: PathBuf,
    /// The folder to write
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// A TLD that uses the table; repeat it for several
    #[arg(long = "tld", value_name = "TLD", value_delimiter = ',')]
    tlds: Vec<String>,
    /// The registry's name
    #[arg(long, value_name = "NAME")]
    registry: Option<String>,
    /// A BCP 47 language or script tag
    #[arg(long)]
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
    /// The registry's web address
    #[arg(long)]
    url: Option<String>,
    /// The table as last submitted, a file or REV:PATH
    #[arg(long, value_name = "FILE")]
    previous: Option<PathBuf>,
    /// How the text file writes its references
    #[arg(long, value_name = "STYLE", default_value = "keep", value_parser = inputs::one_of(ReferenceStyle::NAMES, ReferenceStyle::named))]
    references: ReferenceStyle,
    /// Keep the registry's details in lvt.toml
    #[arg(long)]
    remember: bool,
}

fn item_json(item: &Item) -> serde_json::Value {
    let status = match item.status {
        Status::Passed => "passed",
        Status::Failed => "failed",
        Status::Advice => "advice",
    };
    json!({ "name": item.name, "source": item.source, "status": status, "detail": item.detail })
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let opened = context.open(&arguments.file)?;
    let mut previous = arguments.previous.as_deref().map(|path| context.open_usable(path)).transpose()?;
    previous.iter_mut().for_each(|previous| previous.share_zone_rules(&opened));
    let Arguments { registry, tag, effective, contact, email, url, tlds, .. } = arguments;
    let [registry, tag, effective, contact, email, url] =
        [registry, tag, effective, contact, email, url].map(Option::unwrap_or_default);
    let details = Details { registry, tlds, tag, effective, contact, email, url }.or(&opened.submission_details());
    let options = context.workspace.check_options(&opened)?;
    let previous = previous.as_ref().map(|previous| &previous.document);
    let submission = Submission {
        document: &opened.document,
        previous,
        details,
        options: &options,
        references: arguments.references,
    };
    let checklist = submission.checklist();
    let has_failed = checklist.iter().any(|item| item.status == Status::Failed);
    let files = if has_failed { Default::default() } else { submission.files()? };
    if !has_failed {
        let details = ConfigChange::Submission(submission.details.clone());
        let (folder, config) = (Some((&*arguments.output, &files)), arguments.remember.then_some((&opened, &details)));
        tell(context.workspace.write_together(Writes { tables: &[], folder, config })?);
    }
    let out = &mut context.out;
    if out.is_json() {
        out.json(&json!({ "passed": !has_failed, "checklist": checklist.iter().map(item_json).collect::<Vec<_>>(), "files": files.keys().collect::<Vec<_>>() }));
        return Ok(has_failed);
    }
    for item in &checklist {
        let paint = match item.status {
            Status::Passed => GOOD,
            Status::Failed => BAD,
            Status::Advice => WARY,
        };
        out.parts(&[
            (paint, &format!("{} {}", item.mark(), item.name)),
            (DIM, &format!(" [{}]", item.source)),
            (PLAIN, &format!(": {}", item.detail)),
        ]);
    }
    out.line("");
    if has_failed {
        out.line("Nothing was written.");
    } else {
        out.line(&format!(
            "Wrote {}, read the tables back, and found that they mean the same as the source:",
            arguments.output.display()
        ));
        files.keys().for_each(|name| out.line(&format!("  {name}")));
        out.line(&format!("Nothing was sent. IANA's procedure has the final word: {PROCEDURE}"));
    }
    Ok(has_failed)
}
