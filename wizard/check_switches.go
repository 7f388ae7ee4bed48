package wizard

import (
	"context"
	"errors"
	"fmt"

	"stagewright/device"
)

func pressed(status device.Status, end device.End) bool {
	return end == device.NegativeEnd && status.MinSwitch || end == device.PositiveEnd && status.MaxSwitch
}

// pressedEnd returns the end whose switch alone is pressed.
func pressedEnd(status device.Status) device.End {
	switch {
	case status.MinSwitch == status.MaxSwitch:
		return device.NoEnd
	case status.MinSwitch:
		return device.NegativeEnd
	}
	return device.PositiveEnd
}

func (t *trial) readSwitches(ctx context.Context) error {
	t.step = SwitchesStep
	if err := t.look(ctx); err != nil {
		return err
	}
	d := t.Proposal.demand
	switch {
	case d.Reference == device.NoEnd:
		t.skipped("The stage has no switch.")
		return nil
	case !d.Limits && pressed(t.last, d.Reference):
		t.done("The reference switch reads as pressed, so it is looked at again after the first move.")
		return nil
	case d.Limits && t.last.MinSwitch && t.last.MaxSwitch:
		if err := t.tellInvertedFromUnplugged(ctx); err != nil {
			return err
		}
	case d.ActiveLow && !t.anyPressed():
		if err := t.proveLowSwitches(ctx); err != nil {
			return err
		}
	}
	if end := pressedEnd(t.last); d.Limits && end != device.NoEnd {
		return t.leaveLimit(ctx, end)
	}
	if d.Limits {
		t.done("Both limit switches are free.")
	} else {
		t.done("The reference switch has been read.")
	}
	return nil
}

func (t *trial) anyPressed() bool {
	d := t.Proposal.demand
	return pressed(t.last, d.Reference) || d.Limits && pressed(t.last, -d.Reference)
}

// byHand has the user press a switch, and reads the inputs again. It reports whether they did.
func (t *trial) byHand(ctx context.Context, why string) (bool, error) {
	if t.Ask != nil && t.last.Powered {
		if err := t.Controller.PowerOff(ctx, t.Proposal.Axis); err != nil {
			return false, err
		}
	}
	answer, err := t.ask(ctx, Question{
		Text:    why + " The motor is off. Turn its knob until the stage stands on a switch, and leave it there.",
		Options: []Option{{Yes, "It stands on a switch"}, {Unsure, "I cannot do that"}},
	})
	if err != nil || answer.Reply != Yes {
		return false, err
	}
	return true, t.look(ctx)
}

// tellInvertedFromUnplugged explains two pressed switches. An open input is pulled high.
func (t *trial) tellInvertedFromUnplugged(ctx context.Context) error {
	p := t.Proposal
	if p.demand.ActiveLow {
		return p.inverted("Both limit switches read as pressed, and both inputs are low, which an unplugged cable would not give.")
	}
	did, err := t.byHand(ctx, "Both limit switches read as pressed: either their cable is unplugged, or their polarity is inverted.")
	switch {
	case err != nil:
		return err
	case !did:
		return p.unclear()
	case t.last.MinSwitch && t.last.MaxSwitch:
		return unplugged("Both limit switches read as pressed, and neither input changes when its switch is pressed.")
	case t.anyPressed():
		return p.inverted("Both limit switches read as pressed, and pressing one made it read as free.")
	}
	return nil // a loose plug has been pushed in
}

// proveLowSwitches is for switches that are low when pressed: unplugged, they read as free for ever.
func (t *trial) proveLowSwitches(ctx context.Context) error {
	did, err := t.byHand(ctx, "These switches read as free even when their cable is unplugged, so try one before the stage relies on it.")
	if err == nil && did && !t.anyPressed() {
		return unplugged("No input changes when a switch is pressed.")
	}
	return err
}

