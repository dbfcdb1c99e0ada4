//! Running the command in a folder of its own, and asserting on what it gave.

use std::path::{Path, PathBuf};
use std::process::Output;

use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;
use tempfile::TempDir;

pub const TEN_JOBS: &str = include_str!("../../data/ten_jobs.dat");
pub const SHOP: &str = include_str!("../../data/shop.csv");

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1952), failure_persistence: None, ..Config::default() }
}

/// As [`seeded`], unless `FUZZ_CASES` and `FUZZ_SEED` ask for more or other cases.
pub fn fuzzing(cases: u32) -> Config {
    let number = |name| std::env::var(name).ok().and_then(|text| text.parse::<u32>().ok());
    Config {
        rng_seed: RngSeed::Fixed(number("FUZZ_SEED").unwrap_or(1).into()),
        ..seeded(number("FUZZ_CASES").unwrap_or(cases))
    }
}

pub struct Folder(TempDir);

impl Folder {
    /// With `input` as the file `in`.
    pub fn with(input: impl AsRef<[u8]>) -> Self {
        Self(tempfile::tempdir().unwrap()).and("in", input)
    }

    pub fn and(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&std::fs::read(self.path(name)).unwrap()).into()
    }

    pub fn names(&self) -> Vec<String> {
        let mut names: Vec<_> = self
            .0
            .path()
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// The file `in` is standard input too.
    pub fn run(&self, line: &str) -> Ran {
        run_in(self.0.path(), line, std::fs::read(self.path("in")).unwrap())
    }

    /// Runs `line` with a fast path and without it, and gives what each printed. The first run must have taken it.
    #[track_caller]
    pub fn twins(&self, path: &str, line: &str) -> [Ran; 2] {
        let twins = ["", path].map(|skipped| {
            let mut command = command(self.0.path(), line);
            ran(line, command.env("LINDLEY_SKIP_FAST_PATHS", skipped))
        });
        let took = |ran: &Ran| {
            let taken = ran.stderr.lines().find_map(|line| line.strip_prefix("fast paths:"));
            taken.unwrap().split(' ').any(|name| name == path)
        };
        assert_eq!(twins.each_ref().map(took), [true, false], "{path}: {}", twins[0].stderr);
        twins
    }

    pub fn json(&self, line: &str) -> Json {
        self.run(&format!("{line} --format json")).json()
    }
}

/// Words are divided by blanks, outside single quotes.
fn command(folder: &Path, line: &str) -> assert_cmd::Command {
    let words = line.split('\'').enumerate().flat_map(|(index, part)| {
        if index % 2 == 1 { vec![part] } else { part.split_whitespace().collect() }
    });
    let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_lindley"));
    command.args(words).current_dir(folder);
    command
}

fn ran(line: &str, command: &mut assert_cmd::Command) -> Ran {
    let Output { status, stdout, stderr } = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    let status = status.code().unwrap_or_else(|| panic!("{line}: {status}"));
    Ran { line: line.into(), status, stdout: text(stdout), stderr: text(stderr) }
}

pub fn run_in(folder: &Path, line: &str, stdin: Vec<u8>) -> Ran {
    ran(line, command(folder, line).write_stdin(stdin))
}

pub fn run(line: &str, input: impl AsRef<[u8]>) -> Ran {
    Folder::with(input).run(line)
}

pub fn json(line: &str, input: impl AsRef<[u8]>) -> Json {
    Folder::with(input).json(line)
}

#[derive(Debug)]
pub struct Ran {
    pub line: String,
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, 0, "{self:?}");
        self.stdout
    }

    #[track_caller]
    pub fn json(self) -> Json {
        Json { line: self.line.clone(), value: serde_json::from_str(&self.ok()).unwrap() }
    }

    /// It ended with `status`, printed no result, and its message has all of `words`.
    #[track_caller]
    pub fn fails(&self, status: i32, words: &[&str]) {
        assert!(
            self.status == status && self.stdout.is_empty() && self.stderr.starts_with("error:"),
            "{self:?}"
        );
        words
            .iter()
            .for_each(|word| assert!(self.stderr.contains(word), "no {word:?} in {self:?}"));
    }

    /// A column of the CSV that it printed.
    #[track_caller]
    pub fn column(self, name: &str) -> Vec<String> {
        let text = self.ok();
        let mut reader = csv::Reader::from_reader(text.as_bytes());
        let index = reader.headers().unwrap().iter().position(|known| known == name).unwrap();
        reader.records().map(|row| row.unwrap()[index].into()).collect()
    }

    #[track_caller]
    pub fn numbers(self, name: &str) -> Vec<f64> {
        self.column(name).iter().map(|text| text.parse().unwrap()).collect()
    }
}

