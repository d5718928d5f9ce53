"""Steering a motorised valve that may stick, have play, and be seen only through a slow meter.

The first stroke, from open to the first flow, gives the valve's curve and the meter's lag. Each
later flow is then one move along that curve. The valve always arrives opening, so its play does
not count; after an overshoot it goes back and takes a run-up.
"""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from app.bench.averaging import recent_levels
from app.bench.bench import Bench
from app.bench.console import Abort
from app.bench.flow_watch import Landing
from app.bench.habits import Habits
from app.bench.positioner import Positioner
from app.bench.throttle import CLOSED, LEAKING, HandThrottle, Throttle
from processing.acceptance.targets import Target
from processing.messages import message
from processing.signals import LAGS
from processing.valve import ValveCurve, fit_stroke, positions

# The first stroke takes at least this long, and slows down near the seat with this time constant.
_STROKE_TIME, _SEAT_TIME = 15.0, 6.0
# On a flat curve the head cannot show the flow, so the stroke stops at this share of the highest.
_TELLING_HEAD = 0.93
_LOOK, _FIRST_LOOK, _STUCK_LOOK, _LONGEST_LOOK = 1.0, 2.0, 4.0, 25.0
# Shares of the travel.
_FINEST_MOVE, _RUN_UP, _MOST_STICTION, _STUCK = 0.001, 0.015, 0.06, 0.15
_MOST_TRIES = 14


@dataclass(frozen=True)
class _Stop:
    command: float
    flow: float
    opening: bool


