"""Tables and catalogues."""

from app.wording.language import N_

MESSAGES = {
    "columns-recalled": N_(
        'Columns read as you said before: {names}. To forget one, use --column "NAME=auto".'
    ),
    "many-stray-points": N_(
        "Points far from their curves: {count}. If the table holds several series, choose one"
        " with --where."
    ),
    "speed-above-synchronous": N_(
        "Check its speed: {speed:speed} is more than a motor gives at {hertz:frequency}."
    ),
    "stage-name": N_("a stage type needs a name, and its name and maker must be printable"),
    # What was used, and what was set aside.
    "fact-used": N_("Taken from the sheet: {quantity:term}, {text}."),
    "option-unused": N_(
        "The table has a column of it, so the typed value is not used: {quantity:term}."
    ),
    "column-taken": N_('The column "{name}" is read as: {quantity:term}.'),
    "columns-aside": N_("Columns set aside ({reason:term}): {names}."),
    "columns-absent": N_("The table has no such columns, so --column does nothing here: {names}."),
    "sheets-aside": N_("Sheets set aside ({reason:term}): {names}."),
    "cells-unused": N_("Cells around the table that were read as remarks: {names}."),
    "column-skipped": N_('Column {column} is not a point and is skipped: "{text}".'),
    "rows-spare": N_("Rows with no readings, skipped: {count}."),
    "table-skipped": N_("The table at row {row} is not a test, and gives no points."),
    "log-plateaus": N_("The table is a log of {rows} rows. Steady points in it: {count}."),
    "load-is-net": N_('"{name}" is net, so no idle torque is taken off it.'),
    "inlet-unknown": N_(
        "The table does not give the inlet pressure. It is shown as 0, and cannot meet a rule for"
        " it; give it with --inlet-pressure."
    ),
    "rotation-differs": N_("The sheet's rotation, {written:term}, is not that of the stage type."),
    "name-differs": N_('The sheet says "{written}", not "{given}": {quantity:term}.'),
    "protocol-read": N_("The file is a protocol of this program. It records: {verdict:term}."),
    "protocol-density": N_("The density, {density:density}, follows from the protocol's points."),
    "protocol-head": N_(
        "The protocol's head includes up to {value:length} for the gauges' height and the"
        " velocities. It is added to the outlet pressure."
    ),
    "batch-no-serial": N_("Not stored: the sheet gives no serial number."),
    "batch-no-date": N_("The sheet gives no date, so the run is stored under today's."),
    # A doubt is a question if it could change the result, and a notice if it could not.
    "question": N_("{doubt:code} Answer with: {options}."),
    "doubt-passed": N_("{doubt:code} Taken as: {choice:term} ({option})."),
    "doubt-answered": N_("{doubt:code} You answered: {choice:term}."),
    "doubt-tests": N_("The sheet holds several tests: {count}. Which one is meant?"),
    "doubt-series": N_(
        "The rows make up series with different curves: {count}. Are they all of one test?"
    ),
    "doubt-hidden-rows": N_("Hidden points: {count}. Are they part of the test?"),
    "doubt-hidden-column": N_('The column "{name}" is hidden. What does it hold?'),
    "doubt-column": N_('What does the column "{name}" hold?'),
    "doubt-row": N_('Is "{text}" a measured point?'),
    "doubt-fact": N_('Does "{name}" give this value for the test: {quantity:term}?'),
    "doubt-several-values": N_("The sheet gives several values of: {quantity:term}. Which holds?"),
    "doubt-contradiction": N_(
        "The sheet says {written}, and the option {given}: {quantity:term}. Which is right?"
    ),
    "doubt-check": N_("The sheet says {written:term}: {quantity:term}. Is that this section's?"),
    "doubt-check-differs": N_(
        "The sheet says {written:term}, and the typed check {given:term}: {quantity:term}. Which"
        " is right?"
    ),
    "doubt-short-plateaus": N_(
        "Plateaus much shorter than the rest: {count}. Is each of them a measured point?"
    ),
    "doubt-curve-head": N_(
        "A head of {value:length} is too high for one stage. Write the curve's number of stages"
        " above the table, or say that it is of one."
    ),
    "doubt-stages": N_(
        "The sheet gives {written} as the number of stages, not {given}. Correct the number of"
        " stages, or say that the sheet is wrong."
    ),
    "doubt-rotation": N_("The sheet's rotation is {written:term}, not {given:term}."),
    "doubt-supply": N_(
        "A motor does not turn at {speed:speed} on the sheet's {hertz:frequency}. Correct the"
        " speed, or set the frequency aside."
    ),
    "doubt-atm": N_('Is "атм" the physical atmosphere, or kgf/cm², which is 3.2 % less?'),
    "doubt-factor": N_('Are the values under "{name}" to be divided or multiplied by {factor:g}?'),
    "doubt-temperatures": N_(
        "The temperatures differ by {value:temperature}. Which is that of the liquid?"
    ),
    "doubt-vibration": N_(
        "A vibration of {value:velocity} is written here, but the columns reach only"
        " {limit:velocity}. Was it measured?"
    ),
    "doubt-net": N_('Has the idle torque been taken off "{name}" already?'),
    "doubt-reduced": N_("The sheet speaks of values reduced to {speed:speed}. Are the table's so?"),
    "doubt-reduced-density": N_("The values are reduced. Are they reduced to water too?"),
    "doubt-log": N_(
        "The table may be a log. Rows: {rows}; steady plateaus: {count}. What is a point?"
    ),
    "doubt-log-vibration": N_("Which vibration of each plateau is the point's?"),
    "doubt-swapped": N_(
        "The outlet pressure is below the inlet pressure at {count} of {points} points. Are the"
        " two columns swapped?"
    ),
    "doubt-disagrees": N_('"{name}" differs by {value:ratio} from what the readings give.'),
    "doubt-electrical": N_(
        '"{name}" equals √3·U·I·cos φ, so it is the motor\'s power. A test needs the torque or the'
        " power at the shaft."
    ),
    "doubt-maybe-electrical": N_(
        '"{name}" stands beside the motor\'s current. Is it the power at the shaft?'
    ),
    "doubt-efficiency": N_(
        "The file's own efficiency is {written:ratio} at {flow:flow}, where its head and power give"
        " {value:ratio}. Correct the file, or set its efficiency aside."
    ),
    "doubt-curve-stages": N_("The head is too low for {count} stages. Is the curve that of one?"),
    "doubt-curve-speed": N_("Is the curve at {nominal:speed} or at {speed:speed}?"),
    "doubt-protocol": N_(
        "The protocol records {verdict:term}, though its readings alone pass. The stand or other"
        " rules may have found what the file does not show."
    ),
}

