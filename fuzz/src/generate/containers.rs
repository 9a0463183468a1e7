//! Statements on the buffers and standard containers that a node owns. None is ever left empty.

use super::Generator;
use super::scope::{Scope, guarded};
use crate::choices::{Chooser, when};

#[derive(Clone, Copy)]
pub enum Container {
    Buffer,
    /// An owned array of structs, whose loops may be merged.
    Bodies,
    Vector,
    String,
    Map,
}

impl Generator {
    pub fn container_statement(&mut self, container: Container, scope: &Scope, owner: usize, value: &str) -> String {
        let name = self.container_field(container, owner);
        let node = self.some_node(scope);
        let it = format!("{}->{name}", node.text);
        // Exchanges are with the same member of this node, or with another pass's.
        let partner = self.owner(scope);
        let other = format!("{}->{}", scope.node, self.container_field(container, partner));
        let (v, local) = (self.name("v"), self.name("p"));
        let statement = match container {
            Container::Buffer => self.buffer_statement(&it, &other, &v, &local),
            Container::Bodies => self.list(1, 3, |this| this.bodies_loop(&it, &other, &v)).concat(),
            Container::Vector => self.vector_statement(scope, &it, &other, &v, &local),
            Container::String => match self.choose.below(5) {
                0 => format!("{it}.push_back('a' + {v} % 26);"),
                1 => format!("{it} += {v} % 2 ? \"ab\" : \"long enough for the heap\";"),
                2 => self.assign(scope, &format!("(unsigned)({it}.size() + {it}[{v} % {it}.size()])")),
                3 => format!("char *{local} = &{it}[0];\n*{local} = 'a' + {v} % 26;"),
                _ => format!("{it} = {other};"),
            },
            Container::Map => match self.choose.below(3) {
                0 => format!("{it}[{v} % 4] += {v};"),
                1 => self.assign(scope, &format!("(unsigned)({it}.count({v} % 4) + {it}.begin()->second)")),
                _ => format!("unsigned &{local} = {it}[1];\n{it}[{v} % 8] = {local}++;"),
            },
        };
        guarded(&node.tests, &format!("unsigned {v} = {value};\n{statement}"))
    }

    fn container_field(&mut self, container: Container, owner: usize) -> String {
        let (header, of_type, first, element) = match container {
            Container::Buffer => return self.buffer(owner),
            Container::Bodies => return self.bodies(owner),
            Container::Vector => ("vector", "std::vector<unsigned>", ".push_back(key)", "e"),
            Container::String => ("string", "std::string", " = \"s\"", "e"),
            Container::Map => ("map", "std::map<unsigned, unsigned>", "[1] = key", "e.first * 31 + e.second"),
        };
        let name = format!("{header}{owner}");
        self.needs.header(header);
        let digest = format!("for (auto e : n->{name}) $show({element});");
        self.needs.field(&format!("{of_type} {name};"), &format!("n->{name}{first};"), &digest);
        name
    }

    fn buffer_statement(&mut self, it: &str, other: &str, v: &str, local: &str) -> String {
        let held = format!("unsigned char *{local} = {it};\n");
        match self.choose.below(5) {
            0 => format!("for (unsigned i = 0; i < 4; i++) {it}[i] = {it}[i] * 3 + {v} + i;"),
            1 => format!("for (unsigned i = 0; i < 4; i++) t = t * 3 + {it}[i];"),
            2 => format!("__builtin_memmove({it}, {other} + 1, 3);"),
            3 => format!("{held}{it} = {other};\n{other} = {local};\n{local}[1] += {v};\nt += {other}[1];"),
            _ => format!(
                "{held}{it} = (unsigned char *)__builtin_calloc(4, 1);\n{it}[2] = {local}[2] + {v};\n\
                 __builtin_free({local});"
            ),
        }
    }

    fn bodies(&mut self, owner: usize) -> String {
        let (name, body) = (format!("bodies{owner}"), self.needs.record("Body", 3));
        self.needs.field(
            &format!("GRAFTER_OWNED {body} *{name};"),
            &format!("n->{name} = ({body} *)__builtin_calloc(6, sizeof({body}));\nn->{name}[2].v0 = key;"),
            &format!("for (int i = 0; i < 6; i++) $show(n->{name}[i].v0 * 7 + n->{name}[i].v1 * 3 + n->{name}[i].v2);"),
        );
        name
    }

    fn bodies_loop(&mut self, it: &str, other: &str, v: &str) -> String {
        let header = self.choose.weighted(&[
            (8, "int i = 1; i < 5; i++"),
            (1, "int i = 1; i < 4; i++"),
            (1, "int i = 4; i > 0; i--"),
        ]);
        let [to, from] = [it, other].map(|array| {
            format!(
                "{array}[{}]",
                self.choose.weighted(&[(8, "i"), (1, "i - 1"), (1, "i + 1"), (1, "5 - i"), (1, "2")])
            )
        });
        let [a, b] = [(); 2].map(|()| self.choose.below(3));
        let statement = match self.choose.below(5) {
            0 => format!("{to}.v{a} = {to}.v{a} * 3 + {from}.v{b} + {v};"),
            1 => format!("t = t * 3 + {to}.v{a};"),
            2 => format!("{to} = {from};"),
            3 => format!("if ({to}.v{a} % 2) {to}.v{b} += i;"),
            _ => {
                let stir = "void $stir($Body *b, unsigned v) { b->v1 = b->v1 * 5 + b->v0 + v; }";
                self.needs.helper(&format!("__attribute__((noinline)) static {stir}"));
                format!("$stir(&{to}, {v});")
            }
        };
        format!("for ({header}) {statement}\n")
    }

    fn vector_statement(&mut self, scope: &Scope, it: &str, other: &str, v: &str, local: &str) -> String {
        let at = when(self.shape.dialect.exceptions, 1);
        match self.choose.weighted(&[(4, 0), (3, 1), (3, 2), (1, 3), (2, 4), (2, 5), (1, 6), (at, 7)]) {
            0 => format!("{it}.push_back({v});"),
            1 => self.assign(scope, &format!("({it}.back() + (unsigned){it}.size())")),
            2 => format!("for (unsigned &{local} : {it}) t += {local} ^= {v};"),
            3 => format!("if ({it}.size() > 1) {it}.pop_back();"),
            4 => format!("unsigned *{local} = {it}.data();\n{it}.swap({other});\n*{local} += {v};\nt += {other}[0];"),
            5 => format!(
                "{it}.reserve({it}.size() + 1);\nunsigned *{local} = &{it}.back();\n{it}.push_back({v});\n\
                 *{local} += {local}[1];"
            ),
            6 => format!("{it}.resize(1 + {v} % 4, {v});"),
            _ => {
                self.needs.header("stdexcept");
                format!("try {{\nt += {it}.at({v} % 3);\n}} catch (const std::out_of_range &) {{\nt++;\n}}")
            }
        }
    }
}
