//! The entry points and their options.

use num_complex::Complex;

use super::certificate::{Method, PairCertificate, Spectrum};
use super::strategy::{Escalation, Plan};
use super::theorem::counting::Transposed;
use super::theorem::dependence::{Dependence, SlopedMembers};
use super::theorem::pairs::{self, Guess, PairMethods};
use super::theorem::{Problem, exact, hermitian};
use crate::exact::{ExactMatrix, Facts, Rational, TooMuchWork, Written};
use crate::matrix::{Context, Discs, Field, Matrix, Options, check_memory};
use crate::progress::{Observer, Progress};
use crate::scalar::{Ball, Float, Precision, RigorousScalar, compiled};
use crate::{Error, Failure, memory};

/// Up to these orders, in doubles and with more bits, one Jacobian for each pair takes about a
/// quarter of a second in all.
const TIGHTEN_DOUBLES_UP_TO: usize = 128;
const TIGHTEN_MANY_DIGITS_UP_TO: usize = 16;

/// The work on a characteristic polynomial that nobody notices: about a hundredth of a second.
const SLIGHT_WORK: u64 = 10_000_000;

/// Encloses all eigenvalues and eigenvectors of every member of `a`, in O(n³).
///
/// The result is complete unless an enclosure overflows: its regions are disjoint, and every
/// member has exactly the stated number of eigenvalues in each. [`Solver`] has the options.
///
/// ```
/// use radiipol::{Ball, Matrix, Verdict};
///
/// let a = Matrix::<Ball>::from_decimals([["-2", "1 ± 0.01"], ["0.1", "-3"]])?;
/// let spectrum = radiipol::eig(&a)?;
/// assert!(spectrum.is_isolated());
/// assert_eq!(spectrum.hurwitz(), Verdict::Yes);
/// println!("{spectrum}");
/// # Ok::<(), radiipol::Error>(())
/// ```
///
/// # Errors
/// The matrix is not square, an entry is unbounded, the proof would not fit in memory, or the
/// thread's floating-point mode is unsound.
pub fn eig<S: RigorousScalar>(a: &Matrix<S>) -> Result<Spectrum<S::Float>, Error> {
    Solver::new().solve(a)
}

/// Proves the eigenpair near (`value`, `vector`) for every member of `a`, by the paper's method, in
/// O(n³). The approximation is used as it is, and its largest component is held fixed.
///
/// ```
/// use radiipol::{Ball, Complex, Matrix, eigen::prove_pair};
///
/// let a = Matrix::<Ball>::from_decimals([["0", "2"], ["1", "0"]])?;
/// let proof = prove_pair(&a, Complex::from(1.414), &[1.0, 0.707].map(Complex::from))?;
/// assert!(proof.radii().existence_radius() < 3e-4 && proof.radii().uniqueness_radius() > 0.5);
/// # Ok::<(), radiipol::Failure>(())
/// ```
///
/// # Errors
/// Bad input as for [`eig`], or if the approximation is not finite or has the wrong length.
/// Otherwise inconclusive, as it must be at a multiple eigenvalue.
pub fn prove_pair<S: RigorousScalar>(
    a: &Matrix<S>,
    value: Complex<S::Float>,
    vector: &[Complex<S::Float>],
) -> Result<PairCertificate<S::Float>, Failure> {
    Solver::new().prove_pair(a, value, vector)
}

/// An approximate eigenvalue and its eigenvector.
pub type Approximation<F = f64> = (Complex<F>, Vec<Complex<F>>);

fn guess<F: Float>(
    order: usize,
    value: &Complex<F>,
    vector: &[Complex<F>],
) -> Result<Guess<F>, Error> {
    if vector.len() != order || order == 0 {
        return Err(Error::shape(format!(
            "an eigenvector has length {}, and the order is {order}",
            vector.len()
        )));
    }
    if !vector.iter().chain([value]).all(|z| Ball::at(z.clone()).is_bounded()) {
        return Err(Error::value("an approximation is NaN or infinite"));
    }
    Ok(Guess::new(
        Matrix::from_column(vector.to_vec()),
        vec![vec![(0, value.clone())]],
        value.clone(),
    ))
}

