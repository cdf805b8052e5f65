//! An SVG document that grows to fit what is drawn on it.

use std::fmt;
use std::ops::{Add, Mul, Sub};

use super::label::Label;

/// The font size of names and words.
pub(crate) const LARGE: f64 = 16.0;
/// The font size of details and notes.
pub(crate) const SMALL: f64 = 12.0;
const MARGIN: f64 = 16.0;

/// A place or a size, in pixels. `y` grows downwards.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Point {
    pub(crate) x: f64,
    pub(crate) y: f64,
}

pub(crate) const fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

impl Point {
    /// This avoids `hypot`, whose rounding differs between platforms, so that a picture is the same
    /// bytes everywhere.
    pub(crate) fn length(self) -> f64 {
        (self.x * self.x + self.y * self.y).sqrt()
    }

    /// The point that lies this fraction of the way to `other`.
    pub(crate) fn towards(self, other: Self, fraction: f64) -> Self {
        self + (other - self) * fraction
    }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        point(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        point(self.x * factor, self.y * factor)
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{}", tenths(self.x), tenths(self.y))
    }
}

/// Rounds to one decimal place. Adding zero turns -0 into 0.
fn tenths(number: f64) -> f64 {
    (number * 10.0).round() / 10.0 + 0.0
}

/// A cubic Bézier curve.
pub(crate) type Curve = [Point; 4];

/// The elements drawn so far. The `class` that a method takes is one of those in `canvas.css`.
#[derive(Debug, Default)]
pub(crate) struct Canvas {
    elements: Vec<String>,
    /// The top left and bottom right corners of all that is drawn.
    bounds: Option<(Point, Point)>,
}

impl Canvas {
    fn cover(&mut self, centre: Point, size: Point) {
        let (low, high) = (centre - size * 0.5, centre + size * 0.5);
        let (min, max) = self.bounds.unwrap_or((low, high));
        let min = point(min.x.min(low.x), min.y.min(low.y));
        self.bounds = Some((min, point(max.x.max(high.x), max.y.max(high.y))));
    }

    pub(crate) fn text(&mut self, class: &str, centre: Point, size: f64, label: &Label) {
        if label.is_empty() {
            return;
        }
        self.cover(centre, point(label.width(size), 1.2 * size));
        // Slide programs ignore `dominant-baseline`.
        let (x, y) = (tenths(centre.x), tenths(centre.y + 0.35 * size));
        self.elements.push(format!(
            r#"<text class="{class}" x="{x}" y="{y}" font-size="{size}">{label}</text>"#
        ));
    }

    pub(crate) fn rounded_box(&mut self, class: &str, centre: Point, size: Point, radius: f64) {
        self.cover(centre, size);
        let corner = centre - size * 0.5;
        let [x, y, width, height, radius] =
            [corner.x, corner.y, size.x, size.y, radius].map(tenths);
        self.elements.push(format!(
            r#"<rect class="{class}" x="{x}" y="{y}" width="{width}" height="{height}" rx="{radius}"/>"#
        ));
    }

    pub(crate) fn polyline(&mut self, class: &str, points: &[Point]) {
        points.iter().for_each(|&at| self.cover(at, Point::default()));
        let points: Vec<_> = points.iter().map(Point::to_string).collect();
        self.elements.push(format!(r#"<path class="{class}" d="M{}"/>"#, points.join(" ")));
    }

    /// Draws curves that each start where the one before ends.
    pub(crate) fn spline(&mut self, class: &str, curves: &[Curve]) {
        let Some([start, ..]) = curves.first() else { return };
        let mut path = format!("M{start}");
        for &[a, b, c, d] in curves {
            [a, b.towards(c, 0.5), d].into_iter().for_each(|at| self.cover(at, Point::default()));
            path += &format!("C{b} {c} {d}");
        }
        self.elements.push(format!(r#"<path class="{class}" d="{path}"/>"#));
    }

    /// The document, with `notes` beneath the drawing and `title` for screen readers.
    pub(crate) fn finish(mut self, title: &Label, notes: &[Label]) -> String {
        let (corner, far) = self.bounds.unwrap_or_default();
        for (line, note) in notes.iter().enumerate() {
            let (x, y) = (tenths(corner.x), tenths(far.y + (2.4 + 1.4 * line as f64) * SMALL));
            let width = note.width(SMALL);
            self.cover(point(x + width / 2.0, y), point(width, 0.0));
            self.elements.push(format!(
                r#"<text class="note" x="{x}" y="{y}" font-size="{SMALL}">{note}</text>"#
            ));
        }
        let (min, max) = self.bounds.unwrap_or_default();
        let (x, y) = ((min.x - MARGIN).floor(), (min.y - MARGIN).floor());
        let (width, height) = ((max.x + MARGIN - x).ceil(), (max.y + MARGIN - y).ceil());
        let size = format!(r#"width="{width}" height="{height}""#);
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" class="spinney" role="img" {size} viewBox="{x} {y} {width} {height}" xml:space="preserve">
<title>{title}</title>
<style>
{style}</style>
<rect class="paper" x="{x}" y="{y}" {size} rx="8"/>
{elements}
</svg>
"#,
            style = include_str!("canvas.css"),
            elements = self.elements.join("\n"),
        )
    }
}
