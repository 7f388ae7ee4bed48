// Package sms60 interprets the command language of the OWIS SMS 60, firmware 1.1.
//
// A command is NAME<axis>=<value> and a query is ?NAME<axis>; both end with CR.
// Only queries are answered. A refused line sets CMD_ERR in ?ST and does nothing
// else. docs/simulator-sms60.md lists what is assumed where the manual is silent.
package sms60

import (
	"errors"
	"fmt"
	"time"
)

const (
	mostAxes  = 6
	usualAxes = 3

	resetSeconds       = 4
	masterResetSeconds = 3 // before its reset
	strayBytes         = "\x00\xff"
)

var (
	errResetting = errors.New("the controller is still resetting")
	errAwaitsKey = errors.New("the controller waits for the key C, which confirms MRST")
	errHung      = errors.New("the controller did not start, as AXIS exceeds its axis modules; send MRST")
)

// Controller is one unit with its stages. It is not safe for concurrent use.
type Controller struct {
	memory
	input inputBuffer
}

// memory is everything that lasts from one run of the program to the next.
type memory struct {
	Clock  time.Time // up to which the axes have advanced
	Values values    // the parameters of the whole unit
	Axes   []axis    // the installed modules
	Active int       // AXIS at the last reset

	Hands         hands
	KeypadLocked  bool
	Joystick      bool
	EmergencyStop bool // latched until a reset

	// These are cleared by the query that reads them.
	Limit, CommandError bool
	Reference           referenceReport
	Stop                stopReport

	ResetLeft float64 // seconds
	StrayDue  bool
	AwaitsKey bool // after MRST
}

// New returns a unit with the given axis modules, all active and powered; nil means 1 to 3.
func New(axes []int) (*Controller, error) {
	count := len(axes)
	if axes == nil {
		count = usualAxes
	}
	valid := count >= 1 && count <= mostAxes
	for i, number := range axes {
		valid = valid && number == i+1
	}
	if !valid {
		return nil, fmt.Errorf("it cannot have the axes %v; number them from 1 without a gap, up to %d", axes, mostAxes)
	}
	c := &Controller{memory: memory{Values: unitParameters.standardValues(), Active: count}}
	c.Values["AXIS"] = count
	for range count {
		c.Axes = append(c.Axes, axis{Values: axisParameters.standardValues(), Slide: newSlide(factoryStage), Enabled: true})
	}
	return c, nil
}

// Advance brings the stages to the given time. A clock that was set back costs
// no motion: time goes on from the new reading.
func (c *Controller) Advance(now time.Time) {
	seconds := max(0, now.Sub(c.Clock).Seconds())
	c.Clock = now
	c.ResetLeft = max(0, c.ResetLeft-seconds)
	for i := range c.Axes {
		c.run(i, seconds)
	}
}

// Execute carries out one command line. It returns the bytes to send, which
// may be none, or the reason why the line was refused.
func (c *Controller) Execute(line string) (string, error) {
	switch {
	case c.ResetLeft > 0:
		return "", errResetting
	case c.AwaitsKey:
		return "", errAwaitsKey
	case c.Active > len(c.Axes) && line != "MRST":
		return "", errHung
	}
	reply, err := c.dispatch(line)
	if err != nil {
		c.CommandError = true
		return "", err
	}
	if reply == "" {
		return "", nil
	}
	if c.StrayDue {
		c.StrayDue = false
		reply = strayBytes + reply
	}
	return reply + string(lineEnd), nil
}

func (c *Controller) dispatch(line string) (string, error) {
	r, err := parseRequest(line)
	if err != nil {
		return "", err
	}
	handle, known := commands[r.form]
	switch {
	case !known:
		return "", errors.New("there is no such command")
	case r.axis > c.Active:
		return "", fmt.Errorf("only the axes 1 to %d are active", c.Active)
	case !c.state().permits(r.form):
		return "", fmt.Errorf("the command is not taken in the state %s", c.state())
	}
	return handle(c, r)
}

// active returns the axes that commands can reach.
func (c *Controller) active() []axis { return c.Axes[:min(c.Active, len(c.Axes))] }

func (c *Controller) axis(r request) *axis { return &c.Axes[r.axis-1] }

// reset is RST. Parameters and counters are kept by the battery.
func (c *Controller) reset() {
	c.memory = memory{
		Clock: c.Clock, Values: c.Values, Axes: c.Axes, Active: c.Values["AXIS"],
		Hands: c.Hands, KeypadLocked: c.KeypadLocked, ResetLeft: resetSeconds, StrayDue: true,
	}
	for i := range c.Axes {
		a := &c.Axes[i]
		a.haltAbruptly(c.driven(a))
		a.finish()
		a.Enabled, a.Referenced = true, false
	}
	for i := range c.Axes {
		c.EmergencyStop = c.EmergencyStop || c.Axes[i].Slide.Faults.NoRelease
	}
}

// masterReset is MRST. The confirming key is pressed at once, unless it is held back.
func (c *Controller) masterReset() {
	c.Values = unitParameters.standardValues()
	c.reset()
	c.ResetLeft += masterResetSeconds
	c.KeypadLocked, c.AwaitsKey = false, c.Hands.KeyUnused
	for i := range c.Axes {
		a := &c.Axes[i]
		a.Values, a.Profile.Position, a.Hysteresis = axisParameters.standardValues(), 0, 0
	}
}
