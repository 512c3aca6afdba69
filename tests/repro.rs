//! The committed report: it is up to date, and its data agree with other ways of computing them.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use deferlab::formulas::nash_threshold;
use deferlab::{Model, Policy, report};

fn read(name: &str) -> String {
    fs::read_to_string(Path::new("paper-repro").join(name)).unwrap()
}

/// The files that the report of commit 86f3a23 has.
fn released_names() -> Vec<String> {
    let printed = include_str!("released/86f3a23/repro.json");
    let mut outcome: serde_json::Value = serde_json::from_str(printed).unwrap();
    serde_json::from_value(outcome["files"].take()).unwrap()
}

fn names() -> Vec<String> {
    read("deferlab.sha256")
        .lines()
        .map(|line| line.split_once("  ").unwrap().1.into())
        .collect()
}

fn rows(name: &str) -> Vec<BTreeMap<String, String>> {
    csv::Reader::from_reader(read(name).as_bytes())
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

type Segment = Vec<(f64, f64, String)>;

/// The segments of each series in one panel of a figure.
fn series(figure: &str, panel: &str) -> BTreeMap<String, Vec<Segment>> {
    let mut found: BTreeMap<_, Vec<Segment>> = BTreeMap::new();
    for row in rows(&format!("figures/{figure}.csv"))
        .iter()
        .filter(|row| row["panel"] == panel)
    {
        let segments = found.entry(row["series"].clone()).or_default();
        segments.resize(row["segment"].parse().unwrap(), Vec::new());
        let point = (
            row["x"].parse().unwrap(),
            row["y"].parse().unwrap(),
            row["end"].clone(),
        );
        segments.last_mut().unwrap().push(point);
    }
    found
}

#[test]
fn the_folder_is_up_to_date_and_small() {
    let report = report::reproduce().unwrap();
    assert_eq!(report.surprises(), [""; 0]);
    assert_eq!(
        report.compare("paper-repro".as_ref()).unwrap(),
        [],
        "run `cargo run --release -- repro`, and review the changes"
    );
    assert!(report.files().map(|(_, text)| text.len()).sum::<usize>() < 3_000_000);
}

#[test]
fn the_page_fetches_nothing_and_every_link_leads_somewhere() {
    let page = read("index.html");
    let after = |mark: &'static str| {
        page.split(mark)
            .skip(1)
            .map(|rest| rest.split(['"', ')']).next().unwrap())
    };
    let ids: Vec<_> = after(" id=\"").collect();
    assert_eq!(ids.len(), ids.iter().collect::<BTreeSet<_>>().len());
    for target in after(" href=\"").chain(after("url(")) {
        let found = match target.strip_prefix('#') {
            Some(id) => ids.contains(&id),
            None => target.starts_with("data:") || names().contains(&target.into()),
        };
        assert!(found, "{target}");
    }
    // Links to the released page still work, and every figure and table is on this one.
    let files = [names(), released_names()].concat();
    let drawn = files.iter().filter_map(|name| name.strip_suffix(".csv"));
    let drawn = drawn.map(|name| name.split_once('/').unwrap().1);
    for id in drawn.chain(["findings", "claims", "figures", "tables"]) {
        assert!(ids.contains(&id), "{id}");
    }
    for unwanted in ["<script", " src=", "@import", "class=\"unset\"", "<merror"] {
        assert!(!page.contains(unwanted), "{unwanted}");
    }
    for id in deferlab::claims::ids() {
        let article = page
            .split(&format!(" id=\"{id}\">"))
            .nth(1)
            .unwrap()
            .split("</article>")
            .next()
            .unwrap();
        assert!(
            article.contains("<math display=\"block\"")
                && article.contains(&format!("verify {id}<")),
            "{id}"
        );
    }
    for target in read("README.md").split("](").skip(1) {
        assert!(
            names().contains(&target.split(')').next().unwrap().into()),
            "{target}"
        );
    }
}

#[test]
fn the_corrigendum_has_every_fault_and_names_theorems_that_exist() {
    let note = read("corrigendum.tex");
    let statements = fs::read_to_string("proofs/Statements.v").unwrap();
    for row in rows("tables/claim-index.csv") {
        let has_item = note.contains(&format!("fault{{{}}}", row["claim"]));
        assert_eq!(has_item, row["verdict"] != "holds", "{}", row["claim"]);
    }
    let names = note.split("\\name{").skip(1);
    let names = names.map(|rest| rest.split('}').next().unwrap());
    for theorem in names.filter(|name| name.contains('_')) {
        assert!(
            statements.contains(&format!("Theorem {theorem} :")),
            "{theorem}"
        );
    }
    assert!(note.is_ascii());
}

