//! Holds the imports in `src/` to the two rules of `docs/architecture.md`.

mod imports;

use std::collections::{BTreeMap, VecDeque};
use std::fs;
use std::path::Path;

use self::imports::Graph;

fn read(file: &str) -> Option<String> {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(file)).ok()
}

fn sources() -> Graph {
    imports::graph(|file| read(&format!("src/{file}")))
}

/// The first column of the table under "Folders", from the top.
fn layers() -> Vec<String> {
    let page = read("docs/architecture.md").unwrap();
    let section = page.split("\n## ").find(|section| section.starts_with("Folders")).unwrap();
    let first_cell = |row: &str| Some(row.strip_prefix("| `")?.split_once('`')?.0.to_owned());
    section.lines().filter_map(first_cell).collect()
}

/// The shortest chain of imports that leads from a file back to it.
fn cycle_through<'a>(graph: &'a Graph, start: &'a str) -> Option<Vec<&'a str>> {
    let (mut chains, mut queue) = (BTreeMap::from([(start, vec![start])]), VecDeque::from([start]));
    while let Some(file) = queue.pop_front() {
        for next in &graph[file] {
            let chain = [&chains[file][..], &[next]].concat();
            if next == start {
                return Some(chain);
            }
            chains.entry(next).or_insert_with(|| {
                queue.push_back(next);
                chain
            });
        }
    }
    None
}

#[test]
fn no_file_imports_from_one_that_imports_from_it() {
    let graph = sources();
    let cycles = graph.keys().filter_map(|file| cycle_through(&graph, file));
    let cycles: Vec<_> = cycles.map(|cycle| cycle.join(" -> ")).collect();
    assert!(cycles.is_empty(), "imports go round:\n{}", cycles.join("\n"));
}

#[test]
fn a_cycle_is_found_through_any_number_of_files() {
    let edges = [("a", "b"), ("b", "c"), ("c", "a"), ("d", "a")];
    let graph = Graph::from(edges.map(|(from, to)| (from.into(), [to.into()].into())));
    assert_eq!(cycle_through(&graph, "a"), Some(vec!["a", "b", "c", "a"]));
    assert_eq!(cycle_through(&graph, "d"), None);
}

#[test]
fn imports_point_only_up_the_table_of_folders() {
    let (graph, layers) = (sources(), layers());
    let row = |file: &str| {
        let row = layers.iter().position(|layer| file.starts_with(layer));
        row.unwrap_or_else(|| panic!("the table in docs/architecture.md has no row for {file}"))
    };
    let mut faults = Vec::new();
    for (file, sources) in graph.iter().filter(|(file, _)| *file != "lib.rs") {
        let below = sources.iter().filter(|source| row(source) > row(file));
        faults.extend(below.map(|source| format!("{file} -> {source}")));
    }
    assert!(faults.is_empty(), "imports point down:\n{}", faults.join("\n"));
}
