//! Trees as linguists draw them: the words on one line, and each node centred over its children.
//!
//! Every subtree reaches down to the words, so none can tuck in beneath another, and the tidiest
//! layout gives each a vertical strip of its own.

use super::truncate::{Item, Kind, TruncatedTrees};
use crate::canvas::{Canvas, LARGE, Point, SMALL, point};
use crate::label::Label;

/// The least height of a level. Edges that run far sideways get up to twice as much.
const LEVEL_HEIGHT: f64 = 50.0;
/// From the middle of a name to the end of an edge.
const CLEARANCE: f64 = 12.0;
const SIBLING_GAP: f64 = 16.0;
const TREE_GAP: f64 = 56.0;
/// Trees start a new row beyond this width.
const ROW_WIDTH: f64 = 1400.0;

pub(super) fn svg(picture: &TruncatedTrees) -> String {
    let mut canvas = Canvas::default();
    let mut layouts: Vec<_> = picture.trees.iter().map(|tree| Layout::new(&tree.items)).collect();
    let baseline = layouts.iter().map(|layout| layout.baseline).fold(0.0, f64::max);
    let mut corner = Point::default();
    for (tree, layout) in picture.trees.iter().zip(&mut layouts) {
        if corner.x > 0.0 && corner.x + layout.width > ROW_WIDTH {
            corner = point(0.0, corner.y + baseline + 1.5 * TREE_GAP);
        }
        canvas.text("aside", corner + layout.places[0] - point(0.0, 26.0), SMALL, &tree.caption);
        layout.baseline = baseline;
        layout.draw(&tree.items, corner, &mut canvas);
        corner.x += layout.width + TREE_GAP;
    }
    let notes: Vec<_> = picture.notes.iter().map(|note| Label::line(note)).collect();
    canvas.finish(&Label::line(&picture.title), &notes)
}

struct Layout {
    /// The middle of each item's name.
    places: Vec<Point>,
    /// The `y` of the line of words.
    baseline: f64,
    width: f64,
}

/// How far a subtree reaches to either side of its root.
#[derive(Clone, Copy, Default)]
struct Extent {
    left: f64,
    right: f64,
}

impl Layout {
    fn new(items: &[Item]) -> Self {
        // Children come after their parent, so going backwards meets them first.
        let mut extents = vec![Extent::default(); items.len()];
        let mut from_parent = vec![0.0; items.len()];
        for (index, item) in items.iter().enumerate().rev() {
            let mut width = -SIBLING_GAP;
            for child in item.children.clone() {
                from_parent[child] = width + SIBLING_GAP + extents[child].left;
                width = from_parent[child] + extents[child].right;
            }
            let offsets = &mut from_parent[item.children.clone()];
            // The middle one of three children is usually an operator, so it goes straight below.
            let centre = match *offsets {
                [] => 0.0,
                [only] | [_, only, _] => only,
                [first, .., last] => (first + last) / 2.0,
            };
            offsets.iter_mut().for_each(|offset| *offset -= centre);
            let half = item.name.width(font_size(item)).max(item.word.width(LARGE)) / 2.0;
            extents[index] = Extent { left: half.max(centre), right: half.max(width - centre) };
        }

        // `levels` holds the height of each level, and then its `y` as a running sum.
        let has_word = |item: &&Item| item.children.is_empty();
        let word_depth = |item: &Item| item.depth + usize::from(!item.name.is_empty());
        let last = items.iter().filter(has_word).map(word_depth).max().unwrap_or(0);
        let mut levels = vec![LEVEL_HEIGHT; last + 1];
        for (item, offset) in items.iter().zip(&from_parent) {
            levels[item.depth] =
                levels[item.depth].max((0.4 * offset.abs()).min(2.0 * LEVEL_HEIGHT));
        }
        levels[0] = 0.0;
        (1..=last).for_each(|depth| levels[depth] += levels[depth - 1]);

        let mut places = vec![point(extents[0].left, 0.0); items.len()];
        for (index, item) in items.iter().enumerate() {
            for child in item.children.clone() {
                places[child] = point(places[index].x + from_parent[child], levels[item.depth + 1]);
            }
        }
        Self { places, baseline: levels[last], width: extents[0].left + extents[0].right }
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
