//! The classes, fields and functions of all the units in a module.

mod build;
mod layout;
mod vtables;

use grafter_automata::Span;

use crate::description::{self, ContainerKind, Effects, Method, Node};
use crate::llvm::{Module, Position, Value, demangle};
use crate::record::Records;
use crate::{Map, OrderedMap, OrderedSet, Set, marks};

/// A class in the [`Catalog`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClassId(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FieldId(usize);

/// What a vptr's value stands for: a class, and one of its vptrs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DynamicType {
    /// The class of the complete object.
    pub class: ClassId,
    vptr: usize,
}

/// What a virtual call names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VirtualSlot {
    /// The class that declares the method.
    pub class: ClassId,
    /// The method's index in that class's vtable.
    pub index: usize,
}

/// What one class does for a virtual call.
#[derive(Clone)]
pub enum Overrider {
    Function { function: Option<Value>, symbol: String, adjust: i64, hash: u64 },
    Pure,
    Opaque,
}

struct Vptr {
    offset: i64,
    address_point: i64,
    classes: Vec<ClassId>,
    slots: Vec<Overrider>,
}

pub struct Class {
    pub facts: description::Class,
    pub bases: Vec<ClassId>,
    /// The class and all its bases.
    ancestors: OrderedSet<ClassId>,
    vtable: Option<Value>,
    vptrs: Vec<Vptr>,
}

pub struct Field {
    pub facts: description::Field,
    pub class: Option<ClassId>,
    pub child_class: Option<ClassId>,
}

impl Field {
    pub fn span(&self) -> Span {
        Span::new(self.facts.offset, self.facts.size)
    }
}

pub struct Function {
    pub name: String,
    pub class: Option<ClassId>,
    pub node: Option<Node>,
    pub effects: Option<Effects>,
}

/// A method of a standard container.
pub struct ContainerMethod {
    pub kind: ContainerKind,
    pub size: i64,
    pub holds_nodes: bool,
    pub plain: bool,
    pub flat: bool,
    pub facts: Method,
}

/// The classes, fields and functions of all the units in a module.
pub struct Catalog {
    /// The module.
    pub module: Module,
    /// Whether it is made of several units.
    pub linked: bool,
    classes: OrderedMap<String, Class>,
    fields: Vec<Field>,
    field_ids: Map<(usize, String), FieldId>,
    functions: Vec<Function>,
    function_ids: Map<(usize, String), usize>,
    by_value: Map<Value, usize>,
    containers: Map<Value, ContainerMethod>,
    sources: Map<Value, (Value, usize)>,
    units: Map<Value, usize>,
    identifiers: Set<String>,
    /// The size of the smallest tree class.
    smallest_node: u64,
    pub(crate) records: Records,
    remade: Set<ClassId>,
    /// Whether the module uses `std::launder`.
    pub(crate) launders: bool,
}

impl Catalog {
    pub(crate) fn class(&self, id: ClassId) -> &Class {
        &self.classes[id.0]
    }

    /// A class's qualified name.
    pub fn class_name(&self, id: ClassId) -> &str {
        &self.class(id).facts.name
    }

    /// The tree classes, as `grafter explain` shows them.
    pub fn tree_classes(&self) -> Vec<grafter_report::Class> {
        let describe = |(index, class): (usize, &Class)| grafter_report::Class {
            name: class.facts.name.clone(),
            bases: class.bases.iter().map(|&base| self.class_name(base).to_owned()).collect(),
            children: (self.fields.iter())
                .filter(|field| field.class == Some(ClassId(index)) && field.facts.child.is_some())
                .filter_map(|field| field.facts.name.rsplit("::").next().map(str::to_owned))
                .collect(),
        };
        self.classes.values().enumerate().filter(|(_, class)| class.facts.tree).map(describe).collect()
    }

    pub(crate) fn field(&self, id: FieldId) -> &Field {
        &self.fields[id.0]
    }

    pub(crate) fn field_named(&self, unit: usize, id: &str) -> Option<FieldId> {
        self.field_ids.get(&(unit, id.to_owned())).copied()
    }

    pub(crate) fn function(&self, function: Value) -> Option<&Function> {
        self.by_value.get(&function).map(|&index| &self.functions[index])
    }

    pub(crate) fn function_named(&self, unit: usize, symbol: &str) -> Option<usize> {
        self.function_ids.get(&(unit, symbol.to_owned())).copied()
    }

    /// The method that a mark in `source` names.
    pub(crate) fn method_in_source(&self, source: Value, symbol: &str) -> Option<&Function> {
        self.function_at(self.function_named(self.units.get(&source).copied().unwrap_or(0), symbol)?)
    }

    pub(crate) fn function_at(&self, index: usize) -> Option<&Function> {
        self.functions.get(index)
    }

    pub(crate) fn container_method(&self, function: Value) -> Option<&ContainerMethod> {
        self.containers.get(&function)
    }

    /// A function's name, for people.
    pub fn name_of(&self, function: Value) -> String {
        self.function(function).map_or_else(|| demangle(&function.name()), |known| known.name.clone())
    }

    /// The function that holds the marked body of `function`, and the unit whose names its marks use.
    pub fn source_of(&self, function: Value) -> (Value, usize) {
        self.sources.get(&function).copied().unwrap_or((function, 0))
    }

    /// Whether the body that will run is in sight.
    pub(crate) fn has_body(&self, function: Value) -> bool {
        !self.source_of(function).0.is_declaration() && !function.is_interposable()
    }

    /// Whether a function is a candidate for fusion.
    pub fn is_traversal(&self, function: Value) -> bool {
        self.function(function).is_some_and(|known| known.node.is_some() && known.effects.is_none())
    }

    /// The index of a traversal's node among its parameters in the IR.
    pub fn node_parameter(&self, function: Value) -> Option<usize> {
        match self.function(function).filter(|_| self.is_traversal(function))?.node? {
            Node::This => Some(this_index(function)),
            Node::Parameter => marks::node_parameter(self.source_of(function).0),
        }
    }

    /// The classes that others derive from, with repeats.
    pub(crate) fn all_bases(&self) -> impl Iterator<Item = ClassId> {
        self.classes.values().flat_map(|class| class.bases.iter().copied())
    }

    /// Whether an object of a related class may be made where one of this class was.
    pub(crate) fn may_be_remade(&self, class: ClassId) -> bool {
        let ancestors = &self.class(class).ancestors;
        self.remade.iter().any(|&other| !self.class(other).ancestors.is_disjoint(ancestors))
    }

    pub(crate) fn derives(&self, class: ClassId, base: ClassId) -> bool {
        self.class(class).ancestors.contains(&base)
    }
}

/// The index of `this` among the parameters of a method, or the arguments of a call of one.
pub fn this_index(method: Value) -> usize {
    method.has_attribute(Position::Parameter(0), "sret").into()
}
