//! Reads the part of the language that bears on the chart. Anything else gives `None`.

use super::numbers::written;
use super::program::{
    Clause, Factor, GOAL, Goal, Key, Kind, PROBABILITY, Preference, Program, Relation, Restriction,
};
use super::term::{NIL, TAG, TUPLE, Term, VALUE};

const BUILTINS: &str = "before/2 sort/2 var/1 ground/1 atom/1 number/1 record/1 unifiable/2 subsumes/2 copy/2
    freeze/2 thaw/2 feature/3 features/2 parts/3 characters/2";
const AGGREGATES: [&str; 7] = ["count", "sum", "min", "max", "set", "list", "first"];
const RELATIONS: [&str; 8] = ["=", "is", "!=", "==", "<", "<=", ">", ">="];
const EXPRESSIONS: [&str; 6] = ["++", "+", "-", "*", "div", "mod"];
/// From loosest to tightest, with whether they group to the right.
const OPERATORS: [(&[&str], bool); 4] =
    [(&[":"], true), (&["++"], true), (&["+", "-"], false), (&["*", "div", "mod", "/"], false)];
const LINE: &str = "---";
/// What may follow a conclusion.
const LINE_STARTS: [&str; 6] = [".", "tree", "weight", "score", "cost", "choice"];

#[derive(Default)]
pub struct File {
    /// What it declares or defines itself.
    pub program: Program,
    pub imports: Vec<String>,
    /// If it has private relations, the names of the others.
    pub shared: Option<Vec<String>>,
    /// The numbers of the clauses that replace imported ones.
    pub replacements: Vec<usize>,
}

pub fn file(text: &str) -> Option<File> {
    let mut file = File::default();
    let mut reader = Reader { tokens: tokens(text), at: 0, names: vec![] };
    while reader.at < reader.tokens.len() {
        reader.names.clear();
        reader.file_statement(&mut file)?;
        reader.expect(".")?;
    }
    Some(file)
}

/// A name keeps the bracket that touches it.
fn tokens(text: &str) -> Vec<&str> {
    let (mut tokens, mut rest) = (vec![], text.trim_start());
    while let Some(first) = rest.chars().next() {
        let run = |holds: fn(char) -> bool| rest.find(|c| !holds(c)).unwrap_or(rest.len());
        let word = run(|c| c.is_alphanumeric() || c == '_');
        let length = match first {
            '#' => run(|c| c != '\n'),
            '"' => rest[1..].find('"').map_or(1, |end| end + 2),
            '-' => run(|c| c == '-'),
            '0'..='9' => numeral(rest),
            _ if word > 0 => word + usize::from(rest[word..].starts_with(['(', '{'])),
            _ if ["++", "!=", "==", "<=", ">="].iter().any(|symbol| rest.starts_with(symbol)) => 2,
            _ => first.len_utf8(),
        };
        tokens.extend((first != '#').then(|| if rest.starts_with(LINE) { LINE } else { &rest[..length] }));
        rest = rest[length..].trim_start();
    }
    tokens
}

/// The length of the number at the start of a text.
fn numeral(text: &str) -> usize {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    [".", "e", "e-"].iter().fold(digits(text), |end, mark| match text[end..].strip_prefix(mark).map(digits) {
        Some(more @ 1..) => end + mark.len() + more,
        _ => end,
    })
}

fn number(token: &str) -> Option<Term> {
    if token.contains(['.', 'e']) { written(token.parse().ok()?) } else { token.parse().ok().map(Term::Int) }
}

struct Reader<'a> {
    tokens: Vec<&'a str>,
    at: usize,
    /// The statement's variables by number. One that nobody wrote has no name.
    names: Vec<&'a str>,
}

fn literal(term: &Term) -> Option<(Key, Vec<Term>)> {
    let (Term::Atom(name) | Term::Compound(name, _)) = term else { return None };
    Some((format!("{name}/{}", term.parts().len()).into(), term.parts().to_vec()))
}

fn expression(term: &Term) -> Option<&'static str> {
    let Term::Compound(name, args) = term else { return None };
    EXPRESSIONS.into_iter().find(|operator| *operator == &**name && args.len() == 2)
}

