package mx4q

import (
	"cmp"
	"math"
	"math/big"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/internal/units"
)

var _ device.Fitter = model{}

// fitting is one stage on its way into one axis's values.
type fitting struct {
	*drive.Fitting
	demand device.Demand
	counts float64 // in one unit of the stage
}

func (model) Fit(_ device.Axis, demand device.Demand, held device.Values) device.Fitting {
	f := &fitting{Fitting: drive.NewFitting(held), demand: demand}
	if demand.Motor != device.DC {
		f.Remark(device.Refusal, "", "An MA4Q/MD4Q drives only servo motors with an encoder, and no %v.", demand.Motor)
		return f.Fitting.Fitting
	}
	if demand.StepsPerUnit == nil {
		return f.Fitting.Fitting
	}
	f.counts, _ = demand.StepsPerUnit.Float64()
	f.fitMotor()
	f.Topic = device.SwitchesTopic
	f.fitSwitches()
	f.Topic = device.MotionTopic
	f.fitRates()
	f.fitTravel()
	return f.Fitting.Fitting
}

// fitMotor never raises Y: no command tells the output stage's rated current.
func (f *fitting) fitMotor() {
	if f.Axis["Y"] > ratedOutput {
		f.Set("Y", ratedOutput, "No more than the controller's rated current, until you have worked out what the motor bears")
	}
	motor := "the motor's rated current"
	if rated := f.demand.Drive.Amount; rated > 0 {
		motor = units.Number(rated) + " A"
	}
	f.Remark(device.Warning, "Y", "The controller doesn't report its rated current, so Y may be too high for this motor. Before you power it, set Y to at most 64 × %s ÷ the current on the type plate.", motor)
	f.Remark(device.Note, "", "An MD4Q drives a motor with brushes, and an MA4Q a brushless one. The loop's gains stay as they are; the first motion shows whether they hold the stage.")
	if turn := f.demand.StepsPerTurn; turn > 0 {
		f.Set("XDD", device.Raw(min(math.Ceil(turn/lagUnit), 0xFF)), "A motor that lags by a whole turn is blocked or has lost its encoder, and Stagewright switches it off")
	}
	if f.demand.Brake {
		f.Remark(device.Warning, "", "An MA4Q/MD4Q doesn't work a holding brake. Release the stage's brake by other means before it moves.")
	}
}

// fitSwitches sets only the one bit of DII whose place is known.
func (f *fitting) fitSwitches() {
	d := f.demand
	switch {
	case !d.Limits:
		f.Remark(device.Warning, "DII", "A limit input without current reads as a pressed switch. Without limit switches, feed both inputs, and the Stop input too.")
	case d.ActiveLow:
		f.Remark(device.Warning, "DII", "These switches close when pressed, so their bits in DII must be set. The manual's figure of those bits is lost: press each switch, see which bit of IA changes, and set that one.")
	default:
		f.Remark(device.Note, "DII", "The limit switches and the Stop input must let current flow while they are not pressed, unless their bits in DII are set.")
	}
	if d.Limits {
		f.Remark(device.Note, "", "A reference run turns back before the limit switches, so it doesn't prove them. Try each once with the function \"Try a limit switch\".")
	}
	if d.Reference == device.NoEnd {
		return
	}
	if f.Reference = modeOf(negativeThenOut); d.Reference == device.PositiveEnd {
		f.Reference = modeOf(positiveThenOut)
	}
	if drive.Touches(f.Axis, "DII") {
		f.Set("DII", f.Axis["DII"]|preReference, "The pre-reference must be a switch that closes; the other inputs stay as they are")
	}
	f.Remark(device.Note, "", "The stage references with mode %d. That needs the encoder's index pulse, and a switch on the pre-reference input that closes before the limit switch acts.", f.Reference.Number)
}

func (f *fitting) fitRates() {
	d := f.demand
	ramp, rampWhy := f.rate("A", "ramp", d.Ramp, rampUnit, rowOf("A").Range[1])
	speed, speedWhy := f.rate("V", "speed", d.Speed, speedUnit, mostSum-max(1, ramp))
	if speed > 0 && ramp > speed {
		ramp, rampWhy = speed, "The steepest ramp with which the controller still moves at this speed"
	}
	if rampWhy != "" {
		f.Set("A", ramp, "%s", rampWhy)
	}
	if speedWhy != "" {
		f.Set("V", speed, "%s", speedWhy)
	}
	if f.Reference != nil && d.Approach.Amount > 0 && d.Approach.Amount < d.Speed.Amount {
		f.Remark(device.Warning, "V", "The controller has no speed of its own for a reference run, and uses V. Check that the stage can brake between the pre-reference and the limit switch, or lower V.")
	}
}

// rate returns a speed or a ramp with its reason, or what the axis holds with none.
func (f *fitting) rate(name, what string, wish device.Wish, unit float64, most device.Raw) (device.Raw, string) {
	if wish.Amount <= 0 {
		f.Remark(device.Note, name, "The %s is not known, so %s stays as it is.", what, name)
		return f.Axis[name], ""
	}
	exact := wish.Amount * f.counts / unit
	raw := min(max(math.Round(exact), 1), float64(most))
	if raw == math.Round(exact) {
		return device.Raw(raw), cmp.Or(wish.Why, "The "+what+" that was asked for")
	}
	f.Remark(device.Warning, name, "The %s comes to %s=%s, outside the controller's range, so it becomes %.0f.", what, name, units.Number(exact), raw)
	return device.Raw(raw), "It is the nearest " + what + " that the controller has"
}

func (f *fitting) fitTravel() {
	travel := f.demand.Travel
	counts := math.Round(travel.Amount * f.counts)
	if counts <= 0 {
		f.Set("SWLIEN", 0, "%s", cmp.Or(travel.Why, "The travel is not known"))
		return
	}
	if most := float64(highestCount - 1); counts > most {
		f.Remark(device.Warning, "U", "The travel is %.0f counts, but the counter reaches only %.0f, so the software limit ends it there.", counts, most)
		counts = most
	}
	why := cmp.Or(travel.Why, "The travel that was asked for")
	if f.demand.Reference == device.PositiveEnd {
		f.Set("L", -device.Raw(counts), "%s", why)
		f.Set("U", 1, "The first count beyond the reference point")
	} else {
		f.Set("L", 0, "The reference point")
		f.Set("U", device.Raw(counts)+1, "%s, and U is the first count beyond it", why)
	}
	f.Set("SWLIEN", 1, "Targets outside the travel are refused")
	f.Remark(device.Note, "", "Zero lies a little inside the pre-reference, so the far limit switch may come before the software limit.")
}

// Demand gives no current, since Y is a share of a rating that is not known.
func (m model) Demand(v device.Values, stepsPerUnit *big.Rat) device.Demand {
	d := device.Demand{Motor: device.DC, StepsPerUnit: stepsPerUnit, Limits: true, Reference: device.NegativeEnd}
	bearings := m.Bearings(v)
	if bearings.ReferenceAtPlus {
		d.Reference = device.PositiveEnd
	}
	if stepsPerUnit == nil || stepsPerUnit.Sign() <= 0 {
		return d
	}
	counts, _ := stepsPerUnit.Float64()
	d.Speed.Amount, d.Ramp.Amount = float64(v["V"])*speedUnit/counts, float64(v["A"])*rampUnit/counts
	d.Approach.Amount, d.Creep.Amount = d.Speed.Amount, float64(min(v["V"], indexSearch["V"]))*speedUnit/counts
	if bearings.Min != nil {
		d.Travel.Amount = float64(max(0, -*bearings.Min, *bearings.Max)) / counts
	}
	return d
}
