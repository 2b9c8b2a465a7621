//! The instruction set for rules over ground rows, and the tree in which their plans share prefixes.
//!
//! Ops work on batches: a register holds one term for each row of the batch.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::lang::{Arithmetic, Comparison, MAX_ARITY};
use crate::plan::ids::{CallId, IndexId, KeyTableId, PlaceId, RoutineId, VariantId, ids};
use crate::term::{Term, deep};

pub(crate) type Register = u32;

/// The triggering rows are in the registers from 0, and their numbers are in this one. The
/// constants follow it.
pub(crate) const ROW_REGISTER: Register = MAX_ARITY as Register + 1;

/// Which rows of the trigger's own relation a lookup may take. Each pair of rows is then joined
/// once, when the later one is the trigger.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Horizon {
    All,
    BeforeTrigger,
    UpToTrigger,
}

/// An op is a test, a computation or a loop. Where it succeeds, the ops under it run.
/// `shared` says that a table is in the grammar's database, not the sentence's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OpKind {
    /// Checks a compound's functor and gives its arguments.
    Unpack {
        functor: Term,
    },
    Same,
    Differ,
    Atomic,
    Build {
        functor: Term,
    },
    /// These two name the place to blame for a fault. Without one, a faulty lane just fails.
    Compute(Arithmetic, Option<PlaceId>),
    Compare(Comparison, Option<PlaceId>),
    /// Gives the number of a key. Indexes share key tables, so one search serves several.
    FindKey {
        keys: KeyTableId,
        shared: bool,
    },
    AddKey {
        keys: KeyTableId,
    },
    /// Files its other inputs, a row number and a payload, under the first.
    Insert {
        index: IndexId,
    },
    /// Succeeds the first time that it is given a key.
    Once {
        index: IndexId,
    },
    /// Loops over what is filed under a key. With a horizon, the second input is the trigger's number.
    Lookup {
        index: IndexId,
        shared: bool,
        horizon: Horizon,
        first_only: bool,
    },
    Absent {
        keys: KeyTableId,
        index: IndexId,
        shared: bool,
    },
    /// Loops over the remembered answers of a goal that the unifier solves.
    Call {
        call: CallId,
    },
    /// Takes the conclusion, then the name if it varies, then the premises' row numbers.
    Emit,
    /// Hands the triggering rows to a rule that needs the unifier.
    General {
        routine: RoutineId,
    },
    /// Counts attempts; only there when profiling.
    Attempt,
}

#[derive(Clone, Debug)]
pub(crate) struct Op {
    pub(crate) kind: OpKind,
    /// The variant that its work is charged to: of those that share it, the first.
    pub(crate) owner: VariantId,
    pub(crate) inputs: Box<[Register]>,
    /// The outputs go to the registers from here, which lie above all the inputs.
    pub(crate) to: Register,
    pub(crate) outputs: u32,
    /// A loop makes a new batch. What the ops under it need from the old one is copied after the outputs.
    pub(crate) carried: Box<[Register]>,
    /// How many of the following ops are under this one.
    pub(crate) under: u32,
}

ids!(NodeId);

struct Node {
    op: Op,
    children: Vec<NodeId>,
}

/// A forest of ops under construction. Until it is flattened, each value has a register of its own.
#[derive(Default)]
pub(super) struct OpTree {
    nodes: Vec<Node>,
    values: Register,
    pub(super) constants: Vec<Term>,
    constant_numbers: FxHashMap<Term, Register>,
    /// How many registers the flattened ops use.
    pub(super) registers: Register,
}

const FIRST_VALUE: Register = 1 << 31;

fn is_constant(register: Register) -> bool {
    (ROW_REGISTER + 1..FIRST_VALUE).contains(&register)
}

impl OpTree {
    fn add(&mut self, kind: OpKind, owner: VariantId, inputs: &[Register], outputs: u32) -> NodeId {
        let op = Op {
            kind,
            owner,
            inputs: inputs.into(),
            to: FIRST_VALUE + self.values,
            outputs,
            carried: Box::new([]),
            under: 0,
        };
        self.values += outputs;
        self.nodes.push(Node { op, children: vec![] });
        NodeId::new(self.nodes.len() - 1)
    }

    pub(super) fn root(&mut self) -> NodeId {
        self.add(OpKind::Same, VariantId::default(), &[], 0)
    }

    pub(super) fn constant(&mut self, term: Term) -> Register {
        *self.constant_numbers.entry(term).or_insert_with(|| {
            self.constants.push(term);
            ROW_REGISTER + self.constants.len() as Register
        })
    }

    /// Moves `at` down to this op, adding it unless it is there. Returns its first output.
    pub(super) fn descend(
        &mut self,
        at: &mut NodeId,
        kind: OpKind,
        owner: VariantId,
        inputs: &[Register],
        outputs: usize,
    ) -> Register {
        let is_same = |&child: &NodeId| {
            let op = &self.nodes[child].op;
            let is_own = matches!(kind, OpKind::Emit | OpKind::Attempt);
            (op.owner == owner || !is_own)
                && op.kind == kind
                && *op.inputs == *inputs
                && op.outputs == outputs as u32
        };
        let child = self.nodes[*at].children.iter().copied().find(is_same).unwrap_or_else(|| {
            let child = self.add(kind, owner, inputs, outputs as u32);
            self.nodes[*at].children.push(child);
            child
        });
        *at = child;
        self.nodes[child].op.to
    }

    /// Appends the ops under `root` in pre-order. Registers are given out as a stack, so siblings reuse them.
    pub(super) fn flatten(&mut self, root: NodeId, ops: &mut Vec<Op>) {
        let free = ROW_REGISTER + 1 + self.constants.len() as Register;
        self.registers = self.registers.max(free);
        self.flatten_under(root, free, &mut FxHashMap::default(), ops);
    }

    fn flatten_under(
        &mut self,
        node: NodeId,
        free: Register,
        places: &mut FxHashMap<Register, Register>,
        ops: &mut Vec<Op>,
    ) {
        for child in self.nodes[node].children.clone() {
            let op = self.nodes[child].op.clone();
            let is_loop = matches!(op.kind, OpKind::Lookup { .. } | OpKind::Call { .. });
            let carried = if is_loop { self.needed_from_above(child) } else { vec![] };
            let place = |value: &Register| places.get(value).copied().unwrap_or(*value);
            let at = ops.len();
            ops.push(Op {
                inputs: op.inputs.iter().map(place).collect(),
                carried: carried.iter().map(place).collect(),
                to: free,
                ..op
            });
            let moved: Vec<_> = (op.to..op.to + op.outputs).chain(carried).collect();
            let before: Vec<_> = moved
                .iter()
                .zip(free..)
                .map(|(&value, place)| (value, places.insert(value, place)))
                .collect();
            let free = free + moved.len() as Register;
            self.registers = self.registers.max(free);
            deep(|| self.flatten_under(child, free, places, ops));
            places.extend(before.into_iter().map(|(value, place)| (value, place.unwrap_or(value))));
            ops[at].under = (ops.len() - at - 1) as u32;
        }
    }

    /// The values that ops under the node read, and that were computed before it.
    fn needed_from_above(&self, node: NodeId) -> Vec<Register> {
        let (mut todo, mut needed) = (self.nodes[node].children.clone(), BTreeSet::new());
        while let Some(under) = todo.pop() {
            let inputs = self.nodes[under].op.inputs.iter().copied();
            needed.extend(inputs.filter(|&value| value < self.nodes[node].op.to && !is_constant(value)));
            todo.extend(&self.nodes[under].children);
        }
        needed.into_iter().collect()
    }
}
