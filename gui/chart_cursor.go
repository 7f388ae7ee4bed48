package gui

import (
	"cmp"
	"image"
	"math"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"

	"stagewright/internal/units"
	"stagewright/plotting"
)

// reading is a line of the cursor's read-out.
type reading struct {
	name, value string
	ink         int
	pixel       *plotting.Point // the sample; nil for the pointer's own coordinates
}

// readings gives the pointer's place, and the nearest true sample of each series. Nothing is interpolated.
func (c *chart) readings() (all []reading) {
	c.paint(c.picture.Rect.Size())
	pointer := c.pixelAt(c.pointer)
	if len(c.frames) == 0 || !image.Pt(int(pointer.X), int(pointer.Y)).In(c.frames[0].Area.Union(c.frames[len(c.frames)-1].Area)) {
		return nil
	}
	for i, plot := range c.plots {
		f := c.frames[i]
		xText := func(x float64) string { return axisValue(x, f.X, f.Area.Dx(), plot.X.Unit) }
		yText := func(y float64) string { return axisValue(y, f.Y, 100*f.Area.Dy(), plot.Y.Unit) }
		if i == 0 {
			all = append(all, reading{name: plot.X.Label, value: xText(f.Value(pointer).X)})
		}
		if plot.EqualScales {
			all = append(all, reading{name: plot.Y.Label, value: yText(f.Value(pointer).Y)})
		}
		for _, series := range plot.Series {
			point, found := nearest(series, f, pointer, plot.EqualScales)
			if !found || series.Style == plotting.Band || series.Label == "" && len(plot.Series) > 1 {
				continue
			}
			r := reading{cmp.Or(series.Label, plot.Y.Label), yText(point.Y), series.Ink, new(f.Pixel(point))}
			if plot.EqualScales {
				r.name, r.value = cmp.Or(series.Label, tr("Nearest point")), xText(point.X)+",  "+r.value
			}
			twin := func(other reading) bool { return other.pixel != nil && other.name == r.name && other.ink == r.ink }
			if !slices.ContainsFunc(all, twin) { // a line and its raw dots are read once
				all = append(all, r)
			}
		}
	}
	return all
}

// nearest looks among the points that show: along X, or in the plane. It finds none in a gap or beyond the ends.
func nearest(series plotting.Series, f plotting.Frame, pointer plotting.Point, inPlane bool) (best plotting.Point, found bool) {
	const reach = 0.02 // of the width, beyond the ends
	at, least, covered := f.Value(pointer), math.Inf(1), plotting.Range{Min: math.Inf(1), Max: math.Inf(-1)}
	for _, p := range series.Points {
		distance := math.Abs(p.X - at.X)
		if inPlane {
			distance = math.Hypot(distance, p.Y-at.Y)
		}
		if !math.IsNaN(distance) {
			covered = covered.Including(p.X)
		}
		if distance < least && p.X >= f.X.Min && p.X <= f.X.Max {
			best, least = p, distance
		}
	}
	near := inPlane || at.X >= covered.Min && at.X <= covered.Max || least < reach*(f.X.Max-f.X.Min)
	return best, !math.IsInf(least, 1) && near && best.Y >= f.Y.Min && best.Y <= f.Y.Max
}

// axisValue prints enough decimals to tell so many steps of an axis apart.
func axisValue(value float64, span plotting.Range, steps int, unit string) string {
	decimals := min(max(int(math.Ceil(math.Log10(float64(steps)/(span.Max-span.Min)))), 0), 9)
	number := units.Decimals(value, decimals)
	if unit == "" {
		return number
	}
	return units.Join(number, unit)
}

// drawCursor puts a line at the pointer, a ring on each sample, and their values beside it.
func (c *chart) drawCursor(s *sketch, size fyne.Size) {
	const lineHeight, swatch, longestName = 18, 14, 180
	all := c.readings()
	if len(all) == 0 {
		return
	}
	unit := func(pixels float64) float32 { return float32(pixels / c.density()) }
	top, bottom := unit(float64(c.frames[0].Area.Min.Y)), unit(float64(c.frames[len(c.frames)-1].Area.Max.Y))
	s.box(whole(c.pointer.X), top, 1, bottom-top, 0, inkMuted, noColor)
	all = all[:min(len(all), max(1, int((size.Height-gap)/lineHeight)))]
	small := caption("").shortened()
	var names, values float32
	for i, r := range all {
		if r.pixel != nil {
			s.disc(unit(r.pixel.X), unit(r.pixel.Y), 4, fillCard, inkPlain)
		}
		if small.set(r.name); r.name != "" {
			all[i].name = small.lines(longestName)[0]
		}
		names, values = max(names, small.width(all[i].name)), max(values, small.width(r.value))
	}
	width, height := swatch+names+values+3*gap, float32(len(all)*lineHeight+gap)
	left := c.pointer.X + gapLarge
	if left+width > size.Width {
		left = max(0, c.pointer.X-gapLarge-width)
	}
	left, top = whole(left), whole(max(0, min(c.pointer.Y+gapLarge, size.Height-height)))
	s.box(left, top, width, height, radius-2, fillCard, fillMetal)
	for i, r := range all {
		y := top + gapSmall + (float32(i)+0.5)*lineHeight
		if r.pixel != nil {
			dot := next[canvas.Circle](s)
			dot.FillColor = c.look.Color(r.ink)
			s.add(dot, left+gap-2, y-4, 8, 8)
		}
		s.label(left+gap+swatch-2, y, fyne.TextAlignLeading, r.name, inkMuted)
		s.label(left+width-gap+2, y, fyne.TextAlignTrailing, r.value, inkPlain)
	}
}
