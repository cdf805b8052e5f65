//! What stands between a rule's colon and its semicolon.

use spinney_common::Place;

use super::Parser;
use crate::antlr::characters::{self, CharSet};
use crate::antlr::syntax::{Branch, Command, Node, Options};
use crate::fault::{Result, expected, fault, too_deep};

impl Parser<'_> {
    pub(super) fn branches(&mut self) -> Result<(Vec<Branch>, Vec<Command>)> {
        let mut branches = Vec::new();
        loop {
            let start = self.cursor.offset();
            let groups_right = self.element_options()?;
            let items = self.sequence(0)?;
            let has_label = !self.is_in_lexer_rule && self.eat("#")?;
            let label = has_label.then(|| self.name("a label")).transpose()?;
            branches.push(Branch { items, label, groups_right, place: self.since(start) });
            if !self.eat("|")? {
                break;
            }
        }
        let commands = self.commands()?;
        if let Some(first) = commands.first().filter(|_| branches.len() > 1 || self.at("|")) {
            return Err(fault(&first.name, "a rule with commands can have only one alternative")
                .with_help("put its alternatives in round brackets"));
        }
        Ok((branches, commands))
    }

    /// `-> name, name(argument)`, if that comes next.
    fn commands(&mut self) -> Result<Vec<Command>> {
        let mut commands = Vec::new();
        while self.is_in_lexer_rule && self.eat(if commands.is_empty() { "->" } else { "," })? {
            let (name, mut argument) = (self.name("a command")?, None);
            if self.eat("(")? {
                argument = Some(self.name("a name or a number")?);
                self.expect(")")?;
            }
            commands.push(Command { name, argument });
        }
        Ok(commands)
    }

    /// Takes `<name = value, ...>` if that comes next, and says whether it has `assoc = right`.
    fn element_options(&mut self) -> Result<bool> {
        let mut groups_right = false;
        let mut goes_on = self.eat("<")?;
        while goes_on {
            let name = self.name("an option")?;
            let value = self.eat("=")?.then(|| self.value()).transpose()?;
            match value.filter(|_| name.text() == "assoc") {
                Some(side) if side.text() == "right" => groups_right = true,
                Some(side) if side.text() != "left" => {
                    return Err(expected("`left` or `right`", &side));
                }
                _ => {}
            }
            goes_on = self.eat(",")?;
            if !goes_on {
                self.expect(">")?;
            }
        }
        Ok(groups_right)
    }

    fn sequence(&mut self, depth: usize) -> Result<Vec<Node>> {
        let mut items = Vec::new();
        loop {
            if self.at("{") {
                self.code('{')?;
                self.element_options()?;
            } else if let Some(atom) = self.atom(depth)? {
                items.push(self.repetition(atom)?);
            } else {
                return Ok(items);
            }
        }
    }

    fn repetition(&mut self, body: Node) -> Result<Node> {
        for (mark, min, max) in [("?", 0, Some(1)), ("*", 0, None), ("+", 1, None)] {
            if self.eat(mark)? {
                let is_greedy = !self.eat("?")?;
                return Ok(Node::Repeat { body: Box::new(body), min, max, is_greedy });
            }
        }
        Ok(body)
    }

    /// A single operand, if one comes next, without its label.
    fn atom(&mut self, depth: usize) -> Result<Option<Node>> {
        let start = self.cursor.offset();
        if depth > self.limits.nesting() {
            return Err(too_deep("the rule", &self.since(start), self.limits));
        }
        let atom = if self.eat("(")? {
            return self.group(depth + 1).map(Some);
        } else if self.eat("~")? {
            let left_out =
                self.atom(depth + 1)?.ok_or_else(|| self.unexpected("what to leave out"))?;
            Node::Not(members(left_out, &self.since(start))?, self.since(start))
        } else if self.eat(".")? {
            Node::Not(Vec::new(), self.since(start))
        } else if self.at("'") {
            self.literal_or_range()?
        } else if self.is_in_lexer_rule && self.at("[") {
            Node::Set(self.take(characters::set)?, self.since(start))
        } else if self.word().is_empty() {
            return Ok(None);
        } else {
            let name = self.name("a name")?;
            if self.eat("=")? || self.eat("+=")? {
                let labelled = self.atom(depth + 1)?;
                return labelled
                    .ok_or_else(|| self.unexpected("what the label stands for"))
                    .map(Some);
            } else if !self.is_in_lexer_rule && self.at("[") {
                self.code('[')?;
            }
            Node::Name(name)
        };
        self.element_options().map(|_| Some(atom))
    }

    /// What follows `(`.
    fn group(&mut self, depth: usize) -> Result<Node> {
        if self.block("options")? {
            self.options(&mut Options::default())?;
        }
        while self.named_action()? {}
        self.eat(":")?;
        let mut options = Vec::new();
        while options.is_empty() || self.eat("|")? {
            self.element_options()?;
            options.push(self.sequence(depth)?);
        }
        self.expect(")").map(|()| Node::Group(options))
    }

    fn literal_or_range(&mut self) -> Result<Node> {
        let start = self.cursor.offset();
        let first = self.take(characters::literal)?;
        if !self.eat("..")? {
            return Ok(Node::Literal(first));
        } else if !self.at("'") {
            return Err(self.unexpected("the last character of the range"));
        }
        let last = self.take(characters::literal)?;
        let place = self.since(start);
        let set = CharSet::range(first.only_letter()?, last.only_letter()?, &place)?;
        Ok(Node::Set(set, place))
    }
}

/// The names, strings and sets that a `~` at `place` leaves out.
fn members(node: Node, place: &Place) -> Result<Vec<Node>> {
    let options = if let Node::Group(options) = node { options } else { vec![vec![node]] };
    let member = |option: Vec<Node>| match <[Node; 1]>::try_from(option) {
        Ok([node @ (Node::Name(_) | Node::Literal(_) | Node::Set(..))]) => Ok(node),
        _ => Err(fault(place, "`~` can leave out only single tokens or characters")),
    };
    options.into_iter().map(member).collect()
}