#[track_caller]
pub fn assert_near(got: f64, expected: f64, tolerance: f64, what: &str) {
    assert!(
        (got - expected).abs() <= tolerance * expected.abs(),
        "{what}: {got} is not {expected}"
    );
}

pub struct Json {
    line: String,
    pub value: Value,
}

impl Json {
    #[track_caller]
    pub fn at(&self, path: &str) -> &Value {
        let pointer: String =
            path.split('.').map(|key| format!("/{}", key.replace('/', "~1"))).collect();
        self.value.pointer(&pointer).unwrap_or_else(|| panic!("{}: no {path}", self.line))
    }

    #[track_caller]
    pub fn number(&self, path: &str) -> f64 {
        self.at(path).as_f64().unwrap_or_else(|| panic!("{}: {path} is no number", self.line))
    }

    /// Each figure, to nine digits.
    #[track_caller]
    pub fn has(&self, figures: &[(&str, f64)]) -> &Self {
        self.near(1e-9, figures)
    }

    #[track_caller]
    pub fn near(&self, tolerance: f64, figures: &[(&str, f64)]) -> &Self {
        for &(path, expected) in figures {
            assert_near(self.number(path), expected, tolerance, &format!("{}: {path}", self.line));
        }
        self
    }

    #[track_caller]
    pub fn undefined(&self, path: &str) -> &Self {
        assert!(self.at(path).is_null(), "{}: {path} is {}", self.line, self.at(path));
        self
    }

    /// The codes of its warnings.
    pub fn warnings(&self) -> Vec<&str> {
        self.at("warnings")
            .as_array()
            .unwrap()
            .iter()
            .map(|warning| warning["code"].as_str().unwrap())
            .collect()
    }

    /// All but what says how the file was read.
    pub fn figures(&self) -> Value {
        fn strip(value: &mut Value) {
            value
                .as_object_mut()
                .unwrap()
                .retain(|key, _| !["reading", "warnings", "observed"].contains(&key.as_str()));
            value.get_mut("baseline").into_iter().for_each(strip);
        }
        let mut value = self.value.clone();
        strip(&mut value);
        value
    }
}

/// Whole numbers that look random, the same every time.
pub fn scrambled(count: usize, below: u64) -> impl Iterator<Item = u64> {
    let step = |state: &u64| Some(state * 48_271 % 2_147_483_647);
    std::iter::successors(Some(below * 7919 + 1), step)
        .skip(3)
        .take(count)
        .map(move |state| state % below)
}

/// A trace in thousandths, at an intensity of about 0.8.
pub fn long_trace(jobs: usize) -> Vec<(u64, u64)> {
    scrambled(jobs, 2001)
        .scan(0, |arrival, gap| {
            *arrival += gap;
            Some(*arrival)
        })
        .zip(scrambled(jobs, 1601))
        .collect()
}

pub fn as_csv(jobs: &[(u64, u64)]) -> String {
    let rows = jobs.iter().map(|(arrival, service)| {
        format!(
            "{}.{:03},{}.{:03}\n",
            arrival / 1000,
            arrival % 1000,
            service / 1000,
            service % 1000
        )
    });
    std::iter::once("arrival,service\n".into()).chain(rows).collect()
}

/// All files in a folder and below it.
pub fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

/// Every number of `expected` is in `got`, within a relative `tolerance`, and all else is equal.
#[track_caller]
pub fn assert_same_figures(got: &Value, expected: &Value, tolerance: f64, at: &str) {
    match (got, expected) {
        (_, Value::Object(members)) => members.iter().for_each(|(key, expected)| {
            assert_same_figures(&got[key], expected, tolerance, &format!("{at}.{key}"))
        }),
        (_, Value::Array(items)) => items.iter().enumerate().for_each(|(index, expected)| {
            assert_same_figures(&got[index], expected, tolerance, &format!("{at}.{index}"))
        }),
        (Value::Number(got), Value::Number(expected)) => {
            let [got, expected] = [got, expected].map(|number| number.as_f64().unwrap());
            let allowed = tolerance * expected.abs().max(1e-3);
            assert!((got - expected).abs() <= allowed, "{at}: {got} is not {expected}");
        }
        _ => assert_eq!(got, expected, "{at}"),
    }
}
