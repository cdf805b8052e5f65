//! `spinney automaton`.

use std::io::{self, Write};

use clap::ValueEnum;
use clap::builder::ArgPredicate;
use spinney::automaton::{self, Regex, State};
use spinney::grammar::Terminal;
use spinney::{Grammar, GrammarError};
use spinney_common::internal::text::{Excerpt, Quoted, Visible};

use crate::args::GrammarArgs;
use crate::diagnostic::Diagnostic;
use crate::failure::{Failure, Outcome, Status};
use crate::json::{Object, object};
use crate::output::Output;

const EXAMPLES: &str = "\
Examples:
  spinney automaton grammars/json.lark NUMBER --format svg
  spinney automaton --pattern '(a|b)*abb' --kind nfa
  spinney automaton --pattern '(a|b)*abb' --text babb";

/// Print the automaton of a terminal or a pattern, or its derivatives on a text
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(override_usage = "spinney automaton [OPTIONS] <GRAMMAR TERMINAL | --pattern PATTERN>")]
// With a pattern, the options of a grammar are wanted only for their limits.
#[command(mut_arg("path", |path| {
    let path = path.index(1).required(false).required_unless_present("pattern");
    path.conflicts_with("pattern").default_value_if("pattern", ArgPredicate::IsPresent, "-")
}))]
pub(super) struct Automaton {
    /// A terminal of the grammar: its name, or the text that it spells
    #[arg(value_name = "TERMINAL", index = 2)]
    terminal: Option<String>,

    /// A pattern as in a Lark grammar, without its slashes
    #[arg(long, allow_hyphen_values = true, conflicts_with_all = ["notation", "lexer", "start"])]
    pattern: Option<String>,

    /// Which automaton
    #[arg(long, value_name = "NAME", value_enum, default_value_t)]
    kind: Kind,

    /// Print the derivative after each character of this text, and whether it matches
    #[arg(long, value_name = "STRING", allow_hyphen_values = true, conflicts_with = "kind")]
    text: Option<String>,

    /// How to print it
    #[arg(long, value_name = "NAME", value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    grammar: GrammarArgs,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
enum Kind {
    /// A state for each partial derivative
    Nfa,
    /// A state for each derivative
    Dfa,
    /// The DFA with the fewest states
    #[default]
    Minimal,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    Dot,
    Svg,
}

impl Automaton {
    pub(super) fn run(&self, out: &mut Output) -> Outcome {
        let regex = match &self.pattern {
            Some(pattern) => Regex::within(pattern, self.grammar.limits())?,
            None => self.regex_of_terminal(&self.grammar.load(out)?)?,
        };
        if let Some(text) = &self.text {
            return self.derive(&regex, text, out);
        }
        let automaton = match self.kind {
            Kind::Nfa => regex.nfa()?,
            Kind::Dfa => regex.dfa()?,
            Kind::Minimal => regex.minimal_dfa()?,
        };
        match self.format {
            Format::Text => write!(out, "{automaton}")?,
            Format::Json => write_json(&automaton, out)?,
            Format::Dot => out.write_all(automaton.to_dot().as_bytes())?,
            Format::Svg => out.write_all(automaton.to_svg().as_bytes())?,
        }
        Ok(Status::Success)
    }

    fn regex_of_terminal(&self, grammar: &Grammar) -> Result<Regex, GrammarError> {
        let terminal = find(grammar, self.terminal.as_deref())?;
        let regex = match terminal.pattern() {
            Some(pattern) => Regex::from_pattern(pattern, self.grammar.limits()),
            None => Err(GrammarError::new("this terminal has no pattern, and so no automaton")),
        };
        regex.map_err(|error| error.at(terminal.place()))
    }

    fn derive(&self, regex: &Regex, text: &str, out: &mut Output) -> Outcome {
        if matches!(self.format, Format::Dot | Format::Svg) {
            let error = Diagnostic::error("derivatives are printed as `text` or `json`");
            return Err(Failure::fault(error.help("leave out `--text` to draw the automaton")));
        }
        let mut matches = false;
        for derivative in regex.derivatives(text) {
            let derivative = derivative?;
            let character = derivative.character().map(String::from);
            matches = derivative.is_nullable();
            if self.format == Format::Json {
                let expression = derivative.to_string();
                let step = object!({ "character": character, "expression": expression, "accepts": matches });
                out.json(step)?;
            } else {
                let character = character.map(|it| Quoted(&it).to_string()).unwrap_or_default();
                writeln!(out, "{:5} {derivative}", Visible(&character).to_string())?;
            }
        }
        if self.format == Format::Text {
            writeln!(out, "{}", if matches { "accept" } else { "reject" })?;
        }
        Ok(if matches { Status::Success } else { Status::Found })
    }
}

fn find<'g>(grammar: &'g Grammar, name: Option<&str>) -> Result<&'g Terminal, GrammarError> {
    const LISTED: usize = 20;
    if let Some(id) = name.and_then(|name| grammar.find_terminal(name)) {
        return Ok(grammar.terminal(id));
    }
    let message = match name {
        None => "name a terminal after the grammar".to_owned(),
        Some(name) if grammar.find_rule(name).is_some() => {
            format!("{} is a rule, and only a terminal has an automaton", Excerpt(name))
        }
        Some(name) => format!("the grammar has no terminal {}", Excerpt(name)),
    };
    let mut names: Vec<_> = grammar.terminals().map(|(_, terminal)| terminal.name()).collect();
    names.sort_by_key(|name| name.starts_with('"'));
    let help = match names.len() {
        0 => "this grammar has none".to_owned(),
        1..=LISTED => format!("its terminals are {}", names.join(", ")),
        _ => format!("its terminals include {}", names[..LISTED].join(", ")),
    };
    Err(GrammarError::new(message).with_help(help).with_suggestion(name.unwrap_or(""), names))
}

/// A line for each state, so that a large automaton is never held as JSON.
fn write_json(automaton: &automaton::Automaton, out: &mut Output) -> io::Result<()> {
    automaton.states().enumerate().try_for_each(|(number, state)| {
        out.json(object!({
            "state": number,
            "accepts": state.is_accepting(),
            "expression": state.expression(),
            "transitions": transitions(state),
        }))
    })
}

fn transitions(state: State<'_>) -> Vec<Object> {
    let transitions = state.transitions().map(|transition| {
        let ranges = transition.characters().map(|it| [*it.start(), *it.end()].map(u32::from));
        let ranges = Vec::from_iter(ranges);
        object!({ "to": transition.target(), "label": transition.label(), "ranges": ranges })
    });
    transitions.collect()
}
