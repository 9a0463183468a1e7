//! Unsigned expressions and conditions. None has an effect.

use super::Generator;
use super::scope::Scope;
use super::shape::Dispatch;
use crate::choices::{Chooser, when};

impl Generator {
    pub fn expression(&mut self, scope: &Scope) -> String {
        self.part(|this| {
            let form = this.choose.weighted(&[(30, 0), (20, 1), (2, 2), (2, 3), (1, 4)]);
            let first = this.operand(scope);
            if form == 0 {
                return first;
            }
            let second = this.operand(scope);
            match form {
                1 => format!("({first} {} {second})", this.choose.pick(&["+", "^", "-", "* 3u +", "/ 2u +"])),
                2 => format!("({} ? {first} : {second})", this.condition(scope)),
                // The division traps if it is moved above its test.
                3 => format!("({second} % 4u ? {first} / ({second} % 4u) : 5u)"),
                _ if this.shape.has_library() => {
                    this.needs.header("algorithm");
                    format!("std::{}<unsigned>({first}, {second})", this.choose.pick(&["min", "max"]))
                }
                _ => format!("({first} < {second} ? {first} : {second})"),
            }
        })
    }

    fn operand(&mut self, scope: &Scope) -> String {
        let has_earlier = (1..self.passes.len()).contains(&scope.owner);
        self.part(|this| {
            let values = when(!scope.values.is_empty(), 6);
            match this.choose.weighted(&[
                (1, 0),
                (3, 1),
                (4, 2),
                (values, 3),
                (8, 4),
                (when(has_earlier, 5), 5),
                (1, 6),
            ]) {
                0 => format!("{}u", 1 + this.choose.below(9)),
                1 => "t".to_owned(),
                2 => format!("{}->key", scope.node),
                3 => this.choose.pick(&scope.values),
                4 => this.place(scope, false).value(),
                5 => this.finished_place(scope).value(),
                _ => this.needs.global("unsigned", "setting"),
            }
        })
    }

    /// Most conditions come from a small set, so that passes often test the same thing, whether or
    /// not it has changed in between.
    pub fn condition(&mut self, scope: &Scope) -> String {
        self.part(|this| {
            let node = scope.child.as_ref().filter(|child| child.tests.is_empty()).map_or(&scope.node, |c| &c.text);
            let tagged = when(this.shape.dispatch != Dispatch::Uniform, 1);
            let in_pass = when(scope.owner < this.passes.len(), 5);
            match this.choose.weighted(&[(6, 0), (2, 1), (in_pass, 2), (tagged, 3), (1, 4), (4, 5), (1, 6)]) {
                0 => format!("{node}->key % 3 == 0"),
                1 => format!("{node}->key % 4 != 1"),
                2 => format!("{node}->{} % 2 == 0", this.word_field(0, false)),
                3 => format!("{node}->kind == 1"),
                4 => format!("{} % 2 == 1", this.needs.global("unsigned", "setting")),
                5 => format!("{} % 3 {} 1", this.operand(scope), this.choose.pick(&["==", "!="])),
                _ => {
                    let (first, second) = (this.operand(scope), this.operand(scope));
                    format!("({first} % 2 == 0 {} {second} % 3 == 0)", this.choose.pick(&["&&", "||"]))
                }
            }
        })
    }

    /// A condition that holds at few nodes.
    pub fn rare_condition(&mut self, scope: &Scope) -> String {
        format!("({}->key + {}) % 11 == 3", scope.node, self.operand(scope))
    }
}
