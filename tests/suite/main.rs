//! All integration tests, in one binary so that the proofs are compiled once.

#[macro_use]
mod support;

mod command;
mod eigenbasis;
mod products;
mod scalars;
mod shared;
