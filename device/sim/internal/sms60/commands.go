package sms60

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"strconv"
)

const version = "SMS 60 V.1.1 (C) 25.04.2002 OWIS GmbH Staufen"

var errAxisMoves = errors.New("the axis is moving")

// handler returns the reply without its line end; "" for none.
type handler func(c *Controller, r request) (string, error)

// commands is section 3.1, by request.form.
var commands = withParameters(map[string]handler{
	"AXIS=": command((*Controller).setAxisCount),
	"JPLA=": command(func(c *Controller, r request) error { return c.setPair("JPLA", r, c.Active) }),
	"JDIR=": command(func(c *Controller, r request) error { return c.setPair("JDIR", r, 1) }),
	"?JPLA": query(func(c *Controller) string { return fmt.Sprintf("%02d", c.Values["JPLA"]) }),
	"?JDIR": query(func(c *Controller) string { return fmt.Sprintf("%02d", c.Values["JDIR"]) }),
	"CNTn=": command((*Controller).setCounter),

	"GO":     action((*Controller).goAll),
	"GOn":    command(func(c *Controller, r request) error { return c.axis(r).startPositioning() }),
	"VGOn=":  command((*Controller).startTurning),
	"REFn=":  command((*Controller).startReference),
	"EFREEn": command(func(c *Controller, r request) error { return c.axis(r).startFreeing() }),
	"STP":    action(func(c *Controller) { c.stop(1, c.Active) }),
	"STPn":   command(func(c *Controller, r request) error { c.stop(r.axis, r.axis); return nil }),
	"JON":    action(func(c *Controller) { c.switchJoystick(true) }),
	"JOFF":   action(func(c *Controller) { c.switchJoystick(false) }),

	"MONn":  command(func(c *Controller, r request) error { c.axis(r).enable(); return nil }),
	"MOFFn": command(func(c *Controller, r request) error { c.axis(r).Enabled = false; return nil }),
	"KON":   action(func(c *Controller) { c.KeypadLocked = false }),
	"KOFF":  action(func(c *Controller) { c.KeypadLocked = true }),
	"RST":   action((*Controller).reset),
	"MRST":  action((*Controller).masterReset),

	"?VD":    query(func(*Controller) string { return version }),
	"?ST":    query((*Controller).takeStatus),
	"?REF":   query((*Controller).takeReferenceReport),
	"?STP":   query((*Controller).takeStopReport),
	"?MOV":   query((*Controller).motions),
	"?SWn":   func(c *Controller, r request) (string, error) { return c.axisStatus(c.axis(r)), nil },
	"?CNTn":  axisNumber((*axis).counter),
	"?HYSTn": axisNumber(func(a *axis) int { return a.Hysteresis }),
	"?RDNEn": axisNumber(func(a *axis) int { return digit(a.Referenced) }),
	"?VACTn": axisNumber(func(a *axis) int { return int(math.Round(a.Profile.Velocity / speedUnit)) }),
})

// withParameters adds a setter and a query for each parameter that has none of its own.
func withParameters(own map[string]handler) map[string]handler {
	all := map[string]handler{}
	for name := range unitParameters {
		all[name+"="] = command(func(c *Controller, r request) error { return unitParameters.set(c.Values, name, r) })
		all["?"+name] = query(func(c *Controller) string { return strconv.Itoa(c.Values[name]) })
	}
	for name := range axisParameters {
		all[name+"n="] = command(func(c *Controller, r request) error { return axisParameters.set(c.axis(r).Values, name, r) })
		all["?"+name+"n"] = axisNumber(func(a *axis) int { return a.Values[name] })
	}
	maps.Copy(all, own)
	return all
}

func command(do func(*Controller, request) error) handler {
	return func(c *Controller, r request) (string, error) { return "", do(c, r) }
}

// action is a command that takes nothing and cannot fail.
func action(do func(*Controller)) handler {
	return func(c *Controller, _ request) (string, error) {
		do(c)
		return "", nil
	}
}

func query(read func(*Controller) string) handler {
	return func(c *Controller, _ request) (string, error) { return read(c), nil }
}

func axisNumber(read func(*axis) int) handler {
	return func(c *Controller, r request) (string, error) { return strconv.Itoa(read(c.axis(r))), nil }
}

// setAxisCount acts at the next reset, but the joystick's plane is initialised at once (2.7).
func (c *Controller) setAxisCount(r request) error {
	err := unitParameters.set(c.Values, "AXIS", r)
	if err == nil {
		c.Values["JPLA"] = unitParameters["JPLA"].standard
	}
	return err
}

func (c *Controller) setPair(name string, r request, highest int) error {
	n, err := r.digitPair(highest)
	if err == nil {
		c.Values[name] = n
	}
	return err
}

func (c *Controller) setCounter(r request) error {
	n, err := r.number(lowestCount, topCount)
	if err == nil {
		c.axis(r).Profile.Position = float64(n)
	}
	return err
}

// goAll starts every axis again on whatever SET holds.
func (c *Controller) goAll() {
	for i := range c.active() {
		_ = c.Axes[i].startPositioning() // an axis in velocity mode is left to it
	}
}

func (c *Controller) startTurning(r request) error {
	speed, err := r.number(-topSpeed, topSpeed)
	if err != nil {
		return err
	}
	if speed == 0 {
		return errors.New("the speed must not be 0; stop with STP")
	}
	c.axis(r).Motion = motion{Kind: turning, Speed: speed}
	return nil
}
