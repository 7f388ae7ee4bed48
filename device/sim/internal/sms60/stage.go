package sms60

import (
	"errors"
	"fmt"

	"stagewright/device/sim/internal/mech"
)

// phaseAmperes is position 7 of the current switches, which no command can reach.
const phaseAmperes = 1.15

var factoryStage = mech.Stage{PerTurn: 1, Travel: 100, FullSteps: 200, EncoderLines: 500, Switches: 2, Start: 4}

func newSlide(stage mech.Stage) mech.Slide {
	return mech.NewSlide(stage, float64(stage.FullSteps*microsteps))
}

func (c *Controller) module(number int) (*axis, error) {
	if number < 1 || number > len(c.Axes) {
		return nil, fmt.Errorf("the controller has the axes 1 to %d", len(c.Axes))
	}
	return &c.Axes[number-1], nil
}

// Attach puts a stage without faults on an axis, counted from 1, and leaves it as after MOFF.
func (c *Controller) Attach(axis int, stage mech.Stage) error {
	a, err := c.module(axis)
	if err != nil {
		return err
	}
	if err := stage.Check(); err != nil {
		return err
	}
	if a.moving() {
		return errors.New("the axis is moving; stop it first")
	}
	a.Slide, a.Enabled, a.Referenced = newSlide(stage), false, false
	return nil
}

// Plant replaces the faults of an axis, counted from 1. NoRelease presses the
// emergency stop, which is this unit's only way to withhold the motor supply.
func (c *Controller) Plant(axis int, faults mech.Faults) error {
	a, err := c.module(axis)
	if err != nil {
		return err
	}
	if faults.DeadEncoder || faults.ReversedEncoder {
		return errors.New("the SMS 60 has no encoder; choose a fault of the switches, the pitch or the release")
	}
	a.Slide.SetFaults(faults)
	c.EmergencyStop = c.EmergencyStop || faults.NoRelease
	return nil
}

// Probe looks at the stage on an axis, counted from 1. Other numbers give zeros.
func (c *Controller) Probe(axis int) mech.Reading {
	a, err := c.module(axis)
	if err != nil {
		return mech.Reading{}
	}
	r := mech.Reading{
		Position: a.Slide.Unwrapped(), Place: a.Slide.Place(), Crashed: a.Slide.Crashed(),
		Powered: c.powered(a), Moving: a.moving(),
		PeakAmperes: phaseAmperes, // the unit starts with its motors on
	}
	if c.driven(a) && !a.Slide.Blocked(mech.SideAhead(a.Profile.Velocity)) {
		r.Velocity = a.Profile.Velocity
	}
	switch {
	case r.Powered && r.Moving:
		r.Amperes = phaseAmperes
	case r.Powered:
		r.Amperes = phaseAmperes * float64(a.Values["PCR"]) / 100
	}
	return r
}