class MotorisedThrottle(Throttle):
    def __init__(self, bench: Bench, speed: float, nominal_flow: float) -> None:
        super().__init__(bench, speed, nominal_flow)
        self._valve = Positioner(bench, self.watch)
        self._known = known = bench.habits
        self._valve.travel = known.travel or self._valve.travel
        self._play, self._stiction = known.play, known.stiction
        self._curve: ValveCurve | None = None
        # Where the valve has stood and the flow did change, in order.
        self._stops: list[_Stop] = []
        self._capacities: dict[float, float] = {}
        self._open_flow = 0.0
        # A lag a quarter off the remembered one is about as unlikely as one standard error.
        self._by_memory = (4 * np.log((LAGS + 0.5) / (known.lag + 0.5))) ** 2 * (known.lag > 0)
        self.watch.by_stroke = self._by_memory

    def prepare(self) -> None:
        self._valve.send(1.0)

    def nudge(self, change: float) -> None:
        position = self._valve.command + change
        if position >= 1:
            self.open()
        else:
            self._bench.interlocks.valve_closed, self.is_open = position <= 0, False
            self.route(None)
            self._valve.move(position)
            self.route(self._look(_FIRST_LOOK).flow)

    def _open(self) -> None:
        self._valve.stop_recording()
        self._valve.move(1.0)
        self._valve.check_open()
        if self._curve and self._bench.interlocks.drive_running:
            # With no sensor, the flow that the open valve gave at the start must be back.
            window = Target(self._open_flow, 0.9 * self._open_flow, math.inf)
            waited = self._valve.travel + self.watch.lag
            while not window.holds(flow := self._judge(window, 0.0).flow):
                if self.watch.held > waited:
                    flows = flow > LEAKING * self._nominal
                    raise Abort(message("valve-not-open" if flows else "no-flow"))
                waited -= self.watch.held
                self.watch.restart()

    def _close(self) -> None:
        valve = self._valve
        if not self._bench.interlocks.drive_running:
            valve.move(0.0)
            return
        if valve.is_recording:
            rate = min(1 / valve.travel, valve.command / _SEAT_TIME)
            valve.ramp(lambda _at: rate, 0.0, lambda: False)
        valve.move(0.0)
        window = Target(0.0, -math.inf, CLOSED * self._nominal)
        flow = self._judge(window, 0.0).flow
        if valve.is_recording:
            self._fit()
            valve.stop_recording()
        deadline = self._bench.now + 2 * valve.travel
        # A valve may be slower than its file says. A leak is for the rules to judge.
        while flow > LEAKING * self._nominal:
            if (
                self._bench.now > deadline
                or self._bench.interlocks.shut_off_left(self._bench.now) < 5
            ):
                raise Abort(message("valve-not-closed", flow=flow))
            self.watch.restart()
            flow = self._judge(window, 0.0).flow
        self._stops.append(_Stop(0.0, 0.0, opening=False))
        self.route(0.0)

    def _reach(self, target: Target, patience: float) -> bool:
        bench, valve = self._bench, self._valve
        if self._curve is None:
            self._first_stroke(target)
        deadline = bench.now + bench.timing.step_limit
        landing = Landing(self._stops[-1].flow, 0.0)
        if abs(valve.command - self._stops[-1].command) > _MOST_STICTION:
            landing = self._look(_STUCK_LOOK)
            self._stops.append(_Stop(valve.command, landing.flow, valve.opening))
        # How far the valve has been moved with no change of the flow.
        unanswered = 0.0
        for tries in range(_MOST_TRIES):
            if target.holds(landing.flow) and not landing.cut_off:
                break
            if valve.command >= 1 and landing.flow < target.aim:
                self.open()
                return False
            if tries and bench.now > deadline and not unanswered:
                break
            before, start = landing, valve.command
            direct = self._move_towards(target.aim, landing, unanswered, tries)
            landing = self._judge(target, patience, before)
            moved = unanswered + abs(valve.command - start)
            unanswered = self._note(before, landing, moved if direct else 0.0)
            shut_in_vain = valve.command == 0 and landing.flow > target.high
            if (unanswered > _STUCK and self._should_have_answered(landing)) or shut_in_vain:
                break
            self.route(target.aim)
        if (
            abs(landing.flow - target.aim) > 2 * LEAKING * self._nominal
            and not target.holds(landing.flow)
            and (unanswered or target.needed)
        ):
            raise Abort(message("flow-not-reached", target=target.aim, flow=landing.flow))
        self._remember(landing)
        return True

    def _first_stroke(self, target: Target) -> None:
        bench, valve, watch = self._bench, self._valve, self.watch
        valve.start_recording()
        bench.wait(_LOOK)
        self._stroke_towards(target.aim)
        watch.restart()
        look, deadline = _STUCK_LOOK, bench.now + bench.timing.step_limit
        while True:
            bench.wait(look - watch.held)
            self._fit()
            # The lag shows in how the reading goes on after the valve has stopped.
            wanted = _STUCK_LOOK if self._known.lag else min(2 * watch.lag, _LONGEST_LOOK)
            # A valve that is slower than its file says is still on its way.
            behind = float(positions(valve.stroke(), valve.travel, 0.0)[-1]) - valve.command
            if behind > _RUN_UP and bench.now < deadline:
                valve.catch_up(behind)
                look = _STUCK_LOOK
            elif look < wanted - _LOOK:
                look = min(wanted, 2 * look)
            else:
                break
        self._stops.append(_Stop(valve.command, self._judge(target, 0.0).flow, opening=False))

    def _stroke_towards(self, aim: float) -> None:
        """As far as is remembered; else by the head, which does not lag; or else by the meter."""
        bench, watch, expected = self._bench, self.watch, self.expected_rise
        gauges, end, end_rise = bench.gauges, 0.0, math.inf
        if expected:
            outlet = bench.timing.inlet_pressure + expected(aim) * watch.speed_ratio() ** 2
            end = self._known.command_for(aim * watch.speed_ratio(), outlet) or 0.0
            end_rise = expected(0.0) if end else min(expected(aim), _TELLING_HEAD * expected(0.0))

        def has_come() -> bool:
            levels = recent_levels(bench, [gauges.inlet, gauges.outlet, *gauges.meters], _LOOK / 2)
            means, ratio = {name: one.mean for name, one in levels.items()}.get, watch.speed_ratio()
            flow, rise = gauges.flow(means), gauges.pressure_rise(means) or 0.0
            return rise >= end_rise * ratio**2 or (flow is not None and flow <= aim * ratio)

        fastest = 1 / max(self._valve.travel, _STROKE_TIME)
        self._valve.ramp(lambda at: min(fastest, at / _SEAT_TIME + _FINEST_MOVE), end, has_come)

    def _fit(self) -> None:
        valve, stroke = self._valve, self._valve.stroke()
        if stroke.flows.max() < LEAKING * self._nominal:
            self.on_landing(_FIRST_LOOK)
            raise Abort(message("no-flow"))
        travel = self._known.travel or self._bench.settings.valve.travel
        found = self._bench.compute(partial(fit_stroke, stroke, travel, self._play))
        self._curve, self.watch.by_stroke = found.curve, found.implausible + self._by_memory
        valve.travel, self._play = found.travel, found.play
        self._open_flow = float(np.sort(stroke.flows / stroke.speeds)[-10:].min())

    def _move_towards(self, aim: float, now: Landing, unanswered: float, tries: int) -> bool:
        """Whether the valve went there directly, with no run-up."""
        assert self._curve
        valve, aim = self._valve, max(aim, 1.4 * now.flow) if now.cut_off else aim
        step = self._step(max(now.flow, aim / 2) if unanswered else now.flow, aim)
        # A valve that has not answered is pushed a little harder each time.
        step = math.copysign(max(abs(step), _FINEST_MOVE, 0.4 * unanswered), aim - now.flow)
        if (step > 0) == valve.opening and unanswered:
            command = valve.command + step
        elif step < 0 and not valve.opening and -step > self._stiction:
            command = valve.command + step
        elif valve.command == 0:
            guess = self._curve.command(aim) + self._play
            command = max(self._between_stops(aim, guess), _FINEST_MOVE)
        else:
            command = valve.command + step + self._play * (not valve.opening)
            between = self._between_stops(aim, command)
            if not valve.opening or (between - valve.command) / step > 0.3:
                command = between
            if command - valve.command < self._stiction:
                # Each try backs off by another amount, so that a sticking stem does not repeat itself.
                back = self._play + 1.5 * self._stiction + _RUN_UP * (1 + 0.7 * (tries % 4))
                valve.move(min(command, valve.command) - back)
                self._bench.wait(_LOOK)
                valve.move(max(command, _FINEST_MOVE))
                return False
        valve.move(command)
        return True

    def _step(self, flow: float, aim: float) -> float:
        """Along the stroke's curve, corrected by what the last steps really took."""
        assert self._curve
        at = self._curve.command
        step, run = at(aim) - at(flow), list[_Stop]()
        for stop in reversed(self._stops[-3:]):
            if stop.opening != self._valve.opening or stop.flow < LEAKING * self._nominal:
                break
            run.append(stop)
        if len(run) < 2 or abs(run[0].flow - run[-1].flow) < 0.05 * self._nominal:
            return step
        moved, change = run[0].command - run[-1].command, run[0].flow - run[-1].flow
        if moved * change <= 0:
            return step
        # The curve may have a wrinkle, so its bend from those steps to this one is bounded.
        bend = step / (aim - flow or 1.0) * change / (at(run[0].flow) - at(run[-1].flow) or 1e-9)
        corrected = moved / change * (aim - flow) * min(max(bend, 0.6), 1.6)
        trust = abs(moved) / (abs(moved) + 2 * self._stiction)
        return trust * corrected + (1 - trust) * step

    def _between_stops(self, aim: float, guess: float) -> float:
        """Where the valve has arrived opening on both sides of the aim, that outranks the curve."""
        opened = [stop for stop in self._stops if stop.opening]
        above = min((s for s in opened if s.flow > aim), key=lambda s: s.command, default=None)
        if above is None:
            return guess
        lower = (s for s in opened if s.flow < aim and s.command < above.command)
        below = max(lower, key=lambda s: s.command, default=_Stop(0.0, 0.0, opening=True))
        is_close = above.flow - below.flow < 0.4 * self._nominal
        if below.command < guess < above.command and not is_close:
            return guess
        return float(np.interp(aim, [below.flow, above.flow], [below.command, above.command]))

    def _note(self, before: Landing, after: Landing, moved: float) -> float:
        """Learns from a move. Returns how far the valve has now gone one way with no answer."""
        assert self._curve
        valve, last = self._valve, self._stops[-1]
        noise = 2 * math.hypot(before.error, after.error) + 0.004 * self._nominal
        flows = after.flow > LEAKING * self._nominal
        if moved and abs(after.flow - before.flow) <= noise:
            expected = abs(self._curve.flow(last.command + moved) - self._curve.flow(last.command))
            if valve.opening == last.opening and flows and expected > 2 * noise:
                self._stiction = min(max(self._stiction, 1.2 * moved), _MOST_STICTION)
            return moved
        if valve.opening and not last.opening and last.flow > 0 and flows:
            used = self._curve.command(after.flow) - self._curve.command(last.flow)
            lost = valve.command - last.command - used
            self._play = min(max(lost, 0.0), _MOST_STICTION)
        self._stops.append(_Stop(valve.command, after.flow, valve.opening))
        return 0.0

    def _should_have_answered(self, landing: Landing) -> bool:
        assert self._curve
        return abs(self._curve.flow(self._valve.command) - landing.flow) > 0.3 * self._nominal

    def _look(self, seconds: float) -> Landing:
        self._bench.wait(seconds - self.watch.held)
        return self.watch.landing()

    def _judge(self, target: Target, patience: float, before: Landing | None = None) -> Landing:
        """Watches until it is clear whether the flow is heading into the window."""
        watch = self.watch
        longest = min(max(patience, _STUCK_LOOK, 1.5 * watch.lag), _LONGEST_LOOK)
        landing = self._look(_FIRST_LOOK)
        while watch.held < _LONGEST_LOOK:
            inside = min(landing.flow - target.low, target.high - landing.flow)
            # A positioner may take a second or two to start.
            unmoved = before and abs(landing.flow - before.flow) < 0.3 * abs(
                target.aim - before.flow
            )
            clear = abs(inside) > 2.5 * landing.error and not (unmoved and watch.held < _STUCK_LOOK)
            # A miss is corrected from this estimate, so it must be good enough for that.
            useful = inside > 0 or landing.error < max(
                0.2 * abs(landing.flow - target.aim), 0.005 * self._nominal
            )
            if (clear and useful) or (
                watch.held >= longest and landing.error < 0.015 * self._nominal
            ):
                break
            landing = self._look(watch.held + _LOOK)
        self.on_landing(min(watch.held, _STUCK_LOOK))
        return landing

    def measured(self, flow: float) -> None:
        if self._stops and self._stops[-1].command == self._valve.command:
            self._stops[-1] = replace(self._stops[-1], flow=flow)

    def _remember(self, landing: Landing) -> None:
        bench, valve = self._bench, self._valve
        outlet = recent_levels(bench, [bench.gauges.outlet], _FIRST_LOOK).get(bench.gauges.outlet)
        if outlet and outlet.mean > 0 and landing.flow > LEAKING * self._nominal and valve.opening:
            self._capacities[valve.command] = (
                landing.flow * self.watch.speed_ratio() / math.sqrt(outlet.mean)
            )
        capacities = tuple((x - self._play, own) for x, own in sorted(self._capacities.items()))
        bench.habits = Habits(self.watch.lag, valve.travel, self._play, self._stiction, capacities)


def make_throttle(bench: Bench, speed: float, nominal_flow: float) -> Throttle:
    kind = HandThrottle if bench.settings.valve.manual else MotorisedThrottle
    return kind(bench, speed, nominal_flow)
