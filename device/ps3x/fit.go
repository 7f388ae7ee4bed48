package ps3x

import (
	"fmt"
	"math"
	"math/big"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/internal/units"
)

var _ device.Fitter = (*model)(nil)

// fitting is one stage on its way into one axis's values.
type fitting struct {
	*model
	*drive.Fitting
	axis   device.Axis
	demand device.Demand
	held   device.Values
}

func (m *model) Fit(axis device.Axis, demand device.Demand, held device.Values) device.Fitting {
	f := &fitting{model: m, axis: axis, demand: demand, held: held, Fitting: drive.NewFitting(held)}
	if !f.canDrive() || demand.StepsPerUnit == nil {
		return f.Fitting.Fitting
	}
	f.fitMotor()
	f.Topic = device.SwitchesTopic
	f.fitSwitches()
	f.Topic = device.MotionTopic
	f.fitSpeeds()
	f.fitLimits()
	f.fitDisplay()
	return f.Fitting.Fitting
}

func (f *fitting) fitSwitches() {
	d := f.demand
	polarity, level := minSide|maxSide, "high"
	if d.ActiveLow {
		polarity, level = 0, "low"
	}
	if d.Limits {
		f.Set("SMK", minStop|maxStop, "%s, so the two inputs of a %s each stop the motor at their end", d.LimitsWhy, f.name)
	} else {
		f.Set("SMK", 0, "%s, so no input stops the motor", d.LimitsWhy)
		if d.Rotary {
			f.Deliberately()
		}
	}
	f.Set("SPL", polarity, "%s", d.LevelWhy)
	if d.Reference == device.NoEnd {
		f.Remark(device.Warning, "RMK", "Without a switch the axis cannot be referenced. Positions count from wherever it stands at power-on.")
		return
	}
	input, name, measure := minStop, "MINSTOP", measureToNegative
	if d.Reference == device.PositiveEnd {
		input, name, measure = maxStop, "MAXSTOP", measureToPositive
	}
	f.Set("RMK", input, "%s, which on a %s is the input %s", d.ReferenceWhy, f.name, name)
	f.Set("RPL", polarity, "The reference switch is taken to be wired like the others, %s when pressed", level)
	modes := f.ReferenceModes()
	if f.Reference = &modes[defaultReferenceMode]; d.Limits {
		f.Measure = &modes[measure]
	}
}

// countsPerUnit is exact, for the display's factors.
func (f *fitting) countsPerUnit() *big.Rat {
	return new(big.Rat).Mul(f.demand.StepsPerUnit, big.NewRat(f.CountsPerStep(f.Axis), 1))
}

// setRate sets a speed or a ramp, given in the stage's unit. It never rounds to a standstill.
func (f *fitting) setRate(name string, amount float64, why string) {
	if amount == 0 {
		f.Remark(device.Note, name, "%s is not known from the source, and is left as it is.", name)
		return
	}
	counts, _ := f.countsPerUnit().Float64()
	raw := max(1, math.Round(math.Abs(amount)*counts/f.scale(name, f.Axis)))
	if raw > math.MaxInt32 {
		f.Remark(device.Refusal, name, "%s would be more than a %s can hold; check the stage's speed, acceleration and mechanics", name, f.name)
		return
	}
	f.Set(name, device.Raw(math.Copysign(raw, amount)), "%s", why)
}

func (f *fitting) fitSpeeds() {
	d := f.demand
	speed, ramp := d.Speed.Amount, d.Ramp.Amount
	f.setRate("PVEL", speed, d.Speed.Why)
	f.setRate("ACC", ramp, d.Ramp.Why)
	f.setRate("DACC", ramp, "It brakes as hard as it speeds up")
	f.setRate("EDACC", 2*ramp, "At a software limit it brakes twice as hard as usual")
	f.Set("PMOD", trapezoid, "A trapezoid needs no jerk, which no stage's figures give")
	if d.Reference != device.NoEnd {
		f.setRate("RVELF", float64(d.Reference)*d.Approach.Amount, d.Approach.Why)
		f.setRate("RVELS", -float64(d.Reference)*d.Creep.Amount, d.Creep.Why)
		f.setRate("RDACC", ramp, "The usual ramp also brakes at the reference switch")
	}
	f.setRate("FVEL", d.Creep.Amount, "A limit switch is left slowly")
	const leftOver = "The working %s again, so that nothing left from another stage overdrives this one"
	f.setRate("JVEL", math.Copysign(speed, float64(f.held["JVEL"])), fmt.Sprintf(leftOver, "speed")) // its sign is the stick's direction
	f.setRate("JOYACC", ramp, fmt.Sprintf(leftOver, "ramp"))
	f.setRate("IVEL", speed, fmt.Sprintf(leftOver, "speed"))
	f.setRate("IACC", ramp, fmt.Sprintf(leftOver, "ramp"))
}

