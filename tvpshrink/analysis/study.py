"""The tables of simulations: the truth, and how near a study's estimates and verdicts came."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from tvpshrink.analysis.tables import (
    Column,
    ResultTable,
    Summary,
    compact,
    records,
    records_of_rows,
)
from tvpshrink.arrays import Floats
from tvpshrink.config.variants import variant_configs
from tvpshrink.models import Truth
from tvpshrink.stats.verdict import VERDICTS
from tvpshrink.store.study import PARAMETERS, StudyResult, VariantOutcomes
from tvpshrink.wording import counted, span

# Averaging over data sets forgives short chains: this ESS adds 1% of avVAR to avBIAS2.
_LEAST_ESS, _MOST_RHAT = 100, 1.05
_MOST_SHOWN = 40
_MEASURES = {"av_mse": "avMSE", "av_var": "avVAR", "av_bias2": "avBIAS2"}
_CALLS = {f"called_{verdict.replace('-', '_')}": verdict for verdict in VERDICTS}


def summarize_study(results: Sequence[StudyResult]) -> Summary:
    """The accuracy of every variant of one or more studies."""
    variants = {
        f"{result.path}: {name}" if len(results) > 1 else name: outcomes
        for result in results
        for name, outcomes in result.variants.items()
    }
    finished = {name: outcomes for name, outcomes in variants.items() if len(outcomes.mean)}
    unfinished = [f"{result.path}: {result.progress}" for result in results if result.progress]
    return Summary(
        title="Monte Carlo study",
        tables=[_accuracy(finished), _verdicts(finished), _reliability(finished)],
        facts={"replications": {name: len(outcomes.mean) for name, outcomes in variants.items()}},
        notes=[*map(_describe, results), *_free_start_notes(results)],
        warnings=[*unfinished, *_unconverged(finished)],
    )


def summarize_truth(truth: Truth) -> Summary:
    """The true coefficients of one data set."""
    columns = {"coefficient": truth.coefficient_names, "beta": truth.beta, "theta": truth.theta}
    verdicts = np.array(VERDICTS)[_true_verdicts(truth.beta, truth.theta)]
    data = records({**columns, "verdict": verdicts})
    return Summary(
        title=f"Simulated {counted(len(truth.dates), 'period')}, {span(truth.dates)}",
        tables=[ResultTable("truth", "True values", data, detail=len(data) > _MOST_SHOWN)],
        facts={"responses": truth.responses, **truth.errors},
    )


def _describe(result: StudyResult) -> str:
    config, fits = result.config, min(len(each.mean) for each in result.variants.values())
    return (
        f"{result.path}: {counted(fits, 'data set')} of {config.simulate.rows:,} periods from a "
        f"{config.model.type} model with {config.model.errors} errors."
    )


def _free_start_notes(results: Sequence[StudyResult]) -> list[str]:
    configs = (each for result in results for each in variant_configs(result.config).values())
    if not any(config.prior.p0 == "free" for config in configs):
        return []
    return ["Under a free start beta can lie far from its path, so its errors are not the path's."]


def _mean_and_error(values: Floats) -> tuple[float, float]:
    """The mean over replications and its standard error."""
    error = values.std(ddof=1) / np.sqrt(len(values)) if len(values) > 1 else np.nan
    return float(values.mean()), float(error)


def _table(
    name: str, title: str, rows: list[list[object]], columns: dict[str, Column], note: str
) -> ResultTable:
    """A table whose rows start with the variant, and then hold `columns`."""
    data = records_of_rows(["variant", *columns], rows)
    keys = sum(key in ("parameter", "coefficient", "verdict") for key in columns)
    return ResultTable(name, title, data, [note], columns, keys, group="variant")


def _accuracy(variants: Mapping[str, VariantOutcomes]) -> ResultTable:
    rows: list[list[object]] = []
    for variant, outcomes in variants.items():
        bias2 = (outcomes.mean - outcomes.true) ** 2
        measures = (outcomes.variance + bias2, outcomes.variance, bias2)
        for k, parameter in enumerate(PARAMETERS):
            for j, name in enumerate(outcomes.coefficients):
                figures = [part for each in measures for part in _mean_and_error(each[:, j, k])]
                rows.append([variant, parameter, name, outcomes.true[j, k], *figures])
    columns = {name: Column(name) for name in ("parameter", "coefficient")}
    columns["true"] = Column("true", ".3g")
    for name, header in _MEASURES.items():
        columns |= {name: Column(header, compact), f"{name}_se": Column("se", compact)}
    note = (
        "avVAR is the posterior variance and avBIAS2 the squared error of the posterior mean, "
        "averaged over the data sets; avMSE is their sum. se is the standard error of the average."
    )
    return _table("accuracy", "Accuracy of the estimates", rows, columns, note)


def _true_verdicts(beta: Floats, drift: Floats) -> np.typing.NDArray[np.intp]:
    return np.select([drift > 0, beta != 0], [0, 1], 2)


def _verdicts(variants: Mapping[str, VariantOutcomes]) -> ResultTable:
    rows: list[list[object]] = []
    for variant, outcomes in variants.items():
        calls = outcomes.probability.argmax(axis=-1)
        for j, true in enumerate(_true_verdicts(*outcomes.true.T)):
            right = _mean_and_error(calls[:, j] == true)
            shares = np.bincount(calls[:, j], minlength=len(VERDICTS)) / len(calls)
            rows.append([variant, outcomes.coefficients[j], VERDICTS[true], *right, *shares])
    columns = {
        "coefficient": Column("coefficient"),
        "truth": Column("truth"),
        "right": Column("right", ".2f"),
        "right_se": Column("se", ".2f"),
        **{name: Column(verdict, ".2f") for name, verdict in _CALLS.items()},
    }
    note = "The last three columns are the shares of the data sets that gave each verdict."
    return _table("verdicts", "Verdicts on each coefficient", rows, columns, note)


def _reliability(variants: Mapping[str, VariantOutcomes]) -> ResultTable:
    rows: list[list[object]] = []
    for variant, outcomes in variants.items():
        calls, stated = outcomes.probability.argmax(axis=-1), outcomes.probability.max(axis=-1)
        is_right = calls == _true_verdicts(*outcomes.true.T)
        for index, verdict in enumerate(VERDICTS):
            given = calls == index
            means = [v[given].mean() if given.any() else np.nan for v in (is_right, stated)]
            rows.append([variant, verdict, int(given.sum()), *means])
    columns = {
        "verdict": Column("verdict"),
        "given": Column("times given"),
        "right": Column("right", ".2f"),
        "probability": Column("stated probability", ".2f"),
    }
    note = "The stated probability is the verdict's posterior probability, on average."
    return _table("reliability", "How often each verdict is right", rows, columns, note)


def _unconverged(variants: Mapping[str, VariantOutcomes]) -> Iterator[str]:
    for variant, outcomes in variants.items():
        poor = ((outcomes.ess < _LEAST_ESS) | (outcomes.rhat >= _MOST_RHAT)).any(axis=(1, 2))
        if poor.any():
            yield (
                f"{variant}: {poor.sum():,} of {poor.size:,} fits have an ESS below {_LEAST_ESS} "
                f"or an R-hat of {_MOST_RHAT} or more, which adds noise to the figures. Raise "
                "mcmc.draws."
            )
