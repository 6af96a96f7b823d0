//! All integration tests, in one binary so that the proofs are compiled once.

#[macro_use]
mod support;

mod algebra;
mod backends;
mod campaign;
mod clusters;
mod command;
mod containers;
mod deciding;
mod dialects;
mod edges;
mod eigenbasis;
mod elementary;
mod exactly;
mod identities;
mod ieee1788;
mod known_faults;
mod many_digits;
mod mapping;
mod methods;
mod models;
mod newton;
mod one_meaning;
mod parameters;
mod polynomials;
mod products;
mod querying;
mod reading;
mod released;
mod scalars;
mod searching;
mod shared;
mod showing;
mod solving;
mod sparsity;
mod spreading;
mod structured;
mod tightness;
mod writing;
