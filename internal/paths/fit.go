package paths

import (
	"cmp"
	"math"

	"stagewright/device"
	"stagewright/internal/fault"
	"stagewright/internal/units"
)

// outlineShare is how much of the tolerance goes to the straight pieces that stand for an arc.
const outlineShare = 1.0 / 16

// Options adjusts a plan. The zero value is ready.
type Options struct {
	// Speed holds until a row gives one, in the first column's unit per second. 0 is as fast as the axes may go.
	Speed float64
	// Tolerance is how far a segment may stray from the path, in the first column's unit. 0 is 1/4000 of the path's size.
	Tolerance float64
	// FromHere shifts the path so that it starts where the axes stand.
	FromHere bool
}

// fitter is a path with the limits of its axes, all in the path's units.
type fitter struct {
	*Path
	rig   Rig
	model device.PathModel
	plan  *Plan

	units               []string
	perUnit             vector // counts
	topSpeed, rampLimit vector
	limitedBy           []string // what sets each top speed, in words
	tolerance           vector
	wanted              []float64 // each row's speed; 0 for the highest
}

// Plan fits the path to a rig. What the rig cannot do is in the plan's findings. An error is bad input.
func (p *Path) Plan(rig Rig, o Options) (*Plan, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	if !(o.Speed >= 0 && o.Tolerance >= 0) {
		return nil, fault.Inputf("the speed and the tolerance must be above 0")
	}
	model, err := rig.pathModel()
	if err != nil {
		return nil, err
	}
	f := &fitter{Path: p, rig: rig, model: model, plan: &Plan{rig: rig, Start: map[device.Axis]device.Counts{}}}
	for i := range p.Columns {
		if err := f.takeColumn(i, o.FromHere); err != nil {
			return nil, err
		}
	}
	speed := o.Speed
	for i, row := range p.Rows {
		if row.Kind == Arc && f.units[0] != f.units[1] {
			return nil, p.rowError(i, "an arc needs one unit on both axes, and they have %s and %s; use lines, or other axes", f.units[0], f.units[1])
		}
		speed = cmp.Or(row.Speed, speed)
		f.wanted = append(f.wanted, speed)
	}
	vertices, err := f.flatten(o.Tolerance)
	if err != nil {
		return nil, err
	}
	f.checkSpeeds(vertices)
	f.fit(vertices)
	low, high := bounds(vertices)
	for i, axis := range f.plan.Axes {
		shift := f.plan.Start[axis] - counts(p.Rows[0].At[i], f.perUnit[i])
		f.plan.checkTravel(axis, counts(low[i], f.perUnit[i])+shift, counts(high[i], f.perUnit[i])+shift)
	}
	for _, v := range vertices {
		for i, axis := range f.plan.Axes {
			v.at[i] = v.at[i]*f.perUnit[i] + float64(f.plan.Start[axis]-counts(p.Rows[0].At[i], f.perUnit[i]))
		}
		f.plan.course = append(f.plan.course, v.at)
	}
	return f.plan, nil
}

// takeColumn looks up the unit and the limits of a column's axis.
func (f *fitter) takeColumn(i int, fromHere bool) error {
	column, rules := f.Columns[i], f.model.PathRules()
	axis, err := f.rig.axis(column.Axis)
	if err != nil {
		return err
	}
	unit, perUnit := axis.View.Unit()
	stageUnit := perUnit
	switch inCounts := string(units.Counts); {
	case column.Unit == inCounts:
		unit, perUnit = inCounts, 1
	case column.Unit == "" && unit == inCounts:
		f.plan.add(device.Warning, "The stage of %v is not known, so its numbers are taken as counts.", column.Axis)
	case unit == inCounts:
		return fault.Inputf("%v: %s needs the axis's stage, which is not known; set it up, or give counts", column.Axis, column.Unit)
	case column.Unit != "" && column.Unit != unit:
		return fault.Inputf("%v moves in %s, and the path gives it %s; choose another axis, or mend the heading", column.Axis, unit, column.Unit)
	}
	f.units, f.perUnit[i] = append(f.units, unit), perUnit
	f.topSpeed[i], f.rampLimit[i] = axis.limit(rules.SpeedLimit)/perUnit, axis.limit(rules.RampLimit)/perUnit
	if !(f.topSpeed[i] > 0 && f.rampLimit[i] > 0) {
		return fault.Inputf("%v cannot follow a path before its motor type, %s and %s are set above 0", column.Axis, rules.SpeedLimit, rules.RampLimit)
	}
	f.limitedBy = append(f.limitedBy, "its path speed limit "+rules.SpeedLimit)
	if stage := axis.View.Stage; stage != nil && stage.TopSpeed > 0 && stage.TopSpeed*stageUnit/perUnit < f.topSpeed[i] {
		f.topSpeed[i], f.limitedBy[i] = stage.TopSpeed*stageUnit/perUnit, "its stage's top speed"
	}
	f.plan.Axes, f.plan.Start[column.Axis] = append(f.plan.Axes, column.Axis), counts(f.Rows[0].At[i], perUnit)
	if fromHere {
		f.plan.Start[column.Axis] = axis.Status.Position
	}
	return nil
}

