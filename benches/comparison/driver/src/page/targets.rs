//! The project's targets, beside what was measured.

use super::tables::markdown;
use super::units::{figure, whole};
use crate::results::{Results, Row, Table, median};

use Bound::{AtLeast, AtMost};

const EARLEY: &str = "Spinney earley";
const CYK: &str = "Spinney cyk";
const DERIVATIVE: &str = "Spinney derivative";
const SHIM: &str = "`spinney.lark`";
const NATIVE: &str = "`spinney.Parser`";
const FIRST_RELEASE: &str = "first release, earley";

/// What linear growth may cost at ten times the size, with the slower caches that a larger input
/// falls into. Cubic growth has the same allowance.
const TENFOLD: f64 = 12.0;

/// What "never slower" allows for noise.
const NO_SLOWER: f64 = 1.05;

#[derive(Clone, Copy)]
enum Bound {
    AtMost(f64),
    AtLeast(f64),
}

struct Targets<'a> {
    results: &'a Results,
    rows: Vec<[String; 5]>,
}

/// A target is left out if its table, or a contestant that it names, has not been run.
pub fn table(results: &Results) -> String {
    let mut targets = Targets { results, rows: Vec::new() };
    targets.files();
    targets.ambiguity();
    targets.parallelism();
    targets.growth();
    targets.release();
    targets.lark();
    targets.antlr();
    targets.recovery();
    targets.python();
    markdown(&["Work", "Figure", "Target", "Measured", "Holds"], 2, targets.rows)
}

impl<'a> Targets<'a> {
    fn files(&mut self) {
        self.ratio("SQLite, tokens to verdict", "c-tokens", [EARLEY, "Bison"], AtMost(0.8));
        self.ratio("SQLite, text to verdict", "c-verdict", [EARLEY, "flex and Bison"], AtMost(0.8));
        let work = "SQLite, text to tree";
        self.ratio(work, "c-tree", [EARLEY, "flex and Bison, verdict"], AtMost(2.0));
        if let Some(row) = self.row("c-tree", EARLEY) {
            let density = row.bytes().map(|bytes| bytes / row.size as f64);
            self.add(work, "Peak bytes a token, earley", AtMost(40.0), density);
        }

        let (work, value) = ("20 MB of JSON, text to tree", "serde_json");
        self.ratio(work, "json-tree", [EARLEY, value], AtMost(1.0));
        if let Some((ours, peer)) = self.row("json-tree", EARLEY).zip(self.row("json-tree", value))
        {
            let ratio = ours.bytes().zip(peer.bytes()).map(|(ours, peer)| ours / peer);
            self.add(work, &format!("Peak memory, earley ÷ {value}"), AtMost(1.0), ratio);
        }
        let work = "20 MB of JSON, text to verdict";
        self.ratio(work, "json-verdict", [EARLEY, "serde_json"], AtMost(2.0));

        let work = "600 kB of TOML, text to tree";
        self.ratio(work, "toml-tree", [EARLEY, "Spinney earley, verdict"], AtMost(4.0));
        let bison = "Bison, to generate its parser";
        self.ratio("Loading `c.lark`", "loading-c", [bison, EARLEY], AtLeast(20.0));
    }

