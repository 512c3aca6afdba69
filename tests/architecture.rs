//! The rules of `docs/architecture.md` on which file may use which.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A module or an item, by its names from the root of the crate.
type Names = Vec<String>;

/// The paths that each module's file mentions, outside comments and tests.
struct Sources(BTreeMap<Names, Vec<Names>>);

/// Each path in `code`, with the braces of imports multiplied out.
fn paths(code: &str) -> Vec<Names> {
    let (mut found, mut path, mut prefixes) = (Vec::new(), Names::new(), Vec::<Names>::new());
    let spaced = code.replace("::{", " ⟨ ").replace("::", " ∷ ");
    let is_in_name = |c: char| c.is_alphanumeric() || c == '_';
    let spaced: String = spaced
        .chars()
        .map(|c| {
            if is_in_name(c) {
                c.into()
            } else {
                format!(" {c} ")
            }
        })
        .collect();
    let mut is_open = false;
    for token in spaced.split_whitespace() {
        match token {
            "∷" => is_open = true,
            "⟨" => prefixes.push(std::mem::take(&mut path)),
            _ if std::mem::take(&mut is_open) => path.push(token.into()),
            _ => {
                found.push(std::mem::take(&mut path));
                if token == "}" {
                    prefixes.pop();
                } else if token.starts_with(is_in_name) {
                    path = prefixes.last().cloned().unwrap_or_default();
                    path.push(token.into());
                }
            }
        }
    }
    found.into_iter().filter(|path| path.len() > 1).collect()
}

impl Sources {
    fn read() -> Self {
        let (mut sources, mut places) = (BTreeMap::new(), vec![Path::new("src").to_owned()]);
        while let Some(place) = places.pop() {
            if place.is_dir() {
                places.extend(
                    fs::read_dir(place)
                        .unwrap()
                        .map(|entry| entry.unwrap().path()),
                );
            } else if place.extension().is_some_and(|end| end == "rs")
                && !place.ends_with("main.rs")
            {
                let text = fs::read_to_string(&place).unwrap();
                let lines = text
                    .lines()
                    .take_while(|line| *line != "#[test]" && !line.ends_with("mod tests {"));
                let code: Vec<_> = lines.filter_map(|line| line.split("//").next()).collect();
                let names = place.with_extension("");
                let names = names
                    .iter()
                    .skip(1)
                    .map(|name| name.to_str().unwrap().to_owned());
                let module = names
                    .filter(|name| name != "mod" && name != "lib")
                    .collect();
                sources.insert(module, paths(&code.join("\n")));
            }
        }
        Self(sources)
    }

    /// The module that defines what `path` names in `module`, if the crate does.
    fn home(&self, module: &[String], path: &[String]) -> Option<Names> {
        let mut place = module.to_vec();
        for (index, name) in path.iter().enumerate() {
            let child = [&place[..], std::slice::from_ref(name)].concat();
            match name.as_str() {
                "crate" => place.clear(),
                "super" => drop(place.pop()),
                _ if self.0.contains_key(&child) => place = child,
                _ if index == 0 => return None,
                _ => {
                    let mut imports = self.0[&place]
                        .iter()
                        .filter(|import| import.last() == Some(name) && *import != path);
                    return imports
                        .find_map(|import| self.home(&place, import))
                        .or(Some(place));
                }
            }
        }
        Some(place)
    }

    /// The other files that `module` uses, directly or through others.
    fn used_by(&self, module: &Names) -> BTreeSet<Names> {
        let (mut used, mut open) = (BTreeSet::new(), vec![module.clone()]);
        while let Some(user) = open.pop() {
            // In `pub(in crate::report)`, the path only says who may see the item.
            let is_scope = |path: &&Names| path[0] == "crate" && user.starts_with(&path[1..]);
            let paths = self.0[&user].iter().filter(|path| !is_scope(path));
            for home in paths.filter_map(|path| self.home(&user, path)) {
                if home != user && used.insert(home.clone()) {
                    open.push(home);
                }
            }
        }
        used
    }
}

#[test]
fn imports_are_traced_to_the_file_that_defines_them() {
    let found = paths("use crate::{a::{B, C}, D}; fn f() { super::e::g(); }");
    let found: Vec<_> = found.iter().map(|path| path.join("::")).collect();
    assert_eq!(
        found,
        ["crate::a::B", "crate::a::C", "crate::D", "super::e::g"]
    );
    let used = Sources::read().used_by(&vec!["sweep".into()]);
    assert!(used.contains(&vec!["solve".into(), "regime".into()]));
}

#[test]
fn no_file_imports_itself_by_way_of_others() {
    let sources = Sources::read();
    let circular: Vec<_> = sources
        .0
        .keys()
        .filter(|module| sources.used_by(module).contains(*module))
        .collect();
    assert!(circular.is_empty(), "{circular:?}");
}

#[test]
fn a_cross_check_imports_only_the_definition_of_the_problem() {
    let sources = Sources::read();
    let checks = sources
        .0
        .keys()
        .filter(|module| module.first().is_some_and(|top| top == "crosscheck"));
    let tops: BTreeSet<_> = checks
        .flat_map(|module| sources.used_by(module))
        .map(|used| used[0].clone())
        .collect();
    assert_eq!(
        Vec::from_iter(tops),
        ["crosscheck", "error", "model", "number"]
    );
}

#[test]
fn the_checker_of_certificates_shares_nothing_with_the_solvers() {
    let sources = Sources::read();
    let outside = |folder: &[&str]| {
        let is_inside =
            |module: &Names| module.len() >= folder.len() && module[..folder.len()] == *folder;
        let inside: Vec<_> = sources
            .0
            .keys()
            .filter(|module| is_inside(module))
            .collect();
        assert!(inside.len() > 1, "{folder:?}");
        let used = inside
            .into_iter()
            .flat_map(|module| sources.used_by(module));
        let used: BTreeSet<_> = used
            .filter(|module| !is_inside(module))
            .map(|module| module.join("::"))
            .collect();
        Vec::from_iter(used)
    };
    assert_eq!(outside(&["certificate", "checker"]), [""; 0]);
    assert_eq!(outside(&["certificate"]), ["error", "staging"]);
}

#[test]
fn the_checker_of_certificates_stays_short() {
    let files = fs::read_dir("src/certificate/checker").unwrap();
    let texts: Vec<_> = files
        .map(|file| fs::read_to_string(file.unwrap().path()).unwrap())
        .collect();
    let lines = texts.iter().flat_map(|text| text.lines()).map(str::trim);
    let code = lines.filter(|line| !line.is_empty() && !line.starts_with("//"));
    assert!((100..500).contains(&code.count()));
}
