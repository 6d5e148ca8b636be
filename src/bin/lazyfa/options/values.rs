//! The values of options as text, for flags and for the fields of `batch` alike.

use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use lazyfa::{Determinization, Dialect, Error, Format, Method, Order, Result, Slashes};

/// The names of an option's values.
pub(crate) type Names<T> = &'static [(&'static str, T)];

pub(crate) const METHODS: Names<Method> = &[
    ("auto", Method::Auto),
    ("forward", Method::Forward),
    ("reverse", Method::Reverse),
    ("sequential", Method::Sequential),
    ("gate", Method::Gate),
];

pub(crate) const ORDERS: Names<Order> =
    &[("breadth", Order::Breadth), ("smallest", Order::Smallest), ("nearest", Order::Nearest)];

pub(crate) const SLASHES: Names<Slashes> =
    &[("auto", Slashes::Auto), ("delimit", Slashes::Delimit), ("literal", Slashes::Literal)];

pub(crate) const DETERMINIZATIONS: Names<Determinization> = &[
    ("auto", Determinization::Auto),
    ("subset", Determinization::Subset),
    ("transition-sets", Determinization::TransitionSets),
    ("language-closure", Determinization::LanguageClosure),
    ("simulation-closure", Determinization::SimulationClosure),
    ("compression", Determinization::Compression),
    ("compressed-transition-sets", Determinization::CompressedTransitionSets),
];

pub(crate) fn named<T: Copy>(names: &[(&str, T)], name: &str) -> Result<T> {
    names.iter().find(|(known, _)| *known == name).map(|&(_, value)| value).ok_or_else(|| {
        let known: Vec<&str> = names.iter().map(|&(known, _)| known).collect();
        Error::input(format!("`{name}` is not one of {}", known.join(", ")))
    })
}

/// A parser whose values show in help and completions.
pub(crate) fn choice<T: Copy + Send + Sync + 'static>(
    names: impl Into<Vec<(&'static str, T)>>,
) -> impl TypedValueParser<Value = T> {
    let names = names.into();
    PossibleValuesParser::new(names.iter().map(|&(name, _)| name)).try_map(move |name| named(&names, &name))
}

/// The formats that pass `keep`, by name or by extension.
pub(crate) fn formats(keep: fn(Format) -> bool) -> Vec<clap::builder::PossibleValue> {
    let value =
        |&format: &Format| clap::builder::PossibleValue::new(format.name()).aliases(format.extensions());
    Format::ALL.iter().filter(|&&format| keep(format)).map(value).collect()
}

/// `NAME` or `NAME/FLAGS`.
pub(crate) fn dialect(text: &str) -> Result<(Dialect, String)> {
    let (name, flags) = text.split_once('/').unwrap_or((text, ""));
    Ok((name.parse()?, flags.to_owned()))
}

pub(crate) fn duration(seconds: f64) -> Result<Duration> {
    if seconds.is_nan() || seconds < 0.0 {
        return Err(Error::input("a time limit is a number of seconds that is not negative, such as 2.5"));
    }
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

pub(crate) fn seconds(text: &str) -> Result<Duration> {
    duration(text.parse().unwrap_or(f64::NAN))
}

/// A number of bytes, with an optional unit that is a power of 1024.
pub(crate) fn size(text: &str) -> Result<u64> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.to_ascii_uppercase();
    let unit = unit.strip_suffix("IB").or(unit.strip_suffix('B')).unwrap_or(&unit);
    match (number.trim().parse::<f64>(), ["", "K", "M", "G", "T"].iter().position(|known| *known == unit)) {
        (Ok(number), Some(power)) if number > 0.0 => Ok((number * 1024_f64.powi(power as i32)) as u64),
        _ => Err(Error::input("a size is a positive number with an optional K, M, G or T, such as 512M")),
    }
}
