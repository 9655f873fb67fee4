"""`tvpshrink check`."""

import tvpshrink
from tvpshrink.cli.options import ConfigArgument, Format, FormatOption, JobsOption, SetOption


def check(
    config: ConfigArgument,
    overrides: SetOption = None,
    jobs: JobsOption = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """Validate a config and its data, and estimate time and disk."""
    from tvpshrink.report import show

    show(tvpshrink.check(config, overrides=overrides, jobs=jobs), format)
