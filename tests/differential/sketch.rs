//! A grammar as plain data, which the oracle reads and the library is given a copy of.

use std::fmt;

use spinney::grammar::{
    Alternative, Associativity, Expr, GrammarBuilder, Pattern, RuleId, TerminalId,
};
use spinney::{Engine, Grammar, Lexer, Parser};

use crate::inputs::Token;

/// The names of the terminals. A terminal is an index into this.
pub(crate) const TERMINALS: [&str; 3] = ["A", "B", "C"];

/// The first rule is the start.
#[derive(Clone)]
pub(crate) struct Sketch {
    pub(crate) rules: Vec<Rule>,
    /// The levels of precedence, loosest first. The oracle pays them no heed.
    pub(crate) levels: Vec<Associativity>,
    pub(crate) terminal_levels: [Option<usize>; TERMINALS.len()],
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub(crate) priority: i32,
    pub(crate) productions: Vec<Production>,
}

#[derive(Clone, Debug)]
pub(crate) struct Production {
    pub(crate) body: Body,
    pub(crate) alias: Option<&'static str>,
    pub(crate) weight: f64,
    pub(crate) level: Option<usize>,
}

#[derive(Clone, Debug)]
pub(crate) enum Body {
    Terminal(usize),
    Rule(usize),
    Sequence(Vec<Body>),
    Choice(Vec<Body>),
    Repeat(Box<Body>, u32, Option<u32>),
}

impl Production {
    pub(crate) fn new(body: Body) -> Self {
        Self { body, alias: None, weight: 1.0, level: None }
    }
}

impl Sketch {
    pub(crate) fn new(rules: Vec<Rule>) -> Self {
        Self { rules, levels: Vec::new(), terminal_levels: [None; _] }
    }

    /// Its terminals match the letters of the [`Token`]s that hold them.
    pub(crate) fn grammar(&self) -> Grammar {
        let mut builder = Grammar::builder();
        builder.lexer(Lexer::Longest);
        let terminals: Vec<_> = (TERMINALS.iter().enumerate())
            .map(|(index, name)| builder.terminal(name, Pattern::regex(&Token::pattern(index))))
            .collect();
        self.grammar_over(builder, &terminals)
    }

    /// Adds its rules to a builder that has its `terminals`.
    pub(crate) fn grammar_over(
        &self,
        mut builder: GrammarBuilder,
        terminals: &[TerminalId],
    ) -> Grammar {
        let levels: Vec<_> = self.levels.iter().map(|&it| builder.level(it)).collect();
        for (&terminal, level) in terminals.iter().zip(self.terminal_levels) {
            if let Some(level) = level {
                builder.terminal_mut(terminal).set_precedence(levels[level]);
            }
        }
        let rules: Vec<_> =
            (0..self.rules.len()).map(|it| builder.rule(&format!("r{it}"))).collect();
        for (rule, &id) in self.rules.iter().zip(&rules) {
            builder.rule_mut(id).set_priority(rule.priority);
            for production in &rule.productions {
                let body = production.body.expr(terminals, &rules);
                let mut alternative = Alternative::new(body).with_weight(production.weight);
                if let Some(alias) = production.alias {
                    alternative = alternative.with_alias(alias);
                }
                if let Some(level) = production.level {
                    alternative = alternative.with_precedence(levels[level]);
                }
                builder.alternative(id, alternative);
            }
        }
        builder.build().unwrap()
    }

    pub(crate) fn mentions(&self, terminal: usize) -> bool {
        let mut productions = self.rules.iter().flat_map(|rule| &rule.productions);
        productions.any(|production| production.body.mentions(terminal))
    }
}

/// A parser for each engine.
pub(crate) fn parsers(grammar: &Grammar) -> Vec<Parser> {
    let parser = Parser::new(grammar).unwrap();
    Engine::ALL.iter().map(|&engine| parser.clone().with_engine(engine)).collect()
}

impl Body {
    fn mentions(&self, terminal: usize) -> bool {
        match self {
            Self::Terminal(it) => *it == terminal,
            Self::Rule(_) => false,
            Self::Sequence(items) | Self::Choice(items) => {
                items.iter().any(|it| it.mentions(terminal))
            }
            Self::Repeat(body, ..) => body.mentions(terminal),
        }
    }

    fn expr(&self, terminals: &[TerminalId], rules: &[RuleId]) -> Expr {
        let expr = |body: &Self| body.expr(terminals, rules);
        match self {
            Self::Terminal(terminal) => terminals[*terminal].into(),
            Self::Rule(rule) => rules[*rule].into(),
            Self::Sequence(items) => Expr::sequence(items.iter().map(expr)),
            Self::Choice(items) => Expr::choice(items.iter().map(expr)),
            Self::Repeat(body, min, max) => expr(body).repeat(*min, *max),
        }
    }
}

impl fmt::Display for Body {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list = |items: &[Self], between| {
            items.iter().map(Self::to_string).collect::<Vec<_>>().join(between)
        };
        match self {
            Self::Terminal(terminal) => f.write_str(TERMINALS[*terminal]),
            Self::Rule(rule) => write!(f, "r{rule}"),
            Self::Sequence(items) => f.write_str(&list(items, " ")),
            Self::Choice(items) => write!(f, "({})", list(items, " | ")),
            Self::Repeat(body, min, Some(max)) => write!(f, "({body})~{min}..{max}"),
            Self::Repeat(body, 0, None) => write!(f, "({body})*"),
            Self::Repeat(body, 1, None) => write!(f, "({body})+"),
            Self::Repeat(body, min, None) => write!(f, "({body})~{min} ({body})*"),
        }
    }
}

pub(crate) fn directive(associativity: Associativity) -> &'static str {
    match associativity {
        Associativity::Left => "%left",
        Associativity::Right => "%right",
        Associativity::None => "%nonassoc",
    }
}

impl fmt::Debug for Sketch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, rule) in self.rules.iter().enumerate() {
            write!(f, "\nr{index}.{}", rule.priority)?;
            for (index, production) in rule.productions.iter().enumerate() {
                write!(f, "{} {}", if index == 0 { ":" } else { "\n    |" }, production.body)?;
                production.level.map_or(Ok(()), |level| write!(f, " %prec L{level}"))?;
                production.alias.map_or(Ok(()), |alias| write!(f, " -> {alias}"))?;
                if production.weight != 1.0 {
                    write!(f, " // weight {}", production.weight)?;
                }
            }
        }
        for (index, name) in TERMINALS.iter().enumerate() {
            write!(f, "\n{name}: /{}/", Token::pattern(index))?;
        }
        for (level, &associativity) in self.levels.iter().enumerate() {
            write!(f, "\n{} L{level}", directive(associativity))?;
            let mut members =
                TERMINALS.iter().zip(self.terminal_levels).filter(|it| it.1 == Some(level));
            members.try_for_each(|(name, _)| write!(f, " {name}"))?;
        }
        writeln!(f, "\n%lexer longest")
    }
}
