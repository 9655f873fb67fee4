"""Choose the draws that keep their paths."""


def nested_thinning(draws: int, most: int) -> list[int]:
    """The numbers, from 0, of up to `most` draws spread over a chain.

    Of these draws, a longer chain chooses none that is not chosen here. So an extended run has
    the paths of one that was as long from the start. The stride is a power of two for that
    reason, and the places left go to its first midpoints.
    """
    stride = 1
    while draws // stride > most:
        stride *= 2
    even = range(stride - 1, draws, stride)
    midpoints = range(stride // 2 - 1, draws, stride) if stride > 1 else range(0)
    return sorted([*even, *midpoints[: most - len(even)]])
