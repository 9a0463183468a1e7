//! The definitions of the tree classes.

use super::Generator;
use super::passes::Definitions;
use super::shape::{Dispatch, Holder, Sequence, Shape, Slot};
use super::tree::{CAPACITY, FIXED_LENGTH};

/// Four passes and their caller.
pub const OWNERS: usize = 5;

fn stem(kind: Option<usize>) -> String {
    kind.map_or("$Node".to_owned(), |kind| format!("$Kind{kind}"))
}

impl Shape {
    pub fn template_head(&self) -> &'static str {
        if self.is_template { "template <class T> " } else { "" }
    }

    /// The class of a kind, or the base class, as its own and other tree classes spell it.
    pub fn dependent_class(&self, kind: Option<usize>) -> String {
        if self.is_template { stem(kind) + "Of<T>" } else { stem(kind) }
    }

    fn declared_class(&self, kind: Option<usize>) -> String {
        if self.is_template { stem(kind) + "Of" } else { stem(kind) }
    }

    fn classes(&self) -> Vec<Option<usize>> {
        let subclasses = if self.has_subclasses() { self.kinds.len() } else { 0 };
        std::iter::once(None).chain((0..subclasses).map(Some)).collect()
    }

    pub fn forward_declarations(&self) -> String {
        let declare = |kind| match (stem(kind), self.is_template) {
            (name, true) => format!("template <class T> struct {name}Of;\ntypedef {name}Of<unsigned> {name};\n"),
            (name, false) => format!("typedef struct {name} {name};\n"),
        };
        self.classes().into_iter().map(declare).collect()
    }

    fn slot_declaration(&self, Slot { name, is_sequence, .. }: &Slot) -> String {
        let holder = self.holder_of(&self.dependent_class(None));
        let count = format!("{} {name}_count;", self.count_type);
        let declaration = match self.sequence {
            _ if !is_sequence => format!("{holder}{name};"),
            Sequence::Chain => format!("{holder}{name};"),
            Sequence::Array => format!("{holder}{name}[{FIXED_LENGTH}];"),
            Sequence::CountedArray => format!("{holder}{name}[{CAPACITY}];\n{count}"),
            Sequence::CountedHeap => format!("{holder}*{name};\n{count}"),
            Sequence::StdArray => format!("std::array<{}, {FIXED_LENGTH}> {name};", holder.trim_end()),
            Sequence::Vector => format!("std::vector<{}> {name};", holder.trim_end()),
        };
        format!("GRAFTER_CHILD {declaration}\n")
    }
}

impl Generator {
    pub fn class_definitions(&mut self, definitions: &Definitions) -> String {
        if matches!(self.shape.holder, Holder::Unique | Holder::Shared) {
            self.needs.header("memory");
        }
        if self.shape.all_slots().iter().any(|slot| slot.is_sequence) {
            match self.shape.sequence {
                Sequence::StdArray => self.needs.header("array"),
                Sequence::Vector => self.needs.header("vector"),
                _ => {}
            }
        }
        let mut text = String::new();
        if self.shape.kinds.iter().any(|kind| kind.has_mixin) {
            let method = if self.shape.dispatch == Dispatch::Cast { "" } else { "virtual void mix() {} " };
            text += &format!("struct $Mixin {{ unsigned padding[3]; {method}}};\n");
        }
        if self.shape.dispatch == Dispatch::Visitor {
            let visit = |kind| format!("GRAFTER_TRAVERSAL virtual void visit($Kind{kind} &) = 0;\n");
            text += &format!("struct $Visitor {{\n{}}};\n", (0..self.shape.kinds.len()).map(visit).collect::<String>());
        }
        for class in self.shape.classes() {
            let (head, mut members) = match class {
                None => (format!("GRAFTER_TREE {}", self.shape.declared_class(None)), self.base_members()),
                Some(kind) => self.subclass(kind),
            };
            let methods = definitions.members.iter().filter(|member| member.0 == class);
            members.extend(methods.map(|member| format!("{}\n", member.1)));
            text += &format!("{}struct {head} {{\n{members}}};\n", self.shape.template_head());
        }
        text
    }

    fn kind_members(&self, kind: usize) -> String {
        let own = self.needs.own_fields.contains(&kind).then(|| format!("unsigned own{kind}[{OWNERS}];\n"));
        self.shape.kinds[kind].slots.iter().map(|slot| self.shape.slot_declaration(slot)).chain(own).collect()
    }

    fn base_members(&mut self) -> String {
        let shape = &self.shape;
        let node = shape.dependent_class(None);
        let mut data =
            if shape.dispatch == Dispatch::Uniform { "" } else { "int kind;\n" }.to_owned() + "unsigned key;\n";
        data.extend(self.needs.fields.iter().map(|field| format!("{}\n", field.declaration)));
        data.extend(self.needs.parent.then(|| format!("{node} *parent;\n")));
        data.extend(self.needs.cross_link.then(|| format!("{node} *link;\n")));
        let mut children = if shape.has_chain() { format!("GRAFTER_CHILD {node} *next;\n") } else { String::new() };
        if !shape.has_subclasses() {
            children.extend((0..shape.kinds.len()).map(|kind| self.kind_members(kind)));
        }
        let mut members = if shape.children_first { children + &data } else { data + &children };
        members.extend(self.needs.methods.iter().map(|method| format!("{method}\n")));
        let is_deleted = shape.mutates || shape.holder != Holder::Raw;
        let is_virtual = !shape.is_c() && shape.has_subclasses() && is_deleted;
        let destructor = format!("{}~{}()", if is_virtual { "virtual " } else { "" }, shape.declared_class(None));
        if shape.destructor_counts && is_deleted {
            members +=
                &format!("{destructor} {{ {0} = {0} * 3 + key; }}\n", self.needs.global("static unsigned", "freed"));
        } else if is_virtual {
            members += &format!("{destructor} {{}}\n");
        }
        if shape.dispatch == Dispatch::Visitor {
            members += "GRAFTER_TRAVERSAL virtual void accept($Visitor &visitor) = 0;\n";
        }
        members
    }

    /// What follows `struct`, and the members.
    fn subclass(&self, kind: usize) -> (String, String) {
        let shape = &self.shape;
        let (name, base) = (shape.declared_class(Some(kind)), shape.dependent_class(shape.kinds[kind].base));
        let mut members = self.kind_members(kind);
        if shape.is_c() {
            return (format!("GRAFTER_TREE {name}"), format!("{base} base;\n{members}"));
        }
        if shape.dispatch == Dispatch::Visitor {
            members += "void accept($Visitor &visitor) override { visitor.visit(*this); }\n";
        }
        (format!("{name} : {}{base}", if shape.kinds[kind].has_mixin { "$Mixin, " } else { "" }), members)
    }
}
