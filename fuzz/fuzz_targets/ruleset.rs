#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Anything else is read as text, which has its own target.
    if bytes.starts_with(b"<") {
        lvt::fuzzing::table("t.xml", bytes);
    }
});
