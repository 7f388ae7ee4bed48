package paramset

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"stagewright/device"
	"stagewright/internal/fault"
	"stagewright/internal/units"
)

// Plan is a change that has been worked out and checked, but not yet made.
type Plan struct {
	Parts []Part // the axes in order, then device.Global

	cause  string // names the backup
	before *Set
	// restores is the backup that it goes back to, if any.
	restores *Backup
}

// Before returns the snapshot that the plan was made from.
func (p *Plan) Before() *Set { return p.before }

// Part is the plan for one axis, or for device.Global.
type Part struct {
	Axis      device.Axis
	After     View // the axis as it will be
	NewStage  bool // After.Stage replaces the one that is remembered; if it is nil, that is forgotten
	Changes   []Change
	Sequences []SequenceChange // written before the values, one of which may name them
	Findings  []device.Finding
	Carried   []Carried // where the values come from another model

	writes device.Values
	line   device.Values // the line's settings that differ, and are left alone
}

// Change is one value before and after.
type Change struct {
	Old, New Reading
	// Implied says that the raw value stays and isn't written, but means something else afterwards.
	Implied bool
}

// Writes counts the values and the sequences that will be written.
func (p *Plan) Writes() (count int) {
	for _, part := range p.Parts {
		count += len(part.writes) + len(part.Sequences)
	}
	return count
}

// Empty reports whether the plan changes nothing, neither a value nor a stage.
func (p *Plan) Empty() bool {
	return p.Writes() == 0 && !slices.ContainsFunc(p.Parts, func(part Part) bool { return part.NewStage })
}

// Unreadable reports whether the plan writes a value that the controller cannot be asked for.
func (p *Plan) Unreadable() bool {
	return slices.ContainsFunc(p.Parts, func(part Part) bool {
		return slices.ContainsFunc(part.Changes, func(c Change) bool {
			role := c.New.Parameter.Role
			return !c.Implied && (role == device.Remembered || role == device.WriteOnly)
		})
	})
}

// Err returns the reasons why the plan is refused, or nil.
func (p *Plan) Err() error {
	var refusals []error
	for _, part := range p.Parts {
		for _, finding := range part.Findings {
			if finding.Severity == device.Refusal {
				refusals = append(refusals, fmt.Errorf("%v: %s", part.Axis, finding.Text))
			}
		}
	}
	return fault.Input(errors.Join(refusals...))
}

// PlanEdits reads the axes that have edits, and plans them.
func (b Bench) PlanEdits(ctx context.Context, edits map[device.Axis][]Edit, progress Progress) (*Plan, error) {
	before, err := b.Snapshot(ctx, inOrder(edits), progress)
	if err != nil {
		return nil, err
	}
	plan := &Plan{cause: "edit", before: before}
	for _, axis := range before.Axes() {
		view := before.View(axis)
		wanted, err := view.Resolve(edits[axis])
		if err != nil {
			return nil, fmt.Errorf("%v: %w", axis, err)
		}
		for name := range wanted { // what no backup holds
			if _, held := view.Values[name]; held || view.Model.Table().Find(name).Role == device.WriteOnly {
				continue
			}
			value, err := b.Controller.Read(ctx, axis, name)
			if err != nil {
				return nil, err
			}
			view = view.With(device.Values{name: value})
		}
		part := newPart(axis, view, wanted, view.Model.Check)
		part.remarkOnUnused()
		part.planPowerUp(view, wanted)
		plan.Parts = append(plan.Parts, part)
	}
	return plan, nil
}

// PlanSection plans to give one axis of a snapshot the values and sequences of a section, and its
// stage if it has one. The cause is one word that names the backup.
func PlanSection(before *Set, axis device.Axis, wanted Section, cause string) *Plan {
	held, newStage := before.View(axis).on(wanted.Stage)
	part := newPart(axis, held, wanted.Values, held.Model.Check)
	part.NewStage = newStage
	part.planSequences(wanted, fromOutside)
	return &Plan{Parts: []Part{part}, cause: cause, before: before.Only(axis)}
}

