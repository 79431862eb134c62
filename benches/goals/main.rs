//! Every speed goal, measured on the real binary beside a baseline from the same run.
//!
//! `LVT_CORPUS=… cargo bench` prints a table. Each argument after `--` selects the rows that hold it.

#[path = "../../tests/program/common/mod.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod common;
mod inputs;
mod keys;
mod sweep;
mod untuned;

use std::process::Stdio;
use std::time::{Duration, Instant};

use common::{LVT, Ran, Sandbox, corpus};
use lvt::{Policy, Registrar, Table};

const LONG_LABEL: &str = "國立臺灣師範大學歷史學系";

const ZONE_TABLES: &str = "arabic.txt devanagari.txt german.txt greek.txt ja-v1.txt ja-v2.txt korean.txt latin-v1.txt \
    latin-v2.txt zh-hans.txt zh-hant.txt";

struct Bench {
    sandbox: Sandbox,
    selection: Vec<String>,
}

/// The time that `share` of the runs stay within, in milliseconds.
fn quantile(times: &mut [Duration], share: f64) -> f64 {
    times.sort();
    times[((times.len() - 1) as f64 * share).round() as usize].as_secs_f64() * 1000.0
}

/// Repeats `work` up to 15 times, while that takes under three seconds.
fn repeated(mut work: impl FnMut()) -> Vec<Duration> {
    let started = Instant::now();
    let timed = |_| {
        let started = Instant::now();
        work();
        started.elapsed()
    };
    (0..15).take_while(|_| started.elapsed().as_secs() < 3).map(timed).collect()
}

/// What a plain program does: it makes each combination of the variants, and has the `idna` crate encode it.
fn enumeration(table: &Table) -> (String, f64) {
    let registrar = Registrar::new([table], Policy::default());
    let choices =
        |c: char| Vec::from_iter(registrar.package(&c.to_string()).unwrap().variants().map(|variant| variant.label));
    let positions: Vec<Vec<String>> = LONG_LABEL.chars().map(choices).collect();
    let mut times = repeated(|| {
        let extend = |labels: Vec<String>, choices: &Vec<String>| {
            labels.iter().flat_map(|start| choices.iter().map(move |last| format!("{start}{last}"))).collect()
        };
        for label in positions.iter().fold(vec![String::new()], extend) {
            std::hint::black_box(idna::domain_to_ascii(&label).ok());
        }
    });
    ("enumeration".into(), quantile(&mut times, 0.5))
}

impl Bench {
    fn wants(&self, name: &str) -> bool {
        self.selection.is_empty() || self.selection.iter().any(|words| name.contains(words))
    }

    fn run(&self, program: &str, line: &str) {
        let mut command = self.sandbox.command(program, &Vec::from_iter(line.split(' ')));
        let ran = command.env("LC_ALL", "C.UTF-8").stdout(Stdio::null()).output().unwrap();
        assert!(matches!(ran.status.code(), Some(0 | 1)), "{line}: {}", String::from_utf8_lossy(&ran.stderr));
    }

    fn sort(&self, files: &str) -> (String, f64) {
        ("`sort`".into(), quantile(&mut repeated(|| self.run("sort", files)), 0.5))
    }

    fn row(&self, name: &str, time: f64, goal: Option<f64>, remark: &str, (baseline, reference): (String, f64)) {
        let goal = goal.map_or(String::new(), |goal| format!("{goal} ms{}", if time > goal { ", missed" } else { "" }));
        println!("| {name} | {time:.1} ms | {goal} | {remark} | {baseline} {reference:.1} ms |");
    }

    /// Times a whole process. `line` gives the arguments of each run, by its number.
    fn process(
        &self,
        name: &str,
        line: impl Fn(usize) -> String,
        goal: Option<f64>,
        baseline: impl FnOnce() -> (String, f64),
    ) {
        if !self.wants(name) {
            return;
        }
        let mut numbers = 1..;
        let time = quantile(&mut repeated(|| self.run(LVT, &line(numbers.next().unwrap()))), 0.5);
        let last = line(0);
        let arguments: Vec<&str> = ["-f", "%M", LVT].into_iter().chain(last.split(' ')).collect();
        let report = Ran::of(self.sandbox.command("time", &arguments).stdout(Stdio::null())).err;
        let kilobytes: f64 = report.lines().last().unwrap().parse().expect("GNU time reports the memory");
        self.row(name, time, goal, &format!("{:.0} MB", kilobytes * 1024.0 / 1e6), baseline());
    }

