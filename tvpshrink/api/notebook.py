"""What the objects that the functions return look like in a notebook."""

from functools import partial

from tvpshrink.analysis.forecast import Forecast
from tvpshrink.analysis.study import summarize_truth
from tvpshrink.analysis.tables import Summary
from tvpshrink.api.summarize import summarize
from tvpshrink.keywords import with_keywords
from tvpshrink.report.notebook import gallery_html, summary_html
from tvpshrink.store import Result
from tvpshrink.store.simulation import SimulatedData


def html(thing: object) -> str | None:
    """A piece of HTML, or None for Jupyter to show the plain text."""
    in_python = partial(with_keywords, function=summarize)
    match thing:
        case Summary():
            return summary_html(thing, in_python)
        case Result():
            return summary_html(summarize(thing), in_python) if thing.file else None
        case Forecast():
            return summary_html(
                thing.summary(), lambda text: text.replace("--levels", "in_levels()")
            )
        case SimulatedData():
            return summary_html(summarize_truth(thing.truth), in_python)
    # Only a gallery is left, so Matplotlib is loaded already.
    from tvpshrink.api.plot import plot
    from tvpshrink.report.figures.gallery import Gallery

    assert isinstance(thing, Gallery)
    in_python = partial(with_keywords, function=plot)
    notes, warnings = ([*map(in_python, each)] for each in (thing.notes, thing.warnings))
    return gallery_html(thing.pictures(), notes, warnings, thing.files)
