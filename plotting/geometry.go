package plotting

import (
	"image"
	"math"
	"slices"
)

// penUp parts the strokes of a path.
var penUp = Point{X: math.NaN()}

func (p Point) isPenUp() bool { return math.IsNaN(p.X) }

func between(a, b Point, share float64) Point {
	return Point{a.X + (b.X-a.X)*share, a.Y + (b.Y-a.Y)*share}
}

// geometry reduces series to what the pixels can show. Each result lasts until the next call.
type geometry struct {
	thin, cut []Point
	rows      []Range
	taken     []bool
}

// column gathers consecutive points that fall into one column of pixels.
type column struct {
	x           float64
	first, last Point
	height      Range
	count       int
}

// line returns a path in pixels. Where points crowd, one upright stroke from the lowest to the
// highest stands for a column of them, so that no spike is lost.
func (g *geometry) line(points []Point, f Frame, clip image.Rectangle) []Point {
	g.thin = g.thin[:0]
	project, left, right := f.projection(), float64(clip.Min.X-1), float64(clip.Max.X)
	var open column
	for _, p := range points {
		if !p.drawable() {
			g.close(open)
			if open.count > 0 {
				g.thin = append(g.thin, penUp)
			}
			open.count = 0
			continue
		}
		p = project.apply(p)
		x := math.Floor(p.X)
		if x < left { // all that lies beyond one side counts as one column
			x = left
		} else if x > right {
			x = right
		}
		if open.count == 0 || x != open.x {
			g.close(open)
			open = column{x: x, first: p, height: nothing}
		}
		open.last = p
		open.height.take(p.Y)
		open.count++
	}
	g.close(open)
	return g.clipped(clip)
}

func (g *geometry) close(c column) {
	switch {
	case c.count == 0:
	case c.count == 1:
		g.thin = append(g.thin, c.first)
	case c.height.length() <= math.Abs(c.last.Y-c.first.Y)+0.5: // it runs straight through
		g.thin = append(g.thin, c.first, c.last)
	default:
		if n := len(g.thin); n > 0 && math.Abs(g.thin[n-1].X-c.first.X) < 1 {
			c.height.take(g.thin[n-1].Y) // the stroke stands for the way here, too
		} else {
			g.thin = append(g.thin, c.first)
		}
		g.thin = append(g.thin, penUp, Point{c.x + 0.5, c.height.Min}, Point{c.x + 0.5, c.height.Max}, penUp, c.last)
	}
}

// clipped cuts away what lies outside. A point with no neighbour becomes a stroke of no length.
func (g *geometry) clipped(clip image.Rectangle) []Point {
	g.cut = g.cut[:0]
	for i, b := range g.thin {
		if b.isPenUp() {
			continue
		}
		a := b
		if i > 0 && !g.thin[i-1].isPenUp() {
			a = g.thin[i-1]
		} else if i+1 < len(g.thin) && !g.thin[i+1].isPenUp() {
			continue
		}
		if a, b, visible := clipSegment(a, b, clip); visible {
			if n := len(g.cut); n == 0 || g.cut[n-1] != a {
				g.cut = append(g.cut, penUp, a)
			}
			g.cut = append(g.cut, b)
		}
	}
	return g.cut
}

func clipSegment(a, b Point, clip image.Rectangle) (from, to Point, visible bool) {
	enter, leave := 0.0, 1.0
	for _, inside := range [...][2]float64{ // how far inside one edge a and b lie
		{a.X - float64(clip.Min.X), b.X - float64(clip.Min.X)}, {float64(clip.Max.X) - a.X, float64(clip.Max.X) - b.X},
		{a.Y - float64(clip.Min.Y), b.Y - float64(clip.Min.Y)}, {float64(clip.Max.Y) - a.Y, float64(clip.Max.Y) - b.Y},
	} {
		switch {
		case inside[0] < 0 && inside[1] < 0:
			return a, b, false
		case inside[0] < 0:
			enter = max(enter, inside[0]/(inside[0]-inside[1]))
		case inside[1] < 0:
			leave = min(leave, inside[0]/(inside[0]-inside[1]))
		}
	}
	confined := func(p Point) Point { // against the rounding errors of a point far away
		return Point{min(max(p.X, float64(clip.Min.X)), float64(clip.Max.X)), min(max(p.Y, float64(clip.Min.Y)), float64(clip.Max.Y))}
	}
	to = b
	if leave < 1 {
		to = between(a, b, leave)
	}
	return confined(between(a, b, enter)), confined(to), enter <= leave
}

// dashes returns the parts of a path that a dashed pen draws.
func dashes(path []Point, on, off float64) (drawn []Point) {
	down, left := true, on
	for i := 1; i < len(path); i++ {
		a, b := path[i-1], path[i]
		if a.isPenUp() || b.isPenUp() {
			continue
		}
		length := math.Hypot(b.X-a.X, b.Y-a.Y)
		for done := 0.0; done < length; {
			step := min(left, length-done)
			if down {
				drawn = append(drawn, penUp, between(a, b, done/length), between(a, b, (done+step)/length))
			}
			if step < left {
				left -= step
				break
			}
			done, down, left = done+step, !down, on
			if !down {
				left = off
			}
		}
	}
	return drawn
}

// dots returns the points that show, at most one to a square of two pixels.
func (g *geometry) dots(points []Point, f Frame) []Point {
	across, down := f.Area.Dx()/2+1, f.Area.Dy()/2+1
	g.taken = slices.Grow(g.taken[:0], across*down)[:across*down]
	clear(g.taken)
	g.thin = g.thin[:0]
	project := f.projection()
	for _, p := range points {
		p = project.apply(p)
		x, y := p.X-float64(f.Area.Min.X), p.Y-float64(f.Area.Min.Y)
		if x > -0.5 && y > -0.5 && x < float64(f.Area.Dx())+0.5 && y < float64(f.Area.Dy())+0.5 {
			if cell := int(y)/2*across + int(x)/2; !g.taken[cell] {
				g.taken[cell] = true
				g.thin = append(g.thin, p)
			}
		}
	}
	return g.thin
}

// band returns the rows that a band covers in each of the area's columns. Min is above Max where there are none.
func (g *geometry) band(s Series, f Frame) []Range {
	g.rows = g.rows[:0]
	for range f.Area.Dx() {
		g.rows = append(g.rows, nothing)
	}
	project, left, width := f.projection(), float64(f.Area.Min.X), float64(f.Area.Dx())
	var lastLow, lastHigh Point
	joined := false
	for i, p := range s.Points {
		if !p.drawable() || !drawable(s.upper(i)) {
			joined = false
			continue
		}
		low, high := project.apply(p), project.apply(Point{p.X, s.Upper[i]})
		if x := low.X - left; x >= 0 && x < width {
			g.rows[int(x)].take(low.Y)
			g.rows[int(x)].take(high.Y)
		}
		if joined && low.X != lastLow.X {
			end := min(max(low.X, lastLow.X)-left, width)
			for x := math.Ceil(max(min(low.X, lastLow.X)-left, 0)-0.5) + 0.5; x < end; x++ {
				share := (x + left - lastLow.X) / (low.X - lastLow.X)
				g.rows[int(x)].take(between(lastLow, low, share).Y)
				g.rows[int(x)].take(between(lastHigh, high, share).Y)
			}
		}
		lastLow, lastHigh, joined = low, high, true
	}
	for i, c := range g.rows {
		g.rows[i] = Range{max(c.Min, float64(f.Area.Min.Y)), min(c.Max, float64(f.Area.Max.Y))}
	}
	return g.rows
}
