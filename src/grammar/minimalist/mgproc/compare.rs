//! `.compare` files: one `name; LaTeX command; easier; harder` a line.

use std::ops::Range;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::PlainTree;
use crate::grammar::{Grammar, bundled};
use crate::source::{Error, ReadLimits, Source, clipped};

const FORM: &str = "write `name; LaTeX command; easier; harder`, where the command may be empty, \
    and the last two are each a tree's stem or `GRAMMAR: sentence`";

pub(crate) struct ContrastFile {
    pub(crate) source: Source,
    pub(crate) contrasts: Vec<Contrast>,
}

pub(crate) struct Contrast {
    pub(crate) name: String,
    /// The easier, then the harder, each with its place in the file.
    pub(crate) sides: [(Side, Range<usize>); 2],
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Side {
    Tree(PathBuf),
    /// `derivation` counts from 1, and is needed if there are several.
    Sentence {
        grammar: PathBuf,
        sentence: String,
        derivation: Option<usize>,
    },
}

impl ContrastFile {
    /// Reads a file, or else a bundled one. What it names is sought under `trees`, beside it,
    /// and in the working folder.
    pub(crate) fn read(path: &Path, trees: Option<&Path>, limits: ReadLimits) -> Result<Self, Error> {
        let source = match bundled::file(path, |path| path.ends_with(".compare")).filter(|_| !path.is_file())
        {
            Some(source) => source?,
            None => Source::read(path, limits)?,
        };
        let beside = Path::new(&source.name).parent().unwrap_or(Path::new(""));
        let folders: Vec<&Path> = trees.into_iter().chain([beside]).collect();
        let (mut contrasts, mut start) = (Vec::new(), 0);
        for line in source.text.split_inclusive('\n') {
            let fields = fields(line, start);
            start += line.len();
            let (name, easier, harder) = match &fields[..] {
                [] => continue,
                // As in mgproc, any further fields are remarks.
                [name, _, easier, harder, ..] if !easier.is_empty() && !harder.is_empty() => {
                    (name, easier, harder)
                }
                [name, easier, harder]
                    if !easier.is_empty() && !source.text[easier.clone()].starts_with('\\') =>
                {
                    (name, easier, harder)
                }
                [first, ..] => {
                    let span = first.start..fields[fields.len() - 1].end;
                    return Err(source
                        .error(span, "this line does not name one easier and one harder case")
                        .help(FORM));
                }
            };
            let side =
                |span: &Range<usize>| side(&source, span.clone(), &folders).map(|side| (side, span.clone()));
            let name = if name.is_empty() {
                (contrasts.len() + 1).to_string()
            } else {
                source.text[name.clone()].into()
            };
            contrasts.push(Contrast { name, sides: [side(easier)?, side(harder)?] });
        }
        if contrasts.is_empty() {
            return Err(Error::new(format!("{} holds no contrast", source.name)).help(FORM));
        }
        Ok(Self { source, contrasts })
    }

    /// Reads each tree and grammar that the file names, and gives their warnings.
    pub(crate) fn check(&self, limits: ReadLimits) -> Result<Vec<Error>, Error> {
        let (mut warnings, mut seen) = (Vec::new(), FxHashSet::default());
        for (side, span) in self.contrasts.iter().flat_map(|contrast| &contrast.sides) {
            let read = match side {
                Side::Tree(stem) if seen.insert(stem) => {
                    PlainTree::read(stem, limits, &mut warnings).map(drop)
                }
                Side::Sentence { grammar, .. } if seen.insert(grammar) => {
                    Grammar::load_with(grammar, limits).map(|grammar| warnings.extend(grammar.warnings()))
                }
                _ => Ok(()),
            };
            let line = self.source.line_of(span.start);
            read.map_err(|error| error.help(format!("{}:{line} asks for this", self.source.name)))?;
        }
        Ok(warnings)
    }
}

/// The places of a line's trimmed fields, without a comment or the empty fields at its end.
fn fields(line: &str, start: usize) -> Vec<Range<usize>> {
    let (mut fields, mut from) = (Vec::new(), start);
    // A name may have a `#` in it, so a comment starts the line or follows the first field.
    let after_name = line.find(';').unwrap_or(line.len());
    let is_comment = |&(at, _): &(usize, &str)| at > after_name && line[..at].ends_with([' ', '\t', ';']);
    let comment = line.match_indices('#').find(is_comment).map_or(line.len(), |(at, _)| at);
    for field in line[..comment].split(';').filter(|_| !line.trim_start().starts_with(['#', '%'])) {
        let first = from + field.len() - field.trim_start().len();
        fields.push(first..first + field.trim().len());
        from += field.len() + 1;
    }
    while fields.pop_if(|field| field.start == field.end).is_some() {}
    fields
}

fn side(source: &Source, span: Range<usize>, folders: &[&Path]) -> Result<Side, Error> {
    let written = &source.text[span.clone()];
    let places = |name: &str| folders.iter().map(|folder| folder.join(name)).collect::<Vec<_>>();
    // mgproc takes a path from the folder that it runs in, and files come from any system.
    let with_slashes = written.replace('\\', "/");
    let stems = [places(written), places(&with_slashes), vec![written.into(), with_slashes.into()]].concat();
    if let Some(stem) = stems.into_iter().find(|stem| PlainTree::exists(stem)) {
        return Ok(Side::Tree(stem));
    }
    let colon =
        written.split_once(": ").or_else(|| written.split_once(':').filter(|(drive, _)| drive.len() > 1));
    let Some((grammar, sentence)) = colon else {
        let error = source.error(span, format!("there is no tree `{}`", clipped(written)));
        return Err(super::suggest_tree(error, &folders[0].join(written))
            .help("trees are sought under `--tree-dir`, beside this file, and in the working folder"));
    };
    let (grammar, derivation) = match grammar.trim().strip_suffix(']').and_then(|rest| rest.rsplit_once('['))
    {
        Some((grammar, number)) => match number.trim().parse() {
            Ok(number @ 1..) => (grammar.trim(), Some(number)),
            _ => {
                return Err(source
                    .error(span, "derivations are numbered from 1")
                    .help("write `GRAMMAR[2]: sentence`"));
            }
        },
        None => (grammar.trim(), None),
    };
    let near = places(grammar).into_iter().find(|path| {
        path.is_file() || path.starts_with("grammars") && bundled::file(path, |_| true).is_some()
    });
    let grammar = near.unwrap_or_else(|| grammar.into());
    Ok(Side::Sentence { grammar, sentence: sentence.trim().to_owned(), derivation })
}
