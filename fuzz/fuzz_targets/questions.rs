//! Every verdict is the oracle's, every witness replays, and a shortest one is least.

#![no_main]

use lazyfa_fuzz::oracle::question::QuestionCase;

libfuzzer_sys::fuzz_target!(|case: QuestionCase| {
    case.check();
});
