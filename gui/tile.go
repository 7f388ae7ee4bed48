package gui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// tile is any content that can be tapped and selected: a list's row, a tab, a choice.
type tile struct {
	widget.BaseWidget
	keyPasser
	ground   *surface
	content  fyne.CanvasObject
	label    *text // turns to the accent colour when selected; may be nil
	outlined bool
	tapped   func()

	leavesFocus bool // where it is, on a click

	selected, hovered, focused bool
}

func (w *window) tile(content fyne.CanvasObject, tapped func()) *tile {
	t := &tile{keyPasser: keyPasser{w: w}, ground: newSurface(noColor, noColor, radius-2), content: content, tapped: tapped}
	t.ExtendBaseWidget(t)
	return t
}

// tab is a tile with a word on it.
func (w *window) tab(label string, tapped func()) *tile {
	word := newText(label)
	t := w.tile(padded(gap-2, gapSmall+1, container.NewCenter(word)), tapped)
	t.label = word
	return t
}

// chip is a small outlined tab.
func (w *window) chip(label string, tapped func()) *tile {
	t := w.tab(label, tapped)
	t.label.sized(sizeBody - 1)
	t.outlined = true
	t.restyle()
	return t
}

// iconTile is a row with an icon and a word.
func (w *window) iconTile(icon fyne.Resource, label string, tapped func()) *tile {
	word := newText(label).shortened()
	t := w.tile(padded(gap-2, gapSmall+1, row(gap-2, widget.NewIcon(icon), grow(word))), tapped)
	t.label = word
	return t
}

// nameTile is an iconTile for the name of a file, which is never translated.
func (w *window) nameTile(icon fyne.Resource, name string, tapped func()) *tile {
	t := w.iconTile(icon, name, tapped)
	t.label.untranslated()
	return t
}

// oneOf is a row of chips of which one is selected. It starts with none if first is -1.
func (w *window) oneOf(labels []string, first int, chosen func(int)) *fyne.Container {
	chips := make([]fyne.CanvasObject, len(labels))
	show := func(selected int) {
		for i, chip := range chips {
			chip.(*tile).choose(i == selected)
		}
	}
	for i, label := range labels {
		chips[i] = w.chip(label, func() { show(i); chosen(i) })
	}
	show(first)
	return row(gapSmall, chips...)
}

func (t *tile) choose(selected bool) {
	t.selected = selected
	t.restyle()
}

func (t *tile) restyle() {
	fill, border, ink := noColor, noColor, inkPlain
	switch {
	case t.selected:
		fill, ink = fillAccent, inkAccent
	case t.hovered:
		fill = theme.ColorNameHover
	}
	switch {
	case t.outlined && t.selected:
		border = inkAccent
	case t.outlined:
		border = theme.ColorNameInputBorder
	}
	if t.ground.weight = 1; t.outlined && t.selected { // so that it is not told by colour alone
		t.ground.weight = 2
	}
	t.ground.set(fill, border)
	if t.label != nil {
		t.label.setIn(t.label.content, ink)
	}
}

func (t *tile) CreateRenderer() fyne.WidgetRenderer {
	return &ringed{WidgetRenderer: widget.NewSimpleRenderer(container.NewStack(t.ground, t.content)), focused: &t.focused}
}

func (t *tile) Tapped(*fyne.PointEvent) {
	if !t.leavesFocus {
		t.w.unfocus()
	}
	t.tapped()
}

func (t *tile) TypedKey(event *fyne.KeyEvent) {
	if t.activates(event) {
		t.tapped()
	}
}

func (t *tile) TypedRune(rune)                 {}
func (t *tile) FocusGained()                   { t.focused = true; t.Refresh(); t.w.followFocus() }
func (t *tile) FocusLost()                     { t.focused = false; t.Refresh() }
func (t *tile) MouseIn(*desktop.MouseEvent)    { t.hovered = true; t.restyle() }
func (t *tile) MouseOut()                      { t.hovered = false; t.restyle() }
func (t *tile) MouseMoved(*desktop.MouseEvent) {}
