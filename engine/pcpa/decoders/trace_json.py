"""A trace as plain JSON data, so that a lesson can store it. Reading it back runs no code."""

import base64
import math
import zlib
from collections.abc import Mapping
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from pcpa.arrays import check_float, check_int
from pcpa.code import ReedMuller
from pcpa.decoders import rules
from pcpa.decoders.overrides import STAGES
from pcpa.decoders.trace import Iteration, Layer, Stop, Trace
from pcpa.limits import MAX_ITERATIONS, MAX_LLR, MAX_TRACE_VOTES
from pcpa.subspaces import geometry
from pcpa.subspaces.collection import Collection

_STORED_KINDS = ("pcpa", "soft")  # RPA's trace works its lower levels out on demand.
_SCALARS = ("rule", "weight", "clip", "kind", "stop", "fhts", "word_length", "unit")
_BY_POSITION = ("llr_in", "total", "scaled", "updated", "llr_out")
_BY_SUBSPACE = (
    "chosen", "projected", "spectrum", "peak", "decoded", "verdicts", "weights", "unweighted_votes",
)  # fmt: skip
_LONGEST_NAME = 200


def to_data(trace: Trace) -> dict[str, Any]:
    """Each array becomes text: its values as little-endian float64, deflated, in Base64."""
    if trace.kind not in _STORED_KINDS:
        raise ValueError("only a trace of PCPA or soft PCPA can be stored")
    code = trace.collection.code
    return {name: getattr(trace, name) for name in _SCALARS} | {
        "code": [code.r, code.m],
        "bases": trace.collection.array.tolist(),
        "overridden": dict(trace.overridden),
        "llr": _pack(trace.llr),
        "iterations": [_iteration_data(iteration) for iteration in trace.iterations],
    }


def from_data(data: Any) -> Trace:
    """Undo `to_data`, or raise a `ValueError` that says what is wrong with the data."""
    try:
        return _trace(data)
    except KeyError as error:
        raise ValueError(f"the stored trace lacks {error}") from None
    except (TypeError, AttributeError, OverflowError):
        raise ValueError("the stored trace has a value of the wrong type") from None
    except ValueError as error:
        raise ValueError(f"in the stored trace, {error}") from None


def _iteration_data(iteration: Iteration) -> dict[str, Any]:
    layers = [
        {"end": layer.subspaces.stop} | {name: _pack(getattr(layer, name)) for name in _BY_POSITION}
        for layer in iteration.layers
    ]
    arrays = {name: _pack(getattr(iteration, name)) for name in _BY_SUBSPACE}
    return {"lifted": iteration.lifted, "layers": layers, **arrays}


def _trace(data: Mapping[str, Any]) -> Trace:
    code = ReedMuller(*data["code"])
    count = check_int(len(data["iterations"]), "the number of iterations", 1, MAX_ITERATIONS)
    check_int(count * len(data["bases"]) * code.n, "the number of votes", 1, MAX_TRACE_VOTES)
    collection, overridden = Collection.from_bases(code, data["bases"]), data["overridden"]
    for stage, name in overridden.items():
        _one_of(stage, "a stage", tuple(STAGES))
        if not isinstance(name, str) or not name.isprintable() or len(name) > _LONGEST_NAME:
            raise ValueError(f"the method for {stage} must have a short name")
    clip, length = data["clip"], data["word_length"]
    return Trace(
        collection,
        _one_of(data["rule"], "rule", get_args(rules.Rule)),
        check_float(data["weight"], "weight", 1e-12, 1e6),
        geometry.cosets(collection.array, code.m),
        _unpack(data, "llr", (code.n,)),
        tuple(_iteration(each, collection) for each in data["iterations"]),
        None if clip is None else check_float(clip, "clip", 1e-12, MAX_LLR),
        _one_of(data["kind"], "kind", _STORED_KINDS),
        _one_of(data["stop"], "stop", get_args(Stop)),
        dict(overridden),
        check_int(data["fhts"], "fhts", 0, 2 * MAX_TRACE_VOTES),
        None if length is None else check_int(length, "word_length", 2, 8),
        check_float(data["unit"], "unit", 1e-12, MAX_LLR),
    )


def _iteration(data: Mapping[str, Any], collection: Collection) -> Iteration:
    size, n = len(collection), collection.code.n
    cosets, start, layers = n >> collection.code.r - 1, 0, []
    check_int(len(data["layers"]), "the number of layers", 1, size)
    for layer in data["layers"]:
        end = check_int(layer["end"], "the end of a layer", start + 1, size)
        layers.append(Layer(range(start, end), *(_unpack(layer, k, (n,)) for k in _BY_POSITION)))
        start = end
    return Iteration(
        tuple(layers),
        bool(_one_of(data["lifted"], "lifted", (False, True))),
        _whole(data, "chosen", (size,), 2).astype(np.bool_),
        _unpack(data, "projected", (size, cosets)),
        _unpack(data, "spectrum", (size, cosets)),
        _whole(data, "peak", (size,), cosets),
        _whole(data, "decoded", (size, cosets), 2).astype(np.uint8),
        _unpack(data, "verdicts", (size, cosets)),
        _unpack(data, "weights", (size,)),
        _unpack(data, "unweighted_votes", (size, n)),
    )


def _one_of(value: Any, name: str, allowed: tuple[Any, ...]) -> Any:
    if value not in allowed:
        raise ValueError(f"{name} must be {' or '.join(map(str, allowed))}, not {value!r:.40}")
    return value


def _pack(array: NDArray[Any]) -> str:
    return base64.b64encode(zlib.compress(array.astype("<f8").tobytes())).decode()


def _unpack(data: Mapping[str, Any], name: str, shape: tuple[int, ...]) -> NDArray[np.float64]:
    length, inflater = 8 * math.prod(shape), zlib.decompressobj()
    try:
        raw = inflater.decompress(base64.b64decode(data[name], validate=True), length + 1)
    except (zlib.error, ValueError):
        raw = b""
    if len(raw) != length or not inflater.eof:
        raise ValueError(f"{name} is damaged, or is not of shape {shape}")
    array = np.frombuffer(raw, "<f8").astype(np.float64).reshape(shape)
    may_be_infinite = name in ("llr", "verdicts", "total", "updated")
    if (np.isnan(array) if may_be_infinite else ~np.isfinite(array)).any():
        raise ValueError(f"{name} holds a value that is no finite number")
    return array


def _whole(
    data: Mapping[str, Any], name: str, shape: tuple[int, ...], below: int
) -> NDArray[np.int64]:
    array = _unpack(data, name, shape)
    if not np.isin(array, np.arange(below)).all():
        raise ValueError(f"{name} must hold whole numbers from 0 to {below - 1}")
    return array.astype(np.int64)
