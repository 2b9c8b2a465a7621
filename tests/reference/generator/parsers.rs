//! Programs like those that people write: known schemata, varied at each `«choice¦point»`.

use fastrand::Rng;

use super::clause::{Signature, Writer};
use super::{Case, chance, pick, repeat, sentences, vary};

const WORDS: [&str; 2] = ["a", "b"];
const LABELS: [&str; 3] = ["s", "x", "y"];

/// Over `production(A, Body)`, where a word is `t(W)`.
const LOOKAHEAD: &str = "
    nullable(A) if production(A, Body), vanish(Body).
    vanish([]).
    vanish([A | Rest]) if nullable(A), vanish(Rest).
    leads([X | _], X).
    leads([A | Rest], X) if nullable(A), leads(Rest, X).
    corner(A, A) if production(A, _).
    corner(A, X) if corner(A, B), daughter(B, X).
    daughter(A, X) if production(A, Body), leads(Body, X).
    table ahead(J, X).
    ahead(J, t(W)) if word(J, W, _).
    ahead(J, A) if «ahead(J, X), corner(A, X)¦word(J, W, _), corner(A, t(W))».
    ahead(J, A) if nullable(A), position(J).
    table next(J, X).
    next(J, []) if position(J).
    next(J, X) if ahead(J, X).
    opens([], []).
    opens([X | _], X).
    «viable(Rest, J) if opens(Rest, X), next(J, X).¦viable([], J) if position(J).\nviable([X | _], J) if ahead(J, X).»";

const EARLEY: &str = "
    item dot(A, Seen, Rest, I, J).
    table wanted(B, J).
    wanted(B, J) if dot(_, _, [B | _], _, J).
    rule init: ---- start(S), production(S, Body)  dot(S, [], Body, 0, 0).
    rule predict: «---- dot(_, _, [B | _], _, J),¦---- wanted(B, J),¦---- wanted(B, J),¦dot(_, _, [B | _], _, J) ----» production(B, Body)«¦, viable(Body, J)¦, ahead(J, B)»  dot(B, [], Body, J, J).
    rule scan: dot(A, Seen, [t(W) | Rest], I, J)« ---- word(J, W, K)¦, word(J, W, K) ----»  dot(A, «Seen ++ [t(W)]¦[W | Seen]¦Seen», Rest, I, «K¦K¦K¦K¦J + 1»).
    rule complete: «dot(A, Seen, [B | Rest], I, J), dot(B, _, [], J, K)¦dot(B, _, [], J, K), dot(A, Seen, [B | Rest], I, J)» ---- «¦¦viable(Rest, K)¦EXTRA»  dot(A, «Seen ++ [B]¦[B | Seen]», Rest, I, K).
    goal dot(S, _, [], 0, N) if start(S), length(N).";

const EARLEY_IN_TABLES: &str = "
    table dot(A, Rest, I, J).
    item found(A, I, J).
    dot(S, Body, 0, 0) if start(S), production(S, Body).
    dot(B, Body, J, J) if dot(_, [B | _], _, J), production(B, Body)«¦, viable(Body, J)».
    dot(A, Rest, I, K) if dot(A, [t(W) | Rest], I, J), word(J, W, K).
    dot(A, Rest, I, K) if dot(A, [B | Rest], I, J), dot(B, [], J, K)«¦¦, EXTRA».
    rule done: «---- dot(A, [], I, J)¦dot(A, [], I, J) ----»  found(A, I, J).
    goal found(S, 0, N) if start(S), length(N).";

const LEFT_CORNER: &str = "
    item found(X, I, J).
    item part(A, Rest, I, J).
    «table sought(A, J).¦»
    sought(S, 0) if start(S).
    sought(B, J) if part(_, [B | _], _, J).
    sought(X, J) if sought(A, J), «corner(A, X)¦production(A, [X | _])».
    rule word: ---- word(I, W, J)  found(t(W), I, J).
    rule empty: ---- production(A, []), «position(I)¦sought(A, I)»  found(A, I, I).
    rule «begin¦begin(Rest)»: found(X, I, J)« ----¦ ----¦ ----¦ ----¦, production(A, [X | Rest]) ----» production(A, [X | Rest])«¦, sought(A, I)¦, sought(A, I), viable(Rest, J)»  part(A, Rest, I, J).
    rule «extend¦extend(B)»: part(A, [B | Rest], I, J), found(B, J, K) ---- «¦¦viable(Rest, K)¦EXTRA»  part(A, Rest, I, K).
    rule finish: part(A, [], I, J) ---- «¦¦¦¦I < J»  found(A, I, J).
    goal found(S, 0, N) if start(S), length(N).";