    fn ambiguity(&mut self) {
        for engine in [EARLEY, CYK] {
            let work = "Sum of 200 operators, forest and first tree";
            self.ratio(work, "sum-tree", ["gearley", engine], AtLeast(40.0));
        }
        for engine in [EARLEY, CYK] {
            self.megabytes(
                "Sum of 1,000 operators, forest and first tree",
                "sum-long",
                engine,
                200.0,
            );
        }
        let work = "Sum of 200 operators, exact count";
        self.ratio(work, "sum-count", [FIRST_RELEASE, EARLEY], AtLeast(10.0));
        self.ratio("2,000 dense brackets, verdict", "cyk-dense-2000", [EARLEY, CYK], AtMost(10.0));

        let work = "Treebank, one sentence of 40 tags, best tree";
        self.ratio(work, "treebank-one", [FIRST_RELEASE, EARLEY], AtLeast(50.0));
        let work = "Treebank, every sentence of 40 tags, best tree";
        self.ratio(work, "treebank-long", [EARLEY, "Viterbi CKY"], AtMost(1.0));
        self.megabytes(work, "treebank-long", EARLEY, 200.0);

        self.ratio("ATIS, to forests", "atis-forest", [EARLEY, "gearley"], AtMost(0.5));
        for (engine, bound) in [(EARLEY, 200.0), (CYK, 50.0), (DERIVATIVE, 50.0)] {
            let rows = ["NLTK LeftCornerChartParser", engine];
            self.ratio("ATIS, load and count", "atis-count", rows, AtLeast(bound));
        }
        self.lead("Character-level Java, forest", "java-long", EARLEY, 10.0);
    }

    fn parallelism(&mut self) {
        let (work, id) = ("Treebank, the fold alone", "treebank-fold");
        self.ratio(work, id, ["portable code", "vectors"], AtLeast(2.0));
        self.ratio(work, id, ["vectors", "vectors, two threads"], AtLeast(1.6));
        for (work, id) in
            [("`--lines`, JSON", "lines-json-records"), ("`--lines`, ATIS", "lines-atis-sentences")]
        {
            self.ratio(work, id, ["one thread", "two threads"], AtLeast(1.7));
        }
        for input in ["dense", "random"] {
            for tokens in [2_000, 12_000] {
                let work = format!("{} {input} brackets, verdict", whole(tokens));
                let id = format!("cyk-{input}-{tokens}");
                self.lead(&work, &id, CYK, 50.0);
                let rows = self.results.table(&id).into_iter().flat_map(Table::largest);
                let narrower = rows.filter(|row| row.name.ends_with(" kernel"));
                let timed = narrower.filter_map(|row| Some((row, row.seconds()?)));
                if let Some((fastest, _)) = timed.min_by(|a, b| a.1.total_cmp(&b.1)) {
                    self.ratio(&work, &id, [CYK, &fastest.name], AtMost(NO_SLOWER));
                }
                self.ratio(&work, &id, ["Spinney cyk, two threads", CYK], AtMost(NO_SLOWER));
            }
        }
    }

    fn release(&mut self) {
        for (id, bound) in
            [("release-cyk", 1.2), ("release-derivative", 1.5), ("release-dense", 3.0)]
        {
            self.worst_pair(id, "today ÷ first release", bound);
        }
    }

    fn recovery(&mut self) {
        let (work, id) = ("SQLite, text to tree", "recovery-sqlite");
        self.ratio(work, id, ["recovery, no slip", "plain parse"], AtMost(1.1));
        self.ratio(work, id, ["recovery, 100 slips", "recovery, no slip"], AtMost(3.0));
    }

    fn python(&mut self) {
        for input in ["json", "library", "short"] {
            for (algorithm, ours, bound) in
                [("lalr", SHIM, 5.0), ("lalr", NATIVE, 40.0), ("earley", SHIM, 100.0)]
            {
                let id = format!("python-{algorithm}-{input}");
                let Some(table) = self.results.table(&id) else { continue };
                self.lead(&table.title, &id, ours, bound);
            }
        }
        self.lead("Making a parser of Python", "python-loading", SHIM, 10.0);
        self.lead("Treebank, from Python", "treebank-python", NATIVE, 1000.0);
    }

    fn lark(&mut self) {
        self.worst_pair("lark-default", "it ÷ the default", 1.3);
        let work = "Python's standard library, text to trees";
        self.ratio(work, "lark-python", ["Lark", EARLEY], AtLeast(40.0));
        for id in ["lark-projects", "lark-projects-warm"] {
            let Some(table) = self.results.table(id) else { continue };
            let total = |side: usize| {
                table.pairs().iter().map(|it| it[side].seconds()).sum::<Option<f64>>()
            };
            let ratio = total(1).zip(total(0)).map(|(lark, ours)| lark / ours);
            self.add(&table.title, "Lark Earley ÷ it, over all projects", AtLeast(200.0), ratio);
        }
    }

