//! What the library makes comes back unchanged.

use std::fmt::Debug;

use deferlab::claims::{Method, Verdict};
use deferlab::rug::Integer;
use deferlab::{
    Affine, CostFunction, Deadline, Mixture, Model, Number, Policy, Problem, Quadratic, Real,
    Scalar, Waiting,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{model, real, reports, stored};

const WAITING: [Waiting; 3] = [Waiting::Fixed, Waiting::Linear, Waiting::Quadratic];

#[track_caller]
fn is_equal<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T) {
    assert_eq!(stored(&value), value);
}

/// For types without `==`. This shows every field, every bit of a float, and 60 digits of a `Real`.
#[track_caller]
fn prints_alike<T: Serialize + DeserializeOwned + Debug>(value: T) {
    let read = stored(&value);
    assert!(format!("{read:?}") == format!("{value:?}"), "{value:?}");
    assert!(
        format!("{read:.60?}") == format!("{value:.60?}"),
        "{value:?}"
    );
}

#[test]
fn exact_numbers_come_back_equal() {
    let root = |n: i32| Real::from(n).sqrt();
    let long = Real::from(Integer::from(Integer::u_pow_u(7, 5000))) / real("-3e-900");
    for number in [
        real("0"),
        real("-17/20"),
        real("1e-1000"),
        Real::from(Integer::from(Integer::u_pow_u(7, 5000))),
        long,
        (root(2) + 1).sqrt() / (root(3) - 2),
        root(2) * root(3) - root(6),
    ] {
        is_equal(number);
    }
}

#[test]
fn floats_keep_every_bit() {
    let mut bits = 0x9E37_79B9_7F4A_7C15_u64;
    let random = std::iter::repeat_with(|| {
        bits = bits.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        f64::from_bits(bits)
    });
    let special = [-0.0, f64::MAX, f64::MIN_POSITIVE, 5e-324, 0.1 + 0.2];
    let floats = special
        .into_iter()
        .chain(random.take(2000))
        .filter(|x| x.is_finite());
    let pieces = (1..)
        .zip(floats)
        .map(|(end, x)| (f64::from(end), Quadratic::new(x, 0.0, 0.0)));
    let function = CostFunction::through(pieces).unwrap();
    for (read, written) in stored(&function).into_iter().zip(&function) {
        assert_eq!(
            read.formula.square.to_bits(),
            written.formula.square.to_bits()
        );
    }
}

#[test]
fn shared_steps_are_written_once_and_a_deep_number_needs_no_stack() {
    // As a tree this would have 2^200 leaves.
    let shared = (0..200).fold(Real::from(2).sqrt(), |x, _| (&x + &x) / 2);
    assert!(serde_json::to_string(&shared).unwrap().len() < 10_000);
    is_equal(shared);
    let deep = (0..50_000).fold(Real::from(2).sqrt(), |x, _| x + 1);
    let small_stack = std::thread::Builder::new().stack_size(256 << 10);
    let read = small_stack
        .spawn(move || stored(&deep))
        .unwrap()
        .join()
        .unwrap();
    assert_eq!(read.to_string(), "50001.414213562373095");
}

#[test]
fn problems_come_back_equal() {
    let irrational = Model::new(real("1/2").sqrt(), Real::from(3).sqrt(), real("0")).unwrap();
    is_equal(irrational.clone().with_waiting(Waiting::Linear));
    is_equal(irrational.to_f64());
    let several = Mixture::parse(&["1:0.1", "1/3:0.2", "7:0.3", "9:0"], "0.7").unwrap();
    let none = Mixture::parse(&["1:0", "2:0"], "0").unwrap();
    let bursts = |idle, busy| {
        Problem::from(several.clone())
            .parse_bursts(idle, busy)
            .unwrap()
    };
    for problem in [
        irrational.into(),
        none.into(),
        several.clone().with_waiting(Waiting::Quadratic).into(),
        bursts("0.1", "0.7").with_deadline(Deadline::None).unwrap(),
        bursts("0.3", "0")
            .with_deadline(Deadline::Slots(9))
            .unwrap(),
        bursts("0", "0.3"),
    ] {
        is_equal(problem.within_a_run().clone());
        is_equal(problem.to_f64());
        is_equal(problem.to_f64().to_real());
        is_equal(problem);
    }
}

fn closed_forms_come_back<S: Number>(model: &Model<S>) {
    let (optimum, equilibrium) = (model.optimum(), model.equilibrium());
    let approximate = model.approximate_policy();
    for policy in [optimum.policy(), equilibrium.policy(), Ok(approximate)] {
        let policy = policy.unwrap();
        prints_alike(policy.to_f64());
        prints_alike(policy.to_f64().to_real());
        prints_alike(policy);
    }
    prints_alike(optimum.relative_cost_function().unwrap());
    prints_alike(optimum.pending_law(8).unwrap());
    prints_alike(equilibrium.pending_law(8).unwrap());
    prints_alike(model.stage(2).unwrap());
    prints_alike(Problem::from(model.clone()).solve(1e-9).unwrap());
    prints_alike(optimum.with_resolution(S::int(1).half()).unwrap());
    prints_alike(equilibrium);
}

