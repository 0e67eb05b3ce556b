"""Limits, signals, threads and processes. A computation that is not stopped would not end, and nor would its test."""

import logging
import multiprocessing
import os
import signal
import subprocess
import sys
import sysconfig
import threading
from pathlib import Path

import pytest

import escalier
from escalier import InputError, MemoryLimitError, Ring, TimeLimitError

COMMAND = Path(sysconfig.get_path("scripts"), "escalier")


def cyclic(n, field=32003):
    return escalier.family("cyclic", Ring([f"x{i}" for i in range(n)], field))


@pytest.mark.parametrize("operation", ["groebner_basis", "solve", "syzygies", "staircase", "fan", "explain"])
def test_a_timeout_is_an_error(operation):
    with pytest.raises(TimeLimitError):
        getattr(cyclic(12), operation)(timeout=0.05)


def test_the_memory_limit_is_an_error():
    with pytest.raises(MemoryLimitError, match="1 MiB"):
        cyclic(12).groebner_basis(max_memory=2**20)


def test_a_result_does_not_keep_the_limits_of_its_computation():
    basis = cyclic(3).groebner_basis(max_memory=2**40, timeout=60, algorithm="buchberger")
    with pytest.raises(TimeLimitError):
        cyclic(4).groebner_basis(timeout=0)
    assert basis[0] ** 200 in basis


@pytest.mark.parametrize("work", [lambda: cyclic(12, 0).groebner_basis(), lambda: sum(cyclic(12)) ** 10_000])
def test_another_thread_can_run_and_interrupt(work):
    timer = threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        work()
    assert len(cyclic(5).groebner_basis()) == 20


def test_an_interrupted_call_resumes_from_its_checkpoint(tmp_path, caplog):
    class Interrupter(logging.Handler):
        def emit(self, record):
            if record.message.startswith("degree 6"):
                raise KeyboardInterrupt

    caplog.set_level(logging.DEBUG, "escalier")
    logger, handler = logging.getLogger("escalier"), Interrupter()
    handler.addFilter(handler.format)
    logger.addHandler(handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            cyclic(11).groebner_basis(checkpoint=tmp_path)
    finally:
        logger.removeHandler(handler)
    with pytest.raises(TimeLimitError):
        cyclic(11).groebner_basis(checkpoint=tmp_path, timeout=1)
    assert "resuming from the checkpoint: round" in caplog.text
    with pytest.raises(InputError, match="another input"):
        cyclic(5).groebner_basis(checkpoint=tmp_path)


def test_no_result_keeps_the_lock_of_a_checkpoint(tmp_path):
    ideal = Ring("x, y").ideal("x^2 - y, y^2 - x")
    operations = [ideal.groebner_basis, ideal.staircase, ideal.fan, ideal.representation, ideal.check] * 2
    kept = [operation(checkpoint=tmp_path) for operation in operations]
    assert kept[0] == kept[5]


def basis_as_text(ideal):
    basis = ideal.groebner_basis()
    return basis, str(basis)


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_a_child_process_computes_after_its_parent_has_used_threads(method):
    expected = basis_as_text(cyclic(7, 0))
    with multiprocessing.get_context(method).Pool(1) as pool:
        basis, text = pool.apply_async(basis_as_text, [cyclic(7, 0)]).get(120)
    assert (list(basis), text) == (list(expected[0]), expected[1])


@pytest.mark.parametrize("command", [[COMMAND], [sys.executable, "-m", "escalier"]])
def test_the_command_is_installed(command):
    def run(*arguments):
        done = subprocess.run([*command, *arguments], input="x^2 - 1, x^3 - 1", capture_output=True, text=True, check=False)
        return done.returncode, done.stdout

    assert run("gb", "-") == (0, "x\n0\nx-1\n")
    assert run("member", "-", "-p", "x") == (1, "no\n")
    assert run("gb", "--unknown") == (2, "")
    assert run("--version")[1].startswith(f"escalier {escalier.__version__} (kernels: {escalier.kernels()})")


def test_the_command_answers_an_interrupt(tmp_path):
    cyclic(12).write(tmp_path / "system.ms")
    with subprocess.Popen([COMMAND, "gb", "-v", tmp_path / "system.ms"], stderr=subprocess.PIPE, text=True) as child:
        child.stderr.readline()
        child.send_signal(signal.SIGINT)
        assert child.stderr.read().endswith("interrupted\n")
    assert child.returncode == 130


def test_a_suite_is_timed():
    (system,) = escalier.bench("cyclic:4", field=7, peers="none", proof=True, seed=None)["systems"]
    assert [(row["engine"], row["status"]) for row in system["results"]] == [("escalier", "ok")]
    with pytest.raises(InputError, match="cyclc"):
        escalier.bench("cyclc:4")
