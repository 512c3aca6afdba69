//! Asking the library for what `solve` prints.

use deferlab::{
    CostFunction, Error, MAX_DIGITS, MAX_STAGES, Model, Optimum, PendingLaw, Piecewise, Policy,
    Real, Regime, Scalar,
};

use super::arguments::{Criterion, Solve, count};
use super::parameters::Parameters;
use super::refusal::Refusal;
use super::solution::{
    Atom, DemandPolicy, Extras, Law, Line, Parabola, Solution, Span, Stage, State,
};

const MOST_ATOMS: usize = 100;

/// The most pieces times digits in one list. It keeps the output to tens of megabytes.
const MOST_LISTED_DIGITS: usize = 2_000_000;

/// The checked request.
struct Job {
    model: Model<Real>,
    optimum: Optimum<Real>,
    digits: usize,
    states: Vec<Real>,
    list_pieces: bool,
}

pub fn solve(request: &Solve) -> Result<Solution, Refusal> {
    let model = Model::parse(&request.p, &request.psi, &request.d)?;
    let digits = count("digits", &request.digits, 1..=MAX_DIGITS)?;
    let atoms = count("atoms", &request.atoms, 0..=MOST_ATOMS)?;
    let stages = request
        .stages
        .as_ref()
        .map(|k| count("stages", k, 0..=MAX_STAGES))
        .transpose()?;
    if stages.is_some() && request.criterion != Criterion::Optimal {
        return Err(Refusal(
            "--stages needs --criterion optimal; drop one of them".into(),
        ));
    }
    let states = request
        .at
        .iter()
        .map(|text| state(&model, text))
        .collect::<Result<_, _>>()?;
    let job = Job {
        optimum: model.optimum(),
        model,
        digits,
        states,
        list_pieces: !request.no_pieces,
    };

    // From an empty system the approximate policy acts as the optimal one does.
    let optimum = &job.optimum;
    let (regime, regime_description, average_cost, law) = if request.criterion == Criterion::Nash {
        let equilibrium = job.model.equilibrium();
        let kind = equilibrium.kind();
        (
            kind.name(),
            kind.description(),
            equilibrium.average_cost(),
            equilibrium.pending_law(atoms)?,
        )
    } else {
        let regime = optimum.regime();
        (
            regime.name(),
            regime.description(),
            optimum.average_cost(),
            optimum.pending_law(atoms)?,
        )
    };
    let mut solution = Solution {
        parameters: Parameters::new(&job.model),
        criterion: request.criterion,
        waiting: request.waiting,
        digits,
        guarantee: format!(
            "Every result is correctly rounded to {digits} significant digits. One with fewer is \
             exact."
        ),
        regime,
        regime_description,
        average_cost: job.text(&average_cost),
        policies: Vec::new(),
        pending_law: job.law(law),
        at: Vec::new(),
        extras: Extras::default(),
        notes: Vec::new(),
    };
    match request.criterion {
        Criterion::Optimal => job.add_optimum(&mut solution)?,
        Criterion::Nash => job.add_equilibrium(&mut solution)?,
        Criterion::Approximate => job.add_approximation(&mut solution)?,
    }
    if let Some(k) = stages {
        let stage = job.model.stage(k)?;
        solution.extras.stage = Some(Stage {
            k,
            pieces: job.lines(&stage.policy)?,
            cost_function: job.parabolas(&stage.cost)?,
        });
    }
    Ok(solution)
}

fn state(model: &Model<Real>, text: &str) -> Result<Real, Refusal> {
    let refuse = |why: String| {
        Refusal(format!(
            "each state in --at must be a number from 0 to psi = {}{why}",
            model.demand()
        ))
    };
    let x: Real = text.parse().map_err(|why| refuse(format!(" ({why})")))?;
    if x < Real::int(0) || x > *model.demand() {
        return Err(refuse(format!(", and {} is not", text.trim())));
    }
    Ok(x)
}

/// Adds the way round a limit on pieces.
fn unlisted(error: Error) -> Refusal {
    Refusal(format!("{error}; with --no-pieces you still get its costs"))
}

impl Job {
    fn add_optimum(&self, solution: &mut Solution) -> Result<(), Refusal> {
        let optimum = &self.optimum;
        let finite_costs = *self.model.arrival_probability() < Real::int(1);
        for x in &self.states {
            let cost = finite_costs.then(|| optimum.cost(x)).transpose()?;
            solution
                .at
                .push(self.state(x, optimum.deferred(x)?, cost, None));
        }
        if !finite_costs {
            solution.notes.push(
                "At p = 1 a run of arrivals never ends, so J is infinite. J(x) − J(0) has a limit."
                    .into(),
            );
        }
        if !self.list_pieces {
            return Ok(());
        }
        self.check_length(optimum.piece_count().map_err(unlisted)?)?;
        let truncated = optimum.regime() == Regime::Accumulating;
        solution
            .policies
            .push(self.policy(&optimum.policy()?, truncated)?);
        if finite_costs {
            solution.extras.cost_function = Some(self.parabolas(&optimum.cost_function()?)?);
        } else {
            solution.extras.relative_cost_function =
                Some(self.parabolas(&optimum.relative_cost_function()?)?);
        }
        self.note_truncation(solution);
        Ok(())
    }

