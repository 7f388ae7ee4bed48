package dip

import (
	"path/filepath"
	"slices"
	"strings"

	"stagewright/internal/atomicfile"
	"stagewright/internal/fault"
)

// WriteFile exports a sheet to take to the bench: the groups with decided parts, what
// they mean, and the warnings. The extension picks the format, .png or .svg.
func (s State) WriteFile(path string) error {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".svg":
		return atomicfile.Write(path, s.sheet().svg())
	case ".png":
		data, err := s.sheet().png()
		if err != nil {
			return err
		}
		return atomicfile.Write(path, data)
	}
	return fault.Inputf("%s: a picture's name must end in .png or .svg", path)
}

const (
	sheetWidth  = 640
	sheetMargin = 24
)

func (s State) sheet() *Picture {
	p := &Picture{Width: sheetWidth, Height: sheetMargin}
	p.paragraph(20, Plain, true, s.board.Name+": switches and jumpers")
	for _, warning := range append([]string{s.board.PowerOff}, s.Warnings()...) {
		p.paragraph(smallPrint, Caution, true, warning)
	}
	for _, g := range s.board.Groups {
		if !slices.ContainsFunc(g.rows(), s.decided) {
			continue
		}
		p.box(sheetMargin, p.Height+8, sheetWidth-2*sheetMargin, 1, 0, Housing)
		p.Height += 20
		p.paragraph(16, Plain, true, g.Name)
		p.paragraph(smallPrint, Muted, false, g.Where)
		drawn := s.Draw(g, View{Width: sheetWidth - 2*sheetMargin})
		for _, shape := range drawn.Shapes {
			shape.X, shape.Y = shape.X+sheetMargin, shape.Y+p.Height+6
			p.add(shape)
		}
		p.Height += drawn.Height + 14
		for _, setting := range g.Settings {
			if c, _ := s.match(setting); s.assumed[setting.places[0]] && setting.standIn != "" {
				p.paragraph(smallPrint, Plain, false, setting.Label+": not chosen, so it is drawn as "+c.Label+".")
			}
		}
		for _, note := range s.Notes(g) {
			p.paragraph(smallPrint, Plain, false, note)
		}
	}
	p.Height += sheetMargin
	return p
}

// paragraph adds wrapped text at the foot of a sheet.
func (p *Picture) paragraph(size float32, ink Ink, bold bool, text string) {
	// An SVG viewer may have a wider font than the one that is measured here.
	const room = 0.88 * (sheetWidth - 2*sheetMargin)
	var lines []string
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && textWidth(lines[last]+" "+word, size) <= room {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	for _, line := range lines {
		p.text(sheetMargin, p.Height+size/2+2, size, ink, line).Bold = bold
		p.Height += size + 4
	}
	p.Height += 4
}
