"""A variant: every choice that a solve makes, typed. Presets are variants that ship with us."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files
from typing import Any, Literal

import yaml
from pydantic import Field

import ipm_bench.ipm
import ipm_bench.newton  # noqa: F401  (importing the built-in parts registers them)
from ipm_bench.model import ACCEPTED_ERROR, InputError, suggestion
from ipm_bench.presolve.scaling import Scaling
from ipm_bench.seams import Choice, OptionError, Options, choose
from ipm_bench.seams.choice import merged, validated


class SolverOptions(Options):
    """The options that belong to no part."""

    presolve: Literal["none", "pcx", "strong"] = Field(
        "pcx", description="No reductions, those of PCx, or all that we have."
    )
    dualize: Literal["never", "auto", "always"] = Field(
        "never", description="Solve the dual; with auto, where it has far fewer rows."
    )
    scaling: Scaling = Field("curtis_reid", description="How rows and columns are scaled.")
    tolerance: float = Field(
        1e-8, gt=0, le=ACCEPTED_ERROR, description="The relative residuals and gap to aim for."
    )
    max_iterations: int = Field(300, ge=0, description="The limit on iterations.")
    rescue: bool = Field(
        False, description="After a stall, start again with other settings, and record that."
    )


_KEYS = ("description", "start", "newton", "refiners", *SolverOptions.model_fields)


@dataclass(frozen=True)
class Variant:
    name: str
    description: str
    options: SolverOptions
    start: Choice
    newton: Choice
    refiners: tuple[Choice, ...]

    def parts(self) -> list[Choice]:
        return [self.start, self.newton, *self.refiners]

    def settings(self) -> dict[str, Any]:
        """The variant as a config would state it in full."""
        return {
            **self.options.model_dump(mode="json"),
            "start": self.start.settings(),
            "newton": self.newton.settings(),
            "refiners": [refiner.settings() for refiner in self.refiners],
        }


def presets() -> Mapping[str, str]:
    """The description of each preset, by name."""
    return {name: settings["description"] for name, settings in _preset_settings().items()}


def preset(name: str) -> Variant:
    if name not in presets():
        raise InputError(f"unknown variant '{name}'; {suggestion(name, presets())}")
    return resolve_variant(name)


def resolve_variant(
    name: str, changes: Mapping[str, Any] | None = None, *, base: Variant | None = None
) -> Variant:
    """``base``, or else the preset called ``name``, or else ``pcx``, with ``changes``."""
    if base is None:
        base = _preset(name if name in _preset_settings() else "pcx")
    if base.name != name:
        base = replace(base, name=name, description="")
    return _changed(base, changes) if changes else base


@cache
def _preset_settings() -> dict[str, dict[str, Any]]:
    return dict(yaml.safe_load(files(__package__).joinpath("presets.yaml").read_text("utf-8")))


@cache
def _preset(name: str) -> Variant:
    start, newton = choose("start", "mehrotra"), choose("newton", "direct")
    plain = Variant(name, "", SolverOptions(), start, newton, ())
    return _changed(plain, _preset_settings()[name])


def _changed(base: Variant, changes: Mapping[str, Any]) -> Variant:
    rest = _nested(changes)
    for key in rest:
        if key not in _KEYS:
            raise OptionError((key,), f"unknown option '{key}'; {suggestion(key, _KEYS)}")
    return Variant(
        name=base.name,
        description=str(rest.pop("description", base.description)),
        start=choose("start", rest.pop("start", {}), ("start",), base.start),
        newton=choose("newton", rest.pop("newton", {}), ("newton",), base.newton),
        refiners=_refiners(rest.pop("refiners", {}), base.refiners),
        options=validated(SolverOptions, base.options.model_dump() | rest),
    )


def _nested(changes: Mapping[str, Any]) -> dict[str, Any]:
    """``{"newton.eta": 5}`` as ``{"newton": {"eta": 5}}``."""
    result: dict[str, Any] = {}
    for key, value in changes.items():
        first, *others = str(key).split(".")
        for inner in reversed(others):
            value = {inner: value}
        if first == "refiners" and isinstance(value, Mapping):
            result[first] = _listed_refiners(result.get(first), value)
        else:
            result = merged(result, {first: value})
    return result


def _listed_refiners(earlier: Any, changes: Mapping[str, Any]) -> Any:
    """Apply a mapping of refiners' options to what the same variant has already said of them."""
    if not isinstance(earlier, list | str):
        return merged(earlier or {}, changes)
    return [choice.settings() for choice in _refiners(changes, _refiners(earlier, ()))]


def _refiners(setting: Any, base: tuple[Choice, ...]) -> tuple[Choice, ...]:
    """A list replaces the refiners. A mapping from names to options changes or adds some."""
    if isinstance(setting, str):
        setting = [setting]
    if isinstance(setting, list | tuple):
        return tuple(choose("refiner", item, ("refiners", k)) for k, item in enumerate(setting))
    if not isinstance(setting, Mapping):
        raise OptionError(("refiners",), "expected a list of refiners, or their options by name")
    chosen = list(base)
    for name, options in setting.items():
        path = ("refiners", name)
        if not isinstance(options or {}, Mapping):
            raise OptionError(path, f"expected a mapping of the options of '{name}'")
        place = next((k for k, old in enumerate(chosen) if old.name == name), len(chosen))
        old = chosen[place] if place < len(chosen) else None
        chosen[place : place + 1] = [
            choose("refiner", {"name": name, **(options or {})}, path, old)
        ]
    return tuple(chosen)
