//! Categories that are undefined, unreachable, unproductive or cyclic, and a doubtful start.

use super::skeleton::{Category, Rule, Skeleton};
use super::{LISTED, Report};
use crate::grammar::cfg::treebank_categories::written_category;
use crate::grammar::{Format, Grammar, Span, Start};
use crate::source::{Error, clipped, closest};

/// How many categories are tried as a better start.
const CANDIDATES: usize = 20;
/// A grammar with more rules than this was probably made by a program or cut from a larger one. It
/// is apt to have loose ends that have nothing to do with any one sentence.
const WRITTEN_BY_HAND: usize = 1000;

/// Where a category is first defined.
fn definition(grammar: &Grammar, skeleton: &Skeleton, category: Category) -> Span {
    let spans = skeleton.rules[skeleton.rules_for[category][0]].spans;
    if grammar.format.is_lexicon() { spans.right.clone() } else { spans.left.clone() }
}

/// Says whether the start category is in doubt.
pub(super) fn check_start(report: &mut Report, skeleton: &Skeleton) -> bool {
    let before = report.findings.len();
    let grammar = report.grammar;
    let defined = || skeleton.defined().map(|category| skeleton.names[category]);
    match &grammar.layout.start {
        Start::Declared(span) => {
            let undefined = skeleton.starts.iter().filter(|&&start| !skeleton.is_defined(start));
            report.add(true, undefined, |&start| {
                let name = skeleton.names[start];
                let message = format!("nothing has the start category `{}`", clipped(name));
                let warning = grammar.warning(span, message).suggest(name, defined());
                warning.help(match (grammar.format, skeleton.starts.len()) {
                    (Format::Mcfg, _) => "give another with `--start`",
                    (_, 1) => "no sentence can be accepted",
                    _ => "correct it, or remove it",
                })
            });
        }
        Start::Assumed => report.add(true, better_start(skeleton), |better| {
            let start = skeleton.starts[0];
            let reached = skeleton.reachable(&[start]);
            let message = format!(
                "the start category is `{}` only {}, and it reaches {} of {} categories",
                clipped(skeleton.names[start]),
                if grammar.format.is_lexicon() { "by default" } else { "because its production comes first" },
                skeleton.defined().filter(|&category| reached[category]).count(),
                defined().count(),
            );
            // A lexicon's default start may occur only in entries that build something else.
            let place =
                definition(grammar, skeleton, if skeleton.is_defined(start) { start } else { better });
            let better = skeleton.names[better];
            grammar.warning(&place, message).help(match grammar.format {
                Format::Stabler => format!("add `startCategory('{better}').` if that is the start"),
                Format::StablerPython => format!("add `start = '{better}'` if that is the start"),
                Format::Cfg | Format::Pcfg => {
                    format!("add `%start {}` if that is the start", written_category(better))
                }
                _ => format!("add `%start {better}` if that is the start"),
            })
        }),
        Start::Given => {}
    }
    report.findings.len() > before
}

/// A category that reaches more of the grammar than the start does, or as much if it is called `S`.
fn better_start(skeleton: &Skeleton) -> Option<Category> {
    let start = *skeleton.starts.first()?;
    let reach = |category| skeleton.reachable(&[category]).into_iter().filter(|&reached| reached).count();
    let reached = skeleton.reachable(&[start]);
    let mut is_part = vec![false; skeleton.names.len()];
    for rule in &skeleton.rules {
        rule.needs.iter().filter(|&&need| need != rule.builds).for_each(|&need| is_part[need] = true);
    }
    let mut outside: Vec<Category> = skeleton.defined().filter(|&category| !reached[category]).collect();
    outside.sort_by_key(|&category| is_part[category]);
    outside.truncate(CANDIDATES);
    let sentence = skeleton.numbers.get("S").copied().filter(|&category| skeleton.is_defined(category));
    // Of equals the last wins, so the start yields only to `S`.
    let best =
        outside.into_iter().rev().chain([start]).chain(sentence).max_by_key(|&category| reach(category))?;
    (best != start).then_some(best)
}