// flatten chooses each column's tolerance, and returns the outline.
func (f *fitter) flatten(asked float64) ([]vertex, error) {
	const share, leastCounts = 1.0 / 4000, 2
	rough, err := f.outline(math.Inf(1))
	if err != nil {
		return nil, err
	}
	if len(rough) < 2 {
		return nil, fault.Inputf("the path never leaves its start; add a row that goes somewhere")
	}
	low, high := bounds(rough)
	for i, unit := range f.units {
		if max(-low[i], high[i])*f.perUnit[i] > math.MaxInt32 {
			return nil, fault.Inputf("%v: the path goes beyond the 32-bit position counter; check its unit and decimal mark", f.Columns[i].Axis)
		}
		f.tolerance[i] = leastCounts / f.perUnit[i]
		for j := range f.units {
			if f.units[j] == unit {
				f.tolerance[i] = max(f.tolerance[i], (high[j]-low[j])*share)
			}
		}
		if asked > 0 && unit == f.units[0] {
			f.tolerance[i] = max(asked, 1/f.perUnit[i])
		}
		if unit == f.units[0] {
			f.plan.Tolerance = max(f.plan.Tolerance, f.tolerance[i])
		}
	}
	f.plan.Unit = f.units[0]
	return f.outline(min(f.tolerance[0], f.tolerance[1]) * outlineShare)
}

// measured returns how much of a direction a row's speed is about: the part in the first column's unit.
func (f *fitter) measured(direction vector) float64 {
	for i, unit := range f.units {
		if unit != f.units[0] {
			direction[i] = 0
		}
	}
	return direction.length()
}

func (f *fitter) speedText(speed float64, column int) string {
	return units.Join(units.Number(speed), f.units[column]+"/s")
}

// checkSpeeds refuses, once for each axis, the row that asks most of it beyond its top speed.
func (f *fitter) checkSpeeds(vertices []vertex) {
	const slack = 1.001 // 2 mm/s is stored as 1.999998
	for i, column := range f.Columns {
		worst, row := f.topSpeed[i]*slack, -1
		for k, to := range vertices[1:] {
			travel := to.at.minus(vertices[k].at)
			if way := f.measured(travel); way > 0 && f.wanted[to.row]*math.Abs(travel[i])/way > worst*slack {
				worst, row = f.wanted[to.row]*math.Abs(travel[i])/way, to.row
			}
		}
		if row >= 0 {
			f.plan.add(device.Refusal, "In %s, %s takes %v to %s, and %s is %s. Lower the speed, or raise the limit.",
				f.place(row), f.speedText(f.wanted[row], 0), column.Axis, f.speedText(units.Significant(worst, 3), i), f.limitedBy[i], f.speedText(f.topSpeed[i], i))
		}
	}
}

// shortestTicks is long enough that a count of rounding is small beside each axis's limits.
func (f *fitter) shortestTicks() int {
	const rampCounts, speedCounts = 16, 4
	rules := f.model.PathRules()
	seconds := 0.0
	for i := range f.Columns {
		seconds = max(seconds, math.Sqrt(rampCounts/(f.rampLimit[i]*f.perUnit[i])), speedCounts/(f.topSpeed[i]*f.perUnit[i]))
	}
	return max(rules.Shortest, int(min(math.Ceil(seconds/rules.Tick.Seconds()), float64(rules.Longest/2))))
}

