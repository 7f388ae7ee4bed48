package mx4q

import (
	"context"
	"errors"
	"fmt"

	"stagewright/device"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

func (c call) setCounter(ctx context.Context) (device.Performance, error) {
	position, err := c.counts("position")
	if err != nil {
		return device.Performance{}, err
	}
	return c.renumber(ctx, func(device.Counts) device.Counts { return position })
}

func (c call) shiftScale(ctx context.Context) (device.Performance, error) {
	by, err := c.counts("by")
	if err != nil {
		return device.Performance{}, err
	}
	return c.renumber(ctx, func(from device.Counts) device.Counts { return from + by })
}

// renumber gives the present place a new position. FIXPOS is off meanwhile, or the motor would jump without a ramp.
func (c call) renumber(ctx context.Context, position func(from device.Counts) device.Counts) (device.Performance, error) {
	return c.whileStanding(ctx, func(now sight) (p device.Performance, err error) {
		v, err := c.readAll(ctx, c.axis, "FIXPOS", "AXEQ", "SWLIEN", "XSS", "T")
		if err != nil {
			return p, err
		}
		from, window := now.position, device.Counts(v["XSS"])+unrest
		if now.inPosition() && apart(from, device.Counts(v["T"])) <= unrest { // the servo's unrest is no part of the place
			from = device.Counts(v["T"])
		}
		to := position(from)
		if to < lowestCount+jogMargin || to > highestCount-jogMargin {
			return p, fault.Inputf("%v: the position would be %d counts; keep it within ±%d, clear of the counter's end", c.axis, to, highestCount-jogMargin)
		}
		borrowed := loans{driver: c.driver, axis: c.axis, original: v}
		cleared := borrowed.changed(device.Values{"FIXPOS": 0, "AXEQ": 0}) // every Z clears AXEQ
		if err := borrowed.expect(cleared); err != nil {
			return p, err
		}
		if err = c.put(ctx, c.axis, cleared, nil); err == nil {
			err = c.talk(ctx, line.Normal, c.axis, func(u *unit) { u.shift(now, from, to, window) })
		}
		if p.Measured = measuredDistance("position", "Position", to); v["SWLIEN"] == 1 {
			p.Sentences = []string{"The software limits keep their numbers, so they now lie elsewhere on the stage."}
		}
		return p, errors.Join(err, borrowed.repay(context.WithoutCancel(ctx)))
	})
}

// shift never repeats a Z, which would shift twice. Where the ACK is lost, the count tells whether it ran.
func (u *unit) shift(before sight, from, to, window device.Counts) {
	for at := from; at != to && u.err == nil; {
		by := min(max(to-at, -highestCount), highestCount)
		acknowledged := u.once(fmt.Sprintf("Z%+X", int64(by)))
		at += by
		if got := device.Counts(u.ask("P")); u.err == nil && (apart(got, at) > window || !acknowledged && apart(by, 0) <= 2*window) {
			u.err = fmt.Errorf("%v has not confirmed the shift of its scale, and counts %d where %d is due; check the cable and the position", u.address, got, at)
		}
	}
	u.tell(command("T", device.Raw(to))) // the old target is on the old scale
	if before.f&jumpMode != 0 {
		u.tell(command("J", u.ask("J")))
	}
	if before.s&unreferenced != 0 && u.ask("S")&unreferenced == 0 && u.err == nil { // a shift is no reference run
		u.notes.set(u.address, keptUnfinished, 1)
	}
}
