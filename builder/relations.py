"""All pairs of laws at once: the bulk forms of `systems.orders` and `systems.iid_orders`, in exact integers.

A relation is a square Boolean matrix whose entry [i, j] says that law j strictly dominates law i.
"""

from collections.abc import Callable, Sequence
from itertools import combinations, product
from math import comb

import numpy as np
from numpy.typing import NDArray

from ..systems import signatures
from ..systems.iid_orders import iid_verdict
from ..systems.orders import RELATIONS, compared_vector
from ..systems.polynomials import reliability_polynomial
from ..systems.posets import Relation
from ..systems.signatures import Counts

Integers = NDArray[np.int64]


def signature_relations(counts: Sequence[Counts]) -> dict[str, Relation]:
    """The four signature orders among distinct path counts of one basis."""
    scaled = [signatures.scaled_signature(vector, len(vector) - 1) for vector in counts]
    return {relation: _signature_relation(scaled, relation) for relation in RELATIONS}


def _signature_relation(scaled: Sequence[Counts], relation: str) -> Relation:
    columns = np.array([compared_vector(vector, relation) for vector in scaled], np.int64).T
    holds = ~np.eye(len(scaled), dtype=bool)
    if relation == "st":
        for column in columns:
            holds &= column[:, None] <= column
    else:
        for earlier, later in combinations(columns, 2):
            holds &= np.outer(earlier, later) >= np.outer(later, earlier)
    return holds


def iid_relations(counts: Sequence[Counts]) -> dict[str, Relation]:
    """The four IID orders among distinct path counts of one basis.

    A row of coefficients `c` stands for `Σ c[j] p^j (1-p)^(d-j)`. These are Bernstein coefficients but for positive
    factors, and a product of polynomials is their convolution.
    """
    working = np.array(counts, np.int64)
    failing = np.array(signatures.binomials(working.shape[1] - 1)) - working
    polynomials = [reliability_polynomial(signatures.minimal_signature(vector)) for vector in counts]

    def decide(relation: str, candidates: Relation, margins: Callable[[Integers, Integers], Integers]) -> Relation:
        worse, better = np.nonzero(candidates)
        holds, undecided = _nonnegative(margins(worse, better))
        for pair in undecided:
            holds[pair] = iid_verdict(polynomials[worse[pair]], polynomials[better[pair]], relation) == "worse"
        result = np.zeros_like(candidates)
        result[worse, better] = holds
        return result

    def falling_ratio(values: Integers) -> Callable[[Integers, Integers], Integers]:
        slopes = _derivative(values)

        def margins(first: Integers, second: Integers) -> Integers:
            return _product(slopes, first, values, second) - _product(slopes, second, values, first)

        return margins

    # lr implies hr and rhr, and each of those implies st, so each order is tried only on what the weaker ones leave.
    st = decide("st", ~np.eye(len(counts), dtype=bool), lambda first, second: working[second] - working[first])
    hr = decide("hr", st, falling_ratio(working))
    rhr = decide("rhr", st, falling_ratio(failing))
    return {"st": st, "hr": hr, "rhr": rhr, "lr": decide("lr", hr & rhr, falling_ratio(_derivative(working)))}


def _derivative(rows: Integers) -> Integers:
    steps = np.arange(1, rows.shape[1])
    return rows[:, 1:] * steps - rows[:, :-1] * steps[::-1]


def _product(first: Integers, first_rows: Integers, second: Integers, second_rows: Integers) -> Integers:
    """The products of chosen rows. Working by coefficient keeps each operation on one long, contiguous array."""
    left, right = first.T.take(first_rows, axis=1), second.T.take(second_rows, axis=1)
    result = np.zeros((len(left) + len(right) - 1, len(first_rows)), np.int64)
    for (i, a), (j, b) in product(enumerate(left), enumerate(right)):
        result[i + j] += a * b
    return result.T


def _nonnegative(rows: Integers) -> tuple[NDArray[np.bool_], Integers]:
    """Which polynomials are nowhere negative on (0, 1), and the positions of those that this could not settle.

    No negative coefficient proves it, and a negative first or last one refutes it. Otherwise the interval is halved,
    for as long as 64 bits are sure to hold the coefficients.
    """
    holds = np.ones(len(rows), bool)
    owners = np.arange(len(rows))
    size = rows.shape[1]
    shift = np.array([[comb(j, k) for k in range(size)] for j in range(size)], np.int64)
    while True:
        open_rows = (rows < 0).any(axis=1)
        rows, owners = rows[open_rows], owners[open_rows]
        for ends in (rows, rows[:, ::-1]) if len(rows) else ():
            holds[owners[ends[np.arange(len(ends)), (ends != 0).argmax(axis=1)] < 0]] = False
        rows, owners = rows[holds[owners]], owners[holds[owners]]
        if not len(rows) or int(np.abs(rows).max()) << size >= 1 << 63:
            return holds, np.unique(owners)
        rows, owners = np.concatenate([rows @ shift, rows[:, ::-1] @ shift]), np.tile(owners, 2)
