//! The `longest` and `contextual` lexers, which take the best match at each place (maximal munch).
//!
//! The best match among all terminals is also the best among those that the parser can take, if the
//! parser can take it. So the contextual lexer guesses as `longest` would, and asks the parser what
//! it expects only after a refusal. Where wrong guesses read too far ahead, it stops guessing.
//!
//! With `start: "let" NAME` and the text `let let`, it guesses `"let" "let"`. The parser refuses
//! the second, which changes nothing, and the lexer reads that text again as the expected `NAME`.

use spinney_common::Lexer;

use super::feed::{Feed, Keep, Stop};
use super::matcher::Matcher;
use super::vocabulary::Vocabulary;

pub(super) fn run(
    vocabulary: &Vocabulary,
    matcher: &mut Matcher,
    text: &str,
    feed: &mut Feed<'_>,
) -> Result<(), Stop> {
    let contextual = vocabulary.lexer == Lexer::Contextual;
    let mut munch = Munch { vocabulary, matcher, text, feed, at: 0 };
    let mut batch = Feed::BATCH;
    // The bytes that were lexed and then thrown away. A guess can leave terminals on a token that
    // the parser did not expect, so a caller who keeps the classes gets no guesses.
    let mut wasted = if contextual && munch.feed.keep == Keep::Everything { usize::MAX } else { 0 };
    while munch.at < text.len() {
        // Waste is held to a multiple of the progress, which keeps lexing linear.
        if wasted / 8 <= munch.at + Feed::BATCH {
            match munch.guess(batch) {
                Err(Stop::Refused(span, _)) if contextual => {
                    wasted += munch.at - span.start;
                    // One refusal makes another likely, so the batch starts small and doubles
                    // again.
                    (munch.at, batch) = (span.start, 1);
                }
                other => {
                    other?;
                    batch = Feed::BATCH.min(2 * batch);
                    continue;
                }
            }
        }
        munch.ask()?;
    }
    Ok(())
}

struct Munch<'a, 'r> {
    vocabulary: &'a Vocabulary,
    matcher: &'a mut Matcher,
    text: &'a str,
    feed: &'a mut Feed<'r>,
    at: usize,
}

impl Munch<'_, '_> {
    /// Feeds up to `batch` tokens, each the best match among all terminals.
    fn guess(&mut self, batch: usize) -> Result<(), Stop> {
        let at = self.matcher.find_all(self.text, self.at, batch, self.feed)?;
        self.at = at;
        if at < self.text.len() && self.feed.pending() < batch {
            return self.feed.unknown(at..self.text.ceil_char_boundary(at + 1));
        }
        self.feed.flush()
    }

    /// Takes the best match among the terminals that the parser expects, and the ignored ones.
    fn ask(&mut self) -> Result<(), Stop> {
        let allowed = self.vocabulary.with_ignored(self.feed.run.expected()?);
        let meter = self.feed.run.meter();
        meter.count(allowed.len());
        let Some(found) = self.matcher.find(self.text, self.at, Some(&allowed), meter)? else {
            // No sentence goes on. A guess names the token that is here instead, if there is one.
            return self.guess(1);
        };
        if let Some(class) = found.winners.token {
            self.feed.push(class, self.at..found.end);
            match self.feed.flush() {
                // A terminal that is both ignored and used is skipped where it does not fit.
                Err(Stop::Refused(..)) if found.winners.ignorable => {}
                other => other?,
            }
        }
        self.at = found.end;
        Ok(())
    }
}
