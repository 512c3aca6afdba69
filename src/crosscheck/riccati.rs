//! The quadratic waiting cost as a problem of linear-quadratic control.
//!
//! The state is y = (x, ψ), and the control v is the service given, so y′ = Ay + Bv. A slot costs
//! yᵀQy + v², and the empty slot that ends a run costs yᵀHy.

use nalgebra::{Matrix2, RowVector2, Vector2};

use crate::model::{Affine, Model};

const A: Matrix2<f64> = Matrix2::new(1.0, 1.0, 0.0, 1.0);
const B: Vector2<f64> = Vector2::new(-1.0, 0.0);

/// The amount deferred in the k-stage problem for k = 0, 1, …, by the Riccati recursion. No bound is
/// put on the control.
pub(crate) fn rules(model: &Model<f64>) -> impl Iterator<Item = Affine<f64>> {
    let (p, psi, d) = model.p_psi_d();
    let (q, h) = (
        Matrix2::new(d, 0.0, 0.0, 0.0),
        Matrix2::new(1.0 + d, 0.0, 0.0, 0.0),
    );
    let mut later = h;
    std::iter::repeat_with(move || {
        let gain = B.transpose() * later * A / (1.0 + B.dot(&(later * B)));
        let closed = A - B * gain;
        let cost = q + gain.transpose() * gain + closed.transpose() * later * closed;
        later = p * cost + (1.0 - p) * h;
        Affine::new(closed[(0, 0)], closed[(0, 1)] * psi)
    })
}

/// The ranks of the observability matrix (C; CA), where Q = CᵀC, and of the controllability matrix
/// (B, AB). The state has two dimensions.
pub(crate) fn ranks(model: &Model<f64>) -> [usize; 2] {
    let c = RowVector2::new(model.waiting_cost().sqrt(), 0.0);
    [
        Matrix2::from_rows(&[c, c * A]),
        Matrix2::from_columns(&[B, A * B]),
    ]
    .map(|matrix| matrix.rank(1e-9 * matrix.amax()))
}
