//! Builds the catalog from the descriptions of the units.

use super::{Catalog, Class, ClassId, ContainerMethod, Field, FieldId, Function, Overrider, Vptr};
use crate::description::{self, Storage};
use crate::llvm::{Module, Value};
use crate::metadata::{Unit, stable_hash};
use crate::record::Records;
use crate::{Map, OrderedMap, OrderedSet, Set, dispatch};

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
            remade: Set::default(),
            launders: module.functions().into_iter().any(|function| function.name().contains("7launderI")),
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
        catalog.remade = dispatch::remade_classes(&catalog);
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
                    let is_own = ["_GLOBAL__N", "_ZZ", "ZL", "L_Z", "$_"].iter().any(|part| symbol.contains(part));
                    let salt = if is_own { salt } else { 0 };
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
        // In C, two units may also have different structs of one name.
        let key = |Field { class, facts, .. }: &Field| {
            let child =
                facts.child.as_ref().map(|child| (child.storage == Storage::Inline, child.pointer, child.stride));
            (*class, facts.name.clone(), facts.offset, facts.size, facts.aggregate, facts.owned, child)
        };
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
}
