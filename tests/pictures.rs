//! SVG, LaTeX, DOT and HTML. `.ci/pictures.sh` gives the same inputs to Chromium, pdflatex and Graphviz.

mod common;

use std::collections::HashMap;

use common::{Scratch, root, run, run_in};
use roxmltree::{Document, Node};

const AWKWARD: &str = "tests/pictures/awkward.cfg";
const AWKWARD_SENTENCES: &str = "tests/pictures/awkward.txt";
const GARDEN_PATH: &str = "tests/pictures/garden-path.cfg";
const ORNATE: &str = "tests/pictures/ornate.rules";

fn picture(format: &str, system: &str, grammar: &str, rest: &[&str]) -> String {
    let run = run(&[&["parse", "-s", system, "-g", grammar, "--format", format], rest].concat());
    assert_eq!(run.code, 0, "{}", run.stderr);
    run.stdout
}

fn awkward_words() -> Vec<String> {
    let text = std::fs::read_to_string(root().join(AWKWARD_SENTENCES)).unwrap();
    text.split_whitespace().map(str::to_owned).collect()
}

/// Each `text` element with where it stands in the whole image.
fn labels<'a>(svg: &'a Document<'_>) -> Vec<(&'a str, i32, i32)> {
    let placed = |text: Node<'a, '_>| {
        let [mut x, mut y] = ["x", "y"].map(|name| text.attribute(name).unwrap().parse::<i32>().unwrap());
        for shift in text.ancestors().filter_map(|group| group.attribute("transform")) {
            let (right, down) = shift["translate(".len()..shift.len() - 1].split_once(' ').unwrap();
            (x, y) = (x + right.parse::<i32>().unwrap(), y + down.parse::<i32>().unwrap());
        }
        (text.text().unwrap_or(""), x, y)
    };
    svg.descendants().filter(|node| node.has_tag_name("text")).map(placed).collect()
}

/// What stands between each `open` and the next `close`.
fn between<'a>(text: &'a str, open: &str, close: &str) -> Vec<&'a str> {
    text.split(open).skip(1).map(|rest| rest.split(close).next().unwrap()).collect()
}

#[test]
fn a_drawn_tree_has_its_words_in_order_and_mothers_over_daughters() {
    let svg = picture("svg", "earley", "english", &["John saw a dog"]);
    let svg = Document::parse(&svg).unwrap();
    let at: HashMap<_, _> = labels(&svg).into_iter().map(|(text, x, y)| (text, (x, y))).collect();
    assert!(
        ["John", "saw", "a", "dog"].map(|word| at[word].0).is_sorted_by(|left, right| left + 20 < *right)
    );
    assert!(["S", "VP", "V", "saw"].map(|label| at[label].1).is_sorted_by(|above, below| above < below));
    assert_eq!((at["V"].0, at["Det"].0), (at["saw"].0, at["a"].0));
}

#[test]
fn a_label_of_wide_characters_gets_the_room_that_it_takes() {
    let svg = picture("svg", ORNATE, AWKWARD, &["café 太郎が 太郎が"]);
    let svg = Document::parse(&svg).unwrap();
    let places: Vec<_> = labels(&svg).into_iter().filter(|label| label.0 == "太郎が").collect();
    assert!(places[1].1 - places[0].1 > 3 * 14, "{places:?}");
}

#[test]
fn movement_is_an_arrow_and_a_shared_structure_is_drawn_once() {
    let svg = picture("svg", ORNATE, "english", &["John slept"]);
    let svg = Document::parse(&svg).unwrap();
    assert_eq!(svg.descendants().filter(|node| node.attribute("class") == Some("arrow")).count(), 2);
    let count = |text| labels(&svg).iter().filter(|label| label.0 == text).count();
    assert_eq!([count("sg"), count("1"), count("2.5"), count("[+past]")], [1, 2, 1, 1]);

    let latex = picture("latex", ORNATE, "english", &["John slept"]);
    assert_eq!(latex.matches("\\draw[->").count(), 2);
    assert_eq!(
        (latex.matches("\\mbox{sg}").count(), latex.matches("\\fbox{\\scriptsize 1}").count()),
        (1, 2)
    );
}

