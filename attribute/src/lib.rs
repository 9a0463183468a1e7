//! The Clang plugin that turns annotations into metadata.
