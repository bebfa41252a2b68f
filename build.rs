//! Ties the C ABI to its header, so that the two cannot drift apart, builds the shim around HiGHS, and names
//! the shared library.

#[path = "cpp_shim/build.rs"]
mod shim;

use std::env;
use std::error::Error;
use std::fs;
use std::path::PathBuf;

fn main() -> Result<(), Box<dyn Error>> {
    bind_header()?;
    shim::build(&PathBuf::from(env::var("OUT_DIR")?))?;
    if env::var("CARGO_CFG_TARGET_OS")? == "linux" {
        println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libsplitcut.so.{}", env!("CARGO_PKG_VERSION_MAJOR"));
    }
    Ok(())
}

/// Writes the header's items in Rust, and for each function a constant that compiles only if `capi` defines it with
/// the same signature.
fn bind_header() -> Result<(), Box<dyn Error>> {
    const HEADER: &str = "include/splitcut.h";
    println!("cargo::rerun-if-changed={HEADER}");
    let mut items = bindgen::builder()
        .header(HEADER)
        .allowlist_item("splitcut_.*")
        // `capi` defines what is opaque to C.
        .blocklist_type("Scip|splitcut_(options|problem|cuts|result|solve)")
        .prepend_enum_name(false)
        .formatter(bindgen::Formatter::Prettyplease)
        .generate()?
        .to_string();
    let functions = items.split("pub fn ").skip(1).filter_map(|rest| Some(rest.split_once('(')?.0));
    let checks: String = functions.map(|name| format!("const _: () = _ = [{name}, super::{name}];\n")).collect();
    items.push_str(&checks);
    Ok(fs::write(PathBuf::from(env::var("OUT_DIR")?).join("splitcut.rs"), items)?)
}
