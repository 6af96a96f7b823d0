//! Options that would help, kept as data so that each front end can spell them its own way.

use std::fmt;

/// An option that a message recommends.
///
/// It prints as the command spells it, such as `--decimal comma`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Advice {
    option: &'static str,
    value: Option<&'static str>,
}

impl Advice {
    /// The name of the option as a method or a keyword, such as `max_order`.
    pub fn option(self) -> &'static str {
        self.option
    }

    /// The value to give it, if the message names one. It is `true` for a switch.
    pub fn value(self) -> Option<&'static str> {
        self.value
    }
}

impl fmt::Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "--{}", self.option.replace('_', "-"))?;
        match self.value {
            None | Some("true") => Ok(()),
            Some(value) => write!(f, " {value}"),
        }
    }
}

/// A message for the user, with the options that it recommends.
///
/// ```
/// let error = radiipol::io::Reader::new().max_order(1).read_bytes(b"[1 2; 3 4]").unwrap_err();
/// let note = error.note();
/// assert_eq!(note.advice()[0].option(), "max_order");
/// assert!(note.to_string().ends_with("--max-order raises it"));
/// assert!(note.spelt(|advice| format!("{}=", advice.option())).ends_with("max_order= raises it"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    text: String,
    /// A last clause, with `{option}` or `{option=value}` for each option. It holds no text of the user.
    advice: &'static str,
}

impl Note {
    pub(crate) fn new(text: impl Into<String>, advice: &'static str) -> Self {
        Self { text: text.into(), advice }
    }

    /// The same note after some more words.
    pub(crate) fn after(&self, start: &str) -> Self {
        Self::new(format!("{start}{}", self.text), self.advice)
    }

    /// Each option, with the words that follow it.
    fn options(&self) -> impl Iterator<Item = (Advice, &'static str)> {
        let parts = self.advice.split('{').skip(1).filter_map(|part| part.split_once('}'));
        parts.map(|(inside, words)| match inside.split_once('=') {
            Some((option, value)) => (Advice { option, value: Some(value) }, words),
            None => (Advice { option: inside, value: None }, words),
        })
    }

    /// The options that it recommends.
    pub fn advice(&self) -> Vec<Advice> {
        self.options().map(|(advice, _)| advice).collect()
    }

    /// The message, with each option as `spell` writes it.
    pub fn spelt(&self, spell: impl Fn(Advice) -> String) -> String {
        if self.advice.is_empty() {
            return self.text.clone();
        }
        let first_words = self.advice.split('{').next().unwrap_or_default();
        let rest = String::from_iter(self.options().map(|(advice, words)| spell(advice) + words));
        format!("{}; {first_words}{rest}", self.text)
    }
}

/// Spells the options as the command does.
impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelt(|advice| advice.to_string()))
    }
}
