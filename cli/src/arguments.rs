//! Reads the little that we need to know from a Clang command line.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::Path;

use crate::product::{ATTRIBUTE_PLUGIN, PASS_PLUGIN};

/// Ends the expansion of response files that name each other; Clang then reports the cycle.
const MAX_RESPONSE_DEPTH: usize = 16;

/// Flags whose next argument is another tool's, however much it looks like one of Clang's.
const FORWARDING: [&str; 5] = ["-Xclang", "-Xlinker", "-Xassembler", "-Xpreprocessor", "-mllvm"];

/// Flags that stop Clang before it links.
const NOT_LINKING: [&str; 8] = ["-c", "-S", "-E", "-M", "-MM", "-fsyntax-only", "--precompile", "--analyze"];

/// A kind of link-time optimisation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lto {
    Full,
    Thin,
}

/// A Clang command line, without the program's name.
#[derive(Debug, Default)]
pub struct Arguments {
    /// All but the pass options and the flags that load our plugins, with response files expanded.
    pub clang: Vec<OsString>,
    /// The `-grafter-NAME=VALUE` of each `-mllvm`.
    pub pass_options: Vec<OsString>,
    /// The file after `-o`.
    pub output: Option<OsString>,
    /// The line as it was given, if nothing had to be taken out.
    unedited: Option<Vec<OsString>>,
    /// Clang's own flags and inputs, those in response files included.
    words: Vec<String>,
}

impl Arguments {
    /// Reads a command line whose response files are relative to `directory`.
    pub fn parse(given: &[OsString], directory: &Path) -> Self {
        let mut parsed = Self::default();
        let expanded = expand_response_files(given, directory);
        let count = expanded.len();
        let mut expanded = expanded.into_iter().peekable();
        while let Some(argument) = expanded.next() {
            let word = argument.to_string_lossy().into_owned();
            if word == "-mllvm"
                && let Some(option) = expanded.next_if(|next| is_pass_option(next.as_bytes()))
            {
                parsed.pass_options.push(option);
            } else if let Some(option) = argument.as_bytes().strip_prefix(b"-mllvm=").filter(|o| is_pass_option(o)) {
                parsed.pass_options.push(OsStr::from_bytes(option).into());
            } else if loads_our_plugin(&word) {
                // We add our own, and a second copy would run twice or be for another LLVM release.
            } else if word == "-o" {
                parsed.output = expanded.next();
                parsed.clang.push(argument);
                parsed.clang.extend(parsed.output.clone());
            } else if FORWARDING.contains(&word.as_str()) {
                parsed.clang.push(argument);
                parsed.clang.extend(expanded.next());
            } else {
                parsed.clang.push(argument);
                parsed.words.push(word);
            }
        }
        parsed.unedited = (parsed.clang.len() == count).then(|| given.to_vec());
        parsed
    }

    /// What to pass on to Clang. A response file may be there because the line is too long, so it stays one if it can.
    pub fn forwarded(&self) -> &[OsString] {
        self.unedited.as_deref().unwrap_or(&self.clang)
    }

    /// Whether one of Clang's own flags is exactly `flag`.
    pub fn has(&self, flag: &str) -> bool {
        self.words.iter().any(|word| word == flag)
    }

    /// What follows `prefix` in the last flag that starts with it.
    pub fn value(&self, prefix: &str) -> Option<&str> {
        self.words.iter().rev().find_map(|word| word.strip_prefix(prefix))
    }

    /// Whether Clang will run the linker.
    pub fn links(&self) -> bool {
        let has_input = self.words.iter().any(|word| word == "-" || !word.starts_with('-'));
        let makes_header = self.words.iter().any(|word| word == "c-header" || word.ends_with("c++-header"));
        has_input && !makes_header && !NOT_LINKING.iter().any(|flag| self.has(flag))
    }

    /// The kind of link-time optimisation, if any.
    pub fn lto(&self) -> Option<Lto> {
        self.words.iter().rev().find_map(|word| match word.as_str() {
            "-fno-lto" => Some(None),
            "-flto=thin" => Some(Some(Lto::Thin)),
            _ => (word == "-flto" || word.starts_with("-flto=")).then_some(Some(Lto::Full)),
        })?
    }
}

