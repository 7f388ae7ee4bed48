package ps3x

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
)

func (d *driver) Stop(ctx context.Context, axes ...device.Axis) error {
	if err := d.checkAxis(axes...); err != nil {
		return err
	}
	if len(axes) == 0 {
		axes = d.identity.Axes
	}
	// Cancelling comes first, so that no waiting PGO, PCHANGE, JOYON or SAEXEC follows the STOP.
	d.claims.Cancel([]device.Axis{device.Global})
	return d.sendStops(ctx, d.claims.Cancel(axes), true)
}

// brake stops the axes, and leaves a stand-alone program running.
func (d *driver) brake(ctx context.Context, axes ...device.Axis) error {
	return d.sendStops(ctx, axes, false)
}

// sendStops sends STOP to each axis as fast as the controller takes it, and only then ends what
// could set one off again. An axis at rest may refuse, which is no error, so nothing waits for an OK.
func (d *driver) sendStops(ctx context.Context, axes []device.Axis, programToo bool) error {
	return d.line.Do(ctx, line.Urgent, func(w *line.Wire) error {
		confirmed, before := true, d.protocol.letters
		send := func(commands []string) error {
			for _, text := range commands {
				reply, err := d.protocol.exchange(w, text, commandTime) // it waits for no late reply
				if err != nil && !errors.Is(err, line.ErrTimeout) {
					return err
				}
				confirmed = confirmed && reply == "OK"
			}
			return nil
		}
		first := stops(axes)
		if programToo { // no query tells whether one runs
			first = append(first, endProgram)
		}
		if err := send(first); err != nil {
			return err
		}
		letters, err := d.protocol.query(w, "?ASTAT")
		if err != nil {
			return err
		}
		then := modeStops(axes, before, letters)
		if programToo { // an axis that moves is braking, or the program has started it since its STOP
			then = append(then, stops(slices.DeleteFunc(slices.Clone(axes), func(axis device.Axis) bool {
				return !conditionOf(letterOf(axis, letters)).State.InMotion()
			}))...)
		}
		if err := send(then); err != nil || confirmed {
			return err
		}
		return d.protocol.dropMessages(w)
	})
}

func stops(axes []device.Axis) (commands []string) {
	for _, axis := range axes {
		commands = append(commands, addressed("STOP", axis))
	}
	return commands
}

func letterOf(axis device.Axis, letters string) byte {
	if int(axis) > len(letters) {
		return '?'
	}
	return letters[axis-1]
}

// modeStops returns the commands that end the modes which replies to ?ASTAT have shown.
func modeStops(axes []device.Axis, replies ...string) (commands []string) {
	for _, letters := range replies {
		for _, axis := range axes {
			switch letterOf(axis, letters) {
			case 'J':
				commands = append(commands, "JOYOFF")
			case 'C':
				commands = append(commands, "PTABSTP")
			case 'W', 'X', 'Y':
				commands = append(commands, addressed("PWMSSTP", axis))
			}
		}
	}
	slices.Sort(commands)
	return slices.Compact(commands)
}

// halt stops an axis and waits until it stands. It repeats the STOP in case one was lost.
func (d *driver) halt(ctx context.Context, axis device.Axis, watch func(device.Progress)) error {
	const (
		repeat   = 500 * time.Millisecond
		patience = 30 * time.Second
	)
	var lastStop time.Time
	for start := time.Now(); time.Since(start) < patience; {
		if time.Since(lastStop) > repeat {
			if err := d.brake(ctx, axis); err != nil {
				return err
			}
			lastStop = time.Now()
		}
		now, err := d.progress(ctx, line.Normal, axis)
		if err != nil {
			return err
		}
		if watch != nil {
			watch(now)
		}
		if !now.State.InMotion() {
			return nil
		}
		if err := drive.Sleep(ctx, pollPause); err != nil {
			return err
		}
	}
	return fmt.Errorf("%v is still moving %v after STOP; switch the controller off", axis, patience)
}
