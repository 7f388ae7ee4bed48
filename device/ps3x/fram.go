package ps3x

import (
	"context"
	"fmt"
	"slices"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
)

// Save refuses an axis in motion: a jog may have borrowed its speed.
func (d *driver) Save(ctx context.Context, axis device.Axis) error {
	release, err := d.claim(axis, nil)
	if err != nil {
		return err
	}
	defer release()
	if axis == device.Global {
		return d.command(ctx, "SAVEGLOB", slowTimeout)
	}
	if _, err := d.atRest(ctx, axis); err != nil {
		return err
	}
	return d.command(ctx, addressed("SAVEAXPA", axis), slowTimeout)
}

func (d *driver) Load(ctx context.Context, axis device.Axis) ([]string, error) {
	release, err := d.claim(axis, nil)
	if err != nil {
		return nil, err
	}
	defer release()
	if axis == device.Global {
		return d.loadGlobal(ctx)
	}
	return d.loadAxis(ctx, axis)
}

func (d *driver) loadGlobal(ctx context.Context) (notes []string, err error) {
	names := []string{"COMEND", "TERM", "BAUDRATE"}
	before, err := d.readAll(ctx, device.Global, names...)
	if err != nil {
		return nil, err
	}
	if err := d.line.Do(ctx, line.Normal, func(w *line.Wire) error { return d.protocol.reframe(w, "LOADGLOB") }); err != nil {
		return nil, err
	}
	ctx = context.WithoutCancel(ctx)
	loaded, err := d.readAll(ctx, device.Global, names...)
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		if loaded[name] == before[name] {
			continue
		}
		if _, err := d.put(ctx, device.Global, name, before[name]); err != nil {
			return notes, err
		}
		notes = append(notes, fmt.Sprintf("The FRAM holds %s=%d. It stays at %d, since other programs may depend on it.", name, loaded[name], before[name]))
	}
	return notes, nil
}

func (d *driver) loadAxis(ctx context.Context, axis device.Axis) (notes []string, err error) {
	condition, err := d.atRest(ctx, axis)
	if err != nil {
		return nil, err
	}
	watched := append(slices.Clone(powerSettings), "MCSTP", "AXIS")
	before, err := d.readAll(ctx, axis, watched...)
	if err != nil {
		return nil, err
	}
	// The FRAM can't be read beforehand. Its percentages act at once, and if they
	// are meant for the low range, they nearly triple in the high one.
	switchedOff := condition.Powered && before["AMPSHNT"] == highRange
	if switchedOff {
		if err := d.switchOff(ctx, axis); err != nil {
			return nil, err
		}
	}
	if err := d.command(ctx, addressed("LOADAXPA", axis), slowTimeout); err != nil {
		return nil, err
	}
	ctx = context.WithoutCancel(ctx)
	loaded, err := d.readAll(ctx, axis, watched...)
	if err != nil {
		return nil, err
	}
	var unsafe drive.Findings
	d.model.checkLoad(&unsafe, loaded)
	if d.model.isStepper(before) != d.model.isStepper(loaded) {
		unsafe.Add(device.Warning, "MOTYPE", "the motor type is now %v; check it against the jumpers on the output stage", d.model.Motor(loaded))
	}
	switch {
	case len(unsafe) > 0:
		return []string{fmt.Sprintf("The motor of %v is left off: %s.", axis, unsafe[0].Text)}, d.switchOff(ctx, axis)
	case condition.Powered && loaded["AXIS"] == 1 && (switchedOff || d.model.needsInit(before, loaded)):
		return []string{fmt.Sprintf("The motor of %v was powered on again for the loaded values, and may need a new reference run.", axis)}, d.initialise(ctx, axis)
	}
	return nil, nil
}
