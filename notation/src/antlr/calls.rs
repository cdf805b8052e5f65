//! How lexer rules use one another.

use rustc_hash::FxHashMap;
use spinney_common::Place;
use spinney_common::internal::store::{Components, Lists};

use super::syntax::{File, Node, Rule, is_token_name};
use crate::fault::{Code, Result, fault, refuse_undefined, undefined};

/// The lexer rules, fragments too, by their indices.
pub(super) struct Calls<'a> {
    pub(super) rules: Vec<&'a Rule>,
    indices: FxHashMap<&'a str, usize>,
    /// The rules that use each other, each group after those that it uses.
    pub(super) groups: Components,
    pub(super) is_nullable: Vec<bool>,
}

impl<'a> Calls<'a> {
    /// Refuses a name that is not defined, and a rule that begins with itself.
    pub(super) fn new(file: &'a File) -> Result<Self> {
        let rules = Vec::from_iter(file.lexer_rules());
        let indices = FxHashMap::from_iter(rules.iter().map(|it| it.name.text()).zip(0..));
        let uses = rules.iter().flat_map(|rule| rule.uses()).map(|it| (it.text(), it));
        let unknown = uses.filter(|(name, _)| *name != "EOF" && !indices.contains_key(name));
        refuse_undefined(unknown, |name, place| match is_token_name(name) {
            true => undefined("lexer rule", name, place, indices.keys().copied()),
            false => {
                fault(place, format!("a lexer rule cannot use the parser rule {}", Code(name)))
            }
        })?;
        let used =
            |rule: usize| rules[rule].uses().filter_map(|it| indices.get(it.text()).copied());
        let groups = Components::of(rules.len(), used);
        let mut calls = Self { is_nullable: vec![false; rules.len()], rules, indices, groups };
        calls.refuse_left_recursion().map(|()| calls)
    }

    /// The rule with a name, unless that is `EOF`.
    pub(super) fn index(&self, name: &Place) -> Option<usize> {
        self.indices.get(name.text()).copied()
    }

    fn refuse_left_recursion(&mut self) -> Result<()> {
        for members in self.groups.iter() {
            let is_new = |this: &Self, rule: usize| {
                !this.is_nullable[rule] && this.begin(rule, &mut Vec::new())
            };
            while let Some(rule) =
                members.iter().map(|&it| it as usize).find(|&it| is_new(self, it))
            {
                self.is_nullable[rule] = true;
            }
        }
        let mut firsts = Lists::default();
        for rule in 0..self.rules.len() {
            let mut found = Vec::new();
            self.begin(rule, &mut found);
            firsts.push(found);
        }
        let cycles = Components::of(self.rules.len(), |rule| firsts.get(rule).iter().copied());
        match (0..self.rules.len())
            .find(|&rule| cycles.on_cycle(rule))
            .map(|it| &self.rules[it].name)
        {
            None => Ok(()),
            Some(name) => Err(fault(
                name,
                format!("the lexer rule {} can begin with itself", Code(name.text())),
            )
            .with_help("use a loop, or make it a parser rule")),
        }
    }

    /// Adds the rules that a rule can begin with to `firsts`, and says whether it can be empty.
    fn begin(&self, rule: usize, firsts: &mut Vec<usize>) -> bool {
        self.begin_any(self.rules[rule].branches.iter().map(|it| &it.items), firsts)
    }

    fn begin_any<'n>(
        &self,
        options: impl Iterator<Item = &'n Vec<Node>>,
        firsts: &mut Vec<usize>,
    ) -> bool {
        options.filter(|items| items.iter().all(|it| self.begin_node(it, firsts))).count() > 0
    }

    fn begin_node(&self, node: &Node, firsts: &mut Vec<usize>) -> bool {
        match node {
            Node::Name(name) => {
                firsts.extend(self.index(name));
                self.index(name).is_some_and(|rule| self.is_nullable[rule])
            }
            Node::Group(options) => self.begin_any(options.iter(), firsts),
            Node::Repeat { body, min, .. } => self.begin_node(body, firsts) || *min == 0,
            Node::Literal(_) | Node::Set(..) | Node::Not(..) => false,
        }
    }
}
