package plotting

import (
	"image"
	"image/color"
	"math"
	"slices"
	"strings"
	"unicode"
)

// surface is what charts are drawn on: pixels or an SVG file. All measures are in pixels.
type surface interface {
	box(area image.Rectangle, ink color.RGBA, opacity float64)
	stroke(path []Point, width float64, ink color.RGBA)
	marks(at []Point, shape marker, ink color.RGBA, opacity float64)
	columns(left int, rows []Range, ink color.RGBA, opacity float64)
	// text has its middle at at.Y. anchor is the share of it that lies left of at.X: 0, 0.5 or 1.
	text(words string, at Point, anchor float64, ink color.RGBA)
}

// Measures in units.
const (
	textSize     = 12
	rowHeight    = 20
	lineWidth    = 1.75
	markerRadius = 3.5
	dotRadius    = 1.9
	swatchWidth  = 24
	margin       = 6

	bandOpacity   = 0.2
	targetOpacity = 0.14
	dotOpacity    = 0.7
)

// drawing lays charts out, and is the same for every surface.
type drawing struct {
	surface
	palette
	*geometry
	scale float64
	comma bool
	width func(text string) float64
}

func (d drawing) pixels(units float64) int { return int(math.Round(units * d.scale)) }

// stack draws charts one above the other, with their areas flush. One that finds no room has an empty frame.
func (d drawing) stack(bounds image.Rectangle, charts []Chart) []Frame {
	d.box(bounds, d.paper, 1)
	frames, legends, steps := make([]Frame, len(charts)), make([][]entry, len(charts)), make([]float64, len(charts))
	inner := bounds.Inset(d.pixels(margin))
	above, below, free := make([]int, len(charts)), make([]int, len(charts)), inner.Dy()
	for i, c := range charts {
		var rows int
		legends[i], rows = d.legend(c, float64(inner.Dx()), max(1, inner.Dy()/len(charts)/d.pixels(3*rowHeight)))
		above[i], below[i] = d.pixels(float64(rows)*rowHeight+margin), d.pixels(rowHeight+margin/2)
		if c.Title != "" {
			above[i] += d.pixels(rowHeight)
		}
		if sharesX(charts, i) {
			below[i] = d.pixels(2 * margin)
		} else if c.X.caption() != "" {
			below[i] += d.pixels(rowHeight - margin)
		}
		free -= above[i] + below[i]
	}
	if len(charts) == 0 || free/len(charts) < d.pixels(margin) {
		return frames
	}
	height, labels := free/len(charts), 36*d.scale // a least width keeps a live chart from twitching
	lines := float64(height) / (1.3 * textSize * d.scale)
	mostSteps := max(2, min(4, lines), lines/2) // a low chart has its ticks closer
	for i, c := range charts {
		f := &frames[i]
		f.X, f.Y = c.spans()
		if steps[i] = roundStep(f.Y, mostSteps); !c.Y.Span.usable() {
			f.Y = f.Y.roundedTo(steps[i] / 2)
		}
		if c.EqualScales {
			if !c.X.Span.usable() && !c.Y.Span.usable() { // a path stays clear of the edges
				f.X, f.Y = f.X.widenedTo(1.06*f.X.length()), f.Y.widenedTo(1.06*f.Y.length())
			}
			f.Area = image.Rect(0, 0, max(1, inner.Dx()-d.pixels(60)), height) // near enough to choose the ticks
			steps[i] = roundStep(f.equalized().Y, mostSteps+2)
			labels = max(labels, d.widest(ticks(f.equalized().Y, steps[i])))
		}
		labels = max(labels, d.widest(ticks(f.Y, steps[i])))
	}
	left, right, top := inner.Min.X+int(labels)+d.pixels(8), inner.Max.X-d.pixels(margin), inner.Min.Y
	if right-left < d.pixels(rowHeight) {
		return make([]Frame, len(charts))
	}
	for i, c := range charts {
		f := &frames[i]
		if f.Area = image.Rect(left, top+above[i], right, top+above[i]+height); c.EqualScales {
			*f = f.equalized()
		}
		d.heading(c, legends[i], Point{float64(inner.Min.X), float64(top)}, float64(inner.Dx()))
		if xTicks := d.grid(*f, steps[i], c.EqualScales); !sharesX(charts, i) {
			d.labelX(c.X, *f, xTicks, float64(bounds.Max.X))
		}
		d.data(c, *f)
		top = f.Area.Max.Y + below[i]
	}
	return frames
}

// sharesX reports whether the chart below chart i has the same X axis, and so labels it for both.
func sharesX(charts []Chart, i int) bool {
	return i+1 < len(charts) && charts[i].X == charts[i+1].X && charts[i].X.Span.usable() && !charts[i].EqualScales && !charts[i+1].EqualScales
}

func (d drawing) widest(all []tick) (width float64) {
	for _, t := range all {
		width = max(width, d.width(t.label))
	}
	return width
}

func (d drawing) number(t tick) string {
	if d.comma {
		return strings.Replace(t.label, ".", ",", 1)
	}
	return t.label
}

