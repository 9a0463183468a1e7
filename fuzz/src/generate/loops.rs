//! Loops over a sequence of children. Their bodies never change its length.

use super::Generator;
use super::hazards::Hazard;
use super::scope::{Pointer, Scope, guarded};
use super::shape::{Holder, Sequence};
use super::tree::Children;
use crate::choices::{Chooser, when};

/// Writes a loop's body, given the current child and the lvalue that holds it, if one may be assigned.
type Body = fn(&mut Generator, &Scope, &Pointer, Option<&str>) -> String;

struct Header {
    /// Up to and including the opening brace.
    text: String,
    holder: String,
    assignable: bool,
    index: Option<String>,
    neighbours: Vec<Pointer>,
}

impl Generator {
    pub fn child_loop(&mut self, scope: &Scope, items: &str, body: Body) -> String {
        let header = self.part(|this| this.loop_header(items));
        let mut inner = Scope { in_loop: true, neighbours: header.neighbours, ..scope.clone() };
        inner.values.extend(header.index.map(|index| format!("(unsigned){index}")));
        let child = self.shape.element(&header.holder);
        let body = self.part(|this| body(this, &inner, &child, header.assignable.then_some(&header.holder)));
        let nested = self.part(|this| {
            let nests = this.choose.chance(when(!scope.in_loop, 2 + this.shape.hazards.weight(Hazard::CrossCalls, 20)));
            if nests { this.nested_loop(&inner, items, &child) } else { String::new() }
        });
        format!("{}\n{body}{nested}}}\n", header.text)
    }

    pub fn loop_without_calls(&mut self, scope: &Scope) -> String {
        let slot = self.shape.slots(scope.kind).into_iter().find(|slot| slot.is_sequence).expect("it has a sequence");
        self.child_loop(scope, &self.shape.own_slot(scope, &slot), Self::touch_child)
    }

    fn touch_child(&mut self, scope: &Scope, child: &Pointer, _: Option<&str>) -> String {
        self.statements(&Scope { child: Some(child.clone()), ..scope.nested() }, 1, 2)
    }

    /// A loop over the same children again, or over the current child's.
    fn nested_loop(&mut self, scope: &Scope, items: &str, child: &Pointer) -> String {
        if !self.choose.chance(60) {
            return self.child_loop(scope, items, Self::touch_child);
        }
        let kind = self.shape.inner_kind();
        let body: Body = if self.choose.chance(40) { Self::visit_child } else { Self::touch_child };
        let inner = self.child_loop(scope, &self.shape.member(&child.text, kind, "kids"), body);
        guarded(&self.shape.tests_for_kind(child, kind), &inner)
    }

    fn loop_header(&mut self, items: &str) -> Header {
        let children = self.shape.children(items);
        let sequence = self.shape.sequence;
        if sequence == Sequence::Chain {
            return self.chain_header(items);
        }
        let standard = matches!(sequence, Sequence::StdArray | Sequence::Vector);
        let has_range = standard || (sequence == Sequence::Array && !self.shape.is_c());
        let p = self.name("p");
        let simple =
            |text, holder, assignable| Header { text, holder, assignable, index: None, neighbours: Vec::new() };
        let reversed = when(standard, self.shape.hazards.weight(Hazard::Order, 8));
        match self.choose.weighted(&[(12, 0), (when(has_range, 12), 1), (4, 2), (reversed, 3)]) {
            0 => self.index_header(&children),
            1 if self.choose.chance(when(self.shape.holder == Holder::Raw, 60)) => {
                simple(format!("for ($Node *{p} : {items}) {{"), p, false)
            }
            1 => simple(format!("for (auto &{p} : {items}) {{"), p, true),
            2 if !standard => {
                let (holder, length) = (self.shape.holder_of("$Node"), children.length);
                simple(
                    format!("for ({holder}*{p} = {items}; {p} != {items} + {length}; {p}++) {{"),
                    format!("(*{p})"),
                    true,
                )
            }
            style => {
                let r = if style == 3 { "r" } else { "" };
                let text = format!("for (auto {p} = {items}.{r}begin(); {p} != {items}.{r}end(); ++{p}) {{");
                simple(text, format!("(*{p})"), true)
            }
        }
    }

    fn chain_header(&mut self, head: &str) -> Header {
        let c = self.name("c");
        let odd = self.shape.hazards.weight(Hazard::Order, 4);
        let text = match self.choose.weighted(&[(16, 0), (odd, 1), (odd, 2), (3, 3)]) {
            0 => format!("for ($Node *{c} = {head}; {c}; {c} = {c}->next) {{"),
            1 => format!("for ($Node *{c} = {head}; {c} && {c}->next; {c} = {c}->next) {{"),
            2 => format!("for ($Node *{c} = {head} ? {head}->next : 0; {c}; {c} = {c}->next) {{"),
            _ => format!("for ($Node *{c} = {head}, *{c}_next; {c}; {c} = {c}_next) {{\n{c}_next = {c}->next;"),
        };
        let neighbours = vec![Pointer::nullable(&format!("{c}->next"))];
        Header { text, holder: c, assignable: false, index: None, neighbours }
    }

    fn index_header(&mut self, Children { items, length }: &Children) -> Header {
        let i = self.name("i");
        let natural = if length.ends_with(')') { "unsigned long" } else { self.shape.count_type };
        let integer = self.choose.weighted(&[(8, natural), (1, "int"), (1, "unsigned")]);
        let n = if integer == natural { length.clone() } else { format!("({integer}){length}") };
        let mut index = i.clone();
        let odd = self.shape.hazards.weight(Hazard::Order, 4);
        let control = match self.choose.weighted(&[
            (24, 0),
            (5, 1),
            (odd, 2),
            (odd, 3),
            (odd, 4),
            (odd, 5),
            (odd, 6),
            (odd, 7),
        ]) {
            0 => format!("{i} = 0; {i} < {n}; {i}++"),
            1 => format!("{i} = 0, {i}_end = {n}; {i} != {i}_end; ++{i}"),
            2 => format!("{i} = {n}; {i}-- > 0;"),
            3 => format!("{i} = 1; {i} < {n}; {i}++"),
            4 => format!("{i} = 0; {i} + 1 < {n}; {i}++"),
            5 => format!("{i} = 0; {i} < {n}; {i} += 2"),
            other => {
                // The same counter as usual, but not the same children.
                index = if other == 6 { format!("({n} - 1 - {i})") } else { format!("(({i} + 1) % {n})") };
                format!("{i} = 0; {i} < {n}; {i}++")
            }
        };
        let neighbour = |at: String, test: String| self.shape.element(&format!("{items}[{at}]")).after(&[test]);
        let neighbours = vec![
            neighbour(format!("{i} - 1"), format!("{i} > 0")),
            neighbour(format!("{i} + 1"), format!("{i} + 1 < {n}")),
        ];
        let (text, holder) = (format!("for ({integer} {control}) {{"), format!("{items}[{index}]"));
        Header { text, holder, assignable: true, index: Some(i), neighbours }
    }
}
