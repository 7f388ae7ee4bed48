package sms60

import (
	"cmp"
	"context"
	"fmt"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

// Write goes by the table's order.
func (d *driver) Write(ctx context.Context, axis device.Axis, from, changes device.Values, arrived func(string, device.Raw)) error {
	if err := d.vetChanges(axis, from, changes); err != nil || len(changes) == 0 {
		return err
	}
	release, err := d.claim(axis, nil, false)
	if err != nil {
		return err
	}
	defer release()
	if err := d.vetAxis(ctx, axis, from, changes); err != nil {
		return err
	}
	for _, p := range table() {
		if !drive.Touches(changes, p.Name) {
			continue
		}
		got, err := d.put(ctx, axis, p.Name, changes[p.Name])
		if err != nil {
			return err
		}
		if arrived != nil {
			arrived(p.Name, got)
		}
		if p.Name == "MOD" && got == relative && !drive.Touches(changes, "SET") {
			if _, err := d.put(context.WithoutCancel(ctx), axis, "SET", 0); err != nil {
				return err
			}
		}
	}
	return nil
}

func (d *driver) vetChanges(axis device.Axis, from, changes device.Values) error {
	for name := range changes {
		switch p, err := d.parameter(axis, name); {
		case err != nil:
			return err
		case p.Name != name:
			return fault.Inputf("%s is spelt %s", name, p.Name)
		case p.Role == device.ReadOnly:
			return fault.Inputf("%s can be read, but not written", name)
		}
	}
	return drive.Refusal(axis, model{}.Check(from, changes))
}

// vetAxis makes sure that the axis stands, and still holds what the changes were reviewed against.
func (d *driver) vetAxis(ctx context.Context, axis device.Axis, from, changes device.Values) error {
	if axis != device.Global {
		if _, err := d.standing(ctx, axis); err != nil {
			return err
		}
	}
	for _, p := range table().Stored(axis) {
		if !drive.Touches(from, p.Name) || !drive.Touches(changes, p.Name) {
			continue
		}
		now, err := d.read(ctx, axis, p.Name)
		if err != nil {
			return err
		}
		if now != from[p.Name] {
			return drive.Changed(axis, p, from[p.Name], now)
		}
	}
	return nil
}

// put writes one value and reads it back.
func (d *driver) put(ctx context.Context, axis device.Axis, name string, value device.Raw) (device.Raw, error) {
	if name == "LVEL" || name == "FVEL" {
		return d.putSparingVEL(ctx, axis, name, value)
	}
	return d.putValue(ctx, axis, name, value)
}

// putSparingVEL writes a speed whose command sets VEL if its first letter is lost, as after a pause of 300 ms.
// VEL is on record as borrowed meanwhile, so that the next connection puts it back if this one cannot.
func (d *driver) putSparingVEL(ctx context.Context, axis device.Axis, name string, value device.Raw) (device.Raw, error) {
	read := func() (device.Raw, error) { return d.read(ctx, axis, "VEL") }
	held, err := read()
	if err == nil {
		held, err = drive.Confirm(held, read)
	}
	if err != nil {
		return 0, err
	}
	if held == value {
		return d.putValue(ctx, axis, name, value)
	}
	atRisk := []device.Loan{{Axis: axis, Name: "VEL", Original: held, Borrowed: value}}
	if d.ledger != nil {
		if err := d.ledger.Note(atRisk); err != nil {
			return 0, err
		}
	}
	got, notPut := d.putValue(ctx, axis, name, value)
	ctx = context.WithoutCancel(ctx)
	now, err := read()
	if err == nil && now == value {
		_, err = d.putValue(ctx, axis, "VEL", held)
	}
	if err == nil && d.ledger != nil {
		err = d.ledger.Strike(atRisk)
	}
	return got, cmp.Or(notPut, err)
}

// putValue sends a value that went missing once more: setting it twice does no harm.
func (d *driver) putValue(ctx context.Context, axis device.Axis, name string, value device.Raw) (got device.Raw, err error) {
	format := "%s=%d"
	switch name {
	case "KOFF":
		_, err := d.command(ctx, []string{"KON", "KOFF"}[value])
		return value, err
	case "JPLA", "JDIR":
		format = "%s=%02d"
	}
	r := parse(fmt.Sprintf(format, addressed(name, axis), value))
	for range 2 {
		err := persist(func() error {
			return d.gated(ctx, line.Normal, r, func(w *line.Wire) error { return d.protocol.tell(w, r) })
		})
		if err != nil {
			return 0, err
		}
		// Once it is sent, find out whether it arrived, even if the caller has given up.
		if got, err = d.read(context.WithoutCancel(ctx), axis, name); err != nil || got == value {
			return got, err
		}
	}
	return got, drive.NotTaken(axis, table().Find(name), value, got)
}
