//! The ops that have at most one result for each lane.

use crate::engine::batch::{Across, Cell, Column, KeyId, Lane, Selection, across};
use crate::engine::chart::NONE;
use crate::engine::limits::Flow;
use crate::engine::machine::Machine;
use crate::engine::unifier::arithmetic::{Fault, compare, compute};
use crate::plan::{Op, OpKind, PlaceId};
use crate::term::Store;

/// Returns the lanes that have a result.
#[inline(never)]
pub(super) fn test<'l>(
    machine: &mut Machine<'_>,
    op: &Op,
    registers: &mut [Column],
    lanes: &'l [Lane],
    selection: &'l mut Selection,
) -> Flow<&'l [Lane]> {
    let (above, outputs) = registers.split_at_mut(op.to as usize);
    let (above, outputs) = (&*above, &mut outputs[..op.outputs as usize]);
    let (input, each) =
        (|at: usize| &above[op.inputs[at] as usize], || lanes.iter().map(|&lane| usize::from(lane)));
    Ok(match op.kind {
        OpKind::Unpack { functor } => match (input(0), outputs) {
            (terms, [first]) => selection.fill(lanes, |lane| {
                machine
                    .store
                    .unpack(terms[lane].term(), functor, 1)
                    .map(|args| first[lane] = args[0].into())
                    .is_some()
            }),
            (terms, [first, second]) => selection.fill(lanes, |lane| {
                machine
                    .store
                    .unpack(terms[lane].term(), functor, 2)
                    .map(|args| (first[lane], second[lane]) = (args[0].into(), args[1].into()))
                    .is_some()
            }),
            (terms, outputs) => selection.fill(lanes, |lane| {
                let args = machine.store.unpack(terms[lane].term(), functor, outputs.len());
                args.map(|args| {
                    outputs.iter_mut().zip(args).for_each(|(column, &arg)| column[lane] = arg.into())
                })
                .is_some()
            }),
        },
        OpKind::Atomic => {
            let terms = input(0);
            selection.fill(lanes, |lane| terms[lane].term().is_atomic())
        }
        OpKind::Same | OpKind::Differ => {
            let (a, b, wanted) = (input(0), input(1), op.kind == OpKind::Same);
            selection.fill(lanes, |lane| (a[lane] == b[lane]) == wanted)
        }
        OpKind::Build { functor } => {
            let built = &mut outputs[0];
            across!(above, &op.inputs, [1 2 3], |args| each().for_each(|lane| built[lane] = machine.store.compound(functor, args.row(lane)).into()));
            machine.check_size(
                each().map(|lane| machine.store.size(built[lane].term())).max().unwrap_or(0).into(),
            )?;
            lanes
        }
        OpKind::Compute(operator, place) => arithmetic(machine, place, lanes, selection, |store, lane| {
            outputs[0][lane] = compute(store, operator, input(0)[lane].term(), input(1)[lane].term())?.into();
            Ok(true)
        })?,
        OpKind::Compare(comparison, place) => arithmetic(machine, place, lanes, selection, |store, lane| {
            compare(store, comparison, input(0)[lane].term(), input(1)[lane].term())
        })?,
        OpKind::FindKey { keys, shared } => {
            let (keys, found) = (&machine.chart.part(shared).keys[keys], &mut outputs[0]);
            across!(above, &op.inputs, [1 2 3], |key| selection.fill(lanes, |lane| {
                keys.find(key.row(lane)).map(|number| found[lane] = Cell(number.0)).is_some()
            }))
        }
        OpKind::AddKey { keys } => {
            let (keys, found) = (&mut machine.chart.own.keys[keys], &mut outputs[0]);
            across!(above, &op.inputs, [1 2 3], |key| {
                let missed = selection.fill(lanes, |lane| {
                    found[lane] = Cell(keys.glance(key.row(lane)));
                    found[lane].0 == NONE
                });
                for lane in missed.iter().map(|&lane| usize::from(lane)) {
                    found[lane] = Cell(keys.insert(key.row(lane)).0.0);
                }
            });
            lanes
        }
        OpKind::Once { index } => {
            let (index, keys) = (&mut machine.chart.own.indexes[index], input(0));
            selection.fill(lanes, |lane| index.mark(keys[lane].key()))
        }
        OpKind::Absent { keys, index, shared } => {
            let (keys, index) =
                (&machine.chart.part(shared).keys[keys], &machine.chart.part(shared).indexes[index]);
            across!(above, &op.inputs, [1 2], |key| selection.fill(lanes, |lane| keys.find(key.row(lane)).is_none_or(|key| index.first(KeyId(key.0)) == NONE)))
        }
        OpKind::Attempt => {
            machine.ledger.tallies[op.owner].attempts += lanes.len() as u64;
            lanes
        }
        _ => &[],
    })
}

/// A fault is an error if there is a place to blame, and else just fails its lane.
#[inline(always)]
fn arithmetic<'l>(
    machine: &mut Machine<'_>,
    place: Option<PlaceId>,
    lanes: &[Lane],
    selection: &'l mut Selection,
    mut holds: impl FnMut(&mut Store, usize) -> Result<bool, Fault>,
) -> Flow<&'l [Lane]> {
    let mut first = None;
    let passed = selection.fill(lanes, |lane| {
        holds(&mut machine.store, lane).unwrap_or_else(|fault| {
            first.get_or_insert(fault);
            false
        })
    });
    match first.zip(place) {
        Some((fault, place)) => Err(machine.raise(fault, &machine.plan.places[place])),
        None => Ok(passed),
    }
}