pub(super) fn check(report: &mut Report, skeleton: &Skeleton, start_is_doubtful: bool) {
    let grammar = report.grammar;
    let name = |category: Category| clipped(skeleton.names[category]);
    let reached = skeleton.reachable(&skeleton.starts);
    let finishable = skeleton.derivable(|_| true, |_| false);
    let has_sentences = skeleton.starts.iter().any(|&start| finishable[start]);
    let loose_ends_matter = skeleton.rules.len() <= WRITTEN_BY_HAND || !has_sentences;

    let mut seen = vec![false; skeleton.names.len()];
    let uses = skeleton.rules.iter().flat_map(|rule| rule.needs.iter().map(move |&need| (need, rule)));
    let undefined =
        uses.filter(|&(need, _)| !skeleton.is_defined(need) && !std::mem::replace(&mut seen[need], true));
    let (in_use, idle): (Vec<_>, Vec<_>) = undefined.partition(|&(need, _)| reached[need]);
    for (rejects, flaws) in [(loose_ends_matter, in_use), (false, idle)] {
        report.add(rejects, flaws, |(need, rule)| undefined_category(grammar, skeleton, need, rule));
    }

    // Taking undefined categories as finished keeps one slip from being reported many times.
    let productive = skeleton.derivable(|_| true, |category| !skeleton.is_defined(category));
    let mut unproductive: Vec<Category> =
        skeleton.defined().filter(|&category| !productive[category]).collect();
    let rejects = loose_ends_matter && unproductive.iter().any(|&category| reached[category]);
    let needs_itself = |category: Category| {
        skeleton.rules_for[category].iter().all(|&rule| skeleton.rules[rule].needs.contains(&category))
    };
    unproductive.sort_by_cached_key(|&category| (!reached[category], !needs_itself(category)));
    report.add(rejects, unproductive, |category| {
        let message = format!("`{}` is unproductive: no derivation of it ever ends", name(category));
        let remedy = "give it, or a category that it needs, a rule that is not recursive";
        grammar.warning(&definition(grammar, skeleton, category), message).help(remedy)
    });

    if !start_is_doubtful && !matches!(grammar.layout.start, Start::Given) {
        report.add(false, skeleton.defined().filter(|&category| !reached[category]), |category| {
            let start = name(skeleton.starts[0]);
            let message = format!("`{}` is unreachable from the start category `{start}`", name(category));
            let remedy = if grammar.format.is_lexicon() {
                "let some entry select it"
            } else {
                "use it in a right side"
            };
            grammar
                .warning(&definition(grammar, skeleton, category), message)
                .help(format!("{remedy}, or remove it"))
        });
    }

    let useful: Vec<bool> = reached.iter().zip(finishable).map(|(&reached, ends)| reached && ends).collect();
    report.add(false, skeleton.cycles(&useful), |cycle| {
        let mut round: Vec<_> = cycle.iter().take(LISTED).map(|rule| name(rule.builds)).collect();
        round.extend((cycle.len() > LISTED).then_some("…".into()));
        round.push(round[0].clone());
        let message = format!("the cycle {} adds no word, so counts can be infinite", round.join(" → "));
        grammar.warning(&cycle[0].spans.right, message).help("remove a step of it, unless that is meant")
    });
}

fn undefined_category(grammar: &Grammar, skeleton: &Skeleton, category: Category, user: &Rule) -> Error {
    let name = skeleton.names[category];
    let shown = clipped(name);
    let (message, remedy) = if grammar.format.is_lexicon() {
        (
            format!("`={shown}` selects an undefined category"),
            format!("give some entry the category `{shown}`"),
        )
    } else {
        let remedy = format!("add a production for it, or write '{shown}' if it is a word");
        (format!("`{shown}` is undefined: it has no production"), remedy)
    };
    let meant = closest(name, skeleton.defined().map(|category| skeleton.names[category]));
    // Short names such as `NP` and `PP`, and numbered ones, are alike by design.
    let alike_by_design = name.chars().count() <= 2 || name.ends_with(char::is_numeric);
    let meant = meant.filter(|meant| meant.eq_ignore_ascii_case(name) || !alike_by_design);
    let warning = grammar.warning(&grammar.narrow(&user.spans.right, name), message);
    warning.help(meant.map_or(remedy, |meant| format!("did you mean `{meant}`?")))
}
