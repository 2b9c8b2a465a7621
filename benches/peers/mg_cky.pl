% A tabled CKY parser for Minimalist Grammars that counts derivations: swipl -O mg_cky.pl FACTS
%
% The rules are Table 1 of Hunter (2019), over spans. FACTS has start(Category), sentence(Words) and
% lexical(Words, Features), with features select(F), category(F), plus(F) and minus(F).
%
% An item is e(Feature, Features, Type, I, J, Movers). Movers are m(Licensee, Features, I, J), sorted
% by licensee; the shortest-move constraint is that no two have the same one.

:- initialization(main, main).
:- dynamic start/1, lexical/2, sentence/1, word/3, position/1, edge/2.
:- table inference/2, item/1, of_category/2, selectee/6, moving/6, derivations/2.

item(Item) :- inference(Item, _).

inference(e(X, Xs, lexical, I, I, []), []) :- lexical([], [X | Xs]), position(I).
inference(e(X, Xs, lexical, I, J, []), []) :- word(I, W, J), lexical([W], [X | Xs]).
inference(Result, [Head | Others]) :- item(Head), step(Head, Others, Result).

% merge1
step(e(select(F), [X | Xs], lexical, I, J, []), [Other], e(X, Xs, derived, I, K, Movers)) :-
    selectee(F, from(J), _, K, Movers, Other).
% merge2
step(e(select(F), [X | Xs], derived, J, K, Own), [Other], e(X, Xs, derived, I, K, Movers)) :-
    selectee(F, to(J), I, _, Theirs, Other),
    join(Own, Theirs, Movers).
% merge3
step(e(select(F), [X | Xs], _, I, J, Own), [Other], e(X, Xs, derived, I, J, Movers)) :-
    moving(F, [minus(G) | Gs], K, L, Theirs, Other),
    join(Own, Theirs, Both),
    join([m(G, Gs, K, L)], Both, Movers).
% move1
step(e(plus(F), [X | Xs], derived, J, K, Own), [], e(X, Xs, derived, I, K, Movers)) :-
    take(m(F, [], I, J), Own, Movers).
% move2
step(e(plus(F), [X | Xs], derived, I, J, Own), [], e(X, Xs, derived, I, J, Movers)) :-
    take(m(F, [minus(G) | Gs], K, L), Own, Rest),
    join([m(G, Gs, K, L)], Rest, Movers).

% These tables are the chart's indexes. Each filters an open call, so that no item is derived twice.
of_category(F, Item) :- item(Item), arg(1, Item, category(F)).
selectee(F, Edge, I, J, Movers, Item) :-
    ( Edge = from(I) ; Edge = to(J) ),
    of_category(F, Item), Item = e(_, [], _, I, J, Movers).
moving(F, Licensees, I, J, Movers, Item) :-
    of_category(F, Item), Item = e(_, Licensees, _, I, J, Movers).

% Written out to spare each process the loading of library(lists).
take(X, [X | Xs], Xs).
take(X, [Y | Xs], [Y | Ys]) :- take(X, Xs, Ys).

join([], Movers, Movers) :- !.
join(Movers, [], Movers) :- !.
join([A | As], [B | Bs], [First | Rest]) :-
    arg(1, A, F), arg(1, B, G),
    (   F @< G -> First = A, join(As, [B | Bs], Rest)
    ;   G @< F -> First = B, join([A | As], Bs, Rest)
    ).

% This needs a forest without cycles.
derivations(Item, Count) :-
    findall(N, (edge(Item, Premises), product(Premises, N)), Ns),
    sum(Ns, Count).

product([], 1).
product([Item | Items], N) :- derivations(Item, A), product(Items, B), N is A * B.

sum([], 0).
sum([A | As], N) :- sum(As, B), N is A + B.

add_words([], N, N) :- assertz(position(N)).
add_words([W | Ws], I, N) :- J is I + 1, assertz(position(I)), assertz(word(I, W, J)), add_words(Ws, J, N).

count(Words) :-
    abolish_all_tables,
    retractall(word(_, _, _)), retractall(position(_)), retractall(edge(_, _)),
    add_words(Words, 0, Length),
    start(Start),
    findall(Item, (item(Item), Item = e(category(Start), [], _, 0, Length, [])), Goals),
    (   Goals == []
    ->  Status = rejected, Count = 0
    ;   Status = accepted,
        forall(inference(Item, Premises), assertz(edge(Item, Premises))),
        findall(N, (take(Goal, Goals, _), derivations(Goal, N)), Ns),
        sum(Ns, Count)
    ),
    format('{"status":"~w","count":"~d"}~n', [Status, Count]).

main :-
    current_prolog_flag(argv, [File]),
    load_files(File, [encoding(utf8)]),
    forall(sentence(Words), count(Words)).
