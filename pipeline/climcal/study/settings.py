"""The content of params.yaml."""

import re
from collections.abc import Collection, Mapping
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo

from climcal.builtin.registry import MODELS, ROLES, TOPICS
from climcal.calibration.file import parameter_class
from climcal.calibration.wiring import Supplier, Tie, is_main, named_specs
from climcal.core.deflator import US_GDP_DEFLATOR
from climcal.core.validation import Settings, validate
from climcal.declarations.parameters import Value
from climcal.declarations.quantities import QUANTITIES
from climcal.errors import InputError, choices, suggest
from climcal.sources.catalogue import Credit
from climcal.sources.options import ReadOptions
from climcal.storage.files import read_yaml
from climcal.study.layout import Study
from climcal.uncertainty.assumptions import Assumption

MOST_DRAWS = 100_000
LEAST_DRAWS = 20
MAIN = "main"
"""Stands for the study itself, among its variants."""
_NAMES_UNKNOWN = "Plug-ins that have not been loaded may add roles and models."


def _keyed_by(known: Collection[str], noun: str) -> BeforeValidator:
    """Accept only `known` keys, and read a key with nothing after it as absent."""

    def check(content: Any, info: ValidationInfo) -> Any:
        if not isinstance(content, Mapping):
            return {} if content is None else content
        for key in content:
            if key not in known and info.context != _NAMES_UNKNOWN:
                raise ValueError(f"there is no {noun} '{key}'. {choices(str(key), known)}")
        return {key: value for key, value in content.items() if value is not None}

    return BeforeValidator(check)


def _listed(names: Any) -> Any:
    return [names] if isinstance(names, str) else names


def _private_roles(names: Any, info: ValidationInfo) -> Any:
    names = _listed(names or [])
    for name in names if isinstance(names, list) and info.context != _NAMES_UNKNOWN else ():
        if str(name) not in ROLES:
            raise ValueError(f"there is no role '{name}'. {suggest(str(name), ROLES)}")
    return names


def _evidence(chosen: dict[str, str]) -> dict[str, str]:
    for key, text in chosen.items():
        if key not in QUANTITIES:
            raise ValueError(f"there is no shared quantity '{key}'. {choices(key, QUANTITIES)}")
        Supplier.named(text)
    return chosen


def require_variant_names(names: Collection[Any]) -> None:
    """Refuse a name that cannot be that of a stage and a folder, on every system."""
    folded = [str(name).casefold() for name in names]
    for name in names:
        if not (isinstance(name, str) and re.fullmatch(r"\w[\w-]{0,39}", name, re.ASCII)):
            raise InputError(
                f"The name {name!r} of a variant must be text of at most 40 letters, digits, "
                "'_' and '-'."
            )
        if name.casefold() == MAIN:
            raise InputError(f"'{name}' stands for the study itself. Name the variant otherwise.")
        if folded.count(name.casefold()) > 1:
            raise InputError(f"Another variant's name differs from '{name}' only in its capitals.")


def _variants(content: Any) -> Any:
    if not isinstance(content, Mapping):
        return content or {}
    require_variant_names(content)
    return {name: changes or {} for name, changes in content.items()}


def _none_or_enough(draws: int | None) -> int | None:
    if draws and draws < LEAST_DRAWS:
        raise ValueError(f"it must be 0, for no interval, or at least {LEAST_DRAWS}")
    return draws


_BY_ROLE = _keyed_by(ROLES, "role")
_BY_MODEL = _keyed_by(MODELS, "model")
_Names = Annotated[list[str], BeforeValidator(_listed), Field(min_length=1)]
_Evidence = Annotated[
    dict[str, str], BeforeValidator(lambda chosen: chosen or {}), AfterValidator(_evidence)
]
_Links = Annotated[
    dict[str, dict[str, Tie]],
    _BY_MODEL,
    AfterValidator(lambda links: {model: ties for model, ties in links.items() if ties}),
]
_Overrides = Annotated[dict[str, dict[str, Value]], _BY_MODEL]


class Data(Settings):
    source: Literal["example", "open"]
    example_seed: int = Field(0, ge=0)
    own: Annotated[dict[str, _Names], _BY_ROLE] = {}
    options: Annotated[dict[str, ReadOptions], _BY_ROLE] = {}
    private: Annotated[list[str], BeforeValidator(_private_roles)] = ["firms"]
    credits: Annotated[dict[str, Credit], BeforeValidator(lambda given: given or {})] = {}
    """By a file or folder that `own` names, here or in a variant."""