    fn command(&self, name: &str, line: &str, goal: Option<f64>, sorted: &str) {
        self.process(name, |_| line.into(), goal, || self.sort(sorted));
    }

    /// Of the audits of ICANN's full variant sets, and of a table made from each reference, the one that takes longest.
    fn slowest_audit(&self) {
        let name = "audit, the slowest against ICANN's references";
        if !self.wants(name) {
            return;
        }
        let mut audits = vec![["my.xml".to_owned(), "references/und-Mymr.xml".to_owned()]];
        for file in std::fs::read_dir(corpus("icann-2024/references")).unwrap().flatten() {
            let file_name = file.file_name().to_string_lossy().into_owned();
            let [reference, made, full] = ["references", "made", "full"].map(|folder| format!("{folder}/{file_name}"));
            self.sandbox.write(&reference, std::fs::read(file.path()).unwrap()).write("made/.keep", "");
            let tag = file_name.trim_end_matches(".xml");
            self.sandbox.lvt(&format!("new {made} --from {reference} --tag {tag}")).exits(0);
            audits.push([made, reference.clone()]);
            if let Ok(bytes) = std::fs::read(corpus(&format!("icann-2024/full-variant-sets/{file_name}"))) {
                self.sandbox.write(&full, bytes);
                audits.push([full, reference]);
            }
        }
        let job = |[table, reference]: [String; 2]| {
            [
                format!("{name} ({table})"),
                format!("audit {table} --against {reference}"),
                format!("{table} {reference}"),
            ]
        };
        self.slowest_of(audits.into_iter().map(job), 2000.0);
    }

    /// Of each reference alone and each pair of Chinese, Japanese and Korean, under both policies on conflicts.
    fn slowest_harmony(&self) {
        let name = "harmonize, the slowest of ICANN's references";
        if !self.wants(name) {
            return;
        }
        let mut zones = Vec::from(["zh.xml ja.xml", "zh.xml ko.xml", "ja.xml ko.xml"].map(String::from));
        for file in std::fs::read_dir(corpus("icann-2024/references")).unwrap().flatten() {
            let file_name = file.file_name().to_string_lossy().into_owned();
            self.sandbox.write(&format!("alone/{file_name}"), std::fs::read(file.path()).unwrap());
            zones.push(file_name);
        }
        let job = |zone: &String, conflicts: &str| {
            let files = format!("alone/{}", zone.replace(' ', " alone/"));
            [
                format!("{name} ({zone}, {conflicts})"),
                format!("harmonize {files} --check --ascii --conflicts {conflicts}"),
                files,
            ]
        };
        self.slowest_of(zones.iter().flat_map(|zone| [job(zone, "leave-out"), job(zone, "refuse")]), 5000.0);
    }

    /// Each job is a name, a command line and its files.
    fn slowest_of(&self, jobs: impl Iterator<Item = [String; 3]>, goal: f64) {
        let time_of = |[_, line, _]: &[String; 3]| {
            let started = Instant::now();
            self.run(LVT, line);
            started.elapsed()
        };
        let [name, line, files] = jobs.max_by_key(time_of).unwrap();
        self.command(&name, &line, Some(goal), &files);
    }

    fn frames(
        &self,
        name: &str,
        table: &str,
        goal: Option<f64>,
        measure: impl FnOnce(&Sandbox, &str) -> Vec<Duration>,
    ) {
        if self.wants(name) {
            let mut times = measure(&self.sandbox, table);
            let remark = format!(
                "95% within {:.1} ms, all within {:.1} ms",
                quantile(&mut times, 0.95),
                quantile(&mut times, 1.0)
            );
            self.row(name, quantile(&mut times, 0.5), goal, &remark, self.sort(table));
        }
    }
}

