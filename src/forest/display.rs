//! Shows terms as text, through the system's `show` templates.

use rustc_hash::FxHashMap;

use crate::engine::{Flow, Halt, Item, Limit, Machine};
use crate::lang::{Piece, RelationId, operator_strength};
use crate::term::{Mark, Term, Value, deep};

/// So many templates inside one another are more likely a loop than a term.
const SUSPECT_DEPTH: usize = 500;

pub(crate) struct Printer<'m, 'a> {
    machine: &'m mut Machine<'a>,
    text: String,
    /// The number of each variable, by its cell.
    variables: FxHashMap<u32, usize>,
    numbered: usize,
    /// The records met so far, by cell, and those that a first pass found to be shared.
    records: Vec<u32>,
    shared: Vec<u32>,
    /// The templates being filled, so that one does not apply to its own subject again.
    open: Vec<(usize, Value)>,
    /// Set when a slot came out empty, so that the spaces around it close up.
    after_gap: bool,
}

impl<'m, 'a> Printer<'m, 'a> {
    /// A shared record is tagged where it first occurs, which takes a second pass.
    pub(crate) fn print(
        machine: &'m mut Machine<'a>,
        mut write: impl FnMut(&mut Self) -> Flow,
    ) -> Flow<String> {
        let (text, variables, records, shared, open) = Default::default();
        let mut printer =
            Self { machine, text, variables, numbered: 0, records, shared, open, after_gap: false };
        for is_first_pass in [true, false] {
            let mark = printer.machine.bindings.mark();
            write(&mut printer).map_err(|halt| printer.blame(halt))?;
            printer.undo(mark);
            if !is_first_pass || printer.shared.is_empty() {
                break;
            }
            printer.shared =
                printer.records.drain(..).filter(|record| printer.shared.contains(record)).collect();
            printer.variables.clear();
            (printer.text, printer.numbered) = (String::new(), 0);
        }
        Ok(printer.text)
    }

    /// A limit that is hit deep in templates is their fault, unless the term is simply large.
    fn blame(&mut self, halt: Halt) -> Halt {
        match (halt, self.open.get(SUSPECT_DEPTH)) {
            (Halt::Limit(limit), Some(&(show, _))) if limit != Limit::TermSize => {
                let cause = format!("this template runs away: {}", self.machine.describe(limit));
                let place = &self.machine.plan.program.shows[show].0.place;
                self.machine.fail(place, cause, "a slot should show only a part of the term")
            }
            _ => halt,
        }
    }

    pub(crate) fn text(machine: &'m mut Machine<'a>, value: Value) -> Flow<String> {
        Self::print(machine, |printer| printer.value(value, 0))
    }

    pub(crate) fn term(machine: &'m mut Machine<'a>, term: Term) -> Flow<String> {
        Self::print(machine, |printer| {
            let value = printer.machine.bindings.fresh(&printer.machine.store, term);
            printer.value(value, 0)
        })
    }

    pub(crate) fn item(machine: &'m mut Machine<'a>, item: Item) -> Flow<String> {
        let row = machine.row(item).to_vec();
        Self::row(machine, item.relation, &row)
    }

    pub(crate) fn row(machine: &'m mut Machine<'a>, relation: RelationId, row: &[Term]) -> Flow<String> {
        let constraints = row.get(machine.plan.layouts[relation].arity).copied().unwrap_or(Term::NIL);
        let pairs: Vec<_> =
            machine.store.elements(constraints).map(|pair| machine.store.args(pair).to_vec()).collect();
        Self::print(machine, |printer| {
            let item = printer.machine.instantiate(relation, row);
            printer.value(item, 0)?;
            for (at, sides) in pairs.iter().enumerate() {
                printer.push(if at > 0 {
                    ", "
                } else if printer.text.contains('\n') {
                    "\nwhere "
                } else {
                    " where "
                })?;
                printer.joined(
                    &sides.iter().map(|&side| Value::new(side, item.frame)).collect::<Vec<_>>(),
                    " ≠ ",
                )?;
            }
            Ok(())
        })
    }

