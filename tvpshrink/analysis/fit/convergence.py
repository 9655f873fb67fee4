"""Say in plain words whether the draws can be trusted, and what to change if not."""

import math
from dataclasses import dataclass

import numpy as np

from tvpshrink.analysis.draws import Fit
from tvpshrink.analysis.fit.causes import scale_warnings, var_advice
from tvpshrink.analysis.tables import Records
from tvpshrink.components import Category
from tvpshrink.components.volatility import SHOCK_VARIANCE
from tvpshrink.stats import ESS_FLOOR, MIN_DRAWS, RHAT_LIMIT
from tvpshrink.stats.diagnostics import POOR_RHAT
from tvpshrink.wording import listed

# The ESS of a short run is flattering, so ask for more than it suggests.
_MARGIN = 2
# A tiny ESS says too little to extrapolate further than this.
_MOST_GROWTH = 20
# With fewer draws in all, even a good mixer may fall short.
_TELLING_DRAWS = 2000
# With shocks of this variance, the error variance changes 150-fold from one period to the next.
_COLLAPSED = 25


@dataclass(frozen=True)
class Worst:
    """The least ESS and the largest R-hat among some parameters, and whose they are."""

    ess: float = math.nan
    ess_parameter: str = ""
    rhat: float = math.nan
    rhat_parameter: str = ""

    @property
    def converged(self) -> bool:
        """Whether no diagnostic is beyond its limit."""
        return not (self.ess < ESS_FLOOR or self.rhat >= RHAT_LIMIT)


def rhat_text(rhat: float) -> str:
    """Three decimals, which never round an R-hat that passes up to the limit."""
    return f"{min(rhat, RHAT_LIMIT - 0.001) if rhat < RHAT_LIMIT else rhat:.3f}"


def worst_of(parameters: Records, *, name_equation: bool = False) -> Worst:
    """The worst diagnostics in rows of the parameter table. Constants have none."""
    diagnosed = parameters[~np.isnan(parameters["ess"] + parameters["rhat"])]
    if not len(diagnosed):
        return Worst()
    slowest = diagnosed[diagnosed["ess"].argmin()]
    farthest = diagnosed[diagnosed["rhat"].argmax()]
    return Worst(
        float(slowest["ess"]),
        _label(slowest, name_equation),
        float(farthest["rhat"]),
        _label(farthest, name_equation),
    )


def convergence_warnings(parameters: Records, result: Fit) -> list[str]:
    """What is wrong with the draws of a fit, as its parameter table shows, and the remedy."""
    mcmc, finished = result.config.mcmc, result.complete
    if result.draws < MIN_DRAWS:
        remedy = f"Set mcmc.draws to {ESS_FLOOR} or more." if finished else "Let the run go on."
        return [f"There are too few draws to judge convergence or to trust any figure. {remedy}"]
    worst = worst_of(parameters, name_equation=len(set(parameters["equation"])) > 1)
    target = max(ESS_FLOOR, mcmc.target_ess or 0)
    total = np.isfinite(parameters["ess"]).sum()
    faults = []
    if apart := (parameters["rhat"] >= RHAT_LIMIT).sum():
        subject = "chains disagree" if result.chains > 1 else "chain's two halves disagree"
        faults.append(
            f"The {subject}: R-hat is {RHAT_LIMIT} or more for {apart:,} of {total:,} parameters, "
            f"and {worst.rhat:.3f} for {worst.rhat_parameter}."
        )
    if scarce := (parameters["ess"] < target).sum():
        faults.append(
            f"The draws are worth fewer than {target:,} independent ones for {scarce:,} of "
            f"{total:,} parameters, and {math.floor(worst.ess):,} for {worst.ess_parameter}."
        )
    scale = scale_warnings(result, _short_of(parameters, ESS_FLOOR))
    if not faults:
        return scale
    hyper = [p.name for p in result.model.parameters if p.category is Category.HYPERPARAMETERS]
    if worst.converged:
        opening = "mcmc.target_ess is not met."
    elif worst_of(parameters[~np.isin(parameters["parameter"], hyper)]).converged:
        opening = "The coefficients and errors have converged, but the hyperparameters have not."
    else:
        opening = "The run has not converged, so another seed may give other answers."
    if scale:
        return [" ".join([opening, *faults, *scale])]
    remedies = _remedies(parameters, result, target) if finished else ["Let the run go on."]
    return [" ".join([opening, *faults, *remedies])]


