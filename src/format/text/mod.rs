//! What lies under every format: from bytes to lines, from pieces to a file, and the words of a fault.

mod encoding;
mod faults;
mod input;
mod printer;
mod replace;
mod stream;

pub(crate) use encoding::{Content, require_utf8};
pub(crate) use faults::{count_lines, fault, placed, quoted};
pub(crate) use input::{Input, byte_lines, lines};
pub(crate) use printer::{Printer, Tally, put};
pub(crate) use replace::replace_file;
pub use stream::Stream;
