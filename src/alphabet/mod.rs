//! Named symbols, character ranges and bit-vector guards, refined into dense classes.
//!
//! Each automaton has its own [`Partition`] of the symbols into classes that it cannot tell
//! apart. A question overlays the partitions of its operands into one [`Alphabet`], which maps
//! each of its classes back to each operand's. So whatever is computed for an operand stays
//! valid beside any other operand.
//!
//! Classes are numbered in the order of their least members, which makes output canonical.

pub(crate) mod actions;
mod diagram;
mod joint;
mod labels;
mod partition;
mod speller;
mod symbol;

pub(crate) use joint::{Alphabet, AlphabetOptions, ClassMap};
pub(crate) use labels::{Labels, variable_order};
pub(crate) use partition::{Domain, Members, Partition, SymbolKind};
pub(crate) use speller::{Speller, Steps};

/// A set of symbols that are treated alike.
pub(crate) type Class = u32;

/// Code points or bytes from the first to the second, both included.
pub(crate) type Range = (u32, u32);

/// The name that stands for every symbol that its partition does not name, as in foma and HFST.
pub(crate) const OTHER: &str = "@_IDENTITY_SYMBOL_@";

/// Stands where there is no class.
pub(crate) const NO_CLASS: Class = Class::MAX;

/// More classes than this are refused.
pub(crate) const MAX_CLASSES: usize = 1 << 24;

/// Renumbers `ids`, which are below `bound` or [`NO_CLASS`], in order of first occurrence.
/// Returns the position of each first occurrence.
fn renumber(ids: &mut [u32], bound: usize) -> Vec<u32> {
    let mut numbers = vec![NO_CLASS; bound];
    let mut firsts = Vec::new();
    for (position, id) in ids.iter_mut().enumerate().filter(|(_, id)| **id != NO_CLASS) {
        let number = &mut numbers[*id as usize];
        if *number == NO_CLASS {
            *number = firsts.len() as u32;
            firsts.push(position as u32);
        }
        *id = *number;
    }
    firsts
}
