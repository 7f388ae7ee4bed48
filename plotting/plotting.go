// Package plotting turns traces into pixels, and into PNG, SVG and CSV files.
//
// A [Chart] holds the data. A [Renderer] draws it for a window, and [Export] writes it to a file.
package plotting

import (
	"image"
	"image/color"
	"math"

	"golang.org/x/image/vector"
)

// Point is one sample.
type Point struct{ X, Y float64 }

// Range is the span of an axis.
type Range struct{ Min, Max float64 }

// Fraction returns where value lies in r: 0 at Min and 1 at Max.
func (r Range) Fraction(value float64) float64 { return (value - r.Min) / (r.Max - r.Min) }

// Including returns r, widened to hold value.
func (r Range) Including(value float64) Range { return Range{min(r.Min, value), max(r.Max, value)} }

// Rounded widens r to at least the given span, which is above 0, and then to
// multiples of a step of 1, 2 or 5 times a power of ten.
func (r Range) Rounded(leastSpan float64) Range {
	r = r.widenedTo(leastSpan)
	return r.roundedTo(roundStep(r, 5))
}

// Painter draws traces. It reuses its memory, and its zero value is ready to use.
type Painter struct {
	image      *image.RGBA
	rasterizer vector.Rasterizer
}

// Line returns a transparent image with a line through the points. The ranges
// span the image, less the line's width. The next call overwrites the image.
func (p *Painter) Line(size image.Point, points []Point, x, y Range, ink color.Color, width float64) image.Image {
	if p.image == nil || p.image.Rect.Size() != size {
		p.image = image.NewRGBA(image.Rectangle{Max: size})
	}
	clear(p.image.Pix)
	p.rasterizer.Reset(size.X, size.Y)
	pixel := func(point Point) Point {
		within := func(fraction float64) float64 { return min(max(fraction, 0), 1) }
		return Point{
			width/2 + within(x.Fraction(point.X))*(float64(size.X)-width),
			width/2 + within(1-y.Fraction(point.Y))*(float64(size.Y)-width),
		}
	}
	for i := 1; i < len(points); i++ {
		p.segment(pixel(points[i-1]), pixel(points[i]), width/2)
	}
	p.rasterizer.Draw(p.image, p.image.Rect, image.NewUniform(ink), image.Point{})
	return p.image
}

// segment adds a rectangle around the line from a to b. All wind the same way, so overlaps don't cancel.
func (p *Painter) segment(a, b Point, halfWidth float64) {
	length := math.Hypot(b.X-a.X, b.Y-a.Y)
	if length == 0 {
		return
	}
	dx, dy := (a.Y-b.Y)/length*halfWidth, (b.X-a.X)/length*halfWidth
	p.rasterizer.MoveTo(float32(a.X+dx), float32(a.Y+dy))
	p.rasterizer.LineTo(float32(b.X+dx), float32(b.Y+dy))
	p.rasterizer.LineTo(float32(b.X-dx), float32(b.Y-dy))
	p.rasterizer.LineTo(float32(a.X-dx), float32(a.Y-dy))
	p.rasterizer.ClosePath()
}
