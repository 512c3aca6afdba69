//! Cutting the slots into cycles or batches.

use std::ops::Range;

use super::arrivals::Arrivals;
use super::server::{CHUNK, Cycle, Server};
use super::sums::{Sums, Units};
use super::table::Table;
use crate::model::{Mixture, Policy};

pub(super) struct System<'a> {
    mixture: &'a Mixture<f64>,
    policies: Vec<Table>,
    units: &'a Units,
    slots: u64,
    seed: u64,
}

impl<'a> System<'a> {
    pub fn new(
        mixture: &'a Mixture<f64>,
        policies: &[Policy<f64>],
        units: &'a Units,
        slots: u64,
        seed: u64,
    ) -> Self {
        Self {
            mixture,
            policies: policies.iter().map(Table::new).collect(),
            units,
            slots,
            seed,
        }
    }

    /// The sums over `count` batches of equal length, each of which starts where the last ended.
    pub fn batches(&self, count: u64, mut progress: impl FnMut(u64)) -> Sums {
        let (mut arrivals, mut server) = (
            Arrivals::from_slot(0, self.mixture, self.seed),
            Server::new(self.mixture, &self.policies),
        );
        let (mut sums, length) = (Sums::default(), self.slots / count);
        let (mut drawn, mut marks) = ([0; CHUNK], [Cycle::default(); CHUNK]);
        for done in 1..=count {
            let mut batch = Cycle::default();
            for start in (0..length).step_by(CHUNK) {
                let drawn = &mut drawn[..(length - start).min(CHUNK as u64) as usize];
                arrivals.fill(drawn);
                batch = server.follow(drawn, batch, &mut marks).0;
            }
            sums.add(&self.units.sums_of(&batch));
            progress(done * length);
        }
        sums
    }

    /// The sums over the whole cycles whose first slot is in `block`.
    pub fn cycles_from(&self, block: Range<u64>) -> Sums {
        let mut arrivals =
            Arrivals::from_slot(block.start.saturating_sub(1), self.mixture, self.seed);
        let mut server = Server::new(self.mixture, &self.policies);
        server.was_busy = block.start > 0 && arrivals.draw() < self.policies.len();
        let (mut sums, mut drawn, mut marks) =
            (Sums::default(), [0; CHUNK], [Cycle::default(); CHUNK]);
        // Until a cycle has begun in the block, `open` is the end of an earlier block's.
        let (mut open, mut begun) = (Cycle::default(), false);
        let mut slot = block.start;
        while slot < self.slots && (begun || slot < block.end) {
            let within = slot < block.end;
            let stop = if within {
                block.end.min(self.slots)
            } else {
                self.slots
            };
            let length = (stop - slot).min(CHUNK as u64) as usize;
            let drawn = &mut drawn[..length];
            arrivals.fill(drawn);
            let (total, count) = server.follow(drawn, open, &mut marks);
            let mut last = Cycle::default();
            for (index, mark) in marks[..count].iter().enumerate() {
                // Past the block, only the cycle that was open at its end counts.
                let is_own = if index == 0 { begun } else { within };
                if is_own {
                    sums.add(&self.units.sums_of(&mark.since(&last)));
                }
                last = *mark;
            }
            open = total.since(&last);
            if count > 0 {
                begun = within;
            }
            slot += length as u64;
        }
        sums
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Affine, Model};

    const UNITS: Units = Units {
        work: 1.0,
        cost: 2.0,
    };

    #[test]
    fn blocks_of_any_length_follow_one_trajectory() {
        for p in [0.02, 0.5, 0.98] {
            // Every sum is then a short binary fraction, so the order of adding does not show.
            let model = Model::new(p, 1.0, 1.0).unwrap();
            let policies = [Policy::whole(&1.0, Affine::constant(0.5))];
            let mixture = model.into();
            let system = System::new(&mixture, &policies, &UNITS, 5000, 7);
            let whole = system.cycles_from(0..5000);
            assert!(whole.cycles > 50);
            for length in [1, 2, 37, 4999] {
                let mut sums = Sums::default();
                for start in (0..5000).step_by(length) {
                    sums.add(&system.cycles_from(start..start + length as u64));
                }
                assert_eq!(sums, whole, "p = {p}, blocks of {length}");
            }
        }
    }

    #[test]
    fn the_sums_are_those_of_a_plain_loop_over_the_slots() {
        // The actions land on both sides of a jump, and exactly on it.
        let mixture = Mixture::new([(1.0, 0.3), (2.0, 0.4)], 0.25).unwrap();
        let builder = || Policy::builder(mixture.largest());
        let policies = [
            builder()
                .below(0.5, Affine::constant(0.5))
                .rest(Affine::zero())
                .unwrap(),
            builder()
                .through(0.5, Affine::new(1.0, 0.25))
                .rest(Affine::constant(0.5))
                .unwrap(),
        ];
        let system = System::new(&mixture, &policies, &UNITS, 3000, 9);
        let (mut sums, mut open, mut pending, mut was_busy) = (Sums::default(), None, 0.0, false);
        for arrival in mixture.arrivals(9).take(3000) {
            if arrival.is_some()
                && !was_busy
                && let Some(cycle) = open.replace(Cycle::default())
            {
                sums.add(&UNITS.sums_of(&cycle));
            }
            let (size, deferred) = arrival.map_or((0.0, 0.0), |i| {
                (1.0 + i as f64, policies[i].action(&pending))
            });
            was_busy = size > 0.0;
            if let Some(cycle) = &mut open {
                cycle.cost +=
                    (pending + size - deferred).powi(2) + 0.25 * f64::from(deferred > 0.0);
                cycle.length += 1.0;
                cycle.requests += f64::from(was_busy);
                cycle.found += pending * f64::from(was_busy);
            }
            pending = deferred;
        }
        assert!(sums.cycles > 500);
        assert_eq!(system.cycles_from(0..3000), sums);
    }
}
