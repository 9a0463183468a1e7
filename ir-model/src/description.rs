//! The metadata that the attribute plugin leaves in a module. `docs/metadata.md` describes the format.

use serde::{Deserialize, Serialize};

/// The format version that this release writes and reads.
pub const VERSION: u32 = 1;

/// One translation unit.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Description {
    /// The format version.
    pub version: u32,
    /// Whether the unit is compiled for full (not thin) link-time optimisation.
    #[serde(default)]
    pub full_lto: bool,
    /// Complete tree classes, classes with traversal methods, and all classes derived from either.
    #[serde(default)]
    pub classes: Vec<Class>,
    /// The fields whose accesses are marked.
    #[serde(default)]
    pub fields: Vec<Field>,
    /// Traversals, functions with declared effects, and the virtual methods of `classes`.
    #[serde(default)]
    pub functions: Vec<Function>,
    /// The standard containers whose methods the unit uses.
    #[serde(default)]
    pub containers: Vec<Container>,
    /// Functions that the unit holds only because the plugin asked for them.
    #[serde(default)]
    pub forced: Vec<String>,
}

/// A class.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Class {
    /// The mangled type name.
    pub id: String,
    /// The qualified name, for people.
    pub name: String,
    /// The bare identifier (or typedef name) that Clang's name for the IR type ends in.
    pub identifier: String,
    /// Whether it is a tree class.
    pub tree: bool,
    /// Whether it has no linkage outside the unit.
    #[serde(default)]
    pub internal: bool,
    /// Whether nothing can derive from it.
    #[serde(default, rename = "final")]
    pub is_final: bool,
    /// Its size in bytes.
    pub size: u64,
    /// The ids of its direct bases.
    #[serde(default)]
    pub bases: Vec<String>,
    /// Its vtable's symbol, whether or not the unit has it.
    #[serde(default)]
    pub vtable: Option<String>,
    /// The vptrs in a complete object.
    #[serde(default)]
    pub vptrs: Vec<Vptr>,
}

/// One vptr of a complete object.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Vptr {
    /// Where it lies in the object.
    pub offset: i64,
    /// Where it points, in bytes from the vtable's symbol.
    pub address_point: i64,
    /// The ids of the class and bases that share it.
    pub classes: Vec<String>,
    /// The virtual functions, by index from the address point.
    pub slots: Vec<Slot>,
}

/// One virtual function in a vtable.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Slot {
    /// Calls `symbol`, which is no thunk, with `adjust` bytes added to `this`.
    Function {
        /// The final overrider.
        symbol: String,
        /// What a thunk would add to `this`.
        adjust: i64,
    },
    /// Pure, deleted or unused: never called.
    Pure,
    /// Does more than that, such as adjusting its result.
    Opaque,
}

/// A field. Each access to it is marked `grafter.field=ID` by `llvm.ptr.annotation`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Field {
    /// Unique in the unit.
    pub id: String,
    /// Such as `Node::width`.
    pub name: String,
    /// The id of the tree class that declares it directly. None for a child or owned field of any other record.
    #[serde(default)]
    pub class: Option<String>,
    /// In bytes, from the start of the record that declares it.
    pub offset: i64,
    /// In bytes. None for a trailing array that may be flexible.
    pub size: Option<i64>,
    /// Whether it is an array or a record, so that a run-time index stays inside it.
    #[serde(default)]
    pub aggregate: bool,
    /// Whether it is annotated as owned.
    #[serde(default)]
    pub owned: bool,
    /// How it leads to children, if it is annotated as a child.
    #[serde(default)]
    pub child: Option<Child>,
}

/// How a child field holds its children.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Child {
    /// Where the elements are.
    pub storage: Storage,
    /// The size of one element.
    pub stride: i64,
    /// Where the pointer to the node lies in an element. None if the element is the node.
    pub pointer: Option<i64>,
    /// The id of the nodes' static class, if it is described.
    #[serde(default)]
    pub class: Option<String>,
    /// Whether the nodes are held by value or by a smart pointer.
    #[serde(default)]
    pub owning: bool,
}

/// Where a child field's elements are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Storage {
    /// In the field: one element, or an array of them.
    Inline,
    /// In a buffer that every pointer in the field points into: `std::vector`, `Node **`.
    Buffer,
}

