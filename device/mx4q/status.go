package mx4q

import (
	"context"
	"fmt"
	"strings"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
)

const (
	// A motor stands if it gets no farther than unrest within stillTime.
	stillTime               = 80 * time.Millisecond
	unrest    device.Counts = 2

	turningText    = "Running in velocity mode, until it is stopped."
	memoryLostText = "The controller has lost its settings, and holds the factory values with their high current limit. Import a backup."
)

// sight is one look at a unit.
type sight struct {
	s, e, f  device.Raw
	position device.Counts
	at       time.Time
	coupled  bool // K is not 0; only observe asks
}

// flags reads S, and E if that has something to say.
func (u *unit) flags() (s, e device.Raw) {
	if s = u.ask("S"); s&anyError != 0 {
		e = u.errors(0)
	}
	return s, e
}

func (u *unit) look() (now sight) {
	now.s, now.e = u.flags()
	if now.f = u.ask("F"); now.blocks() != 0 && !now.onSwitch() { // the switch may have been met since S was read
		now.s, now.e = u.flags()
	}
	now.position, now.at = device.Counts(u.ask("P")), time.Now()
	return now
}

func (d *driver) look(ctx context.Context, priority line.Priority, axis device.Axis) (now sight, err error) {
	err = d.talk(ctx, priority, axis, func(u *unit) { now = u.look() })
	return now, err
}

func (s sight) powered() bool      { return s.s&noTorque == 0 }
func (s sight) inPosition() bool   { return s.s&inPosition != 0 }
func (s sight) onSwitch() bool     { return s.e&limitError != 0 }
func (s sight) blocks() device.Raw { return s.f & bothBlocked }

func (s sight) startsAtTrigger() bool { return s.s&triggerPassed == 0 && s.f&autoStart != 0 }

// idle reports whether the flags alone show that no motion runs. In M2 they don't.
func (s sight) idle() bool { return !s.powered() || s.inPosition() && s.f&otherMode == 0 }

// pressed reports whether the limit switch behind a blocking flag is active. With no flag it may be either.
func (s sight) pressed(block device.Raw) bool {
	return s.onSwitch() && (s.f&block != 0 || s.blocks() == 0)
}

func apart(a, b device.Counts) device.Counts { return max(a-b, b-a) }

var (
	sentences = map[device.State]string{
		device.Moving: "Moving.", device.Referencing: "Looking for its reference point.", device.Releasing: "Driving off the limit switch.",
	}
	blockNames = map[device.Raw]string{negativeBlocked: "negative", positiveBlocked: "positive", bothBlocked: "negative and the positive"}
)

func inMotion(state device.State) device.Condition {
	return device.Condition{State: state, Sentence: sentences[state], Powered: true}
}

// atRest explains a unit whose motor stands.
func (s sight) atRest() device.Condition {
	c := device.Condition{State: device.Fault, Powered: s.powered()}
	switch {
	case s.e&stopInput != 0:
		c.Sentence = "The Stop input is active. Release it, or check its wiring and its polarity in DII."
	case s.e&outputError != 0:
		c.Remedy, c.Sentence = device.RemedyPowerOn, "The output stage reports overvoltage, overheating or a short circuit. Remove the cause, and power it on again."
	case s.onSwitch() && s.blocks() == bothBlocked:
		c.Sentence = "A limit switch is active, and both directions are blocked. Check the switches' cable, that they are not swapped, and their polarity in DII; or take the stage off the switch by hand."
	case s.onSwitch() && s.blocks() == 0:
		c.Sentence = "A limit switch is active, but no flag says which. Send F+10 if it is the negative one or F+20 if it is the positive one, and release it."
	case s.onSwitch() && c.Powered:
		c.State, c.Remedy, c.Sentence = device.AtLimit, device.RemedyRelease, fmt.Sprintf("Stopped at the %s limit switch. Release it.", blockNames[s.blocks()])
	case !c.Powered:
		c.State, c.Remedy, c.Sentence = device.Off, device.RemedyPowerOn, "The motor is off. Power it on."
	case s.e&followingError != 0:
		c.Sentence = "The motor is far from where it should be. Power it off, and check that the stage runs free, the encoder and the current limit Y."
	case s.blocks() != 0:
		c.State, c.Remedy, c.Sentence = device.AtLimit, device.RemedyRelease, fmt.Sprintf("The %s direction is blocked, as after meeting a limit switch. Release it.", blockNames[s.blocks()])
	default:
		c.State, c.Sentence = device.Ready, "Ready."
	}
	return c
}

