//! `chartwright metrics`, against Graf, Monette and Zhang (2017) and the output of their mgproc.

mod common;

use std::collections::BTreeSet;

use common::{Run, Scratch, run, run_in, shared};
use serde_json::{Value, json};

const RUNNING_EXAMPLE: [&str; 3] = ["-g", "topicalization", "John the girl likes"];

fn metrics(args: &[&str]) -> Run {
    run(&[&["metrics"], args].concat())
}

fn as_json(args: &[&str]) -> Vec<Value> {
    metrics(&[args, &["--format", "json"]].concat()).json()
}

/// The running example, as the paper's Figure 7 draws it.
const TREE: &str = "[CP, name=cp [C$'$ [C, empty] [TP, name=tp [T$'$ [T, empty] [$v$P, name=vp [$v$P\n\
    [DP, name=subject [the] [girl]] [$v'$ [$v$, empty] [VP [likes] [John, name=topic]]]]]]]]]\n";
const MOVES: &str = "\\draw[move={f}] (topic) to (vp);\n\\draw[move={top}] (topic) to (cp);\n\
    \\draw[move={nom}] (subject) to (tp);\n";
const LINEAR: &str =
    "John; 12121222\nC; 11\nthe; 1212111\ngirl; 1212112\nT; 1211\n$v$; 1212121\nlikes; 12121221\n";

/// Measures a tree from the text of its files, of which an empty one is left out.
fn drawn(tree: &str, moves: &str, linear: &str, flags: &[&str]) -> Run {
    let scratch = Scratch::new();
    for (ending, text) in [("tree.forest", tree), ("move.forest", moves), ("linear", linear)] {
        if !text.is_empty() {
            scratch.file(&format!("t.{ending}"), text);
        }
    }
    run_in(scratch.path(), &[&["metrics", "--tree", "t", "--format", "json"], flags].concat(), "")
}

fn assert_refused(run: &Run, parts: &[&str]) {
    assert_eq!((run.code, run.stdout.as_str()), (2, ""), "{}", run.stderr);
    parts.iter().for_each(|part| assert!(run.stderr.contains(part), "no `{part}` in {}", run.stderr));
}

#[test]
fn the_running_example_has_the_papers_values() {
    let expected = json!({
        "Box": 5, "MaxT": 10, "SumT": 39, "AvgT": 7.8, "MaxTR": [10, 8, 8, 8, 5],
        "MaxT_I": 5, "MaxT_L": 10, "MaxT_P": 8, "MaxT_U": 10,
        "Movers": 2, "MaxS": 8, "SumS": 12, "AvgS": 6, "MaxSR": [8, 4], "Con_U": 3, "Div": 0,
    });
    let [derived] = &as_json(&RUNNING_EXAMPLE)[..] else { panic!("not one derivation") };
    for (name, value) in expected.as_object().unwrap() {
        assert_eq!(&derived["metrics"][name], value, "{name}");
    }
    assert_eq!(derived["metrics"].as_object().unwrap().len(), 40);
    assert_eq!((&derived["nodes"][""], &derived["nodes"]["11"]), (&json!([1, 2]), &json!([3, 11])));
    let by_hand = &drawn(TREE, MOVES, LINEAR, &[]).json()[0];
    for field in ["nodes", "metrics", "load"] {
        assert_eq!(by_hand[field], derived[field], "{field}");
    }
}

#[test]
fn a_context_free_tree_is_annotated_as_in_the_papers_figure_5() {
    let scratch = Scratch::new();
    let grammar = scratch.file("g.cfg", "S -> NP AuxP\nNP -> 'the' 'girl'\nAuxP -> 'may' VP\nVP -> 'go'\n");
    let nodes = &as_json(&["-s", "earley", "-g", &grammar, "the girl may go"])[0]["nodes"];
    let steps: Value = ["", "1", "11", "12", "2"].iter().map(|address| nodes[address].clone()).collect();
    assert_eq!(steps, json!([[1, 2], [2, 3], [3, 4], [3, 5], [2, 6]]));
}

#[test]
fn a_phrase_structure_trees_arrows_move_nothing_again() {
    let scratch = Scratch::new();
    let system = scratch.file(
        "moved.rules",
        "item done(N). rule only: --- length(N) done(N).\n\
        goal done(_) tree node(s, [node(np, [who], [to(1)]), left, leaf(t, [from(1), silent])]).",
    );
    let measured = &as_json(&["-s", &system, "-g", "english", "John"])[0];
    assert_eq!(measured["nodes"], json!({"": [1, 2], "1": [2, 3], "11": [3, 4], "2": [2, 5], "3": [2, 6]}));
    assert_eq!((&measured["metrics"]["MaxT_U"], &measured["metrics"]["MaxT_P"]), (&json!(4), &json!(3)));
}

