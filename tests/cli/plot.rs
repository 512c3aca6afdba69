//! `--plot`.

use std::fs;

use crate::{assert_refused, command};

fn plot(arguments: &str) -> String {
    let place = tempfile::tempdir().unwrap();
    let status = command(&format!("{arguments} --plot policy.svg"))
        .current_dir(&place)
        .output()
        .unwrap()
        .status;
    assert!(status.success(), "{arguments}");
    assert_eq!(fs::read_dir(&place).unwrap().count(), 1);
    let svg = fs::read_to_string(place.path().join("policy.svg")).unwrap();
    assert!(!svg.contains("NaN") && !svg.contains("inf"), "{arguments}");
    svg
}

/// The centres of the open ends and of the closed ones.
fn ends(svg: &str) -> [Vec<(f64, f64)>; 2] {
    let document = roxmltree::Document::parse(svg).unwrap();
    [true, false].map(|open| {
        let circles = document.descendants().filter(|node| {
            node.has_tag_name("circle") && (node.attribute("fill") == Some("#ffffff")) == open
        });
        let number = |node: roxmltree::Node, name| node.attribute(name).unwrap().parse().unwrap();
        circles
            .map(|node| (number(node, "cx"), number(node, "cy")))
            .collect()
    })
}

#[test]
fn each_jump_has_an_open_and_a_closed_end_on_the_right_sides() {
    for (arguments, jumps, closed_below) in [
        ("solve --p 0.5 --psi 2 --d 1", 0, true),
        ("solve --p 0.85 --psi 2 --d 1", 3, true),
        (
            "simulate --p 0.85 --psi 2 --d 1 --criterion approximate",
            1,
            true,
        ),
        ("solve --p 3/4 --psi 2 --d 2/3", 1, true),
        ("solve --demand 2:0.85 --d 1", 3, true),
        (
            "solve --demand 1:0.2 --demand 3.1:0.7 --d 1 --waiting quadratic",
            0,
            true,
        ),
        ("solve --p 0.85 --psi 2 --d 1 --waiting linear", 0, true),
        ("solve --p 1/2 --psi 2 --d 27/8 --criterion nash", 1, false),
        ("solve --p 0.85 --psi 2e-50 --d 1e-100", 3, true),
    ] {
        let [open, closed] = ends(&plot(arguments));
        assert_eq!((open.len(), closed.len()), (jumps, jumps), "{arguments}");
        for (open, closed) in open.iter().zip(closed) {
            assert_eq!(
                (open.0, closed.1 > open.1),
                (closed.0, closed_below),
                "{arguments}"
            );
        }
    }
}

#[test]
fn extreme_policies_give_small_files() {
    for arguments in [
        "--p 1 --psi 1 --d 4e-8 --no-pieces",
        "--p 3/4 --psi 2 --d 3/2",
        "--p 0 --psi 1e100 --d 0",
    ] {
        assert!(
            plot(&format!("solve {arguments}")).len() < 100_000,
            "{arguments}"
        );
    }
}

#[test]
fn a_plot_that_cannot_be_made_is_refused() {
    assert_refused(
        "solve --p 0.5 --psi 2 --d 1 --plot policy.png",
        &["--plot", ".svg"],
    );
    assert_refused(
        "solve --p 0.5 --psi 2 --d 1 --plot Cargo.toml/policy.svg",
        &["Cargo.toml/policy.svg", "No file was changed"],
    );
    assert_refused(
        "solve --p 1 --psi 1 --d 1e-60 --no-pieces --plot policy.svg",
        &["pieces", "leave out --plot"],
    );
}