func (d *driver) referenced(axis device.Axis, now sight) bool {
	return now.s&unreferenced == 0 && d.notes.get(axis, keptUnfinished) == 0
}

func (d *driver) statusOf(axis device.Axis, now sight, c device.Condition) device.Status {
	kept := d.notes.flags(axis)
	c.Code = fmt.Sprintf("S%02X E%02X", now.s, now.e|kept)
	if !c.State.InMotion() {
		c.Sentence = strings.Join(append([]string{c.Sentence}, textsOf(kept, keptTexts)...), " ")
	}
	return device.Status{
		Progress:   device.Progress{Axis: axis, Condition: c, Position: now.position},
		Referenced: d.referenced(axis, now),
		MinSwitch:  now.pressed(negativeBlocked),
		MaxSwitch:  now.pressed(positiveBlocked),
	}
}

func (d *driver) stateError(axis device.Axis, now sight) error {
	return &device.StateError{Axis: axis, Condition: d.statusOf(axis, now, now.atRest()).Condition}
}

func (d *driver) Status(ctx context.Context, axes ...device.Axis) ([]device.Status, error) {
	if err := d.checkAxis(axes...); err != nil {
		return nil, err
	}
	statuses := make([]device.Status, len(axes))
	for i, axis := range axes {
		now, condition, err := d.observe(ctx, line.Poll, axis)
		if err != nil {
			return nil, err
		}
		if condition.State == device.Ready || condition.Remedy == device.RemedyStop {
			condition.Sentence = strings.Join(append([]string{condition.Sentence}, d.modeTexts(axis, now)...), " ")
		}
		statuses[i] = d.statusOf(axis, now, condition)
	}
	return statuses, nil
}

// observe looks a second time where the flags don't tell whether the motor turns.
func (d *driver) observe(ctx context.Context, priority line.Priority, axis device.Axis) (sight, device.Condition, error) {
	var first sight
	err := d.talk(ctx, priority, axis, func(u *unit) {
		first = u.look()
		first.coupled = first.powered() && u.ask("K") != 0
	})
	if state, ours := d.doing.Load(axis); ours {
		c := inMotion(state.(device.State))
		if first.f&velocityMode != 0 {
			c.Sentence = turningText
		}
		return first, c, err
	}
	if err != nil || first.idle() && !first.coupled {
		return first, first.atRest(), err
	}
	if err := drive.Sleep(ctx, stillTime); err != nil {
		return first, device.Condition{}, err
	}
	now, err := d.look(ctx, priority, axis)
	if now.coupled = first.coupled; now.idle() && !now.coupled || apart(first.position, now.position) <= unrest {
		return now, now.atRest(), err
	}
	c := inMotion(device.Moving)
	c.Remedy, c.Sentence = device.RemedyStop, "Moving, by a command from elsewhere. Wait, or stop it."
	return now, c, err
}

// standing looks at an axis, and fails if it is in motion.
func (d *driver) standing(ctx context.Context, axis device.Axis) (sight, error) {
	now, condition, err := d.observe(ctx, line.Normal, axis)
	if err == nil && condition.State.InMotion() {
		err = &device.StateError{Axis: axis, Condition: condition}
	}
	return now, err
}

// awaitRest reports whether the motor comes to stand in time. seen may be nil.
func (d *driver) awaitRest(ctx context.Context, axis device.Axis, patience time.Duration, seen func(sight) error) (bool, error) {
	var anchor sight
	for deadline := time.Now().Add(patience); ; {
		now, err := d.look(ctx, line.Normal, axis)
		if err == nil && seen != nil {
			err = seen(now)
		}
		switch {
		case err != nil:
			return false, err
		case anchor.at.IsZero() || apart(now.position, anchor.position) > unrest:
			if !anchor.at.IsZero() && anchor.at.After(deadline) {
				return false, nil
			}
			anchor = now
		case now.at.Sub(anchor.at) >= stillTime:
			return true, nil
		}
		if err := drive.Sleep(ctx, pollPause); err != nil {
			return false, err
		}
	}
}
