package ps3x

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"stagewright/device"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

func (d *driver) joystick(ctx context.Context, _ call) (result device.Performance, err error) {
	err = d.stoppable(ctx, func(ctx context.Context) error {
		axes, err := d.joystickAxes(ctx)
		if err != nil {
			return err
		}
		release, err := d.claimAll(axes)
		if err != nil {
			return err
		}
		defer release()
		if err := d.readyForJoystick(ctx, axes); err != nil {
			return err
		}
		result, err = d.joystickOn(ctx, axes)
		return err
	})
	return result, err
}

func (d *driver) joystickAxes(ctx context.Context) (axes []device.Axis, err error) {
	assigned, err := d.readAll(ctx, device.Global, "JPLAX", "JPLAY", "JPLAZ")
	if err != nil {
		return nil, err
	}
	for _, axis := range d.identity.Axes {
		if slices.Contains(slices.Collect(maps.Values(assigned)), device.Raw(axis)) {
			axes = append(axes, axis)
		}
	}
	if len(axes) == 0 {
		return nil, errors.New("no axis is assigned to the joystick; set JPLAX, JPLAY or JPLAZ to one")
	}
	return axes, nil
}

// readyForJoystick wants no axis in another motion, and at least one that can follow.
func (d *driver) readyForJoystick(ctx context.Context, axes []device.Axis) error {
	letters, err := d.states(ctx, line.Normal)
	if err != nil {
		return err
	}
	able := false
	for _, axis := range axes {
		condition := conditionOf(letters[axis-1])
		if condition.State.InMotion() && condition.Code != "J" {
			return d.stateError(ctx, axis, condition)
		}
		able = able || condition.State == device.Ready || condition.Code == "J"
	}
	if !able {
		return d.stateError(ctx, axes[0], conditionOf(letters[axes[0]-1]))
	}
	return nil
}

func (d *driver) joystickOn(ctx context.Context, axes []device.Axis) (result device.Performance, err error) {
	var letters string
	if err = d.command(ctx, "JOYON", replyTimeout); err == nil {
		letters, err = d.states(ctx, line.Normal)
	}
	if err == nil && !strings.Contains(letters, "J") {
		err = errors.New("no axis has gone into joystick mode; check that the joystick was plugged in before the controller was switched on")
	}
	if err != nil { // a failure must not leave the stick in charge
		_ = d.command(context.WithoutCancel(ctx), "JOYOFF", replyTimeout)
		return result, err
	}
	for _, axis := range axes {
		result.Sentences = append(result.Sentences, fmt.Sprintf("Axis %d: %s", axis, conditionOf(letters[axis-1]).Sentence))
	}
	return result, nil
}

// centreJoystick proposes the centres. The manuals don't say which inputs the stick is wired to.
func (d *driver) centreJoystick(ctx context.Context, c call) (result device.Performance, err error) {
	centres := device.Values{}
	for i, direction := range []string{"X", "Y", "Z"} {
		input, named := c.arguments[strings.ToLower(direction)]
		if !named {
			input = float64(i + 1)
		}
		if input < 0 || input > inputs {
			return result, fault.Inputf("there is no input %g; give 1 to %d, or 0 for none", input, inputs)
		}
		if input == 0 {
			continue
		}
		centre, err := d.meanReading(ctx, int(input))
		if err != nil {
			return result, err
		}
		if centre < analogTop/4 || centre > analogTop*3/4 {
			result.Sentences = append(result.Sentences, fmt.Sprintf("%s is left as it is: input %g reads %d of %d, which is no stick at rest.", direction, input, centre, analogTop))
			continue
		}
		centres["JZERO"+direction] = centre
		result.Sentences = append(result.Sentences, fmt.Sprintf("%s rests at %d on input %g.", direction, centre, input))
	}
	if len(centres) == 0 {
		return device.Performance{}, errors.New("none of these inputs reads near 2.5 V, as a stick at rest does; let go of it, check its plug, or name the inputs that it is wired to")
	}
	result.Proposed = map[device.Axis]device.Values{device.Global: centres}
	return result, nil
}

func (d *driver) meanReading(ctx context.Context, input int) (device.Raw, error) {
	const samples = 4
	var sum device.Raw
	for range samples {
		reading, err := d.number(ctx, line.Normal, device.Global, fmt.Sprint("ANIN", input), 0)
		if err != nil {
			return 0, err
		}
		sum += reading
	}
	return (sum + samples/2) / samples, nil
}
