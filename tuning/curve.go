package tuning

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/stat"
)

// curve is values at even steps of time.
type curve struct {
	start, step float64
	values      []float64
}

func (c curve) time(i int) float64 { return c.start + float64(i)*c.step }
func (c curve) end() float64       { return c.time(len(c.values) - 1) }

// at interpolates. It goes on in a straight line before the start, and level after the end.
func (c curve) at(t float64) float64 {
	x := min((t-c.start)/c.step, float64(len(c.values)-1))
	i := min(max(int(x), 0), len(c.values)-2)
	return c.values[i] + (x-float64(i))*(c.values[i+1]-c.values[i])
}

// slope is taken over some milliseconds, which keeps the curve's own noise out of it.
func (c curve) slope(t float64) float64 {
	const reach = 0.006 // s
	from := max(c.start, t-reach)
	return (c.at(from+2*reach) - c.at(from)) / (2 * reach)
}

func (c curve) points() []Point {
	all := make([]Point, len(c.values))
	for i, value := range c.values {
		all[i] = Point{c.time(i), value}
	}
	return all
}

// scaled multiplies the values in place.
func scaled(points []Point, factor float64) []Point {
	for i := range points {
		points[i].Value = points[i].Value*factor + 0 // which turns -0 into 0
	}
	return points
}

func mean(values []float64) float64 { return stat.Mean(values, nil) }

// unsupported is how many of the first samples stand too alone for a curve to begin at them.
const unsupported = 2

// smooth lays a curve through samples, which are in the order of time.
func smooth(samples []sample, width float64) curve {
	const mostSteps = 800
	first, last := samples[unsupported].Time, samples[len(samples)-1].Time
	c := curve{start: first, step: max(min(width/3, 0.002), (last-first)/mostSteps)}
	c.values = make([]float64, max(2, int((last-first)/c.step)+1))
	for i := range c.values {
		c.values[i] = parabolaAt(samples, c.time(i), width, -1)
	}
	return c
}

// parabolaAt fits a parabola to the samples within width of t, or to the nearest few,
// and returns its value at t. Unlike an average it keeps the height of a peak.
func parabolaAt(samples []sample, t, width float64, skippedRun int) float64 {
	const fewest = 9
	low := sort.Search(len(samples), func(i int) bool { return samples[i].Time >= t })
	high, reach := low, 0.0
	for low > 0 || high < len(samples) {
		before, after := math.Inf(1), math.Inf(1)
		if low > 0 {
			before = t - samples[low-1].Time
		}
		if high < len(samples) {
			after = samples[high].Time - t
		}
		if reach = min(before, after); reach > width && high-low >= fewest {
			break
		}
		if before < after {
			low--
		} else {
			high++
		}
	}
	reach = max(reach, width) * 1.01
	var s0, s1, s2, s3, s4, y0, y1, y2 float64
	least, most := math.Inf(1), math.Inf(-1)
	for _, p := range samples[low:high] {
		if p.run == skippedRun {
			continue
		}
		x := (p.Time - t) / reach
		w := (1 - x*x) * (1 - x*x)
		s0, s1, s2, s3, s4 = s0+w, s1+w*x, s2+w*x*x, s3+w*x*x*x, s4+w*x*x*x*x
		y0, y1, y2 = y0+w*p.Value, y1+w*x*p.Value, y2+w*x*x*p.Value
		least, most = min(least, p.Value), max(most, p.Value)
	}
	if s0 == 0 {
		return samples[low].Value
	}
	// A trace of ridge keeps samples that are bunched in time from making it singular.
	s2, s4 = s2+1e-6*s0, s4+1e-4*s0
	a, b, c := s2*s4-s3*s3, s2*s3-s1*s4, s1*s3-s2*s2
	value := (a*y0 + b*y1 + c*y2) / (a*s0 + b*s1 + c*s2)
	slack := (most - least) / 10
	return min(max(value, least-slack), most+slack)
}

// bestWidth returns the width of smoothing with which the other runs predict each run best.
func bestWidth(samples []sample) float64 {
	const mostChecked = 150 // the earliest samples in full, since the motion is there
	best, least := 0.0, math.Inf(1)
	for width := 0.003; width < 0.06; width *= 1.6 {
		sum := 0.0
		for i := 0; i < len(samples); {
			p, stride := samples[i], 1+3*(i/mostChecked)
			sum += float64(stride) * math.Abs(p.Value-parabolaAt(samples, p.Time, width, p.run))
			i += stride
		}
		if sum < least {
			best, least = width, sum
		}
	}
	return best
}
