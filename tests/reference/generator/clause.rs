//! Writes the terms and conditions of one statement.
//!
//! Variables have loose types, so that most conditions make sense. Now and then a type is ignored or
//! a condition is moved, which gives faults, waiting, and tests of variables that are still free.

use fastrand::Rng;

use super::{ATOMS, chance, pick, vary};

/// `N` for a number, `A` an atom, `L` a list, `R` a record, `T` any term.
pub type Type = char;

/// A relation that a statement may read.
#[derive(Clone)]
pub struct Signature {
    pub name: String,
    pub columns: Vec<Type>,
    /// How many of the first arguments should be given.
    pub inputs: usize,
    pub is_stored: bool,
    /// Whether it is finished before the statement runs, so that `not` and aggregates may read it.
    pub is_finished: bool,
}

impl Signature {
    pub fn stored(name: &str, columns: &str) -> Self {
        Self {
            name: name.into(),
            columns: columns.chars().collect(),
            inputs: 0,
            is_stored: true,
            is_finished: true,
        }
    }

    pub fn with(&self, args: &[String]) -> String {
        if args.is_empty() { self.name.clone() } else { format!("{}({})", self.name, args.join(", ")) }
    }

    /// As a declaration has it.
    pub fn declared(&self) -> String {
        self.with(&(0..self.columns.len()).map(|column| format!("C{column}")).collect::<Vec<_>>())
    }
}

/// `$X` is a value of type X, `%X` a variable that has been met, and `?X` one that is usually new.
#[rustfmt::skip]
const CONDITIONS: &[&str] = &[
    "%T = $T", "?T = $T", "%A = $A", "?T = %T", "%T = «f(?T)¦[?T | ?L]¦(?T, ?T)¦{a: ?T}»",
    "%T != $T", "%A != $A", "%T != «f(_)¦[_ | _]¦a»", "(%T, %T) != («a¦b¦1», «a¦_¦0»)", "?T != $A", "%T == $T", "%T == %T",
    "$N «<¦<=¦>¦>=» $N", "%N «<¦<=¦>¦>=» %N", "number(%T), $N «<¦>=» $N", "?N «=¦is» ($N «+¦-¦*» $N) mod 3",
    "?N = $N «+¦-» 1", "?N = «2¦$N» «div¦mod» «$N¦2¦-2»", "?N = $N * «2¦2¦9223372036854775807» div 2",
    "var(%T)", "var(«%T¦?T»)", "ground(%T)", "atom(«%T¦%A»)", "number(«%T¦%N»)", "record(«%T¦%R»)",
    "unifiable(«%T¦?T», $T)", "subsumes(«%T, $T¦$T, %T»)", "before(%T, $T)", "before($R, $R)", "before($T, %T)",
    "before({b: $N, a: $N}, {b: $N, a: $N})", "sort($L, ?L)", "copy(%T, ?T)", "copy($T, $T)", "freeze(«%T¦$T», ?T)", "thaw(%T, ?T)",
    "feature($R, $A, ?T)", "feature(?R, $A, $T)", "features($R, ?L)", "$R = $R", "%R «==¦!=» %R",
    "parts(«$T¦f($T, $T)», ?A, ?L)", "parts(?T, $A, $L)", "characters(«%T¦$A¦ab», «?L¦[?A | _]»)",
    "member(?T, $L)", "member(?A, [$A, $A])", "?L = $L ++ $L", "$L = ?L ++ [?T | _]", "select(?T, $L, ?L)", "reverse($L, ?L)",
    "length($L, ?N)", "nth(«$N¦?N», $L, ?T)", "last($L, ?T)", "concat([$L, $L], ?L)", "append(?L, ?L, [$T])",
    "between($N, 2, ?N)", "abs($N - 1, ?N)", "«min¦max»($N, $N, ?N)", "?T = first{%T | member(%T, $L)}",
];

/// Conditions whose answer depends on whether `@` is bound yet.
#[rustfmt::skip]
const SENSITIVE: &[&str] = &[
    "var(@)", "not var(@)", "not ground(@)", "not atom(@)", "«atom¦number¦ground»(@)", "not @ == $A", "@ == $A", "not @ = $A",
    "unifiable(@, $A)", "subsumes(«@, $A¦$A, @»)", "before(«@, $A¦$N, @»)", "copy(@, ?T)", "freeze(@, ?T)", "sort([b, @], ?L)",
    "@ = first{@ | member(@, [$A, $A, $N])}", "?N = count{@ | member(@, [a, b, 0])}", "(var(@) or @ = $A)", "@ != $A",
    "number(@), @ > 0", "@ = first{@ | member(@, $L)}",
];

pub struct Writer<'a> {
    pub rng: &'a mut Rng,
    relations: &'a [Signature],
    /// The variables that are in scope.
    variables: Vec<(String, Type)>,
    named: usize,
    /// How many `not`s, aggregates and `or`s are open, and whether one needs finished relations.
    depth: usize,
    is_enclosed: bool,
    /// Whether terms may hold variables that nothing binds.
    pub is_open: bool,
}