func (f *fitting) fitLimits() {
	d := f.demand
	counts, _ := f.countsPerUnit().Float64()
	travel := math.Round(d.Travel.Amount * counts)
	switch {
	case travel == 0:
		f.Set("LMK", 0, "%s", d.Travel.Why)
		return
	case travel > math.MaxInt32:
		f.Remark(device.Refusal, "SLMAX", "The travel is %.0f counts, more than the 32-bit position counter holds; check the stage's travel and mechanics", travel)
		return
	}
	const atZero = "The reference point, next to its switch, is this end of the travel"
	f.Set("LMK", minLimit|maxLimit, "Software limits brake the stage before it runs into a switch")
	if d.Reference == device.PositiveEnd {
		f.Set("SLMIN", -device.Raw(travel), "%s", d.Travel.Why)
		f.Set("SLMAX", 0, atZero)
	} else {
		f.Set("SLMIN", 0, atZero)
		f.Set("SLMAX", device.Raw(travel), "%s", d.Travel.Why)
	}
	longest := 1000 * d.Travel.Amount / min(d.Speed.Amount, d.Approach.Amount) // ms
	if timeout := f.held["ATOT"]; timeout > 0 && float64(timeout) < 3*longest && !math.IsInf(longest, 0) {
		f.Set("ATOT", device.Raw(min(math.Ceil(3*longest), math.MaxInt32)), "The timeout must allow a run to both ends and back")
	}
}

// fitDisplay follows section 6.1. Only a PS 35 has an LCD.
func (f *fitting) fitDisplay() {
	if f.Table().Find("PWMSMODE").Group != "Display" {
		f.Remark(device.Note, "", "WMSFAKZ, WMSFAKN and PWMSMODE stay as they are: on a %s they set the follow-up control, not a display.", f.name)
		return
	}
	if f.demand.NoStage {
		return
	}
	mode, unit := device.Raw(1), "millimetres"
	if f.demand.Rotary {
		mode, unit = 3, "degrees"
	}
	factor, why := f.countsPerUnit(), "The LCD divides the counts by exactly %s"
	counts, _ := factor.Float64()
	if most := big.NewInt(math.MaxInt32); factor.Num().Cmp(most) > 0 || factor.Denom().Cmp(most) > 0 {
		denominator := math.Floor(math.MaxInt32 / max(1, counts))
		if denominator < 1 {
			f.Remark(device.Warning, "WMSFAKN", "The LCD stays as it is, since its factors cannot hold %s counts to the unit.", units.Number(counts))
			return
		}
		factor, why = big.NewRat(int64(math.Round(counts*denominator)), int64(denominator)), "The LCD divides the counts by %s, the nearest that its factors hold"
	}
	f.Set("PWMSMODE", mode, "The LCD shows %s", unit)
	f.Set("WMSFAKN", device.Raw(factor.Num().Int64()), why, factor.RatString())
	f.Set("WMSFAKZ", device.Raw(factor.Denom().Int64()), "With the value above it gives %s counts to the unit", units.Number(counts))
}

func (m *model) Demand(v device.Values, stepsPerUnit *big.Rat) device.Demand {
	bearings := m.Bearings(v)
	d := device.Demand{Motor: m.Motor(v), StepsPerUnit: stepsPerUnit, Limits: bearings.MinSwitch && bearings.MaxSwitch}
	if m.isStepper(v) {
		d.Drive.Amount, d.Hold.Amount = float64(m.flowing(v, "DRICUR")), float64(m.flowing(v, "HOLCUR"))
	}
	if d.Motor == device.ClosedLoopStepper && v["ELCYCNT"] > 0 {
		d.FullSteps, d.Poles = int64(4*v["ENCLINES"]*stepsPerCycle/v["ELCYCNT"]), int64(v["MOTPOLES"])
	}
	if v["RMK"] != 0 {
		d.Reference, d.ActiveLow = device.NegativeEnd, drive.Touches(v, "RPL") && v["RPL"]&v["RMK"] == 0
	}
	if bearings.ReferenceAtPlus {
		d.Reference = device.PositiveEnd
	}
	if stepsPerUnit == nil || m.CountsPerStep(v) == 0 {
		return d
	}
	counts, _ := stepsPerUnit.Float64()
	counts *= float64(m.CountsPerStep(v))
	for name, wish := range map[string]*device.Wish{"PVEL": &d.Speed, "ACC": &d.Ramp, "RVELF": &d.Approach, "RVELS": &d.Creep} {
		wish.Amount = math.Abs(float64(v[name])) * m.scale(name, v) / counts
	}
	if bearings.Min != nil && bearings.Max != nil {
		d.Travel.Amount = float64(*bearings.Max-*bearings.Min) / counts
	}
	return d
}
