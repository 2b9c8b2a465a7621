//! Chart schemata with a rule for each construction. A category is built of earlier ones only.

use super::{Draft, conjunction, guards};

/// A way to derive `@A(I, K)`.
struct Construction {
    /// The most words that it reads itself.
    words: usize,
    /// The first line has the premises and conditions, and the others the statements that they need.
    /// `@B`, `@C` and `@D` are its parts, `#` is its number, and `V` is what it may choose.
    template: &'static str,
}

const fn reading(words: usize, template: &'static str) -> Construction {
    Construction { words, template }
}

const PARTS: [&str; 3] = ["@B", "@C", "@D"];
/// Marks a construction that may be empty although it can read a word.
const OPTIONAL: &str = "‹optional word›";

const USUAL: &[Construction] = &[
    reading(0, "---- «position(I), K = I¦position(K), I = K»‹empty rule›"),
    reading(1, "---- «word(I, V, K), lex(#, V)¦lex(#, V), word(I, V, K)»"),
    reading(1, "---- word(I, V, K), lex(#, V)"),
    reading(1, "word(I, V, K) ---- lex(#, V)‹word as a premise›"),
    reading(1, "---- word(I, V, K), «V != %¦not lex(#, V)¦before(V, b)¦atom(V)»‹test of a word›"),
    reading(1, "---- (word(I, %, K) or word(I, %, K))‹`or` of words›"),
    reading(1, "---- (word(I, %, K) or position(I), K = I)‹optional word›"),
    reading(
        1,
        "«---- reads#(I, K)¦reads#(I, K) ----»‹helper that reads›
         «table reads#(I, K).¦»
         reads#(I, K) if word(I, W, K), lex(#, W).
         «reads#(I, K) if word(I, %, K).¦»",
    ),
    reading(
        1,
        "---- token(«t(I, V, K)), lex(#, V)¦T), T = t(I, %, K)»‹helper that reads›‹position in a term›
         token(t(I, W, K)) if word(I, W, K).",
    ),
    reading(2, "«---- word(I, %, J), word(J, %, K)¦word(J, %, K) ---- word(I, %, J)»‹two words›"),
    reading(2, "---- (word(I, %, K) or word(I, %, J), word(J, %, K))‹`or` of words›"),
    reading(
        2,
        "---- lex(#, X), (word(I, X, J), word(J, b, K) or word(J, X, K), word(I, b, J))‹words in either order›",
    ),
    reading(
        2,
        "«---- both#(I, K)¦both#(I, K) ----»‹words in either order›‹helper that reads›
         both#(I, K) if word(I, a, J), word(J, b, K).
         both#(I, K) if «word(J, a, K), word(I, b, J)¦word(I, b, J), word(J, a, K)».",
    ),
    reading(
        2,
        "---- position(I), member(Ws, [[%, %], «[%]¦[%, %]»]), spells(Ws, I, K)‹recursive helper that reads›
         spells([], I, I).
         spells([W | Ws], I, K) if word(I, W, J), spells(Ws, J, K).",
    ),
    reading(0, "@B(I, K) ----"),
    reading(0, "«@B(I, J), @C(J, K)¦@C(J, K), @B(I, J)» ----"),
    reading(0, "@B(I, J), @C(J, K) ----"),
    reading(0, "@B(I, J), @C(L, K) ---- «J = L¦(J, a) = (L, a)¦[J] = [L | _]»‹equation of positions›"),
    reading(0, "@B(P, Q), @C(R, S) ---- (Q = R, I = P, K = S or S = P, I = R, K = Q)‹premises in either order›"),
    reading(
        0,
        "@B(P, Q), @C(R, S) ---- side(V), (V = right, Q = R, I = P, K = S or V = left, S = P, I = R, K = Q)‹premises in either order›",
    ),
    reading(
        0,
        "@B(P, Q), @C(R, S) ---- joined(V, (P, Q), (R, S), (I, K))‹premises in either order›‹position in a term›
         joined(right, (I, J), (J, K), (I, K)).
         joined(left, (J, K), (I, J), (I, K)).",
    ),
    reading(0, "@B(I, J), @C(J, L), @D(L, K) ----"),
    reading(
        0,
        "@B(I, J), @C(P, Q), @D(R, S) ---- (J = P, Q = R, K = S or J = R, S = P, K = Q)‹premises in either order›",
    ),
    reading(1, "«@B(I, J) ---- word(J, V, K)¦@B(J, K) ---- word(I, V, J)», lex(#, V)"),
    reading(1, "@B(I, J) ---- (word(J, %, K) or K = J)‹optional word›"),
    reading(1, "@B(P, Q) ---- lex(#, V), (word(I, V, P), K = Q or word(Q, V, K), I = P)‹word on either side›"),
    reading(2, "@B(P, Q) ---- (word(I, a, P), word(Q, b, K) or word(I, %, P), word(Q, %, K))‹`or` of words›"),
    reading(
        0,
        "«gap#(I, J, L, K), @D(J, L)¦gap#(L, K, I, J), @D(J, L)¦gap#(I, J, J, L), @D(L, K)» ----‹discontinuous item›
         item gap#(I, J, K, L).
         rule split#: @B(I, J), @C(K, L) ----  gap#(I, J, K, L)«¦ weight ~».",
    ),
    reading(
        2,
        "gap#([(I, J), (L, K)]), @B(J, L) ----‹discontinuous item›‹position in a term›
         item gap#(Spans).
         rule split#: ---- word(I, %, J), word(K, %, L)  gap#(«[(I, J), (K, L)]¦[(K, L), (I, J)]»)«¦ weight ~».",
    ),
];

