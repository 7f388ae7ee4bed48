package paths

import (
	"math"
	"sort"

	"stagewright/device"
)

// cutter turns stretches into segments of constant speed.
//
// The table's other mode, constant acceleration, derives each speed from the one before. An
// error then changes its sign with every segment and never dies, so where the axes stop would
// depend on how the firmware rounds. At constant speed each segment makes up for the one before.
type cutter struct {
	rules     device.PathRules
	axes      []device.Axis
	perUnit   vector // counts
	tolerance vector
	rampLimit vector
	shortest  int // ticks

	at    [mostColumns]device.Counts
	table []device.Segment
}

// counts rounds twice, so that a last bit doesn't decide which way half a count goes.
func counts(position, perUnit float64) device.Counts {
	return device.Counts(math.Round(math.Round(position*perUnit*1e4) / 1e4))
}

func (c *cutter) full() bool { return len(c.table) > c.rules.Lines }

// add appends a segment to a position.
func (c *cutter) add(to vector, ticks int) {
	s := device.Segment{Travel: map[device.Axis]device.Counts{}, Ticks: ticks}
	for i, axis := range c.axes {
		next := counts(to[i], c.perUnit[i])
		s.Travel[axis], c.at[i] = next-c.at[i], next
	}
	c.table = append(c.table, s)
}

// cut makes each segment as long as the tolerance lets it be.
func (c *cutter) cut(s stretch) {
	ticks := math.Ceil(s.lasts / c.rules.Tick.Seconds())
	if !(ticks <= float64(c.rules.Lines*c.rules.Longest)) {
		c.table = append(c.table, make([]device.Segment, c.rules.Lines+1)...)
		return
	}
	total := max(c.shortest, int(ticks))
	timeAt := func(tick int) float64 { return s.lasts * (float64(tick) / float64(total)) }
	for done := 0; done < total && !c.full(); {
		left := total - done
		fits := func(ticks int) bool {
			from, to := timeAt(done), timeAt(done+ticks)
			travel := s.at(to).minus(s.at(from))
			for i := range c.axes {
				if math.Abs(travel[i])*c.perUnit[i] > float64(c.rules.Farthest-1) {
					return false
				}
			}
			return s.keepsTo(from, to, c.tolerance)
		}
		ticks := c.shortest + sort.Search(min(left, c.rules.Longest)-c.shortest, func(more int) bool { return !fits(c.shortest + more + 1) })
		switch {
		case left < 2*c.shortest:
			ticks = left
		case ticks < left && left-ticks < c.shortest: // leave enough for the last one
			ticks = left - c.shortest
		}
		done += ticks
		c.add(s.at(timeAt(done)), ticks)
	}
	c.rest(s.end)
}

// rest appends a segment without distance, in which the axes brake and make up what they lack.
// What they lack can stem from any of the last few segments.
func (c *cutter) rest(at vector) {
	const margin, recent = 4, 3 // times the braking time; segments
	tick, ticks := c.rules.Tick.Seconds(), float64(c.shortest)
	for _, s := range c.table[max(0, len(c.table)-recent):] {
		for i, axis := range c.axes {
			speed := math.Abs(float64(s.Travel[axis])) / c.perUnit[i] / (float64(s.Ticks) * tick)
			ticks = max(ticks, margin*speed/c.rampLimit[i]/tick)
		}
	}
	c.add(at, int(min(math.Ceil(ticks), float64(c.rules.Longest))))
}