/// One registry's 25 tables as a project, and ICANN's 59 references as one zone.
fn whole_zone(bench: &Bench) {
    let project = Bench { sandbox: Sandbox::new(), selection: bench.selection.clone() };
    let copy = |folder: &str, into: &str| {
        let files = std::fs::read_dir(corpus(folder)).unwrap().flatten();
        let mut names =
            Vec::from_iter(files.map(|file| (format!("{into}{}", file.file_name().display()), file.path())));
        names.sort();
        names.iter().for_each(|(name, path)| _ = project.sandbox.write(name, std::fs::read(path).unwrap()));
        Vec::from_iter(names.into_iter().map(|(name, _)| name))
    };
    let (tables, references) = (copy("registry", ""), copy("icann-2024/references", "references/").join(" "));
    project.sandbox.lvt("init --references references --conflicts refuse --ascii").exits(0);
    let name = "five commands, from 25 tables to submissions";
    if project.wants(name) {
        let init = format!("init --references {} --conflicts refuse --ascii", corpus("icann-2024/references"));
        let submit = "submission -o out --registry R --contact C --email a@example.org --effective 2027-03-01";
        let whole_way = |_| {
            let sandbox = Sandbox::new();
            tables.iter().for_each(|name| _ = sandbox.write(name, std::fs::read(project.sandbox.path(name)).unwrap()));
            sandbox.commit();
            let started = Instant::now();
            for line in [&init, "audit --fix --as-rulesets", "harmonize --partial", "bump --due", submit] {
                sandbox.lvt(line);
            }
            (started.elapsed(), sandbox.files_in("out").len())
        };
        let (mut times, written): (Vec<Duration>, Vec<usize>) = (0..3).map(whole_way).unzip();
        let remark = format!("{} written", written[0]);
        project.row(name, quantile(&mut times, 0.5), Some(15_000.0), &remark, project.sort(&tables.join(" ")));
    }
    project.command("status, 25 tables", "status", Some(3000.0), &tables.join(" "));
    let on_their_own =
        format!("harmonize --check {}", references.replace("references/", &corpus("icann-2024/references/")));
    project.command("harmonize, 59 references", &on_their_own, Some(5000.0), &references);
    for table in ["Traditional-Chinese", "Chinese", "Devanagari", "Myanmar"] {
        let (name, file) = (format!("audit --fix, {table}"), format!("{table}-IDN.txt"));
        project.command(&name, &format!("audit {file} --fix --diff -o fixed.xml"), Some(3000.0), &file);
    }
    project.command(
        "document, Chinese reference",
        "convert references/zh.xml --to html",
        Some(500.0),
        "references/zh.xml",
    );
    let (name, loading) = ("impact, 1,000,000 registrations under 25 tables", "zone load, those registrations");
    if project.wants(name) || project.wants(loading) {
        let opened =
            Vec::from_iter(tables.iter().map(|name| (name.as_str(), Table::open(project.sandbox.path(name)).unwrap())));
        project.sandbox.write("export.csv", inputs::registrations(&opened, 1_000_000));
        project.command(name, "impact --registrations export.csv --format csv", Some(3000.0), "export.csv");
        let load = |run| format!("zone --db {run}.db load --registrations export.csv");
        project.process(loading, load, Some(4000.0), || project.sort("export.csv"));
    }
}

/// Needs Debian's `hunspell-ml` and Noto fonts.
fn words_and_shapes(bench: &Bench) {
    const WORDS: &str = "/usr/share/hunspell/ml_IN.dic";
    let sandbox = &bench.sandbox;
    sandbox.write("words/ml.xml", std::fs::read(corpus("icann-2024/references/und-Mlym.xml")).unwrap());
    sandbox.write("words/lvt.toml", format!("[[table]]\npath = 'ml.xml'\nwords = ['{WORDS}']\n"));
    bench.command("words, 142,000 in Malayalam", "words -t words/ml.xml", Some(400.0), WORDS);
    bench.frames("words, the count after an edit to a rule", "words/ml.xml", Some(200.0), keys::counts_of_words);
    bench.frames("picture in the loupe, once fonts are loaded", "zh.txt", Some(50.0), keys::pictures);
    let line = "look-alikes zh.txt --entry 團";
    bench.command("look-alikes of one of 19,557 ideographs", line, Some(3000.0), "zh.txt");
}

/// Each request links two ideographs that have no variants, and cites a source of its own.
fn working_together(bench: &Bench) {
    let sandbox = &bench.sandbox;
    let text = sandbox.read("zh.txt");
    let apply = |table: &str, number: u32| {
        let [one, other] = [0, 1].map(|offset| char::from_u32(0x3500 + 2 * number + offset).unwrap());
        sandbox
            .write("request", format!("{one} = {other}\n"))
            .lvt(&format!("apply {table} request --source CR-{number}"))
            .exits(0);
    };
    let name = "merge, three tables of 19,557 rows";
    if bench.wants(name) {
        sandbox.write("ours.txt", &text).write("theirs.txt", &text);
        (0..20).for_each(|number| apply(["ours.txt", "theirs.txt"][number as usize % 2], number));
        bench.command(
            name,
            "merge zh.txt ours.txt theirs.txt -o merged.txt",
            Some(300.0),
            "zh.txt ours.txt theirs.txt",
        );
    }
    let name = "history of a character, 100 commits of that table";
    if bench.wants(name) {
        sandbox.write("kept/zh.txt", &text).git(&["-C kept init -q"]);
        for number in 0..100 {
            apply("kept/zh.txt", number);
            sandbox.git(&["-C kept add .", "-C kept commit -qm request"]);
        }
        bench.command(name, "history kept/zh.txt 3550", Some(3000.0), "zh.txt");
    }
}

