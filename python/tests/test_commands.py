"""Each command's work, held against the command."""

import math
import pickle
from collections import Counter
from pathlib import Path

import pytest

import chartwright as cw

AMBIGUOUS = "I saw the man with the telescope"
GARDEN_PATH = "the horse raced past the barn fell"
ENGLISH = ("-s", "earley", "-g", "english")


@pytest.mark.parametrize("format", ["text", "json", "svg", "latex", "dot", "html"])
def test_a_parse_is_rendered_as_the_command_prints_it(english, command, format):
    result = english.parse(AMBIGUOUS, trees=2)
    assert result.render(format) == command.text(
        "parse", *ENGLISH, AMBIGUOUS, "--trees=2", "--format", format
    )


@pytest.mark.parametrize("format", ["json", "svg", "html"])
def test_a_batch_makes_one_document(english, command, format):
    Path("two.txt").write_text("John saw Mary\nsaw John\n")
    with open("two.txt") as lines:
        document = english.parse_many(lines).render(format)
    assert document == command.text("parse", *ENGLISH, "--input", "two.txt", "--format", format)


@pytest.mark.parametrize(
    ("system", "grammar", "sentence", "options", "flags"),
    [
        ("earley", "english", "John saw Mary", {"trace": True, "chart": True}, ["--trace", "--chart"]),
        (
            "cky",
            "english",
            "John saw Mary",
            {"profile": True, "factoring": False},
            ["--profile", "--no-factoring"],
        ),
        ("earley", "english", "the man", {"start": "NP"}, ["--start=NP"]),
        ("earley", "english", "john saw Mary", {"exact": True}, ["--exact"]),
        ("earley", "english", "John saw Mary", {"max_items": 5}, ["--max-items=5"]),
        ("earley", "english", "John saw Mary", {"max_words": 2}, ["--max-words=2"]),
        ("cky", "garden-path", GARDEN_PATH, {"best": True}, ["--best"]),
        ("earley", "garden-path", GARDEN_PATH, {"beam": 5}, ["--beam=5"]),
        ("probe-goal", "probe-goal-english", "him swam", {"trace": True}, ["--trace"]),
        ("tree-lowering", "lowering-english", "John knows", {"second_pass": False}, ["--no-second-pass"]),
        ("ccg", "coordination", "", {"settings": {"normal-form": "eisner"}}, ["--set=normal-form=eisner"]),
        (
            "shift-reduce",
            "english",
            AMBIGUOUS,
            {"search": "first", "prefer": "shift > reduce"},
            ["--search=first", "--prefer=shift > reduce"],
        ),
    ],
)
def test_options_are_the_flags(command, system, grammar, sentence, options, flags):
    result = cw.Parser(system, grammar, **options).parse(sentence)
    assert [result.to_dict()] == command.json("parse", "-s", system, "-g", grammar, sentence, *flags)


def test_a_calls_options_override_the_parsers_for_that_call():
    parser = cw.Parser("earley", "english", trees=2)
    assert [len(parser.parse(AMBIGUOUS, **options).trees) for options in ({}, {"trees": 0}, {})] == [2, 0, 2]


def test_counts_are_exact():
    pairs = cw.Parser("cky", cw.Grammar.from_text("S -> S S | 'a'"), trees=0)
    catalan = math.comb(118, 59) // 60
    assert pairs.parse(["a"] * 60).count == catalan
    assert pairs.parse_many([["a"] * 60, "b"]).to_pandas()["count"].tolist() == [catalan, 0]
    assert cw.Parser("earley", cw.Grammar.from_text("S -> S | 'a'")).parse("a").count == math.inf
    assert pairs.parse("a a", search="first").count is None


def test_a_count_may_have_more_digits_than_python_reads():
    ways = " | ".join(f"W{n}" for n in range(10))
    text = f"S -> S W | W\nW -> {ways}\n" + "".join(f"W{n} -> 'a'\n" for n in range(10))
    result = cw.Parser("earley", cw.Grammar.from_text(text), trees=0).parse(["a"] * 4400)
    assert result.count == 10**4400
    assert "accepted" in repr(result)


def test_tokens_are_taken_as_they_are(english):
    assert english.parse("john saw Mary.").accepted
    assert english.parse(["john", "saw", "Mary."]).unknown_words == ["john", "Mary."]
    assert english.parse(["John saw", "Mary"]).unknown_words == ["John saw"]
    assert english.parse(word for word in ("John", "saw", "Mary")).accepted
    assert english.parse([]).status == "rejected"