/// A function. Calls of a virtual one carry `grafter.method=SYMBOL` in their `llvm.assume` attribute.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Function {
    /// Its name in the IR. A constructor or destructor has an entry for each variant.
    pub symbol: String,
    /// The qualified name without parameters, for people.
    pub name: String,
    /// For a virtual method, the id of the class that declares it.
    #[serde(default)]
    pub class: Option<String>,
    /// Where its node is, if it is a traversal.
    #[serde(default)]
    pub traversal: Option<Node>,
    /// Its declared effects, if any.
    #[serde(default)]
    pub effects: Option<Effects>,
}

/// Where a traversal has its node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Node {
    /// In `this`.
    This,
    /// In the parameter that the definition marks `grafter.node` by `llvm.var.annotation`.
    Parameter,
}

/// Declared effects. With nothing set, the function is pure.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Effects {
    /// Program-wide resources that it reads.
    pub reads: Vec<String>,
    /// Program-wide resources that it writes.
    pub writes: Vec<String>,
    /// Whether it has an effect whose order does not matter.
    pub unordered: bool,
    /// Whether it reads a `'local'` resource of its receiver.
    pub reads_receiver: bool,
    /// Whether it writes one.
    pub writes_receiver: bool,
    /// Whether it was declared in the prototype's spelling.
    pub prototype: bool,
}

/// One specialisation of a standard container.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Container {
    /// Which family it belongs to.
    pub kind: ContainerKind,
    /// The size of the object itself.
    pub size: i64,
    /// Whether an element may be, or hold by value, a node or a base of one. True if the type is incomplete.
    #[serde(default)]
    pub holds_nodes: bool,
    /// Whether its methods run no user code and follow no pointer in an element.
    #[serde(default)]
    pub plain: bool,
    /// Whether it is plain and its elements hold no pointer of the user's.
    #[serde(default)]
    pub flat: bool,
    /// The non-static methods that the unit uses.
    pub methods: Vec<Method>,
}

/// A family of standard containers. All have the default allocator or deleter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ContainerKind {
    /// `std::vector`.
    Vector,
    /// `std::basic_string`.
    String,
    /// `std::unique_ptr`.
    UniquePtr,
    /// Maps, sets, lists and deques: storage in many pieces.
    Linked,
}

/// A method of a standard container.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Method {
    /// Its name in the IR. A constructor or destructor has an entry for each variant.
    pub symbol: String,
    /// Such as `push_back`, `operator+=`, `constructor` or `destructor`.
    pub name: String,
    /// Whether it is a `const` method.
    #[serde(default, rename = "const")]
    pub is_const: bool,
    /// Whether a parameter is a pointer or reference to something that is not `const`.
    #[serde(default)]
    pub writes_arguments: bool,
    /// Whether each parameter is a number, an allocator, this container's own iterator, or a pointer or
    /// reference to plain data (numbers, characters, records of those, plain containers).
    #[serde(default)]
    pub simple: bool,
    /// Whether it is a string method that takes a position, and so may throw `std::out_of_range`.
    #[serde(default)]
    pub positional: bool,
}

impl Description {
    /// Rejects numbers that the analysis could not compute with.
    pub(crate) fn check(&self) -> Result<(), String> {
        let sane = |bytes: i64| (0..1 << 48).contains(&bytes);
        for field in &self.fields {
            let stride = field.child.as_ref().map_or(1, |child| child.stride);
            let pointer = field.child.as_ref().and_then(|child| child.pointer).unwrap_or(0);
            if !sane(field.offset) || !field.size.is_none_or(sane) || !sane(stride) || !(0..stride).contains(&pointer) {
                return Err(format!("field {} has an impossible layout", field.name));
            }
        }
        let is_sane_slot =
            |slot: &Slot| !matches!(slot, Slot::Function { adjust, .. } if !sane(adjust.saturating_abs()));
        let is_sane =
            |vptr: &Vptr| sane(vptr.offset) && sane(vptr.address_point) && vptr.slots.iter().all(is_sane_slot);
        if let Some(class) = self.classes.iter().find(|class| !class.vptrs.iter().all(is_sane)) {
            return Err(format!("class {} has an impossible layout", class.name));
        }
        match self.containers.iter().find(|container| !sane(container.size)) {
            Some(container) => Err(format!("a container has size {}", container.size)),
            None => Ok(()),
        }
    }
}
