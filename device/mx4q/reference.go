package mx4q

import (
	"context"
	"fmt"
	"slices"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

// The numbers of Z that the driver tells apart.
const (
	zeroHere        = 0
	positiveThenOut = 4
	negativeThenOut = 5
	acceptScale     = 8
)

// indexSearch is what the controller sets for its search of the index pulse, and leaves so.
var indexSearch = device.Values{"A": 0x10, "V": 0xE0}

func (model) ReferenceModes() []device.ReferenceMode {
	return []device.ReferenceMode{
		{Number: zeroHere, Zeroes: true, Label: "Zero here", Help: "Make the present place zero, without moving."},
		{Number: 2, Zeroes: true, Label: "Next index pulse forwards", Help: "Zero at the encoder's next index pulse in the positive direction."},
		{Number: 3, Zeroes: true, Label: "Next index pulse backwards", Help: "Zero at the encoder's next index pulse in the negative direction."},
		{Number: positiveThenOut, Zeroes: true, Label: "Positive pre-reference, then back", Help: "Run forwards to the pre-reference switch, and zero at the first index pulse on the way back."},
		{Number: negativeThenOut, Zeroes: true, Default: true, Label: "Negative pre-reference, then back", Help: "Run backwards to the pre-reference switch, and zero at the first index pulse on the way back."},
		{Number: 6, Zeroes: true, Label: "Positive pre-reference, then on", Help: "Run forwards to the pre-reference switch, and zero at the first index pulse beyond it."},
		{Number: 7, Zeroes: true, Label: "Negative pre-reference, then on", Help: "Run backwards to the pre-reference switch, and zero at the first index pulse beyond it."},
		{Number: acceptScale, Label: "Accept the count", Help: "Mark the axis as referenced, without moving it or changing its count."},
	}
}

// modeOf returns nil for a number that is no mode.
func modeOf(number int) *device.ReferenceMode {
	modes := model{}.ReferenceModes()
	if i := slices.IndexFunc(modes, func(mode device.ReferenceMode) bool { return mode.Number == number }); i >= 0 {
		return &modes[i]
	}
	return nil
}

func (d *driver) Reference(ctx context.Context, axis device.Axis, mode int, watch func(device.Progress)) (device.Homing, error) {
	return device.Homing{}, d.reference(ctx, axis, mode, errand{state: device.Referencing, watch: drive.ProgressOnly(watch)})
}

func (d *driver) reference(ctx context.Context, axis device.Axis, mode int, e errand) error {
	if modeOf(mode) == nil {
		return fault.Inputf("an MA4Q/MD4Q has no reference mode %d; choose 0, or one from 2 to 8", mode)
	}
	return d.run(ctx, axis, e, func(ctx context.Context, m *motion) error {
		find := m.search
		if mode == zeroHere || mode == acceptScale {
			find = m.declare
		}
		if err := find(ctx, fmt.Sprint("Z", mode)); err != nil {
			return err
		}
		if m.now.s&unreferenced != 0 {
			return fmt.Errorf("%v is still not referenced after Z%d; try again", axis, mode)
		}
		d.notes.change(axis, keptUnfinished, 1, 0)
		d.notes.drop(axis, restarted)
		if mode == acceptScale {
			return nil
		}
		m.aimed = true // the old target is on the old scale
		return d.talk(context.WithoutCancel(ctx), line.Normal, axis, func(u *unit) { u.tell("T0") })
	})
}

// disarmed is what every Z does to the flags.
func (m *motion) disarmed() device.Values { return m.loans.changed(device.Values{"AXEQ": 0}) }

// declare runs a Z that moves nothing, and so may be repeated.
func (m *motion) declare(ctx context.Context, z string) error {
	if err := m.loans.expect(m.disarmed()); err != nil {
		return err
	}
	return m.talk(ctx, line.Normal, m.axis, func(u *unit) {
		u.tell(z)
		m.now = u.look()
	})
}

// search runs a Z that moves.
func (m *motion) search(ctx context.Context, z string) error {
	if m.now.blocks() != 0 {
		return m.stateError(m.axis, m.now)
	}
	// V is noted even as it is. While a killed run goes on, putting that back fails, which
	// keeps the ledger for the values that the controller is yet to overwrite.
	m.noLimits = true
	running := device.Values{"V": m.restrained(m.values)["V"]}
	if err := m.equip(ctx, nil, m.loans.changed(indexSearch), m.disarmed(), running); err != nil {
		return err
	}
	m.notes.change(m.axis, keptUnfinished, 0, 1)
	for range tries {
		if ran, err := m.searchOnce(ctx, z); ran || err != nil {
			return err
		}
	}
	return fmt.Errorf("%w: %v doesn't take %s; check the cable", device.ErrLine, m.axis, z)
}

// searchOnce reports false if the command was neither acknowledged nor has had any effect.
func (m *motion) searchOnce(ctx context.Context, z string) (ran bool, err error) {
	before := m.now
	var acknowledged, refused bool
	err = m.talk(ctx, line.Normal, m.axis, func(u *unit) {
		m.underWay = true
		acknowledged = u.once(z)
		refused, m.now = u.refused(), u.look()
	})
	switch {
	case err != nil:
		return true, err
	case refused && m.now.atRest().State != device.Ready:
		return true, m.stateError(m.axis, m.now)
	case refused:
		return true, fmt.Errorf("%v: the controller refused %s; check that the Manual Mode input is passive", m.axis, z)
	}
	m.guard.origin, m.guard.progress = before.position, m.now
	quiet := m.now.s == before.s && m.near(before.position)
	for rested := time.Now(); ; {
		if err := m.arrive(ctx); err != nil {
			return true, err
		}
		// The axis is also in position for a moment at the pre-reference, where the count is zero too.
		place := m.now.position
		v, err := m.readAll(ctx, m.axis, "A", "V")
		if err == nil {
			err = m.step(ctx)
		}
		switch overwritten := v["A"] == indexSearch["A"] && v["V"] == indexSearch["V"]; {
		case err != nil:
			return true, err
		case !m.now.inPosition() || !m.near(place):
			quiet, rested = false, time.Now()
		case !acknowledged && quiet && m.near(before.position) && v["V"] == m.values["V"] && v["A"] == m.values["A"]:
			return false, nil
		case overwritten && m.near(0) && m.now.s&unreferenced == 0:
			m.underWay = false
			return true, nil
		case time.Since(rested) > 2*settleTime:
			return true, fmt.Errorf("%v stands at %d counts, and its reference run has not ended: it was stopped from elsewhere; try again", m.axis, m.now.position)
		}
	}
}
