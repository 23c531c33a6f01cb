"""Estimate one topic."""

import importlib

from climcal.errors import ClimcalError
from climcal.estimators.bootstrap import Resampling
from climcal.provenance import merge
from climcal.registry import TOPICS
from climcal.stages.catalogue import estimator_module
from climcal.study.layout import Study
from climcal.study.settings import StudySettings
from climcal.study.specs import read_spec
from climcal.study.store import load_table, save_estimates


def run(study: Study, settings: StudySettings, topic: str) -> None:
    spec = read_spec(study, topic)
    loaded = {role: load_table(study.table(role)) for role in TOPICS[topic].inputs}
    tables = {role: table for role, (table, _) in loaded.items()}
    provenance = merge(provenance for _, provenance in loaded.values())
    estimate = importlib.import_module(estimator_module(topic)).estimate
    try:
        estimates = estimate(tables, spec, Resampling(settings.draws, settings.seed))
    except ClimcalError as error:
        where = f"The spec is {study.spec(topic)}; the data is {', '.join(provenance.files)}."
        raise type(error)(f"{error} {where}") from None
    save_estimates(study.estimates(topic), estimates, provenance)
    print(
        f"{len(estimates.table)} estimates on {provenance.data}; warnings: {len(estimates.flags)}"
    )