#[test]
fn awkward_words_stay_text_in_one_image() {
    let svg = picture("svg", "earley", AWKWARD, &["--input", AWKWARD_SENTENCES]);
    let svg = Document::parse(&svg).unwrap();
    let is_word = |node: &Node<'_, '_>| node.attribute("font-style") == Some("italic");
    let drawn: Vec<_> = svg.descendants().filter(is_word).map(|node| node.text().unwrap()).collect();
    assert_eq!(drawn, awkward_words());
    let height: i32 = svg.root_element().attribute("height").unwrap().parse().unwrap();
    assert!(labels(&svg).iter().all(|&(_, x, y)| x > 0 && (1..height).contains(&y)));
}

#[test]
fn characters_that_xml_forbids_are_spelled_out() {
    let run = run(&["parse", "-s", "earley", "-g", "english", "--format", "svg", "a\u{1}b\u{ffff}"]);
    assert_eq!(run.code, 1);
    assert_eq!(labels(&Document::parse(&run.stdout).unwrap())[0].0, r"a\u{1}b\u{ffff}");
}

#[test]
fn awkward_words_stay_text_in_latex() {
    let latex = picture("latex", "earley", AWKWARD, &["--input", AWKWARD_SENTENCES, "--trace"]);
    let expected = [
        r"\textless{}script\textgreater{}",
        r"\$x\_1\$",
        r"a\&b",
        r"\textquotedbl{}",
        r"\textbackslash{}input",
        r"{]}",
        r"\%",
        r"-{}-",
        r"caf\'{e}",
        r"Vi\^{\d{e}}t",
        r"\unicodechar{592A}{太}\unicodechar{90CE}{郎}\unicodechar{304C}{が}",
        r"t\textsubscript{1}\textsuperscript{2}",
    ];
    for word in expected {
        assert!(latex.contains(&format!("[{{\\textit{{{word}}}}}]")), "{word}");
    }
    let unset = between(&latex, "\\unicodechar{", "}").len();
    assert_eq!(latex.chars().filter(|c| !c.is_ascii()).count(), unset);
    assert!(!latex.contains("\\input"));
}

#[test]
fn a_trace_is_a_latex_table() {
    let latex = picture("latex", "shift-reduce", "english", &["--trace", "John slept"]);
    let row =
        r"2 & John & {[}\textquotesingle{}John\textquotesingle{} \ensuremath{\bullet}, 1{]} & shift & 1 \\";
    assert!(latex.lines().any(|line| line == row), "{latex}");
}

#[test]
fn rules_are_inference_figures() {
    let latex = run(&["systems", "earley", "--format", "latex"]).stdout;
    assert_eq!(between(&latex, "\n\\inference{", "}"), ["init", "predict", "scan", "complete", "scan"]);
    let scan: Vec<_> = between(&latex, "\\inference{scan}\n", "\n\n")[0].lines().map(str::trim).collect();
    assert!(
        scan[0].starts_with(r"{{[}\textit{A} \ensuremath{\rightarrow} \textit{Seen} \ensuremath{\bullet}"),
        "{scan:?}"
    );
    assert_eq!(
        scan[2],
        r"{word(\textit{J}, \textit{W}, \textit{K}), not tag(\textit{K}, \textit{\_}, \textit{\_})}"
    );
    assert!(run(&["systems", ORNATE, "--format", "latex"]).stdout.contains(r"\textit{W} \ensuremath{\neq}"));
    assert_eq!(run(&["systems", "--format", "latex"]).code, 2);
}

/// A system's figures, with the LaTeX for symbols and italics undone.
fn figures(system: &str) -> String {
    let symbols =
        [(r"\ensuremath{\rightarrow}", "→"), (r"\ensuremath{\bullet}", "•"), (r"\textquotesingle", "'")];
    let markup = [
        (r"\textsubscript", "↓"),
        (r"\textbar", "|"),
        (r"\dots", "…"),
        (r"\textit", ""),
        (r"\_", "_"),
        ("{", ""),
        ("}", ""),
    ];
    let latex = run(&["systems", system, "--format", "latex"]).stdout;
    symbols.into_iter().chain(markup).fold(latex, |text, (from, to)| text.replace(from, to))
}

#[test]
fn a_figure_sets_each_item_by_its_template() {
    for (system, item) in [
        ("earley", "[A → Seen • B Rest, I, J] \\qquad [B → _ •, J, K]"),
        ("earley", "[A → Seen 'W' • Rest, I, K]"),
        ("earley", "[_ → _ • B _, _, J], "),
        ("earley", "goal\\quad [S → _ •, 0, N]"),
        // The template reverses the stack, and leaves out an argument that the rule changes.
        ("shift-reduce", "[Symbols 'W' •, K]↓[Next, Now | Earlier]"),
        ("arc-eager", "(Top = H : W or Top = headed(H : W)), "),
        // This one needs values.
        ("fcfg-earley", "dotted("),
    ] {
        assert!(figures(system).contains(item), "{item}\n{}", figures(system));
    }
    let rules = r#"item a(X). show a(X) as "{Y}{Y}" if Y = a(f(X, X)). rule r: ---- a(b). goal a(_)."#;
    assert!(figures(&Scratch::new().file("loop.rules", rules)).contains('…'));
}

