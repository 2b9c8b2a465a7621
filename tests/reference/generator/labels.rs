//! Arbitrary rules over labelled spans, most of which can be swept.

use fastrand::Rng;

use super::clause::{Signature, Writer};
use super::{Case, chance, pick, repeat, sentences, vary};

const COMMON: &str = "
    reads lexical(W, A), unary(A, B), binary(A, B, C).
    item one(A, I, J).
    item two(A, B, I, J).
    item bare(I, J).
    «item¦table» point(A, J).
    table ahead(J, A).
    ahead(J, A) if word(J, W, _), lexical(W, A).
    «¦ahead(J, A) if ahead(J, B), unary(A, B).»
    related(A, A).
    related(A, B) if «unary(A, B)¦binary(A, B, _)¦before(A, B)».
    rule word: «---- word(I, W, J), lexical(W, A)¦word(I, W, J) ---- lexical(W, A)»  one(A, I, J).
    «¦rule bare: ---- word(I, «_¦a», J)  bare(I, J).»
    «¦rule two: ---- word(I, W, J), lexical(W, A)  two(W, A, I, J).»
    «¦¦rule empty: ---- «position(I), A = «a¦b»¦point(A, I)¦length(I), A = c»  one(A, I, I).»
    goal «one(_, 0, N)¦one(_, 0, N)¦one(«a¦b», 0, N)¦two(_, _, 0, N)¦one(_, _, N)» if length(N).
    «¦¦¦goal «bare(0, N) if length(N)¦one(A, 0, N) if length(N), point(A, N)¦one(a, _, _)».»";

/// Conditions at the position `@`: those that a sweep takes, and others.
const FILTERS: &str = "«ahead(@, %A)¦ahead(@, $A)¦ahead(@, %A)¦length(@)¦position(@)»";
const GUARDS: &str = "«point($A, @)¦point(%A, @)¦point(?A, @)¦ahead(@, %A)¦not ahead(@, $A)¦word(@, «a¦?A», _)¦word(_, «b¦?A», @)\
    ¦not word(@, b, _)¦«¦not »length(@)¦@ = 0¦one(«%A¦_», _, @)¦one(«%A¦_», @, _)¦P0 «<¦!=» @¦(length(@) or ahead(@, %A))»";

fn facts(rng: &mut Rng) -> Vec<String> {
    let mut facts = vec![vary(rng, "lexical(a, «a¦b»)."), vary(rng, "lexical(b, «a¦b¦c»).")];
    for (form, most) in [("lexical(«a¦b», L).", 2), ("unary(L, L).", 3), ("binary(L, L, L).", 7)] {
        facts.extend(repeat(rng, most / 2..=most, |rng| vary(rng, &form.replace('L', "«a¦a¦b¦b¦c»"))));
    }
    facts
}

