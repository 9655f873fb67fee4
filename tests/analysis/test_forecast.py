import numpy as np

from tvpshrink.analysis.forecast import forecast_fit


def test_a_var_whose_last_row_lacks_one_series_is_forecast_eight_steps(made_up_fit, macro):
    macro.loc[23, "x"] = np.nan
    fit = made_up_fit({"model.type": "var", "model.errors": "constant"}, data=macro)
    assert len(forecast_fit(fit, draws=10).dates) == 8
