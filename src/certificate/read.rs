//! Reading a certificate from JSON.
//!
//! The text is read three times: for its version, for the lengths of its lists, and for its numbers.
//! So a file of another version, or one past a limit, is refused before any arithmetic.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use rug::Rational;
use serde::Deserialize;
use serde::de::{self, Deserializer, IgnoredAny};
use serde_json::value::RawValue;

use super::checker::{Certificate, Context, Line, Occasion, Parabola, Piece, Terms, Waiting};
use super::limits::{LONGEST_DEADLINE, MOST_BYTES, MOST_SIZES, check_pieces};
use super::number;
use crate::{Error, Result};

pub(super) const FORMAT: &str = "deferlab-certificate";
pub(super) const VERSION: &str = "1";

const MEND: &str = "write a new one with `deferlab solve … --certificate FILE`";

#[derive(Deserialize)]
struct Heading<'a> {
    #[serde(borrow)]
    format: Option<&'a RawValue>,
    version: Option<&'a RawValue>,
}

/// The contents of the file. `Text` is the type of each number, and `Index` that of each arrival.
/// With `IgnoredAny` for both, the lists take no memory, so their lengths can be checked first.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document<Text, Index> {
    #[serde(rename = "format")]
    _format: IgnoredAny,
    #[serde(rename = "version")]
    _version: IgnoredAny,
    problem: Problem<Text>,
    average_cost_bounds: [Text; 2],
    busy_offsets: [Text; 2],
    costs: Vec<Cost<Text, Index>>,
    policy: Vec<Rule<Text, Index>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Problem<Text> {
    p_after_idle: Text,
    p_after_busy: Text,
    sizes: Vec<Size<Text>>,
    deadline: usize,
    #[serde(with = "WaitingName")]
    waiting: Waiting,
    d: Text,
}

