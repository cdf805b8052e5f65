//! The equations that a [fold](super::fold) of a dense region solves, and where their values lie.

use super::DenseRegion;
use crate::compiled::{Category, LabelId};
use crate::store::{Components, Lists};
use crate::tree::tokens::Span;

/// The starts that one step of a loop takes: an AVX-512 register.
pub(super) const LANES: usize = 8;
/// Triangles with more cells than this for each node cost more than walking the derivations.
const MOST_CELLS_A_NODE: usize = 32;

/// `target += left × right`, where each is the index of a triangle.
#[derive(Clone, Copy, Debug)]
pub(super) struct Product {
    pub(super) left: u32,
    pub(super) right: u32,
    pub(super) label: LabelId,
}

/// `target += source`, over the same span and perhaps beside an empty node.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unit {
    pub(super) source: u32,
    /// Its index among the region's [empty nodes](DenseRegion::empty_nodes).
    pub(super) empty: Option<u32>,
    pub(super) label: LabelId,
}

/// The equations of a region, with one triangle for each category that it uses.
#[derive(Debug)]
pub(super) struct Equations {
    span: Span,
    /// By key, the index of its triangle, or `u32::MAX`.
    triangles: Vec<u32>,
    /// By triangle and then by length, whether it has a node or a leaf that long.
    has_length: Vec<bool>,
    /// By triangle, its least and its greatest such length.
    pub(super) lengths: Vec<(usize, usize)>,
    pub(super) products: Lists<Product>,
    pub(super) units: Lists<Unit>,
    /// The triangles that have units, each component after those that it takes from.
    pub(super) unit_order: Vec<(Vec<u32>, bool)>,
    /// By length, the triangle and the start of each leaf.
    pub(super) leaves: Lists<(u32, u32)>,
}

/// The value of every node of a region.
#[derive(Debug)]
pub(super) struct Values(pub(super) Vec<f64>);

impl Equations {
    /// The equations, unless the region is too sparse for them to pay.
    pub(super) fn new(region: &DenseRegion) -> Option<Self> {
        let (grammar, table, span) = (&region.grammar, &region.table, region.span);
        let (tokens, words) = (span.len() as usize, table.words());
        let mut triangles = vec![u32::MAX; Category::count(grammar.automata())];
        let (mut keys, mut has_length, mut leaves) = (Vec::new(), Vec::new(), Vec::new());
        for (end, row) in
            table.rows().filter(|(_, row)| words[row.words()].iter().any(|&it| it != 0))
        {
            if triangles[row.key as usize] == u32::MAX {
                triangles[row.key as usize] = keys.len() as u32;
                keys.push(row.key);
                if keys.len() * tokens * tokens / 2 > MOST_CELLS_A_NODE * region.nodes + (1 << 12) {
                    return None;
                }
                has_length.resize(keys.len() * (tokens + 1), false);
            }
            let triangle = triangles[row.key as usize];
            let has_length = &mut has_length[triangle as usize * (tokens + 1)..];
            let is_leaf = match region.category(row.key) {
                Category::Rule(rule) => grammar.is_opaque(rule),
                category => matches!(category, Category::Terminal(_)),
            };
            for start in row.falling(words, 0) {
                has_length[(end - start) as usize] = true;
                if is_leaf {
                    leaves.push(((end - start) as usize, (triangle, start - span.start)));
                }
            }
        }
        let extremes = |has: &[bool]| {
            let (least, greatest) = (has.iter().position(|&it| it), has.iter().rposition(|&it| it));
            least.zip(greatest).unwrap_or_default()
        };
        let mut equations = Self {
            span,
            triangles,
            lengths: has_length.chunks(tokens + 1).map(extremes).collect(),
            has_length,
            products: Lists::default(),
            units: Lists::default(),
            unit_order: Vec::new(),
            leaves: Lists::group(tokens + 1, leaves),
        };
        keys.iter().for_each(|&key| equations.add_terms(region, region.category(key)));
        let sources = |it| equations.units.get(it).iter().map(|unit| unit.source as usize);
        let components = Components::of(keys.len(), sources);
        let with_units = components.iter().filter(|it| sources(it[0] as usize).len() > 0);
        let order =
            with_units.map(|it| (it.to_vec(), components.on_cycle(it[0] as usize))).collect();
        Some(Self { unit_order: order, ..equations })
    }

    /// Lists the products and the units of the next triangle.
    fn add_terms(&mut self, region: &DenseRegion, category: Category) {
        let grammar = &region.grammar;
        let triangle =
            |it| Some(self.triangles[region.key(it) as usize]).filter(|&it| it != u32::MAX);
        let empty = |it| {
            let index = region.empty_by_key.binary_search_by_key(&region.key(it), |&(key, _)| key);
            index.ok().map(|index| index as u32)
        };
        let (mut products, mut units) = (Vec::new(), Vec::new());
        for (state, labels) in category.endings(grammar) {
            let edges = labels
                .flat_map(|it| grammar.automata().incoming(state).map(move |(_, edge)| (it, edge)));
            for (label, edge) in edges {
                let (left, right) =
                    (triangle(grammar.prefix(edge.from)), triangle(edge.symbol.into()));
                products.extend(left.zip(right).map(|(left, right)| Product {
                    left,
                    right,
                    label,
                }));
                if let (Some(source), empty @ Some(_)) = (left, empty(edge.symbol.into())) {
                    units.push(Unit { source, empty, label });
                }
                let empty = empty(Category::Prefix(edge.from));
                if empty.is_some() || grammar.state_info()[edge.from.index()].is_beginning {
                    units.extend(right.map(|source| Unit { source, empty, label }));
                }
            }
        }
        self.products.push(products);
        self.units.push(units);
    }

    #[inline(always)]
    pub(super) fn tokens(&self) -> usize {
        self.span.len() as usize
    }

    /// Where the row of a length starts in its triangle. Rows are not padded, so the last lanes of a
    /// step may read the next row, and nothing reads what those lanes give.
    #[inline(always)]
    pub(super) fn row(&self, length: usize) -> usize {
        (length - 1) * (2 * self.tokens() + 2 - length) / 2
    }

    #[inline(always)]
    pub(super) fn cells(&self) -> usize {
        self.row(self.tokens() + 1) + LANES
    }

    #[inline(always)]
    pub(super) fn lengths_of(&self, triangle: usize) -> &[bool] {
        &self.has_length[triangle * (self.tokens() + 1)..][..self.tokens() + 1]
    }

    /// The bytes of one set of [`Values`].
    pub(super) fn bytes(&self) -> usize {
        self.lengths.len() * self.cells() * size_of::<f64>()
    }

    /// The value of a node.
    #[inline]
    pub(super) fn value(&self, values: &Values, key: u32, span: Span) -> f64 {
        let row =
            self.triangles[key as usize] as usize * self.cells() + self.row(span.len() as usize);
        values.0[row + (span.start - self.span.start) as usize]
    }
}
