package pwx

import (
	"context"
	"errors"
	"fmt"
	"math"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/internal/fault"
)

// jogLeg is how long each move of a jog takes with its ramps, in seconds.
const jogLeg = 2

func (d *driver) Jog(ctx context.Context, axis device.Axis, j device.Jog, watch func(device.Progress)) error {
	const slowest = 20 // steps/s: 0.001 rev/s at the coarsest resolution
	if speed := math.Abs(float64(j.Speed)); !(speed >= slowest) || math.IsInf(speed, 0) {
		return fault.Inputf("a PWX jogs at %d counts per second or more", slowest)
	}
	return drive.WhileHeld(ctx, j.Held, func(ctx context.Context) error {
		return d.run(ctx, axis, errand{state: device.Moving, watch: drive.ProgressOnly(watch)}, func(ctx context.Context, m *motion) error {
			return m.jog(ctx, j)
		})
	})
}

// planJog returns the speed, lowered to what the ramps reach within a leg, also in steps/s, and a leg's length.
func (m *motion) planJog(wanted float64) (speed device.Raw, steps float64, length device.Counts) {
	up, down := m.ramps()
	rampTimePerSpeed := 1/up + 1/down
	speed = m.speedOf(min(wanted, jogLeg/rampTimePerSpeed))
	steps = inSteps("V", m.values.With(device.Values{"V": speed}))
	return speed, steps, device.Counts(math.Round(steps * (jogLeg - steps*rampTimePerSpeed/2)))
}

func (m *motion) jog(ctx context.Context, j device.Jog) error {
	speed, steps, leg := m.planJog(math.Abs(float64(j.Speed)))
	if j.Speed < 0 {
		steps, leg = -steps, -leg
	}
	for started := j.Started; ; started = nil {
		target := min(max(m.position()+leg, -farthest), farthest)
		if (target-m.position())*leg <= 0 {
			return fmt.Errorf("%v is at the end of the drive's range of ±%d counts; jog the other way, or reference it", m.axis, farthest)
		}
		if err := m.setOff(ctx, target, speed); err != nil {
			return err
		}
		if started != nil {
			started(device.Speed(steps))
		}
		switch err := m.arrive(ctx, target); {
		case errors.Is(err, errAstray) && m.position() != 0: // someone has stopped it, and not reset it
			return device.ErrStopped
		case err != nil:
			return err
		}
	}
}
