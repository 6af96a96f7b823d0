//! Narrower enclosures of eigenpairs that are already proved, at two products a pair.
//!
//! **Theorem 23.** Let every member A + Δ have an eigenpair (λ̄ + μ, x̄ + δ) with δₚ = 0, |δ| ≤ r and
//! |μ| ≤ s. Let h be δ with μ at p, and J be A − λ̄ I with column p replaced by −x̄. Then for any R,
//!
//! ```text
//! |h + R (A x̄ − λ̄ x̄)| ≤ |R| (rad A (|x̄| + r) + s r) + |I − R J| |h|.
//! ```
//!
//! That is the step of Rump's method, without the need to contract.

use num_complex::Complex;
use num_traits::{One, Zero};

use super::problem::Problem;
use crate::approximate::{Jacobians, solvers};
use crate::eigen::certificate::{Findings, Partition, Region};
use crate::matrix::{Basis, Context, Discs, Matrix, Points, total};
use crate::scalar::{Ball, Bound, Float, modulus_up};

/// Three roundings to 53 bits or more lose less than 2 to this power of the sizes of their terms.
const ROUNDING_BITS: i64 = -49;
/// The bound is applied to itself at most this often, while that gains this factor.
const STEPS: usize = 12;
const WORTHWHILE_GAIN: f64 = 1.01;
/// R is poor if |I − R J| adds more than 2 to this power of a radius.
const POOR_BITS: i64 = -5;

/// One proved pair, whose vector has the exact component 1 at `pivot`.
struct Pair<'a, F: Float> {
    value: &'a Ball<F>,
    vector: &'a [Ball<F>],
    pivot: usize,
}

/// What all pairs of a problem share.
struct Sharpening<'a, F: Float> {
    a: &'a Discs<F>,
    sizes: Matrix<F::Bound>,
    context: &'a Context<F>,
}

fn plus<B: Bound>(a: &[B], b: &[B], factor: B) -> Vec<B> {
    a.iter().zip(b).map(|(a, b)| a.add_up(b.mul_up(factor))).collect()
}

