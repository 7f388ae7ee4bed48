package sms60

import (
	"cmp"
	"math"
	"math/big"
	"strconv"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/internal/units"
)

var _ device.Fitter = model{}

// switchCurrents holds the amperes of each position of the rotary switches (section 2.12).
var switchCurrents = [...]float64{0, 0.18, 0.34, 0.5, 0.66, 0.81, 0.98, 1.15, 1.55, 1.72, 1.89, 2.06, 2.22, 2.39, 2.57, 2.74}

// floatSlack keeps an amount that is exact on paper from being rounded down a whole step.
const floatSlack = 1e-9

// fitting is one stage on its way into one axis's values.
type fitting struct {
	*drive.Fitting
	demand device.Demand
}

func (model) Fit(_ device.Axis, demand device.Demand, held device.Values) device.Fitting {
	f := fitting{Fitting: drive.NewFitting(held), demand: demand}
	switch {
	case demand.Motor != device.Stepper:
		f.Remark(device.Refusal, "", "An SMS 60 drives only open-loop steppers, not a %v; use another controller.", demand.Motor)
	case demand.StepsPerUnit != nil:
		f.fitCurrents()
		f.Topic = device.SwitchesTopic
		f.fitSwitches()
		f.Topic = device.MotionTopic
		f.fitMotion()
	}
	return f.Fitting.Fitting
}

func (f fitting) fitCurrents() {
	d := f.demand
	if d.Brake {
		f.Remark(device.Warning, "", "The stage has a brake, which needs the controller's brake option. Power the axis off before RST or MRST.")
	}
	if d.Drive.Amount == 0 {
		f.Remark(device.Warning, "PCR", "The drive current is not known, so PCR stays as it is. Check the two rotary switches on the axis module against the motor's rating.")
		return
	}
	position := 0
	for i, amperes := range switchCurrents {
		if amperes <= d.Drive.Amount+floatSlack {
			position = i
		}
	}
	current, wanted := switchCurrents[position], units.Number(d.Drive.Amount)
	if position == 0 {
		f.Remark(device.Refusal, "", "The motor takes %s A, and the least that an SMS 60 gives is %g A; use another controller.", wanted, switchCurrents[1])
		return
	}
	f.Board = map[string]string{"current": strconv.FormatFloat(current, 'f', -1, 64)}
	if f.Underpowered = d.Drive.Amount > switchCurrents[len(switchCurrents)-1]+floatSlack; f.Underpowered {
		f.Remark(device.Warning, "", "The motor wants %s A, and an SMS 60 gives %g A at most, so it will have less torque.", wanted, current)
	}
	f.Remark(device.Warning, "", "The current is set by hand and cannot be read. Before the motor is plugged in, turn both rotary switches of the axis module to position %d: %g A, rounded down from %s A.", position, current, wanted)
	if d.Hold == (device.Wish{}) {
		f.Remark(device.Note, "PCR", "The hold current is not known, so PCR stays as it is.")
		return
	}
	share := min(100, math.Floor(100*d.Hold.Amount/current+floatSlack))
	f.Set("PCR", device.Raw(share), "%s, here as a share of the switches' %g A", cmp.Or(d.Hold.Why, "The hold current carries over"), current)
}

