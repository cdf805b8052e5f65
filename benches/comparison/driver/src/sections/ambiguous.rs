//! Ambiguous grammars, against the other general parsers.

use anyhow::Result;
use num_bigint::BigUint;
use spinney::{Engine, Notation};
use spinney_benches::atis::Atis;
use spinney_benches::family::SUM;

use super::{CAREFUL, PATIENCE};
use crate::contest::{Contest, Entry};
use crate::stage::{Files, General, Stage};

/// The fastest of NLTK's chart parsers on these grammars.
const NLTK: &str = "LeftCornerChartParser";

pub fn sum(stage: &Stage) -> Result<Vec<Contest>> {
    // Each `a` and each `+` has a node, and the tokens themselves are left out of the tree.
    let nodes = |operators: usize| (2 * operators + 1).to_string();

    let mut trees =
        Contest::new("sum-tree", "`E -> E + E | a`, forest and first tree", "operators");
    for operators in [20, 60, 200].map(|it| stage.scaled(it)) {
        let files = sum_files(stage, operators)?;
        trees.enter(operators, &nodes(operators), stage.every_engine("tree", &files[0]));
        trees.enter(operators, "accept", forest_peers(stage, "forest", &files));
    }

    let operators = stage.scaled(1_000);
    let files = stage.family_files(SUM, operators)?;
    let mut long = Contest::new("sum-long", "A long sum, forest and first tree", "operators");
    let engines = [Engine::Earley, Engine::Cyk];
    long.enter(operators, &nodes(operators), engines.map(|it| stage.spinney(it, "tree", &files)));

    let operators = stage.scaled(200);
    let files = stage.family_files(SUM, operators)?;
    let mut counts =
        Contest::new("sum-count", "`E -> E + E | a`, forest and exact count", "operators");
    counts.enter(operators, &catalan(operators), stage.every_engine("count", &files));
    let first = stage.first_release(Engine::Earley, "count", &files);
    counts.enter(operators, &catalan(operators), [first]);

    // Most peers count a forest only by visiting every tree. earlgrey lists too few of them.
    let mut check = Contest::check("sum-peers", "`E -> E + E | a`, the peers' number of trees");
    let counters = forest_peers(stage, "count", &sum_files(stage, 8)?).into_iter();
    check.enter(8, &catalan(8), counters.filter(|entry| entry.name() != "earlgrey"));

    let trees = trees.with_timeout(PATIENCE);
    Ok([trees, long, counts].map(|it| it.with_time(CAREFUL)).into_iter().chain([check]).collect())
}

pub fn general_sum(stage: &Stage) -> Result<Vec<Contest>> {
    let operators = stage.scaled(200);
    let [ours, plain, _] = sum_files(stage, operators)?;
    let mut verdicts = Contest::new("sum-verdict", "`E -> E + E | a`, to verdict", "operators");
    verdicts.enter(operators, "accept", stage.every_engine("verdict", &ours));
    let peers = General::VERDICTS.map(|peer| stage.general(peer, "verdict", &plain));
    verdicts.enter(operators, "accept", peers);

    let mixed = ["a+a+a", "a+a+", "a+aa", "+"];
    let plain = stage.plain_files("sum-mixed", Notation::Lark, SUM.grammar, &mixed)?;
    let mut errors = Contest::check("sum-errors", "`E -> E + E | a`, texts that are no sums");
    let peers = General::VERDICTS.map(|peer| stage.general(peer, "verdict", &plain));
    errors.enter(mixed.len(), "accept,reject,reject,reject", peers);

    Ok(vec![verdicts.with_timeout(PATIENCE), errors])
}

/// A sum for Spinney, for the general peers and for NLTK.
fn sum_files(stage: &Stage, operators: usize) -> Result<[Files; 3]> {
    let (name, text) = (format!("sum-{operators}"), (SUM.sentence)(operators));
    let words = text.replace('+', " + ");
    Ok([
        stage.family_files(SUM, operators)?,
        stage.plain_files(&name, Notation::Lark, SUM.grammar, &[&text])?,
        stage.files(&format!("{name}.cfg"), "E -> E '+' E | 'a'", &words)?,
    ])
}

