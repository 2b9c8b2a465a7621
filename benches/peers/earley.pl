% Earley deduction by tabling: swipl -O earley.pl FACTS
%
% FACTS has start(Category), production(Category, Body) with words as terminal(W), and
% sentence(Words). Each production is compiled to a clause. A tabled call is then a prediction, an
% answer a complete item, and a suspended clause a dotted item.

:- initialization(main, main).
:- dynamic start/1, production/2, sentence/1, expands/3, word/3.
:- table spans/3.

spans(Category, I, J) :- expands(Category, I, J).

body_goal([], I, I, true).
body_goal([terminal(W) | Rest], I, K, (word(I, W, J), Goal)) :- !, body_goal(Rest, J, K, Goal).
body_goal([Category | Rest], I, K, (spans(Category, I, J), Goal)) :- body_goal(Rest, J, K, Goal).

main([File]) :-
    load_files(File, [encoding(utf8)]),
    forall((production(Category, Body), body_goal(Body, I, J, Goal)),
           assertz((expands(Category, I, J) :- Goal))),
    forall(sentence(Words), recognise(Words)).

recognise(Words) :-
    abolish_all_tables,
    retractall(word(_, _, _)),
    foldl(add_word, Words, 0, N),
    start(Start),
    (   spans(Start, 0, End), End == N -> Status = accepted ; Status = rejected ),
    format('{"status":"~w"}~n', [Status]).

add_word(W, I, J) :- J is I + 1, assertz(word(I, W, J)).
