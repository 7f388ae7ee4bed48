package sms60

import (
	"errors"
	"fmt"
	"math"

	"stagewright/device/sim/internal/mech"
)

// stickRatio is the fastest speed of the joystick over its slowest (2.10).
const stickRatio = 100

// hands is what a person does at the unit, which no reset changes.
type hands struct {
	Stick     [2]float64 // right and up, from -1 to 1
	Fire      bool
	KeyUnused bool // no one presses C after MRST
}

// SetInput moves the joystick or presses a key. All belong to the unit, which is axis 0.
func (c *Controller) SetInput(axis int, name string, amount float64) error {
	stick, isStick := map[string]int{"joystick-x": 0, "joystick-y": 1}[name]
	switch {
	case axis != 0 || !isStick && name != "joystick-fire" && name != "key-c":
		return errors.New("the inputs are joystick-x, joystick-y, joystick-fire and key-c, all of axis 0")
	case isStick && math.Abs(amount) > 1:
		return fmt.Errorf("%v is not between -1 and 1", amount)
	case isStick:
		c.Hands.Stick[stick] = amount
	case amount != 0 && amount != 1:
		return fmt.Errorf("%v is neither 0 nor 1", amount)
	case name == "joystick-fire":
		c.Hands.Fire = amount == 1
	default:
		if c.Hands.KeyUnused = amount == 0; c.AwaitsKey && !c.Hands.KeyUnused {
			c.AwaitsKey, c.ResetLeft = false, max(c.ResetLeft, resetSeconds)
		}
	}
	c.steer()
	return nil
}

// Inspect shows whether the keypad is "free" or "locked".
func (c *Controller) Inspect(axis int, name string) (string, error) {
	switch {
	case axis != 0 || name != "keypad":
		return "", errors.New("only the keypad, of axis 0, can be inspected")
	case c.KeypadLocked:
		return "locked", nil
	}
	return "free", nil
}

func (c *Controller) switchJoystick(on bool) {
	c.Joystick = on
	c.steer()
}

// steer gives the axes the speeds that the stick asks for, at once. One in velocity mode is left to it.
func (c *Controller) steer() {
	speeds := map[int]int{}
	if c.Joystick && c.Hands.Fire {
		plane, reversed := c.Values["JPLA"], c.Values["JDIR"]
		speeds[plane%10] = stickSpeed(c.Hands.Stick[1], c.Values["JVY"], reversed%10 == 1)
		speeds[plane/10] = stickSpeed(c.Hands.Stick[0], c.Values["JVX"], reversed/10 == 1)
	}
	for i := range c.active() {
		a, speed := &c.Axes[i], speeds[i+1]
		switch {
		case speed == 0 && a.Motion.Kind == steered:
			a.haltAbruptly(c.driven(a))
			a.finish()
		case speed != 0 && (a.Motion.Kind == steered || !a.moving()):
			a.startWithoutRamp(steered, speed)
		}
	}
}

// stickSpeed grows exponentially with the deflection.
func stickSpeed(deflection float64, top int, reversed bool) int {
	if deflection == 0 {
		return 0
	}
	speed := max(1, int(math.Round(float64(top)*math.Pow(stickRatio, math.Abs(deflection)-1))))
	if deflection < 0 != reversed {
		return -speed
	}
	return speed
}

// stillSteered ends the steps at any switch ahead, as there is no ramp to brake along.
func (c *Controller) stillSteered(a *axis) bool {
	ahead := mech.SideAhead(float64(a.Motion.Speed))
	if !a.atLimit(ahead) {
		return true
	}
	c.Limit, a.Referenced = true, a.Referenced && a.actuated()&stopSwitch[ahead] == 0
	return false
}
