"""The results that one job hands to the next, as a pickle followed by its large arrays.

The arrays are mapped into memory and not read, so a job pays only for those that it uses. For all Japan at 250 m
they come to gigabytes, of which each writer needs a part.
"""

import mmap
import pickle
from pathlib import Path
from typing import TypeVar

from yoshin.writers.atomic import whole_file

Result = TypeVar("Result")
_LARGE_BYTES = 2**20
_ALIGNMENT = 64


def save(path: str | Path, result: object) -> None:
    large: list[memoryview] = []

    def stays_in_pickle(buffer: pickle.PickleBuffer) -> bool:
        if buffer.raw().nbytes < _LARGE_BYTES:
            return True
        large.append(buffer.raw())
        return False

    pickled = pickle.dumps(result, protocol=5, buffer_callback=stays_in_pickle)
    with whole_file(path) as temporary, temporary.open("wb") as file:
        pickle.dump((pickled, [array.nbytes for array in large]), file, protocol=5)
        for array in large:
            file.write(bytes(-file.tell() % _ALIGNMENT))
            file.write(array)


def load(path: str | Path, kind: type[Result]) -> Result:
    """An earlier stage's result. A change to one of its arrays does not reach the file."""
    with Path(path).open("rb") as file:
        pickled, sizes = pickle.load(file)
        end, mapped = file.tell(), memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY))
    large = []
    for size in sizes:
        start = end + -end % _ALIGNMENT
        end = start + size
        large.append(mapped[start:end])
    result = pickle.loads(pickled, buffers=large)
    if not isinstance(result, kind):
        raise TypeError(f"{path} holds no {kind.__name__}")
    return result
