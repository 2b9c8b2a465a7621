//! The kinds of document, and the documents of a lone tree or system.

use std::str::FromStr;

use crate::forest::Tree;
use crate::parser::{Options, System};
use crate::render::pictures::{self, Picture};
use crate::render::text::style::Style;
use crate::render::text::tree;
use crate::source::Error;

/// A kind of document. It is parsed from the name that `--format` takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// For a person, laid out for 120 columns.
    Text,
    /// One object a line.
    Json,
    /// For a spreadsheet.
    Csv,
    /// An image.
    Svg,
    /// A document for pdflatex.
    Latex,
    /// The forest of all proofs, for Graphviz.
    Dot,
    /// One page that works offline.
    Html,
    /// Dependency trees, as the Universal Dependencies treebanks have them.
    Conllu,
}

const NAMES: [(&str, Format); 8] = [
    ("text", Format::Text),
    ("json", Format::Json),
    ("csv", Format::Csv),
    ("svg", Format::Svg),
    ("latex", Format::Latex),
    ("dot", Format::Dot),
    ("html", Format::Html),
    ("conllu", Format::Conllu),
];

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = NAMES.iter().find(|(known, _)| *known == name);
        found.map(|&(_, format)| format).ok_or_else(|| {
            let names = NAMES.map(|(name, _)| name).join(", ");
            Error::new(format!("there is no format `{name}`")).help(format!("the formats are {names}"))
        })
    }
}

impl Format {
    /// Makes the options ask for all that this format shows: a page needs the steps and the chart, and
    /// DOT the forest. A document of many sentences has less room for each.
    pub fn ask(self, options: &mut Options, has_many_sentences: bool) {
        self.picture().into_iter().for_each(|picture| picture.ask(options, has_many_sentences));
    }

    pub(crate) fn name(self) -> &'static str {
        NAMES.iter().find(|(_, format)| *format == self).map_or("", |(name, _)| name)
    }

    pub(crate) fn picture(self) -> Option<Picture> {
        match self {
            Self::Svg => Some(Picture::Svg),
            Self::Latex => Some(Picture::Latex),
            Self::Dot => Some(Picture::Dot),
            Self::Html => Some(Picture::Html),
            _ => None,
        }
    }

    /// Fails unless this is one of the formats that the thing has.
    pub(super) fn among(self, thing: &str, formats: &[Self]) -> Result<Self, Error> {
        if formats.contains(&self) {
            return Ok(self);
        }
        let names: Vec<_> =
            NAMES.iter().filter(|(_, format)| formats.contains(format)).map(|own| own.0).collect();
        Err(Error::new(format!("{thing} has no format `{}`", self.name()))
            .help(format!("it has {}", names.join(", "))))
    }
}

impl Tree {
    /// The tree drawn as text, as SVG, or as a LaTeX document.
    pub fn render(&self, format: Format) -> Result<String, Error> {
        Ok(match format.among("a tree", &[Format::Text, Format::Svg, Format::Latex])? {
            Format::Svg => pictures::tree_in_svg(self),
            Format::Latex => pictures::tree_in_latex(self),
            _ => tree::tree(self, Style::PLAIN),
        })
    }
}

impl System {
    /// The rule file as text, or its inference figures as a LaTeX document.
    pub fn render(&self, format: Format) -> Result<String, Error> {
        Ok(match format.among("a system", &[Format::Text, Format::Latex])? {
            Format::Latex => pictures::rules_in_latex(self)?,
            _ => self.text().to_owned(),
        })
    }
}
