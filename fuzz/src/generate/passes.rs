//! The passes: their signatures, and their bodies for each way of dispatching.

use super::Generator;
use super::hazards::Hazard;
use super::scope::Scope;
use super::shape::{Dispatch, Holder, Shape, Slot};
use crate::choices::{Choices, Chooser, when};

/// A struct of unsigned members that is passed by value: its name and their number.
pub type Record = (&'static str, usize);
const IN_REGISTERS: Record = ("Pair", 2);
const IN_MEMORY: Record = ("Big", 6);

#[derive(Clone, Copy, PartialEq)]
pub enum Returns {
    Nothing,
    Word,
    Record(Record),
    /// The node that is to take this one's place.
    Replacement,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Function { accepts_null: bool },
    Method,
    Visitor,
}

#[derive(Clone, Copy)]
pub struct Pass {
    pub form: Form,
    pub returns: Returns,
    /// It takes `unsigned x`.
    pub scalar: bool,
    /// It takes `s` by value.
    pub record: Option<Record>,
    /// It takes `out`, which leads to an unsigned.
    pub output: bool,
    /// It takes `context`, which leads to a struct.
    pub context: bool,
    pub by_reference: bool,
    pub linkage: &'static str,
}

impl Pass {
    pub fn choose_all(shape: &Shape, choose: &mut Choices) -> Vec<Self> {
        let count = choose.weighted(&[(shape.hazards.weight(Hazard::CallSite, 4), 1), (14, 2), (4, 3), (1, 4)]);
        (0..count).map(|_| choose.part(|choose| Self::choose(shape, choose))).collect()
    }

    fn choose(shape: &Shape, choose: &mut Choices) -> Self {
        let (method, accepts_null) = (choose.chance(when(!shape.is_c(), 50)), choose.chance(40));
        let form = match shape.dispatch {
            Dispatch::Visitor => Form::Visitor,
            _ if method || shape.dispatch == Dispatch::Virtual => Form::Method,
            _ => Form::Function { accepts_null },
        };
        let free = |weight| when(form != Form::Visitor, weight);
        Self {
            form,
            returns: choose.weighted(&[
                (12, Returns::Nothing),
                (free(5), Returns::Word),
                (free(1), Returns::Record(IN_REGISTERS)),
                (free(1), Returns::Record(IN_MEMORY)),
                (free(when(shape.mutates && shape.holder == Holder::Raw, 4)), Returns::Replacement),
            ]),
            scalar: choose.chance(free(45)),
            record: choose.weighted(&[(18, None), (free(1), Some(IN_REGISTERS)), (free(1), Some(IN_MEMORY))]),
            output: choose.chance(free(15 + shape.hazards.weight(Hazard::Aliasing, 45))),
            context: choose.chance(free(15 + shape.hazards.weight(Hazard::Aliasing, 25))),
            by_reference: choose.chance(when(!shape.is_c(), 60)),
            linkage: choose.weighted(&[(4, "static "), (3, ""), (1, "__attribute__((noinline)) static ")]),
        }
    }

    /// The unsigned that `out` leads to.
    pub fn output_variable(&self) -> &'static str {
        if self.by_reference { "out" } else { "(*out)" }
    }

    pub fn context_variable(&self) -> &'static str {
        if self.by_reference { "context" } else { "(*context)" }
    }
}

/// The source of all passes.
#[derive(Default)]
pub struct Definitions {
    /// Method declarations, with the kind whose class they go in.
    pub members: Vec<(Option<usize>, String)>,
    pub prototypes: String,
    pub bodies: String,
}

impl Generator {
    pub fn define_passes(&mut self) -> Definitions {
        let mut definitions = Definitions::default();
        for pass in 0..self.passes.len() {
            self.part(|this| match this.shape.dispatch {
                Dispatch::Virtual => this.define_virtual(pass, &mut definitions),
                Dispatch::Visitor => this.define_visitor(pass, &mut definitions),
                _ => this.define_single(pass, &mut definitions),
            });
        }
        definitions
    }

    /// The return type, and the name with its parameters.
    fn signature(&mut self, index: usize) -> (String, String) {
        let pass = self.passes[index];
        let lead = if pass.by_reference { '&' } else { '*' };
        let parameters = [
            (pass.form != Form::Method).then(|| "$Node *n".to_owned()),
            pass.scalar.then(|| "unsigned x".to_owned()),
            pass.record.map(|(name, size)| format!("{} s", self.needs.record(name, size))),
            pass.output.then(|| format!("unsigned {lead}out")),
            pass.context.then(|| format!("{} {lead}context", self.needs.record("Context", 2))),
        ];
        let result = match pass.returns {
            Returns::Nothing => "void ".to_owned(),
            Returns::Word => "unsigned ".to_owned(),
            Returns::Record((name, size)) => self.needs.record(name, size) + " ",
            Returns::Replacement => "$Node *".to_owned(),
        };
        (result, format!("pass{index}({})", parameters.into_iter().flatten().collect::<Vec<_>>().join(", ")))
    }

