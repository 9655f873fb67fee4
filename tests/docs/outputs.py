"""Compare the excerpt of an output that a page shows with what the command printed.

Words must be the same. A number that comes from draws may differ by a few Monte Carlo errors,
since a seed repeats only on one build and CPU, and any other by its last digit.
"""

import re
from dataclasses import dataclass

RULE = re.compile(r"-+(  -+)+")
NUMBER = re.compile(r"[(\[]?(-?\d[\d,]*(?:\.(\d+))?(?:e-?\d+)?)%?[)\].,:;]*")
# These describe the run or the machine, and not the posterior.
OF_THE_RUN = re.compile(r"ESS|IF\b|R-hat|MC error|\bdraws?\b|\bchains?\b|CPU")
VERDICTS = {"time-varying": "varying", "constant": "constant", "zero": "zero"}
PROBABILITY = re.compile(r"varying|constant|zero|probability|p|P\(.*\)")
# Each statistic's standard error from one independent draw, in posterior sds. A probability's is
# at most 1/2, and the 2.5% quantile of a normal has 2.7, which heavy tails raise.
CENTRE, TAIL = 1.25, 4.0
ERRORS = 4


@dataclass
class Output:
    """The `prose` as lines of words, and the `rows` of the tables as cells by header."""

    prose: list[list[str]]
    rows: list[dict[str, str]]


def parse(text):
    lines, output, columns, group = [*text.splitlines(), ""], Output([], []), {}, ""
    for line, following in zip(lines, [*lines[1:], ""], strict=True):
        if RULE.fullmatch(following):
            spans = [slice(*match.span()) for match in re.finditer("-+", following)]
            columns, group = {line[span].strip(): span for span in spans}, ""
        elif RULE.fullmatch(line) or line.strip() == "...":
            continue
        elif cells := _cells(line, columns):
            output.rows.append({"group": group, **cells})
        elif columns and line.endswith(":"):
            group = line
        else:
            columns = {}
            output.prose += [line.split()] if line.strip() else []
    return output


def _cells(line, columns):
    """Those of a line that keeps to the columns of the table above it."""
    cells = {header: line[span].strip() for header, span in columns.items()}
    fits = all(not line[span.stop : span.stop + 2].strip() for span in columns.values())
    return cells if fits and sum(map(bool, cells.values())) > 1 else None


def mismatches(shown, printed, ess=None):
    """The lines and rows of `shown` that `printed` lacks. `ess` is that of any draws."""
    shown, printed = parse(shown), parse(printed)
    error = 0 if ess is None else ERRORS / ess**0.5
    words = [word for line in printed.prose for word in line]
    lines = [" ".join(line) for line in shown.prose if not _has_line(words, line, error)]
    rows = [row for row in shown.rows if not any(_agree(row, r, error) for r in printed.rows)]
    return [*lines, *("  ".join(row.values()).strip() for row in rows)]


def _has_line(words, line, error):
    """Lines may be wrapped elsewhere, so the words of one are sought among all."""
    is_free = OF_THE_RUN.search(" ".join(line))
    return any(
        all(
            _near(ours, theirs, float("inf") if is_free else error * max(abs(_value(ours)), 0.5))
            for ours, theirs in zip(line, words[start : start + len(line)], strict=True)
        )
        for start in range(len(words) - len(line) + 1)
    )


def _agree(row, other, error):
    if not set(row) <= set(other):
        return False
    for header, cell in row.items():
        if header == "verdict" and {cell, other[header]} <= set(VERDICTS) and "zero" in row:
            # Of two verdicts that are about as likely, either may come out.
            ours, theirs = (_value(row[VERDICTS[each[header]]]) for each in (row, other))
            if abs(ours - theirs) > error:
                return False
        elif not _near(cell, other[header], _tolerance(header, row, error)):
            return False
    return True


def _tolerance(header, row, error):
    if OF_THE_RUN.search(header):
        return float("inf")
    if PROBABILITY.fullmatch(header):
        return error / 2
    if "sd" not in row:
        return error * max(abs(_value(row[header])), 1)
    is_central = header in ("mean", "median", "at end", "25%", "50%", "75%")
    return error * _value(row["sd"]) * (CENTRE if is_central else TAIL)


def _near(ours, theirs, tolerance):
    """Years and counts, which have no decimals, must be the same unless they are of the run."""
    match = NUMBER.fullmatch(ours)
    if not match or not NUMBER.fullmatch(theirs):
        return ours == theirs
    if match[2] is None and _value(ours) and tolerance < float("inf"):
        return ours == theirs
    last_digit = 10.0 ** -len(match[2] or "0000")
    return abs(_value(ours) - _value(theirs)) <= tolerance + 1.01 * last_digit


def _value(word):
    match = NUMBER.fullmatch(word)
    return float(match[1].replace(",", "")) if match else 0.0
