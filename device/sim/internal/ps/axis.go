package ps

import (
	"maps"
	"math"
	"time"

	"stagewright/device/sim/internal/mech"
)

// state is an axis's letter in the reply to ?ASTAT.
type state string

const (
	uninitialised state = "I"
	switchedOff   state = "O"
	ready         state = "R"
	trapezoid     state = "T"
	sCurve        state = "S"
	velocityMode  state = "V"
	referencing   state = "P"
	releasing     state = "F"
	atStopSwitch  state = "L"
	atBrakeSwitch state = "B"
	stageFault    state = "A"
	timedOut      state = "Z"
	motionFault   state = "E"
	unreleased    state = "U"
	onPath        state = "C"
	joystickMode  state = "J"

	// Under follow-up control.
	scaleTrapezoid state = "W"
	scaleSCurve    state = "X"
	scaleVelocity  state = "Y"
)

// axis is one channel of the controller with the stage on it. Its exported
// fields are saved with the controller's state.
type axis struct {
	RAM, FRAM values
	State     state

	// Copies of MOTYPE and AMPSHNT, which act only from the next INIT on.
	Motor, CurrentRange int64

	Profile mech.Profile // the commanded position
	Lag     float64      // counts by which the encoder is behind the profile
	Slide   mech.Slide
	Motion  motion
	Servo   servo

	Referenced         bool
	Hysteresis, Stroke int64 // measured by reference runs
	DisplayOffset      int64 // DISPCNT less the counter

	Scale     scale     `json:",omitzero"`
	Pins      pins      `json:",omitzero"`
	PoweredAt time.Time `json:",omitzero"`

	peakAmperes float64

	unit  *memory // of the controller that the axis is part of
	index int     // among its axes
}

func newAxis(t table, motor int64, stage mech.Stage) axis {
	ram := factoryAxisValues(t, motor, stage)
	return axis{
		RAM: ram, FRAM: maps.Clone(ram), State: uninitialised, Motor: motor,
		Slide: mech.NewSlide(stage, countsPerTurn(stage, motor, ram["MCSTP"])),
	}
}

func (a *axis) moving() bool { return a.Motion.Phase != resting }

func (a *axis) powered() bool { return a.moving() || a.State == ready || a.State == atBrakeSwitch }

// initialise carries out INIT. A motor type that the output stage is not
// jumpered for shows in the state alone; the command itself is taken.
func (a *axis) initialise() error {
	if a.moving() || a.State == unreleased {
		return errWrongState
	}
	// Motor never crosses between DC and stepper, so it tells how the jumpers are set.
	if (a.RAM["MOTYPE"] == motorDC) != (a.Motor == motorDC) {
		a.powerOff(stageFault)
		return nil
	}
	a.Motor, a.CurrentRange = a.RAM["MOTYPE"], a.RAM["AMPSHNT"]
	a.Pins.StageInForce = a.Pins.Stage
	a.powerOn()
	a.applyParameters()
	return nil
}

// powerOn closes the loop where the motor stands.
func (a *axis) powerOn() {
	if a.Slide.Faults.NoRelease {
		a.powerOff(stageFault)
		return
	}
	if !a.powered() {
		a.PoweredAt = a.unit.Clock
	}
	a.holdHere()
	a.State, a.Servo.Filter = ready, filter{}
}

func (a *axis) switchOn() error {
	if a.State != switchedOff && a.State != ready {
		return errWrongState
	}
	if a.State == switchedOff {
		a.powerOn()
	}
	return nil
}

func (a *axis) switchOff() error {
	if !a.powered() && a.State != switchedOff {
		return errWrongState
	}
	a.powerOff(switchedOff)
	return nil
}

// powerOff cuts the current. Without an encoder the position is then in doubt.
func (a *axis) powerOff(reason state) {
	a.halt(reason)
	a.Servo.Filter, a.Servo.Rotor.Drive = filter{}, 0
	if a.Motor == motorOpenLoop {
		a.Referenced = false
	}
}

// resetPowerStage leaves the axis as it is after switching the unit on.
func (a *axis) resetPowerStage() {
	if a.State != unreleased {
		a.powerOff(uninitialised)
	}
}

func (a *axis) forgetReference() { a.Referenced, a.Hysteresis, a.Stroke = false, 0, 0 }

// applyParameters brings the axis in line with a change to its battery RAM.
func (a *axis) applyParameters() {
	a.Slide.SetResolution(countsPerTurn(a.Slide.Stage, a.Motor, a.RAM["MCSTP"]))
	switch {
	case a.RAM["AXIS"] == 0:
		a.powerOff(unreleased)
	case a.State == unreleased:
		a.State = uninitialised
	}
}

// acceptsChange reports whether a parameter may take that value in the present state.
func (a *axis) acceptsChange(name string, value int64) bool {
	if value == a.RAM[name] {
		return true
	}
	switch name {
	case "AXIS", "MOTYPE", "MCSTP", "FST":
		return !a.moving()
	case "PVEL", "ACC", "DACC", "JACC":
		return !a.onSCurve()
	case "PMOD":
		return !a.moving() || value == 0
	}
	return true
}

func (a *axis) setCounter(position int64) error {
	if a.moving() {
		return errWrongState
	}
	a.holdHere()
	a.Profile.Position = float64(position)
	return nil
}

// amperes returns the phase current for a DRICUR or HOLCUR value.
func (a *axis) amperes(percent int64) float64 {
	if !a.powered() || a.Motor == motorDC {
		return 0
	}
	return float64(min(percent, a.RAM["MAXOUT"])) * fullScaleAmperes[a.CurrentRange] / 100
}

// notePeakCurrent counts the drive current even at rest: any move would draw it.
func (a *axis) notePeakCurrent() {
	a.peakAmperes = max(a.peakAmperes, a.amperes(max(a.RAM["DRICUR"], a.RAM["HOLCUR"])))
}

func (a *axis) reading() mech.Reading {
	r := mech.Reading{
		Position:    math.Round(a.Slide.Unwrapped()*1e3) / 1e3, // hides summed rounding errors
		Place:       math.Round(a.Slide.Place()*1e9) / 1e9,
		Velocity:    a.trueVelocity(),
		Crashed:     a.Slide.Crashed(),
		Powered:     a.powered(),
		Moving:      a.moving(),
		Amperes:     a.amperes(a.RAM["HOLCUR"]),
		PeakAmperes: a.peakAmperes,
		PeakOutput:  a.Servo.peakOutput,
	}
	if a.moving() {
		r.Amperes = a.amperes(a.RAM["DRICUR"])
	}
	return r
}
