package paths

import (
	"fmt"
	"math"
	"slices"
	"sort"
	"time"

	"stagewright/device"
	"stagewright/internal/units"
	"stagewright/plotting"
)

func axisOf(number device.Axis, unit string) plotting.Axis {
	if unit == string(units.Angle) {
		unit = "deg"
	}
	return plotting.Axis{Label: fmt.Sprintf("Axis %d", number), Unit: unit}
}

func courseChart(x, y plotting.Axis, course []plotting.Point) plotting.Chart {
	// The view keeps to the course, however far away the axes come from.
	const margin = 0.08
	xs, ys := plotting.Range{Min: course[0].X, Max: course[0].X}, plotting.Range{Min: course[0].Y, Max: course[0].Y}
	for _, point := range course {
		xs, ys = xs.Including(point.X), ys.Including(point.Y)
	}
	width, height := margin*(xs.Max-xs.Min), margin*(ys.Max-ys.Min)
	if x.Unit == y.Unit {
		width, height = max(width, height), max(width, height)
	}
	x.Span, y.Span = plotting.Range{Min: xs.Min - width, Max: xs.Max + width}, plotting.Range{Min: ys.Min - height, Max: ys.Max + height}
	return plotting.Chart{X: x, Y: y, EqualScales: x.Unit == y.Unit, Series: []plotting.Series{
		{Label: "Plan", Points: course},
		{Label: "Start point", Style: plotting.Dots, Ink: 2, Points: course[:1]},
	}}
}

// Chart draws the path as it is given, one column across and one up. It needs no controller.
func (p *Path) Chart(across, up int) (plotting.Chart, error) {
	if err := p.Validate(); err != nil {
		return plotting.Chart{}, err
	}
	vertices, err := p.outline(math.Inf(1))
	if err != nil {
		return plotting.Chart{}, err
	}
	course := make([]plotting.Point, len(vertices))
	for i, v := range vertices {
		course[i] = plotting.Point{X: v.at[across], Y: v.at[up]}
	}
	x, y := p.Columns[across], p.Columns[up]
	return courseChart(axisOf(x.Axis, x.Unit), axisOf(y.Axis, y.Unit), course), nil
}

// Chart draws the plan in the stages' units. An axis that takes no part is drawn where it stands.
func (p *Plan) Chart(across, up device.Axis) plotting.Chart {
	coordinate := func(number device.Axis) (plotting.Axis, func(vector) float64) {
		axis, column := p.rig.Axes[number], slices.Index(p.Axes, number)
		unit, perUnit := axis.View.Unit()
		return axisOf(number, unit), func(at vector) float64 {
			if column < 0 {
				return float64(axis.Status.Position) / perUnit
			}
			return at[column] / perUnit
		}
	}
	xAxis, x := coordinate(across)
	yAxis, y := coordinate(up)
	course := make([]plotting.Point, len(p.course))
	for i, at := range p.course {
		course[i] = plotting.Point{X: x(at), Y: y(at)}
	}
	return courseChart(xAxis, yAxis, course)
}

// Trail collects the positions of axes that are read one after the other. The zero value is ready.
type Trail struct {
	samples map[device.Axis][]sample
}

type sample struct {
	when     time.Time
	position device.Counts
}

// Add takes a position in. Those of one axis come in the order of their times.
func (t *Trail) Add(when time.Time, axis device.Axis, position device.Counts) {
	if t.samples == nil {
		t.samples = map[device.Axis][]sample{}
	}
	t.samples[axis] = append(t.samples[axis], sample{when, position})
}

// Series pairs each position of one axis with the other's at the same moment, in the rig's units.
// Pairing them as they were read would turn a circle into a slanted ellipse.
func (t *Trail) Series(rig Rig, across, up device.Axis) plotting.Series {
	series := plotting.Series{Label: "Real position", Style: plotting.Dashed, Ink: 1}
	_, perX := rig.Axes[across].View.Unit()
	_, perY := rig.Axes[up].View.Unit()
	xs, ys := t.samples[across], t.samples[up]
	at := func(samples []sample, axis device.Axis, when time.Time) (position float64, known bool) {
		next := sort.Search(len(samples), func(i int) bool { return !samples[i].when.Before(when) })
		switch {
		case len(samples) == 0:
			return float64(rig.Axes[axis].Status.Position), true
		case next == 0 || next == len(samples): // beyond the samples only a standstill is known
			edge := max(0, next-1)
			beside := min(max(0, next-2, 1-next), len(samples)-1)
			return float64(samples[edge].position), samples[edge].when.Equal(when) || samples[edge].position == samples[beside].position
		}
		a, b := samples[next-1], samples[next]
		return float64(a.position) + float64(b.position-a.position)*float64(when.Sub(a.when))/float64(b.when.Sub(a.when)), true
	}
	moments := slices.SortedFunc(slices.Values(slices.Concat(xs, ys)), func(a, b sample) int { return a.when.Compare(b.when) })
	for _, moment := range moments {
		x, hasX := at(xs, across, moment.when)
		y, hasY := at(ys, up, moment.when)
		if hasX && hasY {
			series.Points = append(series.Points, plotting.Point{X: x / perX, Y: y / perY})
		}
	}
	return series
}
