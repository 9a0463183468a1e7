//! Tags: what type of data an access is to, for when its path cannot tell it from another.

use std::cell::RefCell;

use grafter_automata::Span;

use crate::catalog::{Catalog, FieldId};
use crate::llvm::Value;
use crate::record::Record;
use crate::{Map, OrderedSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Any,
    Field(FieldId),
    /// The storage of a container.
    Buffer,
    /// That of a string.
    Text,
    /// The buffer of a child field.
    Elements,
    /// A member of a struct that holds no node.
    Member(Record),
    /// The data behind a field that is annotated as owned.
    Owned,
    /// A container object itself.
    Container,
    /// The bytes that hold a bit-field.
    BitField,
    /// Any field of a node but a child.
    DataFields,
    /// The fields that an unseen subclass adds.
    Added,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tag {
    pub kind: Kind,
    /// The `!tbaa` node.
    pub ty: Option<Value>,
    /// The bytes of its field, if they are known.
    pub inner: Option<Span>,
    /// The field that owns the storage which it is in.
    pub owner: Option<FieldId>,
    /// Whether it is to a container that can hold no pointer, or to the storage of one.
    pub is_flat: bool,
}

impl Tag {
    pub fn of(kind: Kind) -> Tag {
        Tag { kind, ty: None, inner: None, owner: None, is_flat: false }
    }
}

/// The tags of a module's accesses.
#[derive(Default)]
pub struct Tags {
    all: OrderedSet<Tag>,
    answers: RefCell<Map<(u32, u32), bool>>,
}

impl Tags {
    pub(crate) fn id(&mut self, tag: Tag) -> u32 {
        self.all.insert_full(tag).0 as u32
    }

    fn kind(&self, tag: u32) -> Kind {
        self.all[tag as usize].kind
    }

    /// Whether an access is known to be to a field of a node.
    pub fn is_node_field(&self, tag: u32) -> bool {
        matches!(self.kind(tag), Kind::Field(_) | Kind::Added)
    }

    /// Whether it is to a container's storage, which is no variable.
    pub fn is_buffer(&self, tag: u32) -> bool {
        matches!(self.kind(tag), Kind::Buffer | Kind::Text)
    }

    /// Whether it is to owned data, which only code outside the traversals may reach in another way.
    pub fn is_owned(&self, tag: u32) -> bool {
        self.kind(tag) == Kind::Owned
    }

    /// Whether two accesses may touch the same bytes.
    pub fn may_alias(&self, catalog: &Catalog, a: u32, b: u32) -> bool {
        *self.answers.borrow_mut().entry((a.min(b), a.max(b))).or_insert_with(|| {
            let (a, b) = (self.all[a as usize], self.all[b as usize]);
            if a.kind == b.kind && matches!(a.kind, Kind::Field(_)) {
                // A union or raw storage may hold another type by the time of the second access.
                return a.inner.zip(b.inner).is_none_or(|(a, b)| a.overlaps(b));
            }
            !excludes(catalog, a, b)
                && !excludes(catalog, b, a)
                && a.ty.zip(b.ty).is_none_or(|(a, b)| catalog.module.tags_may_alias(a, b))
        })
    }
}

/// C lets two structs with a common start stand for each other. Polymorphic classes cannot.
fn are_distinct(catalog: &Catalog, a: FieldId, b: FieldId) -> bool {
    let is_exact = |field| catalog.field(field).class.is_some_and(|class| catalog.class(class).facts.vtable.is_some());
    a != b && (is_exact(a) && is_exact(b) || !catalog.field(a).span().overlaps(catalog.field(b).span()))
}

fn excludes(catalog: &Catalog, a: Tag, b: Tag) -> bool {
    if a.owner.zip(b.owner).is_some_and(|(a, b)| are_distinct(catalog, a, b)) {
        return true;
    }
    match (a.kind, b.kind) {
        (Kind::Elements, other) => b.is_flat || other == Kind::Text,
        (Kind::Field(field), _) if b.is_flat && catalog.field(field).facts.child.is_some() => true,
        (Kind::Added, other) => other != Kind::Added,
        (Kind::Field(a), Kind::Field(b)) => are_distinct(catalog, a, b),
        (Kind::Field(_), Kind::Buffer | Kind::Text | Kind::Owned) | (Kind::Text, Kind::Member(_)) => true,
        (Kind::Field(field), Kind::Member(record)) => {
            let (field, has_vtable) = (catalog.field(field), |class| catalog.class(class).facts.vtable.is_some());
            let is_smaller = field.facts.size.is_some_and(|size| size < record.size);
            is_smaller && (!record.has_table || field.class.is_some_and(has_vtable))
        }
        (Kind::Field(field), Kind::Container | Kind::BitField) => !catalog.field(field).facts.aggregate,
        (Kind::Field(field), Kind::DataFields) => catalog.field(field).facts.child.is_some(),
        _ => false,
    }
}
