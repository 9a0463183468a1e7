//! The classes, fields and functions of all the units in a module.

use grafter_automata::Span;

use crate::description::{self, ContainerKind, Effects, Method, Node, Storage};
use crate::llvm::{Module, Position, Type, Value, demangle};
use crate::metadata::{Unit, stable_hash};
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
}

impl Catalog {
    /// Binds the units' names to the module's globals.
    pub fn new(module: Module, units: &[Unit]) -> Catalog {
        let mut catalog = Catalog {
            module,
            linked: units.iter().any(|unit| unit.options.is_some()),
            classes: OrderedMap::default(),
            fields: Vec::new(),
            field_ids: Map::default(),
            functions: Vec::new(),
            function_ids: Map::default(),
            by_value: Map::default(),
            containers: Map::default(),
            sources: Map::default(),
            units: Map::default(),
            identifiers: Set::default(),
            smallest_node: (units.iter().flat_map(|unit| &unit.description.classes))
                .filter_map(|class| class.tree.then_some(class.size))
                .min()
                .unwrap_or(0),
            records: Records::default(),
        };
        for (index, unit) in units.iter().enumerate() {
            let classes = catalog.add_classes(unit);
            catalog.add_members(index, unit, &classes);
            for &(original, copy) in &unit.copies {
                catalog.sources.entry(original).or_insert((copy, index));
                catalog.units.insert(copy, index);
            }
        }
        for class in (0..catalog.classes.len()).map(ClassId) {
            let mut ancestors = OrderedSet::from_iter([class]);
            let mut next = 0;
            while let Some(&at) = ancestors.get_index(next) {
                ancestors.extend(catalog.class(at).bases.iter().copied());
                next += 1;
            }
            catalog.classes[class.0].ancestors = ancestors;
        }
        catalog.records = Records::find(&catalog);
        catalog
    }

