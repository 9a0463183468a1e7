//! Access paths, access automata and the conflict test.
