"""Let an object of any layer show itself in a notebook."""

import importlib


class ShowsItself:
    """Jupyter calls `_repr_html_`. What it gets is made by `api.notebook`.

    This is the one call from an earlier layer to a later one, and it is looked up by name, so that
    nothing of the report is loaded until a notebook asks.
    """

    def _repr_html_(self) -> str | None:
        html: str | None = importlib.import_module("tvpshrink.api.notebook").html(self)
        return html
