"""Which topics feed a model: its own, the suppliers of shared quantities, and a user's links."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from climcal.builtin.registry import BUILT_IN, MODELS, TOPICS
from climcal.calibration.file import parameter_class
from climcal.core.validation import Settings
from climcal.declarations.parts import MAIN_SPECS, Topic
from climcal.errors import InputError, choices

PUBLISHED = "published"


class Supplier(NamedTuple):
    """The evidence for one shared quantity."""

    topic: str
    spec: str = "main"
    estimate: str = ""
    """If it is empty, each model takes its own reading."""

    @classmethod
    def named(cls, text: str) -> "Supplier | None":
        """Read TOPIC, TOPIC/SPEC or TOPIC/SPEC/ESTIMATE. The papers' values need no supplier."""
        steps = [step.strip() for step in text.split("/")]
        if len(steps) > len(cls._fields) or not all(steps):
            raise ValueError(
                f"'{text}' must be TOPIC, TOPIC/SPEC, TOPIC/SPEC/ESTIMATE or {PUBLISHED}"
            )
        return None if steps == [PUBLISHED] else cls(*steps)


class Tie(Settings):
    """An entry under `links` in params.yaml."""

    topic: str
    spec: str = "main"
    parameter: str
    scale: float | None = None


@dataclass(frozen=True)
class Wiring:
    """Where one model's estimates come from."""

    own: tuple[str, ...]
    """The topics that the model's own `links` receive."""
    defaults: Mapping[str, Supplier]
    """By quantity, the supplier when the study chooses none."""
    chosen: Mapping[str, Supplier | None]
    """By quantity, the study's choice. None stands for the paper's value."""
    ties: Mapping[str, Tie]

    @property
    def suppliers(self) -> dict[str, Supplier]:
        return {key: each for key, each in {**self.defaults, **self.chosen}.items() if each}

    @property
    def named(self) -> list[tuple[str, str]]:
        """The topics and specs that the study's choices name."""
        return named_specs(self.chosen.values(), self.ties.values())

    @property
    def topics(self) -> list[str]:
        """Displaced suppliers are among them, so that going back to one needs no sync."""
        defaults = [each.topic for each in self.defaults.values()]
        return list(dict.fromkeys([*self.own, *defaults, *(topic for topic, _ in self.named)]))

    def needs_further(self, topic: str) -> bool:
        """Say whether the model takes one of a topic's specs other than the main ones."""
        return any(each == topic and not is_main(spec) for each, spec in self.named)


def is_main(spec: str) -> bool:
    """Say whether a spec is among those that a topic fits first, for the models."""
    return bool(re.fullmatch(MAIN_SPECS, spec))


def named_specs(suppliers: Iterable[Supplier | None], ties: Iterable[Tie]) -> list[tuple[str, str]]:
    """List the topic and spec of each choice."""
    choices: list[Supplier | Tie] = [*filter(None, suppliers), *ties]
    return list(dict.fromkeys((each.topic, each.spec) for each in choices))


def wiring_of(
    model: str,
    enabled: Collection[str],
    evidence: Mapping[str, str] | None = None,
    ties: Mapping[str, Tie] | None = None,
) -> Wiring:
    """Return a model's wiring. `enabled` names the topics that no setting has turned off."""
    declared, evidence = MODELS[model], evidence or {}
    usual = {
        offer.key: Supplier(topic.name)
        for topic in BUILT_IN
        if isinstance(topic, Topic) and topic.group and topic.name in enabled
        for offer in topic.offers
        if offer.by_default
    }
    keys = [each.key for each in declared.takes]
    return Wiring(
        own=tuple(topic for topic in declared.topics if topic in enabled),
        defaults={t.key: usual[t.key] for t in declared.takes if t.by_default and t.key in usual},
        chosen={key: Supplier.named(evidence[key]) for key in keys if key in evidence},
        ties=ties or {},
    )


def check_evidence(evidence: Mapping[str, str], models: Collection[str], where: str) -> None:
    """Refuse a topic that does not offer its quantity, and a quantity that no model takes."""
    for key, text in evidence.items():
        offering = [name for name, topic in TOPICS.items() if key in (o.key for o in topic.offers)]
        if (supplier := Supplier.named(text)) and supplier.topic not in offering:
            fault = "offers none" if supplier.topic in TOPICS else "does not exist"
            raise InputError(
                f"{where}.{key}: the topic '{supplier.topic}' {fault}. The choices are: "
                f"{', '.join([*offering, PUBLISHED])}."
            )
        taking = [name for name, model in MODELS.items() if key in (t.key for t in model.takes)]
        if not set(taking) & set(models):
            raise InputError(
                f"{where}.{key}: no model of this study takes {key}. Those that do are: "
                f"{', '.join(taking)}. Add one to 'models', or remove this choice."
            )


def check_ties(model: str, ties: Mapping[str, Tie], where: str) -> None:
    """Refuse a link from a topic that does not exist, or to what is no number of the model's."""
    kind = parameter_class(model)
    numbers = [name for name, field in kind.model_fields.items() if _is_real(field.annotation)]
    known = {*kind.model_fields, *(a for each in kind().described().values() for a in each.aliases)}
    for name, tie in ties.items():
        if name not in known or next(iter(kind.by_own_names({name: tie}, where))) not in numbers:
            raise InputError(
                f"{where}: '{name}' is no parameter that an estimate can set. "
                f"{choices(name, numbers)}"
            )
        if tie.topic not in TOPICS:
            raise InputError(
                f"{where}.{name}: there is no topic '{tie.topic}'. {choices(tie.topic, TOPICS)}"
            )
    kind.by_own_names(ties, where)


def _is_real(annotation: object) -> bool:
    return annotation is float or float in getattr(annotation, "__args__", ())
