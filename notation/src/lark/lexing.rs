//! The directives that give the lexer state: `%indent`, and those for modes.

use rustc_hash::FxHashMap;
use spinney_common::grammar::{GrammarBuilder, Indentation, ModeChange, ModeId};

use super::syntax::{Atom, Indent, ModeLine};
use super::terminals::Terminals;
use crate::fault::{Code, Result, fault, undefined};

pub(super) fn indentation(
    Indent { terminals: [newline, indent, dedent], brackets }: &Indent,
    terminals: &mut Terminals<'_>,
    builder: &mut GrammarBuilder,
) -> Result<Indentation> {
    let mut id = |atom: &Atom| terminals.operand(atom, builder);
    let rule = Indentation::new(id(newline)?, id(indent)?, id(dedent)?);
    let Some(brackets) = brackets else { return Ok(rule) };
    let brackets = brackets.iter().map(id).collect::<Result<Vec<_>>>()?;
    Ok(rule.with_brackets(brackets.as_chunks().0.iter().copied()))
}

/// Puts terminals in their modes, and gives them their changes of mode.
pub(super) fn apply_modes(
    lines: &[ModeLine],
    terminals: &mut Terminals<'_>,
    builder: &mut GrammarBuilder,
) -> Result<()> {
    let declared = lines.iter().filter(|line| line.directive.text() == "%mode");
    let names = declared.filter_map(|line| Some(line.mode.as_ref()?.text())).chain(["default"]);
    let modes: FxHashMap<_, _> = names.map(|name| (name, builder.mode(name))).collect();
    let mut members = FxHashMap::<_, Vec<_>>::default();
    for line in lines {
        let mode = line.mode.as_ref().map_or(Ok(ModeId::DEFAULT), |name| {
            let unknown = || undefined("mode", name.text(), name, modes.keys().copied());
            modes.get(name.text()).copied().ok_or_else(unknown)
        })?;
        let change = match line.directive.text() {
            "%push" => Some(ModeChange::Push(mode)),
            "%switch" => Some(ModeChange::Switch(mode)),
            "%pop" => Some(ModeChange::Pop),
            _ => None,
        };
        for atom in &line.terminals {
            let id = terminals.operand(atom, builder)?;
            let terminal = builder.terminal_mut(id);
            match change {
                None => members.entry(id).or_default().push(mode),
                Some(_) if terminal.mode_change().is_some() => {
                    let message = format!("{} already changes the mode", Code(atom.place().text()));
                    return Err(fault(atom.place(), message)
                        .with_help("for another change, define a second terminal with this text"));
                }
                Some(change) => _ = terminal.set_mode_change(change),
            }
        }
    }
    for (id, modes) in members {
        builder.terminal_mut(id).set_modes(modes);
    }
    Ok(())
}
