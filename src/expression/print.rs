//! Expressions as text that reads back exactly.

use std::fmt;

use super::fold::Exact;
use super::node::{Expression, Operation};
use super::program::Program;
use crate::scalar::text::MAX_TOKEN;

fn number(z: &Exact) -> String {
    if z.im.sign().is_eq() {
        return z.re.text();
    }
    let size = z.im.clone().abs().text();
    let (sign, times) =
        (if z.im.sign().is_lt() { '-' } else { '+' }, if size.contains('/') { "*" } else { "" });
    format!("{}{sign}{size}{times}i", z.re.text())
}

impl Operation<String> {
    pub(super) fn text(&self) -> String {
        let tight = |operand: &String| {
            let mut depth = 0;
            let is_one_token = operand.chars().all(|c| {
                depth += i32::from(c == '(') - i32::from(c == ')');
                depth > 0 || c.is_alphanumeric() || "._)".contains(c)
            });
            if is_one_token { operand.clone() } else { format!("({operand})") }
        };
        match self {
            Self::Number(z) => number(z),
            Self::Pi => "pi".into(),
            Self::Parameter(parameter) => parameter.name.clone(),
            Self::Negate(a) => format!("-{}", tight(a)),
            Self::Add(a, b) if b.starts_with('-') => format!("{a}{b}"),
            Self::Add(a, b) => format!("{a}+{b}"),
            Self::Multiply(a, b) => format!("{}*{}", tight(a), tight(b)),
            Self::Divide(a, b) => format!("{}/{}", tight(a), tight(b)),
            Self::Power(a, exponent) => format!("{}^{exponent}", tight(a)),
            Self::GeneralPower(a, b) => format!("{}^{}", tight(a), tight(b)),
            Self::Apply(function, a) => format!("{function:?}(").to_lowercase() + a + ")",
        }
    }
}

/// Prints it exactly, as the readers take it. One that is too long for them prints as `…`.
impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// The most bytes of all its parts together.
        const ROOM: usize = 64 * MAX_TOKEN;
        if let Some(z) = self.as_number() {
            return f.write_str(&number(z));
        }
        let mut room = Some(ROOM);
        let mut texts = Program::new([(self, 0)]).unwrap_or_default().run(|_, operation| {
            let text = room.map_or(String::new(), |_| {
                operation.map(|&operand: &&String| operand.clone()).text()
            });
            room = room.and_then(|room| room.checked_sub(text.len()));
            text
        });
        f.write_str(&room.and(texts.pop()).unwrap_or("…".into()))
    }
}

impl fmt::Debug for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Expression({self})")
    }
}
