//! Describes a schedule for `grafter explain`: its writes, visits and loops, and the dependences among them.

use grafter_ir_model::llvm::SourcePoint;
use grafter_ir_model::{Map, OrderedSet, Set};
use grafter_report as report;
use petgraph::visit::EdgeRef;

use super::analysis::Analysis;
use super::code::Id;
use super::dependence::Dependence;
use super::schedule::Step;

impl Analysis<'_, '_> {
    pub fn draw(&mut self, steps: &[Step]) -> report::Schedule {
        let passes = self.code.members.iter().map(|member| member.name.clone()).collect();
        let mut drawing = report::Schedule { classes: Vec::new(), passes, steps: Vec::new(), dependences: Vec::new() };
        self.draw_region(steps, &mut drawing);
        drawing
    }

    fn label(&self, id: Id) -> Option<String> {
        let entry = self.code.statements[id];
        if let Some(call) = entry.call() {
            return Some(format!("visit {}", call.child.as_deref().unwrap_or("a node")));
        }
        let written = entry.footprint().terms.iter().find(|term| term.writes());
        let name = written.map(|term| self.program.root_name(term.root).or_else(|| self.program.site_field(term.site)));
        name.map(|name| format!("write {}", name.as_deref().unwrap_or("memory")))
            .or(entry.is_loop().then(|| "loop".into()))
    }

    fn draw_region(&mut self, steps: &[Step], drawing: &mut report::Schedule) {
        let (code, mut drawn, mut all) = (self.code, Map::default(), Vec::new());
        for step in steps {
            let parts: Vec<_> = step.parts().iter().map(|part| part.id).collect();
            all.extend(&parts);
            let Some(label) = self.label(parts[0]) else { continue };
            drawn.extend(parts.iter().map(|&id| (id, drawing.steps.len())));
            let passes: OrderedSet<_> = parts.iter().map(|&id| code.statements[id].member).collect();
            let first = code.statements[parts[0]];
            let location = SourcePoint::of(first.statement.source).map(SourcePoint::location);
            drawing.steps.push(report::Step {
                label,
                passes: passes.into_iter().collect(),
                depth: first.depth,
                location,
            });
            if let Step::Loop(merged) = step {
                self.draw_region(&merged.steps, drawing);
            }
        }
        all.sort_unstable();
        let graph = self.dependence_graph(&all);
        let mut linked = Set::default();
        for (start, &from) in graph.node_indices().filter_map(|node| Some((node, drawn.get(&graph[node])?))) {
            // A chain through statements that are not drawn is named after its first conflict.
            let (mut pending, mut seen) = (vec![(start, None)], Set::default());
            while let Some((at, name)) = pending.pop() {
                for edge in graph.edges(at).filter(|edge| seen.insert(edge.target())) {
                    let own =
                        || if let Dependence::Memory(clash) = edge.weight() { self.subject_of(clash) } else { None };
                    let name: Option<String> = name.clone().or_else(own);
                    match drawn.get(&graph[edge.target()]) {
                        None => pending.push((edge.target(), name)),
                        Some(&to) if to != from && linked.insert((from, to)) => {
                            drawing.dependences.push(report::Edge { from, to, label: name.unwrap_or_default() });
                        }
                        Some(_) => {}
                    }
                }
            }
        }
    }
}
