// Package wizard takes a new stage to its first safe move.
//
// [Propose] turns a catalog entry into values for an axis, each with its reason. The
// [Proposal] becomes a plan like any other write, or a file. A [Check] then makes the
// first motions, and names the [Fault] if it finds one. All of it goes through the
// device contract: a controller joins by being a [device.Fitter] and a [device.Trier].
package wizard

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/internal/fault"
	"stagewright/internal/units"
	"stagewright/paramset"
)

// Topics lists the topics in the order of the work.
func Topics() []device.Topic {
	return []device.Topic{device.StageTopic, device.MotorTopic, device.SwitchesTopic, device.MotionTopic}
}

// Proposal is the set-up of one stage on one axis. While figures are Missing it has no values.
type Proposal struct {
	device.Fitting
	Entry   catalog.Entry
	Axis    device.Axis
	Missing []catalog.Figure
	// Before and After show the axis's old and new values, both for the new stage.
	Before, After paramset.View

	demand device.Demand
}

// Propose works out the set-up for an axis that holds the given values. They are nil without a controller.
func Propose(model device.Model, axis device.Axis, entry catalog.Entry, held device.Values) *Proposal {
	if entry.Form == catalog.BareMotor { // what it drives is yet to be told
		entry, _ = entry.With("kind", "", "")
	}
	p := &Proposal{Entry: entry, Axis: axis, Missing: entry.Missing(), Before: paramset.View{Model: model, Values: held}}
	p.After, p.Findings = p.Before, map[device.Topic][]device.Finding{}
	fitter, can := model.(device.Fitter)
	if !can {
		p.remark(device.StageTopic, device.Refusal, "The %s cannot be set up from a stage's figures.", model.Name())
		return p
	}
	if entry.Motor == device.UnknownMotor {
		return p
	}
	p.demand = device.Demand{Motor: entry.Motor}
	if len(p.Missing) == 0 {
		if stage, err := entry.Stage(); err != nil {
			p.remark(device.StageTopic, device.Refusal, "%v", err)
		} else {
			p.Before.Stage = &stage
			p.deriveDemand(stage)
		}
	}
	own := p.Findings
	p.Fitting = fitter.Fit(axis, p.demand, held)
	for topic, findings := range own {
		p.Findings[topic] = slices.Concat(findings, p.Findings[topic])
	}
	p.After = p.Before.With(p.values())
	return p
}

func (p *Proposal) remark(topic device.Topic, severity device.Severity, format string, args ...any) {
	p.Findings[topic] = append(p.Findings[topic], device.Finding{Severity: severity, Text: fmt.Sprintf(format, args...)})
}

func (p *Proposal) values() device.Values {
	values := device.Values{}
	for _, fitted := range p.Values {
		values[fitted.Name] = fitted.Value
	}
	return values
}

// AllFindings returns the findings in the order of the topics.
func (p *Proposal) AllFindings() (all []device.Finding) {
	for _, topic := range Topics() {
		all = append(all, p.Findings[topic]...)
	}
	return all
}

// MissingError asks for the figures that a set-up needs.
type MissingError struct {
	Name    string // of the stage
	Figures []catalog.Figure
}

func (e *MissingError) Error() string {
	return fmt.Sprintf("figures of %s are missing, and are never guessed: %s", e.Name, labels(e.Figures))
}

func labels(figures []catalog.Figure) string {
	words := make([]string, len(figures))
	for i, figure := range figures {
		words[i] = strings.ToLower(figure.Label)
	}
	return strings.Join(words, ", ")
}

// Err returns why the stage is refused, or else a *MissingError, or nil.
func (p *Proposal) Err() error {
	var refusals []error
	for _, finding := range p.AllFindings() {
		if finding.Severity == device.Refusal {
			refusals = append(refusals, errors.New(strings.TrimSuffix(finding.Text, ".")))
		}
	}
	if len(refusals) == 0 && len(p.Missing) > 0 {
		return fault.Input(&MissingError{p.Entry.Name, p.Missing})
	}
	return fault.Input(errors.Join(refusals...))
}

// Verdict says in a sentence or two whether the axis can drive the stage.
func (p *Proposal) Verdict() device.Finding {
	all := p.AllFindings()
	if i := slices.IndexFunc(all, func(f device.Finding) bool { return f.Severity == device.Refusal }); i >= 0 {
		return all[i]
	}
	name := p.After.Model.Name()
	if len(p.Missing) > 0 {
		return device.Finding{Severity: device.Warning, Text: fmt.Sprintf("Whether a %s can drive it depends on what is missing: %s. The set-up asks for that.", name, labels(p.Missing))}
	}
	unit, counts := p.After.Unit()
	how := fmt.Sprintf("%s, %s a count", p.After.Summary(), units.Fine(1/counts, unit))
	if p.Underpowered {
		return device.Finding{Severity: device.Warning, Text: fmt.Sprintf("A %s can drive it only with less current than it wants: %s.", name, how)}
	}
	return device.Finding{Severity: device.Note, Text: fmt.Sprintf("A %s can drive it: %s.", name, how)}
}

// Row is one value of the review.
type Row struct {
	Topic    device.Topic
	Old, New paramset.Reading
	Known    bool // there is an old value
	Reason   string
}

// Changed reports whether the value has to be written.
func (r Row) Changed() bool { return !r.Known || r.Old.Raw != r.New.Raw }

// Rows returns every value of the set-up, also those that stay.
func (p *Proposal) Rows() []Row {
	rows := make([]Row, len(p.Values))
	for i, fitted := range p.Values {
		parameter := p.After.Model.Table().Find(fitted.Name)
		_, known := p.Before.Values[fitted.Name]
		rows[i] = Row{Topic: fitted.Topic, Old: p.Before.Reading(parameter), New: p.After.Reading(parameter), Known: known, Reason: fitted.Reason}
	}
	return rows
}

// Plan plans the write to the axis of a snapshot, whose values the proposal must have been made for.
// The plan of a proposal that has an Err is refused.
func (p *Proposal) Plan(before *paramset.Set) *paramset.Plan {
	plan := paramset.PlanSection(before, p.Axis, p.section(), "setup")
	part := &plan.Parts[0]
	part.Findings = slices.DeleteFunc(slices.Concat(p.AllFindings(), part.Findings), func(finding device.Finding) bool {
		return finding.Severity == device.Warning &&
			slices.ContainsFunc(p.Values, func(f device.Fitted) bool { return f.Deliberate && f.Name == finding.Name })
	})
	if missing, is := errors.AsType[*MissingError](p.Err()); is {
		part.Findings = append(part.Findings, device.Finding{Severity: device.Refusal, Text: missing.Error()})
	}
	return plan
}

func (p *Proposal) section() paramset.Section {
	return paramset.Section{Stage: p.After.Stage, Values: p.values()}
}

// Set returns the set-up as a parameter set, to be imported later.
func (p *Proposal) Set() (*paramset.Set, error) {
	if err := p.Err(); err != nil {
		return nil, err
	}
	return &paramset.Set{Model: p.After.Model, Sections: map[device.Axis]paramset.Section{p.Axis: p.section()}}, nil
}
