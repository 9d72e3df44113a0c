#![no_main]

use libfuzzer_sys::{Corpus, fuzz_mutator, fuzz_target};
use mathpress_fuzz::{invariants, mutate::mutate, try_input};

fuzz_target!(|data: &[u8]| -> Corpus { try_input("document", invariants::document, data) });
fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    mutate("document", data, size, max_size, seed)
});
