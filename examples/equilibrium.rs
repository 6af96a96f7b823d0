//! Embedding: an equilibrium of the Lorenz system for an interval of ρ, and its stability.

use radiipol::solve::{Arithmetic, System, ZeroSolver};
use radiipol::{Ball, Failure, Field, Verdict};

struct Lorenz;

impl System for Lorenz {
    fn value<T: Arithmetic>(&self, u: &[T], parameters: &[T]) -> Vec<T> {
        let [x, y, z] = [0, 1, 2].map(|i| move || u[i].clone());
        let [sigma, rho, beta] = [0, 1, 2].map(|i| parameters[i].clone());
        vec![sigma * (y() - x()), x() * (rho - z()) - y(), x() * y() - beta * z()]
    }
}

fn main() -> Result<(), Failure> {
    // The equilibrium loses its stability at ρ = 470/19 ≈ 24.74.
    for (rho, stable) in [("[20.88, 20.89]", Verdict::Yes), ("[27.99, 28.01]", Verdict::No)] {
        let parameters: [Ball; 3] = ["10".parse()?, rho.parse()?, "8/3".parse()?];
        let proof = ZeroSolver::new(Field::Real).prove(
            &Lorenz,
            &[8.0, 8.0, 24.0].map(Ball::exact),
            &parameters,
        )?;
        let u = proof.enclosure();
        println!(
            "For every ρ in {rho}, there is one equilibrium in ({}, {}, {}).",
            u[0], u[1], u[2]
        );

        let spectrum = radiipol::eig(&Lorenz.jacobian(u, &parameters))?;
        println!("{spectrum}\n");
        assert_eq!(spectrum.hurwitz(), stable);
    }
    Ok(())
}
