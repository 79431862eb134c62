//! The domains of an escrow deposit (RFC 8909 and RFC 9022). It is read as a stream, since it can be gigabytes long.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use quick_xml::NsReader;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::name::{Namespace, ResolveResult};

use super::sheet::Records;
use crate::error::{Error, Result, bail};
use crate::limits;
use crate::model::unicode::display::excerpt;

const DEPOSIT: &str = "urn:ietf:params:xml:ns:rde-1.0";
const DOMAIN: &str = "urn:ietf:params:xml:ns:rdeDomain-1.0";
const DOMAIN_IN_CSV: &str = "urn:ietf:params:xml:ns:csvDomain-1.0";

/// The elements of a domain that are read, each with the heading that an export gives it.
const COLUMNS: [(&str, &str); 4] =
    [("name", "Name"), ("idnTableId", "Table"), ("registrant", "Holder"), ("clID", "Registrar")];

/// The start of a file that tells whether it is a deposit.
const HEAD: usize = 64 << 10;

pub fn is_deposit(bytes: &[u8]) -> bool {
    let head = &bytes[..bytes.len().min(HEAD)];
    let start = head.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(head).trim_ascii_start();
    start.starts_with(b"<") && memchr::memmem::find(head, DEPOSIT.as_bytes()).is_some()
}

/// `None` for any other file, and for one that cannot be read twice, such as a pipe.
pub fn read_file(path: &Path) -> Result<Option<Records>> {
    let Some(file) = path.is_file().then(|| File::open(path).ok()).flatten() else { return Ok(None) };
    let mut input = BufReader::with_capacity(HEAD, file);
    input
        .fill_buf()
        .is_ok_and(is_deposit)
        .then(|| read(input).map_err(|error| error.within(path.display())))
        .transpose()
}

fn refuse_partial(root: &BytesStart) -> Result<()> {
    let kind = root.try_get_attribute("type").map_err(Error::new)?.map(|attribute| attribute.value.trim().to_owned());
    match kind.as_deref().unwrap_or_default() {
        "FULL" => Ok(()),
        "DIFF" => bail!("this is a differential deposit (DIFF), which holds only some of the domains; give a full one"),
        "INCR" => bail!("this is an incremental deposit (INCR), which holds only some of the domains; give a full one"),
        other => bail!("the deposit's type is \"{}\"; give a full one, whose type is FULL", excerpt(other, 20)),
    }
}

/// Only XML's own five entities and references to characters are known.
fn resolved(reference: &BytesRef) -> Result<String> {
    let character = reference.resolve_char_ref().map_err(Error::new)?.map(String::from);
    let known = character.or_else(|| resolve_xml_entity(reference).map(String::from));
    known.ok_or_else(|| Error::new(format!("the entity &{}; is not expanded", excerpt(reference, 20))))
}

#[derive(Default)]
struct Reading {
    depth: usize,
    is_in_contents: bool,
    /// The cells of the domain that is being read.
    domain: Option<[String; 4]>,
    column: Option<usize>,
}

impl Reading {
    fn start(&mut self, namespace: &str, element: &BytesStart) -> Result<()> {
        self.depth += 1;
        match (self.depth, namespace, element.local_name().into_inner()) {
            (1, DEPOSIT, "deposit") => refuse_partial(element)?,
            (1, ..) => bail!("this XML is no escrow deposit"),
            (2, _, name) => self.is_in_contents = namespace == DEPOSIT && name == "contents",
            (3, DOMAIN_IN_CSV, _) => {
                bail!("this deposit keeps its domains in CSV files; give one in XML, or the CSV file with headings")
            }
            (3, DOMAIN, "domain") if self.is_in_contents => self.domain = Some(Default::default()),
            (4, DOMAIN, name) => self.column = COLUMNS.iter().position(|(own, _)| *own == name),
            (depth, ..) if depth > limits::NESTING => {
                return Err(Error::past_limit("its elements are nested too deeply"));
            }
            _ => {}
        }
        Ok(())
    }

    fn add_text(&mut self, text: &str) {
        if let Some((cells, column)) = self.domain.as_mut().zip(self.column) {
            cells[column] += text;
        }
    }

    fn end(&mut self, records: &mut Records) -> Result<()> {
        (self.depth, self.column) = (self.depth.saturating_sub(1), None);
        let Some(cells) = self.domain.take_if(|_| self.depth == 2) else { return Ok(()) };
        if cells[0].trim().is_empty() {
            bail!("a domain has no name");
        } else if records.count() >= limits::NAMES {
            return Err(Error::past_limit(format!("it has more than the limit of {} domains", limits::NAMES)));
        }
        records.push(records.count() + 1, cells.iter().map(|cell| cell.trim()))
    }
}

/// A record for each domain, whose row is its place among them.
pub fn read(input: impl BufRead) -> Result<Records> {
    let (mut reader, mut buffer, mut reading) = (NsReader::from_reader(input), Vec::new(), Reading::default());
    reader.config_mut().expand_empty_elements = true;
    let mut records = Records::under(COLUMNS.map(|(_, heading)| heading.to_owned()).into());
    let mut step = |records: &mut Records| {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(Error::new)? {
            Event::Start(element) => match reader.resolver().resolve_element(element.name()).0 {
                ResolveResult::Bound(Namespace(namespace)) => reading.start(namespace, &element)?,
                _ => reading.start("", &element)?,
            },
            Event::End(_) => reading.end(records)?,
            Event::Text(text) => reading.add_text(&text),
            Event::CData(text) => reading.add_text(&text),
            Event::GeneralRef(reference) => reading.add_text(&resolved(&reference)?),
            Event::DocType(_) => bail!("a deposit has no DOCTYPE, and lvt expands no entities"),
            Event::Eof if reading.depth > 0 => bail!("the file ends before the deposit does"),
            Event::Eof => return Ok(false),
            _ => {}
        }
        Ok(true)
    };
    loop {
        match step(&mut records) {
            Ok(true) => {}
            Ok(false) => return Ok(records),
            Err(error) if records.count() == 0 => return Err(error),
            Err(error) => {
                return Err(Error::new(format!("after domain {}: {error}", records.count())).of_kind(error.kind()));
            }
        }
    }
}
