//! What writing a file leaves as it was: symbolic links, and permissions.

use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;

use crate::command;

const PLOT: &str = "solve --p 0.5 --psi 2 --d 1 --plot";
const REPLAY: &str = "replay log.csv --slot 30m --relative-d 0.1";

fn place() -> tempfile::TempDir {
    let place = tempfile::tempdir().unwrap();
    let log = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/simulated-log.csv");
    fs::copy(log, place.path().join("log.csv")).unwrap();
    fs::create_dir(place.path().join("in")).unwrap();
    place
}

/// Runs the command in `folder`, and gives its error message if it fails.
fn run_in(folder: &Path, arguments: &str) -> Result<(), String> {
    let output = command(arguments).current_dir(folder).output().unwrap();
    match output.status.code() {
        Some(0) => Ok(()),
        Some(2) => Err(String::from_utf8(output.stderr).unwrap()),
        other => panic!("{arguments}: {other:?}"),
    }
}

fn mode(path: &Path) -> u32 {
    fs::metadata(path).unwrap().permissions().mode() & 0o7777
}

#[test]
fn each_command_writes_through_a_chain_of_links_and_keeps_the_mode() {
    for (arguments, name, start, wanted) in [
        (format!("{PLOT} a.svg"), "a.svg", "<svg", 0o600),
        (format!("{REPLAY} --plot a.svg"), "a.svg", "<svg", 0o664),
        (
            format!("{REPLAY} --schedule a.csv"),
            "a.csv",
            "slot,",
            0o440,
        ),
        ("repro --out .".into(), "index.html", "<!DOCTYPE", 0o600),
    ] {
        let place = place();
        let at = |name: &str| place.path().join(name);
        fs::write(at("deferlab.sha256"), "0  index.html\n").unwrap();
        fs::write(at("in/real"), "old").unwrap();
        fs::set_permissions(at("in/real"), Permissions::from_mode(wanted)).unwrap();
        symlink("real", at("in/link")).unwrap();
        symlink("in/link", at(name)).unwrap();
        run_in(place.path(), &arguments).unwrap();
        assert!(
            at(name).is_symlink() && at("in/link").is_symlink(),
            "{arguments}"
        );
        assert!(
            fs::read_to_string(at("in/real"))
                .unwrap()
                .starts_with(start),
            "{arguments}"
        );
        assert_eq!(mode(&at("in/real")), wanted, "{arguments}");
        assert_eq!(fs::read_dir(at("in")).unwrap().count(), 2);
    }
}

#[test]
fn a_link_to_no_file_creates_that_file_with_the_usual_mode() {
    let place = place();
    let at = |name: &str| place.path().join(name);
    symlink("in/new", at("a.svg")).unwrap();
    run_in(place.path(), &format!("{PLOT} a.svg")).unwrap();
    fs::write(at("usual"), "").unwrap();
    assert!(at("a.svg").is_symlink());
    assert_eq!(mode(&at("in/new")), mode(&at("usual")));
}

#[test]
fn links_that_loop_or_that_join_two_files_are_refused() {
    let place = place();
    let at = |name: &str| place.path().join(name);
    symlink("loop.svg", at("loop.svg")).unwrap();
    symlink("in/../b.csv", at("b.svg")).unwrap();
    symlink("log.csv", at("c.csv")).unwrap();
    for (arguments, cause) in [
        (format!("{PLOT} loop.svg"), "form a loop"),
        (
            format!("{REPLAY} --schedule b.csv --plot b.svg"),
            "a file of its own",
        ),
        (format!("{REPLAY} --schedule c.csv"), "a file of its own"),
    ] {
        let message = run_in(place.path(), &arguments).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
    assert_eq!(fs::read_dir(&place).unwrap().count(), 5);
}
