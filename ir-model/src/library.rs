//! The effects of standard-library and runtime functions.

use crate::catalog::{Catalog, ContainerMethod, this_index};
use crate::description::ContainerKind;
use crate::llvm::{Linkage, Position, Value, demangle};

/// What a library function does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Library {
    /// Touches no memory.
    Arithmetic,
    /// The same, except that it may set `errno`.
    Math,
    /// Returns the address of `errno`.
    ErrorNumber,
    /// Returns new memory, and reads what its pointer arguments point to. It may throw only if none is left.
    Allocate {
        throws: bool,
    },
    Reallocate,
    Free,
    /// Ends the process, or reports that memory or capacity has run out.
    Fail {
        throws: bool,
    },
    /// Leaves by an exception, a jump or an orderly exit, after which the program may look at anything.
    Leave,
    /// `memcpy` and `memmove`.
    Copy,
    /// `memset`.
    Fill,
    /// Reads what its arguments point to. A pointer that it returns is into its first argument.
    Read,
    /// The same, and writes what argument `0` points to.
    Write(usize),
    /// Prints by the format in argument `format`, if there is one, to the stream in argument `stream` or else to
    /// standard output.
    Print {
        stream: Option<usize>,
        format: Option<usize>,
    },
    /// Prints into its first argument.
    Format(usize),
    /// Writes to a C++ stream, which may run any code. On the way to an abort that does not matter.
    Stream,
    /// Changes hidden state of this name.
    State(&'static str),
    /// Returns the address of a constant table.
    Table,
    /// Returns its first argument.
    Identity,
    DynamicCast,
    /// Saves, restores or names the stack frame, so it cannot move.
    Frame,
    /// A method of a container: it touches the object and its storage, and reads or writes what other pointers name.
    Container {
        writes: bool,
        writes_arguments: bool,
        handover: Handover,
        size: i64,
    },
    /// Makes a string of a number.
    Text,
    /// Reads a number from text, and may set `errno`.
    Parse,
}

/// What becomes of the storage of a second container, which is a method's last argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Handover {
    None,
    Taken,
    Swapped,
}

/// Hidden state, by its name in remarks.
pub const OUTPUT: &str = "the standard output streams";
pub const RANDOM: &str = "the random number generator";
/// The functions behind `errno`, in glibc and in Bionic.
pub const ERROR_NUMBER: [&str; 2] = ["__errno_location", "__errno"];

const MATH: &str = "acos acosh asin asinh atan atan2 atanh cbrt ceil copysign cos cosh erf erfc exp exp10 exp2 expm1 \
    fabs fdim floor fma fmax fmin fmod hypot ilogb ldexp llrint llround log log10 log1p log2 logb lrint lround \
    nearbyint nextafter pow remainder rint round scalbn sin sinh sqrt tan tanh tgamma trunc";
const INTEGER: &str = "abs labs llabs div ldiv lldiv isalnum isalpha isblank iscntrl isdigit isgraph islower isprint \
    ispunct isspace isupper isxdigit tolower toupper __muldc3 __mulsc3 __divdc3 __divsc3";
const READ: &str = "memcmp bcmp memchr strlen strnlen strcmp strncmp strcasecmp strchr strrchr strstr strspn strcspn \
    atoi atol atoll atof strncasecmp strpbrk memrchr wcslen wmemcmp wmemchr _ZNSt3__113__hash_memoryEPKvm \
    _ZSt11_Hash_bytesPKvmm _ZSt18_Rb_tree_incrementPKSt18_Rb_tree_node_base \
    _ZSt18_Rb_tree_incrementPSt18_Rb_tree_node_base _ZSt18_Rb_tree_decrementPKSt18_Rb_tree_node_base \
    _ZSt18_Rb_tree_decrementPSt18_Rb_tree_node_base";
const ABORT: &str = "abort __assert_fail __assert __assert2 __stack_chk_fail __cxa_pure_virtual _ZSt9terminatev \
    __clang_call_terminate llvm.trap llvm.ubsantrap";