    pub(crate) fn push(&mut self, mut text: &str) -> Flow {
        if !text.is_empty() && std::mem::take(&mut self.after_gap) {
            if self.text.ends_with(' ') && text.starts_with([' ', ',', ']', ')', '\n']) {
                self.text.pop();
            } else if self.text.is_empty() || self.text.ends_with(['[', '(', '\n']) {
                text = text.strip_prefix(' ').unwrap_or(text);
            }
        }
        self.text.push_str(text);
        self.machine.check_text(self.text.len())
    }

    fn push_name(&mut self, atom: Term) -> Flow {
        match atom {
            Term::NIL => self.push("[]"),
            _ => self.push(&self.machine.store.name(atom).replace('\0', "")),
        }
    }

    /// Cells above the mark will be used again, for other variables.
    fn undo(&mut self, mark: Mark) {
        self.machine.bindings.undo(mark);
        let cells = self.machine.bindings.frame(0);
        self.variables.retain(|&cell, _| cell < cells);
    }

    /// `context` is how tightly the operator around the value binds.
    pub(crate) fn value(&mut self, value: Value, context: u8) -> Flow {
        self.machine.tick()?;
        let value = self.machine.walk(Value::new(self.machine.store.unlabelled(value.term), value.frame));
        if let Some(&[frozen]) = self.machine.store.unpack(value.term, Term::FROZEN, 1) {
            let thawed = self.machine.bindings.fresh(&self.machine.store, frozen);
            return deep(|| self.value(thawed, context));
        }
        deep(|| if self.show(value)? { Ok(()) } else { self.plain(value, context) })
    }

    /// Whether some template applies to the value.
    pub(crate) fn is_shown(machine: &'m mut Machine<'a>, value: Value) -> Flow<bool> {
        let mut is_shown = false;
        Self::print(machine, |printer| printer.show(value).map(|shown| is_shown = shown))?;
        Ok(is_shown)
    }

    fn show(&mut self, value: Value) -> Flow<bool> {
        let plan = self.machine.plan;
        for (number, ((clause, pieces), routine)) in
            plan.program.shows.iter().zip(&plan.queries.shows).enumerate()
        {
            let is_open = (self.open.iter().rev().take(plan.program.shows.len()))
                .take_while(|(_, subject)| subject.term == value.term)
                .any(|&(open, subject)| open == number && (value.term.is_ground() || subject == value));
            if is_open || value.term == Term::ANY {
                continue;
            }
            let (mark, frame) =
                (self.machine.bindings.mark(), self.machine.bindings.frame(routine.variables));
            if self.machine.matches(Value::new(clause.head[0], frame), value, mark)
                && self.machine.solve_once(&routine.steps, frame)?
            {
                if self.open.len() as u64 >= self.machine.limits().depth {
                    return Err(Halt::Limit(Limit::Depth));
                }
                self.open.push((number, value));
                self.fill(pieces, frame)?;
                self.open.pop();
                self.machine.bindings.unbind_older(mark);
                return Ok(true);
            }
            self.machine.bindings.undo(mark);
        }
        Ok(false)
    }

    pub(crate) fn fill(&mut self, pieces: &[Piece], frame: u32) -> Flow {
        pieces.iter().try_for_each(|piece| match piece {
            Piece::Text(text) => self.push(text),
            Piece::Slot { variable, separator, empty } => {
                let (mut elements, end) =
                    self.machine.bindings.elements(&self.machine.store, Value::new(*variable, frame));
                elements.extend((end.term != Term::NIL).then_some(end));
                let length = self.text.len();
                if elements.is_empty() {
                    self.push(empty)?
                } else {
                    self.joined(&elements, separator)?
                }
                self.after_gap |= self.text.len() == length;
                Ok(())
            }
        })
    }

    /// An element that shows as nothing takes no separator.
    fn joined(&mut self, values: &[Value], separator: &str) -> Flow {
        let start = self.text.len();
        for &value in values {
            let before = self.text.len();
            if before > start {
                self.text.push_str(separator);
            }
            let length = self.text.len();
            self.value(value, 0)?;
            if self.text.len() == length {
                self.text.truncate(before);
            }
        }
        Ok(())
    }

