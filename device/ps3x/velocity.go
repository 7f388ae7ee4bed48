package ps3x

import (
	"context"
	"fmt"
	"math"

	"stagewright/device"
	"stagewright/internal/fault"
)

func (d *driver) velocity(ctx context.Context, c call) (device.Performance, error) {
	return device.Performance{}, d.run(ctx, c.axis, c.watch, func(ctx context.Context, m *motion) error {
		return m.runAt(ctx, c.arguments["speed"])
	})
}

// runAt never returns nil: whatever ends velocity mode is a stop or a fault.
func (m *motion) runAt(ctx context.Context, speed float64) error {
	raw, err := m.rawSpeed(ctx, speed)
	if err != nil {
		return err
	}
	from, err := m.ready(ctx)
	if err != nil {
		return err
	}
	lowest, highest, err := m.room(ctx)
	if err != nil {
		return err
	}
	if raw < 0 && from <= lowest || raw > 0 && from >= highest {
		return fmt.Errorf("%v is at its software limit; run the other way, reference the axis, or change the limit", m.axis)
	}
	if err := m.loans.Borrow(ctx, device.Values{"VVEL": raw}); err != nil {
		return err
	}
	if err := m.start(ctx, addressed("VGO", m.axis)); err != nil {
		return err
	}
	position, err := m.finish(ctx)
	switch {
	case err != nil:
		return err
	case position == from:
		return fmt.Errorf("%v did not set off: %w", m.axis, errAstray)
	}
	return device.ErrStopped
}

// rawSpeed refuses more than PVEL, which is all that is known of what the stage bears.
func (m *motion) rawSpeed(ctx context.Context, speed float64) (device.Raw, error) {
	v, err := m.readAll(ctx, m.axis, "MOTYPE", "FST", "PVEL")
	if err != nil {
		return 0, err
	}
	scale := m.model.scale("VVEL", v)
	if scale == 0 {
		return 0, fmt.Errorf("%v cannot run before its motor type and sample time are set", m.axis)
	}
	switch raw := math.Round(speed / scale); {
	case raw == 0:
		return 0, fault.Inputf("%v: give a speed other than 0; the slowest is %.2g counts/s", m.axis, scale)
	case math.Abs(raw) > float64(v["PVEL"]):
		return 0, fault.Inputf("%v: %.0f counts/s is more than the axis's speed, %.0f counts/s; give less, or raise PVEL if the stage bears it",
			m.axis, math.Abs(speed), float64(v["PVEL"])*scale)
	default:
		return device.Raw(raw), nil
	}
}
