//! A shift/reduce parser for one rule of operators, which settles its conflicts as Yacc does.
//!
//! The rule has `n`, brackets, `i e`, `i e l e` (if and else), and the operators of a [`Table`].

use std::cmp::Ordering;

use spinney::grammar::Associativity;

/// Levels are indices into `levels`, and the greater binds tighter.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub(crate) levels: Vec<Associativity>,
    pub(crate) operators: Vec<Operator>,
    /// The levels of `i` and `l`.
    pub(crate) conditional: Option<(usize, usize)>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Operator {
    pub(crate) sign: char,
    pub(crate) fixity: Fixity,
    /// The level of its token.
    pub(crate) level: usize,
    /// The level that `%prec` gives its alternative.
    pub(crate) own_level: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// Two operators of a `%nonassoc` level met.
    NonAssociative,
    /// Every `i` had been reduced when an `l` came.
    StrayElse,
}

/// What is on the stack, waiting for an operand.
enum Open {
    Bracket,
    /// The children so far, as printed, and the level of the alternative.
    Node {
        children: String,
        level: usize,
        takes_else: bool,
    },
}

impl Table {
    fn find(&self, sign: char, after_operand: bool) -> Operator {
        let fits =
            |it: &&Operator| it.sign == sign && (it.fixity != Fixity::Prefix) == after_operand;
        *self.operators.iter().find(fits).unwrap()
    }

    fn shifts(&self, alternative: usize, token: usize) -> Result<bool, Failure> {
        match (token.cmp(&alternative), self.levels[token]) {
            (Ordering::Equal, Associativity::None) => Err(Failure::NonAssociative),
            (Ordering::Equal, associativity) => Ok(associativity == Associativity::Right),
            (order, _) => Ok(order.is_gt()),
        }
    }

    /// Whether some operator ends an `i` that could have gone on with an `l`.
    pub(crate) fn cuts_conditionals_short(&self) -> bool {
        let mut after_operand = self.operators.iter().filter(|it| it.fixity != Fixity::Prefix);
        self.conditional.is_some_and(|(then, _)| {
            after_operand.any(|it| self.shifts(then, it.level) != Ok(true))
        })
    }

    /// The tree of `text`, which is a sentence of the rule without its declarations.
    pub(crate) fn parse(&self, text: &str) -> Result<String, Failure> {
        let (mut stack, mut operand) = (Vec::new(), None);
        let node = |children, level| Open::Node { children, level, takes_else: false };
        for sign in text.chars().chain([')']) {
            let Some(mut tree) = operand.take() else {
                match sign {
                    'n' => operand = Some(r#"(e "n")"#.to_owned()),
                    '(' => stack.push(Open::Bracket),
                    'i' => {
                        let level = self.conditional.unwrap().0;
                        stack.push(Open::Node {
                            children: r#""i""#.to_owned(),
                            level,
                            takes_else: true,
                        });
                    }
                    _ => {
                        let it = self.find(sign, false);
                        stack.push(node(format!(r#""{sign}""#), it.own_level.unwrap_or(it.level)));
                    }
                }
                continue;
            };

            while let Some(Open::Node { children, level, takes_else }) = stack.last() {
                let shifts = match sign {
                    ')' => false,
                    'l' => *takes_else && self.shifts(*level, self.conditional.unwrap().1)?,
                    _ => self.shifts(*level, self.find(sign, true).level)?,
                };
                if shifts {
                    break;
                }
                tree = format!("(e {children} {tree})");
                stack.pop();
            }

            match sign {
                ')' if stack.pop().is_none() => return Ok(tree),
                ')' => operand = Some(format!(r#"(e "(" {tree} ")")"#)),
                'l' => match stack.pop() {
                    Some(Open::Node { children, .. }) => {
                        stack.push(node(
                            format!(r#"{children} {tree} "l""#),
                            self.conditional.unwrap().1,
                        ));
                    }
                    _ => return Err(Failure::StrayElse),
                },
                _ => match self.find(sign, true) {
                    Operator { fixity: Fixity::Postfix, .. } => {
                        operand = Some(format!(r#"(e {tree} "{sign}")"#))
                    }
                    it => stack.push(node(
                        format!(r#"{tree} "{sign}""#),
                        it.own_level.unwrap_or(it.level),
                    )),
                },
            }
        }
        unreachable!("the last bracket closes the whole text")
    }
}
