"""The values to tune. choice.py adapts them to a line, and docs/benchmarks.md has what the mechanisms gain.

A *step* is about what one small move changes a cost by. *Work* is counted by the kernels, in about nanoseconds.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Parameters:
    # Time

    opening_share: float = 0.02
    """Of the time limit, for the short coolings that give a first good sequence. They get a second at most."""
    opening_moves: int = 20_000
    """For each unit, at most. A small line is then soon handed to the exact search."""
    proof_share: float = 0.5
    """Of the time limit, for the exact search while the annealing waits."""
    proof_share_beside: float = 0.9
    """The same while other chains go on annealing."""
    bound_share: float = 0.04
    """Of the annealing's time, for the lower bound."""
    hard_share: float = 0.9
    """Of the time that is left, for the hard rules alone. That stage ends as soon as they are met."""
    first_cooling: float = 0.6
    """Seconds before the first of a series of coolings ends, at least."""
    cooling_growth: float = 2
    """Each cooling of a series ends this many times later than the one before."""

    # Temperature

    station_temperature: float = 0.35
    """Where a cooling of the stations starts at most, in their steps."""
    slack_temperature: float = 0.06
    """Where it starts on a line whose units never hold each other up, and so have only small costs to settle."""
    strain_share: float = 0.25
    """Of what late starts cost at the typical position, which is added to that."""
    ample_work: float = 1.0
    """For each unit. A cooling of stations or levels that has less starts colder, by the root of the shortfall."""
    knee: float = 0.85
    """Share of a cooling that is spent near its first temperature, where costs come in all sizes."""
    knee_temperature: float = 0.55
    """Share of the first temperature that is left by then."""
    final_temperature: float = 0.05
    """Share of it that is left at the end."""
    rule_temperature: float = 1.0
    """Where a cooling of rules starts, in their dearest step ÷ ln(units). A long line turns random at less heat."""
    final_rule_temperature: float = 0.075
    """Where it ends, in their cheapest step."""
    wide_window: float = 10
    """A spacing rule with more positions than this for each unit that it allows starts hotter, in proportion."""
    wide_window_share: float = 0.6
    """Of a cooling, for that hotter start, at most."""

    # Costs

    tier_gap: float = 8
    """A step that is this many times the next smaller one is settled first, as a tier of its own."""
    dear_station: float = 8
    """A station over twice this many times as dear as the median one is priced as several of this much."""
    hard_price: tuple[float, float] = (6.0, 1e4)
    """The least and the most that a breach of a hard rule costs, in the dearest soft step."""
    hard_price_alone: tuple[float, float] = (1.0, 8.0)
    """The same while nothing else costs."""
    lateness_price: float = 20
    """The factor on lateness as a cooling of stations starts. It is 1 by the knee. A late unit seldom finds back."""
    price_rise: float = 1.1
    """The factor on a hard rule's price after a round that ends with it broken."""
    price_fall: float = 0.98
    """And after a round that ends with it met."""

    # Moves

    starts: tuple[str, ...] = ("batched", "timely")
    """Constructed sequences that the search starts from if they are better. They are named in search.py."""
    moves: tuple[str, ...] = ("near", "breaches", "alike", "far", "runs", "gaps")
    """The families of move that are tried where they apply. They are named in selection.py."""
    near_distances: tuple[int, ...] = (8, 48, 2**30)
    """How far a piece may go in moves that try every partner. Each distance is a type of move."""
    far_distances: tuple[int, ...] = (32, 128, 2**30)
    """The same for moves that try only the partners that suit the stations."""
    aims_at_strain: bool = True
    """Whether those moves start where late starts cost most."""
    adaptivity: float = 0.6
    """A type of move gets work by its merit to this power. Below 1, a lucky type does not crowd out the others."""
    hard_adaptivity: float = 0.0
    """The same while only hard rules cost. The last breaches are mended along plateaus, where no move shows merit."""
    merit_memory: float = 0.8
    """Share of a type's record that is kept from round to round."""
    even_share: float = 0.15
    """Of the work, which all types share evenly whatever their merit."""
    shortest_stretch: int = 120
    """Threads share one sequence if each gets this many units of it. Otherwise each anneals its own."""

    # Large orders

    large_order: float = 8
    """Where changeovers cost, and so many units are alike on average, they are reordered in portions."""
    long_run: float = 20
    """That goes on after the opening only if the best sequence has so many units of a family in a row, on average."""
    cuts: int = 16
    """The places at which one round may split a run of like units."""
    portion_temperatures: tuple[float, float] = (0.4, 0.02)
    """At a cooling's start and at its knee, in what a changeover or an order's delay costs."""
    first_reordering: float = 0.1
    """Seconds before the first of its coolings ends, at least."""
    outlines: bool = True
    """Whether moves of portions are sifted by their changeovers and dates alone."""

    # Lines that make gaps

    reordering_share: float = 0.5
    """Of the time limit, for reordering large orders, or units whose rules need gaps or are still broken."""
    lengths_share: float = 0.2
    """Of the time limit, for the exact search at one length after another."""
    pool_share: float = 0.125
    """Of a sequence's length: the *pool* of gaps that is put behind it, for the annealer to draw on."""

    # The expected objective

    padding: float = 0.5
    """In deviations above the mean, the times of the plan that the search over random days starts from."""
    work_per_time: float = 6_000
    """A random day is drawn only if there is this much work for each of its times."""
    expected_temperature: float = 0.05
    """Where the cooling over those days starts at most, in the stations' steps. The padded plan is near its goal."""
