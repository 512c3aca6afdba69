//! A table that gives any of the first n plans in constant time, and stores only about 2√n of them.

use crate::formulas::plans::Plan;
use crate::model::Model;
use crate::number::Real;

/// With a stride of k, the plan of ik + j deferrals is that of ik followed by that of j.
pub(super) struct PlanTable {
    model: Model<Real>,
    /// The plans of 0 to k − 1 deferrals.
    short: Vec<Plan<Real>>,
    /// The plans of 0, k, 2k, … deferrals.
    long: Vec<Plan<Real>>,
}

impl PlanTable {
    /// The table of the plans with fewer than `count` deferrals.
    pub fn new(model: &Model<Real>, count: usize) -> Self {
        let stride = count.isqrt() + 1;
        let plans = |step: &dyn Fn(&Plan<Real>) -> Plan<Real>| -> Vec<_> {
            let all = std::iter::successors(Some(Plan::serve_now()), |plan| Some(step(plan)));
            all.take(stride).collect()
        };
        let short = plans(&|plan| plan.next(model));
        let leap = short[stride - 1].next(model);
        Self {
            long: plans(&|plan| plan.then(&leap, model)),
            short,
            model: model.clone(),
        }
    }

    pub fn plan(&self, deferrals: usize) -> Plan<Real> {
        let stride = self.short.len();
        self.long[deferrals / stride].then(&self.short[deferrals % stride], &self.model)
    }
}

#[test]
fn the_table_has_the_plans_of_the_recursion() {
    let model = Model::parse("0.9", "2", "1").unwrap();
    for count in [1, 15, 16, 17] {
        let (table, mut plan) = (PlanTable::new(&model, count), Plan::serve_now());
        for deferrals in 0..count {
            let numbers = |plan: Plan<Real>| [plan.d, plan.t, plan.g, plan.h];
            assert_eq!(numbers(table.plan(deferrals)), numbers(plan.clone()));
            plan = plan.next(&model);
        }
    }
}