/// Con and Div, straight from their definitions.
fn assert_definitions_hold(measured: &Value) {
    let steps = measured["nodes"].as_object().unwrap().values();
    let all: Vec<(i64, i64)> = steps.map(|pair| serde_json::from_value(pair.clone()).unwrap()).collect();
    let boxed: Vec<_> = all.iter().filter(|(index, outdex)| outdex - index > 2).collect();
    let pairs = boxed.iter().enumerate().flat_map(|(at, u)| boxed[..at].iter().map(move |v| (u, v)));
    let (apart, together): (Vec<_>, Vec<_>) = pairs.partition(|(u, v)| u.1 < v.0 || v.1 < u.0);
    assert_eq!(measured["metrics"]["Div"], apart.len());
    assert_eq!(measured["metrics"]["Con"], together.len());
}

#[test]
fn the_public_trees_have_mgprocs_values() {
    let Some(folder) = shared("public/mgproc") else { return };
    let lines = std::fs::read_to_string(folder.join("expected.jsonl")).unwrap();
    assert_eq!(lines.lines().count(), 24);
    for expected in lines.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        let stem = expected["tree"].as_str().unwrap();
        let run = run_in(&folder, &["metrics", "--tree", stem, "--format", "json"], "");
        let measured = &run.json()[0];
        assert_eq!(measured["nodes"], expected["nodes"], "{stem}");
        for (name, value) in expected["metrics"].as_object().unwrap() {
            let is_same = measured["metrics"][name].as_f64().map(|ours| Some(ours) == value.as_f64());
            assert!(is_same.unwrap_or(&measured["metrics"][name] == value), "{stem}: {name}");
        }
        assert_definitions_hold(measured);
        match stem {
            "prom/jap_orc_prom" => assert!(run.stderr.contains("twice, on line 11 and on line 14")),
            _ => assert_eq!(run.stderr, "", "{stem}"),
        }
    }
}

#[test]
fn the_public_contrasts_give_table_2_and_our_lexicons_differ_only_in_japanese() {
    let Some(folder) = shared("public/mgproc") else { return };
    let file = folder.join("wh/AllSingleRCs.compare");
    let [public, ours] = &as_json(&["--compare", file.to_str().unwrap(), "relative-clauses/wh"])[..] else {
        panic!("not two tables")
    };
    let table = std::fs::read_to_string(folder.join("table2.tsv")).unwrap();
    assert_eq!(table.lines().count(), 241);
    for row in table.lines().skip(1) {
        let [metric, contrast, printed, from_trees] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!()
        };
        let column = ours["contrasts"].as_array().unwrap().iter().position(|name| name == contrast).unwrap();
        assert_eq!(public["table"][metric][column], from_trees, "{row}");
        assert_eq!(
            ours["table"][metric][column],
            if contrast == "Jap" { printed } else { from_trees },
            "{row}"
        );
    }
}

#[test]
fn our_lexicons_keep_the_papers_table_3_from_any_folder() {
    let args =
        ["metrics", "--compare", "relative-clauses/promotion", "relative-clauses/wh", "--format", "json"];
    let tables = run_in(Scratch::new().path(), &args, "").json();
    let viable = |table: &Value| -> BTreeSet<String> {
        let rankings: Vec<Vec<String>> = serde_json::from_value(table["viable"].clone()).unwrap();
        rankings.iter().map(|ranking| ranking.join(">")).collect()
    };
    let printed = [
        "MaxTR_U MaxT>SumT_U MaxT_L>SumT_U MaxT_U>SumT_U",
        "AvgT_P MaxT_P>AvgS MaxT_P>Box_I MaxT_P>Con_I MaxT_P>MaxSR MaxT_P>MaxTR_I MaxT_P>SumS MaxT_P>SumT_I",
    ];
    assert_eq!(tables.len(), 2);
    for (table, printed) in tables.iter().zip(printed) {
        assert_eq!(table["candidate_count"], "1600");
        let (basic, _) = printed.split_once(' ').unwrap();
        assert_eq!(viable(table).into_iter().filter(|name| !name.contains('>')).collect::<Vec<_>>(), [basic]);
        printed.split(' ').for_each(|ranking| assert!(viable(table).contains(ranking), "{ranking}"));
    }
}

