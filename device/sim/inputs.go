package sim

import (
	"fmt"
	"math"
)

// wired is a firmware with connectors beside its line and its stages.
type wired interface {
	SetInput(axis int, name string, amount float64) error
	Inspect(axis int, name string) (string, error)
}

// SetInput drives something that reaches the controller from outside, such as
// a voltage or a joystick, until it is set again. Axis 0 is the unit as a whole.
// The names depend on the model; the error for an unknown one lists them.
func (c *Controller) SetInput(axis int, name string, amount float64) error {
	if math.IsNaN(amount) || math.IsInf(amount, 0) {
		return fmt.Errorf("set the input %q: %v is not a finite number", name, amount)
	}
	err := c.withConnectors(func(w wired) error { return w.SetInput(axis, name, amount) })
	if err != nil {
		return fmt.Errorf("set the input %q: %w", name, err)
	}
	return nil
}

// Inspect shows something that no command reads back, such as the baud rate in
// force. Axes and names work as for SetInput.
func (c *Controller) Inspect(axis int, name string) (shown string, err error) {
	err = c.withConnectors(func(w wired) error {
		shown, err = w.Inspect(axis, name)
		return err
	})
	if err != nil {
		return "", fmt.Errorf("inspect %q: %w", name, err)
	}
	return shown, nil
}

func (c *Controller) withConnectors(use func(wired) error) error {
	w, has := c.firmware.(wired)
	if !has {
		return fmt.Errorf("the connectors of the %s are not simulated", c.model)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.firmware.Advance(c.options.Now())
	return use(w)
}