fn registry_system(bench: &Bench) {
    bench.command("index, 1,000,000 labels", "index -t zh.txt --labels 1m --format csv", Some(1000.0), "1m");
    let name = "100,000 registrations through the example";
    if bench.wants(name) {
        let build = ["build", "--release", "--quiet", "--example", "registry"];
        assert!(std::process::Command::new(env!("CARGO")).args(build).status().unwrap().success());
        let example = std::path::Path::new(LVT).with_file_name("examples").join("registry");
        let mut times = repeated(|| {
            let names = std::fs::File::open(bench.sandbox.path("100k")).unwrap();
            let mut command = bench.sandbox.command(example.to_str().unwrap(), &["zh.txt"]);
            assert!(command.stdin(names).stdout(Stdio::null()).status().unwrap().success());
        });
        bench.row(name, quantile(&mut times, 0.5), Some(2000.0), "", bench.sort("100k"));
    }
}

fn prepare(sandbox: &Sandbox) -> Table {
    for (name, source) in [
        ("zh.txt", "tables/zh-hant.txt"),
        ("hans.txt", "tables/zh-hans.txt"),
        ("zh.xml", "lgr/second-level-chinese.xml"),
        ("root-4.xml", "versions/root-4-common.xml"),
        ("root-5.xml", "versions/root-5-common.xml"),
        ("my.xml", "lgr/root-5-myanmar.xml"),
    ] {
        sandbox.write(name, std::fs::read(corpus(source)).unwrap());
    }
    for name in ZONE_TABLES.split(' ') {
        sandbox.write(name, std::fs::read(corpus(&format!("tables/{name}"))).unwrap());
    }
    let (text, table) = (sandbox.read("zh.txt"), Table::open(sandbox.path("zh.txt")).unwrap());
    let words = std::fs::read_to_string(corpus("labels/chinese.txt")).unwrap();
    sandbox.write("samples", format!("聯想集團\n清真教\n台灣\n{LONG_LABEL}\n"));
    sandbox.write("next.txt", inputs::next_version(&text)).write("set.txt", inputs::large_set());
    sandbox.write("triangle.txt", inputs::triangle()).write("han.txt", inputs::ideographs());
    sandbox.write("my-more.xml", inputs::with_more_sequences(&sandbox.read("my.xml")));
    sandbox.write("100k", inputs::names(&table, &words, 100_000)).write("1m", inputs::names(&table, &words, 1_000_000));
    sandbox.write("1m.zone", inputs::zone_file(1_000_000)).write("ascii.txt", "U+0030..U+0039\nU+0061..U+007A\n");
    let sample = |label: &str| format!("[[sample]]\nlabel = '{label}'\nstatus = 'accepted'\n");
    sandbox.write("sampled/lvt.toml", String::from_iter(inputs::names(&table, &words, 3_000).lines().map(sample)));
    sandbox.write("sampled/zh.txt", &text).write("sampled/zh.xml", sandbox.read("zh.xml"));
    // Unicode has too few letters for ten times the rows, so these two rules would flag most of them.
    sandbox.write("tenfold/lvt.toml", "[rules]\nidna-disallowed = 'allow'\nreference-mismatch = 'allow'\n");
    sandbox.write("tenfold/zh.txt", inputs::tenfold(&text, &table));
    table
}

