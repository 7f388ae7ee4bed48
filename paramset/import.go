package paramset

import (
	"context"
	"maps"
	"slices"
	"strings"

	"stagewright/device"
	"stagewright/internal/fault"
)

// PlanImport plans to put every section of a set on the axis it came from.
func (b Bench) PlanImport(ctx context.Context, set *Set, progress Progress) (*Plan, error) {
	sources := map[device.Axis]device.Axis{}
	for _, axis := range set.Axes() {
		if axis == Unnumbered {
			return nil, fault.Inputf("the file holds one axis, but doesn't say which; choose the axis to import into")
		}
		sources[axis] = axis
	}
	return b.planImport(ctx, set, sources, progress)
}

// PlanImportInto plans one axis: from the set's only axis, or from the one of that number.
func (b Bench) PlanImportInto(ctx context.Context, set *Set, axis device.Axis, progress Progress) (*Plan, error) {
	source, err := set.SectionFor(axis)
	if err != nil {
		return nil, err
	}
	return b.planImport(ctx, set, map[device.Axis]device.Axis{axis: source}, progress)
}

// planImport takes, for each axis of the controller, the section of the set that it gets.
func (b Bench) planImport(ctx context.Context, set *Set, sources map[device.Axis]device.Axis, progress Progress) (*Plan, error) {
	before, err := b.Snapshot(ctx, inOrder(sources), progress)
	if err != nil {
		return nil, err
	}
	plan := &Plan{cause: "import", before: before}
	for _, axis := range before.Axes() {
		plan.Parts = append(plan.Parts, importPart(axis, before.View(axis), set, sources[axis]))
	}
	if set.Serial != "" && set.Serial != before.Serial {
		plan.Parts[0].note("The file is from another unit: %s, serial number %s.", set.Model.Name(), set.Serial)
	}
	for _, note := range set.Notes {
		plan.Parts[0].note("%s", note)
	}
	return plan, nil
}

func importPart(axis device.Axis, held View, set *Set, source device.Axis) Part {
	held, newStage := held.on(set.Sections[source].Stage)
	if refusals := set.outOfRange(source, held.Values); len(refusals) > 0 {
		return Part{Axis: axis, After: held, Findings: refusals}
	}
	t, carried := set.translate(source, held.Model, axis, held.Values)
	part := offeredPart(axis, held, t.Values, set.Foreign, held.Model.Check)
	part.NewStage, part.Carried = newStage, carried
	offered := Section{Values: t.Values}
	if set.Model == held.Model {
		offered.Sequences = set.Sections[source].Sequences
	}
	part.planSequences(offered, fromOutside)
	for _, overload := range t.Overloads {
		overload.Text += "; lower it in the file, or convert the file to get the most that is safe"
		t.Findings = append(t.Findings, overload)
	}
	part.Findings = slices.Concat(t.Findings, part.Findings)
	for i, finding := range part.Findings {
		part.Findings[i] = set.located(source, finding)
	}
	return part
}

// offeredPart plans the values of a file, without those that the unit lacks and without the line's settings.
func offeredPart(axis device.Axis, held View, offered device.Values, foreign []string, check checker) Part {
	wanted, line, lacking := device.Values{}, device.Values{}, slices.Clone(foreign)
	for name, value := range offered {
		switch old, has := held.Values[name]; {
		case !has:
			lacking = append(lacking, name)
		case held.Model.Table().Find(name).Role != device.LineSetting:
			wanted[name] = value
		case old != value:
			line[name] = value
		}
	}
	part := newPart(axis, held, wanted, check)
	if len(lacking) > 0 {
		slices.Sort(lacking)
		part.note("This %s doesn't have these keys of the file: %s.", held.Model.Name(), strings.Join(lacking, ", "))
	}
	if part.line = line; len(line) > 0 {
		part.note(lineNote+"%s.", strings.Join(slices.Sorted(maps.Keys(line)), ", "))
	}
	return part
}

const lineNote = "The line's settings stay as they are, though the file differs: "

// LeavesLine reports whether the plan leaves line settings alone that its source has otherwise.
func (p *Plan) LeavesLine() bool {
	return slices.ContainsFunc(p.Parts, func(part Part) bool { return len(part.line) > 0 })
}

// WithLine returns the plan with those settings taken over as well.
func (p *Plan) WithLine() *Plan { return p.withLine(func(string) bool { return true }) }

func (p *Plan) withLine(wanted func(name string) bool) *Plan {
	wider := *p
	wider.Parts = slices.Clone(p.Parts)
	for i, part := range p.Parts {
		taken := maps.Clone(part.line)
		if maps.DeleteFunc(taken, func(name string, _ device.Raw) bool { return !wanted(name) }); len(taken) == 0 {
			continue
		}
		added := newPart(part.Axis, part.After, taken, part.After.Model.Check)
		part.Findings = slices.DeleteFunc(slices.Clone(part.Findings), func(f device.Finding) bool { return strings.HasPrefix(f.Text, lineNote) })
		part.After, part.writes, part.line = added.After, part.writes.With(taken), nil
		part.Changes, part.Findings = slices.Concat(part.Changes, added.Changes), append(part.Findings, added.Findings...)
		wider.Parts[i] = part
	}
	return &wider
}
