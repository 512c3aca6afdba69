//! A policy laid out for finding the piece of a state quickly.

use crate::model::{Affine, Policy};

/// Up to this many borders, comparing the state with all of them at once is quicker than a binary
/// search.
const FEW: usize = 16;

pub(super) struct Table {
    /// The first state of each piece, and then infinity, at least up to `FEW` + 1 entries.
    starts: Vec<f64>,
    rules: Vec<Affine<f64>>,
}

impl Table {
    pub fn new(policy: &Policy<f64>) -> Self {
        let pieces = policy.pieces();
        let first = pieces.iter().map(|piece| {
            if piece.includes_from {
                piece.from
            } else {
                piece.from.next_up()
            }
        });
        let mut starts: Vec<f64> = first.collect();
        starts.resize(pieces.len().max(FEW) + 1, f64::INFINITY);
        Self {
            starts,
            rules: pieces.iter().map(|piece| piece.formula.clone()).collect(),
        }
    }

    /// The rule at `pending`, with the first state of its piece and of the next.
    #[inline(always)]
    pub fn piece_at(&self, pending: f64) -> (Affine<f64>, [f64; 2]) {
        let passed = |start: &f64| *start <= pending;
        let index = match <&[f64; FEW]>::try_from(&self.starts[1..]) {
            Ok(few) => few.iter().map(|start| usize::from(passed(start))).sum(),
            Err(_) => self.starts[1..].partition_point(passed),
        };
        (
            self.rules[index].clone(),
            [self.starts[index], self.starts[index + 1]],
        )
    }
}

#[test]
fn every_state_gets_the_policys_own_action_with_few_pieces_or_many() {
    for count in [1, 2, FEW as u32, FEW as u32 + 1, 40] {
        let model = crate::Model::new(0.5, f64::from(count), 1.0).unwrap();
        let builder = (1..count).fold(Policy::builder(&model), |builder, k| {
            let (end, rule) = (f64::from(k), Affine::constant(f64::from(k - 1)));
            if k % 3 == 0 {
                builder.below(end, rule)
            } else {
                builder.through(end, rule)
            }
        });
        let policy = builder.rest(Affine::constant(f64::from(count))).unwrap();
        let table = Table::new(&policy);
        for border in (0..=count).map(f64::from) {
            for x in
                [border.next_down(), border, border.next_up()].map(|x| x.clamp(0.0, count.into()))
            {
                let (rule, [first, next]) = table.piece_at(x);
                assert!(
                    rule.at(&x) == policy.action(&x) && (first..next).contains(&x),
                    "{count} {x}"
                );
            }
        }
    }
}
