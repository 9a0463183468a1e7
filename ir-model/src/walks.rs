//! Finds where walks of a tree start, and the child links that they follow, for the checking mode.

use crate::catalog::{Catalog, Field, this_index};
use crate::description::Storage;
use crate::llvm::{Opcode, Position, Value};
use crate::normalise::{Marker, Normaliser, is_traversal_call, node_argument};
use crate::{Map, OrderedSet, Set, dispatch, marks, stash};

/// One step from a node to a child that is then visited.
pub struct Link {
    /// The child: a load of the pointer to it, or its address if it is held by value.
    pub node: Value,
    /// The node that has the field.
    pub holder: Value,
    /// The field's address and name. None if `node` is `holder` itself, seen as another class.
    pub field: Option<(Value, String)>,
    /// Where the pointer to the child lies.
    pub slot: Option<Value>,
    /// The load of the pointer to the field's buffer.
    pub buffer: Option<Value>,
}

/// A function that calls traversals, with a normalised body that can take the place of its own.
pub struct Walker {
    /// The function.
    pub function: Value,
    /// The twin that holds the body, to which the other values belong.
    pub body: Value,
    /// The top-level calls, each with its node, or with null if that is not known.
    pub starts: Vec<(Value, Value)>,
    /// The links that it follows.
    pub links: Vec<Link>,
}

/// The walkers of a module.
#[derive(Default)]
pub struct Walks {
    /// In the module's order.
    pub walkers: Vec<Walker>,
    normaliser: Normaliser,
}

impl Walks {
    /// Adds private copies to the module, and changes nothing else.
    pub fn find(catalog: &Catalog) -> Walks {
        let mut functions = catalog.module.functions();
        functions.retain(|&function| !function.is_declaration() && !stash::is_copy(function));
        let inner = inner_functions(catalog, &functions);
        let leading = leading_functions(catalog, &functions, &inner);
        functions.retain(|f| leading.contains(f) && !f.has_attribute(Position::Function, "presplitcoroutine"));

        let mut walks = Walks::default();
        for function in functions {
            let Some(body) = walks.normaliser.normalised(catalog, function) else { continue };
            let mut tracer = Tracer { catalog, normaliser: &walks.normaliser, seen: Set::default(), links: Vec::new() };
            let mut starts = Vec::new();
            for call in body.calls() {
                let is_visit = is_traversal_call(catalog, call);
                let node = node_argument(catalog, call).and_then(|index| call.arguments().get(index).copied());
                let node = node.filter(|node| is_visit && node.ty() == catalog.module.pointer());
                if !inner.contains(&function) {
                    starts.extend(is_visit.then(|| (call, node.unwrap_or(catalog.module.pointer().zero()))));
                } else if is_thunk(function) {
                    let holder = body.parameters()[this_index(body)];
                    let adjusted = Some(call.operand(this_index(call))).filter(|&this| node == Some(this));
                    let link = |node| Link { node, holder, field: None, slot: None, buffer: None };
                    tracer.links.extend(adjusted.filter(|node| node.is_instruction()).map(link));
                } else if is_visit || call.called_function().is_some_and(|callee| leading.contains(&callee)) {
                    tracer.trace(call.arguments());
                }
            }
            let links = tracer.links;
            if !starts.is_empty() || !links.is_empty() {
                walks.walkers.push(Walker { function, body, starts, links });
            }
        }
        walks
    }

    /// Gives each function its walker's body, and erases the private copies.
    pub fn commit(mut self) {
        for Walker { function, body, .. } in &self.walkers {
            for call in body.calls() {
                match self.normaliser.marker(call) {
                    Some(_) => marks::erase(call),
                    None => call.set_text_attribute(dispatch::METHOD, None),
                }
            }
            function.adopt_body(*body, None);
        }
        self.normaliser.discard();
    }
}

fn is_thunk(function: Value) -> bool {
    ["_ZTh", "_ZTv", "_ZTc"].iter().any(|prefix| function.name().starts_with(prefix))
}

/// The functions that run during a walk: traversals, thunks, and what they call.
fn inner_functions(catalog: &Catalog, functions: &[Value]) -> OrderedSet<Value> {
    let bare = |name: &str| name.rsplit("::").next().unwrap_or(name).to_owned();
    let mut methods: Map<String, Vec<Value>> = Map::default();
    for &function in functions {
        if let Some(method) = catalog.function(function).filter(|known| known.class.is_some()) {
            methods.entry(bare(&method.name)).or_default().push(function);
        }
    }
    let mut inner: OrderedSet<Value> = functions.iter().copied().filter(|&f| catalog.is_traversal(f)).collect();
    let mut next = 0;
    while let Some(&function) = inner.get_index(next) {
        for call in function.calls() {
            inner.extend(call.called_function());
            // A virtual call may reach any method of that name.
            let method = marks::method(call).and_then(|symbol| catalog.method_in_source(function, &symbol));
            inner.extend(method.and_then(|method| methods.remove(&bare(&method.name))).unwrap_or_default());
        }
        next += 1;
    }
    let calls_inner =
        |f: Value| f.calls().iter().any(|call| call.called_function().is_some_and(|f| inner.contains(&f)));
    let thunks: Vec<_> = functions.iter().copied().filter(|&f| is_thunk(f) && calls_inner(f)).collect();
    inner.extend(thunks);
    inner
}

