//! The instruction set for rules over ground rows, and the tree in which their plans share prefixes.

use crate::lang::{Arithmetic, Comparison, MAX_ARITY};
use crate::term::Term;

pub(crate) type Register = u32;

/// The triggering row is in the registers from 0, and its number is in this one.
pub(crate) const ROW_REGISTER: Register = MAX_ARITY as Register + 1;

/// An op is a test, a computation or a loop. Where it succeeds, the ops under it run.
/// `shared` says that a table is in the grammar's database, not the sentence's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OpKind {
    /// Checks a compound's functor and gives its arguments.
    Unpack {
        functor: Term,
        arity: u32,
    },
    Same,
    Differ,
    Build {
        functor: Term,
    },
    /// These two name the place to blame for a fault.
    Compute(Arithmetic, u32),
    Compare(Comparison, u32),
    /// Gives the number of a key. Indexes share key tables, so one search serves several.
    FindKey {
        keys: u32,
        shared: bool,
    },
    AddKey {
        keys: u32,
    },
    /// Files the triggering row, with the other inputs, under a key.
    Insert {
        index: u32,
    },
    /// Succeeds the first time that it is given a key.
    Once {
        index: u32,
    },
    /// Loops over what is filed under a key, giving the row's number and `width` values.
    Lookup {
        index: u32,
        shared: bool,
        width: u32,
        skip_trigger: bool,
        first_only: bool,
    },
    Absent {
        keys: u32,
        index: u32,
        shared: bool,
    },
    /// Loops over the remembered answers of a goal that the unifier solves.
    Call {
        call: u32,
    },
    /// Takes the conclusion, then the name if it varies, then the premises' row numbers.
    Emit {
        variant: u32,
    },
    /// Hands the triggering row to a rule that needs the unifier.
    General {
        routine: u32,
    },
    /// Counts an attempt; only there when profiling.
    Attempt {
        variant: u32,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Op {
    pub(crate) kind: OpKind,
    pub(crate) inputs: Box<[Register]>,
    /// Outputs go to the registers from here.
    pub(crate) to: Register,
    /// How many of the following ops are under this one.
    pub(crate) under: u32,
}

struct Node {
    op: Op,
    children: Vec<usize>,
}

/// A forest of ops under construction.
pub(super) struct OpTree {
    nodes: Vec<Node>,
    /// The first contents of the registers: constants, and room for the rest.
    pub(super) registers: Vec<Term>,
    constants: rustc_hash::FxHashMap<Term, Register>,
}

impl OpTree {
    pub(super) fn new() -> Self {
        Self {
            nodes: vec![],
            registers: vec![Term::NIL; ROW_REGISTER as usize + 1],
            constants: Default::default(),
        }
    }

    pub(super) fn root(&mut self) -> usize {
        self.nodes.push(Node {
            op: Op { kind: OpKind::Same, inputs: Box::new([]), to: 0, under: 0 },
            children: vec![],
        });
        self.nodes.len() - 1
    }

    pub(super) fn constant(&mut self, term: Term) -> Register {
        *self.constants.entry(term).or_insert_with(|| {
            self.registers.push(term);
            self.registers.len() as Register - 1
        })
    }

    /// Moves `at` down to this op, adding it unless it is there. Returns its first output.
    pub(super) fn descend(
        &mut self,
        at: &mut usize,
        kind: OpKind,
        inputs: &[Register],
        outputs: usize,
    ) -> Register {
        let is_same =
            |&child: &usize| self.nodes[child].op.kind == kind && *self.nodes[child].op.inputs == *inputs;
        let child = self.nodes[*at].children.iter().copied().find(is_same).unwrap_or_else(|| {
            let op = Op { kind, inputs: inputs.into(), to: self.registers.len() as Register, under: 0 };
            self.registers.resize(self.registers.len() + outputs, Term::NIL);
            self.nodes.push(Node { op, children: vec![] });
            let child = self.nodes.len() - 1;
            self.nodes[*at].children.push(child);
            child
        });
        *at = child;
        self.nodes[child].op.to
    }

    /// Appends the ops under `root` in pre-order.
    pub(super) fn flatten(&self, root: usize, ops: &mut Vec<Op>) {
        for &child in &self.nodes[root].children {
            let at = ops.len();
            ops.push(self.nodes[child].op.clone());
            crate::term::deep(|| self.flatten(child, ops));
            ops[at].under = (ops.len() - at - 1) as u32;
        }
    }
}
