//! How to spell the way from a node to its children, for each kind of class, holder and sequence.

use super::scope::{Pointer, Scope};
use super::shape::{Dispatch, Holder, Sequence, Shape, Slot};

/// The length of a fixed array of children.
pub const FIXED_LENGTH: usize = 3;
/// No other sequence grows beyond this.
pub const CAPACITY: usize = 5;

/// The sequence of children of one node.
pub struct Children {
    /// The container, or the head of a chain.
    pub items: String,
    /// The length. A chain has none.
    pub length: String,
}

impl Shape {
    pub fn class(&self, kind: usize) -> String {
        if self.has_subclasses() { format!("$Kind{kind}") } else { "$Node".to_owned() }
    }

    /// A member that `kind` declares, of a node of that kind.
    pub fn member(&self, node: &str, kind: usize, name: &str) -> String {
        match (self.has_subclasses(), self.is_c()) {
            (false, _) => format!("{node}->{name}"),
            (true, true) => format!("(($Kind{kind} *){node})->{name}"),
            (true, false) => format!("static_cast<$Kind{kind} *>({node})->{name}"),
        }
    }

    pub fn own_member(&self, scope: &Scope, kind: usize, name: &str) -> String {
        if scope.typed { format!("{}->{name}", scope.node) } else { self.member(&scope.node, kind, name) }
    }

    pub fn own_slot(&self, scope: &Scope, slot: &Slot) -> String {
        self.own_member(scope, slot.kind, &slot.name)
    }

    /// The tests that `node` is valid and has the members of `kind`.
    pub fn tests_for_kind(&self, node: &Pointer, kind: usize) -> Vec<String> {
        let mut tests = node.tests.clone();
        if self.dispatch != Dispatch::Uniform {
            let heirs = (0..self.kinds.len()).filter(|&heir| self.lineage(Some(heir)).contains(&kind));
            let options: Vec<String> = heirs.map(|heir| format!("{}->kind == {heir}", node.text)).collect();
            tests.push(format!("({})", options.join(" || ")));
        }
        tests
    }

    /// The type that holds a `node`.
    pub fn holder_of(&self, node: &str) -> String {
        match self.holder {
            Holder::Raw => format!("{node} *"),
            Holder::Unique => format!("std::unique_ptr<{node}> "),
            Holder::Shared => format!("std::shared_ptr<{node}> "),
            Holder::Value => format!("{node} "),
        }
    }

    /// The plain pointer in a holder.
    pub fn address(&self, holder: &str) -> String {
        match self.holder {
            Holder::Raw => holder.to_owned(),
            Holder::Unique | Holder::Shared => format!("{holder}.get()"),
            Holder::Value => format!("(&{holder})"),
        }
    }

    pub fn moved(&self, holder: &str) -> String {
        if self.holder == Holder::Raw { holder.to_owned() } else { format!("std::move({holder})") }
    }

    /// A holder for a node that was just allocated.
    pub fn adopted(&self, pointer: &str) -> String {
        match self.holder {
            Holder::Raw => pointer.to_owned(),
            Holder::Unique | Holder::Shared => format!("{}({pointer})", self.holder_of("$Node").trim_end()),
            Holder::Value => format!("std::move(*{pointer})"),
        }
    }

    /// The node in a single child field.
    pub fn child(&self, holder: &str) -> Pointer {
        let address = self.address(holder);
        if self.nullable { Pointer::nullable(&address) } else { Pointer::sure(&address) }
    }

    /// The node in an element of a sequence.
    pub fn element(&self, holder: &str) -> Pointer {
        if self.is_fixed() { self.child(holder) } else { Pointer::sure(&self.address(holder)) }
    }

    pub fn is_fixed(&self) -> bool {
        matches!(self.sequence, Sequence::Array | Sequence::StdArray)
    }

    pub fn children(&self, items: &str) -> Children {
        let length = match self.sequence {
            Sequence::Array => FIXED_LENGTH.to_string(),
            Sequence::CountedArray | Sequence::CountedHeap => format!("{items}_count"),
            Sequence::Chain => String::new(),
            Sequence::StdArray | Sequence::Vector => format!("{items}.size()"),
        };
        Children { items: items.to_owned(), length }
    }

    /// The child in a single field, or the first of a sequence.
    pub fn first_in(&self, slot: &Slot, field: &str) -> Pointer {
        match self.sequence {
            _ if !slot.is_sequence => self.child(field),
            Sequence::Chain => Pointer::nullable(field),
            _ => self.element(&format!("{field}[0]")).after(&[format!("{} > 0", self.children(field).length)]),
        }
    }

    /// Adds the node in the holder variable `new` to a sequence that is not fixed and has room.
    pub fn append(&self, items: &str, new: &str) -> String {
        match self.sequence {
            Sequence::Chain => format!("{new}->next = {items};\n{items} = {new};\n"),
            Sequence::Vector => format!("{items}.push_back({});\n", self.moved(new)),
            _ => format!("{items}[{items}_count++] = {new};\n"),
        }
    }
}
