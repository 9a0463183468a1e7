//! The code around the passes, which builds a tree and prints all state, and the program as a whole.

use super::Generator;
use super::caller::Caller;
use super::classes::OWNERS;
use super::passes::Definitions;
use super::scope::{Pointer, guarded};
use super::shape::{Dispatch, Kind, Sequence, Slot};
use super::tree::{CAPACITY, FIXED_LENGTH};

/// Optimising the scaffold would take longer than the passes do, and test nothing.
const UNOPTIMISED: &str = "__attribute__((noinline, optnone)) static";

impl Generator {
    pub fn assemble(&mut self, definitions: &Definitions, caller: &Caller) -> String {
        if self.shape.constructor_counts && self.needs.allocation {
            let issued = self.needs.global("static unsigned", "issued");
            self.needs.field("unsigned serial;", &format!("n->serial = ++{issued};"), "$show(n->serial);");
        }
        if self.shape.dialect.checks_tree {
            self.needs.field("unsigned stamp;", "", "");
        }
        let classes = self.class_definitions(definitions);
        let build = self.build_function();
        [
            &self.needs.headers.join("\n"),
            &self.shape.forward_declarations(),
            &self.needs.declarations.join("\n"),
            &classes,
            &(0..self.shape.kinds.len()).map(|kind| self.make_function(kind)).collect(),
            &self.needs.helpers.join("\n"),
            &self.check_function(),
            &definitions.prototypes,
            &definitions.bodies,
            &build,
            &self.digest_function(),
            &caller.text,
            &self.main_function(caller),
        ]
        .map(String::as_str)
        .join("\n")
    }

    fn make_function(&self, kind: usize) -> String {
        let (shape, class) = (&self.shape, self.shape.class(kind));
        let prefix = if self.needs.allocation { "static" } else { UNOPTIMISED };
        let new = if shape.is_c() { format!("__builtin_calloc(1, sizeof({class}))") } else { format!("new {class}()") };
        let mut text = format!("{prefix} $Node *$make{kind}(unsigned key) {{\n$Node *n = {new};\nn->key = key;\n");
        if shape.dispatch != Dispatch::Uniform {
            text += &format!("n->kind = {kind};\n");
        }
        text.extend(self.needs.fields.iter().map(|field| format!("{}\n", field.setup)));
        for slot in shape.slots(Some(kind)) {
            if slot.is_sequence && shape.sequence == Sequence::CountedHeap {
                let items = shape.member("n", slot.kind, &slot.name);
                text += &format!("{items} = ($Node **)__builtin_calloc({CAPACITY}, sizeof n);\n");
            }
        }
        // Only the nodes of the first tree may grow, or growth would never end.
        let spent = self.needs.fields.iter().any(|field| field.declaration.ends_with(" spent;"));
        text + if spent { "n->spent = key < 1000;\n" } else { "" } + "return n;\n}\n"
    }

    /// Keys in the first tree are at least 1000, and those of nodes that passes make are less.
    fn build_function(&mut self) -> String {
        let (shape, needs) = (&self.shape, &mut self.needs);
        let kinds = shape.kinds.len();
        let mut text = format!(
            "{UNOPTIMISED} $Node *$build(int depth, unsigned id, $Node *parent) {{\n\
             unsigned key = 1000 + id * 2654435761u / 65536;\n"
        );
        if kinds == 1 {
            text += "$Node *n = $make0(key);\n";
        } else {
            let makers: String = (1..kinds).map(|kind| format!("kind == {kind} ? $make{kind}(key) : ")).collect();
            text += &format!("int kind = depth == 0 ? 0 : !parent || key % 2 ? 1 : 1 + key / 8 % {};\n", kinds - 1);
            text += &format!("$Node *n = {makers}$make0(key);\n");
        }
        if needs.parent {
            text += "n->parent = parent;\n";
        }
        if needs.cross_link {
            needs.declare("static $Node *$recent[4];");
            text += "n->link = $recent[key % 4];\n$recent[key / 4 % 4] = n;\n";
        }
        if needs.pinned_node {
            needs.declare("static $Node *$pinned;");
            text += "if (!$pinned || key % 8 == 0) $pinned = n;\n";
        }
        for (position, slot) in shape.all_slots().iter().enumerate() {
            let field = shape.member("n", slot.kind, &slot.name);
            let child = |index: &str| shape.adopted(&format!("$build(depth - 1, id * 8 + {position}{index}, n)"));
            let present = |index: &str| shape.nullable.then(|| format!("(!parent || (key + {index}) % 7)"));
            let fill = if !slot.is_sequence {
                guarded(present(&position.to_string()).as_slice(), &format!("{field} = {};", child("")))
            } else if shape.is_fixed() {
                let fill = guarded(present("i").as_slice(), &format!("{field}[i] = {};", child(" + i")));
                format!("for (unsigned i = 0; i < {FIXED_LENGTH}; i++) {{\n{fill}}}")
            } else {
                let fill = format!("{}c = {};\n{}", shape.holder_of("$Node"), child(" + i"), shape.append(&field, "c"));
                format!("for (unsigned i = 0; i < (parent ? key / 32 % 4 : 3); i++) {{\n{fill}}}")
            };
            let mut tests = shape.tests_for_kind(&Pointer::sure("n"), slot.kind);
            tests.extend((kinds == 1).then(|| "depth > 0".to_owned()));
            text += &guarded(&tests, &fill);
        }
        text + "return n;\n}\n"
    }

