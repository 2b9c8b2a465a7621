//! The file that `explain using` names, which joins the program only for a second pass.

use super::lower::lower;
use super::syntax::{Statement, Text};
use super::{Origin, Program, Supplement};
use crate::source::Error;

impl Supplement {
    pub(crate) fn parameter(&self) -> Option<&str> {
        self.parameter.as_ref().map(|(_, name)| name.text.as_str())
    }

    /// The whole program, but for what its own files have said already in the first pass.
    pub(crate) fn program(&self) -> Result<Program, Error> {
        let mut files = self.files.to_vec();
        for file in &mut files[..self.own] {
            file.statements.retain(|statement| {
                !matches!(statement, Statement::Report(..) | Statement::Remark(..) | Statement::Refuse(..))
            });
        }
        let program = lower(files)?;
        let Some((file, Text { span, text })) = &self.parameter else { return Ok(program) };
        if program.relations.iter().any(|known| known.origin == Origin::Parameter && known.name == *text) {
            return Ok(program);
        }
        let error = program.sources[*file].error(span.clone(), format!("there is no parameter `{text}`"));
        Err(error.help(format!("declare it in the added file: `parameter {text} = 1 | 2.`")))
    }
}
