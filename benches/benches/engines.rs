//! Criterion's groups. Every run has one thread and a cold cache, unless its name says otherwise.
//!
//! The `atis` group runs when `SPINNEY_CORPUS` names the folder with its files.

use std::path::Path;
use std::sync::LazyLock;

use criterion::measurement::WallTime;
use criterion::{BatchSize, Bencher, BenchmarkGroup, BenchmarkId, Criterion, SamplingMode};
use spinney::{Engine, Limits, Notation, Parser, ll1};
use spinney_benches::atis::Atis;
use spinney_benches::family::{self, Family};
use spinney_benches::json::{self, Json};
use spinney_benches::tokens::{Recognizer, Splitter};
use spinney_benches::{large, sqlite};
use spinney_cyk::Kernel;

/// CYK is never linear, so it is left out where inputs are long.
const LINEAR_ENGINES: [Engine; 2] = [Engine::Earley, Engine::Derivative];

/// Made when a benchmark first needs it, as that may take a download.
static SQLITE: LazyLock<String> = LazyLock::new(|| {
    sqlite::source(&Path::new(env!("CARGO_TARGET_TMPDIR")).join("sqlite")).unwrap()
});

fn main() {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global().unwrap();
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    for group in [sqlite, json, atis, sum, growth, precedence, kernels, loading] {
        group(&mut criterion);
    }
    criterion.final_summary();
}

fn sqlite(criterion: &mut Criterion) {
    let mut group = group(criterion, "sqlite");
    for engine in LINEAR_ENGINES {
        group.bench_function(BenchmarkId::new("tokens to verdict", engine), |bencher| {
            tokens_to_verdict(bencher, sqlite::GRAMMAR, &SQLITE, engine, None);
        });
        group.bench_function(BenchmarkId::new("verdict", engine), |bencher| {
            cold(bencher, sqlite::GRAMMAR, engine, |parser| parser.recognize(&SQLITE).unwrap());
        });
        group.bench_function(BenchmarkId::new("forest", engine), |bencher| {
            forest(bencher, sqlite::GRAMMAR, &SQLITE, engine);
        });
    }
    group.bench_function("forest/earley, warm", |bencher| {
        let (parser, text) = (Parser::from_lark(sqlite::GRAMMAR).unwrap(), &*SQLITE);
        bencher.iter_batched(|| (), |()| parser.parse(text).unwrap(), BatchSize::PerIteration);
    });
    #[cfg(feature = "tree-sitter")]
    group.bench_function("tree/tree-sitter-c", |bencher| {
        let (mut parser, text) = (tree_sitter::Parser::new(), &*SQLITE);
        parser.set_language(&tree_sitter_c::LANGUAGE.into()).unwrap();
        assert!(!parser.parse(text, None).unwrap().root_node().has_error());
        bencher.iter_batched(|| (), |()| parser.parse(text, None), BatchSize::PerIteration);
    });
}

fn json(criterion: &mut Criterion) {
    let mut group = group(criterion, "json");
    for (bytes, engines) in [(20_000, Engine::ALL), (2_000_000, &LINEAR_ENGINES)] {
        let text = Json::of_size(bytes).text;
        for &engine in engines {
            group.bench_function(BenchmarkId::new(engine.name(), bytes), |bencher| {
                cold(bencher, json::GRAMMAR, engine, |parser| {
                    parser.parse(&text).unwrap().first_tree().unwrap()
                });
            });
        }
        group.bench_function(BenchmarkId::new("LL(1)", bytes), |bencher| {
            bencher.iter_batched_ref(
                || ll1::Parser::new(&Parser::from_lark(json::GRAMMAR).unwrap()).unwrap(),
                |parser| parser.parse(&text).unwrap(),
                BatchSize::PerIteration,
            );
        });
    }
}

