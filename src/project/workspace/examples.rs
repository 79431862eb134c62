//! The example tables, which are built into the program.

use std::path::Path;

use super::Writes;
use super::opened::Opened;
use crate::error::{Error, Result};
use crate::format::Document;
use crate::project::config::toml_file;
use crate::project::config::{Config, FILE_NAME};

pub struct ExampleTable {
    pub name: &'static str,
    pub about: &'static str,
    pub text: &'static str,
}

macro_rules! text_of {
    ($name:literal) => {
        include_str!(concat!("../../../tables/", $name))
    };
}

macro_rules! examples {
    ($($name:literal $about:literal,)*) => {
        pub static ALL: &[ExampleTable] = &[$(ExampleTable { name: $name, about: $about, text: text_of!($name) }),*];
    };
}

examples! {
    "zh-hant.txt" "Chinese with whole variant sets: 團 团 団. Start here",
    "zh-cn.txt" "Simplified Chinese, from RFC 3743",
    "zh-tw.txt" "Traditional Chinese, from RFC 3743",
    "ja.txt" "Japanese, from RFC 3743",
    "ko.txt" "Korean, from RFC 3743",
    "de.txt" "German: ß and the sequence ss",
    "el.txt" "Greek: accents and final sigma, with a zone rule",
    "ar.txt" "Arabic: forms of alef, and two kinds of digits",
    "hi.txt" "Hindi: combining marks and a joiner",
    "ca.xml" "Catalan as an RFC 7940 ruleset, with a context and actions",
}

macro_rules! files {
    ($($name:literal,)*) => { &[$(($name, text_of!($name))),*] };
}

/// What the manual uses besides the tables that the workbench offers.
static OTHER_FILES: &[(&str, &str)] = files![
    "lvt.toml",
    "labels.txt",
    "reference.xml",
    "zone/cyrillic.txt",
    "zone/greek.txt",
    "zone/latin.txt",
    "zone/registrations.csv",
    "zone/references/cyrillic.xml",
];

/// All the examples, as new files in `folder`.
pub fn copies_in(folder: &Path) -> Writes {
    let files = ALL.iter().map(|example| (example.name, example.text)).chain(OTHER_FILES.iter().copied());
    let new_files = Vec::from_iter(files.map(|(name, text)| (folder.join(name), Vec::from(text))));
    let new_folders = new_files.iter().filter_map(|(path, _)| Some(path.parent()?.to_owned())).collect();
    Writes { new_files, new_folders, ..Writes::default() }
}

pub fn open(name: &Path) -> Result<Opened> {
    let example = ALL
        .iter()
        .find(|example| Path::new(example.name) == name)
        .ok_or_else(|| Error::at(name.display(), "no such example"))?;
    let config: Config = toml_file::parse(FILE_NAME, text_of!("lvt.toml"))?;
    let config = Config { is_bundled: true, ..config };
    Ok(Opened::governed(
        Document::from_text(example.name, example.text.into())?,
        name,
        config.into(),
        &Default::default(),
    ))
}
