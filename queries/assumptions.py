"""Which distribution and which link each component has, from the options and from the system's own file."""

import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeVar

from ..formats.distributions import parse_distributions
from ..formats.messages import listing, suggestion
from ..formats.numbers import parse_nonnegative, parse_probability, quoted, split_numbers
from ..formats.results import Table
from ..formats.spreadsheet import rejoin_brackets
from ..systems.errors import InputError
from ..systems.lifetimes.models import (
    ComponentData,
    FixedProbability,
    Model,
    SciPyDistribution,
    Unsupported,
    exponential,
)
from ..systems.mixed import MixedSystem
from ..systems.system import System
from .resolving import Resolver

Value = TypeVar("Value")
UNIT = exponential(1.0)
_TABLES = (".csv", ".tsv", ".xlsx")


@dataclass(frozen=True)
class Assumptions:
    """One model for each component, and one link each if any is unreliable."""

    components: Sequence[Any]
    models: Sequence[Model]
    links: Sequence[Fraction] | None
    are_default: bool
    time_unit: str | None = None

    @property
    def words(self) -> str:
        """As in `IID exponential(rate=1) components`."""
        alike = len(set(self.models)) == 1
        text = f"components all {self.models[0]}" if alike else "unlike components"
        text += " (the default)" * self.are_default + (f", time in {self.time_unit}" if self.time_unit else "")
        return text + (", unreliable links" if self.links else "")

    def table(self) -> Table:
        """Which value went to which component."""
        columns = {"component": self.components, "distribution": [*map(str, self.models)]}
        if self.links:
            columns["link"] = [*map(float, self.links)]
        return Table(list(columns), list(zip(*columns.values(), strict=True)), "Components")


def read_distributions(given: Any) -> list[Model]:
    """Distributions from text, from SciPy, or from a list of either."""
    if isinstance(given, str):
        return [*parse_distributions(given)]
    if hasattr(given, "logsf"):
        if not (hasattr(given, "logpdf") and hasattr(given, "dist") and given.support()[0] >= 0):
            raise InputError("a SciPy life distribution must be frozen, continuous and not negative: expon(scale=2)")
        return [SciPyDistribution(given)]
    if not isinstance(given, Iterable):
        raise InputError(f"{quoted(given)} is no distribution; write one as in exponential(rate=0.5)")
    return [model for entry in given for model in read_distributions(entry)]


def _rates(given: Any) -> list[Model]:
    rates = [parse_nonnegative(entry, "a rate") for entry in split_numbers(given)]
    for rate in rates:
        if rate and not 1e-100 <= rate <= 1e100:
            raise InputError(f"the rate {rate:g} is too extreme to compute with; change the unit of time")
    return [*map(exponential, rates)]


def _probabilities(given: Any) -> list[Model]:
    return [FixedProbability(float(parse_probability(entry, "a chance of failure"))) for entry in split_numbers(given)]


def _links(given: Any) -> list[Fraction]:
    return [parse_probability(entry, "a link's reliability") for entry in split_numbers(given)]


_READERS = {"dist": read_distributions, "rates": _rates, "probabilities": _probabilities}


def component_names(system: MixedSystem) -> Sequence[Any]:
    return system.components if isinstance(system, System) else range(1, system.n + 1)


