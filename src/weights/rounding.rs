//! How far rounding may have moved a sum.

/// The greatest error of a figure, as a share of it.
pub(super) const TOLERANCE: f64 = 1e-6;

/// The errors of weights and of sums, each as a share of the value.
pub(super) struct Errors {
    pub(super) by_label: Vec<f64>,
    pub(super) by_node: Vec<f64>,
    /// The greatest that a derivative takes on in a cycle, and a node there.
    pub(super) of_derivatives: (f64, u32),
}

impl Errors {
    pub(super) fn note_derivatives(&mut self, error: f64, node: u32) {
        if error > self.of_derivatives.0 {
            self.of_derivatives = (error, node);
        }
    }
}