const CKY: &str = "
    item span(A, I, J).
    rule word: «---- word(I, W, J)¦word(I, W, J) ----»  span(t(W), I, J).
    «rule empty: ---- production(A, []), position(I)  span(A, I, I).¦»
    rule one: span(B, I, J) ---- production(A, [B])  span(A, I, J).
    rule «two¦two¦two(B)¦two(B)¦two(J)»: span(B, I, J), span(C, J, K)« ----¦ ----¦ ----¦, production(A, [B, C]) ----» production(A, [B, C])«¦¦, ahead(I, A)¦, EXTRA»  span(A, I, K).
    «¦rule three: span(B, I, J), span(C, J, K), span(D, K, L) ---- production(A, [B, C, D])«¦¦, EXTRA»  span(A, I, L).»
    goal span(«S¦S¦_», 0, N) if start(S), length(N).";

const HEADED: &str = "
    item span(A, I, H, J).
    rule word: ---- word(I, W, J)  span(t(W), I, I, J).
    rule one: span(B, I, H, J) ---- production(A, [B])  span(A, I, H, J).
    rule right: span(B, I, H, J), span(C, J, D, K) ---- production(A, [B, C])«¦, word(H, W, _), word(D, W, _)¦, word(D, a, _)¦, EXTRA»  span(A, I, H, K).
    rule left: span(B, I, D, J), span(C, J, H, K) ---- production(A, [B, C])«¦, word(H, V, _), word(D, W, _), V != W¦, H - D < 3»  span(A, I, H, K).
    goal span(«S¦_», 0, _, N) if start(S), length(N).";

/// A sentence of the grammar, unless a few expansions do not give one.
fn derived(rng: &mut Rng, productions: &[(&str, Vec<String>)]) -> Option<String> {
    let mut symbols = vec!["s".to_owned()];
    for _ in 0..12 {
        let Some(at) = symbols.iter().position(|symbol| !symbol.starts_with("t(")) else {
            let words: Vec<_> = symbols.iter().map(|symbol| &symbol[2..3]).collect();
            return (1..=5).contains(&words.len()).then(|| words.join(" "));
        };
        let bodies: Vec<_> = productions.iter().filter(|(label, _)| *label == symbols[at]).collect();
        symbols.splice(at..=at, rng.choice(bodies)?.1.clone());
    }
    None
}

/// Puts a random condition for each `EXTRA`.
fn with_extras(rng: &mut Rng, text: &str, labels: &str, positions: &str) -> String {
    let input = [Signature::stored("length", "N"), Signature::stored("word", "NAN")];
    let mut text = text.to_owned();
    while text.contains("EXTRA") {
        let mut writer = Writer::new(rng, &input, false);
        writer.know(labels, 'T');
        writer.know(positions, 'N');
        text = text.replacen("EXTRA", &writer.condition(), 1);
    }
    text
}

pub fn spans(rng: &mut Rng) -> Case {
    let symbol = |rng: &mut Rng| vary(rng, "«s¦x¦x¦y¦y¦t(a)¦t(b)»");
    let mut productions = repeat(rng, 3..=5, |rng| {
        let length = pick(rng, &[0, 1, 2, 2, 2, 2, 2, 3]);
        (pick(rng, &["s", "s", "x", "y"]), repeat(rng, length..=length, symbol))
    });
    productions.extend(LABELS.map(|label| (label, vec![format!("t({})", pick(rng, &WORDS))])));
    let mut facts: Vec<_> = productions
        .iter()
        .map(|(label, body)| format!("production({label}, [{}]).", body.join(", ")))
        .collect();
    facts.push("start(s).".into());
    let mut sentences = sentences(rng, &WORDS, 4);
    for sentence in &mut sentences[1..] {
        let longest = (0..6).filter_map(|_| derived(rng, &productions)).max_by_key(String::len);
        *sentence = longest.unwrap_or(sentence.clone());
    }
    let schema = pick(rng, &[EARLEY, EARLEY, EARLEY_IN_TABLES, LEFT_CORNER, LEFT_CORNER, CKY, CKY, HEADED]);
    let schema = vary(rng, &format!("reads start(S), production(A, Body).{schema}{LOOKAHEAD}"));
    Case::new(&with_extras(rng, &schema, "A B", "I J K"), facts, sentences)
}

