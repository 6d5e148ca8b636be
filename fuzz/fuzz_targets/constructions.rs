//! Each complement, pass, list, count, pattern and quotient has the oracle's language.

#![no_main]

use lazyfa_fuzz::Construction;

libfuzzer_sys::fuzz_target!(|construction: Construction| {
    match construction {
        Construction::Automaton(case) => _ = case.check(),
        Construction::Listing(case) => _ = (case.check(), case.check_census()),
    }
});
