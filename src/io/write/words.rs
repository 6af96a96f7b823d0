//! Phrases that several texts share.

pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Says that so many eigenvalues are proved to be 0, or else that so many are `near` it.
pub(super) fn at_zero(zeros: usize, near: usize) -> String {
    match (zeros == near, near) {
        (true, 1) => "One eigenvalue is exactly 0".into(),
        (true, _) => format!("{near} eigenvalues are exactly 0"),
        (false, 1) => "One eigenvalue seems to be 0 but for rounding".into(),
        (false, _) => format!("{near} eigenvalues seem to be 0 but for rounding"),
    }
}
