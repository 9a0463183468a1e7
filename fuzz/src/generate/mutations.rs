//! Statements that change the tree. Each leaves a tree, with null only where the shape allows it.

use super::Generator;
use super::scope::{Pointer, Scope, guarded};
use super::shape::{Dispatch, Holder, Sequence, Slot};
use super::tree::{CAPACITY, FIXED_LENGTH};
use crate::choices::{Chooser, when};

/// An lvalue that holds a child, valid where all its tests hold.
struct Seat {
    holder: String,
    tests: Vec<String>,
    nullable: bool,
}

impl Seat {
    fn occupied(&self) -> Vec<String> {
        self.tests.iter().cloned().chain(self.nullable.then(|| self.holder.clone())).collect()
    }
}

impl Generator {
    pub fn mutation(&mut self, scope: &Scope) -> String {
        let tests: Vec<String> =
            self.part(|this| this.choose.chance(80).then(|| this.condition(scope)).into_iter().collect());
        let slot = self.choose.pick(&self.shape.slots(scope.kind));
        let resizable = slot.is_sequence && !self.shape.is_fixed();
        let has_seats = !(slot.is_sequence && self.shape.sequence == Sequence::Chain);
        let movable = has_seats && self.shape.holder != Holder::Value;
        let retag = when(self.shape.dispatch == Dispatch::Tag, 6);
        let change = match self.choose.weighted(&[(when(movable, 10), 0), (when(resizable, 12), 1), (retag, 2)]) {
            0 => self.reseat(scope, &slot),
            1 => self.resequence(scope, &self.shape.own_slot(scope, &slot)),
            _ => {
                // A base kind and the leaf use only children that this node has.
                let kind = self.choose.pick(&[vec![0], self.shape.lineage(scope.kind)].concat());
                let node = self.some_node(scope);
                let kind = if node.text == scope.node { kind } else { 0 };
                guarded(&node.tests, &format!("{}->kind = {kind};", node.text))
            }
        };
        guarded(&tests, &change)
    }

    fn seat(&mut self, slot: &Slot, field: &str) -> Seat {
        if !slot.is_sequence {
            return Seat { holder: field.to_owned(), tests: Vec::new(), nullable: self.shape.nullable };
        }
        let index = self.choose.below(FIXED_LENGTH);
        let tests = vec![format!("{} > {index}", self.shape.children(field).length)];
        Seat { holder: format!("{field}[{index}]"), tests, nullable: self.shape.nullable && self.shape.is_fixed() }
    }

    fn new_leaf(&mut self, scope: &Scope) -> String {
        self.needs.allocation = true;
        format!("$make0({} % 100 + 1)", self.expression(scope))
    }

    /// Gets rid of the node in the variable `old`, which may be null.
    fn discard(&self, old: &str) -> String {
        match (self.shape.holder, self.shape.has_links) {
            (Holder::Raw, true) => String::new(),
            (Holder::Raw, false) if self.shape.is_c() => format!("__builtin_free({old});\n"),
            (Holder::Raw, false) => format!("delete {old};\n"),
            (_, true) => format!("new {}(std::move({old}));\n", self.shape.holder_of("$Node")),
            (_, false) => format!("{old}.reset();\n"),
        }
    }

    /// Runs `change`, which may deepen the tree, at most once for each node.
    fn once(&mut self, scope: &Scope, change: &str) -> String {
        self.needs.field("unsigned char spent;", "", "$show(n->spent);");
        guarded(&[format!("!{}->spent", scope.node)], &format!("{}->spent = 1;\n{change}", scope.node))
    }

