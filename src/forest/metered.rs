//! Numerical work within a machine's limits.

use crate::engine::{Flow, Halt, Limit, Machine};
use crate::weights::{Failure, Meter, NoSum};

/// A result, or else a node at which there is no sum, and why.
pub(crate) type IfSummed<R> = Result<R, (u32, NoSum)>;

/// Runs numerical work within the machine's limits.
pub(crate) fn metered<R>(
    machine: &mut Machine<'_>,
    work: impl FnOnce(Meter<'_>) -> Result<R, Failure>,
) -> Flow<IfSummed<R>> {
    let (mut flow, mut held) = (Ok(()), 0);
    let result = work(&mut |steps, bytes| {
        // A step of elimination is much cheaper than one of a join.
        machine.bindings.steps += steps as u64 / 16;
        flow = machine.hold(bytes.saturating_sub(held));
        held = held.max(bytes);
        flow.is_ok()
    });
    match result {
        Ok(result) => Ok(Ok(result)),
        Err(Failure::At(node, fault)) => Ok(Err((node, fault))),
        Err(Failure::Stopped) => flow.and(Err(Halt::Limit(Limit::Steps))),
    }
}