impl<F: Float> Sharpening<'_, F> {
    /// At least |I − R (A − λ̄ I)| r, as a vector and a second one that |R| must multiply.
    fn defect(
        &self,
        inverse: &Points<F>,
        value: &Complex<F>,
        radii: &[F::Bound],
    ) -> [Vec<F::Bound>; 2] {
        let (product, gamma) = self.context.product_up_to(inverse, &self.a.centre);
        let (order, rounding) = (radii.len(), F::Bound::ONE.scale_up(ROUNDING_BITS));
        let (zeros, mut sums) = (vec![F::zero(); order], vec![F::Bound::ZERO; order]);
        let mut sizes = sums.clone();
        for (k, &radius) in radii.iter().enumerate().filter(|indexed| *indexed.1 != Bound::ZERO) {
            let [[p, q], [x, y]] = [&product.centre, inverse].map(|points| {
                [points.re.column(k), points.im.as_ref().map_or(&zeros[..], |im| im.column(k))]
            });
            let size = |p: &F, q: &F, x: &F, y: &F, identity: F| {
                let re = (p.clone() - identity)
                    - (value.re.clone() * x.clone() - value.im.clone() * y.clone());
                let im = q.clone() - (value.re.clone() * y.clone() + value.im.clone() * x.clone());
                re.abs_up().add_up(im.abs_up())
            };
            for ((((slot, p), q), x), y) in sizes.iter_mut().zip(p).zip(q).zip(x).zip(y) {
                *slot = size(p, q, x, y, F::zero());
            }
            sizes[k] = size(&p[k], &q[k], &x[k], &y[k], F::one());
            for (sum, size) in sums.iter_mut().zip(&sizes) {
                *sum = sum.add_up(size.mul_up(radius));
            }
        }
        // Each operand of those differences is at most their result plus 2 |λ̄| |R|, or underflows.
        let underflow = total(radii).mul_up(F::from_bound(Bound::TINY).abs_up().scale_up(4));
        let mut sums = plus(&sums, &sums, rounding)
            .into_iter()
            .map(|sum| sum.add_up(underflow))
            .collect::<Vec<_>>();
        if let Some(absolute) = &product.radius {
            sums = plus(&sums, &absolute.apply_up(radii), Bound::ONE);
        }
        let of_shift = Vec::from_iter(
            radii.iter().map(|radius| radius.mul_up(modulus_up(value)).mul_up(rounding)),
        );
        [sums, plus(&of_shift, &self.sizes.apply_up(radii), gamma)]
    }

    /// The region of the theorem, unless R is poor. `residual` encloses A x̄ − λ̄ x̄.
    fn sharpen(
        &self,
        pair: &Pair<'_, F>,
        residual: &[Ball<F>],
        inverse: &Points<F>,
    ) -> Option<Region<F>> {
        let (Pair { value, vector, pivot }, order) = (pair, residual.len());
        let (mut radii, mut spread) =
            (Vec::from_iter(vector.iter().map(Ball::radius)), value.radius());
        let both = Points::from_fn(order, 2, |i, j| [vector, residual][j][i].centre().clone());
        let (sizes, (images, gamma)) =
            (both.magnitudes(self.context.threads), self.context.product_up_to(inverse, &both));
        let [defect, through] = self.defect(inverse, value.centre(), &radii);
        // Column p of I − R J is eₚ + R x̄.
        let own_column = |i: usize| {
            (images.get(i, 0) + if i == *pivot { Ball::one() } else { Ball::zero() }).magnitude()
        };
        let defect = plus(&defect, &Vec::from_iter((0..order).map(own_column)), spread);
        let through =
            plus(&plus(&through, sizes.column(0), gamma.mul_up(spread)), sizes.column(1), gamma);
        let through =
            plus(&through, &Vec::from_iter(residual.iter().map(Ball::radius)), Bound::ONE);

        let (gain, mut offsets) = (inverse.magnitudes(self.context.threads), Vec::new());
        for _ in 0..STEPS {
            let width =
                self.a.radius.as_ref()?.apply_up(&plus(sizes.column(0), &radii, Bound::ONE));
            let distance = plus(
                &defect,
                &gain.apply_up(&plus(&plus(&through, &width, Bound::ONE), &radii, spread)),
                Bound::ONE,
            );
            offsets = Vec::from_iter(
                distance.iter().enumerate().map(|(i, reach)| -images.get(i, 1).inflate(*reach)),
            );
            let before = total(&radii);
            for (radius, offset) in radii.iter_mut().zip(&offsets) {
                *radius = radius.smaller(offset.magnitude());
            }
            spread = spread.smaller(offsets[*pivot].magnitude());
            if total(&radii).mul_up(Bound::new(WORTHWHILE_GAIN)) >= before {
                break;
            }
        }
        let is_good = |(i, amount): (usize, &F::Bound)| {
            let last_digit = self.context.unit().mul_up(if i == *pivot {
                modulus_up(value.centre())
            } else {
                sizes[(i, 0)]
            });
            // No test can see a claim change with this threshold, which only turns down a poor R.
            *amount
                <= offsets[i].radius().larger(last_digit).scale_up(POOR_BITS).add_up(Bound::TINY)
        };
        let is_usable = defect.iter().enumerate().all(is_good)
            && offsets.iter().all(|offset| offset.radius().is_finite());
        if !is_usable {
            return None;
        }
        // What was proved real stays so.
        let moved = |old: &Ball<F>, i: usize| {
            let new = Ball::at(old.centre().clone()) + offsets[i].clone();
            if old.is_segment() { new.real_part() } else { new }
        };
        let basis =
            Matrix::from_fn(
                order,
                1,
                |i, _| if i == *pivot { Ball::one() } else { moved(&vector[i], i) },
            );
        Some(Region { basis: Some(basis), ..Region::new(vec![moved(value, *pivot)], 1) })
    }
}

/// The pairs to sharpen, the column of each, and a basis of their centres. A real problem needs only
/// one of two conjugate pairs.
type Selection<'a, F> = (Vec<(Pair<'a, F>, usize)>, Basis<F>);