    fn scope(&self, owner: usize, kind: Option<usize>) -> Scope {
        let pass = self.passes[owner];
        let mut variables = Vec::new();
        variables.extend(pass.record.iter().flat_map(|(_, size)| ["s.v0".to_owned(), format!("s.v{}", size - 1)]));
        variables.extend(pass.output.then(|| pass.output_variable().to_owned()));
        variables.extend((0..when(pass.context, 2)).map(|member| format!("{}.v{member}", pass.context_variable())));
        variables.extend((pass.form == Form::Visitor).then(|| "state".to_owned()));
        let values = variables.iter().cloned().chain(pass.scalar.then(|| "x".to_owned())).collect();
        let node = if pass.form == Form::Method { "this" } else { "n" }.to_owned();
        let typed = matches!(self.shape.dispatch, Dispatch::Virtual | Dispatch::Visitor);
        Scope { owner, node, kind, typed, values, variables, may_return: true, ..Scope::default() }
    }

    fn define_method(&mut self, pass: usize, kind: Option<usize>, body: &str, definitions: &mut Definitions) {
        let (result, name) = self.signature(pass);
        let declaration = match kind {
            Some(_) => format!("{result}{name} override;"),
            None if self.shape.dispatch == Dispatch::Virtual => format!("GRAFTER_TRAVERSAL virtual {result}{name};"),
            None => format!("GRAFTER_TRAVERSAL {result}{name};"),
        };
        definitions.members.push((kind, declaration));
        let (head, class) = (self.shape.template_head(), self.shape.dependent_class(kind));
        definitions.bodies += &format!("{head}{result}{class}::{name} {{\n{body}}}\n");
    }

    /// One function for all kinds of node.
    fn define_single(&mut self, pass: usize, definitions: &mut Definitions) {
        let uniform = self.shape.dispatch == Dispatch::Uniform;
        let scope = self.scope(pass, uniform.then_some(0));
        let body = self.body(&scope, |this| if uniform { this.visits(&scope, &[]) } else { this.tag_switch(&scope) });
        let Pass { form: Form::Function { accepts_null }, linkage, returns, .. } = self.passes[pass] else {
            return self.define_method(pass, None, &body, definitions);
        };
        let nothing = match returns {
            Returns::Nothing => String::new(),
            Returns::Word | Returns::Replacement => " 0".to_owned(),
            Returns::Record(record) => format!(" {}", self.record_value(record, "1u", "2u")),
        };
        let test = if accepts_null { format!("if (!n) return{nothing};\n") } else { String::new() };
        let (result, name) = self.signature(pass);
        definitions.prototypes += &format!("GRAFTER_TRAVERSAL {linkage}{result}${name};\n");
        definitions.bodies += &format!("{linkage}{result}${name} {{\n{test}{body}}}\n");
    }

    fn tag_switch(&mut self, scope: &Scope) -> String {
        let (as_chain, with_default) = (self.choose.chance(35), self.choose.chance(30));
        let (node, kinds) = (&scope.node, self.shape.kinds.len());
        let mut text = if as_chain { String::new() } else { format!("switch ({node}->kind) {{\n") };
        for kind in 0..kinds {
            let scope = Scope { kind: Some(kind), ..scope.clone() };
            let arm = self
                .part(|this| this.steps(&scope, 0, 1) + &this.visits(&scope, &[]) + &this.steps(&scope.late(), 0, 1));
            let is_default = with_default && kind == kinds - 1;
            text += &match (as_chain, is_default) {
                (true, true) => format!("else {{\n{arm}}}\n"),
                (true, false) if kind == 0 => format!("if ({node}->kind == 0) {{\n{arm}}}\n"),
                (true, false) => format!("else if ({node}->kind == {kind}) {{\n{arm}}}\n"),
                (false, true) => format!("default: {{\n{arm}}}\n"),
                (false, false) => format!("case {kind}: {{\n{arm}break;\n}}\n"),
            };
        }
        if as_chain { text } else { text + "}\n" }
    }

    fn define_virtual(&mut self, pass: usize, definitions: &mut Definitions) {
        let is_pure = self.choose.chance(30);
        if is_pure {
            let (result, name) = self.signature(pass);
            definitions.members.push((None, format!("GRAFTER_TRAVERSAL virtual {result}{name} = 0;")));
        }
        for kind in std::iter::once(None).chain((0..self.shape.kinds.len()).map(Some)) {
            self.part(|this| {
                let base = kind.and_then(|kind| this.shape.kinds[kind].base);
                let inherits_body = kind.is_some() && (base.is_some() || !is_pure);
                let overrides = this.choose.chance(if kind == Some(1) { 97 } else { 60 }) || !inherits_body;
                if !overrides || (kind.is_none() && is_pure) {
                    return;
                }
                let scope = this.scope(pass, kind);
                let calls_base = this.choose.chance(when(inherits_body, 35));
                let body = this.body(&scope, |this| {
                    if !calls_base {
                        return this.visits(&scope, &[]);
                    }
                    this.part(|this| this.base_call(&scope, base)) + &this.visits(&scope, &this.shape.slots(base))
                });
                this.define_method(pass, kind, &body, definitions);
            });
        }
    }

