//! Bounding and cutting in turns, until the bounds are close or the work is spent.

use super::ball::{Ball, sum};
use super::defect::{Defects, Side};
use super::gain::{Search, Witness};
use super::guess::{Guess, Shape, parabola};
use super::loss::{Loss, Optimal, search_costs, search_regret};
use super::mesh::{Cell, MOST_LINKS, Mesh, first_cells};
use super::meter::Meter;
use super::orbit::cost_per_request;
use super::order::Order;
use super::paths::{Errors, average_cost, steps_to_empty};
use super::refine::{Cuts, deciding};
use super::settle::Patience;
use super::terms::Terms;
use super::witness::Walker;
use crate::Result;
use crate::check::enclosure::Enclosure;
use crate::check::grade::{State, Worst};
use crate::check::rules::Rules;
use crate::model::{Affine, Problem};
use crate::number::{Real, Scalar};
use crate::solve::Progress;

/// The bounds on a supremum are close enough when they are this far apart, relatively.
const CLOSE: f64 = 1e-9;

/// The most rounds, which only tiny tables reach.
const MOST_ROUNDS: usize = 200;

/// No round starts once the work is this much, and so much more for each piece of the rules.
const WORK: (usize, usize) = (40_000_000, 4000);

/// Our own solvers' policies are worth this many times as much, as they should be shown to be optimal.
const THOROUGH: usize = 20;

/// Runs of arrivals that are longer than this on average are looked at for whether they empty sooner.
const LONG_RUN: f64 = 1000.0;

/// What is asked besides the average cost.
pub(in crate::check) struct Questions {
    pub residual: bool,
    pub excess: Option<Optimal>,
    pub regret: bool,
    /// How far apart the bounds on the average cost may be, relatively.
    pub tolerance: f64,
    pub is_thorough: bool,
}

/// The policy was not shown to lead back to the empty system from every state.
#[derive(Clone, Copy)]
pub(in crate::check) struct Unknown;

pub(in crate::check) struct Answers {
    /// The mean cost of a request if an idle slot empties the system, and otherwise that of a slot.
    pub cost: Enclosure,
    /// The residual, the excess cost and the regret, each if it was asked for.
    pub suprema: [Option<std::result::Result<Worst, Unknown>>; 3],
}

/// One supremum, as far as it is known.
struct Supremum {
    loss: Loss,
    most: f64,
    witness: Witness,
    /// The cell of the witness, which can belong to an earlier mesh.
    cell: Cell,
    /// The bounds may be this far apart in any case.
    floor: f64,
    is_settled: bool,
}

impl Supremum {
    fn tolerance(&self) -> f64 {
        self.floor.max(if self.witness.saving.is_finite() {
            CLOSE * self.witness.saving.abs()
        } else {
            0.0
        })
    }

    fn gap(&self) -> f64 {
        self.most - self.witness.saving
    }

    fn state(&self, rules: &Rules) -> State {
        let Witness {
            state,
            action,
            better,
            arrival,
            ..
        } = self.witness;
        let (
            Cell {
                start, end, place, ..
            },
            layout,
        ) = (&self.cell, &rules.layout);
        // A supremum can be a limit at an open end, so the nearest float in the cell is named.
        let first = if start.after {
            start.at.next_up()
        } else {
            start.at
        };
        let last = if end.after {
            end.at
        } else {
            end.at.next_down()
        };
        let (pending, place) = (state.min(last).max(first), *place as usize);
        let own = rules.get(place, arrival).formula_at(&pending).at(pending);
        State {
            pending,
            demand: layout.work(arrival),
            recent: layout.recent(place),
            // A line can be so steep that no float has the witness's action.
            deferred: if (own - action).abs() <= 1e-6 * layout.largest() {
                own
            } else {
                action
            }
            .max(0.0),
            better: better.clamp(0.0, layout.most(place, arrival)),
        }
    }
}

struct Rounds<'a> {
    rules: &'a Rules,
    terms: &'a Terms,
    questions: &'a Questions,
    meter: Meter<'a>,
    most_work: usize,
    /// As in [`Answers`].
    cost: Enclosure,
    /// The average cost g of a slot; if an idle slot empties the system, within a run of arrivals.
    average: Enclosure,
    guessed_average: f64,
    suprema: Vec<Supremum>,
    /// A bound on the mean number of slots until the system is empty. It holds on every mesh.
    steps: Option<f64>,
}