/// Inferences multiply the counts of their premises, and items add those of their inferences.
fn proofs(node: &str, sources: &HashMap<&str, Vec<&str>>) -> u64 {
    let counts = sources.get(node).into_iter().flatten().map(|source| proofs(source, sources));
    if node.matches('_').count() == 2 { counts.product() } else { counts.sum() }
}

#[test]
fn the_forest_holds_every_proof() {
    let dot = picture("dot", "cky", "english", &["I saw the man on the hill in the park with a telescope"]);
    let mut sources = HashMap::<_, Vec<_>>::new();
    for line in dot.lines() {
        if let [from, "->", to, ..] = line.trim_end_matches(';').split_whitespace().collect::<Vec<_>>()[..] {
            sources.entry(to).or_default().push(from);
        }
    }
    let goals = dot.lines().filter(|line| line.contains("peripheries=2"));
    let total: u64 = goals.map(|line| proofs(line.split_whitespace().next().unwrap(), &sources)).sum();
    assert_eq!(total, 14, "three attachments give the fourth Catalan number");
}

#[test]
fn awkward_words_stay_text_in_dot() {
    let dot = picture("dot", ORNATE, AWKWARD, &[r#"" \N &lt; \"#]);
    assert!(dot.contains(r#"[label="[\" \\N &amp;lt; \\]\l\l* at 4\l""#), "{dot}");
}

#[test]
fn the_page_has_the_proof_and_nothing_from_elsewhere() {
    let page = picture("html", "earley", "english", &["John saw Mary"]);
    let trace = common::parse("earley", "english", "John saw Mary", &["--trace"]);
    let rules: Vec<_> = trace["trace"].as_array().unwrap().iter().map(|step| &step["rule"]).collect();
    let steps = between(&page, "<div class=\"steps\">", "</table>")[0];
    assert_eq!(rules, between(steps, "<td class=\"rule\">", "<"));
    assert!(!page.contains("://") && !page.contains(" src=") && !page.contains("Search tree"));
}

#[test]
fn awkward_words_stay_text_in_a_page() {
    let compare = ["compare", "-s", "earley", "-s", ORNATE, "-g", AWKWARD, "--format", "html"];
    let compared = run(&[&compare[..], &["--input", AWKWARD_SENTENCES]].concat()).stdout;
    for page in [picture("html", "shift-reduce", AWKWARD, &["--input", AWKWARD_SENTENCES]), compared] {
        assert_eq!(["<script", "</script", "<!--"].map(|tag| page.matches(tag).count()), [1, 1, 0]);
        let bars = between(&page, "<div class=\"words\">", "</div>").concat();
        let bars = format!("<div>{bars}</div>");
        let bars = Document::parse(&bars).unwrap();
        let words: Vec<_> = bars.root_element().children().map(|button| button.text().unwrap()).collect();
        assert_eq!(words, awkward_words());
    }
}

#[test]
fn a_garden_path_hangs_under_the_proof() {
    let (sentence, flags) = ("the horse raced past the barn fell", ["--search", "first"]);
    let page = picture("html", "top-down", GARDEN_PATH, &[&flags[..], &[sentence]].concat());
    let svg = Document::parse(between(&page, "<div class=\"branches\">", "</div>")[0]).unwrap();
    let places = |kind: &str| -> Vec<[i32; 2]> {
        let groups = svg
            .descendants()
            .filter(|node| node.attribute("class").is_some_and(|class| class.starts_with(kind)));
        let centre =
            |dot: Node<'_, '_>| ["cx", "cy"].map(|name| dot.attribute(name).unwrap().parse().unwrap());
        groups.map(|group| centre(group.first_child().unwrap())).collect()
    };
    let (kept, abandoned) = (places("kept"), places("abandoned"));
    let result = common::parse("top-down", GARDEN_PATH, sentence, &["--search", "first", "--trace"]);
    assert_eq!(kept.len(), result["trace"].as_array().unwrap().len());
    assert_eq!(kept.len() + abandoned.len(), result["stats"]["items"]);
    assert!(kept.iter().all(|[_, y]| *y == kept[0][1]) && abandoned.iter().all(|[_, y]| *y > kept[0][1]));
    assert_eq!(abandoned.iter().collect::<std::collections::HashSet<_>>().len(), abandoned.len());
    let left_edge = |word| labels(&svg).into_iter().find(|label| label.0 == word).unwrap().1;
    let furthest = abandoned.iter().map(|[x, _]| *x).max().unwrap();
    assert!((left_edge("barn")..left_edge("fell")).contains(&furthest));
}

#[test]
fn the_trees_on_a_stack_stand_in_the_order_of_their_words() {
    let page = picture("html", "shift-reduce", "english", &["John saw Mary"]);
    let drawings = between(between(&page, "<template>", "</template>")[0], "<svg", "</svg>");
    let fullest =
        between(&page, "data-trees=\"", "\"").into_iter().find(|trees| trees.split(' ').count() == 3);
    let word = |number: &str| between(drawings[number.parse::<usize>().unwrap()], "italic\">", "<")[0];
    assert_eq!(fullest.unwrap().split(' ').map(word).collect::<Vec<_>>(), ["John", "saw", "Mary"]);
}

#[test]
fn a_search_cut_short_claims_no_dead_end() {
    let args =
        ["parse", "-s", "top-down", "-g", "english", "--max-items", "50", "--format", "html", "John slept"];
    let run = run(&args);
    assert_eq!(run.code, 3);
    assert!(run.stdout.contains("class=\"abandoned\" data-item") && !run.stdout.contains("abandoned end"));
}

#[test]
fn a_rejected_sentence_shows_how_far_it_got() {
    let run = run(&["parse", "-s", "shift-reduce", "-g", "english", "--format", "html", "John saw saw"]);
    assert_eq!(run.code, 1);
    assert!(run.stdout.contains("stopped at word 3") && run.stdout.contains("the attempt that got furthest"));
}

#[test]
fn a_large_chart_is_cut_with_a_notice() {
    let scratch = Scratch::new();
    let (grammar, sentence) = (scratch.file("pairs.cfg", "S -> S S | 'a'"), ["a"; 120].join(" "));
    let page = picture("html", "earley", &grammar, &[&sentence]);
    let items = &common::parse("earley", &grammar, &sentence, &[])["stats"]["items"];
    let rows = between(&page, "<div class=\"chart\">", "</table>")[0].matches("<tr").count();
    assert!(page.contains(&format!("Cut: {rows} of {items} items are shown")) && rows < 4000);
}

#[test]
fn a_very_deep_tree_is_drawn() {
    let scratch = Scratch::new();
    let chain: String = (0..10_000).map(|level| format!("C{level} -> C{}\n", level + 1)).collect();
    let grammar = scratch.file("deep.cfg", chain + "C10000 -> 'a'");
    let svg = picture("svg", "earley", &grammar, &["a"]);
    assert!(labels(&Document::parse(&svg).unwrap()).iter().any(|label| label.0 == "C10000"));
    assert!(picture("latex", "earley", &grammar, &["a"]).contains("This tree of 10002 nodes is too large"));
    assert!(picture("html", "earley", &grammar, &["a"]).contains("Cut: the first 3000 of"));
}

#[test]
fn any_number_of_sentences_make_one_document() {
    for input in ["", "John slept\nslept John\nJohn snored\n"] {
        for (format, first, last) in [
            ("svg", "<svg", "</svg>"),
            ("latex", "\\documentclass", "\\end{document}"),
            ("dot", "digraph", "\n}"),
            ("html", "<!DOCTYPE", "</html>"),
        ] {
            let args = ["parse", "-s", "earley", "-g", "english", "--input", "-", "--format", format];
            let out = run_in(root(), &args, input).stdout;
            assert!(out.starts_with(first) && out.trim_end().ends_with(last), "{format}");
            assert_eq!((out.matches(first).count(), out.matches(last).count()), (1, 1), "{format}");
            assert!(input.lines().all(|sentence| out.contains(sentence)), "{format}");
        }
    }
}

#[test]
fn formats_that_do_not_apply_are_refused() {
    let pair = ["-s", "earley", "-g", "english", "John slept", "--format"];
    for args in [[&["compare"], &pair[..], &["svg"]], [&["parse"], &pair[..], &["svg", "--why", "x"]]] {
        let run = run(&args.concat());
        assert_eq!((run.code, run.stdout.as_str()), (2, ""));
    }
}
