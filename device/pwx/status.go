package pwx

import (
	"context"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
)

// stillTime is longer than a step at the lowest speed, 20 steps a second.
const stillTime = 60 * time.Millisecond

// The bits of RA2.
const (
	paused device.Raw = 1 << iota
	awaitsTrigger
	_ // a limit was met; the manual doesn't say what clears it
	inSequence
	inLoop

	underProgram = awaitsTrigger | inSequence | inLoop
)

var sentences = map[device.State]string{
	device.Moving: "Moving.", device.Referencing: "Looking for its reference point.", device.Releasing: "Driving off the limit switch.",
}

func inMotion(state device.State) device.Condition {
	return device.Condition{State: state, Sentence: sentences[state], Powered: true}
}

// pressed returns the limits that hold the axis. An ignored input is often an open one, which means nothing.
func pressed(v device.Values) device.Raw { return v["RA1"] & bothLimits &^ v["LD"] }

// atRest explains an axis whose position stands, from its replies and what is remembered.
func atRest(v device.Values) device.Condition {
	c := device.Condition{State: device.Ready, Sentence: "Ready.", Powered: v[keptShutDown] == 0}
	switch {
	case v["RA2"]&paused != 0:
		c.State, c.Code, c.Sentence = device.Fault, "PS", "Paused by the command PS. Send C to go on, or Z to reset the drive."
	case v["RA2"]&underProgram != 0:
		c.State, c.Remedy = device.Moving, device.RemedyStop
		c.Sentence = "Running a sequence or waiting for a trigger, so it can move at any time. Stop it first."
	case !c.Powered:
		c.State, c.Code, c.Remedy, c.Sentence = device.Off, "ST1", device.RemedyPowerOn, "The motor is off. Power it on."
	case pressed(v) == bothLimits:
		c.State, c.Code = device.Fault, "L+L-"
		c.Sentence = "Both limit inputs are open. Check the switches' cable and the supply at OPTO 1; on a stage without switches, tie both inputs to ground."
	case pressed(v) == plusLimit:
		c.State, c.Code, c.Remedy, c.Sentence = device.AtLimit, "L+", device.RemedyRelease, "Stopped at the positive limit switch. Release it."
	case pressed(v) == minusLimit:
		c.State, c.Code, c.Remedy, c.Sentence = device.AtLimit, "L-", device.RemedyRelease, "Stopped at the negative limit switch. Release it."
	}
	return c
}

func statusOf(axis device.Axis, v device.Values, c device.Condition) device.Status {
	position := device.Counts(v["PR"])
	return device.Status{
		Progress:   device.Progress{Axis: axis, Condition: c, Position: position},
		Referenced: stillReferenced(v, position) || c.State.InMotion() && v[keptReferenced] == 1,
		MinSwitch:  pressed(v)&minusLimit != 0,
		MaxSwitch:  pressed(v)&plusLimit != 0,
	}
}

func (d *driver) Status(ctx context.Context, axes ...device.Axis) ([]device.Status, error) {
	if err := d.checkAxis(axes...); err != nil {
		return nil, err
	}
	return d.status(ctx, line.Poll, axes...)
}

// status reads each position twice, since nothing else tells that a motor turns.
func (d *driver) status(ctx context.Context, priority line.Priority, axes ...device.Axis) ([]device.Status, error) {
	before, err := d.sample(ctx, priority, axes)
	if err != nil {
		return nil, err
	}
	statuses := make([]device.Status, len(axes))
	for i, axis := range axes {
		if err := drive.Sleep(ctx, stillTime-time.Since(before[i].at)); err != nil {
			return nil, err
		}
		replies, err := d.ask(ctx, priority, axis, "PR", "RA1", "RA2")
		if err != nil {
			return nil, err
		}
		kept, err := d.recall(axis)
		if err != nil {
			return nil, err
		}
		v := kept.With(replies)
		condition := atRest(v)
		if state, ours := d.doing.Load(axis); ours {
			condition = inMotion(state.(device.State))
		} else if device.Counts(v["PR"]) != before[i].position {
			condition = inMotion(device.Moving)
			condition.Remedy, condition.Sentence = device.RemedyStop, "Moving, by a command from elsewhere. Wait, or stop it."
		}
		statuses[i] = statusOf(axis, v, condition)
	}
	return statuses, nil
}

// sighting is a position with its time.
type sighting struct {
	position device.Counts
	at       time.Time
}

func (d *driver) sample(ctx context.Context, priority line.Priority, axes []device.Axis) ([]sighting, error) {
	seen := make([]sighting, len(axes))
	for i, axis := range axes {
		replies, err := d.ask(ctx, priority, axis, "PR")
		if err != nil {
			return nil, err
		}
		seen[i] = sighting{device.Counts(replies["PR"]), time.Now()}
	}
	return seen, nil
}

// standing returns the status of an axis, with an error if it is in motion or paused.
func (d *driver) standing(ctx context.Context, axis device.Axis) (device.Status, error) {
	statuses, err := d.status(ctx, line.Normal, axis)
	if err != nil {
		return device.Status{}, err
	}
	now := statuses[0]
	if now.State.InMotion() || now.Code == "PS" {
		err = &device.StateError{Axis: axis, Condition: now.Condition}
	}
	return now, err
}
