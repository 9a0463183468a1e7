//! What a statement can see and may do at the point where it is written.

/// A pointer to a node, valid where all its tests hold.
#[derive(Clone)]
pub struct Pointer {
    pub text: String,
    pub tests: Vec<String>,
}

impl Pointer {
    pub fn sure(text: &str) -> Self {
        Self { text: text.to_owned(), tests: Vec::new() }
    }

    pub fn nullable(text: &str) -> Self {
        Self { text: text.to_owned(), tests: vec![text.to_owned()] }
    }

    /// The same pointer, valid only where `tests` hold first.
    pub fn after(mut self, tests: &[String]) -> Self {
        self.tests.splice(0..0, tests.iter().cloned());
        self
    }
}

/// `statements`, run only where all the tests hold.
pub fn guarded(tests: &[String], statements: &str) -> String {
    match (tests, statements.trim()) {
        (_, "") => String::new(),
        ([], statements) => format!("{statements}\n"),
        (_, statements) => format!("if ({}) {{\n{statements}\n}}\n", tests.join(" && ")),
    }
}

#[derive(Clone, Default)]
pub struct Scope {
    /// The pass. The function that calls the passes counts as one more, after the last.
    pub owner: usize,
    pub node: String,
    /// The node's kind, where it is known.
    pub kind: Option<usize>,
    /// The static type of `node` is the class of `kind`.
    pub typed: bool,
    /// Unsigned values that can be read.
    pub values: Vec<String>,
    /// Unsigned variables that can be assigned, beside the local `t`.
    pub variables: Vec<String>,
    /// The child whose visit this code is a part of.
    pub child: Option<Pointer>,
    pub neighbours: Vec<Pointer>,
    /// The calls on the children, or on `child`, are over.
    pub late: bool,
    pub in_loop: bool,
    pub may_return: bool,
    pub nesting: usize,
}

impl Scope {
    pub fn nested(&self) -> Self {
        Self { nesting: self.nesting + 1, ..self.clone() }
    }

    pub fn late(&self) -> Self {
        Self { late: true, ..self.clone() }
    }
}
