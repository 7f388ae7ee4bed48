package mx4q

import (
	"errors"
	"fmt"

	"stagewright/device/sim/internal/mech"
)

// preReferenceBit is the one known bit of D's polarity byte and of IA.
const preReferenceBit = 1 << 1

var factoryStage = mech.Stage{PerTurn: 1, Travel: 100, FullSteps: 200, EncoderLines: 500, Switches: 2, Start: 4}

// blockFlags is indexed by mech.Side.
var blockFlags = [2]int64{negBlk, posBlk}

func newSlide(stage mech.Stage) mech.Slide {
	return mech.NewSlide(stage, 4*float64(stage.EncoderLines))
}

func (b *Bus) existingUnit(address int) (*unit, error) {
	if u := b.unitAt(address); u != nil {
		return u, nil
	}
	return nil, fmt.Errorf("no unit has the address %d; the bus has %v", address, b.addresses())
}

// Attach puts a stage without faults on the unit at an address.
func (b *Bus) Attach(address int, stage mech.Stage) error {
	u, err := b.existingUnit(address)
	if err != nil {
		return err
	}
	if err := stage.Check(); err != nil {
		return err
	}
	if u.moving() {
		return errors.New("the axis is moving; stop it first")
	}
	u.switchOff()
	u.Slide, u.Servo, u.Referenced, u.OnLimit = newSlide(stage), servo{}, false, [2]bool{}
	u.Registers.F &^= posBlk | negBlk
	u.senseLimits()
	return nil
}

// Plant replaces the faults of the unit at an address. They act at once.
func (b *Bus) Plant(address int, faults mech.Faults) error {
	u, err := b.existingUnit(address)
	if err != nil {
		return err
	}
	u.Slide.SetFaults(faults)
	if faults.NoRelease {
		u.switchOff()
	}
	u.senseLimits()
	return nil
}

// limitActive reads a limit input. One that has no switch is wired to be passive.
func (u *unit) limitActive(input mech.Side) bool {
	s := &u.Slide
	if !s.Faults.UnpluggedSwitches && (s.Stage.Rotary || !s.Wired(input)) {
		return false
	}
	// Which bit belongs to which switch is unknown, so it takes all of them to turn the polarity.
	activeWhenPowered := u.Registers.D&0xFF|preReferenceBit == 0xFF
	return s.High(input) != activeWhenPowered // a high level is an open contact
}

func (u *unit) onAnyLimit() bool { return u.OnLimit[mech.Negative] || u.OnLimit[mech.Positive] }

func (u *unit) blocked(direction float64) bool {
	return direction != 0 && u.Registers.F&blockFlags[mech.SideAhead(direction)] != 0
}

// senseLimits blocks a direction when its switch becomes active, and with it that of the motion.
func (u *unit) senseLimits() {
	for _, side := range [...]mech.Side{mech.Negative, mech.Positive} {
		active := u.limitActive(side)
		if active && !u.OnLimit[side] {
			u.Registers.F |= blockFlags[side]
			if velocity := u.Motion.Profile.Velocity; velocity != 0 {
				u.Registers.F |= blockFlags[mech.SideAhead(velocity)]
				u.halt()
				if float64(u.lag())*velocity < 0 { // or it would back off the switch
					u.holdAt(u.position())
				}
			}
		}
		u.OnLimit[side] = active
	}
}

// preReferenceEdges returns where the pre-reference closes toward either end of a linear stage, in mm.
func (u *unit) preReferenceEdges() (low, high float64) {
	travel := u.Slide.Stage.Travel
	lead := min(2, travel/10)
	return lead, travel - lead
}

// onPreReference reports whether the pre-reference's contact is closed.
func (u *unit) onPreReference() bool {
	s := &u.Slide
	switch {
	case s.Stage.Switches == 0 || s.Faults.UnpluggedSwitches:
		return false
	case s.Stage.Rotary:
		return s.Actuated[mech.Negative]
	}
	low, high := u.preReferenceEdges()
	return s.Place() <= low || s.Stage.Switches == 2 && s.Place() >= high
}
