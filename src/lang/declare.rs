//! Gathers the relations that the files declare or define, before any use is resolved.

use super::facts::plain;
use super::scope::Namespace;
use super::syntax::{Declaration, Expr, Form, InputSyntax, Literal, Statement};
use super::{GOAL, MAX_ARITY, Origin, Place, Program, Relation, RelationId, STANDARD, Supply};
use crate::source::Error;
use crate::term::Restriction;

/// Returns the names of each file. All but the prelude share theirs, which may shadow the prelude's.
pub(super) fn declare(program: &mut Program, files: &[Vec<Statement>]) -> Result<Vec<Namespace>, Error> {
    program
        .relations
        .extend(STANDARD.map(|(name, arity, origin)| Relation::new(name, arity, origin, Place::default())));
    let standard = STANDARD[..GOAL]
        .iter()
        .enumerate()
        .map(|(relation, (name, arity, _))| ((name.to_string(), *arity), relation));
    let private = files.iter().map(|statements| Private::of(statements)).collect();
    let mut declarer = Declarer { program, names: standard.collect(), private, shadowable: 0, file: 0 };
    declarer.files(&files[..1], 0)?;
    let prelude = declarer.names.clone();
    declarer.shadowable = declarer.program.relations.len();
    declarer.files(&files[1..], 1)?;
    let seen = |private: Option<Private>| {
        declarer
            .names
            .clone()
            .into_iter()
            .chain(private.into_iter().flat_map(|private| private.names))
            .collect()
    };
    Ok([prelude].into_iter().chain(declarer.private.into_iter().skip(1).map(seen)).collect())
}

/// The relations of a file that keeps them to itself.
struct Private {
    names: Namespace,
    except: Vec<String>,
}

impl Private {
    fn of(statements: &[Statement]) -> Option<Self> {
        let lists = statements.iter().filter_map(|statement| match statement {
            Statement::Private(shared) => Some(shared.iter().map(|name| name.text.clone()).collect()),
            _ => None,
        });
        let except = lists.reduce(|all: Vec<_>, more| [all, more].concat())?;
        Some(Self { names: Namespace::default(), except })
    }
}

struct Declarer<'a> {
    program: &'a mut Program,
    names: Namespace,
    /// By file.
    private: Vec<Option<Private>>,
    /// Relations below this number are standard or the prelude's.
    shadowable: RelationId,
    file: usize,
}

fn describe(origin: Origin) -> &'static str {
    match origin {
        Origin::Input => "part of the input",
        Origin::Proof => "part of the proof",
        Origin::Grammar { .. } => "read from the grammar",
        Origin::Parameter => "a parameter",
        Origin::Item => "an item",
        Origin::Table => "a table",
        Origin::Helper => "a helper",
    }
}

