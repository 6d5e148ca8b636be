//! Does the work of one [`Call`]: decides a question by a race of searches, runs a word, walks for a
//! cycle, counts words, or builds an automaton.

mod best;
mod call;
mod census;
mod construct;
mod decide;
mod facts;
mod finite;
mod fold;
mod member;
mod planner;
mod racer;
mod trace;
mod words;

pub(crate) use call::Call;
pub(crate) use census::WordSource;
