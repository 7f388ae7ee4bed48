package pwx

import (
	"cmp"
	"math"
	"math/big"
	"strconv"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/internal/units"
)

// What the current switches can set, in amperes.
const (
	currentStep = 0.0625
	mostCurrent = 3.5
)

var _ device.Fitter = model{}

// fitting is one stage on its way into one axis's values.
type fitting struct {
	*drive.Fitting
	demand device.Demand
}

func (model) Fit(_ device.Axis, demand device.Demand, held device.Values) device.Fitting {
	f := &fitting{Fitting: drive.NewFitting(held), demand: demand}
	if demand.Motor != device.Stepper {
		f.Remark(device.Refusal, "", "A PWX drives only open-loop steppers, not a %v.", demand.Motor)
		return f.Fitting.Fitting
	}
	if demand.StepsPerUnit == nil {
		return f.Fitting.Fitting
	}
	f.fitMotor()
	f.fitCurrent()
	f.Topic = device.SwitchesTopic
	f.fitSwitches()
	f.Topic = device.MotionTopic
	f.fitMotion()
	return f.Fitting.Fitting
}

func amperes(value float64) string { return strconv.FormatFloat(units.Tidy(value), 'f', -1, 64) }

func (f *fitting) fitMotor() {
	if steps := stepsPerTurn(f.Axis); steps == 0 || f.Axis["SZ"] == 0 {
		f.Set("SZ", 0, "25600 steps a turn is the finest resolution, and the one that the drive has after a reset")
	} else {
		f.Set("SZ", f.Axis["SZ"], "The drive keeps the %d steps a turn that it has been set to", steps)
	}
	f.Remark(device.Warning, "", "A PWX switches 170 V, and is meant for windings of 25 mH or more; a small low-voltage motor can overheat on it. Check the motor's inductance.")
	if f.demand.Brake {
		f.Remark(device.Warning, "", "A PWX doesn't work a holding brake. Release the stage's brake by other means before it moves.")
	}
}

func (f *fitting) fitCurrent() {
	const floatSlack = 1e-9
	wanted, hold := f.demand.Drive.Amount, f.demand.Hold.Amount
	allowed := min(wanted, mostCurrent)
	set := math.Floor(allowed/currentStep+floatSlack) * currentStep
	switch {
	case wanted <= 0:
		f.Remark(device.Warning, "", "The motor's current is not known. DIP switches set it: check them against the motor before it is powered.")
		return
	case set == 0:
		f.Remark(device.Refusal, "", "The motor takes %s A, less than the %s A that a PWX gives at least.", amperes(wanted), amperes(currentStep))
		return
	case wanted > mostCurrent:
		f.Underpowered = true
		f.Remark(device.Warning, "", "The motor wants %s A, but a PWX gives %s A at most, so it will have less torque.", amperes(wanted), amperes(mostCurrent))
	}
	f.Board = map[string]string{"current": amperes(allowed)}
	f.Remark(device.Warning, "", "DIP switches set the current, and Stagewright cannot read them. With the mains unplugged, set bank 2 to %s A, the highest step that is not above %s A.", amperes(set), amperes(wanted))
	switch {
	case hold <= 0:
		f.Remark(device.Note, "SCA", "No current at rest is asked for, so SCA stays as it is.")
	case hold < set:
		f.Set("SCA", 1, "The stage asks for %s A at rest, and the drive's only lower current is half, %s A", amperes(hold), amperes(set/2))
	default:
		f.Set("SCA", 0, "The stage asks for its full current at rest")
	}
}

