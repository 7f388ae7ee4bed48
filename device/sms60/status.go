package sms60

import (
	"context"
	"errors"
	"fmt"

	"stagewright/device"
	"stagewright/device/internal/line"
)

const (
	emergencyCode = "E_STOP"
	velocityCode  = "TURN"
)

var sentences = map[device.State]string{
	device.Moving:      "Moving.",
	device.Referencing: "Looking for its reference point. The position is not updated meanwhile.",
	device.Releasing:   "Driving off the limit switch.",
}

func inMotion(state device.State) device.Condition {
	return device.Condition{State: state, Sentence: sentences[state], Powered: true}
}

func atLimit(side device.Raw) device.Condition {
	c := device.Condition{State: device.AtLimit, Code: "MIN", Remedy: device.RemedyRelease, Powered: true, Sentence: "Stopped at the negative limit switch. Release it."}
	if side&maxSide != 0 {
		c.Code, c.Sentence = "MAX", "Stopped at the positive limit switch. Release it."
	}
	return c
}

// condition explains an axis by the controller's replies. A reference run counts for
// every axis, unless it is this program's: the controller doesn't say whose it is.
func (f facts) condition(axis device.Axis, off, ownRun bool) device.Condition {
	a := f.axes[axis]
	c := device.Condition{State: device.Ready, Sentence: "Ready.", Powered: !off}
	moving := func(state device.State, code, sentence string) {
		c.State, c.Code, c.Remedy, c.Sentence = state, code, device.RemedyStop, sentence
	}
	switch {
	case f.status&emergencyStop != 0:
		c.State, c.Code, c.Powered = device.Fault, emergencyCode, false
		c.Sentence = "The emergency stop has been pressed. Turn its button clockwise, then restart the controller (RST), or switch it off and on."
	case f.status&referenceRuns != 0 && !ownRun:
		moving(device.Referencing, "REF", "A reference run from elsewhere is under way on one of the axes, so position and switches cannot be read. Wait, or stop it.")
	case f.status&joystickOn != 0:
		moving(device.Moving, "JOY_ON", "The joystick is on, so an axis can move at any time. Stop it first.")
	case a.flags&axisTurns != 0:
		moving(device.Moving, velocityCode, "Turning in velocity mode, until it is stopped.")
	case a.moves() && f.status&goRuns == 0:
		moving(device.Releasing, "MOV", "Driving off a limit switch, by a command from elsewhere. Wait, or stop it.")
	case a.moves():
		moving(device.Moving, "MOV", "Moving, by a command from elsewhere. Wait, or stop it.")
	case off:
		c.State, c.Code, c.Remedy, c.Sentence = device.Off, "MOFF", device.RemedyPowerOn, "The motor is off. Power it on."
	case a.pressed()&minSide != 0 && a.pressed()&maxSide != 0:
		c.State, c.Code = device.Fault, "B"
		c.Sentence = "The limit switches of both ends read as pressed. Check that the stage is plugged in, and which switches it has (LS) and their level (LM)."
	case a.pressed() != 0:
		return atLimit(a.pressed())
	}
	return c
}

func (d *driver) Status(ctx context.Context, axes ...device.Axis) ([]device.Status, error) {
	if err := d.checkOffered(axes...); err != nil {
		return nil, err
	}
	if err := d.survey(ctx, line.Poll); err != nil {
		return nil, err
	}
	statuses := make([]device.Status, len(axes))
	for i, axis := range axes {
		var err error
		if statuses[i], err = d.axisStatus(ctx, line.Poll, axis, true); err != nil {
			return nil, err
		}
		if state, ours := d.ours()[axis]; ours && statuses[i].Code != emergencyCode && statuses[i].Code != velocityCode {
			statuses[i].Condition = inMotion(state)
		}
	}
	return statuses, nil
}

// look reads one axis, with ?RDNE if it is thorough.
func (d *driver) look(ctx context.Context, priority line.Priority, axis device.Axis, thorough bool) (device.Status, error) {
	if err := d.survey(ctx, priority); err != nil {
		return device.Status{}, err
	}
	return d.axisStatus(ctx, priority, axis, thorough)
}

// axisStatus follows a survey. What the phase forbids asking keeps its last value.
// The position is read after the flags, so it is final if those show the axis at rest.
func (d *driver) axisStatus(ctx context.Context, priority line.Priority, axis device.Axis, thorough bool) (device.Status, error) {
	if int(axis) > d.axisCount() {
		absent := device.Condition{State: device.Disabled, Sentence: "This axis is not active on the controller."}
		return device.Status{Progress: device.Progress{Axis: axis, Condition: absent}}, nil
	}
	for _, name := range []string{"SW", "CNT", "LS", "RDNE"} {
		f := d.known.now()
		switch {
		case f.phase() != unknownPhase && !f.phase().permits("?"+name+"n"):
		case name == "LS" && f.axes[axis].flags&bothSides == 0: // only needed in case ?SW shows switches that are not in use
		case name == "RDNE" && !thorough:
		default:
			_, err := d.ask(ctx, priority, addressed("?"+name, axis))
			if err != nil && !barred(err) && !errors.Is(err, device.ErrUnsupported) {
				return device.Status{}, err
			}
		}
	}
	kept, err := d.memory.Recall(axis)
	if err != nil {
		return device.Status{}, fmt.Errorf("%v: %w", axis, err)
	}
	f, ours := d.known.now(), d.ours()
	_, oursHere := ours[axis]
	a := f.axes[axis]
	return device.Status{
		Progress:   device.Progress{Axis: axis, Position: a.position, Condition: f.condition(axis, kept[keptOff] == 1, len(ours) > 0 && !oursHere)},
		Referenced: a.referenced && kept[keptAdrift] == 0,
		MinSwitch:  a.pressed()&minSide != 0,
		MaxSwitch:  a.pressed()&maxSide != 0,
	}, nil
}

// standing returns the status of an axis, with an error if it is in motion or missing.
func (d *driver) standing(ctx context.Context, axis device.Axis) (device.Status, error) {
	now, err := d.look(ctx, line.Normal, axis, true)
	if err == nil && (now.State.InMotion() || now.State == device.Disabled) {
		err = &device.StateError{Axis: axis, Condition: now.Condition}
	}
	return now, err
}
