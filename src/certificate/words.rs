//! A certificate and its flaws, in plain words.

use std::fmt;

use rug::Rational;

use super::checker::{Certificate, Fault, Flaw, RuleFault, Side, Waiting};
use super::number::{brief, exact};

impl Certificate {
    /// The lower bound and the upper one, exactly: each as a short decimal, or else as a fraction.
    pub fn bounds(&self) -> [String; 2] {
        self.bounds.each_ref().map(exact)
    }

    /// The pieces of its function and of its policy together.
    pub fn pieces(&self) -> usize {
        let costs = self.costs.values().map(Vec::len);
        costs.chain(self.policy.values().map(Vec::len)).sum()
    }

    /// The problem that the bounds are about, in whole sentences and with exact numbers.
    pub fn problem_in_words(&self) -> String {
        let problem = &self.problem;
        let (idle, busy, d) = (
            exact(&problem.after_idle),
            exact(&problem.after_busy),
            exact(&problem.d),
        );
        let arrivals = match idle == busy {
            true => format!("Each slot brings a request with probability {busy}."),
            false => format!(
                "A slot brings a request with probability {busy} if the slot before did, and \
                 otherwise with probability {idle}."
            ),
        };
        let with_share = |(size, share): &(Rational, Rational)| {
            format!("{} with probability {}", exact(size), exact(share))
        };
        let sizes = match &problem.sizes[..] {
            [(size, _)] => exact(size),
            sizes => sizes
                .iter()
                .map(with_share)
                .collect::<Vec<_>>()
                .join(", or "),
        };
        let deadline = match problem.deadline {
            1 => "in the slot of its arrival".into(),
            slots => format!("within {slots} slots, counting that of its arrival"),
        };
        let waiting = match problem.waiting {
            Waiting::Fixed => format!("{d} for each request that is"),
            Waiting::Linear => format!("{d} times the work that is"),
            Waiting::Quadratic => format!("{d} times the square of the work that is"),
        };
        format!(
            "{arrivals} Its size is {sizes}. It must be finished {deadline}. A slot costs the square \
             of the work served in it, plus {waiting} unfinished at its end. The system starts empty."
        )
    }
}

impl Flaw {
    /// The work that is pending in the state, exactly. The fault may lie just above it.
    pub fn pending(&self) -> String {
        exact(&self.pending)
    }

    /// Whether the slot before the state had a request.
    pub fn after_request(&self) -> bool {
        self.context.after_request
    }

    /// The arrivals that the state remembers, newest first: 0 for no request, and i for the i-th size.
    pub fn recent(&self) -> &[usize] {
        &self.context.recent
    }
}

impl fmt::Display for Flaw {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let last_slot = if self.after_request() {
            "with"
        } else {
            "without"
        };
        write!(
            out,
            "At the state with pending work {} (or just above), after a slot {last_slot} a request",
            brief(&self.pending)
        )?;
        if !self.recent().is_empty() {
            write!(out, ", and with the recent arrivals {:?}", self.recent())?;
        }
        let rule = |arrival: &usize| match arrival {
            0 => "the rule for a slot without a request".into(),
            size => format!("the rule for a request of size number {size}"),
        };
        let fault = match &*self.fault {
            Fault::NotOfThisProblem => {
                "the file lists arrivals that the problem does not have".into()
            }
            Fault::NoCost => {
                "the state can occur, but the function in \"costs\" does not cover it".into()
            }
            Fault::BrokenCost => "the pieces in \"costs\" have a gap or an overlap".into(),
            Fault::NoRule(arrival) => format!("{} is missing, or ends too early", rule(arrival)),
            Fault::BrokenRule(arrival, load) => {
                format!(
                    "{} has a gap or an overlap where the load is {}",
                    rule(arrival),
                    brief(load)
                )
            }
            Fault::BadRule(arrival, load, fault) => {
                let does = match fault {
                    RuleFault::MissesDeadline => {
                        "leaves work that is due, and so misses a deadline"
                    }
                    RuleFault::LeavesMoreThanTheLoad => "leaves more work than there is",
                    RuleFault::Falls => "leaves less than nothing, or less than at a smaller load",
                };
                format!(
                    "where the load is {}, {} {does}",
                    brief(load),
                    rule(arrival)
                )
            }
            Fault::Inequality(Side::Lower, value) => format!(
                "the Bellman inequality for the lower bound fails, as it supports no bound above {}",
                brief(value)
            ),
            Fault::Inequality(Side::Upper, value) => format!(
                "the Bellman inequality for the upper bound fails, as it supports no bound below {}",
                brief(value)
            ),
        };
        write!(out, ": {fault}.")
    }
}

impl std::error::Error for Flaw {}
