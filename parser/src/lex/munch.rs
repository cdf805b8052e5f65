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
use super::indent::{Indenter, OffSide};
use super::matcher::{Matcher, Pause};
use super::modes::{ModeStacks, Modes};

/// Feeds every token of `text`. There is a matcher for each mode.
pub(super) fn run(
    matchers: &mut [Matcher],
    off_side: Option<&OffSide>,
    text: &str,
    feed: &mut Feed<'_>,
) -> Result<(), Stop> {
    let contextual = matchers[0].vocabulary().lexer == Lexer::Contextual;
    let indenter = off_side.map(|rule| Indenter::new(rule, text));
    let (modes, stacks) = (Modes::FIRST, ModeStacks::default());
    let mut munch = Munch { matchers, modes, stacks, indenter, text, feed, at: 0 };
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
                Ok(Pause::Unsure) => {}
                other => {
                    other?;
                    batch = Feed::BATCH.min(2 * batch);
                    continue;
                }
            }
        }
        munch.ask()?;
    }
    munch.indenter.map_or(Ok(()), |indenter| indenter.finish(munch.feed))
}

struct Munch<'a, 'r> {
    matchers: &'a mut [Matcher],
    modes: Modes,
    stacks: ModeStacks,
    indenter: Option<Indenter<'a>>,
    text: &'a str,
    feed: &'a mut Feed<'r>,
    at: usize,
}

impl Munch<'_, '_> {
    /// Feeds up to `batch` tokens, each the best match among all terminals. A change of mode ends a
    /// batch and is made once the parser has taken it, so it never needs undoing.
    fn guess(&mut self, batch: usize) -> Result<Pause, Stop> {
        let matcher = &mut self.matchers[self.modes.current.index()];
        let (at, pause) = matcher.find_all(self.text, self.at, batch, self.feed)?;
        self.at = at;
        self.flush()?;
        match pause {
            Pause::NoMatch => return Err(Stop::Unknown(at..self.text.ceil_char_boundary(at + 1))),
            Pause::Change(change) => self.modes = self.stacks.after(self.modes, [change]),
            Pause::Done | Pause::Unsure => {}
        }
        Ok(pause)
    }

    /// Takes the best match among the terminals that the parser expects, and the ignored ones.
    fn ask(&mut self) -> Result<(), Stop> {
        let matcher = &mut self.matchers[self.modes.current.index()];
        let allowed = matcher.vocabulary().with_ignored(self.feed.run.expected()?);
        let meter = self.feed.run.meter();
        meter.count(allowed.len());
        let Some(found) = matcher.find(self.text, self.at, Some(&allowed), meter)? else {
            // No sentence goes on. The error names the token that is here instead, if there is one.
            let found = matcher.find(self.text, self.at, None, meter)?;
            return Err(match found.and_then(|it| Some((it.end, it.winners.token?))) {
                Some((end, class)) => Stop::Refused(self.at..end, class),
                None => Stop::Unknown(self.at..self.text.ceil_char_boundary(self.at + 1)),
            });
        };
        if let Some(class) = found.winners.token {
            self.feed.push(class, self.at..found.end);
            match self.flush() {
                // A terminal that is both ignored and used is skipped where it does not fit.
                Err(Stop::Refused(..)) if found.winners.ignorable => {}
                other => other?,
            }
        }
        self.modes = self.stacks.after(self.modes, found.winners.change);
        self.at = found.end;
        Ok(())
    }

    fn flush(&mut self) -> Result<(), Stop> {
        match &mut self.indenter {
            Some(indenter) => indenter.flush(self.feed),
            None => self.feed.flush(),
        }
    }
}
