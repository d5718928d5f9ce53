"""Which command will give a flow, from a valve's curve and the flows where it has stood."""

import math
from dataclasses import dataclass, field

import numpy as np

from processing.acceptance.targets import Target
from processing.valve import ValveCurve

# Shares of the travel.
FINEST_MOVE, MOST_STICTION = 0.001, 0.06
_RUN_UP = 0.015
# Shares of the nominal flow: one that a meter surely shows, a step worth learning from, a change
# that may be no answer at all, and a gap over which the curve is as good as straight.
_FLOWING, _TELLING_STEP, _NO_ANSWER, _STRAIGHT = 0.1, 0.05, 0.004, 0.4


@dataclass(frozen=True)
class Stop:
    command: float
    flow: float
    # The way in which the valve arrived.
    opening: bool
    error: float = 0.0


@dataclass
class Aiming:
    curve: ValveCurve
    nominal_flow: float
    # What a reversal loses, and the smallest move that the valve will make.
    play: float = 0.0
    stiction: float = 0.0
    # Where the valve has stood and the flow did change, in order.
    stops: list[Stop] = field(default_factory=list)

    def command(self, aim: float, now: Stop, unanswered: float) -> tuple[float, bool]:
        """The next command, and whether the valve must take a run-up to it.

        `unanswered` is how far it has just been moved with no change of the flow.
        """
        step = self._step(max(now.flow, aim / 2) if unanswered else now.flow, aim, now.opening)
        # A valve that has not answered is pushed a little harder each time.
        step = math.copysign(max(abs(step), FINEST_MOVE, 0.4 * unanswered), aim - now.flow)
        pushing_on = bool(unanswered) and (step > 0) == now.opening
        if pushing_on or (not now.opening and -step > self.stiction):
            return now.command + step, False
        if now.command == 0:
            guess = self.curve.command(aim) + self.play
            return max(self._between_stops(aim, guess), FINEST_MOVE), False
        command = now.command + step + self.play * (not now.opening)
        between = self._between_stops(aim, command)
        if not now.opening or (between - now.command) / step > 0.3:
            command = between
        return max(command, FINEST_MOVE), command - now.command < self.stiction

    def run_up(self, tries: int) -> float:
        """Another length at each try, so that a sticking stem does not repeat itself."""
        return self.play + 1.5 * self.stiction + _RUN_UP * (1 + 0.7 * (tries % 4))

    def learn(self, before: Stop, after: Stop, moved: float) -> float:
        """`moved` is how far the valve has gone one way. Returns it if the flow did not answer."""
        curve, last = self.curve, self.stops[-1]
        noise = 2 * math.hypot(before.error, after.error) + _NO_ANSWER * self.nominal_flow
        flows = after.flow > _FLOWING * self.nominal_flow
        if moved and abs(after.flow - before.flow) <= noise:
            expected = abs(curve.flow(last.command + moved) - curve.flow(last.command))
            if after.opening == last.opening and flows and expected > 2 * noise:
                self.stiction = min(max(self.stiction, 1.2 * moved), MOST_STICTION)
            return moved
        if after.opening and not last.opening and last.flow > 0 and flows:
            used = curve.command(after.flow) - curve.command(last.flow)
            self.play = min(max(after.command - last.command - used, 0.0), MOST_STICTION)
        self.stops.append(after)
        return 0.0

    def nearest(self, target: Target, since: int) -> Stop | None:
        """Of the stops from this index on that a run-up can repeat; a harmless one comes first."""
        least = _FLOWING * self.nominal_flow
        opened = [stop for stop in self.stops[since:] if stop.opening and stop.flow > least]
        return min(
            opened,
            key=lambda s: (not target.allows(s.flow), abs(s.flow - target.aim)),
            default=None,
        )

    def _step(self, flow: float, aim: float, opening: bool) -> float:
        """Along the curve, corrected by what the last steps really took."""
        at = self.curve.command
        step, run = at(aim) - at(flow), list[Stop]()
        for stop in reversed(self.stops[-3:]):
            if stop.opening != opening or stop.flow < _FLOWING * self.nominal_flow:
                break
            run.append(stop)
        if len(run) < 2 or abs(run[0].flow - run[-1].flow) < _TELLING_STEP * self.nominal_flow:
            return step
        moved, change = run[0].command - run[-1].command, run[0].flow - run[-1].flow
        if moved * change <= 0:
            return step
        # The curve may have a wrinkle, so its bend from those steps to this one is bounded.
        bend = step / (aim - flow or 1.0) * change / (at(run[0].flow) - at(run[-1].flow) or 1e-9)
        corrected = moved / change * (aim - flow) * min(max(bend, 0.6), 1.6)
        trust = abs(moved) / (abs(moved) + 2 * self.stiction)
        return trust * corrected + (1 - trust) * step

    def _between_stops(self, aim: float, guess: float) -> float:
        """Where the valve has arrived opening on both sides of the aim, that outranks the curve."""
        # The latest, because a sticking stem may once have given an odd flow.
        opened = [stop for stop in reversed(self.stops) if stop.opening]
        above = next((stop for stop in opened if stop.flow > aim), None)
        if above is None:
            return guess
        lower = (stop for stop in opened if stop.flow < aim and stop.command < above.command)
        below = next(lower, Stop(0.0, 0.0, opening=True))
        is_close = above.flow - below.flow < _STRAIGHT * self.nominal_flow
        if below.command < guess < above.command and not is_close:
            return guess
        return float(np.interp(aim, [below.flow, above.flow], [below.command, above.command]))