#[test]
fn files_are_read_as_people_write_them() {
    let clean = &drawn(TREE, MOVES, LINEAR, &[]).json()[0];
    let tree = "\u{feff}% a comment [with brackets\r\n\\begin{forest} for tree={s sep=1em, l=[0]}\r\n\
        [CP,name = {cp} % [another\r\n[C$'$ [{C[+top, 10\\%]},draw,empty] [TP, alias=tp [T$'$; [T\r\n,\tempty ]\n\
        [$v$P [\\emph{v}P [DP, name=sub-ject [the, content] [girl], roof]\n\
        [$v'$ [,empty] [$\\langle e,t\\rangle$ [likes] [John Smith, name=topic]]]]]]]]]\n\\end{forest}";
    let moves = "% arrows\n\n\\tikzset{move/.style={dashed}}\n\
        \\draw[-{Latex[length=.5em]}, [move={f}]] (topic.south west)\n  to[out=west] node[left]{(f)} (t1212);\n\
        \\draw[move] ([xshift=1em]topic) .. controls +(1:4em) and (2,2) .. (cp.west) node (n) at (0,0) {x;y}\n\
        \\draw[->] (sub-ject) -- ++(0,-1) -| (tp); % (not) (this)\n% \\draw (a) to (b);";
    let linear =
        LINEAR.replace("; ", " ;\t").replace("$v$", "").replace('\n', "; % a word\r\n\r\n# more\r\n");
    let run = drawn(tree, moves, &linear, &[]);
    assert_eq!(run.stderr, "");
    let messy = &run.json()[0];
    assert_eq!((&messy["nodes"], &messy["metrics"]), (&clean["nodes"], &clean["metrics"]));
    assert!(messy["tree"].as_str().unwrap().contains("(⟨_e,t⟩ likes John_Smith)"), "{}", messy["tree"]);
    assert_eq!(drawn(TREE, "", LINEAR, &[]).json()[0]["metrics"]["Movers"], 0);
    assert_eq!(drawn(&format!("{TREE}{MOVES}"), "", LINEAR, &[]).json()[0]["metrics"], clean["metrics"]);
}

#[test]
fn a_leaf_is_unpronounced_wherever_mgproc_takes_it_for_that() {
    let metrics = |leaf| drawn(&TREE.replace("[C, empty]", leaf), MOVES, LINEAR, &[]);
    let silent = metrics("[C, empty]").json();
    assert_ne!(metrics("[C]").json()[0]["metrics"], silent[0]["metrics"]);
    for leaf in
        ["[C, empty name=c]", "[C, empty={}]", "[{C, empty}]", "[ {C,empty, name=c} ]", "[C, {a,empty}]"]
    {
        let run = metrics(leaf);
        assert_eq!((run.json(), run.stderr.as_str()), (silent.clone(), ""), "{leaf}");
    }
}

#[test]
fn an_arrow_that_is_commented_out_is_not_counted_but_mentioned() {
    let (first, others) = MOVES.split_once('\n').unwrap();
    let run = drawn(TREE, &format!("{others}% {first}"), LINEAR, &[]);
    assert_eq!(run.json(), drawn(TREE, others, LINEAR, &[]).json());
    assert!(
        run.stderr.contains("mgproc counts it") && run.stderr.contains("t.move.forest:3"),
        "{}",
        run.stderr
    );
}

#[test]
fn a_contrast_may_have_a_fifth_field_and_trees_in_the_working_folder() {
    let scratch = Scratch::new();
    scratch.file("left.tree.forest", "[S [A [B [a] [b]] [c]] [d]]");
    scratch.file("right.tree.forest", "[S [a] [A [b] [B [c] [d]]]]");
    scratch.file("lists/c.compare", "depth; \\cmd; right; left; a remark; another\n");
    let run = run_in(scratch.path(), &["metrics", "--compare", "lists/c.compare", "--format", "csv"], "");
    assert!(run.stdout.starts_with("metric,depth\nBox,right\n"), "{}{}", run.stdout, run.stderr);
}

#[test]
fn a_node_may_have_any_number_of_daughters() {
    let words: String = (2..=12).map(|number| format!("[w{number}]")).collect();
    let listed = |first: &str| (2..=12).rev().map(|n| format!("w{n}; {n}\n")).collect::<String>() + first;
    let flat = &drawn(&format!("[S [a] {words}]"), "", &listed("a; 1"), &[]).json()[0]["nodes"];
    assert_eq!((&flat["12"], &flat["1"]), (&json!([2, 3]), &json!([2, 14])));
    let clash = format!("[S [A [a]] {words}]");
    let nodes = &drawn(&clash, "", &listed("a; 11"), &[]).json()[0]["nodes"];
    assert_eq!((&nodes["(11)"], &nodes["11"]), (&json!([2, 4]), &json!([14, 15])));
    assert_eq!(&drawn(&clash, "", &listed("1.1"), &[]).json()[0]["nodes"], nodes);
    assert_refused(&drawn(&clash, "", &listed("11"), &[]), &["several leaves", "(11)"]);
    assert_eq!(drawn("[word]", "", "", &[]).json()[0]["nodes"], json!({"": [1, 2]}));
}

