//! Numbering the situations in which a decision is taken.
//!
//! Requests are served oldest first, so only the oldest unfinished one can be partly served. The
//! *situation* is the list of what has arrived in each slot since that request did, oldest first.
//! With the work left of that request, it says all that the future depends on.
//!
//! Shorter lists come first, and lists of one length are in the order of a dictionary, with an idle
//! slot before each size. The empty list has the number 0.

/// What a slot brings: the index of its request's size, if it has one.
pub(crate) type Arrival = Option<usize>;

/// The numbering for some count of sizes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Situations {
    /// The sizes, and one more for an idle slot.
    kinds: usize,
}

fn rank(arrival: Arrival) -> usize {
    arrival.map_or(1, |size| size + 2)
}

impl Situations {
    pub fn new(sizes: usize) -> Self {
        Self { kinds: sizes + 1 }
    }

    /// All that a slot can bring, in the order of the numbering.
    pub fn arrivals(self) -> impl Iterator<Item = Arrival> {
        (0..self.kinds).map(|kind| kind.checked_sub(1))
    }

    /// How many lists are shorter than `length`. That is also the number of the list of `length`
    /// idle slots. It stops growing at `usize::MAX`.
    pub fn shorter_than(self, length: usize) -> usize {
        let longer = |count: usize, _| count.saturating_mul(self.kinds).saturating_add(1);
        (0..length.min(usize::BITS as usize)).fold(0, longer)
    }

    /// The list `number`, with `arrival` added as the newest.
    pub fn then(self, number: usize, arrival: Arrival) -> usize {
        number * self.kinds + rank(arrival)
    }

    /// The list `number`, which has this `length`, with `arrival` added as the oldest.
    pub fn after(self, arrival: Arrival, number: usize, length: usize) -> usize {
        number + rank(arrival) * self.kinds.pow(length as u32)
    }

    pub fn list(self, mut number: usize) -> Vec<Arrival> {
        let mut list = Vec::new();
        while number > 0 {
            list.push(((number - 1) % self.kinds).checked_sub(1));
            number = (number - 1) / self.kinds;
        }
        list.reverse();
        list
    }
}

#[test]
fn a_list_has_one_number_however_it_is_built() {
    let situations = Situations::new(2);
    assert_eq!(
        [0, 1, 2, 3].map(|n| situations.shorter_than(n)),
        [0, 1, 4, 13]
    );
    assert_eq!(Situations::new(1).shorter_than(1_000_000), usize::MAX);
    for number in 0..40 {
        let list = situations.list(number);
        let forwards = list
            .iter()
            .fold(0, |n, arrival| situations.then(n, *arrival));
        let backwards = (list.iter().rev().enumerate()).fold(0, |n, (length, arrival)| {
            situations.after(*arrival, n, length)
        });
        assert_eq!([forwards, backwards], [number; 2]);
    }
    assert_eq!(situations.list(4), [None, None]);
}
