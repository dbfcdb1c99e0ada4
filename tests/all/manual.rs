//! The commands in the README and the manual print what is shown there, and those in `--help` run.

use std::path::Path;

use crate::harness::*;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// A folder with a copy of the samples, so that what a command writes stays out of the checkout.
fn scratch() -> Folder {
    let folder = Folder::with("");
    std::fs::create_dir(folder.path("docs")).unwrap();
    for file in files(&root().join("data")) {
        let copy = folder.path("").join(file.strip_prefix(root()).unwrap());
        std::fs::create_dir_all(copy.parent().unwrap()).unwrap();
        std::fs::copy(file, copy).unwrap();
    }
    folder
}

/// What a terminal would show of a pipeline of lindley commands.
fn shown(folder: &Folder, pipeline: &str) -> String {
    let (mut stdout, mut stderr) = (String::new(), String::new());
    for command in pipeline.split(" | ") {
        let words = command
            .strip_prefix("lindley ")
            .or(command.strip_prefix("cargo run -q --profile quick --no-default-features -- "))
            .unwrap();
        let ran = run_in(&folder.path(""), words, stdout.into());
        assert!(ran.status == 0 || ran.stderr.starts_with("error:"), "{ran:?}");
        (stdout, stderr) = (ran.stdout, stderr + &ran.stderr);
    }
    stdout + &stderr
}

/// A line of `…` stands for any lines.
fn matches(expected: &[&str], lines: &[&str]) -> bool {
    match expected {
        [] => lines.is_empty(),
        ["…", rest @ ..] => (0..=lines.len()).any(|skipped| matches(rest, &lines[skipped..])),
        [first, rest @ ..] => lines.first() == Some(first) && matches(rest, &lines[1..]),
    }
}

#[test]
fn documented_commands_print_what_is_shown() {
    let (folder, mut count) = (scratch(), 0);
    for page in files(&root().join("docs"))
        .into_iter()
        .filter(|path| path.extension().unwrap() == "md")
        .chain([root().join("README.md")])
    {
        let text = std::fs::read_to_string(&page).unwrap();
        for example in text
            .split("```console")
            .skip(1)
            .flat_map(|block| block.split("```").next().unwrap().split("\n$ ").skip(1))
        {
            let lines: Vec<&str> = example.trim_end().lines().collect();
            if lines[0].contains(".parquet") && !cfg!(feature = "parquet") {
                continue;
            }
            let output = shown(&folder, lines[0]);
            assert!(
                matches(&lines[1..], &output.lines().collect::<Vec<_>>()),
                "{}: {} prints\n{output}",
                page.display(),
                lines[0]
            );
            count += 1;
        }
    }
    assert!(count > 20);
}

#[test]
fn every_help_ends_with_examples_that_run() {
    let folder = scratch().and("jobs.csv", SHOP);
    for command in [
        "",
        "replay",
        "sweep",
        "headroom",
        "compare",
        "fit",
        "report",
        "generate",
        "simulate",
        "model",
        "network",
        "laws",
        "presets",
        "completions",
        "staff",
        "chain",
    ] {
        let help = folder.run(&format!("{command} --help")).ok();
        let examples: Vec<_> = help
            .rsplit_once("Examples:")
            .unwrap()
            .1
            .lines()
            .skip(1)
            .map(|line| line.split(" > ").next().unwrap().trim())
            .collect();
        assert!(examples.len() >= 2, "{command}");
        for example in examples {
            let output = shown(&folder, example);
            assert!(!output.is_empty() || example.contains("-o "), "{example}");
            assert!(
                !output.contains("\nerror:") && !output.starts_with("error:"),
                "{example}: {output}"
            );
        }
    }
}

#[test]
fn the_short_help_has_the_everyday_flags_and_the_long_one_all() {
    let folder = Folder::with("");
    let short = folder.run("replay -h").ok();
    let long = folder.run("replay --help").ok();
    assert!(
        short.contains("--traffic <")
            && !short.contains("--vacation <")
            && short.contains("--help shows all")
    );
    assert!(long.contains("--traffic <") && long.contains("--vacation <"));
    assert!(folder.run("headroom -h").ok().contains("--vary <"));
}

#[test]
fn each_command_has_a_man_page_with_all_its_flags() {
    let folder = Folder::with("");
    folder.run("man pages").ok();
    let page =
        |name: &str| std::fs::read_to_string(folder.path(&format!("pages/{name}.1"))).unwrap();
    assert!(page("lindley").contains(r"lindley\-staff(1)"));
    assert!(page("lindley-replay").contains(r"\-\-vacation"));
}