    fn define_visitor(&mut self, pass: usize, definitions: &mut Definitions) {
        definitions.prototypes += &format!("struct $Pass{pass} : $Visitor {{\nunsigned state = 1;\n");
        for kind in 0..self.shape.kinds.len() {
            let scope = self.scope(pass, Some(kind));
            let body = self.part(|this| this.body(&scope, |this| this.visits(&scope, &[])));
            definitions.prototypes += &format!("GRAFTER_TRAVERSAL void visit($Kind{kind} &node) override;\n");
            definitions.bodies +=
                &format!("void $Pass{pass}::visit($Kind{kind} &node) {{\n$Kind{kind} *n = &node;\n{body}}}\n");
        }
        definitions.prototypes += "};\n";
    }

    fn body(&mut self, scope: &Scope, middle: impl FnOnce(&mut Self) -> String) -> String {
        // Programs with many bodies get short ones.
        let most = if self.shape.dispatch == Dispatch::Uniform { 3 } else { 2 };
        let start = if self.passes[scope.owner].scalar { "x" } else { "1" };
        let before = self.steps(scope, 0, most);
        let middle = self.part(middle);
        let after = self.steps(&scope.late(), 0, most);
        let end = self.part(|this| match this.passes[scope.owner].returns {
            Returns::Nothing if this.choose.chance(60) => {
                format!("{}->{} += t;", scope.node, this.word_field(scope.owner, true))
            }
            Returns::Nothing => String::new(),
            _ => this.return_statement(&scope.late()),
        });
        let check =
            if self.shape.dialect.checks_tree { format!("$check_tree({});\n", scope.node) } else { String::new() };
        format!("{check}unsigned t = {start};\n{before}{middle}{after}{end}\n")
    }

    /// Statements of any sort. They may move nodes, so they never go where a child is held.
    fn steps(&mut self, scope: &Scope, least: usize, most: usize) -> String {
        let slots = self.shape.slots(scope.kind);
        let mutation = when(self.shape.mutates && !slots.is_empty(), 22);
        let earlier = when(
            scope.owner > 0 && self.shape.dispatch != Dispatch::Visitor,
            self.shape.hazards.weight(Hazard::CrossCalls, 5),
        );
        let reading = when(slots.iter().any(|slot| slot.is_sequence), 3);
        let upward = when(self.shape.mutates && self.shape.has_links, 2);
        let steps = self.list(least, most, |this| {
            match this.choose.weighted(&[(60, 0), (mutation, 1), (earlier, 2), (reading, 3), (upward, 4)]) {
                0 => this.statement(scope),
                1 => this.mutation(scope),
                2 => this.call_on_self(scope),
                3 => this.loop_without_calls(scope),
                _ => this.replace_self(scope),
            }
        });
        steps.concat()
    }

    /// Visits the children, except those in the slots that are `done`.
    fn visits(&mut self, scope: &Scope, done: &[Slot]) -> String {
        self.part(|this| {
            let mut slots = this.shape.slots(scope.kind).split_off(done.len());
            if this.choose.chance(this.shape.hazards.weight(Hazard::Order, 35)) {
                slots.reverse();
            }
            let mut text = String::new();
            for (position, slot) in slots.iter().enumerate() {
                text += &this.part(|this| {
                    let between = this.choose.chance(when(position > 0, 20));
                    this.steps(scope, usize::from(between), usize::from(between)) + &this.visit_slot(scope, slot)
                });
            }
            text
        })
    }

    pub fn return_statement(&mut self, scope: &Scope) -> String {
        self.part(|this| match this.passes[scope.owner].returns {
            Returns::Nothing => "return;".to_owned(),
            Returns::Word => format!("return t + {};", this.expression(scope)),
            Returns::Record(record) => {
                let last = this.expression(scope);
                format!("return {};", this.record_value(record, "t", &last))
            }
            Returns::Replacement => this.return_replacement(scope),
        })
    }

    pub fn record_value(&mut self, (name, size): Record, first: &str, last: &str) -> String {
        let (name, members) = (self.needs.record(name, size), format!("{first}, {}{last}", "3u, ".repeat(size - 2)));
        if self.shape.is_c() { format!("({name}){{{members}}}") } else { format!("{name}{{{members}}}") }
    }
}