pub(in crate::check) fn answer(
    problem: &Problem<Real>,
    rules: &Rules,
    questions: &Questions,
    progress: &mut dyn FnMut(Progress),
) -> Result<Answers> {
    let (layout, terms) = (&rules.layout, Terms::new(problem, &rules.layout));
    let mut cells = first_cells(rules, &terms)?;
    let unit = layout.largest().powi(2);
    let floor = unit
        * if layout.is_single() {
            1e-13
        } else {
            questions.tolerance
        };
    let asked = [
        (Loss::Residual, questions.residual),
        (Loss::Excess, questions.excess.is_some()),
        (Loss::Regret, questions.regret),
    ];
    let supremum = |(loss, _): (Loss, bool)| {
        let (action, saving) = (
            rules.get(0, 1).formula_at(&0.0).at(0.0),
            if loss == Loss::Excess {
                f64::NEG_INFINITY
            } else {
                0.0
            },
        );
        let error = questions
            .excess
            .as_ref()
            .filter(|_| loss == Loss::Excess)
            .map_or(0.0, |optimal| optimal.error);
        Supremum {
            loss,
            most: f64::INFINITY,
            witness: Witness {
                saving,
                cell: 0,
                arrival: 1,
                state: 0.0,
                action,
                better: action,
            },
            cell: cells[0].clone(),
            floor: floor + 3.0 * error,
            is_settled: false,
        }
    };
    let mut rounds = Rounds {
        rules,
        terms: &terms,
        questions,
        meter: Meter::new(progress),
        most_work: (WORK.0 + WORK.1 * rules.pieces())
            * if questions.is_thorough { THOROUGH } else { 1 },
        cost: Enclosure::new(0.0, f64::INFINITY),
        average: Enclosure::new(0.0, f64::INFINITY),
        guessed_average: 0.0,
        suprema: asked
            .into_iter()
            .filter(|(_, is_asked)| *is_asked)
            .map(supremum)
            .collect(),
        steps: None,
    };
    if layout.is_single() {
        rounds.cost = cost_per_request(rules.get(0, 1), &terms, &mut rounds.meter);
        rounds.average = (Ball::from(rounds.cost) * terms.p).ends();
        rounds.guessed_average = Ball::from(rounds.average).middle;
    }
    let mut shapes = vec![[0.0; 3]; cells.len()];
    for _ in 0..MOST_ROUNDS {
        let Some(next) = rounds.play(cells, shapes) else {
            break;
        };
        (cells, shapes) = next;
    }
    Ok(rounds.finish())
}

