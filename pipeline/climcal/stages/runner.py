"""Running one stage of a study."""

import importlib
import os
import time
from contextlib import nullcontext

from climcal.errors import InputError, suggest
from climcal.files import write_json
from climcal.parallel import use_workers
from climcal.stages.catalogue import STAGES
from climcal.study.layout import Study
from climcal.study.settings import read_settings

_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
_SERIAL_STAGES = ("prepare", "check", "calibrate")
# These open the study's files, which a cluster's workers may not see.
_LOCAL_STAGES = ("ingest", "report", "solve_stochastic_transition")


def run_stage(study: Study, name: str) -> None:
    """Run a stage on the workers that params.yaml names, and record how long it took."""
    if name not in STAGES:
        raise InputError(f"There is no stage '{name}'. {suggest(name, STAGES)}")
    # One thread a process: the last digits then do not depend on the number of cores.
    os.environ.update(dict.fromkeys(_THREAD_VARIABLES, "1"))
    start = time.perf_counter()
    settings = read_settings(study)
    scheduler = None if name in _LOCAL_STAGES else settings.compute.scheduler
    workers = use_workers(settings.compute.workers, scheduler=scheduler, progress=True)
    stage = STAGES[name]
    with nullcontext() if name in _SERIAL_STAGES else workers:
        importlib.import_module(stage.module).run(study, settings, *stage.arguments)
    write_json(study.timings / f"{name}.json", {"seconds": round(time.perf_counter() - start, 1)})
