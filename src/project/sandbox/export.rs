//! The active labels as a zone file (RFC 1035 section 5).

use std::io::Write;

use super::Sandbox;
use crate::error::{Error, Result, bail};
use crate::model::label::Idna;
use crate::model::unicode::display::{counted, glyph, visible};

pub struct ZoneFile<'a> {
    /// Without one, names are relative and the file suits any zone.
    pub origin: Option<&'a str>,
    pub name_server: &'a str,
    /// Whether to start with the SOA and NS records that make the file a whole zone.
    pub has_header: bool,
}

pub const EXAMPLE_NAME_SERVER: &str = "ns1.example.net";
const MOST_ACTIVE_LABELS: usize = 1_000_000;

/// A domain name in A-labels, with its final dot.
fn absolute(name: &str) -> Result<String> {
    if name == "." {
        return Ok(name.into());
    }
    let label = |label: &str| Idna::V2008.parse(label).map(|label| label.ascii + ".");
    let labels = name.trim_end_matches('.').split('.').map(label);
    labels
        .collect::<Result<_, _>>()
        .map_err(|refusal| Error::new(format!("\"{}\" is no domain name: {refusal}", visible(name))))
}

impl ZoneFile<'_> {
    /// A warning if the name server is inside the zone, which then needs its address (RFC 1034 section 4.2.1).
    pub fn want_of_glue(&self) -> Option<String> {
        let (origin, server) = (absolute(self.origin?).ok()?, absolute(self.name_server).ok()?);
        (origin == "." || server == origin || server.ends_with(&format!(".{origin}"))).then(|| {
        format!("the name server {server} is inside the zone {origin}, so BIND refuses the file until you add an address (glue) record for it")
    })
    }
}

impl Sandbox {
    pub fn export(&self, file: &ZoneFile, out: &mut dyn Write) -> Result<()> {
        let name_server = absolute(file.name_server)?;
        let mut header =
            file.origin.map(absolute).transpose()?.map_or(String::new(), |origin| format!("$ORIGIN {origin}\n"));
        if file.has_header {
            header += &format!(
                "$TTL 3600\n@ IN SOA {name_server} hostmaster.{name_server} 1 7200 3600 1209600 3600\n@ IN NS {name_server}\n"
            );
        }
        let mut oversized = None;
        self.each(0, |holding| {
            oversized = Some(holding).filter(|holding| holding.sets.zone.size() > MOST_ACTIVE_LABELS);
            oversized.is_none()
        })?;
        if let Some(holding) = oversized {
            let (label, count) = (glyph(&holding.label), counted(holding.sets.zone.count(), "active label"));
            bail!(
                "the package of {label} has {count}, past the limit of {MOST_ACTIVE_LABELS} for an export; nothing was written"
            );
        }
        let mut written = out.write_all(header.as_bytes());
        self.each(0, |holding| {
            let mut labels = holding.sets.zone.iter().filter_map(|label| holding.idna.to_ascii(&label).ok());
            written = labels.try_for_each(|label| writeln!(out, "{label} IN NS {name_server}"));
            written.is_ok()
        })?;
        // A reader that has seen enough is no failure.
        written.or_else(
            |error| if error.kind() == std::io::ErrorKind::BrokenPipe { Ok(()) } else { Err(Error::new(error)) },
        )
    }
}
