//! The source's folders depend one way, and the files within one form no cycle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// From the bottom up.
const LAYERS: &str =
    "linalg fem mesh space physics assembly nonlinear analysis post session io api capi";

/// The files below a folder that are no tests, with their code up to its tests.
fn sources(folder: &Path) -> Vec<(PathBuf, String)> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let of_path = |path: PathBuf| match path.is_dir() {
        true => sources(&path),
        false => {
            let text = std::fs::read_to_string(&path).unwrap();
            vec![(path, text.split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned())]
        }
    };
    paths.filter(|path| path.file_stem().unwrap() != "tests").flat_map(of_path).collect()
}

/// The names that follow a prefix.
fn named<'a>(code: &'a str, prefix: &str) -> Vec<&'a str> {
    let name = |rest: &'a str| rest.split(|it: char| !it.is_alphanumeric() && it != '_').next();
    code.split(prefix).skip(1).filter_map(name).collect()
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

#[test]
fn a_folder_uses_only_those_below_it() {
    let layers: Vec<&str> = LAYERS.split(' ').collect();
    for (level, layer) in layers.iter().enumerate() {
        for (path, code) in sources(&root().join(layer)) {
            let above =
                named(&code, "crate::").into_iter().find(|it| layers[level + 1..].contains(it));
            assert_eq!(above, None, "{}", path.display());
        }
    }
    for (path, code) in sources(&root().join("nonlinear")) {
        let below = named(&code, "crate::").into_iter().find(|it| layers[1..6].contains(it));
        assert_eq!(below, None, "{} must know no physics", path.display());
    }
}

#[test]
fn no_files_import_each_other_in_a_cycle() {
    let mut uses: BTreeMap<PathBuf, BTreeSet<PathBuf>> = BTreeMap::new();
    for (path, code) in sources(&root()) {
        let own = if path.ends_with("mod.rs") {
            path.parent().unwrap().into()
        } else {
            path.with_extension("")
        };
        let siblings = named(&code, "super::").into_iter().map(|name| own.with_file_name(name));
        uses.entry(own.clone()).or_default().extend(siblings);
        // A file that names a sibling of its folder makes that folder depend on it.
        for folder in
            own.ancestors().skip(1).take_while(|it| it.parent().unwrap() != root() && *it != root())
        {
            let parent = folder.parent().unwrap().strip_prefix(root()).unwrap();
            let prefix =
                format!("crate::{}::", parent.to_str().unwrap().replace(['/', '\\'], "::"));
            let others = named(&code, &prefix).into_iter().map(|name| folder.with_file_name(name));
            uses.entry(folder.into()).or_default().extend(others.filter(|it| it != folder));
        }
    }
    assert!(uses.len() > 100);
    while let Some(leaf) =
        uses.iter().find(|(_, used)| used.iter().all(|it| !uses.contains_key(it)))
    {
        let leaf = leaf.0.clone();
        uses.remove(&leaf);
    }
    assert!(uses.is_empty(), "these are in a cycle, or use one: {:#?}", uses.keys());
}
