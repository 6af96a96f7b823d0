//! What a backend computes in each mode, and that backends check each other.

use std::cell::Cell;
use std::ops::{Add, Div, Mul, Neg, Sub};

use radiipol::solve::{self, Arithmetic, System, ZeroSolver};
use radiipol::{
    Ball, Complex, Field, Interval, Matrix, Options, Products, RealInterval, Rectangle, Solver,
};

use crate::support::{Binary64, Random, matrix};

thread_local! {
    static PRODUCTS: Cell<usize> = const { Cell::new(0) };
}

/// Intervals that count their products. Unless they are `SOUND`, a product is a little too large.
#[derive(Clone, Copy, Debug)]
pub struct Watched<const SOUND: bool>(Interval);

impl<const SOUND: bool> RealInterval for Watched<SOUND> {
    type Float = f64;

    const NAME: &'static str = "watched";
    const FAST_PRODUCT: bool = true;

    fn from_bounds(lower: f64, upper: f64) -> Self {
        Self(Interval::from_bounds(lower, upper))
    }

    fn lower(&self) -> f64 {
        self.0.lower()
    }

    fn upper(&self) -> f64 {
        self.0.upper()
    }
}

macro_rules! pass_on {
    ($($name:ident $method:ident),*) => {$(
        impl<const SOUND: bool> $name for Watched<SOUND> {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    )*};
}

pass_on!(Add add, Sub sub, Div div);

impl<const SOUND: bool> Neg for Watched<SOUND> {
    type Output = Self;

    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl<const SOUND: bool> Mul for Watched<SOUND> {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        PRODUCTS.set(PRODUCTS.get() + 1);
        let fault = if SOUND { 1.0 } else { 1.0 + 1e-9 };
        Self(self.0 * other.0 * Interval::from_bounds(fault, fault))
    }
}

/// x = p, whose own evaluation multiplies nothing.
struct Shift;

impl System for Shift {
    fn value<T: Arithmetic>(&self, x: &[T], p: &[T]) -> Vec<T> {
        x.iter().zip(p).map(|(x, p)| x.clone() - p.clone()).collect()
    }
}

const ORDER: usize = 24;

/// For each entry point: one enclosure, the products that it names, and those that were counted.
fn every_entry_point<S: Binary64>(plain: bool) -> Vec<(Ball, Products, usize)> {
    let points = Random::new(3).matrix(ORDER, false);
    let points = Matrix::from_fn(ORDER, ORDER, |i, j| match (i, j) {
        (0, 0) => Complex::from(9.0),
        (_, 0) => Complex::from(0.0),
        _ => points[(i, j)],
    });
    let a = Matrix::<S>::from_points(&points).unwrap();
    let options = Options::new().plain_products(plain).threads(1);
    let solver = Solver::new().options(&options);
    let unit = Vec::from_iter((0..ORDER).map(|i| Complex::from(f64::from(i == 0))));
    let first_row = &Vec::from_iter((0..ORDER).map(|j| a[(0, j)].clone()));
    let entry_points: [&dyn Fn() -> (Ball, Products); 5] = [
        &|| solver.solve(&a).map(|ours| (ours.regions()[0].hull(), ours.products())).unwrap(),
        &|| {
            let ours = solver.prove_pair(&a, 9.0.into(), &unit).unwrap();
            (ours.eigenvalue(), ours.products())
        },
        &|| {
            let ours = solve::inverse_with(&a, &options).unwrap();
            (ours.matrix()[(1, 1)].to_ball(), ours.products())
        },
        &|| {
            let ours = solve::linear_with(&a, &a, &options).unwrap();
            (ours.matrix()[(1, 1)].to_ball(), ours.products())
        },
        &|| {
            let ours = ZeroSolver::new(Field::Real).options(&options);
            let ours = ours.prove(&Shift, first_row, first_row).unwrap();
            (ours.enclosure()[0], ours.products())
        },
    ];
    let run = |entry_point: &dyn Fn() -> (Ball, Products)| {
        PRODUCTS.set(0);
        let (enclosure, products) = entry_point();
        (enclosure, products, PRODUCTS.get())
    };
    entry_points.map(run).into()
}

#[test]
fn with_plain_products_the_cubic_work_goes_through_the_backend() {
    for (_, products, count) in every_entry_point::<Rectangle<Watched<true>>>(true) {
        assert!(products == Products::Plain && count >= ORDER.pow(3), "{count}");
    }
    for (_, products, count) in every_entry_point::<Rectangle<Watched<true>>>(false) {
        assert!(products == Products::Kernel && count < ORDER.pow(3) / 2, "{count}");
    }
}

#[test]
fn the_comparison_catches_an_unsound_backend() {
    let balls = every_entry_point::<Ball>(true);
    let disagreements = |other: Vec<(Ball, Products, usize)>| {
        balls.iter().zip(other).filter(|(a, b)| a.0.is_certainly_disjoint(&b.0)).count()
    };
    assert!(each_backend!(every_entry_point(true)).map(disagreements).iter().all(|n| *n == 0));
    assert_eq!(disagreements(every_entry_point::<Rectangle<Watched<true>>>(true)), 0);
    // The pair and the zero are enclosed around their exact guesses, which no fault can move.
    assert_eq!(disagreements(every_entry_point::<Rectangle<Watched<false>>>(true)), 3);
}

#[test]
fn a_product_of_wide_rectangles_is_as_tight_as_their_operators() {
    let unit = matrix::<Rectangle<Interval>>("[0,1]");
    assert_eq!(unit.product(&unit).unwrap(), unit);
    let flat = matrix::<Rectangle<Interval>>("[0,1]+2i").product(&matrix("3")).unwrap()[(0, 0)];
    assert!(flat.im().upper() - flat.im().lower() < 1e-14);

    let mut random = Random::new(4);
    let mut factor = || {
        let mut side = || {
            let (centre, radius) = (random.uniform(), [0.0, 1e-12, 0.1, 2.0][random.index(4)]);
            Interval::from_bounds(centre - radius, centre + radius)
        };
        Matrix::from_fn(2, 2, |_, _| Rectangle::new(side(), side()))
    };
    for _ in 0..200 {
        let (a, b) = (factor(), factor());
        let (ours, plain) = (a.product(&b).unwrap(), a.plain_product(&b).unwrap());
        for (x, y) in ours.as_slice().iter().zip(plain.as_slice()) {
            for (x, y) in [(x.re(), y.re()), (x.im(), y.im())] {
                assert!((x.lower() - y.lower()).abs().max((x.upper() - y.upper()).abs()) < 1e-10);
            }
        }
    }
}

#[cfg(feature = "cli")]
#[test]
fn the_command_says_which_products_it_used() {
    use crate::support::process::eig;
    assert_eq!(eig("-", "--json", "1").report().products, Some(Products::Kernel));
    assert_eq!(eig("-", "--json --plain-products", "1").report().products, Some(Products::Plain));
}
