//! All integration tests, in one binary so that the proofs are compiled once.

#[macro_use]
mod support;

mod clusters;
mod command;
mod eigenbasis;
mod many_digits;
mod methods;
mod products;
mod reading;
mod scalars;
mod shared;
mod solving;
mod structured;
mod tightness;
mod writing;