pub fn chains(rng: &mut Rng) -> Case {
    let mut text = vary(
        rng,
        "
        item p(I, J).
        item q(I, J).
        rule p: ---- word(I, «_¦_¦a», J)  p(I, «J¦J¦I»).
        rule q: ---- «word(I, _, J)  q(I, J)¦word(I, b, J)  q(I, J)¦position(I)  q(I, I)».
        «¦rule none: ---- position(J)  «p¦q»(none, J).»
        goal «p¦q»(«0¦_», «N¦N¦N - 1») if length(N).\n",
    );
    for number in 0..rng.usize(1..=3) {
        let length = pick(rng, &[2, 2, 3, 3, 4, 5, 8, 9]);
        let link = |at: usize| {
            format!(
                "«p¦q»(P{at}{}, P{})",
                if at > 0 { "«¦¦¦¦¦¦« + 1¦ + 1¦ - 1¦ * 2¦ + P0»»" } else { "" },
                at + 1
            )
        };
        let mut links: Vec<_> = (0..length).map(link).collect();
        if chance(rng, 30) {
            rng.shuffle(&mut links[..length.min(4)]);
        }
        let (a, b) = (rng.usize(..=length), rng.usize(..=length));
        let checked = if chance(rng, 25) {
            links.pop().unwrap()
        } else {
            format!("«position(P{length})¦number(P0)»")
        };
        let guard = format!(
            "«¦¦, number(P{a}), P{a} «<¦<=» P{b}¦, number(P0), P0 < P{b}¦, P{a} != P{b}¦, word(P{a}, a, _)¦, EXTRA»"
        );
        let rule = format!(
            "rule r{number}«¦¦(P{a})»: {} ---- {checked}{guard}  «p¦q»(P0, P{length}).\n",
            links.join(", ")
        );
        text += &vary(rng, &rule);
    }
    Case::new(&with_extras(rng, &text, "P0", "P0 P1 P2"), vec![], sentences(rng, &WORDS, 4))
}