// fit cuts the table, with gentler ramps each time that the result passes a limit.
func (f *fitter) fit(vertices []vertex) {
	const firstShare, attempts = 0.3, 8 // of the ramp limit, for speeding up and again for turning
	rules := f.model.PathRules()
	var all []stretch
	for attempt := range attempts {
		all, f.plan.Table = f.cutTable(vertices, firstShare*math.Pow(0.7, float64(attempt)))
		if len(f.plan.Table) > rules.Lines {
			f.plan.Table = nil
			f.plan.add(device.Refusal, "The path needs more than the table's %d segments, each %s s at most. Allow a larger tolerance, go faster, or split the path.",
				rules.Lines, units.Number(float64(rules.Longest)*rules.Tick.Seconds()))
			return
		}
		if f.plan.hasReserve(f.model) {
			break
		}
	}
	f.plan.Findings = append(f.plan.Findings, f.plan.overLimits(f.model)...)
	f.noteSlowing(all)
}

func (f *fitter) cutTable(vertices []vertex, rampShare float64) ([]stretch, []device.Segment) {
	const (
		speedShare = 0.98 // leaves the controller room to catch up
		lastRests  = 2    // more than at other halts: nothing follows that could mend an error
	)
	c := cutter{rules: f.model.PathRules(), axes: f.plan.Axes, perUnit: f.perUnit, rampLimit: f.rampLimit, shortest: f.shortestTicks()}
	c.tolerance = f.tolerance.plus(f.tolerance, -outlineShare)
	d := dynamics{step: float64(c.shortest) * c.rules.Tick.Seconds()}
	var top vector
	even := math.Inf(1) // a speed that holds in every direction
	for i := range f.Columns {
		c.at[i] = counts(vertices[0].at[i], f.perUnit[i])
		// Even the shortest segment has to keep the tolerance, and the longest distance.
		d.ramp[i] = min(f.rampLimit[i]*rampShare, 2*f.tolerance[i]/(d.step*d.step))
		top[i] = min(f.topSpeed[i]*speedShare, f.topSpeed[i]-1.5/f.perUnit[i]/d.step, float64(c.rules.Farthest-1)/f.perUnit[i]/(2*d.step))
		top[i] = max(top[i], min(f.topSpeed[i], float64(c.rules.Farthest)/f.perUnit[i]/d.step)/4)
		if f.units[i] == f.units[0] {
			even = min(even, top[i])
		}
	}
	all := stretches(vertices, d, func(row int, direction vector) float64 {
		return min(cmp.Or(f.wanted[row], even)/f.measured(direction), direction.within(top))
	})
	for _, s := range all {
		if c.cut(s); c.full() {
			return all, c.table
		}
	}
	for range lastRests {
		c.rest(vertices[len(vertices)-1].at)
	}
	return all, c.table
}

// noteSlowing warns where a stretch stays well below the speed that was asked for.
func (f *fitter) noteSlowing(all []stretch) {
	const nearly = 0.9
	reached, fastest := map[int]float64{}, 0.0
	for _, s := range all {
		for _, e := range s.edges {
			if way := f.measured(e.direction); way > 0 {
				reached[e.row], fastest = max(reached[e.row], e.peak*way), max(fastest, e.peak*way)
			}
		}
	}
	if f.plan.Err() != nil {
		return
	}
	for i, row := range f.Rows {
		// Short lines are slow at every ramp, so of those only a speed that is never reached counts.
		speed, moves := reached[i]
		if row.Kind != Arc {
			speed = fastest
		}
		if moves && speed < nearly*f.wanted[i] {
			f.plan.add(device.Warning, "In %s, %s is asked, and %s is reached: the way is too short or too bent for more, at this tolerance and %s.",
				f.place(i), f.speedText(f.wanted[i], 0), f.speedText(units.Significant(speed, 2), 0), f.model.PathRules().RampLimit)
			return
		}
	}
}
