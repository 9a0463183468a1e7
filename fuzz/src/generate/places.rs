//! Chooses the memory that a statement reads or writes: on which node, in what store, and whose.

use super::hazards::{Hazard, Hazards};
use super::scope::{Pointer, Scope};
use super::{Dialect, Generator, Language};
use crate::choices::{Choices, Chooser, when};

/// A way to keep data. Each has a separate part for each pass.
#[derive(Clone, Copy, PartialEq)]
pub enum Store {
    Field,
    Global,
    SmallField,
    SubclassField,
    BitField,
    Overlay,
    Array,
    OwnedBuffer,
    GlobalArray,
    GlobalPointer,
    ThreadLocal,
}

impl Store {
    pub fn choose(dialect: Dialect, hazards: &Hazards, choose: &mut Choices) -> Self {
        choose.weighted(&[
            (6, Self::Global),
            (3, Self::SmallField),
            (if dialect.language == Language::C { 2 } else { 4 }, Self::SubclassField),
            (2, Self::BitField),
            (2, Self::Overlay),
            (3, Self::Array),
            (3, Self::OwnedBuffer),
            (1, Self::GlobalArray),
            (hazards.weight(Hazard::Aliasing, 8), Self::GlobalPointer),
            (1, Self::ThreadLocal),
        ])
    }
}

/// An unsigned integer lvalue, valid where all its tests hold.
pub struct Place {
    pub text: String,
    pub tests: Vec<String>,
    /// It has the type `unsigned` and an address.
    pub is_word: bool,
}

impl Place {
    pub fn value(&self) -> String {
        let value = if self.is_word { self.text.clone() } else { format!("(unsigned){}", self.text) };
        if self.tests.is_empty() { value } else { format!("({} ? {value} : 1u)", self.tests.join(" && ")) }
    }
}

impl Generator {
    pub fn wild(&mut self) -> bool {
        self.choose.chance(self.shape.wildness)
    }

    /// The pass whose data to touch.
    pub fn owner(&mut self, scope: &Scope) -> usize {
        self.part(|this| if this.wild() { this.choose.below(this.passes.len()) } else { scope.owner })
    }

    /// A pass writes `down` before its calls and `up` after them.
    pub fn word_field(&mut self, owner: usize, late: bool) -> String {
        let name = format!("{}{owner}", if late { "up" } else { "down" });
        self.needs.integer_field(if self.shape.is_template { "T" } else { "unsigned" }, &name);
        name
    }

    /// A field that no later pass takes for a finished result.
    pub fn scratch_field(&mut self, owner: usize) -> String {
        let name = format!("scratch{owner}");
        self.needs.integer_field("unsigned", &name);
        name
    }

    /// The field of `node` that a pass writes at this point.
    pub fn result_field(&mut self, scope: &Scope, owner: usize, node: &Pointer) -> String {
        let is_in_time = match &scope.child {
            Some(child) => child.text == node.text && !scope.late,
            None => node.text == scope.node,
        };
        if is_in_time || self.shape.hazards.has(Hazard::LateResults) {
            self.word_field(owner, scope.late)
        } else {
            self.scratch_field(owner)
        }
    }

    pub fn word_global(&mut self, owner: usize) -> String {
        self.needs
            .global(if owner.is_multiple_of(2) { "static unsigned" } else { "unsigned" }, &format!("global{owner}"))
    }

    /// The scope's node, or one within reach of it.
    pub fn some_node(&mut self, scope: &Scope) -> Pointer {
        #[derive(Clone)]
        enum Way {
            Here,
            Visited,
            Child,
            Grandchild,
            Neighbour,
            Parent,
            Link,
            Pinned,
        }
        let slots = self.shape.slots(scope.kind);
        let links = self.shape.has_links;
        let way = self.choose.weighted(&[
            (24, Way::Here),
            (when(scope.child.is_some(), 24), Way::Visited),
            (when(!slots.is_empty(), 6), Way::Child),
            (when(!slots.is_empty(), 1), Way::Grandchild),
            (when(!scope.neighbours.is_empty(), 5), Way::Neighbour),
            (when(links, 5), Way::Parent),
            (when(links, 2), Way::Link),
            (when(links, 1), Way::Pinned),
        ]);
        match way {
            Way::Here => Pointer::sure(&scope.node),
            Way::Visited => scope.child.clone().expect("it has a weight"),
            Way::Child => self.some_child(scope),
            Way::Grandchild => {
                let child = self.some_child(scope);
                self.child_of(&child)
            }
            Way::Neighbour => self.choose.pick(&scope.neighbours),
            Way::Parent => {
                self.needs.parent = true;
                Pointer::nullable(&format!("{}->parent", scope.node))
            }
            Way::Link => {
                self.needs.cross_link = true;
                Pointer::nullable(&format!("{}->link", scope.node))
            }
            Way::Pinned => {
                self.needs.pinned_node = true;
                Pointer::sure("$pinned")
            }
        }
    }

    fn some_child(&mut self, scope: &Scope) -> Pointer {
        let slot = self.choose.pick(&self.shape.slots(scope.kind));
        self.shape.first_in(&slot, &self.shape.own_slot(scope, &slot))
    }

    /// A child of a node whose kind is not known.
    pub fn child_of(&mut self, node: &Pointer) -> Pointer {
        let slot = self.choose.pick(&self.shape.all_slots());
        let field = self.shape.member(&node.text, slot.kind, &slot.name);
        self.shape.first_in(&slot, &field).after(&self.shape.tests_for_kind(node, slot.kind))
    }

