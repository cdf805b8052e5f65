//! Where the text of an imported module comes from: a built-in library, or a file.

use std::path::{Path, PathBuf};

use spinney_common::Source;

use super::Importer;
use super::syntax::{Definition, Module};
use crate::fault::{Code, Result, fault};
use crate::files;

const COMMON: &str = include_str!("common.lark");
const BUILT_IN: [(&str, &str); 3] = [
    ("common", COMMON),
    ("unicode", include_str!("unicode.lark")),
    ("python", include_str!("python.lark")),
];

/// Whether the built-in `common` defines this terminal.
pub(super) fn is_common(name: &str) -> bool {
    COMMON.lines().any(|line| line.strip_prefix(name).is_some_and(|rest| rest.starts_with(':')))
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Location {
    BuiltIn {
        name: &'static str,
        text: &'static str,
    },
    /// A path within the folder of imports.
    File(PathBuf),
    /// What an [`Importer`] has found.
    Given {
        name: Option<String>,
        text: String,
    },
}

impl Location {
    /// Reads the notes that end the line of a built-in terminal. A number is the length of Lark's own
    /// pattern, which decides the order in which Lark tries it.
    pub(super) fn describe(&self, definition: &mut Definition) {
        let Self::BuiltIn { text, .. } = self else { return };
        let line = text[definition.name.place.span().start..].lines().next().unwrap_or_default();
        let mut notes = line.rsplit_once("  // ").unwrap_or_default().1.split(", ");
        definition.length = notes.next().and_then(|length| length.parse().ok());
        definition.is_sealed = notes.next() == Some("sealed");
    }
}

/// The modules that a grammar may import.
#[derive(Clone, Copy)]
pub(super) struct Library<'a> {
    pub(super) folder: Option<&'a Path>,
    pub(super) importer: Option<&'a dyn Importer>,
}

impl Library<'_> {
    /// Finds a module for the file at `from`, or else for the grammar itself. With a leading
    /// dot the file beside the importer comes first, and without one the built-in library. A file
    /// `python.lark` always comes first, as it may have rules, and the built-in library has none.
    pub(super) fn locate(self, module: &Module, from: Option<&Location>) -> Result<Location> {
        let name = module.place.source().name();
        if let Some(it) =
            self.importer.and_then(|it| it.import(&module.path, module.is_relative, name))
        {
            return Ok(Location::Given {
                name: it.name().map(str::to_owned),
                text: it.text().to_owned(),
            });
        }
        let built_in = BUILT_IN.into_iter().find(|(name, _)| module.path == [*name]);
        let built_in = built_in.map(|(name, text)| Location::BuiltIn { name, text });
        let path = module.path.iter().collect::<PathBuf>().with_extension("lark");
        let beside = match from {
            Some(Location::File(file)) => file.with_file_name("").join(&path),
            _ => path.clone(),
        };
        let file = |path: &PathBuf| {
            self.folder?.join(path).is_file().then(|| Location::File(path.clone()))
        };
        let found = if module.is_relative {
            file(&beside).or(built_in)
        } else {
            let own = || file(&path).or_else(|| file(&beside));
            if module.path == ["python"] { own().or(built_in) } else { built_in.or_else(own) }
        };
        found.ok_or_else(|| {
            let name = module.path.join(".");
            let error = match self.folder {
                Some(folder) => {
                    let path = folder.join(beside);
                    let message = format!("there is no file `{}` to import", path.display());
                    fault(&module.place, message)
                        .with_help("the built-in libraries are `common`, `python` and `unicode`")
                }
                None => {
                    let message =
                        format!("{} is not built in, and no file may be read", Code(&name));
                    fault(&module.place, message)
                        .with_help("allow a folder with `GrammarReader::with_imports`")
                }
            };
            error.with_suggestion(&name, BUILT_IN.map(|(name, _)| name))
        })
    }

    pub(super) fn read(self, location: &Location, module: &Module) -> Result<Source> {
        match location {
            Location::BuiltIn { name, text } => Ok(Source::new(Some(&format!("<{name}>")), text)),
            Location::Given { name, text } => Ok(Source::new(name.as_deref(), text)),
            Location::File(path) => {
                files::import(self.folder.unwrap_or(Path::new("")), path, &module.place)
            }
        }
    }
}
