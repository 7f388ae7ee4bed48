// Package ps interprets the command language of the OWIS PS 35 and PS 30.
//
// A command is NAME<axis>=<value> and a query is ?NAME<axis>. A refused line
// gets no reply and leaves its reason for ?MSG. docs/simulator.md and
// docs/simulator-ps3x.md list what is assumed where the manuals are silent.
package ps

import (
	"errors"
	"maps"
	"strings"
	"time"

	"stagewright/device/sim/internal/mech"
)

const axisCount = 3

// jumperedMotors are the motors that the three output stages are built for.
var jumperedMotors = [axisCount]int64{motorOpenLoop, motorOpenLoop, motorDC}

// lineEnds is indexed by COMEND.
var lineEnds = [...]string{"\r", "\r\n", "\n"}

// model is what sets the two controllers apart.
type model struct {
	serialNumber, firmware string
	axisParameters         table
	commands               map[string]handler // in addition to the common ones
}

// Controller is one unit with its three stages. It is not safe for concurrent use.
type Controller struct {
	model model
	memory
}

// memory is everything that lasts from one run of the program to the next.
type memory struct {
	Clock     time.Time // up to which the axes have advanced
	RAM, FRAM values    // the global parameters
	Axes      [axisCount]axis
	Message   message
	Outputs   int64
	PWM       [pwmPorts]int64
	Baud      int64 // in force; BAUDRATE waits for a reset

	Program   program         `json:",omitzero"`
	Errors    []int           `json:",omitempty"` // oldest first
	Volts     map[int]float64 `json:",omitempty"` // on the inputs that are connected, from 0
	Emergency bool            `json:",omitempty"`
	Path      pathTable       `json:",omitempty"`
}

// NewPS35 returns a PS 35 in its factory state.
func NewPS35() *Controller {
	return newController(model{"00000035", "PS35-V5.3-240512", ps35AxisParameters, displayCommands})
}

// NewPS30 returns a PS 30 in its factory state.
func NewPS30() *Controller {
	return newController(model{"00000030", "PS30-V5.0-240512", ps30AxisParameters, scaleCommands})
}

func newController(m model) *Controller {
	c := &Controller{model: m}
	c.RAM = globalParameters.factoryValues()
	c.FRAM, c.Baud = maps.Clone(c.RAM), c.RAM["BAUDRATE"]
	for i, motor := range jumperedMotors {
		c.Axes[i] = newAxis(m.axisParameters, motor, factoryStage(i))
	}
	c.connectAxes()
	return c
}

func (m *memory) connectAxes() {
	for i := range m.Axes {
		m.Axes[i].unit, m.Axes[i].index = m, i
	}
}

// Advance brings the stages to the given time. A clock that was set back costs
// no motion: time goes on from the new reading.
func (c *Controller) Advance(now time.Time) {
	seconds := max(0, now.Sub(c.Clock).Seconds())
	c.Clock = now
	for i := range c.Axes {
		c.Axes[i].advance(seconds)
	}
}

// LineEnd returns the bytes that end a command and a reply.
func (c *Controller) LineEnd() string { return lineEnds[c.RAM["COMEND"]] }

// Execute carries out one command line. It returns the bytes to send, which
// may be none, or the reason why the line was refused.
func (c *Controller) Execute(line string) (string, error) {
	reply, err := c.dispatch(line)
	if err != nil {
		errors.As(err, &c.Message)
		return "", err
	}
	for i := range c.Axes {
		c.Axes[i].notePeakCurrent()
	}
	switch {
	case reply != "" || strings.HasPrefix(strings.TrimSpace(line), "?"): // SASTEP replies; the ID chip's reply can be empty
		return reply + c.LineEnd(), nil
	case c.RAM["TERM"] == 2:
		return "OK" + c.LineEnd(), nil
	}
	return "", nil
}

// Probe looks at the stage on an axis, counted from 1. Other numbers give zeros.
func (c *Controller) Probe(axis int) mech.Reading {
	if axis < 1 || axis > axisCount {
		return mech.Reading{}
	}
	return c.Axes[axis-1].reading()
}

// terse reports whether masks are decimal and messages come without text.
func (c *Controller) terse() bool { return c.RAM["TERM"] == 0 }

func (c *Controller) dispatch(line string) (string, error) {
	r, err := parseRequest(line)
	if err != nil {
		return "", err
	}
	for _, commands := range []map[string]handler{unitCommands, axisCommands, portCommands, pathCommands, programCommands, c.model.commands} {
		if handle, ok := commands[r.name]; ok {
			return handle(c, r)
		}
	}
	name, isQuery := strings.CutPrefix(r.name, "?")
	if p, ok := globalParameters[name]; ok {
		if isQuery {
			return c.formatValue(p, c.RAM[name]), nil
		}
		return "", c.setGlobal(p, r)
	}
	p, ok := c.model.axisParameters[name]
	if !ok {
		return "", errWrongCommand
	}
	a, err := c.addressedAxis(r)
	if err != nil {
		return "", err
	}
	if isQuery {
		return c.formatValue(p, a.RAM[name]), nil
	}
	return "", c.setOnAxis(a, p, r)
}

func (c *Controller) addressedAxis(r request) (*axis, error) {
	i, err := r.ordinal(axisCount, errAxisNumber)
	if err != nil {
		return nil, err
	}
	return &c.Axes[i], nil
}
