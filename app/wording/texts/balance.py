"""Balance studies."""

from app.wording.language import N_

MESSAGES = {
    "balance-impossible": N_("no balance can be made yet: it needs {need:term} ({key})"),
    "balance-table-lacks": N_("{table:term}: left out, for it needs {need:term} ({key})."),
    "balance-at-flow": N_("{table:term}, at {flow:flow}: {because:code}."),
    "balance-at-flows": N_("{table:term}, from {low:flow} to {high:flow}: {because:code}."),
    "balance-extrapolated": N_("extrapolated beyond the measured flows or pressure drops"),
    "balance-no-overlap": N_(
        "the flows do not overlap those of the run that they must be matched with, so the "
        "losses have no value"
    ),
    "balance-no-leakage": N_("the leakage is not known, so the theoretical head has no value"),
    "balance-zero-flow": N_("the theoretical head has no value at zero flow"),
    "balance-part-load": N_(
        "weighing reads low at part load, and so overstates the mechanical losses"
    ),
    "balance-negative-loss": N_("a loss is negative; check the data"),
    "balance-over-100": N_("an efficiency is above 100 %; check the data"),
    "balance-lifted": N_(
        "the floating impellers appear to have lifted off their washers and to leak, so the "
        "split of the losses does not hold"
    ),
    "balance-repeats-differ": N_(
        "{run:term}: the two runs differ in power by {value:ratio}, more than rebuilding "
        "explains. The intervals are widened; check the assembly and repeat the runs."
    ),
    "balance-heads-differ": N_(
        "{run:term}: the two runs differ in head by {value:ratio}, more than the taps explain. "
        "The intervals are widened; check the gauges and the number of stages between the taps."
    ),
    "balance-leakages-differ": N_(
        "{run:term}: the two runs differ in leakage by {value:ratio}. The intervals are widened; "
        "check the seals and repeat the runs."
    ),
    "balance-thrust-fades": N_(
        "{table:term}: the thrust loss fades smoothly to nothing by {flow:flow}. An error of a "
        "few per cent in one run does that, and so may a gradual lift; repeat the runs to tell "
        "which."
    ),
    "balance-rebuild-assumed": N_(
        "With no swapped run, rebuilding an assembly is taken to change its power by up to "
        "{value:ratio}."
    ),
    "balance-negative-friction": N_(
        "A friction loss is negative; check the data. A run in water must take more power than "
        "the dry one."
    ),
    "balance-disks-differ": N_(
        "The disk friction is {dummy:power} by the dummy disk but {paraffin:power} by the "
        "paraffin-filled impeller, which is beyond their uncertainty."
    ),
    "balance-no-rim": N_(
        "The paraffin run is not used: the shape of the rim ([rim]) is not given."
    ),
    "balance-far-speed": N_(
        "{run:term}: the speed is over 20 % from the study's, so the reduction is rough."
    ),
    "balance-not-swapped": N_(
        "{run:term}: measured with one order of the measuring stages only, so the head keeps "
        "the error of their taps."
    ),
    "balance-beyond-swapped": N_(
        "{run:term}: the swapped run does not reach {flow:flow}, so that point is not averaged."
    ),
    "balance-bad-leakage": N_(
        "{run:term}: needs at least two different pressure drops, with a leakage that rises "
        "with them"
    ),
    "balance-leakage-misfit": N_("{run:term}: a point lies {value:ratio} off the fitted curve."),
    "balance-contact-unknown": N_(
        "The washers' contact after the run-in is not recorded; it must be at least {limit:ratio}."
    ),
    "balance-contact-low": N_(
        "The washers' contact is {value:ratio}, under {limit:ratio}: the thrust loss is not "
        "that of a run-in stage."
    ),
    "balance-not-run-in": N_(
        "run the assembly in first, and record a washer contact of at least {limit:ratio}"
    ),
    "balance-uncalibrated": N_(
        "{gauge:term} is not calibrated; calibrate it by weights on the lever first"
    ),
    "balance-bad-gauge": N_(
        "a calibration needs at least {count} points, with a signal that follows the load"
    ),
    "balance-zero-drift": N_(
        "{run:term}: {gauge:term} drifted by {value:torque}, over the {limit:torque} allowed. "
        "An even drift is taken off; repeat the run."
    ),
    "balance-drift-unchecked": N_(
        "{run:term}: {gauge:term} has no zero after the run, so its drift is not checked."
    ),
    "balance-error-unknown": N_('"{name}" has no stated error, so the intervals are too narrow.'),
    "balance-density-assumed": N_(
        "{run:term}: with no temperature, the density is taken as {value:density}."
    ),
    "balance-uncertainty-assumed": N_(
        "The typed-in data state no uncertainty ([uncertainty]), so typical figures are assumed."
    ),
    "balance-run-lost": N_("{run:term}: this archive has no completed run {uuid} of that kind."),
    "balance-step-mount": N_("Assembly for the run: {run:term}"),
    "balance-step-zeros": N_("Reading the gauges' zeros"),
    "balance-step-drop": N_("Point {number} of {count}: setting a drop of {pressure:pressure}"),
    "balance-step-weight": N_("Calibration: {gauge:term}, {mass:g} kg"),
    "balance-ask-mounted": N_("{how:term} Is it done, and the guard in place?"),
    "balance-ask-weight": N_(
        "Load the lever with {mass:g} kg in all: {gauge:term}. Is the weight at rest?"
    ),
    "balance-ask-unload": N_("Take all weights off the lever: {gauge:term}. Is it free?"),
    "balance-ask-drop": N_(
        "Set the booster to a drop of {pressure:pressure} across the seal. Is it set?"
    ),
    "balance-ask-overdue": N_("The calibration is overdue: {names}. Go on all the same?"),
    "balance-drop-lost": N_("The pressure across the seal is lost; it may be running dry."),
    "balance-drop-not-reached": N_(
        "The booster could not set a drop of {pressure:pressure} across the seal."
    ),
}