def cap_notes(result: Fit) -> list[str]:
    """Name the equations that `mcmc.draws: auto` took as far as its cap."""
    mcmc = result.config.mcmc
    lengths = zip(result.model.responses, result.equation_draws, strict=True)
    names = [name for name, draws in lengths if draws == mcmc.max_draws]
    if mcmc.draws != "auto" or not names:
        return []
    return [
        f"The chains of {listed(names)} stopped at their cap of {mcmc.max_draws:,} draws, so the "
        "ends of the bands may be rough. Raise mcmc.max_draws to go on from there."
    ]


def collapse_warnings(parameters: Records) -> list[str]:
    """Name the equations whose volatility has run away towards zero."""
    shocks = parameters[parameters["parameter"] == SHOCK_VARIANCE.name]
    if not (names := shocks["equation"][~(shocks["mean"] < _COLLAPSED)].tolist()):
        return []
    return [
        f"The volatility of {listed(names)} has collapsed in some periods, so do not use this "
        "fit. That happens where values repeat or are fitted exactly. Set model.frozen: "
        "unobserved with a lower model.frozen_run, or model.errors: constant."
    ]


def _remedies(parameters: Records, result: Fit, target: int) -> list[str]:
    mcmc, worst = result.config.mcmc, worst_of(parameters)
    growth = min(_MARGIN * max(target / worst.ess, 1), _MOST_GROWTH)
    needed = _round_up(max(result.equation_draws) * growth)
    if not mcmc.stops_by_itself:
        length = f"Raise mcmc.draws to about {needed:,}, or set mcmc.target_ess to {target}."
    elif capped := _capped(parameters, result, target):
        where = f" in {', '.join(capped)}" if len(result.equation_draws) > 1 else ""
        length = (
            f"It stopped at its cap of {mcmc.max_draws:,} draws{where}: raise mcmc.max_draws to "
            f"about {needed:,}."
        )
    else:
        length = f"Raise mcmc.target_ess to {max(ESS_FLOOR, 2 * (mcmc.target_ess or target)):,}."
    remedies = [length]
    is_long = result.chains * result.draws >= _TELLING_DRAWS
    if advice := var_advice(result, _short_of(parameters, ESS_FLOOR) if is_long else ()):
        remedies = [*advice, f"To keep this prior instead: {length[0].lower()}{length[1:]}"]
    elif worst.rhat >= POOR_RHAT:
        remedies.append(
            f"Also raise mcmc.burnin to {max(2 * mcmc.burnin, 2000):,}. Chains that stay apart "
            "have found different explanations: drop one of two similar regressors, or set "
            "varying: false on it."
        )
    if mcmc.sampler != "collapsed":
        remedies.append("mcmc.sampler: collapsed usually needs far fewer draws.")
    return remedies


def _short_of(parameters: Records, target: int) -> set[str]:
    """The equations that have an ESS below the target, or too large an R-hat."""
    is_short = (parameters["ess"] < target) | (parameters["rhat"] >= RHAT_LIMIT)
    return set(parameters["equation"][is_short].tolist())


def _capped(parameters: Records, result: Fit, target: int) -> list[str]:
    """The equations that reached `mcmc.max_draws` and fall short."""
    short = _short_of(parameters, target)
    lengths = zip(result.model.responses, result.equation_draws, strict=True)
    return [name for name, n in lengths if n >= result.config.mcmc.max_draws and name in short]


def _round_up(value: float) -> int:
    """The next number with one significant digit."""
    unit: int = 10 ** math.floor(math.log10(value))
    return math.ceil(value / unit) * unit


def _label(row: np.void, name_equation: bool) -> str:
    """A parameter as ArviZ names it, such as beta[x] or sv_phi[equation]."""
    parts = [row["equation"] if name_equation else None, row["coefficient"]]
    inside = ":".join(part for part in parts if isinstance(part, str))
    return f"{row['parameter']}[{inside}]" if inside else str(row["parameter"])