    fn digest_function(&self) -> String {
        let shape = &self.shape;
        let mut text = format!(
            "static unsigned long $hash;\n\
             {UNOPTIMISED} void $show(unsigned long v) {{ $hash = ($hash ^ $hash >> 29 ^ v) * 1099511628211u + 1; }}\n\
             {UNOPTIMISED} void $digest($Node *n) {{\n$show(n ? n->key : 0);\nif (!n) return;\n"
        );
        if shape.dispatch != Dispatch::Uniform {
            text += "$show(n->kind);\n";
        }
        text.extend(self.needs.fields.iter().map(|field| format!("{}\n", field.digest)));
        for &kind in &self.needs.own_fields {
            let own = shape.member("n", kind, &format!("own{kind}"));
            text += &guarded(
                &self.tests_for_members(kind),
                &format!("for (int i = 0; i < {OWNERS}; i++) $show({own}[i]);"),
            );
        }
        text + &self.call_on_children("$digest") + "}\n"
    }

    /// `$check_tree`, which traps if child fields lead to a node twice.
    fn check_function(&self) -> String {
        if !self.shape.dialect.checks_tree {
            return String::new();
        }
        format!(
            "static unsigned $checks;\n\
             {UNOPTIMISED} void $stamp($Node *n) {{\nif (!n) return;\n\
             if (n->stamp == $checks) __builtin_trap();\nn->stamp = $checks;\n{}}}\n\
             {UNOPTIMISED} void $check_tree($Node *n) {{ $checks++; $stamp(n); }}\n",
            self.call_on_children("$stamp")
        )
    }

    /// The tests that `n` has the members of `kind`. With one struct for all kinds, it has even those that its tag hides.
    fn tests_for_members(&self, kind: usize) -> Vec<String> {
        if self.shape.has_subclasses() { self.shape.tests_for_kind(&Pointer::sure("n"), kind) } else { Vec::new() }
    }

    /// Calls `function` on all that the child fields of `n` hold, null included.
    fn call_on_children(&self, function: &str) -> String {
        let shape = &self.shape;
        let mut text = String::new();
        for (kind, Kind { slots, .. }) in shape.kinds.iter().enumerate() {
            let call = |slot: &Slot| {
                let field = shape.member("n", kind, &slot.name);
                if slot.is_sequence && shape.sequence != Sequence::Chain {
                    let (length, child) = (shape.children(&field).length, shape.address(&format!("{field}[i]")));
                    format!("for (unsigned i = 0; i < {length}; i++) {function}({child});\n")
                } else {
                    format!("{function}({});\n", shape.address(&field))
                }
            };
            text += &guarded(&self.tests_for_members(kind), &slots.iter().map(call).collect::<String>());
        }
        if shape.has_chain() { text + function + "(n->next);\n" } else { text }
    }

    fn main_function(&self, caller: &Caller) -> String {
        let (shape, needs) = (&self.shape, &self.needs);
        let trees = 1 + usize::from(caller.uses_second_tree);
        let mut text = format!("static $Node *$trees[{trees}];\n");
        let mut reports = needs.reports.join("\n");
        let mut arguments = if caller.uses_second_tree { ", $trees[1]" } else { "" }.to_owned();
        if caller.takes_contexts {
            text += "static $Context $contexts[2];\n";
            reports += "\nfor (int i = 0; i < 2; i++) $show($contexts[i].v0), $show($contexts[i].v1);";
            arguments += ", $contexts, $contexts + seed % 2";
        }
        reports.extend((0..trees).map(|tree| format!("\n$digest($trees[{tree}]);")));
        text += &format!("{UNOPTIMISED} void $report(void) {{\n{reports}\n__builtin_printf(\"%lx\\n\", $hash);\n}}\n");

        let mut run = format!("$run($trees[0], seed{arguments});");
        if needs.catch {
            run = format!("try {{\n{run}\n}} catch (unsigned e) {{\n$show(e);\n}}");
        }
        if needs.setjmp {
            run = format!("if (!setjmp($escape)) {run}");
        }
        // Each round has new trees, because a pass that replaces the root may leave the old one in pieces.
        let build =
            |tree| format!("$trees[{tree}] = $build({}, seed + {}, 0);\n", shape.depth, shape.root_key + 9 * tree);
        let builds: String = (0..trees).map(build).collect();
        let atexit = if needs.atexit { "atexit($report);\n" } else { "" };
        text + &format!(
            "__attribute__((noinline, optnone)) int $main(void) {{\n{atexit}\
             for (unsigned seed = 1; seed <= 2; seed++) {{\n{builds}{run}\n$report();\n}}\nreturn 0;\n}}\n"
        )
    }
}
