//! Statements that do more than assign: helpers, declared effects, I/O and the ways out of a pass.

use super::containers::Container;
use super::hazards::Hazard;
use super::scope::{Pointer, Scope, guarded};
use super::shape::Dispatch;
use super::{Dialect, Generator, Language};
use crate::choices::{Choices, when};

#[derive(Clone, Copy)]
pub enum Effect {
    Counter,
    Helper,
    Accessor,
    Lambda,
    StaticLocal,
    Float,
    Copy,
    Assert,
    Declared,
    Container(Container),
    /// Appends to a vector that is no node's.
    Output,
    Destructor,
    Ordered(Ordered),
}

/// Effects that keep their order, and so block fusion when two passes have them.
#[derive(Clone, Copy)]
pub enum Ordered {
    Print,
    Volatile,
    Atomic,
    Callback,
    Throw,
    Longjmp,
    Exit,
}

impl Effect {
    pub fn choose(dialect: Dialect, choose: &mut Choices) -> Self {
        let cxx = dialect.language != Language::C;
        let library = dialect.language == Language::CxxWithLibrary;
        choose.weighted(&[
            (8, Self::Counter),
            (12, Self::Helper),
            (when(cxx, 6), Self::Accessor),
            (when(cxx, 5), Self::Lambda),
            (3, Self::StaticLocal),
            (5, Self::Float),
            (6, Self::Copy),
            (5, Self::Assert),
            (10, Self::Declared),
            (5, Self::Container(Container::Buffer)),
            (6, Self::Container(Container::Bodies)),
            (when(library, 24), Self::Container(Container::Vector)),
            (when(library, 16), Self::Container(Container::String)),
            (when(library, 6), Self::Container(Container::Map)),
            (when(library, 6), Self::Output),
            (when(cxx, 4), Self::Destructor),
            (3, Self::Ordered(Ordered::Print)),
        ])
    }
}

impl Ordered {
    pub fn choose(dialect: Dialect, choose: &mut Choices) -> Self {
        choose.weighted(&[
            (4, Self::Print),
            (1, Self::Volatile),
            (1, Self::Atomic),
            (1, Self::Callback),
            (when(dialect.exceptions, 7), Self::Throw),
            // In C++ it could skip destructors.
            (when(dialect.language == Language::C, 2), Self::Longjmp),
            (1, Self::Exit),
        ])
    }
}

impl Generator {
    pub fn effect(&mut self, effect: Effect, scope: &Scope) -> String {
        let owner = self.owner(scope);
        let value = self.expression(scope);
        match effect {
            Effect::Counter => {
                let counter = self.needs.global("static unsigned long", "counter");
                match self.wild().then(|| self.choose.below(3)) {
                    None => self.choose.pick(&[format!("{counter}++;\n"), format!("{counter} += {value};\n")]),
                    Some(0) => self.use_result(scope, &format!("++{counter}")),
                    Some(1) => format!("{counter} ^= {value};\n"),
                    Some(_) => format!("{counter} = {value} - {counter};\n"),
                }
            }
            Effect::Helper => self.helper_call(scope, owner, &value),
            Effect::Accessor => self.accessor_call(scope, owner, &value),
            Effect::Lambda => {
                let mut inner = Scope { in_loop: false, may_return: false, ..scope.clone() };
                let (lambda, parameter) = (self.name("lambda"), self.name("v"));
                inner.values.push(parameter.clone());
                let body = self.statements(&inner, 1, 2);
                format!("auto {lambda} = [&](unsigned {parameter}) {{\n{body}}};\n{lambda}({value});\n")
            }
            Effect::StaticLocal => {
                // C++ lets the first caller fix the initial value.
                let first = if self.shape.is_c() || owner.is_multiple_of(2) { "1" } else { "v" };
                self.needs.helper(&format!(
                    "static unsigned $ticket{owner}(unsigned v) {{ static unsigned s = {first}; return s = s * 3 + v; }}"
                ));
                self.use_result(scope, &format!("$ticket{owner}({value})"))
            }
            Effect::Float => self.float_statement(scope, owner, &value),
            Effect::Copy => self.copy_statement(scope, owner, &value),
            Effect::Assert => {
                self.needs.header("assert.h");
                // Keys are positive, but the compiler cannot know.
                format!("assert({}->key != 0 || {value} == 7);\n", scope.node)
            }
            Effect::Declared => self.declared_call(scope, owner, &value),
            Effect::Container(container) => self.container_statement(container, scope, owner, &value),
            Effect::Output => {
                self.needs.header("vector");
                // `$report` may run at exit, after a global vector's destructor.
                self.needs.declare(&format!("static auto &$words{owner} = *new std::vector<unsigned>;"));
                self.needs.report(&format!("for (unsigned word : $words{owner}) $show(word);"));
                format!("$words{owner}.push_back({value});\n")
            }
            Effect::Destructor => {
                let body = self.statements(scope, 1, 2);
                format!("{{\n{}{body}}}\n", self.pending_destructor(owner, &value))
            }
            Effect::Ordered(ordered) => {
                let usual = scope.owner == self.shape.root_key % self.passes.len();
                if self.choose.chance(self.shape.hazards.weight(Hazard::Barriers, 40)) || usual {
                    self.ordered(ordered, scope, &value)
                } else {
                    self.assign(scope, &value)
                }
            }
        }
    }

