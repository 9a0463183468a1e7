//! Puts programs in one translation unit, which shares the cost of headers, start-up and linking.

use std::collections::BTreeSet;

/// A program's output ends with a line that holds this and its wait status.
const END_MARK: &str = "== status ";
/// The CPU time that one program may take. Nearly all need under a millisecond.
const RUN_SECONDS: u32 = 2;

pub struct Unit {
    pub source: String,
    /// The first line of each program.
    starts: Vec<usize>,
}

impl Unit {
    pub fn new(programs: &[&str]) -> Self {
        let mut source = "#include <grafter.h>\n".to_owned();
        if let [program] = programs {
            return Self { source: source + &program.replace('$', ""), starts: vec![1] };
        }
        let (mut starts, mut entries) = (Vec::new(), String::new());
        for (index, program) in programs.iter().enumerate() {
            starts.push(source.lines().count() + 1);
            source += &program.replace('$', &format!("p{index}_"));
            entries += &format!("p{index}_main, ");
        }
        // Each program has its own process, so it may crash or call `exit` without harming the rest.
        source += &format!(
            "#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
static int (*const programs[])(void) = {{{entries}}};
int main(void) {{
  for (unsigned i = 0; i < sizeof programs / sizeof *programs; i++) {{
    struct rlimit limit = {{{RUN_SECONDS}, {RUN_SECONDS}}};
    int status = -1;
    if (fork() == 0) {{
      setrlimit(RLIMIT_CPU, &limit);
      exit(programs[i]());
    }}
    wait(&status);
    printf(\"{END_MARK}%d\\n\", status);
    fflush(stdout);
  }}
  return 0;
}}
"
        );
        Self { source, starts }
    }

    pub fn programs(&self) -> usize {
        self.starts.len()
    }

    /// The programs in which the compiler, reading the unit from `file`, says that it fused something.
    pub fn fused(&self, file: &str, diagnostics: &str) -> BTreeSet<usize> {
        let remarks = diagnostics.lines().filter(|line| line.contains("remark: fused "));
        let lines = remarks.filter_map(|remark| remark.strip_prefix(file)?.split(':').nth(1)?.parse::<usize>().ok());
        lines.filter_map(|line| self.starts.iter().rposition(|&start| start <= line)).collect()
    }

    /// What each program printed, or `None` for one that did not end normally.
    pub fn outputs<'a>(&self, mut output: &'a str, succeeded: bool) -> Vec<Option<&'a str>> {
        if self.programs() == 1 {
            return vec![succeeded.then_some(output)];
        }
        let next = |_| {
            let (printed, rest) = output.split_once(END_MARK)?;
            let (status, rest) = rest.split_once('\n')?;
            output = rest;
            (status == "0").then_some(printed)
        };
        (0..self.programs()).map(next).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_remark_counts_for_the_program_that_holds_its_line() {
        let unit = Unit::new(&["a\nb\n", "c\nd\n", "e\n"]);
        let diagnostics = "u.c:5:3: remark: fused 2 calls\nu.c:2:1: remark: not fused\nother.h:6:1: remark: fused 2\n";
        assert_eq!(unit.fused("u.c", diagnostics), BTreeSet::from([1]));
    }

    #[test]
    fn a_crash_spoils_only_its_own_output() {
        let unit = Unit::new(&["", "", "", ""]);
        let output = "1\n== status 0\n2== status 11\n3\n== status 0\n4\n";
        assert_eq!(unit.outputs(output, false), [Some("1\n"), None, Some("3\n"), None]);
    }
}
