package plotting

import (
	"html"
	"image"
	"regexp"
)

// tickLabel finds the numbers that encodeSVG has written beside the axes.
var tickLabel = regexp.MustCompile(`>-?\d+\.\d+</text>`)

// SVG returns the charts as an SVG element of the given size, to stand in a web page.
// number is given each decimal number on an axis, such as "0.25", and returns how it is written.
func SVG(size image.Point, number func(string) string, charts ...Chart) []byte {
	return tickLabel.ReplaceAllFunc(encodeSVG(size, charts), func(found []byte) []byte {
		digits := string(found[len(">") : len(found)-len("</text>")])
		return []byte(">" + html.EscapeString(number(digits)) + "</text>")
	})
}
