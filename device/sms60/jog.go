package sms60

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/internal/fault"
)

const (
	// jogHorizon is the longest that an axis runs on after the program has died.
	jogHorizon = 3 * time.Second

	// One move of a jog, in seconds: at full speed, and with its ramps.
	jogCruise = 2
	jogLeg    = 2.6

	// ACC has no published unit. But section 2.7.3 asks for ramps of two seconds
	// at most, and recommends an ACC of 5 for speeds up to 3600.
	longestRamp  = 2
	speedPerRamp = 3600 / 5
)

func (d *driver) Jog(ctx context.Context, axis device.Axis, j device.Jog, watch func(device.Progress)) error {
	if speed := math.Abs(float64(j.Speed)); !(speed >= speedUnit/2) || math.IsInf(speed, 0) {
		return fault.Inputf("an SMS 60 jogs at %.0f counts per second or more", speedUnit)
	}
	return drive.WhileHeld(ctx, j.Held, func(ctx context.Context) error {
		return d.run(ctx, axis, errand{state: device.Moving, watch: drive.ProgressOnly(watch)}, func(ctx context.Context, m *motion) error {
			return m.jog(ctx, j)
		})
	})
}

// planJog returns VEL, lowered to what the ramp is known to reach, and the length of one move.
func planJog(wanted device.Speed, acc device.Raw) (speed device.Raw, length float64) {
	reached := max(1, acc) * speedPerRamp
	speed = rawSpeed(float64(wanted), min(reached, topSpeed))
	ramp := longestRamp * float64(speed) / float64(reached)
	seconds := min(jogCruise, jogLeg-ramp)
	if ramp > jogLeg/2 { // it brakes before it is at speed
		seconds = jogLeg * jogLeg / 4 / ramp
	}
	return speed, seconds * float64(speed) * speedUnit
}

func (m *motion) jog(ctx context.Context, j device.Jog) error {
	direction := device.Counts(math.Copysign(1, float64(j.Speed)))
	if m.blocked(direction) {
		return m.stateError()
	}
	acc, err := m.read(ctx, m.axis, "ACC")
	if err != nil {
		return err
	}
	speed, length := planJog(j.Speed, acc)
	if err := m.loans.Borrow(ctx, device.Values{"VEL": speed}); err != nil {
		return err
	}
	var setOff time.Time
	started := func() {
		if setOff.IsZero() && j.Started != nil {
			j.Started(device.Speed(float64(direction) * float64(speed) * speedUnit))
		}
		setOff = time.Now()
	}
	for {
		target := m.within(m.last.Position + direction*device.Counts(math.Ceil(length)))
		if target == m.last.Position {
			return fmt.Errorf("%v is at the end of the counter's range; jog the other way, or reference it", m.axis)
		}
		switch err := m.leg(ctx, target, started, nil); {
		case errors.Is(err, errAstray): // someone has stopped it, so it must not set off again
			return device.ErrStopped
		case err != nil:
			return err
		}
		if took := time.Since(setOff); took > jogHorizon { // the ramp is softer than assumed
			length *= math.Pow(jogLeg/took.Seconds(), 2)
		}
	}
}
