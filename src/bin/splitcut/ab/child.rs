//! One run, in a process of its own: whatever happens to it, the experiment goes on.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use indexmap::IndexSet;
use serde_json::{Map, Value};

use super::record::{Ending, Mishap};

const POLL_INTERVAL: Duration = Duration::from_millis(5);
const WARNINGS_KEPT: usize = 10;

/// Runs `program` on a model. An error is this machine's, such as a full disk, and says nothing about the run.
pub fn run(program: &Path, arguments: &[String], model: &Path, kill_after: f64) -> io::Result<Ending> {
    // Unlike pipes, files never fill up while nobody reads them.
    let (stdout, stderr) = (tempfile::tempfile()?, tempfile::tempfile()?);
    let mut command = Command::new(program);
    command.args(arguments).arg("--").arg(model);
    command.stdin(Stdio::null()).stdout(stdout.try_clone()?).stderr(stderr.try_clone()?);
    #[cfg(target_os = "linux")]
    die_with_parent(&mut command);

    let failure = |kind, message| Ok(Ending::Failure { kind, message });
    let Some(status) = wait(command.spawn()?, kill_after)? else {
        return failure(Mishap::TimedOut, format!("killed after {kill_after} s"));
    };
    let log = text_of(stderr)?;
    if !status.success() {
        let cause = log.lines().rev().find_map(|line| line.strip_prefix("error: "));
        let last_words = log.lines().next_back().map(|line| format!(", after: {line}")).unwrap_or_default();
        let kind = if status.code() == Some(2) { Mishap::BadInput } else { Mishap::Crashed };
        return failure(kind, cause.map_or_else(|| format!("{status}{last_words}"), String::from));
    }
    match serde_json::from_str::<Map<String, Value>>(&text_of(stdout)?) {
        // A solver that catches a signal still prints a result, but not the one that was asked for.
        Ok(result) if result.get("status").is_some_and(|status| status == "interrupted") => {
            failure(Mishap::Crashed, "interrupted by a signal".into())
        }
        Ok(mut result) => {
            result.insert("warnings".into(), warnings_in(&log).into());
            Ok(Ending::Result(result.into()))
        }
        Err(error) => failure(Mishap::Crashed, format!("its output is not JSON: {error}")),
    }
}

/// Splitcut's own warnings, also those that SCIP printed for it. Without them a separator that gave up would pass for a tie.
fn warnings_in(log: &str) -> Vec<&str> {
    let warnings =
        log.lines().filter_map(|line| line.strip_prefix("warning: ").or(line.strip_prefix("WARNING: splitcut: ")));
    warnings.collect::<IndexSet<_>>().into_iter().take(WARNINGS_KEPT).collect()
}

/// `None` if the child had to be killed.
fn wait(mut child: Child, kill_after: f64) -> io::Result<Option<ExitStatus>> {
    let start = Instant::now();
    while start.elapsed().as_secs_f64() < kill_after {
        if let Some(status) = child.try_wait()? {
            return Ok(Some(status));
        }
        std::thread::sleep(POLL_INTERVAL);
    }
    child.kill()?;
    child.wait().map(|_| None)
}

fn text_of(mut file: File) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into())
}

/// Has the kernel kill the child when the thread that waits for it is gone, which covers `kill -9`.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn die_with_parent(command: &mut Command) {
    use std::os::unix::process::{CommandExt, parent_id};

    let parent = std::process::id();
    let ask = move || {
        // SAFETY: this request takes one integer and touches no memory.
        if unsafe { libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL as libc::c_ulong) } != 0 {
            return Err(io::Error::last_os_error());
        }
        // The parent may have died before the request.
        if parent_id() == parent { Ok(()) } else { Err(io::ErrorKind::Interrupted.into()) }
    };
    // SAFETY: between fork and exec the closure makes two system calls, and neither allocates nor locks.
    unsafe { command.pre_exec(ask) };
}
