package pwx

import (
	"errors"
	"math"

	"stagewright/device/sim/internal/mech"
)

const (
	ratedFullSteps = 200 // of the motor that the resolutions are stated for
	switchAmperes  = 0.5 // the current switches' row for the PM-90
	standbyAfter   = 2   // seconds
)

var factoryStage = mech.Stage{PerTurn: 1, Travel: 100, FullSteps: 200, EncoderLines: 500, Switches: 2, Start: 4}

func (d *drive) stepsPerTurn(stage mech.Stage) float64 {
	return d.resolution() * float64(stage.FullSteps) / ratedFullSteps
}

// limitOpen is true on a limit and where none is connected. A table's only switch is its home.
func (d *drive) limitOpen(side mech.Side) bool { return d.Slide.Stage.Rotary || d.Slide.High(side) }

func (d *drive) stoppedBy(side mech.Side) bool {
	disablingBit := [...]int{mech.Positive: 1, mech.Negative: 2}[side]
	return d.limitOpen(side) && d.Settings.LimitsOff&disablingBit == 0
}

// homeCam returns where a slide's home switch is pressed, in steps from the negative limit.
// It lies inside that limit, since home does not count while a limit is active.
func (d *drive) homeCam() (from, to float64) {
	s := &d.Slide
	stepsPerMM := s.CountsPerTurn / s.Stage.PerTurn
	if s.Faults.WrongPitch {
		stepsPerMM /= 2
	}
	edge := s.Stage.Travel / 20
	return (edge - min(s.Stage.PerTurn/5, edge/2)) * stepsPerMM, edge * stepsPerMM
}

// homeLow reports whether the home input is pulled down, which a sound switch does when pressed.
func (d *drive) homeLow() bool {
	s := &d.Slide
	if s.Stage.Switches == 0 || s.Faults.UnpluggedSwitches {
		return false
	}
	pressed := s.Actuated[mech.Negative]
	if !s.Stage.Rotary {
		from, to := d.homeCam()
		pressed = s.Position >= from-mech.Tolerance && s.Position <= to+mech.Tolerance
	}
	inverted := s.Stage.ActiveLow != s.Faults.InvertedSwitches
	return pressed != inverted
}

// distanceToSwitch returns the steps until an input that matters may change.
func (d *drive) distanceToSwitch(direction float64) float64 {
	s, seeksHome := &d.Slide, d.Motion.Kind == homing
	switch {
	case d.Settings.ShutDown, s.Stage.Rotary && !seeksHome:
		return math.Inf(1)
	case s.Stage.Rotary || !seeksHome:
		return s.DistanceToEdge(direction)
	}
	from, to := d.homeCam()
	return min(s.DistanceToEdge(direction), mech.DistanceAhead(s.Position, direction, from-1, from, to, to+1))
}

// Probe looks at the stage of the drive with that address.
func (c *Chain) Probe(address int) mech.Reading {
	d, err := c.drive(address)
	if err != nil {
		return mech.Reading{}
	}
	r := mech.Reading{
		Position: d.Slide.Unwrapped(), Place: d.Slide.Place(), Crashed: d.Slide.Crashed(),
		Powered: !d.Settings.ShutDown, Moving: d.moving(), PeakAmperes: switchAmperes,
	}
	if !r.Powered {
		return r
	}
	if !d.Slide.Blocked(mech.SideAhead(d.Counter.Velocity)) {
		r.Velocity = d.Counter.Velocity
	}
	r.Amperes = switchAmperes
	if d.Settings.Standby && !r.Moving && d.Rested >= standbyAfter {
		r.Amperes /= 2
	}
	return r
}

// Attach puts a stage without faults on a drive. The motor keeps its current, as after power-up.
func (c *Chain) Attach(address int, stage mech.Stage) error {
	d, err := c.drive(address)
	if err != nil {
		return err
	}
	if err := stage.Check(); err != nil {
		return err
	}
	if d.moving() {
		return errors.New("the axis is moving; stop it first")
	}
	d.Slide = mech.NewSlide(stage, d.stepsPerTurn(stage))
	return nil
}

// Plant replaces the faults of a drive's stage. They act at once.
func (c *Chain) Plant(address int, faults mech.Faults) error {
	d, err := c.drive(address)
	switch {
	case err != nil:
		return err
	case faults.ReversedEncoder || faults.DeadEncoder:
		return errors.New("a PWX has no encoder; choose a fault of the switches or the pitch")
	case faults.NoRelease:
		return errors.New("a PWX has no release input; choose a fault of the switches or the pitch")
	}
	d.Slide.SetFaults(faults)
	d.advance(0)
	return nil
}
