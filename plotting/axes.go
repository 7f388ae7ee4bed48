package plotting

import (
	"image"
	"math"
	"strconv"
)

// Frame tells where a chart's data were drawn.
type Frame struct {
	Area image.Rectangle // in pixels
	X, Y Range           // the values at the area's edges
}

// Pixel returns where a point is drawn.
func (f Frame) Pixel(p Point) Point { return f.projection().apply(p) }

// Value returns the point that is drawn at a pixel.
func (f Frame) Value(pixel Point) Point {
	t := f.projection()
	return Point{t.from.X + (pixel.X-t.to.X)/t.gain.X, t.from.Y + (pixel.Y-t.to.Y)/t.gain.Y}
}

type projection struct{ from, to, gain Point }

func (f Frame) projection() projection {
	return projection{
		from: Point{f.X.Min, f.Y.Min},
		to:   Point{float64(f.Area.Min.X), float64(f.Area.Max.Y)},
		gain: Point{float64(f.Area.Dx()) / f.X.length(), -float64(f.Area.Dy()) / f.Y.length()},
	}
}

func (t projection) apply(p Point) Point {
	return Point{t.to.X + (p.X-t.from.X)*t.gain.X, t.to.Y + (p.Y-t.from.Y)*t.gain.Y}
}

func (r Range) length() float64 { return r.Max - r.Min }

// usable reports whether r is long enough for float64 to tell its ticks apart.
func (r Range) usable() bool {
	return drawable(r.Min) && drawable(r.Max) && r.length() > max(1e-100, 1e-12*math.Abs(r.Min))
}

func (r Range) widenedTo(length float64) Range {
	if lacking := length - r.length(); lacking > 0 {
		return Range{r.Min - lacking/2, r.Max + lacking/2}
	}
	return r
}

// nothing is the range that any value widens.
var nothing = Range{math.Inf(1), math.Inf(-1)}

// take is Including without its care for NaN, which triples the time of a pass over the data.
func (r *Range) take(value float64) {
	if value < r.Min {
		r.Min = value
	}
	if value > r.Max {
		r.Max = value
	}
}

// spans returns what the axes show, before any rounding.
func (c Chart) spans() (x, y Range) {
	if c.X.Span.usable() && c.Y.Span.usable() {
		return c.X.Span, c.Y.Span
	}
	x, y = nothing, nothing
	within := Range{math.Inf(-1), math.Inf(1)}
	if c.X.Span.usable() {
		within = c.X.Span
	}
	for _, s := range c.Series {
		for i, p := range s.Points {
			if !p.drawable() || p.X < within.Min || p.X > within.Max {
				continue
			}
			x.take(p.X)
			y.take(p.Y)
			if s.Style == Band && drawable(s.upper(i)) {
				y.take(s.Upper[i])
			}
		}
		if c.X.Span.usable() && s.Style != Dots {
			s.takeCrossings(within, &y)
		}
	}
	if t := c.Target; t != nil && drawable(t.Value+t.Tolerance) {
		y.take(t.Value - t.Tolerance)
		y.take(t.Value + t.Tolerance)
	}
	return c.X.showing(x), c.Y.showing(y)
}

// takeCrossings widens y by the heights at which a line passes the edges of x.
func (s Series) takeCrossings(x Range, y *Range) {
	for i := 1; i < len(s.Points); i++ {
		a, b := s.Points[i-1], s.Points[i]
		if (a.X < x.Min) != (b.X < x.Min) && a.drawable() && b.drawable() {
			y.take(between(a, b, (x.Min-a.X)/(b.X-a.X)).Y)
		}
		if (a.X > x.Max) != (b.X > x.Max) && a.drawable() && b.drawable() {
			y.take(between(a, b, (x.Max-a.X)/(b.X-a.X)).Y)
		}
	}
}

func (a Axis) showing(data Range) Range {
	if a.Span.usable() {
		return a.Span
	}
	if data == nothing {
		return Range{Max: 1}
	}
	if drawable(a.LeastSpan) {
		data = data.widenedTo(a.LeastSpan)
	}
	if !data.usable() {
		data = data.widenedTo(math.Abs(data.Min) / 5)
	}
	if !data.usable() {
		return Range{-1, 1}
	}
	return data
}

// roundStep is the smallest of 1, 2 or 5 times a power of ten that cuts r into at most so many steps.
func roundStep(r Range, mostSteps float64) float64 {
	rough := r.length() / mostSteps
	decade := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*decade >= rough*(1-slack) {
			return factor * decade
		}
	}
	return 10 * decade
}

// slack keeps a rounding error from counting as a further step.
const slack = 1e-9

func (r Range) roundedTo(step float64) Range {
	return Range{math.Floor(r.Min/step+slack) * step, math.Ceil(r.Max/step-slack) * step}
}

type tick struct {
	value float64
	label string
}

// ticks returns the multiples of a round step within r, all with the same number of decimals.
func ticks(r Range, step float64) (all []tick) {
	decade := int(math.Floor(math.Log10(step) + slack))
	largest := max(math.Abs(r.Min), math.Abs(r.Max))
	format, digits := byte('f'), max(0, -decade)
	if largest >= 1e10 || largest < 1e-6 {
		format, digits = 'e', max(0, int(math.Floor(math.Log10(largest)))-decade)
	}
	first := math.Ceil(r.Min/step - slack)
	for i := range int(math.Floor(r.Max/step+slack)-first) + 1 {
		value := (first + float64(i)) * step
		all = append(all, tick{value, strconv.FormatFloat(value, format, digits, 64)})
	}
	return all
}

// equalized widens one range about its middle until a pixel is worth the same on both axes.
func (f Frame) equalized() Frame {
	width, height := float64(f.Area.Dx()), float64(f.Area.Dy())
	perPixel := max(f.X.length()/width, f.Y.length()/height)
	return Frame{f.Area, f.X.widenedTo(perPixel * width), f.Y.widenedTo(perPixel * height)}
}