#[test]
fn files_whose_meaning_is_in_doubt_are_refused() {
    let faults = [
        (
            TREE,
            MOVES,
            &LINEAR.replace("girl; 1212112\n", "")[..],
            ["missing from t.linear", "`girl; 1212112`"],
        ),
        (TREE, MOVES, &LINEAR.replace("C; 11", "C; 13"), ["t.linear:2", "no node at 13"]),
        (TREE, MOVES, &LINEAR.replace("C; 11", "C; 12"), ["is not a leaf", "did you mean 11"]),
        (TREE, MOVES, &LINEAR.replace("C; 11", "C"), ["t.linear:2", "no Gorn address"]),
        (TREE, &MOVES.replace("(cp)", "(CP)"), LINEAR, ["t.move.forest:2", "did you mean `cp`"]),
        (TREE, &MOVES.replace(" to (cp)", ""), LINEAR, ["t.move.forest:2", "lacks a source or a target"]),
        (TREE, &MOVES.replace("(cp)", "(topic)"), LINEAR, ["t.move.forest:2", "ends where it starts"]),
        (TREE, "topic -> cp", LINEAR, ["t.move.forest:1", "not a TikZ command"]),
        (&TREE.replace("[the]", "[the"), MOVES, LINEAR, ["t.tree.forest:1", "never closed"]),
        (&TREE.replace("[the]", "[the]]"), MOVES, LINEAR, ["t.tree.forest:2", "closes nothing"]),
        (&TREE.replace("[girl]", "girl"), MOVES, LINEAR, ["t.tree.forest:2", "belongs to no node"]),
        (&TREE.replace("[girl]", "[{girl]"), MOVES, LINEAR, ["t.tree.forest:2", "no partner"]),
        ("[a] [b]", "", "", ["t.tree.forest:1", "one tree"]),
        ("% nothing", "", "", ["t.tree.forest", "holds no tree"]),
        ("", MOVES, LINEAR, ["t.tree.forest", "no such file"]),
    ];
    for (tree, moves, linear, parts) in faults {
        assert_refused(&drawn(tree, moves, linear, &[]), &parts);
    }
}

#[test]
fn slips_whose_meaning_is_plain_get_a_warning() {
    let clean = drawn(TREE, MOVES, LINEAR, &[]).json();
    for (linear, warning) in [
        (format!("{LINEAR}C; 11\n"), "twice, on line 2 and on line 8"),
        (LINEAR.replace("girl", "boy"), "is `girl`, not `boy`"),
    ] {
        let run = drawn(TREE, MOVES, &linear, &[]);
        assert!(run.stderr.contains(warning), "{}", run.stderr);
        assert_eq!((run.code, run.json()), (0, clean.clone()));
    }
    let notes = |tree| drawn(tree, "", "", &[]).json()[0]["notes"].as_array().unwrap().len();
    assert_eq!((notes("[S [$\\varepsilon$]]"), notes("[S [$\\varepsilon$, empty=true]]")), (1, 0));
    assert!(drawn(TREE, MOVES, "", &[]).stderr.contains("there is no t.linear"));
}

#[test]
fn the_final_landing_site_is_the_last_arrows_or_else_the_highest() {
    let reversed: String = MOVES.lines().rev().collect();
    let last = &drawn(TREE, &reversed, LINEAR, &[]).json()[0];
    assert_eq!(last["metrics"]["MaxSR"], json!([4, 4]));
    assert!(last["notes"][0].as_str().unwrap().contains("from John is not its highest"));
    let highest = &drawn(TREE, &reversed, LINEAR, &["--set", "landing=highest"]).json()[0];
    assert_eq!((&highest["metrics"]["MaxSR"], &highest["notes"]), (&json!([8, 4]), &json!([])));
}

#[test]
fn a_very_deep_tree_is_measured() {
    let (scratch, depth) = (Scratch::new(), 10_000);
    let tree = scratch.file("deep.tree.forest", format!("{}[a]{}", "[S".repeat(depth), "[b]]".repeat(depth)));
    let run = metrics(&["--tree", &tree, "--format", "csv"]);
    let row = run.stdout.lines().nth(1).expect(&run.stderr);
    // Every `b` but the lowest is boxed.
    assert_eq!(row.split(',').nth(2), Some("9999"));
}