    /// Declares a local whose destructor changes a global.
    pub fn pending_destructor(&mut self, owner: usize, value: &str) -> String {
        self.needs.declare("struct $Guard { unsigned *to, v; ~$Guard() { *to = *to * 3 + v; } };");
        format!("$Guard {}{{&{}, {value}}};\n", self.name("guard"), self.word_global(owner))
    }

    fn helper_call(&mut self, scope: &Scope, owner: usize, value: &str) -> String {
        let name = self.name("$helper");
        let prefix = self.choose.pick(&["static", "static inline", "__attribute__((noinline)) static"]);
        let node = self.some_node(scope);
        let field = self.result_field(scope, owner, &node);
        let body = match self.choose.below(6) {
            0 => format!("return n->{field} + v;"),
            1 => format!("return n->{field} = n->{field} * 3 + v;"),
            2 => format!("n->{field} += v; return v % 4 ? {name}(n, v - 1) + 1 : n->key;"),
            3 => format!("return {0} = {0} * 3 + v + n->key;", self.word_global(owner)),
            4 => {
                // A traversal without the annotation.
                let child = self.child_of(&Pointer::sure("n"));
                let descend = guarded(&child.tests, &format!("v = {name}({}, v);", child.text));
                format!("{descend}return v * 3 + n->{field}{};", self.choose.pick(&["", "++"]))
            }
            _ => {
                let place = self.place(scope, true);
                let (target, tests) = if place.is_word { (place.text, place.tests) } else { ("t".into(), Vec::new()) };
                self.needs.helper(&format!("{prefix} void {name}(unsigned *to, unsigned v) {{ *to = *to * 3 + v; }}"));
                return guarded(&tests, &format!("{name}(&{target}, {value});"));
            }
        };
        self.needs.helper(&format!("{prefix} unsigned {name}($Node *n, unsigned v) {{\n{body}\n}}"));
        guarded(&node.tests, &self.use_result(scope, &format!("{name}({}, {value})", node.text)))
    }

    fn accessor_call(&mut self, scope: &Scope, owner: usize, value: &str) -> String {
        let node = self.some_node(scope);
        let field = self.result_field(scope, owner, &node);
        let prefix = if self.shape.dispatch == Dispatch::Virtual && self.shape.root_key <= 2 { "virtual " } else { "" };
        let at = &node.text;
        let (method, statement) = match self.choose.below(3) {
            0 => (
                format!("unsigned get_{field}() const {{ return {field}; }}"),
                self.assign(scope, &format!("{at}->get_{field}()")),
            ),
            1 => (format!("void set_{field}(unsigned v) {{ {field} = v; }}"), format!("{at}->set_{field}({value});")),
            _ => (format!("unsigned &at_{field}() {{ return {field}; }}"), format!("{at}->at_{field}() += {value};")),
        };
        self.needs.method(&format!("{prefix}{method}"));
        guarded(&node.tests, &statement)
    }

    /// Every value stays positive and small enough to convert to an integer.
    fn float_statement(&mut self, scope: &Scope, owner: usize, value: &str) -> String {
        let name = format!("real{owner}");
        self.needs.field(&format!("double {name};"), "", &format!("$show((unsigned long)(n->{name} * 0x1p50));"));
        let real = format!("{}->{name}", scope.node);
        match self.choose.below(5) {
            0 => format!("{real} = {real} * 0.3 + {value} % 64 * 0.1;\n"),
            1 => format!("{real} = __builtin_sqrt({real} + {value} % 64);\n"),
            2 => format!("{real} = __builtin_fmod({real} * 7 + {value} % 64, 2.7);\n"),
            3 => self.assign(scope, &format!("(unsigned)({real} * 1000)")),
            _ => {
                // It looks like a counter, but the rounding depends on the order.
                self.needs.declare("static float $total;");
                self.needs.report("__builtin_printf(\"%a\\n\", $total);");
                format!("$total += {value} % 1000 * 0.37f;\n")
            }
        }
    }

