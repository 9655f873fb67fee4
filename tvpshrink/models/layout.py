"""Which regressors each equation has: the one mechanism behind all four types of model."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from tvpshrink.config import Config, suggest
from tvpshrink.data import Table
from tvpshrink.models.system import Feedback
from tvpshrink.models.variables import Regressor, Variable, name_variables


@dataclass(frozen=True)
class Regressors:
    """The regressors of one equation, as positions in `Layout.variables`.

    Those in `free` have a coefficient to estimate; those in `fixed` have a known one, other than 0.
    """

    free: list[int]
    fixed: dict[int, float]

    @property
    def used(self) -> list[int]:
        """Every regressor that the equation reads."""
        return [*self.free, *self.fixed]


@dataclass(frozen=True)
class Layout:
    """The shared predictors, the responses, and the `Regressors` of each response's equation."""

    predictors: tuple[Regressor, ...]
    responses: tuple[Variable, ...]
    regressors: tuple[Regressors, ...]

    @cached_property
    def variables(self) -> tuple[Regressor, ...]:
        """The predictors and then the responses: the columns of the design."""
        return (*self.predictors, *self.responses)

    @property
    def response_columns(self) -> set[str]:
        """The columns of the data that the responses are made from."""
        return {response.series.column for response in self.responses}

    def position(self, index: int) -> int:
        """Where the response of equation `index` is among the variables."""
        return len(self.predictors) + index

    def names(self, index: int) -> tuple[str, ...]:
        """The names of the coefficients that equation `index` estimates."""
        return tuple(self.variables[position].name for position in self.regressors[index].free)

    @cached_property
    def coefficient_names(self) -> tuple[str, ...]:
        """The coefficients of all equations in turn; `equation:regressor` if there are several."""
        if len(self.regressors) == 1:
            return self.names(0)
        return tuple(
            f"{response.name}:{name}"
            for index, response in enumerate(self.responses)
            for name in self.names(index)
        )

    def look_up(self, given: Mapping[str, float]) -> list[float | None]:
        """Each coefficient's value in a mapping by its full name, or else by its regressor's."""
        return [given.get(full, given.get(short)) for full, short in self._both_names()]

    def check_coefficients(self, config: Config, key: str, names: Iterable[str]) -> None:
        """Refuse, blaming `key`, a name that `look_up` would never find."""
        known = dict.fromkeys(name for pair in self._both_names() for name in pair)
        for name in names:
            if name not in known:
                raise config.error(
                    key, f"No coefficient is called {name!r}. {suggest(name, known)}"
                )

    def _both_names(self) -> Iterable[tuple[str, str]]:
        short = (name for index in range(len(self.regressors)) for name in self.names(index))
        return zip(self.coefficient_names, short, strict=True)

    @cached_property
    def slices(self) -> tuple[slice, ...]:
        """Each equation's part of `coefficient_names`."""
        slices, start = [], 0
        for regressors in self.regressors:
            slices.append(slice(start, start + len(regressors.free)))
            start += len(regressors.free)
        return tuple(slices)

    @cached_property
    def used(self) -> list[int]:
        """The variables that some equation explains or reads."""
        responses = range(len(self.predictors), len(self.variables))
        return sorted(
            {*responses, *(position for each in self.regressors for position in each.used)}
        )

    @cached_property
    def feedback(self) -> tuple[Feedback, ...]:
        """The predictors that are earlier values of a response."""
        explained = {response.series: index for index, response in enumerate(self.responses)}
        links = []
        for position, predictor in enumerate(self.predictors):
            if isinstance(predictor, Variable) and predictor.series in explained:
                index = explained[predictor.series]
                response = self.responses[index]
                factor = predictor.term.multiply / response.term.multiply
                links.append(Feedback(position, index, response.shift - predictor.shift, factor))
        return tuple(link for link in links if link.lag > 0)


def lay_out(config: Config, table: Table) -> Layout:
    """Give each equation the predictors and, with Cholesky errors, the responses before it."""
    responses, predictors = name_variables(config, table)
    names = [response.name for response in responses]
    restrictions = config.model.restrictions
    for name in restrictions:
        if name not in names:
            raise config.error(
                "model.restrictions", f"No response is called {name!r}. {suggest(name, names)}"
            )
    regressors = []
    for index, name in enumerate(names):
        earlier = responses[:index] if config.model.covariance == "cholesky" else []
        regressors.append(_restricted(config, name, [v.name for v in (*predictors, *earlier)]))
    return Layout(tuple(predictors), tuple(responses), tuple(regressors))


def _restricted(config: Config, response: str, regressors: list[str]) -> Regressors:
    known = config.model.restrictions.get(response, {})
    for name in known:
        if name not in regressors:
            raise config.error(
                "model.restrictions",
                f"The equation of {response!r} has no regressor {name!r}. "
                + suggest(name, regressors),
            )
    free = [position for position, name in enumerate(regressors) if name not in known]
    return Regressors(
        free, {regressors.index(name): value for name, value in known.items() if value}
    )