impl<'a> Writer<'a> {
    pub fn new(rng: &'a mut Rng, relations: &'a [Signature], is_open: bool) -> Self {
        Self { rng, relations, variables: vec![], named: 0, depth: 0, is_enclosed: false, is_open }
    }

    pub fn know(&mut self, names: &str, kind: Type) {
        self.variables.extend(names.split_whitespace().map(|name| (name.to_owned(), kind)));
    }

    pub fn fresh(&mut self, kind: Type) -> String {
        self.named += 1;
        self.know(&format!("{kind}{}", self.named), kind);
        format!("{kind}{}", self.named)
    }

    /// The latest are likelier, so that conditions feed each other.
    pub fn known(&mut self, kind: Type) -> Option<String> {
        let is_lax = kind == 'T' && chance(self.rng, 40) || chance(self.rng, 2);
        let fitting: Vec<_> = self.variables.iter().filter(|(_, own)| *own == kind || is_lax).collect();
        let mut draw = || self.rng.usize(..fitting.len());
        (!fitting.is_empty()).then(|| fitting[draw().max(draw())].0.clone())
    }

    pub fn value(&mut self, kind: Type) -> String {
        self.known(kind).filter(|_| chance(self.rng, 70)).unwrap_or_else(|| self.built(kind))
    }

    /// A constant, or a term over other values.
    pub fn built(&mut self, kind: Type) -> String {
        let form = match kind {
            'N' => "«0¦1¦2»",
            'A' => return pick(self.rng, &ATOMS).into(),
            'L' => "«[]¦[$T]¦[$A, $A]¦[$A, $A, $A]¦[$T, $A]¦[$A | $L]»",
            'R' if self.is_open => "«{}¦{a: $T}¦{b: $A}¦{c: $A, a: $N}¦n{b: $T}¦{b: $A, a: $A}»",
            'R' => "{«a¦b»: $A}",
            _ if self.is_open && chance(self.rng, 35) => "«?T¦?T¦f(?T)¦$R»",
            _ => "«$A¦$A¦$A¦$N¦$N¦f($T)¦g($A, $T)¦($N, $A)¦$L¦($A : $N)»",
        };
        self.fill(form)
    }

    pub fn fill(&mut self, form: &str) -> String {
        let (form, mut text, mut outputs) = (vary(self.rng, form), String::new(), vec![]);
        let mut chars = form.chars();
        while let Some(sigil) = chars.next() {
            let kind = if "$%?".contains(sigil) { chars.next().unwrap() } else { ' ' };
            text += &match sigil {
                '$' => self.value(kind),
                '%' => self.known(kind).or_else(|| self.known('T')).unwrap_or_else(|| self.built(kind)),
                '?' => self.known(kind).filter(|_| chance(self.rng, 12)).unwrap_or_else(|| {
                    // It comes into scope only after this form.
                    let name = self.fresh(kind);
                    outputs.extend(self.variables.pop());
                    name
                }),
                _ => sigil.into(),
            };
        }
        self.variables.extend(outputs);
        text
    }

    pub fn call(&mut self, relation: &Signature) -> String {
        let argument = |(column, &kind): (usize, &Type)| match (self.rng.u8(..100), kind) {
            (..90, _) if column < relation.inputs => self.value(kind),
            (..45, _) => self.fresh(kind),
            (..80, _) => self.known(kind).unwrap_or_else(|| self.fresh(kind)),
            (..88, _) => "_".into(),
            (..96, 'N') => {
                self.known(kind).map_or("1".into(), |known| known + pick(self.rng, &[" + 1", " - 1"]))
            }
            (..94, 'T') => self.fill("«f(?T)¦g(?A, ?T)¦(?N, ?A)»"),
            (_, 'L') => self.fill("[?T | ?L]"),
            _ => self.built(kind),
        };
        relation.with(&relation.columns.iter().enumerate().map(argument).collect::<Vec<_>>())
    }

    /// A call of one of the relations that fit, of which the later are likelier.
    pub fn any_call(&mut self, fits: impl Fn(&Signature) -> bool) -> String {
        let may_read = |relation: &&Signature| fits(relation) && (relation.is_finished || !self.is_enclosed);
        let fitting: Vec<_> = self.relations.iter().filter(may_read).collect();
        let mut draw = || self.rng.usize(..fitting.len());
        let relation = fitting[draw().max(draw())];
        self.call(relation)
    }

    pub fn conditions(&mut self, count: std::ops::RangeInclusive<usize>) -> Vec<String> {
        (0..self.rng.usize(count)).map(|_| self.condition()).collect()
    }

