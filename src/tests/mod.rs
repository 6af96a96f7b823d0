//! Tests that need the crate's insides: each error term, against exact arithmetic.
#![allow(dead_code, reason = "the oracles are shared with the integration tests")]

#[path = "../../tests/suite/support/exact.rs"]
pub mod exact;
#[path = "../../tests/suite/support/planted.rs"]
pub mod planted;
#[path = "../../tests/suite/support/random.rs"]
pub mod random;

mod contraction;
mod fused;
#[cfg(feature = "many-digits")]
mod many_digits;
mod products;
mod rounding;

use crate::matrix::Context;
use crate::{Ball, Precision};

pub fn context() -> Context<f64> {
    Context::new::<Ball>(&crate::Options::new().threads(1), Precision::BINARY64)
}

pub fn plain_context() -> Context<f64> {
    Context::new::<Ball>(
        &crate::Options::new().threads(1).plain_products(true),
        Precision::BINARY64,
    )
}
