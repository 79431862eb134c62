//! The headline beside an earlier release, and the large jobs of real projects.

use std::process::Stdio;
use std::time::Instant;

use crate::common::terminal::{BACKSPACE, UNDO};
use crate::common::{LVT, Sandbox, corpus};
use crate::{Bench, inputs, keys, quantile, repeated};

const ESCAPE: &str = "\x1b";

/// Each with the share of e732901's time that it may take.
const HEADLINE: [(&str, &str, f64); 5] = [
    ("check, Chinese text table", "check zh.txt", 0.8),
    ("check, Chinese ruleset", "check zh.xml", 0.5),
    ("diff, root zone 4 to 5", "diff root-4.xml root-5.xml", 0.65),
    ("audit, Chinese", "audit zh.txt --against zh.xml", 0.5),
    ("audit, Myanmar", "audit my.xml --against Mymr.xml", 0.4),
];

fn reference(name: &str) -> Vec<u8> {
    std::fs::read(corpus(&format!("icann-2024/references/{name}.xml"))).unwrap()
}

/// `LVT_RELEASE` names the earlier binary. The two take turns, so that both meet the same machine.
pub fn beside_release(bench: &Bench) {
    let Ok(release) = std::env::var("LVT_RELEASE") else { return };
    bench.sandbox.write("Mymr.xml", reference("und-Mymr"));
    for (name, line, share) in HEADLINE.map(|(name, line, share)| (format!("headline: {name}"), line, share)) {
        let mut times = [Vec::new(), Vec::new()];
        for turn in (0..42).filter(|_| bench.wants(&name)) {
            let started = Instant::now();
            bench.run([LVT, &release][turn % 2], line);
            times[turn % 2].push(started.elapsed());
        }
        if bench.wants(&name) {
            let [own, earlier] = times.map(|mut times| quantile(&mut times, 0.5));
            bench.row(
                &name,
                own,
                Some((earlier * share).round()),
                &format!("{:.2} of its time", own / earlier),
                ("the release".into(), earlier),
            );
        }
    }
}

pub fn large_jobs(bench: &Bench) {
    let zone = Bench { sandbox: Sandbox::new(), selection: bench.selection.clone() };
    for file in std::fs::read_dir(corpus("icann-2024/references")).unwrap().flatten() {
        zone.sandbox.write(&file.file_name().to_string_lossy(), std::fs::read(file.path()).unwrap());
    }
    zone.sandbox.lvt("init --conflicts refuse --ascii");
    let harmony =
        || ("`harmonize --check`".into(), quantile(&mut repeated(|| zone.run(LVT, "harmonize --check")), 0.5));
    let submit = "submission -o out --registry R --contact C --email a@example.org --effective 2027-03-01";
    for (name, line) in [("check", "check"), ("fix --diff", "fix --diff"), ("submission", submit)] {
        zone.process(&format!("59 tables: {name}"), |_| line.into(), None, harmony);
    }
    zone.command("59 tables: harmonize --diff", "harmonize --partial --diff", Some(8000.0), "zh.xml");
    zone.command("59 tables: test-labels", "test-labels", Some(2000.0), "zh.xml");
    zone.frames("59 tables: keys H, Esc, d and Ctrl-Z", "de.xml", Some(16.0), |sandbox, table| {
        keys::cycle(sandbox, table, "", &["H", ESCAPE, "d", UNDO])
    });
    bench.frames("keys in the tag's form, all rows of the Chinese ruleset", "zh.xml", Some(8.0), |sandbox, table| {
        keys::cycle(sandbox, table, "\x01#", &["a", "b", BACKSPACE])
    });
    let sandbox = &bench.sandbox;
    sandbox.write("large.txt", sandbox.read("tenfold/zh.txt"));
    for keys in [["s", ESCAPE], ["V", ESCAPE], ["d", UNDO]] {
        bench.frames(&format!("key {}, ten times the rows", keys[0]), "large.txt", Some(16.0), |sandbox, table| {
            keys::cycle(sandbox, table, "/團\r", &keys).into_iter().step_by(2).collect()
        });
    }
    bench.command("audit, ten times the rows", "audit large.txt --against zh.xml", None, "large.txt");
    sandbox.lvt("new all-han.xml --tag Hani").exits(0);
    let plain = || ("without it".into(), quantile(&mut repeated(|| bench.run(LVT, "test-labels all-han.xml")), 0.5));
    bench.process(
        "test-labels, all of Han with `--unicode 6.3`",
        |_| "test-labels all-han.xml --unicode 6.3".into(),
        None,
        plain,
    );
    sandbox.write("de.xml", reference("de")).write("Latn.xml", reference("und-Latn"));
    sandbox.write("latin-1m", inputs::german_names(1_000_000)).write("latin-1k", inputs::german_names(1_000));
    bench.command("Latin: diff, 1,000,000 names", "diff de.xml Latn.xml --labels latin-1m", Some(4000.0), "latin-1m");
    bench.command("Latin: preview, 1,000 names", "preview -t Latn.xml --labels latin-1k", Some(200.0), "latin-1k");
    bench.command(
        "Latin: collisions, 1,000,000 names",
        "collisions -t Latn.xml --labels latin-1m",
        Some(2000.0),
        "latin-1m",
    );
}

pub fn for_a_system(bench: &Bench) {
    let sandbox = &bench.sandbox;
    let name = "serve, 100,000 index requests through a pipe";
    if bench.wants(name) {
        let request = |label| format!("{{\"op\":\"index\",\"label\":\"{label}\"}}\n");
        sandbox.write("requests", String::from_iter(sandbox.read("100k").lines().map(request)));
        let mut times = repeated(|| {
            let mut shell = sandbox.command("sh", &["-c", "cat requests | \"$0\" serve -t zh.txt | wc -l", LVT]);
            assert_eq!(shell.stderr(Stdio::null()).output().unwrap().stdout.trim_ascii(), b"100000");
        });
        bench.row(name, quantile(&mut times, 0.5), Some(1000.0), "", bench.sort("requests"));
    }
    let name = "impact, a deposit of 1,000,000 domains";
    if bench.wants(name) {
        sandbox.write("deposit.xml", inputs::deposit(&sandbox.read("1m")));
        bench.command(name, "impact -t zh.txt --registrations deposit.xml", Some(6000.0), "1m");
    }
}
