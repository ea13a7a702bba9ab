"""Which moves are tried. A *scan* picks one piece and tries it against neighbouring partners, one after another.

That keeps branches and memory predictable. A *type of move* is a family of scans: see selection.py.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Ints, Longs
from solver.auto.annealing.moves import Move
from solver.auto.annealing.terms.state import TermState
from solver.auto.annealing.workload import SHORT
from solver.compiling.jit import helper, inlined
from solver.compiling.simd import cell, entry
from solver.terms.table import LEVEL, NEIGHBOURS

# Columns of a table of move types.
PIECE_MIN, PIECE_MAX, PARTNER, TURN_MIDDLE, DISTANCE, AIM, MATCH = range(7)
# PARTNER is the other piece's length, or one of these. As PIECE_MIN, WHOLE_RUN takes up to PIECE_MAX runs.
SAME_LENGTH, ANY_LENGTH, WHOLE_RUN = -1, -2, -3
# Where the piece is picked: a breach is a window or range over its limit, a border is where a run's value changes, and
# strain is what the operators' late starts cost.
ANYWHERE, AT_BREACH, AT_BORDER, AT_GAP, AT_STRAIN = range(5)
# Which partners are tried: all, those that start with the piece's value or at a border, that suit the stations,
# or the end alone.
ALL, ALIKE, BORDERS, FITTING, THE_END = range(5)

LOOKS, STRAIN_LOOKS = 32, 4
NO_MOVE = Move(0, 0, 0, 0, False, False, False)


class Scan(NamedTuple):
    at: int
    length: int
    partner: int
    turn: bool
    turn_middle: bool
    turn_partner: bool
    lowest: int  # the first partner's position
    choices: int
    match: int
    row: int  # of the strip that runs and borders are read from


@inlined
def draw(random: Longs, count: int) -> int:
    """A number below `count`, from a 64-bit linear congruential generator's upper half.

    It is unsigned, since the compiler takes signed numbers never to overflow, and so to keep their sign.
    """
    state = np.uint64(random[0]) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    random[0] = state
    return int(np.int64(state >> np.uint64(32))) * count >> 32


@inlined
def _value(state: TermState, row: int, position: int) -> int:
    """The value, such as the colour, that a row of the strips has at a position. A gap has the next unit's."""
    if state.table.has_gaps and position >= 0:
        position = state.rank[position]
    return cell(state.strips, row, state.margin + position)


@inlined
def _is_border(state: TermState, row: int, position: int) -> bool:
    """Whether a run begins at the position."""
    return _value(state, row, position) != _value(state, row, position - 1)


@inlined
def _next_border(state: TermState, row: int, position: int, stop: int) -> int:
    """Where the run that holds the position ends, or `stop`."""
    position += 1
    while position < stop and not _is_border(state, row, position):
        position += 1
    return position


@helper
def _any_gap(state: TermState, random: Longs, first: int, stop: int) -> int:
    """One of the gaps in [first, stop), or else the last position."""
    before, last = first - state.rank[first], stop - 1
    wanted = before + 1 + draw(random, max(1, stop - state.rank[stop] - before))
    while first < last:
        middle = (first + last) // 2
        first, last = (first, middle) if middle + 1 - state.rank[middle + 1] >= wanted else (middle + 1, last)
    return first


@inlined
def _anchor(state: TermState | None, random: Longs, aim: int, row: int, first: int, count: int) -> int:
    """One of `count` positions from `first` on, and one that is aimed at if a few draws find any."""
    at = first + draw(random, count)
    if state is not None:
        if aim == AT_GAP:
            return _any_gap(state, random, first, first + count)
        for _ in range(0 if aim == ANYWHERE else LOOKS):
            if _is_border(state, row, at) if aim == AT_BORDER else state.blame[min(at, len(state.blame) - 1)] > 1e-6:
                break
            at = first + draw(random, count)
    return at


