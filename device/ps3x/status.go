package ps3x

import (
	"context"
	"fmt"
	"strings"

	"stagewright/device"
	"stagewright/device/internal/line"
)

// states returns one letter for each axis.
func (d *driver) states(ctx context.Context, priority line.Priority) (letters string, err error) {
	err = d.line.Do(ctx, priority, func(w *line.Wire) error {
		letters, err = d.protocol.states(w)
		return err
	})
	if err == nil && (len(letters) < len(d.identity.Axes) || strings.ContainsAny(letters, "0123456789")) {
		err = fmt.Errorf("?ASTAT was answered with %q, which is not a letter for each axis; check the cable", letters)
	}
	return letters, err
}

func (d *driver) condition(ctx context.Context, priority line.Priority, axis device.Axis) (device.Condition, error) {
	letters, err := d.states(ctx, priority)
	if err != nil {
		return device.Condition{}, err
	}
	return conditionOf(letters[axis-1]), nil
}

// progress reads the state first, so that the position of an axis at rest is its final one.
func (d *driver) progress(ctx context.Context, priority line.Priority, axis device.Axis) (device.Progress, error) {
	condition, err := d.condition(ctx, priority, axis)
	if err != nil {
		return device.Progress{}, err
	}
	position, err := d.read(ctx, priority, axis, "CNT")
	return device.Progress{Axis: axis, Condition: condition, Position: device.Counts(position)}, err
}

func (d *driver) Status(ctx context.Context, axes ...device.Axis) ([]device.Status, error) {
	if err := d.checkAxis(axes...); err != nil {
		return nil, err
	}
	letters, err := d.states(ctx, line.Poll)
	if err != nil {
		return nil, err
	}
	all := make([]device.Status, len(axes))
	for i, axis := range axes {
		all[i].Progress = device.Progress{Axis: axis, Condition: conditionOf(letters[axis-1])}
		if err := d.complete(ctx, &all[i]); err != nil && (all[i].State != device.Disabled || !isRefusal(err)) {
			return nil, err
		}
	}
	return all, nil
}

// complete adds position, reference and switches to a status that has its state.
func (d *driver) complete(ctx context.Context, s *device.Status) error {
	var live [3]device.Raw
	for i, name := range []string{"CNT", "REFST", "ESTAT"} {
		var err error
		if live[i], err = d.read(ctx, line.Poll, s.Axis, name); err != nil {
			return err
		}
	}
	active := live[2]
	s.Position, s.Referenced = device.Counts(live[0]), live[1] == 1
	s.MinSwitch, s.MaxSwitch = active&minSide != 0, active&maxSide != 0
	if !s.MinSwitch && !s.MaxSwitch || s.State != device.Ready && s.Code != "L" {
		return nil
	}
	inUse, err := d.read(ctx, line.Poll, s.Axis, "SMK")
	s.Condition = atSwitch(s.Condition, active&inUse)
	return err
}

// atSwitch names the limit switch that an axis stands on.
func atSwitch(c device.Condition, active device.Raw) device.Condition {
	side := "negative"
	switch {
	case active&minSide != 0 && active&maxSide != 0:
		c.Sentence, c.Remedy = "Both limit switches read as pressed. Check the switch cable and the polarity, SPL.", device.NoRemedy
		return c
	case active&maxSide != 0:
		side = "positive"
	case active&minSide == 0:
		return c
	}
	c.Remedy = device.RemedyRelease
	if c.Powered {
		c.Sentence = fmt.Sprintf("Powered, and standing on the %s limit switch.", side)
	} else {
		c.Sentence = fmt.Sprintf("Stopped at the %s limit switch, and the motor is off. Release the switch to go on.", side)
	}
	return c
}

// stateError explains why an axis in this condition can't go on.
func (d *driver) stateError(ctx context.Context, axis device.Axis, c device.Condition) error {
	if c.Code == "L" {
		if status, err := d.Status(ctx, axis); err == nil && status[0].Code == c.Code {
			c = status[0].Condition
		}
	}
	if c.State.InMotion() {
		c.Sentence += " Wait until it stands, or stop it."
	}
	return &device.StateError{Axis: axis, Condition: c}
}

// atRest returns the condition of an axis, or an error if it is in motion.
func (d *driver) atRest(ctx context.Context, axis device.Axis) (device.Condition, error) {
	condition, err := d.condition(ctx, line.Normal, axis)
	if err == nil && condition.State.InMotion() {
		err = d.stateError(ctx, axis, condition)
	}
	return condition, err
}
