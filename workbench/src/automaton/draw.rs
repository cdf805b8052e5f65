//! An automaton as a picture.

use spinney_render::diagram::{Diagram, Direction, Figure};

use super::Automaton;

/// The most states whose expressions are listed beneath a picture.
const LISTED: usize = 12;

impl Automaton {
    /// The whole automaton in Graphviz's DOT language.
    pub fn to_dot(&self) -> String {
        self.diagram().to_dot()
    }

    /// A picture of it. One of more than 60 states or 150 transitions is cut, and says so.
    pub fn to_svg(&self) -> String {
        let mut diagram = self.diagram();
        diagram.cut(60, 150);
        diagram.to_svg()
    }

    fn diagram(&self) -> Diagram {
        let start = self.states().next().map(|state| state.expression()).unwrap_or_default();
        let mut diagram = Diagram::new(&format!("The {} of {start}", self.kind), Direction::Right);
        for (number, state) in self.states().enumerate() {
            let figure = if state.is_accepting() { Figure::DoubleCircle } else { Figure::Circle };
            diagram.node(figure, &number.to_string());
            state.transitions().for_each(|it| diagram.edge(number, it.target(), it.label()));
            if self.states().len() <= LISTED {
                diagram.note(&format!("{number}: {}", state.expression()));
            }
        }
        diagram.mark_start(0);
        diagram
    }
}
