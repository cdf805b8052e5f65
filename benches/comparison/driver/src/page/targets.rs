//! The project's targets, beside what was measured.

use super::tables::markdown;
use super::units::figure;
use crate::results::{Results, Row};

use Bound::{AtLeast, AtMost};

const EARLEY: &str = "Spinney earley";
const CYK: &str = "Spinney cyk";
const DERIVATIVE: &str = "Spinney derivative";

/// What linear growth may cost at ten times the size, with the slower caches that a larger input
/// falls into. Cubic growth has the same allowance.
const TENFOLD: f64 = 12.0;

#[derive(Clone, Copy)]
enum Bound {
    AtMost(f64),
    AtLeast(f64),
}

struct Targets<'a> {
    results: &'a Results,
    rows: Vec<[String; 5]>,
}

pub fn table(results: &Results) -> String {
    let mut targets = Targets { results, rows: Vec::new() };
    targets.files();
    targets.ambiguity();
    targets.parallelism();
    targets.growth();
    markdown(["Work", "Figure", "Target", "Measured", "Holds"], 2, targets.rows)
}

impl Targets<'_> {
    fn files(&mut self) {
        for (work, id, peer, bound) in [
            ("SQLite, tokens to verdict", "c-tokens", "Bison", 0.8),
            ("SQLite, text to verdict", "c-verdict", "flex and Bison", 0.8),
            ("SQLite, text to forest", "c-forest", "tree-sitter-c", 0.35),
            ("20 MB of JSON, text to tree", "json-tree", "serde_json::Value", 2.0),
        ] {
            self.ratio(work, id, [EARLEY, peer], AtMost(bound));
        }
        let row = self.results.table("c-forest").and_then(|table| table.row(EARLEY));
        let density = row.and_then(|row| Some(row.bytes()? / row.size as f64));
        self.add("SQLite, text to forest", "Peak bytes a token, earley", AtMost(150.0), density);
        self.ratio("SQLite, text to forest", "c-forest", [DERIVATIVE, EARLEY], AtMost(8.0));
        self.ratio("JSON, text to forest", "json-forest", [DERIVATIVE, EARLEY], AtMost(8.0));
        let bison = "Bison, to generate its parser";
        self.ratio("Loading `c.lark`", "loading-c", [bison, EARLEY], AtLeast(20.0));
    }

    fn ambiguity(&mut self) {
        for engine in [EARLEY, CYK, DERIVATIVE] {
            self.lead("`E -> E + E | a`, 200 operators, forest", "sum-forest", engine, 10.0);
        }
        for (engine, bound) in [(EARLEY, 200.0), (CYK, 50.0), (DERIVATIVE, 50.0)] {
            self.lead("ATIS, load and count", "atis-count", engine, bound);
        }
        self.lead("Character-level Java, forest", "java-long", EARLEY, 10.0);
    }

    fn parallelism(&mut self) {
        for input in ["dense", "random"] {
            let (work, id) = (format!("2,000 brackets, {input}"), format!("cyk-{input}-2000"));
            self.lead(&work, &id, CYK, 50.0);
            self.ratio(&work, &id, ["Spinney cyk, portable kernel", CYK], AtLeast(2.0));
            self.ratio(&work, &id, [CYK, "Spinney cyk, two threads"], AtLeast(1.5));
        }
        for (work, id) in
            [("`--lines`, JSON", "lines-json-records"), ("`--lines`, ATIS", "lines-atis-sentences")]
        {
            self.ratio(work, id, ["one thread", "two threads"], AtLeast(1.7));
        }
    }

    fn growth(&mut self) {
        for (work, id, bound) in [
            ("JSON and C", "growth-files", TENFOLD),
            ("Lists and nesting", "growth-shapes", TENFOLD),
            ("Far-reaching terminals", "growth-lexer", TENFOLD),
            ("100,000 operators with precedence", "growth-precedence", TENFOLD),
            ("Loading 100,000 productions", "loading-growth", TENFOLD),
            ("`S -> S S S | S S | b`", "growth-cubic", 100.0 * TENFOLD),
        ] {
            let series = self.results.table(id).and_then(|table| {
                table.largest().map(|row| table.growth(&row.name)).collect::<Option<Vec<_>>>()
            });
            let factors = series.iter().flatten().flat_map(|growth| {
                let name = &growth.largest.name;
                [(growth.time, "time", name), (growth.memory, "memory", name)]
            });
            let worst = factors.max_by(|a, b| a.0.total_cmp(&b.0));
            let place = worst.map(|(_, cost, name)| format!(" ({cost} of {name})"));
            let what = format!("Worst growth at ten times the size{}", place.unwrap_or_default());
            self.add(work, &what, AtMost(bound), worst.map(|it| it.0));
        }
        for ours in [EARLEY, "Spinney earley, cache of 1 MiB"] {
            self.ratio("New states for ever", "cache", [ours, "textbook Earley"], AtMost(1.0));
        }
    }

    /// How many times faster `engine` is than the fastest peer.
    fn lead(&mut self, work: &str, id: &str, engine: &str, bound: f64) {
        let peer = self.results.table(id).and_then(|table| table.best_peer(Row::seconds));
        let peer = peer.map_or("the fastest peer", |(row, _)| &row.name);
        self.ratio(work, id, [peer, engine], AtLeast(bound));
    }

    /// The time of one row over that of another.
    fn ratio(&mut self, work: &str, id: &str, [over, under]: [&str; 2], bound: Bound) {
        let seconds = |name| self.results.table(id)?.row(name)?.seconds();
        let ratio = seconds(over).zip(seconds(under)).map(|(over, under)| over / under);
        self.add(work, &format!("{over} ÷ {under}").replace("Spinney ", ""), bound, ratio);
    }

    fn add(&mut self, work: &str, what: &str, bound: Bound, measured: Option<f64>) {
        let (target, holds) = match bound {
            AtMost(most) => (format!("≤ {most}"), measured.map(|it| it <= most)),
            AtLeast(least) => (format!("≥ {least}"), measured.map(|it| it >= least)),
        };
        let holds = holds.map_or("no figure", |holds| if holds { "yes" } else { "**no**" });
        let measured = measured.map(figure).unwrap_or_default();
        self.rows.push([work.to_owned(), what.to_owned(), target, measured, holds.to_owned()]);
    }
}
