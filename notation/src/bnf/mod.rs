//! BNF as NLTK, textbooks and lecture notes write it.

mod blackboard;
mod habits;
mod outline;
mod quotes;
mod words;

use rustc_hash::FxHashMap;
use spinney_common::grammar::{
    Alternative, Expr, GrammarBuilder, Pattern, Precedence, RuleId, TerminalId,
};
use spinney_common::{Grammar, GrammarError, Lexer, Place, Source};

use super::cursor::Cursor;
use super::directive::{self, Operators};
use super::fault::{Code, Result, WEIGHT_HELP, expected, fault, refuse_undefined, undefined};
use habits::{Body, Written};
use outline::{ARROWS, Outline, Production};
pub(super) use outline::{Head, printed_start};
use words::{Dialect, Word};

/// What a grammar ignores, unless it spells white space itself.
pub(super) const WHITE_SPACE: &str = r"\s+";

/// Reads a grammar whose lexer is `lexer` unless it names another.
pub(super) fn read(source: &Source, lexer: Lexer) -> Result<Grammar> {
    let Outline { productions, directives, printed_start } = Outline::of(source)?;
    let mut builder = Grammar::builder();
    let mut rules = FxHashMap::default();
    let rule_of = |Production { head, start, .. }: &Production<'_>,
                   builder: &mut GrammarBuilder| {
        let id = builder.rule(head.name());
        builder.rule_mut(id).set_place(source.place(*start..start + head.written.len()));
        id
    };
    let ids: Vec<RuleId> = productions
        .iter()
        .map(|it| *rules.entry(it.head.name()).or_insert_with(|| rule_of(it, &mut builder)))
        .collect();

    let mut reader = Reader {
        dialect: Dialect::new(rules, &productions, printed_start.is_some()),
        builder,
        terminals: FxHashMap::default(),
        operators: Operators::new(),
        start: None,
        lexer: None,
        is_formal: false,
        stray_weight: None,
        unknown: Vec::new(),
        bodies: Vec::new(),
    };
    if let Some(name) = printed_start {
        let rule = reader.dialect.rules.get(name.text());
        reader.start = Some(*rule.ok_or_else(|| reader.undefined(name.text(), &name))?);
    }
    directives.into_iter().try_for_each(|line| reader.directive(line))?;
    productions
        .iter()
        .zip(ids)
        .try_for_each(|(production, id)| reader.production(production, id))?;
    habits::refuse(source, &reader.dialect, &reader.bodies)?;
    reader.finish(lexer)
}

struct Reader<'a> {
    dialect: Dialect<'a>,
    builder: GrammarBuilder,
    terminals: FxHashMap<&'a str, TerminalId>,
    operators: Operators<&'a str>,
    start: Option<RuleId>,
    lexer: Option<Lexer>,
    /// Whether the grammar has a quote or a weight. If so, a bare `[x]` is no terminal.
    is_formal: bool,
    /// The first bare word in square brackets that stands or reads like a weight.
    stray_weight: Option<Place>,
    /// The uses of names in angle brackets that have no rule.
    unknown: Vec<(&'a str, Place)>,
    /// The words of each production.
    bodies: Vec<Body<'a>>,
}

/// An alternative that is being read.
#[derive(Default)]
struct PartialAlternative {
    symbols: Vec<Expr>,
    weight: Option<f64>,
    precedence: Option<Precedence>,
    /// From its first word to its last, if it has any.
    span: Option<(usize, usize)>,
}

impl<'a> Reader<'a> {
    fn directive(&mut self, mut line: Cursor<'a>) -> Result<()> {
        let start = line.offset();
        line.take_char();
        line.take_blanks();
        let name = line.take_while(char::is_alphanumeric);
        let place = line.since(start);
        match name {
            "start" => {
                let rule = self.start_rule(&mut line)?;
                directive::set_once(&mut self.start, rule, &place)?;
            }
            "lexer" => {
                let lexer = directive::lexer(&self.operand(&mut line)?.1)?;
                directive::set_once(&mut self.lexer, lexer, &place)?;
            }
            _ => {
                let associativity = directive::associativity(place.text())
                    .ok_or_else(|| directive::unknown(&place, &["%start"]))?;
                let level = self.builder.level(associativity);
                loop {
                    let (operator, place) = self.operator(&mut line)?;
                    self.operators.declare(operator, level, place)?;
                    if self.dialect.operand(&mut { line })?.is_none() {
                        break;
                    }
                }
            }
        }
        match self.operand(&mut line)? {
            (Word::Newline, _) => Ok(()),
            (_, place) => Err(expected("the end of the line", &place)),
        }
    }

