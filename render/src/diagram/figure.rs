//! How nodes look, and how much room they take.

use super::Node;
use crate::canvas::{LARGE, Point, SMALL, point};

/// The outline and colours of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Figure {
    /// A state. A long label stretches it.
    Circle,
    /// An accepting state.
    DoubleCircle,
    /// A rule with one derivation.
    Box,
    /// A rule with several derivations.
    Ambiguous,
    /// The derivation of this index among several. Its edges share its colour.
    Choice(usize),
    /// Text with no outline.
    Word,
}

/// The colours of choices, as in `canvas.css`. They differ to colour-blind eyes too.
pub(super) const COLOURS: [&str; 4] = ["#0b6bcb", "#c8500a", "#12805c", "#9c3fb5"];

impl Figure {
    /// An index into [`COLOURS`].
    pub(super) fn colour(self) -> Option<usize> {
        match self {
            Self::Choice(index) => Some(index % COLOURS.len()),
            _ => None,
        }
    }

    /// Whether edges aim at its centre, and not at the middle of a side.
    pub(super) fn is_round(self) -> bool {
        matches!(self, Self::Circle | Self::DoubleCircle | Self::Choice(_))
    }

    pub(super) fn font_size(self) -> f64 {
        if self.colour().is_some() { SMALL } else { LARGE }
    }
}

impl Node {
    /// The height that a detail adds.
    pub(super) const DETAIL: f64 = 14.0;

    pub(super) fn size(&self) -> Point {
        let (height, padding) = match self.figure {
            Figure::Circle => (38.0, 18.0),
            Figure::DoubleCircle => (44.0, 24.0),
            Figure::Box | Figure::Ambiguous => (28.0, 18.0),
            Figure::Choice(_) => (19.0, 11.0),
            Figure::Word => (24.0, 4.0),
        };
        let text = self.label.width(self.figure.font_size()).max(self.detail.width(SMALL));
        let detail = if self.detail.is_empty() { 0.0 } else { Self::DETAIL };
        point((text + padding).max(height), height + detail)
    }

    /// The radius of its corners.
    pub(super) fn radius(&self) -> f64 {
        if self.figure.is_round() { self.size().y / 2.0 } else { 6.0 }
    }

    /// Whether a point, measured from its centre, lies within its outline.
    pub(super) fn contains(&self, at: Point) -> bool {
        let (half, radius) = (self.size() * 0.5, self.radius());
        let beyond = |at: f64, half: f64| (at.abs() - half + radius).max(0.0);
        point(beyond(at.x, half.x), beyond(at.y, half.y)).length() < radius
    }
}
