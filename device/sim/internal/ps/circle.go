package ps

import (
	"math"
	"strings"
)

// arc holds the shape that PTABCIRCLE describes. Angles are in radians.
type arc struct {
	secants              int
	radius, start, sweep float64
	scale                [2]float64 // of x and y
}

// secant returns the vector with that index, each rounded on its own.
func (c arc) secant(index int) [2]float64 {
	half := c.sweep / float64(2*c.secants)
	length := 2 * c.radius * math.Sin(half)
	sin, cos := math.Sincos(c.start + c.sweep*float64(index)/float64(c.secants) + half)
	return [2]float64{math.Round(-length * sin * c.scale[0]), math.Round(length * cos * c.scale[1])}
}

// ellipse returns the scale of x and y. The leading axis keeps the radius.
func ellipse(numerator, denominator float64) [2]float64 {
	if math.Abs(denominator) > math.Abs(numerator) {
		return [2]float64{numerator / denominator, 1}
	}
	return [2]float64{1, denominator / numerator}
}

// writeCircle carries out PTABCIRCLE. The other axes' columns stay, so that a helix can be built.
func writeCircle(c *Controller, first int, r request) (string, error) {
	const columns, optional = 10, 2
	if missing := columns - 1 - strings.Count(r.value, ","); missing > 0 && missing <= optional {
		r.value += strings.Repeat(",1", missing)
	}
	axisForm := between(0, axisCount, 0)
	v, err := r.list(axisForm, axisForm, ticksForm, wordForm, between(1, int64(pathLines-first), 0),
		signed(), shortForm, shortForm, shortForm, shortForm)
	if err != nil {
		return "", err
	}
	axes, ticks, function, numerator, denominator := v[:2], v[2], v[3], v[8], v[9]
	if (axes[0] == axes[1] && axes[0] != 0) || numerator == 0 || denominator == 0 {
		return "", errRange
	}
	const degree = math.Pi / 180
	shape := arc{
		secants: int(v[4]), radius: float64(v[5]), start: float64(v[6]) * degree, sweep: float64(v[7]) * degree,
		scale: ellipse(float64(numerator), float64(denominator)),
	}
	lines := make([]pathLine, shape.secants)
	for k := range lines {
		old := c.Path[first+k]
		line := pathLine{Travel: old.Travel, Ticks: ticks, Function: old.Function | function, Enabled: old.Enabled}
		for i, travel := range shape.secant(k) {
			if axes[i] == 0 {
				continue
			}
			if math.Abs(travel) > longestVector {
				return "", errRange
			}
			line.Travel[axes[i]-1] = int64(travel)
			line.Enabled |= 1 << (axes[i] - 1)
		}
		lines[k] = line
	}
	c.put(first, lines...)
	return "", nil
}
