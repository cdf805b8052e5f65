//! A formatter for a small language of settings. It lays out the tokens anew, and keeps every comment
//! and one of each run of blank lines.

use std::error::Error;

use spinney::{Parser, Token};

const GRAMMAR: &str = r#"
    start: _item*
    _item: setting | section
    setting: NAME "=" (NAME | NUMBER) ";"
    section: NAME "{" _item* "}"

    NAME: /[a-z]+/
    NUMBER: /[0-9]+/
    COMMENT: /#[^\n]*/
    SPACE: /\s+/
    %ignore COMMENT
    %ignore SPACE
"#;

const MESSY: &str = "# Editor
width=80 ;  # columns


   tabs{ size =4;
# no hard tabs
hard= no;}  # end";

const TIDY: &str = "# Editor
width = 80; # columns

tabs {
    size = 4;
    # no hard tabs
    hard = no;
} # end
";

#[derive(Default)]
struct Printer {
    text: String,
    depth: usize,
    /// How many line ends must come before the next token.
    line_ends: usize,
}

impl Printer {
    fn write(&mut self, token: &str) {
        if !self.text.is_empty() && self.line_ends > 0 {
            self.text += &"\n".repeat(self.line_ends);
            self.text += &"    ".repeat(self.depth);
        } else if !self.text.is_empty() && token != ";" {
            self.text.push(' ');
        }
        self.text += token;
        self.line_ends = 0;
    }

    /// A comment stays on the line of the token before it, or else keeps a line of its own.
    fn write_trivia(&mut self, parser: &Parser, trivia: &[Token<'_>]) {
        let comment = parser.grammar().find_terminal("COMMENT");
        let mut line_ends = 0;
        for token in trivia {
            if token.terminals().first() == comment.as_ref() {
                self.line_ends = line_ends;
                self.write(token.text().trim_end());
                (self.line_ends, line_ends) = (1, 0);
            } else {
                line_ends = token.text().matches('\n').count().min(2);
            }
        }
        if self.line_ends > 0 {
            self.line_ends = line_ends.max(1);
        }
    }
}

fn format(text: &str) -> Result<String, Box<dyn Error>> {
    let parser = Parser::from_lark(GRAMMAR)?;
    // The concrete tree has the punctuation too.
    let tree = parser.parse_tree(text)?.concrete();
    let (trivia, mut printer) = (parser.trivia(&tree)?, Printer::default());
    for leaf in tree.root().leaves() {
        printer.write_trivia(&parser, trivia.before(leaf));
        printer.depth -= usize::from(leaf.text() == "}");
        printer.write(leaf.text());
        printer.depth += usize::from(leaf.text() == "{");
        printer.line_ends = usize::from(matches!(leaf.text(), ";" | "{" | "}"));
    }
    printer.write_trivia(&parser, trivia.after(tree.root()));
    Ok(printer.text + "\n")
}

fn main() -> Result<(), Box<dyn Error>> {
    let tidy = format(MESSY)?;
    assert_eq!(tidy, TIDY);
    print!("{tidy}");
    Ok(())
}

#[test]
fn the_layout_changes_and_the_comments_stay() {
    assert_eq!(format(MESSY).unwrap(), TIDY);
    assert_eq!(format("  # alone").unwrap(), "# alone\n");
}

#[test]
fn a_tidy_text_stays_as_it_is() {
    assert_eq!(format(TIDY).unwrap(), TIDY);
}