fn atis(criterion: &mut Criterion) {
    let Some(folder) = std::env::var_os("SPINNEY_CORPUS") else { return };
    let atis = Atis::read(Path::new(&folder)).unwrap();
    let mut group = group(criterion, "atis");
    for &engine in Engine::ALL {
        group.bench_function(BenchmarkId::new("load and count", engine), |bencher| {
            bencher.iter(|| {
                let parser = Parser::from_cfg(&atis.grammar).unwrap().with_engine(engine);
                for (sentence, trees) in &atis.sentences {
                    let count = parser.parse(sentence).map_or(Some(0), |it| it.count().to_u64());
                    assert_eq!(count, Some(*trees));
                }
            });
        });
    }
}

fn sum(criterion: &mut Criterion) {
    forests(criterion, family::SUM, Engine::ALL, &[50, 100, 200]);
}

fn growth(criterion: &mut Criterion) {
    for family in family::LINEAR.into_iter().chain(family::FAR_AHEAD) {
        forests(criterion, family, &LINEAR_ENGINES, &[10_000, 100_000, 1_000_000]);
    }
}

fn precedence(criterion: &mut Criterion) {
    forests(criterion, family::PRECEDENCE, &LINEAR_ENGINES, &[1_000, 10_000, 100_000]);
}

fn kernels(criterion: &mut Criterion) {
    let mut group = group(criterion, "cyk kernels");
    for family in [family::DENSE_BRACKETS, family::RANDOM_BRACKETS] {
        let text = (family.sentence)(2_000);
        for kernel in Kernel::available() {
            group.bench_function(BenchmarkId::new(family.name, kernel), |bencher| {
                tokens_to_verdict(bencher, family.grammar, &text, Engine::Cyk, Some(kernel));
            });
        }
    }
}

fn loading(criterion: &mut Criterion) {
    let mut group = group(criterion, "loading");
    group.bench_function("c.lark", |it| it.iter(|| Parser::from_lark(sqlite::GRAMMAR).unwrap()));
    for productions in [1_000, 10_000, 100_000] {
        let grammar = large::grammar(productions, 100, Notation::Cfg);
        group.bench_function(BenchmarkId::new("productions", productions), |bencher| {
            bencher.iter(|| Parser::from_cfg(&grammar).unwrap());
        });
    }
}

fn group<'c>(criterion: &'c mut Criterion, name: &str) -> BenchmarkGroup<'c, WallTime> {
    let mut group = criterion.benchmark_group(name);
    group.sampling_mode(SamplingMode::Flat);
    group
}

/// Throughput stays level from one size to the next where growth is linear.
fn forests(criterion: &mut Criterion, family: Family, engines: &[Engine], sizes: &[usize]) {
    let mut group = group(criterion, family.name);
    for &engine in engines {
        for &size in sizes {
            group.throughput(criterion::Throughput::Elements(size as u64));
            group.bench_function(BenchmarkId::new(engine.name(), size), |bencher| {
                forest(bencher, family.grammar, &(family.sentence)(size), engine);
            });
        }
    }
}

fn forest(bencher: &mut Bencher<'_>, grammar: &str, text: &str, engine: Engine) {
    cold(bencher, grammar, engine, |parser| parser.parse(text).unwrap());
}

/// Times `work` on a new parser each time. Loading the grammar and dropping are left out.
fn cold<T>(bencher: &mut Bencher<'_>, grammar: &str, engine: Engine, work: impl Fn(&Parser) -> T) {
    let parser = || Parser::from_lark(grammar).unwrap().with_engine(engine);
    bencher.iter_batched_ref(parser, |parser| work(parser), BatchSize::PerIteration);
}

fn tokens_to_verdict(
    bencher: &mut Bencher<'_>,
    grammar: &str,
    text: &str,
    engine: Engine,
    kernel: Option<Kernel>,
) {
    let grammar = Notation::Lark.read(grammar).unwrap();
    let splitter = Splitter::new(&grammar).unwrap();
    let tokens: Vec<_> = splitter.split(text).map(|it| it.unwrap().into()).collect();
    bencher.iter_batched_ref(
        || Recognizer::new(&grammar, engine, kernel, Limits::new()).unwrap(),
        |recognizer| assert!(recognizer.accepts(&tokens).unwrap()),
        BatchSize::PerIteration,
    );
}
