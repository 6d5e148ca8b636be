//! One checker answers any sequence of definitions, drops and questions as the oracle does.

#![no_main]

use lazyfa_fuzz::oracle::program::Languages;
use lazyfa_fuzz::oracle::session::Session;

libfuzzer_sys::fuzz_target!(|session: Session| {
    session.check(&session.checker(), Languages::new());
});
