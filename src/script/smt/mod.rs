//! SMT-LIB 2.6, for regular constraints on strings.
//!
//! A command is read as an s-expression (`sexpr`, `reader`), and its terms are checked for their
//! sorts (`term`, `scope`, `elaborate`), in time that is linear in the text. All other work waits for a
//! `check-sat` and its limits: terms get their meaning as shared normal forms (`form`, `laws`, `meaning`),
//! forms of one variable become lazy languages (`languages`), and `cases` splits what mixes variables.
//! `solver` joins these steps, and `session` holds the conversation.

mod cases;
mod elaborate;
mod form;
mod languages;
mod laws;
mod meaning;
mod reader;
mod response;
mod scope;
mod session;
mod sexpr;
mod solver;
mod term;
mod text;

pub use response::{SmtResponse, SmtVerdict};
pub use session::SmtSession;