// checker is device.Model's Check, or what stands in for it.
type checker func(from, changes device.Values) []device.Finding

// newPart plans the way from a view to the wanted values.
func newPart(axis device.Axis, before View, wanted device.Values, check checker) Part {
	part := Part{Axis: axis, After: before.With(wanted), writes: device.Values{}}
	for name, value := range wanted {
		if old, held := before.Values[name]; !held || old != value {
			part.writes[name] = value
		}
	}
	part.Changes = changesBetween(before, part.After)
	part.Findings = check(before.Values, part.writes)
	part.warnOfSpeed()
	part.remark(func(p *device.Parameter) bool { return p.Effect == device.MaybeAfterInit },
		"May act only from the next power-on of the axis: %s.")
	part.remark(func(p *device.Parameter) bool { return p.Effect == device.AfterReset },
		"Acts after the controller has been restarted: %s.")
	part.remark(func(p *device.Parameter) bool { return p.Role == device.LineSetting },
		"Other programs that use this controller may depend on %s.")
	part.remark(func(p *device.Parameter) bool { return p.Role == device.Remembered },
		"Sent, but not readable, so kept in Stagewright's own file: %s.")
	part.remark(func(p *device.Parameter) bool { return p.Role == device.WriteOnly },
		"Sent, but not readable, so neither checked nor backed up: %s.")
	return part
}

// partBetween shows a change that has been made already.
func partBetween(axis device.Axis, before, after View) Part {
	return Part{Axis: axis, After: after, Changes: changesBetween(before, after), Sequences: sequencesBetween(before.Sequences, after.Sequences)}
}

func changesBetween(before, after View) (changes []Change) {
	for _, now := range after.Readings() {
		p := now.Parameter
		old := before.Reading(p)
		if _, held := before.Values[p.Name]; !held {
			old = Reading{Parameter: p, Text: "unknown"}
		}
		switch {
		case old.RawText != now.RawText:
			changes = append(changes, Change{Old: old, New: now})
		case old.Text != now.Text && p.RelevanceFor(after.Motor()) == device.Needed:
			changes = append(changes, Change{Old: old, New: now, Implied: true})
		}
	}
	return changes
}

// remark adds a note that names the written parameters of some sort, if there are any.
func (part *Part) remark(sort func(*device.Parameter) bool, format string) {
	var names []string
	for _, change := range part.Changes {
		if !change.Implied && sort(change.New.Parameter) {
			names = append(names, change.New.Parameter.Name)
		}
	}
	if len(names) > 0 {
		part.note(format, strings.Join(names, ", "))
	}
}

// warnOfSpeed names the speeds that are written above the stage's top speed.
func (part *Part) warnOfSpeed() {
	const slack = 1.001 // for the rounding of a raw value
	stage := part.After.Stage
	for _, change := range part.Changes {
		now := change.New
		if stage != nil && stage.TopSpeed > 0 && now.Parameter.Quantity == device.Velocity && strings.HasPrefix(now.Unit, stage.Unit()) && math.Abs(now.Value) > slack*stage.TopSpeed {
			part.Findings = append(part.Findings, device.Finding{
				Severity: device.Warning, Name: now.Parameter.Name,
				Text: fmt.Sprintf("%s is %s, above the stage's top speed of %s.", now.Parameter.Name, now.Text, units.Join(units.Number(stage.TopSpeed), now.Unit)),
			})
		}
	}
}

func (part *Part) remarkOnUnused() {
	motor := part.After.Motor()
	part.remark(func(p *device.Parameter) bool { return p.RelevanceFor(motor) == device.Unused },
		"Stored, but without effect on this motor type: %s.")
}

func (part *Part) note(format string, args ...any) {
	part.Findings = append(part.Findings, device.Finding{Severity: device.Note, Text: fmt.Sprintf(format, args...)})
}