    fn plain(&mut self, value: Value, context: u8) -> Flow {
        let term = value.term;
        if term == Term::ANY {
            self.push("_")
        } else if term.is_var() {
            let number = *self.variables.entry(value.frame).or_insert_with(|| {
                self.numbered += 1;
                self.numbered
            });
            self.push(&format!("?{number}"))
        } else if let Some(numeral) = self.machine.store.numeral(term) {
            self.push(&numeral)
        } else if term.is_atom() {
            self.push_name(term)
        } else if term.is_record() {
            self.record(value)
        } else {
            self.compound(value, context)
        }
    }

    fn compound(&mut self, value: Value, context: u8) -> Flow {
        let store = &self.machine.store;
        let (functor, name) = (store.functor(value.term), store.name(store.functor(value.term)).to_owned());
        let args: Vec<_> = store.args(value.term).iter().map(|&arg| Value::new(arg, value.frame)).collect();
        match (&args[..], operator_strength(&name)) {
            ([_, _], _) if functor == Term::CONS => {
                let (elements, end) = self.machine.bindings.elements(store, value);
                self.push("[")?;
                self.joined(&elements, ", ")?;
                if end.term != Term::NIL {
                    self.push(" | ")?;
                    self.value(end, 0)?;
                }
                self.push("]")
            }
            (&[operand], _) if matches!(&*name, "=" | "+" | "-") => {
                self.push(&name).and_then(|()| self.value(operand, u8::MAX))
            }
            (&[left, right], Some((strength, groups_right))) => {
                let (open, close) = if strength < context { ("(", ")") } else { ("", "") };
                self.push(open)?;
                // A slash inside a slash is bracketed on either side, as categorial grammars write it.
                let is_slash = matches!(&*name, "/" | "\\");
                self.value(left, strength + u8::from(groups_right || is_slash))?;
                self.push(&if is_slash { name } else { format!(" {name} ") })?;
                self.value(right, strength + u8::from(!groups_right))?;
                self.push(close)
            }
            _ => {
                self.push(if functor == Term::TUPLE { "" } else { &name })?;
                self.push("(")?;
                self.joined(&args, ", ")?;
                self.push(")")
            }
        }
    }

    /// `tag[f=v,+g]`, with no spaces, so that it is one label in a bracketed tree.
    fn record(&mut self, record: Value) -> Flow {
        let cell = self.machine.bindings.cell_of(&self.machine.store, record);
        self.machine.bindings.steps += self.records.len() as u64 / 16;
        let is_repeat = self.records.contains(&cell);
        if !is_repeat {
            self.records.push(cell);
        } else if !self.shared.contains(&cell) {
            self.shared.push(cell);
        }
        if let Some(at) = self.shared.iter().position(|&shared| shared == cell) {
            self.push(&format!("#{}", at + 1))?;
        }
        if is_repeat {
            return Ok(());
        }
        let (tag, mut arcs) = (
            self.machine.bindings.tag(&self.machine.store, record),
            self.machine.bindings.sorted_arcs(&self.machine.store, record),
        );
        arcs.retain(|(feature, _)| *feature != Term::TAG);
        if let Some(tag) = tag {
            self.push(if self.shared.contains(&cell) { ":" } else { "" })?;
            self.value(tag, u8::MAX)?;
            if arcs.is_empty() {
                return Ok(());
            }
        }
        self.push("[")?;
        for (at, (feature, value)) in arcs.into_iter().enumerate() {
            self.push(if at == 0 { "" } else { "," })?;
            let sign = self.machine.walk(value).term;
            if sign.is_atom() && matches!(self.machine.store.name(sign), "+" | "-") {
                self.push_name(sign)?;
                self.push_name(feature)?;
            } else {
                self.push_name(feature)?;
                self.push("=")?;
                self.value(value, 0)?;
            }
        }
        self.push("]")
    }
}