fn main() {
    if std::env::var_os("LVT_CORPUS").is_none() {
        return println!("The benchmarks need the corpus of published tables: set LVT_CORPUS.");
    }
    let bench = Bench {
        sandbox: Sandbox::new(),
        selection: std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect(),
    };
    let table = prepare(&bench.sandbox);
    println!("| What | Median | Goal | Peak memory, or spread | Baseline |\n|---|--:|--:|--:|--:|");

    bench.command("check, 19,557 rows", "check zh.txt", Some(25.0), "zh.txt");
    bench.command("check, ten times the rows", "check tenfold/zh.txt", None, "tenfold/zh.txt");
    bench.command("check, one set of 1,000", "check set.txt", None, "set.txt");
    bench.command("check, 1,400 rows that list all earlier ones", "check triangle.txt", None, "triangle.txt");
    bench.command("check, Chinese ruleset", "check zh.xml", Some(50.0), "zh.xml");

    bench.command("check, 27,000 ideographs", "check han.txt", None, "han.txt");
    let wide = std::fs::read(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/claims/wide-with-context.xml")).unwrap();
    bench.sandbox.write("wide.xml", wide);
    bench.command("check, 80,000 letters and a context of IDNA", "check wide.xml", None, "wide.xml");
    let unicode = |_| "check han.txt --unicode 6.3".to_owned();
    let plain = || ("without it".into(), quantile(&mut repeated(|| bench.run(LVT, "check han.txt")), 0.5));
    bench.process("check, that list with `--unicode 6.3`", unicode, None, plain);

    bench.frames("start to first frame", "zh.txt", Some(100.0), keys::first_frames);
    for (size, table, goal) in [
        ("", "zh.txt", Some(4.0)),
        (", ten times the rows", "tenfold/zh.txt", Some(16.0)),
        (", Chinese ruleset", "zh.xml", Some(8.0)),
        (", 3,000 samples", "sampled/zh.txt", Some(4.0)),
        (", Chinese ruleset with 3,000 samples", "sampled/zh.xml", Some(8.0)),
    ] {
        for view in ["grid", "source"] {
            bench.frames(&format!("key to frame, {view}{size}"), table, goal, |sandbox, table| {
                keys::editing(sandbox, table, view == "source")
            });
        }
    }

    bench.frames("key to frame, rows and rules, Chinese ruleset", "zh.xml", Some(8.0), keys::rules);
    bench.frames("key to frame, finding and linking", "zh.txt", Some(4.0), keys::dialogs);

    let listing = |file: &'static str| move |_| format!("preview -t {file} {LONG_LABEL} --limit 0");
    bench.process("preview, 25,920 labels", listing("zh.txt"), Some(50.0), || enumeration(&table));
    let ruleset = || enumeration(&Table::open(bench.sandbox.path("zh.xml")).unwrap());
    bench.process("preview, 34,560 dispositions", listing("zh.xml"), Some(300.0), ruleset);
    bench.command("preview, 臺 30 times", &format!("preview -t zh.txt {}", "臺".repeat(30)), None, "zh.txt");
    bench.command("preview, one set of 1,000", "preview -t set.txt 一丁七", None, "set.txt");

    bench.command(
        "diff, Simplified to Traditional",
        "diff hans.txt zh.txt --format json",
        Some(100.0),
        "hans.txt zh.txt",
    );
    bench.command("diff, root zone 4 to 5", "diff root-4.xml root-5.xml", Some(600.0), "root-4.xml root-5.xml");
    bench.command(
        "diff, Myanmar with 100 more sequences",
        "diff my.xml my-more.xml",
        Some(200.0),
        "my.xml my-more.xml",
    );
    bench.command("audit, Traditional Chinese", "audit zh.txt --against zh.xml", Some(500.0), "zh.txt zh.xml");
    bench.slowest_audit();
    bench.slowest_harmony();
    bench.command("harmonize, eleven tables", &format!("harmonize {ZONE_TABLES} --check"), Some(500.0), ZONE_TABLES);
    whole_zone(&bench);
    working_together(&bench);
    words_and_shapes(&bench);
    registry_system(&bench);
    bench.command("diff, impact on 100,000 names", "diff next.txt zh.txt --labels 100k", Some(250.0), "100k");
    bench.command("diff, impact on 1,000,000 names", "diff next.txt zh.txt --labels 1m", Some(5000.0), "1m");

    bench.command(
        "zone file of 1,000,000 names, read and checked",
        "collisions -t ascii.txt --labels 1m.zone",
        Some(2000.0),
        "1m.zone",
    );

    let load = |run| format!("zone --db {run}.db register -t zh.txt --holder h --labels 1m");
    bench.process("zone, load 1,000,000 names", load, Some(60_000.0), || bench.sort("1m"));
    if bench.sandbox.path("0.db").exists() {
        bench.command("zone, look-up", "zone --db 0.db show 聯想集團", Some(20.0), "zh.txt");
        let register = |run| format!("zone --db 0.db register -t zh.txt --holder h 聯想集團{run}");
        bench.process("zone, registration with reading the table", register, Some(20.0), || bench.sort("zh.txt"));
    }
    untuned::beside_release(&bench);
    untuned::large_jobs(&bench);
    untuned::for_a_system(&bench);
    if sweep::run(&|name| bench.wants(name)) > 0 {
        drop(bench);
        std::process::exit(1);
    }
}
