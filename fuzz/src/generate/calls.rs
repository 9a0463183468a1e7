//! Calls to passes: on which node, under what condition, with what arguments, and where the result goes.

use super::Generator;
use super::hazards::Hazard;
use super::passes::{Form, Returns};
use super::scope::{Pointer, Scope, guarded};
use super::shape::{Dispatch, Slot};
use crate::choices::{Chooser, when};

impl Generator {
    pub fn visit_slot(&mut self, scope: &Scope, slot: &Slot) -> String {
        // Skipping comes first because it is the simplest.
        if !self.choose.chance(100 - self.shape.hazards.weight(Hazard::Order, 10)) {
            return String::new();
        }
        let tests: Vec<String> =
            self.part(|this| this.choose.chance(10).then(|| this.condition(scope)).into_iter().collect());
        let field = self.shape.own_slot(scope, slot);
        let visit = if slot.is_sequence {
            self.child_loop(scope, &field, Self::visit_child)
        } else {
            self.visit_child(scope, &self.shape.child(&field), Some(&field))
        };
        guarded(&tests, &visit)
    }

    /// The calls on one child, with the statements around them. `holder` is the lvalue that holds it.
    pub fn visit_child(&mut self, scope: &Scope, child: &Pointer, holder: Option<&str>) -> String {
        let callee_tests = self.passes[scope.owner].form == Form::Function { accepts_null: true };
        let test_here = self.choose.chance(15) || !callee_tests;
        let (tests, child) =
            if test_here { (&child.tests[..], Pointer::sure(&child.text)) } else { (&[][..], child.clone()) };
        let scope = Scope { child: Some(child.clone()), late: false, ..scope.clone() };
        let (has_before, has_after) = (self.choose.chance(if scope.in_loop { 35 } else { 12 }), self.choose.chance(45));
        let mut text = self.statements(&scope, usize::from(has_before), usize::from(has_before));
        let calls = self.choose.weighted(&[(24, 1), (self.shape.hazards.weight(Hazard::CrossCalls, 4), 2)]);
        text += &self.list(calls, calls, |this| this.call_on_child(&scope, &child, holder)).concat();
        text += &self.statements(&scope.late(), usize::from(has_after), when(has_after, 2));
        guarded(tests, &text)
    }

    fn call_on_child(&mut self, scope: &Scope, child: &Pointer, holder: Option<&str>) -> String {
        let crossing = self.shape.hazards.weight(Hazard::CrossCalls, 8);
        let any_pass = self.choose.chance(when(self.shape.dispatch != Dispatch::Visitor, 3 * crossing));
        let pass = if any_pass { self.choose.below(self.passes.len()) } else { scope.owner };
        let scope = scope.late();
        match self.choose.weighted(&[(80, 0), (4, 1), (crossing, 2), (crossing, 3), (when(self.needs.catch, 12), 4)]) {
            0 => self.call(&scope, pass, child, holder),
            1 => guarded(&[self.condition(&scope)], &self.call(&scope, pass, child, holder)),
            2 => {
                let condition = self.condition(&scope);
                let [then, otherwise] = [pass, scope.owner].map(|pass| self.call(&scope, pass, child, holder));
                format!("if ({condition}) {{\n{then}}} else {{\n{otherwise}}}\n")
            }
            3 => {
                let grandchild = self.child_of(child);
                self.call(&scope, pass, &grandchild, None)
            }
            _ => format!("try {{\n{}}} catch (unsigned e) {{\nt += e;\n}}\n", self.call(&scope, pass, child, holder)),
        }
    }

    pub fn call_on_self(&mut self, scope: &Scope) -> String {
        let pass = self.choose.below(scope.owner);
        self.call(scope, pass, &Pointer::sure(&scope.node), None)
    }

    pub fn base_call(&mut self, scope: &Scope, base: Option<usize>) -> String {
        let arguments = self.arguments(scope, scope.owner).join(", ");
        let call = format!("{}::pass{}({arguments})", self.shape.dependent_class(base), scope.owner);
        self.consume(scope, scope.owner, &call, None)
    }