const LEAVE: &str = "exit _exit _Exit quick_exit longjmp _longjmp siglongjmp __longjmp_chk pthread_exit __cxa_throw \
    __cxa_rethrow __cxa_allocate_exception __cxa_bad_cast __cxa_bad_typeid";

fn among(list: &str, name: &str) -> bool {
    list.split_whitespace().any(|entry| entry == name)
}

/// What a function does, if the table knows it.
pub fn lookup(catalog: &Catalog, function: Value) -> Option<Library> {
    if let Some(method) = catalog.container_method(function) {
        return container_method(method, method.facts.positional).or_else(|| by_name(&function.name()));
    }
    // A program may define a function of its own under a library's name. Libraries define theirs inline.
    let is_inline =
        matches!(function.linkage(), Linkage::LLVMLinkOnceODRLinkage | Linkage::LLVMAvailableExternallyLinkage);
    let entry = Some(function).filter(|f| f.is_declaration() || is_inline).and_then(|f| by_name(&f.name()))?;
    // C programs do define their own `log` or `round`.
    let takes_pointer = function.parameters().iter().any(|parameter| parameter.ty().is_pointer());
    let is_namesake = matches!(entry, Library::Arithmetic | Library::Math)
        && !function.is_intrinsic()
        && (takes_pointer || function.value_type().result().is_void());
    (function.parameters().len() >= entry.arguments() && !is_namesake).then_some(entry)
}

/// The same for one call, whose arguments may rule out a failure.
pub fn lookup_call(catalog: &Catalog, call: Value) -> Option<Library> {
    let function = call.called_function()?;
    let Some(method) = catalog.container_method(function).filter(|method| method.facts.positional) else {
        return lookup(catalog, function);
    };
    // Every string has a position 0. A number after a second string may be a position in that.
    let (first, arguments) = (this_index(call) + 1, call.arguments());
    let is_string = |index| call.has_attribute(Position::Parameter(index), "dereferenceable");
    let is_at_start = !matches!(method.facts.name.as_str(), "at" | "copy")
        && arguments.get(first).is_some_and(|position| position.as_int() == Some(0))
        && !(first..arguments.len() - 1).any(is_string);
    container_method(method, !is_at_start)
}

/// Whether a function is one by which the C++ library throws when a check fails.
pub fn is_failed_check(function: Value) -> bool {
    function.name().contains("__throw_") && by_name(&function.name()) == Some(Library::Leave)
}

/// Whether a function moves an iterator of a linked container, so that the pointers it follows stay in the storage.
pub fn steps_iterator(function: Value) -> bool {
    const ITERATORS: &str = "_List_iterator _List_const_iterator _Fwd_list_iterator _Fwd_list_const_iterator \
        _Node_iterator _Node_const_iterator __list_iterator __list_const_iterator __forward_list_iterator \
        __forward_list_const_iterator __hash_iterator __hash_const_iterator __tree_iterator __tree_const_iterator";
    let symbol = function.name();
    if !symbol.starts_with("_ZNSt") || !symbol.contains("_iterator") {
        return false;
    }
    let name = demangle(&symbol);
    let class = name.split('<').next().and_then(|path| path.rsplit("::").next());
    let method = name.rsplit("::").next().and_then(|last| last.split('[').next());
    class.is_some_and(|class| among(ITERATORS, class)) && matches!(method, Some("operator++" | "operator--"))
}

impl Library {
    fn arguments(self) -> usize {
        match self {
            Library::Copy | Library::Fill => 3,
            Library::Text | Library::Parse | Library::DynamicCast => 2,
            Library::Reallocate | Library::Free | Library::Identity => 1,
            Library::Write(last) | Library::Format(last) => last + 1,
            Library::Print { stream, format } => stream.max(format).map_or(0, |last| last + 1),
            _ => 0,
        }
    }
}

