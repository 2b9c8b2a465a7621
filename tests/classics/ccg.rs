//! `ccg` against a list of all derivations, each with its meaning in βη-normal form.

use std::collections::BTreeSet;
use std::fmt;
use std::rc::Rc;

use chartwright::System;
use fastrand::Rng;

use super::{count, options, parser, seeds};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Category {
    Primitive(char),
    /// The result, the slash, its marks and the argument.
    Function(Rc<(Category, char, &'static str, Category)>),
}
use Category::{Function, Primitive};

fn function(result: &Category, slash: char, marks: &'static str, argument: &Category) -> Category {
    Function(Rc::new((result.clone(), slash, marks, argument.clone())))
}

impl Category {
    fn parts(&self) -> Option<(&Self, char, &'static str, &Self)> {
        if let Function(parts) = self { Some((&parts.0, parts.1, parts.2, &parts.3)) } else { None }
    }

    /// The functions that it is as it takes its arguments, itself first.
    fn spine(&self) -> Vec<&Self> {
        self.parts().map_or(vec![], |(result, ..)| [vec![self], result.spine()].concat())
    }
}

impl fmt::Display for Category {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Primitive(name) => write!(f, "{name}"),
            Function(parts) => write!(f, "({}{}{}{})", parts.0, parts.1, parts.2, parts.3),
        }
    }
}

/// Text, given the number of binders around it.
type Text = Rc<dyn Fn(usize) -> String>;

/// Meanings are functions of Rust, and are written out by their categories.
#[derive(Clone)]
enum Meaning {
    Saturated(Text),
    Open(Rc<dyn Fn(Meaning) -> Meaning>),
}

impl Meaning {
    fn open(function: impl Fn(Self) -> Self + 'static) -> Self {
        Self::Open(Rc::new(function))
    }

    fn of(&self, argument: Self) -> Self {
        let Self::Open(function) = self else { panic!("a saturated meaning takes no argument") };
        function(argument)
    }

    fn constant(head: Text, category: Category) -> Self {
        let Function(parts) = category else { return Self::Saturated(head) };
        Self::open(move |argument| {
            let (head, own) = (head.clone(), parts.3.clone());
            let applied = move |depth| format!("{}({})", head(depth), argument.written(&own, depth));
            Self::constant(Rc::new(applied), parts.0.clone())
        })
    }

    fn written(&self, category: &Category, depth: usize) -> String {
        match (self, category.parts()) {
            (Self::Saturated(text), _) => text(depth),
            (_, parts) => {
                let (result, _, _, argument) = parts.unwrap();
                let variable = Self::constant(Rc::new(move |_| format!("x{depth}")), argument.clone());
                format!("λ{}", self.of(variable).written(result, depth + 1))
            }
        }
    }
}

type Derivation = (Category, Meaning);
type Settings = [(&'static str, &'static str)];

struct Combinators<'a> {
    settings: &'a Settings,
    /// The functions over which their argument is raised.
    fillable: BTreeSet<Category>,
}

impl<'a> Combinators<'a> {
    fn new(lexicon: &[Category], settings: &'a Settings) -> Self {
        let fillable = lexicon.iter().flat_map(|category| match category.spine() {
            _ if settings.contains(&("type-raising", "off")) => vec![],
            spine if settings.contains(&("type-raising", "all")) => spine,
            spine => spine.into_iter().skip(1).last().into_iter().collect(),
        });
        Self { settings, fillable: fillable.cloned().collect() }
    }

    fn has(&self, name: &str, value: &str) -> bool {
        self.settings.contains(&(name, value))
    }

    /// `slash` points from the primary functor to its sister.
    fn combined(&self, (primary, f): &Derivation, slash: char, (sister, g): &Derivation) -> Vec<Derivation> {
        let mut found = vec![];
        let Some((x, own, marks, y)) = primary.parts() else { return found };
        if own == slash && y == sister {
            found.push((x.clone(), f.of(g.clone())));
        }
        let Some((result, other, other_marks, z)) = sister.parts() else { return found };
        let allows = |marks: &str, is_crossed| {
            let forbids = |marks: &str| marks.contains(',') || is_crossed && marks.contains('.');
            !forbids(marks) && !forbids(other_marks)
        };
        let is_on = !self.has("composition", "off")
            && (other == slash
                || !self.has("crossed-composition", "off")
                    && (slash == '\\' || !self.has("crossed-composition", "backward")));
        if is_on && own == slash && y == result && allows(marks, other != slash) {
            let (f, g) = (f.clone(), g.clone());
            found.push((function(x, other, other_marks, z), Meaning::open(move |a| f.of(g.of(a)))));
        }
        if let Some((target, inner, inner_marks, wanted)) = x.parts()
            && self.has("substitution", "on")
            && (own, other, inner, marks, y, wanted) == ('/', '/', slash, other_marks, z, result)
            && allows(inner_marks, slash == '\\')
        {
            let (f, g) = (f.clone(), g.clone());
            found
                .push((function(target, '/', marks, z), Meaning::open(move |a| f.of(a.clone()).of(g.of(a)))));
        }
        found
    }