#[test]
fn every_figure_is_xml_and_keeps_its_data_within_the_frame() {
    let numbers = |path: roxmltree::Node| -> Vec<f64> {
        path.attribute("d")
            .unwrap()
            .split(['M', 'L', 'Z', ' '])
            .filter_map(|text| text.parse().ok())
            .collect()
    };
    for name in names().iter().filter(|name| name.ends_with(".svg")) {
        let text = read(name);
        let document = roxmltree::Document::parse(&text).unwrap();
        for panel in document
            .root_element()
            .children()
            .filter(|node| node.has_tag_name("g"))
        {
            // The grid and the series come before the frame, whose path ends with its corners.
            let paths: Vec<_> = panel
                .children()
                .filter(|node| node.has_tag_name("path"))
                .collect();
            let frame = paths
                .iter()
                .position(|path| {
                    path.attribute("stroke-width") == Some("0.8")
                        && !path.has_attribute("stroke-dasharray")
                })
                .unwrap();
            let [.., right, bottom, _, _, left, top] = numbers(paths[frame])[..] else {
                panic!()
            };
            assert!(frame > 1, "{name}");
            for point in paths[..frame]
                .iter()
                .flat_map(|path| numbers(*path))
                .collect::<Vec<_>>()
                .chunks(2)
            {
                assert!(
                    (left..=right).contains(&point[0]) && (top..=bottom).contains(&point[1]),
                    "{name}: {point:?}"
                );
            }
        }
    }
}

#[test]
fn no_segment_of_a_policy_crosses_a_jump() {
    let check = |segments: &[Segment], policy: Policy<f64>| {
        assert_eq!(segments.len(), policy.pieces().len());
        for (segment, piece) in segments.iter().zip(policy.pieces()) {
            let [(a, u, first), (b, v, last)] = &segment[..] else {
                panic!()
            };
            for share in [0.001, 0.5, 0.999] {
                assert!(
                    (policy.at(&(a + share * (b - a))).unwrap() - u - share * (v - u)).abs()
                        < 1e-12
                );
            }
            let end = |x: f64, included| match (x == 0.0 || x == 2.0, included) {
                (true, _) => "",
                (_, true) => "closed",
                _ => "open",
            };
            assert_eq!(
                [first, last],
                [end(*a, piece.includes_from), end(*b, piece.includes_to)]
            );
        }
    };
    for (panel, p) in [("b", 0.5), ("c", 0.7), ("d", 0.85)] {
        let (model, drawn) = (Model::new(p, 2.0, 1.0).unwrap(), series("figure-1", panel));
        check(&drawn["optimal"], model.optimum().policy().unwrap());
        check(&drawn["approximate"], model.approximate_policy());
        check(
            &series("figure-2", "a")[&format!("p = {p}")],
            model.equilibrium().policy().unwrap(),
        );
    }
    check(
        &series("lemma-4-3", "a")["equilibrium"],
        Model::new(0.5, 2.0, 3.375)
            .unwrap()
            .equilibrium()
            .policy()
            .unwrap(),
    );
}

#[test]
fn figure_5_is_the_minimiser_that_a_search_finds() {
    // At p = 1/2, ψ = 2 and d = 9/2.
    let last_stage = |u: f64| ((2.0 + u).powi(2)).min((2.0 + u).powi(2) / 2.0 + 4.5);
    let cost = |x: f64, u: f64| (2.0 + x - u).powi(2) + 0.5 * last_stage(u) + 0.5 * u * u;
    let segments = &series("figure-5", "a")["one-stage policy π′₁"];
    assert_eq!(segments.len(), 2);
    for (x, u, _) in segments.iter().flatten() {
        let least = (0..=20_000)
            .map(|i| cost(*x, f64::from(i) / 10_000.0))
            .fold(f64::MAX, f64::min);
        assert!((cost(*x, *u) - least).abs() < 1e-8, "{x}");
    }
}

/// The areas of a map that hold a point, or `None` if it is too near a border to tell.
fn areas_at(map: &BTreeMap<String, Vec<Segment>>, x: f64, y: f64) -> Option<Vec<&str>> {
    let mut names = Vec::new();
    for (name, segments) in map {
        let outline = &segments[0];
        let edges = outline.iter().zip(outline.iter().cycle().skip(1));
        let crossing = edges.filter(|(a, b)| (a.0 < x) != (b.0 < x));
        let heights: Vec<_> = crossing
            .map(|(a, b)| a.1 + (b.1 - a.1) * (x - a.0) / (b.0 - a.0))
            .collect();
        if heights.iter().any(|height| (height - y).abs() < 5e-4) {
            return None;
        }
        if heights.iter().filter(|height| **height > y).count() == 1 {
            names.push(name.as_str());
        }
    }
    Some(names)
}

