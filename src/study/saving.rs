//! Adds a difference that `verify` found to a suite.

use std::io::Write;
use std::path::{Path, PathBuf};

use toml::{Table, Value};

use super::snapshot::replace;
use super::spec::Spec;
use super::suite::Suite;
use crate::parser::Options;
use crate::source::{Error, ReadLimits, Source};

pub(crate) struct NewCase<'c> {
    pub(crate) system: &'c Path,
    pub(crate) options: &'c Options,
    pub(crate) weights: Option<&'c Path>,
    pub(crate) start: Option<&'c str>,
    pub(crate) laws: &'c [PathBuf],
    /// As a [`Spec`] is written.
    pub(crate) against: Option<&'c str>,
    pub(crate) counts: bool,
    pub(crate) normal_form: bool,
    pub(crate) sentence: &'c str,
    pub(crate) comment: &'c str,
}

impl NewCase<'_> {
    /// Returns the grammar's file. A case is saved once, and a file that would then be no suite is left as it is.
    pub(crate) fn add_to(
        &self,
        suite: &Path,
        grammar: &str,
        ending: &str,
        reading: ReadLimits,
    ) -> Result<PathBuf, Error> {
        let old = if suite.exists() { Source::read(suite, reading)?.text } else { String::new() };
        let stem = suite.file_stem().unwrap_or_default().to_string_lossy();
        let names = (1..).map(|number| format!("{stem}-{number}.{ending}"));
        let folder = suite.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let mut name = String::new();
        for own in names {
            name = own;
            let file = suite.with_file_name(&name);
            if !file.exists() {
                break;
            }
            if std::fs::read(&file).is_ok_and(|text| text == grammar.as_bytes())
                && old.contains(&self.text(folder, &name)?)
            {
                return Ok(file);
            }
        }
        let file = suite.with_file_name(&name);
        let unwritable =
            |cause: std::io::Error| Error::new(format!("cannot write {}: {cause}", file.display()));
        std::fs::create_dir_all(folder).map_err(unwritable)?;
        let gap = if old.is_empty() { "" } else { "\n\n" };
        let new = format!("{}{gap}{}", old.trim_end(), self.text(folder, &name)?);
        Suite::of_source(suite, Source::new(suite.display().to_string(), &new))
            .map_err(|error| error.help("so the case was not saved"))?;
        std::fs::File::create_new(&file)
            .and_then(|mut own| own.write_all(grammar.as_bytes()))
            .map_err(unwritable)?;
        replace(suite, &new).map(|()| file)
    }

    fn text(&self, folder: &Path, grammar: &str) -> Result<String, Error> {
        let Options { search, prefer, settings, readings, .. } = self.options;
        let path = |path: &Path| Value::from(seen_from(folder, path));
        let mut verify = Table::new();
        if let Some(text) = self.against {
            let system = Spec::read(text)?.system;
            verify.insert(
                "against".into(),
                (seen_from(folder, &system) + &text[system.as_os_str().len()..]).into(),
            );
        }
        verify.extend((!self.counts).then(|| ("counts".into(), false.into())));
        verify.extend(self.normal_form.then(|| ("normal-form".into(), true.into())));
        let settings: Table =
            settings.iter().map(|(name, value)| (name.clone(), value.as_str().into())).collect();
        let keys = [
            ("verify", Some(verify.into())),
            ("system", Some(path(self.system))),
            ("search", search.map(|search| search.name().into())),
            ("prefer", (!prefer.is_empty()).then(|| prefer.clone().into())),
            ("set", (!settings.is_empty()).then(|| settings.into())),
            ("weights", self.weights.map(path)),
            ("start", self.start.map(Value::from)),
            ("readings", readings.then(|| true.into())),
            (
                "laws",
                (!self.laws.is_empty())
                    .then(|| self.laws.iter().map(|own| path(own)).collect::<Vec<_>>().into()),
            ),
            ("grammar", Some(grammar.into())),
            ("sentence", Some(self.sentence.into())),
        ];
        let lines = keys
            .into_iter()
            .filter_map(|(key, value): (_, Option<Value>)| Some(format!("{key} = {}\n", value?)));
        Ok(format!(
            "# {}\n[[case]]\n{}",
            self.comment.replace(char::is_control, " "),
            lines.collect::<String>()
        ))
    }
}

/// A file's path from the folder; a bundled name stays as it is.
fn seen_from(folder: &Path, path: &Path) -> String {
    let file =
        [path.to_owned(), format!("{}.rules", path.display()).into()].into_iter().find(|own| own.is_file());
    let Some((file, folder)) = file.and_then(|file| file.canonicalize().ok()).zip(folder.canonicalize().ok())
    else {
        return path.display().to_string();
    };
    let shared = file.iter().zip(&folder).take_while(|(a, b)| a == b).count();
    let parts = folder
        .iter()
        .skip(shared)
        .map(|_| "..".into())
        .chain(file.iter().skip(shared).map(|part| part.to_string_lossy()));
    parts.collect::<Vec<_>>().join("/")
}