// leaveLimit drives off the limit switch that reads as pressed, if the slide is really there.
func (t *trial) leaveLimit(ctx context.Context, end device.End) error {
	p, name := t.Proposal, endName(end)
	place := map[device.End]string{device.NegativeEnd: "negative end, next to the motor", device.PositiveEnd: "positive end, far from the motor"}[end]
	answer, err := t.ask(ctx, Question{
		Text:    fmt.Sprintf("The %s switch reads as pressed. Does the stage stand at its %s?", name, place),
		Options: []Option{{Yes, "Yes"}, {OtherWay, "At the other end"}, {No, "At neither end"}, {Unsure, "I cannot tell"}},
	})
	switch {
	case err != nil:
		return err
	case answer.Reply == OtherWay:
		return t.tellSwappedFromInverted(ctx, name)
	case answer.Reply == No:
		return unplugged(fmt.Sprintf("The %s switch reads as pressed, though the stage is at neither end.", name))
	}
	err = t.release(ctx, end)
	if err == nil {
		t.done("The stage stood on the %s switch, and has been driven off it.", name)
	}
	if found, is := errors.AsType[*Fault](err); is && found.Kind == LaggingMotor {
		return stuck(end, fmt.Sprintf("The motor was blocked on its way off it, after less than %s.", p.amount(p.pace().nudge, 0)))
	}
	return err
}

// tellSwappedFromInverted explains the wrong switch at one end: in the middle, inverted ones both read as pressed.
func (t *trial) tellSwappedFromInverted(ctx context.Context, name string) error {
	sign := fmt.Sprintf("The %s switch reads as pressed while the stage is at the other end.", name)
	if err := t.Controller.PowerOff(ctx, t.Proposal.Axis); err != nil {
		return err
	}
	answer, err := t.ask(ctx, Question{
		Text:    "The motor is off. Turn its knob until the stage stands clear of both switches.",
		Options: []Option{{Yes, "It stands clear"}, {Unsure, "I cannot do that"}},
	})
	if err != nil {
		return err
	}
	end := pressedEnd(t.last)
	if err := t.look(ctx); err != nil {
		return err
	}
	switch {
	case t.last.MinSwitch && t.last.MaxSwitch:
		return t.Proposal.inverted(sign + " Clear of the ends, both do.")
	case answer.Reply == Yes && !t.anyPressed():
		return swapped(sign)
	}
	return stuck(end, sign)
}

func (t *trial) release(ctx context.Context, end device.End) error {
	p := t.Proposal
	farthest := 2.5 * p.pace().nudge
	return t.gently(ctx, -end, func(start, now device.Status) error {
		switch {
		case now.MinSwitch && now.MaxSwitch:
			return p.inverted("On the way off one switch, both came to read as pressed.")
		case t.distance(start, now) > farthest:
			return stuck(end, fmt.Sprintf("It still reads as pressed after %s.", p.amount(farthest, 0)))
		}
		return nil
	}, func(ctx context.Context, watch func(device.Status)) error {
		return t.trier.TryRelease(ctx, p.Axis, p.gently(), watch)
	})
}

// rightSwitch objects when a motion towards one end presses the switch of the other.
func (t *trial) rightSwitch(towards device.End, start, now device.Status) error {
	if t.Proposal.demand.Limits && pressed(now, -towards) && !pressed(start, -towards) {
		return swapped(fmt.Sprintf("On the way to the %s end, the %s switch answered.", endName(towards), endName(-towards)))
	}
	return nil
}

var errEnough = errors.New("the motion has shown what it was to show")

// leaveCam examines a lone reference switch that reads as pressed. A sound one lets
// go and stays free. An inverted one is free only on its cam, an unplugged one never.
func (t *trial) leaveCam(ctx context.Context) error {
	p, d := t.Proposal, t.Proposal.demand
	if d.Limits || !pressed(t.last, d.Reference) {
		return nil
	}
	longest, widestCam := 2.5*p.pace().nudge, 0.0
	if d.Rotary {
		longest, widestCam = p.reach(), 30
	}
	var freed *device.Status
	err := t.guarded(ctx, func(start, now device.Status) error {
		switch free := !pressed(now, d.Reference); {
		case freed == nil && free:
			freed = &now
		case freed == nil && t.distance(start, now) > longest && d.Rotary:
			return unplugged("The reference switch reads as pressed all the way round.")
		case freed == nil && t.distance(start, now) > longest:
			return stuck(d.Reference, fmt.Sprintf("It still reads as pressed after %s.", p.amount(longest, 0)))
		case freed != nil && !free:
			return p.inverted("The reference switch reads as pressed everywhere but on a narrow cam.")
		case freed != nil && t.distance(*freed, now) >= widestCam:
			return errEnough
		}
		return nil
	}, func(ctx context.Context, watch func(device.Status)) error {
		return t.trier.TryMove(ctx, p.Axis, -device.Counts(d.Reference)*p.counts(1.1*longest+widestCam), p.searching(), watch)
	})
	if errors.Is(err, errEnough) {
		return nil
	}
	return err
}
