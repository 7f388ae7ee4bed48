package paramset

import (
	"context"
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
	source := axis
	if axes := slices.DeleteFunc(set.Axes(), func(a device.Axis) bool { return a == device.Global }); len(axes) == 1 {
		source = axes[0]
	}
	if _, held := set.Sections[source]; !held {
		return nil, fault.Inputf("the file has nothing for %v; choose an axis that it holds", axis)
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
	return plan, nil
}

func importPart(axis device.Axis, held View, set *Set, source device.Axis) Part {
	section := set.Sections[source]
	held, newStage := held.on(section.Stage)
	if refusals := set.outOfRange(source, held.Values); len(refusals) > 0 {
		return Part{Axis: axis, After: held, Findings: refusals}
	}
	offered, lacking, lineSettings := device.Values{}, slices.Clone(set.Foreign), []string{}
	for _, r := range set.View(source).Readings() {
		name := r.Parameter.Name
		switch value, has := held.Values[name]; {
		case !has:
			lacking = append(lacking, name)
		case r.Parameter.Role != device.LineSetting:
			offered[name] = r.Raw
		case value != r.Raw:
			lineSettings = append(lineSettings, name)
		}
	}
	wanted, findings := held.Model.Adopt(set.Model, offered, held.Values)
	part := newPart(axis, held, wanted)
	part.NewStage = newStage
	findings = append(findings, part.Findings...)
	part.Findings = nil
	if len(lacking) > 0 {
		slices.Sort(lacking)
		part.note("This %s doesn't have these keys of the file: %s.", held.Model.Name(), strings.Join(lacking, ", "))
	}
	if len(lineSettings) > 0 {
		part.note("The line's settings stay as they are, though the file differs: %s.", strings.Join(lineSettings, ", "))
	}
	for _, finding := range findings {
		part.Findings = append(part.Findings, set.located(source, finding))
	}
	return part
}
