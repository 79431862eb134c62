#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lvt::fuzzing::expectations(bytes));
