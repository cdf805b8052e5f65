//! From a [`Syntax`](super::Syntax) to alternatives, each with the program that finds its value.

use spinney_common::grammar::{
    Alternative, Expr, GrammarBuilder, Pattern, RuleId, Symbol, TerminalId,
};
use spinney_common::internal::text::Visible;
use spinney_common::{GrammarError, LimitError, Limits};

use super::machine::{Instruction, Operation, Program};
use super::rules::RulesId;
use super::syntax::{Attribute, Term};

/// Instructions for each state of [`Limits::automaton`]: a few for a symbol, and its `map`s.
const INSTRUCTIONS_PER_STATE: usize = 16;

pub(super) struct Compiler<'a> {
    pub(super) builder: &'a mut GrammarBuilder,
    pub(super) owner: RulesId,
    pub(super) limits: &'a Limits,
    /// The name of the rule, for messages.
    pub(super) rule: &'a str,
    /// Every terminal met, with what a line of precedence may call it.
    pub(super) terminals: &'a mut Vec<(String, TerminalId)>,
}

/// One option of a choice. A choice stays a list of them until something encloses it, so that the
/// outermost one gives the rule its alternatives.
struct Fragment {
    expr: Expr,
    program: Program,
    depth: usize,
    attributes: Vec<Attribute>,
}

impl Compiler<'_> {
    pub(super) fn compile(
        &mut self,
        terms: Vec<Term>,
    ) -> Result<Vec<(Alternative, Program)>, GrammarError> {
        let mut operands: Vec<Vec<Fragment>> = Vec::new();
        for term in terms {
            let arity = match term {
                Term::Literal(_) | Term::Pattern { .. } | Term::Rule(..) => 0,
                Term::Sequence(count) | Term::Choice(count) => count,
                Term::Repeat { .. } | Term::Map(_) | Term::Attribute(_) => 1,
            };
            let own = operands.split_off(operands.len() - arity);
            operands.push(self.term(term, own)?);
        }
        Ok(merge(operands).into_iter().map(Fragment::into_alternative).collect())
    }

    fn term(
        &mut self,
        term: Term,
        operands: Vec<Vec<Fragment>>,
    ) -> Result<Vec<Fragment>, GrammarError> {
        let only = match term {
            Term::Literal(text) => self.literal(text)?,
            Term::Pattern { name, regex } => {
                let id = self.builder.terminal(&name, Pattern::regex(&regex));
                self.terminals.push((name, id));
                Fragment::child(id.into(), id.into())
            }
            Term::Rule(owner, id) => self.reference(owner, id)?,
            Term::Sequence(_) => self.sequence(operands)?,
            Term::Repeat { min, max, begin, each } => {
                self.repeat(self.enclose(merge(operands))?, min, max, [begin, each])?
            }
            Term::Choice(_) => return Ok(merge(operands)),
            Term::Map(operation) => return Ok(each_of(operands, |it| it.apply(&operation))),
            Term::Attribute(attribute) => {
                return Ok(each_of(operands, |it| it.attributes.push(attribute.clone())));
            }
        };
        if only.depth > self.limits.nesting() {
            return Err(self.too_large(LimitError::Nesting(self.limits.nesting())));
        }
        Ok(vec![only])
    }

    fn literal(&mut self, text: String) -> Result<Fragment, GrammarError> {
        if text.is_empty() {
            return Err(self.fault("has an empty literal").with_help("write `()` for nothing"));
        }
        let id = self.builder.literal(&text);
        self.terminals.push((text, id));
        Ok(Fragment::child(Expr::Hidden(id), id.into()))
    }

    fn reference(&self, owner: RulesId, id: RuleId) -> Result<Fragment, GrammarError> {
        if owner != self.owner {
            return Err(self.fault("uses a rule from another `Rules`"));
        }
        Ok(Fragment::child(id.into(), id.into()))
    }

    fn sequence(&self, operands: Vec<Vec<Fragment>>) -> Result<Fragment, GrammarError> {
        let (mut exprs, mut program, mut depth) = (Vec::new(), Vec::new(), 0);
        for options in operands {
            let item = self.enclose(options)?;
            exprs.push(item.expr);
            program.extend(item.program);
            depth = depth.max(item.depth);
        }
        Ok(Fragment::new(Expr::Sequence(exprs), program, depth + 1))
    }

    /// The body is written out once for each round that is counted. With no bound, the last loops.
    fn repeat(
        &self,
        mut body: Fragment,
        min: u32,
        max: Option<u32>,
        [begin, each]: [Operation; 2],
    ) -> Result<Fragment, GrammarError> {
        body.program.push(Instruction::Apply(each, 0));
        let round = body.program.len() + 1;
        let rounds = max.unwrap_or(1).max(min) as usize;
        let most = self.limits.automaton().saturating_mul(INSTRUCTIONS_PER_STATE);
        if rounds > 1 && rounds.saturating_mul(round) > most {
            return Err(self.too_large(LimitError::Automaton(self.limits.automaton())));
        }

        let mut program = vec![Instruction::Apply(begin, 0)];
        let back = [Instruction::Split(2), Instruction::Jump(-(round as isize))];
        let again = match (min, max) {
            (_, Some(_)) => &[],
            // The round begins with the split that leaves the loop.
            (0, None) => &back[1..],
            (_, None) => &back[..],
        };
        for done in 0..rounds {
            if done >= min as usize {
                program.push(Instruction::Split(((rounds - done) * round + again.len()) as isize));
            }
            program.extend_from_slice(&body.program);
        }
        program.extend_from_slice(again);
        Ok(Fragment::new(body.expr.repeat(min, max), program, body.depth + 1))
    }

    /// Makes one operand of the options of a choice.
    fn enclose(&self, mut options: Vec<Fragment>) -> Result<Fragment, GrammarError> {
        if options.iter().any(|option| !option.attributes.is_empty()) {
            return Err(self
                .fault("has an `alias`, `weight` or `prec` on a part of an alternative")
                .with_help("put it on the whole alternative, or give the part a rule of its own"));
        }
        let Some(last) = options.pop() else {
            return Ok(Fragment::new(Expr::Choice(Vec::new()), vec![Instruction::Fail], 1));
        };
        if options.is_empty() {
            return Ok(last);
        }
        let depth = options.iter().map(|option| option.depth).fold(last.depth, usize::max);
        let length: usize = options.iter().map(|option| option.program.len() + 2).sum();
        let end = 1 + length + last.program.len();
        // The first jump goes nowhere. It is there because an operand may not begin with a split.
        let (mut exprs, mut program) = (Vec::new(), vec![Instruction::Jump(1)]);
        for option in options {
            exprs.push(option.expr);
            program.push(Instruction::Split(option.program.len() as isize + 2));
            program.extend(option.program);
            program.push(Instruction::Jump((end - program.len()) as isize));
        }
        exprs.push(last.expr);
        program.extend(last.program);
        Ok(Fragment::new(Expr::Choice(exprs), program, depth + 1))
    }

    fn fault(&self, what: &str) -> GrammarError {
        GrammarError::new(format!("the rule `{}` {what}", Visible(self.rule)))
    }

    fn too_large(&self, limit: LimitError) -> GrammarError {
        GrammarError::too_large(&format!("the rule `{}`", Visible(self.rule)), limit)
    }
}

