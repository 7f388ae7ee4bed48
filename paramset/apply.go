package paramset

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"stagewright/device"
	"stagewright/internal/fault"
)

// Outcome is what happened to a controller, also when it failed half-way.
type Outcome struct {
	Backup  string                           // the file with the old values; "" if nothing was to be written
	Arrived map[device.Axis]device.Values    // as read back
	Stored  map[device.Axis]device.Sequences // the sequences that were written and read back
	Saved   bool                             // to the FRAM
}

// Apply carries a plan out: it backs up, writes, reads back, and remembers the
// stages. With save it then copies the plan's axes to the FRAM, if all arrived.
func (b Bench) Apply(ctx context.Context, plan *Plan, save bool, progress Progress) (Outcome, error) {
	outcome := Outcome{Arrived: map[device.Axis]device.Values{}, Stored: map[device.Axis]device.Sequences{}}
	err := plan.Err()
	if err == nil && save {
		_, err = b.fram()
	}
	var backup Backup
	if err == nil && !plan.Empty() {
		backup, err = b.backUp(plan.before, plan.backup())
	}
	if err != nil {
		return outcome, err
	}
	outcome.Backup = backup.Path
	defer func() { b.noteLeft(plan.before.with(outcome)) }()
	done, total := 0, plan.Writes()
	step := func() {
		done++
		progress.tell(done, total)
	}
	for _, part := range plan.Parts {
		arrived := device.Values{}
		outcome.Arrived[part.Axis] = arrived
		err := b.writeSequences(ctx, part, func(change SequenceChange) {
			outcome.Stored[part.Axis] = overlaid(outcome.Stored[part.Axis], device.Sequences{change.Number: change.New})
			step()
		})
		if err == nil {
			err = b.applyPart(ctx, plan, part, func(name string, value device.Raw) {
				arrived[name] = value
				step()
			})
		}
		if err != nil {
			return outcome, &incomplete{cause: err, outcome: outcome, plan: plan}
		}
	}
	if !plan.Empty() {
		b.finish(backup, plan.Parts)
	}
	if save {
		err = b.Save(ctx, plan.before.Axes())
		outcome.Saved = err == nil
	}
	return outcome, err
}

func (b Bench) applyPart(ctx context.Context, plan *Plan, part Part, arrived func(string, device.Raw)) error {
	write := b.Controller.Write
	if restorer, is := b.Controller.(device.Restorer); is && plan.restores != nil {
		write = restorer.Restore
	}
	if len(part.writes) > 0 {
		if err := write(ctx, part.Axis, plan.before.Sections[part.Axis].Values, part.writes, arrived); err != nil {
			return err
		}
	}
	switch {
	case !part.NewStage:
		return nil
	case part.After.Stage == nil:
		return b.forgetStage(part.Axis)
	}
	return b.SetStage(part.Axis, *part.After.Stage)
}

// incomplete is a plan that failed on its way.
type incomplete struct {
	cause   error
	outcome Outcome
	plan    *Plan
}

func (e *incomplete) Unwrap() error { return e.cause }

func (e *incomplete) Error() string {
	lines := []string{e.cause.Error()}
	for _, part := range e.plan.Parts {
		var arrived, open []string
		for _, change := range part.Sequences {
			if _, is := e.outcome.Stored[part.Axis][change.Number]; is {
				arrived = append(arrived, SequenceName(change.Number))
			} else {
				open = append(open, SequenceName(change.Number))
			}
		}
		for _, change := range part.Changes {
			name := change.New.Parameter.Name
			if _, is := e.outcome.Arrived[part.Axis][name]; is {
				arrived = append(arrived, name)
			} else if !change.Implied {
				open = append(open, name)
			}
		}
		if len(arrived) > 0 {
			lines = append(lines, fmt.Sprintf("Written to %v: %s.", part.Axis, strings.Join(arrived, ", ")))
		}
		if len(open) > 0 {
			lines = append(lines, fmt.Sprintf("Not written to %v, or not confirmed: %s.", part.Axis, strings.Join(open, ", ")))
		}
	}
	last := "Undo brings the old values back; they are in " + e.outcome.Backup
	if _, noFRAM := e.plan.before.Model.(device.Keeper); !noFRAM {
		last = "Nothing was saved to FRAM. " + last
	}
	return strings.Join(append(lines, last), "\n")
}