TERMS = {
    "frequency": N_("supply frequency"),
    "nominal-speed": N_("nominal speed"),
    "nominal-flow": N_("nominal flow"),
    "min-flow": N_("lowest flow of the working range"),
    "max-flow": N_("highest flow of the working range"),
    "indicated": N_("indicated value"),
    "reference": N_("reference value"),
    "pressure-rise": N_("differential pressure"),
    "wellhead-pressure": N_("wellhead pressure"),
    "voltage": N_("voltage"),
    "power-factor": N_("power factor"),
    "solids": N_("solids in the water"),
    "oil": N_("oil in the water"),
    "gauge-height": N_("height of the outlet gauge above the inlet gauge"),
    "stand-vibration": N_("the stand's own vibration"),
    "answer-yes": N_("yes"),
    "answer-no": N_("no"),
    "time": N_("time"),
    "date": N_("date of the test"),
    "serial": N_("serial number"),
    "series": N_("series"),
    "operator": N_("operator"),
    "rotation": N_("direction of rotation"),
    "name": N_("stage type"),
    "maker": N_("maker"),
    "question": N_("needs an answer"),
    "refused": N_("not read"),
    "answer-use": N_("use it"),
    "answer-ignore": N_("set it aside"),
    "answer-point": N_("it is a point"),
    "answer-all": N_("all rows are one test"),
    "answer-sheet": N_("the sheet is right"),
    "answer-option": N_("the sheet is wrong"),
    "answer-atm": N_("101.325 kPa"),
    "answer-kgf": N_("98.0665 kPa"),
    "answer-divide": N_("divide"),
    "answer-multiply": N_("multiply"),
    "answer-mean": N_("the mean"),
    "answer-highest": N_("the highest"),
    "answer-column": N_("only the columns count"),
    "answer-both": N_("it was measured"),
    "answer-net": N_("it has been taken off"),
    "answer-gross": N_("take it off"),
    "answer-as-measured": N_("they are as measured"),
    "answer-as-reduced": N_("they are reduced"),
    "answer-water": N_("to water of 1000 kg/m³"),
    "answer-liquid": N_("they are for the test's liquid"),
    "answer-plateaus": N_("each plateau is a point"),
    "answer-rows": N_("each row is a point"),
    "answer-swap": N_("swap them"),
    "answer-ignore-column": N_("that column is wrong"),
    "answer-use-column": N_("that column is right"),
    "answer-shaft": N_("it is the power at the shaft"),
    "answer-one-stage": N_("it is of one stage"),
    "answer-readings": N_("judge the readings alone"),
    "aside-remark": N_("a remark"),
    "aside-unknown": N_("the heading is not known"),
    "aside-not-needed": N_("not needed here"),
    "aside-doubtful": N_("doubtful"),
    "aside-specified": N_("a limit or a specified value"),
    "aside-derived": N_("worked out from other values"),
    "aside-foreign": N_("not of the pump's flow or liquid"),
    "aside-stand": N_("the stand's own"),
    "aside-electrical": N_("electrical power"),
    "aside-other-quantity": N_("another quantity"),
    "aside-no-unit": N_("no unit"),
    "aside-outranked": N_("another column gives it"),
    "aside-copy": N_("the same values again"),
    "aside-hidden": N_("hidden"),
    "aside-told": N_("as you said"),
    "aside-summary": N_("a mean or a total"),
    "aside-spare": N_("a row with no readings"),
    "aside-column-numbers": N_("column numbers"),
    "aside-repeated-header": N_("the header again"),
    "aside-idle-row": N_("the idle run"),
    "aside-rejected": N_("marked as rejected"),
    "aside-off-curve": N_("labelled, and off the curve"),
    "aside-unsteady": N_("not steady"),
    "aside-other-test": N_("another test"),
    "aside-results": N_("a table that is not a test"),
    "aside-too-large": N_("too large"),
    "aside-no-test": N_("no test on it"),
}