impl<'a> Reader<'a> {
    fn peek(&self, ahead: usize) -> &'a str {
        self.tokens.get(self.at + ahead).copied().unwrap_or("")
    }

    fn next(&mut self) -> &'a str {
        let token = self.peek(0);
        self.at += 1;
        token
    }

    fn eat(&mut self, token: &str) -> bool {
        self.peek(0) == token && self.next() == token
    }

    fn expect(&mut self, token: &str) -> Option<()> {
        self.eat(token).then_some(())
    }

    fn separated<T>(&mut self, separator: &str, read: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let mut all = vec![read(self)?];
        while self.eat(separator) {
            all.push(read(self)?);
        }
        Some(all)
    }

    /// Terms with commas between, unless `end` comes at once.
    fn terms_before(&mut self, end: &str) -> Option<Vec<Term>> {
        if self.peek(0) == end { Some(vec![]) } else { self.separated(",", Self::term) }
    }

    fn unnamed(&mut self) -> usize {
        self.names.push("");
        self.names.len() - 1
    }

    fn file_statement(&mut self, file: &mut File) -> Option<()> {
        if self.eat("import") {
            file.imports.push(self.next().trim_matches('"').to_owned());
        } else if self.eat("private") {
            self.expect("relations")?;
            let name = |reader: &mut Self| Some(reader.next().to_owned());
            file.shared = Some(if self.eat("except") { self.separated(",", name)? } else { vec![] });
        } else {
            file.replacements.extend(self.eat("replace").then_some(file.program.clauses.len()));
            self.statement(&mut file.program)?;
        }
        Some(())
    }

    fn statement(&mut self, program: &mut Program) -> Option<()> {
        let table = Relation { kind: Kind::Table, ..Relation::default() };
        if self.eat("vocabulary") {
            self.skip_to(&["."]);
        } else if self.eat("reads") {
            for term in self.separated(",", Self::term)? {
                program.relations.insert(literal(&term)?.0, table.clone());
            }
        } else if self.eat("input") {
            let (key, columns) = literal(&self.term()?)?;
            let mut defaults = vec![];
            if self.eat("at") {
                self.separated(",", Self::term)?;
            }
            if self.eat("default") {
                let (argument, (), value) = (self.term()?, self.expect("=")?, self.term()?);
                defaults.push((columns.iter().position(|column| *column == argument)?, value));
            }
            program.relations.insert(key, Relation { defaults, ..table });
        } else if self.eat("parameter") {
            let name = self.next();
            self.expect("=")?;
            let default = Term::compound(name, &self.separated("|", Self::term)?[..1]);
            program.relations.insert(literal(&default)?.0, table);
            program.clauses.push(self.clause(Term::Int(0), &[], vec![], &default)?);
        } else if matches!(self.peek(0), "item" | "table") {
            let (key, relation) = self.declaration()?;
            program.relations.insert(key, relation);
        } else if self.eat("refuse") {
            // It is as an axiom whose conclusion is an error.
            let (_message, (), conditions) = (self.next(), self.expect("if")?, self.conditions()?);
            let fault = Term::compound("refused", &[Term::compound("div", &[Term::Int(1), Term::Int(0)])]);
            program
                .relations
                .insert(literal(&fault)?.0, Relation { kind: Kind::Item, ..Relation::default() });
            program.clauses.push(self.clause(Term::Int(0), &[], conditions, &fault)?);
        } else if self.eat("prefer") {
            program.preferences.push(self.preference()?);
        } else {
            let clause = self.rule_or_clause()?;
            program.relations.entry(clause.relation.clone()).or_default();
            program.clauses.push(clause);
        }
        Some(())
    }

    fn declaration(&mut self) -> Option<(Key, Relation)> {
        let kind = if self.next() == "item" { Kind::Item } else { Kind::Table };
        let ((key, columns), mut relation) =
            (literal(&self.term()?)?, Relation { kind, ..Relation::default() });
        while self.peek(0) != "." {
            match self.next() {
                "subsume" => relation.subsume = true,
                "prunes" => {}
                "at" => _ = self.term()?,
                "restrict" => {
                    let (argument, (), bound) = (self.term()?, self.expect("to")?, self.term()?);
                    let restriction = match bound {
                        Term::Int(depth) => Restriction::Depth(depth.try_into().ok()?),
                        _ => {
                            let features = super::bindings::Bindings::default().elements(&bound)?;
                            let name =
                                |feature| if let Term::Atom(name) = feature { Some(name) } else { None };
                            Restriction::Features(features.into_iter().map(name).collect::<Option<_>>()?)
                        }
                    };
                    relation
                        .restrictions
                        .push((columns.iter().position(|column| *column == argument)?, restriction));
                }
                _ => return None,
            }
        }
        Some((key, relation))
    }

    fn preference(&mut self) -> Option<Preference> {
        if !matches!(self.peek(0), "least" | "greatest") {
            return Some(Preference::Chain(self.separated(">", Self::term)?));
        }
        let (greatest, key, (), pattern) =
            (self.next() == "greatest", self.term()?, self.expect("in")?, self.term()?);
        Some(Preference::Key { greatest, key, pattern: self.value(&pattern, &mut vec![]) })
    }

    fn rule_or_clause(&mut self) -> Option<Clause> {
        if !self.eat("rule") {
            let (is_goal, term) = (self.eat("goal"), self.term()?);
            let conditions = if self.eat("if") { self.conditions()? } else { vec![] };
            let goal = Term::atom(GOAL.trim_end_matches("/0"));
            return match is_goal {
                true => Some(Clause {
                    factors: self.factors()?,
                    ..self.clause(goal.clone(), &[term], conditions, &goal)?
                }),
                false => self.clause(Term::Int(0), &[], conditions, &term),
            };
        }
        let (name, (), premises, ()) =
            (self.primary()?, self.expect(":")?, self.terms_before(LINE)?, self.expect(LINE)?);
        let start = self.at;
        let is_bare = self.term().is_some() && LINE_STARTS.contains(&self.peek(0));
        self.at = start;
        let conditions = if is_bare { vec![] } else { self.conditions()? };
        let conclusion = self.term()?;
        let factors = self.factors()?;
        Some(Clause { factors, ..self.clause(name, &premises, conditions, &conclusion)? })
    }

    /// The lines after a conclusion or a goal. A tree is passed over.
    fn factors(&mut self) -> Option<Vec<Factor>> {
        let mut factors = vec![];
        while self.peek(0) != "." {
            if self.eat("tree") {
                self.skip_to(&LINE_STARTS);
            } else {
                factors.push(self.factor()?);
            }
        }
        Some(factors)
    }

    fn factor(&mut self) -> Option<Factor> {
        let keyword = self.next();
        let mut term = self.term()?;
        if keyword == "choice" {
            self.expect("given")?;
            term = Term::compound(TUPLE, &[self.term()?, term]);
        }
        let is_optional = self.eat("when");
        let mut conditions = if is_optional || self.eat("if") { self.conditions()? } else { vec![] };
        let (value, choice) = match keyword {
            "weight" => (term, None),
            "score" => (Term::compound("exp", &[term]), None),
            "cost" => (Term::compound("exp", &[Term::compound("-", &[term])]), None),
            "choice" => {
                let choice = self.value(&term, &mut conditions);
                let value = Term::Var(self.unnamed());
                let row = choice.parts().iter().chain([&value]).cloned().collect();
                conditions.push(Goal::Call(PROBABILITY.into(), row));
                (value, Some(choice))
            }
            _ => return None,
        };
        Some(Factor { value, choice, conditions, is_optional })
    }

    fn skip_to(&mut self, ends: &[&str]) {
        while !self.peek(0).is_empty() && !ends.contains(&self.peek(0)) {
            self.at += 1;
        }
    }

    /// Puts the goals in written order: the premises' expressions, the conditions, the conclusion's expressions.
    fn clause(
        &mut self,
        name: Term,
        premises: &[Term],
        written: Vec<Goal>,
        conclusion: &Term,
    ) -> Option<Clause> {
        let mut conditions = vec![];
        let premises = premises.iter().map(|premise| literal(&self.value(premise, &mut conditions)));
        let premises = premises.collect::<Option<_>>()?;
        conditions.extend(written);
        let (relation, head) = literal(&self.value(conclusion, &mut conditions))?;
        let name = self.value(&name, &mut conditions);
        Some(Clause {
            relation,
            name,
            head,
            premises,
            conditions,
            factors: vec![],
            variables: self.names.len(),
        })
    }

    /// Puts a variable for each `_` and each expression, and adds the goals that compute the latter.
    fn value(&mut self, term: &Term, goals: &mut Vec<Goal>) -> Term {
        if *term == Term::Any { Term::Var(self.unnamed()) } else { self.pattern(term, goals, Self::value) }
    }

    /// As `value`, but `_` stays.
    fn wild_value(&mut self, term: &Term, goals: &mut Vec<Goal>) -> Term {
        self.pattern(term, goals, Self::wild_value)
    }

    fn pattern(
        &mut self,
        term: &Term,
        goals: &mut Vec<Goal>,
        part: fn(&mut Self, &Term, &mut Vec<Goal>) -> Term,
    ) -> Term {
        if expression(term).is_none() {
            return term.map(|inner| part(self, inner, goals));
        }
        let result = Term::Var(self.unnamed());
        self.equation(result.clone(), term, goals);
        result
    }

    fn equation(&mut self, result: Term, term: &Term, goals: &mut Vec<Goal>) {
        let (operator, operands) =
            expression(term).map_or(("=", std::slice::from_ref(term)), |op| (op, term.parts()));
        let mut args: Vec<_> = operands.iter().map(|operand| self.value(operand, goals)).collect();
        args.push(result);
        goals.push(if operator == "++" { Goal::Append(args) } else { Goal::Builtin(operator, args) });
    }

    fn conditions(&mut self) -> Option<Vec<Goal>> {
        let mut branches =
            self.separated("or", |reader| Some(reader.separated(",", Self::condition)?.concat()))?;
        if branches.len() == 1 { branches.pop() } else { Some(vec![Goal::Or(branches)]) }
    }

    fn condition(&mut self) -> Option<Vec<Goal>> {
        if self.eat("not") {
            return Some(vec![Goal::Not(self.condition()?)]);
        }
        let (start, mut goals) = (self.at, vec![]);
        let left = self.term();
        let Some(relation) = RELATIONS.into_iter().find(|relation| left.is_some() && self.eat(relation))
        else {
            if self.tokens.get(start) == Some(&"(") {
                self.at = start + 1;
                return self.group().filter(|_| self.eat(")"));
            }
            let (key, args) = literal(&self.value(&left?, &mut goals))?;
            let builtin =
                BUILTINS.split_whitespace().find(|known| **known == *key).map(|key| &key[..key.len() - 2]);
            goals.push(builtin.map_or(Goal::Call(key, args.clone()), |name| Goal::Builtin(name, args)));
            return Some(goals);
        };
        let left = left?;
        if let Some(kind) =
            AGGREGATES.into_iter().find(|kind| relation == "=" && self.eat(&format!("{kind}{{")))
        {
            let (template, (), mut body, ()) =
                (self.term()?, self.expect("|")?, self.conditions()?, self.expect("}")?);
            let (result, template) = (self.value(&left, &mut goals), self.value(&template, &mut body));
            goals.push(Goal::Aggregate { kind, result, template, body, locals: Default::default() });
            return Some(goals);
        }
        let right = self.term()?;
        if relation == "is" && expression(&right).is_none() {
            let result = self.value(&left, &mut goals);
            let source = self.value(&right, &mut goals);
            goals.push(match source {
                Term::Var(_) => Goal::Builtin("=", vec![result, Term::compound(VALUE, &[source])]),
                _ => Goal::Builtin("+", vec![source, Term::Int(0), result]),
            });
        } else if matches!(relation, "=" | "is") {
            let (plain, other) = if expression(&left).is_some() { (right, left) } else { (left, right) };
            let plain = self.value(&plain, &mut goals);
            self.equation(plain, &other, &mut goals);
        } else {
            let value = if relation == "!=" { Self::wild_value } else { Self::value };
            let args = vec![value(self, &left, &mut goals), value(self, &right, &mut goals)];
            goals.push(Goal::Builtin(relation, args));
        }
        Some(goals)
    }

    /// What stands in brackets.
    fn group(&mut self) -> Option<Vec<Goal>> {
        if self.eat("every") {
            let (mut cases, (), demand) = (self.conditions()?, self.expect("satisfies")?, self.conditions()?);
            cases.push(Goal::Not(demand));
            return Some(vec![Goal::Not(cases)]);
        }
        if !self.eat("if") {
            return self.conditions();
        }
        let (start, test, (), then) = (self.at, self.conditions()?, self.expect("then")?, self.conditions()?);
        let (end, names) = (self.at, self.names.clone());
        // The test is read again for the `not`, with new variables for those that occur nowhere outside.
        let before = self.tokens[..start].iter().rev().take_while(|token| **token != ".");
        let outside: Vec<_> =
            before.chain(self.tokens[end..].iter().take_while(|token| **token != ".")).collect();
        self.names.iter_mut().filter(|name| !outside.contains(&&**name)).for_each(|name| *name = "");
        self.at = start;
        let mut otherwise = vec![Goal::Not(self.conditions()?)];
        self.names.fill("");
        self.names[..names.len()].copy_from_slice(&names);
        self.at = end;
        if self.eat("else") {
            otherwise.extend(self.group()?);
        }
        Some(vec![Goal::Or(vec![[test, then].concat(), otherwise])])
    }

    fn term(&mut self) -> Option<Term> {
        self.term_at(0)
    }

    fn term_at(&mut self, level: usize) -> Option<Term> {
        let Some(&(operators, groups_right)) = OPERATORS.get(level) else { return self.primary() };
        let mut left = self.term_at(level + 1)?;
        while operators.contains(&self.peek(0)) {
            let (operator, right) = (self.next(), self.term_at(level + usize::from(!groups_right))?);
            left = Term::compound(operator, &[left, right]);
        }
        Some(left)
    }

    fn primary(&mut self) -> Option<Term> {
        let token = self.next();
        Some(match token {
            "_" => Term::Any,
            "-" if !self.peek(0).starts_with(|c: char| c.is_ascii_digit()) => {
                Term::compound("-", &[self.primary()?])
            }
            "-" => number(&format!("-{}", self.next()))?,
            "[" => {
                let elements = self.terms_before("]")?;
                let tail = if self.eat("|") { self.term()? } else { Term::atom(NIL) };
                self.expect("]").map(|()| Term::list(&elements, tail))?
            }
            _ if token.ends_with('(') => {
                match (&token[..token.len() - 1], &self.separated(",", Self::term)?[..], self.expect(")")?) {
                    ("", [only], ()) => only.clone(),
                    ("", parts, ()) => Term::compound(TUPLE, parts),
                    (name, args, ()) => Term::compound(name, args),
                }
            }
            _ if token.ends_with('{') => self.record(&token[..token.len() - 1])?,
            _ if token.starts_with(|c: char| c.is_ascii_digit()) => number(token)?,
            _ if token.starts_with(char::is_lowercase) || token.starts_with('"') => {
                Term::atom(token.trim_matches('"'))
            }
            _ if token.starts_with(|c: char| c.is_uppercase() || c == '_') => {
                Term::Var(self.names.iter().position(|name| *name == token).unwrap_or_else(|| {
                    self.names.push(token);
                    self.names.len() - 1
                }))
            }
            _ => return None,
        })
    }

    fn record(&mut self, tag: &str) -> Option<Term> {
        let feature = |reader: &mut Self| {
            Some((reader.next().into(), reader.expect(":").and_then(|()| reader.term())?))
        };
        let mut features = if self.peek(0) == "}" { vec![] } else { self.separated(",", feature)? };
        features.extend((!tag.is_empty()).then(|| (TAG.into(), Term::atom(tag))));
        self.expect("}").map(|()| Term::record(self.unnamed(), features))
    }
}
