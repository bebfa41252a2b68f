//! Compiles the shim against the sources that highs-sys builds HiGHS from, and makes the Rust side of its headers.

use std::env;
use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};

/// The shim uses HiGHS's internals, so this is the exact version in `Cargo.toml` and in `HConfig.h`.
const VERSION: &str = "1.16.0";

/// Names the folder of the crate highs-sys, for a build that keeps it in an unusual place.
const OVERRIDE: &str = "SPLITCUT_HIGHS_SYS_DIR";

pub fn build(out: &Path) -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=cpp_shim");
    println!("cargo::rerun-if-env-changed={OVERRIDE}");
    let sources = find_highs_sys()?.join("HiGHS");
    cc::Build::new()
        .cpp(true)
        .std("c++17")
        .files(["cpp_shim/shim.cpp", "cpp_shim/lp.cpp"])
        .include("cpp_shim")
        .flags(["highs", "extern"].map(|folder| format!("-isystem{}", sources.join(folder).display())))
        .flag("-fvisibility=hidden")
        // HiGHS is a release build in every profile, and its inline functions must be the same here.
        .define("NDEBUG", None)
        .opt_level(2)
        .debug(false)
        .try_compile("splitcut_shim")?;
    for name in ["shim", "lp"] {
        let bindings =
            bindgen::builder().header(format!("cpp_shim/{name}.h")).allowlist_item(format!("(splitcut_)?{name}_.*"));
        bindings.prepend_enum_name(false).generate()?.write_to_file(out.join(format!("{name}.rs")))?;
    }
    Ok(())
}

/// Cargo does not say where highs-sys is, since that has no `links` key. But it unpacks every dependency before it
/// runs any build script: into a registry's folder in its home, or else they are vendored beside or below this crate.
fn find_highs_sys() -> Result<PathBuf, String> {
    if let Some(given) = env::var_os(OVERRIDE).map(PathBuf::from) {
        let message = format!("{OVERRIDE} is {}, which does not hold highs-sys {VERSION}", given.display());
        return Some(given).filter(|folder| is_highs_sys(folder)).ok_or(message);
    }
    let home = env::var_os("CARGO_HOME").map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".cargo")));
    let registries = home.and_then(|home| fs::read_dir(home.join("registry/src")).ok()).into_iter().flatten();
    let parents = registries.flatten().map(|entry| entry.path()).chain(["..", "vendor"].map(PathBuf::from));
    parents
        .flat_map(|parent| [parent.join(format!("highs-sys-{VERSION}")), parent.join("highs-sys")])
        .find(|folder| is_highs_sys(folder))
        .ok_or(format!("cannot find the sources of highs-sys {VERSION}: set {OVERRIDE} to their folder"))
}

fn is_highs_sys(folder: &Path) -> bool {
    let manifest = fs::read_to_string(folder.join("Cargo.toml")).unwrap_or_default();
    manifest.contains(&format!("\nversion = \"{VERSION}\"")) && folder.join("HiGHS/highs/Highs.h").is_file()
}
