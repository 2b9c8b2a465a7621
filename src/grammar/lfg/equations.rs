//! Equations, constraints and their Boolean combinations.

use super::Reader;
use super::scanner::{DOWN, NOT, UP, after_blanks, starts_equation};
use crate::grammar::cursor::is_word_character;
use crate::source::Error;
use crate::term::Datum;

/// `^=!`
pub(super) fn head_equation() -> Datum {
    Datum::compound("equal", [Datum::atom("up"), Datum::atom("down")])
}

fn negated(equations: Vec<Datum>) -> Datum {
    Datum::compound("negated", [Datum::list(equations)])
}

impl Reader<'_> {
    /// Reads equations for as long as they come. A comma or a semicolon may stand between two.
    pub(super) fn equations(&mut self) -> Result<Vec<Datum>, Error> {
        let mut all = Vec::new();
        while let Some(next) = self.next()? {
            if matches!(next, ',' | ';' | '&' | '∧') {
                let separator = self.cursor.at;
                self.cursor.bump();
                if self.next()?.is_none() || !self.at_equation() {
                    self.cursor.at = separator;
                    break;
                }
            } else if next == '%' {
                return Err(self.local_name());
            } else if self.at_equation() {
                all.extend(self.equation()?);
            } else {
                self.refuse_projection()?;
                break;
            }
        }
        Ok(all)
    }

    /// Only in a rule can a bracket open anything but an equation.
    fn at_equation(&self) -> bool {
        let rest = self.cursor.rest();
        starts_equation(rest)
            || (!self.is_in_rule && rest.starts_with(['(', '{', '[']))
            || self.at_parameter()
    }

    /// One equation, or the several that a bracket or a template holds.
    fn equation(&mut self) -> Result<Vec<Datum>, Error> {
        match self.next()? {
            Some('@') => self.call(),
            Some(sign) if NOT.contains(&sign) => {
                self.cursor.bump();
                Ok(vec![negated(self.nested(Self::equation)?)])
            }
            Some('{') => {
                let mut alternatives = self.alternatives('}', Self::equations)?;
                if alternatives.len() == 1 {
                    alternatives.push(Vec::new());
                }
                Ok(either(alternatives))
            }
            Some('[') => self.alternatives(']', Self::equations).map(either),
            // `((^ TENSE)=past)` is optional, as a daughter in round brackets is; after `~` they only group.
            Some('(') if self.at_bracketed_equation() => {
                let before = self.cursor.source.text[..self.cursor.at].trim_end();
                let mut alternatives = self.alternatives(')', Self::equations)?;
                alternatives.extend((!before.ends_with(NOT)).then(Vec::new));
                Ok(either(alternatives))
            }
            Some(_) => Ok(vec![self.relation()?]),
            None => Err(self.expected("an equation")),
        }
    }

    /// Whether the round bracket at the cursor holds a relation's sign, which no path does.
    fn at_bracketed_equation(&self) -> bool {
        let mut depth = 0;
        let mut inside = self.cursor.rest().chars().take_while(|&c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            depth > 0 && c != '\n'
        });
        let opens_twice = after_blanks(&self.cursor.rest()[1..]).starts_with(['(', '@']);
        opens_twice && inside.any(|c| matches!(c, '=' | '≠' | '@'))
    }

    fn relation(&mut self) -> Result<Datum, Error> {
        let start = self.cursor.at;
        let left = self.designator()?;
        let Some((name, is_negated)) = self.sign()? else {
            if matches!(&left, Datum::Compound(name, _) if name == "path") || self.is_defining {
                return Ok(Datum::compound("exists", [left]));
            }
            let error = self.error(start..self.end_of_symbol, "this is not a whole equation");
            return Err(
                error.help("write `^=!`, `(^ SUBJ)=!`, `! $ (^ ADJ)`, or `(^ TENSE)` to require a value")
            );
        };
        let relation = Datum::compound(name, [left, self.value()?]);
        Ok(if is_negated { negated(vec![relation]) } else { relation })
    }

    /// The relation between two designators and whether it is negated, if one is next.
    fn sign(&mut self) -> Result<Option<(&'static str, bool)>, Error> {
        let Some(next) = self.next()? else { return Ok(None) };
        let start = self.cursor.at;
        if let Some(after) = self.cursor.rest().strip_prefix("!=") {
            let right = after.trim_start_matches([' ', '(']);
            if right.starts_with(UP) || right.starts_with(DOWN) {
                let error = self.error(start..start + 2, "`!=` could be an inequality or start an equation");
                return Err(error.help("write `~=` for the first, or `! =` for the second"));
            }
        }
        if ["<<", ">>", "⊑", "⊒", "<h", ">h", "<s", ">s"]
            .iter()
            .any(|sign| self.cursor.rest().starts_with(sign))
        {
            let remedy = "the relations are `=`, `=c`, `~=` and `$`";
            return Err(self.unsupported("subsumption, precedence and scope are", remedy));
        }
        let is_negated = NOT.contains(&next) || self.cursor.rest().starts_with("!=");
        if is_negated {
            self.cursor.bump();
        }
        Ok(match self.cursor.bump() {
            Some('=') if self.eat_constraining_mark() => Some(("constrained", is_negated)),
            Some('$' | '∈' | '∊') if self.eat_constraining_mark() => Some(("among", is_negated)),
            Some('=') => Some(("equal", is_negated)),
            Some('$' | '∈' | '∊') => Some(("element", is_negated)),
            Some('≠') => Some(("equal", !is_negated)),
            Some('∉') => Some(("element", !is_negated)),
            _ => {
                self.cursor.at = start;
                None
            }
        })
    }

    /// Takes the `c` of `=c`, unless it is a value or the start of one.
    fn eat_constraining_mark(&mut self) -> bool {
        let rest = self.cursor.rest();
        let marks = ["_c", "_{c}", "c", "C", "ᶜ", "꜀"];
        let after = marks.iter().find_map(|mark| rest.strip_prefix(mark)).filter(|after| {
            let is_longer = after.strip_prefix('-').unwrap_or(after).starts_with(is_word_character);
            !is_longer && after_blanks(after).starts_with(|c| !".;,|)]}\n#".contains(c))
        });
        after.map(|after| self.cursor.at += rest.len() - after.len()).is_some()
    }
}

fn either(mut alternatives: Vec<Vec<Datum>>) -> Vec<Datum> {
    match alternatives.len() {
        1 => alternatives.remove(0),
        _ => vec![Datum::compound("either", [Datum::list(alternatives.into_iter().map(Datum::list))])],
    }
}