/// A range concatenation grammar, whose clauses are facts with variables for positions.
pub fn shapes(rng: &mut Rng) -> Case {
    let text = vary(rng, "
        reads clause(Name, Head, Words, Body).
        item f(P).
        rule «zero(R)¦zero»: ---- clause(R, H, Ws, []), ok(Ws)  f(H).
        rule «one(R)¦one»: f(B) ---- clause(R, H, Ws, [B]), ok(Ws)  f(H).
        rule «two(R)¦two»: «f(B), f(C) ----¦f(B), f(C) ---- B != C,¦f(B), f(C) ---- ground(B),» clause(R, H, Ws, [B, C]), ok(Ws)  f(H).
        «¦¦rule any: ---- clause(_, H, Ws, Body), all(Body), ok(Ws)  f(H).»
        all([]).
        all([B | Rest]) if f(B), all(Rest).
        ok([]).
        ok([w(I, W, J) | Rest]) if word(I, W, J), ok(Rest).
        ok([e(I) | Rest]) if position(I), ok(Rest).
        goal f(p(s, [0, N])) if length(N).");
    let facts = vary(
        rng,
        "
        clause(r0, p(s, [A, C]), [], [p(x, [A, B, B, C])]).
        clause(r1, p(x, [A, B, C, D]), [w(A, «a¦b¦W», B), w(C, «a¦W», D)], []).
        «clause(r2, p(x, [A, C, D, F]), [], [p(x, [A, B, D, E]), p(x, [B, C, E, F])]).¦»
        «clause(r3, p(x, [A, C, D, F]), [w(A, W, B), w(«D, W, E¦E, W, F»)], [p(x, [B, C, E, F])]).¦»
        «clause(r4, p(s, [A, C]), [], [p(s, [A, B]), p(«s¦L», [B, C])]).¦»
        «clause(r5, p(s, [A, B]), [w(A, «a¦_», B)], []).¦»
        «clause(r6, p(x, [A, A, B, B]), [e(A)«, e(B)¦, e(B)¦»], []).¦¦»
        «clause(r7, p(«y¦s», Span), [], [p(s, Span)]).¦¦»",
    );
    let position = "«A¦B¦C¦D»";
    let part = format!(
        "«p(s, [{position}, {position}])¦p(x, [A, {position}, {position}, D])¦p(«y¦L», [{position}, 1])»"
    );
    let words = format!("«¦w({position}, «a¦W», {position})¦e({position})»");
    let arbitrary = format!("\n«¦clause(r8, {part}, [{words}], [«¦{part}¦{part}, {part}»]).»");
    let facts = facts + &vary(rng, &arbitrary.repeat(2));
    Case::new(&text, Case::new(&facts, vec![], vec![]).statements, sentences(rng, &["a", "a", "b"], 4))
}

pub fn features(rng: &mut Rng) -> Case {
    let text = vary(rng, "
        reads expands(A, Body).
        item dot(A, Rest, I, J)«¦¦ subsume».
        table wanted(B, J) restrict B to «1¦2¦[num]¦[]»«¦ subsume».
        wanted(s{}, 0).
        wanted(B, J) if dot(_, [B | _], _, J), record(B).
        rule predict: ---- wanted(B, J), expands(A, Body), «unifiable(A, B)¦A = B»  dot(A, Body, J, J).
        rule scan: dot(A, [t(W) | Rest], I, J) ---- word(J, W, K)  dot(A, Rest, I, K).
        rule complete: «dot(A, [B | Rest], I, J), dot(B, [], J, K) ----¦dot(A, [B | Rest], I, J), dot(C, [], J, K) ---- «subsumes(B, C)¦unifiable(B, C), B = C¦freeze(C, F), thaw(F, B)»»  dot(A, Rest, I, K).
        goal dot(s{}, [], 0, N) if length(N).");
    let category =
        |label: &str| format!("{label}{{«¦num: N¦num: N¦num: «sg¦pl»¦num: N, agr: «{{per: P}}¦P»¦agr: P»}}");
    let mut facts = repeat(rng, 2..=3, |rng| {
        let body = repeat(rng, 1..=2, |rng| category(pick(rng, &LABELS))).join(", ");
        format!("expands({}, [{body}]).", category(pick(rng, &["s", "s", "x"])))
    });
    facts.extend(LABELS.map(|label| format!("expands({}, [t(«a¦a¦b»)]).", category(label))));
    let facts = facts.iter().map(|fact| vary(rng, fact)).collect();
    Case::new(&text, facts, sentences(rng, &["a", "a", "b"], 3))
}

pub fn wide(rng: &mut Rng) -> Case {
    let width = rng.usize(55..80);
    let listed = |make: &dyn Fn(usize) -> String| (0..width).map(make).collect::<Vec<_>>().join(", ");
    let (constants, variables) = (listed(&|at| format!("c{at}")), listed(&|at| format!("X{at}")));
    let (last, open) = (width - 1, listed(&|at| if at + 2 < width { format!("c{at}") } else { "Y".into() }));
    let text = vary(rng, &format!("
        item p(T, U).
        item q(T).
        rule p: ---- word(_, W, _)  p(f({constants}), W).
        «¦rule open: ---- p(f({open}), a).»
        rule q: «---- p(f({variables}), U),¦p(f({variables}), U) ----» «length(«0¦1¦2»)¦word(_, U, _)¦X0 != X{last}¦p(_, U)»  q(g({variables})).
        goal q(g(«{constants}¦{variables}»))."));
    Case::new(&text, vec![], sentences(rng, &WORDS, 2))
}
