//! Programs of arbitrary relations.

use fastrand::Rng;

use super::clause::{Signature, Type, Writer};
use super::{ATOMS, Case, chance, pick, repeat, sentences, vary};

/// Helpers as people write them: the signature, how many arguments are given, and the clauses.
#[rustfmt::skip]
const HELPERS: &[(&str, &str, usize, &str)] = &[
    ("tested", "T", 1, "tested(X) if «atom(X)¦number(X)¦ground(X)¦var(X)¦X == a¦before(X, b)¦unifiable(X, a)¦subsumes(X, a)»."),
    ("guessed", "A", 0, "guessed(X) if «var(X)¦not X == a¦unifiable(X, b)¦copy(X, Y), Y = b¦freeze(X, Y), atom(Y)¦not word(0, X, _)», word(_, X, _)."),
    ("head", "LT", 1, "head(L, X) if X = first{X | member(X, L)}."),
    ("earliest", "A", 0, "earliest(W) if W = first{W | word(_, W, _)}."),
    ("ratio", "NN", 1, "ratio(I, Q) if position(I), Q = 2 div «I¦(I - 1)»."),
    ("same", "TT", 1, "same(X, X)."),
    ("pair", "AAR", 2, "pair(A, B, R) if feature(R, A, «1¦2»), feature(R, B, «1¦2»)."),
    ("size", "LN", 1, "size([], 0).\nsize([X | Rest], N + 1) if «¦atom(X), ¦X != a, »size(Rest, N)."),
    ("spelt", "LNN", 1, "spelt([], I, I) if position(I).\nspelt([W | Ws], I, K) if word(I, W, J), spelt(Ws, J, K)."),
    ("reach", "NN", 0, "reach(I, J) if word(I, «_¦a», J).\nreach(I, K) if «reach(I, J), word(J, _, K)¦reach(I, J), reach(J, K)¦reach(K, I)»."),
];

/// A program that is being written.
struct Draft {
    statements: Vec<String>,
    facts: Vec<String>,
    relations: Vec<Signature>,
    /// Whether rows may hold variables and records. If not, the engine can do without its unifier.
    is_open: bool,
}

impl Draft {
    /// With the input, some facts, and perhaps a parameter and some helpers.
    fn new(rng: &mut Rng) -> Self {
        let relations = [("length", "N"), ("position", "N"), ("word", "NAN")]
            .map(|(name, columns)| Signature::stored(name, columns));
        let mut draft =
            Self { statements: vec![], facts: vec![], relations: relations.into(), is_open: chance(rng, 55) };
        for number in 0..rng.usize(1..=2) {
            let relation = draft.signature(rng, format!("fact{number}"), 1);
            draft.statements.push(format!("reads {}.", relation.declared()));
            for _ in 0..rng.usize(2..=5) {
                let mut writer = Writer::new(rng, &[], draft.is_open);
                let args: Vec<_> = relation.columns.iter().map(|&kind| writer.value(kind)).collect();
                draft.facts.push(relation.with(&args) + ".");
            }
            draft.relations.push(relation);
        }
        if chance(rng, 10) {
            draft.statements.push(vary(rng, "parameter mood = «a | b | c¦b | c | a»."));
            draft.relations.insert(0, Signature::stored("mood", "A"));
        }
        let count = rng.usize(..3);
        for (name, columns, inputs, clauses) in rng.choose_multiple(HELPERS, count) {
            draft.statements.extend(vary(rng, clauses).lines().map(str::to_owned));
            draft.relations.push(Signature {
                inputs: *inputs,
                is_stored: false,
                ..Signature::stored(name, columns)
            });
        }
        draft
    }

    fn signature(&self, rng: &mut Rng, name: String, least_arity: usize) -> Signature {
        let types: &[Type] = if self.is_open {
            &['N', 'A', 'T', 'T', 'T', 'L', 'R']
        } else {
            &['N', 'N', 'A', 'A', 'T', 'T', 'L']
        };
        let least_arity = if chance(rng, 90) { 1 } else { least_arity };
        let columns: String = repeat(rng, least_arity..=3, |rng| pick(rng, types)).into_iter().collect();
        Signature::stored(&name, &columns)
    }

    fn declare(&mut self, rng: &mut Rng, keyword: &str, relation: &Signature) {
        let mut text = format!("{keyword} {}", relation.declared());
        if let Some(column) =
            relation.columns.iter().position(|kind| "TR".contains(*kind)).filter(|_| self.is_open)
        {
            text += &vary(rng, &format!("«¦¦¦ restrict C{column} to «1¦2¦2¦[a]¦[b, c]»»«¦¦¦ subsume»"));
        }
        self.statements.push(text + ".");
    }

