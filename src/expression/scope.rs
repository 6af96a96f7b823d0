//! Named parameters and expressions, and the values of their names.

use std::collections::{BTreeMap, BTreeSet};
use std::str::FromStr;

use super::node::{Expression, Operation};
use super::parse::{self, Names, Place, is_identifier, mentions, names_in};
use crate::Error;
use crate::scalar::text::{Entry, Number, quote};

/// The most bytes in all the expressions of one matrix.
const MAX_LENGTH: usize = 1 << 22;

/// The statement `name = text`.
#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub name: String,
    pub text: String,
    /// Where the text starts.
    pub place: Place,
}

impl Definition {
    /// The definition that a statement at this place is, if it is one.
    pub fn new(statement: &str, place: Place) -> Option<Self> {
        let (name, text) = statement.split_once('=')?;
        let column = place.column + name.chars().count() + 1;
        (is_identifier(name.trim()) && !text.trim().is_empty()).then(|| Self {
            name: name.trim().into(),
            text: text.into(),
            place: Place { column, ..place },
        })
    }

    /// The definition that is given on its own, and not in a file.
    pub fn given(statement: &str) -> Result<Self, Error> {
        Self::new(statement, Place { line: None, column: 1 }).ok_or_else(|| {
            Error::syntax(format!("{} is not of the form name = value", quote(statement)))
        })
    }

    pub fn check_distinct(definitions: &[Self]) -> Result<(), Error> {
        let mut seen = BTreeSet::new();
        match definitions.iter().find(|definition| !seen.insert(&definition.name)) {
            Some(Self { name, place, .. }) => {
                Err(Error::value(format!("{} is defined twice", quote(name)))
                    .at_column(place.line, place.column))
            }
            None => Ok(()),
        }
    }

    /// Whether the two are written alike but for spaces, or are the same real number or interval.
    pub fn agrees_with(&self, other: &Self) -> bool {
        let characters = |definition: &Self| String::from_iter(definition.text.split_whitespace());
        let value = |definition: &Self| {
            let entry = Entry::parse(&definition.text).ok().filter(|entry| !entry.is_complex())?;
            let ([midpoint, _], [radius, _], _) = entry.midpoint_radius();
            mentions(&definition.text).next().is_none().then_some([midpoint, radius])
        };
        let are_equal = |(mine, theirs): ([Number; 2], [Number; 2])| {
            mine.iter().zip(&theirs).all(|(a, b)| a.compare(b).is_eq())
        };
        characters(self) == characters(other)
            || value(self).zip(value(other)).is_some_and(are_equal)
    }
}

/// Some definitions, with the values of those that have been read.
#[derive(Default)]
pub(crate) struct Scope {
    definitions: BTreeMap<String, Definition>,
    /// It is `None` while the definition is being read.
    values: BTreeMap<String, Option<Expression>>,
    /// The names that stand in entries.
    mentioned: BTreeSet<String>,
    length: usize,
}

/// The value of a definition that is written like an entry, in any of its forms.
fn from_entry(name: &str, entry: &Entry) -> Result<Expression, Error> {
    let (midpoint, radius, disc) = entry.midpoint_radius();
    if disc.sign().is_ne() {
        return Err(Error::value("a parameter cannot be a disc; give each part a radius"));
    }
    let part = |k: usize, name: String| {
        parse::interval(
            name,
            [midpoint[k].subtract(&radius[k]), midpoint[k].add(&radius[k])].map(Expression::real),
        )
    };
    if !entry.is_complex() {
        return part(0, name.into());
    }
    let unit = Expression::new(Operation::Number(num_complex::Complex::new(
        Number::ZERO,
        Number::Binary(1.0),
    )));
    Ok(part(0, format!("{name}#1"))? + unit * part(1, format!("{name}#2"))?)
}

impl Scope {
    /// Reads the definitions in order. Of two with one name, the first counts. Those that are
    /// `inherited` from another file need not make sense unless they are used.
    pub fn new(local: &[Definition], inherited: &[Definition]) -> Result<Self, Error> {
        let all = local
            .iter()
            .chain(inherited)
            .rev()
            .map(|definition| (definition.name.clone(), definition.clone()));
        let mut scope = Self { definitions: all.collect(), ..Self::default() };
        for Definition { name, .. } in inherited {
            if scope.value(name, 0).is_err() {
                scope.values.retain(|_, value| value.is_some());
            }
        }
        for Definition { name, .. } in local {
            scope.value(name, 0)?;
        }
        Ok(scope)
    }

    /// Whether the text has a name that is defined, even right after a number.
    pub fn is_mentioned_in(&self, text: &str) -> bool {
        !self.definitions.is_empty() && mentions(text).any(|name| self.is_defined(name))
    }