class VariantData(Settings):
    source: Literal["example", "open"] | None = None
    own: Annotated[dict[str, _Names], _BY_ROLE] = {}
    options: Annotated[dict[str, ReadOptions], _BY_ROLE] = {}
    private: Annotated[list[str], BeforeValidator(_private_roles)] = []
    """A role that is private here is private in the whole study."""

    def applied_to(self, data: Data) -> Data:
        # The study's options describe the study's own files.
        options = {role: each for role, each in data.options.items() if role not in self.own}
        changes = {"own": data.own | self.own, "options": options | self.options}
        return data.model_copy(update=changes | {"source": self.source or data.source})


class Variant(Settings):
    """A named set of changes to the study."""

    about: str = ""
    evidence: _Evidence = {}
    links: _Links = {}
    overrides: _Overrides = {}
    specs: Annotated[dict[str, dict[str, Any]], _keyed_by(TOPICS, "topic")] = {}
    data: VariantData = VariantData()
    draws: Annotated[int | None, Field(ge=0, le=MOST_DRAWS), AfterValidator(_none_or_enough)] = None


class Uncertainty(Settings):
    max_failed_share: float = Field(ge=0, lt=1)
    assumptions: Annotated[dict[str, dict[str, Assumption]], _BY_MODEL] = {}


class Report(Settings):
    name: str | None = None
    price_year: int = Field(ge=min(US_GDP_DEFLATOR), le=max(US_GDP_DEFLATOR))


class Compute(Settings):
    workers: int | None = Field(default=None, ge=1)
    scheduler: str | None = None


class StudySettings(Settings):
    """params.yaml, whose comments describe each key."""

    format_version: Literal[1]
    models: _Names | None = None
    plugins: Annotated[list[str], BeforeValidator(lambda paths: _listed(paths or []))] = []
    price_drivers: bool = False
    replication: bool = True
    data: Data
    seed: int = Field(ge=0)
    draws: int = Field(ge=LEAST_DRAWS, le=MOST_DRAWS)
    evidence: _Evidence = {}
    links: _Links = {}
    overrides: _Overrides
    variants: Annotated[dict[str, Variant], BeforeValidator(_variants)] = {}
    uncertainty: Uncertainty
    report: Report
    compute: Compute = Compute()

    def at(self, key: str) -> Any:
        """Return the value of a key such as "data.own.gdp" as plain data, or None if empty."""
        section, *steps = key.split(".")
        value = self.model_dump(mode="json", include={section})[section]
        for step in steps:
            value = (value or {}).get(step)
        return None if value == {} else value

    def varied(self, name: str) -> "StudySettings":
        """Return the settings of a separate study with a variant's changes, but for its specs."""
        variant = self.variants[name]
        changes = {
            "data": variant.data.applied_to(self.data),
            "draws": self.draws if variant.draws is None else variant.draws,
            "evidence": self.evidence | variant.evidence,
            "links": _by_model(self.links, variant.links, f"variants.{name}.links"),
            "overrides": _by_model(self.overrides, variant.overrides, f"variants.{name}.overrides"),
            "variants": {},
        }
        return self.model_copy(update=changes)

    def every_data(self) -> list[Data]:
        """List the study's choice of data, and then each variant's."""
        return [self.data, *(each.data.applied_to(self.data) for each in self.variants.values())]

    def further_specs(self, topic: str) -> list[str]:
        """List the specs of a topic, other than the main ones, that any evidence or link names."""
        choosers: list[StudySettings | Variant] = [self, *self.variants.values()]
        named = named_specs(
            (Supplier.named(text) for each in choosers for text in each.evidence.values()),
            (tie for each in choosers for ties in each.links.values() for tie in ties.values()),
        )
        return sorted(spec for each, spec in named if each == topic and not is_main(spec))


def _by_model(
    first: Mapping[str, Mapping[str, Any]], second: Mapping[str, Mapping[str, Any]], key: str
) -> dict[str, Any]:
    """Join two sections by model and parameter. They may use two names for one parameter."""
    joined = {**first, **second}
    for model in first.keys() & second.keys() & MODELS.keys():
        if first[model]:
            own, where = parameter_class(model).by_own_names, f"params.yaml, {key}.{model}"
            joined[model] = own(first[model], "params.yaml") | own(second[model], where)
    return joined


def read_settings(study: Study, plugins_loaded: bool = False) -> StudySettings:
    """Read and check a study's params.yaml, without running its plug-ins."""
    content = read_yaml(study.params)
    settings = validate(StudySettings, content, str(study.params), _NAMES_UNKNOWN)
    if plugins_loaded or not (settings.plugins or set(settings.models or ()) - MODELS.keys()):
        settings = validate(StudySettings, content, str(study.params))
    more = [role for each in settings.variants.values() for role in each.data.private]
    private = list(dict.fromkeys([*settings.data.private, *more]))
    data = settings.data.model_copy(update={"private": private})
    return settings.model_copy(update={"data": data}) if more else settings
