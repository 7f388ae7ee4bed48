package paths

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"stagewright/device"
	"stagewright/internal/textfile"
	"stagewright/internal/units"
)

// meaning is what a column holds.
type meaning int

const (
	nothing meaning = iota
	kindColumn
	angleColumn
	speedColumn
	letterColumn // x, y or z
	axisColumn   // "axis 2"
)

var (
	meanings = map[string]meaning{
		"kind": kindColumn, "type": kindColumn, "art": kindColumn, "typ": kindColumn,
		"angle": angleColumn, "winkel": angleColumn,
		"speed": speedColumn, "velocity": speedColumn, "v": speedColumn, "geschwindigkeit": speedColumn,
		"x": letterColumn, "y": letterColumn, "z": letterColumn, "axis": axisColumn, "achse": axisColumn,
	}
	kinds = map[string]Kind{
		"point": Point, "start": Point, "punkt": Point, "line": Line, "linie": Line, "gerade": Line, "arc": Arc, "bogen": Arc,
	}
	// A name, an axis number, and a unit as in "x [mm]", "x (mm)", "x/mm", "x_mm" or "x in mm".
	headingParts = regexp.MustCompile(`^([a-z]+)[ _-]*(\d?)\s*(?:[\[(](.*)[\])]|[/_ ,]\s*(?:in )?(.+))?$`)
)

// heading is a column's name, understood.
type heading struct {
	meaning meaning
	index   int // among the cells
	text    string
	axis    device.Axis
	unit    units.Amount // of a bare number
	badUnit bool
}

func parseHeading(index int, cell string) heading {
	h := heading{index: index, text: textfile.OneLine(cell), unit: units.Amount{Value: 1}}
	parts := headingParts.FindStringSubmatch(strings.ToLower(strings.Join(strings.Fields(cell), " ")))
	if parts == nil || (meanings[parts[1]] == axisColumn) != (parts[2] != "") {
		return h
	}
	switch h.meaning = meanings[parts[1]]; h.meaning {
	case letterColumn:
		h.axis = device.Axis(parts[1][0]-'x') + 1
	case axisColumn:
		number, _ := strconv.Atoi(parts[2])
		h.axis = device.Axis(number)
	}
	if unit := strings.NewReplacer("degrees", "deg", "grad", "deg", "_", "/").Replace(parts[3] + parts[4]); unit != "" && h.meaning != kindColumn {
		amount, err := units.Parse("1 " + unit)
		if h.badUnit = err != nil; !h.badUnit {
			h.unit = amount
		}
	}
	return h
}

func (h heading) isAxis() bool { return h.meaning == letterColumn || h.meaning == axisColumn }

func namesTwoAxes(cells []string) bool {
	axes := 0
	for i, cell := range cells {
		if parseHeading(i, cell).isAxis() {
			axes++
		}
	}
	return axes >= 2
}

// layout says where a sheet has what. A column that it lacks has the index -1.
type layout struct {
	axes               []heading
	kind, angle, speed heading
	ignored            []string
}

func layoutOf(s *sheet) (layout, error) {
	absent := heading{index: -1}
	l := layout{kind: absent, angle: absent, speed: absent}
	cells := s.headings.cells
	if cells == nil {
		cells = []string{"x", "y", "z"}[:len(s.records[0].filled())]
	}
	var seen []heading
	for i, cell := range cells {
		h := parseHeading(i, cell)
		twin := slices.IndexFunc(seen, func(o heading) bool {
			return o.axis == h.axis && (o.meaning == h.meaning || o.isAxis() && h.isAxis())
		})
		switch {
		case h.meaning == nothing:
			if cell != "" {
				l.ignored = append(l.ignored, h.text)
			}
			continue
		case h.badUnit:
			return l, fmt.Errorf("the unit of %q is not known; use mm, µm, deg, mrad or counts, and these per s for the speed", h.text)
		case twin >= 0:
			return l, fmt.Errorf("%q and %q are the same column; remove or rename one", seen[twin].text, h.text)
		case h.meaning == kindColumn:
			l.kind = h
		case h.meaning == angleColumn:
			l.angle = h
		case h.meaning == speedColumn:
			l.speed = h
		default:
			l.axes = append(l.axes, h)
		}
		seen = append(seen, h)
	}
	if len(l.axes) > mostColumns {
		return l, fmt.Errorf("it names %d axes, and a path has %d at most", len(l.axes), mostColumns)
	}
	if !slices.ContainsFunc(l.axes, func(h heading) bool { return h.meaning == axisColumn }) {
		slices.SortFunc(l.axes, func(a, b heading) int { return int(a.axis - b.axis) })
	}
	return l, nil
}
