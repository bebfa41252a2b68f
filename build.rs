//! Makes the Rust types of the C ABI from its header, so that the two cannot drift apart.

use std::error::Error;
use std::path::PathBuf;

fn main() -> Result<(), Box<dyn Error>> {
    const HEADER: &str = "include/splitcut.h";
    println!("cargo::rerun-if-changed={HEADER}");
    let types = bindgen::builder().header(HEADER).allowlist_type("splitcut_.*").prepend_enum_name(false).generate()?;
    types.write_to_file(PathBuf::from(std::env::var("OUT_DIR")?).join("splitcut.rs"))?;
    Ok(())
}
