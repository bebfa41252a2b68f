//! Converts Rust strings to C strings.

use std::ffi::CString;

/// A NUL, which C cannot hold, becomes a question mark.
pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "?")).unwrap_or_default()
}