    /// The conclusion of a recursive statement builds little, or the chart would not end.
    fn head(writer: &mut Writer<'_>, relation: &Signature, given: Vec<String>) -> String {
        let is_modest = !relation.is_finished && chance(writer.rng, 90);
        let argument = |&kind: &Type| match writer.known(kind).filter(|_| is_modest) {
            _ if writer.is_open && kind != 'L' && chance(writer.rng, 12) => writer.fresh(kind),
            Some(known) => known,
            None if kind == 'N' && chance(writer.rng, 10) => writer.fill("($N + 1) mod 3"),
            None => writer.value(kind),
        };
        let rest: Vec<_> = relation.columns[given.len()..].iter().map(argument).collect();
        relation.with(&[given, rest].concat())
    }

    fn rule(&mut self, rng: &mut Rng, item: &Signature, premises: usize) {
        let mut writer = Writer::new(rng, &self.relations, self.is_open);
        let premises: Vec<_> =
            (0..premises).map(|_| writer.any_call(|relation| relation.is_stored)).collect();
        let source =
            (premises.is_empty() && chance(writer.rng, 80)).then(|| writer.any_call(|read| read.is_finished));
        let conditions = source.into_iter().chain(writer.conditions(0..=3)).collect();
        let (conditions, head) = (writer.disturbed(conditions), Self::head(&mut writer, item, vec![]));
        let name = writer.fill("«r¦s¦t¦r(%T)¦s(%A)»");
        self.statements.push(format!("rule {name}: {} ---- {conditions}  {head}.", premises.join(", ")));
    }

    fn clause(&mut self, rng: &mut Rng, relation: &Signature) {
        let mut writer = Writer::new(rng, &self.relations, self.is_open);
        let given = relation.columns[..relation.inputs]
            .iter()
            .map(|kind| writer.fill(&format!("«?{kind}¦?{kind}¦?{kind}¦${kind}»")));
        let given = given.collect();
        let source = (relation.inputs == 0 && chance(writer.rng, 85)).then(|| writer.any_call(|_| true));
        let conditions = source.into_iter().chain(writer.conditions(0..=2)).collect();
        let (conditions, head) = (writer.disturbed(conditions), Self::head(&mut writer, relation, given));
        self.statements.push(if conditions.is_empty() {
            head + "."
        } else {
            format!("{head} if {conditions}.")
        });
    }

    fn helper(&mut self, rng: &mut Rng) {
        let mut helper = self.signature(rng, format!("h{}", self.relations.len()), 0);
        helper.inputs = if chance(rng, 50) { 0 } else { rng.usize(..=helper.columns.len()) };
        helper.is_stored = helper.inputs == 0 && !self.is_open && chance(rng, 15);
        helper.is_finished = self.relations.iter().all(|relation| relation.is_finished);
        for _ in 0..rng.usize(1..=2) {
            self.clause(rng, &helper);
        }
        if helper.inputs == 0 && !self.is_open && chance(rng, 25) {
            self.relations.push(Signature { is_finished: false, ..helper.clone() });
            let mut writer = Writer::new(rng, &self.relations, false);
            let mut body = [writer.call(&helper), writer.any_call(|relation| relation.is_stored)];
            writer.rng.shuffle(&mut body);
            let head = Self::head(&mut writer, self.relations.last().unwrap(), vec![]);
            self.statements.push(format!("{head} if {}.", body.join(", ")));
            self.relations.pop();
        }
        self.relations.push(helper);
    }

    /// Some items and tables that may depend on each other, with helpers between them.
    fn stratum(&mut self, rng: &mut Rng, is_last: bool) -> Vec<Signature> {
        let mut members = vec![];
        for number in 0..rng.usize(1..=2) {
            let is_item = is_last && number == 0 || chance(rng, 65);
            let member = self.signature(
                rng,
                format!("{}{}", if is_item { 'p' } else { 't' }, self.relations.len()),
                0,
            );
            self.declare(rng, if is_item { "item" } else { "table" }, &member);
            for _ in 0..rng.usize(1..=2) {
                let premises = pick(rng, &[0, 0, 1, 1, 2]);
                if is_item { self.rule(rng, &member, premises) } else { self.clause(rng, &member) }
            }
            members.push((Signature { is_finished: false, ..member }, is_item));
            self.relations.push(members[number].0.clone());
        }
        if chance(rng, 25) {
            self.helper(rng);
        }
        for _ in 0..rng.usize(..=2) {
            let ((member, is_item), premises) = (&members[rng.usize(..members.len())], rng.usize(1..=3));
            if *is_item { self.rule(rng, member, premises) } else { self.clause(rng, member) }
        }
        self.relations.iter_mut().for_each(|relation| relation.is_finished = true);
        members.into_iter().filter_map(|(member, is_item)| is_item.then_some(member)).collect()
    }

    fn finish(self, rng: &mut Rng) -> Case {
        Case {
            statements: self.statements,
            facts: self.facts,
            sentences: sentences(rng, &ATOMS, 3),
            libraries: vec![],
        }
    }
}

