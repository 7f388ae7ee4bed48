package gui

import "fyne.io/fyne/v2"

// textArea is an entry of several lines, in a fixed-width font. It passes Esc on as that does.
type textArea struct{ entry }

func (w *window) textArea(placeholder string, rows int) *textArea {
	a := &textArea{entry{w: w}}
	a.PlaceHolder, a.MultiLine, a.Wrapping, a.TextStyle.Monospace = placeholder, true, fyne.TextWrapWord, true
	a.ExtendBaseWidget(a)
	a.SetMinRowsVisible(rows)
	return a
}

// AcceptsTab leaves the key to move the focus.
func (a *textArea) AcceptsTab() bool { return false }

// addAtEnd appends text, and lets the user type on behind it.
func (a *textArea) addAtEnd(text string) {
	a.SetText(a.Text + text)
	a.w.native.Canvas().Focus(a)
	a.TypedKey(&fyne.KeyEvent{Name: fyne.KeyPageDown})
}
