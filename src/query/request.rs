//! What is asked.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::eigen::{Escalation, Method, Property, Solver};
use crate::matrix::Options;
use crate::progress::{Observer, Progress};
use crate::robust::covering::jobs::Helpers;
use crate::robust::{Decider, Piece};
use crate::{Error, Precision};

/// The interval arithmetic.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// Complex balls, the only one with more than 53 bits.
    #[default]
    Ball,
    /// Rectangles of [`Interval`](crate::Interval)s.
    Interval,
    /// Rectangles of inari's intervals, where the build has them.
    Inari,
}

/// The working precision.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Bits {
    /// Doubles. For the eigenvalues of a small exact matrix, a few more bits if only those decide all.
    #[default]
    Default,
    /// Exactly this precision.
    Fixed(Precision),
    /// Doubles, and then more bits until all is decided or that stops helping. A range or a map takes more only
    /// after an error, as for input beyond doubles, and linear algebra refuses it.
    Auto,
}

/// What [`Request::eig`] can be required to prove of every member.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Requirement {
    /// All eigenvalues are simple.
    Simple,
    /// There is a basis of eigenvectors.
    Diagonalizable,
    /// The eigenvalues have this property. If the regions leave it open, the box is searched.
    Has(Property),
}

/// The name that the command and the reports use.
impl fmt::Display for Requirement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Simple => "simple",
            Self::Diagonalizable => "diagonalizable",
            Self::Has(Property::Invertible) => "invertible",
            Self::Has(Property::Hurwitz) => "hurwitz",
            Self::Has(Property::Schur) => "schur",
            Self::Has(Property::PositiveDefinite) => "positive-definite",
            Self::Has(Property::Imaginary) => "imaginary",
        })
    }
}

/// How to answer a question. Its methods are the questions, and each ignores the fields of the others.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// The interval arithmetic.
    pub backend: Backend,
    /// The working precision.
    pub precision: Bits,
    /// As in [`Options::plain_products`].
    pub plain_products: bool,
    /// The most threads to use; zero for all.
    pub threads: usize,

    /// For `eig`: the method of proof.
    pub method: Method,
    /// For `eig`: whether to enclose eigenvectors and invariant subspaces too.
    pub vectors: bool,
    /// For `eig`: what must be proved of every member.
    pub require: Vec<Requirement>,
    /// For `eig`: the limit of [`Bits::Auto`], by default 16,384 bits.
    pub max_precision: Option<Precision>,

    /// For a search: the most boxes to test, as in [`Decider::budget`].
    pub budget: Option<u64>,
    /// For a search: once this is set, it ends with what is proved by then.
    pub cancel: Option<Arc<AtomicBool>>,
    /// For `range`, `svd` and `map`: how closely each end is bounded, as in [`Decider::tolerance`].
    pub tolerance: Option<f64>,
    /// For `decide` and `map`: how many eigenvalues need not be stable, as in [`Decider::except`].
    pub except: usize,
    /// For `decide`: whether to bracket the margin too.
    pub margin: bool,
    /// For `decide`: the parameters whose ranges the margin leaves as they are.
    pub fixed: Vec<String>,
    /// For `decide`: the piece of the box to decide alone.
    pub piece: Option<Piece>,

    pub(super) observer: Observer,
    pub(super) helpers: Option<Arc<dyn Helpers>>,
}

impl Request {
    /// Calls `hook` as the work moves on, as [`Solver::on_progress`] does. A search calls it as it starts.
    pub fn on_progress(&mut self, hook: impl Fn(Progress) + Send + Sync + 'static) {
        self.observer = Observer(Some(Arc::new(hook)));
    }

    /// Lets `decide`, `range` and `map` lend their work to these helpers, once a search has proved long. The
    /// budget counts the work of all. The answer is as true as ever, but its digits may differ between runs.
    pub fn spread_over(&mut self, helpers: impl Helpers + 'static) {
        self.helpers = Some(Arc::new(helpers));
    }

    /// Checks the fields against each other and against this build, as each question does first.
    ///
    /// # Errors
    /// The backend or the precision is not available, a limit has no automatic precision to limit, or the
    /// tolerance is not positive.
    pub fn check(&self) -> Result<(), Error> {
        self.decider().check_tolerance()?;
        let has_many_digits = self.has_many_digits();
        let (cause, advice) = if self.max_precision.is_some() && self.precision != Bits::Auto {
            ("the precision is fixed", "{max_precision} applies only to {precision=auto}")
        } else if has_many_digits && self.backend != Backend::Ball {
            ("this backend has only 53 bits", "a higher {precision} needs {backend=ball}")
        } else if has_many_digits && cfg!(not(feature = "many-digits")) {
            ("this build has only 53 bits", "a higher {precision} needs the feature many-digits")
        } else if self.backend == Backend::Inari && cfg!(not(has_inari)) {
            let cause =
                "this build has no inari backend, which needs AArch64, or x86-64 with AVX and FMA";
            (
                cause,
                "build with RUSTFLAGS=\"-C target-feature=+avx,+fma\", or use {backend=interval}",
            )
        } else {
            return Ok(());
        };
        Err(Error::value(cause).advise(advice))
    }

    /// The options of its searches, for cutting the box or drawing it.
    pub fn decider(&self) -> Decider {
        let mut decider =
            Decider::new().options(&self.options()).observed_by(&self.observer).except(self.except);
        if let Some(boxes) = self.budget {
            decider = decider.budget(boxes);
        }
        if let Some(tolerance) = self.tolerance {
            decider = decider.tolerance(tolerance);
        }
        if let Some(flag) = &self.cancel {
            decider = decider.cancel_on(flag.clone());
        }
        decider
    }

    pub(super) fn has_many_digits(&self) -> bool {
        !matches!(self.precision, Bits::Default | Bits::Fixed(Precision::BINARY64))
    }

    pub(super) fn options(&self) -> Options {
        Options::new().plain_products(self.plain_products).threads(self.threads)
    }

    pub(super) fn solver(&self, hermitian: bool) -> Solver {
        let solver = Solver::new().options(&self.options()).observed_by(&self.observer);
        let solver = solver.method(self.method).hermitian(hermitian).vectors(self.vectors);
        if self.precision == Bits::Auto {
            solver.exact_work(Escalation::EXACT_WORK)
        } else {
            solver
        }
    }

    /// The required properties of the eigenvalues.
    pub(super) fn required_properties(&self) -> impl Iterator<Item = Property> {
        self.require.iter().filter_map(|requirement| match requirement {
            Requirement::Has(property) => Some(*property),
            Requirement::Simple | Requirement::Diagonalizable => None,
        })
    }
}
