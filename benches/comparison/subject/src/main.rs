//! Spinney as a contestant: `subject [OPTION...] GOAL GRAMMAR INPUT`.
//!
//! | Goal | What is timed | Answer |
//! | --- | --- | --- |
//! | `tokens` | Numbered terminals to verdict, with no lexer | Verdict |
//! | `verdict`, `forest` | Text to that | Verdict |
//! | `count` | Text to forest to count | The count |
//! | `tree` | Text to forest to first tree, and a walk over it | Its nodes, or with `--leaves` its leaves |
//! | `bare-tree` | `Parser::first_tree`, whose tree is walked after the clock stops | As for `tree` |
//! | `best` | Text to the heaviest tree | Its weight |
//! | `fold` | `Forest::best_trees`, on a forest that is parsed already | As above |
//! | `ll1-verdict`, `ll1-tree` | Text to that, by the LL(1) parser | As for `verdict` and `tree` |
//! | `recover` | As for `tree`, with recovery | As for `tree`, or the verdict if there are errors |
//! | `find` | Text to all the sentences within it | Whether it has one |
//! | `load` | The grammar's text to a parser | Verdict |
//!
//! For `tree`, a NUL parts several inputs.
//!
//! `../first-release` builds this file too, so it keeps to the API of that release.

use std::fs;
use std::hint::black_box;

use anyhow::{Context, Result, bail};
use spinney::tree::{Node, Visit};
use spinney::{Engine, GrammarReader, Limits, Notation, ParseError, Parser, Tree, ll1};
use spinney_benches::tokens::Recognizer;
use spinney_cyk::Kernel;

struct Task {
    engine: Engine,
    kernel: Option<Kernel>,
    limits: Limits,
    /// Do the work once before it is timed.
    warm: bool,
    /// Time by the clock on the wall.
    elapsed: bool,
    /// Each line is an input.
    lines: bool,
    with_loading: bool,
    /// A tree's answer is its number of leaves, and not of all its nodes.
    leaves: bool,
    reader: GrammarReader,
    grammar: String,
    input_path: String,
}

fn main() -> Result<()> {
    let (goal, task) = read_arguments()?;
    if goal == "tokens" {
        return task.tokens();
    }
    let text = fs::read_to_string(&task.input_path).context("cannot read the input")?;
    match goal.as_str() {
        "verdict" => task.each(&text, |parser, text| verdict(parser.recognize(text))),
        "forest" => task.each(&text, |parser, text| verdict(parser.parse(text))),
        "count" => task.each(&text, |parser, text| {
            let (_, forest) = verdict(parser.parse(text));
            (forest.as_ref().map_or("0".to_owned(), |it| it.count().to_string()), forest)
        }),
        "tree" => {
            let (parser, texts) = (task.load()?, Vec::from_iter(text.split('\0')));
            let (built, cost) = task.measure(|| {
                let (mut nodes, mut last) = (0, None);
                for text in &texts {
                    let forest = parser.parse(text)?;
                    let tree = forest.first_tree()?;
                    nodes += task.walk(&tree);
                    last = Some((tree, forest));
                }
                anyhow::Ok((nodes, last))
            });
            cost.report(built?.0);
            Ok(())
        }
        #[cfg(not(feature = "first-release"))]
        "bare-tree" => {
            let parser = task.load()?;
            let (tree, cost) = task.measure(|| parser.first_tree(&text));
            cost.report(task.walk(&tree?));
            Ok(())
        }
        "best" => task.each(&text, |parser, text| {
            let (_, forest) = verdict(parser.parse(text));
            let best = forest.as_ref().and_then(|it| it.best_trees().ok()?.next()?.ok());
            (probe::probability(best.as_ref().map_or(0.0, |it| it.0.to_f64())), (best, forest))
        }),
        "fold" => {
            let forest = task.load()?.parse(&text)?;
            let (trees, cost) = task.measure(|| forest.best_trees());
            let (weight, _) = trees?.next().context("the forest has no tree")??;
            cost.report(probe::probability(weight.to_f64()));
            Ok(())
        }
        "ll1-verdict" => {
            let parser = ll1::Parser::new(&task.load()?)?;
            let (result, cost) = task.measure(|| parser.recognize(&text));
            cost.report(verdict(result).0);
            Ok(())
        }
        "ll1-tree" => {
            let parser = ll1::Parser::new(&task.load()?)?;
            let (built, cost) = task.measure(|| parser.parse(&text).map(|it| (task.walk(&it), it)));
            cost.report(built?.0);
            Ok(())
        }
        #[cfg(not(feature = "first-release"))]
        "recover" => {
            let parser = task.load()?;
            let (built, cost) = task.measure(|| {
                let recovery = parser.recover(&text)?;
                let tree = recovery.forest().first_tree()?;
                anyhow::Ok((task.walk(&tree), tree, recovery))
            });
            let (nodes, _, recovery) = built?;
            cost.report(if recovery.errors().is_empty() {
                nodes.to_string()
            } else {
                probe::verdict(false)
            });
            Ok(())
        }
        #[cfg(not(feature = "first-release"))]
        "find" => task.each(&text, |parser, text| {
            let spans = parser.find(text).collect::<Result<Vec<_>, _>>();
            let (_, spans) = verdict(spans.map_err(ParseError::Limit));
            (probe::verdict(spans.as_ref().is_some_and(|it| !it.is_empty())), spans)
        }),
        "load" => {
            let (parser, cost) = task.measure(|| task.load());
            cost.report(verdict(parser?.recognize(&text)).0);
            Ok(())
        }
        other => bail!("unknown goal: {other}"),
    }
}

