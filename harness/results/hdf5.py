"""Reads HDF5 groups through h5py's low level. A case has over a hundred tiny items, and the
high level spends most of its time on wrapping each."""

from typing import Any

import numpy as np
from h5py import h5a, h5d, h5g, h5o, h5s, h5t


def names(group: Any) -> list[str]:
    """In order."""
    found: list[bytes] = []
    group.links.iterate(found.append)
    return [name.decode() for name in found]


def members(group: Any) -> dict[str, Any]:
    return {name: h5o.open(group, name.encode()) for name in names(group)}


def array(dataset: Any) -> Any:
    """Of numbers; None if the dataset is empty."""
    shape = dataset.shape
    if shape is None:
        return None
    is_whole = dataset.get_type().get_class() != h5t.FLOAT
    values = np.empty(shape, dataset.dtype if is_whole else float)
    dataset.read(h5s.ALL, h5s.ALL, values, None if is_whole else h5t.NATIVE_DOUBLE)
    return values


def arrays(group: Any) -> dict[str, Any]:
    return {n: array(item) for n, item in members(group).items() if isinstance(item, h5d.DatasetID)}


def attribute(item: Any, name: bytes) -> Any:
    """A number or a list of them; None if there is no such attribute."""
    if not h5a.exists(item, name):
        return None
    stored = h5a.open(item, name)
    values = np.empty(stored.shape)
    stored.read(values, h5t.NATIVE_DOUBLE)
    return values.tolist()


def numbers(item: Any) -> dict[str, Any]:
    """Of an item whose attributes are all numbers."""
    found: list[bytes] = []
    h5a.iterate(item, found.append)
    return {name.decode(): attribute(item, name) for name in found}


def subgroup(group: Any, name: bytes) -> Any:
    return h5g.open(group, name)