#[test]
fn each_derivation_is_measured_and_a_contrast_must_choose_one() {
    let scratch = Scratch::new();
    let grammar = scratch.file("and.mg", "a :: c\nand :: =c =c c\n");
    let all = as_json(&["-g", &grammar, "a and a and a and a and a"]);
    assert_eq!(all.iter().map(|tree| tree["tree"].to_string()).collect::<BTreeSet<_>>().len(), 14);
    let rejected = metrics(&["-g", &grammar, "a and"]);
    assert_eq!((rejected.code, rejected.stdout.as_str()), (1, ""));
    let endless = metrics(&["-g", &scratch.file("cycle.mg", "a :: c\nε :: =c c\n"), "a", "--format", "json"]);
    assert!(endless.json().len() == 10 && endless.stderr.contains("10 of infinitely many"));
    let compare = |line: &str| metrics(&["--compare", &scratch.file("c.compare", line), "--format", "json"]);
    assert_refused(&compare("x;; and.mg: a; and.mg: a and a and a"), &["c.compare:1", "2 derivations"]);
    assert_refused(&compare("x;; and.mg: a; and.mg[3]: a and a and a"), &["no derivation 3"]);
    assert_refused(&compare("x;; and.mg: a; and.mg: a a"), &["rejects this sentence"]);
    assert_refused(&compare("# x\nx;; and.mg: a; absent"), &["c.compare:2", "no tree `absent`"]);
    assert_refused(&compare("x;; and.mg: a"), &["one easier and one harder"]);
    assert_refused(&compare("# only a comment"), &["no contrast"]);
    let table = &compare("x;; and.mg: a; and.mg[2]: a and a and a and a").json()[0]["table"];
    assert_eq!((&table["Box"], &table["Movers"]), (&json!(["right"]), &json!(["tie"])));
}

#[test]
fn trees_are_found_beside_the_file_or_in_a_folder_and_names_stay_text() {
    let scratch = Scratch::new();
    scratch.file("trees/left.TREE.FOREST", "[S [A [B [a] [b]] [c]] [d]]");
    scratch.file("right.tree.forest", "[S [a] [A [b] [B [c] [d]]]]");
    scratch.file("c.compare", "=1+1 ; \\cmd ; right ; left ;\n<b>&_ #2 ; ; left ; right # reversed\n");
    let compare = |flags: &[&str]| {
        run_in(scratch.path(), &[&["metrics", "--compare", "c.compare"], flags].concat(), "")
    };
    assert_refused(&compare(&[]), &["no tree `left`", "--tree-dir"]);
    let printed = |format| compare(&["--tree-dir", "trees", "--format", format]).stdout;
    assert!(printed("csv").starts_with("metric,'=1+1,<b>&_ #2\nBox,right,wrong\n"), "{}", printed("csv"));
    assert!(printed("html").contains("&lt;b&gt;&amp;_"));
    assert!(printed("latex").contains("\\&") && !printed("latex").contains("<b>&_"));
    assert_refused(&compare(&["--tree-dir", "trees", "--format", "svg"]), &["draws trees"]);
}

#[test]
fn a_tree_has_every_format() {
    for (format, part) in
        [("svg", "<svg"), ("html", "Memory load by word"), ("latex", "\\begin{forest}"), ("csv", ",7.8,")]
    {
        assert!(
            metrics(&[&RUNNING_EXAMPLE[..], &["--format", format]].concat()).stdout.contains(part),
            "{format}"
        );
    }
}

#[test]
fn a_user_adds_a_metric_with_a_rule_file() {
    let scratch = Scratch::new();
    let with = |rules: &str, args: &[&str]| {
        let file = scratch.file("mine.rules", format!("import memory-metrics.\n{rules}"));
        metrics(&[args, &["--metrics", &file, "--format", "json"]].concat())
    };
    let words = "report 'Words' = N if N = count{Leaf | pronounced(Leaf)}.";
    assert_eq!(with(words, &RUNNING_EXAMPLE).json()[0]["metrics"]["Words"], 4);
    let compare = ["--compare", "relative-clauses/wh"];
    let compared = &with(words, &compare).json()[0];
    assert_eq!(
        (&compared["table"]["Words"][1], &compared["candidate_count"]),
        (&json!("tie"), &json!("1681"))
    );
    assert_refused(&with("report 'Odd' = text.", &RUNNING_EXAMPLE), &["`Odd`", "whole number"]);
    let partial = "report 'MinT' = N if N = min{T | boxed('P', _, T)}.";
    assert_refused(&with(partial, &compare), &["`MinT` has no value", "wh.compare:5"]);
}