func (b Bench) fram() (device.FRAM, error) {
	fram, has := b.Controller.(device.FRAM)
	if !has {
		return nil, fault.Inputf("the %s has no FRAM copy of its settings; the history has the backups", b.Controller.Model().Name())
	}
	return fram, nil
}

// Save copies the live values of the axes, which may include device.Global, to the FRAM.
func (b Bench) Save(ctx context.Context, axes []device.Axis) error {
	fram, err := b.fram()
	if err != nil {
		return err
	}
	for _, axis := range axes {
		if err := fram.Save(ctx, axis); err != nil {
			return fmt.Errorf("saving %v to FRAM: %w", axis, err)
		}
	}
	return nil
}

// Load backs the axes up, overwrites their live values with the FRAM's, and reads
// them again. The FRAM can't be read beforehand, so the parts show what has changed.
func (b Bench) Load(ctx context.Context, axes []device.Axis, progress Progress) (parts []Part, backup string, err error) {
	fram, err := b.fram()
	if err != nil {
		return nil, "", err
	}
	notes := map[device.Axis][]string{}
	parts, backup, err = b.around(ctx, axes, "load", progress, func() (err error) {
		for _, axis := range axes {
			if notes[axis], err = fram.Load(ctx, axis); err != nil {
				return fmt.Errorf("loading %v from FRAM: %w", axis, err)
			}
		}
		return nil
	})
	for i, part := range parts {
		for _, note := range notes[part.Axis] {
			parts[i].Findings = append(parts[i].Findings, device.Finding{Severity: device.Warning, Text: note})
		}
	}
	return parts, backup, err
}

// StorePowerUp backs an axis up, and carries a plan of a device.PowerUpStore out.
func (b Bench) StorePowerUp(ctx context.Context, axis device.Axis, plan device.PowerUp, progress Progress) (backup string, err error) {
	store, has := b.Controller.(device.PowerUpStore)
	if !has {
		return "", fault.Inputf("the %s has no power-up sequence", b.Controller.Model().Name())
	}
	_, backup, err = b.around(ctx, []device.Axis{axis}, "power-up", progress, func() error { return store.StorePowerUp(ctx, axis, plan) })
	return backup, err
}

// Send passes one raw command on, unchecked. If it may change settings, those are backed up first.
func (b Bench) Send(ctx context.Context, line string, progress Progress) (reply, backup string, err error) {
	send := func() (err error) {
		reply, err = b.Controller.Send(ctx, line)
		return err
	}
	if inspector, is := b.Controller.(device.Inspector); is {
		if axes := inspector.Affects(line); len(axes) > 0 {
			_, backup, err = b.around(ctx, axes, "send", progress, send)
			return reply, backup, err
		}
	}
	err = send()
	return reply, "", err
}

// around backs the axes up, runs a change that cannot be planned, and reads what it has done.
func (b Bench) around(ctx context.Context, axes []device.Axis, cause string, progress Progress, change func() error) ([]Part, string, error) {
	before, err := b.Snapshot(ctx, axes, func(done, total int) { progress.tell(done, 2*total) })
	if err != nil {
		return nil, "", err
	}
	backup, err := b.backUp(before, Backup{Cause: cause})
	if err != nil {
		return nil, "", err
	}
	var after *Set
	if err = change(); err == nil {
		axes = slices.DeleteFunc(slices.Clone(axes), func(axis device.Axis) bool { return b.CheckAxis(axis) != nil }) // a master reset takes axes away
		after, err = b.Snapshot(ctx, axes, func(done, total int) { progress.tell(total+done, 2*total) })
	}
	if err != nil {
		return nil, backup.Path, fmt.Errorf("%w\nThe values from before are in %s", err, backup.Path)
	}
	parts := make([]Part, len(axes))
	for i, axis := range axes {
		parts[i] = partBetween(axis, before.View(axis), after.View(axis))
	}
	b.finish(backup, parts)
	b.noteLeft(after)
	return parts, backup.Path, nil
}
