//! The source has the shape that `docs/architecture.md` gives it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use regex::Regex;

use crate::harness::files;

/// Each part may use only those before it.
const LAYERS: &str = "words error warning fast_path numeric threads figures progress memory input_file time settings job distribution \
    network_file store node stats trace whatif workload query analytic replay study plot view write report entry_points explore cli";
const STAGES: &str = "options role names labels info loaded pairs source format columns infer parse order recover abandoned instances read inspect handle timetable";

/// The file of a module, given as a path with no extension.
fn file_of(module: &Path) -> Option<PathBuf> {
    [module.with_extension("rs"), module.join("mod.rs")].into_iter().find(|file| file.is_file())
}

/// The file that defines an item of a module, which may only re-export it.
fn home(module: &Path, name: &str) -> Option<PathBuf> {
    let file = file_of(module)?;
    if !file.ends_with("mod.rs") {
        return Some(file);
    }
    let text = std::fs::read_to_string(&file).unwrap();
    let mut exports =
        text.split(';').filter_map(|line| line.rsplit_once("use ")?.1.split_once("::"));
    let has_name = |names: &str| {
        names.split(|c: char| !c.is_alphanumeric() && c != '_').any(|own| own == name)
    };
    match exports.find(|(_, names)| has_name(names)) {
        Some((child, _)) => home(&module.join(child), name),
        None => file_of(&module.join(name)),
    }
}

/// The other files that one names by a path, outside its comments and its tests.
fn imports(file: &Path) -> BTreeSet<PathBuf> {
    let text = std::fs::read_to_string(file).unwrap();
    let lines = text.lines().take_while(|line| *line != "mod tests {");
    let code: String = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
    static PATHS: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?-u:\b)(crate|super)::((?:[a-z_]+::)*)(\{[^}]*\}|[A-Za-z0-9_]+)").unwrap()
    });
    let mut found = BTreeSet::new();
    for path in PATHS.captures_iter(&code) {
        let root = if &path[1] == "crate" { Path::new("src") } else { file.parent().unwrap() };
        let module = root.join(path[2].trim_end_matches(':').replace("::", "/"));
        let names = path[3].trim_matches(['{', '}']).split(',').map(str::trim);
        for name in names.filter(|name| !name.is_empty()) {
            let home = home(&module, name).or_else(|| file_of(&module.join(name)));
            found.insert(home.unwrap_or_else(|| panic!("{file:?} takes {name} from its parent")));
        }
    }
    found.remove(file);
    found
}

fn graph() -> BTreeMap<PathBuf, BTreeSet<PathBuf>> {
    let declares = |file: &PathBuf| ["mod.rs", "lib.rs"].iter().any(|name| file.ends_with(name));
    let sources =
        files(Path::new("src")).into_iter().filter(|file| file.extension() == Some("rs".as_ref()));
    sources.filter(|file| !declares(file)).map(|file| (file.clone(), imports(&file))).collect()
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut graph = graph();
    assert!(graph.values().map(BTreeSet::len).sum::<usize>() > 500, "the imports were not found");
    let is_leaf = |uses: &BTreeSet<PathBuf>, graph: &BTreeMap<_, _>| {
        !uses.iter().any(|file| graph.contains_key(file))
    };
    while let Some((leaf, _)) = graph.iter().find(|(_, uses)| is_leaf(uses, &graph)) {
        graph.remove(&leaf.clone());
    }
    assert!(graph.is_empty(), "these are in a circle, or use one: {:#?}", graph.keys());
}

#[test]
fn imports_point_down_the_layers() {
    let place = |file: &Path, folder: &str, order: &str| {
        let part =
            Path::new(file.strip_prefix(folder).ok()?.iter().next()?).file_stem()?.to_owned();
        order.split(' ').position(|name| *name == part)
    };
    for (file, uses) in graph() {
        let is_command = file.ends_with("main.rs");
        assert!(is_command || place(&file, "src", LAYERS).is_some(), "{file:?} is in no layer");
        for (used, (folder, order)) in
            uses.iter().flat_map(|used| [(used, ("src", LAYERS)), (used, ("src/trace", STAGES))])
        {
            let [own, other] = [&file, used].map(|file| place(file, folder, order));
            assert!(own.is_none() || other <= own, "{file:?} uses {used:?}");
        }
    }
}

/// rustfmt passes over macros, and gives up on a statement with a string too long for its line.
#[test]
fn every_line_is_indented_for_the_braces_around_it() {
    let literal =
        Regex::new(r##"(?s)//[^\n]*|r#".*?"#|\br"[^"]*"|"(\\.|[^"\\])*"|'(\\.|[^'\\])'"##).unwrap();
    for file in graph().keys() {
        let text = std::fs::read_to_string(file).unwrap();
        let mut depth = 0;
        for line in literal
            .replace_all(&text, "_")
            .replace("{{", "{")
            .replace("}};", "};")
            .lines()
            .filter(|line| !line.is_empty())
        {
            let code = line.trim_start();
            let closed = code.chars().take_while(|c| "})]+".contains(*c)).filter(|&c| c == '}');
            let wanted = 4 * (depth - closed.count());
            assert!(line.len() - code.len() >= wanted, "{file:?}: {code}");
            depth = depth + code.matches('{').count() - code.matches('}').count();
        }
    }
}
