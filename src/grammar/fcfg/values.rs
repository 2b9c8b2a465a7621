//! The values that are computed: meanings `<…>`, tuples `(…)` and sets `{…}`.

use super::Features;
use crate::grammar::cfg::productions::skip_space;
use crate::grammar::cursor::Cursor;
use crate::grammar::logic::{self, LOGIC};
use crate::source::Error;
use crate::source::typography::keyboard;
use crate::term::{Datum, deep};

const SEQUENCE: &str = "value_sequence";
const SUM: &str = "value_sum";

pub(super) fn is_computed(datum: &Datum) -> bool {
    matches!(datum, Datum::Compound(name, _) if [LOGIC, SEQUENCE, SUM].contains(&name.as_str()))
}

impl Features {
    /// Reads the computed value that is next, if one is.
    pub(super) fn computed(&mut self, cursor: &mut Cursor) -> Result<Option<Datum>, Error> {
        let value = match cursor.peek() {
            Some('<') => self.meaning(cursor)?,
            Some('(') => self.sequence(cursor, "tuple", ')')?,
            Some('{') => self.sequence(cursor, "set", '}')?,
            _ => return Ok(None),
        };
        self.computes = true;
        Ok(Some(value))
    }

    fn meaning(&mut self, cursor: &mut Cursor) -> Result<Datum, Error> {
        let (source, start) = (cursor.source, cursor.at + 1);
        let end = closing_bracket(cursor)?;
        let mut limits = self.limits;
        limits.nesting = limits.deepest() - self.depth;
        if let Some(names) = old_application(&source.text[start..end]) {
            let applied = Datum::compound("apply", names.map(|name| self.variable(name, LOGIC)));
            return Ok(Datum::compound(LOGIC, [applied]));
        }
        logic::read(source, start..end, limits, &mut |name| {
            let variable = self.variable(name, LOGIC);
            Some(if name.starts_with('@') { Datum::compound("address", [variable]) } else { variable })
        })
    }

    /// As in NLTK, one `+` makes a sum of all the parts.
    fn sequence(&mut self, cursor: &mut Cursor, kind: &str, close: char) -> Result<Datum, Error> {
        let open = cursor.at;
        if self.depth + 2 >= self.limits.deepest() {
            return Err(self.too_deep(cursor, open));
        }
        cursor.bump();
        skip_space(cursor);
        let (mut parts, mut is_sum, mut goes_on) = (Vec::new(), false, !cursor.eat('/'));
        // The parts lie in a list in a compound.
        self.depth += 2;
        loop {
            skip_space(cursor);
            if cursor.eat(close) {
                break;
            } else if matches!(cursor.peek(), None | Some('\n')) {
                let error = cursor.source.error(open..open + 1, "this bracket is never closed");
                return Err(
                    error.help(format!("add `{close}`, or end the line with `\\` to go on in the next"))
                );
            } else if !goes_on {
                let remedy = "write a tuple as `(a, b)` or `(?x + ?y)`, and a set as `{a, b}` or `{?x + ?y}`";
                return Err(cursor.expected(&format!("`,`, `+` or `{close}`")).help(remedy));
            }
            parts.push(deep(|| self.value(cursor, ""))?);
            skip_space(cursor);
            is_sum |= cursor.peek() == Some('+');
            goes_on = cursor.eat('+') || cursor.eat(',');
        }
        self.depth -= 2;
        Ok(Datum::compound(if is_sum { SUM } else { SEQUENCE }, [Datum::atom(kind), Datum::list(parts)]))
    }
}

/// Moves past `<…>`, and gives the place of its `>`: the first that ends no arrow.
fn closing_bracket(cursor: &mut Cursor) -> Result<usize, Error> {
    let (open, mut before) = (cursor.at, '<');
    loop {
        skip_space(cursor);
        let is_adjacent = cursor.source.text[..cursor.at].ends_with(before);
        match cursor.bump() {
            Some('>') if !is_adjacent || !matches!(keyboard(before), '-' | '=') => return Ok(cursor.at - 1),
            None | Some('\n') => {
                let error = cursor.source.error(open..open + 1, "this formula is never closed");
                return Err(error.help("add `>`, or end the line with `\\` to go on in the next"));
            }
            Some(next) => before = next,
        }
    }
}

/// The variables of `app(?f, ?x)`, which NLTK's older grammars write for `?f(?x)`.
fn old_application(text: &str) -> Option<[&str; 2]> {
    let (function, argument) = text.strip_prefix("app(")?.strip_suffix(')')?.split_once(',')?;
    let is_variable = |name: &&str| {
        name.strip_prefix('?')
            .is_some_and(|rest| !rest.is_empty() && rest.bytes().all(|c| c.is_ascii_lowercase()))
    };
    Some([function.trim_end(), argument.trim_start()]).filter(|names| names.iter().all(is_variable))
}
