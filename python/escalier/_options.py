"""The keywords of a computation."""

import os
from typing import Literal, TypedDict


class Options(TypedDict, total=False):
    """The keywords that every computation takes. None stands for the default.

    algorithm: "f4", or the slow and independent "buchberger".
    strategy: which pairs come first, "normal" or "sugar". By default that depends on the order.
    proof: leave no step to chance.
    max_degree: for homogeneous input, stop a basis at this degree.
    threads: by default, one for each core.
    seed: repeats the random choices of a run.
    timeout: raise `TimeLimitError` after so many seconds.
    max_memory: the bytes that the whole process may hold. By default it may take 4/5 of what is free.
    checkpoint: a folder in which to save the state, and from which the same call resumes.
    checkpoint_every: the seconds between saves, by default 600.
    """

    algorithm: Literal["f4", "buchberger"] | None
    strategy: Literal["normal", "sugar"] | None
    proof: bool | None
    max_degree: int | None
    threads: int | None
    seed: int | None
    timeout: float | None
    max_memory: int | None
    checkpoint: str | os.PathLike[str] | None
    checkpoint_every: float | None
