//! The fusion pass.
