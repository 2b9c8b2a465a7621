//! Every place that a position may get to, as datafrog rules.

use datafrog::{Iteration, Relation};

use super::network::{Link, Node, Site, Wiring};
use super::paths::{Path, Paths};
use crate::request::checkpoint;

/// The last four calls that are open, each as its site plus 1; the latest is lowest.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Calls(u64);

impl Calls {
    fn and(self, site: Site) -> Self {
        Self(self.0 << Site::BITS | u64::from(site.saturating_add(1)))
    }

    fn earliest(self) -> Option<usize> {
        let shift = self.0.checked_ilog2()? / Site::BITS * Site::BITS;
        Some((self.0 >> shift) as usize - 1)
    }
}

/// Within these calls, the value of this node may have a position at the end of this path.
type At = (Node, (Calls, Path));

/// What a rule gives where it does not apply. No link leads on from it.
const NOWHERE: At = (Node::MAX, (Calls(0), Path::HERE));

pub(super) struct Flow {
    pub(super) paths: Paths,
    at: Relation<At>,
}

impl Flow {
    pub(super) fn new(Wiring { sources, links, arguments }: Wiring) -> Self {
        let mut paths = Paths::default();
        let link = Relation::from_vec(links);
        let argument = Relation::from_vec(arguments);
        loop {
            paths.start_again();
            if let Some(at) = derive(&mut paths, &sources, &link, &argument) {
                return Self { paths, at };
            }
        }
    }

    fn at(&self, node: Node) -> impl Iterator<Item = (Calls, Path)> {
        let first = self.at.partition_point(|row| row.0 < node);
        self.at[first..].iter().take_while(move |row| row.0 == node).map(|row| row.1)
    }

    pub(super) fn reaches(&self, node: Node) -> bool {
        self.at(node).next().is_some()
    }

    pub(super) fn paths_at(&self, node: Node) -> impl Iterator<Item = Path> {
        self.at(node).map(|(_, path)| path)
    }

    /// The sites of the outermost calls that bring a position here.
    pub(super) fn callers_of(&self, node: Node) -> impl Iterator<Item = usize> {
        self.at(node).filter_map(|(calls, _)| calls.earliest())
    }
}

/// `None` if the paths become outdated on the way.
fn derive(
    paths: &mut Paths,
    sources: &[Node],
    link: &Relation<(Node, (Node, Link))>,
    argument: &Relation<(Node, (Node, Site))>,
) -> Option<Relation<At>> {
    let mut iteration = Iteration::new();
    let at = iteration.variable::<At>("at");
    // The call at a site, from within the outer calls, has the inner ones open.
    let opens = iteration.variable::<(Site, (Calls, Calls))>("opens");
    let returns = iteration.variable::<((Node, Calls), (Node, Calls))>("returns");
    let held = iteration.variable_indistinct::<((Node, Calls), Path)>("held");
    let passes = Relation::from_map(argument, |&(argument, (column, site))| (site, (argument, column)));
    at.extend(sources.iter().map(|&source| (source, (Calls::default(), Path::HERE))));
    while iteration.changed() {
        checkpoint();
        (!paths.are_outdated).then_some(())?;
        // at(To, Calls, Moved) if at(From, Calls, Path), link(From, To, Link), moved(Link, Path, Moved).
        at.from_join(&at, link, |_, &(calls, path), &(to, link)| {
            moved(paths, link, path).map_or(NOWHERE, |path| (to, (calls, path)))
        });
        // at(Column, Calls + Site, Path) if at(Argument, Calls, Path), argument(Argument, Column, Site).
        at.from_join(&at, argument, |_, &(calls, path), &(column, site)| (column, (calls.and(site), path)));
        // opens(Site, Calls, Calls + Site) if at(Argument, Calls, _), argument(Argument, _, Site).
        opens.from_join(&at, argument, |_, &(calls, _), &(_, site)| (site, (calls, calls.and(site))));
        // returns(Column, Inner, Argument, Outer) if opens(Site, Outer, Inner), argument(Argument, Column, Site).
        returns.from_join(&opens, &passes, |_, &(outer, inner), &(argument, column)| {
            ((column, inner), (argument, outer))
        });
        // at(Argument, Outer, Path) if at(Column, Inner, Path), returns(Column, Inner, Argument, Outer).
        held.from_map(&at, |&(node, (calls, path))| ((node, calls), path));
        at.from_join(&held, &returns, |_, &path, &(argument, outer)| (argument, (outer, path)));
    }
    (!paths.are_outdated).then(|| at.complete())
}

fn moved(paths: &mut Paths, link: Link, path: Path) -> Option<Path> {
    match link {
        Link::Same => Some(path),
        Link::ToWhole(descent) => Some(paths.through(descent, path)),
        Link::ToPart(descent) => paths.within(path, descent),
        Link::Rebuilt => Some(Path::ANYWHERE),
    }
}
