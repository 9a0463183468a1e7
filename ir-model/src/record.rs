//! Records: structs that hold no node. Clang gives struct copies and byte-sized elements no type, so they seem to
//! alias everything. But a record cannot lie in a field that is smaller than it.

use crate::Map;
use crate::catalog::Catalog;
use crate::llvm::{Opcode, Type, Value};

/// The longest array of bytes that is taken for a table. Longer ones may be storage for nodes.
const TABLE_LENGTH: u64 = 256;

/// The struct that an access stays inside.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Record {
    /// It has at least these bytes.
    pub size: i64,
    /// Whether it has a table of bytes. C could keep a node there. In C++ that would end the lives of the bytes.
    pub has_table: bool,
}

/// The records of a module that obey the aliasing rules.
#[derive(Default)]
pub struct Records {
    by_type: Map<Type, Record>,
    /// By the base type of a `!tbaa` node.
    by_base: Map<Value, Record>,
}

impl Records {
    /// Clang names the struct in an access's `!tbaa`, unless it is `may_alias` or strict aliasing is off.
    pub fn find(catalog: &Catalog) -> Records {
        let (module, mut records, mut seen) = (catalog.module, Records::default(), Map::default());
        let functions = module.functions().into_iter().filter(|function| !function.is_declaration());
        for access in functions.flat_map(Value::instructions) {
            let address = match access.opcode() {
                Some(Opcode::LLVMLoad) => access.operand(0),
                Some(Opcode::LLVMStore) => access.operand(1),
                _ => continue,
            };
            let outermost = selections(address).take_while(|gep| gep.gep_source_type().members().is_some()).last();
            let Some((gep, tag)) = outermost.and_then(|gep| Some((gep, access.metadata("tbaa")?))) else { continue };
            let [Some(base), Some(own), Some(offset), ..] = tag.metadata_operands()[..] else { continue };
            let (ty, [start, end]) =
                (gep.gep_source_type(), [gep.operand(0), address].map(|at| module.strip_offsets(at).1));
            if base == own || offset.as_int() != Some(end - start) {
                continue;
            }
            let Some(record) = *seen.entry(ty).or_insert_with(|| Record::of(catalog, ty)) else { continue };
            records.by_type.insert(ty, record);
            // The base type may be only the first member of this type, so its size comes from its own last member.
            let size = Some(last_offset(base) + 1).filter(|&size| size <= record.size);
            records.by_base.extend(size.map(|size| (base, Record { size, ..record })));
        }
        records
    }

    /// The largest record that `size` bytes at an address, with this `!tbaa` node, are inside.
    pub fn around(&self, catalog: &Catalog, address: Value, size: Option<i64>, tag: Option<Value>) -> Option<Record> {
        let by_base = tag.and_then(|tag| self.by_base.get(&(*tag.metadata_operands().first()?)?).copied());
        self.by_address(catalog, address, size?).into_iter().chain(by_base).max_by_key(|record| record.size)
    }

    fn by_address(&self, catalog: &Catalog, mut address: Value, size: i64) -> Option<Record> {
        let mut offset = 0;
        // A copy of a struct may have been cut into pieces.
        if address.is(Opcode::LLVMGetElementPtr) && address.gep_source_type().int_width() == Some(8) {
            (offset, address) = (address.operand(1).as_int()?, address.operand(0));
        }
        let record = selections(address).filter_map(|gep| self.by_type.get(&gep.gep_source_type()).copied()).last()?;
        let member = member_type(address)?;
        let is_inside = offset >= 0 && catalog.module.size(member)? >= offset.checked_add(size)?;
        (is_inside && (!record.has_table || catalog.is_plain(member))).then_some(record)
    }
}

impl Record {
    fn of(catalog: &Catalog, ty: Type) -> Option<Record> {
        let (size, has_table) = (catalog.module.size(ty)?, !catalog.is_plain(ty));
        catalog.is_plain_up_to(ty, TABLE_LENGTH).then_some(Record { size, has_table })
    }
}

/// The GEPs that pick an address out of an object, innermost first. An array of one element is often a flexible one.
fn selections(address: Value) -> impl Iterator<Item = Value> {
    let selects = |gep: &Value| {
        gep.is(Opcode::LLVMGetElementPtr)
            && gep.operands().len() == 3
            && gep.operand(1).is_zero()
            && gep.gep_source_type().sequence().is_none_or(|(_, length)| length > 1)
    };
    std::iter::successors(Some(address).filter(selects), move |gep| Some(gep.operand(0)).filter(selects))
}

/// Where the last scalar of a `!tbaa` type starts. A scalar has its parent in place of a member.
fn last_offset(ty: Value) -> i64 {
    match ty.metadata_operands()[..] {
        [_, .., Some(member), Some(offset)] => offset.as_int().map_or(0, |offset| offset + last_offset(member)),
        _ => 0,
    }
}

fn member_type(gep: Value) -> Option<Type> {
    match gep.gep_source_type().members() {
        Some(members) => members.get(gep.operand(2).as_int()? as usize).copied(),
        None => Some(gep.gep_source_type().sequence()?.0),
    }
}