const RISKY: &[Construction] = &[
    reading(0, "«@B(I, I), @C(I, K)¦@B(I, K), @C(K, K)¦@B(I, J), @C(J, K), @D(J, J)» ----‹?empty span›"),
    reading(0, "@B(I, I) ---- K = I‹?empty span›"),
    reading(1, "«@B(I, K) ---- word(K, %, K)¦@B(I, I) ---- word(I, %, K)»‹?empty span›"),
    reading(0, "@B(I, J), @C(J, K) ---- «I = K¦I = J¦J = K¦J = 0»‹?repeated position›"),
    reading(0, "«@B(I, K), @C(I, K)¦@B(I, K), @C(I, _)¦@B(I, K), @C(K, I)» ----‹?repeated position›"),
    reading(1, "---- word(I, V, K), word(I, «V¦%¦_», K)‹?word read twice›"),
    reading(0, "«---- @B(I, K)¦@B(I, J) ---- @C(J, K)¦@C(J, K) ---- @B(I, J)»‹?part as a condition›"),
    reading(0, "@B(I, J), @C(J, K) ---- «@B(I, J)¦@C(J, _)¦@B(_, J)»‹?premise as a condition›"),
    reading(0, "@B(I, J), @C(L, K) ---- «J == L¦J <= L, L <= J¦not J != L¦unifiable(J, L)»‹?equality›"),
    reading(0, "@B(I, J), @C(J, K) ---- «before((I, J), (J, K))¦(I, J) != (J, K)¦before([I, J], [J, K])»‹?terms compared›"),
    reading(0, "@B(I, J), @C(J, K) ---- S = s(I, J), T = s(J, K), «before(S, T)¦S != T»‹?terms compared›"),
    reading(1, "«---- word(0, V, K), I = 0¦word(0, V, K) ---- I = 0», lex(#, V)‹?at 0›"),
    reading(0, "@B(0, K) ---- I = 0‹?at 0›"),
    reading(
        0,
        "gap#(I, J, L, K), @D(J, L) ----‹?pieces compared›
         item gap#(I, J, K, L).
         rule split#: @B(I, J), @C(K, L) ---- «J <= K¦J != K¦I != K¦before((I, J), (K, L))»  gap#(I, J, K, L).",
    ),
];

/// How an item holds the positions `<` and `>`.
const LAYOUTS: &[&str] = &[
    "<, >",
    "<, >",
    "<, >",
    ">, <",
    "(<, >)‹span in a term›",
    "«span(<, >)¦< : >¦s(from(<), to(>))»‹span in a term›",
    "at(<), >‹span in a term›",
    "[<, >]‹span in a list›",
    "{from: <, to: >}‹span in a record›",
];

