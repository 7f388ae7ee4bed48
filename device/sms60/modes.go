package sms60

import (
	"context"
	"errors"
	"fmt"
	"math"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/internal/fault"
)

// velocity returns only when something has stopped the axis, so always with an error.
func (d *driver) velocity(ctx context.Context, c call) (device.Performance, error) {
	speed := math.Round(c.arguments["speed"] / speedUnit)
	if speed == 0 || math.Abs(speed) > float64(topSpeed) {
		return device.Performance{}, fault.Inputf("an SMS 60 turns at %.0f to %.0f counts per second, in either direction; choose a speed in that range",
			speedUnit, math.Floor(float64(topSpeed)*speedUnit))
	}
	result := device.Performance{Measured: []device.Measured{{Name: "speed", Label: "Speed that was set", Quantity: device.Velocity, Amount: speed * speedUnit}}}
	// It is not shared: a move of another axis would keep this one from being stopped (section 3.1.42).
	return result, d.run(ctx, c.axis, errand{state: device.Moving, watch: drive.ProgressOnly(c.watch)}, func(ctx context.Context, m *motion) error {
		return m.turn(ctx, device.Counts(speed))
	})
}

func (m *motion) turn(ctx context.Context, speed device.Counts) error {
	if m.blocked(speed) {
		return m.stateError()
	}
	limits, turned := m.known.now().limits, false
	if err := m.start(ctx, fmt.Sprintf("%s=%d", addressed("VGO", m.axis), speed)); err != nil {
		return err
	}
	err := m.follow(ctx, func() bool { return turned }, func() error {
		turned = turned || m.last.State.InMotion()
		return nil
	})
	if err == nil {
		err = m.limitError(speed, limits)
	}
	switch {
	case err != nil:
		return err
	case turned:
		return device.ErrStopped
	}
	return fmt.Errorf("%v does not turn: %w", m.axis, errAstray)
}

// stickDirections is the two digits of JPLA, with their speeds.
var stickDirections = []struct {
	sentence, speed string
	digit           device.Raw
}{{"Right and left move %v.", "JVX", 10}, {"Down and up move %v.", "JVY", 1}}

func (d *driver) joystick(ctx context.Context, _ call) (result device.Performance, err error) {
	err = d.atRest(ctx, func(ctx context.Context, statuses []device.Status) error {
		if result.Sentences, err = d.vetJoystick(ctx, statuses); err != nil {
			return err
		}
		if _, err := d.command(ctx, "JON"); err != nil {
			return err
		}
		if d.known.now().phase() != joystickPhase {
			return errors.New("the joystick is not on: the command was lost; try again")
		}
		return nil
	})
	return result, err
}

// vetJoystick makes sure that the stick's axes can move, and says what it will do.
func (d *driver) vetJoystick(ctx context.Context, statuses []device.Status) ([]string, error) {
	plane, err := d.read(ctx, device.Global, "JPLA")
	if err != nil {
		return nil, err
	}
	if plane <= 0 {
		return nil, errors.New("the joystick has no axis; choose its axes in the parameter JPLA")
	}
	sentences := []string{"The joystick is on. Hold its fire button to move."}
	for _, direction := range stickDirections {
		axis := device.Axis(plane / direction.digit % 10)
		switch {
		case axis == 0:
			continue
		case int(axis) > len(statuses):
			return nil, fmt.Errorf("the joystick is set to %v, which is not active; choose its axes in the parameter JPLA", axis)
		}
		if now := statuses[axis-1]; now.State != device.Ready && now.State != device.AtLimit {
			return nil, &device.StateError{Axis: axis, Condition: now.Condition}
		}
		speed, err := d.read(ctx, device.Global, direction.speed)
		if err != nil {
			return nil, err
		}
		if sentences = append(sentences, fmt.Sprintf(direction.sentence, axis)); speed > topUnramped {
			sentences = append(sentences, fmt.Sprintf("Its speed has no ramp, and %s=%d is not under the start-stop speed, so the motor may lose steps.", direction.speed, speed))
		}
	}
	return sentences, nil
}