#[test]
fn the_maps_agree_with_the_solvers() {
    let (mut optimal, mut selfish, anarchy) = (
        series("regimes", "a"),
        series("regimes", "b"),
        series("price-of-anarchy", "a"),
    );
    optimal.remove("accumulating").unwrap();
    selfish.remove("8d = (3 − p)²ψ²").unwrap();
    let worst = series("price-of-anarchy", "b")
        .remove("at each p")
        .unwrap()
        .remove(0);
    let mut seen = BTreeSet::new();
    for (i, j) in (0..40).flat_map(|i| (0..60).map(move |j| (i, j))) {
        let (p, share) = ((f64::from(i) + 0.4) / 40.0, (f64::from(j) + 0.5) / 60.0);
        let model = |top: f64| Model::new(p, 1.0, share * top).unwrap();
        if let Some(names) = areas_at(&optimal, p, share * 2.25) {
            assert_eq!(
                names,
                [model(2.25).optimum().regime().name()],
                "{}",
                model(2.25)
            );
            seen.insert(("optimal", names[0]));
        }
        if let Some(mut names) = areas_at(&selfish, p, share * 1.25) {
            let (model, hatched) = (model(1.25), names[0] == "Lemma 4.3 fails");
            seen.extend(names.iter().map(|name| ("selfish", *name)));
            let first = model.equilibrium().policy().unwrap().pieces()[0].clone();
            let fails = !first.includes_to && first.to <= nash_threshold(&model);
            assert_eq!(
                (names.pop(), hatched),
                (Some(model.equilibrium().kind().name()), fails),
                "{model}"
            );
        }
        if let Some(names) = areas_at(&anarchy, p, share * 0.6) {
            let ratio = model(0.6).price_of_anarchy();
            let (low, high) = names[0].split_once(" to ").unwrap_or(("1", "1"));
            assert!(
                names.len() == 1
                    && (low.parse::<f64>().unwrap()..=high.parse().unwrap()).contains(&ratio),
                "{}",
                model(0.6)
            );
            seen.insert(("anarchy", names[0]));
        }
    }
    assert_eq!(seen.len(), 4 + 6 + 7);
    for (p, supremum, _) in worst {
        let ratios = (0..6000).map(|j| {
            Model::new(p, 1.0, f64::from(j) / 10_000.0)
                .unwrap()
                .price_of_anarchy()
        });
        assert!(
            (-1e-12..1.1e-4).contains(&(supremum - ratios.fold(1.0, f64::max))),
            "p = {p}"
        );
    }
}

#[test]
fn grid_errors_fall_at_the_rates_that_the_caption_states() {
    for (panel, series_name, order) in [
        ("b", "p = 0.85", 1.0),
        ("c", "p = 0.5", 1.0),
        ("c", "p = 0.7", 0.0),
        ("c", "p = 0.85", 0.0),
        ("d", "p = 0.5", 2.0),
        ("d", "p = 0.85", 2.0),
    ] {
        let points = &series("grid-error", panel)[series_name][0];
        let (first, last) = (&points[1], points.last().unwrap());
        assert!(
            ((first.1 / last.1).ln() / (last.0 / first.0).ln() - order).abs() < 0.15,
            "{panel}, {series_name}"
        );
    }
}

#[test]
fn only_two_printed_numbers_differ_from_ours() {
    for row in rows("tables/paper-numbers.csv") {
        assert_eq!(
            row["verdict"],
            if row["claim"] == "figure-4-border" || row["paper"] == "0.5231" {
                "corrected"
            } else {
                "holds"
            }
        );
        assert!(deferlab::claims::ids().any(|id| id == row["claim"]));
    }
}

#[test]
fn the_index_names_functions_and_tests_that_exist() {
    let index = rows("tables/claim-index.csv");
    assert!(
        index
            .iter()
            .map(|row| row["claim"].as_str())
            .eq(deferlab::claims::ids())
    );
    for row in index {
        for function in row["function"].split(' ') {
            let (module, name) = function.rsplit_once("::").unwrap();
            let source =
                fs::read_to_string(format!("src/{}.rs", module.replace("::", "/"))).unwrap();
            assert!(
                ['(', '<']
                    .iter()
                    .any(|next| source.contains(&format!("fn {name}{next}"))),
                "{function}"
            );
        }
        assert!(
            row["test"].split(' ').all(|file| Path::new(file).exists()),
            "{row:?}"
        );
    }
}

#[test]
fn a_plot_keeps_its_title_as_text() {
    let model = Model::parse("0.5", "2", "1").unwrap();
    let plot = report::plot_policy(
        &model,
        &Policy::never_defer(&model),
        "<script>&amp;\u{0}</text>",
    )
    .unwrap();
    let document = roxmltree::Document::parse(plot.svg()).unwrap();
    assert!(
        document
            .descendants()
            .any(|node| node.text() == Some("<script>&amp; </text>"))
    );
    assert!(
        report::plot_policy(
            &Model::parse("0.5", "3", "1").unwrap(),
            &Policy::never_defer(&model),
            ""
        )
        .is_err()
    );
}
