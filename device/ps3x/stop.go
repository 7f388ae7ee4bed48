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
	// Cancelling comes first, so that no waiting PGO or PCHANGE follows the STOP.
	return d.brake(ctx, d.claims.Cancel(axes)...)
}

// brake sends STOP to each axis as fast as the controller takes it. An axis at
// rest may refuse it, which is no error, so nothing waits for an OK.
func (d *driver) brake(ctx context.Context, axes ...device.Axis) error {
	return d.line.Do(ctx, line.Urgent, func(w *line.Wire) error {
		confirmed := true
		send := func(text string) error {
			reply, err := d.protocol.ask(w, text, commandTime)
			confirmed = confirmed && reply == "OK"
			if errors.Is(err, line.ErrTimeout) {
				return nil
			}
			return err
		}
		for _, axis := range axes {
			if err := send(addressed("STOP", axis)); err != nil {
				return err
			}
		}
		letters, err := d.protocol.query(w, "?ASTAT")
		if err != nil {
			return err
		}
		for _, text := range modeStops(axes, letters) {
			if err := send(text); err != nil {
				return err
			}
		}
		if confirmed {
			return nil
		}
		return d.protocol.dropMessages(w)
	})
}

// modeStops returns the commands that end modes which would set an axis off again.
func modeStops(axes []device.Axis, letters string) (commands []string) {
	for _, axis := range axes {
		if int(axis) > len(letters) {
			continue
		}
		switch letters[axis-1] {
		case 'J':
			commands = append(commands, "JOYOFF")
		case 'C':
			commands = append(commands, "PTABSTP")
		case 'W', 'X', 'Y':
			commands = append(commands, addressed("PWMSSTP", axis))
		}
	}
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
