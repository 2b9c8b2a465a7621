//! The sets and the bracketed trees of a `.tag` file, before their symbols are looked up.

use crate::grammar::Span;
use crate::grammar::cursor::Cursor;
use crate::source::typography::keyboard;
use crate::source::{Error, ReadLimits, Source};

const TREE: &str = "write a tree as `α : (S NP (VP sleeps))`";

/// The letter of each line that a grammar needs, and an example.
const NEEDED: [(char, &str); 4] =
    [('N', "N = {S, NP}"), ('T', "T = {a, b}"), ('S', "S = S"), ('I', "I = {α : (S a)}")];

#[derive(Default)]
pub(super) struct Symbol<'a> {
    pub(super) text: &'a str,
    pub(super) span: Span,
}

pub(super) struct WrittenNode<'a> {
    /// The label with its marks.
    pub(super) symbol: Symbol<'a>,
    pub(super) daughters: Vec<usize>,
}

pub(super) struct WrittenTree<'a> {
    pub(super) name: Symbol<'a>,
    pub(super) is_auxiliary: bool,
    /// In pre-order. There is at least the root.
    pub(super) nodes: Vec<WrittenNode<'a>>,
}

#[derive(Default)]
pub(super) struct Declarations<'a> {
    pub(super) nonterminals: Vec<Symbol<'a>>,
    pub(super) terminals: Vec<Symbol<'a>>,
    pub(super) start: Symbol<'a>,
    pub(super) trees: Vec<WrittenTree<'a>>,
}

pub(in crate::grammar) fn is_recognised(line: &str) -> bool {
    line.split_once('=').is_some_and(|(name, set)| name.trim() == "I" && set.trim_start().starts_with('{'))
}

pub(super) fn read(source: &Source, limits: ReadLimits) -> Result<Declarations<'_>, Error> {
    let (cursor, mut all, mut seen) = (&mut Cursor::new(source), Declarations::default(), Vec::new());
    loop {
        cursor.take_while(char::is_whitespace);
        let start = cursor.at;
        let letter = match cursor.peek() {
            None => break,
            Some('#') => '#',
            Some(_) => heading(cursor)?,
        };
        if seen.contains(&letter) {
            let error = source.error(start..start + 1, format!("`{letter}` is given twice"));
            return Err(error.help("keep one; a set may run over several lines"));
        }
        match letter {
            'N' => all.nonterminals = set(cursor, element)?,
            'T' => all.terminals = set(cursor, element)?,
            'S' => all.start = element(cursor)?,
            'I' | 'A' => all.trees.extend(set(cursor, |cursor| named_tree(cursor, letter == 'A', limits))?),
            _ => {
                cursor.skip_line();
                continue;
            }
        }
        seen.push(letter);
    }
    match NEEDED.iter().find(|(letter, _)| !seen.contains(letter)) {
        Some((letter, example)) => Err(Error::new(format!("{} has no line for `{letter}`", source.name))
            .help(format!("add one, such as `{example}`"))),
        None => Ok(all),
    }
}

/// The letter before `=`.
fn heading(cursor: &mut Cursor) -> Result<char, Error> {
    let start = cursor.at;
    let letter = cursor.bump().filter(|letter| "NTSIAG".contains(*letter));
    cursor.take_while(|c| c.is_whitespace() && c != '\n');
    if let Some(letter) = letter.filter(|_| cursor.eat('=')) {
        cursor.take_while(|c| c.is_whitespace() && c != '\n');
        return Ok(letter);
    }
    cursor.at = start;
    Err(cursor.expected("`N =`, `T =`, `S =`, `I =` or `A =`").help("a comment starts with `#`"))
}

/// Skips white space, and lines that are comments. Elsewhere in a set, `#` may be a word.
fn skip_blanks(cursor: &mut Cursor) {
    while cursor.take_while(char::is_whitespace).contains('\n') && cursor.peek() == Some('#') {
        cursor.take_while(|c| c != '\n');
    }
}