// grid also labels Y, and returns the ticks of X.
func (d drawing) grid(f Frame, yStep float64, square bool) []tick {
	hair, area := max(1, int(d.scale)), f.Area
	for _, t := range ticks(f.Y, yStep) {
		y := math.Round(f.Pixel(Point{f.X.Min, t.value}).Y)
		d.box(image.Rect(area.Min.X, int(y), area.Max.X, int(y)+hair), d.palette.grid, 1)
		d.surface.text(d.number(t), Point{float64(area.Min.X) - 8*d.scale, y}, 1, d.muted)
	}
	width := float64(area.Dx())
	xStep := roundStep(f.X, max(2, width/(70*d.scale)))
	if square {
		xStep = yStep
	}
	for xStep < f.X.length() && (xStep/f.X.length()*width < d.scale || xStep/f.X.length()*width < d.widest(ticks(f.X, xStep))+12*d.scale) {
		xStep = roundStep(Range{Max: 1.5 * xStep}, 1)
	}
	xTicks := ticks(f.X, xStep)
	for _, t := range xTicks {
		x := math.Round(f.Pixel(Point{t.value, f.Y.Min}).X)
		d.box(image.Rect(int(x), area.Min.Y, int(x)+hair, area.Max.Y), d.palette.grid, 1)
	}
	d.box(image.Rect(area.Min.X, area.Max.Y, area.Max.X+hair, area.Max.Y+hair), d.muted, 0.5)
	return xTicks
}

func (d drawing) labelX(axis Axis, f Frame, xTicks []tick, rightEdge float64) {
	bottom := float64(f.Area.Max.Y)
	for _, t := range xTicks {
		x := min(f.Pixel(Point{t.value, f.Y.Min}).X, rightEdge-d.width(t.label)/2-d.scale)
		d.surface.text(d.number(t), Point{x, bottom + 13*d.scale}, 0.5, d.muted)
	}
	middle := Point{float64(f.Area.Min.X+f.Area.Max.X) / 2, bottom + 1.5*rowHeight*d.scale}
	d.surface.text(d.fitted(axis.caption(), float64(f.Area.Dx())), middle, 0.5, d.palette.text)
}

func (d drawing) data(c Chart, f Frame) {
	clip := f.Area.Inset(-1)
	if t := c.Target; t != nil && drawable(t.Value+t.Tolerance) {
		if t.Tolerance != 0 {
			low, high := t.Value-t.Tolerance, t.Value+t.Tolerance
			band := Series{Points: []Point{{f.X.Min, low}, {f.X.Max, low}}, Upper: []float64{high, high}}
			d.columns(f.Area.Min.X, d.band(band, f), d.muted, targetOpacity)
		}
		d.targetLine(d.line([]Point{{f.X.Min, t.Value}, {f.X.Max, t.Value}}, f, clip))
	}
	for _, s := range c.Series {
		if s.Style == Band {
			d.columns(f.Area.Min.X, d.band(s, f), d.inks[slot(s.Ink)], bandOpacity)
		}
	}
	marked := c.hasSeveralInks()
	for _, s := range c.Series {
		switch s.Style {
		case Band:
		case Dots:
			d.marks(d.dots(s.Points, f), marker{slot(s.Ink), dotRadius * d.scale}, d.inks[slot(s.Ink)], dotOpacity)
		default:
			path := d.line(s.Points, f, clip)
			d.trace(path, s)
			if marked {
				d.marks(d.milestones(path, slot(s.Ink)), marker{slot(s.Ink), markerRadius * d.scale}, d.inks[slot(s.Ink)], 1)
			}
		}
	}
}

func (c Chart) hasSeveralInks() bool {
	return slices.ContainsFunc(c.Series, func(s Series) bool { return slot(s.Ink) != slot(c.Series[0].Ink) })
}

func (d drawing) targetLine(path []Point) {
	d.stroke(dashes(path, 2*d.scale, 4*d.scale), d.scale, d.palette.text)
}

func (d drawing) trace(path []Point, s Series) {
	if s.Style == Dashed {
		path = dashes(path, 6*d.scale, 6*d.scale)
	}
	d.stroke(path, lineWidth*d.scale, d.inks[slot(s.Ink)])
}

// milestones returns the places for a line's markers. Each ink starts elsewhere, so that lines that coincide show all theirs.
func (d drawing) milestones(path []Point, slot int) (at []Point) {
	const apart = 132
	left := apart * d.scale * float64(slot+1) / float64(len(d.inks))
	for i := 1; i < len(path); i++ {
		a, b := path[i-1], path[i]
		if a.isPenUp() || b.isPenUp() || a.X == b.X { // an upright stroke may stand for noise
			continue
		}
		length := math.Hypot(b.X-a.X, b.Y-a.Y)
		for ; left < length; left += apart * d.scale {
			at = append(at, between(a, b, left/length))
		}
		left -= length
	}
	return at
}

// fitted shortens a text to one line of at most the given width.
func (d drawing) fitted(text string, width float64) string {
	const longest = 400 // more letters than any chart has room for
	letters := []rune(printable(text))
	if len(letters) <= longest && d.width(string(letters)) <= width {
		return string(letters)
	}
	letters = letters[:min(len(letters), longest)]
	for len(letters) > 0 && d.width(string(letters)+"…") > width {
		letters = letters[:len(letters)*9/10]
	}
	return string(letters) + "…"
}

// printable replaces line breaks, and what XML forbids, with spaces.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xFFFE || r == 0xFFFF {
			return ' '
		}
		return r
	}, text)
}
