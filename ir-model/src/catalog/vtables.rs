//! What the vtables hold: the values of a vptr, and the overrides of a method.

use super::{Catalog, Class, ClassId, DynamicType, Overrider, VirtualSlot, Vptr};
use crate::llvm::{Value, demangle};
use crate::metadata::stable_hash;

impl Catalog {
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

    /// The class that a function constructs, if its name says so.
    pub(crate) fn type_constructed_by(&self, function: Value) -> Option<DynamicType> {
        let name = Some(function.name()).filter(|symbol| symbol.contains("C1") || symbol.contains("C2"))?;
        let name = demangle(&name);
        let (path, last) = name.rsplit_once("::")?;
        let mut named = self.classes.values().filter(|class| class.facts.name == path);
        let class = named.next().filter(|class| class.facts.identifier == last && named.next().is_none())?;
        self.type_of_vtable(class.vtable?)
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
}