    fn derivations(&self, words: &[Derivation]) -> Vec<Derivation> {
        let mut found = if words.len() == 1 { words.to_vec() } else { vec![] };
        for split in 1..words.len() {
            let rights = self.derivations(&words[split..]);
            for left in self.derivations(&words[..split]) {
                for right in &rights {
                    found.extend(self.combined(&left, '/', right));
                    found.extend(self.combined(right, '\\', &left));
                }
            }
        }
        for (category, meaning) in
            found.clone().into_iter().filter(|(category, _)| category.parts().is_none())
        {
            for over in &self.fillable {
                let (target, slash, marks, argument) = over.parts().unwrap();
                if *argument == category {
                    let (opposite, meaning) = (if slash == '/' { '\\' } else { '/' }, meaning.clone());
                    found.push((
                        function(target, opposite, marks, over),
                        Meaning::open(move |f| f.of(meaning.clone())),
                    ));
                }
            }
        }
        found
    }
}

fn random_marks(rng: &mut Rng, has_marks: bool) -> &'static str {
    if has_marks { ["", "", "", "", ".", ".", ",", ".,"][rng.usize(..8)] } else { "" }
}

/// The words of a random derivation by application.
fn random_lexicon(rng: &mut Rng, category: Category, words: usize, has_marks: bool) -> Vec<Category> {
    if words == 1 {
        return vec![category];
    }
    let [a, b] = [(); 2].map(|()| Primitive(['S', 'A', 'A', 'B'][rng.usize(..4)]));
    let [slash, inner] = [(); 2].map(|()| if rng.bool() { '/' } else { '\\' });
    let argument = match rng.usize(..6) {
        0 => function(&a, inner, random_marks(rng, has_marks), &b),
        1 => category.clone(),
        _ => a,
    };
    let functor = function(&category, slash, random_marks(rng, has_marks), &argument);
    let own = rng.usize(1..words);
    let mut sides =
        [random_lexicon(rng, functor, own, has_marks), random_lexicon(rng, argument, words - own, has_marks)];
    sides.rotate_left(usize::from(slash == '\\'));
    sides.concat()
}

#[test]
fn all_derivations_are_counted_and_the_normal_form_has_one_for_each_meaning() {
    const SETTINGS: [&Settings; 8] = [
        &[],
        &[],
        &[("type-raising", "all")],
        &[("type-raising", "off")],
        &[("crossed-composition", "backward")],
        &[("crossed-composition", "off"), ("type-raising", "all")],
        &[("composition", "off")],
        &[("substitution", "on")],
    ];
    let (system, mut spurious, mut ambiguous) = (System::load("ccg").unwrap(), 0, 0);
    for seed in seeds(48) {
        let (rng, settings) = (&mut Rng::with_seed(seed), SETTINGS[seed as usize % SETTINGS.len()]);
        let words = rng.usize(4..=6);
        let lexicon = random_lexicon(rng, Primitive('S'), words, seed % 3 == 0);
        let entries =
            lexicon.iter().enumerate().map(|(at, category)| format!("w{at} => {category} {{word{at}}}\n"));
        let text = format!(":- S, A, B\n{}", entries.collect::<String>());
        let all = parser(&system, "g.ccg", &text, &options(settings, 0));
        let normal =
            parser(&system, "g.ccg", &text, &options(&[settings, &[("normal-form", "eisner")]].concat(), 20));
        let (combinators, mut all, mut normal) =
            (Combinators::new(&lexicon, settings), all.session(), normal.session());
        for trial in 0..30 {
            let mut order: Vec<usize> = (0..words).collect();
            for _ in 0..trial.min(1 + trial % 3) {
                let moved = order.remove(rng.usize(..words));
                order.insert(rng.usize(..words), moved);
            }
            let word = |&at: &usize| {
                (
                    lexicon[at].clone(),
                    Meaning::constant(Rc::new(move |_| format!("w{at}")), lexicon[at].clone()),
                )
            };
            let derivations = combinators.derivations(&order.iter().map(word).collect::<Vec<_>>());
            let sentences = derivations.iter().filter(|(category, _)| *category == Primitive('S'));
            let meanings: Vec<_> =
                sentences.map(|(category, meaning)| meaning.written(category, 0)).collect();
            let distinct: BTreeSet<_> = meanings.iter().collect();
            let sentence = order.iter().map(|at| format!("w{at} ")).collect::<String>();
            let case = format!("seed {seed}, {settings:?}, {sentence}\n{text}{distinct:?}");
            assert_eq!(count(&all.parse(&sentence, true).unwrap()), meanings.len(), "{case}");
            let outcome = normal.parse(&sentence, true).unwrap();
            assert_eq!(count(&outcome), distinct.len(), "{case}");
            let readings: BTreeSet<_> = outcome.trees.iter().flat_map(|tree| tree.captions()).collect();
            assert_eq!(readings.len(), distinct.len().min(20), "{case}");
            spurious += usize::from(meanings.len() > distinct.len());
            ambiguous += usize::from(distinct.len() > 1);
        }
    }
    assert!(spurious > 100 && ambiguous > 10, "{spurious}, {ambiguous}");
}

