//! Bounds on the costs of any rules, which allow for rounding.
//!
//! The pending work is cut into cells (`mesh`). The policy's cost function is guessed as one parabola
//! on each cell (`guess`), and the guess's defect in the policy's own equation is enclosed (`defect`).
//! Adding up the defects along the worst and the best path through the cells bounds its error
//! (`paths`). The suprema follow from that (`gain`, `loss`). Where the bounds are too far apart, the
//! cells that are to blame are cut (`refine`), and all starts again (`rounds`).
//!
//! The bounds are true whatever `guess`, `settle` and `refine` do. Those only decide how close they are.

mod ball;
mod defect;
mod gain;
mod guess;
mod loss;
mod mesh;
mod meter;
mod orbit;
mod order;
mod paths;
mod range_max;
mod refine;
mod rounds;
mod settle;
mod terms;
mod witness;

pub(super) use loss::Optimal;
pub(super) use rounds::{Questions, Unknown, answer};
