//! Finds rule files, on disk or bundled, and reads each once.

use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, LazyLock};

use include_dir::{Dir, DirEntry, File, include_dir};

use super::syntax::{Statement, Text};
use super::terms::Cursor;
use crate::source::{Error, ReadLimits, Source, closest};
use crate::term::deep;

static RULES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/rules");
const ENDING: &str = "rules";
const PRELUDE: &str = "prelude";

/// The files of a program, and those that its `explain using` adds.
pub(super) type Loaded = (Vec<RuleFile>, Option<Supplement>);

#[derive(Clone)]
pub(super) struct RuleFile {
    pub(super) source: Source,
    pub(super) statements: Vec<Statement>,
}

#[derive(Clone)]
pub(crate) struct Supplement {
    /// The program's own files, and then the added ones.
    pub(super) files: Arc<[RuleFile]>,
    pub(super) own: usize,
    /// The name after `trying`, and the file that has it.
    pub(super) parameter: Option<(usize, Text)>,
}

impl RuleFile {
    fn explain_using(&self) -> Option<(&Text, &Option<Text>)> {
        self.statements.iter().rev().find_map(|statement| match statement {
            Statement::ExplainUsing(file, parameter) => Some((file, parameter)),
            _ => None,
        })
    }
}

#[derive(Clone, PartialEq)]
enum Location {
    Disk(PathBuf),
    Bundled(&'static File<'static>),
}

fn bundled_files() -> Vec<&'static File<'static>> {
    let (mut files, mut entries) = (vec![], RULES.entries().iter().collect::<Vec<_>>());
    while let Some(entry) = entries.pop() {
        match entry {
            DirEntry::Dir(folder) => entries.extend(folder.entries()),
            DirEntry::File(file) if file.path().extension().is_some_and(|ending| ending == ENDING) => {
                files.push(file)
            }
            DirEntry::File(_) => {}
        }
    }
    files.sort_by_key(|file| file.path());
    files
}

fn stem(path: &Path) -> &str {
    path.file_stem().and_then(|stem| stem.to_str()).unwrap_or_default()
}

fn with_ending(path: &Path) -> PathBuf {
    let has_ending = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case(ENDING));
    if has_ending { path.into() } else { format!("{}.{ENDING}", path.display()).into() }
}

/// The bundled file whose path ends in `name`, so that a copy finds its imports from anywhere.
fn find_bundled(name: &Path) -> Option<&'static File<'static>> {
    let tail: PathBuf =
        with_ending(name).components().filter(|part| matches!(part, Component::Normal(_))).collect();
    static FILES: LazyLock<Vec<&File<'_>>> = LazyLock::new(bundled_files);
    FILES.iter().copied().find(|file| file.path().ends_with(&tail))
}

fn unknown(name: &str) -> (String, String) {
    let remedy = match closest(name, bundled_files().into_iter().map(|file| stem(file.path()))) {
        Some(known) => format!("did you mean `{known}`?"),
        None => "give the path of a rule file; `chartwright systems` lists the bundled ones".to_owned(),
    };
    (format!("there is no rule file or bundled system `{name}`"), remedy)
}

fn unknown_error(name: &str) -> Error {
    let (cause, remedy) = unknown(name);
    Error::new(cause).help(remedy)
}

pub(crate) fn bundled_source(name: &str) -> Result<&'static str, Error> {
    find_bundled(Path::new(name)).and_then(File::contents_utf8).ok_or_else(|| unknown_error(name))
}

/// The names of the bundled files in a folder.
pub(crate) fn bundled_in(folder: &str) -> Vec<&'static str> {
    bundled_files()
        .into_iter()
        .filter(|file| file.path().starts_with(folder))
        .map(|file| stem(file.path()))
        .collect()
}

/// The name and description of each bundled file that declares a system.
pub(crate) fn bundled_systems() -> Vec<(String, String)> {
    let header = |file| {
        let statements = read(&Location::Bundled(file), ReadLimits::default()).ok()?.statements;
        statements.into_iter().find_map(|statement| match statement {
            Statement::System(name, description) => Some((name, description)),
            _ => None,
        })
    };
    bundled_files().into_iter().filter_map(header).collect()
}

fn parse(source: Source, limits: ReadLimits) -> Result<RuleFile, Error> {
    let statements = source.read_within(limits, || Cursor::new(&source, limits)?.statements())?;
    Ok(RuleFile { source, statements })
}

fn read(location: &Location, limits: ReadLimits) -> Result<RuleFile, Error> {
    match location {
        Location::Disk(path) => parse(Source::read(path, limits)?, limits),
        Location::Bundled(file) => {
            let name = format!("rules/{}", file.path().display());
            parse(Source::new(name, file.contents_utf8().unwrap_or_default()), ReadLimits::default())
        }
    }
}

impl Location {
    fn identity(&self) -> Self {
        match self {
            Self::Disk(path) => Self::Disk(path.canonicalize().unwrap_or_else(|_| path.clone())),
            bundled => bundled.clone(),
        }
    }

