package paths

import (
	"math"
	"sort"
)

// edge is a straight piece with a trapezoid of speed along it, in the path's units and seconds.
type edge struct {
	from, direction   vector
	length            float64
	row               int
	wanted            float64 // the speed that the row asks for
	ramp              float64
	entry, peak, exit float64
	begins, lasts     float64
}

// stretch is the edges between two halts.
type stretch struct {
	edges []edge
	end   vector
	lasts float64
}

// dynamics is what a profile may ask of each column.
type dynamics struct {
	ramp vector
	step float64 // the shortest segment, in seconds
}

// stretches splits the outline at its halts and corners. speed gives what a row wants in a direction.
func stretches(vertices []vertex, d dynamics, speed func(row int, direction vector) float64) (all []stretch) {
	corner := math.Cos(15 * math.Pi / 180) // a sharper bend is met exactly, with a halt
	var edges []edge
	finish := func(end vector) {
		if len(edges) > 0 {
			all, edges = append(all, newStretch(edges, end, d)), nil
		}
	}
	for i, to := range vertices[1:] {
		from := vertices[i]
		e := edge{from: from.at, length: to.at.minus(from.at).length(), row: to.row}
		e.direction = vector{}.plus(to.at.minus(from.at), 1/e.length)
		e.wanted, e.ramp = speed(to.row, e.direction), e.direction.within(d.ramp)
		if from.halt || edges[len(edges)-1].direction.dot(e.direction) < corner {
			finish(from.at)
		}
		edges = append(edges, e)
	}
	finish(vertices[len(vertices)-1].at)
	return all
}

// newStretch gives each edge the highest speeds that let the next bend be taken, and the end be reached at rest.
func newStretch(edges []edge, end vector, d dynamics) stretch {
	for i := len(edges) - 1; i > 0; i-- {
		e, before := &edges[i], &edges[i-1]
		// A bend changes each axis's speed at once. That must fit into half a segment,
		// and into the time until the next bend.
		turning := e.direction.minus(before.direction).within(d.ramp)
		bend := min(turning*d.step/2, math.Sqrt(turning*min(e.length, before.length)))
		e.entry = min(bend, e.wanted, before.wanted, math.Sqrt(e.exit*e.exit+2*e.ramp*e.length))
		before.exit = e.entry
	}
	s := stretch{edges: edges, end: end}
	for i := range edges {
		e := &edges[i]
		if i > 0 {
			e.entry = edges[i-1].exit
		}
		e.exit = min(e.exit, math.Sqrt(e.entry*e.entry+2*e.ramp*e.length))
		e.peak = min(e.wanted, math.Sqrt(e.ramp*e.length+(e.entry*e.entry+e.exit*e.exit)/2))
		ramps := (2*e.peak*e.peak - e.entry*e.entry - e.exit*e.exit) / (2 * e.ramp)
		e.begins, e.lasts = s.lasts, (2*e.peak-e.entry-e.exit)/e.ramp+max(0, e.length-ramps)/e.peak
		s.lasts += e.lasts
	}
	return s
}

// edgeAt returns the index of the edge that is under way at a time.
func (s stretch) edgeAt(t float64) int {
	return max(0, sort.Search(len(s.edges), func(i int) bool { return s.edges[i].begins > t })-1)
}

func (s stretch) at(t float64) vector {
	if t >= s.lasts {
		return s.end
	}
	e := &s.edges[s.edgeAt(t)]
	t -= e.begins
	rising, left := (e.peak-e.entry)/e.ramp, e.lasts-t
	switch {
	case t < rising:
		return e.from.plus(e.direction, (e.entry+e.ramp*t/2)*t)
	case left < (e.peak-e.exit)/e.ramp:
		return e.from.plus(e.direction, e.length-(e.exit+e.ramp*left/2)*left)
	}
	return e.from.plus(e.direction, (e.entry+e.peak)/2*rising+e.peak*(t-rising))
}

// keepsTo reports whether one even motion between two times stays within tolerance of the profile.
func (s stretch) keepsTo(from, to float64, tolerance vector) bool {
	const probes = 8
	start := s.at(from)
	travel := s.at(to).minus(start)
	near := func(t float64) bool {
		off := s.at(t).minus(start.plus(travel, (t-from)/(to-from)))
		sum := 0.0
		for i := range off {
			if off[i] != 0 {
				sum += off[i] * off[i] / (tolerance[i] * tolerance[i])
			}
		}
		return sum <= 1
	}
	for probe := 1.0; probe < probes; probe++ {
		if !near(from + (to-from)*probe/probes) {
			return false
		}
	}
	for _, e := range s.edges[s.edgeAt(from) : s.edgeAt(to)+1] {
		// Its first vertex, and about where each of its ramps meets the even speed.
		for _, t := range []float64{e.begins, e.begins + (e.peak-e.entry)/e.ramp, e.begins + e.lasts - (e.peak-e.exit)/e.ramp} {
			if t > from && t < to && !near(t) {
				return false
			}
		}
	}
	return true
}
