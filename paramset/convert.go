package paramset

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"reflect"
	"slices"

	"stagewright/device"
	"stagewright/internal/fault"
)

// Carried is what became of one value on its way to another model.
type Carried struct {
	device.Carried
	Name     string
	From, To *Reading // nil where that side has no such value
}

// GroupCarried puts the kept and the dropped values of one reason together. Each other value stays by itself.
func GroupCarried(carried []Carried) (groups [][]Carried) {
	for _, c := range carried {
		i := slices.IndexFunc(groups, func(group []Carried) bool { return group[0].Carried == c.Carried })
		if i < 0 || c.Fate == device.Limited || c.Fate == device.Converted {
			groups = append(groups, []Carried{c})
		} else {
			groups[i] = append(groups[i], c)
		}
	}
	return groups
}

// Conversion is a set for another model, with what became of each value.
type Conversion struct {
	Set   *Set
	Parts []Part // one for each section; they have no Changes
}

// Convert translates a set through amperes, speeds and ramps. A current that the
// model doesn't carry is limited to the most that is safe, with a warning.
func Convert(set *Set, to device.Model) (*Conversion, error) {
	if err := set.Validate(); err != nil {
		return nil, err
	}
	if set.Model == to {
		return &Conversion{Set: set}, nil
	}
	c := &Conversion{Set: &Set{Model: to, Sections: map[device.Axis]Section{}}}
	for _, axis := range set.Axes() {
		t, carried := set.translate(axis, to, axis, nil)
		part := Part{Axis: axis, Carried: carried, Findings: t.Findings}
		part.After = View{Model: to, Values: t.Values, Stage: set.Sections[axis].Stage}
		for _, overload := range t.Overloads {
			part.Findings = append(part.Findings, device.Finding{
				Severity: device.Warning, Name: overload.Name, Text: overload.Text + ". It is limited to that, and the motor may lose steps.",
			})
		}
		for _, finding := range to.Check(nil, t.Values) {
			if finding.Severity == device.Refusal {
				part.Findings = append(part.Findings, finding)
			}
		}
		if c.Parts = append(c.Parts, part); len(t.Values) > 0 {
			c.Set.Sections[axis] = Section{Stage: part.After.Stage, Values: t.Values}
		}
	}
	if err := (&Plan{Parts: c.Parts}).Err(); err != nil {
		return nil, err
	}
	if len(c.Set.Sections) == 0 {
		return nil, fault.Input(errors.New("nothing in it has a meaning on the " + to.Name()))
	}
	return c, nil
}

// translate takes a section to an axis of a model, which holds the current values; those are nil without a controller.
func (s *Set) translate(source device.Axis, to device.Model, axis device.Axis, current device.Values) (t device.Translation, carried []Carried) {
	from, related := s.View(source), false
	if translator, is := to.(device.Translator); is {
		t, related = translator.Translate(s.Model, from.Values, current)
	}
	switch {
	case related:
	case s.Model == to:
		t.Values, t.Findings = to.Adopt(to, from.Values, current)
	default:
		t = acrossFamilies(from, to, axis, current)
	}
	if s.Model == to || t.Values == nil {
		return t, nil
	}
	after := View{Model: to, Values: current.With(t.Values), Stage: from.Stage}
	reading := func(view View, values device.Values, name string) *Reading {
		if _, has := values[name]; !has {
			return nil
		}
		return new(view.Reading(view.Model.Table().Find(name)))
	}
	for _, p := range slices.Concat(s.Model.Table(), to.Table()) {
		fate, told := t.Fates[p.Name]
		if told && !slices.ContainsFunc(carried, func(c Carried) bool { return c.Name == p.Name }) {
			carried = append(carried, Carried{fate, p.Name, reading(from, from.Values, p.Name), reading(after, t.Values, p.Name)})
		}
	}
	carried = append(carried, droppedSequences(from, to)...)
	for _, name := range s.Foreign {
		carried = append(carried, Carried{Carried: device.Carried{Fate: device.Dropped, Reason: "The " + to.Name() + " doesn't have it."}, Name: name})
	}
	order := []device.Fate{device.Limited, device.Converted, device.Dropped, device.Kept}
	slices.SortStableFunc(carried, func(a, b Carried) int { return cmp.Compare(slices.Index(order, a.Fate), slices.Index(order, b.Fate)) })
	return t, carried
}

