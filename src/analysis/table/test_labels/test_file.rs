//! A file of labels that a table is held to.

use rayon::prelude::*;

use super::answers::TestOptions;
use super::expectation::Claim;
use super::expectation::{Expectation, Failure};
use super::{answers, rst};
use crate::engine::register::Policy;
use crate::engine::register::Procedure;
use crate::engine::register::collisions::collisions;
use crate::error::{Error, Result};
use crate::format::sheet;
use crate::model::text::encoding;
use std::collections::BTreeSet;

pub struct TestFile {
    expectations: Vec<Expectation>,
    /// The rows that may be about the table, and are not run.
    pub unchecked: Vec<String>,
}

#[derive(serde::Serialize)]
pub struct TestResults {
    pub passed: usize,
    pub failed: Vec<Failure>,
}

impl TestFile {
    pub fn of_bytes(name: &str, bytes: Vec<u8>, options: &TestOptions) -> Result<Self> {
        let encoding = options.list.encoding;
        let is_sheet = sheet::is_named_as_sheet(name) || sheet::is_workbook(&bytes);
        let text = (!is_sheet).then(|| encoding::decode(bytes.clone(), encoding).map_err(|error| error.within(name)));
        let is_named_as_rst = [".yaml", ".yml", ".json"].iter().any(|end| name.to_ascii_lowercase().ends_with(end));
        let (expectations, unchecked) = match text.transpose()? {
            Some(text) if is_named_as_rst || text.contains("testLabels") => (rst::read(name, &text)?, Vec::new()),
            _ => answers::read(name, bytes, options)?,
        };
        if expectations.is_empty() {
            let table = options.names.first().map_or("the table", String::as_str);
            return Err(Error::at(name, format!("it has no label for {table}, so it would test nothing")));
        }
        Ok(Self { expectations, unchecked })
    }

    /// The pairs of labels that the file has a system create, although one is in the other's package.
    pub fn clashes(&self, procedure: &Procedure) -> Vec<[String; 2]> {
        let is_created =
            |one: &&Expectation| matches!(one.claims.first(), Some(Claim::Allocatable | Claim::Disposition(_)));
        let labels = self
            .expectations
            .iter()
            .filter(is_created)
            .filter_map(|one| procedure.policy.idna.u_label_of(&one.label).ok());
        let labels = BTreeSet::from_iter(labels.filter(|label| procedure.registered(label).is_some()));
        // Packages that only overlap are no fault of the file, whatever the zone does about them.
        let alone =
            Procedure::new(procedure.tables.iter().copied(), Policy { zone: Default::default(), ..procedure.policy });
        let pairs = collisions(&[alone], labels.iter().map(|label| &**label).collect());
        pairs.into_iter().map(|pair| pair.map(String::from)).collect()
    }

    /// `procedure` has one table.
    pub fn run(&self, procedure: &Procedure) -> TestResults {
        let failed: Vec<Failure> =
            self.expectations.par_iter().filter_map(|expectation| expectation.failure(procedure)).collect();
        TestResults { passed: self.expectations.len() - failed.len(), failed }
    }
}
