//! What a well-formed scope must also satisfy, in its unused definitions too.

use super::parse::CASES;
use super::scope::Scope;
use super::syntax::{Atom, Branch, Definition, Name, Node, Origin};
use crate::fault::{Code, Result, fault, refuse_undefined};

/// After it, every name that is used is defined, and terminals are made of terminals alone.
pub(super) fn check(scope: &Scope) -> Result<()> {
    let uses = scope.definitions().flat_map(|(_, definition)| definition.uses());
    let unknown = uses.filter(|name| scope.find(&name.text).is_none());
    refuse_undefined(unknown.map(|name| (&*name.text, name)), |_, name| scope.undefined(name))?;
    for (_, definition) in scope.definitions() {
        if definition.name.is_terminal {
            check_terminal(definition)?;
            let user = format_args!("the terminal {}", Code(definition.name.place.text()));
            definition.atoms().try_for_each(|atom| check_part(scope, atom, user))?;
        } else {
            check_rule(definition)?;
        }
    }
    let mut ignored = Vec::new();
    scope.directives.ignored.iter().for_each(|(_, body)| body.collect_atoms(&mut ignored));
    ignored.into_iter().try_for_each(|atom| check_part(scope, atom, format_args!("`%ignore`")))
}

fn check_rule(rule: &Definition) -> Result<()> {
    // An importer may give any rule a name that inlines it.
    if !rule.name.is_hidden() || rule.origin != Origin::Local {
        return Ok(());
    }
    let name = Code(&rule.name.text);
    let (place, what) = match rule.branches.iter().find_map(|branch| branch.alias.as_ref()) {
        Some(alias) => (&alias.place, "an alias"),
        None if rule.inlines_single => (&rule.name.place, "the mark `?`"),
        None => return Ok(()),
    };
    Err(fault(place, format!("{name} is always inlined, and so cannot have {what}"))
        .with_help("take the `_` off its name to keep its nodes"))
}

fn check_terminal(terminal: &Definition) -> Result<()> {
    let Name { place, .. } = &terminal.name;
    let name = Code(place.text());
    if terminal.parameters > 0 || terminal.inlines_single || terminal.keeps_tokens {
        let message = format!("{name} is a terminal, and only a rule takes `?`, `!` or parameters");
        return Err(fault(place, message).with_help(CASES));
    }
    let is_for_rule = |it: &&Branch| it.alias.is_some() || it.prec.is_some() || it.weight.is_some();
    if let Some(branch) = terminal.branches.iter().find(is_for_rule) {
        let message =
            format!("{name} is a terminal, and only a rule takes `->`, `%prec` or a weight");
        return Err(fault(&branch.place, message).with_help(CASES));
    }
    match terminal.branches.front().filter(|_| terminal.branches.len() == 1).map(|it| &it.body) {
        Some(Node::Sequence(items)) if items.is_empty() => {
            Err(fault(place, format!("the terminal {name} is empty"))
                .with_help("give it a string or a pattern on this line, or `%declare` it"))
        }
        _ => Ok(()),
    }
}

/// Checks an atom of something that must be a regular expression over characters.
fn check_part(scope: &Scope, atom: &Atom, user: std::fmt::Arguments<'_>) -> Result<()> {
    let Atom::Name(name, arguments) = atom else { return Ok(()) };
    let part = scope.get(scope.resolve(name)?);
    let written = Code(name.place.text());
    if !part.name.is_terminal {
        return Err(fault(&name.place, format!("{user} cannot use the rule {written}"))
            .with_help(format!("it takes only strings, patterns and terminals; {CASES}")));
    }
    if !arguments.is_empty() {
        return Err(fault(&name.place, format!("{written} is a terminal, and takes no arguments")));
    }
    Ok(())
}
