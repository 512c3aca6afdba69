//! The exact arithmetic of one worked example, and its numbers as LaTeX.

use std::collections::BTreeMap;

use crate::claims::{Options, Report, verify};
use crate::number::{abs, power};
use crate::{Error, Model, Number, Real, Result, Scalar};

/// Records variables on a worksheet, each under its own name.
macro_rules! record {
    ($sheet:ident: $($name:ident),+) => { $($sheet.record(stringify!($name), &$name);)+ };
}
pub(super) use record;

pub(super) struct Worksheet<'a> {
    claim: &'a Report,
    pub model: Model<Real>,
    values: BTreeMap<&'static str, Real>,
    /// Whether every test so far has passed.
    pub is_sound: bool,
}

impl<'a> Worksheet<'a> {
    pub fn new(claim: &'a Report, [p, psi, d]: [&str; 3]) -> Result<Self> {
        let mut sheet = Self {
            claim,
            model: Model::parse(p, psi, d)?,
            values: BTreeMap::new(),
            is_sound: true,
        };
        let [p, psi, d] = sheet.parameters();
        record!(sheet: p, psi, d);
        Ok(sheet)
    }

    /// p, ψ and d.
    pub fn parameters(&self) -> [Real; 3] {
        parameters(&self.model)
    }

    pub fn record(&mut self, name: &'static str, value: &Real) {
        self.values.insert(name, value.clone());
    }

    /// Tests something that the text asserts.
    pub fn require(&mut self, is_true: bool) {
        self.is_sound &= is_true;
    }

    /// Requires that the claim's own code finds a counterexample in this model, with exactly these
    /// among its values. If the claim's examples are elsewhere, it is checked here first.
    pub fn confirm(&mut self, values: &[&Real]) -> Result<()> {
        let mut found = self.values_in(self.claim);
        if found.is_empty() {
            let reports = verify(&Options {
                ids: vec![self.claim.id.into()],
                model: Some(self.model.clone()),
                ..Options::default()
            })?;
            found = self.values_in(&reports[0]);
        }
        self.require(!found.is_empty() && values.iter().all(|value| found.contains(value)));
        Ok(())
    }

    /// The values of those counterexamples of `claim` that are in this model.
    fn values_in(&self, claim: &Report) -> Vec<Real> {
        (claim.counterexample.iter())
            .chain(&claim.further_counterexamples)
            .filter(|example| parameters(&example.model) == self.parameters())
            .flat_map(|example| example.values.iter().map(|(_, value)| value.clone()))
            .collect()
    }

    /// `text` without its indentation, with `«x»` replaced by the value of `x` as a fraction, and
    /// `«x:4»` by that value as a decimal of at most four places.
    pub fn fill(&self, text: &str) -> Result<String> {
        let text = text.lines().map(str::trim).collect::<Vec<_>>().join("\n");
        let mut parts = text.split(['«', '»']);
        let mut filled = String::from(parts.next().unwrap_or_default());
        while let Some(gap) = parts.next() {
            filled += &self.number(gap).ok_or_else(|| {
                Error::Undefined(format!(
                    "the corrigendum on {} cannot print «{gap}»",
                    self.claim.id
                ))
            })?;
            filled += parts.next().unwrap_or_default();
        }
        // This sets a full stop apart from the dots of a decimal.
        Ok(filled.replace("\\ldots$.", "\\ldots\\,$."))
    }

    fn number(&self, gap: &str) -> Option<String> {
        let (name, places) = gap.split_once(':').unzip();
        let value = self.values.get(name.unwrap_or(gap))?;
        let sign = if *value < Real::int(0) { "-" } else { "" };
        let size = match places {
            Some(places) => decimal(&abs(value.clone()), places.parse().ok()?),
            None => fraction(&abs(value.clone()))?,
        };
        Some(format!("{sign}{size}"))
    }
}

fn parameters(model: &Model<Real>) -> [Real; 3] {
    [
        model.arrival_probability(),
        model.demand(),
        model.waiting_cost(),
    ]
    .map(Real::clone)
}

/// A number that is not negative, if it is a fraction of the size that one can work with by hand.
fn fraction(value: &Real) -> Option<String> {
    (1..=1000).find_map(|below| {
        let above = (value.to_f64() * below as f64).round() as i64;
        (Real::ratio(above, below) == *value).then(|| match below {
            1 => above.to_string(),
            _ => format!("\\tfrac{{{above}}}{{{below}}}"),
        })
    })
}

/// The first digits of a number that is not negative. They are cut off and not rounded, and dots
/// follow them unless they are all the digits that there are.
fn decimal(value: &Real, places: usize) -> String {
    let scaled = value * power(&Real::int(10), places);
    let nearest = scaled.to_f64().round() as i64;
    let cut = nearest - i64::from(Real::ratio(nearest, 1) > scaled);
    let digits = format!("{cut:0width$}", width = places + 1);
    let (whole, part) = digits.split_at(digits.len() - places);
    let text = format!("{whole}.{part}");
    match Real::ratio(cut, 1) == scaled {
        true => text.trim_end_matches('0').trim_end_matches('.').into(),
        false => text + "\\ldots",
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::errata::tests::checked;

    #[test]
    fn numbers_are_exact_or_cut_off() {
        let claims = checked(&["renewal-law"]);
        let mut sheet = Worksheet::new(&claims[0], ["0.95", "20", "2/3"]).unwrap();
        let (root, negative) = (Real::int(2).sqrt(), Real::ratio(-1, 20));
        record!(sheet: root, negative);
        assert_eq!(
            sheet.fill("«p» «p:4» «psi» «psi:2»\n  «d:3» «root:6» «negative» «negative:1»"),
            Ok([
                r"\tfrac{19}{20} 0.95 20 20",
                r"0.666\ldots 1.414213\ldots -\tfrac{1}{20} -0.0\ldots"
            ]
            .join("\n"))
        );
        assert!(sheet.fill("«root»").is_err() && sheet.fill("«unknown»").is_err());
    }

    #[test]
    fn a_value_is_confirmed_only_if_the_claim_finds_it_in_that_model() {
        let claims = checked(&["renewal-law", "renewal-sum"]);
        let confirms = |claim: usize, p: &str, value: Real| {
            let mut sheet = Worksheet::new(&claims[claim], [p, "2", "1"]).unwrap();
            sheet.confirm(&[&value]).unwrap();
            sheet.is_sound
        };
        assert!(confirms(0, "1/2", Real::ratio(1, 8)));
        assert!(confirms(0, "1/3", Real::ratio(2, 27)));
        assert!(!confirms(0, "1/3", Real::ratio(1, 8)));
        assert!(!confirms(1, "1/3", Real::int(0)));
    }
}