    /// Puts another node in one child's place, and then uses a pointer to the node that was there.
    fn reseat(&mut self, scope: &Scope, slot: &Slot) -> String {
        let seat = self.seat(slot, &self.shape.own_slot(scope, slot));
        let (old, at, mut tests) = (self.name("old"), &seat.holder, seat.occupied());
        let moved_old = self.shape.moved(&old);
        let inner = self.shape.slots(Some(self.shape.inner_kind()));
        let rotatable = when(!inner[0].is_sequence, 3);
        let (mut deepens, mut discards) = (false, false);
        let mut change =
            match self.choose.weighted(&[(4, 0), (when(seat.nullable, 2), 1), (4, 2), (3, 3), (rotatable, 4)]) {
                0 => {
                    discards = true;
                    let leaf = self.new_leaf(scope);
                    // The key is computed first, since it may read the old child.
                    let new = self.name("new");
                    let adopted = self.shape.adopted(&new);
                    format!("$Node *{new} = {leaf};\n{}{at} = {adopted};\n", self.take(&old, at))
                }
                1 => {
                    discards = true;
                    format!("{}{at} = {};\n", self.take(&old, at), if self.shape.is_c() { "0" } else { "nullptr" })
                }
                2 => {
                    let slots = self.shape.slots(scope.kind);
                    let mut partners: Vec<_> = slots.iter().filter(|other| !other.is_sequence).cloned().collect();
                    partners.extend(slot.is_sequence.then(|| slot.clone()));
                    partners.retain(|other| other.is_sequence || other.name != slot.name || slots.len() == 1);
                    let partner = if partners.is_empty() { slot.clone() } else { self.choose.pick(&partners) };
                    let other = self.seat(&partner, &self.shape.own_slot(scope, &partner));
                    tests.extend(other.occupied());
                    let (take, there) = (self.take(&old, at), &other.holder);
                    format!("{take}{at} = {};\n{there} = {moved_old};\n", self.shape.moved(there))
                }
                3 => {
                    deepens = true;
                    self.define_wrap();
                    format!("{}{at} = {};\n", self.take(&old, at), self.shape.adopted(&format!("$wrap({moved_old})")))
                }
                _ => {
                    deepens = true;
                    self.rotation(at, &old, &inner, &mut tests)
                }
            };
        if self.choose.chance(45) {
            let held = self.name("held");
            let inner = Scope { child: Some(Pointer::sure(&held)), ..scope.nested() };
            // A `return` here would let a smart pointer free a node that links lead to.
            let inner = Scope { may_return: false, ..inner };
            let mut uses = if discards && self.shape.holder != Holder::Raw {
                self.poke(&inner, &held)
            } else {
                self.statements(&inner, 1, 2)
            };
            if self.choose.chance(when(self.shape.holder == Holder::Raw || !discards, 25)) {
                uses += &self.call(&inner, scope.owner, &Pointer::sure(&held), None);
            }
            change = format!("$Node *{held} = {};\n{change}{uses}", self.shape.address(at));
        }
        if discards {
            change += &self.discard(&old);
        }
        guarded(&tests, &if deepens { self.once(scope, &change) } else { change })
    }

    /// Writes through `node` in a way that cannot throw, which would free it early.
    fn poke(&mut self, scope: &Scope, node: &str) -> String {
        let owner = self.owner(scope);
        format!("t += {node}->{}++;\n", self.word_field(owner, true))
    }

    fn take(&self, variable: &str, holder: &str) -> String {
        format!("{}{variable} = {};\n", self.shape.holder_of("$Node"), self.shape.moved(holder))
    }

    /// Lifts a child's first child into its place.
    fn rotation(&mut self, at: &str, old: &str, inner: &[Slot], tests: &mut Vec<String>) -> String {
        let pivot = self.name("pivot");
        let shape = &self.shape;
        let (first, last) = (&inner[0], inner.iter().rfind(|slot| !slot.is_sequence).expect("the first is single"));
        let member = |holder: &str, slot: &Slot| shape.member(&shape.address(holder), slot.kind, &slot.name);
        tests.extend(shape.tests_for_kind(&Pointer::sure(&shape.address(at)), first.kind));
        tests.extend(shape.tests_for_kind(&shape.child(&member(at, first)), last.kind));
        let (below, across) = (member(old, first), member(&pivot, last));
        self.take(old, at)
            + &self.take(&pivot, &below)
            + &format!("{below} = {};\n{across} = {};\n", shape.moved(&across), shape.moved(old))
            + &format!("{at} = {};\n", shape.moved(&pivot))
    }

    /// Defines `$wrap`, which makes a parent for a node.
    fn define_wrap(&mut self) {
        self.needs.allocation = true;
        self.needs.field("unsigned char spent;", "", "$show(n->spent);");
        let shape = &self.shape;
        let (kind, holder) = (shape.inner_kind(), shape.holder_of("$Node"));
        let mut text = format!("static $Node *$wrap({holder}child) {{\n$Node *n = $make{kind}(6);\nn->spent = 1;\n");
        let mut fillers = std::iter::once(shape.moved("child")).chain(std::iter::repeat(shape.adopted("$make0(7)")));
        for (position, slot) in shape.slots(Some(kind)).iter().enumerate() {
            let field = shape.member("n", kind, &slot.name);
            let seats = match (slot.is_sequence, shape.is_fixed()) {
                (false, _) => vec![field],
                (true, true) => (0..FIXED_LENGTH).map(|index| format!("{field}[{index}]")).collect(),
                (true, false) => {
                    text += &if position == 0 { shape.append(&field, "child") } else { String::new() };
                    Vec::new()
                }
            };
            text.extend(seats.iter().zip(&mut fillers).map(|(seat, filler)| format!("{seat} = {filler};\n")));
        }
        self.needs.helper(&(text + "return n;\n}"));
    }

