//! Projects of any size for the sweep. They are made here, so that nothing is tuned to them.

use crate::common::Sandbox;

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Text,
    Ruleset,
    /// Text tables of 300 rows each, which share some variant sets.
    Project,
}

impl Shape {
    pub const ALL: [Self; 3] = [Self::Text, Self::Ruleset, Self::Project];

    pub fn name(self) -> &'static str {
        ["text", "ruleset", "project"][self as usize]
    }

    pub fn ending(self) -> &'static str {
        if self == Self::Ruleset { "xml" } else { "txt" }
    }
}

/// The rows of a small, a usual and a tenfold input.
pub const SIZES: [usize; 3] = [600, 6_000, 60_000];
const ROWS_OF_MEMBER: usize = 300;

pub fn letter(index: usize) -> char {
    (0x4E00..0x9FA5).chain(0x20000..0x2A6D6).nth(index).and_then(char::from_u32).unwrap()
}

/// Every third row starts a set of two. A set for which `is_linked` fails is left unlinked.
fn table(shape: Shape, rows: std::ops::Range<usize>, version: u32, is_linked: impl Fn(usize) -> bool) -> String {
    let code = |index: usize| letter(index) as u32;
    let partner = |index: usize| {
        Some([index + 1, index.saturating_sub(1), index][index % 3])
            .filter(|other| *other != index && is_linked(index / 3))
    };
    if shape != Shape::Ruleset {
        let row = |index| {
            format!(
                "{:04X}(1);;{}\n",
                code(index),
                partner(index).map_or(String::new(), |other| format!("{:04X}(1)", code(other)))
            )
        };
        return format!(
            "# Script: Hani\nReference 1 An example\nVersion {version} 20270101\n{}",
            String::from_iter(rows.map(row))
        );
    }
    let row = |index| {
        let variant =
            partner(index).map_or(String::new(), |other| format!("<var cp=\"{:04X}\" type=\"blocked\"/>", code(other)));
        let context = if index % 50 == 2 { " not-when=\"first\"" } else { "" };
        format!("<char cp=\"{:04X}\" ref=\"1\"{context}>{variant}</char>\n", code(index))
    };
    let references = "<references><reference id=\"1\">An example</reference></references>";
    let meta = format!("<meta>\n<version>{version}</version>\n<language>und-Hani</language>\n{references}\n</meta>");
    let rules = "<rules>\n<rule name=\"first\"><look-behind><start/></look-behind><anchor/></rule>\n</rules>";
    format!(
        "<lgr xmlns=\"urn:ietf:params:xml:ns:lgr-1.0\">\n{meta}\n<data>\n{}</data>\n{rules}\n</lgr>\n",
        String::from_iter(rows.map(row))
    )
}

/// A project in git whose first table is `t.txt` or `t.xml`, with other versions of that, names and a request.
pub fn project(shape: Shape, size: usize) -> Sandbox {
    let (sandbox, ending) = (Sandbox::new(), shape.ending());
    let rows = if shape == Shape::Project { ROWS_OF_MEMBER } else { size };
    let made = |version, unlinked: usize| table(shape, 0..rows, version, |set| set % 20 != unlinked);
    for (name, text) in [("t", made(1, 0)), ("old", made(1, 1)), ("theirs", made(2, 2)), ("reference", made(1, 20))] {
        sandbox.write(&format!("{name}.{ending}"), text);
    }
    let mut config = format!("harmonize = true\n[[table]]\npath = 't.{ending}'\nreference = 'reference.{ending}'\n");
    for member in (1..size / rows).map(|number| (number, format!("member-{number}.txt"))) {
        let first = member.0 * rows / 2;
        sandbox.write(&member.1, table(shape, first..first + rows, 1, |set| set % 20 != member.0 % 20));
        config += &format!("[[table]]\npath = '{}'\nlanguage = 'zh-Hani-x-t{}'\n", member.1, member.0);
    }
    let letters = Vec::from_iter((0..rows).map(letter));
    let name = |number: usize| {
        String::from_iter([number, number / rows * 31 + number * 7, number * 13].map(|seed| letters[seed % rows]))
    };
    let names = Vec::from_iter((0..size * 2).map(name));
    sandbox.write("lvt.toml", config).write("names", names.join("\n")).write("few", names[..size / 20].join("\n"));
    let lines = |line: fn(usize, &str) -> String| {
        String::from_iter(names.iter().enumerate().map(|(number, name)| line(number, name)))
    };
    sandbox
        .write("export.csv", "Name,Holder\n".to_owned() + &lines(|number, name| format!("{name},holder-{number}\n")));
    sandbox.write("answers.csv", "label,status\n".to_owned() + &lines(|_, name| format!("{name},accepted\n")));
    sandbox.write("requests", lines(|_, name| format!("{{\"op\":\"which\",\"label\":\"{name}\"}}\n")));
    sandbox.write(
        "request",
        String::from_iter((0..rows / 60).map(|set| format!("{} = {}\n", letters[set * 60], letters[set * 60 + 5]))),
    );
    sandbox.write(&format!("bare/t.{ending}"), made(1, 0));
    sandbox.commit();
    sandbox
}