    fn antlr(&mut self) {
        for (name, bound) in [("json5", 1.5), ("xml", 1.5), ("sqlite", 10.0), ("java8", 100.0)] {
            let id = format!("antlr-{name}");
            let Some(table) = self.results.table(&id) else { continue };
            self.lead(&table.title, &id, "Spinney earley, warm", bound);
        }
        self.worst_by(
            "antlr-growth",
            "its time a byte ÷ the original's",
            TENFOLD / 10.0,
            |a, b| Some(a.over(b)? * b.size as f64 / a.size as f64),
        );
        for id in ["antlr-loading", "antlr-loading-further"] {
            self.worst_pair(id, "earley ÷ ANTLR's tool", 0.1);
        }
        if let Some(table) = self.results.table("antlr-loading-further") {
            let ratios = table.pairs().iter().map(|[ours, tool]| ours.over(tool));
            let middle = ratios.collect::<Option<_>>().and_then(median);
            self.add(&table.title, "Median of earley ÷ ANTLR's tool", AtMost(0.1), middle);
        }
    }

    /// In a table of pairs: the first row over the second.
    fn worst_pair(&mut self, id: &str, what: &str, most: f64) {
        self.worst_by(id, what, most, Row::over);
    }

    fn worst_by(&mut self, id: &str, what: &str, most: f64, ratio: fn(&Row, &Row) -> Option<f64>) {
        let Some(table) = self.results.table(id) else { return };
        let ratios = table.pairs().iter().map(|[ours, other]| Some((ratio(ours, other)?, ours)));
        let ratios = ratios.collect::<Option<Vec<_>>>();
        let worst = ratios.into_iter().flatten().max_by(|a, b| a.0.total_cmp(&b.0));
        let place = worst.map(|(_, row)| format!(" ({})", row.name)).unwrap_or_default();
        self.add(
            &table.title,
            &format!("Worst of {what}{place}"),
            AtMost(most),
            worst.map(|it| it.0),
        );
    }

    fn growth(&mut self) {
        for (work, id, bound) in [
            ("JSON and C", "growth-files", TENFOLD),
            ("Lists and nesting", "growth-shapes", TENFOLD),
            ("Noise and search", "recovery-growth", TENFOLD),
            ("Far-reaching terminals", "growth-lexer", TENFOLD),
            ("100,000 operators with precedence", "growth-precedence", TENFOLD),
            ("Loading 100,000 productions", "loading-growth", TENFOLD),
            ("`S -> S S S | S S | b`", "growth-cubic", 100.0 * TENFOLD),
        ] {
            let Some(table) = self.results.table(id) else { continue };
            let series: Option<Vec<_>> =
                table.largest().map(|row| table.growth(&row.name)).collect();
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
        if let Some((peer, _)) = peer {
            self.ratio(work, id, [&peer.name, engine], AtLeast(bound));
        }
    }

    /// The time of one row over that of another.
    fn ratio(&mut self, work: &str, id: &str, [over, under]: [&str; 2], bound: Bound) {
        if let Some((above, below)) = self.row(id, over).zip(self.row(id, under)) {
            let what = format!("{over} ÷ {under}").replace("Spinney ", "");
            self.add(work, &what, bound, above.over(below));
        }
    }

    fn megabytes(&mut self, work: &str, id: &str, name: &str, most: f64) {
        if let Some(row) = self.row(id, name) {
            let what = format!("Peak megabytes, {name}").replace("Spinney ", "");
            self.add(work, &what, AtMost(most), row.bytes().map(|it| it / 1e6));
        }
    }

    fn row(&self, id: &str, name: &str) -> Option<&'a Row> {
        self.results.table(id)?.row(name)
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
