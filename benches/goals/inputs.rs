//! The tables and name lists that the benchmarks make from the published Chinese table.

use std::collections::HashMap;

use lvt::{Policy, Registrar, Table};

/// Rewrites each code point of a row.
fn mapped(row: &str, map: impl Fn(u32) -> u32) -> String {
    let mut pieces = row.split("U+");
    let start = pieces.next().unwrap().to_owned();
    pieces.fold(start, |text, piece| {
        let (digits, rest) = piece.split_at(piece.bytes().take_while(u8::is_ascii_hexdigit).count());
        format!("{text}U+{:04X}{rest}", map(u32::from_str_radix(digits, 16).unwrap()))
    })
}

/// The table with nine copies of its rows in the higher planes.
pub fn tenfold(text: &str, table: &Table) -> String {
    let ranks: HashMap<u32, u32> = table.entries().flat_map(str::chars).map(u32::from).zip(0..).collect();
    let rows = |copy: u32| text.lines().filter(|line| line.starts_with("U+")).map(move |row| (copy, row));
    let copied = |(copy, row)| {
        mapped(row, |c| ranks.get(&c).map_or(c, |rank| 0x30000 + copy * ranks.len() as u32 + rank)) + "\n"
    };
    format!("{}\n{}", text.trim_end(), (0..9).flat_map(rows).map(copied).collect::<String>())
}

/// One variant set of 1,000 characters, each listing all the others.
pub fn large_set() -> String {
    let members = 0x4E00..0x4E00 + 1000;
    let others = |member: u32| {
        Vec::from_iter(members.clone().filter(|other| *other != member).map(|other| format!("{other:04X}")))
    };
    members.clone().map(|member| format!("{member:04X};;{}\n", others(member).join(","))).collect()
}

/// 27,000 ideographs without variants, of which Unicode 6.3 lacks about a quarter.
pub fn ideographs() -> String {
    (0x4E00..0x4E00 + 20_000).chain(0x2CEB0..0x2CEB0 + 7_000).map(|code: u32| format!("U+{code:04X}\n")).collect()
}

/// 1,400 rows, each listing all the earlier ones.
pub fn triangle() -> String {
    let earlier = |member: u32| Vec::from_iter((0x4E00..member).map(|other| format!("{other:04X}")));
    (0x4E00..0x4E00 + 1400).map(|member| format!("{member:04X};;{}\n", earlier(member).join(","))).collect()
}

/// Gives the same numbers below a bound on every run.
fn seeded() -> impl FnMut(usize) -> usize {
    let mut state = 3743u64;
    move |bound| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % bound
    }
}

/// An export with names of three to eight letters, spread evenly over the tables. A tenth of them name no table.
pub fn registrations(tables: &[(&str, Table)], count: usize) -> String {
    let letters = Vec::from_iter(tables.iter().map(|(_, table)| {
        let registrar = Registrar::new([table], Policy::default());
        Vec::from_iter(
            table.entries().filter(|entry| entry.chars().all(char::is_alphabetic) && registrar.package(entry).is_ok()),
        )
    }));
    let (mut below, mut text) = (seeded(), String::from("Name,Table,Holder,Email\n"));
    for _ in 0..count {
        let (place, holder) = (below(tables.len()), below(count / 3));
        let name = String::from_iter((0..3 + below(6)).map(|_| letters[place][below(letters[place].len())]));
        let table = if below(10) == 0 { "" } else { tables[place].0 };
        text += &format!("{name},{table},holder-{holder},{holder}@example.org\n");
    }
    text
}

/// Names of two to six characters, half of which come from `words`, so that some names collide.
pub fn names(table: &Table, words: &str, count: usize) -> String {
    let registrar = Registrar::new([table], Policy::default());
    let all: Vec<&str> = table.entries().filter(|entry| !entry.is_ascii()).collect();
    let common: Vec<String> =
        words.chars().map(String::from).filter(|c| !c.is_ascii() && registrar.package(c).is_ok()).take(3000).collect();
    let (mut below, mut text) = (seeded(), String::new());
    for _ in 0..count {
        for _ in 0..2 + below(5) {
            text += if below(2) == 0 { &common[below(common.len())] } else { all[below(all.len())] };
        }
        text.push('\n');
    }
    text
}

/// The table with the last variant taken from every tenth row that has several.
pub fn next_version(text: &str) -> String {
    let mut seen = 0;
    let mut edited = |line: &str| {
        let cut = line.rfind(",U+").filter(|&at| line.starts_with("U+") && !line[at..].contains(';'));
        seen += usize::from(cut.is_some());
        line[..cut.filter(|_| seen % 10 == 0).unwrap_or(line.len())].to_owned() + "\n"
    };
    text.lines().map(&mut edited).collect()
}

/// The Myanmar ruleset with every pair of its first ten consonants as a sequence.
pub fn with_more_sequences(ruleset: &str) -> String {
    let sequence = |number: u32| format!("<char cp=\"{:04X} {:04X}\"/>\n", 0x1000 + number / 10, 0x1000 + number % 10);
    ruleset.replace("</data>", &((0..100).map(sequence).collect::<String>() + "</data>"))
}

/// A zone that delegates each name to two servers.
pub fn zone_file(count: usize) -> String {
    let start =
        "$ORIGIN example.\n$TTL 1d\n@ IN SOA ns.example.org. hostmaster.example.org. 1 2h 1h 2w 1h\n".to_owned();
    let delegation = |number: usize| {
        let (name, host) = (number * 7919, number % 500);
        format!(
            "name{name:x} 86400 IN NS ns1.host{host}.example.org.\nname{name:x} 86400 IN NS ns2.host{host}.example.org.\n"
        )
    };
    start + &String::from_iter((0..count).map(delegation))
}

/// Names of four to fourteen letters of German.
pub fn german_names(count: usize) -> String {
    let (letters, mut below) =
        (Vec::from_iter(('a'..='z').cycle().take(104).chain("äöüß".chars().cycle().take(12))), seeded());
    (0..count)
        .map(|_| (0..4 + below(11)).map(|_| letters[below(letters.len())]).chain(['\n']).collect::<String>())
        .collect()
}

/// A full escrow deposit, with the elements that a domain usually has.
pub fn deposit(labels: &str) -> String {
    let domain = |(number, label): (usize, &str)| {
        let name = idna::domain_to_ascii(label).unwrap();
        format!(
            "<d:domain>\n <d:name>{name}.example</d:name>\n <d:roid>D{number}-EX</d:roid>\n <d:uName>{label}.example</d:uName>\n \
             <d:status s=\"ok\"/>\n <d:registrant>holder-{number}</d:registrant>\n <d:contact type=\"admin\">holder-{number}</d:contact>\n \
             <d:ns><n:hostObj>ns1.example.org</n:hostObj><n:hostObj>ns2.example.org</n:hostObj></d:ns>\n <d:clID>registrar-{}</d:clID>\n \
             <d:crDate>2020-01-01T00:00:00Z</d:crDate>\n <d:exDate>2030-01-01T00:00:00Z</d:exDate>\n</d:domain>\n",
            number % 50
        )
    };
    let namespaces = [("e", "rde"), ("d", "rdeDomain"), ("n", "domain")]
        .map(|(prefix, name)| format!(" xmlns:{prefix}=\"urn:ietf:params:xml:ns:{name}-1.0\""));
    let domains = String::from_iter(labels.lines().enumerate().map(domain));
    format!(
        "<e:deposit type=\"FULL\" id=\"1\"{}>\n<e:contents>\n{domains}</e:contents>\n</e:deposit>\n",
        namespaces.concat()
    )
}
