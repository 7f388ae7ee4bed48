package plotting

import (
	"fmt"
	"html"
	"image"
	"image/color"
)

// svg is the surface of an SVG file.
type svg struct{ out []byte }

// SVG returns the charts as an SVG element of that size, for a file or a web page. It takes no scale from the look.
func SVG(size image.Point, look Look, charts ...Chart) []byte {
	look.Scale = 1
	var file svg
	file.printf(`<svg xmlns="http://www.w3.org/2000/svg" width="%[1]d" height="%[2]d" viewBox="0 0 %[1]d %[2]d" font-family="Helvetica, Arial, sans-serif" font-size="%[3]d"><g stroke="none">`+"\n", size.X, size.Y, textSize)
	new(Renderer).drawing(&file, look).stack(image.Rectangle{Max: size}, charts)
	return append(file.out, "</g></svg>\n"...)
}

func (s *svg) printf(format string, values ...any) { s.out = fmt.Appendf(s.out, format, values...) }

func hex(c color.RGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

func (s *svg) box(area image.Rectangle, ink color.RGBA, opacity float64) {
	s.printf(`<rect x="%d" y="%d" width="%d" height="%d" fill="%s" fill-opacity="%g"/>`+"\n", area.Min.X, area.Min.Y, area.Dx(), area.Dy(), hex(ink), opacity)
}

func (s *svg) path(points []Point, attributes string) {
	if len(points) == 0 {
		return
	}
	s.printf(`<path %s d="`, attributes)
	verb := 'M'
	for _, p := range points {
		if p.isPenUp() {
			verb = 'M'
			continue
		}
		s.printf("%c%.2f %.2f", verb, p.X, p.Y)
		verb = 'L'
	}
	s.printf("\"/>\n")
}

func (s *svg) stroke(path []Point, width float64, ink color.RGBA) {
	s.path(path, fmt.Sprintf(`fill="none" stroke="%s" stroke-width="%g" stroke-linecap="round" stroke-linejoin="round"`, hex(ink), width))
}

func (s *svg) fill(outlines []Point, ink color.RGBA, opacity float64) {
	s.path(outlines, fmt.Sprintf(`fill="%s" fill-opacity="%g"`, hex(ink), opacity))
}

func (s *svg) marks(at []Point, shape marker, ink color.RGBA, opacity float64) {
	const mostInAPath = 1000 // XML readers limit an attribute's length
	corners := shape.outline()
	var outlines []Point
	for i, p := range at {
		outlines = append(outlines, penUp)
		for _, corner := range corners {
			outlines = append(outlines, Point{p.X + corner.X, p.Y + corner.Y})
		}
		if (i+1)%mostInAPath == 0 || i == len(at)-1 {
			s.fill(outlines, ink, opacity)
			outlines = outlines[:0]
		}
	}
}

func (s *svg) columns(left int, rows []Range, ink color.RGBA, opacity float64) {
	var outlines []Point
	for start := 0; start < len(rows); start++ {
		if rows[start].Min > rows[start].Max {
			continue
		}
		outlines = append(outlines, penUp)
		end := start
		for ; end < len(rows) && rows[end].Min <= rows[end].Max; end++ {
			outlines = append(outlines, Point{float64(left+end) + 0.5, rows[end].Min})
		}
		for i := end - 1; i >= start; i-- {
			outlines = append(outlines, Point{float64(left+i) + 0.5, rows[i].Max})
		}
		start = end
	}
	s.fill(outlines, ink, opacity)
}

func (s *svg) text(words string, at Point, anchor float64, ink color.RGBA) {
	if words != "" {
		s.printf(`<text x="%.1f" y="%.1f" text-anchor="%s" fill="%s">%s</text>`+"\n",
			at.X, at.Y+baseline*textSize, [...]string{"start", "middle", "end"}[int(2*anchor)], hex(ink), html.EscapeString(words))
	}
}