    fn start_rule(&self, line: &mut Cursor<'a>) -> Result<RuleId> {
        match self.operand(line)? {
            (Word::Rule(id), _) => Ok(id),
            (Word::Bare(name) | Word::Undefined(name), place) => {
                self.dialect.rules.get(name).copied().ok_or_else(|| self.undefined(name, &place))
            }
            (_, place) => Err(expected("the name of the start rule", &place)),
        }
    }

    /// The next word of a directive. The end of its line has an empty place.
    fn operand(&self, line: &mut Cursor<'a>) -> Result<(Word<'a>, Place)> {
        let end = line.offset();
        Ok(match self.dialect.operand(line)? {
            None | Some((Word::Newline, _)) => (Word::Newline, line.source().place(end..end)),
            Some((word, start)) => (word, line.since(start)),
        })
    }

    fn operator(&self, line: &mut Cursor<'a>) -> Result<(&'a str, Place)> {
        match self.operand(line)? {
            (Word::Bare(text) | Word::Quoted(text) | Word::Undefined(text), place) => {
                Ok((text, place))
            }
            (Word::Rule(_), place) => Err(directive::rule_as_operator(&place)),
            (_, place) => Err(expected("a terminal or a name", &place)),
        }
    }

    fn production(&mut self, production: &Production<'a>, rule: RuleId) -> Result<()> {
        let mut body = production.body;
        let mut partial = PartialAlternative::default();
        // An alternative with no words is placed just after the arrow or bar before it.
        let mut opening = body.offset();
        let (mut previous, mut written) = (Word::Bar, Vec::new());
        while let Some((word, start)) = self.dialect.next(&mut body)? {
            if !matches!(word, Word::Newline | Word::Continuation) {
                written.push(Written { word, start, end: body.offset() });
            }
            match word {
                Word::Newline => {
                    check_continuation(body, production.indent, previous)?;
                    continue;
                }
                Word::Continuation => {}
                Word::Bar => {
                    self.add(rule, std::mem::take(&mut partial), body.source(), opening);
                    opening = body.offset();
                }
                _ => self.extend(&mut partial, word, start, &mut body)?,
            }
            previous = word;
        }
        self.add(rule, partial, body.source(), opening);
        self.bodies.push((rule, written));
        Ok(())
    }

    /// Adds the word that lies from `start` to `body` to an alternative.
    fn extend(
        &mut self,
        partial: &mut PartialAlternative,
        word: Word<'a>,
        start: usize,
        body: &mut Cursor<'a>,
    ) -> Result<()> {
        self.is_formal |= matches!(word, Word::Quoted(_) | Word::Weight(_));
        match word {
            Word::Weight(weight) if partial.weight.is_none() => partial.weight = Some(weight),
            Word::Prec if partial.precedence.is_none() => {
                let (operator, place) = self.operator(body)?;
                partial.precedence = Some(self.operators.prec(&operator, &place)?);
            }
            _ if partial.weight.is_some() || partial.precedence.is_some() => {
                return Err(expected("`|` or the next rule", &body.since(start))
                    .with_help("a weight or `%prec` ends its alternative"));
            }
            Word::Rule(id) => partial.symbols.push(id.into()),
            Word::Undefined(name) => self.unknown.push((name, body.since(start))),
            Word::Quoted("") | Word::Bare("ε" | "ϵ") => {}
            Word::Quoted(text) => partial.symbols.push(self.terminal(text, start, body).into()),
            Word::Bare(text) => {
                self.note_stray_weight(text, start, *body);
                partial.symbols.push(self.terminal(text, start, body).into());
            }
            Word::Weight(_) | Word::Prec | Word::Bar | Word::Continuation | Word::Newline => {}
        }
        partial.span = Some((partial.span.map_or(start, |(first, _)| first), body.offset()));
        Ok(())
    }