fn by_name(name: &str) -> Option<Library> {
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| name.starts_with(prefix));
    let print = |stream, format| Library::Print { stream, format };
    Some(match name {
        "malloc" | "calloc" | "aligned_alloc" | "strdup" | "strndup" => Library::Allocate { throws: false },
        "_Znwm" | "_Znam" | "_ZnwmSt11align_val_t" | "_ZnamSt11align_val_t" => Library::Allocate { throws: true },
        "_ZnwmRKSt9nothrow_t" | "_ZnamRKSt9nothrow_t" => Library::Allocate { throws: false },
        "realloc" => Library::Reallocate,
        "free" | "_ZdlPv" | "_ZdaPv" | "_ZdlPvm" | "_ZdaPvm" => Library::Free,
        "_ZdlPvSt11align_val_t" | "_ZdaPvSt11align_val_t" | "_ZdlPvmSt11align_val_t" => Library::Free,
        "memcpy" | "memmove" => Library::Copy,
        "memset" => Library::Fill,
        "strcpy" | "strncpy" | "strcat" | "strncat" => Library::Write(0),
        "frexp" | "frexpf" | "modf" | "modff" => Library::Write(1),
        "strtol" | "strtoul" | "strtoll" | "strtoull" | "strtod" | "strtof" => Library::Parse,
        "__isoc23_strtol" | "__isoc23_strtoul" | "__isoc23_strtoll" | "__isoc23_strtoull" => Library::Parse,
        _ if starts(&["_ZNSt3__19to_stringE", "_ZNSt7__cxx119to_stringE"]) => Library::Text,
        _ if starts(&["_ZNSt3__16__sortIRNS_6__lessI"]) => Library::Write(0),
        "printf" => print(None, Some(0)),
        "fprintf" => print(Some(0), Some(1)),
        "puts" | "putchar" => print(None, None),
        "fputs" | "fputc" | "putc" => print(Some(1), None),
        "sprintf" => Library::Format(1),
        "snprintf" => Library::Format(2),
        "rand" | "srand" | "random" | "srandom" => Library::State(RANDOM),
        "__ctype_b_loc" | "__ctype_tolower_loc" | "__ctype_toupper_loc" => Library::Table,
        "__dynamic_cast" => Library::DynamicCast,
        "__cxa_throw_bad_array_new_length" => Library::Fail { throws: true },
        _ if starts(&["llvm.memcpy.p", "llvm.memcpy.inline.", "llvm.memmove.p"]) => Library::Copy,
        _ if starts(&["llvm.memset.p", "llvm.memset.inline."]) => Library::Fill,
        _ if starts(&["llvm.threadlocal.address", "llvm.ptr.annotation"]) => Library::Identity,
        _ if starts(&["llvm.prefetch", "llvm.var.annotation", "llvm.annotation."]) => Library::Arithmetic,
        _ if starts(&["llvm.stacksave", "llvm.stackrestore", "llvm.frameaddress", "llvm.returnaddress"]) => {
            Library::Frame
        }
        "fflush" | "perror" => Library::Stream,
        _ if starts(&["_ZNSo", "_ZSt4endl", "_ZStls", "_ZNSt3__1ls", "_ZNSt3__113basic_ostream"]) => Library::Stream,
        _ if ERROR_NUMBER.contains(&name) => Library::ErrorNumber,
        _ if among(INTEGER, name) => Library::Arithmetic,
        _ if among(MATH, name) => Library::Math,
        _ if name.strip_suffix(['f', 'l']).is_some_and(|stem| among(MATH, stem)) => Library::Math,
        _ if among(READ, name) => Library::Read,
        _ if among(ABORT, name) => Library::Fail { throws: false },
        _ if among(LEAVE, name) => Library::Leave,
        _ if starts(&["_ZSt", "_ZNSt", "_ZNKSt"]) && name.contains("__") => return standard_failure(&demangle(name)),
        _ => return None,
    })
}