TERMS = {
    "balance-run_in": N_("run-in of the washers"),
    "balance-floating": N_("floating impellers"),
    "balance-floating_swapped": N_("floating, measuring stages swapped"),
    "balance-gauges": N_("calibration of the strain gauges"),
    "balance-moments": N_("moments, floating impellers"),
    "balance-fixed": N_("fixed impellers"),
    "balance-fixed_swapped": N_("fixed, measuring stages swapped"),
    "balance-fixed_moments": N_("moments, fixed impellers"),
    "balance-dry": N_("dry friction"),
    "balance-dummy_disk": N_("dummy disks"),
    "balance-paraffin": N_("paraffin-filled impellers"),
    "balance-seal_leakage": N_("leakage of the impeller seal"),
    "balance-interstage_leakage": N_("leakage of the interstage seal"),
    "balance-how-run_in": N_(
        "Mount the assembly with floating impellers. After the run, inspect the thrust washers "
        "and enter their contact."
    ),
    "balance-how-floating": N_(
        "Mount the run-in assembly with floating impellers, and connect the taps of the "
        "measuring stages."
    ),
    "balance-how-floating_swapped": N_(
        "Swap the two measuring stages of the floating assembly, and connect their taps again."
    ),
    "balance-how-gauges": N_(
        "Fit the levers to the weighed diffuser and to the measuring grid. The shaft stays at rest."
    ),
    "balance-how-moments": N_(
        "Mount floating impellers with the weighed diffuser and the measuring grid. Take the "
        "levers off."
    ),
    "balance-how-fixed": N_(
        "Mount the same stages with fixed impellers, and connect the taps of the measuring "
        "stages and of the seals."
    ),
    "balance-how-fixed_swapped": N_(
        "Swap the two measuring stages of the fixed assembly, and connect their taps again."
    ),
    "balance-how-fixed_moments": N_(
        "Mount fixed impellers with the weighed diffuser and the measuring grid. Take the "
        "levers off."
    ),
    "balance-how-dry": N_("Drain the fixed assembly, but keep the stand's shaft seal flooded."),
    "balance-how-dummy_disk": N_("Replace every impeller with a fixed dummy disk."),
    "balance-how-paraffin": N_("Mount fixed impellers whose channels are filled with paraffin."),
    "balance-how-seal_leakage": N_(
        "Mount one stage filled with paraffin, so that water can pass only the impeller seal."
    ),
    "balance-how-interstage_leakage": N_(
        "Mount one stage filled with paraffin, so that water can pass only the interstage seal."
    ),
    "balance-diffuser_moment": N_("the diffuser's gauge"),
    "balance-grid_moment": N_("the grid's gauge"),
    "balance-table-fixed": N_("fixed impellers, method 1"),
    "balance-table-floating": N_("floating impellers, method 1"),
    "balance-table-moments": N_("floating impellers, method 2"),
    "balance-table-fixed_moments": N_("fixed impellers, method 2"),
    "balance-compared-moments": N_("The methods compared, floating impellers"),
    "balance-compared-fixed_moments": N_("The methods compared, fixed impellers"),
    "balance-need-dry": N_("the dry run"),
    "balance-need-disk": N_("a run with dummy disks or paraffin"),
    "balance-need-rim": N_("the shape of the paraffin's rim"),
    "balance-need-fixed": N_("the run with fixed impellers"),
    "balance-need-floating": N_("the run with floating impellers"),
    "balance-need-leakage": N_("the impeller seal's leakage"),
    "balance-need-seal": N_("the seal's diameter"),
    "balance-need-moments": N_("the moments with floating impellers"),
    "balance-need-fixed_moments": N_("the moments with fixed impellers"),
    "balance-flag-extrapolated": N_("extrapolated value"),
    "balance-flag-no-overlap": N_("no overlap"),
    "balance-flag-no-leakage": N_("leakage unknown"),
    "balance-flag-zero-flow": N_("zero flow"),
    "balance-flag-part-load": N_("part load"),
    "balance-flag-negative-loss": N_("negative loss"),
    "balance-flag-over-100": N_("efficiency over 100 %"),
    "balance-flag-lifted": N_("impeller lifted"),
    "balance-of-flow": N_("flow"),
    "balance-of-head": N_("head"),
    "balance-of-speed": N_("Speed"),
    "balance-of-efficiency": N_("efficiency"),
    "balance-of-power": N_("input power"),
    "balance-of-leakage": N_("seal leakage"),
    "balance-of-theoretical_head": N_("theoretical head"),
    "balance-of-useful_power": N_("useful power"),
    "balance-of-hydraulic_loss": N_("hydraulic loss"),
    "balance-of-leakage_loss": N_("leakage loss"),
    "balance-of-thrust_loss": N_("thrust washer loss"),
    "balance-of-disk_loss": N_("disk friction loss"),
    "balance-of-friction_loss": N_("seal and hub friction"),
    "balance-of-remainder": N_("remainder of the balance"),
    "balance-of-interstage_loss": N_("interstage leakage loss"),
    "balance-of-volumetric_efficiency": N_("volumetric efficiency"),
    "balance-of-hydraulic_efficiency": N_("hydraulic efficiency"),
    "balance-of-mechanical_efficiency": N_("mechanical efficiency"),
    "balance-of-impeller_circulation": N_("circulation after the impeller"),
    "balance-of-outlet_circulation": N_("circulation after the diffuser"),
    "balance-of-swirl_head": N_("head of the inlet swirl"),
    "balance-of-swirl_free_head": N_("theoretical head without inlet swirl"),
    "balance-of-seal_drop": N_("drop across the impeller seal"),
    "balance-of-interstage_drop": N_("interstage drop"),
    "balance-of-diffuser_moment": N_("moment on the diffuser"),
    "balance-of-grid_moment": N_("moment on the grid"),
}
