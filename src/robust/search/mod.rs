//! Where to cut, where to look for a failing member, and when to stop. **A referee can skip all of
//! this**: it can only hand on proofs and witnesses that the files beside it have made.

mod blame;
mod bracket;
mod budget;
mod climb;
mod driver;
mod ends;
mod guide;
mod isolated;
mod map;
mod margin;
mod model;
mod reach;
mod singular;
mod spread;
mod undecided;

pub(super) use budget::Budget;
pub(super) use driver::Search;
pub(super) use ends::End;
#[cfg(test)]
pub(super) use guide::{tilt_for, weights_for};

pub(super) use margin::{Found, LARGEST_FACTOR};
