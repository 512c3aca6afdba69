//! What the name of a column suggests.

use crate::trace::read::options::TimeUnit;

/// A list of words, separated by spaces.
pub(super) type Words = &'static str;

pub(super) const ARRIVAL: Words = "arrival arrived arrive submit submitted submission created create \
    creation received enqueue enqueued queued connection connect plugin";
pub(super) const START: Words = "start started starting begin began";
pub(super) const TIME: Words = "time timestamp datetime date ts epoch";
pub(super) const END: Words = "end ended stop stopped finish finished departure done completed \
    completion disconnect disconnection plugout unplug deletion deleted updated modified response \
    deadline due expiry last exported";

/// With one of these, a "time" is a length of time.
pub(super) const DURATION: Words = "duration elapsed exec execution run running runtime wait waiting \
    response service latency cpu gpu wall walltime limit total charging charge idle queue processing \
    connected inference compute";

/// Words that add nothing to a name.
const FILLERS: Words = "at of the request utc unix local stamp s ms us ns k";

/// Names that are written as one word are cut into two of these, as in `starttime`.
const PARTS: [Words; 6] = [
    ARRIVAL,
    START,
    TIME,
    END,
    DURATION,
    "kwh energy day hour job id",
];

fn among(list: Words, word: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

#[derive(Default)]
pub(super) struct Name {
    /// In lower case, up to any bracket.
    pub words: Vec<String>,
    /// The words from the first bracket on, which mostly give a unit.
    unit: Vec<String>,
}

impl Name {
    pub fn new(name: &str) -> Self {
        // No real name is longer, and a long text is slow to cut up.
        let name = &name[..name.floor_char_boundary(200)];
        let start = name.trim_start_matches(['(', '[']);
        let (main, unit) = start.split_once(['(', '[']).unwrap_or((start, ""));
        Self {
            words: words(main),
            unit: words(unit),
        }
    }

    pub fn has(&self, list: Words) -> bool {
        self.words.iter().any(|word| among(list, word))
    }

    pub fn has_unit(&self, list: Words) -> bool {
        self.unit.iter().any(|word| among(list, word))
    }

    /// Whether it has a word of the `lists`, and only filler words besides.
    pub fn is_only(&self, lists: &[Words]) -> bool {
        let is_known = |word: &String| lists.iter().any(|list| among(list, word));
        self.words.iter().any(is_known)
            && self
                .words
                .iter()
                .all(|word| is_known(word) || among(FILLERS, word))
    }

    /// Its words, except those in `list`.
    pub fn without(&self, list: Words) -> Vec<&String> {
        self.words
            .iter()
            .filter(|word| !among(list, word))
            .collect()
    }

    /// The unit of time that it gives, as in `time_ms`.
    pub fn time_unit(&self) -> Option<TimeUnit> {
        self.words
            .iter()
            .chain(&self.unit)
            .find_map(|word| match word.as_str() {
                "s" | "sec" | "secs" | "seconds" => Some(TimeUnit::Seconds),
                "ms" | "millis" | "milliseconds" => Some(TimeUnit::Milliseconds),
                "µs" | "micros" | "microseconds" => Some(TimeUnit::Microseconds),
                "ns" | "nanos" | "nanoseconds" => Some(TimeUnit::Nanoseconds),
                _ => None,
            })
    }
}

/// A capital starts a word, as in `startTime` and `CPUTime`, but not in `kWh` or `GPUs`.
fn words(text: &str) -> Vec<String> {
    let letters: Vec<char> = text.replace("kWh", "Kwh").chars().collect();
    let mut spaced = String::new();
    for (index, &letter) in letters.iter().enumerate() {
        let before = index.checked_sub(1).map_or(' ', |index| letters[index]);
        let goes_on =
            matches!(letters[index + 1..], [a, b, ..] if a.is_lowercase() && b.is_lowercase());
        if letter.is_uppercase() && (before.is_lowercase() || before.is_uppercase() && goes_on) {
            spaced.push(' ');
        }
        spaced.extend(
            if letter.is_alphanumeric() {
                letter
            } else {
                ' '
            }
            .to_lowercase(),
        );
    }
    let is_part = |word: &str| PARTS.iter().any(|list| among(list, word));
    let cut = |word: &str| {
        let halves = (2..word.len()).filter_map(|at| word.split_at_checked(at));
        match halves.take(12).find(|(a, b)| is_part(a) && is_part(b)) {
            Some((a, b)) if !is_part(word) => vec![a.to_owned(), b.to_owned()],
            _ => vec![word.to_owned()],
        }
    };
    spaced.split_whitespace().flat_map(cut).collect()
}
