"""Write the report, its tables and figures, and the exports."""

import platform
from pathlib import Path

from climcal import __version__
from climcal.calibration.build import calibration_names
from climcal.calibration.file import read_calibration
from climcal.files import read_json, remove
from climcal.registry import MODELS, TOPICS
from climcal.reporting.run import Credit, Input, Run
from climcal.reporting.write import write_report
from climcal.sources.catalogue import catalogue
from climcal.stages.catalogue import STAGES
from climcal.study.fingerprint import fingerprint, library_versions
from climcal.study.layout import Study
from climcal.study.settings import StudySettings
from climcal.study.stochastic import current_results
from climcal.study.store import load_estimates, load_inputs, load_solution
from climcal.tabular import read_csv


def run(study: Study, settings: StudySettings) -> None:
    draft = study.reports / ".partial-report"
    remove(draft)
    try:
        write_report(load_run(study, settings), draft, _figure_cache(study))
        # The page goes last, so that it never stands beside missing tables.
        for path in sorted(draft.iterdir(), key=lambda path: path.name == "index.html"):
            remove(study.reports / path.name)
            path.replace(study.reports / path.name)
    finally:
        remove(draft)
    print(f"The report is {study.reports / 'index.html'}")


def load_run(study: Study, settings: StudySettings) -> Run:
    """Read everything that the earlier stages stored."""
    estimates = {topic: load_estimates(study.estimates(topic)) for topic in TOPICS}
    names = {model: calibration_names(model) for model in MODELS}
    stochastic = current_results(study)
    unreported = {"report"} if stochastic else {"report", "solve_stochastic_transition"}
    timings = {name: study.timings / f"{name}.json" for name in STAGES if name not in unreported}
    return Run(
        inputs={
            role: Input(
                provenance,
                read_csv(study.accounts / f"{role}.csv", ["sample", "rule"]),
                tuple(read_json(study.accounts / f"{role}.json")["flags"]),
            )
            for role, provenance in load_inputs(study.inputs).items()
        },
        credits={
            each.sha256: Credit(each.publisher, each.terms, each.url, each.third_party_copy)
            for each in catalogue()
        },
        estimates={topic: each for topic, (each, _) in estimates.items()},
        topic_data={topic: provenance.data for topic, (_, provenance) in estimates.items()},
        calibrations={
            model: {name: read_calibration(study.calibration(model, name)) for name in names[model]}
            for model in MODELS
        },
        solutions={
            model: {name: load_solution(study.solutions(model) / name)[0] for name in names[model]}
            for model in MODELS
        },
        uncertainty={model: load_solution(study.uncertainty(model))[0] for model in MODELS},
        stochastic=stochastic,
        seed=settings.seed,
        example_seed=settings.data.example_seed,
        draws=settings.draws,
        price_year=settings.report.price_year,
        versions={"climcal": __version__, "Python": platform.python_version()} | library_versions(),
        stage_seconds={
            name: read_json(path)["seconds"] for name, path in timings.items() if path.is_file()
        },
    )


def _figure_cache(study: Study) -> Path:
    """Return the folder of figures that the present code drew, and delete those of other code."""
    stage = STAGES["report"]
    cache = study.state / "figures" / fingerprint([stage.module, *stage.loads])
    for outdated in set(cache.parent.glob("*")) - {cache}:
        remove(outdated)
    return cache