/// The number of derivations of each sentence, in normal form.
fn readings<const N: usize>(lexicon: &str, settings: &Settings, sentences: [&str; N]) -> [usize; N] {
    let options = options(&[settings, &[("normal-form", "eisner")]].concat(), 1);
    let parser = parser(&System::load("ccg").unwrap(), "g.ccg", lexicon, &options);
    sentences.map(|sentence| count(&parser.parse(sentence).unwrap()))
}

#[test]
fn features_agree_with_and_without_type_raising() {
    let lexicon = r":- S, NP, N
        he => NP[sg,nom]
        they => NP[nom,pl]
        it => NP
        cake => N
        sees => S\NP[sg]/NP
        saw => S\NP/NP
        said => S[past]\NP/NP
        that => (S\N)/(S/NP)";
    let sentences = ["he sees it", "they sees it", "they saw it", "cake that he sees", "cake that they sees"];
    assert_eq!(readings(lexicon, &[], sentences), [1, 0, 1, 1, 0]);
    assert_eq!(readings(lexicon, &[], ["cake that they saw", "cake that he said", "he said it"]), [1, 1, 0]);
    // As in NLTK, a raised argument need not have the features that are wanted of it.
    assert_eq!(readings(lexicon, &[], ["it sees it"]), [1]);
    assert_eq!(readings(lexicon, &[("type-raising", "off")], ["it sees it"]), [0]);
}

#[test]
fn a_variable_coordinates_like_categories() {
    let lexicon = r":- S, NP
        I => NP
        cats => NP
        fish => NP
        feed => (S\NP)/NP
        like => (S\NP)/NP
        give => ((S\NP)/NP)/NP
        really => (S\_NP)/(S\_NP)
        sleep => S\.NP
        and => var\.,var/.,var";
    let sentences =
        ["I feed and like cats", "I feed and cats like fish", "I feed and cats", "I really sleep"];
    assert_eq!(readings(lexicon, &[], sentences), [1, 1, 0, 1]);
    let clusters = ["I give cats fish and fish cats"];
    assert_eq!(readings(lexicon, &[], clusters), [0]);
    assert_eq!(readings(lexicon, &[("type-raising", "all"), ("crossed-composition", "off")], clusters), [1]);
    assert_eq!(readings(lexicon, &[("application", "off")], ["I like cats"]), [0]);
}

#[test]
fn two_senses_of_one_category_are_two_readings() {
    assert_eq!(
        readings(":- S\nbank => S {shore}\nbank => S {lender}\nbank => S {shore}", &[], ["bank"]),
        [2]
    );
}

#[test]
fn a_harmonic_slash_does_not_cost_the_normal_form_a_reading() {
    let lexicon =
        ":- S, A, B, C, D\na => S/.A\nb => A/B\nb2 => A/.B\nc => B/C\nc2 => B\\D\nd => C\\D\ne => D";
    assert_eq!(readings(lexicon, &[], ["e a b c2", "e a b c d", "e a b2 c d", "e a b2 c2"]), [1, 1, 1, 0]);
}