#[derive(Clone)]
struct Category {
    name: String,
    longest: usize,
    may_be_empty: bool,
}

struct Writer<'d> {
    draft: &'d mut Draft,
    layout: String,
    /// Whether all categories are labels in one relation.
    is_labelled: bool,
    finished: Vec<Category>,
}

pub fn write(draft: &mut Draft) {
    let layout = draft.pick(LAYOUTS);
    let layout = draft.text(layout);
    let is_labelled = draft.chance(50);
    let longest = draft.schema.longest;
    let mut writer = Writer { draft, layout, is_labelled, finished: vec![] };
    let (words, goal) = writer.draft.pick(&[
        (0, "goal @A(0, N) if length(N)«¦ weight ~‹weight on a goal›»."),
        (0, "goal @A(0, N) if length(N)."),
        (0, "goal @A(I, N) if «I = 0, length(N)¦length(N), (I, a) = (0, a)»."),
        (0, "item done.\n rule end: «@A(0, N) ---- length(N)¦@A(0, N), length(N) ----»  done.\n goal done.‹end read by a rule›"),
        (1, "goal «@A(0, J) if word(J, %, N)¦@A(J, N) if word(0, %, J)», length(N).‹word read by a goal›"),
        (1, "goal @A(0, N) if length(N).\n goal @A(J, N) if word(0, %, J), length(N).‹several goals›"),
        (1, "item top(I, J).\n rule top: @A(J, K) ---- word(0, %, J)  top(0, K).\n goal top(0, N) if length(N).‹word at 0›"),
    ]);
    let top = writer.category(longest - words, 0);
    let goal = writer.draft.text(goal);
    let goal = writer.with_items(&goal, "@A", &top);
    writer.draft.add(&goal);
    writer.draft.schema.longest = top.longest + words;
}