fn forest_peers(stage: &Stage, goal: &str, [ours, plain, nltk]: &[Files; 3]) -> Vec<Entry> {
    let mut entries = Vec::from(General::FORESTS.map(|peer| stage.general(peer, goal, plain)));
    entries.extend([stage.rustemo(goal, "sum", &ours.input), stage.nltk(NLTK, goal, nltk)]);
    entries
}

pub fn atis(stage: &Stage) -> Result<Vec<Contest>> {
    let Some(folder) = &stage.corpus else { return Ok(Vec::new()) };
    let Atis { grammar, mut sentences } = Atis::read(folder)?;
    sentences.truncate(stage.scaled(sentences.len()));
    let (inputs, trees): (Vec<_>, Vec<_>) = sentences.iter().map(|(it, n)| (&**it, *n)).unzip();
    let files = stage.files("atis.cfg", &grammar, &inputs.join("\n"))?;
    let plain = stage.plain_files("atis", Notation::Cfg, &grammar, &inputs)?;
    let published = trees.iter().map(u64::to_string).collect::<Vec<_>>().join(",");
    let ours = |goal| stage.every_engine(goal, &files).into_iter().map(|it| it.arg("--lines"));
    let with_loading = |entry: Entry| entry.arg("--with-loading");

    let mut counts = Contest::new("atis-count", "ATIS, load and count", "sentences");
    let entries = ours("count").chain([stage.nltk(NLTK, "count", &files)]);
    counts.enter(inputs.len(), &published, entries.map(with_loading));

    let mut forests = Contest::new("atis-forest", "ATIS, to forests", "sentences");
    let verdicts = verdicts(&trees);
    let warm = stage.spinney(Engine::Earley, "forest", &files).arg("--lines").arg("--warm");
    forests.enter(
        inputs.len(),
        &verdicts,
        ours("forest").chain([warm.named("Spinney earley, warm")]),
    );
    let peers = General::FORESTS.map(|peer| stage.general(peer, "forest", &plain));
    forests.enter(inputs.len(), &verdicts, peers);

    Ok(vec![
        counts.with_timeout(120).with_time(CAREFUL),
        forests.with_timeout(4 * PATIENCE).with_time(CAREFUL),
    ])
}

/// The verdicts on sentences that have these numbers of trees.
pub fn verdicts(trees: &[u64]) -> String {
    trees.iter().map(|&trees| probe::verdict(trees > 0)).collect::<Vec<_>>().join(",")
}

pub fn java(stage: &Stage) -> Result<Vec<Contest>> {
    let Some(grammar) = stage.read_corpus("java-chars.lark")? else { return Ok(Vec::new()) };
    let mut contests = Vec::new();
    for length in ["short", "long"] {
        let id = format!("java-{length}");
        let text = stage.read_corpus(&format!("{id}.txt"))?.unwrap_or_default();
        let inputs: Vec<_> = text.lines().take(stage.scaled(text.lines().count())).collect();
        let files = stage.files(&format!("{id}.lark"), &grammar, &inputs.join("\n"))?;
        let plain = stage.plain_files(&id, Notation::Lark, &grammar, &inputs)?;
        let size = inputs.iter().map(|it| it.chars().count()).sum();
        let expected = vec!["accept"; inputs.len()].join(",");

        let title =
            format!("Character-level Java, {} {length} sentences, to forests", inputs.len());
        let mut contest =
            Contest::new(&id, &title, "characters").with_timeout(4 * PATIENCE).with_time(CAREFUL);
        let ours = stage.every_engine("forest", &files);
        contest.enter(size, &expected, ours.into_iter().map(|it| it.arg("--lines")));
        // The grammar has a cycle, on which gearley takes memory without end.
        let peers = [General::Marpa, General::Earlgrey, General::Lark];
        contest.enter(size, &expected, peers.map(|peer| stage.general(peer, "forest", &plain)));
        contests.push(contest);
    }
    Ok(contests)
}

fn catalan(n: usize) -> String {
    (0..n).fold(BigUint::from(1_u8), |before, k| before * (4 * k + 2) / (k + 2)).to_string()
}
