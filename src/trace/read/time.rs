//! A column of times: written dates, or numbers that count from an epoch.

use super::calendar::{self, DAY};
use super::date::{NOT_A_TIME, Written};
use super::fault::Fault;
use super::options::{DateOrder, ReadOptions, TimeUnit};
use crate::trace::slot::SECOND;

/// How much later a workbook that counts from 1904 starts than one that counts from 1900.
pub(super) const FROM_1904: i128 = 1462 * DAY;

/// Excel's numbers for 1970-01-01 and 2100-01-01. Only numbers between them are taken for its days
/// unasked.
const EXCEL_DAYS: std::ops::Range<i128> = 25_569..73_051;

/// The years 1 to 9999, about.
const MOMENTS: std::ops::Range<i128> = -719_162 * DAY..2_932_896 * DAY;

const UNLIKE: Fault = Fault::Row(
    "is unlike the first times, as one is a date and the other a number; write them all alike",
);

/// A decimal number: `digits` over ten to the power `places`.
#[derive(Clone, Copy)]
struct Decimal {
    digits: i128,
    places: u32,
}

impl Decimal {
    fn parse(text: &str) -> Option<Self> {
        // Most dates are told from numbers here.
        if matches!(text.as_bytes(), [_, _, _, b'0'..=b'9', b'-' | b'/', ..]) {
            return None;
        }
        let (mantissa, exponent) = text
            .split_once(['e', 'E'])
            .map_or(Some((text, 0)), |(mantissa, exponent)| {
                Some((mantissa, exponent.parse::<i16>().ok()?))
            })?;
        let unsigned = mantissa.strip_prefix(['-', '+']).unwrap_or(mantissa);
        let (whole, fraction) = unsigned.split_once(['.', ',']).unwrap_or((unsigned, ""));
        if !(1..=20).contains(&whole.len())
            || !whole
                .bytes()
                .chain(fraction.bytes())
                .all(|byte| byte.is_ascii_digit())
        {
            return None;
        }
        let fraction = &fraction[..fraction.len().min(18)];
        let digits = whole
            .bytes()
            .chain(fraction.bytes())
            .fold(0_i128, |sum, digit| 10 * sum + i128::from(digit - b'0'));
        // A number such as 1.7E+09 has lost the digits that tell the time.
        let places = (fraction.len() as u32).checked_add_signed(-i32::from(exponent))?;
        let dropped = places.saturating_sub(18);
        let (digits, places) = (
            10_i128
                .checked_pow(dropped)
                .map_or(0, |scale| digits / scale),
            places - dropped,
        );
        Some(Self {
            digits: if text.starts_with('-') {
                -digits
            } else {
                digits
            },
            places,
        })
    }

    fn whole(self) -> i128 {
        self.digits / 10_i128.pow(self.places)
    }

    fn moment(self, unit: TimeUnit) -> Option<i128> {
        let scale = 10_i128.pow(self.places);
        let nanoseconds = match unit {
            TimeUnit::Excel => {
                return excel_days(self.digits as f64 / scale as f64, 0.5 / scale as f64);
            }
            TimeUnit::Seconds => SECOND,
            TimeUnit::Milliseconds => 1_000_000,
            TimeUnit::Microseconds => 1000,
            TimeUnit::Nanoseconds => 1,
        };
        Some(
            self.digits.div_euclid(scale) * nanoseconds
                + self.digits.rem_euclid(scale) * nanoseconds / scale,
        )
    }
}

/// Nanoseconds since 1970, for Excel's `days` that are known to within `resolution` of a day. A third
/// of a day has no exact decimal, so the roundest time within that is taken.
pub(super) fn excel_days(days: f64, resolution: f64) -> Option<i128> {
    let slack = (resolution.max(6e-11) * DAY as f64) as i128;
    let within_the_day = ((days - days.floor()) * DAY as f64) as i128;
    let round =
        [60 * SECOND, SECOND, 1_000_000].map(|step| (within_the_day + step / 2) / step * step);
    let clock = round
        .into_iter()
        .find(|round| (round - within_the_day).abs() <= slack)
        .unwrap_or(within_the_day);
    (days.abs() < 1e7).then(|| (days.floor() as i128 - EXCEL_DAYS.start) * DAY + clock)
}

pub(super) fn could_be_time(text: &str) -> bool {
    Decimal::parse(text).is_some() || Written::parse(text).is_ok()
}

/// What the cells of a column are like. They must all be alike, or a stray number among dates would
/// pass for a time in 1970.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Written,
    Count(TimeUnit),
}

pub(super) struct Times<'a> {
    options: &'a ReadOptions,
    /// What numbers count, if that is known.
    pub unit: Option<TimeUnit>,
    /// What is added to Excel's days.
    pub excel_shift: i128,
    /// Whether a year of two digits is known to come last.
    pub year_is_last: bool,
    pub form: Option<Form>,
    /// Whether any time had an offset, and whether any had none.
    pub offsets: [bool; 2],
    pub has_fractions: bool,
    /// Whether the first reading of a number is as a date such as 20240131, and not as Excel's days.
    pub compact: bool,
}

