package tuning

import (
	"math"
	"slices"
)

// metricsOf reads what a curve that rises to size shows. It may begin late. Its noise is in counts.
func metricsOf(c curve, size, noise float64) Metrics {
	m := Metrics{Ringing: ringing(c, max(3, Band*size, noise)), Settling: settling(c, size), SteadyError: steadyError(c, size)}
	if c.values[0] <= 0.1*size {
		if from, to := crossing(c, 0.1*size), crossing(c, 0.9*size); to != nil {
			m.Rise = new(*to - *from)
		}
	}
	// A curve that still climbs at its end may overshoot later.
	if peak := slices.Max(c.values); showsFirstPeak(c, size, m.Ringing) && (peak > size || m.Settling != nil || m.SteadyError != nil) {
		m.Overshoot = new(100 * max(0, peak/size-1))
	}
	return m
}

// crossing returns when the curve first reaches a level.
func crossing(c curve, level float64) *float64 {
	switch i := slices.IndexFunc(c.values, func(v float64) bool { return v >= level }); i {
	case -1:
		return nil
	case 0:
		return new(c.start)
	default:
		return new(c.time(i) - c.step*(c.values[i]-level)/(c.values[i]-c.values[i-1]))
	}
}

// showsFirstPeak reports whether the curve begins on the first rise, and not after a peak that nobody saw.
func showsFirstPeak(c curve, size float64, ringing *float64) bool {
	first, peak := c.values[0], slices.Max(c.values)
	switch {
	case first < 0.1*size:
		return true
	case ringing != nil:
		return c.start < 0.5 / *ringing && first < peak-0.05*size
	case first > 0.85*size || slices.Min(c.values) < first-Band*size:
		return false
	case peak < (1+Band)*size || first < size/2: // a swing back from that low would have gone further, or rung on
		return true
	}
	// A first peak comes after two to five times the time from the target to the peak, a second one after eight or more.
	top := *crossing(c, peak-0.5)
	return top < 5.5*(top-*crossing(c, size))
}

// settling is unknown if the curve is within the band from its start, or not for long enough at its end.
func settling(c curve, size float64) *float64 {
	if Band*size < 1 { // the encoder doesn't resolve the band
		return nil
	}
	return settlingWithin(c, size, Band*size)
}

func settlingWithin(c curve, size, band float64) *float64 {
	outside := func(i int) float64 { return math.Abs(c.values[i]-size) - band }
	for i := range slices.Backward(c.values) {
		if outside(i) <= 0 {
			continue
		}
		if c.time(i) >= c.end()-max(0.1, 0.08*c.end()) {
			return nil
		}
		return new(c.time(i) + c.step*outside(i)/(outside(i)-outside(i+1)))
	}
	return nil
}

// steadyError is unknown while the curve still moves at its end.
func steadyError(c curve, size float64) *float64 {
	tail := c.values[len(c.values)*5/6:]
	if slices.Max(tail)-slices.Min(tail) > max(2, Band*size/2) {
		return nil
	}
	return new(mean(tail) - size)
}

// ringing times the curve's crossings of its final value. It needs a swing of least, and one back of a third as much.
func ringing(c curve, least float64) *float64 {
	final := mean(c.values[len(c.values)*5/6:])
	var crossings []float64
	side, passed, swing := math.Copysign(1, c.values[0]-final), c.start, 0.0
	for i := 1; i < len(c.values); i++ {
		before, now := (c.values[i-1]-final)*side, (c.values[i]-final)*side
		if swing = max(swing, now); before >= 0 && now < 0 {
			passed = c.time(i) - c.step*now/(now-before)
		}
		if now < -max(1.5, least/3) {
			if len(crossings) > 0 && swing < least {
				break
			}
			crossings, side, swing = append(crossings, passed), -side, -now
		}
	}
	// Once friction takes over, the crossings come late.
	count := min(len(crossings), 2)
	for count < min(len(crossings), 7) && crossings[count]-crossings[count-1] < 1.5*(crossings[1]-crossings[0]) {
		count++
	}
	if count < 2 {
		return nil
	}
	return new(float64(count-1) / 2 / (crossings[count-1] - crossings[0]))
}