pub fn mixed(rng: &mut Rng) -> Case {
    let (mut draft, mut items) = (Draft::new(rng), vec![]);
    for strata_left in (0..rng.usize(1..=3)).rev() {
        for _ in 0..rng.usize(..=1) {
            draft.helper(rng);
        }
        items.extend(draft.stratum(rng, strata_left == 0));
    }
    let count = rng.usize(1..=2);
    for item in items.iter().rev().take(count) {
        let mut writer = Writer::new(rng, &draft.relations, draft.is_open);
        let (goal, is_plain) = (writer.call(item), chance(writer.rng, 70));
        let goal = if is_plain {
            format!("goal {goal}.")
        } else {
            format!("goal {goal} if {}.", writer.condition())
        };
        draft.statements.push(goal);
    }
    draft.finish(rng)
}

/// An automaton, perhaps with a stack, whose rules offer many choices.
pub fn transitions(rng: &mut Rng) -> Case {
    let mut draft = Draft::new(rng);
    if chance(rng, 50) {
        draft.helper(rng);
    }
    let kind = pick(rng, &['A', 'N', 'T']);
    draft.statements.push(vary(rng, "item state(X, Stack, J)«¦ at J»«¦¦¦ subsume»."));
    for number in 0..rng.usize(4..=7) {
        let mut writer = Writer::new(rng, &draft.relations, draft.is_open);
        let (premise, step, rest) = match number {
            0 => ("", "", "[], 0"),
            1 => ("state(X, S, J)", "word(J, W, K)", "S, K"),
            _ => pick(
                writer.rng,
                &[
                    ("", "", "[], 0"),
                    ("state(X, S, J)", "word(J, W, K)", "«S¦[W | S]», «K¦J + 1»"),
                    ("state(X, S, J)", "", "S, J"),
                    ("state(X, [W | S], J)", "", "S, J"),
                    ("state(X, [W | S], J), word(J, W, K)", "", "S, K"),
                ],
            ),
        };
        for (name, kind) in [("X", kind), ("J", 'N'), ("W", 'A')] {
            writer.know(if premise.contains(name) || step.contains(name) { name } else { "" }, kind);
        }
        let mut conditions: Vec<_> =
            [step].into_iter().filter(|step| !step.is_empty()).map(str::to_owned).collect();
        // Two sources of choice in one rule show the order of its solutions.
        for _ in 0..writer.rng.usize(..=2) {
            let choice = format!("member(?{kind}, [${kind}, ${kind}])");
            conditions.push(if chance(writer.rng, 60) {
                writer.any_call(|_| true)
            } else {
                writer.fill(&choice)
            });
        }
        conditions.extend(writer.conditions(0..=usize::from(number > 1)));
        let (conditions, state) =
            (writer.disturbed(conditions), writer.known(kind).unwrap_or_else(|| writer.built(kind)));
        let (name, rest) = (writer.fill("«r¦s¦t¦r($N)¦s($A)»"), writer.fill(rest));
        draft.statements.push(format!("rule {name}: {premise} ---- {conditions}  state({state}, {rest})."));
    }
    let ending = "goal state(«_¦_¦a¦1», «_¦[]», N) if length(N).\n«¦¦prefer «s > r¦t > s > r¦t > r».»\n«¦¦prefer «least¦greatest» K in «r(K)¦s(K)¦state(K, _, _)¦state(_, _, K)».»";
    let ending = vary(rng, ending);
    // A preference must name rules that there are.
    let has =
        |name: &str| draft.statements.iter().any(|statement| statement.starts_with(&format!("rule {name}")));
    let is_apt =
        |line: &&str| line.starts_with("goal") || !line.is_empty() && ["r(", "s(", "t"].into_iter().all(has);
    let lines: Vec<_> = ending.lines().filter(is_apt).map(str::to_owned).collect();
    draft.statements.extend(lines);
    draft.finish(rng)
}

/// Rules that test a variable and then bind it, over items that are sure to match.
pub fn temptations(rng: &mut Rng) -> Case {
    let mut draft = Draft::new(rng);
    let given = "
        item items(L).
        item pair(X, Y).
        item open(X).
        item out(X, Y).
        rule items: ---- items([«a, b¦b, a, c¦c, b»]).
        rule pair: ---- «word(_, W, _)¦W = «a¦b¦c»»  pair(W, «a¦b¦_»).
        rule open: ---- open(«_¦_¦a¦f(_)»).
        head(L, X) if X = first{X | member(X, L)}.
        goal out(_, _).";
    draft.statements.retain(|statement| !statement.starts_with("head("));
    draft.statements.extend(Case::new(&vary(rng, given), vec![], vec![]).statements);
    draft.relations.push(Signature { inputs: 1, is_stored: false, ..Signature::stored("head", "LT") });
    draft
        .relations
        .extend([("open", "T"), ("pair", "AA")].map(|(name, columns)| Signature::stored(name, columns)));
    for number in 0..rng.usize(2..=4) {
        let mut writer = Writer::new(rng, &draft.relations, true);
        let premises =
            writer.fill("«items(?L)¦items(?L)¦open(?T)¦items(?L), open(?A)¦pair(?A, ?T)¦word(_, ?A, _)»");
        let (conditions, head) = (writer.tested_then_bound(), writer.fill("out(%A, %T)"));
        draft.statements.push(format!("rule r{number}: {premises} ---- {conditions}  {head}."));
    }
    draft.finish(rng)
}