def spread(given: Any, read: Callable[[Any], list[Value]], system: MixedSystem, option: str) -> list[Value]:
    """One value for each component, from one for all, from a list in their order, or from a mapping by name."""
    components = component_names(system)
    given = given[0] if isinstance(given, list) and len(given) == 1 else given
    if isinstance(given, str) and read is not read_distributions and os.path.splitext(given)[1] in _TABLES:
        raise InputError(f"{option} takes numbers; give a table such as {quoted(given)} with --components")
    if isinstance(given, str) and re.match(r"[^(]*=", given):
        pairs = [entry.partition("=") for entry in rejoin_brackets(given.split(","))]
        given = {name.strip(): value for name, _, value in pairs}
        if len(given) < len(pairs):
            raise InputError(f"{option} names a component twice; give each one value")
    if hasattr(given, "keys"):
        named = {str(name): value for name, value in given.items()}
        if odd := sorted(set(named) ^ set(map(str, components))):
            raise InputError(
                f"{option} must name exactly the components of {system.name}, but differs in {listing(odd)}"
            )
        given = [named[str(component)] for component in components]
    values = read(given)
    if len(values) not in (1, system.n):
        raise InputError(
            f"{option} has {len(values)} values ({quoted(given)}), but {system.name} has {system.n} components "
            f"({listing(components)}); give one for each, or one for all"
        )
    return values * (system.n // len(values))


def per_system(given: Any, systems: Sequence[MixedSystem], option: str) -> list[Any]:
    """What each system gets of an option that is given once, or once for each."""
    count = len(systems)
    if not isinstance(given, list | tuple) or count == 1:
        return [given] * count
    if len(given) == 1:
        return [given[0]] * count
    is_flat = not any(isinstance(entry, Iterable) for entry in given)
    fits_each = all(system.n == len(given) for system in systems)
    if is_flat and fits_each and len(given) == count:
        raise InputError(f"{option} could be by system or by component; nest it, as in [[1], [2]] or [[1, 2]]")
    if len(given) == count:
        return list(given)
    if is_flat and fits_each:
        return [given] * count
    raise InputError(f"{option} is given {len(given)} times for {count} systems; give it once, or once for each")


def read_links(given: Any, system: MixedSystem) -> list[Fraction] | None:
    """The chance that each component's link works."""
    return None if given is None else spread(given, _links, system, "--links")


def read_table(given: Any, resolve: Resolver, systems: Sequence[MixedSystem], warnings: list[str]) -> ComponentData:
    """A table of components, which may cover several systems. A row that matches none may be a slip of the pen."""
    from ..formats.components import read_components

    data = read_components(given if hasattr(given, "keys") else resolve.source(given), resolve.options.limits)
    known = {str(name) for system in systems for name in component_names(system)}
    listed = list(dict.fromkeys([*data.models, *data.links, *data.types]))
    if unknown := [name for name in listed if name not in known]:
        if len(unknown) == len(listed):
            first = component_names(systems[0])
            raise InputError(f"the table lists {listing(unknown)}, but the components are {listing(first)}")
        alike = {re.sub(r"[\W_]", "", name).casefold(): name for name in known.difference(listed)}
        for name in unknown:
            if meant := alike.get(re.sub(r"[\W_]", "", name).casefold()):
                raise InputError(f"the table lists {name!r}, but the component is spelt {meant!r}; make them agree")
        hint = suggestion(unknown[0], known.difference(listed))
        warnings.append(f"rows of the table were not used, since they name no component: {listing(unknown)}{hint}")
    return data


def assume(
    resolve: Resolver, systems: Sequence[MixedSystem], given: Mapping[str, Any], warnings: list[str]
) -> list[Assumptions]:
    """The `components` table comes first, then `dist`, `rates` or `probabilities`, then the file's own values."""
    table = ComponentData()
    if given.get("components") is not None:
        table = read_table(given["components"], resolve, systems, warnings)
        if not table.models and not table.links:
            raise InputError(
                "the table of components gives no rate, distribution, probability or link; add such a column"
            )
    chosen = [key for key in _READERS if given.get(key) is not None]
    if len(chosen) > 1:
        raise InputError(f"--{chosen[0]} and --{chosen[1]} both say how components fail; give one")
    models: Sequence[Sequence[Model] | None] = [None] * len(systems)
    for key in chosen:
        values = zip(per_system(given[key], systems, f"--{key}"), systems, strict=True)
        models = [spread(value, _READERS[key], system, f"--{key}") for value, system in values]
        for value, system, each in zip(per_system(given[key], systems, ""), systems, models, strict=True):
            by_position = (
                not hasattr(value, "keys") and not re.match(r"\W*[^(]*=", str(value)) and len(set(each or ())) > 1
            )
            if by_position and not re.fullmatch(r"x?\d+", str(component_names(system)[0])):
                order = listing(component_names(system))
                warnings.append(f"--{key} went to {order}, in that order; write name=value to choose")
    links = map(read_links, per_system(given.get("links"), systems, "--links"), systems)
    assumed = [_merge(*parts, table, warnings) for parts in zip(systems, models, links, strict=True)]
    _one_unit({entry.time_unit: system.name for system, entry in zip(systems, assumed, strict=True)})
    if len({entry.are_default for entry in assumed}) > 1:
        bare = next(system for system, entry in zip(systems, assumed, strict=True) if entry.are_default)
        raise InputError(
            f"{bare.name} has no failure data, unlike another system; give --rates, --dist or --components"
        )
    return assumed


def _merge(
    system: MixedSystem,
    given: Sequence[Model] | None,
    links: Sequence[Fraction] | None,
    table: ComponentData,
    warnings: list[str],
) -> Assumptions:
    components = component_names(system)
    names = [*map(str, components)]
    own = system.data if isinstance(system, System) else ComponentData()
    known = own.models | (dict(zip(names, given, strict=True)) if given else {}) | table.models
    if listed := {name: Fraction(link) for name, link in (own.links | table.links).items() if name in names}:
        links = [listed.get(name, link) for name, link in zip(names, links or [Fraction(1)] * system.n, strict=True)]
    if not known:
        if not isinstance(components[0], int) and not re.fullmatch(r"x\d+", names[0]):
            warnings.append(f"{system.name} has no failure data, so every rate is 1; see --components and --rates")
        return Assumptions(components, [UNIT] * system.n, links, are_default=True)
    usable = {name: known[name] for name in names if name in known and not isinstance(known[name], Unsupported)}
    if len(usable) < system.n:
        irrelevant = set(map(str, system.irrelevant)) if isinstance(system, System) else set()
        if lacking := [name for name in names if name not in usable and name not in irrelevant]:
            first = known.get(lacking[0])
            why = f" ({first.reason.rstrip('.')})" if isinstance(first, Unsupported) else ""
            raise InputError(
                f"{system.name} has no usable failure data for {listing(lacking)}{why}; "
                "give it with --components, --rates or --dist"
            )
    filler = next(iter(usable.values()))  # what an irrelevant component does makes no difference
    from_file = [] if given else [name for name in usable if name not in table.models]
    if table.models and from_file:
        warnings.append(f"the table has no value for {listing(from_file)}, so {system.name}'s own is used")
    units = {own.time_units.get(name): name for name in from_file} | {
        table.time_units.get(name): name for name in usable
    }
    return Assumptions(components, [usable.get(name, filler) for name in names], links, False, _one_unit(units))


def _one_unit(examples: Mapping[str | None, str]) -> str | None:
    """The unit of time that is stated, given something that is in each."""
    stated = {unit: name for unit, name in examples.items() if unit}
    if len(stated) > 1:
        found = " and ".join(f"{name} is in {unit}" for unit, name in stated.items())
        raise InputError(f"the failure data mix units of time: {found}; convert them to one")
    return next(iter(stated), None)


def unused_data(systems: Sequence[MixedSystem]) -> list[str]:
    """The systems' own warnings, and one more where a question about structure alone ignores unlike failure data."""
    with_data = [system for system in systems if isinstance(system, System) and system.data.models]
    warnings = [warning for system in systems for warning in system.warnings]
    if len({model for system in with_data for model in system.data.models.values()}) > 1:
        warnings.append(
            f"this takes all components to be alike, and ignores the failure data in "
            f"{listing(system.name for system in with_data)}; `sigdb best` and `sigdb life` use it"
        )
    return warnings