fn set<'a, T>(
    cursor: &mut Cursor<'a>,
    mut member: impl FnMut(&mut Cursor<'a>) -> Result<T, Error>,
) -> Result<Vec<T>, Error> {
    let remedy = "a set is in braces, with commas between its members";
    let mut members = Vec::new();
    skip_blanks(cursor);
    if cursor.eat('∅') {
        return Ok(members);
    }
    if !cursor.eat('{') {
        return Err(cursor.expected("`{`").help(remedy));
    }
    loop {
        skip_blanks(cursor);
        if cursor.eat('}') {
            return Ok(members);
        }
        members.push(member(cursor)?);
        skip_blanks(cursor);
        if !cursor.eat(',') && cursor.peek() != Some('}') {
            return Err(cursor.expected("`,` or `}`").help(remedy));
        }
    }
}

fn symbol<'a>(cursor: &mut Cursor<'a>, expected: &str, ends: &str) -> Result<Symbol<'a>, Error> {
    let start = cursor.at;
    match cursor.take_while(|c| !c.is_whitespace() && !ends.contains(c)) {
        "" => Err(cursor.expected(expected)),
        text => Ok(Symbol { text, span: start..cursor.at }),
    }
}

/// A member of an alphabet. In quotes, it may be a comma or a brace.
fn element<'a>(cursor: &mut Cursor<'a>) -> Result<Symbol<'a>, Error> {
    let is_quoted = cursor.eat('"');
    let element = symbol(cursor, "a symbol", if is_quoted { "\"" } else { ",{}\"" })?;
    if is_quoted && !cursor.eat('"') {
        return Err(cursor.expected("`\"`").help("a symbol has no spaces"));
    }
    Ok(element)
}

/// `name : tree`, perhaps in quotes as a whole.
fn named_tree<'a>(
    cursor: &mut Cursor<'a>,
    is_auxiliary: bool,
    limits: ReadLimits,
) -> Result<WrittenTree<'a>, Error> {
    let is_quoted = cursor.eat('"');
    let name = symbol(cursor, "the name of a tree", ":(),{}\"").map_err(|error| error.help(TREE))?;
    skip_blanks(cursor);
    if !cursor.eat(':') {
        return Err(cursor.expected("`:`").help(TREE));
    }
    skip_blanks(cursor);
    let nodes = tree(cursor, limits)?;
    if is_quoted && !cursor.eat('"') {
        return Err(cursor.expected("`\"`").help(TREE));
    }
    Ok(WrittenTree { name, is_auxiliary, nodes })
}

fn tree<'a>(cursor: &mut Cursor<'a>, limits: ReadLimits) -> Result<Vec<WrittenNode<'a>>, Error> {
    if cursor.peek() != Some('(') {
        return Err(cursor.expected("`(`").help(TREE));
    }
    let (root, mut nodes, mut open) =
        (cursor.at..cursor.at + 1, Vec::<WrittenNode>::new(), Vec::<usize>::new());
    while nodes.is_empty() || !open.is_empty() {
        skip_blanks(cursor);
        if cursor.eat(')') {
            open.pop();
            continue;
        }
        let is_bracketed = cursor.eat('(');
        skip_blanks(cursor);
        if cursor.peek().is_none() || ends_the_member(cursor.rest()) {
            return Err(cursor.source.error(root, "this tree's brackets are never closed").help("add a `)`"));
        }
        let symbol = symbol(cursor, "a label", "()").map_err(|error| error.help(TREE))?;
        if open.len() > limits.deepest() {
            let cause = format!("this tree is nested deeper than the limit of {}", limits.deepest());
            return Err(cursor.source.error(symbol.span, cause).help(ReadLimits::nesting_help()));
        }
        let number = nodes.len();
        if let Some(&mother) = open.last() {
            nodes[mother].daughters.push(number);
        }
        open.extend(is_bracketed.then_some(number));
        nodes.push(WrittenNode { symbol, daughters: vec![] });
    }
    Ok(nodes)
}

/// Whether the set's last brace, or the name of its next tree, comes next. Either sign alone may be a word.
fn ends_the_member(text: &str) -> bool {
    let is_space = |c: char| c.is_whitespace() && c != '\n';
    let text = text.strip_prefix(|c| keyboard(c) == '"').unwrap_or(text);
    if let Some(rest) = text.strip_prefix('}') {
        return rest.trim_start_matches(is_space).starts_with('\n');
    }
    let Some(name) = text.strip_prefix(',').map(str::trim_start) else { return false };
    let after = name.trim_start_matches(|c: char| !c.is_whitespace() && !matches!(c, ':' | '(' | ')'));
    after.len() < name.len()
        && after.trim_start().strip_prefix(':').is_some_and(|tree| tree.trim_start().starts_with('('))
}