fn select<'a, F: Float>(
    findings: &'a Findings<F>,
    problem: &Problem<F>,
) -> Option<Selection<'a, F>> {
    let (mut pairs, mut values, order) = (Vec::new(), Vec::new(), problem.order());
    let mut x = Points::zeros(order, order, false);
    for region in findings.regions() {
        let ([value], vector) = (region.discs(), region.eigenvector()?) else { return None };
        let is_paired = problem.subject.real && !value.centre().im.is_zero();
        if is_paired && value.centre().im < F::zero() {
            continue;
        }
        let (column, pivot) =
            (values.len(), vector.iter().position(|entry| *entry == Ball::one())?);
        values.extend(
            [value.centre().clone(), value.centre().conj()]
                .into_iter()
                .take(1 + usize::from(is_paired)),
        );
        if values.len() > order {
            return None;
        }
        for (i, entry) in vector.iter().map(Ball::centre).enumerate() {
            x.set(
                i,
                column,
                if problem.subject.real { entry.re.clone().into() } else { entry.clone() },
            );
            if is_paired {
                x.set(i, column + 1, entry.im.clone().into());
            }
        }
        pairs.push((Pair { value, vector, pivot }, column));
    }
    Some((
        pairs,
        if problem.subject.real {
            Basis::real_block_form(x.re, values)
        } else {
            Basis::diagonal(x, values)
        }?,
    ))
}

/// New regions for isolated findings with their vectors, about a problem without B. `None` if the
/// eigenvectors are too ill-conditioned to give good inverses.
pub(crate) fn sharpen<F: Float>(
    findings: &Findings<F>,
    problem: &Problem<F>,
    context: &Context<F>,
) -> Option<Findings<F>> {
    if findings.subject != problem.subject || !findings.is_isolated() || problem.b.is_some() {
        return None;
    }
    let ((pairs, basis), order) = (select(findings, problem)?, problem.order());
    let x = Points::from_fn(order, pairs.len(), |i, k| pairs[k].0.vector[i].centre().clone());
    let values = pairs
        .iter()
        .enumerate()
        .map(|(k, pair)| vec![(k, pair.0.value.centre().clone())])
        .collect();
    let (residuals, jacobians) =
        (problem.residual(&x, &values, context), Jacobians::new(basis, solvers(), context)?);
    let inner = &context.sequential();
    let all = Sharpening {
        a: &problem.a,
        sizes: problem.a.centre.magnitudes(context.threads),
        context: inner,
    };
    let regions = context.threads.for_work(4 * order.pow(3) * pairs.len()).map(
        pairs.iter().enumerate(),
        |(k, (pair, column))| {
            context.observer.tell(crate::Stage::Pairs, Some((k, pairs.len())));
            all.sharpen(
                pair,
                &Vec::from_iter(residuals.column(k)),
                &jacobians.inverse(*column, pair.pivot, inner),
            )
        },
    );
    let mut regions: Vec<_> = regions.into_iter().collect::<Option<_>>()?;
    let is_paired = |(_, (pair, _)): &(usize, &(Pair<'_, F>, usize))| {
        problem.subject.real && !pair.value.centre().im.is_zero()
    };
    regions.extend(Vec::from_iter(
        pairs.iter().enumerate().filter(is_paired).map(|(k, _)| regions[k].conj()),
    ));
    if regions.len() != order {
        return None;
    }
    Some(Findings::of(&problem.subject, Partition::if_disjoint(regions)?))
}

#[test]
fn the_defect_has_both_parts_and_what_may_underflow() {
    let (context, scalar) = (&crate::tests::context(), |z| Points::from_fn(1, 1, |_, _| z));
    let a = &scalar(Complex::from(2.0)).into();
    let all = Sharpening { a, sizes: Matrix::from_column(vec![2.0]), context };
    let defect = |r| all.defect(&scalar(r), &Complex::one(), &[2.0])[0][0];
    assert!((1.5..1.501).contains(&defect(Complex::new(0.5, 0.25))));
    assert!((f64::MIN_POSITIVE..1e-300).contains(&defect(Complex::one())));
}