    fn add_classes<'a>(&mut self, unit: &'a Unit) -> Map<&'a str, ClassId> {
        let (module, mut ids, mut added) = (self.module, Map::default(), Vec::new());
        for facts in &unit.description.classes {
            let key = if facts.internal { format!("{}.{:x}", facts.id, unit.id) } else { facts.id.clone() };
            let entry = self.classes.entry(key);
            ids.insert(facts.id.as_str(), ClassId(entry.index()));
            if let indexmap::map::Entry::Vacant(entry) = entry {
                added.push(entry.index());
                let vtable = facts.vtable.as_ref().and_then(|symbol| unit.resolve(module, symbol));
                let (bases, ancestors, vptrs) = Default::default();
                entry.insert(Class { facts: facts.clone(), bases, ancestors, vtable, vptrs });
            }
            if facts.tree {
                self.identifiers.insert(facts.identifier.clone());
            }
        }
        let known = |names: &[String]| names.iter().filter_map(|name| ids.get(name.as_str()).copied()).collect();
        for index in added {
            let class = &mut self.classes[index];
            let salt = if class.facts.internal { unit.id } else { 0 };
            let overrider = |slot: &description::Slot| match slot {
                description::Slot::Pure => Overrider::Pure,
                description::Slot::Opaque => Overrider::Opaque,
                description::Slot::Function { symbol, adjust } => {
                    let function = unit.resolve(module, symbol).and_then(Value::resolved_function);
                    // An internal class may inherit a function that every unit knows by the same name.
                    let salt = if symbol.contains("_GLOBAL__N") || symbol.starts_with("_ZZ") { salt } else { 0 };
                    let hash = stable_hash(&format!("{symbol}{adjust:+}")) ^ salt;
                    Overrider::Function { function, symbol: symbol.clone(), adjust: *adjust, hash }
                }
            };
            class.bases = known(&class.facts.bases);
            class.vptrs = (class.facts.vptrs.iter())
                .map(|vptr| Vptr {
                    offset: vptr.offset,
                    address_point: vptr.address_point,
                    classes: known(&vptr.classes),
                    slots: vptr.slots.iter().map(overrider).collect(),
                })
                .collect();
        }
        ids
    }

    fn add_members(&mut self, index: usize, unit: &Unit, classes: &Map<&str, ClassId>) {
        let class = |id: &Option<String>| classes.get(id.as_deref()?).copied();
        let resolve = |symbol: &str| unit.resolve(self.module, symbol).and_then(Value::resolved_function);
        // Units that share a header must agree on its fields, or their accesses would seem unrelated.
        let key = |field: &Field| (field.class, field.facts.name.clone(), field.facts.offset, field.facts.size);
        let earlier: Map<_, _> = self.fields.iter().enumerate().map(|(id, field)| (key(field), FieldId(id))).collect();
        for facts in &unit.description.fields {
            let child_class = facts.child.as_ref().and_then(|child| class(&child.class));
            let field = Field { facts: facts.clone(), class: class(&facts.class), child_class };
            let id = earlier.get(&key(&field)).copied().filter(|_| field.class.is_some()).unwrap_or_else(|| {
                self.fields.push(field);
                FieldId(self.fields.len() - 1)
            });
            self.field_ids.insert((index, facts.id.clone()), id);
        }
        for facts in &unit.description.functions {
            self.function_ids.insert((index, facts.symbol.clone()), self.functions.len());
            if let Some(function) = resolve(&facts.symbol) {
                self.by_value.entry(function).or_insert(self.functions.len());
            }
            let (name, effects) = (facts.name.clone(), facts.effects.clone());
            self.functions.push(Function { name, class: class(&facts.class), node: facts.traversal, effects });
        }
        for container in &unit.description.containers {
            let description::Container { kind, size, holds_nodes, plain, flat, .. } = *container;
            for facts in &container.methods {
                if let Some(function) = resolve(&facts.symbol) {
                    let method = ContainerMethod { kind, size, holds_nodes, plain, flat, facts: facts.clone() };
                    self.containers.entry(function).or_insert(method).holds_nodes |= holds_nodes;
                }
            }
        }
    }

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

    pub(crate) fn derives(&self, class: ClassId, base: ClassId) -> bool {
        self.class(class).ancestors.contains(&base)
    }

    fn vptr(&self, ty: DynamicType) -> &Vptr {
        &self.class(ty.class).vptrs[ty.vptr]
    }

    fn all_dynamic_types(&self) -> impl Iterator<Item = DynamicType> {
        let vptrs = |(index, class): (usize, &Class)| {
            (0..class.vptrs.len()).map(move |vptr| DynamicType { class: ClassId(index), vptr })
        };
        self.classes.values().enumerate().flat_map(vptrs)
    }

    /// Every value that the vptr of a `class` may have. Abstract classes count: they exist during construction.
    pub(crate) fn dynamic_types(&self, class: ClassId) -> Vec<DynamicType> {
        self.all_dynamic_types().filter(|&ty| self.vptr(ty).classes.contains(&class)).collect()
    }

    /// Whether a class has a pure virtual function.
    pub fn is_abstract(&self, ty: DynamicType) -> bool {
        self.vptr(ty).slots.iter().any(|slot| matches!(slot, Overrider::Pure))
    }

    /// The vptr that lies `offset` bytes from another in the same object.
    pub(crate) fn sibling_type(&self, ty: DynamicType, offset: i64) -> Option<DynamicType> {
        let vptr = self.class(ty.class).vptrs.iter().position(|vptr| vptr.offset == self.vptr(ty).offset + offset)?;
        Some(DynamicType { class: ty.class, vptr })
    }

    /// The class whose vtable this is, by its first vptr.
    pub(crate) fn type_of_vtable(&self, vtable: Value) -> Option<DynamicType> {
        let class = ClassId(self.classes.values().position(|class| class.vtable == Some(vtable))?);
        Some(DynamicType { class, vptr: self.class(class).vptrs.iter().position(|vptr| vptr.offset == 0)? })
    }

    /// A vptr's value: the vtable if the module has it, its symbol, and the offset into it. None if no object can
    /// have it.
    pub fn address_point(&self, ty: DynamicType) -> Option<(Option<Value>, &str, i64)> {
        let class = self.class(ty.class);
        let symbol = class.facts.vtable.as_deref().filter(|_| class.vtable.is_some() || !class.facts.internal)?;
        Some((class.vtable, symbol, self.vptr(ty).address_point))
    }

    pub(crate) fn overrider(&self, ty: DynamicType, slot: VirtualSlot) -> &Overrider {
        let vptr = self.vptr(ty);
        vptr.slots.get(slot.index).filter(|_| vptr.classes.contains(&slot.class)).unwrap_or(&Overrider::Opaque)
    }

    /// Whether another unit could derive from the class that declares a method.
    pub fn is_open(&self, slot: VirtualSlot) -> bool {
        let class = &self.class(slot.class).facts;
        !class.internal && !class.is_final
    }

    fn slot_hash(&self, slot: VirtualSlot) -> u64 {
        stable_hash(&format!("{}#{}", self.class(slot.class).facts.id, slot.index))
    }

    fn override_record(&self, ty: DynamicType, slot: VirtualSlot) -> Option<(u64, u64)> {
        match self.overrider(ty, slot) {
            Overrider::Function { hash, .. } => Some((self.slot_hash(slot), *hash)),
            Overrider::Opaque => Some((self.slot_hash(slot), stable_hash(&self.class(ty.class).facts.id))),
            Overrider::Pure => None,
        }
    }

    /// The overrides of one method that are in sight, as hashes of the method and the overrider.
    pub fn visible_overrides(&self, slot: VirtualSlot) -> Vec<(u64, u64)> {
        let types = self.dynamic_types(slot.class).into_iter();
        // The method's own hash counts even if nothing here overrides it.
        types.filter_map(|ty| self.override_record(ty, slot)).chain([(self.slot_hash(slot), 0)]).collect()
    }

    /// The same for every method of every class whose vtable `is_emitted` here.
    pub fn defined_overrides(&self, is_emitted: impl Fn(Value) -> bool) -> Vec<(u64, u64)> {
        let mut records = Vec::new();
        for ty in self.all_dynamic_types().filter(|ty| self.class(ty.class).vtable.is_some_and(&is_emitted)) {
            for &class in &self.vptr(ty).classes {
                let count = self.class(class).vptrs.first().map_or(0, |own| own.slots.len());
                let slots = (0..count).map(|index| VirtualSlot { class, index });
                records.extend(slots.filter(|&slot| self.is_open(slot)).filter_map(|s| self.override_record(ty, s)));
            }
        }
        records
    }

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

    /// The class that a function constructs, if its name says so.
    pub(crate) fn type_constructed_by(&self, function: Value) -> Option<DynamicType> {
        let name = Some(function.name()).filter(|symbol| symbol.contains("C1") || symbol.contains("C2"))?;
        let name = demangle(&name);
        let (path, last) = name.rsplit_once("::")?;
        let mut named = self.classes.values().filter(|class| class.facts.name == path);
        let class = named.next().filter(|class| class.facts.identifier == last && named.next().is_none())?;
        self.type_of_vtable(class.vtable?)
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

/// The standard containers whose elements lie outside them, though padding may make them look like raw storage.
const CONTAINERS: [&str; 6] = ["map", "multimap", "set", "multiset", "unordered_map", "unordered_set"];

/// `Node` in `class.tree::Node<int>.3`.
fn identifier(type_name: &str) -> Option<&str> {
    let path = type_name.split('.').nth(1)?;
    let end = if path.ends_with('>') { path.find('<')? } else { path.len() };
    path[..end].rsplit("::").next()
}

/// The index of `this` among the parameters of a method, or the arguments of a call of one.
pub fn this_index(method: Value) -> usize {
    method.has_attribute(Position::Parameter(0), "sret").into()
}
