package paramset

import (
	"context"
	"slices"

	"stagewright/device"
	"stagewright/internal/fault"
)

// causeReset names the backup before a function that erases or resets.
const causeReset = "reset"

// PlanRestore plans the way back to a backup: its values and sequences, and its stages or the
// lack of them. With axes, only those of its sections. It leaves the line's settings alone.
func (b Bench) PlanRestore(ctx context.Context, backup Backup, progress Progress, axes ...device.Axis) (*Plan, error) {
	set, err := ReadFile(backup.Path, b.Controller.Model())
	if err != nil {
		return nil, err
	}
	for _, axis := range axes {
		if _, held := set.Sections[axis]; !held {
			return nil, fault.Inputf("the backup %s has nothing for %v; leave the axis out, or choose another from the history", backup.ID, axis)
		}
	}
	if len(axes) == 0 {
		axes = set.Axes()
	}
	before, err := b.Snapshot(ctx, axes, progress)
	if err != nil {
		return nil, err
	}
	check := before.Model.Check
	if restorer, is := b.Controller.(device.Restorer); is {
		check = restorer.CheckRestore
	}
	plan := &Plan{cause: "restore", before: before, restores: &backup}
	for _, axis := range before.Axes() {
		section := set.Sections[axis]
		held, newStage := before.View(axis).on(section.Stage)
		part := offeredPart(axis, held, section.Values, nil, check)
		part.NewStage = newStage || section.Stage == nil && held.Stage != nil
		part.After.Stage = section.Stage
		part.planSequences(section, fromBackup)
		plan.Parts = append(plan.Parts, part)
	}
	return plan, nil
}

// lastWrite returns the backup that an undo goes back to: the one before the last
// write, finished or not. An undo that was cut off is not such a write, but is tried again.
func lastWrite(backups []Backup, axes []device.Axis) (Backup, error) {
	for _, backup := range backups {
		if backup.Cause == causeOutside || len(axes) > 0 && !backup.concerns(axes) {
			continue
		}
		if i := slices.IndexFunc(backups, func(k Backup) bool { return k.ID == backup.undoes }); backup.CutOff && i >= 0 {
			return backups[i], nil
		}
		return backup, nil
	}
	return Backup{}, fault.Inputf("there is nothing to undo: no write to this controller is on record")
}

func (k Backup) concerns(axes []device.Axis) bool {
	return k.changes == "" || slices.ContainsFunc(k.Changes(), func(c Changed) bool {
		return slices.ContainsFunc(axes, func(axis device.Axis) bool { return c.Where == axis.String() })
	})
}

// PlanUndo plans the way back to before the last write, with the line's settings that it changed.
// With axes, it undoes the last write to those, and only there.
func (b Bench) PlanUndo(ctx context.Context, progress Progress, axes ...device.Axis) (*Plan, error) {
	backups, err := b.Backups()
	if err != nil {
		return nil, err
	}
	return b.planUndo(ctx, backups, progress, axes)
}

func (b Bench) planUndo(ctx context.Context, backups []Backup, progress Progress, axes []device.Axis) (*Plan, error) {
	backup, err := lastWrite(backups, axes)
	if err != nil {
		return nil, err
	}
	plan, err := b.PlanRestore(ctx, backup, progress, axes...)
	if err != nil {
		return nil, err
	}
	if backup.Cause == causeReset && plan.Empty() && !plan.LeavesLine() { // it has changed no setting, so it was no write
		return b.planUndo(ctx, slices.DeleteFunc(backups, func(k Backup) bool { return k.ID == backup.ID }), progress, axes)
	}
	plan.cause = "undo"
	return plan.withLine(func(name string) bool {
		return slices.ContainsFunc(backup.Changes(), func(c Changed) bool { return c.Name == name })
	}), nil
}
