//! What the tests that run the real binary share.

pub mod model;
pub mod terminal;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

pub const LVT: &str = env!("CARGO_BIN_EXE_lvt");

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A file of the corpus of published tables, which is kept outside the project.
pub fn corpus(path: &str) -> String {
    let folder = std::env::var("LVT_CORPUS").expect("LVT_CORPUS names the corpus");
    project(&folder).join(path).display().to_string()
}

pub struct Ran {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Self { code: output.status.code().expect("it was not killed"), out, err }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{}{}", self.out, self.err);
        self
    }

    /// Asserts that standard output or standard error holds `text`.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.out.contains(text) || self.err.contains(text), "{text:?} is not in:\n{}{}", self.out, self.err);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}:\n{}{}", self.out, self.err))
    }
}

/// A temporary folder, which is also the home directory of what runs in it.
pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With a copy of the example tables and their `lvt.toml`.
    pub fn with_examples() -> Self {
        Self::with_copy_of("tables")
    }

    /// With a copy of a folder of `tests/cases`.
    pub fn with_cases(folder: &str) -> Self {
        Self::with_copy_of(&format!("tests/cases/{folder}"))
    }

    pub fn with_copy_of(folder: &str) -> Self {
        let sandbox = Self::new();
        sandbox.copy(&project(folder), "");
        sandbox
    }

    fn copy(&self, folder: &Path, prefix: &str) {
        for file in std::fs::read_dir(folder).unwrap().flatten() {
            let name = format!("{prefix}{}", file.file_name().to_string_lossy());
            if file.path().is_dir() {
                self.copy(&file.path(), &format!("{name}/"))
            } else {
                self.write(&name, std::fs::read(file.path()).unwrap());
            }
        }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn environment(&self) -> [(&'static str, PathBuf); 4] {
        [("HOME", "home"), ("XDG_CONFIG_HOME", "config"), ("XDG_STATE_HOME", "state"), ("XDG_DATA_HOME", "data")]
            .map(|(name, folder)| (name, self.path(folder)))
    }

    pub fn recovery_folder(&self) -> PathBuf {
        self.path(if cfg!(target_os = "macos") {
            "home/Library/Application Support/lvt/recovery"
        } else {
            "state/lvt/recovery"
        })
    }

    /// Makes the folder a git repository, with all that it holds in one commit.
    pub fn commit(&self) {
        self.git(&["init -q", "add .", "commit -q -m tables"]);
    }

    #[track_caller]
    pub fn git(&self, lines: &[&str]) {
        for line in lines {
            let line = format!("-c user.name=test -c user.email=test@example.org -c protocol.file.allow=always {line}");
            Ran::of(&mut self.command("git", &Vec::from_iter(line.split(' ')))).exits(0);
        }
    }

    /// Runs `lvt` with the words of `line`, in a folder of the sandbox.
    pub fn lvt_in(&self, folder: &str, line: &str) -> Ran {
        Ran::of(self.command(LVT, &Vec::from_iter(line.split(' '))).current_dir(self.path(folder)))
    }

    pub fn append(&self, name: &str, text: &str) -> &Self {
        self.write(name, self.read(name) + text)
    }

    /// The names in a folder, in order.
    pub fn files_in(&self, folder: &str) -> Vec<String> {
        let files = std::fs::read_dir(self.path(folder)).into_iter().flatten().flatten();
        let mut names = Vec::from_iter(files.map(|file| file.file_name().to_string_lossy().into_owned()));
        names.sort();
        names
    }

    pub fn command(&self, program: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(self.0.path()).envs(self.environment()).stdin(Stdio::null());
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Ran {
        Ran::of(&mut self.command(LVT, arguments))
    }

    /// Runs `lvt` with the words of `line`.
    pub fn lvt(&self, line: &str) -> Ran {
        self.run(&line.split(' ').collect::<Vec<_>>())
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        self.lvt(&format!("{line} --format json")).json()
    }
}

/// The value of `field` in each object of a list.
pub fn column<'a>(list: &'a Value, field: &str) -> Vec<&'a str> {
    list.as_array().unwrap().iter().map(|item| item[field].as_str().unwrap()).collect()
}

/// The flags of a submission whose table names its language.
pub const SUBMIT: &str = "-o out --registry R --contact C --email a@example.org --effective 2027-01-01";

/// The arguments of a submission that lacks nothing.
pub const DETAILS: [&str; 14] = [
    "--tld",
    "example",
    "--registry",
    "Example Registry",
    "--tag",
    "zh-Hant",
    "--effective",
    "2027-01-15",
    "--contact",
    "IDN desk",
    "--email",
    "idn@example.org",
    "--url",
    "https://example.org",
];