impl Fragment {
    fn new(expr: Expr, program: Program, depth: usize) -> Self {
        Self { expr, program, depth, attributes: Vec::new() }
    }

    fn child(expr: Expr, symbol: Symbol) -> Self {
        Self::new(expr, vec![Instruction::Child(symbol)], 0)
    }

    fn apply(&mut self, operation: &Operation) {
        self.program.push(Instruction::Apply(operation.clone(), self.program.len()));
    }

    fn into_alternative(self) -> (Alternative, Program) {
        let attribute = |alternative: Alternative, attribute| match attribute {
            Attribute::Alias(alias) => alternative.with_alias(&alias),
            Attribute::Weight(weight) => alternative.with_weight(weight),
            Attribute::Precedence(level) => alternative.with_precedence(level),
        };
        (self.attributes.into_iter().fold(Alternative::new(self.expr), attribute), self.program)
    }
}

/// The options of all `choices`. The first list is kept, so a long chain of `or` takes linear time.
fn merge(choices: Vec<Vec<Fragment>>) -> Vec<Fragment> {
    let mut choices = choices.into_iter();
    let mut options = choices.next().unwrap_or_default();
    options.extend(choices.flatten());
    options
}

fn each_of(choices: Vec<Vec<Fragment>>, change: impl FnMut(&mut Fragment)) -> Vec<Fragment> {
    let mut options = merge(choices);
    options.iter_mut().for_each(change);
    options
}
