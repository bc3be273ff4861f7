//! Round places on the x axis, and numbers short enough for a label.

use chrono::{DateTime, Datelike};

use super::axis::Piece;
use super::{Axis, Interval};
use crate::model::text::{Counted, Grouped};
use crate::model::{Clock, Raw, Time};

/// In pixels.
const SPACING: f64 = 76.0;
const SPACING_WITH_DECIMALS: f64 = 104.0;

const DAY: f64 = 86_400.0;
const MONTH: f64 = 30.0 * DAY;
/// In seconds. Shorter and longer steps are 1, 2 or 5 times a power of ten, in seconds and in years.
const CLOCK_STEPS: [u32; 24] = [
    2,
    5,
    10,
    15,
    30,
    60,
    120,
    300,
    600,
    900,
    1800,
    3600,
    7200,
    10_800,
    21_600,
    43_200,
    86_400,
    172_800,
    345_600,
    604_800,
    1_209_600,
    MONTH as u32,
    3 * MONTH as u32,
    6 * MONTH as u32,
];

#[derive(Clone, Debug, PartialEq)]
pub struct Tick {
    pub x: f64,
    pub label: String,
    /// Under a time of day, where it differs from that of the tick before.
    pub date: String,
}

/// The ticks for `window` when it is `pixels` wide, from left to right.
pub fn ticks(axis: &Axis, window: Interval, pixels: f64) -> Vec<Tick> {
    let per_pixel = window.length() / pixels.max(1.0);
    if axis.pieces.is_empty() {
        let step = round_step((SPACING * per_pixel).max(1.0));
        let rows = ((window.from / step).ceil() as u64..).map(|count| count as f64 * step);
        let tick = |x| Tick { x, label: Grouped(x as u64).to_string(), date: String::new() };
        return rows.take_while(|x| *x <= window.to).map(tick).collect();
    }
    let spacing = per_pixel * if SPACING * per_pixel < 0.5 { SPACING_WITH_DECIMALS } else { SPACING };
    let step = match CLOCK_STEPS.iter().map(|step| f64::from(*step)).find(|step| *step >= spacing) {
        _ if spacing <= 1.0 => round_step(spacing),
        Some(step) => step,
        None => 12.0 * MONTH * round_step((spacing / (12.0 * MONTH)).max(1.0)),
    };
    let mut ticks = Vec::<Tick>::new();
    let mut may_yield = false;
    for piece in axis.pieces.iter().filter(|piece| piece.place.from <= window.to && piece.place.to >= window.from) {
        for (at, nanos) in times_in(piece, window, step).into_iter().enumerate() {
            let x = piece.x_of(nanos);
            let is_crowded = |ticks: &[Tick]| ticks.last().is_some_and(|last| x - last.x < 0.85 * spacing);
            // After a cut, the new time matters more than the last of the old.
            if at == 0 && may_yield && is_crowded(&ticks) {
                ticks.pop();
            }
            if !is_crowded(&ticks) {
                let (label, date) = label(Time::new(nanos, axis.clock), step);
                ticks.push(Tick { x, label, date });
                may_yield = at > 0;
            }
        }
    }
    for at in (1..ticks.len()).rev() {
        if ticks[at].date == ticks[at - 1].date {
            ticks[at].date.clear();
        }
    }
    ticks
}

/// The round times in the visible part of a piece or, if it has none, its first.
fn times_in(piece: &Piece, window: Interval, step: f64) -> Vec<i64> {
    let nanos_at =
        |x: f64| piece.from.saturating_add(((x - piece.place.from) * 1e9) as i64).clamp(piece.from, piece.to);
    let (from, to) = (nanos_at(window.from), nanos_at(window.to));
    let (months, nanos) = ((step / MONTH) as i64, ((step * 1e9).round() as i64).max(1));
    let start = DateTime::from_timestamp_nanos(from);
    let time = |count: i64| match months {
        0 => from.div_euclid(nanos).checked_add(count)?.checked_mul(nanos),
        _ => {
            let month = ((i64::from(start.year()) * 12 + i64::from(start.month0())) / months + count) * months;
            Some(Time::local([(month / 12) as u32, (month % 12) as u32 + 1, 1], [0; 3])?.nanos)
        }
    };
    let times: Vec<i64> = (0..).map_while(time).skip_while(|own| *own < from).take_while(|own| *own <= to).collect();
    if times.is_empty() { vec![from] } else { times }
}

fn label(time: Time, step: f64) -> (String, String) {
    let text = time.to_string();
    let (date, of_day) = text.trim_end_matches('Z').split_once('T').unwrap_or(("", &text));
    let (whole, fraction) = of_day.split_once('.').unwrap_or((of_day, ""));
    let start = |text: &str, length: usize| text.chars().take(length).collect::<String>();
    match step {
        ..1.0 => {
            let decimals = (-step.log10() - 1e-9).ceil() as usize;
            (format!("{whole}.{}", start(&format!("{fraction}000000"), decimals)), date.into())
        }
        _ if step < 60.0 || time.clock == Clock::Elapsed => (whole.into(), date.into()),
        ..DAY => (start(whole, 5), date.into()),
        ..MONTH => (date.into(), String::new()),
        _ => (start(date, if step < 12.0 * MONTH { 7 } else { 4 }), String::new()),
    }
}

/// The least of 1, 2 or 5 times a power of ten that is at least `least`.
fn round_step(least: f64) -> f64 {
    let power = 10f64.powi(least.log10().floor() as i32);
    [1.0, 2.0, 5.0].map(|factor| factor * power).into_iter().find(|step| *step >= least).unwrap_or(10.0 * power)
}

/// A number without the digits that are finer than `resolution`.
pub fn rounded(number: f64, resolution: f64) -> String {
    if number.abs() < resolution / 2.0 {
        return "0".into();
    }
    let decimals = (number.abs().log10().floor() - resolution.log10().floor()).clamp(0.0, 15.0) as usize;
    let text = format!("{number:.decimals$e}");
    let plain = Raw::F64(text.parse().unwrap_or(number)).to_string();
    if plain.len() > text.len() + 4 { text } else { plain }
}

/// Roughly, in the largest unit of which there are two.
pub fn duration(seconds: f64) -> String {
    let units = [(365.25 * DAY, "year"), (DAY, "day"), (3600.0, "hour"), (60.0, "minute"), (1.0, "second")];
    let (size, unit) = units.into_iter().find(|(size, _)| seconds >= 2.0 * size).unwrap_or((1e-3, "millisecond"));
    Counted((seconds / size).round() as u64, unit).to_string()
}
