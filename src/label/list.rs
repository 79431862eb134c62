//! Files that list labels, one a line.

use std::path::Path;

use super::first_label;
use crate::error::Result;
use crate::limits;
use crate::text::encoding::{self, Encoding};
use crate::text::{self, file, is_blank};

/// The text of a label list. Its labels are borrowed from it: a zone can have millions.
pub struct LabelList {
    text: String,
    /// Set if the encoding had to be guessed. Labels, unlike comments, change with a wrong guess.
    pub doubt: Option<String>,
}

impl LabelList {
    pub fn read(path: &Path, chosen: Option<&'static Encoding>) -> Result<Self> {
        let bytes = file::read(path, limits::LABEL_FILE_BYTES)?;
        let (text, storage) = encoding::decode(bytes, chosen).map_err(|error| error.within(path.display()))?;
        Ok(Self { text, doubt: storage.doubt(&path.display().to_string()) })
    }

    pub fn is_empty(&self) -> bool {
        text::lines(&self.text).all(|line| labels_in(line).is_empty())
    }

    pub fn labels(&self) -> Vec<&str> {
        labels_in(&self.text)
    }
}

/// The labels of a list: comments and blank lines are skipped, and a full name gives its first label.
pub fn labels_in(text: &str) -> Vec<&str> {
    let contents = text::lines(text).map(|line| line.split(['#', '＃']).next().unwrap_or(line).trim_matches(is_blank));
    let unquoted = contents.map(|line| line.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(line));
    unquoted.filter(|line| !line.is_empty()).map(first_label).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn lists_as_people_write_them() {
        let text = "# samples\r\n例子.tw\r\n\r\n\u{3000}台灣。tw  # a note\rxn--fiqs8s\n\"quoted\"\n.odd";
        assert_eq!(super::labels_in(text), ["例子", "台灣", "xn--fiqs8s", "quoted", ".odd"]);
    }
}
