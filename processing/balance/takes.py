"""The means that a live run has taken, turned into a study's points."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Literal

from processing import water
from processing.balance import gauges
from processing.balance.estimates import Estimate, Maybe, propagate
from processing.balance.estimates import mean as mean_of
from processing.balance.interpolation import Line
from processing.balance.study import SPINS, Point, Step
from processing.messages import Message, message
from processing.units import GRAVITY

TAPS = ("lower_tap", "upper_tap")
DROPS = ("seal_drop", "interstage_drop")
MOMENTS = ("diffuser_moment", "grid_moment")
# A flow within this many of its own scatters of zero is the closed valve.
_CLOSED = 2.0
# Idle speeds closer than this share are those of a drive that has only one.
_ONE_SPEED = 0.03


@dataclass(frozen=True)
class Mean:
    value: float
    # Random uncertainty at 95 %.
    scatter: float
    # Means of one instrument share its error of gain, in every run of a study.
    instrument: str
    gain_error: float | None


@dataclass(frozen=True)
class Take:
    """Stored with the run, so its fields are only ever added to."""

    kind: Literal["idle", "zero", "point", "weight"]
    time: float
    # By "flow", "speed", "torque", "temperature", and the names above.
    means: dict[str, Mean]
    # The moment of the weight on the lever.
    load: float | None = None


@dataclass(frozen=True)
class Assembly:
    stages: int
    stages_between_taps: int
    # Where the stand states one; else it follows from the temperature.
    density: float | None = None


class RunReader:
    def __init__(self, step: Step, takes: Sequence[Take], assembly: Assembly, run: str) -> None:
        """`run` tells this run's random errors from those of any other."""
        self._step, self._takes, self._assembly, self._run = step, takes, assembly, run
        self._points = self._of_kind("point")
        self.notices: list[Message] = []

    def points(self) -> list[Point]:
        means = [mean for take in self._points for mean in take.means.values()]
        for name in sorted({mean.instrument for mean in means if mean.gain_error is None}):
            self.notices.append(message("balance-error-unknown", name=name))
        own = {name: self._zeroed(name) for name in (*TAPS, *DROPS, *MOMENTS)}
        return [
            self._point(take, {name: values[n] for name, values in own.items() if values})
            for n, take in enumerate(self._points)
        ]

    def _point(self, take: Take, zeroed: dict[str, Estimate]) -> Point:
        speed, density = self._estimate(take, "speed"), self._density(take)
        flow = Estimate(0.0)
        if self._step not in SPINS:
            shown = take.means["flow"]
            flow = self._estimate(take, "flow") if shown.value > _CLOSED * shown.scatter else flow
        head = None
        if zeroed.keys() >= set(TAPS):
            weight = density * GRAVITY * self._assembly.stages_between_taps
            head = (zeroed["upper_tap"] - zeroed["lower_tap"]) * (1 / weight)
        return Point(
            speed,
            density,
            flow,
            head,
            self._power(take, speed),
            seal_drop=zeroed.get("seal_drop"),
            interstage_drop=zeroed.get("interstage_drop"),
            diffuser_moment=zeroed.get("diffuser_moment"),
            grid_moment=zeroed.get("grid_moment"),
        )

    def _power(self, take: Take, speed: Estimate) -> Maybe:
        idle = self._idle_before(take)
        if not idle:
            return None
        speeds, torques = ([self._estimate(t, name) for t in idle] for name in ("speed", "torque"))
        slowest, fastest = (pick(one.value for one in speeds) for pick in (min, max))
        if fastest > (1 + _ONE_SPEED) * slowest:
            lost = Line(speeds, torques)(speed)
        else:
            # No slope is known, but the torque changes by no greater share than the speed does.
            lost = mean_of(torques)
            lost += Estimate(0.0, {f"{self._run} idle": lost.value * (speed.value / fastest - 1)})
        torque = self._estimate(take, "torque") - lost
        return propagate(lambda m, n: m * n / self._assembly.stages, torque, speed)

    def _idle_before(self, point: Take) -> list[Take]:
        """A run that was continued measured its idle torque anew."""
        takes = (take for take in self._takes if take.kind in ("idle", "point"))
        sets = [list(own) for kind, own in groupby(takes, lambda t: t.kind) if kind == "idle"]
        earlier = [own for own in sets if own[0].time <= point.time]
        return earlier[-1] if earlier else next(iter(sets), [])

    def _zeroed(self, name: str) -> list[Estimate]:
        """Zeros are read full of water and at rest, so they take off the gauges' heights too."""
        zeros = [take for take in self._of_kind("zero") if name in take.means]
        if not zeros or not all(name in take.means for take in self._points):
            return []
        values: list[Estimate] = []
        # Each stretch of points lies between the zeros next to it.
        for count, own in groupby(self._points, lambda p: sum(z.time <= p.time for z in zeros)):
            around = zeros[max(count - 1, 0) : count + 1]
            values += self._between(name, list(own), around[0], around[-1])
        return values

    def _between(self, name: str, points: list[Take], first: Take, last: Take) -> list[Estimate]:
        readings = [self._estimate(take, name) for take in points]
        before, after = self._estimate(first, name), self._estimate(last, name)
        if first is last:
            return [reading - before for reading in readings]
        elapsed = [(take.time - first.time) / (last.time - first.time) for take in points]
        source = f"{self._run} {name} drift {first.time}"
        values = gauges.tared(readings, elapsed, before, after, source)
        if name in MOMENTS:
            # Against the whole run's largest moment, not only this stretch's.
            whole = [self._estimate(take, name) - before for take in self._points]
            run, gauge = self._step.term, f"balance-{name}"
            self.notices += gauges.drift_notices(whole, after - before, run, gauge)
        return values

    def _density(self, take: Take) -> float:
        temperature, (low, high) = take.means.get("temperature"), water.LIQUID_TEMPERATURES
        if self._assembly.density:
            return self._assembly.density
        if temperature and low <= temperature.value <= high:
            return water.density(temperature.value)
        said = message("balance-density-assumed", run=self._step.term, value=water.DEFAULT_DENSITY)
        self.notices += [] if said in self.notices else [said]
        return water.DEFAULT_DENSITY

    def _of_kind(self, kind: str) -> list[Take]:
        return [take for take in self._takes if take.kind == kind]

    def _estimate(self, take: Take, name: str) -> Estimate:
        mean = take.means[name]
        parts = {f"{self._run} {name} {take.time}": mean.scatter}
        return Estimate(mean.value, parts | {mean.instrument: mean.value * (mean.gain_error or 0)})
