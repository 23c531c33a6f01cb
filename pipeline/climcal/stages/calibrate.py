"""Write every model's calibration files."""

from climcal.calibration.build import estimated, preset, preset_names
from climcal.calibration.file import write_calibration
from climcal.registry import MODELS, TOPICS
from climcal.study.layout import Study
from climcal.study.settings import StudySettings
from climcal.study.store import load_estimates


def run(study: Study, settings: StudySettings) -> None:
    loaded = {topic: load_estimates(study.estimates(topic)) for topic in TOPICS}
    provenance = {topic: provenance for topic, (_, provenance) in loaded.items()}
    calibrations = []
    for model, part in MODELS.items():
        estimates = {topic: loaded[topic][0] for topic in part.inputs}
        calibrations += [preset(model, name) for name in preset_names(model)]
        calibrations.append(
            estimated(model, estimates, provenance, settings.overrides.get(model, {}))
        )
    for each in calibrations:
        write_calibration(study.calibration(each.model, each.calibration), each)
