//! faer's inverse, for any of its number types.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::lu::partial_pivoting::{factor, inverse};
use faer::traits::ComplexField;
use faer::{Mat, MatMut, Par};

pub(super) fn invert<T: ComplexField>(mut lu: Mat<T>, output: MatMut<'_, T>, par: Par) {
    let order = lu.nrows();
    let (mut forward, mut backward) = (vec![0usize; order], vec![0usize; order]);
    let scratch = factor::lu_in_place_scratch::<usize, T>(order, order, par, Default::default());
    let mut buffer = MemBuffer::new(scratch.or(inverse::inverse_scratch::<usize, T>(order, par)));
    let stack = MemStack::new(&mut buffer);
    let (_, rows) = factor::lu_in_place(
        lu.as_mut(),
        &mut forward,
        &mut backward,
        par,
        stack,
        Default::default(),
    );
    inverse::inverse(output, lu.as_ref(), lu.as_ref(), rows, par, stack);
}