/// The options of a proof.
///
/// ```
/// use radiipol::{Ball, Field, Matrix, Solver};
///
/// let a = Matrix::<Ball>::from_decimals([["1", "0"], ["0", "2"]])?.widen("0.2", Field::Real)?;
/// let spectrum = Solver::new().hermitian(true).vectors(false).solve(&a)?;
/// assert!(spectrum.ordered().is_some_and(|values| values[1].lower() > 1.7));
/// # Ok::<(), radiipol::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Solver {
    method: Method,
    hermitian: bool,
    vectors: bool,
    left_vectors: bool,
    options: Options,
    tighten_up_to: Option<usize>,
    exact_work: Option<u64>,
    observer: Observer,
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

type Prepared<F> = (Problem<F>, PairMethods<F>, Context<F>);

/// What a caller knows beyond the matrices.
enum Given<'a, F: Float> {
    Nothing,
    Guesses(&'a [Guess<F>]),
    Members(Box<SlopedMembers<'a, F>>),
    /// Likewise, where the hull of the members is not worth a proof of its own.
    OnlyMembers(Box<SlopedMembers<'a, F>>),
}

impl Solver {
    /// The defaults, as in [`eig`].
    pub fn new() -> Self {
        Self {
            method: Method::Auto,
            hermitian: false,
            vectors: true,
            left_vectors: false,
            options: Options::new(),
            tighten_up_to: None,
            exact_work: None,
            observer: Observer::default(),
        }
    }

    /// Chooses the method.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Whether only the Hermitian members count. Symmetric bounds alone never imply that, but a
    /// single Hermitian matrix does, and needs no option. For a pencil it applies to A and B.
    pub fn hermitian(self, hermitian: bool) -> Self {
        Self { hermitian, ..self }
    }

    /// Whether to enclose eigenvectors and invariant subspaces; on by default.
    pub fn vectors(self, vectors: bool) -> Self {
        Self { vectors, ..self }
    }

    /// Whether to enclose the left eigenvectors of simple eigenvalues too, which doubles the cost.
    pub fn left_vectors(self, left_vectors: bool) -> Self {
        Self { left_vectors, ..self }
    }

    /// Chooses the products and the threads.
    pub fn options(self, options: &Options) -> Self {
        Self { options: options.clone(), ..self }
    }

    /// Sets [`Options::plain_products`].
    pub fn plain_products(self, plain: bool) -> Self {
        Self { options: self.options.plain_products(plain), ..self }
    }

    /// The largest order at which the default method also uses one Jacobian for each pair, at
    /// O(n⁴), when the entries are not points. No isolated eigenpair is then looser than by the
    /// paper's method, though that may prove a pair which here stays within a cluster. The default
    /// is 128, or 16 above 53 bits. Zero turns it off, and with it the repair of a few
    /// poor pairs at any order, which suits an inner loop.
    pub fn tighten_up_to(self, order: usize) -> Self {
        Self { tighten_up_to: Some(order), ..self }
    }

    /// The most work to spend on the characteristic polynomial of exact input, where the regions
    /// leave something open. It counts modular multiplications, n³ for every 61 bits of the
    /// determinant. The default is 10 million, enough for small integers up to order 100.
    pub fn exact_work(self, work: u64) -> Self {
        Self { exact_work: Some(work), ..self }
    }

    /// Sets [`Options::threads`].
    pub fn threads(self, threads: usize) -> Self {
        Self { options: self.options.threads(threads), ..self }
    }

    /// Calls `hook` as the proof moves on, possibly from several threads at once. It must not change
    /// the floating-point mode.
    pub fn on_progress(self, hook: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { observer: Observer(Some(std::sync::Arc::new(hook))), ..self }
    }

    /// Encloses the eigenvalues of every member of `a`.
    ///
    /// # Errors
    /// As for [`eig`], or if Hermitian members were asked for and there are certainly none.
    pub fn solve<S: RigorousScalar>(&self, a: &Matrix<S>) -> Result<Spectrum<S::Float>, Error> {
        self.run(a, None, Given::Nothing)
    }

    /// Encloses the eigenvalues of A x = λ B x for all members A of `a` and B of `b`. If `b` may be
    /// singular, the default method counts the large ones in [`Spectrum::beyond`]. If that fails
    /// too, nothing is proved, and [`Spectrum::unproved`] says so.
    ///
    /// # Errors
    /// As for [`Solver::solve`], or if the orders differ.
    pub fn solve_pencil<S: RigorousScalar>(
        &self,
        a: &Matrix<S>,
        b: &Matrix<S>,
    ) -> Result<Spectrum<S::Float>, Error> {
        self.run(a, Some(b), Given::Nothing)
    }

    /// Like [`Solver::solve`], or with `b` [`Solver::solve_pencil`], for input as it was written.
    /// It is enclosed in `S`, at this precision if `S` has a choice. Where that enclosure of a single
    /// matrix leaves something open, its [exact polynomial](Self::exact_work) decides it.
    ///
    /// ```
    /// use radiipol::{Ball, Precision, Solver, Verdict, io::Reader};
    ///
    /// let rotation = Reader::new().read_bytes(b"[0.6 -0.8; 0.8 0.6]")?;
    /// let spectrum = Solver::new().solve_exact::<Ball>(&rotation, None, Precision::BINARY64)?;
    /// assert_eq!(spectrum.schur(), Verdict::No);
    /// # Ok::<(), radiipol::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for those, or if an entry is beyond the range of `S`.
    pub fn solve_exact<S: RigorousScalar>(
        &self,
        a: &ExactMatrix,
        b: Option<&ExactMatrix>,
        precision: Precision,
    ) -> Result<Spectrum<S::Float>, Error> {
        self.solve_written::<S>(&self.written(a, b), precision)
    }

    /// The input, whose exact facts may take the work that this solver allows.
    fn written<'a>(&self, a: &'a ExactMatrix, b: Option<&'a ExactMatrix>) -> Written<'a> {
        Written::new(a, b, self.exact_work.unwrap_or(SLIGHT_WORK))
    }

    pub(crate) fn observed_by(self, observer: &Observer) -> Self {
        Self { observer: observer.clone(), ..self }
    }

    pub(crate) fn is_hermitian(&self) -> bool {
        self.hermitian
    }

    /// The spectrum of those members of `a` and `b` that are among `members`.
    pub(crate) fn solve_dependent<S: RigorousScalar>(
        &self,
        a: &Matrix<S>,
        b: Option<&Matrix<S>>,
        members: Option<SlopedMembers<'_, S::Float>>,
    ) -> Result<Spectrum<S::Float>, Error> {
        self.run(a, b, members.map(Box::new).map_or(Given::Nothing, Given::Members))
    }

    pub(crate) fn solve_written<S: RigorousScalar>(
        &self,
        written: &Written<'_>,
        precision: Precision,
    ) -> Result<Spectrum<S::Float>, Error> {
        let Written { a, b, .. } = *written;
        let is_hermitian = a.is_hermitian() && b.is_none_or(ExactMatrix::is_hermitian);
        let solver = self.clone().hermitian(self.hermitian || is_hermitian);
        let order = a.places().order()?;
        let planes = std::iter::once(a)
            .chain(b)
            .map(|matrix| 1 + usize::from(matrix.field() == Field::Complex))
            .sum();
        let bits = S::one().to_ball().with_precision(precision).precision().bits();
        memory::check((order, order), memory::proof_bytes(bits, planes))?;
        let of_b = |b: &ExactMatrix| {
            b.places().expect_shape("the matrix", (order, order))?;
            b.discs::<S>(precision)
        };
        let b = b.map(of_b).transpose().map_err(|error| error.within("B"))?;
        let prepared = solver.prepare_discs::<S>(a.discs::<S>(precision)?, b);
        let mut spectrum =
            compiled!(prove::<S::Float> as Prove)(&solver, prepared, Given::Nothing)?;
        // Claims about the Hermitian members of the enclosure may not be about the input itself.
        if (is_hermitian || !self.hermitian) && !spectrum.is_settled() {
            add_facts(&mut spectrum, written.facts());
        }
        Ok(spectrum)
    }

    /// Proves what it can from the caller's own approximations, one pair at a time. The default
    /// method stands for [`Method::Rump`] here.
    ///
    /// # Errors
    /// As for [`Solver::solve`], or if an approximation is not finite or has the wrong length.
    pub fn solve_from<S: RigorousScalar>(
        &self,
        a: &Matrix<S>,
        approximations: &[Approximation<S::Float>],
    ) -> Result<Spectrum<S::Float>, Error> {
        let order = a.order()?;
        let guesses: Result<Vec<_>, _> =
            approximations.iter().map(|(value, vector)| guess(order, value, vector)).collect();
        self.run(a, None, Given::Guesses(&guesses?))
    }

    /// [`prove_pair`] with this solver's [`Options`].
    ///
    /// # Errors
    /// As for [`prove_pair`].
    pub fn prove_pair<S: RigorousScalar>(
        &self,
        a: &Matrix<S>,
        value: Complex<S::Float>,
        vector: &[Complex<S::Float>],
    ) -> Result<PairCertificate<S::Float>, Failure> {
        let (problem, _, context) = self.prepare(a, None)?;
        Ok(pairs::certify::<S>(problem.a().clone(), &guess(a.nrows(), &value, vector)?, &context)?)
    }

    fn prepare<S: RigorousScalar>(
        &self,
        a: &Matrix<S>,
        b: Option<&Matrix<S>>,
    ) -> Result<Prepared<S::Float>, Error> {
        let order = a.order()?;
        check_memory(std::iter::once(a).chain(b))?;
        let convert = |matrix: &Matrix<S>| {
            matrix.expect_shape("the matrix", (order, order))?;
            Discs::of_square(matrix)
        };
        let (a, b) = (convert(a)?, b.map(convert).transpose().map_err(|error| error.within("B"))?);
        Ok(self.prepare_discs::<S>(a, b))
    }

    fn prepare_discs<S: RigorousScalar>(
        &self,
        a: Discs<S::Float>,
        b: Option<Discs<S::Float>>,
    ) -> Prepared<S::Float> {
        let precision = b.iter().map(Discs::precision).fold(a.precision(), Precision::max);
        let mut context = Context::new::<S>(&self.options, precision);
        context.observer = self.observer.clone();
        (Problem::new(a, b), PairMethods::of::<S>(), context)
    }

    fn run<S: RigorousScalar>(
        &self,
        a: &Matrix<S>,
        b: Option<&Matrix<S>>,
        given: Given<'_, S::Float>,
    ) -> Result<Spectrum<S::Float>, Error> {
        let is_plain = matches!(given, Given::Nothing);
        let mut spectrum = compiled!(prove::<S::Float> as Prove)(self, self.prepare(a, b)?, given)?;
        let work = self.exact_work.unwrap_or(SLIGHT_WORK);
        if is_plain
            && !spectrum.wide
            && Facts::may_be_within(spectrum.order(), work)
            && !spectrum.is_settled()
        {
            let point = Problem::new(Discs::from_matrix(a), b.map(Discs::from_matrix));
            compiled!(add_own_facts::<S::Float> as AddOwnFacts)(&mut spectrum, &point, work);
        }
        Ok(spectrum)
    }
}

type Prove<F> = fn(&Solver, Prepared<F>, Given<'_, F>) -> Result<Spectrum<F>, Error>;

fn prove<F: Float>(
    solver: &Solver,
    (mut problem, pair_methods, context): Prepared<F>,
    given: Given<'_, F>,
) -> Result<Spectrum<F>, Error> {
    let (context, &Solver { method, vectors, .. }) = (&context, solver);
    if solver.hermitian || problem.matrices().all(Discs::is_hermitian_point) {
        problem = hermitian::members(problem, context, |b| Plan::values_only(context).solve(b))?;
    }
    let tighten_up_to = solver.tighten_up_to.unwrap_or(match context.precision {
        Precision::BINARY64 => TIGHTEN_DOUBLES_UP_TO,
        _ => TIGHTEN_MANY_DIGITS_UP_TO,
    });
    let guesses = if let Given::Guesses(guesses) = given { Some(guesses) } else { None };
    let plan = Plan { context, pair_methods, method, vectors, tighten_up_to, guesses };
    let wide = problem.is_wide(context.unit());
    let with_hull = !matches!(given, Given::OnlyMembers(_));
    let (problem, dependence) = match given {
        Given::Members(members) | Given::OnlyMembers(members) if method == Method::Auto => {
            let (restricted, dependence) = Dependence::restrict(problem, *members);
            (restricted, Some(dependence))
        }
        _ => (problem, None),
    };
    let transposed = solver.left_vectors.then(|| Transposed::new(&problem));
    let mut findings = problem.solved_by(|problem| match &dependence {
        Some(dependence) => plan.solve_dependent(problem, dependence, with_hull),
        None => plan.solve(problem),
    });
    if let Some(transposed) = transposed {
        let plan = Plan { vectors: true, guesses: None, ..plan };
        transposed.add_left_vectors(&mut findings, |problem| plan.solve(problem));
    }
    let mut spectrum = Spectrum::new(findings, method, vectors, context);
    spectrum.wide = wide;
    Ok(spectrum)
}

/// The eigenvalues of all members of bounded matrices of one order, for the layers below this one.
/// With `members`, only those among them count.
pub(crate) fn values<F: Float>(
    a: Discs<F>,
    b: Option<Discs<F>>,
    members: Option<SlopedMembers<'_, F>>,
    hermitian: bool,
    context: &Context<F>,
) -> Option<Spectrum<F>> {
    let is_bounded = |matrix: &Discs<F>| {
        (0..matrix.rows()).flat_map(|j| matrix.column(j)).all(|entry| entry.is_bounded())
    };
    let problem = Problem::new(a, b);
    if !problem.matrices().all(is_bounded) {
        return None;
    }
    // With no tightening, the methods for pairs are never called.
    let solver = Solver::new().hermitian(hermitian).vectors(false).tighten_up_to(0);
    let given = members.map(Box::new).map_or(Given::Nothing, Given::OnlyMembers);
    prove(&solver, (problem, PairMethods::of::<Ball<F>>(), context.clone()), given).ok()
}

type AddOwnFacts<F> = fn(&mut Spectrum<F>, &Problem<F>, u64);

/// Adds the facts about the problem whose spectrum this is, if it has only one member.
fn add_own_facts<F: Float>(spectrum: &mut Spectrum<F>, problem: &Problem<F>, work: u64) {
    let rational = |matrix: &Discs<F>| Rational::from_points(&matrix.centre).ok_or(TooMuchWork);
    let facts = || {
        Facts::new(&rational(problem.a())?, problem.b().map(rational).transpose()?.as_ref(), work)
    };
    if problem.is_thin() {
        add_facts(spectrum, &facts());
    }
}

/// Adds facts about the very matrix whose spectrum this is.
fn add_facts<F: Float>(spectrum: &mut Spectrum<F>, facts: &Result<Option<Facts>, TooMuchWork>) {
    match facts {
        Ok(Some(facts)) => spectrum.amend(|findings| exact::apply(findings, facts)),
        Ok(None) => {}
        Err(TooMuchWork) => spectrum.is_too_large = true,
    }
}

impl Escalation {
    /// Raises the precision until the spectrum of input as it was written is
    /// [settled](Spectrum::is_settled), or that stops helping. Unless the solver has its own
    /// [`exact_work`](Solver::exact_work), it is [`Escalation::EXACT_WORK`].
    ///
    /// It starts at 128 bits. [`Solver::solve_exact`] in doubles is far quicker, and often enough.
    ///
    /// # Errors
    /// As for [`Solver::solve_exact`].
    #[cfg(feature = "many-digits")]
    pub fn solve(
        &self,
        solver: &Solver,
        a: &ExactMatrix,
        b: Option<&ExactMatrix>,
    ) -> Result<(Spectrum<crate::scalar::BigFloat>, super::Stop), Error> {
        let written = Written::new(a, b, solver.exact_work.unwrap_or(Self::EXACT_WORK));
        self.run(|precision| solver.solve_written::<crate::BigBall>(&written, precision))
    }
}
