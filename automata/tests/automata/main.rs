//! Examples, and seeded comparisons with a model that lists every object that a path reaches.

mod conflict;
mod model;
mod random;
mod rounds;
mod span;
