//! Types, and the constants made from them.

use std::ffi::CStr;

use super::Value;
use super::sys::LLVMTypeKind as Kind;
use super::sys::core::*;
use super::sys::prelude::LLVMTypeRef;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Type(pub(super) LLVMTypeRef);

impl Type {
    fn kind(self) -> Kind {
        unsafe { LLVMGetTypeKind(self.0) }
    }

    pub fn is_void(self) -> bool {
        self.kind() == Kind::LLVMVoidTypeKind
    }

    pub fn is_pointer(self) -> bool {
        self.kind() == Kind::LLVMPointerTypeKind
    }

    pub fn is_token(self) -> bool {
        self.kind() == Kind::LLVMTokenTypeKind
    }

    pub fn is_float_or_double(self) -> bool {
        matches!(self.kind(), Kind::LLVMFloatTypeKind | Kind::LLVMDoubleTypeKind)
    }

    pub fn is_sized(self) -> bool {
        unsafe { LLVMTypeIsSized(self.0) != 0 && self.kind() != Kind::LLVMScalableVectorTypeKind }
    }

    pub fn int_width(self) -> Option<u32> {
        (self.kind() == Kind::LLVMIntegerTypeKind).then(|| unsafe { LLVMGetIntTypeWidth(self.0) })
    }

    /// The element type and length of an array or vector.
    pub fn sequence(self) -> Option<(Type, u64)> {
        let length = match self.kind() {
            Kind::LLVMArrayTypeKind => unsafe { LLVMGetArrayLength2(self.0) },
            Kind::LLVMVectorTypeKind => unsafe { LLVMGetVectorSize(self.0).into() },
            _ => return None,
        };
        Some((Type(unsafe { LLVMGetElementType(self.0) }), length))
    }

    /// A struct's members.
    pub fn members(self) -> Option<Vec<Type>> {
        (self.kind() == Kind::LLVMStructTypeKind).then(|| unsafe {
            (0..LLVMCountStructElementTypes(self.0)).map(|i| Type(LLVMStructGetTypeAtIndex(self.0, i))).collect()
        })
    }

    pub fn struct_name(self) -> Option<String> {
        let name = unsafe { LLVMGetStructName(self.0) };
        (!name.is_null()).then(|| unsafe { CStr::from_ptr(name) }.to_string_lossy().into_owned())
    }

    /// Whether a value could carry an address: the ABI passes some pointers as integers.
    pub fn may_hold_address(self) -> bool {
        self.is_pointer()
            || self.int_width().is_some_and(|width| width >= 64)
            || self.sequence().is_some_and(|(element, _)| element.may_hold_address())
            || self.members().is_some_and(|all| all.iter().any(|member| member.may_hold_address()))
    }

    pub fn array(self, length: usize) -> Type {
        Type(unsafe { LLVMArrayType2(self.0, length as u64) })
    }

    /// The type of a function that returns this type.
    pub fn function(self, parameters: &[Type]) -> Type {
        Type(unsafe { LLVMFunctionType(self.0, parameters.as_ptr() as *mut _, parameters.len() as u32, 0) })
    }

    pub fn result(self) -> Type {
        Type(unsafe { LLVMGetReturnType(self.0) })
    }

    pub fn is_variadic(self) -> bool {
        unsafe { LLVMIsFunctionVarArg(self.0) != 0 }
    }

    pub fn zero(self) -> Value {
        Value(unsafe { LLVMConstNull(self.0) })
    }

    pub fn undefined(self) -> Value {
        Value(unsafe { LLVMGetUndef(self.0) })
    }

    pub fn int(self, value: i64) -> Value {
        let bits = self.int_width().filter(|&width| width < 64).map_or(value, |width| value & ((1 << width) - 1));
        Value(unsafe { LLVMConstInt(self.0, bits as u64, 0) })
    }

    /// A constant array with elements of this type.
    pub fn constants(self, elements: &[Value]) -> Value {
        Value(unsafe { LLVMConstArray2(self.0, elements.as_ptr() as *mut _, elements.len() as u64) })
    }
}
