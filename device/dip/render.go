package dip

import (
	"bytes"
	"fmt"
	"html"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"math"
	"sync"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"
)

// printed is the palette of exported files, which are meant for paper.
var printed = map[Ink]color.RGBA{
	Plain: {0x1B, 0x24, 0x33, 0xFF}, Muted: {0x5F, 0x69, 0x78, 0xFF}, Paper: {0xFF, 0xFF, 0xFF, 0xFF},
	Housing: {0xC3, 0xCA, 0xD5, 0xFF}, Accent: {0x25, 0x63, 0xC9, 0xFF}, Good: {0x1A, 0x7F, 0x4B, 0xFF}, Caution: {0xA1, 0x5F, 0x00, 0xFF},
}

// baseline is how far a text's baseline lies below its middle, as a share of the font's size.
const baseline = 0.36

func (p *Picture) svg() []byte {
	out := fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]g" height="%[2]g" viewBox="0 0 %[1]g %[2]g" font-family="Helvetica, Arial, sans-serif">
<g stroke="none">
<rect width="%[1]g" height="%[2]g" fill="#ffffff"/>
`, p.Width, p.Height)
	for _, s := range p.Shapes {
		c := printed[s.Ink]
		ink := fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B)
		switch s.Form {
		case Box:
			out = fmt.Appendf(out, `<rect x="%.1f" y="%.1f" width="%g" height="%g" rx="%g" fill="%s"/>`, s.X, s.Y, s.W, s.H, s.Size, ink)
		case Line:
			out = fmt.Appendf(out, `<line x1="%.1f" y1="%.1f" x2="%.1f" y2="%.1f" stroke-width="%g" stroke="%s"/>`, s.X, s.Y, s.X+s.W, s.Y+s.H, s.Size, ink)
		case Text:
			style := ""
			if s.Centred {
				style += ` text-anchor="middle"`
			}
			if s.Bold {
				style += ` font-weight="bold"`
			}
			out = fmt.Appendf(out, `<text x="%.1f" y="%.1f" font-size="%g" fill="%s"%s>%s</text>`, s.X, s.Y+baseline*s.Size, s.Size, ink, style, html.EscapeString(s.Text))
		}
		out = append(out, '\n')
	}
	return append(out, "</g>\n</svg>\n"...)
}

// pngScale is the pixels to a unit, enough for a print.
const pngScale = 2

func (p *Picture) png() ([]byte, error) {
	sheet := image.NewRGBA(image.Rect(0, 0, int(p.Width*pngScale), int(p.Height*pngScale)))
	draw.Draw(sheet, sheet.Rect, image.NewUniform(printed[Paper]), image.Point{}, draw.Src)
	for _, s := range p.Shapes {
		s.X, s.Y, s.W, s.H, s.Size = s.X*pngScale, s.Y*pngScale, s.W*pngScale, s.H*pngScale, s.Size*pngScale
		ink := image.NewUniform(printed[s.Ink])
		if s.Form != Text {
			fill(sheet, s.outline(), ink)
			continue
		}
		pen := font.Drawer{Dst: sheet, Src: ink, Face: face(s.Size, s.Bold), Dot: fixed.P(int(s.X), int(s.Y+baseline*s.Size+0.5))}
		if s.Centred {
			pen.Dot.X -= pen.MeasureString(s.Text) / 2
		}
		pen.DrawString(s.Text)
	}
	var out bytes.Buffer
	err := png.Encode(&out, sheet)
	return out.Bytes(), err
}

type point struct{ x, y float32 }

// outline returns a box or a line as a polygon.
func (s Shape) outline() (corners []point) {
	if s.Form == Line {
		half := s.Size / 2 / float32(math.Hypot(float64(s.W), float64(s.H)))
		dx, dy := -s.H*half, s.W*half
		return []point{{s.X + dx, s.Y + dy}, {s.X + s.W + dx, s.Y + s.H + dy}, {s.X + s.W - dx, s.Y + s.H - dy}, {s.X - dx, s.Y - dy}}
	}
	const stepsPerCorner = 12
	left, top, right, bottom := s.X+s.Size, s.Y+s.Size, s.X+s.W-s.Size, s.Y+s.H-s.Size
	for quarter, centre := range []point{{left, top}, {right, top}, {right, bottom}, {left, bottom}} {
		for step := range stepsPerCorner + 1 {
			dx, dy := onCircle((float64(quarter)+float64(step)/stepsPerCorner)/4, s.Size)
			corners = append(corners, point{centre.x + dx, centre.y + dy})
		}
	}
	return corners
}

func fill(sheet *image.RGBA, polygon []point, ink image.Image) {
	var bounds image.Rectangle
	for _, p := range polygon {
		bounds = bounds.Union(image.Rect(int(p.x), int(p.y), int(p.x)+1, int(p.y)+1))
	}
	r := vector.NewRasterizer(bounds.Dx(), bounds.Dy())
	to := r.MoveTo
	for _, p := range polygon {
		to(p.x-float32(bounds.Min.X), p.y-float32(bounds.Min.Y))
		to = r.LineTo
	}
	r.ClosePath()
	r.Draw(sheet, bounds, ink, image.Point{})
}

// fonts holds the regular and the bold font, by boldness. They are compiled in, so they parse.
var fonts = sync.OnceValue(func() map[bool]*opentype.Font {
	regular, _ := opentype.Parse(goregular.TTF)
	bold, _ := opentype.Parse(gobold.TTF)
	return map[bool]*opentype.Font{false: regular, true: bold}
})

func face(size float32, bold bool) font.Face {
	f, _ := opentype.NewFace(fonts()[bold], &opentype.FaceOptions{Size: float64(size), DPI: 72}) // it never fails
	return f
}

func textWidth(text string, size float32) float32 {
	return float32(font.MeasureString(face(size, false), text).Ceil())
}
