//! Holds the source to its layout: imports point down the layers, and no files import each other in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// From the top down, as `docs/architecture.md` lists them.
const LAYERS: [&str; 12] = [
    "api",
    "change",
    "question",
    "materialize",
    "closure",
    "ruleset",
    "report",
    "io",
    "datalog",
    "datatype",
    "term",
    "base",
];

/// The names that lead from the root of a crate to a module or an item.
type Names = Vec<String>;

/// For each module, the modules whose items it uses.
type Imports = BTreeMap<Names, BTreeSet<Names>>;

#[derive(Default)]
struct Module {
    /// All paths that the code uses. A re-export only hands an item on, and is not among them.
    uses: Vec<Names>,
    /// The paths of all `use` declarations, re-exports too.
    declarations: Vec<Names>,
}

#[test]
fn imports_point_down_the_layers() {
    let layer = |module: &Names| LAYERS.iter().position(|name| *name == module[0]).unwrap();
    for (module, imported) in imports("src") {
        for other in imported {
            assert!(
                layer(&module) <= layer(&other),
                "{module:?} imports {other:?}"
            );
        }
    }
}

#[test]
fn no_files_import_each_other() {
    let mut circles = Vec::new();
    for root in ["src", "src/bin/rdfrog", "python/src"] {
        let imports = imports(root);
        assert!(imports.values().any(|imported| !imported.is_empty()));
        for (module, imported) in &imports {
            for other in imported
                .iter()
                .filter(|other| leads_to(&imports, other, module))
            {
                circles.push(format!(
                    "{root}: {} -> {}",
                    module.join("::"),
                    other.join("::")
                ));
            }
        }
    }
    assert!(
        circles.is_empty(),
        "these imports lie on a circle:\n{}",
        circles.join("\n")
    );
}

fn leads_to(imports: &Imports, from: &Names, to: &Names) -> bool {
    let mut seen = BTreeSet::from([from]);
    let mut waiting = vec![from];
    while let Some(module) = waiting.pop() {
        let next = imports.get(module).into_iter().flatten();
        waiting.extend(next.filter(|next| seen.insert(next)));
    }
    seen.contains(to)
}

fn imports(root: &str) -> Imports {
    let modules = read_modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join(root));
    let mut imports = Imports::new();
    for (name, module) in modules.iter().filter(|(name, _)| !name.is_empty()) {
        let homes = module
            .uses
            .iter()
            .filter_map(|path| home_of(&modules, name, path));
        imports.insert(
            name.clone(),
            homes
                .filter(|home| home != name && !home.is_empty())
                .collect(),
        );
    }
    imports
}

/// The module that defines what `path` names in the module `from`. `None` for an item of another crate.
fn home_of(modules: &BTreeMap<Names, Module>, from: &Names, path: &[String]) -> Option<Names> {
    let mut here = from.clone();
    for (position, name) in path.iter().enumerate() {
        let child = [&here[..], std::slice::from_ref(name)].concat();
        match name.as_str() {
            "crate" => here.clear(),
            "super" => drop(here.pop()),
            "self" => {}
            _ if modules.contains_key(&child) => here = child,
            _ if position == 0 => return None,
            _ => {
                let declarations = &modules[&here].declarations;
                return match declarations.iter().find(|path| path.last() == Some(name)) {
                    Some(handed_on) => home_of(modules, &here, handed_on),
                    None => Some(here),
                };
            }
        }
    }
    Some(here)
}

fn read_modules(root: &Path) -> BTreeMap<Names, Module> {
    let mut modules = BTreeMap::new();
    for entry in walkdir::WalkDir::new(root) {
        let file = entry.unwrap().into_path();
        let relative = file.strip_prefix(root).unwrap();
        if file.extension().is_none_or(|extension| extension != "rs") || relative.starts_with("bin")
        {
            continue;
        }
        let stem = relative.with_extension("");
        let mut names: Names = stem
            .iter()
            .map(|name| name.to_string_lossy().into())
            .collect();
        names.pop_if(|name| ["mod", "lib", "main"].contains(&name.as_str()));
        modules.insert(names, parse(&std::fs::read_to_string(&file).unwrap()));
    }
    modules
}

fn parse(source: &str) -> Module {
    let mut module = Module::default();
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let mut lines = code
        .lines()
        .map(str::trim)
        .filter(|line| !line.starts_with("//"));
    while let Some(line) = lines.next() {
        let is_reexport = line.starts_with("pub") && line.contains(" use ");
        if !line.starts_with("use ") && !is_reexport {
            let words = line.split(|c: char| !(c.is_alphanumeric() || c == '_' || c == ':'));
            module
                .uses
                .extend(words.filter(|word| word.contains("::")).flat_map(paths_of));
            continue;
        }
        let mut tree = line.split_once("use ").unwrap().1.to_owned();
        while !tree.ends_with(';') {
            tree.push_str(lines.next().unwrap());
        }
        module.declarations.extend(paths_of(&tree));
        if !is_reexport {
            module.uses.extend(paths_of(&tree));
        }
    }
    module
}

/// The paths of a tree such as `a::{b, c::d}`.
fn paths_of(tree: &str) -> Vec<Names> {
    let mut paths = Vec::new();
    let mut stems = vec![String::new()];
    for piece in tree.split_inclusive(['{', '}', ',', ';']) {
        let name = piece.trim_end_matches(['{', '}', ',', ';']).trim();
        let path = format!("{}{name}", stems.last().unwrap());
        if piece.ends_with('{') {
            stems.push(path);
            continue;
        }
        if !name.is_empty() {
            paths.push(path.split("::").map(str::to_owned).collect());
        }
        if piece.ends_with('}') {
            stems.pop();
        }
    }
    paths
}