// acrossFamilies asks the source what its values demand, and fits that to the other model as the wizard would.
func acrossFamilies(from View, to device.Model, axis device.Axis, current device.Values) device.Translation {
	t := device.Translation{Values: device.Values{}, Fates: map[string]device.Carried{}}
	for name := range from.Values {
		t.Fates[name] = device.Carried{Fate: device.Dropped, Reason: "It has no counterpart on the " + to.Name() + "."}
	}
	source, sourceFits := from.Model.(device.Fitter)
	target, targetFits := to.(device.Fitter)
	if axis == device.Global {
		return t
	}
	if !sourceFits || !targetFits || from.Motor() == device.UnknownMotor {
		t.Findings = []device.Finding{{Severity: device.Refusal, Text: fmt.Sprintf("without their motor type, values of the %s cannot be translated for the %s", from.Model.Name(), to.Name())}}
		return t
	}
	steps := big.NewRat(1, 1)
	if from.Stage != nil {
		steps = from.Stage.ExactStepsPerUnit()
	}
	demand := source.Demand(from.Values, steps)
	for name, value := range from.Values { // a value counts if the demand depends on it
		if slices.ContainsFunc([]device.Raw{0, value + 1, 2 * value}, func(other device.Raw) bool {
			return !reflect.DeepEqual(demand, source.Demand(from.Values.With(device.Values{name: other}), steps))
		}) {
			t.Fates[name] = device.Carried{Fate: device.Converted, Reason: "Its meaning goes into the values of the " + to.Name() + "."}
		}
	}
	fitting := target.Fit(axis, explained(demand, from), current)
	for _, fitted := range fitting.Values {
		t.Values[fitted.Name], t.Fates[fitted.Name] = fitted.Value, device.Carried{Fate: device.Converted, Reason: fitted.Reason}
		if p := to.Table().Find(fitted.Name); fitting.Underpowered && p.Headline && p.Quantity == device.PhaseCurrent {
			t.Fates[fitted.Name] = device.Carried{Fate: device.Limited, Reason: fitted.Reason}
			t.Overloads = append(t.Overloads, device.Finding{
				Severity: device.Refusal, Name: p.Name, Text: fmt.Sprintf("the file has %.4g A, more than the output stage of the %s carries", demand.Drive.Amount, to.Name()),
			})
		}
	}
	for _, topic := range []device.Topic{device.StageTopic, device.MotorTopic, device.SwitchesTopic, device.MotionTopic} {
		t.Findings = append(t.Findings, fitting.Findings[topic]...)
	}
	if from.Stage == nil {
		t.Findings = append(t.Findings, device.Finding{Severity: device.Warning, Text: "The file has no stage, so a motor of 200 full steps, or an encoder of 500 lines, is assumed."})
	}
	return t
}

// explained adds to a demand what the stage tells, and the reasons.
func explained(d device.Demand, from View) device.Demand {
	d.StepsPerTurn, d.NoStage = map[bool]float64{true: 200, false: 2000}[d.Motor == device.Stepper], from.Stage == nil
	if stage := from.Stage; stage != nil {
		d.StepsPerTurn, d.Rotary = float64(stage.Steps), stage.Unit() != "mm"
	}
	if d.Motor == device.Stepper {
		d.FullSteps = int64(d.StepsPerTurn)
	}
	why := "As on the " + from.Model.Name()
	for _, wish := range []*device.Wish{&d.Drive, &d.Hold, &d.Speed, &d.Ramp, &d.Approach, &d.Creep, &d.Travel} {
		if wish.Amount != 0 {
			wish.Why = why
		}
	}
	d.Travel.Why = cmp.Or(d.Travel.Why, "The "+from.Model.Name()+" had no software limits")
	d.LimitsWhy, d.ReferenceWhy, d.LevelWhy = why, why, why
	return d
}
