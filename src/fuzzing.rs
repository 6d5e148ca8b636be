//! The parsers that only the command uses, opened to the fuzz targets. No other build has this.

use std::path::Path;

use crate::budget::Budget;
use crate::checker::Checker;
use crate::error::Result;
use crate::format::expression::Claim;
use crate::format::input::{Content, Input};
use crate::format::rules::RuleFile;
use crate::format::word::{Typed, Vocabulary, symbol_list};
use crate::language::{Language, Stats};

/// Reads a question such as `a <= b`.
pub fn question(text: &str) -> Result<()> {
    Claim::parse(text).map(drop)
}

/// The languages that a program asks about, where each automaton that it loads is `operand`.
pub fn program(path: &Path, given: usize, operand: &Language) -> Result<Vec<Language>> {
    let mut languages = Vec::new();
    let load = &mut |_| Ok(operand.clone());
    for (_, claim) in crate::format::program::read(path, given, load, &Budget::unlimited())? {
        claim.try_map(|language| {
            languages.push(language.clone());
            Ok(())
        })?;
    }
    Ok(languages)
}

/// The languages of the rules in a file that are readable and small.
pub fn rules(content: &[u8], search: bool) -> Result<Vec<Language>> {
    let budget = Budget::unlimited();
    let file = RuleFile::read(Input::of_bytes("rules", content, Content::Bytes, &budget)?, None, &budget)?;
    let compiled = file.rules.iter().filter_map(|rule| rule.compile(search, &budget.with_quota(20_000)).ok());
    Ok(compiled.map(|(automaton, _)| automaton.into()).collect())
}

/// Whether `language` has the word that is typed as `text`.
pub fn accepts_typed(language: &Language, text: &str) -> Result<bool> {
    let budget = Budget::unlimited();
    let word = Typed::parse(text, Vocabulary::of(language, false, &budget)?)?;
    Checker::new().under(&budget).accepts(language, word.as_word(), &mut Stats::default())
}

/// Reads an alphabet such as `a,b`.
pub fn symbols(text: &str) -> Result<Vec<String>> {
    symbol_list(text)
}
