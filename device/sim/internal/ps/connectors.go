package ps

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

// input is something that reaches the controller from outside.
type input struct {
	low, high float64
	whole     bool
	set       func(amount float64)
}

func level(set func(high bool)) input {
	return input{high: 1, whole: true, set: func(amount float64) { set(amount == 1) }}
}

// SetInput drives an input of an axis, counted from 1, or with 0 one of the unit.
func (c *Controller) SetInput(axis int, name string, amount float64) error {
	in, err := lookUp(c, axis, name, c.unitInputs, c.axisInputs)
	switch {
	case err != nil:
		return err
	case in.whole && amount != math.Trunc(amount):
		return fmt.Errorf("%v is not a whole number", amount)
	case amount < in.low || amount > in.high:
		return fmt.Errorf("%v is not between %v and %v", amount, in.low, in.high)
	}
	in.set(amount)
	return nil
}

func (c *Controller) unitInputs() map[string]input {
	inputs := map[string]input{
		"emergency": level(func(high bool) { c.Emergency = high }),
		"error":     {low: 1, high: 9999, whole: true, set: func(code float64) { c.noteError(int(code)) }},
	}
	for port := range inputPorts {
		inputs["input"+strconv.Itoa(port+1)] = input{high: referenceVolts, set: func(volts float64) { store(&c.Volts, port, volts) }}
	}
	for port, stick := range sticks {
		inputs["joystick-"+strings.ToLower(stick)] = input{low: -1, high: 1, set: func(deflection float64) {
			store(&c.Volts, port, (1+deflection)*referenceVolts/2)
		}}
	}
	return inputs
}

func (c *Controller) axisInputs(a *axis) map[string]input {
	inputs := map[string]input{"home": level(func(high bool) { a.Pins.Home = high })}
	if _, hasScale := c.model.commands["?APWMS"]; hasScale {
		s := &a.Scale
		inputs["scale-deviation"] = input{low: -100, high: 100, set: func(length float64) { s.Deviation = length }}
		inputs["scale-pitch-error"] = input{low: -0.9, high: 9, set: func(share float64) { s.PitchError = share }}
		inputs["scale-resolution"] = input{low: 1e-6, high: 1, set: func(length float64) { s.Resolution = length }}
		inputs["scale-reversed"] = level(func(reversed bool) { s.Reversed = reversed })
	}
	return inputs
}

// Inspect shows what no command reads, for an axis counted from 1 or with 0 for the unit.
func (c *Controller) Inspect(axis int, name string) (string, error) {
	return lookUp(c, axis, name, c.unitViews, axisViews)
}

func (c *Controller) unitViews() map[string]string {
	var listing strings.Builder
	for _, n := range slices.Sorted(maps.Keys(c.Program.Lines)) {
		fmt.Fprintf(&listing, "%d=%s\n", n, c.Program.Lines[n])
	}
	return map[string]string{
		"baud":            decimal(c.Baud),
		"program":         listing.String(),
		"program-running": decimal(bit(c.Program.Running)),
		"program-summed":  decimal(bit(!c.Program.Stale)),
	}
}

func axisViews(a *axis) map[string]string {
	return map[string]string{
		"axis-output":       decimal(a.Pins.Output),
		"brake":             decimal(a.brakeLevel()),
		"output-stage":      fmt.Sprintf("%04b", a.Pins.StageInForce),
		"output-stage-pins": fmt.Sprintf("%04b", a.Pins.Stage),
	}
}

func lookUp[T any](c *Controller, number int, name string, ofUnit func() map[string]T, ofAxis func(*axis) map[string]T) (found T, err error) {
	var choices map[string]T
	switch {
	case number < 0 || number > axisCount:
		return found, errNoSuchAxis
	case number == 0:
		choices = ofUnit()
	default:
		choices = ofAxis(&c.Axes[number-1])
	}
	found, ok := choices[name]
	if !ok {
		return found, fmt.Errorf("axis %d has only %s", number, strings.Join(slices.Sorted(maps.Keys(choices)), ", "))
	}
	return found, nil
}