def test_a_deep_tree_overflows_no_stack():
    tree = cw.Parser("earley", cw.Grammar.from_text("S -> S 'a' | 'a'")).parse(["a"] * 3000).trees[0]
    assert tree.to_nltk().label() == tree.label == "S"
    assert tree.leaves == ["a"] * 3000


def test_rejections_are_explained():
    assert any(
        "case(nom)" in line
        for line in cw.Parser("probe-goal", "probe-goal-english").parse("him swam").explanation
    )
    lowering = cw.Parser("tree-lowering", "lowering-english")
    misled = lowering.parse("I saw the man with the moustache")
    assert misled.reports["verdict"] == "conscious-garden-path"
    assert "moustache" in misled.missed_tree.leaves
    faulty = cw.Parser("earley", cw.Grammar.from_text("S -> NP 'left'\nNP -> John"))
    assert any("the grammar may be at fault" in note for note in faulty.parse("left").notes)


def test_why_and_why_not(english, command):
    result = english.parse("John Mary saw")
    english.parse("John saw Mary")
    found, lacking = 'dotted("NP", _, [], 0, 1)', 'dotted("VP", _, [], 1, 3)'
    [expected] = command.json("parse", *ENGLISH, "John Mary saw", "--why", found, "--why-not", lacking)
    assert [step.item for step in result.why(found)] == [step["item"] for step in expected["why"]] != []
    assert result.why_not(lacking).to_dict() == expected["why_not"]
    assert result.why_not(found).derived == "[NP → 'John' •, 0, 1]"
    with pytest.raises(cw.UsageError, match="no item of the chart"):
        result.why(lacking)


def test_a_deduction_by_hand():
    stepper = cw.Parser("shift-reduce", "english").step(["John", "saw", "Mary"])
    while not stepper.accepted:
        stepper.choose()
    assert [step.rule for step in stepper.path[:3]] == ["init", "shift", "reduce"]
    assert not stepper.undo().accepted
    assert len(stepper.undo(99).path) == 0
    with pytest.raises(cw.UsageError, match="no choice 7"):
        stepper.choose(7)


def test_a_lattice(command):
    Path("heard.fst").write_text("0 1 the\n1 2 horse 0.5\n1 2 barn 2\n2 3 fell\n3\n")
    result = cw.Parser("earley", "garden-path").parse(cw.Lattice.load("heard.fst"), best=True)
    assert (result.count, result.words) == (2, ["the", "horse", "fell"])
    assert [result.to_dict()] == command.json(
        "parse", "-s=earley", "-g=garden-path", "--lattice=heard.fst", "--best"
    )


def test_surprisal(command):
    parser, flags = cw.Parser("earley", "garden-path"), ("surprisal", "-s=earley", "-g=garden-path")
    for format in ("text", "json", "csv", "svg", "html"):
        assert parser.surprisal(GARDEN_PATH).render(format) == command.text(
            *flags, GARDEN_PATH, "--format", format
        )
    frame = parser.surprisal(["the", "horse", "barn"], entropy=False).to_pandas()
    assert frame["word"].tolist() == ["the", "horse", "barn"]
    assert frame["surprisal"].tolist() == pytest.approx([0, 1, math.nan], nan_ok=True)
    assert frame["log2_prefix"].tolist() == pytest.approx([0, -1, math.nan], nan_ok=True)
    assert frame["entropy"].isna().all()
    assert parser.surprisal("the", next_words=5).next_words[1] == pytest.approx({"barn": 0.5, "horse": 0.5})
    assert parser.surprisal_many(["the barn", "", "the"]).to_pandas()["sentence_id"].tolist() == [1, 1, 3]


def test_generation(command):
    parser, flags = cw.Parser("earley", "garden-path"), ("generate", "-s=earley", "-g=garden-path")
    for made, more in [
        (parser.generate(7), ["--max-length=7"]),
        (parser.sample(9, seed=4), ["--sample=9", "--seed=4"]),
    ]:
        assert (
            list(made)
            == [(line["sentence"], int(line["count"])) for line in command.json(*flags, *more)]
            != []
        )
    assert parser.sample(0) == []


def test_generation_gives_all_that_it_can_before_a_limit():
    made = []
    with pytest.raises(cw.LimitError, match="all shorter ones are listed"):
        made.extend(cw.Parser("cky", cw.Grammar.from_text("S -> S S | 'a'")).generate(99, max_items=60))
    assert made[:3] == [("a", 1), ("a a", 1), ("a a a", 2)]


