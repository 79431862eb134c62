//! What stands in for the reader of workbooks in a build without it.

use super::cells::Sheet;
use crate::error::{Result, bail};

pub fn sheets(_: &[u8]) -> Result<Vec<Sheet>> {
    bail!("it is a workbook, and lvt was built without the feature `sheets`; save it as CSV")
}
