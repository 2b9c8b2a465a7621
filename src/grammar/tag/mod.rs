//! Tree-adjoining grammars as CL-Toolbox writes them, `.tag`.

mod notation;

use rustc_hash::FxHashSet;

use super::{CATEGORY, Contents, Facts, Layout, Span, Start};
use crate::source::typography::is_epsilon;
use crate::source::{Error, ReadLimits, Source, clipped};
use crate::term::Datum;
use notation::{Declarations, Symbol, WrittenNode, WrittenTree};

pub(super) use notation::is_recognised;

/// The remedy for a node that no tree can serve.
pub(super) const ADD_TREE: &str = "add such a tree";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Adjunction {
    Optional,
    Null,
    Obligatory,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Inner(Adjunction),
    Site,
    Foot,
    Terminal,
    Empty,
}

struct Node<'a> {
    label: &'a str,
    kind: Kind,
    span: Span,
}

/// The nodes are numbered as those of `written` are.
struct Tree<'a> {
    written: &'a WrittenTree<'a>,
    nodes: Vec<Node<'a>>,
}

struct Alphabets<'a> {
    source: &'a Source,
    nonterminals: FxHashSet<&'a str>,
    terminals: FxHashSet<&'a str>,
}

pub(super) fn read(source: &Source, limits: ReadLimits) -> Result<Contents, Error> {
    let Declarations { nonterminals, terminals, start, trees } = notation::read(source, limits)?;
    let alphabets = Alphabets::new(source, &nonterminals, &terminals)?;
    if !alphabets.nonterminals.contains(start.text) {
        return Err(alphabets.undeclared(&start, start.text, false));
    }
    let mut names = FxHashSet::default();
    if let Some(WrittenTree { name, .. }) = trees.iter().find(|tree| !names.insert(tree.name.text)) {
        let error = source.error(name.span.clone(), format!("two trees are called `{}`", clipped(name.text)));
        return Err(error.help("give each tree a name of its own"));
    }
    let trees = trees.iter().map(|tree| alphabets.tree(tree)).collect::<Result<Vec<_>, _>>()?;
    let roots = |are_auxiliary| {
        let trees = trees.iter().filter(|tree| tree.written.is_auxiliary == are_auxiliary);
        trees.map(|tree| vec![tree.node("0")]).collect()
    };
    let facts = vec![
        Facts::new("start", 1, vec![vec![Datum::atom(start.text)]]),
        Facts::new(CATEGORY, 1, nonterminals.iter().map(|symbol| vec![Datum::atom(symbol.text)]).collect()),
        Facts::new("initial_tree", 1, roots(false)),
        Facts::new("auxiliary_tree", 1, roots(true)),
        Facts::new("tag_node", 3, trees.iter().flat_map(Tree::rows).collect()),
    ];
    let mut seen = FxHashSet::default();
    let words =
        terminals.iter().map(|symbol| symbol.text).filter(|word| !is_epsilon(word) && seen.insert(*word));
    let layout = loose_ends(&trees, &start);
    Ok(Contents { facts, vocabulary: Some(words.map(str::to_owned).collect()), layout })
}