def test_training(command):
    parser = cw.Parser("earley", "garden-path")
    Path("corpus.txt").write_text("3 the horse fell\n1 the barn fell\n")
    expected = command.text("train", "-s=earley", "-g=garden-path", "--input=corpus.txt")
    listed = ["the horse fell"] * 3 + [["the", "barn", "fell"]]
    counted = Counter({("the", "horse", "fell"): 3, "the barn fell": 1})
    for corpus in ("corpus.txt", iter(listed), [("the horse fell", 3), listed[3]], counted):
        assert parser.train(corpus).weights.text == expected
    with pytest.warns(cw.ChartwrightWarning, match="number 2: unknown word"):
        trained = parser.train(["the horse fell", ["the horse", "fell"]])
    assert trained.converged and [number for number, _ in trained.skipped] == [2]
    trained.weights.save("mine.weights")
    for weights in (trained.weights, "mine.weights"):
        assert parser.surprisal("the horse fell", weights=weights).log2_probability == pytest.approx(0)


def test_comparison(command):
    compared = cw.compare(["earley", "cky"], AMBIGUOUS, grammar="english")
    for format in ("text", "json", "latex", "html"):
        expected = command.text("compare", "-s=earley", "-s=cky", "-g=english", AMBIGUOUS, "--format", format)
        assert compared.render(format) == expected
    assert compared.agree and compared.to_pandas()["count"].tolist() == [2, 2]
    assert compared.results["cky"].why('found("S", 0, 7)')


def test_parsers_that_load_one_grammar_have_their_trees_compared():
    sides = [
        cw.Parser("shift-reduce", "english", search="first", prefer=order)
        for order in ("shift > reduce", "reduce > shift")
    ]
    same, different = cw.compare_many(sides, ["John saw Mary", AMBIGUOUS])
    assert (same.agree, different.agree) == (True, False)
    [difference] = different.differences
    assert {difference.found_by, difference.lacking} == {"shift-reduce", "shift-reduce (2)"}
    assert difference.tree == different.results[difference.found_by].trees[0]


def test_metrics(command):
    [measured] = cw.metrics("topicalization", "John the girl likes")
    assert [measured.to_dict()] == command.json("metrics", "-g=topicalization", "John the girl likes")
    assert measured.to_pandas()["word"].tolist() == ["John", "the", "girl", "likes"]
    none = cw.metrics("topicalization", "likes likes")
    assert (none, none.result.status) == ([], "rejected")
    contrasts = cw.Meter().contrasts("relative-clauses/wh", rank=1)
    assert [contrasts.to_dict()] == command.json("metrics", "--compare=relative-clauses/wh", "--rank=1")
    assert contrasts.to_pandas().shape == (len(contrasts.table), len(contrasts.contrasts) + 1)


def test_catalogues_and_plans(command):
    assert cw.Grammar.bundled() == command.text("grammars", "--names").split()
    assert "earley" in cw.System.bundled()
    earley = cw.System.load("earley")
    assert earley.text == command.text("systems", "earley")
    assert earley.render("latex") == command.text("systems", "earley", "--format=latex")
    assert earley.explain("english").strip() == command.text("explain", *ENGLISH).strip()


def test_a_file_in_another_code_page():
    Path("ru.cfg").write_bytes("S -> 'книга'".encode("cp1251"))
    assert cw.Parser("earley", cw.Grammar.load("ru.cfg", encoding="windows-1251")).parse("книга").accepted


def test_a_parser_can_be_sent_to_another_process():
    parser = cw.Parser("earley", "garden-path", start="NP", trees=0)
    weights = parser.train(["the barn"]).weights
    copy = pickle.loads(pickle.dumps(cw.Parser(parser.system, parser.grammar, best=True, weights=weights)))
    assert copy.parse("the barn").log2_probability == pytest.approx(0)


def test_the_command_has_its_exit_statuses(command):
    runs = [("John saw Mary",), ("saw",), ("--nonsense",), ("John saw Mary", "--max-items=1")]
    assert [command.run("parse", *ENGLISH, *more).returncode for more in runs] == [0, 1, 2, 3]
    assert command.text("--version").split() == ["chartwright", cw.__version__]


def test_dependency_trees(command):
    sentence, flags = "who did Bill see", ("parse", "-s=eisner", "-g=english-dependencies")
    result = cw.Parser("eisner", "english-dependencies").parse(sentence)
    assert result.render("conllu") == command.text(*flags, sentence, "--format=conllu")
    [tree] = result.trees
    assert [word._asdict() for word in tree.dependencies] == result.to_dict()["dependencies"][0]
    assert tree.leaves == tree.to_nltk().leaves() == sentence.split()
