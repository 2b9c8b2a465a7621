//! The searches: exhaustive, depth-first, committed, guided by the user, and steered by weights.

mod backtracks;
mod depth_first;
mod guided;
mod prefer;
mod steered;

use backtracks::Searched;
use depth_first::DepthFirst;
pub(crate) use guided::Guided;
pub(crate) use steered::{Steered, steer};

use super::evaluator::Evaluator;
use super::input::Input;
use super::limits::Flow;
use super::machine::Machine;
use crate::lang::Search;
use crate::plan::Stage;

/// Derives all that the search reaches from the input.
pub(crate) fn search<'a>(
    machine: &mut Machine<'a>,
    evaluator: &mut Evaluator<'a>,
    input: &Input<'_>,
    search: Search,
) -> Flow<Searched> {
    evaluator.load(machine, input)?;
    let (plan, mut searched) = (machine.plan, Searched::new(input.length()));
    for stratum in &plan.strata {
        match stratum.rank.0 {
            Stage::Grammar | Stage::Proof => {}
            // An earlier stratum was cut short, so its negation would be wrong.
            Stage::Chart if search != Search::All && machine.goal().is_some() => {}
            // Gates leave a search no choice of order.
            Stage::Chart if search != Search::All && stratum.gates.is_empty() => {
                let commits = search == Search::Commit && plan.is_transition_system;
                DepthFirst { machine, evaluator, stratum, commits, searched: &mut searched }.run()?;
            }
            _ => evaluator.close(machine, stratum)?,
        }
    }
    machine.charge(None);
    Ok(searched)
}
