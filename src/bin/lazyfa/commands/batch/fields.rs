//! A JSON object whose fields are taken one by one. A field that nothing takes is an error, so
//! that a misspelt limit is never ignored.

use lazyfa::{Error, Result};
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

#[derive(serde::Deserialize)]
pub(super) struct Fields(Map<String, Value>);

impl Fields {
    pub(super) fn parse(line: &[u8]) -> Result<Self> {
        serde_json::from_slice(line).map_err(|error| {
            let cause = error.to_string().replace("at line 1 column", "at byte");
            Error::input(format!("the line is not one JSON object in UTF-8: {cause}"))
        })
    }

    /// The field `key`, unless it is missing or `null`.
    pub(super) fn take<T: DeserializeOwned>(&mut self, key: &str) -> Result<Option<T>> {
        self.0.remove(key).map_or(Ok(None), serde_json::from_value).map_err(|error| in_field(key, error))
    }

    /// The field `key` after `convert`.
    pub(super) fn take_as<T: DeserializeOwned, U>(
        &mut self,
        key: &str,
        convert: impl FnOnce(T) -> Result<U>,
    ) -> Result<Option<U>> {
        self.take(key)?.map(convert).transpose().map_err(|error| match error {
            Error::Input(fault) => in_field(key, fault.cause()),
            other => other,
        })
    }

    /// The first of `keys` that is a field.
    pub(super) fn first_of(&self, keys: &[&'static str]) -> Result<&'static str> {
        let found = keys.iter().find(|&&key| self.0.get(key).is_some_and(|value| !value.is_null()));
        found
            .copied()
            .ok_or_else(|| Error::input(format!("expected one of the fields `{}`", keys.join("`, `"))))
    }

    pub(super) fn require<T: DeserializeOwned>(&mut self, key: &str) -> Result<T> {
        self.take(key)?.ok_or_else(|| Error::input(format!("the field `{key}` is missing")))
    }

    /// Fails if a field is left beside the `main` one.
    pub(super) fn finish(self, main: &str) -> Result<()> {
        match self.0.iter().find(|(_, value)| !value.is_null()) {
            Some((key, _)) => Err(Error::input(format!("the field `{key}` has no meaning beside `{main}`"))),
            None => Ok(()),
        }
    }
}

fn in_field(key: &str, cause: impl std::fmt::Display) -> Error {
    Error::input(format!("in the field `{key}`: {cause}"))
}