// fitSwitches never disables a limit: that is the user's decision.
func (f *fitting) fitSwitches() {
	d, modes := f.demand, model{}.ReferenceModes()
	if d.Limits {
		f.Set("LD", 0, "%s, so each stops the motor at its end", cmp.Or(d.LimitsWhy, "The stage has two limit switches"))
	} else {
		f.Remark(device.Warning, "LD", "A PWX takes an open limit input for a pressed switch. Without limit switches, tie both inputs to ground, or set LD=3 yourself. LD stays as it is.")
	}
	if d.Limits && d.ActiveLow {
		f.Remark(device.Warning, "LD", "These switches are low when pressed, but a PWX needs ones that open, and cannot invert them. Rewire them, or the axis will not move.")
	}
	switch {
	case d.Reference == device.NoEnd:
		f.Remark(device.Note, "OSB", "No reference switch is known, so OSB stays as it is.")
	case d.Limits:
		f.Reference, f.Measure = &modes[negativeSwitch], &modes[measureToNegative]
		if d.Reference == device.PositiveEnd {
			f.Reference, f.Measure = &modes[positiveSwitch], &modes[measureToPositive]
		}
		f.Remark(device.Note, "", "The stage references at a limit switch, which is mode %d. The drive's own mode 0 needs a separate home sensor.", f.Reference.Number)
	case d.Reference == device.NegativeEnd && !d.Rotary:
		f.Remark(device.Warning, "OSB", "A PWX looks for home in the positive direction first, where this stage has no switch to turn it back. Don't reference it.")
	default:
		var qualifier device.Raw
		level, side := "opens", "positive"
		if d.ActiveLow {
			qualifier, level = 1, "closes"
		}
		if d.Reference == device.PositiveEnd {
			qualifier, side = qualifier+2, "negative"
		}
		f.Set("OSB", qualifier, "The reference switch belongs on the HOME input, %s when pressed, and is left in the %s direction", level, side)
		f.Remark(device.Warning, "OSB", "The manual is unclear about the home sensor's level. If the reference run ends at once, away from the switch, try OSB=%d.", qualifier^1)
		f.Reference = &modes[homeSensor]
	}
}

func (f *fitting) fitMotion() {
	d := f.demand
	f.setRate("V", d.Speed, "speed")
	if f.setRate("A", d.Ramp, "ramp") {
		f.Set("DC", 0, "It brakes as hard as it speeds up")
	}
	if d.Reference != device.NoEnd {
		f.setRate("GH", d.Approach, "reference speed")
	}
	if d.Travel.Amount <= 0 {
		return
	}
	f.Remark(device.Note, "", "A PWX has no software limits, so only the switches guard the ends of the travel.")
	steps, _ := d.StepsPerUnit.Float64()
	if counts := d.Travel.Amount * steps * float64(model{}.CountsPerStep(f.Axis)); counts > farthest {
		f.Remark(device.Warning, "SZ", "The travel is %.0f counts, but a PWX reaches only %d either side of its zero.", counts, farthest)
	}
}

// setRate sets a speed or a ramp, given in the stage's unit, and reports whether it was known.
func (f *fitting) setRate(name string, wish device.Wish, what string) bool {
	if wish.Amount <= 0 {
		f.Remark(device.Note, name, "The %s is not known, so %s stays as it is.", what, name)
		return false
	}
	steps, _ := f.demand.StepsPerUnit.Float64()
	exact, limits := wish.Amount*steps/fullSteps*rawPerTurn(name), rowOf(name).Range
	raw := min(max(math.Round(exact), float64(limits[0])), float64(limits[1]))
	if raw == math.Round(exact) {
		f.Set(name, device.Raw(raw), "%s", cmp.Or(wish.Why, "The "+what+" that was asked for"))
		return true
	}
	f.Remark(device.Warning, name, "The %s comes to %s in motor turns, outside a PWX's range, so it becomes %s.", what, units.Number(exact/rawPerTurn(name)), units.Number(raw/rawPerTurn(name)))
	f.Set(name, device.Raw(raw), "It is the nearest %s that a PWX has", what)
	return true
}

func (model) Demand(v device.Values, stepsPerUnit *big.Rat) device.Demand {
	d := device.Demand{Motor: device.Stepper, StepsPerUnit: stepsPerUnit, Limits: v["LD"] == 0}
	if stepsPerUnit == nil || stepsPerUnit.Sign() <= 0 {
		return d
	}
	steps, _ := stepsPerUnit.Float64()
	for name, wish := range map[string]*device.Wish{"V": &d.Speed, "A": &d.Ramp, "GH": &d.Approach} {
		wish.Amount = float64(v[name]) / rawPerTurn(name) * fullSteps / steps
	}
	return d
}
