//! Finds the manual's pages, which are built in.
//!
//! `manual` has links to them, which `cargo package` turns into copies. A checkout without symbolic
//! links has plain files there, and takes the pages from the top of the repository.

fn main() {
    let is_linked = std::path::Path::new("manual/lints").is_dir();
    println!("cargo::rustc-env=ALP_MANUAL={}", if is_linked { "manual" } else { "../../docs" });
    println!("cargo::rerun-if-changed=build.rs");
}
