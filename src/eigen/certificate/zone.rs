//! Parts of the plane in which eigenvalues are counted.

use num_complex::Complex;
use num_traits::One;

use super::spectrum::Spectrum;
use crate::Error;
use crate::scalar::{Ball, Bound, Float, RigorousScalar};

/// An open disc or half-plane, given by these very doubles.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Zone(pub(crate) Shape);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    Disc {
        centre: Complex<f64>,
        radius: f64,
    },
    /// Re(u z) < `limit`, for u = (−i)^`turns`.
    HalfPlane {
        turns: u8,
        limit: f64,
    },
}

/// (−i)^`turns`, exactly.
pub(crate) fn turned_unit<F: Float>(turns: u8) -> Complex<F> {
    (0..turns).fold(Complex::one(), |u, _| Complex::new(u.im, -u.re))
}

impl Zone {
    /// The points nearer than `radius` to `centre`.
    pub fn disc(centre: impl Into<Complex<f64>>, radius: f64) -> Self {
        Self(Shape::Disc { centre: centre.into(), radius })
    }

    /// The points whose real part is below `x`.
    pub fn left_of(x: f64) -> Self {
        Self(Shape::HalfPlane { turns: 0, limit: x })
    }

    /// The points whose real part is above `x`.
    pub fn right_of(x: f64) -> Self {
        Self(Shape::HalfPlane { turns: 2, limit: -x })
    }

    /// The points whose imaginary part is below `y`.
    pub fn below(y: f64) -> Self {
        Self(Shape::HalfPlane { turns: 1, limit: y })
    }

    /// The points whose imaginary part is above `y`.
    pub fn above(y: f64) -> Self {
        Self(Shape::HalfPlane { turns: 3, limit: -y })
    }

    pub(crate) fn check(self) -> Result<(), Error> {
        let is_sound = match self.0 {
            Shape::Disc { centre, radius } => {
                centre.is_finite() && radius.is_finite() && radius > 0.0
            }
            Shape::HalfPlane { limit, .. } => limit.is_finite(),
        };
        if is_sound {
            Ok(())
        } else {
            Err(Error::value("a zone needs finite numbers, and a disc a positive radius"))
        }
    }

    /// Whether all members are inside, if they are all on one side of the boundary.
    fn holds<F: Float>(self, ball: &Ball<F>) -> Option<bool> {
        let exactly =
            |z: Complex<f64>| Ball::at(Complex::new(F::from_f64(z.re), F::from_f64(z.im)));
        let excess = match self.0 {
            Shape::Disc { centre, radius } => {
                crate::scalar::Arithmetic::abs(&(ball.clone() - exactly(centre)))
                    - exactly(radius.into())
            }
            Shape::HalfPlane { turns, limit } => {
                let across = if turns % 2 == 1 && ball.is_certainly_real() {
                    num_traits::zero()
                } else {
                    ball.clone()
                };
                (Ball::at(turned_unit(turns)) * across - exactly(limit.into())).real_part()
            }
        };
        excess.is_certainly_nonzero().then(|| excess.centre().re < F::zero())
    }
}

impl<F: Float> Spectrum<F> {
    /// The number of eigenvalues that every member has in the zone, if the regions show it and keep
    /// clear of the boundary. [`Matrix::count_eigenvalues`](crate::Matrix::count_eigenvalues) goes further.
    pub fn count_in(&self, zone: Zone) -> Option<usize> {
        zone.check().ok()?;
        let (mut inside, mut all) = (0, 0);
        for (discs, count) in self.shares() {
            let side = zone.holds(discs.first()?)?;
            if discs.iter().any(|disc| zone.holds(disc) != Some(side)) {
                return None;
            }
            (inside, all) = (inside + count * usize::from(side), all + count);
        }
        if let (Some(beyond), Shape::Disc { centre, radius }) =
            (self.findings.counted_beyond(), zone.0)
        {
            let reach = F::Bound::new(Ball::disc(centre, radius).magnitude());
            all += if reach < beyond.modulus() { beyond.count() } else { 0 };
        }
        (all == self.total()).then_some(inside)
    }
}
