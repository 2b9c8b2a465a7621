//! The textbook's parsers, and changes to them, over a context-free grammar without recursion.

use super::Draft;

/// `FILTER` is a condition on a rule that has positions `I` and `K`, and `PRUNES` holds only without one.
const PARSERS: &[&str] = &[
    "item dotted(A, Rest, I, J)PRUNES.‹Earley›
     rule init: ---- start(A), production(A, Body)  dotted(A, Body, 0, 0) choice Body given A.
     rule predict: ---- dotted(_, [B | _], I, K), production(B, Body)FILTER  dotted(B, Body, K, K) choice Body given B.
     rule scan: dotted(A, [t(W) | Rest], I, J) ---- word(J, W, K)  dotted(A, Rest, I, K).
     rule complete: dotted(A, [B | Rest], I, J), dotted(B, [], J, K) ----  dotted(A, Rest, I, K).
     goal dotted(A, [], 0, N) if start(A), length(N).",
    "item dotted(A, Rest, Span).‹Earley›‹span in a term›‹table of predictions›
     table wanted(A, J)PRUNES.
     wanted(A, 0) if start(A).
     wanted(B, K) if dotted(_, [B | _], (I, K))FILTER.
     rule predict: ---- wanted(B, K), production(B, Body)  dotted(B, Body, (K, K)) choice Body given B.
     rule scan: dotted(A, [t(W) | Rest], (I, J)), word(J, W, K) ----  dotted(A, Rest, (I, K)).
     rule complete: dotted(A, [B | Rest], (I, J)), dotted(B, [], (J, K)) ----  dotted(A, Rest, (I, K)).
     goal dotted(A, [], (0, N)) if start(A), length(N).",
    "item found(A, I, J).‹item of predictions›
     item active(A, Rest, I, J).
     item wanted(A, J)PRUNES.
     rule init: ---- start(A)  wanted(A, 0).
     rule want: «active(_, [B | _], I, K) ---- a = a¦---- active(_, [B | _], I, K)»FILTER  wanted(B, K).
     rule predict: ---- wanted(B, K), production(B, Body)  active(B, Body, K, K) choice Body given B.
     rule scan: ---- «wanted(t(W), I), ¦»word(I, W, K)  found(t(W), I, K).
     rule move: active(A, [B | Rest], I, J), found(B, J, K) ----  active(A, Rest, I, K).
     rule finish: active(A, [], I, K) ----«¦ wanted(A, I)»  found(A, I, K).
     goal found(A, 0, N) if start(A), length(N).",
    "item found(A, I, J).‹bottom-up›
     item active(A, Rest, I, J).
     rule scan: ---- word(I, W, K)  found(t(W), I, K).
     rule empty: ---- production(A, []), position(I)  found(A, I, I) choice [] given A.
     rule corner: found(B, I, K) ---- production(A, [B | Rest])FILTER  active(A, Rest, I, K) choice [B | Rest] given A.
     rule move: active(A, [B | Rest], I, J), found(B, J, K) ----  active(A, Rest, I, K).
     rule finish: active(A, [], I, K) ----  found(A, I, K).
     goal found(A, 0, N) if start(A), length(N).",
    "item state(Stack, J).‹stack machine›
     rule init: ---- start(A)  state([A], 0).
     rule expand«¦(Body)»: state([A | Rest], K) ---- production(A, Body)  state(Body ++ Rest, K) choice Body given A.
     rule scan: state([t(W) | Rest], I) ---- word(I, W, K)FILTER  state(Rest, K).
     goal state([], N) if length(N).",
    "item state(Stack, J).‹stack machine›‹positions on a stack›
     rule init: ---- start(A)  state([A], 0).
     rule expand: state([A | Rest], K) ---- production(A, Body)  state(Body ++ [since(K) | Rest], K) choice Body given A.
     rule close: state([since(I) | Rest], K) ---- a = aFILTER  state(Rest, K).
     rule scan: state([t(W) | Rest], I) ---- word(I, W, K)  state(Rest, K).
     goal state([], N) if length(N).",
    "item state(Stack, J).‹stack machine›‹bounded stack›
     rule init: ----  state([], 0).
     rule shift: state(Stack, I) ---- word(I, W, K), length(Stack, Depth), Depth < 3FILTER  state([t(W) | Stack], K).
     rule reduce: state(Stack, K) ---- production(A, Body), Body != [], reverse(Body, Top), Stack = Top ++ Rest  state([A | Rest], K) choice Body given A.
     goal state([A], N) if start(A), length(N).",
];

const FILTERS: &[&str] = &[
    "«I != K¦I < K¦I = K¦at(I) != at(K)»‹?comparison›",
    "«I = 0¦I = 0¦K != 0¦I != 0»‹?at 0›",
    "«word(_, %, K)¦word(K, %, _)¦(I = K or word(_, %, K))¦not word(K, %, _)»‹?lookahead›",
];

/// Predictions that leave out something that a proof needs, unless something else predicts it.
const PARTIAL_PREDICTIONS: &[(&str, &str)] = &[
    ("(_, [B | _], ", "(«s¦n1¦n2», [B | _], ‹?prediction that filters›"),
    ("(_, [B | _], ", "(_, «[B]¦[B, _ | _]¦[_, B | _]», ‹?prediction that filters›"),
];

pub fn write(draft: &mut Draft) {
    let longest = draft.schema.longest;
    let mut categories = vec![];
    for (name, most) in [("n1", 1), ("n2", 2), ("n3", longest - 1), ("s", longest)] {
        let length = productions(draft, name, most, &categories);
        categories.push((name, length));
        draft.schema.longest = length;
    }
    let mut parser = draft.pick(PARSERS).to_owned();
    let (whole, partial) = draft.pick(PARTIAL_PREDICTIONS);
    let is_partial = parser.contains(whole) && draft.takes_risk(60);
    if is_partial {
        parser = parser.replace(whole, partial);
    }
    let filter = if !is_partial && draft.takes_risk(80) {
        format!(", {}", draft.pick(FILTERS))
    } else {
        String::new()
    };
    let prunes = match filter.is_empty() && !is_partial {
        true => "« prunes‹`prunes`›¦‹prediction without `prunes`›»",
        false => "",
    };
    draft.add("reads start(A), production(A, Body).\n fact start(s).‹`choice`›");
    draft.add(&parser.replace("FILTER", &filter).replace("PRUNES", prunes));
}

/// Writes those of one category, and returns the length of its longest string.
fn productions(draft: &mut Draft, name: &str, most: usize, earlier: &[(&str, usize)]) -> usize {
    let mut longest = 0;
    for _ in 0..draft.rng.usize(2..=3) {
        let mut body = vec![];
        let mut length = 0;
        for _ in 0..draft.pick(&[0, 1, 1, 2, 2, 2, 2, 2, 3, 3]) {
            let fitting: Vec<_> = earlier.iter().filter(|(_, own)| length + own <= most).collect();
            if !fitting.is_empty() && draft.chance(65) {
                let (daughter, own) = draft.pick(&fitting);
                body.push((*daughter).to_owned());
                length += own;
            } else if length < most {
                body.push(format!("t({})", draft.word()));
                length += 1;
            }
        }
        let body = format!("[{}]", body.join(", "));
        draft.add(&format!("fact production({name}, {body})."));
        draft.allow(name, &body);
        longest = longest.max(length);
    }
    longest
}
