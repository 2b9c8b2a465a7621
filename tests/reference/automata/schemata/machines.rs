//! Machines whose items have one position. Their states only go up, so they stop.

use super::{Draft, conjunction, guards};

/// Moves from the item `@(Q, I)` to `@(R, K)`, each with the most words that it reads.
const MOVES: &[(usize, &str)] = &[
    (1, "@(Q, I) ---- word(I, V, K), arc(#, V)"),
    (1, "@(Q, I) ---- arc(#, V), word(I, V, K)"),
    (1, "@(Q, I), word(I, V, K) ---- arc(#, V)‹word as a premise›"),
    (1, "@(Q, I) ---- (word(I, %, K) or word(I, %, K))‹`or` of words›"),
    (1, "@(Q, I) ---- (word(I, %, K) or K = I)‹optional word›"),
    (1, "@(Q, I) ---- step(I, V, K), arc(#, V)‹helper that reads›\n step(I, W, K) if word(I, W, K)."),
    (0, "@(Q, I) ---- K = I‹empty rule›"),
    (2, "@(Q, I) ---- (word(I, a, J), word(J, b, K) or word(J, a, K), word(I, b, J))‹words in either order›"),
];

const RISKY_MOVES: &[&str] = &[
    "@(Q, 0) ---- word(0, V, K), arc(#, V), I = 0‹?at 0›",
    "@(Q, I) ---- word(0, V, K), arc(#, V), I = 0‹?at 0›",
    "---- @(Q, I), word(I, V, K), arc(#, V)‹?part as a condition›",
    "@(Q, I) ---- word(I, V, K), arc(#, V), @(«q0¦q1¦q2», «I¦I¦K¦_»)‹?conjunct›",
    "@(Q, I), @(«q0¦q1», I) ---- word(I, V, K), arc(#, V)‹?repeated position›",
];

pub fn write(draft: &mut Draft) {
    let last = draft.schema.longest;
    let layout =
        draft.text("«at(<, >)¦at(<, >)¦at(<, p(>))‹position in a term›¦at(<, [>])‹position in a term›»");
    let is_backwards = draft.chance(15);
    let mut text = draft.text(match is_backwards {
        true => "item at(Q, J).\n rule start: ---- length(N)  @(q0, N).‹right to left›\n",
        false => "item at(Q, J).\n rule start: ----  @(q0, 0)«¦ weight ~».‹left to right›\n",
    });
    for from in 0..last {
        for is_first in [true, false] {
            if is_first || draft.chance(50) {
                text += &transition(draft, from, is_first);
            }
        }
    }
    for state in 0..=last {
        if state == last || draft.chance(40) {
            let end = if is_backwards { "0)" } else { "N) if length(N)" };
            text += &draft.text(&format!("goal @(q{state}, {end}«¦ weight ~‹weight on a goal›».\n"));
        }
    }
    if is_backwards {
        text = mirrored(&text);
    }
    while let Some((before, rest)) = text.split_once("@(") {
        let (arguments, after) = rest.split_once(')').unwrap();
        let (state, position) = arguments.split_once(", ").unwrap();
        text = format!("{before}{}{after}", layout.replace('<', state).replace('>', position));
    }
    draft.add(&text);
}

fn transition(draft: &mut Draft, from: usize, is_first: bool) -> String {
    let room = draft.schema.longest - from;
    let fitting: Vec<_> = MOVES.iter().copied().filter(|(words, _)| *words <= room).collect();
    let (words, template) =
        if draft.takes_risk(15) { (1, draft.pick(RISKY_MOVES)) } else { draft.pick(&fitting) };
    let to = from + if is_first { words.max(1) } else { draft.rng.usize(words.max(1)..=room) };
    let guard = match draft.rng.u8(..10) {
        _ if draft.takes_risk(15) => draft
            .pick(&guards::RISKY.iter().copied().filter(|guard| !guard.contains('@')).collect::<Vec<_>>()),
        0 => draft.pick(guards::HARMLESS),
        _ => "",
    };
    let number = draft.number().to_string();
    let (body, needs) = template.split_once('\n').unwrap_or((template, ""));
    let (guard, guard_needs) = guard.split_once('\n').unwrap_or((guard, ""));
    let body = conjunction(&[&body.replace('Q', &format!("q{from}")), guard]);
    let mut name = "«r#¦r#¦r#¦r‹shared name›»";
    let mut weight = "«¦ weight ~»";
    let mut facts = "";
    if template.contains('V') {
        name = "«r#¦r#(V)‹name with a variable›»";
        weight = "« weight ~¦ choice V given r#‹`choice`›»";
        facts = "reads arc(Rule, W).\n fact arc(#, %).\n fact arc(#, %).";
        for word in draft.schema.words {
            draft.allow(&format!("r{number}"), word);
        }
    }
    let rule = format!("rule {name}: {body}  @(q{to}, K){weight}.\n{needs}\n{guard_needs}\n{facts}\n");
    draft.text(&rule.replace('#', &number))
}

/// With the ends of each `word` changed over.
fn mirrored(text: &str) -> String {
    let mut pieces = text.split("word(");
    let first = pieces.next().unwrap().to_owned();
    pieces.fold(first, |done, piece| {
        let (arguments, after) = piece.split_once(')').unwrap();
        let reversed: Vec<_> = arguments.rsplit(", ").collect();
        format!("{done}word({}){after}", reversed.join(", "))
    })
}
