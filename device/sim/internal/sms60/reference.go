package sms60

import (
	"math"

	"stagewright/device/sim/internal/mech"
)

// startReference is REF. What keeps the run from starting is left for ?REF, and is no command error.
func (c *Controller) startReference(r request) error {
	runType, err := r.number(1, 2)
	if err != nil {
		return err
	}
	switch a := c.axis(r); {
	case a.moving():
		c.Reference = referenceReport{referenceImpossible, r.axis}
	case a.Values["LS"]&(minStop|minDec) == 0:
		c.Reference = referenceReport{noMinLimit, r.axis}
	case a.Values["LS"]&referenceSwitch == 0:
		c.Reference = referenceReport{noReferenceSwitch, r.axis}
	default:
		c.Reference, a.Referenced, a.Motion.Zeroes = referenceReport{}, false, runType == 2
		a.startWithoutRamp(seeking, -a.Values["LVEL"])
	}
	return nil
}

// referenceLeg starts the next leg of the run where one has ended, and returns the
// counts that the leg may still go. It reports false at the end of the run.
func (c *Controller) referenceLeg(index int) (length float64, goesOn bool) {
	a := &c.Axes[index]
	m := &a.Motion
	if m.Kind == seeking {
		if !a.atLimit(mech.Negative) {
			return math.Inf(1), true
		}
		a.haltAbruptly(c.driven(a))
		c.Limit, m.Tripped = true, a.Profile.Position
		a.startWithoutRamp(releasing, a.Values["FVEL"])
	}
	if m.Kind == releasing {
		held := a.actuated()&referenceSwitch != 0
		switch {
		case held && a.atLimit(mech.Positive):
			c.Reference = referenceReport{minLimitBlocked, index + 1}
			return 0, false
		case held:
			return math.Inf(1), true
		}
		a.haltAbruptly(c.driven(a))
		m.Released = a.Profile.Position
		a.startWithoutRamp(returning, -a.Values["LVEL"])
	}
	if m.Kind == returning {
		if left := a.Profile.Position - m.Tripped; left > mech.Tolerance {
			return left, true
		}
		a.haltAbruptly(c.driven(a))
		a.startWithoutRamp(approaching, a.Values["FVEL"])
	}
	if left := m.Released - a.Profile.Position; left > mech.Tolerance {
		return left, true
	}
	a.haltAbruptly(c.driven(a))
	a.Referenced, a.Hysteresis = true, int(min(max(0, m.Released-m.Tripped), topCount))
	if m.Zeroes {
		a.Profile.Position = 0
	}
	c.Reference = referenceReport{referenceFound, index + 1}
	return 0, false
}