impl<'a> Alphabets<'a> {
    fn new(source: &'a Source, nonterminals: &[Symbol<'a>], terminals: &[Symbol<'a>]) -> Result<Self, Error> {
        let set = |symbols: &[Symbol<'a>]| symbols.iter().map(|symbol| symbol.text).collect();
        let alphabets = Self { source, nonterminals: set(nonterminals), terminals: set(terminals) };
        match terminals.iter().find(|symbol| alphabets.nonterminals.contains(symbol.text)) {
            Some(both) => Err(source
                .error(both.span.clone(), format!("`{}` is in both `N` and `T`", clipped(both.text)))
                .help("a leaf is either a substitution site or a word, so rename one of the two")),
            None => Ok(alphabets),
        }
    }

    fn undeclared(&self, symbol: &Symbol, label: &str, may_be_word: bool) -> Error {
        let (cause, remedy) = match may_be_word {
            true => ("is in neither `N` nor `T`", "list a word in `T`, and a category in `N`"),
            false if self.terminals.contains(label) => {
                ("is a word, not a category", "a word is a leaf, without marks")
            }
            false => ("is not in `N`", "list each category in `N`"),
        };
        let mut known: Vec<&str> = self.nonterminals.iter().copied().collect();
        known.extend(self.terminals.iter().filter(|_| may_be_word));
        known.retain(|name| *name != label);
        known.sort_unstable();
        let error = self.source.error(symbol.span.clone(), format!("`{}` {cause}", clipped(label)));
        error.suggest(label, known).help(remedy)
    }

    fn node(&self, WrittenNode { symbol, daughters }: &WrittenNode<'a>) -> Result<Node<'a>, Error> {
        let node = |label, kind| Ok(Node { label, kind, span: symbol.span.clone() });
        if daughters.is_empty() && is_epsilon(symbol.text) {
            return node("ε", Kind::Empty);
        }
        if daughters.is_empty() && self.terminals.contains(symbol.text) {
            return node(symbol.text, Kind::Terminal);
        }
        let (mut label, mut is_foot, mut adjunction) = (symbol.text, false, Adjunction::Optional);
        while !self.nonterminals.contains(label) {
            let constrained = [("_NA", Adjunction::Null), ("_OA", Adjunction::Obligatory)]
                .into_iter()
                .find_map(|(mark, constraint)| Some((label.strip_suffix(mark)?, constraint)));
            match (label.strip_suffix(['*', '∗']), constrained) {
                (Some(rest), _) if !is_foot => (label, is_foot) = (rest, true),
                (_, Some(both)) if adjunction == Adjunction::Optional => (label, adjunction) = both,
                _ => {
                    return Err(self.undeclared(symbol, label, daughters.is_empty() && label == symbol.text));
                }
            }
        }
        let error = |cause, remedy| Err(self.source.error(symbol.span.clone(), cause).help(remedy));
        match (daughters.is_empty(), is_foot) {
            (false, true) => error("a foot has no daughters", "put the `*` on a leaf"),
            (false, false) => node(label, Kind::Inner(adjunction)),
            (true, _) if adjunction == Adjunction::Obligatory => error(
                "nothing adjoins at a foot or a substitution site",
                "put `_OA` on an inner node; for one without words, write `(S_OA ε)`",
            ),
            (true, _) => node(label, if is_foot { Kind::Foot } else { Kind::Site }),
        }
    }

    fn tree(&self, written: &'a WrittenTree<'a>) -> Result<Tree<'a>, Error> {
        let nodes = written.nodes.iter().map(|node| self.node(node)).collect::<Result<Vec<_>, _>>()?;
        let (name, root) = (clipped(written.name.text), clipped(nodes[0].label));
        let error = |span: &Span, cause: String, remedy: String| {
            Err(self.source.error(span.clone(), cause).help(remedy))
        };
        if matches!(nodes[0].kind, Kind::Terminal | Kind::Empty) {
            let cause = format!("the root of `{name}` is a word");
            return error(&nodes[0].span, cause, "put a category above it, as in `(S a)`".into());
        }
        let feet: Vec<_> = nodes.iter().filter(|node| node.kind == Kind::Foot).collect();
        match (written.is_auxiliary, &feet[..]) {
            (false, [foot, ..]) => error(
                &foot.span,
                format!("the initial tree `{name}` has a foot"),
                "move the tree to `A`, or drop the `*`".into(),
            ),
            (true, []) => error(
                &written.name.span,
                format!("the auxiliary tree `{name}` has no foot"),
                format!("mark one leaf as `{root}*`, or move the tree to `I`"),
            ),
            (true, [_, second, ..]) => {
                error(&second.span, format!("`{name}` has a second foot"), "keep one `*`".into())
            }
            (true, [foot]) if foot.label != nodes[0].label => error(
                &foot.span,
                format!("the foot of `{name}` is `{}`, but its root is `{root}`", clipped(foot.label)),
                "give the foot the category of the root".into(),
            ),
            _ => Ok(Tree { written, nodes }),
        }
    }
}

impl Tree<'_> {
    fn node(&self, address: &str) -> Datum {
        Datum::compound("gorn", [Datum::atom(self.written.name.text), Datum::atom(address)])
    }

