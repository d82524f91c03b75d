#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| gasdim::entry::fuzz_table(bytes));
