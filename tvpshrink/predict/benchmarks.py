"""The simple rivals of `lpds.benchmarks`. Each is made from the model that it is set against."""

from tvpshrink.config import Config, load_config
from tvpshrink.models import Model, build_model
from tvpshrink.predict.least_squares import LeastSquares
from tvpshrink.predict.origins import steps_ahead

# The keys of `model` that say which responses are explained, and not how.
_KEPT_BY_LOCAL_LEVEL = {"horizon", "frozen", "frozen_run", "leave_out"}


def build_benchmark(name: str, model: Model) -> Model | LeastSquares:
    """A model that is sampled like any variant, or a rule with a closed form."""
    match name:
        case "no_drift":
            return build_model(load_config(model.config, {"prior.theta": 0}), model.table)
        case "local_level":
            return build_model(_local_level(model), model.table)
        case "random_walk":
            return LeastSquares(name, model, 1, is_random_walk=True)
        case "mean":
            return LeastSquares(name, model, 0)
    return LeastSquares(name, model, int(name.removeprefix("ar")))


def _local_level(model: Model) -> Config:
    """Each response as a random walk plus noise with stochastic volatility, under the defaults."""
    settings = model.config.dump()
    responses = [
        each.term.model_copy(update={"name": each.name}) for each in model.layout.responses
    ]
    return load_config(
        {
            "data": settings["data"],
            "model": {
                **{
                    key: each
                    for key, each in settings["model"].items()
                    if key in _KEPT_BY_LOCAL_LEVEL
                },
                "type": "multivariate",
                "response": [term.model_dump(mode="json") for term in responses],
                "predictors": [],
                "errors": "sv",
            },
            "mcmc": settings["mcmc"],
            "lpds": {**settings["lpds"], "steps_ahead": steps_ahead(model)},
        }
    )