#[test]
fn closed_forms_come_back_in_every_regime_and_in_both_arithmetics() {
    for p in ["0", "0.1", "0.75", "0.96", "1"] {
        for d in ["0", "0.3", "1.5", "2.5", "3.375", "3.7", "5", "9"] {
            for waiting in WAITING {
                let model = model(p, "2", d).with_waiting(waiting);
                closed_forms_come_back(&model);
                closed_forms_come_back(&model.to_f64());
            }
        }
    }
    for d in ["1.27", "9"] {
        prints_alike(model("0.99", "2", d).worst_known_equilibrium());
    }
}

#[test]
fn a_policy_that_was_read_is_still_exactly_optimal() {
    let model = model("0.85", "2", "1");
    let policy = model.optimum().policy().unwrap();
    assert_eq!(model.bellman_residual(&stored(&policy)).unwrap(), real("0"));
    is_equal(policy);
    let own = Policy::builder(&model)
        .below(real("1"), Affine::constant(real("0")))
        .through(real("1"), Affine::constant(real("2")))
        .rest(Affine::new(real("-1"), real("2")));
    is_equal(own.unwrap());
}

#[test]
fn a_list_that_is_computed_on_demand_comes_back() {
    let policy = model("0.999999", "1", "2e-6").optimum().policy().unwrap();
    assert!(policy.pieces().len() > 500);
    prints_alike(policy);
}

#[test]
fn solutions_and_strategies_come_back_for_every_kind_of_problem() {
    let deadlines = [1, 2, 3, 4]
        .map(Deadline::Slots)
        .into_iter()
        .chain([Deadline::None]);
    let mut searches = 0;
    for deadline in deadlines {
        for (demands, d) in [
            (&["2:0.5"][..], "0"),
            (&["0.7:0.6"], "0.1"),
            (&["1:0.2", "3:0.5"], "1"),
        ] {
            for (waiting, is_bursty) in WAITING.into_iter().zip([false, true, false]) {
                let requests = Mixture::parse(demands, d).unwrap().with_waiting(waiting);
                let mut problem = Problem::from(requests).with_deadline(deadline).unwrap();
                if is_bursty {
                    problem = problem.parse_bursts("0.2", "0.7").unwrap();
                }
                // Several sizes under a fixed fee are solved at two slots alone.
                let Ok(solution) = problem.solve(1e-4) else {
                    assert!(demands.len() > 1 && waiting == Waiting::Fixed);
                    continue;
                };
                searches += usize::from(solution.search.is_some());
                is_equal(solution.strategy().unwrap());
                is_equal(solution.average_cost.clone());
                prints_alike(solution);
            }
        }
    }
    assert!(searches > 20);
    let several = Mixture::new([(1.0, 0.2), (3.0, 0.7)], 1.0).unwrap();
    is_equal(several.optimum(1e-9).unwrap());
    is_equal(
        Problem::from(several.clone())
            .strategy_from(&several.heuristic())
            .unwrap(),
    );
    // The strategy for no deadline, which meets one that is too long to be solved directly.
    let long = Problem::from(Model::new(0.5, 2.0, 1.0).unwrap()).with_deadline(Deadline::Slots(50));
    let solution = long.as_ref().unwrap().solve(1e-6).unwrap();
    assert_eq!(Ok(stored(&solution).problem()), long.as_ref());
}

#[test]
fn a_solution_that_was_read_gives_the_same_certificate() {
    let problem = Problem::from(model("1/2", "2", "1"))
        .with_deadline(Deadline::Slots(3))
        .unwrap();
    let solution = problem.solve(1e-6).unwrap();
    let bounds = |solution| problem.certify(solution, 1e-6).unwrap().bounds();
    assert_eq!(bounds(&stored(&solution)), bounds(&solution));
}

#[test]
fn the_report_on_every_claim_comes_back() {
    let all = reports(&[], Some(model("0.5", "2", "1")));
    for verdict in [
        Verdict::Holds,
        Verdict::Corrected,
        Verdict::Refuted,
        Verdict::NotApplicable,
    ] {
        assert!(all.iter().any(|report| report.verdict == verdict));
    }
    prints_alike(all);
    // So near to 1, checks in f64 are inconclusive or undecided.
    let near = reports(
        &["lemma-3.1", "prop-3.2b", "renewal-law"],
        Some(model("0.9999999", "2", "1e-9")),
    );
    assert!(
        near.iter()
            .flat_map(|report| &report.evidence)
            .any(|check| check.problem.is_some())
    );
    prints_alike(near);
}

#[test]
fn enums_are_stored_as_their_names() {
    let values = (
        Waiting::Linear,
        Deadline::Slots(3),
        Deadline::None,
        Method::BruteForce,
    );
    let text = serde_json::to_string(&values).unwrap();
    assert_eq!(text, r#"["linear","3","none","brute-force"]"#);
    is_equal(values);
    assert!(serde_json::to_string(&Deadline::Slots(0)).is_err());
    assert!(serde_json::from_str::<Deadline>(r#""0""#).is_err());
}

#[test]
fn a_value_that_could_not_be_read_is_not_written() {
    let mut solution = Problem::from(model("0.5", "2", "1")).solve(1e-9).unwrap();
    solution.average_cost.low = real("1");
    let why = serde_json::to_string(&solution).unwrap_err().to_string();
    assert!(why.starts_with("this solution cannot be stored"), "{why}");
}