    /// Adds to a sequence, removes from it or reorders it.
    fn resequence(&mut self, scope: &Scope, items: &str) -> String {
        let (length, old) = (self.shape.children(items).length, self.name("c"));
        let form = self.choose.below(3);
        if form == 0 {
            let leaf = self.new_leaf(scope);
            let new = format!("{}{old} = {};\n", self.shape.holder_of("$Node"), self.shape.adopted(&leaf));
            let room = (self.shape.sequence != Sequence::Chain).then(|| format!("{length} < {CAPACITY}"));
            let growth = guarded(room.as_slice(), &(new + &self.shape.append(items, &old)));
            // Where a leaf has a sequence too, it must not grow in its turn.
            return self.once(scope, &growth);
        }
        let (test, change) = match (self.shape.sequence, form) {
            (Sequence::Chain, 1) => {
                (items.to_owned(), format!("{}{items} = {old}->next;\n{}", self.take(&old, items), self.discard(&old)))
            }
            (Sequence::Chain, _) => (
                format!("{items} && {items}->next"),
                self.take(&old, &format!("{items}->next"))
                    + &format!("{items}->next = {old}->next;\n{old}->next = {items};\n{items} = {old};"),
            ),
            (Sequence::Vector, 1) => {
                let (end, erase) = self.choose.pick(&[
                    ("back", format!("{items}.pop_back();\n")),
                    ("front", format!("{items}.erase({items}.begin());\n")),
                ]);
                let change = match self.shape.holder {
                    Holder::Value => erase,
                    _ => self.take(&old, &format!("{items}.{end}()")) + &erase + &self.discard(&old),
                };
                (format!("!{items}.empty()"), change)
            }
            (Sequence::Vector, _) => (format!("{length} > 1"), self.reorder_vector(scope, items)),
            (_, 1) => {
                let last = self.take(&old, &format!("{items}[--{length}]"));
                (format!("{length} > 0"), last + &self.discard(&old))
            }
            _ => {
                let first = self.take(&old, &format!("{items}[0]"));
                let shift = format!("__builtin_memmove({items}, {items} + 1, ({length} - 1) * sizeof {old});\n");
                (format!("{length} > 1"), format!("{first}{shift}{items}[{length} - 1] = {old};"))
            }
        };
        guarded(&[test], &change)
    }

    fn reorder_vector(&mut self, scope: &Scope, items: &str) -> String {
        self.needs.header("algorithm");
        if !self.choose.chance(40) {
            return format!("std::reverse({items}.begin(), {items}.end());");
        }
        let owner = self.owner(scope);
        let field = self.word_field(owner, true);
        let holder = self.shape.holder_of("$Node");
        let [a, b] = ["a", "b"].map(|name| format!("{}->{field}", self.shape.address(name)));
        format!(
            "std::sort({items}.begin(), {items}.end(), []({holder}const &a, {holder}const &b) {{ return {a} > {b}; }});"
        )
    }

    /// Through the parent pointer, puts a new leaf in this node's place.
    pub fn replace_self(&mut self, scope: &Scope) -> String {
        let slot = self.shape.all_slots().remove(0);
        if slot.is_sequence {
            return String::new();
        }
        self.needs.parent = true;
        let parent = Pointer::nullable(&format!("{}->parent", scope.node));
        let at = self.shape.member(&parent.text, slot.kind, &slot.name);
        let mut tests = self.shape.tests_for_kind(&parent, slot.kind);
        tests.extend([format!("{} == {}", self.shape.address(&at), scope.node), self.condition(scope)]);
        let (old, new, leaf) = (self.name("old"), self.name("new"), self.new_leaf(scope));
        let replace = format!("$Node *{new} = {leaf};\n{}{at} = {};\n", self.take(&old, &at), self.shape.adopted(&new));
        guarded(&tests, &(replace + &self.discard(&old)))
    }

    /// Returns the node itself, a new leaf or one of its children. It frees nothing, so a caller may
    /// ignore the result.
    pub fn return_replacement(&mut self, scope: &Scope) -> String {
        let singles: Vec<Slot> = self.shape.slots(scope.kind).into_iter().filter(|slot| !slot.is_sequence).collect();
        let other = match self.choose.weighted(&[(1, 0), (2, 1), (when(!singles.is_empty(), 3), 2)]) {
            0 => return format!("return {};", scope.node),
            1 => Pointer::sure(&self.new_leaf(scope)),
            _ => {
                let slot = self.choose.pick(&singles);
                self.shape.child(&self.shape.own_slot(scope, &slot))
            }
        };
        let other = other.after(&[self.condition(scope)]);
        guarded(&other.tests, &format!("return {};", other.text)) + &format!("return {};", scope.node)
    }
}