    /// Calls `pass` on `node`. If it returns a replacement, that goes into `holder`.
    pub fn call(&mut self, scope: &Scope, pass: usize, node: &Pointer, holder: Option<&str>) -> String {
        self.part(|this| {
            let mut arguments = this.arguments(scope, pass);
            let (mut tests, at) = (&node.tests[..], &node.text);
            let call = match this.passes[pass].form {
                Form::Function { accepts_null } => {
                    if accepts_null && tests.last() == Some(at) {
                        tests = &tests[..tests.len() - 1];
                    }
                    arguments.insert(0, at.clone());
                    format!("$pass{pass}({})", arguments.join(", "))
                }
                Form::Method => format!("{at}->pass{pass}({})", arguments.join(", ")),
                Form::Visitor if scope.owner == pass => format!("{at}->accept(*this)"),
                Form::Visitor => format!("{at}->accept(visitor{pass})"),
            };
            guarded(tests, &this.consume(scope, pass, &call, holder))
        })
    }

    fn consume(&mut self, scope: &Scope, pass: usize, call: &str, holder: Option<&str>) -> String {
        let used = self.choose.chance(90);
        match (self.passes[pass].returns, holder) {
            (Returns::Word, _) if used => self.use_result(scope, call),
            (Returns::Record((name, size)), _) if used => {
                let result = self.name("r");
                let fold = self.assign(scope, &format!("({result}.v0 + {result}.v{} * 3u)", size - 1));
                format!("${name} {result} = {call};\n{fold}")
            }
            (Returns::Replacement, Some(holder)) if used => {
                let result = self.name("r");
                format!("$Node *{result} = {call};\n{holder} = {result};\n")
            }
            _ => format!("{call};\n"),
        }
    }

    fn arguments(&mut self, scope: &Scope, index: usize) -> Vec<String> {
        let pass = self.passes[index];
        let current = self.passes.get(scope.owner).copied();
        let lead = if pass.by_reference { "" } else { "&" };
        // Arguments are evaluated before the call, when the child's results are not there yet.
        let scope = &Scope { late: false, ..scope.clone() };
        let mut arguments = Vec::new();
        if pass.scalar {
            arguments.push(self.expression(scope));
        }
        if let Some(record) = pass.record {
            arguments.push(self.part(|this| {
                if current.is_some_and(|current| current.record == pass.record) && !this.choose.chance(40) {
                    return "s".to_owned();
                }
                let first = this.expression(scope);
                this.record_value(record, &first, "t")
            }));
        }
        if pass.output {
            arguments.push(format!("{lead}{}", self.part(|this| this.output_argument(scope, index))));
        }
        if pass.context {
            let context = self.part(|this| match current {
                Some(current) if current.context => current.context_variable().to_owned(),
                Some(_) => this.global_context(),
                None => this.caller_context(index),
            });
            arguments.push(format!("{lead}{context}"));
        }
        arguments
    }

    /// The unsigned that a callee's `out` is to lead to. It outlives the call.
    fn output_argument(&mut self, scope: &Scope, pass: usize) -> String {
        let current = self.passes.get(scope.owner).copied();
        let inherited = current.filter(|current| current.output).map(|current| current.output_variable());
        let owner = self.owner(&Scope { owner: pass, ..scope.clone() });
        let at_top = current.is_none();
        let aliasing = self.shape.hazards.weight(Hazard::Aliasing, 5);
        let pinned = when(at_top && self.shape.has_links, aliasing);
        match self.choose.weighted(&[
            (when(inherited.is_some(), 12), 0),
            (3, 1),
            (aliasing, 2),
            (1 + aliasing, 3),
            (when(at_top, 10), 4),
            (pinned, 5),
        ]) {
            0 => inherited.expect("it has a weight").to_owned(),
            1 => "t".to_owned(),
            2 => format!("{}->{}", scope.node, self.word_field(owner, true)),
            3 => self.word_global(owner),
            4 => self.caller_context(owner) + ".v0",
            _ => {
                self.needs.pinned_node = true;
                format!("$pinned->{}", self.word_field(owner, true))
            }
        }
    }

    fn global_context(&mut self) -> String {
        self.needs.record("Context", 2);
        self.needs.declare("static $Context $spare;");
        self.needs.report("$show($spare.v0); $show($spare.v1);");
        "$spare".to_owned()
    }
}
