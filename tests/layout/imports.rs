//! Finds which of a crate's files each file imports from.
//!
//! A name is followed through re-exports to the file that defines it. Declaring a module and
//! re-exporting from it are not imports, and code that is built only for tests is left out.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The segments of a path, such as `crate`, `engine`, `Model`.
type Path = Vec<String>;
/// For each file, those that it imports from.
pub type Graph = BTreeMap<String, BTreeSet<String>>;

#[derive(Default)]
struct Module {
    file: String,
    /// What each name that a `use` brings in stands for.
    aliases: BTreeMap<String, Path>,
    /// The modules whose items it re-exports with a glob.
    globs: Vec<Path>,
    /// The words at its top level and at that of the macros it calls, which hold its items' names.
    words: BTreeSet<String>,
    /// Every path in its code and in its private `use` declarations.
    paths: BTreeSet<Path>,
}

/// The modules by their paths from the root.
struct Crate<R> {
    modules: BTreeMap<Path, Module>,
    read: R,
}

/// `read` gives the text of a file in `src/`, or `None` if there is no such file.
pub fn graph(read: impl Fn(&str) -> Option<String>) -> Graph {
    let mut tree = Crate { modules: BTreeMap::new(), read };
    tree.load(&[], &["lib.rs".to_owned()]);
    let mut graph = Graph::new();
    for (name, module) in &tree.modules {
        let sources = module.paths.iter().filter_map(|path| tree.resolve(name, path));
        let files = sources.map(|source| tree.modules[&source].file.clone());
        let others = files.filter(|file| *file != module.file);
        graph.entry(module.file.clone()).or_default().extend(others);
    }
    graph
}

impl<R: Fn(&str) -> Option<String>> Crate<R> {
    /// Reads a module from the first of `files` that exists.
    fn load(&mut self, name: &[String], files: &[String]) {
        let found = files.iter().find_map(|file| Some((file, (self.read)(file)?)));
        let (file, text) = found.unwrap_or_else(|| panic!("none of {files:?} exists"));
        self.open(name, file, text.parse().unwrap());
    }

    fn open(&mut self, name: &[String], file: &str, code: TokenStream) {
        let module =
            Module { file: file.to_owned(), words: top_words(code.clone()), ..Module::default() };
        self.modules.insert(name.to_vec(), module);
        self.scan(name, code);
    }

    fn scan(&mut self, name: &[String], code: TokenStream) {
        let tokens: Vec<_> = code.into_iter().collect();
        let (mut rest, mut is_public) = (&tokens[..], false);
        while let [first, after @ ..] = rest {
            let module = self.modules.get_mut(name).unwrap();
            let was_public = std::mem::take(&mut is_public);
            rest = match (first, after) {
                (_, [TokenTree::Group(attribute), item @ ..])
                    if is(first, "#") && is_for_tests(attribute.stream()) =>
                {
                    split_after(item, |token| is(token, ";") || is_block(token)).1
                }
                _ if is(first, "pub") => {
                    is_public = true;
                    &after[usize::from(matches!(after[0], TokenTree::Group(_)))..]
                }
                (_, [next, ..]) if is(first, "use") && !is(next, "<") => {
                    let (tree, after) = split_after(after, |token| is(token, ";"));
                    for (alias, path) in leaves(tree, Path::new()) {
                        module.paths.extend((!was_public).then(|| path.clone()));
                        match alias == "*" {
                            true => module.globs.extend(was_public.then_some(path)),
                            false => _ = module.aliases.insert(alias, path),
                        }
                    }
                    after
                }
                (_, [TokenTree::Ident(child), body, after @ ..]) if is(first, "mod") => {
                    let (child, file) =
                        ([name, &[child.to_string()]].concat(), module.file.clone());
                    let stem = child.join("/");
                    match body {
                        TokenTree::Group(body) => self.open(&child, &file, body.stream()),
                        _ => self.load(&child, &[format!("{stem}.rs"), format!("{stem}/mod.rs")]),
                    }
                    after
                }
                (TokenTree::Group(group), _) => {
                    self.scan(name, group.stream());
                    after
                }
                (TokenTree::Ident(_), _) => {
                    let (path, after) = leading_path(rest);
                    // A lone word in lower case is a variable more often than a function.
                    let is_item = path.len() > 1
                        || path[0].starts_with(char::is_uppercase)
                        || matches!(after.first(), Some(TokenTree::Group(_)))
                            && module.aliases.contains_key(&path[0]);
                    module.paths.extend(is_item.then_some(path));
                    after
                }
                _ => after,
            };
        }
    }

    /// The module that defines what `path` names in the module `from`. `None` for another crate's.
    fn resolve(&self, from: &[String], path: &[String]) -> Option<Path> {
        let [first, rest @ ..] = path else { return Some(from.to_vec()) };
        let child = [from, &path[..1]].concat();
        match (first.as_str(), self.modules[from].aliases.get(first)) {
            ("crate", _) => self.resolve(&[], rest),
            ("self", _) => self.resolve(from, rest),
            ("super", _) => self.resolve(from.split_last()?.1, rest),
            (_, None) if self.modules.contains_key(&child) => self.resolve(&child, rest),
            // A function may have the name of the module that it comes from.
            _ if self.modules.contains_key(&child) && !rest.is_empty() => {
                self.resolve(&child, rest)
            }
            (_, Some(alias)) if alias[0] != *first => self.resolve(from, &[alias, rest].concat()),
            (_, Some(_)) => self.modules.contains_key(&child).then_some(child),
            (_, None) => self.globbed(from, first).or(Some(from.to_vec())),
        }
    }

