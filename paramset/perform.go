package paramset

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"stagewright/device"
	"stagewright/internal/fault"
)

// Perform runs a function of a device.Performer. One that loses something is backed up first.
func (b Bench) Perform(ctx context.Context, axis device.Axis, f device.Function, arguments map[string]float64, progress Progress, watch func(device.Progress)) (result device.Performance, backup string, err error) {
	performer, has := b.Controller.(device.Performer)
	if !has {
		return result, "", fault.Inputf("the %s has no function %q", b.Controller.Model().Name(), f.ID)
	}
	if f.Loses == "" {
		result, err = performer.Perform(ctx, axis, f.ID, arguments, watch)
		return result, "", err
	}
	axes := []device.Axis{axis}
	if f.Global {
		axes = b.Everything()
	}
	before, err := b.Snapshot(ctx, axes, progress)
	if err != nil {
		return result, "", err
	}
	stored, err := b.backUp(before, Backup{Cause: causeReset})
	if err != nil {
		return result, "", err
	}
	// What the controller holds afterwards is not known, and is no change from outside.
	if err := os.Remove(b.leftPath()); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return result, stored.Path, err
	}
	if result, err = performer.Perform(ctx, axis, f.ID, arguments, watch); err != nil {
		return result, stored.Path, fmt.Errorf("%w\nThe values from before are in %s", err, stored.Path)
	}
	b.finish(stored, nil)
	return result, stored.Path, nil
}

// PlanValues is PlanEdits for raw values.
func (b Bench) PlanValues(ctx context.Context, values map[device.Axis]device.Values, progress Progress) (*Plan, error) {
	edits := map[device.Axis][]Edit{}
	for axis, wanted := range values {
		for _, p := range b.Controller.Model().Table() {
			if value, has := wanted[p.Name]; has {
				edits[axis] = append(edits[axis], Edit{Name: p.Name, Text: p.FormatRaw(value)})
			}
		}
	}
	return b.PlanEdits(ctx, edits, progress)
}
