//! Figures as people read them.

use crate::results::{Outcome, Row};

/// Three significant digits, or the whole number if it has more.
pub fn figure(value: f64) -> String {
    match value {
        99.95.. => whole(value.round() as usize),
        9.995.. => format!("{value:.1}"),
        0.9995.. => format!("{value:.2}"),
        0.001.. => format!("{value:.3}"),
        _ => format!("{value:.5}"),
    }
}

/// With commas between the thousands.
pub fn whole(value: usize) -> String {
    match value / 1000 {
        0 => value.to_string(),
        thousands => format!("{},{:03}", whole(thousands), value % 1000),
    }
}

pub fn time(seconds: f64) -> String {
    match seconds {
        1.0.. => format!("{} s", figure(seconds)),
        _ => format!("{} ms", figure(seconds * 1e3)),
    }
}

pub fn memory(bytes: f64) -> String {
    match bytes {
        1e6.. => format!("{} MB", figure(bytes / 1e6)),
        _ => format!("{:.0} kB", bytes / 1e3),
    }
}

/// The row's best time, or why it has none.
pub fn time_of(row: &Row) -> String {
    match row.outcome {
        Outcome::Measured(_) => row.seconds().map(time).unwrap_or_default(),
        Outcome::Stopped(seconds) => format!("stopped at {seconds} s"),
        Outcome::Failed(_) => "**failed**".to_owned(),
    }
}

pub fn memory_of(row: &Row) -> String {
    row.bytes().map(memory).unwrap_or_default()
}
