//! Reads LLVM IR into tree types, traversals, statements and accesses.
