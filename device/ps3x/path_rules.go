package ps3x

import (
	"math"
	"time"

	"stagewright/device"
	"stagewright/internal/fault"
)

var _ device.PathModel = (*model)(nil)

// pathRules is from section 8.6. The command table's "ms" for the segment time is its 1.024 ms.
var pathRules = device.PathRules{
	Tick: 1024 * time.Microsecond, Shortest: 20, Longest: 1638, Farthest: 32760, Lines: 2000,
	SpeedLimit: "IVEL", RampLimit: "IACC", Bounds: []string{"LMK", "SLMIN", "SLMAX", "RMK"},
}

func (m *model) PathRules() device.PathRules { return pathRules }

// segmentCycles returns a segment's duration in cycles of the profile generator.
func (m *model) segmentCycles(s device.Segment, v device.Values) float64 {
	const stepsPerTick = 20 // of 51.2 µs; counting in these keeps the quotient exact
	return float64(s.Ticks*stepsPerTick) / math.Round(m.cycle(v)/cycleStep)
}

// PathDemands truncates as the controller does in the example of section 8.6.
func (m *model) PathDemands(table []device.Segment, axis device.Axis, v device.Values) []device.PathDemand {
	if m.cycle(v) == 0 {
		return nil
	}
	demands := make([]device.PathDemand, len(table))
	var before device.Raw
	for i, s := range table {
		if travel, takesPart := s.Travel[axis]; takesPart && s.Ticks > 0 {
			cycles := m.segmentCycles(s, v)
			speed := device.Raw(float64(travel) * fixedPoint / cycles)
			if s.Ramped { // the mean of the speeds at both ends covers the distance
				speed = device.Raw(2*float64(travel)*fixedPoint/cycles) - before
			}
			demands[i] = device.PathDemand{Speed: speed, Ramp: device.Raw(float64(speed-before) / cycles)}
		}
		before = demands[i].Speed
	}
	return demands
}

// checkTable refuses what a path table cannot hold.
func (d *driver) checkTable(table []device.Segment) error {
	if len(table) > pathRules.Lines {
		return fault.Inputf("the path has %d segments, and the table holds %d; shorten it", len(table), pathRules.Lines)
	}
	for i, s := range table {
		for axis, travel := range s.Travel {
			if err := d.checkAxis(axis); err != nil {
				return err
			}
			if apart(travel, 0) > pathRules.Farthest {
				return fault.Inputf("segment %d: %v travels %d counts, and a segment takes %d at most; split it", i, axis, travel, pathRules.Farthest)
			}
			if s.Ticks < pathRules.Shortest || s.Ticks > pathRules.Longest {
				return fault.Inputf("segment %d lasts %d ticks of 1.024 ms; give %d to %d", i, s.Ticks, pathRules.Shortest, pathRules.Longest)
			}
		}
	}
	return nil
}

// sweep is where a table takes one axis, in counts from its start.
type sweep struct {
	low, high, end device.Counts
	// runOut is how far the axis may brake beyond what the table says, where it is let go at speed.
	runOut device.Counts
}

// sweepOf refuses a table that asks more of an axis than IVEL and IACC allow. The
// controller would run it all the same, far off its course.
func (m *model) sweepOf(table []device.Segment, axis device.Axis, v device.Values) (sweep, error) {
	demands := m.PathDemands(table, axis, v)
	if demands == nil {
		return sweep{}, fault.Inputf("%v cannot follow a path before its motor type is set", axis)
	}
	var w sweep
	reach := func(beyond float64) {
		w.low, w.high = min(w.low, w.end+device.Counts(beyond)), max(w.high, w.end+device.Counts(beyond))
	}
	before := 0.0
	for i, s := range table {
		demand := demands[i]
		for name, asked := range map[string]device.Raw{"IVEL": demand.Speed, "IACC": demand.Ramp} {
			if asked = max(asked, -asked); asked > v[name] {
				return w, fault.Inputf("%v: segment %d needs %s=%d, and it is %d; slow the path down, or raise the limit", axis, i, name, asked, v[name])
			}
		}
		speed := float64(demand.Speed)
		if s.Ramped && before*speed < 0 { // it turns back within the segment
			reach(before * before / (before - speed) * m.segmentCycles(s, v) / 2 / fixedPoint)
		}
		w.end += s.Travel[axis]
		reach(0)
		goesOn := false
		if i+1 < len(table) {
			_, goesOn = table[i+1].Travel[axis]
		}
		if !goesOn {
			braking := speed * math.Abs(speed) / (2 * float64(v["IACC"])) / fixedPoint
			reach(braking)
			w.runOut += device.Counts(math.Ceil(math.Abs(braking) * 2)) // twice, since the manual leaves the ramp's details open
		}
		before = speed
	}
	return w, nil
}