impl Writer<'_> {
    fn category(&mut self, longest: usize, depth: usize) -> Category {
        let fitting: Vec<_> = self.finished.iter().filter(|known| known.longest <= longest).collect();
        if !fitting.is_empty() && self.draft.chance(35) {
            return fitting[self.draft.rng.usize(..fitting.len())].clone();
        }
        let mut category =
            Category { name: format!("x{}", self.draft.number()), longest: 0, may_be_empty: false };
        let columns =
            if self.layout.starts_with(['>', 'a']) || self.layout == "<, >" { "I, J" } else { "Span" };
        self.draft.add(&match self.is_labelled {
            true => format!("item f(A, {columns})."),
            false => format!("item {}({columns}).", category.name),
        });
        // Axioms that coincide must agree on their weight.
        let axiom_weight = self.draft.text("«¦ weight ~¦ choice V given @A¦ choice V given @A»");
        for _ in 0..self.draft.pick(&[1, 1, 2, 2, 2, 3][..6 - depth.min(2)]) {
            self.rule(&mut category, longest, depth, &axiom_weight);
        }
        self.finished.push(category.clone());
        category
    }

    fn construction(&mut self, longest: usize, depth: usize) -> (usize, String) {
        let has_room = depth < 2 && longest > 0;
        let choices = if has_room && self.draft.takes_risk(15) { RISKY } else { USUAL };
        let wants_parts = has_room && self.draft.chance(if depth == 0 { 90 } else { 15 * longest as u8 });
        let fits = |construction: &&Construction| {
            let parts = PARTS.iter().filter(|part| construction.template.contains(**part)).count();
            let is_risk = construction.template.contains("‹?");
            construction.words <= longest
                && (is_risk || (parts > 0) == wants_parts && construction.words + parts <= longest + 1)
        };
        let fitting: Vec<_> = choices.iter().filter(fits).collect();
        let chosen = self.draft.pick(&fitting);
        (chosen.words, chosen.template.to_owned())
    }

    fn rule(&mut self, category: &mut Category, longest: usize, depth: usize, axiom_weight: &str) {
        let (mut length, template) = self.construction(longest, depth);
        let mut may_be_empty = length == 0 || template.contains(OPTIONAL);
        let mut text = self.draft.text(&template);
        let parts: Vec<_> = PARTS.into_iter().filter(|part| text.contains(part)).collect();
        for (done, part) in parts.iter().enumerate() {
            let share = (longest - length).div_ceil(parts.len() - done);
            let daughter = self.category(share, depth + 1);
            length += daughter.longest;
            may_be_empty &= daughter.may_be_empty;
            text = self.with_items(&text, part, &daughter);
        }
        category.longest = category.longest.max(length);
        category.may_be_empty |= may_be_empty;

        let guard = self.guard(length, may_be_empty);
        let (body, needs) = text.split_once('\n').unwrap_or((&text, ""));
        let (guard, guard_needs) = guard.split_once('\n').unwrap_or((&guard, ""));
        let (premises, conditions) = body.split_once("----").unwrap();
        let values = match body.contains('V') {
            true if body.contains("side(") || body.contains("joined(") => &["left", "right"],
            true => self.draft.schema.words,
            false => &[],
        };
        let number = self.draft.number().to_string();
        let weight =
            if premises.is_empty() { axiom_weight.to_owned() } else { self.weight(!values.is_empty()) };
        let weight = weight.replace("@A", &category.name).replace('#', &number);
        let weight = if values.is_empty() { weight.replace('V', "plain") } else { weight };
        self.allow_choices(&weight, values);
        let name = match self.draft.rng.u8(..10) {
            0..2 => "r‹shared name›",
            2..5 if !values.is_empty() => "r#(V)‹name with a variable›",
            _ => "r#",
        };
        let conditions = conjunction(&[conditions.trim(), guard]);
        let rule =
            format!("rule {name}: {premises}---- {conditions}  @A(I, K){weight}.\n{needs}\n{guard_needs}");
        let facts = facts_for(&rule);
        let statements = self.with_items(&format!("{rule}\n{facts}").replace('#', &number), "@A", category);
        self.draft.add(&statements);
    }

    fn guard(&mut self, longest: usize, may_be_empty: bool) -> String {
        let choices = match self.draft.rng.u8(..100) {
            _ if self.draft.takes_risk(20) => guards::RISKY,
            0..12 => guards::HARMLESS,
            12..20 if !may_be_empty => guards::PRUNING,
            _ => &[""],
        };
        let guard = self.draft.pick(choices);
        let guard = self.draft.text(guard);
        if !guard.contains("@G") {
            return guard;
        }
        let other = self.category(longest.max(1), 2);
        self.with_items(&guard, "@G", &other)
    }

    fn weight(&mut self, has_values: bool) -> String {
        let template = match self.draft.rng.u8(..10) {
            0..6 if has_values => " choice V given r#",
            0..3 => " choice r# given @A",
            3..7 => " weight ~",
            7 => " weight ~ choice r# given @A‹several factors›",
            8 => " weight W# if member(k : W#, [j : 7, k : ~])‹weight with conditions›",
            _ => "",
        };
        self.draft.text(template)
    }

    fn allow_choices(&mut self, weight: &str, values: &[&str]) {
        let Some((_, choice)) = weight.split_once("choice ") else { return };
        let (choice, context) = choice.split_once(" given ").unwrap();
        self.draft.text("‹`choice`›");
        for value in if choice == "V" { values } else { std::slice::from_ref(&choice) } {
            self.draft.allow(context, value);
        }
    }

    /// Writes out each `MARK(FROM, TO)` as an item of the category.
    fn with_items(&self, text: &str, mark: &str, category: &Category) -> String {
        let mut text = text.to_owned();
        while let Some((before, rest)) = text.split_once(&format!("{mark}(")) {
            let (span, after) = rest.split_once(')').unwrap();
            let (from, to) = span.split_once(", ").unwrap();
            let span = self.layout.replace('<', from).replace('>', to);
            text = match self.is_labelled {
                true => format!("{before}f({}, {span}){after}", category.name),
                false => format!("{before}{}({span}){after}", category.name),
            };
        }
        text
    }
}

/// The part of the grammar that a rule reads.
fn facts_for(rule: &str) -> String {
    let all = [
        ("lex(#", "reads lex(Rule, W).\n fact lex(#, %).\n fact lex(#, %).\n"),
        ("side(", "reads side(Side).\n fact side(left).\n fact side(right).\n"),
    ];
    all.iter().filter(|(call, _)| rule.contains(call)).map(|(_, facts)| *facts).collect()
}
