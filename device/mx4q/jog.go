package mx4q

import (
	"context"
	"fmt"
	"math"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/internal/fault"
)

const (
	// jogHorizon is the longest that the axis runs after the last extension, ramps included, in seconds.
	jogHorizon = 0.8
	// jogRamp is the longest that a ramp may take. The rest is the time for the next extension to arrive.
	jogRamp = 0.3
	// jogMargin keeps a jog from the counter's end, where an overshoot would shift the scale.
	jogMargin device.Counts = 4096
)

func (d *driver) Jog(ctx context.Context, axis device.Axis, j device.Jog, watch func(device.Progress)) error {
	if speed := math.Abs(float64(j.Speed)); !(speed >= speedUnit) || math.IsInf(speed, 0) {
		return fault.Inputf("an MA4Q/MD4Q jogs at %.0f counts per second or more", math.Ceil(speedUnit))
	}
	return drive.WhileHeld(ctx, j.Held, func(ctx context.Context) error {
		return d.run(ctx, axis, errand{state: device.Moving, watch: drive.ProgressOnly(watch)}, func(ctx context.Context, m *motion) error {
			return m.jog(ctx, j)
		})
	})
}

// atSpeed returns V for a speed in counts/s, and A, which must not be above it.
func atSpeed(speed float64, ramp device.Raw) device.Values {
	raw := device.Raw(max(1, min(math.Round(speed/speedUnit), float64(mostSum-ramp))))
	return device.Values{"V": raw, "A": min(ramp, raw)}
}

func (m *motion) jog(ctx context.Context, j device.Jog) error {
	lowest, highest := room(m.values)
	direction, end := device.Counts(1), min(highest, highestCount-jogMargin)
	if j.Speed < 0 {
		direction, end = -1, max(lowest, lowestCount+jogMargin)
	}
	atEnd := fmt.Errorf("%v is at its software limit, or the end of its counter; jog the other way, reference the axis, or change the limit", m.axis)
	if (end-m.now.position)*direction <= unrest {
		return atEnd
	}
	ramp := m.values["A"]
	if err := m.equip(ctx, atSpeed(min(math.Abs(float64(j.Speed)), float64(ramp)*rampUnit*jogRamp), ramp)); err != nil {
		return err
	}
	// From rest, a move takes its length over the speed, and one ramp more.
	speed := float64(m.values["V"]) * speedUnit
	reach := device.Counts(max(1, speed*(jogHorizon-speed/(float64(m.values["A"])*rampUnit))))
	target := m.now.position
	for started := j.Started; ; started = nil {
		if ahead := min(m.now.position*direction+reach, end*direction); ahead > target*direction {
			if target = ahead * direction; target < lowest || target > highest {
				return fmt.Errorf("%v is outside its software limits; move it to a place within them, or reference it", m.axis)
			}
			if err := m.aim(ctx, target); err != nil {
				return err
			}
		}
		if started != nil {
			started(device.Speed(speed * float64(direction)))
		}
		if err := m.step(ctx); err != nil {
			return err
		}
		switch {
		case !m.now.inPosition():
		case !m.near(target): // someone has stopped it, so it must not set off again
			return device.ErrStopped
		case target == end:
			return atEnd
		}
	}
}
