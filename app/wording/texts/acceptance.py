"""Stage types, reduction, criteria and procedure rules."""

from app.wording.language import N_

MESSAGES = {
    "stage-lengths": N_(
        "the lists differ in length: {flows} flows, {heads} heads, {powers} powers"
    ),
    "stage-few-points": N_("the curve has too few points: {count}, of at least {least}"),
    "stage-numbers": N_("the speed must be over 50 rpm, flows not negative, and all values finite"),
    "stage-flow-order": N_("the flow {flow:flow} is given twice or out of order"),
    "stage-range": N_(
        "the working range, {low:flow} to {high:flow}, must rise and lie above zero within "
        "the curve, {first:flow} to {last:flow}"
    ),
    "stage-nominal": N_(
        "the nominal flow, {flow:flow}, is outside the working range, {low:flow} to {high:flow}"
    ),
    "stage-power": N_("the power is not positive at {flow:flow}"),
    "stage-head": N_("the head is not positive at {flow:flow}, within the working range"),
    "stage-efficiency": N_(
        "the curve gives an efficiency of {value:ratio} at {flow:flow}; check the units of "
        "head and power"
    ),
    "stages-count": N_("the number of stages must be at least 1, not {count}"),
    "reading-not-finite": N_("a reading is not a finite number: {quantity}"),
    "reading-speed": N_("the speed must be positive, not {value:speed}"),
    "reading-torque": N_("the torque less the idle torque must be positive, not {value:torque}"),
    "idle-points": N_("the idle torque needs at least two different speeds"),
    "idle-range": N_(
        "the idle torque is known from {low:speed} to {high:speed}, not at {speed:speed}"
    ),
    "no-readings": N_("there are no points to evaluate"),
    "no-criteria": N_("a rule set needs at least one criterion"),
    "no-curves": N_("No curves: they need at least two different flows."),
    "degree-lowered": N_(
        "The polynomials' degree is lowered to {degree}; distinct flows: {count}."
    ),
    "stray-point": N_(
        "The point at {flow:flow} is far from its curve ({quantity:term}). It is kept in the "
        "fit; check it."
    ),
    "best-at-edge": N_(
        "Efficiency is highest at the end of the measured flows, {flow:flow}; the true best "
        "point may lie beyond."
    ),
    "density-assumed": N_(
        "No density or temperature (points: {count}); {density:density} is assumed."
    ),
    "efficiency-impossible": N_(
        "An efficiency of {value:ratio} at {flow:flow} is impossible; check the units and the"
        " idle torque."
    ),
    "columns-unused": N_("Columns not used: {names}."),
    "row-skipped": N_('Row {row} is not a point and is skipped: "{text}".'),
    "speed-option-unused": N_("The table has a speed column, so --speed is not used."),
    "speed-from-sheet": N_("The speed, {speed:speed}, is taken from above the table."),
    "speed-differs": N_(
        "The speed is taken as {stated:speed}, though the sheet says {written:speed}."
    ),
    "stages-differ": N_(
        "The number of stages is taken as {stated}, though the sheet says {written}."
    ),
    "not-judged": N_("The measurements do not cover this criterion ({quantity:term})."),
    "unverified": N_("Not shown by the data: {subject:term}."),
    "violated-inlet_pressure": N_(
        "Inlet pressure is {value:pressure} at {flow:flow}; at least {limit:pressure} is required."
    ),
    "violated-booster_capacity": N_(
        "The booster's capacity is {value:ratio} of the pump's highest flow; at least "
        "{limit:ratio} is required."
    ),
    "violated-stand_vibration": N_(
        "The stand's own vibration is {value:velocity}; at most {limit:velocity} is allowed."
    ),
    "violated-water_temperature": N_(
        "The water is at {value:temperature}; at most {limit:temperature} is allowed."
    ),
    "violated-water_viscosity": N_(
        "The liquid's viscosity is {value:viscosity}; at most {limit:viscosity} is allowed."
    ),
    "violated-water_density": N_(
        "The liquid's density is {value:density}; at most {limit:density} is allowed."
    ),
    "violated-water_solids": N_(
        "The water holds {value:density} of solids; at most {limit:density} is allowed."
    ),
    "violated-water_oil": N_("The water holds {value:oil} of oil; at most {limit:oil} is allowed."),
    "violated-filled": N_("The pump was not confirmed to be filled and free of air."),
    "violated-started_open": N_("The pump was not started with the valve open."),
    "violated-run_in": N_("The pump was not run in until steady."),
    "violated-closed_to_open": N_(
        "The points were not taken from the closed valve to the open one."
    ),
    "violated-distinct_flows": N_(
        "Distinct flows: {value:count}; at least {limit:count} are required."
    ),
    "violated-closed_valve": N_(
        "No point at the closed valve: the lowest flow, {flow:flow}, is {value:ratio} of the "
        "nominal; at most {limit:ratio} is allowed."
    ),
    "violated-open_valve": N_(
        "No point at the open valve: at the highest flow, {flow:flow}, the head is "
        "{value:ratio} of shut-off; at most {limit:ratio} is allowed."
    ),
    "violated-range_points": N_(
        "Flows in the working range: {value:count}; at least {limit:count} are required."
    ),
    "violated-range_step": N_(
        "The step from {low:flow} to {high:flow} is {value:ratio} of the nominal flow; at "
        "most {limit:ratio} is allowed."
    ),
    "violated-nominal_point": N_(
        "No point at the nominal flow, {target:flow}: the nearest is {value:ratio} away; at "
        "most {limit:ratio} is allowed."
    ),
    "violated-range_ends": N_(
        "No point at the working range's end, {target:flow}: the nearest is {value:ratio} "
        "away; at most {limit:ratio} is allowed."
    ),
    "violated-points_near_nominal": N_(
        "Flows within 10 % of the nominal: {value:count}; at least {limit:count} are required."
    ),
    "violated-speed": N_(
        "The speed at {flow:flow} is {value:ratio} of the stage type's; the limit is {limit:ratio}."
    ),
    "violated-calibration": N_('The calibration of "{name}" ran out on {due}.'),
    "violated-flow_error": N_(
        'The flowmeter "{name}" has an error of {value:ratio}; at most {limit:ratio} is allowed.'
    ),
    "violated-pressure_error": N_(
        'The pressure gauge "{name}" has an error of {value:ratio}; at most {limit:ratio} is '
        "allowed."
    ),
    "violated-speed_error": N_(
        'The speed sensor "{name}" has an error of {value:ratio}; at most {limit:ratio} is allowed.'
    ),
    "violated-power_error": N_(
        'Power from "{name}" has an error of {value:ratio}; at most {limit:ratio} is allowed.'
    ),
    "violated-vibration_error": N_(
        'The vibration sensor "{name}" has an error of {value:ratio}; at most {limit:ratio} '
        "is allowed."
    ),
    "violated-vibration_measured": N_(
        "Vibration was not measured at every point; it is missing at {flow:flow}."
    ),
    "violated-curve_distance": N_(
        "Point {number}, at {flow:flow}, lies {value:ratio} from the curve of the others "
        "({quantity:term}); at most {limit:ratio} is allowed. Check it, or take it again."
    ),
    "points-scattered": N_(
        "No smooth curve describes the working range: points lie up to {value:ratio} from it, "
        "where {limit:ratio} is allowed (points beyond that: {count}). Take the range again."
    ),
    "stray-outside": N_(
        "The point at {flow:flow} is far from its curve ({quantity:term}). It lies outside the "
        "working range, and is left out of the curves; check it."
    ),
    "violated-flow_accuracy": N_(
        "The stand measures the nominal flow, {flow:flow}, only to {value:ratio}; at most "
        "{limit:ratio} is allowed. It needs a flowmeter of a smaller range."
    ),
    "violated-head_accuracy": N_(
        "The stand measures this section's head at {flow:flow} only to {value:ratio}; at most "
        "{limit:ratio} is allowed. It needs pressure gauges of a smaller range."
    ),
    "violated-speed_accuracy": N_(
        "The stand measures the speed only to {value:ratio}; at most {limit:ratio} is allowed."
    ),
    "violated-power_accuracy": N_(
        "The stand measures this section's power at {flow:flow} only to {value:ratio}; at most "
        "{limit:ratio} is allowed. It needs a torque sensor or wattmeter of a smaller range."
    ),
    "violated-sealed_head": N_("The stand has no drive head with a seal and a splined shaft."),
    "violated-thrust_bearing": N_("The drive head does not take the pump's axial force."),
    "violated-aligned_cradles": N_("The cradles do not keep the shafts in line."),
    "violated-sight_glass": N_("Air bubbles cannot be seen at the pump's outlet."),
    "violated-submerged_return": N_(
        "The water does not return below the surface, behind a baffle."
    ),
    "violated-even_cradles": N_("The section is not bolted on and laid on evenly spaced cradles."),
    "impossible-height": N_(
        "A gauge height of {value:length} is beyond any stand's, {limit:length}; check it and "
        "its unit."
    ),
    "impossible-bore": N_(
        "In a bore of {bore:millimetres} the water would run at {speed:.0f} m/s; check the bores "
        "and their unit."
    ),
    "impossible-density": N_(
        "Water cannot have a density of {density:density}: at {warmth:temperature}, pure water "
        "has {pure:density}. Check the density and the temperature."
    ),
    "impossible-vibration": N_(
        "Vibration is {value:velocity} at {flow:flow}. A running pump vibrates more; check the "
        "sensor and its unit."
    ),
    "impossible-open-valve": N_(
        "The valve is logged as open at a flow of {flow:flow}. Its scale may be reversed, or "
        "the line blocked."
    ),
    "impossible-stages": N_(
        "Head and power are both about {factor:.3g} times the catalogue's. Check the number of "
        "stages (stated: {stated}; the data fit {fit}), the stage type and the speed."
    ),
    "beyond-range": N_(
        "The readings reach {value:ratio} of the full scale of the stand's instrument: "
        "{quantity:term}. Check the units, and that the test was run on this stand."
    ),
    "idle-could-hide": N_(
        "The idle torque is not known, and a usual one, {value:ratio} of the load, would take the "
        "section past a limit. Add its column, or give --idle-torque."
    ),
    "idle-could-explain": N_(
        "The idle torque is not known, and it could explain the failure. Add its column, or "
        "give --idle-torque."
    ),
    "typed-missing": N_("No value was entered: {check:term}."),
    "typed-failed": N_("Not met: {check:term}."),
    "ask-despite-failure": N_(
        "The section will fail under {clause}. {rule:code} Run it all the same?"
    ),
    "hint-both-low": N_(
        "Head and power are both {size:ratio} low: check the number of stages (stated: {stated};"
        " the data fit {fit}), the speed sensor and the density."
    ),
    "hint-both-high": N_(
        "Head and power are both {size:ratio} high: check the number of stages (stated: "
        "{stated}; the data fit {fit}), the speed sensor and the density."
    ),
    "hint-steeper": N_(
        "Head falls faster than the catalogue's, from {left:ratio} to {right:ratio} of it:"
        " look for leakage or narrowed channels, and check the flowmeter."
    ),
    "hint-flatter": N_(
        "Head falls slower than the catalogue's, from {left:ratio} to {right:ratio} of it:"
        " check the stage type and the flowmeter."
    ),
    "hint-gross": N_(
        "Head is {head:ratio} and power {power:ratio} of the catalogue's: check the units, the "
        "stage type and the direction of rotation."
    ),
    "hint-losses": N_(
        "Head is {head:ratio} low and power {power:ratio} high: look for rough or fouled "
        "channels, and check the water's viscosity."
    ),
    "hint-head-low": N_(
        "Head is {size:ratio} low, and power does not follow it: look for worn stages or air in "
        "the water, and check the outlet gauge."
    ),
    "hint-head-high": N_(
        "Head is {size:ratio} high, and power does not follow it: check the stage type and the "
        "outlet gauge."
    ),
    "hint-power-low": N_(
        "Power is {size:ratio} low, and head does not follow it: check the torque sensor's zero "
        "and the idle torque."
    ),
    "hint-power-high": N_(
        "Power is {size:ratio} high, and head does not follow it: look for rubbing stages or "
        "tight bearings, and check the idle torque."
    ),
    "hint-best-flow": N_(
        "The best efficiency lies away from the nominal flow: see where the catalogue's own "
        "lies, and check the stage type and the flowmeter."
    ),
    "hint-vibration": N_(
        "For the vibration, check the cradles, the coupling's alignment and the shaft's run-out."
    ),
}