pub fn labels(rng: &mut Rng) -> Case {
    let mut text = vary(rng, COMMON) + "\n";
    let is_point_item = text.contains("item point");
    text += if is_point_item { "rule start: ---- point(«a¦b», 0).\n" } else { "point(«a¦b», 0).\n" };
    let related = Signature { inputs: 2, is_stored: false, ..Signature::stored("related", "AA") };
    let grammar = [related, Signature::stored("unary", "AA"), Signature::stored("binary", "AAA")];
    let (has_trees, is_tame) = (chance(rng, 40), chance(rng, 75));
    for number in 0..rng.usize(2..=5) {
        let mut writer = Writer::new(rng, &grammar, false);
        let length = pick(writer.rng, &[1, 1, 1, 2, 2, 2, 2, 2, 2, 3]);
        let link = |at| {
            let label = "«?A¦?A¦?A¦$A»";
            let form = format!(
                "«one({label}, #)¦one({label}, #)¦one(?A, #)¦two(?A, {label}, #)¦bare(#)¦word(P{at}, {label}, P{})»",
                at + 1
            );
            writer.fill(&form.replace('#', &format!("P{at}, P{}", at + 1)))
        };
        let mut premises: Vec<_> = (0..length).map(link).collect();
        let predicts = chance(writer.rng, 20);
        let checked = if predicts { 0..length } else { 0..usize::from(!is_tame && chance(writer.rng, 30)) };
        let mut conditions: Vec<_> = premises.drain(checked).collect();
        if length == 1 && chance(writer.rng, 40) {
            conditions.push(writer.fill("point($A, «P0¦P0¦P1»)"));
        }
        for _ in 0..writer.rng.usize(..=2) {
            let guard = if is_tame { FILTERS } else { GUARDS }
                .replace('@', &format!("P{}", writer.rng.usize(..=length)));
            conditions.push(match writer.rng.u8(..100) {
                ..55 => writer.any_call(|_| true),
                55..90 => writer.fill(&guard),
                _ => writer.condition(),
            });
        }
        let head = match (predicts, is_tame || chance(writer.rng, 70)) {
            (true, true) => "«point($A, #)¦point(%A, #)¦one($A, #, #)»",
            (false, true) => "«one($A, P0, #)¦one($A, P0, #)¦one(%A, P0, #)¦two($A, $A, P0, #)¦bare(P0, #)»",
            (_, false) => "«point($A, «#¦P0»)¦one($A, #, #)¦one($A, P0, #)»",
        };
        let (head, name) = (writer.fill(&head.replace('#', &format!("P{length}"))), writer.fill("«¦¦(%A)»"));
        let daughters: Vec<_> = (1..=premises.len()).map(|at| format!("${at}")).collect();
        let tree = if has_trees {
            format!(" tree node({}, [{}])", writer.value('A'), daughters.join(", "))
        } else {
            String::new()
        };
        text += &match head.starts_with("point") && !is_point_item {
            true => format!("{head} if {}.\n", [premises, conditions].concat().join(", ")),
            false => format!(
                "rule r{number}{name}: {} ---- {}  {head}{tree}.\n",
                premises.join(", "),
                conditions.join(", ")
            ),
        };
    }
    Case::new(&vary(rng, &text), facts(rng), sentences(rng, &["a", "b"], 4))
}

/// Rules that negate or aggregate their own relations, mostly over a shorter span or an earlier end.
pub fn competitions(rng: &mut Rng) -> Case {
    let part = "«I, J¦J, K¦I, J¦J, K¦I, J¦I, K»";
    let shorter = format!(
        "«not span(«a¦b¦c», {part})¦not beaten(«B, I, J¦C, J, K»)¦not (span(«a¦A», I, M), M < K«¦, J < M»)\
         ¦N = «count{{L¦sum{{1» | span(L, {part})}}, N «<¦>=» 2¦B = «max¦min¦first»{{L | span(L, I, J)}}\
         ¦[C | _] = «list¦set»{{L | span(L, J, K)}}¦(every span(L, {part}) satisfies L != c)\
         ¦(if span(a, {part}) then A != a else A != b)¦not (span(«c¦A», _, M), M «<¦<¦<=» «J¦K»)»"
    );
    let text = vary(rng, &format!("
        reads lexical(W, A), unary(A, B), binary(A, B, C).
        item span(A, I, J).
        item rival(A, I, J).
        «¦table beaten(A, I, J).»
        beaten(A, I, J) if span(A, I, J), span(B, I, J), before(A, B).
        rule word: ---- word(I, W, J), lexical(W, A)«¦¦¦¦¦, not span(A, _, I)»  span(A, I, J).
        «¦¦¦¦¦¦¦rule empty: ---- position(I)  span(c, I, I).»
        «¦rule one: span(B, I, J) ---- unary(A, B)  span(A, I, J).»
        rule two: span(B, I, J), span(C, J, K) ---- binary(A, B, C), {shorter}  «span¦span¦rival»(A, I, K).
        rule other: span(B, I, J), span(C, J, K) ---- binary(A, C, B)«¦¦, {shorter}»  rival(A, I, K).
        rule win: rival(A, I, J) ---- «¦not (rival(B, I, J), before(A, B))¦A = min{{B | rival(B, I, J)}}¦not rival(c, I, J)»  span(A, I, J).
        goal span(_, 0, N) if length(N)."));
    Case::new(&text, facts(rng), sentences(rng, &["a", "b"], 4))
}
