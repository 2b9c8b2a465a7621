//! Conditions that any rule may gain, if it has positions `I` and `K`.
//!
//! A template's first line is the condition, and the others are the statements that it needs.
//! `@G(I, K)` is some item over that span, and `#` the rule's number.

/// They rule nothing out.
pub const HARMLESS: &[&str] = &[
    "position(«I¦K»)‹`position`›",
    "S# = «(I, K)¦[I, K]¦{from: I, to: K}¦span(at(I), K)», S# = T#‹position in a term›",
    "same(«I¦K», P#), position(P#)‹position through a helper›
     same(X, X).",
    "member(N#, [1, 2, 3]), N# «<¦!=¦>=» 2‹several solutions›",
    "«not barred(r#)¦N# = count{X# | barred(X#)}, N# < 2»‹negated grammar›
     reads barred(X).
     fact barred(none).",
];

/// They rule out nothing that reads a word between `I` and `K`.
pub const PRUNING: &[&str] = &[
    "ahead(I)‹`prunes`›
     table ahead(I) prunes.
     ahead(I) if word(I, _, _).",
    "behind(K)‹`prunes`›
     table behind(K) prunes.
     behind(K) if word(_, _, K).",
];

/// They may rule something out.
pub const RISKY: &[&str] = &[
    "«I < K¦I <= K¦K > I¦I >= K¦before(I, K)¦max(I, K, K)»‹?comparison›",
    "«I != K¦not I = K¦I == K¦not I == K¦unifiable(I, K)¦subsumes(I, K)¦I = K¦(if I = K then a = b)»‹?equality›",
    "S# = «(I, K)¦[I, K]¦s(I, K)», T# = «(K, I)¦[K, I]¦s(K, I)», «before(S#, T#)¦S# != T#¦not S# = T#¦S# == T#»‹?terms compared›",
    "«before((I, a), (K, a))¦before([I], [K])¦before({at: I}, {at: K})¦at(I) != at(K)¦sort([K, I], [I, K])»‹?terms compared›",
    "«2 = count{X# | member(X#, [I, K])}¦I = min{X# | member(X#, [I, K])}¦[_, _] = set{X# | member(X#, [I, K])}»‹?aggregate of positions›",
    "«parts(s(I, K), _, [P#, Q#])¦copy((I, K), (P#, Q#))¦freeze((I, K), F#), thaw(F#, (P#, Q#))¦reverse([K, I], [P#, Q#])¦[I] ++ [K] = [P#, Q#]¦features({p: I, q: K}, [p : P#, q : Q#])¦feature({p: I}, p, P#), Q# = K», P# «<¦!=¦=» Q#‹?position through a built-in›",
    "ordered#(«(I, K)¦(K, I)»)‹?comparison in a helper›
     ordered#((X, Y)) if «X < Y¦X != Y¦before(X, Y)¦X = Y».",
    "«K = I + 1¦K - I < 2¦0 = I mod 2¦K = I + 2¦K < 3¦I = 1¦K != 2¦between(0, 1, I)¦member(K, [1, 3])»‹?arithmetic›",
    "«I = 0¦I = 0¦I == 0¦K = 0¦(I, a) = (0, a)¦member(I, [0])¦(I = 0 or K = 0)»‹?at 0›",
    "«I != 0¦not I = 0¦K != 0¦I > 0¦[I] != [0]»‹?not at 0›",
    "«¦not »initial(I)‹?0 in a helper›
     initial(0).",
    "origin(«I¦I¦K»)‹?position in the grammar›
     reads origin(I).
     fact origin(«0¦0¦1¦2»).",
    "«length(K)¦not length(K)¦length(I)¦length(N#), N# != K»‹?at the end›",
    "@G(I, K)‹?conjunct›",
    "@G(I, K)‹?conjunct›",
    "also#(I, K)‹?conjunct in a table›
     «table also#(I, K).¦»
     also#(I, K) if @G(I, K).",
    "«not @G(I, K)¦(if @G(I, K) then a = b)¦0 = count{X# | @G(I, X#)}»‹?negated item›",
    "«@G(_, I)¦@G(K, _)¦@G(0, I)¦@G(I, _)¦@G(_, K)¦@G(_, _)¦@G(0, K)¦@G(K, K)»‹?item as context›",
    "«word(K, %, _)¦word(_, %, I)¦word(I, %, _)¦word(0, %, _)¦word(_, %, _)¦not word(K, %, _)¦(word(K, %, _) or length(K))»‹?lookahead›",
    "next#(«I¦K»)‹?lookahead in a table›
     «table next#(I).¦»
     next#(I) if word(I, %, _).",
    "seen#(«I¦K»)‹?lookahead in an item›
     item seen#(I).
     rule see#: «word(_, %, I) ----¦---- word(_, %, I)¦---- word(I, %, _)»  seen#(I).",
];
