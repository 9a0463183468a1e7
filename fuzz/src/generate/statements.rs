//! Statements on data. None calls a pass or moves a node, so pointers to nodes stay valid across them.

use super::Generator;
use super::hazards::Hazard;
use super::scope::{Scope, guarded};
use crate::choices::{Chooser, when};

#[derive(Clone)]
enum Form {
    Assign,
    Effect,
    Branch,
    Return,
    Jump,
    Switch,
    Repeat,
}

impl Generator {
    pub fn statements(&mut self, scope: &Scope, least: usize, most: usize) -> String {
        self.list(least, most, |this| this.statement(scope)).concat()
    }

    pub fn statement(&mut self, scope: &Scope) -> String {
        let shallow = scope.nesting < 2;
        let form = self.choose.weighted(&[
            (40, Form::Assign),
            (when(shallow, if self.is_calm_caller(scope) { 2 } else { 14 } * self.shape.effects.len()), Form::Effect),
            (when(shallow, 8), Form::Branch),
            (when(scope.may_return, if scope.in_loop { 1 } else { 3 }), Form::Return),
            (when(scope.in_loop, 8), Form::Jump),
            (when(shallow, 1), Form::Switch),
            (when(shallow, 1), Form::Repeat),
        ]);
        let inner = scope.nested();
        match form {
            Form::Assign => {
                let value = self.expression(scope);
                self.assign(scope, &value)
            }
            Form::Effect => {
                let effect = self.choose.pick(&self.shape.effects);
                self.effect(effect, &inner)
            }
            Form::Branch => {
                let (condition, then) = (self.condition(scope), self.statements(&inner, 1, 2));
                match self.statements(&inner, 0, 1).as_str() {
                    "" => guarded(&[condition], &then),
                    otherwise => format!("if ({condition}) {{\n{then}}} else {{\n{otherwise}}}\n"),
                }
            }
            Form::Return => {
                let condition = if self.choose.chance(50) { self.rare_condition(scope) } else { self.condition(scope) };
                guarded(&[condition], &self.return_statement(scope))
            }
            Form::Jump => {
                let jump =
                    self.choose.weighted(&[(3, "continue"), (self.shape.hazards.weight(Hazard::Order, 4), "break")]);
                format!("if ({}) {jump};\n", self.condition(scope))
            }
            Form::Switch => {
                let selector = self.expression(scope);
                let [a, b, c] = [(); 3].map(|()| self.statements(&inner, 1, 1));
                let end = self.choose.pick(&["", "break;\n"]);
                format!("switch ({selector} % 4) {{\ncase 0: {{\n{a}{end}}}\ncase 2: {{\n{b}break;\n}}\n")
                    + &format!("default: {{\n{c}}}\n}}\n")
            }
            Form::Repeat => {
                let (i, mut inner) = (self.name("i"), inner);
                inner.values.push(i.clone());
                let body = self.statements(&inner, 1, 2);
                format!("for (unsigned {i} = 0; {i} < {}->key % 4; {i}++) {{\n{body}}}\n", scope.node)
            }
        }
    }

    /// Whether this is code between the top-level calls that should seldom touch what they do.
    fn is_calm_caller(&self, scope: &Scope) -> bool {
        scope.owner == self.passes.len() && !self.shape.hazards.has(Hazard::CallSite)
    }

    /// Folds `value` into a variable or a place.
    pub fn assign(&mut self, scope: &Scope, value: &str) -> String {
        self.part(|this| {
            let [local, variable, place] = match scope {
                _ if this.is_calm_caller(scope) => [1, 20, 2],
                Scope { in_loop: true, .. } => [6, 5, 10],
                _ => [2, 5, 10],
            };
            let variable = when(!scope.variables.is_empty(), variable);
            let (target, tests) = match this.choose.weighted(&[(local, 0), (variable, 1), (place, 2)]) {
                0 => ("t".to_owned(), Vec::new()),
                1 => (this.choose.pick(&scope.variables), Vec::new()),
                _ => {
                    let place = this.place(scope, true);
                    (place.text, place.tests)
                }
            };
            let assignment = match this.choose.weighted(&[(3, "="), (3, "+="), (1, "^="), (4, "fold")]) {
                "fold" => format!("{target} = {target} * 5u + {value};"),
                operator => format!("{target} {operator} {value};"),
            };
            guarded(&tests, &assignment)
        })
    }

    /// Evaluates a call that has effects in a statement of its own, and then uses the result.
    pub fn use_result(&mut self, scope: &Scope, call: &str) -> String {
        let result = self.name("r");
        format!("unsigned {result} = {call};\n{}", self.assign(scope, &result))
    }
}
