//! The grafter command.