    fn copy_statement(&mut self, scope: &Scope, owner: usize, value: &str) -> String {
        let (record, name) = (self.needs.record("Box", 3), format!("box{owner}"));
        let digest = format!("$show(n->{name}.v0); $show(n->{name}.v1); $show(n->{name}.v2);");
        self.needs.field(&format!("{record} {name};"), &format!("n->{name}.v1 = key;"), &digest);
        let other = self.some_node(scope);
        let (here, there) = (format!("{}->{name}", scope.node), format!("{}->{name}", other.text));
        let statement = match self.choose.below(6) {
            0 => format!("{there}.v{} += {value};", self.choose.below(3)),
            1 => self.assign(scope, &format!("({there}.v0 + {there}.v2)")),
            2 => format!("{here} = {there};\n{here}.v2 += {value};"),
            3 => format!("__builtin_memmove(&{there}, (char *)&{here} + 2, 1 + {value} % 9);"),
            4 => format!("__builtin_memcpy(&t, (char *)&{there} + {}, sizeof t);", self.choose.below(9)),
            _ => format!("__builtin_memset((char *)&{there} + 3, {value} % 256, 6);"),
        };
        guarded(&other.tests, &statement)
    }

    fn declared_call(&mut self, scope: &Scope, owner: usize, value: &str) -> String {
        let prefix = "__attribute__((noinline)) unsigned";
        let form = self.choose.below(4);
        if form == 0 {
            let (node, field) = (self.some_node(scope), self.word_field(owner, scope.late));
            self.needs.helper(&format!(
                "GRAFTER_PURE {prefix} $pure_{field}(const $Node *n, unsigned v) {{ return n->{field} * 7 + v; }}"
            ));
            return guarded(&node.tests, &self.assign(scope, &format!("$pure_{field}({}, {value})", node.text)));
        }
        if form == 1 {
            let sum = self.needs.global("static unsigned", "unordered");
            self.needs.helper(&format!("GRAFTER_UNORDERED void $note(unsigned v) {{ {sum} += v * v + 1; }}"));
            return format!("$note({value});\n");
        }
        let state = self.needs.global("static unsigned", &format!("resource{owner}"));
        let (annotation, name, result) = match form {
            2 => ("READS", "get", format!("{state} + v")),
            _ => ("WRITES", "put", format!("{state} = {state} * 3 + v")),
        };
        self.needs.helper(&format!(
            "GRAFTER_{annotation}(\"{state}\") {prefix} ${name}{owner}(unsigned v) {{ return {result}; }}"
        ));
        self.use_result(scope, &format!("${name}{owner}({value})"))
    }

    fn ordered(&mut self, ordered: Ordered, scope: &Scope, value: &str) -> String {
        let leave = match ordered {
            Ordered::Print => return format!("__builtin_printf(\"{} %u\\n\", {value});\n", scope.owner),
            Ordered::Volatile => {
                return format!("{0} = {0} * 3 + {value};\n", self.needs.global("static volatile unsigned", "port"));
            }
            Ordered::Atomic => {
                let word = self.needs.global("static unsigned", "atomic");
                return self.use_result(scope, &format!("__atomic_fetch_add(&{word}, {value}, __ATOMIC_RELAXED)"));
            }
            Ordered::Callback => {
                let state = self.word_global(0);
                self.needs.helper(&format!("static unsigned $hook(unsigned v) {{ return {state} += v; }}"));
                self.needs.helper("unsigned (*$callback)(unsigned) = $hook;");
                return self.use_result(scope, &format!("$callback({value})"));
            }
            Ordered::Throw => {
                self.needs.catch = true;
                format!("throw {value};")
            }
            Ordered::Longjmp => {
                self.needs.header("setjmp.h");
                self.needs.declare("static jmp_buf $escape;");
                self.needs.setjmp = true;
                "longjmp($escape, 1);".to_owned()
            }
            Ordered::Exit => {
                self.needs.header("stdlib.h");
                self.needs.atexit = true;
                "exit(0);".to_owned()
            }
        };
        format!("if ({}) {leave}\n", self.rare_condition(scope))
    }
}
