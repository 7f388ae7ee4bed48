package ps3x

import (
	"context"
	"errors"
	"fmt"
	"time"

	"stagewright/device"
	"stagewright/device/internal/line"
)

// The manuals give no time for a reset.
const (
	bootTime     = 2 * time.Second // left alone for so long
	bootPatience = 15 * time.Second
)

func (d *driver) resetOutputStage(ctx context.Context, _ call) (device.Performance, error) {
	return said("The output stage has been reset. The motors are off."), d.whileAllRest(ctx, func(powered []device.Axis) error {
		return d.reset(ctx, "RESETAC", powered, true)
	})
}

// restart brings into force a rate that was written earlier.
func (d *driver) restart(ctx context.Context, _ call) (result device.Performance, err error) {
	err = d.whileAllRest(ctx, func(powered []device.Axis) error {
		rate, err := d.Read(ctx, device.Global, "BAUDRATE")
		if err == nil {
			result, err = d.restartAt(ctx, int(rate), powered)
		}
		return err
	})
	return result, err
}

func (d *driver) changeBaud(ctx context.Context, c call) (result device.Performance, err error) {
	rate := int(c.arguments["rate"])
	err = d.whileAllRest(ctx, func(powered []device.Axis) error {
		// ?BAUDRATE may give the rate in force, so an old value proves no loss. The command is then repeated.
		for range 2 {
			if err := d.command(ctx, fmt.Sprint("BAUDRATE=", rate), replyTimeout); err != nil {
				return err
			}
			ctx = context.WithoutCancel(ctx) // left at this, the rate would change unawares at the next power-on
			got, err := d.Read(ctx, device.Global, "BAUDRATE")
			if err != nil {
				return err
			}
			if int(got) == rate {
				break
			}
		}
		result, err = d.restartAt(ctx, rate, powered)
		return err
	})
	return result, err
}

func (d *driver) restartAt(ctx context.Context, rate int, powered []device.Axis) (device.Performance, error) {
	if err := d.reset(ctx, "RESETMB", powered, rate == d.baud); err != nil {
		return device.Performance{}, err
	}
	result := said("The controller has restarted. The motors are off.")
	if result.Restarted = true; rate != d.baud {
		result.Baud = rate
		result.Sentences = append(result.Sentences, fmt.Sprintf("It talks at %d baud from now on.", rate))
	}
	return result, nil
}

// reset switches the motors off first, so that their holding brakes close in good order. It
// keeps the line while the controller is deaf, so that no poll takes that for a lost connection.
func (d *driver) reset(ctx context.Context, text string, powered []device.Axis, sameRate bool) error {
	for _, axis := range powered {
		if err := d.switchOff(ctx, axis); err != nil {
			return err
		}
	}
	return d.line.Do(ctx, line.Normal, func(w *line.Wire) error {
		if _, err := w.Send(text + d.protocol.lineEnd); err != nil {
			return err
		}
		time.Sleep(bootTime)
		if !sameRate {
			return nil
		}
		clean, err := d.protocol.handshake(w)
		for start := time.Now(); errors.Is(err, errSilent) && time.Since(start) < bootPatience; {
			clean, err = d.protocol.handshake(w)
		}
		switch {
		case err != nil:
			return err
		case clean:
			return d.protocol.verdict(w, text)
		}
		return d.protocol.dropMessages(w)
	})
}
