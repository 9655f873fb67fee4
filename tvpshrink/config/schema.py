"""The whole config."""

from dataclasses import dataclass, field
from typing import Any

import yaml
from pydantic import PrivateAttr, ValidationError, field_validator

from tvpshrink.config.cluster import ClusterConfig
from tvpshrink.config.data import DataConfig
from tvpshrink.config.document import Document, Places, Tree
from tvpshrink.config.fields import Section, Text, key, section
from tvpshrink.config.limits import MAX_VARIANTS
from tvpshrink.config.lpds import LpdsConfig
from tvpshrink.config.mcmc import McmcConfig
from tvpshrink.config.merge import difference, overlay
from tvpshrink.config.messages import explain, suggest
from tvpshrink.config.model import ModelConfig
from tvpshrink.config.output import OutputConfig
from tvpshrink.config.presets import Key, Preset, unwritten_keys, with_preset
from tvpshrink.config.prior import DoubleGammaPrior, PriorConfig
from tvpshrink.config.simulate import SimulateConfig
from tvpshrink.config.size import check_size
from tvpshrink.errors import InputError

VARIANT_SECTIONS = ("preset", "model", "prior", "mcmc", "lpds")


@dataclass(frozen=True)
class _Defaulted:
    """The keys that were left to the preset. They take no part in comparing two configs."""

    keys: frozenset[Key] = field(default=frozenset(), compare=False)


class Config(Section):
    """A validated config with every default filled in. `load_config` makes one."""

    preset: Preset = key(
        "paper",
        "The defaults of other keys. `paper` is the model of Bitto and Frühwirth-Schnatter, and "
        "`robust` is the one for real data, with serial correlation, overlap and outliers.",
    )
    data: DataConfig = section(DataConfig, "The data files and the rows to use.")
    model: ModelConfig = section(ModelConfig, "What is explained, and by what.")
    prior: PriorConfig = section(DoubleGammaPrior, "The shrinkage prior, chosen by `type`.")
    mcmc: McmcConfig = section(McmcConfig, "How the posterior is sampled.")
    lpds: LpdsConfig = section(LpdsConfig, "Which observations `lpds` scores, and how.")
    output: OutputConfig = section(OutputConfig, "What a result file keeps.")
    simulate: SimulateConfig = section(SimulateConfig, "The data that `simulate` draws.")
    cluster: ClusterConfig | None = key(None, "Where tasks run. Null is this machine.")
    variants: dict[Text, dict[str, Any] | None] = key(
        {},
        "Named changes to `preset`, `model`, `prior`, `mcmc` and `lpds`, which are compared on the "
        "same observations.",
        max_length=MAX_VARIANTS,
    )

    _places: Places = PrivateAttr(default_factory=Places)
    _defaulted: _Defaulted = PrivateAttr(default_factory=_Defaulted)

    @field_validator("variants", mode="before")
    @classmethod
    def _null_is_no_variants(cls, value: Any) -> Any:
        return {} if value is None else value

    def dump(self) -> Tree:
        """Every setting as plain values, from which `load_config` makes an equal config."""
        return self.model_dump(mode="json")

    def to_yaml(self) -> str:
        """`dump` as the text of a config file."""
        tree = self.dump()
        return yaml.safe_dump(tree, sort_keys=False, allow_unicode=True, default_flow_style=None)

    def variant(self, name: str) -> "Config":
        """The whole config of one variant. It has no variants of its own."""
        if name not in self.variants:
            raise self.error("variants", f"None is called {name!r}. {suggest(name, self.variants)}")
        return _validate(_variant(Document(self.dump(), self._places), name))

    def where(self, *path: str | int) -> str:
        """A key after its file and line, if known: `where("model.predictors", 2)`."""
        parts = (part.split(".") if isinstance(part, str) else [part] for part in path)
        return self._places.describe(tuple(name for names in parts for name in names))

    def error(self, name: str, message: str) -> InputError:
        """An error, to be raised, that blames the key `name`, such as `data.start`."""
        return InputError(f"{self.where(name)}: {message}")

    def document(self, *, new_preset: bool = False) -> Document:
        """The settings in a form that can be changed and resolved again.

        What a preset filled in stays out, and so does what a `new_preset` may fill in.
        """
        # Defaults of the prior stay out, since they depend on a type that may change.
        prior = self.prior.model_dump(mode="json", exclude_unset=True)
        tree = {**self.dump(), "prior": prior}
        if new_preset or self.preset != "paper":
            for name, defaulted in self._defaulted.keys:
                tree[name].pop(defaulted, None)
        return Document(tree, self._places)


def resolve(document: Document) -> Config:
    """Validate settings and all their variants, or raise an InputError that names each fault."""
    check_size(document)
    config = _validate(document)
    settings = config.model_dump(mode="json", include=set(VARIANT_SECTIONS))
    # Kept as differences between resolved configs, a variant means the same after a dump.
    variants = {
        name: difference(
            settings,
            _validate(_variant(document, name)).model_dump(mode="json", include=set(settings)),
        )
        for name in document.tree.get("variants") or ()
    }
    return config.model_copy(update={"variants": {str(n): v for n, v in variants.items()}})


def _validate(document: Document) -> Config:
    try:
        config = Config.model_validate(with_preset(document.tree))
    except ValidationError as error:
        raise InputError(explain(error, Config, document.places)) from None
    config._places = document.places
    config._defaulted = _Defaulted(unwritten_keys(document.tree))
    return config


def _variant(document: Document, name: str) -> Document:
    changes = document.tree["variants"][name] or {}
    for changed in changes:
        if changed not in VARIANT_SECTIONS:
            raise InputError(
                f"{document.places.describe(('variants', name, changed))}: A variant cannot "
                f"change this. {suggest(changed, VARIANT_SECTIONS)}"
            )
    base = Document({**document.tree, "variants": None}, document.places)
    return overlay(base, Document(changes, document.places.lifted(("variants", name))))
