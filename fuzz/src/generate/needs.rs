//! The declarations that the statements have asked for. A program holds no others, which keeps it small.

/// A data member of `Node`.
#[derive(PartialEq)]
pub struct Field {
    pub declaration: String,
    /// Statements that set it up in the new node `n` from `key`.
    pub setup: String,
    /// Statements that show its value in the node `n`.
    pub digest: String,
}

#[derive(Default)]
pub struct Needs {
    pub headers: Vec<String>,
    /// Types and variables, which come before the tree classes.
    pub declarations: Vec<String>,
    pub fields: Vec<Field>,
    /// Methods of `Node` that are no traversals.
    pub methods: Vec<String>,
    /// Functions, which come after the tree classes.
    pub helpers: Vec<String>,
    /// Statements that show global state at the end.
    pub reports: Vec<String>,
    /// The kinds whose `own` field is used.
    pub own_fields: Vec<usize>,
    pub parent: bool,
    pub cross_link: bool,
    pub pinned_node: bool,
    /// A pass makes nodes.
    pub allocation: bool,
    pub catch: bool,
    pub setjmp: bool,
    pub atexit: bool,
}

fn add<T: PartialEq>(items: &mut Vec<T>, item: T) {
    if !items.contains(&item) {
        items.push(item);
    }
}

impl Needs {
    pub fn header(&mut self, name: &str) {
        add(&mut self.headers, format!("#include <{name}>"));
    }

    pub fn declare(&mut self, text: &str) {
        add(&mut self.declarations, text.to_owned());
    }

    pub fn helper(&mut self, text: &str) {
        add(&mut self.helpers, text.to_owned());
    }

    pub fn method(&mut self, text: &str) {
        add(&mut self.methods, text.to_owned());
    }

    pub fn report(&mut self, text: &str) {
        add(&mut self.reports, text.to_owned());
    }

    pub fn own_field(&mut self, kind: usize) {
        add(&mut self.own_fields, kind);
    }

    pub fn field(&mut self, declaration: &str, setup: &str, digest: &str) {
        add(&mut self.fields, Field { declaration: declaration.into(), setup: setup.into(), digest: digest.into() });
    }

    pub fn integer_field(&mut self, integer: &str, name: &str) {
        self.field(&format!("{integer} {name};"), &format!("n->{name} = key / 2;"), &format!("$show(n->{name});"));
    }

    /// Declares an integer global, and returns its name.
    pub fn global(&mut self, specifiers: &str, stem: &str) -> String {
        self.declare(&format!("{specifiers} ${stem} = 1;"));
        self.report(&format!("$show(${stem});"));
        format!("${stem}")
    }

    /// Declares a struct of `size` unsigned members, `v0` and up, and returns its name.
    pub fn record(&mut self, stem: &str, size: usize) -> String {
        let members: Vec<String> = (0..size).map(|member| format!("v{member}")).collect();
        self.declare(&format!("typedef struct ${stem} {{ unsigned {}; }} ${stem};", members.join(", ")));
        format!("${stem}")
    }
}
