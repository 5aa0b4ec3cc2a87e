//! The page of each diagnostic. They are built in, so they can be read offline.

use crate::lints;

/// The manual's page on all the diagnostics that are not lints.
pub const DIAGNOSTICS: &str = "diagnostics.md";

/// In Markdown.
pub fn page(code: &str) -> Option<&'static str> {
    let manual = include_str!(concat!("../../", env!("ALP_MANUAL"), "/diagnostics.md"));
    lints::page(code).or_else(|| section(manual, code))
}

/// Where the same page is in the manual: a path from its folder, and perhaps an anchor.
pub fn place(code: &str) -> (String, Option<&str>) {
    match lints::page(code) {
        Some(_) => (format!("lints/{code}.md"), None),
        None => (DIAGNOSTICS.to_owned(), Some(code)),
    }
}

fn section<'a>(manual: &'a str, code: &str) -> Option<&'a str> {
    let rest = &manual[manual.find(&format!("## `{code}`"))?..];
    Some(rest.find("\n## ").map_or(rest, |end| &rest[..end]))
}