    pub fn place(&mut self, scope: &Scope, for_writing: bool) -> Place {
        self.part(|this| {
            let mut stores = vec![(3, Store::Field)];
            stores.extend(this.shape.stores.iter().map(|&store| (2, store)));
            let store = this.choose.weighted(&stores);
            let owner = this.owner(scope);
            let node = this.part(|this| this.some_node(scope));
            this.place_in(store, scope, owner, node, for_writing)
        })
    }

    fn place_in(&mut self, store: Store, scope: &Scope, owner: usize, node: Pointer, for_writing: bool) -> Place {
        let on_node = |member: &str, is_word| Place {
            text: format!("{}->{member}", node.text),
            tests: node.tests.clone(),
            is_word,
        };
        let anywhere = |text: String| Place { text, tests: Vec::new(), is_word: true };
        match store {
            Store::SubclassField if scope.kind.is_some() => {
                let kind = self.choose.pick(&self.shape.lineage(scope.kind));
                self.needs.own_field(kind);
                anywhere(self.shape.own_member(scope, kind, &format!("own{kind}[{owner}]")))
            }
            Store::Field | Store::SubclassField => {
                let field = match (for_writing && owner == scope.owner, self.choose.below(5)) {
                    (true, _) => self.result_field(scope, owner, &node),
                    (false, 4) => self.scratch_field(owner),
                    (false, other) => self.word_field(owner, other % 2 == 1),
                };
                on_node(&field, true)
            }
            Store::SmallField => {
                let name = format!("small{owner}");
                self.needs.integer_field(["unsigned char", "unsigned short", "unsigned long"][owner % 3], &name);
                on_node(&name, false)
            }
            Store::BitField => {
                let members = "unsigned bits0 : 3, bits1 : 4, bits2 : 9, bits3 : 2, bits4 : 7;";
                let digest: String = (0..5).map(|owner| format!("$show(n->bits{owner}); ")).collect();
                self.needs.field(members, "", &digest);
                on_node(&format!("bits{owner}"), false)
            }
            Store::Overlay => self.overlay(owner, node),
            Store::Array => {
                self.needs.field("unsigned cells[10];", "", "for (int i = 0; i < 10; i++) $show(n->cells[i]);");
                on_node(&format!("cells[{}]", self.cell(scope, owner)), true)
            }
            Store::OwnedBuffer => on_node(&format!("{}[{}]", self.buffer(owner), self.index(scope, 4)), false),
            Store::Global => anywhere(self.word_global(owner)),
            Store::GlobalArray => {
                self.needs.declare("static unsigned $table[10];");
                self.needs.report("for (int i = 0; i < 10; i++) $show($table[i]);");
                anywhere(format!("$table[{}]", self.cell(scope, owner)))
            }
            Store::GlobalPointer => {
                let target = self.word_global(owner);
                self.needs.declare(&format!("unsigned *$cursor{owner} = &{target};"));
                anywhere(format!("(*$cursor{owner})"))
            }
            Store::ThreadLocal => anywhere(self.needs.global("static __thread unsigned", &format!("thread{owner}"))),
        }
    }

    /// One byte of a word, or sometimes more of it. Only C may pun through a union.
    fn overlay(&mut self, owner: usize, node: Pointer) -> Place {
        let wide = self.wild();
        let at = &node.text;
        let text = if self.shape.is_c() {
            let members = "union { unsigned long whole; unsigned short halves[4]; unsigned char bytes[8]; } overlay;";
            self.needs.field(members, "", "$show(n->overlay.whole);");
            match wide.then(|| self.choose.chance(50)) {
                None => format!("{at}->overlay.bytes[{owner}]"),
                Some(false) => format!("{at}->overlay.halves[{}]", owner / 2),
                Some(true) => format!("{at}->overlay.whole"),
            }
        } else {
            self.needs.integer_field("unsigned long", "whole");
            if wide { format!("{at}->whole") } else { format!("((unsigned char *)&{at}->whole)[{owner}]") }
        };
        Place { text, tests: node.tests, is_word: false }
    }

    /// The name of an owned buffer of four bytes.
    pub fn buffer(&mut self, owner: usize) -> String {
        let name = format!("buffer{owner}");
        self.needs.field(
            &format!("GRAFTER_OWNED unsigned char *{name};"),
            &format!("n->{name} = (unsigned char *)__builtin_calloc(4, 1);"),
            &format!("for (int i = 0; i < 4; i++) $show(n->{name}[i]);"),
        );
        name
    }

    /// An index into ten cells, of which each pass has two.
    fn cell(&mut self, scope: &Scope, owner: usize) -> String {
        if self.wild() { self.index(scope, 10) } else { format!("{} + {}", 2 * owner, self.index(scope, 2)) }
    }

    pub fn index(&mut self, scope: &Scope, bound: usize) -> String {
        match self.choose.weighted(&[(3, 0), (1, 1), (1, 2)]) {
            0 => self.choose.below(bound).to_string(),
            1 => format!("{}->key % {bound}", scope.node),
            _ => format!("t % {bound}"),
        }
    }

    /// A result of an earlier pass that is ready here in a fused traversal too.
    pub fn finished_place(&mut self, scope: &Scope) -> Place {
        let earlier = self.choose.below(scope.owner);
        let (node, late) = match &scope.child {
            Some(child) if scope.late => (child.clone(), self.choose.chance(70)),
            Some(_) => (Pointer::sure(&scope.node), false),
            None => (Pointer::sure(&scope.node), self.choose.chance(when(scope.late, 60))),
        };
        Place { text: format!("{}->{}", node.text, self.word_field(earlier, late)), tests: node.tests, is_word: true }
    }
}
