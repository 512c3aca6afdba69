//! The manual says what the program does, and its links lead somewhere.
#![cfg(feature = "cli")]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The language and the text of each fenced block.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced.map(|block| block.split_once('\n').unwrap())
}

fn prose(page: &str) -> String {
    page.split("```").step_by(2).collect()
}

/// Whether `output` has the runs of lines of `quoted`, in order. A line with `…` ends a run.
fn is_quoted_from(quoted: &str, output: &str) -> bool {
    let mut runs = quoted.split("…\n");
    let rest = runs.try_fold(output, |rest, run| Some(rest.split_once(run)?.1));
    rest.is_some()
}

#[test]
fn a_wrong_quotation_is_noticed() {
    assert!(is_quoted_from("a\n…\nc\n", "a\nb\nc\n"));
    assert!(!is_quoted_from("a\nc\n", "a\nb\nc\n"));
    assert!(!is_quoted_from("c\n…\na\n", "a\nb\nc\n"));
}

#[test]
fn the_readme_and_the_tutorial_quote_what_their_commands_print() {
    let place = tempfile::tempdir().unwrap();
    fs::create_dir(place.path().join("examples")).unwrap();
    for file in ["examples/grid-policy.csv", "examples/simulated-log.csv"] {
        fs::copy(file, place.path().join(file)).unwrap();
    }
    let run = |line: &str| {
        let command = line.split('#').next().unwrap();
        let arguments = ["deferlab ", "cargo run --release"]
            .iter()
            .find_map(|start| command.strip_prefix(start))?;
        let output = Command::new(env!("CARGO_BIN_EXE_deferlab"))
            .args(arguments.split_whitespace())
            .current_dir(&place)
            .output()
            .unwrap();
        assert!(output.status.success(), "{line}");
        Some(String::from_utf8(output.stdout).unwrap())
    };
    for name in ["README.md", "docs/tutorial.md"] {
        let page = fs::read_to_string(name).unwrap();
        let blocks: Vec<_> = blocks(&page).collect();
        let mut quotations = 0;
        for pair in blocks.windows(2) {
            if let [("sh", commands), ("text", quoted)] = pair {
                let output: String = commands.lines().filter_map(run).collect();
                assert!(is_quoted_from(quoted, &output), "{quoted}\n{output}");
                quotations += 1;
            }
        }
        assert!(quotations > 0, "{name}");
    }
}

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir("docs").unwrap();
    docs.map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|end| end == "md"))
        .chain(["README.md", "proofs/README.md"].map(PathBuf::from))
        .collect()
}

/// The name by which a link refers to a heading.
fn anchor(heading: &str) -> String {
    let text = heading.trim_start_matches('#').trim().to_lowercase();
    let is_kept = |c: &char| c.is_alphanumeric() || " -_".contains(*c);
    let kept: String = text.chars().filter(is_kept).collect();
    kept.replace(' ', "-")
}

fn leads_somewhere(page: &Path, link: &str) -> bool {
    let (file, name) = link.split_once('#').unwrap_or((link, ""));
    let target = match file {
        "" => page.to_owned(),
        _ => page.with_file_name(file),
    };
    let has_heading = |text: String| {
        let mut lines = text.lines();
        lines.any(|line| line.starts_with('#') && anchor(line) == name)
    };
    target.exists() && (name.is_empty() || fs::read_to_string(target).is_ok_and(has_heading))
}

#[test]
fn each_link_leads_somewhere_and_the_readme_lists_each_page() {
    let (readme, mut faults) = (fs::read_to_string("README.md").unwrap(), Vec::new());
    for page in pages() {
        let text = prose(&fs::read_to_string(&page).unwrap());
        for after in text.split("](").skip(1) {
            let link = after.split(')').next().unwrap();
            if !link.starts_with("https://") && !leads_somewhere(&page, link) {
                faults.push(format!("{} links to {link}", page.display()));
            }
        }
        let name = page.file_name().unwrap().to_str().unwrap();
        if !readme.contains(&format!("/{name})")) {
            faults.push(format!("the README does not list {name}"));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
