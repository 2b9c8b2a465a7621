"""The manual's page and its notebooks. `SCREENSHOTS=FOLDER` keeps a picture of what each notebook shows."""

import doctest
import os
import re
import shutil

import nbformat
import pytest
from nbclient import NotebookClient
from playwright.sync_api import expect, sync_playwright

import chartwright as cw


def test_the_pages_examples(docs):
    pages = "".join((docs / page).read_text("utf-8") for page in ("python.md", "facts.md"))
    blocks = re.findall(r"```pycon\n(.*?)```", pages, re.DOTALL)
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, "python.md", None, None)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE).run(examples)
    assert outcome.attempted > 20 and outcome.failed == 0


def outputs(notebook, **options):
    NotebookClient(notebook, timeout=120, kernel_name="python3", **options).execute()
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])


@pytest.fixture
def page(browser, request):
    """Any error, dialog or request fails the test."""
    page, faults = browser.new_page(viewport={"width": 1100, "height": 800}, offline=True), []
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error.message))
    page.on("request", lambda request: faults.append(request.url))
    page.on("dialog", lambda dialog: (faults.append("dialog"), dialog.dismiss()))
    yield page
    if folder := os.environ.get("SCREENSHOTS"):
        page.screenshot(path=f"{folder}/{request.node.name}.png", full_page=True)
    page.close()
    assert faults == []


def show(page, path):
    shown = outputs(nbformat.read(path, as_version=4))
    assert [output.text for output in shown if output.get("name") == "stderr"] == []
    data = [output.data for output in shown if "data" in output]
    images = [f'<img src="data:image/png;base64,{own["image/png"]}">' for own in data if "image/png" in own]
    page.set_content("".join([own.get("text/html", "") for own in data] + images))


def test_the_notebook_on_a_schema_has_pages_that_do_not_interfere(docs, page):
    show(page, docs / "write-a-schema.ipynb")
    expect(page.locator("svg").first).to_contain_text("telescope")
    first, second = (page.frame_locator("iframe").nth(number) for number in (0, 1))
    first.locator("h1").click()
    page.keyboard.press("Home")
    untouched = second.locator("output").inner_text()
    page.keyboard.press("ArrowRight")
    expect(first.locator("output")).to_have_text(re.compile("^2 / "))
    expect(second.locator("output")).to_have_text(untouched)
    second.locator("h1").click()
    for key in ("Home", "ArrowRight", "ArrowRight"):
        page.keyboard.press(key)
    expect(second.locator("output")).to_have_text(re.compile("^3 / "))
    expect(first.locator("output")).to_have_text(re.compile("^2 / "))


def test_the_notebook_on_a_lexicon_ends_in_a_plot(docs, page):
    show(page, docs / "reading-difficulty.ipynb")
    expect(page.locator("svg", has_text="Entropy reduction")).to_have_count(1)
    expect(page.locator("svg", has_text="Memory load")).to_have_count(1)
    expect(page.locator("img")).to_have_count(1)


def test_the_notebook_on_an_arc_scorer_beats_its_baseline(docs, tmp_path, monkeypatch):
    treebank = docs.parents[1] / "shared/public/ud/en_pud.conllu"
    if not treebank.exists() and not os.environ.get("CHARTWRIGHT_REQUIRE_SHARED"):
        pytest.skip("the reference data is not beside the checkout")
    (tmp_path / "part.conllu").write_text(
        "\n\n".join(treebank.read_text("utf-8").split("\n\n")[:50]), "utf-8"
    )
    monkeypatch.setenv("TREEBANK", str(tmp_path / "part.conllu"))
    printed = "".join(own.get("text", "") for own in outputs(nbformat.read(docs / "arc-scorer.ipynb", 4)))
    scores = {
        name: float(score) for name, score in re.findall(r"^([a-z ]+): ([\d.]+)$", printed, re.MULTILINE)
    }
    assert scores["unlabelled"] > scores["labelled"] > scores["the next word as head"] + 10


def test_words_stay_text(page):
    words = ["<script>alert(1)</script>", '"><img/src=x>', "$x$", "&amp;"]
    grammar = cw.Grammar.from_text("S -> " + " ".join(f"'{word}'" for word in words) + " [1.0]", "pcfg")
    parser = cw.Parser("earley", grammar)
    result = parser.parse(words, trace=True)
    drawn = [result, result.trees[0], result.trace, parser.surprisal(words), parser.parse([*words, "<b>"])]
    framed = [result.page(), cw.compare([parser, parser], words)]
    page.set_content("".join(f"<section>{own._repr_html_()}</section>" for own in drawn + framed))
    places = [page.locator("section").nth(number) for number in range(len(drawn))]
    places += [page.frame_locator("iframe").nth(number).locator("h1") for number in range(len(framed))]
    for place in places:
        for word in words:
            expect(place).to_contain_text(word)


def test_a_cells_error_has_the_cells_line_and_a_batch_has_a_bar():
    cells = [
        "%load_ext chartwright\nimport chartwright as cw",
        "%%grammar toy cfg\nS -> 'a'\nS -> 'b",
        "%%rules\nitem a(X).",
        "%%grammar toy\nS -> 'a'",
        "_ = cw.Parser('earley', toy).parse_many(['a'] * 3, progress=True)",
    ]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in cells])
    grammar, usage, bar = outputs(notebook, allow_errors=True)
    assert grammar.ename == "GrammarError" and "toy.cfg:3:6" in grammar.traceback[0]
    assert "`%%rules NAME`" in usage.traceback[0]
    assert '<progress value="3" max="3">' in bar.data["text/html"]