    fn add(&mut self, rule: RuleId, partial: PartialAlternative, source: &Source, opening: usize) {
        let (start, end) = partial.span.unwrap_or((opening, opening));
        let mut alternative = Alternative::new(Expr::Sequence(partial.symbols))
            .with_weight(partial.weight.unwrap_or(1.0))
            .with_place(source.place(start..end));
        if let Some(level) = partial.precedence {
            alternative = alternative.with_precedence(level);
        }
        self.builder.alternative(rule, alternative);
    }

    fn terminal(&mut self, text: &'a str, start: usize, after: &Cursor<'a>) -> TerminalId {
        *self.terminals.entry(text).or_insert_with(|| {
            let text = if self.dialect.is_printed { quotes::unescape(text) } else { text.into() };
            let id = self.builder.literal(&text);
            self.builder.terminal_mut(id).set_place(after.since(start));
            id
        })
    }

    fn note_stray_weight(&mut self, text: &str, start: usize, after: Cursor<'a>) {
        let Some(inner) = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) else {
            return;
        };
        let next = self.dialect.next(&mut { after });
        let is_last = matches!(next, Ok(None | Some((Word::Bar | Word::Newline, _))));
        if !inner.is_empty() && (is_last || words::looks_numeric(inner)) {
            self.stray_weight.get_or_insert_with(|| after.since(start));
        }
    }

    fn undefined(&self, name: &str, place: &Place) -> GrammarError {
        undefined("rule", name, place, self.dialect.rules.keys().copied())
    }

    fn finish(mut self, default_lexer: Lexer) -> Result<Grammar> {
        refuse_undefined(self.unknown.iter().cloned(), |name, place| self.undefined(name, &place))?;
        if let Some(place) = self.stray_weight.filter(|_| self.is_formal) {
            return Err(fault(&place, format!("{} is no weight", Code(place.text())))
                .with_help(WEIGHT_HELP));
        }
        for operator in self.operators.into_listed() {
            match self.terminals.get(operator.key) {
                Some(&id) => _ = self.builder.terminal_mut(id).set_precedence(operator.level),
                None => operator.check_level_name(self.terminals.keys().copied())?,
            }
        }
        let lexer = self.lexer.unwrap_or(default_lexer);
        let spells_space = self.terminals.keys().any(|text| text.contains(char::is_whitespace));
        if lexer != Lexer::Words && !spells_space {
            let space = self.builder.terminal("white space", Pattern::regex(WHITE_SPACE));
            self.builder.terminal_mut(space).set_ignored(true);
        }
        if let Some(start) = self.start {
            self.builder.start(start);
        }
        self.builder.lexer(lexer);
        self.builder.build()
    }
}

/// Refuses a `line` within a body that is more likely a rule whose arrow is wrong. `indent` is that
/// of the head, and `previous` the last word before the line.
fn check_continuation(mut line: Cursor<'_>, indent: usize, previous: Word<'_>) -> Result<()> {
    const NEARLY_ARROWS: [&str; 9] = ["=", ":", ":=", "::", "=>", "-->", "⇒", "⟶", "–>"];
    let is_indented = line.take_blanks().len() > indent;
    if matches!(line.peek(), None | Some('\n' | '#' | '|')) || previous == Word::Continuation {
        return Ok(());
    }
    let mut words = line.line().split_whitespace().skip(1);
    let (second, third) = (words.next().unwrap_or(""), words.next().unwrap_or(""));
    let is_awaited = previous == Word::Bar && !NEARLY_ARROWS.contains(&second);
    if (is_indented || is_awaited) && !ARROWS.contains(&second) && !ARROWS.contains(&third) {
        return Ok(());
    }
    let error = outline::no_head(line);
    Err(match error.help() {
        Some(_) => error,
        None => error.with_help("a line that continues a rule is indented, or begins with `|`"),
    })
}
