//! The names of the choices, which all front ends share.

use std::fmt::Display;
use std::str::FromStr;

use super::algebra::Norm;
use super::request::{Backend, Requirement};
use crate::io::Decimal;
use crate::{Error, Method, Property};

fn choose<T: Copy>(given: &str, choices: &[(impl Display, T)]) -> Result<T, Error> {
    let names = Vec::from_iter(choices.iter().map(|(name, _)| name.to_string()));
    match names.iter().position(|name| name == given) {
        Some(index) => Ok(choices[index].1),
        None => Err(Error::value(format!("{given:?} is none of {}", names.join(", ")))),
    }
}

/// Reads `ball`, `interval` or `inari`.
impl FromStr for Backend {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        choose(name, &[("ball", Self::Ball), ("interval", Self::Interval), ("inari", Self::Inari)])
    }
}

/// Reads `point` or `comma`.
impl FromStr for Decimal {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        choose(name, &[("point", Self::Point), ("comma", Self::Comma)])
    }
}

/// Reads the name that it prints.
impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let all = [Self::Auto, Self::Radii, Self::Rump, Self::Krawczyk];
        choose(name, &all.map(|method| (method, method)))
    }
}

/// Reads `1`, `2`, `inf` or `fro`.
impl FromStr for Norm {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let all =
            [("1", Self::One), ("2", Self::Two), ("inf", Self::Infinity), ("fro", Self::Frobenius)];
        choose(name, &all)
    }
}

/// Reads `hurwitz`, `schur`, `invertible`, `positive-definite` or `imaginary`.
impl FromStr for Property {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let all =
            [Self::Hurwitz, Self::Schur, Self::Invertible, Self::PositiveDefinite, Self::Imaginary];
        choose(name, &all.map(|property| (Requirement::Has(property), property)))
    }
}

/// Reads `simple`, `diagonalizable`, `invertible`, `hurwitz` or `schur`: the verdicts of a report.
impl FromStr for Requirement {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let properties = [Property::Invertible, Property::Hurwitz, Property::Schur].map(Self::Has);
        let all = [Self::Simple, Self::Diagonalizable].into_iter().chain(properties);
        choose(name, &Vec::from_iter(all.map(|requirement| (requirement, requirement))))
    }
}
