package plotting

import (
	"image"
	"slices"
	"strconv"
)

// entry is one item of a legend. Series with the same label and ink share one.
type entry struct {
	label  string
	series []Series
	target *Target
	row    int
	left   float64
}

// legend flows the entries into rows, after the caption of the Y axis. Those beyond mostRows are only counted.
func (d drawing) legend(c Chart, width float64, mostRows int) (entries []entry, rows int) {
	for _, s := range c.Series {
		same := slices.IndexFunc(entries, func(e entry) bool { return e.label == s.Label && e.series[0].Ink == s.Ink })
		if same >= 0 {
			entries[same].series = append(entries[same].series, s)
		} else if s.Label != "" {
			entries = append(entries, entry{label: s.Label, series: []Series{s}})
		}
	}
	if c.Target != nil && c.Target.Label != "" {
		entries = append(entries, entry{label: c.Target.Label, target: c.Target})
	}
	start := d.width(d.fitted(c.Y.caption(), width/2)) + 24*d.scale
	row, left, room := 0, start, width-30*d.scale
	for i := range entries {
		e := &entries[i]
		e.label = d.fitted(e.label, room-start-(swatchWidth+margin)*d.scale)
		length := (swatchWidth+margin)*d.scale + d.width(e.label)
		if left > start && left+length > room {
			if row+1 == mostRows {
				return append(entries[:i], entry{label: "+" + strconv.Itoa(len(entries)-i), row: row, left: left}), mostRows
			}
			row, left = row+1, start
		}
		e.row, e.left = row, left
		left += length + 16*d.scale
	}
	return entries, row + 1
}

// heading draws the title, the caption of the Y axis and the legend.
func (d drawing) heading(c Chart, entries []entry, corner Point, width float64) {
	y := corner.Y + (rowHeight/2-2)*d.scale
	if c.Title != "" {
		d.surface.text(d.fitted(c.Title, width), Point{corner.X + width/2, y}, 0.5, d.palette.text)
		y += rowHeight * d.scale
	}
	d.surface.text(d.fitted(c.Y.caption(), width/2), Point{corner.X, y}, 0, d.palette.text)
	for _, e := range entries {
		at := Point{corner.X + e.left, y + float64(e.row)*rowHeight*d.scale}
		if e.target != nil || e.series != nil {
			d.swatch(e, at, c.hasSeveralInks())
			at.X += (swatchWidth + margin) * d.scale
		}
		d.surface.text(e.label, at, 0, d.muted)
	}
}

func (d drawing) swatch(e entry, from Point, marked bool) {
	to := Point{from.X + swatchWidth*d.scale, from.Y}
	path := []Point{penUp, from, to}
	patch := image.Rect(int(from.X), int(from.Y)-d.pixels(5), int(to.X), int(from.Y)+d.pixels(5))
	if e.target != nil {
		if e.target.Tolerance != 0 {
			d.box(patch, d.muted, targetOpacity)
		}
		d.targetLine(path)
	}
	for _, s := range e.series {
		ink := d.inks[slot(s.Ink)]
		switch s.Style {
		case Band:
			d.box(patch, ink, bandOpacity)
		case Dots:
			at := []Point{between(from, to, 0.15), between(from, to, 0.5), between(from, to, 0.85)}
			d.marks(at, marker{slot(s.Ink), dotRadius * d.scale}, ink, dotOpacity)
		case Dashed:
			d.stroke([]Point{penUp, from, between(from, to, 0.2), penUp, between(from, to, 0.4), between(from, to, 0.6), penUp, between(from, to, 0.8), to}, lineWidth*d.scale, ink)
		default:
			d.stroke(path, lineWidth*d.scale, ink)
		}
		if marked && s.Style != Band && s.Style != Dots {
			d.marks([]Point{between(from, to, 0.5)}, marker{slot(s.Ink), markerRadius * d.scale}, ink, 1)
		}
	}
}
