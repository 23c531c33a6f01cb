"""The process that waits for a run's stages, and meanwhile imports what the next ones need.

Each stage runs in a fresh copy of it, with the folder, environment and terminal that DVC gave.
"""

import contextlib
import gc
import importlib
import json
import os
import select
import signal
import socket
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import NoReturn

from climcal.cli.main import run
from climcal.cli.warm import same_user, stamp
from climcal.files import read_yaml
from climcal.study.dvc_file import generated_stages
from climcal.study.fingerprint import imported_by
from climcal.study.plan import Stage
from climcal.study.recipes import modules_of

# Few runs need these.
_LEFT_TO_STAGES = ("distributed", "pooch", "requests", "joblib.externals")
# Kinds of stage, with modules that a library imports by itself on first use.
_UNLISTED = {
    "ingest": ["pandera.pandas", "pandera.backends.pandas.builtin_checks"],
    "report": ["matplotlib.backends.backend_agg", "matplotlib.backends.backend_pdf"],
}


def serve(listener: socket.socket, dvc: int, due: list[str]) -> None:
    """Run the stages that `listener` is asked for, until the process `dvc` ends."""
    started = stamp()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    gc.disable()
    _load("climcal.stages.runner")
    pending = _modules(due)
    while Path(f"/proc/{dvc}/cwd").exists() and stamp() == started:
        if select.select([listener], [], [], 0)[0]:
            gc.freeze()
            with listener.accept()[0] as line:
                if same_user(line) and os.fork() == 0:
                    listener.close()
                    _become_stage(line)
        elif module := next(pending, None):
            _load(module)
        else:
            select.select([listener], [], [], 0.1)


def _modules(due: list[str]) -> Iterator[str]:
    """List what the stages import, in their order, from the first that is due."""
    names = [name for name in generated_stages(read_yaml(Path("dvc.yaml"))) if name != "prepare"]
    first = min((names.index(name) for name in due if name in names), default=len(names))
    starts = []
    for name in names[first:]:
        starts += [*modules_of(name)[0], *_UNLISTED.get(Stage.named(name).kind, [])]
    yield from starts
    # These are imported inside functions.
    yield from sorted(each for each in imported_by(starts) if not each.startswith(_LEFT_TO_STAGES))


def _load(module: str) -> None:
    # TensorFlow cannot be copied safely, so an import that reaches it must fail here.
    sys.modules["tensorflow"] = None  # type: ignore[assignment]
    # Some names are functions, not modules. A stage meets any real fault again, and reports it.
    with contextlib.suppress(Exception):
        importlib.import_module(module)
    del sys.modules["tensorflow"]


def _become_stage(line: socket.socket) -> NoReturn:
    status = 1
    try:
        gc.enable()
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        for number, received in enumerate(socket.recv_fds(line, 1, 3)[1]):
            os.dup2(received, number)
            os.close(received)
        sys.stdout = open(1, "w", buffering=1, closefd=False)  # noqa: SIM115
        request = json.loads(line.makefile().readline())
        os.chdir(request["folder"])
        os.environ.clear()
        os.environ.update(request["variables"])
        line.sendall(b".")
        # The line closes if the command that DVC started is killed, and then this ends too.
        threading.Thread(target=lambda: (line.recv(1), os._exit(1)), daemon=True).start()
        run(["stage", request["stage"]])
        status = 0
    except SystemExit as end:
        status = end.code if isinstance(end.code, int) else int(bool(end.code))
    except BaseException:
        sys.excepthook(*sys.exc_info())
    finally:
        with contextlib.suppress(OSError):
            sys.stdout.flush()
            line.sendall(bytes([status]))
        os._exit(status)


if __name__ == "__main__":
    serve(socket.socket(fileno=int(sys.argv[1])), int(sys.argv[2]), sys.argv[3:])
