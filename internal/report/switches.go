package report

import (
	"html/template"
	"maps"
	"slices"
	"strconv"

	"stagewright/device"
	"stagewright/device/dip"
)

const drawingWidth = 880 // a drawing wraps to it, and is then scaled to the page

type switchFigures struct {
	Title   string
	Figures []switchFigure
	Remark  string
}

type switchFigure struct {
	Name     string
	Source   string // where the positions come from
	Drawing  template.HTML
	Cautions []string
}

// switchFigures draws the switches of an axis, or those that all axes share. It returns nil if there are none.
// A position is drawn only if it was read, or follows from the connection: never the factory's.
func (w writer) switchFigures(axis device.Axis) (*switchFigures, error) {
	board, err := dip.Find(w.Set.Model.ID())
	if err != nil {
		return nil, err
	}
	blank, _ := board.Read(nil) // nothing to refuse
	read, err := board.Read(w.switches[axis])
	if err != nil {
		return nil, err
	}
	all := &switchFigures{Title: w.l.Text("Switches and jumpers")}
	add := func(g dip.Group, state dip.State, keys []string, source string) {
		picture := state.Draw(g, dip.View{Width: drawingWidth, Keys: keys, Translate: w.l.Text})
		figure := switchFigure{Name: w.l.Text(g.Name), Source: source, Drawing: template.HTML(picture.SVGAsFound())} // which escapes its texts
		for _, warning := range state.Warnings() {
			figure.Cautions = append(figure.Cautions, w.l.Text(warning))
		}
		all.Figures = append(all.Figures, figure)
	}
	for _, g := range board.Groups {
		if ofEachAxis(board, g) == (axis == device.Global) {
			continue
		}
		if slices.ContainsFunc(read.Readings(), func(r dip.Reading) bool { return has(g, r.Setting.Key) }) {
			add(g, read, nil, w.l.Text("Read from the controller."))
			continue
		}
		settings := w.implied(board, g, axis)
		implied, err := blank.Set(settings)
		if err != nil { // it answers at a rate that its switches don't offer, so something converts it
			implied, settings = blank, nil
		}
		if len(settings) > 0 {
			add(g, implied, slices.Collect(maps.Keys(settings)), w.l.Text("Not read, but inferred from how the controller answers."))
		}
		if rest := keysBeside(g, blank, implied); len(rest) > 0 {
			add(g, blank, rest, w.l.Text("Not known."))
			all.Remark = w.l.Text("What the controller cannot report is drawn without its position. Look at the unit, and mark it by hand.") + " " + w.l.Text(board.PowerOff)
		}
	}
	if len(all.Figures) == 0 {
		return nil, nil
	}
	return all, nil
}

func has(g dip.Group, key string) bool {
	return slices.ContainsFunc(g.Settings, func(s dip.Setting) bool { return s.Key == key })
}

// onBus reports whether the board is one axis, whose number is its address. Where
// an interface is chosen, the address is that of IEEE 488 instead.
func onBus(board *dip.Board) bool {
	return slices.ContainsFunc(board.Groups, func(g dip.Group) bool { return has(g, "address") && !has(g, "interface") })
}

// ofEachAxis reports whether every axis has a group of its own.
func ofEachAxis(board *dip.Board, g dip.Group) bool {
	return onBus(board) || has(g, "current") || has(g, "axis")
}

// implied returns the group's settings that the connection proves.
func (w writer) implied(board *dip.Board, g dip.Group, axis device.Axis) map[string]string {
	settings := map[string]string{}
	if has(g, "address") && onBus(board) {
		settings["address"] = strconv.Itoa(int(axis))
	}
	if has(g, "interface") && has(g, "baud") && w.baud > 0 {
		settings["interface"], settings["baud"] = "rs232", strconv.Itoa(w.baud)
	}
	return settings
}

// keysBeside returns the group's settings that are on none of the banks of a state, so that no bank is drawn twice.
func keysBeside(g dip.Group, blank, drawn dip.State) (keys []string) {
	for _, setting := range g.Settings {
		alone, _ := blank.Set(map[string]string{setting.Key: setting.Choices[0].Value}) // its own choice
		if !slices.ContainsFunc(slices.Collect(maps.Keys(alone.Banks())), func(bank string) bool { return drawn.Banks()[bank] != "" }) {
			keys = append(keys, setting.Key)
		}
	}
	return keys
}