    fn note_truncation(&self, solution: &mut Solution) {
        if self.optimum.regime() == Regime::Accumulating {
            solution.notes.push(
                "The last piece is narrower than 1e-19·ψ, and stands for infinitely many. It shows \
                 their limit, which is exact at ψ alone. The optimal policy's values from --at are \
                 exact everywhere."
                    .into(),
            );
        }
    }

    fn add_equilibrium(&self, solution: &mut Solution) -> Result<(), Refusal> {
        let equilibrium = self.model.equilibrium();
        solution.extras.optimal_average_cost = Some(self.text(&self.optimum.average_cost()));
        solution.extras.price_of_anarchy = Some(self.text(&self.model.price_of_anarchy()));
        solution.extras.never_defer_is_equilibrium = Some(equilibrium.never_defer_is_equilibrium());
        if self.list_pieces || !self.states.is_empty() {
            let policy = equilibrium
                .policy()
                .map_err(|error| Refusal(format!("{} (and without --at)", unlisted(error).0)))?;
            for x in &self.states {
                solution.at.push(self.state(x, policy.at(x)?, None, None));
            }
            if self.list_pieces {
                solution.policies.push(self.policy(&policy, false)?);
            }
        }
        Ok(())
    }

    fn add_approximation(&self, solution: &mut Solution) -> Result<(), Refusal> {
        let (policy, optimum) = (self.model.approximate_policy(), &self.optimum);
        solution.extras.optimal_average_cost = Some(solution.average_cost.clone());
        let cost = self.model.cost_function(&policy).ok();
        for x in &self.states {
            let cost = cost.as_ref().map(|cost| cost.at(x)).transpose()?;
            let excess = cost
                .as_ref()
                .map(|cost| optimum.cost(x).map(|least| cost - least))
                .transpose()?;
            solution.at.push(self.state(x, policy.at(x)?, cost, excess));
        }
        if !self.list_pieces {
            return Ok(());
        }
        solution.policies.push(self.policy(&policy, false)?);
        solution.extras.cost_function = cost.map(|cost| self.parabolas(&cost)).transpose()?;
        match self.model.excess_cost(&policy) {
            Ok(excess) => {
                solution.extras.excess_cost_function = Some(self.parabolas(&excess)?);
                solution.extras.worst_excess_cost = Some(self.text(&excess.supremum()));
                self.note_truncation(solution);
            }
            Err(error) => solution
                .notes
                .push(format!("The excess cost is not listed: {error}.")),
        }
        Ok(())
    }

    fn text(&self, value: &Real) -> String {
        format!("{value:.0$}", self.digits)
    }

    fn state(
        &self,
        x: &Real,
        deferred: Real,
        cost: Option<Real>,
        excess_cost: Option<Real>,
    ) -> State {
        let text = |value: Real| self.text(&value);
        State {
            pending: self.text(x),
            deferred: text(deferred),
            cost: cost.map(text),
            excess_cost: excess_cost.map(text),
        }
    }

    fn law(&self, law: PendingLaw<Real>) -> Law {
        let atoms = law.atoms.iter().map(|atom| Atom {
            pending: self.text(&atom.pending),
            probability: self.text(&atom.probability),
        });
        Law {
            atoms: atoms.collect(),
            remaining_probability: self.text(&law.remaining_probability),
            limit: law.limit.map(|limit| self.text(&limit)),
        }
    }

    fn policy(&self, policy: &Policy<Real>, truncated: bool) -> Result<DemandPolicy, Refusal> {
        Ok(DemandPolicy {
            demand: self.text(self.model.demand()),
            truncated,
            pieces: self.lines(policy)?,
        })
    }

    fn lines(&self, policy: &Policy<Real>) -> Result<Vec<Span<Line>>, Refusal> {
        self.spans(policy, |rule| Line {
            slope: self.text(&rule.slope),
            intercept: self.text(&rule.intercept),
        })
    }

    fn parabolas(&self, cost: &CostFunction<Real>) -> Result<Vec<Span<Parabola>>, Refusal> {
        self.spans(cost, |cost| Parabola {
            square: self.text(&cost.square),
            linear: self.text(&cost.linear),
            constant: self.text(&cost.constant),
        })
    }

    fn spans<F, G>(
        &self,
        function: &Piecewise<Real, F>,
        formula: impl Fn(&F) -> G,
    ) -> Result<Vec<Span<G>>, Refusal> {
        self.check_length(function.pieces().len())?;
        let spans = function.pieces().iter().map(|piece| Span {
            from: self.text(&piece.from),
            to: self.text(&piece.to),
            includes_from: piece.includes_from,
            includes_to: piece.includes_to,
            formula: formula(&piece.formula),
        });
        Ok(spans.collect())
    }

    fn check_length(&self, pieces: usize) -> Result<(), Refusal> {
        if pieces * self.digits <= MOST_LISTED_DIGITS {
            return Ok(());
        }
        Err(Refusal(format!(
            "{pieces} pieces times {} digits pass the limit of {MOST_LISTED_DIGITS}; use --digits \
             {} or fewer, or --no-pieces",
            self.digits,
            MOST_LISTED_DIGITS / pieces
        )))
    }
}
