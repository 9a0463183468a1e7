//! The differential fuzzer.