/// The functions by which libstdc++ and libc++ fail.
fn standard_failure(name: &str) -> Option<Library> {
    let last = name.rsplit("::").next()?.split('[').next()?;
    match last {
        "__throw_length_error" | "__throw_bad_alloc" | "__throw_bad_array_new_length" => {
            Some(Library::Fail { throws: true })
        }
        "__glibcxx_assert_fail" | "__libcpp_verbose_abort" => Some(Library::Fail { throws: false }),
        _ => last.starts_with("__throw_").then_some(Library::Leave),
    }
}

/// Smart pointers, and the methods that only look at a vector, are analysed from their bodies, since those say which
/// element is meant. Strings keep their bodies in the library, and the other containers link their storage by pointers
/// that the analysis would take for the user's.
fn container_method(method: &ContainerMethod, checks_position: bool) -> Option<Library> {
    const LOOK: &str = "begin end cbegin cend rbegin rend front back data find count contains lower_bound upper_bound \
        size empty";
    const CHANGE: &str = "insert insert_or_assign emplace emplace_hint try_emplace emplace_back emplace_front erase \
        clear push_back push_front pop_back pop_front assign resize reserve shrink_to_fit destructor";
    const REPLACE: &str = "constructor operator= swap";
    let (facts, name) = (&method.facts, method.facts.name.as_str());
    let handover = match name {
        _ if method.kind == ContainerKind::String || !among(REPLACE, name) || !facts.writes_arguments => Handover::None,
        "swap" => Handover::Swapped,
        _ => Handover::Taken,
    };
    let changes = among(CHANGE, name) || among(REPLACE, name);
    let writes = match method.kind {
        ContainerKind::UniquePtr => return None,
        ContainerKind::Vector if !method.flat || !changes => return None,
        _ if name == "at" || checks_position => return Some(Library::Leave),
        _ if !method.plain || !facts.simple || method.holds_nodes => return None,
        ContainerKind::String => !facts.is_const && !among(LOOK, name) && name != "operator[]",
        ContainerKind::Linked if among(LOOK, name) => false,
        ContainerKind::Linked if !changes && name != "operator[]" => return None,
        ContainerKind::Linked | ContainerKind::Vector => true,
    };
    Some(Library::Container { writes, writes_arguments: facts.writes_arguments, handover, size: method.size })
}

/// Whether a format may make `printf` write through an argument.
pub fn format_writes(format: &str) -> bool {
    let mut rest = format;
    while let Some((_, after)) = rest.split_once('%') {
        let conversion = after.trim_start_matches(|c| "-+ #0123456789.*$'hlLqjzt".contains(c));
        if conversion.starts_with('n') {
            return true;
        }
        rest = conversion.strip_prefix('%').unwrap_or(conversion);
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_have_their_effects() {
        let expected = [
            ("sqrtf", Some(Library::Math)),
            ("erf", Some(Library::Math)),
            ("modf", Some(Library::Write(1))),
            ("_Znwm", Some(Library::Allocate { throws: true })),
            ("_ZSt20__throw_length_errorPKc", Some(Library::Fail { throws: true })),
            ("_ZNSt3__120__throw_length_errorB8ne190107EPKc", Some(Library::Fail { throws: true })),
            ("_ZSt24__throw_out_of_range_fmtPKcz", Some(Library::Leave)),
            ("exit", Some(Library::Leave)),
            // These touch state or call back, so they must stay unknown.
            ("lgamma", None),
            ("qsort", None),
            ("strtok", None),
            ("llvm.memcpy.element.unordered.atomic.p0.p0.i64", None),
        ];
        for (name, effects) in expected {
            assert_eq!(by_name(name), effects, "{name}");
        }
    }

    #[test]
    fn only_percent_n_writes() {
        assert!(format_writes("a%n") && format_writes("%d%%%5$hn"));
        assert!(!format_writes("%d nodes") && !format_writes("100%%n") && !format_writes("%"));
    }
}
