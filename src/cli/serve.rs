use std::io::{BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::sync::OnceLock;

use serde::Deserialize;
use serde_json::json;

use super::packages::{Judged, Printer};
use super::{Context, Found, index, which};
use crate::analysis::index::Index;
use crate::engine::register::Procedure;
use crate::engine::zone::Zone;
use crate::error::{Error, Result, bail};
use crate::model::label::list::label_of;
use crate::model::unicode::display::excerpt;
use crate::project::sandbox::Registration;
use crate::project::workspace::Opened;
use crate::{limits, ops};

/// Answer a JSON request on each line of standard input, for a registry's system in any language
#[derive(clap::Args)]
pub struct Arguments {
    /// One of the zone's tables, by its path or its language in lvt.toml [default: those in lvt.toml]
    #[arg(short, long = "table", value_name = "TABLE")]
    tables: Vec<PathBuf>,
    /// Labels listed of each package; 0 means all
    #[arg(long, value_name = "N", default_value = "1000", value_parser = super::inputs::limit)]
    limit: usize,
}

#[derive(Deserialize)]
#[serde(tag = "op", rename_all = "lowercase", deny_unknown_fields)]
enum Request {
    Which {
        label: String,
    },
    Index {
        label: String,
    },
    /// Without `tables`, under those that the command names, or else under the first that accepts it.
    Preview {
        label: String,
        tables: Option<Vec<String>>,
    },
    Conflict {
        labels: [String; 2],
    },
}

struct Server<'a> {
    zone: &'a Zone,
    arguments: &'a Arguments,
    origin: Option<&'a str>,
    /// The names that each table goes by.
    names: Vec<Vec<String>>,
    index: OnceLock<Index>,
}

impl Server<'_> {
    fn procedure_for(&self, label: &str, named: Option<Vec<String>>) -> Result<Procedure<'_>> {
        let table = |name: &String| {
            let index = self.names.iter().position(|names| names.contains(name));
            index
                .map(|index| self.zone.members()[index].version.table())
                .ok_or_else(|| Error::new(format!("the zone has no table {}", excerpt(name, 60))))
        };
        Ok(match named {
            Some(names) if names.is_empty() => bail!("name at least one table"),
            Some(names) => Procedure::new(names.iter().map(table).collect::<Result<Vec<_>>>()?, self.zone.policy()),
            None if self.arguments.tables.is_empty() => {
                ops::which::first_route(self.zone, label).unwrap_or_else(|| self.zone.members()[0].version.procedure())
            }
            None => self.zone.procedure(),
        })
    }

    fn answer(&self, line: &[u8]) -> Result<Vec<u8>> {
        let label = |name| label_of(name, self.origin);
        let request = serde_json::from_slice(line).map_err(Error::new)?;
        let answer = match &request {
            Request::Which { label: name } => serde_json::to_vec(&which::judge(label(name)?, self.zone)),
            Request::Index { label: name } => {
                let index = self.index.get_or_init(|| ops::index::of_zone(self.zone));
                if let Some(doubt) = &index.doubt {
                    bail!("{doubt}");
                }
                serde_json::to_vec(&index::Indexed::of(label(name)?, index, self.zone.policy().idna))
            }
            Request::Preview { label: name, tables } => {
                let (input, procedure) = (label(name)?, self.procedure_for(label(name)?, tables.clone())?);
                let judged =
                    Judged { input: input.into(), outcome: procedure.run(input).map(Registration::outside_any_zone) };
                serde_json::to_vec(&Printer::new(&procedure, self.arguments.limit).json(judged))
            }
            Request::Conflict { labels: [first, second] } => {
                let labels = [label(first)?, label(second)?];
                serde_json::to_vec(&json!({ "labels": labels, "conflict": ops::sandbox::conflict(self.zone, labels)? }))
            }
        };
        answer.map_err(Error::new)
    }
}

/// The next line, or `None` at the end. Of one that is too long, only the start is kept.
fn next_line(input: &mut impl BufRead) -> std::io::Result<Option<Vec<u8>>> {
    let mut line = Vec::new();
    input.take(limits::LINE_BYTES as u64 + 1).read_until(b'\n', &mut line)?;
    if line.len() > limits::LINE_BYTES && !line.ends_with(b"\n") {
        input.skip_until(b'\n')?;
    }
    Ok((!line.is_empty()).then_some(line))
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let project = context.run("Reading", |workspace, _| ops::preview::project(workspace, &arguments.tables))?;
    let (names, origin) =
        (project.usable().into_iter().map(Opened::names).collect(), context.workspace.overrides.origin.as_deref());
    let server = Server { zone: &project.zone, arguments: &arguments, origin, names, index: OnceLock::new() };
    let (mut input, out) = (BufReader::with_capacity(limits::LINE_BYTES, std::io::stdin()), &mut context.out);
    while let Some(line) = next_line(&mut input).map_err(|error| Error::at("standard input", error))? {
        let answer = if line.len() > limits::LINE_BYTES {
            Err(Error::past_limit(format!("the request is longer than the limit of {} bytes", limits::LINE_BYTES)))
        } else {
            server.answer(line.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&line))
        };
        out.raw(answer.unwrap_or_else(|error| json!({ "error": error.to_string() }).to_string().into_bytes()));
        out.raw("\n");
        // Where the next request has arrived whole, nobody is waiting for this answer alone.
        if !input.buffer().contains(&b'\n') && out.flush().is_err() || out.is_closed() {
            break;
        }
    }
    Ok(false)
}
