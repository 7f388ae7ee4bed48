package plotting

import (
	"image/color"
	"math"
)

// Look is how charts are drawn. Its zero value is dark ink on white, a pixel to a unit.
type Look struct {
	Dark  bool
	Paper color.Color // the opaque background; nil for white, or near black if Dark
	Scale float64     // pixels to a unit: 2 on a screen of double density
	Comma bool        // the decimal sign of the ticks
}

type palette struct {
	paper, text, muted, grid color.RGBA
	inks                     [6]color.RGBA
}

func rgb(hex uint32) color.RGBA {
	return color.RGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 0xFF}
}

// The inks differ in lightness or along blue and yellow, which most colour-blind readers see.
// None is red, which the window keeps for faults.
var (
	light = palette{rgb(0xFFFFFF), rgb(0x1B2433), rgb(0x5F6978), rgb(0xE4E8EE),
		[...]color.RGBA{rgb(0x2563C9), rgb(0xCC7A00), rgb(0x14957F), rgb(0x7A2468), rgb(0x5C4A0A), rgb(0x9A86D8)}}
	dark = palette{rgb(0x1D2128), rgb(0xE6EAF0), rgb(0x98A2B2), rgb(0x2E353F),
		[...]color.RGBA{rgb(0x6BA4FF), rgb(0xE8962C), rgb(0x6FDDC0), rgb(0xB86496), rgb(0xF2E96B), rgb(0xE0D4FF)}}
)

func (l Look) palette() palette {
	p := light
	if l.Dark {
		p = dark
	}
	if l.Paper != nil {
		p.paper = color.RGBAModel.Convert(l.Paper).(color.RGBA)
	}
	return p
}

// Color returns the colour of a series with the given Ink.
func (l Look) Color(ink int) color.Color { return l.palette().inks[slot(ink)] }

func slot(ink int) int { return int(uint(ink) % uint(len(light.inks))) }

// marker is the shape that goes with an ink, so that colour is never the only difference.
type marker struct {
	slot   int
	radius float64 // pixels
}

// outline returns a circle, a square, a triangle, a diamond, a triangle on its tip or a star, around 0.
func (m marker) outline() []Point {
	shape := [...]struct {
		corners           int
		turn, even, other float64
	}{{16, 0, 1, 1}, {4, 0.125, 1.25, 1.25}, {3, 0, 1.4, 1.4}, {4, 0, 1.3, 1.3}, {3, 0.5, 1.4, 1.4}, {8, 0.125, 1.6, 0.6}}[m.slot]
	corners := make([]Point, shape.corners)
	for i := range corners {
		reach := m.radius * [...]float64{shape.even, shape.other}[i%2]
		sin, cos := math.Sincos(2 * math.Pi * (shape.turn + float64(i)/float64(shape.corners)))
		corners[i] = Point{reach * sin, -reach * cos}
	}
	return corners
}
