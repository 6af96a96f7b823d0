//! A formula as a graph of operations.

use std::sync::Arc;

use num_complex::Complex;

use crate::scalar::Function;
use crate::scalar::text::Number;

/// A formula in the parameters of a [`Family`](crate::Family), held exactly.
///
/// It has all of [`Arithmetic`](crate::Arithmetic), also between references and with integers.
/// Parse text such as `"9.81"`, `"2*i"` or `"sqrt(2)/3"` for an exact constant.
#[derive(Clone)]
pub struct Expression(Arc<Node>);

struct Node {
    operation: Operation<Expression>,
    is_constant: bool,
    is_real: bool,
}

/// A real unknown between two constants.
#[derive(Clone)]
pub(crate) struct Parameter {
    /// Parameters with one name are the same number. That of an interval in an entry starts with `(`.
    pub name: String,
    pub ends: [Expression; 2],
    /// A factor on all radii leaves its range as it is.
    pub is_fixed: bool,
}

/// One step of a formula, whose operands are of type `T`.
#[derive(Clone)]
pub(crate) enum Operation<T> {
    Number(Complex<Number>),
    Pi,
    Parameter(Arc<Parameter>),
    Negate(T),
    Add(T, T),
    Multiply(T, T),
    Divide(T, T),
    Power(T, u32),
    GeneralPower(T, T),
    Apply(Function, T),
}

impl<T> Operation<T> {
    pub fn map<'a, U>(&'a self, mut image: impl FnMut(&'a T) -> U) -> Operation<U> {
        match self {
            Self::Number(number) => Operation::Number(number.clone()),
            Self::Pi => Operation::Pi,
            Self::Parameter(parameter) => Operation::Parameter(parameter.clone()),
            Self::Negate(a) => Operation::Negate(image(a)),
            Self::Add(a, b) => Operation::Add(image(a), image(b)),
            Self::Multiply(a, b) => Operation::Multiply(image(a), image(b)),
            Self::Divide(a, b) => Operation::Divide(image(a), image(b)),
            Self::Power(a, exponent) => Operation::Power(image(a), *exponent),
            Self::GeneralPower(a, b) => Operation::GeneralPower(image(a), image(b)),
            Self::Apply(function, a) => Operation::Apply(*function, image(a)),
        }
    }

    pub fn operands(&self) -> impl Iterator<Item = &T> {
        let both = match self {
            Self::Number(_) | Self::Pi | Self::Parameter(_) => [None, None],
            Self::Negate(a) | Self::Power(a, _) | Self::Apply(_, a) => [Some(a), None],
            Self::Add(a, b)
            | Self::Multiply(a, b)
            | Self::Divide(a, b)
            | Self::GeneralPower(a, b) => [Some(a), Some(b)],
        };
        both.into_iter().flatten()
    }
}

impl Expression {
    /// The operation as it stands.
    pub(super) fn unfolded(operation: Operation<Self>) -> Self {
        let is_constant = !matches!(operation, Operation::Parameter(_))
            && operation.operands().all(Self::is_constant);
        let is_real = match &operation {
            Operation::Number(number) => number.im.sign().is_eq(),
            Operation::Apply(Function::Abs, _) => true,
            other => other.operands().all(Self::is_real),
        };
        Self(Arc::new(Node { operation, is_constant, is_real }))
    }

    pub(crate) fn real(number: Number) -> Self {
        Self::unfolded(Operation::Number(Complex::new(number, Number::ZERO)))
    }

    pub(crate) fn operation(&self) -> &Operation<Self> {
        &self.0.operation
    }

    /// The value, if it is known to be rational.
    pub(crate) fn as_number(&self) -> Option<&Complex<Number>> {
        match self.operation() {
            Operation::Number(number) => Some(number),
            _ => None,
        }
    }

    pub(crate) fn as_real_number(&self) -> Option<&Number> {
        self.as_number().filter(|_| self.is_real()).map(|number| &number.re)
    }

    pub(crate) fn is_exactly_zero(&self) -> bool {
        self.as_real_number().is_some_and(|number| number.sign().is_eq())
    }

    pub(crate) fn is_constant(&self) -> bool {
        self.0.is_constant
    }

    /// Whether its form shows that it is real wherever it is defined.
    pub fn is_real(&self) -> bool {
        self.0.is_real
    }

    /// It differs between any two nodes that are alive.
    pub(super) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

impl Parameter {
    /// What a factor on all radii is for this one.
    pub fn factor(&self, of_all: f64) -> f64 {
        if self.is_fixed { 1.0 } else { of_all }
    }

    pub fn exact_factor<'a>(&self, of_all: &'a Number) -> &'a Number {
        if self.is_fixed { &Number::Binary(1.0) } else { of_all }
    }

    /// The two ends, if they are rational.
    pub fn rational_ends(&self) -> Option<[&Number; 2]> {
        Some([self.ends[0].as_real_number()?, self.ends[1].as_real_number()?])
    }

    /// The value at t, which is −1 at the lower end and 1 at the upper.
    pub fn at(&self, t: &Number) -> Expression {
        let share = |t: Number| {
            Expression::real(t.add(&Number::Binary(1.0)).multiply(&Number::Binary(0.5)))
        };
        &self.ends[0] * share(t.clone().negate()) + &self.ends[1] * share(t.clone())
    }
}

/// A long sum is a deep graph, which must not be freed by recursion.
impl Drop for Node {
    fn drop(&mut self) {
        let take_operands = |node: &mut Node| {
            Vec::from_iter(
                std::mem::replace(&mut node.operation, Operation::Pi).operands().cloned(),
            )
        };
        let mut pending = take_operands(self);
        while let Some(Expression(node)) = pending.pop() {
            if let Some(mut last_use) = Arc::into_inner(node) {
                pending.extend(take_operands(&mut last_use));
            }
        }
    }
}