fn is_pass_option(option: &[u8]) -> bool {
    option.starts_with(b"-grafter-") || option.starts_with(b"--grafter-")
}

fn loads_our_plugin(word: &str) -> bool {
    let path = word.strip_prefix("-fplugin=").or(word.strip_prefix("-fpass-plugin="));
    path.and_then(|path| Path::new(path).file_name())
        .is_some_and(|name| name == PASS_PLUGIN || name == ATTRIBUTE_PLUGIN)
}

/// Replaces each `@FILE` with its arguments. One that cannot be read is left for Clang to report.
fn expand_response_files(arguments: &[OsString], directory: &Path) -> Vec<OsString> {
    let mut expanded = Vec::new();
    for argument in arguments {
        expand(argument.clone(), directory, &mut Vec::new(), &mut expanded);
    }
    expanded
}

fn expand(argument: OsString, directory: &Path, open: &mut Vec<OsString>, expanded: &mut Vec<OsString>) {
    let file = argument.as_bytes().strip_prefix(b"@").map(|name| directory.join(OsStr::from_bytes(name)));
    // Reading a pipe would leave nothing in it for Clang.
    let readable = file.filter(|file| file.is_file() && open.len() < MAX_RESPONSE_DEPTH && !open.contains(&argument));
    let Some(text) = readable.and_then(|file| fs::read(file).ok()) else {
        return expanded.push(argument);
    };
    open.push(argument);
    for word in split_response_file(&text) {
        expand(word, directory, open, expanded);
    }
    open.pop();
}

/// Splits as Clang does. Unlike in a shell, `#` starts no comment and a backslash escapes inside any quotes.
fn split_response_file(text: &[u8]) -> Vec<OsString> {
    let (mut words, mut word, mut quote) = (Vec::new(), Vec::new(), None);
    let mut bytes = text.iter().copied();
    while let Some(byte) = bytes.next() {
        match byte {
            b'\\' => word.extend(bytes.next()),
            _ if quote == Some(byte) => quote = None,
            b'"' | b'\'' if quote.is_none() => quote = Some(byte),
            _ if quote.is_none() && byte.is_ascii_whitespace() => words.push(std::mem::take(&mut word)),
            _ => word.push(byte),
        }
    }
    words.push(word);
    words.into_iter().filter(|word| !word.is_empty()).map(OsString::from_vec).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(line: &str) -> Arguments {
        Arguments::parse(&line.split(' ').map(OsString::from).collect::<Vec<_>>(), Path::new("."))
    }

    #[test]
    fn the_last_lto_flag_wins() {
        assert_eq!(parse("-fno-lto -flto=thin a.o").lto(), Some(Lto::Thin));
        assert_eq!(parse("-flto=thin -flto a.o").lto(), Some(Lto::Full));
        assert_eq!(parse("-flto -fno-lto a.o").lto(), None);
        assert_eq!(parse("-flto-jobs=2 a.o").lto(), None);
    }

    #[test]
    fn knows_when_clang_links() {
        assert!(parse("a.c -o a").links());
        assert!(parse("a.o -Xlinker -E").links());
        assert!(!parse("-c a.c").links());
        assert!(!parse("-flto -v").links());
        assert!(!parse("-x c++-header a.h").links());
    }

    #[test]
    fn takes_out_pass_options_only() {
        let parsed = parse("-mllvm -grafter-fuse=false -mllvm -stats -mllvm=-grafter-max-fused=2 a.c");
        assert_eq!(parsed.pass_options, ["-grafter-fuse=false", "-grafter-max-fused=2"]);
        assert_eq!(parsed.clang, ["-mllvm", "-stats", "a.c"]);
    }

    #[test]
    fn drops_other_copies_of_our_plugins() {
        let parsed = parse("-fplugin=/x/libgrafter_attribute.so -fpass-plugin=libgrafter.so -fplugin=other.so");
        assert_eq!(parsed.forwarded(), ["-fplugin=other.so"]);
    }

    #[test]
    fn splits_response_files_as_clang_does() {
        assert_eq!(split_response_file(b"'a b'.o\n #c \"d\\\"e\"  f\\ g"), ["a b.o", "#c", "d\"e", "f g"]);
    }
}
