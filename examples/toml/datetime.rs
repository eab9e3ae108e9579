//! TOML's dates and times.

/// A date, a time, both, or both with an offset.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Datetime {
    pub date: Option<Date>,
    pub time: Option<Time>,
    /// Minutes ahead of UTC.
    pub offset: Option<i16>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Date {
    pub year: u16,
    pub month: u8,
    pub day: u8,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Time {
    pub hour: u8,
    pub minute: u8,
    /// 60 is a leap second.
    pub second: u8,
    /// Further digits are cut off.
    pub nanosecond: u32,
}

/// Checks the ranges of the fields in the text of a `DATETIME` token.
pub fn decode(text: &str) -> Result<Datetime, &'static str> {
    if text.as_bytes()[2] == b':' {
        return Ok(Datetime { date: None, time: Some(time(text)?), offset: None });
    }
    let date = Some(date(text)?);
    let Some(rest) = text.get(11..) else { return Ok(Datetime { date, time: None, offset: None }) };
    let (clock, zone) = rest.split_at(rest.find(['Z', 'z', '+', '-']).unwrap_or(rest.len()));
    Ok(Datetime { date, time: Some(time(clock)?), offset: offset(zone)? })
}

fn date(text: &str) -> Result<Date, &'static str> {
    let year = u16::from(two_digits(text, 0)) * 100 + u16::from(two_digits(text, 2));
    let (month, day) = (two_digits(text, 5), two_digits(text, 8));
    let days = match (month, year % 4, year % 100, year % 400) {
        (2, 0, 1.., _) | (2, _, _, 0) => 29,
        (2, ..) => 28,
        (4 | 6 | 9 | 11, ..) => 30,
        (1..=12, ..) => 31,
        _ => return Err("there is no such month"),
    };
    (1..=days)
        .contains(&day)
        .then_some(Date { year, month, day })
        .ok_or("this month has no such day")
}

fn time(text: &str) -> Result<Time, &'static str> {
    let [hour, minute, second] = [0, 3, 6].map(|at| two_digits(text, at));
    let fraction = text.bytes().skip(9).chain([b'0'; 9]).take(9);
    let nanosecond = fraction.fold(0, |sum, digit| sum * 10 + u32::from(digit - b'0'));
    let exists = hour < 24 && minute < 60 && second <= 60;
    exists
        .then_some(Time { hour, minute, second, nanosecond })
        .ok_or("there is no such time of day")
}

fn offset(text: &str) -> Result<Option<i16>, &'static str> {
    let sign = match text.bytes().next() {
        None => return Ok(None),
        Some(b'+') => 1,
        Some(b'-') => -1,
        Some(_) => return Ok(Some(0)),
    };
    match [1, 4].map(|at| i16::from(two_digits(text, at))) {
        [hours @ ..24, minutes @ ..60] => Ok(Some(sign * (hours * 60 + minutes))),
        _ => Err("there is no such offset"),
    }
}

fn two_digits(text: &str, at: usize) -> u8 {
    (text.as_bytes()[at] - b'0') * 10 + (text.as_bytes()[at + 1] - b'0')
}
