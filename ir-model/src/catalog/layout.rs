//! Where nodes and the pointers to them can lie.

use super::{Catalog, Class, FieldId, this_index};
use crate::description::{self, Storage};
use crate::llvm::{Type, Value};
use grafter_automata::Span;

/// The standard containers whose elements lie outside them, though padding may make them look like raw storage.
const CONTAINERS: [&str; 6] = ["map", "multimap", "set", "multiset", "unordered_map", "unordered_set"];

impl Catalog {
    /// Whether every pointer to a node, of whatever class, points at the start of its object.
    pub(crate) fn has_single_inheritance(&self) -> bool {
        self.classes.values().all(|class| class.bases.len() <= 1 && class.vptrs.len() <= 1)
    }

    /// The same for the classes that derive from the one with this `type_info` symbol.
    pub(crate) fn starts_all_derived(&self, type_info: &str) -> bool {
        let is_named = |class: &Class| class.facts.id.get(4..) == type_info.get(4..);
        let family = self.classes.values().filter(|class| class.ancestors.iter().any(|&id| is_named(self.class(id))));
        let mut family = family.peekable();
        family.peek().is_some() && family.all(|class| class.bases.len() <= 1 && class.vptrs.len() <= 1)
    }

    /// Whether some child field satisfies `test`.
    pub(crate) fn has_child(&self, test: impl Fn(&description::Child) -> bool) -> bool {
        self.fields.iter().filter_map(|field| field.facts.child.as_ref()).any(test)
    }

    pub(crate) fn has_embedded_nodes(&self) -> bool {
        self.has_child(|child| child.storage == Storage::Inline && child.pointer.is_none())
    }

    /// Whether these bytes of a node, or of one of its data fields, may hold a child or owned pointer.
    pub(crate) fn may_hold_links(&self, bytes: Span, within: Option<FieldId>) -> bool {
        let mut links = self.fields.iter().filter(|field| field.facts.child.is_some() || field.facts.owned);
        match within {
            Some(field) => self.field(field).facts.aggregate && links.any(|link| link.class.is_none()),
            None => {
                links.any(|link| link.class.is_none() || link.span().overlaps(bytes) || !self.has_single_inheritance())
            }
        }
    }

    /// Whether an object of this type can hold no node.
    pub(crate) fn is_plain(&self, ty: Type) -> bool {
        // Short arrays of bytes are padding. Longer ones may be raw storage.
        self.is_plain_up_to(ty, 7)
    }

    /// The same, if no array of up to this many bytes holds one.
    pub(crate) fn is_plain_up_to(&self, ty: Type, bytes: u64) -> bool {
        if let Some((element, length)) = ty.sequence() {
            return (element.int_width() != Some(8) || (1..=bytes).contains(&length))
                && self.is_plain_up_to(element, bytes);
        }
        let Some(members) = ty.members() else { return true };
        let size = if ty.is_sized() { self.module.size(ty).unwrap_or(0) as u64 } else { 0 };
        // A struct that ends in a flexible array may be larger than it seems.
        let is_closed = members.last().and_then(|last| last.sequence()).is_none_or(|(_, length)| length > 1);
        if is_closed && (1..self.smallest_node).contains(&size) {
            return true;
        }
        let Some(name) = ty.struct_name().filter(|_| ty.is_sized()) else { return false };
        if identifier(&name) == Some("basic_string") && name.contains("std::") {
            return true;
        }
        // The linker merges types that have one layout, whatever their names.
        let alike = self.linked && self.classes.values().any(|class| class.facts.tree && class.facts.size == size);
        let is_container = name.contains("std::") && identifier(&name).is_some_and(|own| CONTAINERS.contains(&own));
        !alike
            && !name.starts_with("union.")
            && !self.is_node(ty)
            && (is_container || members.into_iter().all(|member| self.is_plain_up_to(member, bytes)))
    }

    /// The same for a global variable. Clang gives a constant initialiser a type of its own, which has no name.
    pub(crate) fn is_plain_global(&self, global: Value) -> bool {
        let is_receiver = |call: Value| {
            let method = Some(call).filter(|call| call.is_call()).and_then(Value::called_function);
            method.and_then(|method| self.container_method(method)).is_some_and(|method| {
                call.operand(this_index(call)) == global && self.module.size(global.value_type()) == Some(method.size)
            })
        };
        self.is_plain(global.value_type()) || global.users().into_iter().any(is_receiver)
    }

    /// Whether an IR type has the name of a tree class.
    pub(crate) fn is_node(&self, ty: Type) -> bool {
        let name = ty.members().and_then(|_| ty.struct_name());
        name.as_deref().and_then(identifier).is_some_and(|identifier| self.identifiers.contains(identifier))
    }
}

/// `Node` in `class.tree::Node<int>.3`.
fn identifier(type_name: &str) -> Option<&str> {
    let path = type_name.split('.').nth(1)?;
    let end = if path.ends_with('>') { path.find('<')? } else { path.len() };
    path[..end].rsplit("::").next()
}
