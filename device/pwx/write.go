package pwx

import (
	"context"
	"fmt"

	"stagewright/device"
	"stagewright/device/internal/drive"
)

// Write goes by the table's order, in which no value depends on a later one.
func (d *driver) Write(ctx context.Context, axis device.Axis, from, changes device.Values, arrived func(string, device.Raw)) error {
	if axis == device.Global && len(changes) == 0 {
		return nil
	}
	release, err := d.claim(axis, nil)
	if err != nil {
		return err
	}
	defer release()
	if err := d.vet(ctx, axis, from, changes); err != nil {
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
	}
	if len(changes) > 1 {
		return d.stillHolds(ctx, axis, changes)
	}
	return nil
}

// stillHolds reads the values once more, since a restart takes back those that had arrived.
func (d *driver) stillHolds(ctx context.Context, axis device.Axis, written device.Values) error {
	for _, p := range table() {
		if p.Role != device.Setting || !drive.Touches(written, p.Name) {
			continue
		}
		read := func() (device.Raw, error) { return d.Read(ctx, axis, p.Name) }
		now, err := read()
		if err == nil && now != written[p.Name] {
			now, err = drive.Confirm(now, read)
		}
		if err != nil {
			return err
		}
		if now != written[p.Name] {
			return fmt.Errorf("%v: %s had arrived, but is gone again: %w", axis, p.Name, errRestarted)
		}
	}
	return nil
}

// vet checks the changes against what the axis holds now.
func (d *driver) vet(ctx context.Context, axis device.Axis, from, changes device.Values) error {
	if err := drive.Refusal(axis, model{}.Check(from, changes)); err != nil {
		return err
	}
	if _, err := d.standing(ctx, axis); err != nil {
		return err
	}
	for _, p := range table().Stored(axis) {
		if !drive.Touches(from, p.Name) || !p.Basis && !drive.Touches(changes, p.Name) {
			continue
		}
		now, err := d.Read(ctx, axis, p.Name)
		if err != nil {
			return err
		}
		if now != from[p.Name] {
			return drive.Changed(axis, p, from[p.Name], now)
		}
	}
	return nil
}

// put writes one value, and reads it back or remembers it.
func (d *driver) put(ctx context.Context, axis device.Axis, name string, value device.Raw) (device.Raw, error) {
	p, change := table().Find(name), device.Values{name: value}
	if p.Role == device.Setting {
		return d.putReadable(ctx, axis, p, value)
	}
	kept, err := d.recall(axis)
	if err != nil {
		return 0, err
	}
	var commands []string
	switch name {
	case "GH": // sending it would start a reference run
	case "A":
		commands = setCommands(kept.With(change), "A", "DC")
	default:
		commands = setCommands(kept.With(change), name)
	}
	if err := d.set(ctx, axis, commands...); err != nil {
		return 0, err
	}
	if p.Role == device.Remembered {
		err = d.memory.Keep(axis, change)
	}
	return value, err
}

// putReadable sends a value that went missing once more: setting it twice does no harm.
func (d *driver) putReadable(ctx context.Context, axis device.Axis, p *device.Parameter, value device.Raw) (got device.Raw, err error) {
	if p.Basis {
		if got, err = d.Read(ctx, axis, p.Name); err != nil || got == value {
			return got, err
		}
		if err := d.memory.Keep(axis, device.Values{keptReferenced: 0}); err != nil {
			return 0, err
		}
	}
	for range 2 {
		if err := d.set(ctx, axis, setCommand(p.Name, value)); err != nil {
			return 0, err
		}
		// Once it is sent, find out whether it arrived, even if the caller has given up.
		if got, err = d.Read(context.WithoutCancel(ctx), axis, p.Name); err != nil || got == value {
			return got, err
		}
	}
	return got, drive.NotTaken(axis, p, value, got)
}
