//! `--help`, `--version`, completions and colour.

use crate::{assert_refused, command, text};

const COMMANDS: [&str; 9] = [
    "verify",
    "solve",
    "check",
    "recheck",
    "repro",
    "sweep",
    "simulate",
    "replay",
    "completions",
];

#[test]
fn each_command_has_an_example_and_is_completed_in_each_shell() {
    let scripts = ["bash", "elvish", "fish", "powershell", "zsh"]
        .map(|shell| text(&format!("completions {shell}")));
    for name in COMMANDS {
        let help = text(&format!("{name} --help"));
        assert!(
            help.split_once("Example")
                .unwrap()
                .1
                .contains(&format!("deferlab {name}")),
            "{help}"
        );
        assert!(
            scripts
                .iter()
                .all(|script| script.contains(name) && script.contains("relative-d")),
            "{name}"
        );
    }
    assert_refused("completions cmd", &["bash", "zsh"]);
}

#[test]
fn the_version_is_that_of_the_package_and_of_its_citation() {
    let version = env!("CARGO_PKG_VERSION");
    assert_eq!(text("--version"), format!("deferlab {version}\n"));
    assert!(include_str!("../../CITATION.cff").contains(&format!("\nversion: {version}\n")));
}

#[test]
fn no_color_turns_colour_off() {
    for arguments in ["--help", "solve"] {
        let coloured = ["", "1"].map(|setting| {
            let output = command(arguments)
                .env("CLICOLOR_FORCE", "1")
                .env("NO_COLOR", setting)
                .output()
                .unwrap();
            [output.stdout, output.stderr].concat().contains(&0x1b)
        });
        assert_eq!(coloured, [true, false], "{arguments}");
    }
}
