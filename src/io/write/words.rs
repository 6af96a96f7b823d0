//! Phrases that several texts share.

pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Says that so many eigenvalues are proved to be 0, or else that so many are `near` it.
pub(super) fn at_zero(zeros: usize, near: usize) -> String {
    match (zeros == near, near) {
        (true, 1) => "One eigenvalue is exactly 0".into(),
        (true, _) => format!("{near} eigenvalues are exactly 0"),
        (false, _) => seem_to_be(near, 0),
    }
}

pub(super) fn seem_to_be(count: usize, value: u8) -> String {
    match count {
        1 => format!("One eigenvalue seems to be {value} but for rounding"),
        _ => format!("{count} eigenvalues seem to be {value} but for rounding"),
    }
}
