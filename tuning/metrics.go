package tuning

import (
	"math"
	"slices"
)

// metricsOf reads what a curve that rises to size shows. It may begin late.
func metricsOf(c curve, size float64) Metrics {
	m := Metrics{Ringing: ringing(c, size), Settling: settling(c, size), SteadyError: steadyError(c, size)}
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
	if ringing == nil {
		return first < 0.9*size && slices.Min(c.values) > first-Band*size
	}
	return c.start < 0.5 / *ringing && first < peak-0.05*size || first < 0.1*size
}

// settling is unknown if the curve is within the band from its start, or not for long enough at its end.
func settling(c curve, size float64) *float64 {
	outside := func(i int) float64 { return math.Abs(c.values[i]-size) - Band*size }
	if Band*size < 1 { // the encoder doesn't resolve the band
		return nil
	}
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

// ringing times the curve's turning points. It needs two at least.
func ringing(c curve, size float64) *float64 {
	least := max(3, Band*size) // a smaller turn may be noise
	var turns []float64
	direction, extreme := 0.0, 0
	for i, value := range c.values {
		switch change := value - c.values[extreme]; {
		case change*direction > 0:
			extreme = i
		case math.Abs(change) > least:
			if direction != 0 {
				turns = append(turns, c.time(extreme))
			}
			direction, extreme = math.Copysign(1, change), i
		}
	}
	// Once friction takes over, the turns come late.
	count := min(len(turns), 2)
	for count < min(len(turns), 7) && math.Abs((turns[count]-turns[count-1])/(turns[1]-turns[0])-1) < 0.35 {
		count++
	}
	if count < 2 {
		return nil
	}
	return new(float64(count-1) / 2 / (turns[count-1] - turns[0]))
}