    /// The module that defines `name`, among those that `from` re-exports with a glob.
    fn globbed(&self, from: &[String], name: &str) -> Option<Path> {
        let is_ours = |glob: &&Path| {
            ["crate", "self", "super"].contains(&glob[0].as_str())
                || self.modules.contains_key(&[from, &glob[..1]].concat())
        };
        let mut sources = self.modules[from]
            .globs
            .iter()
            .filter(is_ours)
            .filter_map(|glob| self.resolve(from, glob));
        sources.find(|source| {
            let Module { words, aliases, .. } = &self.modules[source];
            words.contains(name) && !aliases.contains_key(name)
        })
    }
}

fn top_words(code: TokenStream) -> BTreeSet<String> {
    let (mut words, mut is_macro) = (BTreeSet::new(), false);
    for token in code {
        match &token {
            TokenTree::Ident(word) => _ = words.insert(word.to_string()),
            TokenTree::Group(body) if is_macro => words.extend(top_words(body.stream())),
            _ => {}
        }
        is_macro = is(&token, "!");
    }
    words
}

fn is(token: &TokenTree, text: &str) -> bool {
    !matches!(token, TokenTree::Group(_)) && token.to_string() == text
}

fn is_block(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace)
}

fn is_for_tests(attribute: TokenStream) -> bool {
    let text = attribute.to_string().replace(' ', "");
    text == "cfg(test)" || text.starts_with("cfg(all(test,")
}

/// The tokens before the first that is an end, and those after it.
fn split_after(
    tokens: &[TokenTree],
    is_end: impl Fn(&TokenTree) -> bool,
) -> (&[TokenTree], &[TokenTree]) {
    let end = tokens.iter().position(is_end);
    end.map_or((tokens, &[]), |end| (&tokens[..end], &tokens[end + 1..]))
}

/// The path with which `tokens` begin, and what follows it.
fn leading_path(tokens: &[TokenTree]) -> (Path, &[TokenTree]) {
    let (mut path, mut rest) = (vec![tokens[0].to_string()], &tokens[1..]);
    while let [one, two, TokenTree::Ident(segment), after @ ..] = rest
        && is(one, ":")
        && is(two, ":")
    {
        path.push(segment.to_string());
        rest = after;
    }
    (path, rest)
}

/// The names that the tree of a `use` brings in, each with its whole path.
fn leaves(tree: &[TokenTree], mut path: Path) -> Vec<(String, Path)> {
    for (index, token) in tree.iter().enumerate() {
        match token {
            TokenTree::Group(list) => {
                let list: Vec<_> = list.stream().into_iter().collect();
                let trees = list.split(|token| is(token, ",")).filter(|tree| !tree.is_empty());
                return trees.flat_map(|tree| leaves(tree, path.clone())).collect();
            }
            _ if is(token, "as") => return vec![(tree[index + 1].to_string(), path)],
            _ if is(token, "*") => return vec![("*".to_owned(), path)],
            _ if is(token, ":") || is(token, "$") || is(token, "self") && !path.is_empty() => {}
            _ => path.push(token.to_string()),
        }
    }
    vec![(path[path.len() - 1].clone(), path)]
}

#[test]
fn names_are_followed_to_the_files_that_define_them() {
    let files = BTreeMap::from([
        ("lib.rs", "mod a; mod b; mod e; #[cfg(test)] mod absent; pub use a::Deep;"),
        ("a/mod.rs", "mod c; mod d; pub(crate) use self::c::Deep; fn f() { d::g() }"),
        ("a/c.rs", "use std::fmt; pub struct Deep; #[cfg(test)] mod tests { use crate::b::B; }"),
        ("a/d.rs", "fn g() { format!(\"crate::b::B {}\", super::f()); } // crate::Deep"),
        ("e/mod.rs", "mod f; mod g; pub use f::*; pub use std::fmt::*; pub use g::*;"),
        ("e/f.rs", "macro_rules! m { ($n:ident) => { mod $n { use $crate::e::Made; } } }"),
        ("e/g.rs", "m! { Made }"),
        ("b.rs", "use crate::{Deep as Other, a::{self, d::*}}; pub struct B;"),
    ]);
    let graph = graph(|file| files.get(file).map(|text| text.to_string()));
    let imports = |file: &str| Vec::from_iter(graph[file].iter().map(String::as_str));
    assert_eq!(imports("lib.rs"), [""; 0]);
    assert_eq!(imports("a/mod.rs"), ["a/d.rs"]);
    assert_eq!(imports("a/c.rs"), [""; 0]);
    assert_eq!(imports("a/d.rs"), ["a/mod.rs"]);
    assert_eq!(imports("e/f.rs"), ["e/g.rs"]);
    assert_eq!(imports("b.rs"), ["a/c.rs", "a/d.rs", "a/mod.rs"]);
}
