//! The files of version 1 must open in every later release. Never change or regenerate them.

use deferlab::claims::{Report, Verdict};
use deferlab::{
    Bounds, CostFunction, Deadline, Equilibrium, EquilibriumKind, MixedOptimum, Mixture, Model,
    Optimum, PendingLaw, Policy, Problem, Real, Regime, Scalar, Solution, Stage, Strategy, Waiting,
    WorstKnownEquilibrium,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::{file, model, real};

/// Reads a file, and checks that nothing in it is lost by writing it again.
#[track_caller]
fn open<T: Serialize + DeserializeOwned>(name: &str) -> T {
    let value = serde_json::from_str(&file(name)).unwrap();
    let document: Value = serde_json::from_str(&file(name)).unwrap();
    assert_eq!(serde_json::to_value(&value).unwrap(), document);
    value
}

#[test]
fn numbers_and_problems_open() {
    let golden_ratio: Real = open("number");
    assert_eq!(golden_ratio.clone().squared(), golden_ratio + 1);
    assert_eq!(open::<Model<Real>>("model"), model("0.85", "2", "1"));
    let linear = Model::new(0.85, 2.0, 0.1)
        .unwrap()
        .with_waiting(Waiting::Linear);
    assert_eq!(open::<Model<f64>>("model-f64"), linear);
    let several = Mixture::parse(&["1:0.2", "3:0.7"], "1")
        .unwrap()
        .with_waiting(Waiting::Quadratic);
    assert_eq!(open::<Mixture<Real>>("mixture"), several);
    let problem = Problem::from(several).parse_bursts("0.1", "0.7").unwrap();
    assert_eq!(Ok(open("problem")), problem.with_deadline(Deadline::None));
}

#[test]
fn policies_and_closed_forms_open() {
    let paper = model("0.85", "2", "1");
    let policy: Policy<Real> = open("policy");
    assert_eq!(policy.pieces()[0].to, Real::from(2).sqrt() - real("0.3"));
    assert_eq!(paper.bellman_residual(&policy), Ok(real("0")));
    assert_eq!(
        Ok(open::<CostFunction<Real>>("cost-function")),
        paper.cost_function(&policy)
    );
    assert!(
        paper
            .to_f64()
            .bellman_residual(&open("policy-f64"))
            .unwrap()
            < 1e-14
    );
    assert_eq!(Ok(open::<Stage<Real>>("stage")), paper.stage(1));
    assert_eq!(
        open::<Optimum<Real>>("optimum").regime(),
        Regime::FinitePlans
    );
    assert_eq!(
        open::<Equilibrium<Real>>("equilibrium").kind(),
        EquilibriumKind::Corner
    );
    let law: PendingLaw<Real> = open("pending-law");
    assert_eq!(
        (law.atoms.len(), law.remaining_probability),
        (3, real("1/8"))
    );
    let worst: WorstKnownEquilibrium<Real> = open("worst-known-equilibrium");
    assert_eq!(worst.price_of_anarchy, real("1.311212871"));
    let cost = real("1/2") + Real::from(2).sqrt();
    assert_eq!(open::<Bounds<Real>>("bounds").low, cost);
    let solution: Solution<Real> = open("solution-closed-form");
    assert_eq!(solution.closed_form().unwrap().average_cost(), cost);
}

#[test]
fn the_results_of_searches_open() {
    // Both at three slots and with no deadline, the least cost is 86/45.
    for name in ["solution-deadline", "solution-no-deadline"] {
        let solution: Solution<f64> = open(name);
        assert!(solution.average_cost.contains(&(86.0 / 45.0)));
        let own = solution
            .problem()
            .average_cost(&solution.strategy().unwrap(), 1e-9);
        assert!(own.unwrap().low <= solution.average_cost.high);
    }
    let strategy: Strategy = open("strategy");
    assert!(strategy.looks_back() && strategy.deadline() == Deadline::Slots(3));
    assert_eq!(
        open::<Strategy>("strategy-endless").deferred(&[Some(0)], 100.0),
        Ok(101.0)
    );
    assert!(
        open::<MixedOptimum<f64>>("mixed-optimum")
            .average_cost
            .contains(&6.27486)
    );
}

#[test]
fn verdicts_open() {
    let holds: Report = open("report-holds");
    assert_eq!((holds.id, holds.verdict), ("lemma-4.2", Verdict::Holds));
    let refuted: Report = open("report-refuted");
    assert_eq!(
        (refuted.id, refuted.verdict),
        ("lemma-4.3", Verdict::Refuted)
    );
    assert!(refuted.erratum.is_some() && !refuted.counterexample.unwrap().values.is_empty());
}