    /// A file named like a bundled one can import that one: it is not taken to mean itself.
    fn import(&self, name: &str) -> Option<Self> {
        let beside = match self {
            Self::Disk(path) => {
                let path = path.parent().unwrap_or(Path::new("")).join(name);
                [with_ending(&path), path].into_iter().find(|path| path.is_file()).map(Self::Disk)
            }
            Self::Bundled(file) => {
                RULES.get_file(with_ending(&file.path().with_file_name(name))).map(Self::Bundled)
            }
        };
        let bundled = find_bundled(Path::new(name)).map(Self::Bundled);
        match beside {
            Some(beside) if bundled.is_none() || beside.identity() != self.identity() => Some(beside),
            _ => bundled,
        }
    }
}

/// Gathers the files of a program: the prelude first, and every file after those it imports.
pub(super) struct Loader {
    limits: ReadLimits,
    files: Vec<RuleFile>,
    finished: Vec<Location>,
    open: Vec<(Location, String)>,
    /// The last file so far that has `explain using`: its number, and where it is.
    explained: Option<(usize, Location)>,
    /// Whether the files of the second pass are being read.
    is_adding: bool,
}

impl Loader {
    pub(super) fn load(name: &Path, limits: ReadLimits) -> Result<Loaded, Error> {
        let is_bare = name.components().count() == 1 && name.extension().is_none();
        let location = match find_bundled(name).filter(|_| is_bare) {
            _ if name.exists() && !name.is_dir() => Location::Disk(name.into()),
            Some(file) => Location::Bundled(file),
            None if with_ending(name).is_file() => Location::Disk(with_ending(name)),
            None if is_bare && !name.exists() => return Err(unknown_error(&name.to_string_lossy())),
            None => Location::Disk(name.into()),
        };
        Self::gather(read(&location, limits)?, location, limits)
    }

    pub(super) fn bundled(name: &str) -> Result<Loaded, Error> {
        let location = Location::Bundled(find_bundled(Path::new(name)).ok_or_else(|| unknown_error(name))?);
        Self::gather(read(&location, ReadLimits::default())?, location, ReadLimits::default())
    }

    pub(super) fn from_source(source: Source, limits: ReadLimits) -> Result<Loaded, Error> {
        let location = Location::Disk(source.name.clone().into());
        Self::gather(parse(source, limits)?, location, limits)
    }

    fn gather(main: RuleFile, location: Location, limits: ReadLimits) -> Result<Loaded, Error> {
        let prelude =
            Location::Bundled(find_bundled(Path::new(PRELUDE)).ok_or_else(|| unknown_error(PRELUDE))?);
        let mut loader = Self {
            limits,
            files: vec![read(&prelude, limits)?],
            finished: vec![prelude],
            open: vec![],
            explained: None,
            is_adding: false,
        };
        loader.add(main, &location)?;
        let own = loader.files.len();
        let supplement = loader.supplement()?;
        loader.files.truncate(own);
        Ok((loader.files, supplement))
    }

    /// There is none if the program has that file already, as when it is run by itself.
    fn supplement(&mut self) -> Result<Option<Supplement>, Error> {
        let Some((number, location)) = self.explained.clone() else { return Ok(None) };
        let (own, file) = (self.files.len(), self.files[number].clone());
        let Some((name, parameter)) = file.explain_using() else { return Ok(None) };
        self.is_adding = true;
        self.import(&file.source, &location, name)?;
        let parameter = parameter.clone().map(|name| (number, name));
        Ok((self.files.len() > own).then(|| Supplement { files: self.files[..].into(), own, parameter }))
    }

    fn add(&mut self, file: RuleFile, location: &Location) -> Result<(), Error> {
        self.open.push((location.identity(), file.source.name.clone()));
        for statement in &file.statements {
            if let Statement::Import(name) = statement {
                deep(|| self.import(&file.source, location, name))?;
            }
        }
        self.finished.extend(self.open.pop().map(|(location, _)| location));
        if file.explain_using().is_some() {
            self.explained = Some((self.files.len(), location.clone()));
        }
        self.files.push(file);
        Ok(())
    }

    fn import(&mut self, source: &Source, from: &Location, Text { span, text }: &Text) -> Result<(), Error> {
        let Some(location) = from.import(text) else {
            let (cause, remedy) = unknown(text);
            return Err(source.error(span.clone(), cause).help(remedy));
        };
        let identity = location.identity();
        if let Some(start) = self.open.iter().position(|(open, _)| *open == identity) {
            let cycle: Vec<_> =
                self.open[start..].iter().chain([&self.open[start]]).map(|(_, name)| name.as_str()).collect();
            let error = source.error(span.clone(), format!("import cycle: {}", cycle.join(" imports ")));
            return Err(error.help("move what the files share to one that imports none of them"));
        }
        if self.finished.contains(&identity) {
            return Ok(());
        }
        let file = read(&location, self.limits)?;
        // The added file imports the system that it explains, and a copy of that takes its place.
        if self.is_adding && !self.open.is_empty() && file.explain_using().is_some() {
            return Ok(());
        }
        // A file on disk and its bundled twin are one file, however each was reached.
        if self.files.iter().any(|known| known.source.text == file.source.text) {
            return Ok(());
        }
        self.add(file, &location)
    }
}
