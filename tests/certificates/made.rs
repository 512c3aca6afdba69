//! What `Problem::certify` makes, and files that are valid.

use deferlab::certificate::Certificate;
use deferlab::{Deadline, Error, Mixture, Model, Problem, Real, Scalar, Waiting};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::{SAMPLES, example, read, sample};

const WAITING: [Waiting; 3] = [Waiting::Fixed, Waiting::Linear, Waiting::Quadratic];

fn real(text: &str) -> Real {
    text.parse().unwrap()
}

fn problem(demands: &[&str], d: &str, waiting: Waiting, slots: usize) -> Problem<Real> {
    let requests = Mixture::parse(demands, d).unwrap().with_waiting(waiting);
    Problem::from(requests)
        .with_deadline(Deadline::Slots(slots))
        .unwrap()
}

/// The bounds of a certificate that survives its file, is valid, and meets the tolerance.
#[track_caller]
fn proved(problem: &Problem<Real>, tolerance: &str) -> [Real; 2] {
    let width = tolerance.parse().unwrap();
    let made = problem.certify(&problem.solve(width).unwrap(), width);
    let made = made.unwrap_or_else(|error| panic!("{problem:?}: {error}"));
    let certificate = Certificate::from_json(&made.to_json()).unwrap();
    assert!(certificate == made);
    assert_eq!(certificate.check(), Ok(()), "{problem:?}");
    let [low, high] = certificate.bounds().map(|text| real(&text));
    assert!(
        low <= high && &high - &low <= &low * real(tolerance),
        "{problem:?}"
    );
    [low, high]
}

#[test]
fn the_files_of_version_1_open_and_are_valid() {
    for file in SAMPLES.map(sample).into_iter().chain([example()]) {
        assert_eq!(read(&file).unwrap().check(), Ok(()));
    }
}

#[test]
fn the_bounds_hold_each_cost_that_is_known_exactly() {
    let known = [
        (
            problem(&["2:1/2"], "1", Waiting::Fixed, 2),
            Real::int(2).sqrt() + real("1/2"),
        ),
        (problem(&["2:1/2"], "1", Waiting::Fixed, 3), real("86/45")),
        (problem(&["2:1/2"], "1", Waiting::Fixed, 5), real("86/45")),
        (
            problem(&["1:1/5", "3:7/10"], "1", Waiting::Fixed, 1),
            real("6.5"),
        ),
        (
            problem(&["1:1/5", "3:7/10"], "100", Waiting::Linear, 3),
            real("6.5"),
        ),
        (problem(&["2:0"], "1", Waiting::Fixed, 4), real("0")),
        (problem(&["2:1"], "0.1", Waiting::Fixed, 2), real("4")),
        (problem(&["2:1"], "0.1", Waiting::Quadratic, 3), real("4")),
    ];
    for (problem, cost) in known {
        let [low, high] = proved(&problem, "1e-9");
        assert!(low <= cost && cost <= high, "{problem:?}");
    }
}

#[test]
fn the_bounds_hold_the_closed_forms_at_every_scale_and_with_bursts() {
    let points = [
        ["0.85", "2", "1"],
        ["1e-30", "1e-100", "1e-100"],
        ["0.999", "1e100", "1e90"],
        ["1/3", "0.1", "0"],
    ];
    for ([p, psi, d], waiting) in points
        .into_iter()
        .flat_map(|point| WAITING.map(|w| (point, w)))
    {
        let plain = Problem::from(Model::parse(p, psi, d).unwrap().with_waiting(waiting));
        for problem in [plain.clone().parse_bursts("1e-6", p).unwrap(), plain] {
            let ([low, high], cost) = (
                proved(&problem, "1e-12"),
                problem.solve(1e-12).unwrap().average_cost.low,
            );
            assert!(low <= cost && cost <= high, "{problem:?}");
        }
    }
}

#[test]
fn random_problems_of_every_kind_get_bounds_that_take_in_the_solvers_upper_one() {
    let mut random = ChaCha8Rng::seed_from_u64(15);
    let mut pick = |count: usize| random.next_u32() as usize % count;
    let mixtures: [&[&str]; 4] = [
        &["0.1:0.3"],
        &["7/3:0.85"],
        &["0.7:0.2", "3:0.5"],
        &["0.1:0.5", "1:0", "2:1/3"],
    ];
    let chances = ["0.05", "1/3", "0.9", "0", "1"];
    for _ in 0..120 {
        let (demands, waiting, slots) = (mixtures[pick(4)], WAITING[pick(3)], 1 + pick(3));
        let is_refused = demands.len() > 1 && waiting == Waiting::Fixed && slots > 2;
        let d = if is_refused {
            "0"
        } else {
            ["0", "0.01", "1/7", "3"][pick(4)]
        };
        let mut problem = problem(demands, d, waiting, slots);
        if pick(2) == 0 {
            problem = problem
                .parse_bursts(chances[pick(5)], chances[pick(4)])
                .unwrap();
        }
        let tolerance = ["1e-9", "1e-4", "0.1"][pick(3)];
        let [low, high] = proved(&problem, tolerance);
        let solved = problem
            .solve(tolerance.parse().unwrap())
            .unwrap()
            .average_cost;
        assert!(low <= solved.high && solved.high <= high, "{problem:?}");
    }
}

#[test]
fn rare_requests_under_a_long_deadline_are_certified_too() {
    // A lone request is best spread evenly over its four slots, at the cost ψ²/4.
    let [low, high] = proved(&problem(&["2:1e-12"], "0", Waiting::Linear, 4), "1e-9");
    assert!(real("0.999999999e-12") < low && high < real("1.000000002e-12"));
}

#[test]
fn the_solution_of_another_problem_cannot_make_a_false_certificate() {
    let (asked, cost) = (problem(&["2:1/2"], "1", Waiting::Fixed, 3), real("86/45"));
    for slots in [3, 4] {
        let other = problem(&["2:1/2"], "0.1", Waiting::Fixed, slots)
            .solve(1e-9)
            .unwrap();
        let [low, high] = asked
            .certify(&other, 1e-9)
            .unwrap()
            .bounds()
            .map(|text| real(&text));
        assert!(low <= cost && cost <= high);
    }
}

#[test]
fn a_problem_that_the_format_does_not_cover_is_refused_without_solving_it() {
    let usual = problem(&["2:1/2"], "1", Waiting::Fixed, 2);
    let root = Model::new(real("1/2"), Real::int(2).sqrt(), real("1")).unwrap();
    let refusals = [
        (
            usual.clone().with_deadline(Deadline::None).unwrap(),
            "at most 13 slots",
        ),
        (
            usual.with_deadline(Deadline::Slots(14)).unwrap(),
            "at most 13 slots",
        ),
        (
            problem(&["1:1/4", "2:1/4"], "1", Waiting::Fixed, 3),
            "serve a later request first",
        ),
        (root.into(), "only fractions"),
    ];
    for (problem, words) in refusals {
        let error = problem.check_certifiable().unwrap_err();
        assert!(
            matches!(error, Error::Limit(_) | Error::Undefined(_))
                && error.to_string().contains(words),
            "{error}"
        );
    }
}
