"""Tags, scores and gold arcs that come with a sentence."""

import itertools
import math
import pickle

import numpy as np
import pandas
import pytest

import chartwright as cw

WORDS = ["the", "dog", "saw", "the", "dog"]


def log_sum(parser, words, **facts):
    return parser.parse(words, facts=facts, best=True).log2_probability * math.log(2)


@pytest.mark.parametrize(
    ("system", "relation", "shape"),
    [("eisner", "score", (6, 6)), ("eisner", "score", (6, 5, 3)), ("span-cky", "span", (6, 6, 2))],
)
def test_marginals_come_back_in_the_shape_of_the_array_and_are_its_gradient(system, relation, shape):
    parser = cw.Parser(system)
    scores = np.asfortranarray(np.random.default_rng(0).normal(size=shape))
    scores[1, 3] = -np.inf
    marginals = parser.parse(WORDS, facts={relation: scores}).marginals_of(relation)
    assert marginals.shape == shape and not marginals[1, 3].any()
    for cell in itertools.islice(np.ndindex(shape), 0, None, 5):
        step = np.zeros(shape)
        step[cell] = 1e-4
        above, below = (log_sum(parser, WORDS, **{relation: scores + own}) for own in (step, -step))
        assert marginals[cell] == pytest.approx((above - below) / 2e-4, abs=1e-6)


def test_rows_an_array_a_frame_and_a_text_say_the_same():
    rows = [(0, 2, "root", 0.5), (2, 1, "nsubj", 1.0), (0, 1, "root", -1.0), (1, 2, "nsubj", 0.25)]
    array = np.full((3, 3, 2), -np.inf)
    for head, dependent, label, score in rows:
        array[head, dependent, int(label == "nsubj")] = score
    text = " ".join(f"score({head}, {word}, {label}, {score})." for head, word, label, score in rows)
    given = [rows, pandas.DataFrame(rows), cw.Labelled(array, ["root", "nsubj"])]
    parser = cw.Parser("eisner", marginals="score")
    results = [parser.parse("dogs bark", facts=own) for own in [*({"score": own} for own in given), text]]
    assert all(own.to_dict() == results[0].to_dict() for own in results)
    likelier = 1 / (1 + math.exp(-2.25))
    assert results[0].marginals_of("score") == pytest.approx([likelier, likelier, 1 - likelier, 1 - likelier])
    assert results[0].marginals[0] == (
        "score(0, 1, root, -1)",
        [0, 1, "root", -1],
        pytest.approx(1 - likelier),
    )


def test_nltk_s_tagged_words_are_kept_to():
    grammar = cw.Grammar.from_text("S -> N V | V N\nN -> 'fish'\nV -> 'fish'")
    parser = cw.Parser("earley", grammar, trees=9)
    for tree in parser.parse("fish fish").trees:
        assert parser.parse(tree.to_nltk().pos()).trees == [tree]
    weighed = parser.parse([("fish", {"N": math.log(3), "V": 0}), "fish"], facts={})
    with pytest.warns(cw.ChartwrightWarning, match="equally likely"):
        assert weighed.marginals_of("tag") == pytest.approx([0.75, 0.25])
    trained = parser.train([[("fish", "N"), ("fish", "V")]] * 3 + [([("fish", "V"), "fish"], 1)])
    assert "probability('S', ['N', 'V'], 0.75)." in trained.weights.text


def test_a_file_s_sentences_keep_their_columns_and_take_new_facts(tmp_path):
    words = "1\tGo\tgo\tVERB\t_\t_\t0\troot\t_\t_\n2\t!\t!\tPUNCT\t_\t_\t1\tpunct\t_\t_\n"
    block = f"# sent_id = s1\n# text = Go!\n{words}\n"
    (tmp_path / "t.conllu").write_text(block + "1\tbad\n")
    good, bad = cw.Annotated.load(tmp_path / "t.conllu")
    assert (good.id, good.text, good.facts["gold"]) == ("s1", "Go!", [(0, 1, "root"), (1, 2, "punct")])
    parser = pickle.loads(pickle.dumps(cw.Parser("arc-eager")))
    scored = good.with_facts({"score": [(0, 2, 0), (2, 1, 0)]})
    results = parser.parse_many([good, bad, scored])
    assert results[0].render("conllu") == block and results[0].id == "s1"
    assert "t.conllu:6" in str(results[1].error) and isinstance(bad.error, cw.DataError)
    assert "1\tGo\tgo\tVERB\t_\t_\t2\tdep" in results[2].render("conllu")
    assert cw.compare(["eisner", "arc-standard"], scored).agree


@pytest.mark.parametrize(
    ("scores", "kind", "message"),
    [
        (np.zeros((7, 6)), cw.Error, "axis 0 .* has 7 cells"),
        (np.zeros(6), cw.Error, "an axis for each argument but the last"),
        (np.full((6, 6), np.nan), cw.UsageError, "holds NaN"),
        (cw.Labelled(np.zeros((6, 6, 2)), ["a"]), cw.UsageError, "1 labels"),
        ([(0, 1, math.inf)], cw.UsageError, "cannot hold inf"),
        ([(0, 1, None)], TypeError, "not None"),
        ([(0, 9, 0.5)], cw.Error, "no position"),
    ],
)
def test_facts_that_do_not_fit_are_refused(scores, kind, message):
    with pytest.raises(kind, match=message):
        cw.Parser("eisner").parse(WORDS, facts={"score": scores})


def test_a_system_that_needs_a_grammar_says_so():
    with pytest.raises(cw.Error, match="needs a grammar"):
        cw.Parser("earley")
    with pytest.raises(cw.UsageError, match="no facts of `score`"):
        cw.Parser("eisner", "telescope").parse("John saw Mary").marginals_of("score")
