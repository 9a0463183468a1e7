//! Notes on loads and stores: what can be told of them only before code is inlined and simplified.

use crate::library;
use crate::llvm::{Module, Opcode, Value};

/// The kind of their metadata, which only private copies carry.
const KIND: &str = "grafter.note";

#[derive(Clone, Copy)]
pub enum Note {
    /// It is of the bytes that hold a bit-field.
    BitField,
    /// It loads a pointer from one piece of a container's storage to another.
    StorageLink,
}

impl Note {
    fn text(self) -> &'static str {
        match self {
            Note::BitField => "bit-field",
            Note::StorageLink => "storage link",
        }
    }

    fn put_on(self, module: Module, access: Value) {
        access.set_metadata(KIND, Some(module.node(Some(self.text()), &[])));
    }

    pub fn is_on(self, access: Value) -> bool {
        let text = access.metadata(KIND).and_then(|note| (*note.metadata_operands().first()?)?.metadata_text());
        text.is_some_and(|text| text == self.text())
    }
}

/// Clang gives a type to every access that the user writes, except to those that pick bits out of an integer.
pub fn note_bit_fields(module: Module, function: Value) {
    use Opcode::*;
    let (code, is_typed) = (function.instructions(), |access: &Value| access.metadata("tbaa").is_some());
    if !code.iter().any(is_typed) {
        return;
    }
    let picks_bits = |user: &Value| {
        matches!(user.opcode(), Some(LLVMAnd | LLVMLShr | LLVMAShr | LLVMShl)) && user.operand(1).as_int().is_some()
    };
    for load in code.into_iter().filter(|at| at.is(LLVMLoad) && !is_typed(at)) {
        if let [picked] = load.users()[..]
            && picks_bits(&picked)
        {
            let joined = picked.users().into_iter().filter(|user| user.is(LLVMOr)).flat_map(Value::users);
            let stores = joined.filter(|at| at.is(LLVMStore) && !is_typed(at) && at.operand(1) == load.operand(0));
            stores.chain([load]).for_each(|access| Note::BitField.put_on(module, access));
        }
    }
}

/// `copy` is that of `function`, with its helpers inlined.
pub fn note_storage_links(module: Module, function: Value, copy: Value) {
    if library::steps_iterator(function) {
        // The iterator itself may be an element of another container.
        let is_link = |at: &Value| at.is(Opcode::LLVMLoad) && !at.operand(0).underlying_object().is_argument();
        copy.instructions().into_iter().filter(is_link).for_each(|load| Note::StorageLink.put_on(module, load));
    }
}
