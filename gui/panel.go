package gui

import "fyne.io/fyne/v2"

// panel is a step that covers the page: a title, a body, and buttons below.
type panel struct {
	object  fyne.CanvasObject
	refresh func() // may be nil
	typed   bool   // it holds typing that would go with it
}

func (p *panel) drafts() int { return oneIf(p.typed) }

func (p *panel) content() fyne.CanvasObject { return p.object }

func (p *panel) update() {
	if p.refresh != nil {
		p.refresh()
	}
}

func (w *window) newPanel(name, explanation string, body fyne.CanvasObject, buttons ...fyne.CanvasObject) *panel {
	return &panel{object: column(gap,
		column(2, title(name).shortened(), paragraph(explanation)),
		grow(body),
		row(gapSmall, append([]fyne.CanvasObject{spring()}, buttons...)...))}
}

// ask shows a small card in the middle of the page, with Cancel beside the button that goes on.
func (w *window) ask(question string, body fyne.CanvasObject, proceed *button) {
	box := card(padded(gapSmall, gapSmall+2, column(gapLarge,
		title(question).wrapped(), body, row(gapSmall, spring(), w.button(tr("Cancel"), w.closePanel), proceed.primary()))))
	w.open(&panel{object: column(0, spring(), row(0, spring(), fixed(600, box), spring()), spring(), spring())})
}

func (w *window) confirm(question, explanation, verb string, confirmed func()) {
	w.ask(question, paragraph(explanation), w.button(verb, func() {
		w.closePanel()
		confirmed()
	}))
}

// field is a control with its label above.
func field(label string, control fyne.CanvasObject) fyne.CanvasObject {
	return column(gapSmall-2, caption(label), control)
}
