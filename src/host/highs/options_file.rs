//! HiGHS's options file: a line `name = value` for each option, and comments from `#` at the start of a line.
//!
//! HiGHS's own reader would pass over the checks that the shim makes of each option, and tell only its log what is wrong.

use std::path::Path;

use crate::c_string::c_string;
use crate::host::HostError;
use crate::model::read_text;

/// An unknown name is only a warning, since a file that another version has written lists all of that one's options.
pub fn read(path: &Path) -> Result<Vec<(String, String)>, HostError> {
    let text = read_text(path).map_err(|error| HostError::Input(error.to_string()))?;
    let bare = |word: &str| word.trim_matches(|c: char| c.is_whitespace() || c == '"' || c == '\'').to_owned();
    let lines = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'));
    let option = |(number, line): (usize, &str)| match line.split_once('=') {
        Some((name, value)) => Ok((bare(name), bare(value))),
        None => Err(HostError::Input(format!("{}:{number}: expected NAME = VALUE", path.display()))),
    };
    let (known, unknown): (Vec<_>, _) =
        lines.map(option).collect::<Result<Vec<_>, _>>()?.into_iter().partition(|(name, _)| is_option(name));
    for (name, _) in unknown {
        log::warn!("{}: the bundled HiGHS has no option {name:?}", path.display());
    }
    Ok(known)
}

fn is_option(name: &str) -> bool {
    // SAFETY: a HiGHS of its own, which is freed, terminated strings, and a place for the type.
    unsafe {
        let highs = highs_sys::Highs_create();
        highs_sys::Highs_setBoolOptionValue(highs, c"output_flag".as_ptr(), 0);
        let status = highs_sys::Highs_getOptionType(highs, c_string(name).as_ptr(), &mut 0);
        highs_sys::Highs_destroy(highs);
        status == highs_sys::STATUS_OK
    }
}