impl Declarer<'_> {
    fn files(&mut self, files: &[Vec<Statement>], first: usize) -> Result<(), Error> {
        let statements = || {
            files.iter().zip(first..).flat_map(|(statements, file)| statements.iter().map(move |s| (file, s)))
        };
        for (file, statement) in statements() {
            self.file = file;
            self.declaration(statement)?;
        }
        for (file, statement) in statements() {
            self.file = file;
            if let Statement::Clause(head, _) = statement {
                self.relation(head, Origin::Helper)?;
            }
        }
        Ok(())
    }

    fn error(&self, span: &super::lexer::Span, message: String) -> Error {
        self.program.sources[self.file].error(span.clone(), message)
    }

    fn relation(&mut self, head: &Literal, origin: Origin) -> Result<RelationId, Error> {
        self.named(head, head.args.len(), origin)
    }

    fn named(
        &mut self,
        Literal { span, name, .. }: &Literal,
        arity: usize,
        origin: Origin,
    ) -> Result<RelationId, Error> {
        if arity > MAX_ARITY {
            return Err(self
                .error(span, format!("a relation has at most {MAX_ARITY} arguments"))
                .help("group some in a term"));
        }
        let key = (name.clone(), arity);
        let is_taken = |&known: &RelationId| {
            known >= self.shadowable || self.program.relations[known].origin == Origin::Input
        };
        let private = self.private[self.file].as_mut().filter(|private| !private.except.contains(name));
        let names = private.map_or(&mut self.names, |private| &mut private.names);
        let Some(known) = names.get(&key).copied().filter(is_taken) else {
            let place = Place { file: self.file, span: span.clone() };
            self.program.relations.push(Relation::new(name, arity, origin, place));
            names.insert(key, self.program.relations.len() - 1);
            return Ok(self.program.relations.len() - 1);
        };
        let earlier = &mut self.program.relations[known];
        match (earlier.origin, origin) {
            (Origin::Grammar { optional: a }, Origin::Grammar { optional: b }) => {
                earlier.origin = Origin::Grammar { optional: a && b }
            }
            (Origin::Helper | Origin::Table, Origin::Helper) => {}
            // A file may declare again what it imports, to show or restrict it in its own way.
            (a, b) if a == b && earlier.place.file != self.file => {}
            (a, b) => {
                let remedy = match (a, b) {
                    (Origin::Item, Origin::Helper) => {
                        "derive an item with a `rule`; an axiom has nothing above its line"
                    }
                    _ => "give this one another name",
                };
                return Err(self.error(span, format!("`{name}` is already {}", describe(a))).help(remedy));
            }
        }
        Ok(known)
    }

    fn declaration(&mut self, statement: &Statement) -> Result<(), Error> {
        match statement {
            Statement::Reads(relations) => {
                for (head, optional) in relations {
                    self.relation(head, Origin::Grammar { optional: *optional })?;
                }
            }
            Statement::Parameter(name, values) => {
                let head = Literal { span: name.span.clone(), name: name.text.clone(), args: vec![] };
                let relation = self.named(&head, 1, Origin::Parameter)?;
                let mut terms = vec![];
                for value in values {
                    let term = self.program.store.intern(&plain(&self.program.sources[self.file], value)?);
                    if !term.is_ground() {
                        return Err(self
                            .error(&value.span, "a parameter's value holds no variables".into())
                            .help("quote it"));
                    }
                    terms.push(term);
                }
                self.program.relations[relation].values = terms;
            }
            Statement::Declare(declaration) => self.stored(declaration)?,
            Statement::Input(input) => self.input(input)?,
            _ => {}
        }
        Ok(())
    }

    fn stored(
        &mut self,
        Declaration { is_item, head, at, restrict, subsume, prunes, .. }: &Declaration,
    ) -> Result<(), Error> {
        self.check_names_arguments(head)?;
        let relation = self.relation(head, if *is_item { Origin::Item } else { Origin::Table })?;
        let at = at.as_ref().map(|variable| self.column(head, variable)).transpose()?;
        let mut restrictions = vec![];
        for (variable, bound) in restrict {
            restrictions.push((self.column(head, variable)?, self.restriction(bound)?));
        }
        let relation = &mut self.program.relations[relation];
        (relation.at, relation.restrictions, relation.subsume) = (at, restrictions, *subsume);
        relation.prunes = *prunes;
        Ok(())
    }

    fn check_names_arguments(&self, head: &Literal) -> Result<(), Error> {
        let Some(argument) = head.args.iter().find(|argument| !matches!(argument.form, Form::Var(_))) else {
            return Ok(());
        };
        let error = self.error(&argument.span, "a declaration names its arguments with variables".into());
        Err(error.help("to show items of one shape in their own way, use `show PATTERN as \"…\"`"))
    }

    fn input(
        &mut self,
        InputSyntax { head, positions, category, defaults }: &InputSyntax,
    ) -> Result<(), Error> {
        self.check_names_arguments(head)?;
        let relation = self.relation(head, Origin::Input)?;
        if relation < GOAL {
            let error = self.error(&head.span, format!("every sentence has `{}` already", head.name));
            return Err(error.help("use it without declaring it"));
        }
        let mut supply = Supply { defaults: vec![None; head.args.len()], ..Supply::default() };
        for variable in positions {
            supply.positions |= 1 << self.column(head, variable)?;
        }
        supply.category = category.as_ref().map(|variable| self.column(head, variable)).transpose()?;
        for (variable, value) in defaults {
            supply.defaults[self.column(head, variable)?] =
                Some(plain(&self.program.sources[self.file], value)?);
        }
        self.program.relations[relation].supply = Some(supply.into());
        Ok(())
    }

    fn column(&self, head: &Literal, variable: &Expr) -> Result<usize, Error> {
        let is_it = |argument: &Expr| matches!((&argument.form, &variable.form), (Form::Var(a), Form::Var(b)) if a == b);
        let missing = || self.error(&variable.span, format!("this is not an argument of `{}`", head.name));
        head.args.iter().position(is_it).ok_or_else(missing)
    }

    fn restriction(&mut self, bound: &Expr) -> Result<Restriction, Error> {
        let restriction = match &bound.form {
            Form::Int(depth) => u32::try_from(*depth).ok().map(Restriction::Depth),
            Form::List(features, None) => {
                let atom = |feature: &Expr| match &feature.form {
                    Form::Atom(name) => Some(self.program.store.atom(name)),
                    _ => None,
                };
                features.iter().map(atom).collect::<Option<_>>().map(Restriction::Features)
            }
            _ => None,
        };
        restriction.ok_or_else(|| {
            self.error(&bound.span, "expected a depth or a list of features".into())
                .help("write `to 2`, or `to [num, 'CASE']`")
        })
    }
}
