"""The first stage: gather the raw files, and fingerprint them and the code."""

from climcal.files import read_json, write_json, write_text
from climcal.stages.catalogue import STAGES
from climcal.study.fingerprint import fingerprint
from climcal.study.inputs import gather_inputs
from climcal.study.layout import Study
from climcal.study.settings import StudySettings


def run(study: Study, settings: StudySettings) -> None:
    inputs = gather_inputs(study, settings.data)
    write_json(study.inputs, {role: each.model_dump() for role, each in inputs.items()})
    for name, stage in STAGES.items():
        write_text(study.fingerprints / name, fingerprint([stage.module, *stage.loads]) + "\n")
    # The stochastic results may be absent, so the report cannot depend on them directly.
    manifest = study.stochastic / "manifest.json"
    stochastic = read_json(manifest) if manifest.is_file() else None
    write_json(study.fingerprints / "stochastic.json", stochastic)
