package wizard

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"stagewright/device"
	"stagewright/internal/units"
)

// moveEachWay starts away from the reference switch, unless a limit is in the way.
func (t *trial) moveEachWay(ctx context.Context) error {
	p := t.Proposal
	t.step = MoveStep
	direction := cmp.Or(-p.demand.Reference, device.PositiveEnd)
	err := t.nudge(ctx, direction)
	if errors.As(err, new(*device.StateError)) && p.demand.Limits && pressedEnd(t.last) == direction {
		if err = t.release(ctx, direction); err == nil {
			direction = -direction
			err = t.nudge(ctx, direction)
		}
	}
	if err != nil {
		return err
	}
	t.step = ConfirmStep
	confirmed, err := t.confirm(ctx, direction)
	if err != nil {
		return err
	}
	t.step = MoveStep
	// Not all the way back, since it may have started at the edge of a switch.
	if err := t.moveBy(ctx, -direction, 0.9*p.nudge()); err != nil {
		return err
	}
	if p.demand.Motor == device.Stepper {
		t.done("The motor was driven about %s each way.", p.amount(p.nudge(), 0))
	} else {
		t.done("The encoder followed about %s each way.", p.amount(p.nudge(), 0))
	}
	if t.step = ConfirmStep; confirmed {
		t.done("You saw it move %s, and the right way.", p.amount(p.nudge(), 0))
	} else {
		t.skipped("Nobody has confirmed the direction and the distance.")
	}
	return nil
}

func (t *trial) nudge(ctx context.Context, direction device.End) error {
	return t.moveBy(ctx, direction, t.Proposal.nudge())
}

func (t *trial) moveBy(ctx context.Context, direction device.End, length float64) error {
	p := t.Proposal
	return t.gently(ctx, direction, func(start, now device.Status) error { return t.rightSwitch(direction, start, now) },
		func(ctx context.Context, watch func(device.Status)) error {
			return t.trier.TryMove(ctx, p.Axis, device.Counts(direction)*p.counts(length), p.gently(), watch)
		})
}

// gently runs a short motion, and where a closed loop gives up, tells from the count why.
func (t *trial) gently(ctx context.Context, direction device.End, objection guard, motion func(context.Context, func(device.Status)) error) error {
	origin, setOff, atLimit := t.last.Position, false, false
	err := t.guarded(ctx, func(start, now device.Status) error {
		origin, setOff, atLimit = start.Position, setOff || now.State.InMotion(), now.State == device.AtLimit
		return objection(start, now)
	}, motion)
	ended := ctx.Err() != nil || errors.Is(err, device.ErrStopped) || errors.Is(err, device.ErrLine)
	explained := errors.Is(err, device.ErrNoOutput) || errors.As(err, new(*Fault))
	if err == nil || ended || explained || t.Proposal.demand.Motor == device.Stepper {
		return err
	}
	if notRead := t.look(ctx); notRead != nil {
		return errors.Join(err, notRead)
	}
	const unrest = 2 // counts
	switch moved := (t.last.Position - origin) * device.Counts(direction); {
	case moved < -unrest:
		return reversedEncoder()
	case !setOff && !errors.As(err, new(*device.StateError)):
		return err // it was refused before it began
	case moved <= unrest:
		return deadEncoder()
	case atLimit:
		return err
	case !setOff:
		return reversedEncoder() // it ran off by itself
	}
	return lagging()
}

// confirm reports whether the user has seen the right direction and distance.
func (t *trial) confirm(ctx context.Context, direction device.End) (bool, error) {
	p := t.Proposal
	way := map[device.End]string{device.PositiveEnd: "away from its motor", device.NegativeEnd: "towards its motor"}[direction]
	if p.demand.Rotary {
		way = map[device.End]string{device.PositiveEnd: "up its scale", device.NegativeEnd: "down its scale"}[direction]
	}
	text := fmt.Sprintf("Did the stage move %s, %s?", p.amount(p.nudge(), 0), way)
	question := Question{
		Text: text, Unit: p.Entry.Unit(),
		Options: []Option{{Yes, "Yes"}, {OtherWay, "The other way"}, {No, "Not at all"}, {Unsure, "I cannot tell"}},
	}
	for {
		answer, err := t.ask(ctx, question)
		switch {
		case err != nil:
			return false, err
		case answer.Reply == OtherWay:
			return false, p.reversedMotor()
		case answer.Reply == No:
			return false, noMotion()
		case answer.Reply != "":
			return answer.Reply == Yes, nil
		}
		seen, err := units.Parse(answer.Distance)
		if err == nil && seen.PerSecond == 0 && (seen.Dimension == units.Bare || string(seen.Dimension) == question.Unit) {
			return true, p.judgeDistance(math.Abs(seen.Value))
		}
		question.Text = fmt.Sprintf("%q is no distance in %s. %s", answer.Distance, question.Unit, text)
	}
}

func (p *Proposal) judgeDistance(seen float64) error {
	const slack = 1.25 // what a ruler and an eye may be off by
	switch factor := seen / p.nudge(); {
	case seen == 0:
		return noMotion()
	case factor > slack || factor < 1/slack:
		return p.wrongPitch(factor, fmt.Sprintf("The stage moved %s where it should have moved %s.", p.amount(seen, 0), p.amount(p.nudge(), 0)))
	}
	return nil
}
