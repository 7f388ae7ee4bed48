package mx4q

import (
	"context"

	"stagewright/device"
)

// lowOutput is Y in a first move: half the rated current, and a quarter of the most.
const lowOutput = ratedOutput / 2

var _ device.Trier = (*driver)(nil)

func firstMotion(state device.State, care device.Care, watch func(device.Status)) errand {
	return errand{state: state, watch: watch, powerUp: true, noLimits: true, care: care}
}

func (d *driver) TryMove(ctx context.Context, axis device.Axis, distance device.Counts, care device.Care, watch func(device.Status)) error {
	return d.moveBy(ctx, axis, distance, firstMotion(device.Moving, care, watch))
}

func (d *driver) TryRelease(ctx context.Context, axis device.Axis, care device.Care, watch func(device.Status)) error {
	return d.run(ctx, axis, firstMotion(device.Releasing, care, watch), func(ctx context.Context, m *motion) error {
		return m.release(ctx, tryReleaseReach)
	})
}

func (d *driver) TryReference(ctx context.Context, axis device.Axis, mode int, care device.Care, watch func(device.Status)) (device.Homing, error) {
	return device.Homing{}, d.reference(ctx, axis, mode, firstMotion(device.Referencing, care, watch))
}

// restrained never loosens what the axis is set to, but for its software limits.
func (e errand) restrained(v device.Values) device.Values {
	v = v.With(nil)
	if e.noLimits {
		v["SWLIEN"] = 0
	}
	if most := float64(e.care.Speed); most > 0 && most < float64(v["V"])*speedUnit {
		v = v.With(atSpeed(most, v["A"]))
	}
	if e.care.Lag > 0 {
		v["Y"], v["XDD"] = min(v["Y"], lowOutput), min(v["XDD"], max(1, device.Raw(e.care.Lag/lagUnit)))
	}
	return v
}