#[derive(Deserialize)]
#[serde(remote = "Waiting", rename_all = "lowercase")]
enum WaitingName {
    Fixed,
    Linear,
    Quadratic,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Size<Text> {
    size: Text,
    share: Text,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Cost<Text, Index> {
    after_request: bool,
    recent: Vec<Index>,
    pieces: Vec<[Text; 5]>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Rule<Text, Index> {
    arrival: Index,
    recent: Vec<Index>,
    pieces: Vec<[Text; 4]>,
}

struct Number(Rational);

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(source: D) -> std::result::Result<Self, D::Error> {
        let read = number::parse(&String::deserialize(source)?);
        read.map(Self)
            .map_err(|wanted| de::Error::custom(format!("expected {wanted}")))
    }
}

fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T> {
    serde_json::from_str(text).map_err(|error| {
        // The parser quotes the file, whose strings may be long, or hold control characters.
        let (message, place) = (
            error.to_string(),
            format!(" at line {} column {}", error.line(), error.column()),
        );
        let message = message.strip_suffix(&place).unwrap_or(&message);
        let message: String = message
            .chars()
            .filter(|c| !c.is_control())
            .take(200)
            .collect();
        Error::Parse(format!(
            "the certificate is damaged{place}: {message}; {MEND}"
        ))
    })
}

fn check_heading(text: &str) -> Result<()> {
    let is_object = text.trim_start().starts_with('{');
    let heading = is_object.then(|| parse::<Heading>(text)).transpose()?;
    let is_ours = |heading: &Heading| {
        heading
            .format
            .is_some_and(|name| name.get() == format!("\"{FORMAT}\""))
    };
    let Some(heading) = heading.filter(is_ours) else {
        return Err(Error::Parse(format!(
            "this is not a certificate, which is a JSON object whose \"format\" is \"{FORMAT}\"; {MEND}"
        )));
    };
    match heading.version.map(RawValue::get) {
        Some(VERSION) => Ok(()),
        other => Err(Error::Parse(format!(
            "the certificate's \"version\" is {}, and this program reads only version {VERSION}; use \
             a newer deferlab, or {MEND}",
            other.map_or("missing", |text| {
                if text.len() < 20 && text.parse::<f64>().is_ok() {
                    text
                } else {
                    "no plain number"
                }
            })
        ))),
    }
}

fn check_lengths(document: &Document<IgnoredAny, IgnoredAny>) -> Result<()> {
    let costs = document
        .costs
        .iter()
        .map(|cost| (cost.recent.len(), cost.pieces.len()));
    let rules = document
        .policy
        .iter()
        .map(|rule| (rule.recent.len(), rule.pieces.len()));
    let sizes = document.problem.sizes.len();
    let mut lists = costs.clone().chain(rules.clone());
    if sizes > MOST_SIZES || lists.any(|(recent, _)| recent > LONGEST_DEADLINE) {
        return Err(Error::Limit(format!(
            "a certificate may have at most {MOST_SIZES} sizes, and {LONGEST_DEADLINE} recent \
             arrivals in a list; {MEND}"
        )));
    }
    // An entry with no piece counts as one, so that the entries are limited too.
    let pieces = |(_, pieces): (usize, usize)| pieces.max(1);
    check_pieces(costs.map(pieces).sum(), rules.map(pieces).sum(), sizes)
}

fn without_twins<K: Ord, V>(
    name: &str,
    entries: impl Iterator<Item = (K, V)>,
) -> Result<BTreeMap<K, V>> {
    let mut map = BTreeMap::new();
    for (number, (key, value)) in (1..).zip(entries) {
        if map.insert(key, value).is_some() {
            return Err(Error::Parse(format!(
                "entry {number} of the certificate's \"{name}\" is for the same arrivals as an \
                 earlier one; {MEND}"
            )));
        }
    }
    Ok(map)
}

fn build(document: Document<Number, usize>) -> Result<Certificate> {
    let costs = document.costs.into_iter().map(
        |Cost {
             after_request,
             recent,
             pieces,
         }| {
            let pieces = pieces.into_iter().map(|numbers| {
                let [from, to, square, linear, constant] = numbers.map(|number| number.0);
                let formula = Parabola {
                    square,
                    linear,
                    constant,
                };
                Piece { from, to, formula }
            });
            (
                Context {
                    after_request,
                    recent,
                },
                pieces.collect(),
            )
        },
    );
    let policy = document.policy.into_iter().map(|rule| {
        let pieces = rule.pieces.into_iter().map(|numbers| {
            let [from, to, slope, intercept] = numbers.map(|number| number.0);
            let formula = Line { slope, intercept };
            Piece { from, to, formula }
        });
        (
            Occasion([vec![rule.arrival], rule.recent].concat()),
            pieces.collect(),
        )
    });
    let problem = document.problem;
    let sizes = problem
        .sizes
        .into_iter()
        .map(|entry| (entry.size.0, entry.share.0));
    Ok(Certificate {
        problem: Terms {
            after_idle: problem.p_after_idle.0,
            after_busy: problem.p_after_busy.0,
            sizes: sizes.collect(),
            deadline: problem.deadline,
            waiting: problem.waiting,
            d: problem.d.0,
        },
        bounds: document.average_cost_bounds.map(|number| number.0),
        busy_offsets: document.busy_offsets.map(|number| number.0),
        costs: without_twins("costs", costs)?,
        policy: without_twins("policy", policy)?,
    })
}

fn too_large() -> Error {
    Error::Limit(format!(
        "a certificate may take at most {} MB; write one with a coarser tolerance",
        MOST_BYTES / 1_000_000
    ))
}

impl Certificate {
    /// Reads the text of a file. That does not [`check`](Self::check) it.
    ///
    /// # Errors
    ///
    /// If it is damaged, of another version, or past a limit of `docs/certificate-format.md`.
    pub fn from_json(text: &str) -> Result<Self> {
        if text.len() > MOST_BYTES {
            return Err(too_large());
        }
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        check_heading(text)?;
        check_lengths(&parse(text)?)?;
        let certificate = build(parse(text)?)?;
        certificate.check_numbers()?;
        certificate.check_terms()?;
        Ok(certificate)
    }

    /// Reads a file. That does not [`check`](Self::check) it.
    ///
    /// # Errors
    ///
    /// If it cannot be read, or as for [`from_json`](Self::from_json).
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let unreadable = |error: std::io::Error| {
            Error::File(format!(
                "cannot read {}: {error}; give the path of a certificate",
                path.display()
            ))
        };
        let (file, mut bytes) = (File::open(path).map_err(unreadable)?, Vec::new());
        if file.metadata().map_err(unreadable)?.len() > MOST_BYTES as u64 {
            return Err(too_large());
        }
        // A pipe has no length to ask for.
        file.take(MOST_BYTES as u64 + 1)
            .read_to_end(&mut bytes)
            .map_err(unreadable)?;
        match String::from_utf8(bytes) {
            Ok(text) => Self::from_json(&text),
            Err(_) => Err(Error::Parse(format!(
                "this is not a certificate, which is JSON text in UTF-8; {MEND}"
            ))),
        }
    }
}
