//! The pass's options. `docs/options.md` describes them.

use std::ffi::CStr;
use std::ops::RangeInclusive;

/// Each option's flag for `-mllvm`, and its help.
pub const ALL: [(&CStr, &CStr); 8] = [
    (c"grafter-max-fused", c"The most traversal calls in one fused function"),
    (c"grafter-max-repeats", c"The most calls of one traversal in one fused function"),
    (c"grafter-max-growth", c"The most fused code, as a multiple of the traversals' own size"),
    (c"grafter-fuse", c"Whether to fuse (true or false)"),
    (c"grafter-count-visits", c"Make the program report its node visits when it exits"),
    (c"grafter-check-tree", c"Make the program check that its trees are trees, and fuse nothing"),
    (c"grafter-require", c"Make a missed fusion in this function an error"),
    (c"grafter-report", c"Append what the pass found to this file, as a line of JSON"),
];

/// An option's name and its value, which is empty if none was given.
pub type Setting = (String, String);

#[derive(Clone, Debug, PartialEq)]
pub struct Options {
    pub max_fused: usize,
    /// None leaves it to where the calls come from.
    pub max_repeats: Option<usize>,
    /// None leaves it to the optimisation level.
    pub max_growth: Option<usize>,
    pub fuse: bool,
    pub count_visits: bool,
    pub check_tree: bool,
    pub require: Vec<String>,
    pub report: Option<String>,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            max_fused: 16,
            max_repeats: None,
            max_growth: None,
            fuse: true,
            count_visits: false,
            check_tree: false,
            require: Vec::new(),
            report: None,
        }
    }
}

/// The settings in `grafter<a=1;b>`.
pub fn split(parameters: &str) -> impl Iterator<Item = Setting> {
    parameters.split(';').filter(|part| !part.is_empty()).map(|part| {
        let (name, value) = part.split_once('=').unwrap_or((part, ""));
        (name.to_owned(), value.to_owned())
    })
}

impl Options {
    /// Later settings win.
    pub fn parse(settings: &[Setting]) -> Result<Options, String> {
        let mut options = Options::default();
        for (name, value) in settings {
            let bad = |wanted: &str| format!("option '{name}' needs {wanted}, not '{value}'");
            let number = |range: RangeInclusive<usize>| {
                let wanted = format!("a whole number from {} to {}", range.start(), range.end());
                value.parse().ok().filter(|number| range.contains(number)).ok_or_else(|| bad(&wanted))
            };
            let switch = || match value.as_str() {
                "" | "true" | "1" => Ok(true),
                "false" | "0" => Ok(false),
                _ => Err(bad("true or false")),
            };
            let text = |wanted| if value.is_empty() { Err(bad(wanted)) } else { Ok(value.clone()) };
            match name.as_str() {
                // The active flags travel as the bits of one integer.
                "max-fused" => options.max_fused = number(1..=64)?,
                "max-repeats" => options.max_repeats = Some(number(1..=64)?),
                "max-growth" => options.max_growth = Some(number(0..=1000)?),
                "fuse" => options.fuse = switch()?,
                "count-visits" => options.count_visits = switch()?,
                "check-tree" => options.check_tree = switch()?,
                "require" => options.require.push(text("the name of a function")?),
                "report" => options.report = Some(text("the path of a file")?),
                _ => {
                    let names = ALL.map(|(flag, _)| flag.to_string_lossy().replacen("grafter-", "", 1));
                    return Err(format!("there is no option '{name}'; the options are {}", names.join(", ")));
                }
            }
        }
        Ok(options)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<Options, String> {
        Options::parse(&split(text).collect::<Vec<_>>())
    }

    #[test]
    fn later_settings_win_and_requirements_add_up() {
        let options = parse("max-fused=3;require=a;count-visits;max-fused=4;require=n::b").unwrap();
        let require = vec!["a".to_owned(), "n::b".to_owned()];
        assert_eq!(options, Options { max_fused: 4, count_visits: true, require, ..Options::default() });
    }

    #[test]
    fn every_flag_is_an_option() {
        for (flag, _) in ALL {
            assert!(parse(&format!("{}=1", &flag.to_string_lossy()["grafter-".len()..])).is_ok(), "{flag:?}");
        }
    }

    #[test]
    fn any_text_gives_options_in_range_or_an_error_that_names_the_option() {
        let pieces =
            ["max-fused", "max-repeats", "fuse", "report", "=", ";", "0", "7", "-1", "99999999999999999999", "é"];
        let mut seed = 1u64;
        for _ in 0..20_000 {
            let mut piece = |_| {
                seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
                pieces[(seed >> 33) as usize % pieces.len()]
            };
            let text: String = (0..4).map(&mut piece).collect();
            match parse(&text) {
                Ok(options) => assert!((1..=64).contains(&options.max_fused), "{text}"),
                Err(error) => assert!(split(&text).any(|(name, _)| error.contains(&format!("'{name}'"))), "{text}"),
            }
        }
    }
}
