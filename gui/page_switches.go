package gui

import (
	"context"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"stagewright/device/dip"
	"stagewright/paramset"
)

// Widths on the Switches page. The picture's holds two banks of eight side by side.
const (
	switchFormWidth    = 380
	switchFieldWidth   = 96
	switchPictureWidth = 576
	switchCardMargins  = 2*gapLarge + 2
)

// switchesPage works out a controller's switches and jumpers, in both directions.
type switchesPage struct {
	w      *window
	object fyne.CanvasObject

	board  *dip.Board
	group  dip.Group
	states map[*dip.Board]dip.State
	edited map[*dip.Board]bool
	live   liveSwitches

	tabs, form, sheet, remarks slot
	powerOff                   slot
	controls                   []*switchControl
	drawing                    *switchDrawing
}

func (w *window) newSwitchesPage() page {
	p := &switchesPage{
		w: w, states: map[*dip.Board]dip.State{}, edited: map[*dip.Board]bool{},
		tabs: newSlot(), form: newSlot(), sheet: newSlot(), remarks: newSlot(), powerOff: newSlot(),
	}
	boards, first := dip.Boards(), 0
	var names []string
	for i, board := range boards {
		p.states[board], names = board.Factory(), append(names, board.Name)
		if w.entered() && w.session.Controller.Model().ID() == board.ID {
			first, p.live.axis = i, w.session.selected
		}
	}
	p.object = column(gapSmall+2,
		row(gapSmall, grow(title(tr("Switches"))), w.oneOf(names, first, func(i int) { p.showBoard(boards[i]) })),
		row(gapSmall, p.tabs.Container, spring(), caption(tr("Choose on the left, or click a switch to read what it means."))),
		grow(sideBySide(gap, fixed(switchFormWidth, p.form.Container), grow(p.sheet.Container))),
		row(gapSmall, grow(p.powerOff.Container),
			w.button(tr("Reset"), p.reset),
			w.button(tr("Export PNG…"), func() { p.export(".png") }).with(theme.DocumentSaveIcon()),
			w.button(tr("Export SVG…"), func() { p.export(".svg") }).with(theme.DocumentSaveIcon())))
	p.showBoard(boards[first])
	return p
}

func (p *switchesPage) content() fyne.CanvasObject { return p.object }

func (p *switchesPage) update() { p.followAxis() }

func (p *switchesPage) showBoard(board *dip.Board) {
	p.board = board
	var tabs []fyne.CanvasObject
	show := func(selected int) {
		for i, tab := range tabs {
			tab.(*tile).choose(i == selected)
		}
		p.showGroup(board.Groups[selected])
	}
	for i, group := range board.Groups {
		tabs = append(tabs, p.w.tab(translate(group.Name), func() { show(i) }))
	}
	p.tabs.put(row(2, tabs...))
	p.powerOff.put(smallCallout(toneCaution, translate(board.PowerOff)))
	show(0)
}

func (p *switchesPage) showGroup(group dip.Group) {
	p.group, p.controls = group, nil
	var controls []fyne.CanvasObject
	for _, setting := range group.Settings {
		c := p.newControl(setting)
		p.controls, controls = append(p.controls, c), append(controls, c.object)
	}
	p.drawing = newSwitchDrawing(dip.Picture{}, func(spot dip.Spot) {
		p.w.unfocus()
		p.move(map[string]string{spot.Part: spot.Position})
	})
	p.showState(nil)
	p.form.put(scrollingCard(column(gap-2, controls...)))
	p.sheet.put(scrollingCard(column(gap-2, caption(translate(group.Where)).wrapped(), p.drawing, p.remarks.Container)))
}

// showState brings the controls, the picture and the remarks in line. typing is the control being typed in, or nil.
func (p *switchesPage) showState(typing *switchControl) {
	state := p.states[p.board]
	chosen := map[string]dip.Choice{}
	for _, reading := range state.Readings() {
		chosen[reading.Setting.Key] = reading.Choice
	}
	for _, c := range p.controls {
		c.show(chosen[c.setting.Key], c == typing)
	}
	view := dip.View{Width: switchPictureWidth, Translate: translate}
	if p.reader() != nil {
		view.Live = p.live.state
	}
	p.drawing.show(state.Draw(p.group, view))

	remarks := []fyne.CanvasObject{
		p.comparison(), remarksIn(toneCaution, state.Warnings()), remarksIn(toneInfo, state.Notes(p.group)),
	}
	remarks = slices.DeleteFunc(remarks, func(remark fyne.CanvasObject) bool { return remark == nil })
	p.remarks.put(column(gapSmall, remarks...))
	setVisible(p.remarks.Container, len(remarks) > 0)
}

// remarksIn returns nil for no remarks.
func remarksIn(t tone, remarks []string) fyne.CanvasObject {
	if len(remarks) == 0 {
		return nil
	}
	for i, remark := range remarks {
		remarks[i] = translate(remark)
	}
	return smallCallout(t, strings.Join(remarks, "\n"))
}

func (p *switchesPage) set(key, value string, typing *switchControl) error {
	state, err := p.states[p.board].Set(map[string]string{key: value})
	if err == nil {
		p.states[p.board], p.edited[p.board] = state, true
		p.showState(typing)
	}
	return err
}

func (p *switchesPage) move(positions map[string]string) {
	state, err := p.states[p.board].Move(positions)
	if err != nil {
		p.w.fail(err)
		return
	}
	p.states[p.board], p.edited[p.board] = state, true
	p.showState(nil)
}

func (p *switchesPage) reset() {
	p.states[p.board], p.edited[p.board] = p.board.Factory(), false
	p.showState(nil)
}

func (p *switchesPage) export(extension string) {
	w, state := p.w, p.states[p.board]
	w.pickFile(tr("Export the switches of the %s", p.board.Name), tr("One sheet with all its switches and jumpers, to print or to mail. The name ends in .png or .svg."),
		p.board.ID+"-switches"+extension, func(path string) {
			w.start(tr("Writing %s", filepath.Base(path)), func(context.Context, paramset.Progress) (func(), error) {
				if err := state.WriteFile(path); err != nil {
					return nil, err
				}
				return func() {
					w.closePanel()
					w.tell(toneDone, tr("Exported to %s.", path))
				}, nil
			})
		})
}
