#![no_main]

libfuzzer_sys::fuzz_target!(|file: &[u8]| gapura::invariants::theme_file(file));
