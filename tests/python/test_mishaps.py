"""`splitcut strengthen` under signals, a full disk and a careless `-o`."""

import json
import os
import pty
import resource
import signal
import subprocess

import pytest
from workbench import SPLITCUT, assert_refused, result_of, run, write_knapsacks

QUICK = ("--work-limit", 0.02)


@pytest.fixture
def model(tmp_path):
    return write_knapsacks(tmp_path / "model.lp", columns=100, rows=20)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_terminal_shows_progress_and_a_signal_writes_the_cuts_so_far(stop, model, tmp_path):
    out, proof = tmp_path / "out.lp", tmp_path / "proof.json"
    command = [SPLITCUT, "strengthen", model, "-o", out, "--certificate", proof, "--time-limit", "60", "--json"]
    screen, terminal = pty.openpty()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, env={"TERM": "xterm"}) as process:
        os.close(terminal)
        shown = b""
        while b": bound " not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(stop)
        result = json.load(process.stdout)
    os.close(screen)
    assert (process.returncode, result["status"]) == (0, "interrupted")
    assert out.read_text().count("split_") == result_of("verify", model, proof)["cuts"] == result["cuts"] > 0
    assert result_of("strengthen", out, "--work-limit", 0)["lp_bound"] == pytest.approx(result["bound"])


def with_little_room(model, *arguments, is_killed):
    """Past the limit on a file's size a write fails as on a full disk, or kills a process that lets it."""

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL if is_killed else signal.SIG_IGN)

    return run("strengthen", model, *QUICK, *arguments, preexec_fn=limit)


@pytest.mark.parametrize("is_killed", [False, True])
@pytest.mark.parametrize(("flag", "name"), [("-o", "out.mps"), ("-o", "out.lp.gz"), ("--certificate", "proof.json")])
def test_a_full_disk_or_a_kill_in_mid_write_leaves_the_old_file(flag, name, is_killed, model, tmp_path):
    out = tmp_path / name
    out.write_text("old")
    done = with_little_room(model, flag, out, is_killed=is_killed)
    assert out.read_text() == "old"
    if is_killed:
        assert done.returncode == -signal.SIGXFSZ
    else:
        [line] = (line for line in done.stderr.splitlines() if "OBJSENSE" not in line)
        assert done.returncode == 1 and name in line and "bound" in done.stdout
        assert set(tmp_path.iterdir()) == {model, out}


def test_a_result_that_cannot_be_printed_is_a_failure(model):
    with open("/dev/full", "w") as full:
        command = [SPLITCUT, "strengthen", model, "--work-limit", "0"]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True, check=False)
    assert done.returncode == 1 and "cannot write the result" in done.stderr


@pytest.mark.parametrize("flag", ["-o", "--certificate"])
@pytest.mark.parametrize("alias", ["model.lp", "./folder/../model.lp", "soft.lp", "hard.lp"])
def test_the_input_is_never_overwritten_under_any_name(flag, alias, model, tmp_path):
    (tmp_path / "folder").mkdir()
    (tmp_path / "soft.lp").symlink_to(model)
    (tmp_path / "hard.lp").hardlink_to(model)
    before = model.read_bytes()
    assert_refused(run("strengthen", model, flag, alias, *QUICK, cwd=tmp_path), alias)
    assert model.read_bytes() == before