TERMS = {
    "PASS": N_("PASS"),
    "FAIL": N_("FAIL"),
    "INVALID": N_("INVALID"),
    "flow": N_("flow"),
    "head": N_("head"),
    "power": N_("power"),
    "efficiency": N_("efficiency"),
    "vibration": N_("vibration"),
    "torque": N_("torque"),
    "speed": N_("speed"),
    "temperature": N_("temperature"),
    "density": N_("density"),
    "viscosity": N_("viscosity"),
    "current": N_("current"),
    "valve": N_("valve opening"),
    "stages": N_("number of stages"),
    "idle-torque": N_("idle torque"),
    "idle-power": N_("idle power"),
    "inlet-pressure": N_("inlet pressure"),
    "outlet-pressure": N_("outlet pressure"),
    "left": N_("left"),
    "right": N_("right"),
    "booster_capacity": N_("the booster's capacity"),
    "stand_vibration": N_("the stand's own vibration"),
    "idle_power": N_("the drive head's idle power, which is therefore not taken off"),
    "water_temperature": N_("the water's temperature"),
    "water_viscosity": N_("the water's viscosity"),
    "water_density": N_("the water's density"),
    "water_solids": N_("solids in the water"),
    "water_oil": N_("oil in the water"),
    "filled": N_("that the pump was filled and free of air"),
    "started_open": N_("the start with the valve open"),
    "run_in": N_("the run-in"),
    "closed_to_open": N_("the order of points, from closed to open"),
    "calibration": N_("that the calibrations are in date"),
    "flow_error": N_("the error of the flowmeters"),
    "pressure_error": N_("the error of the pressure gauges"),
    "speed_error": N_("the error of the speed sensor"),
    "power_error": N_("the error of the power measurement"),
    "vibration_error": N_("the error of the vibration sensors"),
    "flow_accuracy": N_("the accuracy of flow at the nominal point"),
    "head_accuracy": N_("the accuracy of head at the nominal point"),
    "speed_accuracy": N_("the accuracy of speed at the nominal point"),
    "power_accuracy": N_("the accuracy of power at the nominal point"),
    "sealed_head": N_("the drive head's seal and splined shaft"),
    "thrust_bearing": N_("that the drive head takes the axial force"),
    "aligned_cradles": N_("that the cradles keep the shafts in line"),
    "sight_glass": N_("that air bubbles can be seen at the outlet"),
    "submerged_return": N_("the water's return below the surface, behind a baffle"),
    "even_cradles": N_("the mounting on evenly spaced cradles"),
    "check-curve_distance": N_("Distance of a point from its curve"),
    "check-flow_accuracy": N_("Error of flow at the nominal point"),
    "check-head_accuracy": N_("Error of head at the nominal point"),
    "check-speed_accuracy": N_("Error of speed at the nominal point"),
    "check-power_accuracy": N_("Error of power at the nominal point"),
    "check-sealed_head": N_("Drive head with a seal and a spline"),
    "check-thrust_bearing": N_("Drive head takes the axial force"),
    "check-aligned_cradles": N_("Cradles keep the shafts in line"),
    "check-sight_glass": N_("Bubbles can be seen at the outlet"),
    "check-submerged_return": N_("Water returns below the surface"),
    "check-even_cradles": N_("Cradles are evenly spaced"),
    "clause-data": N_("data"),
    "efficiency_points": N_("efficiency, in points"),
    "best_flow": N_("best-efficiency flow"),
    "where-everywhere": N_("at every point"),
    "runout": N_("shaft run-out"),
    "turning_torque": N_("turning torque"),
    "projection": N_("shaft projection"),
    "leak_test": N_("leak test passed"),
    "yes": N_("yes"),
    "no": N_("no"),
}
