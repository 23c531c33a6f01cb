"""Read every role's raw files into validated tables."""

from climcal.files import write_json
from climcal.parallel import parallel_map
from climcal.registry import ROLES
from climcal.sources.ingest import read_role
from climcal.study.layout import Study
from climcal.study.settings import StudySettings
from climcal.study.store import load_inputs, save_table
from climcal.tabular import write_csv


def run(study: Study, settings: StudySettings) -> None:
    inputs = load_inputs(study.inputs)
    paths = {role: [study.root / name for name in inputs[role].files] for role in ROLES}
    options = settings.data.options
    # Every file is read before any table is replaced, so a bad one leaves the old tables whole.
    readings = parallel_map(
        lambda role: read_role(role, paths[role], options.get(role)), ROLES, "reading"
    )
    for role, reading in zip(ROLES, readings, strict=True):
        save_table(study.table(role), reading.table, inputs[role])
        write_csv(study.accounts / f"{role}.csv", reading.account)
        about = {"format_version": 1, "data": inputs[role].data, "found": reading.summary}
        write_json(
            study.accounts / f"{role}.json", about | {"flags": list(map(str, reading.flags))}
        )
        for flag in reading.flags:
            print(f"Warning: {role}: {flag}")
