//! Sums and extremes of long slices, in independent lanes that the compiler can vectorise.

const LANES: usize = 8;

/// Joins the images of the pairs (aᵢ, bᵢ) in some order, as far as both slices go. Joining `neutral`
/// must change nothing.
#[inline(always)]
pub(super) fn fold_pairs<T: Copy>(
    (a, b): (&[T], &[T]),
    neutral: T,
    map: impl Fn(T, T) -> T,
    join: impl Fn(T, T) -> T,
) -> T {
    let length = a.len().min(b.len());
    let (a, b) = (&a[..length], &b[..length]);
    let mut lanes = [neutral; LANES];
    let mut add = |a: &[T], b: &[T]| {
        for (lane, (a, b)) in lanes.iter_mut().zip(a.iter().zip(b)) {
            *lane = join(*lane, map(*a, *b));
        }
    };
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    a_blocks.iter().zip(b_blocks).for_each(|(a, b)| add(a, b));
    add(a_rest, b_rest);
    // A short slice leaves lanes neutral, and skipping those saves time.
    lanes.into_iter().take(length).fold(neutral, join)
}

/// Likewise for one slice.
#[inline(always)]
pub(super) fn fold<T: Copy>(
    values: &[T],
    neutral: T,
    map: impl Fn(T) -> T,
    join: impl Fn(T, T) -> T,
) -> T {
    fold_pairs((values, values), neutral, |value, _| map(value), join)
}
