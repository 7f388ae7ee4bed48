package paths

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/internal/fault"
	"stagewright/internal/units"
)

// Plan is a path table for one rig, with what speaks against running it.
type Plan struct {
	Axes  []device.Axis // in the order of the columns
	Start map[device.Axis]device.Counts
	Table []device.Segment // nil if the path doesn't fit into one
	// Tolerance is how far the segments may stray from the path, in Unit. It is 0 for a table that was given.
	Tolerance float64
	Unit      string
	Findings  []device.Finding

	rig    Rig
	course []vector // in counts
}

// PlanTable checks a table that exists already. It starts where the axes stand.
func PlanTable(table []device.Segment, rig Rig) (*Plan, error) {
	model, err := rig.pathModel()
	if err != nil {
		return nil, err
	}
	p := &Plan{Table: table, Start: map[device.Axis]device.Counts{}, rig: rig}
	if len(p.running()) == 0 {
		return nil, fault.Inputf("the path table is empty, or its first line is; upload a path first")
	}
	for _, s := range p.running() {
		for number := range s.Travel {
			axis, err := rig.axis(number)
			if err != nil {
				return nil, err
			}
			p.Start[number] = axis.Status.Position
		}
	}
	if p.Axes = slices.Sorted(maps.Keys(p.Start)); len(p.Axes) > mostColumns {
		return nil, fault.Inputf("a path has %d axes at most", mostColumns)
	}
	var at vertex
	for i, axis := range p.Axes {
		at.at[i] = float64(p.Start[axis])
	}
	knots := []vertex{at}
	for _, s := range p.running() {
		for i, axis := range p.Axes {
			at.at[i] += float64(s.Travel[axis])
		}
		knots = append(knots, at)
	}
	for _, knot := range knots {
		p.course = append(p.course, knot.at)
	}
	p.Findings = p.overLimits(model)
	low, high := bounds(knots)
	for i, axis := range p.Axes {
		p.checkTravel(axis, device.Counts(low[i]), device.Counts(high[i]))
	}
	return p, nil
}

// running returns the table up to its first empty line.
func (p *Plan) running() []device.Segment {
	if end := slices.IndexFunc(p.Table, func(s device.Segment) bool { return len(s.Travel) == 0 }); end >= 0 {
		return p.Table[:end]
	}
	return p.Table
}

// Duration returns how long the table runs.
func (p *Plan) Duration() (total time.Duration) {
	for _, s := range p.running() {
		total += time.Duration(s.Ticks) * p.rig.Model.(device.PathModel).PathRules().Tick
	}
	return total
}

// End returns where the table leaves an axis.
func (p *Plan) End(axis device.Axis) device.Counts {
	at := p.Start[axis]
	for _, s := range p.running() {
		at += s.Travel[axis]
	}
	return at
}

// Err returns the refusals as bad input, or nil if there is none.
func (p *Plan) Err() error {
	var texts []string
	for _, finding := range p.Findings {
		if finding.Severity == device.Refusal {
			texts = append(texts, finding.Text)
		}
	}
	if texts == nil {
		return nil
	}
	return fault.Inputf("the path is refused. %s", strings.Join(texts, " "))
}

func (p *Plan) add(severity device.Severity, format string, args ...any) {
	p.Findings = append(p.Findings, device.Finding{Severity: severity, Text: fmt.Sprintf(format, args...)})
}

// hasReserve reports whether every change of speed takes half the ramp limit at most. Only
// then can a segment at constant speed also make up the way that it loses on its ramp.
func (p *Plan) hasReserve(model device.PathModel) bool {
	rules := model.PathRules()
	for _, number := range p.Axes {
		values := p.rig.Axes[number].View.Values
		for _, demand := range model.PathDemands(p.Table, number, values) {
			if max(demand.Speed, -demand.Speed) > values[rules.SpeedLimit] || 2*max(demand.Ramp, -demand.Ramp) > values[rules.RampLimit] {
				return false
			}
		}
	}
	return true
}

// overLimits names the segment that passes each limit of each axis furthest, by the controller's own formulas.
func (p *Plan) overLimits(model device.PathModel) (findings []device.Finding) {
	rules := model.PathRules()
	for _, number := range p.Axes {
		axis := p.rig.Axes[number]
		demands := model.PathDemands(p.running(), number, axis.View.Values)
		for k, name := range []string{rules.SpeedLimit, rules.RampLimit} {
			worst, segment := axis.View.Values[name], -1
			for i, demand := range demands {
				asked := []device.Raw{demand.Speed, demand.Ramp}[k]
				if asked = max(asked, -asked); asked > worst {
					worst, segment = asked, i
				}
			}
			if segment >= 0 {
				findings = append(findings, device.Finding{Severity: device.Refusal, Name: name, Text: fmt.Sprintf(
					"Segment %d asks %s of %v (%s=%d), and the limit is %s. Slow the path down, or raise the limit.",
					segment, axis.text(name, worst), number, name, worst, axis.text(name, axis.View.Values[name]))})
			}
		}
	}
	return findings
}

// checkTravel holds the lowest and highest position against the software limits, and where
// there are none against the stage's travel.
func (p *Plan) checkTravel(number device.Axis, low, high device.Counts) {
	view, status := p.rig.Axes[number].View, p.rig.Axes[number].Status
	bearings := view.Model.Bearings(view.Values)
	if bearings.Min != nil && low < *bearings.Min {
		p.add(device.Refusal, "The path takes %v to %s, below its software limit at %s. Move the path, or the limit.", number, view.PositionText(low), view.PositionText(*bearings.Min))
	}
	if bearings.Max != nil && high > *bearings.Max {
		p.add(device.Refusal, "The path takes %v to %s, above its software limit at %s. Move the path, or the limit.", number, view.PositionText(high), view.PositionText(*bearings.Max))
	}
	unit, perUnit := view.Unit()
	var travel device.Counts
	if view.Stage != nil && unit == view.Stage.Unit() {
		travel = device.Counts(math.Round(view.Stage.Travel * perUnit))
	}
	switch endless := view.Stage != nil && view.Stage.Kind == catalog.Rotary && (view.Stage.Travel == 0 || view.Stage.Travel >= 360); {
	case endless || low >= status.Position && high <= status.Position: // or it stays where it is
	case travel > 0 && high-low > travel:
		p.add(device.Refusal, "The path spans %s on %v, and its stage travels %s. Make the path smaller.", view.PositionText(high-low), number, view.PositionText(travel))
	case !status.Referenced:
		p.add(device.Warning, "Axis %d is not referenced, so nothing tells whether the path stays within its travel.", number)
	case bearings.Min != nil && bearings.Max != nil:
	case travel == 0:
		p.add(device.Warning, "The travel of %v is not known, so nothing tells whether the path stays within it.", number)
	default:
		const overrun = 20 // an axis can be a twentieth of its travel behind its zero
		lowest, highest := device.Counts(0), travel
		if bearings.ReferenceAtPlus || status.Position < -travel/overrun {
			lowest, highest = -travel, 0
		}
		if bearings.Min == nil && low < min(lowest, status.Position) || bearings.Max == nil && high > max(highest, status.Position) {
			p.add(device.Refusal, "The path takes %v from %s to %s, and its stage travels from %s to %s. Move the path; or, if zero is not at the stage's end, set both software limits.",
				number, view.PositionText(low), view.PositionText(high), short(float64(lowest)/perUnit, unit), short(float64(highest)/perUnit, unit))
		}
	}
}

func short(number float64, unit string) string { return units.Join(units.Decimals(number, 6), unit) }
