//! The Clang plugin that turns annotations into metadata.
//!
//! Clang's plugin interface is C++ only, so the code is in `plugin/`. This crate links it into a shared library.