impl Rounds<'_> {
    fn is_cost_close(&self) -> bool {
        self.cost.width() <= self.cost_tolerance() * self.cost.low
    }

    /// The error of g comes into V once for each slot on the way to the empty system.
    fn cost_tolerance(&self) -> f64 {
        (self.questions.tolerance * (100.0 / self.steps.unwrap_or(1.0)).min(1.0)).max(1e-13)
    }

    /// How far apart the bounds are that are still to be narrowed.
    fn gaps(&self) -> Vec<f64> {
        let suprema = self
            .suprema
            .iter()
            .map(|one| if one.is_settled { 0.0 } else { one.gap() });
        suprema
            .chain([if self.is_cost_close() {
                0.0
            } else {
                self.cost.width()
            }])
            .collect()
    }

    /// How many sweeps of this size one iteration may take.
    fn sweeps(&self, size: usize) -> usize {
        30 + self.most_work / 16 / size.max(100)
    }

    fn bound_steps(&mut self, mesh: &Mesh, order: &Order) {
        let by_chance = (Ball::int(1) / self.terms.q).high();
        let mut steps = if self.rules.layout.is_short() {
            by_chance
        } else {
            f64::INFINITY
        };
        if steps > LONG_RUN {
            let found = steps_to_empty(
                mesh,
                order,
                self.sweeps(order.looping_size),
                &mut self.meter,
            );
            steps = steps.min(found.unwrap_or(steps));
        }
        self.steps = steps.is_finite().then_some(steps);
    }

    /// Narrows the bounds on these cells, and gives finer ones if another round is worth its work.
    fn play(&mut self, cells: Vec<Cell>, shapes: Vec<Shape>) -> Option<(Vec<Cell>, Vec<Shape>)> {
        self.meter.begin_round(cells.len());
        let (before, layout) = (self.meter.work, &self.rules.layout);
        let gaps = self.gaps();
        let mesh = Mesh::new(self.rules, self.terms, cells);
        let mut guess = Guess::new(&mesh, shapes, self.guessed_average);
        self.meter.add(30 * mesh.parts.len());
        let open = || {
            self.suprema
                .iter()
                .filter(|one| !one.is_settled && one.loss != Loss::Regret)
        };
        // With rare requests, the cost of one is known only from V.
        let needs_errors = open().count() > 0 || layout.is_short() && !self.is_cost_close();
        let gap = open().map(Supremum::gap).fold(f64::INFINITY, f64::min);
        let order = needs_errors.then(|| mesh.order());
        if let Some(order) = order.as_ref().filter(|_| self.steps.is_none()) {
            self.bound_steps(&mesh, order);
        }
        let order = order.zip(self.steps);
        let reached = if self.is_cost_close() && layout.is_single() {
            Vec::new()
        } else {
            mesh.reached()
        };

        // There is no use in a guess that is much closer than its cells can hold.
        let (unit, is_rough) = (layout.largest().powi(2), mesh.is_rough());
        let resolution = unit * if is_rough { 1.0 } else { 1e-7 };
        if !reached.is_empty() {
            let change = 1e-3 * self.average.width().min(resolution);
            let patience = Patience {
                change,
                share: 1.0,
                sweeps: self.sweeps(mesh.size_of(&reached)),
            };
            guess.improve_average(&mesh, &reached, patience, &mut self.meter);
            self.guessed_average = guess.average;
        }
        if let Some((order, steps)) = &order {
            let change = if is_rough {
                0.1 * gap.min(resolution)
            } else {
                1e-3 * gap.min(resolution) / steps
            };
            let patience = Patience {
                change,
                share: 1.0,
                sweeps: self.sweeps(order.looping_size),
            };
            guess.improve_rest(&mesh, order, &reached, patience, &mut self.meter);
        }
        let mut cuts = Cuts::default();
        let mut known = None;
        if !reached.is_empty() || order.is_some() {
            let defects = Defects::new(&mesh, &guess, &mut self.meter);
            if !reached.is_empty() {
                self.bound_average(&mesh, &guess, &defects, &reached, &mut cuts);
            }
            let errors = order.and_then(|(order, steps)| {
                let overshoot = sum(
                    Enclosure::new(guess.average, guess.average),
                    Enclosure::new(-self.average.high, -self.average.low),
                );
                let patience = Patience {
                    change: 3e-2 * gap / steps,
                    share: 2e-2 / steps,
                    sweeps: self.sweeps(order.looping_size),
                };
                Errors::new(
                    &mesh,
                    &order,
                    &defects,
                    (overshoot, steps),
                    patience,
                    &mut self.meter,
                )
            });
            known = errors.map(|errors| (defects, errors));
        }
        if let Some((_, errors)) = known.as_ref().filter(|_| layout.is_short()) {
            self.cost = self.cost.meet(first_request(&mesh, &guess, errors));
        }
        for index in 0..self.suprema.len() {
            self.bound_supremum(index, &mesh, &guess, known.as_ref(), &mut cuts);
        }
        self.meter.so_far.width = self.cost.width() / self.cost.low;

        // The next round will take at least as much work as this one.
        let has_room =
            2 * self.meter.work - before <= self.most_work && 2 * mesh.parts.len() <= MOST_LINKS;
        // Closer iterations can narrow the bounds on the same cells, too.
        let has_halved = gaps
            .iter()
            .zip(self.gaps())
            .any(|(before, now)| now > 0.0 && now < before / 2.0);
        (has_room && (has_halved || !cuts.is_empty())).then(|| cuts.apply(&mesh, &guess))
    }

    fn bound_average(
        &mut self,
        mesh: &Mesh,
        guess: &Guess,
        defects: &Defects,
        reached: &[usize],
        cuts: &mut Cuts,
    ) {
        let allowed = self.cost_tolerance() * guess.average.abs();
        let patience = Patience {
            change: allowed / 16.0,
            share: 1.0,
            sweeps: self.sweeps(mesh.size_of(reached)),
        };
        self.average = self.average.meet(average_cost(
            mesh,
            defects,
            guess.average,
            reached,
            patience,
            &mut self.meter,
        ));
        self.cost = match self.rules.layout.is_short() {
            true => self
                .cost
                .meet((Ball::from(self.average) / self.terms.p).ends()),
            false => self.average,
        };
        if !self.is_cost_close() {
            let cells = reached.iter().map(|cell| (*cell, 1.0));
            let least = (allowed / 4.0).max(self.average.width() / 1024.0);
            cuts.add_blamed(mesh, defects, cells, least, 2000 + mesh.cells.len() / 4);
        }
    }

    fn bound_supremum(
        &mut self,
        index: usize,
        mesh: &Mesh,
        guess: &Guess,
        known: Option<&(Defects, Errors)>,
        cuts: &mut Cuts,
    ) {
        let one = &mut self.suprema[index];
        if one.is_settled {
            return;
        }
        let mut search = Search {
            witness: one.witness,
            most: f64::NEG_INFINITY,
            suspects: Vec::new(),
            tolerance: one.tolerance(),
            has_own_rivals: one.loss == Loss::Residual,
        };
        match (one.loss, known) {
            (Loss::Regret, _) => search_regret(&mut search, mesh, &mut self.meter),
            (_, None) => return,
            (loss, Some((_, errors))) => {
                let walker = Walker {
                    mesh,
                    guess,
                    errors,
                    average: self.average.into(),
                };
                let optimal = self
                    .questions
                    .excess
                    .as_ref()
                    .filter(|_| loss == Loss::Excess);
                search_costs(&mut search, &walker, optimal, &mut self.meter);
            }
        }
        if search.witness.saving > one.witness.saving {
            (one.witness, one.cell) = (search.witness, mesh.cells[search.witness.cell].clone());
        }
        one.most = one.most.min(search.most);
        one.is_settled = one.gap() <= 2.0 * one.tolerance();
        if one.is_settled {
            return;
        }
        let (mut suspects, most) = (search.suspects, 500 + mesh.cells.len() / 32);
        suspects.retain(|suspect| suspect.most > one.witness.saving + one.tolerance());
        suspects.sort_unstable_by(|a, b| b.most.total_cmp(&a.most));
        // Rivals of the worst suspect must leave room for the other states.
        let (worst, mut rivals) = (suspects.first().map(|suspect| suspect.part), 0);
        suspects.retain(|suspect| {
            rivals += usize::from(Some(suspect.part) == worst);
            Some(suspect.part) != worst || rivals <= most / 2
        });
        suspects.truncate(most);
        cuts.add_coarse(mesh, &suspects);
        if let Some((defects, errors)) = known.filter(|_| one.loss != Loss::Regret) {
            let mut starts = Vec::new();
            for suspect in &suspects {
                let place = self
                    .rules
                    .layout
                    .next(mesh.cells[suspect.cell].place as usize, suspect.arrival);
                let other = (one.loss == Loss::Residual)
                    .then(|| [mesh.cells_at(place).start + suspect.other; 2]);
                for cells in [mesh.parts[suspect.part].cells()].into_iter().chain(other) {
                    starts.extend(Side::BOTH.map(|side| (side, cells)));
                }
            }
            let cells = deciding(mesh, defects, errors, &starts).into_iter();
            cuts.add_blamed(
                mesh,
                defects,
                cells,
                (one.tolerance() / 8.0).max(one.gap() / 4096.0),
                2 * most,
            );
        }
    }

    fn finish(self) -> Answers {
        let worst = |one: &Supremum| {
            let found = Enclosure::new(one.witness.saving, one.most.max(one.witness.saving));
            let value = match (one.loss, &self.questions.excess) {
                (Loss::Regret, _) => Enclosure::new(found.low / 2.0, found.high / 2.0),
                (Loss::Excess, Some(optimal)) if !optimal.is_met => {
                    // Each later request of the run loses what a request loses on average.
                    let loss = (Ball::from(self.cost) - Ball::from(optimal.per_request))
                        .ends()
                        .not_negative();
                    sum(
                        found,
                        (Ball::from(loss) * self.terms.p / self.terms.q).ends(),
                    )
                }
                _ => found,
            };
            let worst = || Worst {
                value: value.not_negative(),
                state: one.state(self.rules),
            };
            value.is_finite().then(worst).ok_or(Unknown)
        };
        let suprema = [Loss::Residual, Loss::Excess, Loss::Regret]
            .map(|loss| self.suprema.iter().find(|one| one.loss == loss).map(worst));
        Answers {
            cost: self.cost,
            suprema,
        }
    }
}

/// At two slots the mean cost of a request is what one costs that finds the system empty, with V after it.
fn first_request(mesh: &Mesh, guess: &Guess, errors: &Errors) -> Enclosure {
    let mut cost = Ball::int(0);
    for (arrival, share) in (1..).zip(&mesh.terms.shares) {
        let link = mesh.link(0, arrival);
        let (action, next) = (link.actions[0], mesh.parts[link.parts().start].cells()[0]);
        let position = mesh.cells[next]
            .position(&Affine::constant(action))
            .intercept;
        let later = parabola(guess.shapes[next]).at(&position) + Ball::from(errors.on(next));
        let slot = mesh.terms.slot_cost_at(arrival, Ball::int(0), action)
            + mesh.terms.fees(mesh.cells[next].fees);
        cost = cost + *share * (slot + later);
    }
    cost.ends()
}
