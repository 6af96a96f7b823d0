//! The Lorenz system with σ = 10 and β = 8/3: an equilibrium, its stability for a whole interval of
//! ρ, and the Hopf value 470/19 at which that ends.

use radiipol::robust::Outcome;
use radiipol::solve::{System, ZeroSolver};
use radiipol::{Arithmetic, Ball, Decider, Error, Failure, Family, Field, Property};

struct Lorenz;

impl System for Lorenz {
    fn value<T: Arithmetic>(&self, u: &[T], rho: &[T]) -> Vec<T> {
        let [x, y, z] = [0, 1, 2].map(|i| move || u[i].clone());
        let (sigma, beta) = (T::integer(10), T::ratio(8, 3));
        vec![sigma * (y() - x()), x() * (rho[0].clone() - z()) - y(), x() * y() - beta * z()]
    }
}

/// The non-zero equilibrium on one side, where `sign` is 1 or −1.
fn equilibrium<T: Arithmetic>(rho: &T, sign: i32) -> [T; 3] {
    let z = rho.clone() - T::integer(1);
    let x = T::integer(sign) * (T::ratio(8, 3) * z.clone()).sqrt();
    [x.clone(), x, z]
}

/// The Jacobians at that equilibrium, by automatic differentiation.
fn jacobians(rho: &str, sign: i32) -> Result<Family, Error> {
    Family::from_fn(&[format!("rho = {rho}")], |rho| {
        Ok(Lorenz.jacobian(&equilibrium(&rho[0], sign), rho))
    })
}

fn main() -> Result<(), Failure> {
    // Where no formula is known, an equilibrium is proved from a guess.
    let rho = [Ball::exact(28.0)];
    let proof =
        ZeroSolver::new(Field::Real).prove(&Lorenz, &[8.0, 8.0, 24.0].map(Ball::exact), &rho)?;
    let u = proof.enclosure();
    println!("At ρ = 28 there is an equilibrium in ({}, {}, {}).\n", u[0], u[1], u[2]);
    assert!(u.iter().zip(equilibrium(&rho[0], 1)).all(|(a, b)| !a.is_certainly_disjoint(&b)));

    for sign in [1, -1] {
        let decision = radiipol::decide(&jacobians("[1.001, 24.7]", sign)?, Property::Hurwitz)?;
        println!("For ρ in [1.001, 24.7] and x of sign {sign}. {decision}");
        assert_eq!(decision.outcome(), Outcome::Holds);
    }

    // The margin of 24 ± 1 is how far above 24 the first unstable ρ lies.
    let decision =
        Decider::new().margin(true).decide::<Ball>(&jacobians("24 ± 1", 1)?, Property::Hurwitz)?;
    println!("\nFor ρ in 24 ± 1. {decision}");
    if let Some((lower, Some(upper))) =
        decision.margin().map(|margin| (margin.lower(), margin.upper()))
    {
        let [lower, upper] = [lower, upper].map(|factor| Ball::exact(24.0) + Ball::exact(factor));
        println!("\nStability ends between {lower} and {upper}.");
        let hopf: Ball = Ball::ratio(470, 19);
        assert!(lower.upper() < hopf.lower() && hopf.upper() < upper.lower());
    }
    Ok(())
}
