from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import NDArray

from tvpshrink.sampler.spec import Prior

_Floats = NDArray[np.float64]

class Sweep:
    steps: list[object]
    parameters: dict[str, _Floats]
    history: dict[str, _Floats]
    tallies: dict[str, _Floats]

    def __init__(
        self,
        y: _Floats,
        x: _Floats,
        columns: list[int],
        roots: int,
        prior: Prior,
        method: str,
        states: str,
        bit_generator: np.random.BitGenerator,
        burnin: int,
    ) -> None: ...
    def observe(self, y: _Floats, x: _Floats | None = ...) -> None: ...
    def paths(self) -> tuple[_Floats, _Floats]: ...
    def scatter(self) -> None: ...
    def refresh(self) -> None: ...
    def open(self, rounds: int) -> None: ...
    def run(
        self,
        draws: int,
        thin: int,
        keeps: bool,
        filtered: bool = ...,
        pauses: Iterable[int] = ...,
        visit: Callable[[], object] | None = ...,
    ) -> dict[str, _Floats]: ...