fn read_arguments() -> Result<(String, Task)> {
    let mut arguments = pico_args::Arguments::from_env();
    let engine = arguments.opt_value_from_fn("--engine", |it| {
        Engine::from_name(it).ok_or("there is no such engine")
    })?;
    let kernel = arguments.opt_value_from_fn("--kernel", |name| {
        Kernel::available()
            .into_iter()
            .find(|it| it.to_string() == name)
            .ok_or("not on this processor")
    })?;
    // The comparison has a timeout of its own.
    let limits = Limits::new().with_steps(u64::MAX);
    #[cfg(not(feature = "first-release"))]
    let limits = match arguments.contains("--portable") {
        true => spinney_common::internal::without_vectors(limits),
        false => limits,
    };
    let cache = arguments.opt_value_from_str("--cache")?.unwrap_or(limits.cache());
    let [warm, elapsed, lines, with_loading] =
        ["--warm", "--elapsed", "--lines", "--with-loading"].map(|it| arguments.contains(it));
    let leaves = arguments.contains("--leaves");
    let start: Option<String> = arguments.opt_value_from_str("--start")?;
    #[cfg(not(feature = "first-release"))]
    let like = arguments.opt_value_from_fn("--like", |name| {
        spinney::Like::ALL.iter().find(|it| it.name() == name).ok_or("there is no such parser")
    })?;
    let (goal, grammar_path): (_, String) =
        (arguments.free_from_str()?, arguments.free_from_str()?);
    let reader = GrammarReader::new(match grammar_path.rsplit('.').next() {
        Some("cfg") => Notation::Cfg,
        Some("abnf") => Notation::Abnf,
        #[cfg(not(feature = "first-release"))]
        Some("g4") => Notation::Antlr,
        _ => Notation::Lark,
    });
    let reader = start.as_deref().into_iter().fold(reader, GrammarReader::with_start);
    #[cfg(not(feature = "first-release"))]
    let reader = like.copied().into_iter().fold(reader, GrammarReader::with_like);
    #[cfg(not(feature = "first-release"))]
    let reader = std::path::Path::new(&grammar_path)
        .parent()
        .into_iter()
        .fold(reader, GrammarReader::with_imports);
    let task = Task {
        engine: engine.unwrap_or_default(),
        kernel,
        limits: limits.with_cache(cache),
        warm,
        elapsed,
        lines,
        with_loading,
        leaves,
        reader,
        grammar: fs::read_to_string(grammar_path).context("cannot read the grammar")?,
        input_path: arguments.free_from_str()?,
    };
    Ok((goal, task))
}

impl Task {
    fn load(&self) -> Result<Parser> {
        let parser = Parser::within(&self.reader.read(&self.grammar)?, self.limits.clone())?;
        Ok(if self.engine == parser.engine() { parser } else { parser.with_engine(self.engine) })
    }

    /// Visits every shaped node, so that no work on the tree is merely put off, and gives the answer.
    fn walk(&self, tree: &Tree<'_>) -> usize {
        let (mut inner, mut leaves) = (0, 0);
        for visit in tree.root().walk() {
            match visit {
                Visit::Enter(node) => inner += visited(node),
                Visit::Leaf(node) => leaves += visited(node),
                Visit::Exit(_) => {}
            }
        }
        if self.leaves { leaves } else { inner + leaves }
    }

    fn measure<T>(&self, work: impl Fn() -> T) -> (T, probe::Cost) {
        if self.warm {
            work();
        }
        if self.elapsed { probe::measure_elapsed(work) } else { probe::measure(work) }
    }

    fn each<'t, Built>(
        &self,
        text: &'t str,
        parse: impl Fn(&Parser, &'t str) -> (String, Built),
    ) -> Result<()> {
        let inputs = if self.lines { text.lines().collect() } else { vec![text] };
        let loaded = (!self.with_loading).then(|| self.load()).transpose()?;
        let (done, cost) = self.measure(|| {
            let parser = loaded.clone().map_or_else(|| self.load(), Ok)?;
            anyhow::Ok((probe::answer_each(&inputs, |text| parse(&parser, text)), parser))
        });
        let ((answers, _), _) = done?;
        cost.report(answers);
        Ok(())
    }

    fn tokens(&self) -> Result<()> {
        let grammar = self.reader.read(&self.grammar)?;
        let terminals: Vec<_> = grammar.terminals().map(|(id, _)| id.into()).collect();
        let numbers = probe::plain::read_numbers(&self.input_path)?;
        let tokens = numbers.iter().flatten().map(|&it| terminals.get(it as usize).copied());
        let tokens: Vec<_> = tokens.collect::<Option<_>>().context("a token is no terminal")?;
        let recognizer = Recognizer::new(&grammar, self.engine, self.kernel, self.limits.clone())?;
        let (accepted, cost) = self.measure(|| recognizer.accepts(&tokens));
        cost.report(probe::verdict(accepted?));
        Ok(())
    }
}

/// One, for a node that the compiler may not leave unmade.
fn visited(node: Node<'_, '_>) -> usize {
    black_box(node);
    1
}

/// A limit that was reached is no verdict, so it ends the program.
fn verdict<T>(result: Result<T, ParseError>) -> (String, Option<T>) {
    if let Err(ParseError::Limit(limit)) = &result {
        eprintln!("{limit}");
        std::process::exit(1);
    }
    (probe::verdict(result.is_ok()), result.ok())
}
