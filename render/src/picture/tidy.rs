//! Trees as linguists draw them: the words on one line, and each node centred over its children.
//!
//! Every subtree reaches down to the words, so none can tuck in beneath another, and the tidiest
//! layout gives each an upright band of its own.

use super::sketch::{Item, Kind, Sketch};
use crate::canvas::{Canvas, LARGE, Point, SMALL, point};
use crate::label::Label;

/// The least height of a level. Edges that run far sideways get up to twice as much.
const LEVEL: f64 = 50.0;
/// From the middle of a name to the end of an edge.
const CLEARANCE: f64 = 12.0;
const BAND_GAP: f64 = 16.0;
const TREE_GAP: f64 = 56.0;
/// Trees start a new row beyond this width.
const ROW: f64 = 1400.0;

pub(super) fn svg(sketch: &Sketch) -> String {
    let mut canvas = Canvas::default();
    let mut layouts: Vec<_> = sketch.trees.iter().map(|tree| Layout::new(&tree.items)).collect();
    let baseline = layouts.iter().map(|layout| layout.baseline).fold(0.0, f64::max);
    let mut corner = Point::default();
    for (tree, layout) in sketch.trees.iter().zip(&mut layouts) {
        if corner.x > 0.0 && corner.x + layout.width > ROW {
            corner = point(0.0, corner.y + baseline + 1.5 * TREE_GAP);
        }
        canvas.text("aside", corner + layout.places[0] - point(0.0, 26.0), SMALL, &tree.caption);
        layout.baseline = baseline;
        layout.draw(&tree.items, corner, &mut canvas);
        corner.x += layout.width + TREE_GAP;
    }
    let notes: Vec<_> = sketch.notes.iter().map(|note| Label::line(note)).collect();
    canvas.finish(&Label::line(&sketch.title), &notes)
}

struct Layout {
    /// The middle of each item's name.
    places: Vec<Point>,
    baseline: f64,
    width: f64,
}

/// How far a subtree reaches to either side of its root.
#[derive(Clone, Copy, Default)]
struct Band {
    left: f64,
    right: f64,
}

impl Layout {
    fn new(items: &[Item]) -> Self {
        // Children come after their parent, so going backwards meets them first.
        let mut bands = vec![Band::default(); items.len()];
        let mut from_parent = vec![0.0; items.len()];
        for (index, item) in items.iter().enumerate().rev() {
            let mut width = -BAND_GAP;
            for child in item.children.clone() {
                from_parent[child] = width + BAND_GAP + bands[child].left;
                width = from_parent[child] + bands[child].right;
            }
            let offsets = &mut from_parent[item.children.clone()];
            let centre = match *offsets {
                [] => 0.0,
                [only] | [_, only, _] => only,
                [first, .., last] => (first + last) / 2.0,
            };
            offsets.iter_mut().for_each(|offset| *offset -= centre);
            let half = item.name.width(font_size(item)).max(item.word.width(LARGE)) / 2.0;
            bands[index] = Band { left: half.max(centre), right: half.max(width - centre) };
        }

        let has_word = |item: &&Item| item.children.is_empty();
        let word_depth = |item: &Item| item.depth + usize::from(!item.name.is_empty());
        let last = items.iter().filter(has_word).map(word_depth).max().unwrap_or(0);
        let mut levels = vec![LEVEL; last + 1];
        for (item, offset) in items.iter().zip(&from_parent) {
            levels[item.depth] = levels[item.depth].max((0.4 * offset.abs()).min(2.0 * LEVEL));
        }
        levels[0] = 0.0;
        (1..=last).for_each(|depth| levels[depth] += levels[depth - 1]);

        let mut places = vec![point(bands[0].left, 0.0); items.len()];
        for (index, item) in items.iter().enumerate() {
            for child in item.children.clone() {
                places[child] = point(places[index].x + from_parent[child], levels[item.depth + 1]);
            }
        }
        Self { places, baseline: levels[last], width: bands[0].left + bands[0].right }
    }

    fn draw(&self, items: &[Item], corner: Point, canvas: &mut Canvas) {
        let down = point(0.0, CLEARANCE);
        for (item, &place) in items.iter().zip(&self.places) {
            let (at, word) = (corner + place, corner + point(place.x, self.baseline));
            for &child in &self.places[item.children.clone()] {
                canvas.polyline("line", &[at + down, corner + child - down]);
            }
            let class = if item.kind == Kind::Leaf { "aside" } else { "rule" };
            canvas.text(class, at, font_size(item), &item.name);
            if item.word.is_empty() && item.kind != Kind::Folded {
                continue;
            }
            let (top, foot) =
                (if item.name.is_empty() { at - down } else { at + down }, word - down);
            if item.kind == Kind::Folded {
                let half = point(item.word.width(LARGE).max(LARGE) / 2.0, 0.0);
                canvas.polyline("box", &[top, foot - half, foot + half, top]);
            } else if top.y < foot.y {
                canvas.polyline(
                    if item.kind == Kind::Rest { "line dotted" } else { "line" },
                    &[top, foot],
                );
            }
            canvas.text(
                if item.kind == Kind::Rest { "aside" } else { "word" },
                word,
                LARGE,
                &item.word,
            );
        }
    }
}

fn font_size(item: &Item) -> f64 {
    if item.kind == Kind::Leaf { SMALL } else { LARGE }
}