    /// The definitions on which the entries depend.
    pub fn used_definitions(&self) -> impl Iterator<Item = &Definition> {
        self.used().into_iter().map(|name| &self.definitions[&name])
    }

    /// Whether some definition is not a constant.
    pub fn has_parameters(&self) -> bool {
        self.values.values().flatten().any(|value| !value.is_constant())
    }

    pub fn get(&self, name: &str) -> Option<&Expression> {
        self.values.get(name)?.as_ref()
    }

    fn parse(
        &mut self,
        text: &str,
        place: Place,
        owner: &str,
        depth: usize,
    ) -> Result<Expression, Error> {
        self.length += text.len();
        if self.length > MAX_LENGTH {
            let cause = format!("the expressions have more than {MAX_LENGTH} characters in all");
            return Err(Error::limit(cause).at_column(place.line, place.column));
        }
        parse::parse(text, place, owner, self, depth)
    }

    /// The expression in the entry at row `i` and column `j`.
    pub fn entry(
        &mut self,
        text: &str,
        place: Place,
        (i, j): (usize, usize),
    ) -> Result<Expression, Error> {
        self.mentioned.extend(names_in(text).map(str::to_owned));
        self.parse(text, place, &format!("({},{})", i + 1, j + 1), 0)
    }

    /// The value of a name that an entry uses, which is never taken for a constant such as `pi`.
    pub fn value_in_entry(&mut self, name: &str) -> Result<Expression, Error> {
        if !self.is_defined(name) {
            return Err(Error::value(format!("{} has no range", quote(name)))
                .advise("give it one in {param}"));
        }
        self.mentioned.insert(name.into());
        self.value(name, 0)
    }

    /// The other names in the entries: functions and constants.
    pub fn built_in(&self) -> BTreeSet<String> {
        let all = self
            .used_definitions()
            .flat_map(|definition| names_in(&definition.text))
            .chain(self.mentioned.iter().map(String::as_str));
        all.filter(|name| !self.is_defined(name)).map(str::to_owned).collect()
    }

    /// The defined names on which the entries depend.
    pub fn used(&self) -> BTreeSet<String> {
        let (mut used, mut pending) =
            (BTreeSet::new(), Vec::from_iter(self.mentioned.iter().map(String::as_str)));
        while let Some(name) = pending.pop() {
            if let Some(definition) = self.definitions.get(name).filter(|_| !used.contains(name)) {
                used.insert(name.to_owned());
                pending.extend(names_in(&definition.text));
            }
        }
        used
    }

    fn read(
        &mut self,
        Definition { name, text, place }: &Definition,
        depth: usize,
    ) -> Result<Expression, Error> {
        if let Some(entry) = Entry::parse(text).ok().filter(|_| !self.is_mentioned_in(text)) {
            return from_entry(name, &entry)
                .map_err(|error| error.at_column(place.line, place.column));
        }
        let value = self.parse(text, *place, name, depth)?;
        match value.operation() {
            Operation::Parameter(parameter) if parameter.name == format!("{name}#1") => {
                parse::interval(name.clone(), parameter.ends.clone())
            }
            _ => Ok(value),
        }
    }
}

impl Names for Scope {
    fn is_defined(&self, name: &str) -> bool {
        self.definitions.contains_key(name)
    }

    fn value(&mut self, name: &str, depth: usize) -> Result<Expression, Error> {
        match self.values.get(name) {
            Some(Some(value)) => return Ok(value.clone()),
            Some(None) => {
                return Err(Error::value(format!(
                    "{} is defined in terms of itself, in a cycle",
                    quote(name)
                )));
            }
            None => self.values.insert(name.into(), None),
        };
        let definition = self.definitions[name].clone();
        let value = self.read(&definition, depth).map_err(|error| match definition.place.line {
            Some(_) => error,
            None => error.within(&format!("the value given for {name}")),
        })?;
        self.values.insert(name.into(), Some(value.clone()));
        Ok(value)
    }
}

/// Reads a constant, such as `9.81`, `1 + 2i` or `cos(pi/8)`.
impl FromStr for Expression {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let value = Scope::default().parse(text, Place { line: None, column: 1 }, "", 0)?;
        if value.is_constant() {
            Ok(value)
        } else {
            Err(Error::value(format!("{} is not one number; make it a parameter", quote(text))))
        }
    }
}

impl Expression {
    /// A real unknown between two constants. All that have this name are the same number.
    ///
    /// # Errors
    /// The name does not start with a letter, or the ends are not real constants in order.
    pub fn parameter(name: &str, lower: Self, upper: Self) -> Result<Self, Error> {
        if !name.starts_with(char::is_alphabetic) {
            return Err(Error::value(format!(
                "the name {} does not start with a letter",
                quote(name)
            )));
        }
        parse::interval(name.into(), [lower, upper]).map_err(|error| error.within(name))
    }
}
