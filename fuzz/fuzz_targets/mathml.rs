#![no_main]

use mathpress_fuzz::{invariants, try_input};

libfuzzer_sys::fuzz_target!(|data: &[u8]| try_input("mathml", invariants::mathml, data));