/// The functions that call a traversal, directly or through inner helpers.
fn leading_functions(catalog: &Catalog, functions: &[Value], inner: &OrderedSet<Value>) -> OrderedSet<Value> {
    let calls_traversal = |f: &Value| f.calls().into_iter().any(|call| is_traversal_call(catalog, call));
    let mut leading: OrderedSet<Value> = functions.iter().copied().filter(calls_traversal).collect();
    let mut next = 0;
    while let Some(&function) = leading.get_index(next) {
        if inner.contains(&function) {
            let calls = function.users().into_iter().filter(|user| user.is_instruction() && user.is_call());
            leading.extend(calls.map(|call| call.block().function()));
        }
        next += 1;
    }
    leading
}

/// The values that a phi or a select chooses from.
fn choices(value: Value) -> Option<Vec<Value>> {
    match value.opcode()? {
        Opcode::LLVMPHI => Some(value.operands()),
        Opcode::LLVMSelect => Some(value.operands()[1..].to_vec()),
        _ => None,
    }
}

/// Follows nodes back to the child fields that they came from.
struct Tracer<'a> {
    catalog: &'a Catalog,
    normaliser: &'a Normaliser,
    seen: Set<Value>,
    links: Vec<Link>,
}

impl Tracer<'_> {
    fn trace(&mut self, mut pending: Vec<Value>) {
        while let Some(node) = pending.pop() {
            if !node.is_instruction() || node.ty() != self.catalog.module.pointer() || !self.seen.insert(node) {
                continue;
            }
            let slot = node.is(Opcode::LLVMLoad).then(|| node.operand(0));
            match self.link(node, slot).or_else(|| self.link(node, None)) {
                Some(link) => {
                    pending.push(link.holder);
                    self.links.push(link);
                }
                None => pending.extend(choices(node).unwrap_or_else(|| Vec::from_iter(self.enclosing(node)))),
            }
        }
    }

    /// The link to `node`, if `slot`, or else the node itself, is an element of a child field.
    fn link(&self, node: Value, slot: Option<Value>) -> Option<Link> {
        let source = self.source(slot.unwrap_or(node))?;
        let buffer = source.is(Opcode::LLVMLoad).then_some(source);
        let address = buffer.map_or(Some(source), |load| self.source(load.operand(0)))?;
        let facts = &self.child_field(address)?.facts;
        let child = facts.child.as_ref()?;
        if child.pointer.is_some() != slot.is_some() || (child.storage == Storage::Buffer) != buffer.is_some() {
            return None;
        }
        let holder = std::iter::successors(Some(address.operand(0)), |&part| self.enclosing(part)).last()?;
        Some(Link { node, holder, field: Some((address, facts.name.clone())), slot, buffer })
    }

    fn child_field(&self, address: Value) -> Option<&Field> {
        let Marker::Field(id) = self.normaliser.marker(address)? else { return None };
        Some(self.catalog.field(id)).filter(|field| field.facts.child.is_some())
    }

    fn is_other_marker(&self, address: Value) -> bool {
        self.normaliser.marker(address).is_some() && self.child_field(address).is_none()
    }

    /// The one value that an address is an offset from on every path, which therefore dominates it.
    fn source(&self, address: Value) -> Option<Value> {
        let (mut all, mut next, mut source) = (OrderedSet::from_iter([address]), 0, None);
        while let Some(&at) = all.get_index(next) {
            if at.is(Opcode::LLVMGetElementPtr) || self.is_other_marker(at) {
                all.insert(at.operand(0));
            } else if let Some(choices) = choices(at) {
                all.extend(choices);
            } else if source.replace(at).is_some() {
                return None;
            }
            next += 1;
        }
        source
    }

    /// The object that an address is a member or a base of. An array's elements are objects of their own.
    fn enclosing(&self, address: Value) -> Option<Value> {
        let is_member = address.is(Opcode::LLVMGetElementPtr)
            && match address.operands()[1..] {
                [bytes] => address.gep_source_type().int_width() == Some(8) && bytes.as_int().is_some(),
                [first, ..] => first.is_zero() && address.gep_source_type().members().is_some(),
                [] => false,
            };
        (is_member || self.is_other_marker(address)).then(|| address.operand(0))
    }
}
