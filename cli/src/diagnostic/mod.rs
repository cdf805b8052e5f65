//! Messages for people: a title, marked lines of source, notes and help.

mod excerpt;

use annotate_snippets::{Group, Level, Origin, Renderer};
use spinney_common::internal::text::Visible;

pub(crate) use excerpt::Excerpt;

/// A message. Its text may come from users: what could act on a terminal is made visible.
#[derive(Clone, Debug)]
pub(crate) struct Diagnostic {
    level: Level<'static>,
    title: Box<str>,
    /// The input that it is about, where no excerpt says so.
    subject: Option<Box<str>>,
    excerpts: Vec<Excerpt>,
    footers: Vec<(Level<'static>, String)>,
}

impl Diagnostic {
    pub(crate) fn error(title: impl AsRef<str>) -> Self {
        Self::new(Level::ERROR, title)
    }

    pub(crate) fn note(title: impl AsRef<str>) -> Self {
        Self::new(Level::NOTE, title)
    }

    pub(crate) fn new(level: Level<'static>, title: impl AsRef<str>) -> Self {
        let title = Visible(title.as_ref()).to_string().into();
        Self { level, title, subject: None, excerpts: Vec::new(), footers: Vec::new() }
    }

    /// Names the input that it is about.
    pub(crate) fn about(self, subject: &str) -> Self {
        Self { subject: Some(Visible(subject).to_string().into()), ..self }
    }

    pub(crate) fn excerpts(mut self, excerpts: impl IntoIterator<Item = Excerpt>) -> Self {
        self.excerpts.extend(excerpts);
        self
    }

    pub(crate) fn help(self, text: impl AsRef<str>) -> Self {
        self.footer(Level::HELP, text)
    }

    pub(crate) fn helps(self, texts: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        texts.into_iter().fold(self, Self::help)
    }

    /// Adds a line below the excerpts, such as a [`Level::NOTE`].
    pub(crate) fn footer(mut self, level: Level<'static>, text: impl AsRef<str>) -> Self {
        self.footers.push((level, Visible(text.as_ref()).to_string()));
        self
    }

    /// Its lines, each with its line end.
    pub(crate) fn render(&self, coloured: bool) -> String {
        let mut group = Group::with_title(self.level.clone().primary_title(&*self.title));
        if self.excerpts.is_empty() {
            group = group.elements(self.subject.as_deref().map(Origin::path));
        }
        group = group.elements(self.excerpts.iter().map(Excerpt::snippet));
        group = group.elements(self.footers.iter().map(|(level, it)| level.clone().message(it)));
        let renderer = if coloured { Renderer::styled() } else { Renderer::plain() };
        let rendered = renderer.render(&[group]) + "\n";
        self.excerpts.iter().fold(rendered, |rendered, excerpt| excerpt.restore_column(rendered))
    }
}
