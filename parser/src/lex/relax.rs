//! A regular pattern that matches all that an irregular one does, and perhaps more.

use fancy_regex::Expr;

const ANYTHING: &str = "(?s:.*)";

/// A pattern without its conditions, in which a back-reference is whatever its group can be.
pub fn relax(source: &str) -> String {
    let Ok(tree) = Expr::parse_tree(source) else { return ANYTHING.to_owned() };
    relaxed(&tree.expr, &mut Vec::new())
}

/// `groups` has the text of each group that has been opened. The parser bounds the recursion.
fn relaxed(expr: &Expr, groups: &mut Vec<String>) -> String {
    // A group that repeats groups could double in length each time.
    const LONGEST_COPY: usize = 1000;
    let group = matches!(expr, Expr::Group(_)).then(|| {
        groups.push(ANYTHING.to_owned());
        groups.len() - 1
    });
    let parts: Vec<_> = expr.children_iter().map(|child| relaxed(child, groups)).collect();
    let mut text = String::new();
    match *expr {
        Expr::Empty | Expr::Assertion(_) | Expr::LookAround(..) | Expr::KeepOut => {}
        Expr::Any { .. } | Expr::Literal { .. } | Expr::Delegate { .. } => {
            expr.to_str(&mut text, 0)
        }
        Expr::Concat(_) | Expr::Group(_) | Expr::AtomicGroup(_) => text = parts.concat(),
        Expr::Alt(_) => text = format!("(?:{})", parts.join("|")),
        Expr::Repeat { lo, hi: usize::MAX, .. } => {
            text = format!("(?:{}){{{lo},}}", parts.concat())
        }
        Expr::Repeat { lo, hi, .. } => text = format!("(?:{}){{{lo},{hi}}}", parts.concat()),
        Expr::Backref { group, casei } => {
            let copy = groups.get(group.wrapping_sub(1)).filter(|it| it.len() <= LONGEST_COPY);
            let flags = if casei { "i" } else { "" };
            text = format!("(?{flags}:{})", copy.map_or(ANYTHING, String::as_str));
        }
        _ => text.push_str(ANYTHING),
    }
    if let Some(group) = group {
        groups[group].clone_from(&text);
    }
    text
}
