"""The process that keeps the libraries loaded, and copies itself for each stage."""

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
from pathlib import Path
from typing import NoReturn

from climcal.cli.main import run
from climcal.cli.warm.client import same_user
from climcal.study.layout import Study
from climcal.study.settings import read_settings
from climcal.workflow.code import SOURCE_ROOT, code_from
from climcal.workflow.plan import Stage
from climcal.workflow.stage_code import StageCode
from climcal.workflow.watch import Stamps, stamps

# Few runs need these.
_LEFT_TO_STAGES = ("distributed", "dvc", "pandera", "pooch", "requests", "joblib.externals")
# By kind of stage, the modules that a library imports by itself on first use.
_UNLISTED = {
    "report": ["matplotlib.backends.backend_agg", "matplotlib.backends.backend_pdf"],
}


def serve(listener: socket.socket, dvc: int) -> None:
    """Run the stages that `listener` is asked for, until the process `dvc` ends."""
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    gc.disable()
    installed = _installed()
    _load("climcal.stages.runner")
    while Path(f"/proc/{dvc}/cwd").exists():
        if not select.select([listener], [], [], 0.2)[0]:
            continue
        with listener.accept()[0] as client:
            if not same_user(client):
                continue
            terminal = socket.recv_fds(client, 1, 3)[1]
            with client.makefile() as lines:
                request = json.loads(lines.readline())
            _load_for(Study(Path(request["folder"])), Stage.named(request["name"]))
            # What is loaded may be out of date now. The client then runs the stage itself.
            if _installed() != installed:
                return
            gc.freeze()
            if os.fork() == 0:
                listener.close()
                _run(client, terminal, **request)
            for each in terminal:
                os.close(each)


def _installed() -> tuple[Stamps, list[int]]:
    """Return what changes with an edit of climcal, or with an upgrade of a library."""
    libraries = [Path(each) for each in sys.path if each.endswith("-packages")]
    times = [each.stat().st_mtime_ns for each in libraries if each.is_dir()]
    return stamps([SOURCE_ROOT / "climcal"]), times


def _load_for(study: Study, stage: Stage) -> None:
    # It seldom uses what it reaches, and may be the only stage that runs.
    if stage.kind == "prepare":
        return
    # The stage meets any fault again, and reports it.
    with contextlib.suppress(Exception):
        reached = code_from(StageCode(study, read_settings(study)).modules(stage)).imports
        for module in [*sorted(reached), *_UNLISTED.get(stage.kind, [])]:
            if not module.startswith(_LEFT_TO_STAGES):
                _load(module)


def _load(module: str) -> None:
    # TensorFlow cannot be copied safely, so an import that reaches it must fail here.
    sys.modules["tensorflow"] = None  # type: ignore[assignment]
    with contextlib.suppress(Exception):
        importlib.import_module(module)
    del sys.modules["tensorflow"]


def _run(
    client: socket.socket, terminal: list[int], name: str, folder: str, variables: dict[str, str]
) -> NoReturn:
    """Take the place of the client, and give it the stage's exit status."""
    status = 1
    try:
        client.sendall(b".")
        threading.Thread(target=_end_with, args=[client], daemon=True).start()
        gc.enable()
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        for number, received in enumerate(terminal):
            os.dup2(received, number)
            os.close(received)
        sys.stdout = open(1, "w", buffering=1, closefd=False)  # noqa: SIM115
        sys.stderr = open(2, "w", buffering=1, closefd=False)  # noqa: SIM115
        os.chdir(folder)
        os.environ.clear()
        os.environ.update(variables)
        run(["stage", name])
        status = 0
    except SystemExit as end:
        status = end.code if isinstance(end.code, int) else int(bool(end.code))
    except BaseException:
        sys.excepthook(*sys.exc_info())
    finally:
        with contextlib.suppress(BaseException):
            sys.stdout.flush()
            client.sendall(bytes([status]))
        os._exit(status)


def _end_with(client: socket.socket) -> None:
    with contextlib.suppress(OSError):
        client.recv(1)
    os._exit(1)


if __name__ == "__main__":
    serve(socket.socket(fileno=int(sys.argv[1])), int(sys.argv[2]))
