"""The command line, which the wheel installs as `escalier`."""

import json
import os
import signal
import subprocess
import sys
from typing import Any, NoReturn

from escalier import _native
from escalier._errors import InputError

_LAUNCHER = [sys.executable, "-m", "escalier"]


def main() -> NoReturn:
    # The command answers Ctrl-C itself, and must not leave a KeyboardInterrupt behind.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    os._exit(_native._main(["escalier", *sys.argv[1:]], _LAUNCHER))


def bench(*systems: str | os.PathLike[str], **options: object) -> dict[str, Any]:
    """Runs `escalier bench` on files, folders and families such as "cyclic:5..8", and returns its report.

    The keywords are the command's options: `bench("cyclic:7", field=32003, peers="singular", max_memory="2G")`.
    """
    given = {name.replace("_", "-"): value for name, value in options.items() if value is not None and value is not False}
    flags = [f"--{name}" if value is True else f"--{name}={value}" for name, value in given.items()]
    command = [*_LAUNCHER, "bench", "--quiet", "--report=json", *flags, "--", *systems]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8") as child:
        try:
            output, log = child.communicate()
        finally:
            # It ends its own children on this signal, as it could not on a kill.
            child.terminate()
    # Status 1 is for answers that differ, which the report shows.
    if child.returncode not in (0, 1) or not output:
        raise InputError(log.strip().removeprefix("error: "))
    report: dict[str, Any] = json.loads(output)
    return report
