//! The type that code gives to the entries. A type that would change an entry is refused.

use super::quotes::unquote;
use crate::Error;
use crate::scalar::text::{Entry, Number, quote};

/// The types that keep an entry. Decimals typed as doubles are read as written, like all others.
const WIDE: [&str; 20] = [
    "float",
    "float64",
    "float_",
    "double",
    "f8",
    "d",
    "longdouble",
    "float128",
    "bigfloat",
    "real",
    "complex",
    "complex128",
    "complex_",
    "cdouble",
    "c16",
    "complexf64",
    "number",
    "any",
    "object",
    "rational",
];
const SINGLE: [&str; 6] = ["float32", "single", "f4", "complex64", "c8", "complexf32"];

#[derive(Clone, Copy)]
pub(super) enum Element {
    Any,
    Single,
    /// The integers from the first to the second.
    Integer(f64, f64),
}

impl Element {
    /// The type of this name in NumPy, PyTorch or Julia: `np.float64`, `'<f8'`, `Complex{Int}`.
    pub fn named(name: &str) -> Option<Self> {
        if name.trim() == "torch.float" {
            return Some(Self::Single);
        }
        let name =
            name.trim().trim_matches(['\'', '"']).trim_start_matches(['<', '>']).to_lowercase();
        let name = name.rsplit('.').next().unwrap_or_default();
        if let Some((outer, inner)) = name.strip_suffix('}').and_then(|name| name.split_once('{')) {
            return match outer {
                "rational" | "interval" => Some(Self::Any),
                "complex" | "matrix" => Self::named(inner),
                _ => None,
            };
        }
        match name {
            _ if WIDE.contains(&name) || name == "interval" => Some(Self::Any),
            _ if SINGLE.contains(&name) => Some(Self::Single),
            "bool" | "bool_" => Some(Self::Integer(0.0, 1.0)),
            "bigint" => Some(Self::Integer(f64::NEG_INFINITY, f64::INFINITY)),
            _ => Self::integer(name),
        }
    }

    /// `int`, `int32`, `uint8` and the like.
    fn integer(name: &str) -> Option<Self> {
        let bits = match name.strip_prefix('u').unwrap_or(name).strip_prefix("int")? {
            "" | "_" | "64" => 64,
            bits @ ("8" | "16" | "32") => bits.parse().ok()?,
            _ => return None,
        };
        let count = (1u128 << bits) as f64;
        let least = if name.starts_with('u') { 0.0 } else { -count / 2.0 };
        Some(Self::Integer(least, (least + count).next_down()))
    }

    fn holds(self, number: &Number) -> bool {
        match self {
            Self::Any => true,
            Self::Single => {
                number.as_double().is_some_and(|value| f64::from(value as f32) == value)
            }
            Self::Integer(least, most) => {
                let beyond =
                    |bound: f64| bound.is_finite().then(|| number.compare(&Number::Binary(bound)));
                number.is_integer()
                    && beyond(least).is_none_or(|order| order.is_ge())
                    && beyond(most).is_none_or(|order| order.is_le())
            }
        }
    }

    /// The entry, if the type holds it exactly. `cell` is its text.
    pub fn check(self, entry: Entry, cell: &str) -> Result<Entry, Error> {
        let is_held = |(re, im)| self.holds(re) && self.holds(im);
        if matches!(self, Self::Any) || entry.as_point().is_some_and(is_held) {
            return Ok(entry);
        }
        let cause = "is changed by the type of the array; drop the type, or save the array as .npy";
        Err(Error::value(format!("{} {cause}", quote(cell))))
    }
}

/// The value of one of Python's scalars, such as `np.float64(1.5)` or `Fraction(1, 3)`.
fn scalar(cell: &str) -> Option<Result<Entry, Error>> {
    let (name, arguments) = cell.strip_suffix(')')?.split_once('(')?;
    let argument = |text| Entry::parse(unquote(text));
    if let Some((first, second)) = arguments.split_once(',') {
        let (Entry::Real(first), Entry::Real(second)) =
            (argument(first).ok()?, argument(second).ok()?)
        else {
            return None;
        };
        return match name {
            "Fraction" | "Rational" => Some(Ok(Entry::Real(first.multiply(&second.reciprocal()?)))),
            "complex" => Some(Ok(Entry::Complex(first, second))),
            _ => None,
        };
    }
    let element = match name.strip_prefix("np.") {
        Some(sized) if sized.ends_with(char::is_numeric) => Element::named(sized)?,
        _ if matches!(name, "Decimal" | "mpf" | "np.longdouble") => Element::Any,
        _ => return None,
    };
    let value = argument(arguments).ok()?;
    // A real type would drop an imaginary part.
    (!value.is_complex() || name.contains("complex")).then(|| element.check(value, cell))
}

/// An entry, perhaps with its type around it.
pub(super) fn parse(cell: &str) -> Result<Entry, Error> {
    scalar(cell).unwrap_or_else(|| Entry::parse(cell))
}
