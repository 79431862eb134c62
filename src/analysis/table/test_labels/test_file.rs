//! A file of labels that a table is held to.

use std::path::Path;

use rayon::prelude::*;

use super::expectation::{Expectation, Failure};
use super::{answers, rst};
use crate::engine::register::Procedure;
use crate::error::{Error, Result};
use crate::format::sheet;
use crate::limits;
use crate::model::text::encoding::{self, Encoding};
use crate::model::text::file;

pub struct TestFile(Vec<Expectation>);

#[derive(serde::Serialize)]
pub struct TestResults {
    pub passed: usize,
    pub failed: Vec<Failure>,
}

impl TestFile {
    /// `table` is the name of the table that it is for.
    pub fn read(path: &Path, encoding: Option<&'static Encoding>, table: &str) -> Result<Self> {
        Self::of_bytes(&path.display().to_string(), file::read(path, limits::FILE_BYTES)?, encoding, table)
    }

    pub fn of_bytes(name: &str, bytes: Vec<u8>, encoding: Option<&'static Encoding>, table: &str) -> Result<Self> {
        let is_sheet = sheet::is_named_as_sheet(name) || sheet::is_workbook(&bytes);
        let text = (!is_sheet).then(|| encoding::decode(bytes.clone(), encoding).map_err(|error| error.within(name)));
        let is_named_as_rst = [".yaml", ".yml", ".json"].iter().any(|end| name.to_ascii_lowercase().ends_with(end));
        let expectations = match text.transpose()? {
            Some((text, _)) if is_named_as_rst || text.contains("testLabels") => rst::read(name, &text)?,
            _ => answers::read(name, bytes, encoding, table)?,
        };
        if expectations.is_empty() {
            Err(Error::at(name, format!("it has no label for {table}, so it would test nothing")))
        } else {
            Ok(Self(expectations))
        }
    }

    /// `procedure` has one table.
    pub fn run(&self, procedure: &Procedure) -> TestResults {
        let failed: Vec<Failure> = self.0.par_iter().filter_map(|expectation| expectation.failure(procedure)).collect();
        TestResults { passed: self.0.len() - failed.len(), failed }
    }
}