func (f fitting) fitSwitches() {
	d := f.demand
	var inUse, low device.Raw
	why := cmp.Or(d.LimitsWhy, "The switches carry over")
	switch {
	case d.Limits:
		inUse = minStop | maxStop | referenceSwitch
		f.Set("LS", inUse, "%s, so MINSTOP and MAXSTOP each stop the motor, and MINSTOP is the reference", why)
		if d.Reference == device.PositiveEnd {
			f.Remark(device.Warning, "LS", "The stage usually references at its positive end, but an SMS 60 can do so only at the negative one. Zero will be there.")
		}
	case d.Reference == device.NegativeEnd:
		inUse = minStop | referenceSwitch
		f.Set("LS", inUse, "%s, and an SMS 60 references only at a limit switch, so it serves as MINSTOP", why)
		f.Remark(device.Note, "", "The reference switch also ends every move that meets it in the negative direction.")
	default:
		f.Set("LS", 0, "%s, so no input stops the motor", why)
		f.Remark(device.Warning, "", "Without a switch at the negative end the axis cannot be referenced. Positions count from wherever the counter was last set.")
	}
	if d.Rotary {
		f.Deliberately()
	}
	if d.ActiveLow {
		low = bothSides | referenceSwitch
	}
	f.Set("LM", low, "%s", cmp.Or(d.LevelWhy, "The switches' level carries over"))
	if inUse != 0 {
		f.Reference = new(zeroingMode())
		f.Remark(device.Note, "", "Jumper JP 5 on the axis module must be in position b, which makes MINSTOP the reference switch. The controller cannot check that.")
	}
}

func (f fitting) fitMotion() {
	d := f.demand
	f.setSpeed("VEL", d.Speed, topSpeed)
	if f.Reference != nil {
		f.setSpeed("LVEL", d.Approach, topUnramped)
	}
	f.setSpeed("FVEL", d.Creep, topUnramped)
	f.Remark(device.Note, "ACC", "ACC stays as it is, since its unit is not published. Choose it by ear, from 1 to 20, for a ramp of 0.1 to 2 s; the factory value is 5.")
	if d.Travel.Amount == 0 {
		return
	}
	f.Remark(device.Note, "", "An SMS 60 has no software limits, so only the switches end the travel.")
	if travel := d.Travel.Amount * countsPerUnit(d.StepsPerUnit); travel > float64(highestCount) {
		f.Remark(device.Warning, "", "The travel is %.0f counts, but the position counter ends at %d, so no move can reach the far part of it.", travel, highestCount)
	}
}

func (f fitting) setSpeed(name string, wish device.Wish, most device.Raw) {
	if wish.Amount == 0 {
		f.Remark(device.Note, name, "%s stays as it is, since that speed is not known.", name)
		return
	}
	speed := math.Abs(wish.Amount) * countsPerUnit(f.demand.StepsPerUnit)
	switch raw := math.Round(speed / speedUnit); {
	case raw > float64(most) && most == topUnramped:
		f.Set(name, most, "It has no ramp, so it is held just under the start-stop speed of 400 full steps a second")
	case raw > float64(most):
		f.Set(name, most, "It is the top speed of an SMS 60")
		f.Remark(device.Warning, name, "The speed would take %s=%.0f, and is cut to %d.", name, raw, most)
	default:
		f.Set(name, rawSpeed(speed, most), "%s", cmp.Or(wish.Why, "The speed carries over"))
	}
}

func countsPerUnit(stepsPerUnit *big.Rat) float64 {
	steps, _ := stepsPerUnit.Float64()
	return steps * microsteps
}

// Demand leaves the currents and the ramp unknown: switches set the one, and the other has no unit.
func (m model) Demand(v device.Values, stepsPerUnit *big.Rat) device.Demand {
	bearings := m.Bearings(v)
	d := device.Demand{Motor: device.Stepper, StepsPerUnit: stepsPerUnit, Limits: bearings.MinSwitch && bearings.MaxSwitch}
	input, _ := referenceInput(v["LS"])
	if !bearings.MinSwitch && bearings.MaxSwitch {
		input = v["LS"] & maxSide
	}
	d.ActiveLow = v["LM"]&input != 0
	if bearings.MinSwitch && v["LS"]&referenceSwitch != 0 {
		d.Reference = device.NegativeEnd
	}
	if stepsPerUnit == nil {
		return d
	}
	for name, wish := range map[string]*device.Wish{"VEL": &d.Speed, "LVEL": &d.Approach, "FVEL": &d.Creep} {
		wish.Amount = float64(v[name]) * speedUnit / countsPerUnit(stepsPerUnit)
	}
	return d
}