@inlined
def _most_strained(strain: Ints, random: Longs, length: int, first: int, count: int) -> int:
    """Of a few positions, the one where a piece of this length has the most strain at its ends."""
    at, most = first, -1
    for _ in range(STRAIN_LOOKS):
        other = first + draw(random, count)
        found = entry(strain, other) + entry(strain, other + length)
        at, most = (other, found) if found > most else (at, most)
    return at


@inlined
def new_scan(state: TermState | None, strain: Ints, random: Longs, move_type: Longs, first: int, stop: int) -> Scan:
    """A random piece and its partners, as the type of move describes them, within the positions [first, stop)."""
    shortest, longest, partner = move_type[PIECE_MIN], move_type[PIECE_MAX], move_type[PARTNER]
    units, row = stop - first, 0
    length = 1 if shortest == WHOLE_RUN else min(shortest + draw(random, longest - shortest + 1), units - 1)
    if state is not None:
        row = state.table.rows[NEIGHBOURS] + draw(random, state.table.rows[LEVEL] - state.table.rows[NEIGHBOURS])
    if move_type[AIM] == AT_STRAIN:
        at = _most_strained(strain, random, length, first, units - length + 1)
    else:
        at = _anchor(state, random, move_type[AIM], row, first, units - length + 1)
    if state is not None:  # noqa: SIM102
        if shortest == WHOLE_RUN:
            length = 0
            for _ in range(1 + draw(random, longest)):
                length = min(stop, _next_border(state, row, at + length, stop)) - at
    if partner in (SAME_LENGTH, ANY_LENGTH):
        partner = length if partner == SAME_LENGTH else 1 + draw(random, 3 * SHORT)
    turns, room = draw(random, 4), max(1, partner) if partner else 0
    lowest = stop if move_type[MATCH] == THE_END else max(first, at - room - move_type[DISTANCE])
    choices = min(stop - room, at + length + move_type[DISTANCE]) - lowest + 1
    turn, turn_partner = length > 1 and turns & 1 == 1, partner not in (0, 1) and turns & 2 == 2
    return Scan(
        at, length, partner, turn, move_type[TURN_MIDDLE] == 1, turn_partner, lowest, choices, move_type[MATCH], row
    )


@inlined
def next_partner(state: TermState | None, scan: Scan, offset: int) -> tuple[int, int]:
    """The next offset from `scan.lowest` that the scan's match allows, and how many were passed over."""
    passed = 0
    while True:
        offset = offset + 1 if offset + 1 < scan.choices else 0
        if state is None:
            return offset, 0
        if scan.match == ALL or passed == scan.choices:
            return offset, passed
        other = scan.lowest + offset
        if scan.match == BORDERS and _is_border(state, scan.row, other):
            return offset, passed
        if scan.match == ALIKE and _value(state, scan.row, other) == _value(state, scan.row, scan.at):
            return offset, passed
        passed += 1


@inlined
def _are_alike(kind: Ints, line: Ints, at: int, other: int, length: int) -> bool:
    """Whether the pieces at `at` and `other` hold the same kinds in the same order."""
    for offset in range(length):
        if entry(kind, entry(line, at + offset)) != entry(kind, entry(line, other + offset)):
            return False
    return True


@inlined
def move_to(state: TermState | None, scan: Scan, other: int, stop: int, kind: Ints, line: Ints) -> Move:
    """The scan's move with the partner at `other`, or NO_MOVE if that would overlap or change nothing."""
    at, length, partner = scan.at, scan.length, scan.partner
    if state is not None:  # noqa: SIM102
        if partner == WHOLE_RUN:
            partner = _next_border(state, scan.row, other, stop) - other
    if other >= at + length:
        move = Move(at, at + length, other, other + partner, scan.turn, scan.turn_middle, scan.turn_partner)
    elif other + partner <= at:
        move = Move(other, other + partner, at, at + length, scan.turn_partner, scan.turn_middle, scan.turn)
    else:
        return NO_MOVE
    if move.right - move.middle < (2 if length + partner == 0 else 1 if partner == 0 else 0):
        return NO_MOVE
    if length == partner and not scan.turn_middle and _are_alike(kind, line, at, other, length):
        return NO_MOVE
    return move
