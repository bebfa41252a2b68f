//! Ties the C ABI to its header, so that the two cannot drift apart, builds the shim around HiGHS, and says
//! how to link.

#[path = "cpp_shim/build.rs"]
mod shim;

use std::env;
use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};

fn main() -> Result<(), Box<dyn Error>> {
    bind_header()?;
    let out = PathBuf::from(env::var("OUT_DIR")?);
    shim::build(&out)?;
    if env::var("CARGO_CFG_TARGET_OS")? == "linux" {
        println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libsplitcut.so.{}", env!("CARGO_PKG_VERSION_MAJOR"));
        link_libstdcxx_statically(&out)?;
    }
    Ok(())
}

/// A process has one libstdc++, the first that is loaded. Ours would keep out the newer one that a host may need.
///
/// highs-sys asks for `-lstdc++` in any case, so the linker is shown a folder that has only the archive. That affects
/// this package's shared library and commands, and no crate that depends on it.
fn link_libstdcxx_statically(out: &Path) -> Result<(), Box<dyn Error>> {
    let answer = cc::Build::new().cpp(true).get_compiler().to_command().arg("-print-file-name=libstdc++.a").output()?;
    let archive = PathBuf::from(String::from_utf8(answer.stdout)?.trim());
    if !archive.is_absolute() {
        println!("cargo::warning=libstdc++.a was not found, so a SCIP that needs a newer libstdc++ will fail to load");
        return Ok(());
    }
    let folder = out.join("libstdc++");
    fs::create_dir_all(&folder)?;
    fs::copy(archive, folder.join("libstdc++.a"))?;
    println!("cargo::rustc-link-arg=-L{}", folder.display());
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
