//! Results as SVG plots.

use std::ops::Range;

use anyhow::Result;
use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::units::whole;
use crate::results::{Results, Row, Table};

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

const FONT: (&str, u32) = ("sans-serif", 16);
const GRID: RGBColor = RGBColor(228, 228, 228);

/// Okabe and Ito's colours, which the colour-blind can tell apart, with a darker yellow and a grey.
const COLOURS: [RGBColor; 9] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
    RGBColor(140, 130, 20),
    RGBColor(150, 150, 150),
];

/// Time and memory against size, on logarithmic axes. Peers are dashed.
pub fn series(table: &Table) -> Result<String> {
    draw((1000, 380), |area| {
        let area = area.titled(&table.title.replace('`', ""), ("sans-serif", 20))?;
        let [time, memory, legend] = &area.split_by_breakpoints([350, 700], [0; 0])[..] else {
            unreachable!("two cuts make three parts")
        };
        panel(time, table, "milliseconds", |row| Some(row.seconds()? * 1e3))?;
        panel(memory, table, "peak megabytes", |row| Some(row.bytes()?.max(1e3) / 1e6))?;
        for ((row, colour), y) in
            table.largest().zip(COLOURS.iter().cycle()).zip((24..).step_by(24))
        {
            let (ends, stroke) = ([(0, y), (26, y)], colour.stroke_width(2));
            legend.draw(&DashedPathElement::new(ends, dash(row), 3, stroke))?;
            legend.draw_text(&row.name, &label(HPos::Left), (34, y))?;
        }
        Ok(())
    })
}

/// The exponent of every series that is ours, from its last tenfold step.
pub fn exponents(results: &Results) -> Result<String> {
    let growths = results.tables.iter().flat_map(|table| {
        let ours = table.largest().filter(|row| !row.is_peer);
        ours.filter_map(move |row| Some((table, table.growth(&row.name)?)))
    });
    let growths: Vec<_> = growths.collect();
    let lines = growths.len() as i32;
    draw((1000, 70 + 20 * lines as u32), |area| {
        let mut chart = ChartBuilder::on(area)
            .margin(12)
            .margin_left(570)
            .x_label_area_size(44)
            .build_cartesian_2d(0.0..3.5, -1..lines)?;
        chart
            .configure_mesh()
            .disable_y_mesh()
            .max_light_lines(0)
            .bold_line_style(GRID)
            .label_style(FONT)
            .x_desc("exponent of time (dot) and of memory (ring)")
            .draw()?;
        for (y, (table, growth)) in (0..lines).rev().zip(&growths) {
            let name = format!("{} — {}", table.title.replace('`', ""), growth.largest.name);
            let (left, top) = chart.backend_coord(&(0.0, y));
            area.draw_text(&name, &label(HPos::Right), (left - 8, top))?;
            chart.draw_series([PathElement::new([(0.0, y), (3.5, y)], GRID)])?;
            chart.draw_series([
                Circle::new((growth.memory.log10(), y), 6, COLOURS[1].stroke_width(2)),
                Circle::new((growth.time.log10(), y), 4, COLOURS[0].filled()),
            ])?;
        }
        Ok(())
    })
}

fn draw(size: (u32, u32), paint: impl FnOnce(&Area<'_>) -> Result<()>) -> Result<String> {
    let mut svg = String::new();
    let area = SVGBackend::with_string(&mut svg, size).into_drawing_area();
    area.fill(&WHITE)?;
    paint(&area)?;
    area.present()?;
    drop(area);
    Ok(svg)
}

fn panel(area: &Area<'_>, table: &Table, unit: &str, cost: fn(&Row) -> Option<f64>) -> Result<()> {
    let point = |row: &Row| Some((row.size as f64, cost(row)?));
    let (sizes, costs): (Vec<_>, Vec<_>) = table.rows.iter().filter_map(point).unzip();
    if sizes.is_empty() {
        return Ok(());
    }
    let mut chart = ChartBuilder::on(area)
        .margin(12)
        .margin_right(30)
        .x_label_area_size(44)
        .y_label_area_size(66)
        .build_cartesian_2d(decades(&sizes).log_scale(), decades(&costs).log_scale())?;
    let tick = |&value: &f64| match value {
        0.99.. => whole(value.round() as usize),
        _ => (value as f32).to_string(),
    };
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(GRID)
        .label_style(FONT)
        .x_labels(5)
        .x_label_formatter(&tick)
        .y_label_formatter(&tick)
        .x_desc(&table.unit)
        .y_desc(unit)
        .draw()?;
    for (row, colour) in table.largest().zip(COLOURS.iter().cycle()) {
        let points: Vec<_> = table.series(&row.name).filter_map(point).collect();
        let line = DashedLineSeries::new(points.clone(), dash(row), 3, colour.stroke_width(2));
        chart.draw_series(line)?;
        chart.draw_series(points.into_iter().map(|at| Circle::new(at, 3, colour.filled())))?;
    }
    Ok(())
}

/// The length of a dash, which for our own lines is longer than any plot.
fn dash(row: &Row) -> u32 {
    if row.is_peer { 6 } else { 10_000 }
}

/// The powers of ten around `values`.
fn decades(values: &[f64]) -> Range<f64> {
    let exponents = values.iter().map(|it| it.log10());
    let low = exponents.clone().fold(f64::INFINITY, f64::min).floor();
    10_f64.powf(low)..10_f64.powf(exponents.fold(low + 1.0, f64::max).ceil())
}

fn label(side: HPos) -> TextStyle<'static> {
    TextStyle::from(FONT).pos(Pos::new(side, VPos::Center))
}
