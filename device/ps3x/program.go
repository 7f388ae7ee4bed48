package ps3x

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

const endProgram = "SAEXEC0"

var _ device.Programmer = (*driver)(nil)

// LoadProgram renews the checksum only after the last line, so that half a program never has a valid one.
func (d *driver) LoadProgram(ctx context.Context, lines []device.ProgramLine, sent func(int) error) error {
	if len(lines) == 0 {
		return fault.Inputf("the program has no lines")
	}
	return d.whileAllRest(ctx, func([]device.Axis) error {
		if err := d.command(ctx, endProgram, replyTimeout); err != nil && !isWrongState(err) {
			return err
		}
		for i, l := range lines {
			if err := sent(i); err != nil {
				return err
			}
			text := fmt.Sprintf("SALOAD%d=%X", l.Number, l.Code[:])
			err := d.command(ctx, text, slowTimeout)
			if errors.Is(err, errUnconfirmed) { // the same line twice does no harm
				err = d.command(ctx, text, slowTimeout)
			}
			if err != nil {
				return err
			}
		}
		if err := d.command(context.WithoutCancel(ctx), "SACHKS", slowTimeout); err != nil {
			return err
		}
		return sent(len(lines))
	})
}

func (d *driver) StartProgram(ctx context.Context) error {
	return d.forProgram(ctx, func(ctx context.Context) error { return d.command(ctx, "SAEXEC1", replyTimeout) })
}

func (d *driver) StepProgram(ctx context.Context, number int) (next int, err error) {
	if number < 0 {
		return 0, fault.Inputf("there is no program line %d; give 0 or more", number)
	}
	err = d.forProgram(ctx, func(ctx context.Context) error {
		text := fmt.Sprint("SASTEP", number)
		reply, err := d.askOnce(ctx, text)
		if err != nil {
			return err
		}
		if next, err = strconv.Atoi(reply); err != nil {
			return fmt.Errorf("%s was answered with %q, which is no line number; check the cable", text, reply)
		}
		return nil
	})
	return next, err
}

// forProgram refuses while a motion of ours has an axis, and perhaps its settings. A program
// may power any axis, so it also refuses where PowerOn would.
func (d *driver) forProgram(ctx context.Context, action func(context.Context) error) error {
	return d.stoppable(ctx, func(ctx context.Context) error {
		release, err := d.claimAll(d.identity.Axes)
		if err != nil {
			return err
		}
		defer release()
		for _, axis := range d.identity.Axes {
			if err := d.bearable(ctx, axis); err != nil {
				return err
			}
		}
		return action(ctx)
	})
}

func (d *driver) bearable(ctx context.Context, axis device.Axis) error {
	// Only the high range reaches beyond what the output stage carries.
	if currentRange, err := d.Read(ctx, axis, "AMPSHNT"); err != nil || currentRange != highRange {
		return err
	}
	settings, err := d.readAll(ctx, axis, powerSettings...)
	if err != nil {
		return err
	}
	var found drive.Findings
	if d.model.checkLoad(&found, settings); len(found) > 0 {
		return fmt.Errorf("the program is not run, since it could power %v: %s", axis, found[0].Text)
	}
	return nil
}

func flagName(number int) (string, error) {
	if number < 0 {
		return "", fault.Inputf("there is no flag %d; give 0 or more", number)
	}
	return fmt.Sprint("SAMEM", number), nil
}

func (d *driver) Flag(ctx context.Context, number int) (int64, error) {
	name, err := flagName(number)
	if err != nil {
		return 0, err
	}
	value, err := d.number(ctx, line.Normal, device.Global, name, 0)
	return int64(value), err
}

// SetFlag doesn't read back: a running program may have changed the flag at once.
func (d *driver) SetFlag(ctx context.Context, number int, value int64) error {
	name, err := flagName(number)
	if err != nil {
		return err
	}
	if value < math.MinInt32 || value > math.MaxInt32 {
		return fault.Inputf("a flag cannot hold %d; give a value that fits 32 bits with a sign", value)
	}
	return d.command(ctx, fmt.Sprintf("%s=%d", name, value), replyTimeout)
}
