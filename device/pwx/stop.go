package pwx

import (
	"context"
	"errors"
	"fmt"
	"math"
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
	// Cancelling comes first, so that no waiting G follows the S.
	axes = d.claims.Cancel(axes)
	if err := d.brake(ctx, axes...); err != nil {
		return err
	}
	return d.endTests(ctx, axes)
}

// brake sends E before each S, since a program that died in a query has left drives deaf.
func (d *driver) brake(ctx context.Context, axes ...device.Axis) error {
	return d.tell(ctx, line.Urgent, toEach(axes, "E", "S"))
}

// endTests sends K to the axes that creep on after S as TEST does, for which the
// manual names only K and Z. At that speed a motor needs no ramp.
func (d *driver) endTests(ctx context.Context, axes []device.Axis) error {
	const slowest, fastest = 1000, 4000 // steps/s, around 0.1 rev/s at any resolution
	before, err := d.sample(ctx, line.Normal, axes)
	for round := 0; err == nil && round < 2 && len(axes) > 0; round++ {
		if err := drive.Sleep(ctx, 2*stillTime-time.Since(before[0].at)); err != nil {
			return err
		}
		var after []sighting
		if after, err = d.sample(ctx, line.Normal, axes); err != nil {
			return err
		}
		var creeping []device.Axis
		var last []sighting
		for i, now := range after {
			speed := math.Abs(float64(now.position-before[i].position)) / now.at.Sub(before[i].at).Seconds()
			if _, ours := d.doing.Load(axes[i]); !ours && speed > slowest && speed < fastest {
				creeping, last = append(creeping, axes[i]), append(last, now)
			}
		}
		axes, before = creeping, last
	}
	if err != nil || len(axes) == 0 {
		return err
	}
	return d.tell(ctx, line.Urgent, toEach(axes, "E", "K"))
}

// halt stops an axis and waits until its position has stood for the given time.
// It repeats the S in case one was lost.
func (d *driver) halt(ctx context.Context, axis device.Axis, still time.Duration, watch func(device.Counts)) error {
	const (
		repeat   = 500 * time.Millisecond
		patience = 30 * time.Second
	)
	var lastStop time.Time
	var last sighting
	for start := time.Now(); time.Since(start) < patience; {
		if time.Since(lastStop) > repeat {
			if err := d.brake(ctx, axis); err != nil {
				return err
			}
			lastStop = time.Now()
		}
		seen, err := d.sample(ctx, line.Normal, []device.Axis{axis})
		if err != nil {
			return err
		}
		watch(seen[0].position)
		if last.at.IsZero() || seen[0].position != last.position {
			last = seen[0]
		} else if time.Since(last.at) >= still {
			return nil
		}
		if err := drive.Sleep(ctx, pollPause); err != nil {
			return err
		}
	}
	return fmt.Errorf("%v is still moving %v after S; send K, or switch the drive off", axis, patience)
}

func (d *driver) PowerOn(ctx context.Context, axis device.Axis) error {
	release, err := d.claim(axis, nil)
	if err != nil {
		return err
	}
	defer release()
	return d.powerOn(ctx, axis)
}

func (d *driver) powerOn(ctx context.Context, axis device.Axis) error {
	if _, err := d.standing(ctx, axis); err != nil {
		return err
	}
	if err := d.set(ctx, axis, "ST0"); err != nil {
		return err
	}
	return d.memory.Keep(axis, device.Values{keptShutDown: 0})
}

// PowerOff gives up the reference, since a free motor can be turned without the counter's knowing.
func (d *driver) PowerOff(ctx context.Context, axis device.Axis) error {
	// Cutting the power at speed would let the slide coast.
	notStopped := d.Stop(ctx, axis)
	if notStopped == nil {
		notStopped = d.halt(ctx, axis, stillTime, func(device.Counts) {})
	} else if err := d.checkAxis(axis); err != nil {
		return err
	}
	if err := d.set(ctx, axis, "ST1"); err != nil {
		return errors.Join(notStopped, err)
	}
	return d.memory.Keep(axis, device.Values{keptShutDown: 1, keptReferenced: 0})
}
