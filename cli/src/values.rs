//! Parsers for the numbers that options take. An error says what was expected.

use std::str::FromStr;

/// The value of an option, or what was expected instead.
pub type Parsed<T> = Result<T, String>;

/// Parses a number from `low` to `high`.
pub fn between(
    low: f64,
    high: f64,
) -> impl Fn(&str) -> Parsed<f64> + Clone + Send + Sync + 'static {
    move |text| match text.parse() {
        Ok(value) if (low..=high).contains(&value) => Ok(value),
        _ if high < f64::MAX => Err(format!("expected a number from {low} to {high}")),
        _ if low > 0.0 => Err("expected a positive number".into()),
        _ => Err("expected a number that is not negative".into()),
    }
}

/// Parses a finite number above zero.
pub fn positive(text: &str) -> Parsed<f64> {
    between(f64::MIN_POSITIVE, f64::MAX)(text)
}

/// Parses finite numbers with commas between them.
pub fn list<T: FromStr + Copy + Into<f64>>(text: &str) -> Option<Vec<T>> {
    let number =
        |word: &str| word.trim().parse().ok().filter(|&value: &T| value.into().is_finite());
    text.split(',').map(number).collect()
}

/// Parses a [`list`] of just `N` numbers.
pub fn numbers<T: FromStr + Copy + Into<f64>, const N: usize>(text: &str) -> Parsed<[T; N]> {
    let numbers = list(text).and_then(|numbers| numbers.try_into().ok());
    numbers.ok_or_else(|| format!("expected {N} numbers with commas between them"))
}
