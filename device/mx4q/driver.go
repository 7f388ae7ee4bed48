package mx4q

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

type driver struct {
	line     *line.Line
	identity device.Identity
	searched []device.Axis // the addresses that Open has called
	ledger   device.Ledger // may be nil
	notes    notes
	claims   drive.Claims
	doing    sync.Map                    // the device.State of each axis that this program is moving
	chosen   atomic.Pointer[device.Axis] // by the last raw @
	lastRead reading                     // only jobs on the line use it
}

// reading is a Read that has left its unit selected, with no other request since.
type reading struct {
	axis device.Axis
	at   time.Time
}

var (
	_ device.SwitchReader = (*driver)(nil)
	_ device.Warner       = (*driver)(nil)
)

func (d *driver) Model() device.Model       { return model{} }
func (d *driver) Identity() device.Identity { return d.identity }
func (d *driver) Close() error              { return d.line.Close() }

// checkAxis lets an address pass that has not been searched, since a killed program may have left a loan there.
func (d *driver) checkAxis(axes ...device.Axis) error {
	for _, axis := range axes {
		if !slices.Contains(d.identity.Axes, axis) && (slices.Contains(d.searched, axis) || !slices.Contains(allAddresses, axis)) {
			return fault.Inputf("there is no axis %d; the units on this line have the addresses %s", int(axis), strings.Trim(fmt.Sprintf("%d", d.identity.Axes), "[]"))
		}
	}
	return nil
}

func listed(names []string) string { return strings.Join(names, ", ") }

// claim keeps a second action off an axis until release is called.
func (d *driver) claim(axis device.Axis, cancel context.CancelCauseFunc) (release func(), err error) {
	if err := d.checkAxis(axis); err != nil {
		return nil, err
	}
	return d.claims.Claim(axis, cancel)
}

// talk selects a unit and runs exchanges with it, which nothing comes between.
func (d *driver) talk(ctx context.Context, priority line.Priority, axis device.Axis, exchanges func(*unit)) error {
	return d.line.Do(ctx, priority, func(w *line.Wire) error { return d.on(w, axis, exchanges) })
}

func (d *driver) on(w *line.Wire, axis device.Axis, exchanges func(*unit)) error {
	d.lastRead = reading{}
	u := &unit{w: w, address: axis, notes: &d.notes}
	if u.tell(u.selection()); u.err == nil {
		exchanges(u)
	}
	return u.err
}

func (d *driver) readAll(ctx context.Context, axis device.Axis, names ...string) (v device.Values, err error) {
	err = d.talk(ctx, line.Normal, axis, func(u *unit) { v = u.read(names...) })
	return v, err
}

func (d *driver) Read(ctx context.Context, axis device.Axis, name string) (device.Raw, error) {
	p := table().Find(name)
	switch {
	case p == nil:
		return 0, fault.Inputf("an MA4Q/MD4Q has no parameter %s", name)
	case p.Role == device.WriteOnly:
		return 0, fault.Inputf("%s is not read, since that disarms the trigger; the functions trigger-off and capture do it", p.Name)
	}
	if err := d.checkAxis(axis); err != nil {
		return 0, err
	}
	var value device.Raw
	err := d.line.Do(ctx, line.Normal, func(w *line.Wire) error {
		// In a run of reads, as in a backup, the unit is selected once. All that writes selects it anew.
		const run = 20 * time.Millisecond
		u := &unit{w: w, address: axis, notes: &d.notes}
		if d.lastRead.axis != axis || time.Since(d.lastRead.at) > run {
			u.tell(u.selection())
		}
		if value, d.lastRead = u.read(p.Name)[p.Name], (reading{}); u.err == nil {
			d.lastRead = reading{axis, time.Now()}
		}
		return u.err
	})
	return value, err
}

func (d *driver) ReadSwitches(ctx context.Context, axis device.Axis) (map[string]string, error) {
	bits, err := d.Read(ctx, axis, "I1")
	if err != nil {
		return nil, err
	}
	digits := fmt.Appendf(nil, "%08b", bits)
	slices.Reverse(digits)
	return map[string]string{"S": string(digits)}, nil
}

func (d *driver) Warnings(ctx context.Context) (warnings []string, err error) {
	for _, axis := range d.identity.Axes {
		if err := d.talk(ctx, line.Normal, axis, func(u *unit) { u.flags() }); err != nil {
			return warnings, err
		}
		if d.notes.flags(axis)&memoryLost != 0 {
			warnings = append(warnings, fmt.Sprintf("%v: %s", axis, memoryLostText))
		}
	}
	if failed := d.notes.failure(); failed != nil {
		warnings = append(warnings, fmt.Sprintf("Error flags are not kept from one connection to the next: %v", failed))
	}
	return warnings, nil
}
