package sms60

import (
	"context"
	"errors"
	"fmt"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
)

// resetTimes is how long the line must be left alone (sections 3.1.38 and 3.1.33), with a margin.
var resetTimes = map[string]time.Duration{"RST": 4500 * time.Millisecond, "MRST": 7500 * time.Millisecond}

// keyTime is how long a master reset waits for someone to press C.
const keyTime = 2 * time.Minute

var errUnconfirmed = errors.New("MRST has been sent; press C on the keypad to confirm it, then connect again")

// standardValues is what section 2.2 lists for an axis after a master reset.
var standardValues = device.Values{"VEL": 237, "ACC": 5, "LS": 31, "LM": 0, "PCR": 100, "MOD": relative}

// reset returns when the controller is back, perhaps with another number of axes.
// It holds the line meanwhile, so that no poll disturbs the start or fails on it.
func (d *driver) reset(ctx context.Context, r request, patience time.Duration) error {
	err := persist(func() error {
		return d.gated(ctx, line.Normal, r, func(w *line.Wire) error {
			if err := d.protocol.tell(w, r); err != nil {
				return err
			}
			d.known.change(d.known.doubt)
			time.Sleep(resetTimes[r.form]) // not even a stop may be sent
			// Nothing tells when the key is pressed, so at most one query falls into the start that follows.
			for start := time.Now(); !d.protocol.greet(w) && time.Since(start) < patience; {
				if err := drive.Sleep(ctx, resetTimes["RST"]); err != nil {
					return fmt.Errorf("%w: %w", err, errUnconfirmed)
				}
			}
			return nil
		})
	})
	ctx = context.WithoutCancel(ctx)
	if err == nil {
		_, err = d.ask(ctx, line.Normal, "?ST")
	}
	if err == nil {
		_, err = d.ask(ctx, line.Normal, "?MOV")
	}
	if r.form == "MRST" && unanswered(err) {
		return errUnconfirmed
	}
	return err
}

// greet reports whether the controller answers. Its first reply is thrown away:
// the stray bytes in front of it may be digits, or a line end.
func (p *protocol) greet(w *line.Wire) bool {
	onCable, err := w.Send("?ST\r")
	if err == nil {
		_, err = w.ReadLine(onCable + replyTime + p.replyOnCable)
	}
	if err == nil {
		err = w.Drain(commandTime + p.replyOnCable)
	}
	if err == nil {
		_, err = p.query(w, parse("?ST"))
	}
	return err == nil
}

// resetAxes is a reset with what the axes need before and after it. No command
// tells which motor has a brake, so with brakes all are switched off first.
func (d *driver) resetAxes(ctx context.Context, command string, brakes bool) error {
	for _, axis := range d.Identity().Axes {
		if brakes {
			if err := d.switchPower(ctx, addressed("MOFF", axis)); err != nil {
				return err
			}
		}
		if err := d.memory.Keep(axis, device.Values{keptAdrift: 1}); err != nil {
			return err
		}
	}
	if err := d.reset(ctx, parse(command), map[string]time.Duration{"MRST": keyTime}[command]); err != nil {
		return err
	}
	// The manual doesn't say whether a reset powers the motors. What counts as off has to be off.
	for _, axis := range d.Identity().Axes {
		kept, err := d.memory.Recall(axis)
		if err == nil && kept[keptOff] == 1 {
			err = d.switchPower(context.WithoutCancel(ctx), addressed("MOFF", axis))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// afterReset ends a reset's sentences with what the axes need next.
func (d *driver) afterReset(brakes bool, sentences ...string) device.Performance {
	next := "Reference each axis before you rely on its position."
	switch {
	case d.known.now().status&emergencyStop != 0:
		next = "The emergency stop is still pressed. Turn its button clockwise, and restart again."
	case brakes:
		next = "The motors are off: power each axis on, and reference it."
	}
	return device.Performance{Sentences: append(sentences, next), Restarted: true}
}

func axesText(count int) string {
	if count == 1 {
		return "one axis"
	}
	return fmt.Sprintf("%d axes", count)
}

func (d *driver) restart(ctx context.Context, c call) (device.Performance, error) {
	brakes := c.arguments["brakes"] == 1
	if err := d.atRest(ctx, func(ctx context.Context, _ []device.Status) error { return d.resetAxes(ctx, "RST", brakes) }); err != nil {
		return device.Performance{}, err
	}
	return d.afterReset(brakes, fmt.Sprintf("The controller has restarted, with %s.", axesText(d.axisCount()))), nil
}

// factoryReset puts back AXIS and TERM, which a restore leaves alone. So a restore is all the way back.
func (d *driver) factoryReset(ctx context.Context, c call) (device.Performance, error) {
	brakes := c.arguments["brakes"] == 1
	err := d.atRest(ctx, func(ctx context.Context, statuses []device.Status) error {
		count := len(statuses) // it has started with these, which a waiting AXIS does not promise
		term, err := d.read(ctx, device.Global, "TERM")
		if err != nil {
			return err
		}
		if c.watch != nil {
			c.watch(device.Progress{Axis: device.Global, Condition: device.Condition{State: device.Starting, Sentence: "Press C on the controller's keypad when its display asks for it."}})
		}
		if err = d.resetAxes(ctx, "MRST", brakes); err == nil {
			ctx = context.WithoutCancel(ctx)
			if err := d.vetErased(ctx); err != nil {
				return err
			}
			err = d.reopenAxes(ctx, count, term, brakes)
		} else if !errors.Is(err, errUnconfirmed) {
			return err
		}
		if err != nil {
			return fmt.Errorf("%w. The way back: set AXIS to %d, restart the controller, and restore the backup from before the reset", err, count)
		}
		return nil
	})
	if err != nil {
		return device.Performance{}, err
	}
	return d.afterReset(brakes,
		fmt.Sprintf("The controller has its standard values, but still %s and its reply form.", axesText(d.axisCount())),
		`To get your values back, restore the newest backup, or run "stagectl undo".`), nil
}

// vetErased stands in for the acknowledgement that MRST doesn't get.
func (d *driver) vetErased(ctx context.Context) error {
	erased := d.axisCount() == 1
	for name, standard := range standardValues {
		value, err := d.read(ctx, 1, name)
		if err != nil {
			return err
		}
		erased = erased && value == standard
	}
	if !erased {
		return errors.New("the controller does not have its standard values, so MRST was lost or not confirmed; try again")
	}
	return nil
}

func (d *driver) reopenAxes(ctx context.Context, count int, term device.Raw, brakes bool) error {
	if _, err := d.put(ctx, device.Global, "TERM", term); err != nil || count == 1 {
		return err
	}
	if _, err := d.put(ctx, device.Global, "AXIS", device.Raw(count)); err != nil {
		return err
	}
	if err := d.resetAxes(ctx, "RST", brakes); err != nil || d.axisCount() == count {
		return err
	}
	return fmt.Errorf("the values are erased, but the controller has come back with %s", axesText(d.axisCount()))
}
