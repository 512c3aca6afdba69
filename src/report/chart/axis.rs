//! Scales and their ticks. Nothing here calls the platform's `log` or `pow`, whose last bits vary.

use crate::number::float_to_decimal;

/// The share of an axis that is left free at each end, so that a line along 0 clears the frame.
const MARGIN: f64 = 0.035;

/// The most steps between ticks.
const MOST_STEPS: f64 = 6.5;

#[derive(Clone)]
pub(in crate::report) struct Axis {
    label: String,
    from: f64,
    to: f64,
    logarithmic: bool,
    margin: f64,
}

impl Axis {
    pub fn linear(label: &str, from: f64, to: f64) -> Self {
        Self {
            label: label.into(),
            from,
            to,
            logarithmic: false,
            margin: MARGIN,
        }
    }

    pub fn logarithmic(label: &str, from: f64, to: f64) -> Self {
        Self {
            logarithmic: true,
            ..Self::linear(label, from, to)
        }
    }

    /// Without margins, for a map that fills its frame.
    pub fn tight(self) -> Self {
        Self {
            margin: 0.0,
            ..self
        }
    }

    /// Where `value` lies, from 0 at one side of the frame to 1 at the other.
    pub fn share(&self, value: f64) -> f64 {
        let [from, value, to] = [self.from, value, self.to].map(|value| {
            if self.logarithmic {
                rug::Float::with_val(53, value).log10().to_f64()
            } else {
                value
            }
        });
        self.margin + (1.0 - 2.0 * self.margin) * (value - from) / (to - from)
    }

    /// The power of ten that is taken out of the ticks and into the label.
    fn unit(&self) -> i32 {
        let exponent = exponent(self.to.abs().max(self.from.abs()));
        if self.logarithmic || (-2..4).contains(&exponent) {
            0
        } else {
            exponent
        }
    }

    pub fn label(&self) -> String {
        match self.unit() {
            0 => self.label.clone(),
            unit => format!("{}, in units of 1e{unit}", self.label),
        }
    }

    /// Round values on the axis, with their text.
    pub fn ticks(&self) -> Vec<(f64, String)> {
        if self.logarithmic {
            let powers =
                (exponent(self.from)..=exponent(self.to)).filter(|&n| ten_to(n) >= self.from);
            let text = |n| {
                if (0..4).contains(&n) {
                    ten_to(n).to_string()
                } else {
                    format!("1e{n}")
                }
            };
            return powers.map(|n| (ten_to(n), text(n))).collect();
        }
        let least = (self.to - self.from) / MOST_STEPS;
        let steps = [1.0, 2.0, 5.0, 10.0].map(|digit| digit * ten_to(exponent(least)));
        let step = steps
            .into_iter()
            .find(|&step| step >= least)
            .unwrap_or(least);
        // The slack keeps an end that is a round value, however it was rounded.
        let (first, last) = (
            (self.from / step - 1e-9).ceil() as i32,
            (self.to / step + 1e-9).floor() as i32,
        );
        let tick = |count: i32| {
            let value = f64::from(count) * step;
            let sign = if count < 0 { "−" } else { "" };
            (
                value,
                format!(
                    "{sign}{}",
                    float_to_decimal(value.abs() / ten_to(self.unit()), 6)
                ),
            )
        };
        (first..=last).map(tick).collect()
    }
}

/// ⌊log₁₀ `value`⌋.
fn exponent(value: f64) -> i32 {
    let text = format!("{value:e}");
    text.split_once('e')
        .and_then(|(_, exponent)| exponent.parse().ok())
        .unwrap_or(0)
}

fn ten_to(exponent: i32) -> f64 {
    format!("1e{exponent}").parse().expect("that is a number")
}

#[cfg(test)]
mod tests {
    use super::Axis;

    fn ticks(axis: &Axis) -> String {
        axis.ticks()
            .into_iter()
            .map(|(_, text)| text)
            .collect::<Vec<_>>()
            .join(" ")
    }

    #[test]
    fn ticks_are_round_and_short_at_every_scale() {
        assert_eq!(ticks(&Axis::linear("", 0.0, 2.0)), "0 0.5 1 1.5 2");
        assert_eq!(
            ticks(&Axis::linear("", -0.3, 0.3)),
            "−0.3 −0.2 −0.1 0 0.1 0.2 0.3"
        );
        assert_eq!(ticks(&Axis::logarithmic("", 0.005, 20.0)), "1e-2 1e-1 1 10");
        let tiny = Axis::linear("x", 0.0, 3e-100);
        assert_eq!(ticks(&tiny), "0 0.5 1 1.5 2 2.5 3");
        assert_eq!(tiny.label(), "x, in units of 1e-100");
    }
}