    fn rows(&self) -> Vec<Vec<Datum>> {
        let mut addresses = vec!["0".to_owned(); self.nodes.len()];
        for (mother, written) in self.written.nodes.iter().enumerate() {
            for (place, &daughter) in (1..).zip(&written.daughters) {
                addresses[daughter] =
                    if mother == 0 { format!("{place}") } else { format!("{}.{place}", addresses[mother]) };
            }
        }
        let row = |((node, written), address): ((&Node, &WrittenNode), &String)| {
            let inner = |adjunction| {
                let daughters = written.daughters.iter().map(|&daughter| self.node(&addresses[daughter]));
                Datum::compound("inner", [Datum::atom(adjunction), Datum::list(daughters)])
            };
            let kind = match node.kind {
                Kind::Inner(Adjunction::Optional) => inner("optional"),
                Kind::Inner(Adjunction::Null) => inner("null"),
                Kind::Inner(Adjunction::Obligatory) => inner("obligatory"),
                Kind::Site => Datum::atom("site"),
                Kind::Foot => Datum::atom("foot"),
                Kind::Terminal => Datum::atom("terminal"),
                Kind::Empty => Datum::atom("empty"),
            };
            vec![self.node(address), Datum::atom(node.label), kind]
        };
        self.nodes.iter().zip(&self.written.nodes).zip(&addresses).map(row).collect()
    }
}

/// A layout with the nodes that no tree can serve, and the trees that no node can take.
fn loose_ends(trees: &[Tree], start: &Symbol) -> Layout {
    let nodes = || trees.iter().flat_map(|tree| &tree.nodes);
    let roots: FxHashSet<_> =
        trees.iter().map(|tree| (tree.nodes[0].label, tree.written.is_auxiliary)).collect();
    // Each place with its category, whether it takes auxiliary trees, and whether it must take one.
    let places = nodes().filter_map(|node| match node.kind {
        Kind::Site => Some((&node.span, (node.label, false), true)),
        Kind::Inner(Adjunction::Optional) => Some((&node.span, (node.label, true), false)),
        Kind::Inner(Adjunction::Obligatory) => Some((&node.span, (node.label, true), true)),
        _ => None,
    });
    let places: Vec<_> = [(&start.span, (start.text, false), true)].into_iter().chain(places).collect();
    let mut layout = Layout { start: Start::Declared(start.span.clone()), ..Layout::default() };
    for &(span, (label, is_auxiliary), _) in
        places.iter().filter(|(_, root, must)| *must && !roots.contains(root))
    {
        let kind = if is_auxiliary { "auxiliary" } else { "initial" };
        let cause = format!("no {kind} tree has the root `{}`, which is needed here", clipped(label));
        let remedy =
            if *span == start.span { "add one, or give another start with `--start`" } else { ADD_TREE };
        layout.oddities.push((span.clone(), cause, remedy));
    }
    let wanted: FxHashSet<_> = places.iter().map(|(_, root, _)| root).collect();
    for tree in
        trees.iter().filter(|tree| !wanted.contains(&(tree.nodes[0].label, tree.written.is_auxiliary)))
    {
        let cause = format!("no node can take the tree `{}`", clipped(tree.written.name.text));
        layout.oddities.push((
            tree.written.name.span.clone(),
            cause,
            "use its root's category in another tree, or remove it",
        ));
    }
    layout
}
