//! A program over every public item of the library. The types are spelled out, so that a changed
//! one fails to compile.

use std::fmt::{Debug, Display};
use std::time::Duration;

use chartwright::{
    Backtrack, Error, Grammar, Limits, Options, Outcome, Parser, Search, Session, Status, Step, System, Tree,
};

use crate::files;

fn parser(system: &str, grammar: &str, options: &Options) -> Result<Parser, Error> {
    Parser::new(&System::load(files().join(system))?, &Grammar::load(files().join(grammar))?, options)
}

#[test]
fn types_keep_their_traits() {
    fn shared<T: Debug + Send + Sync + 'static>() {}
    fn cloned<T: Clone + Debug + Send + Sync + 'static>() {}
    fn data<T: Clone + Debug + Default + Send + Sync + 'static>() {}
    fn compared<T: Clone + Debug + Eq + Send + Sync + 'static>() {}
    fn copied<T: Copy + Debug + Eq + Send + Sync + 'static>() {}
    fn shown<T: Display>() {}
    fn sent<T: Debug + Send>() {}
    fn error<T: std::error::Error>() {}
    let _ = [shared::<Parser>, cloned::<System>, cloned::<Grammar>, cloned::<Error>, sent::<Session<'_>>];
    let _ = [data::<Options>, data::<Limits>, data::<Outcome>, data::<Step>, data::<Tree>, data::<Status>];
    let _ = [compared::<Step>, compared::<Tree>, copied::<Status>, copied::<Search>, copied::<Backtrack>];
    let _ = [shown::<Tree>, error::<Error>];
    assert_eq!(Status::default(), Status::Rejected);
}

#[test]
fn a_chart_parser_gives_counts_and_trees() -> Result<(), Error> {
    let system: System = System::load("earley")?;
    let (name, description): (&str, &str) = (system.name(), system.description());
    assert_eq!((name, description.starts_with("Earley")), ("earley", true));
    let grammar: Grammar = Grammar::from_source("sums.cfg", "S -> S S | A\nA -> 'a'")?;
    let mut options = Options::default();
    options.trees = 2_usize;
    let parser: Parser = Parser::new(&system, &grammar, &options)?;

    let Outcome { system, sentence, words, status, count, trees, items, inferences, .. } =
        parser.parse("a A a")?;
    assert_eq!([system, sentence], ["earley".to_owned(), "a A a".to_owned()]);
    assert_eq!((words, status, count), (vec!["a".to_owned(); 3], Status::Accepted, Some("2".to_owned())));
    assert!(items == 27_u64 && inferences >= items, "{items} items");
    let trees: Vec<Tree> = trees;
    assert_eq!(trees[0].to_string(), "(S (S (A a)) (S (S (A a)) (S (A a))))");
    assert_eq!((trees[0].label(0), trees[0].label(99)), (Some("S"), None));
    assert_eq!(trees[0].children(0), &[1_usize, 4]);

    let mut session: Session<'_> = parser.session();
    let unknown: Vec<String> = session.parse("a A", true)?.unknown_words;
    assert_eq!(unknown, ["A"]);
    assert_eq!(session.parse("a A", false)?.status, Status::Accepted);

    options.exact = true;
    let parser = Parser::new(&System::load("cky")?, &grammar.with_start("A")?, &options)?;
    assert_eq!(["a", "a a", "A"].map(|words| parser.parse(words).unwrap().count.unwrap()), ["1", "0", "0"]);
    Ok(())
}

#[test]
fn a_transition_system_gives_traces_reports_and_backtracks() -> Result<(), Error> {
    let mut options = Options::default();
    (options.search, options.trace) = (Some(Search::First), true);
    let outcome = parser("walk.rules", "walk.facts", &options)?.parse("old man boats")?;
    let reports: Vec<(&str, String)> = outcome.reports().collect();
    assert_eq!(reports, [("spent", "5".to_owned()), ("mean", "5/3".to_owned())]);
    let backtracks: Vec<Backtrack> = outcome.backtracks.unwrap();
    assert_eq!(
        backtracks.iter().map(|undone| (undone.word, undone.steps)).collect::<Vec<_>>(),
        [(3_usize, 2_u64)]
    );
    let trace: Vec<Step> = outcome.trace.unwrap();
    let Step { rule, item, premises, .. } = trace[1].clone();
    assert_eq!((rule, item, premises), ("go(2)".to_owned(), "noun after 1, for 2".to_owned(), vec![0_usize]));

    options.search = Some(Search::Commit);
    let verdict = |options: &Options| {
        let outcome = parser("walk.rules", "walk.facts", options)?.parse("old man boats")?;
        Ok::<(Status, Option<usize>), Error>((outcome.status, outcome.failed_at))
    };
    assert_eq!(verdict(&options)?, (Status::Rejected, Some(3)));
    options.settings = vec![("tries".to_owned(), "dear".to_owned())];
    assert_eq!(verdict(&options)?, (Status::Accepted, None));
    options.prefer = vec!["go(1) > go(2)".to_owned()];
    assert_eq!(verdict(&options)?, (Status::Rejected, Some(3)));
    options.search = Some(Search::All);
    assert_eq!(verdict(&options)?, (Status::Accepted, None));
    Ok(())
}

#[test]
fn limits_are_results_and_faults_are_errors() -> Result<(), Error> {
    let Limits { items, inferences, steps, term_size, depth, memory_mb, words, timeout, .. } =
        Limits::default();
    let defaults: [u64; 7] = [items, inferences, steps, term_size, depth, memory_mb, words];
    let released = [5_000_000, 100_000_000, 200_000_000, 1_000_000, 200_000, 700, 100_000];
    assert!(defaults.iter().zip(released).all(|(&now, then)| now >= then));
    assert!(timeout.is_none_or(|timeout| timeout >= Duration::from_secs(60)));

    let mut options = Options::default();
    options.limits.items = 50;
    let outcome =
        Parser::new(&System::load("top-down")?, &Grammar::load("english")?, &options)?.parse("John")?;
    let limit: Option<String> = outcome.limit;
    assert_eq!((outcome.status, outcome.count, limit.is_some()), (Status::Limit, None, true));

    let fault: Error = parser("division.rules", "walk.facts", &options)?.parse("a b c").unwrap_err();
    assert!(fault.to_string().starts_with("error: division by zero"), "{fault}");
    assert!(System::from_source("bad.rules", "rule").unwrap_err().to_string().contains("bad.rules:1:"));
    assert!(parser("categorial.rules", "toy.cfg", &options).is_err());
    Ok(())
}

#[test]
fn grammars_keep_their_names_and_warnings() -> Result<(), Error> {
    let names = "agreement counting english extraposition filler-gap late-closure lowering-english
        lowering-japanese probe-goal-english raising chinese-promotion chinese-wh english-promotion english-wh
        japanese-promotion japanese-wh korean-promotion korean-wh english-lowering english-probe-goal
        shared-fragment/english.cfg shared-fragment/english.fcfg shared-fragment/english.lfg
        shared-fragment/english.mg topicalization wh-movement";
    let bundled: Vec<String> = Grammar::bundled();
    for name in names.split_whitespace() {
        assert!(bundled.iter().any(|listed| listed == name), "{name} is not listed");
        assert_eq!(Grammar::load(name)?.likely_cause(), None::<String>, "{name}");
    }
    let flawed = Grammar::from_source("flawed.cfg", "S -> 'a' | 'a' B")?;
    let warnings: Vec<Error> = flawed.warnings();
    assert!(warnings[0].to_string().starts_with("warning: ") && flawed.likely_cause().is_some());
    Ok(())
}