impl<'a> Times<'a> {
    pub fn new(options: &'a ReadOptions, unit: Option<TimeUnit>) -> Self {
        Self {
            options,
            unit,
            excel_shift: 0,
            year_is_last: false,
            form: None,
            offsets: [false; 2],
            has_fractions: false,
            compact: false,
        }
    }

    /// The unit in which numbers were read, if the times are numbers and this reading was taken.
    pub fn unit_in(&self, way: usize) -> Option<TimeUnit> {
        match self.form? {
            Form::Count(_) if way == 0 && self.unit.is_none() => Some(TimeUnit::Excel),
            Form::Count(unit) => Some(unit),
            Form::Written => None,
        }
    }

    /// Nanoseconds since 1970 under two readings: the day first or the month first; or else as days or
    /// a compact date, or in a Unix unit.
    pub fn readings(&mut self, text: &str) -> [Result<i128, Fault>; 2] {
        let number = Decimal::parse(text);
        let compact = number.is_some_and(|number| number.places == 0)
            && self.unit.is_none()
            && matches!(text.len(), 8 | 12 | 14);
        let (form, readings) = match number {
            _ if text.is_empty() => {
                return [Err(Fault::Row(
                    "is empty; give the request a time, or remove its row",
                )); 2];
            }
            Some(number)
                if !(compact
                    && (text.len() == 14 || self.options.date_order == Some(DateOrder::Ymd))) =>
            {
                match self.count(number, compact.then_some(text)) {
                    Ok(found) => found,
                    Err(fault) => return [Err(fault); 2],
                }
            }
            _ => match self.written(text) {
                Ok(readings) => (Form::Written, readings),
                Err(fault) => return [Err(fault); 2],
            },
        };
        match (*self.form.get_or_insert(form), form) {
            (first, form) if first == form => readings.map(|moment| match moment? {
                moment if MOMENTS.contains(&moment) => Ok(moment),
                _ => Err(Fault::Row(
                    "is outside the years 1 to 9999; check --time-unit",
                )),
            }),
            (Form::Count(_), Form::Count(_)) => {
                [Err(Fault::Column(
                    "seems to count in another unit than the first time does; give --time-unit s, \
                     ms, us or ns",
                )); 2]
            }
            _ => [Err(UNLIKE); 2],
        }
    }

    fn written(&mut self, text: &str) -> Result<[Result<i128, Fault>; 2], Fault> {
        let written = Written::parse(text)?;
        if written.has_zone_name && !self.options.ignore_zone_names {
            return Err(Fault::Column(
                "names a time zone without its offset; write an offset such as +01:00, or give \
                 --ignore-zone-names to take the times as written",
            ));
        }
        self.offsets[usize::from(!written.has_offset)] = true;
        let readings = written.readings(self.options.date_order, self.year_is_last);
        Ok(match self.options.swap_day_and_month {
            true => readings.map(|moment| moment.map(calendar::swapped)),
            false => readings,
        })
    }

    fn moment(&self, number: Decimal, unit: TimeUnit) -> Result<i128, Fault> {
        let shift = if unit == TimeUnit::Excel {
            self.excel_shift
        } else {
            0
        };
        Ok(number.moment(unit).ok_or(NOT_A_TIME)? + shift)
    }

    fn count(
        &mut self,
        number: Decimal,
        compact: Option<&str>,
    ) -> Result<(Form, [Result<i128, Fault>; 2]), Fault> {
        if self.form == Some(Form::Written) {
            return Err(UNLIKE);
        }
        if let Some(unit) = self.unit {
            return Ok((Form::Count(unit), [self.moment(number, unit); 2]));
        }
        // Each unit has the sizes that put it before the year 2286, and after 1973 but for seconds.
        let unit = match number.whole().unsigned_abs().checked_ilog10().unwrap_or(0) {
            0..=9 => TimeUnit::Seconds,
            11..=12 => TimeUnit::Milliseconds,
            14..=15 => TimeUnit::Microseconds,
            17..=18 => TimeUnit::Nanoseconds,
            _ => {
                return Err(Fault::Column(
                    "is a number whose unit is not clear; give --time-unit s, ms, us or ns",
                ));
            }
        };
        self.has_fractions |= number.digits % 10_i128.pow(number.places) != 0;
        let as_date = compact
            .filter(|text| text.starts_with("19") || text.starts_with("20"))
            .and_then(|text| Written::parse(text).ok()?.readings(None, false)[0].ok());
        if self.form.is_none() {
            self.compact = as_date.is_some();
        }
        let as_days = || {
            let is_in_range = EXCEL_DAYS.contains(&number.whole());
            is_in_range.then(|| self.moment(number, TimeUnit::Excel).ok())?
        };
        let first = if self.compact { as_date } else { as_days() };
        Ok((
            Form::Count(unit),
            [
                first.ok_or(NOT_A_TIME),
                number.moment(unit).ok_or(NOT_A_TIME),
            ],
        ))
    }
}