    /// Perhaps moves one of the conditions forward, ahead of those that bind its variables.
    pub fn disturbed(&mut self, mut conditions: Vec<String>) -> String {
        if conditions.len() > 1 && chance(self.rng, 30) {
            let from = self.rng.usize(1..conditions.len());
            conditions[self.rng.usize(..from)..=from].rotate_right(1);
        }
        conditions.join(", ")
    }

    pub fn condition(&mut self) -> String {
        match self.rng.u8(..if self.depth < 2 { 100 } else { 70 }) {
            ..22 => self.any_call(|_| true),
            22..36 => self.tested_then_bound(),
            36..70 => {
                let form = pick(self.rng, CONDITIONS);
                self.fill(form)
            }
            70..76 => format!("not ({})", self.inside(true, Self::body)),
            76 => self.inside(true, |writer| {
                format!("(every {} satisfies {})", writer.any_call(|_| true), writer.body())
            }),
            77..79 => {
                let test = |writer: &mut Self| {
                    let form = pick(writer.rng, CONDITIONS);
                    let test = if writer.rng.bool() { writer.any_call(|_| true) } else { writer.fill(form) };
                    format!("if {test} then {}", writer.body())
                };
                let (start, has_else) = (self.inside(true, test), self.rng.bool());
                if has_else {
                    format!("({start} else {})", self.inside(false, Self::body))
                } else {
                    format!("({start})")
                }
            }
            79..85 => {
                // Both branches may bind one variable.
                let both = self.fill("«?T¦?T¦%T»");
                let branch = |writer: &mut Self| match chance(writer.rng, 50) {
                    true => format!("{}, {both} = {}", writer.body(), writer.value('T')),
                    false => writer.body(),
                };
                format!("({} or {})", self.inside(false, branch), self.inside(false, branch))
            }
            _ => self.aggregate(),
        }
    }

    /// What a planner is most tempted to turn round: a test, and then a goal that binds its variable.
    pub fn tested_then_bound(&mut self) -> String {
        let kind = pick(self.rng, &['A', 'A', 'N', 'T']);
        let variable = self
            .known(kind)
            .filter(|_| self.is_open && chance(self.rng, 60))
            .unwrap_or_else(|| self.fresh(kind));
        let is_helper = |read: &&Signature| !read.is_stored && read.is_finished && !read.columns.is_empty();
        let helper = self.rng.choice(self.relations.iter().filter(is_helper).collect::<Vec<_>>());
        let test = match helper.filter(|_| chance(self.rng, 40)) {
            Some(helper) => {
                let given = helper.columns[..helper.columns.len() - 1].iter().map(|kind| format!("${kind}"));
                helper.with(&given.chain(["@".to_owned()]).collect::<Vec<_>>())
            }
            None => pick(self.rng, SENSITIVE).to_owned(),
        };
        let test = self.fill(&test.replace('@', &variable));
        let calls =
            (0..6).map(|_| self.inside(false, |writer| writer.any_call(|_| true))).collect::<Vec<_>>();
        let mentions =
            |call: &String| call.split(|c: char| !c.is_alphanumeric()).any(|word| word == variable);
        match calls.into_iter().find(mentions).filter(|_| chance(self.rng, 75)) {
            Some(call) => format!("{test}, {call}"),
            None => format!("{test}, {variable} = {}", self.built(kind)),
        }
    }

    fn aggregate(&mut self) -> String {
        #[rustfmt::skip]
        let (kind, template, result) = pick(self.rng, &[
            ("count", "«%T¦(%T, %N)»", 'N'), ("sum", "«%N¦1¦$N + 1»", 'N'), ("min", "%T", 'T'), ("max", "«%T¦%N»", 'T'),
            ("set", "«%T¦$T»", 'L'), ("list", "«%T¦$T»", 'L'), ("first", "%T", 'T'), ("first", "%A", 'A'),
        ]);
        let mut scope = vec![];
        let inside = self.inside(true, |writer| {
            let source = if chance(writer.rng, 70) {
                writer.any_call(|_| true)
            } else {
                writer.fill("member(?T, [$T, $T, $A])")
            };
            let conditions = [vec![source], writer.conditions(0..=1)].concat();
            let (template, body) = (writer.fill(template), writer.disturbed(conditions));
            scope.clone_from(&writer.variables);
            format!("{template} | {body}")
        });
        if kind == "first" {
            self.variables = scope;
        }
        format!("{} = {kind}{{{inside}}}", self.fill(&format!("?{result}")))
    }

    fn body(&mut self) -> String {
        let conditions = self.conditions(1..=2);
        self.disturbed(conditions)
    }

    /// Writes a part whose new variables are its own.
    fn inside(&mut self, encloses: bool, write: impl FnOnce(&mut Self) -> String) -> String {
        let (known, was_enclosed) = (self.variables.len(), self.is_enclosed);
        (self.depth, self.is_enclosed) = (self.depth + 1, was_enclosed || encloses);
        let text = write(self);
        (self.depth, self.is_enclosed) = (self.depth - 1, was_enclosed);
        self.variables.truncate(known);
        text
    }
}
